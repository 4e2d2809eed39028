//! What is known of the output's variables at the place being simplified.

use crate::fast::ir::{Atom, Atoms, Operand, Table, Var};
use landin_format::{Layout, Primitive};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub(super) enum Fact {
    #[default]
    Unknown,
    /// No suspension.
    Value,
    /// A small integer.
    Small,
    /// This integer, as a switch has found.
    Is(i64),
    /// 1 or 0: whether `subject` is `n`, or if not `equal`, whether it is not.
    Test { subject: Atom, n: i64, equal: bool },
    /// A block, with its fields if it was made here.
    Block(Layout, Option<Atoms>),
    /// A function, by its index among the known ones.
    Function(usize),
    /// A suspension that has given this result.
    Evaluated(Atom),
}

/// A pure computation, to find it done before.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Computation {
    Field(Atom, u32),
    Primitive(Primitive, Atom, Atom),
}

enum Undo {
    Fact(Var, Fact),
    Result((u32, Computation)),
}

#[derive(Default)]
pub(super) struct Facts {
    facts: Table<Var, Fact>,
    /// Results are reused only within one closure, which would otherwise have to capture them.
    results: FxHashMap<(u32, Computation), Atom>,
    pub closure_depth: u32,
    trail: Vec<Undo>,
}

impl Facts {
    pub fn of(&self, atom: Atom) -> &Fact {
        match atom.view() {
            Operand::Var(var) => &self.facts[var],
            Operand::Int(_) => &Fact::Small,
            Operand::Float(_) | Operand::Constant(_) => &Fact::Value,
        }
    }

    pub fn is_value(&self, atom: Atom) -> bool {
        !matches!(self.of(atom), Fact::Unknown | Fact::Evaluated(_))
    }

    pub fn is_small(&self, atom: Atom) -> bool {
        matches!(self.of(atom), Fact::Small | Fact::Is(_) | Fact::Test { .. })
    }

    pub fn integer(&self, atom: Atom) -> Option<i64> {
        if let Fact::Is(n) = *self.of(atom) { Some(n) } else { atom.as_int() }
    }

    /// Notes what holds wherever the variable is in scope.
    pub fn define(&mut self, var: Var, fact: Fact) {
        self.facts[var] = fact;
    }

    /// Notes what holds on the present path.
    pub fn assume(&mut self, atom: Atom, fact: Fact) {
        if let Some(var) = atom.as_var() {
            self.trail.push(Undo::Fact(var, std::mem::replace(&mut self.facts[var], fact)));
        }
    }

    pub fn assume_any(&mut self, atom: Atom, fact: Option<Fact>) {
        if let Some(fact) = fact {
            self.assume(atom, fact);
        }
    }

    pub fn result(&self, computation: Computation) -> Option<Atom> {
        self.results.get(&(self.closure_depth, computation)).copied()
    }

    pub fn record(&mut self, computation: Computation, result: Var) {
        let key = (self.closure_depth, computation);
        self.results.insert(key, result.into());
        self.trail.push(Undo::Result(key));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets the path since the mark.
    pub fn undo(&mut self, mark: usize) {
        for undo in self.trail.drain(mark..).rev() {
            match undo {
                Undo::Fact(var, fact) => self.facts[var] = fact,
                Undo::Result(key) => drop(self.results.remove(&key)),
            }
        }
    }
}
