//! A program once it is checked. Its names are resolved, its arguments stand in order, and its
//! modules and types are gone; its patterns, loops and library operations are left to lower.

use super::syntax::tree::{Constant, Direction, Located};
use super::types::{Constructor, Record, Type};
use crate::core::{Mode, Terms, Variable};
use crate::source::Span;
use landin_format::{BuiltinException, Layout, Primitive, Shape, Signature, Tag};
use std::cell::Cell;

/// All that checking finds.
pub struct Program<'a> {
    /// Holds the variables, and no term yet.
    pub terms: Terms,
    /// By [`GroupId`].
    pub groups: Vec<Vec<Definition<'a>>>,
    /// The group of all the top-level definitions.
    pub top: GroupId,
    pub unbounded: bool,
    pub imports: Vec<Signature>,
    /// What the program gives, unless it has exports.
    pub result: (Expression<'a>, Shape),
    pub exports: Vec<(Expression<'a>, Signature)>,
    /// The exceptions that lowering raises.
    pub match_failure: &'a Constructor<'a>,
    pub assert_failure: &'a Constructor<'a>,
}

/// Names a list of definitions. It can grow after its place in the program is fixed, because a
/// definition of the library is checked only when it is first used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct GroupId(pub usize);

#[derive(Clone, Copy)]
pub enum Definition<'a> {
    Let(Mode, Variable, Expression<'a>),
    Recursive(&'a [Member<'a>]),
    Group(GroupId),
}

/// One definition of a `let rec`.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub variable: Variable,
    pub value: Expression<'a>,
    /// False only if the value is sure to name no member.
    pub is_recursive: bool,
}

pub type Expression<'a> = &'a Node<'a>;

pub struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    /// Whether evaluating it could make mutable data, which restricts its polymorphism.
    pub is_expansive: bool,
}

impl Node<'_> {
    /// Whether it does nothing and reads nothing mutable, so that it can be evaluated at any time.
    pub fn is_timeless(&self) -> bool {
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            match node.kind {
                Kind::Variable(_) | Kind::Unit | Kind::Bool(_) | Kind::Constant(_) => {}
                Kind::Operation(_) | Kind::Lambda(..) | Kind::Lazy(_) => {}
                Kind::Construct(_, fields) => pending.extend(fields),
                Kind::Field(_, _, block) => pending.push(block),
                _ => return false,
            }
        }
        true
    }
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Variable(Variable),
    Unit,
    Bool(bool),
    Constant(Constant<'a>),
    Operation(Operation<'a>),
    Lambda(Variable, Expression<'a>),
    Apply(Expression<'a>, &'a [Expression<'a>]),
    Define(Definition<'a>, Expression<'a>),
    /// The scrutinee, the cases for its value and those for its exception.
    Match(Expression<'a>, &'a [Case<'a>], &'a [Case<'a>]),
    Try(Expression<'a>, &'a [Case<'a>]),
    Construct(Tag, &'a [Expression<'a>]),
    /// An array, or a record with a mutable field.
    Array(&'a [Expression<'a>]),
    Field(Layout, u32, Expression<'a>),
    If(Expression<'a>, Expression<'a>, Expression<'a>),
    Sequence(Expression<'a>, Expression<'a>),
    While(Expression<'a>, Expression<'a>),
    For(Variable, Expression<'a>, Direction, Expression<'a>, Expression<'a>),
    Assert(Expression<'a>),
    Lazy(Expression<'a>),
}

impl Kind<'_> {
    pub fn is_expansive(&self) -> bool {
        let any = |parts: &[Expression]| parts.iter().any(|part| part.is_expansive);
        match *self {
            Kind::Variable(_) | Kind::Unit | Kind::Bool(_) | Kind::Constant(_) => false,
            Kind::Operation(_) | Kind::Lambda(..) => false,
            Kind::Define(Definition::Let(_, _, value), body) => any(&[value, body]),
            Kind::Define(Definition::Recursive(members), body) => {
                body.is_expansive || members.iter().any(|member| member.value.is_expansive)
            }
            Kind::Match(scrutinee, cases, []) => {
                let mut parts =
                    cases.iter().flat_map(|case| case.guard.into_iter().chain([case.body]));
                scrutinee.is_expansive || parts.any(|part| part.is_expansive)
            }
            Kind::Construct(_, fields)
            | Kind::Apply(Node { kind: Kind::Operation(Operation::Raise), .. }, fields @ [_]) => {
                any(fields)
            }
            Kind::Array(elements) => !elements.is_empty(),
            Kind::If(_, yes, no) => any(&[yes, no]),
            Kind::Field(_, _, part)
            | Kind::Sequence(_, part)
            | Kind::Assert(part)
            | Kind::Lazy(part) => part.is_expansive,
            _ => true,
        }
    }
}

/// What an `external` names.
#[derive(Clone, Copy)]
pub enum Operation<'a> {
    Primitive(Primitive),
    /// A primitive that wraps, and the one that stands for it in a file of unbounded integers.
    Arithmetic(Primitive, Primitive),
    Negate,
    Identity,
    Ignore,
    Raise,
    /// Raises what a handler has caught, and keeps the place where it was first raised.
    Reraise,
    /// Raises this exception with a message.
    Fail(BuiltinException),
    Force,
    And,
    Or,
    Not,
    Apply,
    ReverseApply,
    ByStrategy,
    /// Each use has its own cell, which is filled when the operands' type is final.
    Compare(Relation, &'a Cell<Method>),
    /// The host's function at this place among the imports.
    Import {
        index: usize,
        arity: usize,
    },
}

impl Operation<'_> {
    pub fn arity(self) -> usize {
        use Operation::*;
        match self {
            Primitive(primitive) => primitive.arity(),
            Import { arity, .. } => arity,
            Negate | Identity | Ignore | Raise | Reraise | Fail(_) | Force | Not => 1,
            Arithmetic(..) | And | Or | Apply | ReverseApply | ByStrategy | Compare(..) => 2,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `==`.
    Same,
    NotSame,
    /// -1, 0 or 1.
    Order,
}

/// How a comparison is done.
#[derive(Clone, Copy)]
pub enum Method {
    Integer,
    Float,
    /// By the primitive for any values, which must hold no suspension.
    Structural,
    /// By this function of the library.
    Call(Variable),
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub pattern: Pattern<'a>,
    /// All that the pattern binds.
    pub variables: &'a [Variable],
    pub guard: Option<Expression<'a>>,
    pub body: Expression<'a>,
}

pub type Pattern<'a> = &'a Located<Typed<'a>>;

/// A pattern and the type of what it matches.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    pub form: PatternForm<'a>,
    pub ty: Type<'a>,
}

#[derive(Clone, Copy)]
pub enum PatternForm<'a> {
    Any,
    Bind(Variable, Pattern<'a>),
    /// A test of the outermost part of a value, and a pattern for each of its fields.
    Test(Head<'a>, &'a [Pattern<'a>]),
    Or(&'a [Pattern<'a>]),
}

#[derive(Clone, Copy)]
pub enum Head<'a> {
    Tuple,
    Record(&'a Record<'a>),
    Lazy,
    /// An exception's first field is its name.
    Constructor(&'a Constructor<'a>),
    /// The name of an exception, if it is this very string.
    Instance(Variable),
    /// A number or a string.
    Constant(Constant<'a>),
    /// The characters from one to another.
    Range(u8, u8),
    /// An array of as many elements as there are patterns.
    Array,
}
