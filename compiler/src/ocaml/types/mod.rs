//! Types, as graphs that unification links together.
//!
//! Generalization works by levels, after Rémy: a variable's level is the depth of the outermost
//! `let` that can see it. Any other node's level is at least that of everything under it, so a
//! traversal can skip the parts that are too old to matter.

mod declaration;
mod print;
mod scheme;
mod unify;

pub use declaration::{
    Constructor, Declaration, Definition, Field, Identity, Record, Representation,
};
pub use print::Printer;
pub use scheme::Substitution;
pub use unify::{Clash, Fault};

use super::syntax::tree::Label;
use crate::source::Span;
use bumpalo::Bump;
use std::cell::Cell;

/// A depth of `let`s.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u32);

impl Level {
    /// Of a type without variables.
    pub const GROUND: Level = Level(0);
    /// Of the top of a file.
    pub const TOP: Level = Level(1);
    /// Of a quantified variable, and of the types that hold one.
    pub const GENERIC: Level = Level(u32::MAX);

    pub fn deeper(self) -> Level {
        Level(self.0 + 1)
    }

    pub fn shallower(self) -> Level {
        Level(self.0 - 1)
    }
}

/// Why a type is what it is, for messages.
#[derive(Clone, Copy)]
pub struct Origin {
    pub span: Span,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Inferred,
    Annotation,
    Parameter,
    Condition,
    MissingElse,
}

#[derive(Clone, Copy)]
pub enum Form<'a> {
    Variable,
    /// A variable that stands for every type, while a definition is checked against its scheme.
    Rigid(&'a str),
    /// The same as another type.
    Link(Type<'a>, Option<Origin>),
    Arrow(Label<'a>, Type<'a>, Type<'a>),
    Tuple(&'a [Type<'a>]),
    Named(&'a Declaration<'a>, &'a [Type<'a>]),
}

struct Node<'a> {
    form: Cell<Form<'a>>,
    level: Cell<Level>,
    /// The last traversal that came here.
    visit: Cell<u32>,
}

/// A type. Two are equal when they are the same node.
#[derive(Clone, Copy)]
pub struct Type<'a>(&'a Node<'a>);

impl PartialEq for Type<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Type<'_> {}

impl std::hash::Hash for Type<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl<'a> Type<'a> {
    /// The node at the end of the links, and the last origin on the way. Shortens the way.
    fn follow(self) -> (Type<'a>, Option<Origin>) {
        let (mut end, mut last, mut length) = (self, None, 0);
        while let Form::Link(next, origin) = end.0.form.get() {
            (end, last, length) = (next, origin.or(last), length + 1);
        }
        let mut link = self;
        while length > 1
            && let Form::Link(next, _) = link.0.form.replace(Form::Link(end, last))
        {
            (link, length) = (next, length - 1);
        }
        (end, last)
    }

    pub fn resolved(self) -> Type<'a> {
        self.follow().0
    }

    pub fn origin(self) -> Option<Origin> {
        self.follow().1
    }

    /// What the type is, which is never a link.
    pub fn form(self) -> Form<'a> {
        self.resolved().0.form.get()
    }

    pub fn level(self) -> Level {
        self.resolved().0.level.get()
    }

    /// Makes a rigid variable an ordinary one, once its definition has been checked.
    pub fn release(self) {
        self.0.form.set(Form::Variable);
    }
}

impl<'a> Form<'a> {
    pub fn parts(self) -> impl Iterator<Item = Type<'a>> {
        let (pair, list) = match self {
            Form::Arrow(_, parameter, result) => (Some([parameter, result]), &[][..]),
            Form::Tuple(parts) | Form::Named(_, parts) => (None, parts),
            Form::Variable | Form::Rigid(_) | Form::Link(..) => (None, &[][..]),
        };
        pair.into_iter().flatten().chain(list.iter().copied())
    }

    /// The least level that a node of this form, which is no variable, may have.
    fn least_level(self) -> Level {
        let scope = match self {
            Form::Named(declaration, _) => declaration.scope,
            _ => Level::GROUND,
        };
        self.parts().map(Type::level).fold(scope, Level::max)
    }
}

/// Makes types and works on them.
pub struct Types<'a> {
    arena: &'a Bump,
    /// Numbers the traversals, so that each visits a shared node once.
    visit: Cell<u32>,
}

impl<'a> Types<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Types { arena, visit: Cell::new(0) }
    }

    fn node(&self, form: Form<'a>, level: Level) -> Type<'a> {
        let node = Node { form: Cell::new(form), level: Cell::new(level), visit: Cell::new(0) };
        Type(self.arena.alloc(node))
    }

    fn compound(&self, form: Form<'a>) -> Type<'a> {
        self.node(form, form.least_level())
    }

    fn new_visit(&self) -> u32 {
        self.visit.update(|visit| visit + 1);
        self.visit.get()
    }

    pub fn variable(&self, level: Level) -> Type<'a> {
        self.node(Form::Variable, level)
    }

    pub fn rigid(&self, name: &'a str, level: Level) -> Type<'a> {
        self.node(Form::Rigid(name), level)
    }

    pub fn arrow(&self, label: Label<'a>, parameter: Type<'a>, result: Type<'a>) -> Type<'a> {
        self.compound(Form::Arrow(label, parameter, result))
    }

    pub fn tuple(&self, parts: &[Type<'a>]) -> Type<'a> {
        self.compound(Form::Tuple(self.arena.alloc_slice_copy(parts)))
    }

    pub fn named(&self, declaration: &'a Declaration<'a>, arguments: &[Type<'a>]) -> Type<'a> {
        self.compound(Form::Named(declaration, self.arena.alloc_slice_copy(arguments)))
    }

    /// The same type, with an account of where it comes from.
    pub fn because(&self, ty: Type<'a>, span: Span, reason: Reason) -> Type<'a> {
        self.node(Form::Link(ty, Some(Origin { span, reason })), Level::GROUND)
    }

    /// What an abbreviation stands for.
    fn expansion(&self, form: Form<'a>) -> Option<Type<'a>> {
        let Form::Named(declaration, arguments) = form else { return None };
        Some(self.applied(declaration, arguments, declaration.manifest.get()?))
    }

    /// A type from a declaration's body, with arguments in the place of the parameters.
    pub fn applied(
        &self,
        declaration: &Declaration<'a>,
        arguments: &[Type<'a>],
        ty: Type<'a>,
    ) -> Type<'a> {
        let mut substitution = Substitution::new(Level::GENERIC);
        substitution.replace(declaration.parameters, arguments);
        self.substitute(&mut substitution, ty)
    }

    /// What a private abbreviation stands for.
    pub fn behind_private(&self, ty: Type<'a>) -> Option<Type<'a>> {
        let Form::Named(declaration, arguments) = self.head(ty) else { return None };
        let Definition::Private(hidden) = declaration.definition.get() else { return None };
        Some(self.applied(declaration, arguments, hidden))
    }

    /// What the type is, once the abbreviations at its head are expanded.
    pub fn head(&self, ty: Type<'a>) -> Form<'a> {
        let mut form = ty.form();
        while let Some(expansion) = self.expansion(form) {
            form = expansion.form();
        }
        form
    }

    /// The declaration at the head of a type, if it has one.
    pub fn declaration(&self, ty: Type<'a>) -> Option<&'a Declaration<'a>> {
        match self.head(ty) {
            Form::Named(declaration, _) => Some(declaration),
            _ => None,
        }
    }
}
