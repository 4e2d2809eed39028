//! Writes a value that a match lacks a case for, from the tests that lead to its failure.

use crate::core::Variable;
use crate::ocaml::checked::Head;
use crate::ocaml::syntax::tree::{Constant, IntegerType};
use crate::ocaml::types::{Definition, Representation};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a test has found of a value.
pub enum Fact<'a> {
    /// It has this head, and these variables hold its fields.
    Is(Variable, Head<'a>, Vec<Option<Variable>>),
    /// It has none of these heads, each with its number of fields.
    IsNone(Variable, Vec<(Head<'a>, usize)>),
}

pub fn example(subject: Variable, facts: &[Fact]) -> String {
    let facts = facts.iter().map(|fact| match *fact {
        Fact::Is(variable, ..) | Fact::IsNone(variable, _) => (variable, fact),
    });
    Writer { facts: facts.collect(), room: 200 }.value(Some(subject), false)
}

struct Writer<'f, 'a> {
    facts: FxHashMap<Variable, &'f Fact<'a>>,
    /// How many more parts are shown.
    room: usize,
}

impl Writer<'_, '_> {
    /// The pattern for a value. That of an operand can stand after a constructor or before `::`.
    fn value(&mut self, variable: Option<Variable>, is_operand: bool) -> String {
        match variable.and_then(|variable| self.facts.get(&variable)) {
            None => "_".to_owned(),
            Some(Fact::Is(_, head, fields)) => self.head(*head, fields, is_operand),
            Some(Fact::IsNone(_, heads)) => self.other(heads, is_operand),
        }
    }

    fn fields(&mut self, fields: &[Option<Variable>]) -> Vec<String> {
        let shown = fields.len().min(self.room);
        self.room -= shown;
        let mut parts: Vec<_> =
            fields[..shown].iter().map(|&field| self.value(field, false)).collect();
        parts.extend((shown < fields.len()).then(|| "…".to_owned()));
        parts
    }

    fn head(&mut self, head: Head, fields: &[Option<Variable>], is_operand: bool) -> String {
        let Some(room) = self.room.checked_sub(1) else { return "…".to_owned() };
        self.room = room;
        let (name, fields) = match head {
            Head::Tuple => return format!("({})", self.fields(fields).join(", ")),
            Head::Array => return format!("[|{}|]", self.fields(fields).join("; ")),
            Head::Record(record) => {
                let parts =
                    record.fields.iter().zip(self.fields(fields)).filter(|(_, part)| part != "_");
                return format!(
                    "{{ {}_ }}",
                    parts
                        .map(|(field, part)| format!("{} = {part}; ", field.name))
                        .collect::<String>()
                );
            }
            Head::Constant(constant) => return written(constant),
            Head::Range(first, _) => return written(Constant::Char(first)),
            Head::Instance(_) => return "_".to_owned(),
            Head::Lazy => ("lazy", fields),
            Head::Constructor(constructor) => match constructor.representation {
                Representation::Exception { .. } => (constructor.name, &fields[1..]),
                _ => (constructor.name, fields),
            },
        };
        let text = match *fields {
            [] => return name.to_owned(),
            [first, rest] if name == "::" => {
                format!("{} :: {}", self.value(first, true), self.value(rest, false))
            }
            [only] => format!("{name} {}", self.value(only, true)),
            _ => format!("{name} ({})", self.fields(fields).join(", ")),
        };
        if is_operand { format!("({text})") } else { text }
    }

    /// A value with none of some heads.
    fn other(&mut self, heads: &[(Head, usize)], is_operand: bool) -> String {
        let unused = |candidate: &dyn Fn(usize) -> String| {
            let taken: FxHashSet<_> = heads
                .iter()
                .filter_map(|&(head, _)| {
                    if let Head::Constant(each) = head { Some(written(each)) } else { None }
                })
                .collect();
            (0..).map(candidate).find(|text| !taken.contains(text)).unwrap_or_default()
        };
        match heads[0].0 {
            Head::Constructor(first)
                if let Definition::Variant(all) = first.owner.definition.get() =>
            {
                let taken: FxHashSet<_> = heads
                    .iter()
                    .filter_map(|(head, _)| {
                        if let Head::Constructor(each) = head { Some(each.name) } else { None }
                    })
                    .collect();
                let missing = all.iter().find(|each| !taken.contains(each.name)).unwrap_or(first);
                self.head(
                    Head::Constructor(missing),
                    &vec![None; missing.arguments.len()],
                    is_operand,
                )
            }
            Head::Range(..) => {
                let is_free = |byte: &u8| {
                    !heads.iter().any(|(head, _)| matches!(*head, Head::Range(first, last) if (first..=last).contains(byte)))
                };
                written(Constant::Char(
                    (b'a'..=b'z').chain(b' '..=u8::MAX).chain(0..b' ').find(is_free).unwrap_or(0),
                ))
            }
            Head::Array => {
                let length = (0..)
                    .find(|&length| heads.iter().all(|&(_, arity)| arity != length))
                    .unwrap_or(0);
                self.head(Head::Array, &vec![None; length], is_operand)
            }
            Head::Constant(Constant::Integer(kind, _)) => {
                unused(&|n| written(Constant::Integer(kind, n as i64)))
            }
            Head::Constant(Constant::Huge(_)) => unused(&|n| n.to_string()),
            Head::Constant(Constant::Float(_)) => unused(&|n| written(Constant::Float(n as f64))),
            Head::Constant(Constant::String(_)) => {
                unused(&|n| written(Constant::String(&b"*".repeat(n))))
            }
            _ => "_".to_owned(),
        }
    }
}

fn written(constant: Constant) -> String {
    match constant {
        Constant::Integer(IntegerType::Int, value) => value.to_string(),
        Constant::Integer(IntegerType::Int32, value) => format!("{value}l"),
        Constant::Integer(IntegerType::Int64, value) => format!("{value}L"),
        Constant::Integer(IntegerType::Native, value) => format!("{value}n"),
        Constant::Huge(digits) => digits.to_owned(),
        Constant::Float(value) => format!("{value:?}"),
        Constant::Char(byte) => format!("'{}'", byte.escape_ascii()),
        Constant::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
    }
}
