//! Holds a program to its machine's published compilation scheme.
//!
//! ```text
//! let rec f = λx. t in u   ⟶   let f = fix f. λx. t in u
//! let x = t in u           ⟶   (λx. u) t                    where the scheme has no `let`
//! ```

use crate::core::{Literal, Mode, Program, Term, TermId, Terms};
use crate::diagnostic::Diagnostic;
use landin_format::InstructionSet::{self, Cls, Krivine, ModernSecd, Secd};
use landin_format::{Layout, Machine, Primitive, Strategy, Tag};

/// Refuses the first construct that the scheme lacks.
pub fn restrict(program: &mut Program, machine: Machine) -> Result<(), Diagnostic> {
    let terms = &mut program.terms;
    for term in terms.subtree(program.root) {
        if let Some(construct) = lacks(terms, term, machine) {
            let message = format!("the published scheme of {machine} has no {construct}");
            let advice = "without `--paper`, every machine runs every program";
            return Err(Diagnostic::error(terms.span(term), message).help(advice));
        }
    }
    terms.rewrite(program.root, |terms, term| {
        if let Term::LetRec(ref members, body) = terms[term] {
            let (name, function) = members[0];
            let value = terms.add(Term::Fix(name, function), terms.span(function));
            terms[term] = Term::Let(Mode::Machine, name, value, body);
        }
        if let (Term::Let(_, name, value, body), Krivine | Secd) =
            (&terms[term], machine.instruction_set())
        {
            let (function, value) = (Term::Lambda(*name, *body), *value);
            terms[term] = Term::Apply(terms.add(function, terms.span(term)), value);
        }
    });
    Ok(())
}

/// The name of a term's construct, if the machine's scheme has no row for it.
fn lacks(terms: &Terms, term: TermId, machine: Machine) -> Option<String> {
    let by_value = machine.strategy() == Strategy::ByValue;
    let (name, schemes): (&str, &[InstructionSet]) = match terms[term] {
        Term::Variable(_) | Term::Lambda(..) | Term::Apply(..) | Term::ByStrategy(..) => {
            return None;
        }
        Term::Literal(Literal::Int(0)) | Term::Let(Mode::Machine, ..) => return None,
        Term::Literal(Literal::Int(_) | Literal::Big(_)) => {
            ("numerals, only `z` and `s`", &[Krivine, Secd, ModernSecd])
        }
        Term::Literal(Literal::Bool(_)) => ("booleans", &[Secd, ModernSecd]),
        Term::Literal(Literal::Unit) => ("unit value `()`", &[Secd]),
        Term::Literal(Literal::Float(_)) => ("floats", &[]),
        Term::Literal(Literal::String(_)) => ("strings", &[]),
        Term::Let(Mode::Strict, ..) if by_value => return None,
        Term::Let(Mode::Strict, ..) => ("strict `let`", &[]),
        Term::Let(Mode::Name, ..) if !by_value => return None,
        Term::Let(Mode::Name, ..) => ("`let name`", &[Cls]),
        Term::LetRec(ref members, _) => match **members {
            [(_, only)] if terms.is_lambda(only) => return None,
            [_] => ("recursive values", &[Krivine]),
            _ => ("mutual recursion", &[]),
        },
        Term::Fix(_, body) if terms.is_lambda(body) => return None,
        Term::Fix(..) => ("`fix` of anything but a λ", &[Krivine, Cls]),
        Term::Primitive(primitive, _) => {
            let (name, schemes) = operator(primitive);
            return (!schemes.contains(&machine.instruction_set())).then_some(name);
        }
        Term::Construct(Tag::TUPLE, ref fields) if fields.len() == 2 => ("pairs", &[Krivine, Cls]),
        Term::Construct(..) => ("constructors", &[]),
        Term::Field(layout, field, _) if layout == Layout::tuple(2) => {
            (if field == 0 { "`fst`" } else { "`snd`" }, &[Krivine, Cls])
        }
        Term::Field(..) => ("field access", &[]),
        Term::Array(_) => ("arrays", &[]),
        Term::Switch(_) => ("pattern matching", &[]),
        Term::Try(..) | Term::Raise(_) | Term::Reraise(_) => ("exceptions", &[]),
        Term::Delay(_) | Term::Force(_) => ("memoized lazy values", &[]),
        Term::If(..) => ("`if`", &[Secd, ModernSecd]),
        Term::Sequence(..) => ("sequence `;`", &[Secd]),
        Term::IfZero(..) => ("`ifz`", &[Krivine]),
        Term::Successor(_) => ("successor `s`", &[Cls]),
        Term::NatCase(..) => ("`case`", &[Cls]),
    };
    (!schemes.contains(&machine.instruction_set())).then(|| name.to_owned())
}

/// A primitive's name in a message, and the schemes that have it.
fn operator(primitive: Primitive) -> (String, &'static [InstructionSet]) {
    use Primitive::*;
    let name = primitive.name();
    match primitive {
        Add | Sub | Mul | Eq => (format!("operator `{name}`"), &[Krivine, Secd, ModernSecd]),
        Div | Mod | Monus | Ne | Lt | Le | Gt | Ge => {
            (format!("operator `{name}`"), &[Krivine, Secd])
        }
        Ref => ("references (`ref`)".into(), &[Secd]),
        Deref => ("references (`!`)".into(), &[Secd]),
        Assign => ("references (`:=`)".into(), &[Secd]),
        _ => (format!("primitive `{name}`"), &[]),
    }
}
