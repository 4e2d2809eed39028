//! Fixes the strategy: no `ByStrategy` is left, and by value no `LetRec` suspends.
//!
//! ```text
//! by_strategy a b   ⟶   a   (by value)        b   (by name, by need)
//! ```

use crate::core::{Program, Term};
use crate::diagnostic::Diagnostic;
use landin_format::{Machine, Strategy};

pub fn resolve(program: &mut Program, machine: Machine) -> Result<(), Diagnostic> {
    let by_value = machine.strategy() == Strategy::ByValue;
    let mut members = Vec::new();
    program.terms.rewrite(program.root, |terms, term| {
        while let Term::ByStrategy(strict, lazy) = terms[term] {
            terms.collapse(term, if by_value { strict } else { lazy });
        }
        if let (Term::LetRec(group, _), true) = (&terms[term], by_value) {
            members.extend(group.iter().map(|&(_, member)| member));
        }
    });
    let terms = &program.terms;
    match members.iter().find(|&&member| !matches!(terms[member], Term::Lambda(..) | Term::Delay(_))) {
        None => Ok(()),
        Some(&member) => Err(Diagnostic::error(
            terms.span(member),
            format!("on {machine}, which evaluates by value, `let rec` defines only functions and lazy values"),
        )
        .help("a lazy machine, such as `--machine kam-lazy`, lets it define any value")),
    }
}
