//! A compiled OCaml `match` takes the first case that fits, as a direct reading of its patterns does,
//! and the compiler warns when a value fits none.

use crate::choices::{Draw, for_all};
use crate::options;
use landin_compiler::Notation;
use landin_format::Machine;
use landin_spec::reference;

/// Of the type `t = A | B | C of char | D of t * t`, or the tuple of a row.
enum Value {
    Char(u8),
    Node(&'static str, Vec<Value>),
}

enum Pattern {
    Any,
    /// Binds `x`, a character.
    Bind(Box<Pattern>),
    Range(u8, u8),
    Node(&'static str, Vec<Pattern>),
    Or(Box<[Pattern; 2]>),
}

struct Case {
    pattern: Pattern,
    binds: bool,
    guard: Option<bool>,
}

fn letter(draw: &mut Draw) -> u8 {
    b'a' + draw.below(4) as u8
}

fn value(mut draw: Draw, depth: usize) -> Value {
    match draw.below(if depth == 0 { 3 } else { 4 }) {
        0 => Value::Node("A", Vec::new()),
        1 => Value::Node("B", Vec::new()),
        2 => Value::Node("C", vec![Value::Char(letter(&mut draw))]),
        _ => Value::Node("D", vec![value(draw.part(), depth - 1), value(draw.part(), depth - 1)]),
    }
}

fn pattern(mut draw: Draw, depth: usize, binds: bool) -> Pattern {
    match draw.below(if depth == 0 { 7 } else { 10 }) {
        7 => Pattern::Or(Box::new([(); 2].map(|()| pattern(draw.part(), depth - 1, binds)))),
        8 | 9 => {
            let side = draw.below(2);
            Pattern::Node(
                "D",
                (0..2)
                    .map(|index| pattern(draw.part(), depth - 1, binds && index == side))
                    .collect(),
            )
        }
        0..=3 if !binds => Pattern::Any,
        4 | 5 if !binds => Pattern::Node(draw.pick(&["A", "B"]), Vec::new()),
        _ => {
            let (a, b) = (letter(&mut draw), letter(&mut draw));
            let range =
                if draw.one_in(2) { Pattern::Any } else { Pattern::Range(a.min(b), a.max(b)) };
            Pattern::Node("C", vec![if binds { Pattern::Bind(Box::new(range)) } else { range }])
        }
    }
}

fn generate(mut draw: Draw) -> (Vec<Case>, Vec<Value>) {
    let columns = 2 + draw.below(6);
    let cases = (0..1 + draw.below(14)).map(|_| {
        let mut draw = draw.part();
        let binder = draw.below(3 * columns);
        let parts = (0..columns).map(|column| pattern(draw.part(), 2, column == binder)).collect();
        Case {
            pattern: Pattern::Node("", parts),
            binds: binder < columns,
            guard: draw.pick(&[None, None, None, Some(true), Some(false)]),
        }
    });
    let cases = cases.collect();
    (
        cases,
        (0..40)
            .map(|_| Value::Node("", (0..columns).map(|_| value(draw.part(), 1)).collect()))
            .collect(),
    )
}

fn node(name: &str, parts: impl Iterator<Item = String>) -> String {
    let parts: Vec<_> = parts.collect();
    if parts.is_empty() { name.to_owned() } else { format!("{name}({})", parts.join(", ")) }
}

impl Value {
    fn text(&self) -> String {
        match self {
            Value::Char(byte) => format!("{:?}", char::from(*byte)),
            Value::Node(name, parts) => node(name, parts.iter().map(Value::text)),
        }
    }
}

impl Pattern {
    fn text(&self) -> String {
        match self {
            Pattern::Any => "_".to_owned(),
            Pattern::Bind(inner) => format!("({} as x)", inner.text()),
            Pattern::Range(first, last) => {
                format!("{:?}..{:?}", char::from(*first), char::from(*last))
            }
            Pattern::Node(name, parts) => node(name, parts.iter().map(Pattern::text)),
            Pattern::Or(both) => format!("({} | {})", both[0].text(), both[1].text()),
        }
    }

    fn fits(&self, value: &Value, x: &mut u8) -> bool {
        match (self, value) {
            (Pattern::Any, _) => true,
            (Pattern::Bind(inner), &Value::Char(byte)) => {
                *x = byte;
                inner.fits(value, x)
            }
            (Pattern::Range(first, last), Value::Char(byte)) => (first..=last).contains(&byte),
            (Pattern::Node(one, patterns), Value::Node(other, values)) => {
                one == other
                    && patterns.iter().zip(values).all(|(pattern, value)| pattern.fits(value, x))
            }
            (Pattern::Or(both), _) => both.iter().any(|pattern| pattern.fits(value, x)),
            _ => false,
        }
    }
}

/// Each case prints its letter, and then `x` if it binds that. A failure prints `!`.
fn program((cases, values): &(Vec<Case>, Vec<Value>)) -> String {
    let cases = cases.iter().zip('A'..).map(|(case, name)| {
        let guard = case.guard.map_or(String::new(), |holds| format!(" when {holds}"));
        let x = if case.binds { "; print_char x" } else { "" };
        format!("  | {}{guard} -> print_char {name:?}{x}\n", case.pattern.text())
    });
    let calls = values.iter().map(|value| {
        format!("let () = try f {} with Match_failure _ -> print_char '!'\n", value.text())
    });
    format!(
        "type t = A | B | C of char | D of t * t\nlet f = function\n{}",
        cases.chain(calls).collect::<String>()
    )
}

fn expected((cases, values): &(Vec<Case>, Vec<Value>)) -> Vec<u8> {
    let outputs = values.iter().map(|value| {
        let mut x = 0;
        match cases
            .iter()
            .zip(b'A'..)
            .find(|(case, _)| case.guard != Some(false) && case.pattern.fits(value, &mut x))
        {
            Some((case, name)) if case.binds => vec![name, x],
            Some((_, name)) => vec![name],
            None => vec![b'!'],
        }
    });
    outputs.flatten().collect()
}

#[test]
fn a_match_takes_its_first_case_that_fits() {
    for_all(40, 100, generate, program, |case| {
        let expected = expected(case);
        for machine in [Machine::Secd, Machine::Kam] {
            let compilation = landin_compiler::lower(
                "test.ml",
                program(case).as_bytes(),
                &options(Notation::Ocaml, machine),
            );
            let has_warned =
                compilation.diagnostics.iter().any(|each| each.message.contains("not exhaustive"));
            let output = reference::evaluate(
                &compilation.into_result()?,
                machine.strategy(),
                &[],
                1_000_000,
            )
            .output;
            if output != expected {
                return Err(format!(
                    "{machine} prints {}, not {}",
                    output.escape_ascii(),
                    expected.escape_ascii()
                ));
            }
            if expected.contains(&b'!') && !has_warned {
                return Err("there is no warning".to_owned());
            }
        }
        Ok(())
    });
}
