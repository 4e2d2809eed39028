//! Checks what front ends promise, in test builds. The other passes rely on it.

use crate::core::{Program, Term};
use rustc_hash::FxHashSet;

/// Whether the terms form a tree, in which each variable is bound once, and before it is used.
pub fn holds(program: &Program) -> Result<(), String> {
    let terms = &program.terms;
    let mut parents = FxHashSet::default();
    let mut bound = terms.by_variable(false);
    let describe = |variable| terms.name(variable).unwrap_or("a temporary");
    for term in terms.subtree(program.root) {
        if !parents.insert(term) {
            return Err(format!("{:?} has two parents", terms[term]));
        }
        let mut repeated = None;
        terms[term].for_each_binder(|variable| {
            if std::mem::replace(&mut bound[variable], true) {
                repeated = Some(variable);
            }
        });
        match (&terms[term], repeated) {
            (_, Some(variable)) => return Err(format!("{} is bound twice", describe(variable))),
            (&Term::Variable(variable), _) if !bound[variable] => {
                return Err(format!("{} is unbound", describe(variable)));
            }
            _ => {}
        }
    }
    Ok(())
}
