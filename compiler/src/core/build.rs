//! Writes core by hand, for the code that the compiler adds to a program.
//!
//! A binder is a Rust closure, so a name is always in scope, and each use of it is a new term.

use super::{Literal, Mode, Switch, Term, TermId, Terms, Variable};
use crate::source::Span;
use landin_format::Primitive;
use std::cell::RefCell;

/// What can stand for a term: one that is made already, a variable, or a small integer.
pub trait Operand {
    fn term(self, builder: &Builder) -> TermId;
}

impl Operand for TermId {
    fn term(self, _: &Builder) -> TermId {
        self
    }
}

impl Operand for Variable {
    fn term(self, builder: &Builder) -> TermId {
        builder.add(Term::Variable(self))
    }
}

impl Operand for i64 {
    fn term(self, builder: &Builder) -> TermId {
        builder.add(Term::Literal(Literal::Int(self)))
    }
}

/// Adds terms without a source position to an arena.
pub struct Builder(RefCell<Terms>);

impl Builder {
    pub fn new(terms: Terms) -> Self {
        Self(RefCell::new(terms))
    }

    pub fn finish(self) -> Terms {
        self.0.into_inner()
    }

    pub fn add(&self, term: Term) -> TermId {
        self.0.borrow_mut().add(term, Span::NONE)
    }

    pub fn variable(&self, name: &str) -> Variable {
        self.0.borrow_mut().variable(name)
    }

    pub fn string(&self, text: &[u8]) -> TermId {
        self.add(Term::Literal(Literal::String(text.into())))
    }

    /// A function of these parameters.
    pub fn function<const N: usize, T: Operand>(
        &self,
        names: [&str; N],
        body: impl FnOnce([Variable; N]) -> T,
    ) -> TermId {
        let parameters = names.map(|name| self.variable(name));
        let body = body(parameters).term(self);
        parameters
            .into_iter()
            .rfold(body, |body, parameter| self.add(Term::Lambda(parameter, body)))
    }

    pub fn apply(&self, function: impl Operand, argument: impl Operand) -> TermId {
        self.add(Term::Apply(function.term(self), argument.term(self)))
    }

    pub fn apply2(
        &self,
        function: impl Operand,
        first: impl Operand,
        second: impl Operand,
    ) -> TermId {
        self.apply(self.apply(function, first), second)
    }

    pub fn bind<T: Operand>(
        &self,
        mode: Mode,
        name: &str,
        value: impl Operand,
        body: impl FnOnce(Variable) -> T,
    ) -> TermId {
        let variable = self.variable(name);
        self.add(Term::Let(mode, variable, value.term(self), body(variable).term(self)))
    }

    /// Evaluates `value` at once, on every machine.
    pub fn strict<T: Operand>(
        &self,
        name: &str,
        value: impl Operand,
        body: impl FnOnce(Variable) -> T,
    ) -> TermId {
        self.bind(Mode::Strict, name, value, body)
    }

    pub fn recursive(
        &self,
        name: &str,
        function: impl FnOnce(Variable) -> TermId,
        body: impl FnOnce(Variable) -> TermId,
    ) -> TermId {
        let variable = self.variable(name);
        self.add(Term::LetRec([(variable, function(variable))].into(), body(variable)))
    }

    pub fn unary(&self, primitive: Primitive, operand: impl Operand) -> TermId {
        self.add(Term::Primitive(primitive, [operand.term(self)].into()))
    }

    pub fn binary(&self, primitive: Primitive, left: impl Operand, right: impl Operand) -> TermId {
        self.add(Term::Primitive(primitive, [left.term(self), right.term(self)].into()))
    }

    pub fn choose(
        &self,
        test: impl Operand,
        consequent: impl Operand,
        alternative: impl Operand,
    ) -> TermId {
        self.add(Term::If(test.term(self), consequent.term(self), alternative.term(self)))
    }

    /// Takes the branch of a small integer, or else the default.
    pub fn switch(
        &self,
        value: impl Operand,
        integers: Vec<(i64, TermId)>,
        default: impl Operand,
    ) -> TermId {
        let (scrutinee, default) = (value.term(self), Some(default.term(self)));
        self.add(Term::Switch(Box::new(Switch {
            scrutinee,
            integers,
            blocks: Vec::new(),
            default,
        })))
    }

    pub fn then(&self, first: impl Operand, second: impl Operand) -> TermId {
        self.add(Term::Sequence(first.term(self), second.term(self)))
    }

    /// Ends the run as stuck.
    pub fn stuck(&self, cause: &str) -> TermId {
        self.unary(Primitive::Stuck, self.string(cause.as_bytes()))
    }
}
