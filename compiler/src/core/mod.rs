//! Core: the one untyped language between the notations and the machines.
//!
//! A notation lowers to it and knows no machine; a code generator reads it and knows no notation.
//! Evaluation goes from left to right. The lazy machines suspend exactly the arguments of `Apply`,
//! the fields of `Construct`, and what `Let` (in the machine's own mode) and `LetRec` bind.
//!
//! The terms of a program form a tree, and each variable is bound once.

pub mod build;
pub(crate) mod passes;
mod walk;

pub(crate) use walk::{ByVariable, Walk};

use crate::source::Span;
use dashu_int::IBig;
use landin_format::{Layout, Primitive, Shape, Signature, Tag};

/// Names a term of a [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

/// A variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

/// A constant.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    /// An integer of `MIN_SMALL..=MAX_SMALL`.
    Int(i64),
    /// Any other integer.
    Big(Box<IBig>),
    Float(f64),
    String(Box<[u8]>),
}

impl Literal {
    /// An integer of any size.
    pub fn integer(value: IBig) -> Self {
        match i64::try_from(&value) {
            Ok(small @ landin_format::MIN_SMALL..=landin_format::MAX_SMALL) => Self::Int(small),
            _ => Self::Big(Box::new(value)),
        }
    }
}

/// When a `Let` evaluates what it binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// As the machine passes an argument.
    Machine,
    /// Once, at once.
    Strict,
    /// At each use. By need, at the first use.
    Name,
}

/// The branch of a [`Switch`] for the blocks of one tag.
#[derive(Clone, Debug, PartialEq)]
pub struct BlockCase {
    pub tag: Tag,
    /// One variable for each field. Binding it does not evaluate the field.
    pub fields: Vec<Variable>,
    pub body: TermId,
}

/// Evaluates a term and takes its branch. A value that has none is stuck.
#[derive(Clone, Debug, PartialEq)]
pub struct Switch {
    pub scrutinee: TermId,
    /// By distinct small integers, in any order.
    pub integers: Vec<(i64, TermId)>,
    /// By distinct tags, in any order.
    pub blocks: Vec<BlockCase>,
    pub default: Option<TermId>,
}

/// A term.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(Variable),
    Literal(Literal),
    Lambda(Variable, TermId),
    /// By value, `(f a) b` applies `f` before it evaluates `b`.
    Apply(TermId, TermId),
    Let(Mode, Variable, TermId, TermId),
    /// A `Lambda` or `Delay` member is made once, on every machine. Any other member is suspended;
    /// the by-value machines refuse it.
    LetRec(Box<[(Variable, TermId)]>, TermId),
    /// Evaluates every operand, on every machine.
    Primitive(Primitive, Box<[TermId]>),
    /// An immutable block of at least one field.
    Construct(Tag, Box<[TermId]>),
    /// A mutable array. Evaluates every element, on every machine.
    Array(Box<[TermId]>),
    /// The value of one field of a block of this layout.
    Field(Layout, u32, TermId),
    Switch(Box<Switch>),
    /// The first term's value or, if that raises, the second's with the exception bound.
    Try(TermId, Variable, TermId),
    Raise(TermId),
    /// Passes on a caught exception, which keeps the place where it was raised.
    Reraise(TermId),
    /// A value that holds a computation. `Force` runs it once, and keeps its result or exception.
    Delay(TermId),
    Force(TermId),
    /// The first term on the by-value machines, and the second on the lazy ones.
    ByStrategy(TermId, TermId),

    // The forms below are short for those above. The published schemes name them.
    /// The third term if the first is 0, else the second.
    If(TermId, TermId, TermId),
    /// Evaluates the first term, then is the second.
    Sequence(TermId, TermId),
    /// `fix f. t`. Where `t` is no λ it unfolds at each use of `f`; by need it ties a knot.
    Fix(Variable, TermId),
    /// `ifz t . p`: the first part of the pair `p` if `t` is 0, else the second. Of a written
    /// pair, only the chosen part is evaluated.
    IfZero(TermId, TermId),
    /// `s t`.
    Successor(TermId),
    /// `case t of z => u | s x => v`. A negative number is stuck.
    NatCase(TermId, TermId, Variable, TermId),
}

/// The arena of a program's terms and variables.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    terms: Vec<Term>,
    spans: Vec<Span>,
    names: Vec<Option<Box<str>>>,
}

impl Terms {
    pub fn add(&mut self, term: Term, span: Span) -> TermId {
        self.terms.push(term);
        self.spans.push(span);
        TermId(self.terms.len() as u32 - 1)
    }

    /// A new variable that the source calls `name`.
    pub fn variable(&mut self, name: &str) -> Variable {
        self.names.push(Some(name.into()));
        Variable(self.names.len() as u32 - 1)
    }

    /// A new variable that the source does not name.
    pub fn temporary(&mut self) -> Variable {
        self.names.push(None);
        Variable(self.names.len() as u32 - 1)
    }

    /// A new variable with the name of another.
    pub fn namesake(&mut self, variable: Variable) -> Variable {
        self.names.push(self.names[variable.0 as usize].clone());
        Variable(self.names.len() as u32 - 1)
    }

    pub fn set_span(&mut self, term: TermId, span: Span) {
        self.spans[term.0 as usize] = span;
    }

    pub fn span(&self, term: TermId) -> Span {
        self.spans[term.0 as usize]
    }

    pub fn name(&self, variable: Variable) -> Option<&str> {
        self.names[variable.0 as usize].as_deref()
    }

    pub fn variable_count(&self) -> usize {
        self.names.len()
    }
}

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, term: TermId) -> &Term {
        &self.terms[term.0 as usize]
    }
}

impl std::ops::IndexMut<TermId> for Terms {
    fn index_mut(&mut self, term: TermId) -> &mut Term {
        &mut self.terms[term.0 as usize]
    }
}

/// A closed term, with what a host needs to know of it.
///
/// Top-level definitions are its outermost `Let`s and `LetRec`s. The code generator drops the
/// unused ones and moves the closed functions to the image's table. The rest stay in the
/// environment, so each lives only as long as code that can still run names it.
#[derive(Clone, Debug)]
pub struct Program {
    pub terms: Terms,
    pub root: TermId,
    pub result: Shape,
    pub imports: Vec<Signature>,
    /// When there are any, `root` gives the tuple of their values.
    pub exports: Vec<Signature>,
}
