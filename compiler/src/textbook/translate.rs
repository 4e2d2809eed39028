//! From a textbook term to core, form for form, so that the published schemes apply to it.

use super::syntax::{BinderId, Expr, ExprId, Passing, Predefined, Syntax};
use crate::core::{Literal, Mode, Term, TermId, Terms, Variable};
use crate::source::Span;
use landin_format::{Layout, Primitive, Tag, with_stack};

pub(crate) struct Translator<'t, 'a> {
    syntax: &'t Syntax<'a>,
    terms: &'t mut Terms,
    /// The variable of each binder that has been met.
    variables: Vec<Option<Variable>>,
    /// Whether to keep `let f = fix f. \x. e` as it is, since no published scheme has `LetRec`.
    paper: bool,
}

impl<'t, 'a> Translator<'t, 'a> {
    pub fn new(syntax: &'t Syntax<'a>, terms: &'t mut Terms, paper: bool) -> Self {
        Self { syntax, terms, variables: vec![None; syntax.binders().len()], paper }
    }

    /// Says which variable a binder is.
    fn identify(&mut self, binder: BinderId, variable: Variable) {
        self.variables[binder.index()] = Some(variable);
    }

    pub fn bind(&mut self, binder: BinderId) -> Variable {
        let variable = self.terms.variable(self.syntax[binder].name);
        self.identify(binder, variable);
        variable
    }

    pub fn term(&mut self, expr: ExprId) -> TermId {
        let term = with_stack(|| self.form(expr));
        self.terms.add(term, self.syntax.span(expr))
    }

    fn form(&mut self, expr: ExprId) -> Term {
        let syntax = self.syntax;
        match syntax[expr] {
            Expr::Local(binder) => Term::Variable(
                self.variables[binder.index()].expect("a binder comes before its uses"),
            ),
            Expr::Predefined(name) => self.as_function(name, &[], syntax.span(expr)),
            Expr::Integer(ref value) => Term::Literal(Literal::integer(value.clone())),
            Expr::Bool(truth) => Term::Literal(Literal::Bool(truth)),
            Expr::Unit => Term::Literal(Literal::Unit),
            Expr::Pair(first, second) => {
                Term::Construct(Tag::TUPLE, [self.term(first), self.term(second)].into())
            }
            Expr::Apply(function, argument) => self.application(function, argument),
            Expr::Lambda(parameter, body) => Term::Lambda(self.bind(parameter), self.term(body)),
            Expr::Fix(itself, body) => Term::Fix(self.bind(itself), self.term(body)),
            Expr::Let(passing, binder, value, body) => {
                self.definition(passing, binder, value, body)
            }
            Expr::If(condition, consequent, alternative) => {
                Term::If(self.term(condition), self.term(consequent), self.term(alternative))
            }
            Expr::IfZero(number, pair) => Term::IfZero(self.term(number), self.term(pair)),
            Expr::NatCase(number, zero, (predecessor, other)) => {
                let (number, zero) = (self.term(number), self.term(zero));
                Term::NatCase(number, zero, self.bind(predecessor), self.term(other))
            }
            Expr::Binary(operator, left, right) => {
                Term::Primitive(operator, [self.term(left), self.term(right)].into())
            }
            Expr::Deref(reference) => {
                Term::Primitive(Primitive::Deref, [self.term(reference)].into())
            }
            Expr::Sequence(first, second) => Term::Sequence(self.term(first), self.term(second)),
            Expr::SumCase(..) | Expr::ApplyLater(..) | Expr::Annotated(..) => {
                unreachable!("only a guarded program has these")
            }
        }
    }

    fn definition(
        &mut self,
        passing: Passing,
        binder: BinderId,
        value: ExprId,
        body: ExprId,
    ) -> Term {
        if let Expr::Fix(itself, function) = self.syntax[value]
            && let Expr::Lambda(..) = self.syntax[function]
            && !self.paper
        {
            let variable = self.bind(binder);
            self.identify(itself, variable);
            return Term::LetRec([(variable, self.term(function))].into(), self.term(body));
        }
        let mode = match passing {
            Passing::AsArgument => Mode::Machine,
            Passing::ByName => Mode::Name,
        };
        let value = self.term(value);
        Term::Let(mode, self.bind(binder), value, self.term(body))
    }

    fn application(&mut self, function: ExprId, argument: ExprId) -> Term {
        let syntax = self.syntax;
        match syntax[function] {
            Expr::Predefined(name) if name != Predefined::Monus => {
                operation(name, &[self.term(argument)])
            }
            Expr::Apply(head, first)
                if matches!(syntax[head], Expr::Predefined(Predefined::Monus)) =>
            {
                operation(Predefined::Monus, &[self.term(first), self.term(argument)])
            }
            _ => Term::Apply(self.term(function), self.term(argument)),
        }
    }

    /// A predefined name as a function of the operands that it still lacks.
    fn as_function(&mut self, name: Predefined, operands: &[TermId], span: Span) -> Term {
        if operands.len() == if name == Predefined::Monus { 2 } else { 1 } {
            return operation(name, operands);
        }
        let parameter = self.terms.temporary();
        let operand = self.terms.add(Term::Variable(parameter), span);
        let body = self.as_function(name, &[operands, &[operand]].concat(), span);
        Term::Lambda(parameter, self.terms.add(body, span))
    }
}

/// A predefined name with all its operands.
fn operation(name: Predefined, operands: &[TermId]) -> Term {
    match name {
        Predefined::Successor => Term::Successor(operands[0]),
        Predefined::First => Term::Field(Layout::tuple(2), 0, operands[0]),
        Predefined::Second => Term::Field(Layout::tuple(2), 1, operands[0]),
        Predefined::Monus => Term::Primitive(Primitive::Monus, operands.into()),
        Predefined::Ref => Term::Primitive(Primitive::Ref, operands.into()),
        _ => unreachable!("only a guarded program has {name:?}"),
    }
}
