//! The meaning of pure terms, by substitution: there are no environments, and a value is a term.
//!
//! A closure of any machine, read back, must be the term that this evaluator gives.

use dashu_int::IBig;
use landin_compiler::core::{Literal, Term, TermId, Terms, Variable};
use landin_format::{Primitive, Strategy, with_stack};
use std::rc::Rc;

/// A term with de Bruijn indices, so that terms which differ only in their names are equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pure {
    Variable(usize),
    Integer(IBig),
    Lambda(Rc<Pure>),
    Apply(Rc<Pure>, Rc<Pure>),
    Fix(Rc<Pure>),
    /// `+`, `-` or `*`.
    Arithmetic(Primitive, Rc<Pure>, Rc<Pure>),
    If(Rc<Pure>, Rc<Pure>, Rc<Pure>),
}

impl Pure {
    /// A closed term of core, if it is pure. A `let` is the application of a λ.
    pub fn from_core(terms: &Terms, term: TermId) -> Option<Rc<Pure>> {
        Self::convert(terms, term, &mut Vec::new())
    }

    fn convert(terms: &Terms, term: TermId, scope: &mut Vec<Variable>) -> Option<Rc<Pure>> {
        let mut under = |binder: Option<Variable>, term| {
            scope.extend(binder);
            let converted = with_stack(|| Self::convert(terms, term, scope));
            binder.and_then(|_| scope.pop());
            converted
        };
        Some(Rc::new(match terms[term] {
            Term::Variable(variable) => {
                Pure::Variable(scope.iter().rev().position(|&bound| bound == variable)?)
            }
            Term::Literal(Literal::Int(number)) => Pure::Integer(number.into()),
            Term::Literal(Literal::Big(ref number)) => Pure::Integer((**number).clone()),
            Term::Lambda(parameter, body) => Pure::Lambda(under(Some(parameter), body)?),
            Term::Apply(function, argument) => {
                Pure::Apply(under(None, function)?, under(None, argument)?)
            }
            Term::Let(_, name, value, body) => {
                Pure::Apply(Rc::new(Pure::Lambda(under(Some(name), body)?)), under(None, value)?)
            }
            Term::Fix(itself, body) => Pure::Fix(under(Some(itself), body)?),
            Term::Primitive(
                operator @ (Primitive::Add | Primitive::Sub | Primitive::Mul),
                ref operands,
            ) => Pure::Arithmetic(operator, under(None, operands[0])?, under(None, operands[1])?),
            Term::If(test, consequent, alternative) => {
                Pure::If(under(None, test)?, under(None, consequent)?, under(None, alternative)?)
            }
            _ => return None,
        }))
    }

    /// The value of a closed term, by value or else by name. There is none if the term is stuck,
    /// or if evaluating and substituting visit more than `fuel` nodes.
    pub fn evaluate(self: &Rc<Self>, strategy: Strategy, fuel: &mut u64) -> Option<Rc<Pure>> {
        *fuel = fuel.checked_sub(1)?;
        let mut value = |term: &Rc<Pure>| with_stack(|| term.evaluate(strategy, fuel));
        let reduct = match &**self {
            Pure::Variable(_) => return None,
            Pure::Integer(_) | Pure::Lambda(_) => return Some(self.clone()),
            Pure::Apply(function, argument) => {
                let Pure::Lambda(body) = &*value(function)? else { return None };
                let argument =
                    if strategy == Strategy::ByValue { value(argument)? } else { argument.clone() };
                body.substitute(0, &argument, fuel)?
            }
            Pure::Fix(body) => body.substitute(0, self, fuel)?,
            Pure::Arithmetic(operator, left, right) => {
                let (Pure::Integer(m), Pure::Integer(n)) = (&*value(left)?, &*value(right)?) else {
                    return None;
                };
                Rc::new(Pure::Integer(match operator {
                    Primitive::Add => m + n,
                    Primitive::Sub => m - n,
                    _ => m * n,
                }))
            }
            Pure::If(test, consequent, alternative) => {
                if *value(test)? == Pure::Integer(IBig::ZERO) {
                    alternative.clone()
                } else {
                    consequent.clone()
                }
            }
        };
        with_stack(|| reduct.evaluate(strategy, fuel))
    }

    /// Puts a closed term for the variable `index`, which is the only free one.
    fn substitute(
        self: &Rc<Self>,
        index: usize,
        closed: &Rc<Pure>,
        fuel: &mut u64,
    ) -> Option<Rc<Pure>> {
        *fuel = fuel.checked_sub(1)?;
        let mut within = |term: &Rc<Pure>, binders| {
            with_stack(|| term.substitute(index + binders, closed, fuel))
        };
        Some(Rc::new(match &**self {
            Pure::Variable(variable) if *variable == index => return Some(closed.clone()),
            Pure::Variable(_) | Pure::Integer(_) => return Some(self.clone()),
            Pure::Lambda(body) => Pure::Lambda(within(body, 1)?),
            Pure::Fix(body) => Pure::Fix(within(body, 1)?),
            Pure::Apply(function, argument) => {
                Pure::Apply(within(function, 0)?, within(argument, 0)?)
            }
            Pure::Arithmetic(operator, left, right) => {
                Pure::Arithmetic(*operator, within(left, 0)?, within(right, 0)?)
            }
            Pure::If(test, consequent, alternative) => {
                Pure::If(within(test, 0)?, within(consequent, 0)?, within(alternative, 0)?)
            }
        }))
    }
}
