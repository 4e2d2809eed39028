//! Turns references that do not escape into parameters of join points and loops.
//!
//! ```text
//! r = ref(0)
//! loop k():                 ⇒    loop k(n) from (0):
//!   n = deref(r)                   jump k(+(n, 1))
//!   assign(r, +(n, 1))
//!   jump k()
//! ```
//!
//! A reference that is assigned inside a `try` begun after it stays, since the handler may read it.

use super::Census;
use crate::fast::ir::{Atom, BlockId, End, Expr, Join, Label, Program, Step, Table, Var, Vars};
use landin_format::{Primitive, with_stack};
use std::ops::Range;

/// The work allowed for each step of the program. Deep nests of loops could need its square.
const WORK_PER_STEP: usize = 16;

pub(super) fn promote(program: &mut Program, census: &Census) -> bool {
    let mut survey = Survey::default();
    survey.block(program, program.entry, program.entry, program.entry);
    if survey.references.is_empty() {
        return false;
    }

    let mut current: Table<Var, Option<Atom>> = Table::default();
    let local =
        |&&var: &&Var| survey.homes[var].is_some_and(|home| home.uses == census.vars[var].count);
    let promoted =
        survey.references.iter().filter(local).map(|&var| current[var] = Some(Atom::UNIT));
    if promoted.count() == 0 {
        return false;
    }

    let mut carried: Table<Label, Vars> = Table::default();
    let mut work = WORK_PER_STEP * survey.clock as usize;
    for (label, time, range) in survey.labels {
        let outer = |&var: &Var| {
            current[var].is_some() && survey.homes[var].is_some_and(|home| home.time < time)
        };
        let mut assigned: Vars =
            survey.assignments[range.clone()].iter().copied().filter(outer).collect();
        assigned.sort_unstable();
        assigned.dedup();
        let cost = range.len() + assigned.len() * census.labels[label].count as usize;
        let Some(left) = work.checked_sub(cost) else { return false };
        (work, carried[label]) = (left, assigned);
    }
    let entry = program.entry;
    Rewrite { program, carried, current, trail: Vec::new() }.block(entry);
    true
}

/// Where a reference was made, and how many of its uses could be promoted.
#[derive(Clone, Copy)]
struct Home {
    closure: BlockId,
    guard: BlockId,
    time: u32,
    uses: u32,
}

#[derive(Default)]
struct Survey {
    clock: u32,
    references: Vec<Var>,
    homes: Table<Var, Option<Home>>,
    assignments: Vec<Var>,
    /// Each label, when it was defined, and the assignments that may precede a jump to it.
    labels: Vec<(Label, u32, Range<usize>)>,
}

impl Survey {
    fn block(&mut self, program: &Program, id: BlockId, closure: BlockId, guard: BlockId) {
        let mut open = Vec::new();
        for step in &program[id].steps {
            self.clock += 1;
            match step {
                Step::Let(var, Expr::Primitive(Primitive::Ref, ..)) => {
                    self.references.push(*var);
                    self.homes[*var] = Some(Home { closure, guard, time: self.clock, uses: 0 });
                }
                Step::Let(
                    _,
                    Expr::Primitive(access @ (Primitive::Deref | Primitive::Assign), operands, _),
                ) => {
                    let Some(var) = operands[0].as_var() else { continue };
                    let Some(home) = &mut self.homes[var] else { continue };
                    if *access == Primitive::Deref {
                        home.uses += u32::from(home.closure == closure);
                    } else if home.guard == guard {
                        home.uses += 1;
                        self.assignments.push(var);
                    }
                }
                Step::Let(..) => {}
                Step::Closures { members, .. } => {
                    members
                        .iter()
                        .for_each(|c| with_stack(|| self.block(program, c.body, c.body, c.body)));
                }
                Step::Join(join) => {
                    let time = self.clock;
                    with_stack(|| self.block(program, join.body, closure, guard));
                    open.push((join.label, time, self.assignments.len()));
                }
            }
        }
        self.clock += 1;
        let end = &program[id].end;
        if let End::Loop(join, _) = end {
            open.push((join.label, self.clock, self.assignments.len()));
        }
        for child in end.children() {
            let guarded = matches!(*end, End::Try { body, .. } if body == child);
            with_stack(|| self.block(program, child, closure, if guarded { child } else { guard }));
        }
        let last = self.assignments.len();
        self.labels.extend(open.into_iter().map(|(label, time, first)| (label, time, first..last)));
    }
}

struct Rewrite<'a> {
    program: &'a mut Program,
    /// The references whose contents each label takes.
    carried: Table<Label, Vars>,
    /// The content of each promoted reference.
    current: Table<Var, Option<Atom>>,
    trail: Vec<(Var, Option<Atom>)>,
}

impl Rewrite<'_> {
    fn set(&mut self, reference: Var, content: Atom) {
        self.trail.push((reference, self.current[reference].replace(content)));
    }

    fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(var, content)| self.current[var] = content);
    }

    fn block(&mut self, id: BlockId) {
        let (mut block, mark) = (std::mem::take(&mut self.program[id]), self.trail.len());
        for step in &mut block.steps {
            match step {
                Step::Let(var, expr) => {
                    if let Some(value) = self.access(*var, expr) {
                        *expr = Expr::Atom(value);
                    }
                }
                Step::Closures { members, .. } => {
                    members.iter().for_each(|c| with_stack(|| self.block(c.body)))
                }
                Step::Join(join) => self.join(join),
            }
        }
        if let Some((label, arguments)) = block.end.transfer_mut() {
            arguments.extend(self.carried[label].iter().filter_map(|&var| self.current[var]));
        }
        match &mut block.end {
            End::Loop(join, _) => self.join(join),
            end => end.children().for_each(|child| with_stack(|| self.block(child))),
        }
        self.undo(mark);
        self.program[id] = block;
    }

    /// The value of a step that uses a promoted reference.
    fn access(&mut self, var: Var, expr: &Expr) -> Option<Atom> {
        let Expr::Primitive(primitive, operands, _) = expr else { return None };
        let (reference, content) = match primitive {
            Primitive::Deref => return self.current[operands[0].as_var()?],
            Primitive::Ref => (var, operands[0]),
            Primitive::Assign => (operands[0].as_var()?, operands[1]),
            _ => return None,
        };
        self.current[reference]?;
        self.set(reference, content);
        Some(Atom::UNIT)
    }

    fn join(&mut self, join: &mut Join) {
        let mark = self.trail.len();
        for reference in self.carried[join.label].clone() {
            let param = self.program.var();
            self.program.evaluated[param] = !self.program.by_name;
            join.params.push(param);
            self.set(reference, param.into());
        }
        with_stack(|| self.block(join.body));
        self.undo(mark);
    }
}
