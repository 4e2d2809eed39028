//! Removes each `let` that only gives a variable a second name.
//!
//! ```text
//! let x = y in f x   ⟶   f y
//! ```
//!
//! A `let` that evaluates stays, unless `y` is known to be a value.

use crate::core::{ByVariable, Mode, Program, Term, TermId, Terms};
use landin_format::{Machine, Strategy};

/// Tells for each variable whether it is a value, so that evaluating it does nothing.
pub fn remove(program: &mut Program, machine: Machine) -> ByVariable<bool> {
    let by_value = machine.strategy() == Strategy::ByValue;
    let mut is_value = program.terms.by_variable(by_value);
    let mut original = program.terms.by_variable(None);
    program.terms.rewrite(program.root, |terms, term| {
        while let Term::Let(mode, alias, value, body) = terms[term]
            && let Term::Variable(named) = terms[value]
            && let named = original[named].unwrap_or(named)
            && (is_value[named] || !mode.evaluates(machine))
        {
            original[alias] = Some(named);
            terms.collapse(term, body);
        }
        match terms[term] {
            Term::Variable(named) => terms[term] = Term::Variable(original[named].unwrap_or(named)),
            Term::Let(mode, bound, value, _) => {
                is_value[bound] = mode.evaluates(machine) || is_constant(terms, value);
            }
            Term::LetRec(ref members, _) => {
                for &(bound, member) in members {
                    is_value[bound] = matches!(terms[member], Term::Lambda(..) | Term::Delay(_));
                }
            }
            Term::Fix(bound, body) => is_value[bound] = terms.is_lambda(body),
            Term::Try(_, exception, _) => is_value[exception] = true,
            _ => {}
        }
    });
    is_value
}

/// Whether a term has the same value each time, at no cost, so that suspending it gains nothing.
pub fn is_constant(terms: &Terms, term: TermId) -> bool {
    matches!(terms[term], Term::Lambda(..) | Term::Literal(_))
}

impl Mode {
    /// Whether a `Let` of this mode evaluates what it binds at once.
    pub(crate) fn evaluates(self, machine: Machine) -> bool {
        match self {
            Mode::Machine => machine.strategy() == Strategy::ByValue,
            Mode::Strict => true,
            Mode::Name => false,
        }
    }
}
