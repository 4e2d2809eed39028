//! Takes the closed top-level functions, and the literals that they may name, out of the environment.
//!
//! ```text
//! let n = 2 in let f = λx. n * x in let r = ref 0 in let g = λy. f !r in g ()
//!   ⟶   let r = ref 0 in let g = λy. f !r in g ()       with the constants n = 2, f = λx. n * x
//! ```
//!
//! A definition is at the top level when no λ encloses it. So no two of these functions overlap.

use crate::core::{ByVariable, Program, Term, TermId, Terms, Variable, Walk};

/// Gives the definitions that it has removed, in order. Each is a literal, or a λ whose free
/// variables are among these.
pub fn extract(program: &mut Program) -> Vec<(Variable, TermId)> {
    let terms = &mut program.terms;
    let mut in_environment = terms.by_variable(false);
    let mut constants = Vec::new();
    let mut walk = Walk::new(program.root);
    while let Some(term) = walk.take() {
        let is_constant = |value| is_closed_constant(terms, value, &in_environment);
        let rest = match terms[term] {
            Term::Lambda(..) => continue,
            Term::Let(_, name, value, body) if is_constant(value) => {
                constants.push((name, value));
                body
            }
            Term::LetRec(ref members, body)
                if members.iter().all(|&(_, each)| is_constant(each)) =>
            {
                constants.extend_from_slice(members);
                body
            }
            ref other => {
                other.for_each_binder(|bound| in_environment[bound] = true);
                walk.descend(other);
                continue;
            }
        };
        terms.collapse(term, rest);
        walk.visit(term);
    }
    constants
}

fn is_closed_constant(terms: &Terms, value: TermId, in_environment: &ByVariable<bool>) -> bool {
    let is_captured = |term| matches!(terms[term], Term::Variable(name) if in_environment[name]);
    super::aliases::is_constant(terms, value) && !terms.subtree(value).any(is_captured)
}
