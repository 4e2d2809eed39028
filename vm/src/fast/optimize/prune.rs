//! Removes what no effect and no result depends on: steps, closures, join points and their
//! parameters.
//!
//! ```text
//! a = +(x, 1)
//! join k(p, q): return p    ⇒    join k(p): return p
//! jump k(x, a)                   jump k(x)
//! ```

use crate::fast::ir::{Atom, BlockId, End, Join, Label, Program, Step, Table, Var, Vars};
use smallvec::SmallVec;

/// Prunes the program, and returns how many steps and blocks are left.
pub(super) fn prune(program: &mut Program) -> usize {
    let mut marks = Marks { live: program.table(), sources: program.table(), ..Marks::default() };
    marks.pending_blocks.push(program.entry);
    loop {
        if let Some(block) = marks.pending_blocks.pop() {
            marks.block(program, block);
        } else if let Some(var) = marks.pending_vars.pop() {
            marks.definition(program, var);
        } else {
            return marks.sweep(program);
        }
    }
}

/// What a variable depends on.
#[derive(Clone, Copy, Default)]
enum Source {
    #[default]
    Nothing,
    Step(BlockId, u32),
    Body(BlockId),
    Argument(Label, u32),
}

#[derive(Default)]
struct Target {
    params: Vars,
    body: BlockId,
    loops: bool,
    /// The live blocks that go to it.
    sources: SmallVec<[BlockId; 2]>,
}

#[derive(Default)]
struct Marks {
    live: Table<Var, bool>,
    sources: Table<Var, Source>,
    targets: Table<Label, Target>,
    blocks: Vec<BlockId>,
    pending_blocks: Vec<BlockId>,
    pending_vars: Vec<Var>,
}

impl Marks {
    fn atom(&mut self, atom: Atom) {
        if let Some(var) = atom.as_var()
            && !std::mem::replace(&mut self.live[var], true)
        {
            self.pending_vars.push(var);
        }
    }

    fn block(&mut self, program: &Program, id: BlockId) {
        self.blocks.push(id);
        for (index, step) in program[id].steps.iter().enumerate() {
            match step {
                Step::Let(var, expr) => {
                    self.sources[*var] = Source::Step(id, index as u32);
                    if !expr.is_droppable() {
                        self.atom((*var).into());
                    }
                }
                Step::Closures { members, .. } => {
                    members.iter().for_each(|c| self.sources[c.var] = Source::Body(c.body));
                }
                Step::Join(join) => self.declare(join),
            }
        }
        match &program[id].end {
            End::Jump(label, arguments) => {
                self.jump(id, *label, arguments);
                if self.targets[*label].loops {
                    self.next_turn(*label, arguments);
                }
            }
            End::Loop(join, arguments) => {
                self.declare(join);
                self.targets[join.label].loops = true;
                self.jump(id, join.label, arguments);
            }
            end => {
                end.atoms().iter().for_each(|&atom| self.atom(atom));
                self.pending_blocks.extend(end.children());
            }
        }
    }

    fn declare(&mut self, join: &Join) {
        for (index, &param) in join.params.iter().enumerate() {
            self.sources[param] = Source::Argument(join.label, index as u32);
        }
        let target = &mut self.targets[join.label];
        (target.params, target.body) = (join.params.clone(), join.body);
    }

    fn jump(&mut self, from: BlockId, label: Label, arguments: &[Atom]) {
        let target = &mut self.targets[label];
        if target.sources.is_empty() {
            self.pending_blocks.push(target.body);
        }
        target.sources.push(from);
        for (index, &argument) in arguments.iter().enumerate() {
            if self.live[self.targets[label].params[index]] {
                self.atom(argument);
            }
        }
    }

    /// A loop keeps what it computes for its next turn. One that builds without end then meets the
    /// memory limit, as its author would expect, and does not just spin.
    fn next_turn(&mut self, label: Label, arguments: &[Atom]) {
        for (index, var) in arguments.iter().map(|argument| argument.as_var()).enumerate() {
            if var
                .is_some_and(|var| matches!(self.sources[var], Source::Step(..) | Source::Body(_)))
            {
                self.atom(self.targets[label].params[index].into());
            }
        }
    }

    fn definition(&mut self, program: &Program, var: Var) {
        match self.sources[var] {
            Source::Nothing => {}
            Source::Step(block, index) => {
                if let Step::Let(_, expr) = &program[block].steps[index as usize] {
                    expr.atoms().for_each(|atom| self.atom(atom));
                }
            }
            Source::Body(body) => self.pending_blocks.push(body),
            Source::Argument(label, index) => {
                for block in self.targets[label].sources.clone() {
                    self.atom(program[block].end.atoms()[index as usize]);
                }
            }
        }
    }

    fn sweep(self, program: &mut Program) -> usize {
        let mut size = 0;
        for &id in &self.blocks {
            let block = &mut program[id];
            block.steps.retain_mut(|step| match step {
                Step::Let(var, _) => self.live[*var],
                Step::Closures { members, .. } => {
                    members.retain(|closure| self.live[closure.var]);
                    !members.is_empty()
                }
                Step::Join(join) => !self.targets[join.label].sources.is_empty(),
            });
            block.joins_mut().for_each(|join| join.params.retain(|param| self.live[*param]));
            if let Some((label, arguments)) = block.end.transfer_mut() {
                let mut params = self.targets[label].params.iter();
                arguments.retain(|_| params.next().is_some_and(|param| self.live[*param]));
            }
            size += 1 + block.steps.len();
        }
        size
    }
}
