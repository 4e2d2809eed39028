//! Declared types, with their constructors and fields.

use super::{Level, Type};
use crate::core::Variable;
use crate::ocaml::syntax::tree::Variance;
use bumpalo::Bump;
use landin_format::{Layout, Tag};
use std::cell::Cell;

/// Tells one type or module from another. Applying one functor twice to one module makes two
/// declarations of each of its types, with the same identity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(pub u32);

/// A named type. The cells are filled once its whole recursive group is in scope.
pub struct Declaration<'a> {
    pub identity: Identity,
    /// With the path of its module, as messages show it.
    pub name: &'a str,
    /// The type means nothing outside this level.
    pub scope: Level,
    /// Generic variables.
    pub parameters: &'a [Type<'a>],
    pub variance: &'a [Cell<Variance>],
    /// Whether its values can be read but not made.
    pub private: bool,
    /// Whether only the library sees its constructors and fields.
    pub hidden: bool,
    /// The type that it abbreviates.
    pub manifest: Cell<Option<Type<'a>>>,
    pub definition: Cell<Definition<'a>>,
}

impl<'a> Declaration<'a> {
    /// The type that it abbreviates, in the open or in private.
    pub fn abbreviated(&self) -> Option<Type<'a>> {
        match self.definition.get() {
            Definition::Private(hidden) => self.manifest.get().or(Some(hidden)),
            _ => self.manifest.get(),
        }
    }

    pub fn is(&self, other: &Self) -> bool {
        self.identity == other.identity
    }

    /// Whether it is the type of a constructor's record, which is named `t.Constructor`.
    pub fn is_inline_record(&self) -> bool {
        self.name.rsplit('.').next().is_some_and(|last| last.starts_with(char::is_uppercase))
    }
}

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    Abstract,
    /// `private t`, which only a coercion sees through.
    Private(Type<'a>),
    /// `..`: its constructors are declared later, as exceptions are.
    Extensible,
    Variant(&'a [Constructor<'a>]),
    Record(&'a Record<'a>),
}

#[derive(Clone, Copy)]
pub struct Constructor<'a> {
    pub name: &'a str,
    pub owner: &'a Declaration<'a>,
    /// In terms of the owner's parameters.
    pub arguments: &'a [Type<'a>],
    pub representation: Representation<'a>,
}

/// What a constructor makes at run time.
#[derive(Clone, Copy)]
pub enum Representation<'a> {
    Integer(u32),
    Block(Tag),
    /// A constructor of `exn` or of another extensible type: a block whose first field is `name`.
    /// An exception that is declared under a function is a new
    /// one at each call: then `instance` holds a copy of the name, whose address tells it apart.
    Exception {
        tag: Tag,
        name: &'a str,
        instance: Option<Variable>,
    },
}

pub struct Record<'a> {
    pub owner: &'a Declaration<'a>,
    pub fields: &'a [Field<'a>],
    /// Whether any field is mutable, which makes the record an array.
    pub mutable: bool,
    /// The fields' positions, in the order of their names.
    by_name: &'a [usize],
}

impl<'a> Record<'a> {
    pub fn new(arena: &'a Bump, owner: &'a Declaration<'a>, fields: &[Field<'a>]) -> &'a Self {
        let by_name = arena.alloc_slice_fill_iter(0..fields.len());
        by_name.sort_unstable_by_key(|&position| fields[position].name);
        let mutable = fields.iter().any(|field| field.mutable);
        arena.alloc(Record { owner, fields: arena.alloc_slice_copy(fields), mutable, by_name })
    }

    pub fn layout(&self) -> Layout {
        Layout::tuple(self.fields.len() as u32)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        let found =
            self.by_name.binary_search_by_key(&name, |&position| self.fields[position].name);
        found.ok().map(|index| self.by_name[index])
    }
}

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub name: &'a str,
    pub mutable: bool,
    /// The generic variables of a polymorphic field, besides the owner's parameters.
    pub quantified: &'a [Type<'a>],
    pub ty: Type<'a>,
}
