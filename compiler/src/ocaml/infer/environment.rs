//! What names mean at a place in a program.
//!
//! An environment never changes: adding to it makes a new one that shares nearly all of the old.
//! So a functor, a signature or a definition that is not yet checked can simply keep its own.

use super::library::Deferred;
use super::signature::Subject;
use crate::core::Variable;
use crate::ocaml::checked::Operation;
use crate::ocaml::syntax::tree::{FunctorParameter, ModuleExpression, ModuleType};
use crate::ocaml::types::{Constructor, Declaration, Identity, Record, Type};
use crate::source::Span;
use bumpalo::Bump;
use rustc_hash::FxBuildHasher;
use std::cell::Cell;
use std::hash::BuildHasher;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Constructor,
    Field,
    Type,
    TypeVariable,
    Module,
    ModuleType,
}

impl Namespace {
    pub fn noun(self) -> &'static str {
        match self {
            Namespace::Value => "value",
            Namespace::Constructor => "constructor",
            Namespace::Field => "field",
            Namespace::Type => "type",
            Namespace::TypeVariable => "type variable",
            Namespace::Module => "module",
            Namespace::ModuleType => "module type",
        }
    }
}

#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Value(&'a Value<'a>),
    Constructor(&'a Constructor<'a>),
    Field(&'a Record<'a>),
    Type(&'a Declaration<'a>),
    /// The `a` of `(type a)`.
    LocalType(Type<'a>),
    TypeVariable(Type<'a>),
    Module(Module<'a>),
    /// A signature is kept as it is written, and read again at each use.
    ModuleType(ModuleType<'a>, Environment<'a>),
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub name: &'a str,
    pub meaning: Meaning<'a>,
    /// Whether only the library may name it.
    pub hidden: bool,
}

impl<'a> Entry<'a> {
    pub fn new(name: &'a str, meaning: Meaning<'a>) -> Self {
        Entry { name, meaning, hidden: false }
    }

    pub fn namespace(&self) -> Namespace {
        match self.meaning {
            Meaning::Value(_) => Namespace::Value,
            Meaning::Constructor(_) => Namespace::Constructor,
            Meaning::Field(_) => Namespace::Field,
            Meaning::Type(_) | Meaning::LocalType(_) => Namespace::Type,
            Meaning::TypeVariable(_) => Namespace::TypeVariable,
            Meaning::Module(_) => Namespace::Module,
            Meaning::ModuleType(..) => Namespace::ModuleType,
        }
    }
}

pub struct Value<'a> {
    pub state: Cell<State<'a>>,
    /// Where it is defined.
    pub span: Span,
    /// Set by each use.
    pub used: Cell<bool>,
    /// Whether it is a function that may read or write mutable data or a stream.
    pub acts: Cell<bool>,
}

#[derive(Clone, Copy)]
pub enum State<'a> {
    Known(Type<'a>, Access<'a>),
    Deferred(&'a Deferred<'a>),
    /// Deferred, and now being checked.
    Underway,
}

/// How code reaches a value.
#[derive(Clone, Copy)]
pub enum Access<'a> {
    Variable(Variable),
    Operation(Operation<'a>),
    /// A member of a recursive module, which this cell holds once the module is evaluated.
    Forward(Variable),
}

#[derive(Clone, Copy)]
pub struct Module<'a> {
    pub identity: Identity,
    pub form: ModuleForm<'a>,
}

#[derive(Clone, Copy)]
pub enum ModuleForm<'a> {
    Structure(&'a Structure<'a>),
    Functor(&'a Functor<'a>),
}

pub struct Structure<'a> {
    /// In the order of their definition.
    pub entries: &'a [Entry<'a>],
    /// The same, by name.
    pub table: Environment<'a>,
}

/// A functor is kept as it is written, and expanded at each application.
pub struct Functor<'a> {
    pub parameter: FunctorParameter<'a>,
    pub body: FunctorBody<'a>,
    pub environment: Environment<'a>,
}

#[derive(Clone, Copy)]
pub enum FunctorBody<'a> {
    Written(ModuleExpression<'a>),
    /// Only the signature of the result is known.
    Assumed(ModuleType<'a>),
    /// Another functor, whose result is seen through a signature.
    Ascribed {
        functor: Subject<'a>,
        result: ModuleType<'a>,
        seals: bool,
    },
}

/// An entry, and the one of the same name that it hides.
struct Chain<'a> {
    entry: Entry<'a>,
    shadowed: Option<&'a Chain<'a>>,
}

/// A node of a digital search tree, which branches on two bits of a name's hash at each level.
#[derive(Clone, Copy)]
struct Node<'a> {
    chain: &'a Chain<'a>,
    children: [Environment<'a>; 4],
}

impl Node<'_> {
    fn holds(&self, namespace: Namespace, name: &str) -> bool {
        self.chain.entry.name == name && self.chain.entry.namespace() == namespace
    }
}

#[derive(Clone, Copy, Default)]
pub struct Environment<'a>(Option<&'a Node<'a>>);

impl<'a> Environment<'a> {
    /// The entries of one name, the latest first.
    pub fn all(
        self,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = Entry<'a>> + use<'a> {
        let mut hash = FxBuildHasher.hash_one((namespace, name));
        let mut tree = self;
        while let Some(node) = tree.0
            && !node.holds(namespace, name)
        {
            tree = node.children[hash as usize % 4];
            hash = hash.rotate_right(2);
        }
        std::iter::successors(tree.0.map(|node| node.chain), |chain| chain.shadowed)
            .map(|chain| chain.entry)
    }

    pub fn find(self, namespace: Namespace, name: &str) -> Option<Meaning<'a>> {
        self.all(namespace, name).next().map(|entry| entry.meaning)
    }

    pub fn with(self, arena: &'a Bump, entry: Entry<'a>) -> Self {
        self.inserted(arena, entry, FxBuildHasher.hash_one((entry.namespace(), entry.name)))
    }

    pub fn with_all(self, arena: &'a Bump, entries: impl IntoIterator<Item = Entry<'a>>) -> Self {
        entries.into_iter().fold(self, |environment, entry| environment.with(arena, entry))
    }

    fn inserted(self, arena: &'a Bump, entry: Entry<'a>, hash: u64) -> Self {
        let node = match self.0.copied() {
            Some(mut node) if !node.holds(entry.namespace(), entry.name) => {
                let child = &mut node.children[hash as usize % 4];
                *child = child.inserted(arena, entry, hash.rotate_right(2));
                node
            }
            old => Node {
                chain: arena.alloc(Chain { entry, shadowed: old.map(|node| node.chain) }),
                children: old.map_or_else(Default::default, |node| node.children),
            },
        };
        Environment(Some(arena.alloc(node)))
    }

    /// The entries that nothing hides, in no order.
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        let mut pending = Vec::from_iter(self.0);
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children.iter().filter_map(|child| child.0));
            Some(node.chain.entry)
        })
    }
}
