//! The rows of a match that is being planned, and the heads that they test.

use super::decision::TargetId;
use crate::core::Variable;
use crate::ocaml::checked::{Head, Pattern, PatternForm};
use crate::ocaml::syntax::tree::Constant;
use crate::ocaml::types::{Definition, Representation};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Where a row leads once it has matched.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Case(usize),
    /// What follows an or-pattern in its row. It takes the values of all the row's variables so far.
    Join(TargetId),
}

#[derive(Clone)]
pub struct Row<'a> {
    /// The tests and or-patterns that are left, the first last.
    pub tests: Vec<(Variable, Pattern<'a>)>,
    /// Each variable of the pattern so far, and what holds its value.
    pub bindings: Vec<(Variable, Variable)>,
    pub goal: Goal,
}

pub type Rows<'a> = VecDeque<Row<'a>>;

impl<'a> Row<'a> {
    /// Adds, at a place among the tests, that a value must match a pattern.
    pub fn require(&mut self, place: usize, subject: Variable, mut pattern: Pattern<'a>) {
        while let PatternForm::Bind(variable, inner) = pattern.kind.form {
            self.bindings.push((variable, subject));
            pattern = inner;
        }
        if !matches!(pattern.kind.form, PatternForm::Any) {
            self.tests.insert(place, (subject, pattern));
        }
    }

    pub fn place_of(&self, subject: Variable) -> Option<usize> {
        self.tests.iter().rposition(|&(tested, _)| tested == subject)
    }

    pub fn form_of(&self, subject: Variable) -> Option<PatternForm<'a>> {
        self.place_of(subject).map(|place| self.tests[place].1.kind.form)
    }

    /// The row, once a value is known to have its pattern's head and these fields.
    pub fn entered(mut self, subject: Variable, fields: &[Option<Variable>]) -> Self {
        if let Some(place) = self.place_of(subject)
            && let PatternForm::Test(_, patterns) = self.tests[place].1.kind.form
        {
            let earlier = self.tests.split_off(place + 1);
            self.tests.pop();
            for (field, pattern) in fields.iter().zip(patterns).rev() {
                field.inspect(|&field| self.require(self.tests.len(), field, pattern));
            }
            self.tests.extend(earlier);
        }
        self
    }

    pub fn values(&self, variables: &[Variable]) -> Vec<Variable> {
        let bindings: FxHashMap<_, _> = self.bindings.iter().copied().collect();
        variables.iter().map(|variable| bindings[variable]).collect()
    }
}

/// Tells the heads of one type apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key<'a> {
    Only,
    Number(i64),
    Tag(u32),
    Text(&'a [u8]),
}

pub fn key<'a>(head: Head<'a>, arity: usize) -> Key<'a> {
    match head {
        Head::Tuple | Head::Record(_) | Head::Lazy | Head::Instance(_) => Key::Only,
        Head::Constructor(constructor) => match constructor.representation {
            Representation::Integer(rank) => Key::Number(rank.into()),
            Representation::Block(tag) | Representation::Exception { tag, .. } => Key::Tag(tag.0),
        },
        Head::Constant(Constant::Integer(_, value)) => Key::Number(value),
        Head::Constant(Constant::Char(byte)) | Head::Range(byte, _) => Key::Number(byte.into()),
        // Adding zero makes the two zeros one.
        Head::Constant(Constant::Float(value)) => Key::Number((value + 0.0).to_bits() as i64),
        Head::Constant(Constant::Huge(digits)) => Key::Text(digits.as_bytes()),
        Head::Constant(Constant::String(bytes)) => Key::Text(bytes),
        Head::Array => Key::Number(arity as i64),
    }
}

/// How many heads the type of this one has, if they can be counted. Each character counts.
pub fn head_count(head: Head) -> Option<usize> {
    match head {
        Head::Tuple | Head::Record(_) | Head::Lazy => Some(1),
        Head::Range(..) => Some(256),
        Head::Constructor(constructor) => match constructor.owner.definition.get() {
            Definition::Variant(constructors) => Some(constructors.len()),
            _ => None,
        },
        Head::Instance(_) | Head::Constant(_) | Head::Array => None,
    }
}

/// Cuts ranges of characters where they overlap. The pieces are in order.
pub fn disjoint(ranges: impl Iterator<Item = (u8, u8)>) -> Vec<(u8, u8)> {
    let mut edges: Vec<_> = ranges
        .flat_map(|(first, last)| [(u16::from(first), 1), (u16::from(last) + 1, -1)])
        .collect();
    edges.sort_unstable();
    let mut depth = 0;
    let pieces = edges.windows(2).filter(|pair| {
        depth += pair[0].1;
        depth > 0 && pair[0].0 < pair[1].0
    });
    pieces.map(|pair| (pair[0].0 as u8, (pair[1].0 - 1) as u8)).collect()
}

/// How many of the first rows an automaton can test together on a value, and copy none.
pub fn group_size(subject: Variable, rows: &Rows) -> usize {
    let is_only = matches!(rows[0].form_of(subject), Some(PatternForm::Test(head, _)) if head_count(head) == Some(1));
    let is_joined =
        |row: &Row| matches!(row.form_of(subject), Some(PatternForm::Or(_))) && row.tests.len() > 1;
    if is_joined(&rows[0]) {
        return 1;
    }
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    let fits = |row: &&Row| match row.form_of(subject) {
        None => is_only,
        Some(PatternForm::Test(Head::Range(first, last), _))
            if !ranges.contains(&(first, last)) =>
        {
            let is_apart = ranges.iter().all(|&(from, to)| to < first || last < from);
            ranges.push((first, last));
            is_apart
        }
        Some(_) => !is_joined(row),
    };
    rows.iter().take_while(fits).count()
}
