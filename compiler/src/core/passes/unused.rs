//! Drops the top-level definitions that nothing names and whose evaluation does nothing.
//!
//! ```text
//! let f = λx. x in let g = λy. f y in let r = ref 0 in 1   ⟶   1
//! ```
//!
//! A definition is at the top level when no λ encloses it.

use crate::core::{ByVariable, Program, Term, TermId, Terms, Walk};
use landin_format::{Machine, Primitive, Strategy};

pub fn drop(program: &mut Program, machine: Machine, is_value: &ByVariable<bool>) {
    let terms = &mut program.terms;
    // A definition that may be dropped waits here, and is walked only once its name is met.
    let mut waiting = terms.by_variable(None);
    let mut candidates = Vec::new();
    let mut walk = Walk::new(program.root);
    while let Some(term) = walk.take() {
        match terms[term] {
            Term::Let(mode, name, value, body)
                if !mode.evaluates(machine) || is_inert(terms, value, machine, is_value) =>
            {
                waiting[name] = Some(value);
                candidates.push(term);
                walk.visit(body);
            }
            Term::LetRec(ref members, body) => {
                members.iter().for_each(|&(name, member)| waiting[name] = Some(member));
                candidates.push(term);
                walk.visit(body);
            }
            Term::Variable(_) | Term::Lambda(..) => {
                for inner in terms.subtree(term) {
                    if let Term::Variable(name) = terms[inner]
                        && let Some(definition) = waiting[name].take()
                    {
                        walk.visit(definition);
                    }
                }
            }
            ref other => walk.descend(other),
        }
    }
    for term in candidates.into_iter().rev() {
        match terms[term] {
            Term::Let(_, name, _, body) if waiting[name].is_some() => terms.collapse(term, body),
            Term::LetRec(ref mut members, body) => {
                *members =
                    members.iter().copied().filter(|&(name, _)| waiting[name].is_none()).collect();
                if members.is_empty() {
                    terms.collapse(term, body);
                }
            }
            _ => {}
        }
    }
}

/// Whether evaluating a term can only allocate.
fn is_inert(terms: &Terms, root: TermId, machine: Machine, is_value: &ByVariable<bool>) -> bool {
    let mut walk = Walk::new(root);
    while let Some(term) = walk.take() {
        match terms[term] {
            Term::Lambda(..) | Term::Literal(_) | Term::Delay(_) => {}
            Term::Variable(name) if is_value[name] => {}
            Term::Construct(..) if machine.strategy() != Strategy::ByValue => {}
            Term::Construct(..) | Term::Array(_) | Term::Primitive(Primitive::Ref, _) => {
                walk.descend(&terms[term]);
            }
            _ => return false,
        }
    }
    true
}
