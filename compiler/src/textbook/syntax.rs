//! The syntax tree of textbook terms and guarded programs, with every name resolved.

use super::types::Type;
use crate::source::Span;
use dashu_int::IBig;
use landin_format::Primitive;

/// Which of the two languages a text is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Textbook,
    Guarded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ExprId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BinderId(u32);

impl BinderId {
    /// Its place among the tree's binders.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place where a name is bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Binder<'a> {
    pub name: &'a str,
    pub span: Span,
    pub annotation: Option<Type>,
}

/// A name that needs no definition, and may be shadowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Predefined {
    Successor,
    First,
    Second,
    Monus,
    Ref,
    Left,
    Right,
    Fail,
    Fold,
    Unfold,
    Next,
    Fix,
}

impl Predefined {
    pub fn named(name: &str, dialect: Dialect) -> Option<Self> {
        Some(match (name, dialect) {
            ("s", _) => Self::Successor,
            ("fst", _) => Self::First,
            ("snd", _) => Self::Second,
            ("monus", _) => Self::Monus,
            ("ref", Dialect::Textbook) => Self::Ref,
            ("inl", Dialect::Guarded) => Self::Left,
            ("inr", Dialect::Guarded) => Self::Right,
            ("fail", Dialect::Guarded) => Self::Fail,
            ("fold", Dialect::Guarded) => Self::Fold,
            ("unfold", Dialect::Guarded) => Self::Unfold,
            ("next", Dialect::Guarded) => Self::Next,
            ("fix", Dialect::Guarded) => Self::Fix,
            _ => return None,
        })
    }
}

/// How a `let` binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    AsArgument,
    ByName,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Local(BinderId),
    Predefined(Predefined),
    Integer(IBig),
    Bool(bool),
    Unit,
    Pair(ExprId, ExprId),
    Apply(ExprId, ExprId),
    Lambda(BinderId, ExprId),
    Fix(BinderId, ExprId),
    /// `let rec f = e` is `let f = fix f. e`.
    Let(Passing, BinderId, ExprId, ExprId),
    If(ExprId, ExprId, ExprId),
    IfZero(ExprId, ExprId),
    NatCase(ExprId, ExprId, (BinderId, ExprId)),
    SumCase(ExprId, [(BinderId, ExprId); 2]),
    /// Arithmetic, a comparison or `:=`.
    Binary(Primitive, ExprId, ExprId),
    Deref(ExprId),
    Sequence(ExprId, ExprId),
    /// `f <*> x`.
    ApplyLater(ExprId, ExprId),
    Annotated(ExprId, Type),
}

/// The arena of one text's expressions and binders.
#[derive(Debug, Default)]
pub(crate) struct Syntax<'a> {
    exprs: Vec<(Expr, Span)>,
    binders: Vec<Binder<'a>>,
}

impl<'a> Syntax<'a> {
    pub fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.exprs.push((expr, span));
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub fn add_binder(&mut self, binder: Binder<'a>) -> BinderId {
        self.binders.push(binder);
        BinderId(self.binders.len() as u32 - 1)
    }

    pub fn annotate(&mut self, binder: BinderId, annotation: Type) {
        self.binders[binder.index()].annotation = Some(annotation);
    }

    pub fn span(&self, expr: ExprId) -> Span {
        self.exprs[expr.0 as usize].1
    }

    pub fn binders(&self) -> &[Binder<'a>] {
        &self.binders
    }

    pub fn uses(&self, name: Predefined) -> bool {
        self.exprs.iter().any(|(expr, _)| matches!(expr, Expr::Predefined(used) if *used == name))
    }

    /// Whether an expression names a binder.
    pub fn mentions(&self, expr: ExprId, binder: BinderId) -> bool {
        let within = self.span(expr);
        let inner = self.exprs[..=expr.0 as usize].iter().rev();
        inner
            .take_while(|(_, span)| within.start <= span.start)
            .any(|(expr, _)| matches!(*expr, Expr::Local(named) if named == binder))
    }

    /// The function at the head of an application, and its arguments in order.
    pub fn spine(&self, mut expr: ExprId) -> (ExprId, Vec<ExprId>) {
        let mut arguments = Vec::new();
        while let Expr::Apply(function, argument) = self[expr] {
            arguments.push(argument);
            expr = function;
        }
        arguments.reverse();
        (expr, arguments)
    }
}

impl std::ops::Index<ExprId> for Syntax<'_> {
    type Output = Expr;

    fn index(&self, expr: ExprId) -> &Expr {
        &self.exprs[expr.0 as usize].0
    }
}

impl<'a> std::ops::Index<BinderId> for Syntax<'a> {
    type Output = Binder<'a>;

    fn index(&self, binder: BinderId) -> &Binder<'a> {
        &self.binders[binder.index()]
    }
}
