//! Core as text, to show a failing case.

use landin_compiler::core::{Literal, Mode, Program, Term, TermId, Terms, Variable};

pub fn of(program: &Program) -> String {
    text(&program.terms, program.root)
}

fn text(terms: &Terms, term: TermId) -> String {
    let of = |term: &TermId| text(terms, *term);
    let all = |parts: &[TermId]| parts.iter().map(of).collect::<Vec<_>>().join(", ");
    let name = |variable: &Variable| {
        format!("{}{}", terms.name(*variable).unwrap_or("t"), variable.0 % 100)
    };
    match &terms[term] {
        Term::Variable(variable) => name(variable),
        Term::Literal(Literal::Int(number)) => number.to_string(),
        Term::Literal(Literal::Big(number)) => number.to_string(),
        Term::Literal(Literal::String(bytes)) => format!("\"{}\"", bytes.escape_ascii()),
        Term::Literal(other) => format!("{other:?}"),
        Term::Lambda(parameter, body) => format!("(\\{}. {})", name(parameter), of(body)),
        Term::Apply(function, argument) => format!("({} {})", of(function), of(argument)),
        Term::Let(mode, variable, value, body) => {
            let mode = match mode {
                Mode::Machine => "",
                Mode::Strict => " strict",
                Mode::Name => " name",
            };
            format!("(let{mode} {} = {} in {})", name(variable), of(value), of(body))
        }
        Term::LetRec(members, body) => {
            let members = members
                .iter()
                .map(|(variable, value)| format!("{} = {}", name(variable), of(value)));
            format!("(let rec {} in {})", members.collect::<Vec<_>>().join(" and "), of(body))
        }
        Term::Primitive(primitive, operands) => format!("{}({})", primitive.name(), all(operands)),
        Term::Construct(tag, fields) => format!("#{}({})", tag.0, all(fields)),
        Term::Array(elements) => format!("[|{}|]", all(elements)),
        Term::Field(_, index, block) => format!("{}.{index}", of(block)),
        Term::Switch(switch) => {
            let integers =
                switch.integers.iter().map(|(key, body)| format!(" | {key} => {}", of(body)));
            let blocks = switch.blocks.iter().map(|case| {
                let fields: Vec<_> = case.fields.iter().map(name).collect();
                format!(" | #{}({}) => {}", case.tag.0, fields.join(", "), of(&case.body))
            });
            let default = switch.default.iter().map(|body| format!(" | _ => {}", of(body)));
            format!(
                "(switch {}{})",
                of(&switch.scrutinee),
                integers.chain(blocks).chain(default).collect::<String>()
            )
        }
        Term::Try(body, variable, handler) => {
            format!("(try {} with {} => {})", of(body), name(variable), of(handler))
        }
        Term::Raise(exception) => format!("raise({})", of(exception)),
        Term::Reraise(exception) => format!("reraise({})", of(exception)),
        Term::Delay(body) => format!("delay({})", of(body)),
        Term::Force(delayed) => format!("force({})", of(delayed)),
        Term::ByStrategy(strict, lazy) => format!("by_strategy({}, {})", of(strict), of(lazy)),
        Term::If(test, consequent, alternative) => {
            format!("(if {} then {} else {})", of(test), of(consequent), of(alternative))
        }
        Term::Sequence(first, second) => format!("({}; {})", of(first), of(second)),
        Term::Fix(itself, body) => format!("(fix {}. {})", name(itself), of(body)),
        Term::IfZero(test, pair) => format!("(ifz {} . {})", of(test), of(pair)),
        Term::Successor(number) => format!("s({})", of(number)),
        Term::NatCase(number, zero, predecessor, other) => {
            format!(
                "(case {} of z => {} | s {} => {})",
                of(number),
                of(zero),
                name(predecessor),
                of(other)
            )
        }
    }
}
