//! Checks the type of each predicate, and lowers it and its landmarks to functions.

use super::{Formula, Predicate, Quantified};
use crate::core::{Literal, Program, Term, TermId, Terms};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::textbook::parser::{Parsed, Parser};
use crate::textbook::syntax::{BinderId, Dialect, Expr, ExprId, Syntax};
use crate::textbook::translate::Translator;
use crate::textbook::types::Form;
use crate::textbook::typing::{Checker, Untyped};
use landin_format::Primitive::{Eq, Ge, Gt, Le, Lt};
use landin_format::{Shape, Signature, Tag, with_stack};

/// The program of a type's formulas, so far.
#[derive(Default)]
pub(super) struct Formulas {
    terms: Terms,
    functions: Vec<TermId>,
    exports: Vec<Signature>,
}

impl Formulas {
    pub fn predicate<'a>(
        &mut self,
        parser: &mut Parser<'a>,
        quantified: &[BinderId],
        (v, form): (BinderId, Form<'a>),
        body: ExprId,
    ) -> Parsed<Predicate> {
        let mut checker = Checker::new(parser, Dialect::Textbook);
        quantified.iter().for_each(|&binder| checker.assume(binder, Form::Int));
        checker.assume(v, form);
        match checker.check_is(body, Form::Bool, &[], Span::NONE) {
            Ok(()) => {}
            Err(Untyped::Wrong(error)) => return Err(*error),
            Err(Untyped::TooLarge) => {
                let message = "the types in this predicate grow too large to check";
                return Err(Diagnostic::error(parser.syntax.span(body), message));
            }
        }

        let syntax = &mut parser.syntax;
        let all = (0..quantified.len()).map(Quantified);
        let mentions: Vec<_> =
            all.filter(|name| syntax.mentions(body, quantified[name.0])).collect();
        let parameters: Vec<_> =
            mentions.iter().map(|name| quantified[name.0]).chain([v]).collect();
        let landmarks = landmarks(syntax, body, v);
        let is_equation = !landmarks.is_empty() && is_equation(syntax, body);
        let is_landmark = |name: &&Quantified| {
            is_equation
                && matches!(syntax[landmarks[0]], Expr::Local(own) if own == quantified[name.0])
        };
        Ok(Predicate {
            names: mentions.iter().find(is_landmark).copied(),
            mentions,
            holds: self.export(syntax, &parameters, body),
            landmarks: landmarks
                .iter()
                .map(|&each| self.export(syntax, &parameters, each))
                .collect(),
            is_equation,
        })
    }

    fn export(&mut self, syntax: &Syntax, parameters: &[BinderId], body: ExprId) -> Formula {
        let mut translator = Translator::new(syntax, &mut self.terms, false);
        let variables: Vec<_> = parameters.iter().map(|&binder| translator.bind(binder)).collect();
        let (mut function, mut shape) = (translator.term(body), Shape::Unknown);
        for variable in variables.into_iter().rev() {
            function = self.terms.add(Term::Lambda(variable, function), Span::NONE);
            shape = Shape::Function(Shape::Int.into(), shape.into());
        }
        let name = format!("formula{}", self.exports.len());
        self.functions.push(function);
        self.exports.push(Signature { name: name.clone(), shape });
        name
    }

    pub fn finish(mut self) -> Program {
        let root = match self.functions.is_empty() {
            true => Term::Literal(Literal::Unit),
            false => Term::Construct(Tag::TUPLE, self.functions.into()),
        };
        let root = self.terms.add(root, Span::NONE);
        let Self { terms, exports, .. } = self;
        Program { terms, root, result: Shape::Hidden, imports: Vec::new(), exports }
    }
}

/// The expressions that `v` is compared with, each under the `let`s around it.
fn landmarks(syntax: &mut Syntax, expr: ExprId, v: BinderId) -> Vec<ExprId> {
    let inside = |syntax: &mut Syntax, part| with_stack(|| landmarks(syntax, part, v));
    match syntax[expr] {
        Expr::Binary(Eq | Lt | Le | Gt | Ge, left, right) => [(left, right), (right, left)]
            .into_iter()
            .filter(|&(one, _)| matches!(syntax[one], Expr::Local(own) if own == v))
            .filter_map(|(_, other)| (!syntax.mentions(other, v)).then_some(other))
            .collect(),
        Expr::If(test, consequent, alternative) => [test, consequent, alternative]
            .into_iter()
            .flat_map(|part| inside(syntax, part))
            .collect(),
        Expr::Let(passing, binder, value, body) if !syntax.mentions(value, v) => {
            inside(syntax, body)
                .into_iter()
                .map(|inner| {
                    syntax.add(Expr::Let(passing, binder, value, inner), syntax.span(expr))
                })
                .collect()
        }
        _ => Vec::new(),
    }
}

fn is_equation(syntax: &Syntax, mut expr: ExprId) -> bool {
    while let Expr::Let(.., body) = syntax[expr] {
        expr = body;
    }
    matches!(syntax[expr], Expr::Binary(Eq, ..))
}
