//! Lays out the ends of blocks: jumps, loops, handlers, and switches as tests or tables.

use super::super::code::{Instruction, Loads, Moves, Question, Register, Source, Sources, Target};
use super::{Place, Selector};
use crate::fast::ir::{Atom, Block, BlockId, End, Expr, Label, Switch};
use landin_format::{InstructionId, Layout, Primitive};
use smallvec::smallvec;

/// A switch with no more cases than this tests them in turn.
const MAX_CHAIN: usize = 2;

impl Selector<'_> {
    pub(super) fn end(&mut self, end: End, question: Option<(Question, Sources)>) {
        match end {
            End::Return(value) => {
                let value = self.source(value);
                self.emit(Instruction::Return(value));
            }
            End::Jump(label, arguments) => self.jump(label, &arguments, self.places[label].loops),
            End::Switch(switch) => match (question, two_way(&switch)) {
                (Some((question, operands)), Some(branches)) => {
                    self.branch(question, operands, branches)
                }
                _ => self.switch(*switch),
            },
            End::Loop(join, arguments) => {
                self.declare(&join, true);
                self.jump(join.label, &arguments, false);
                let Place { target, params, .. } = self.places[join.label].clone();
                self.emit(Instruction::LoopHead(target, params));
                self.block(join.body);
                self.emit(Instruction::LoopEnd);
            }
            End::Try { body, exception, handler } => {
                let (target, exception) = (self.target(), self.register(exception));
                let outer = self.handler.replace(target);
                self.block(body);
                self.handler = outer;
                self.emit(Instruction::Catch(target, exception));
                self.block(handler);
            }
            End::Raise(exception, at) => {
                let exception = self.source(exception);
                self.emit(Instruction::Raise(exception, at));
            }
            End::Stuck => self.emit(Instruction::Stuck),
        }
    }

    fn jump(&mut self, label: Label, arguments: &[Atom], loops: bool) {
        let Place { target, params, .. } = self.places[label].clone();
        let moves: Moves = params.into_iter().zip(self.sources(arguments)).collect();
        self.emit(Instruction::Jump { target, moves, loops });
    }

    /// Where a block that only jumps forward, without arguments, leads.
    fn shortcut(&self, id: BlockId) -> Option<Target> {
        match &self.program[id] {
            Block { steps, end: End::Jump(label, arguments) }
                if steps.is_empty() && arguments.is_empty() =>
            {
                Some(&self.places[*label]).filter(|place| !place.loops).map(|place| place.target)
            }
            _ => None,
        }
    }

    /// A guess at how much of the time a block takes: one that goes on working, more than one that
    /// ends.
    fn weight(&self, id: BlockId) -> usize {
        let block = &self.program[id];
        match block.end {
            End::Raise(..) | End::Stuck => 0,
            End::Jump(label, _) if self.places[label].loops => 4,
            End::Jump(..) | End::Return(_) if !block.expressions().any(Expr::is_call) => {
                1 + usize::from(!block.steps.is_empty())
            }
            _ => 3,
        }
    }

    fn branch(&mut self, question: Question, operands: Sources, [then, otherwise]: [BlockId; 2]) {
        let expected = question == Question::IsSmall || self.weight(then) >= self.weight(otherwise);
        let (near, far) = if expected { (then, otherwise) } else { (otherwise, then) };
        let shortcut = self.shortcut(far);
        let otherwise = shortcut.unwrap_or_else(|| self.target());
        self.emit(Instruction::Branch { question, operands, expected, otherwise });
        self.block(near);
        if shortcut.is_none() {
            self.labelled(otherwise, far);
        }
    }

    fn switch(&mut self, mut switch: Switch) {
        // Only ill-typed code could tell that the last constant case is taken unchecked.
        if switch.default.is_none() && switch.branches().count() > 1 {
            switch.default = switch.integers.pop().map(|case| case.1);
        }
        let on = self.in_register(switch.on);
        if switch.integers.len() + switch.blocks.len() > MAX_CHAIN {
            return self.table(on, &switch);
        }
        let last = switch.blocks.pop_if(|_| switch.default.is_none() && switch.integers.is_empty());
        for &(layout, body) in &switch.blocks {
            let otherwise = self.target();
            self.matched(on, layout, Some(otherwise), body);
            self.emit(Instruction::Label(otherwise));
        }
        if let Some((layout, body)) = last {
            return self.matched(on, layout, None, body);
        }
        let default = switch.default.unwrap_or_else(|| self.program.add(Block::ending(End::Stuck)));
        let Some(&(n, body)) = switch.integers.first() else { return self.block(default) };
        let others = match switch.integers.len() {
            1 => default,
            _ => {
                let integers = switch.integers.split_off(1);
                let rest =
                    Switch { on: switch.on, integers, blocks: Vec::new(), default: Some(default) };
                self.program.add(Block::ending(End::Switch(Box::new(rest))))
            }
        };
        let operands = smallvec![Source::Register(on), Source::Constant(Atom::int(n))];
        self.branch(
            Question::Primitive(Primitive::Same, InstructionId(0)),
            operands,
            [body, others],
        );
    }

    fn matched(&mut self, on: Register, layout: Layout, otherwise: Option<Target>, body: BlockId) {
        self.emit(Instruction::Match { on, layout, loads: Loads::new(), otherwise });
        self.block(body);
    }

    fn table(&mut self, on: Register, switch: &Switch) {
        let mut bodies = Vec::new();
        let mut target = |body: BlockId| {
            self.shortcut(body).unwrap_or_else(|| {
                bodies.push((self.target(), body));
                bodies[bodies.len() - 1].0
            })
        };
        let integers = switch.integers.iter().map(|&(n, body)| (n, target(body))).collect();
        let blocks = switch.blocks.iter().map(|&(layout, body)| (layout, target(body))).collect();
        let default = switch.default.map(target).unwrap_or_else(|| {
            bodies.push((self.target(), self.program.add(Block::ending(End::Stuck))));
            bodies[bodies.len() - 1].0
        });
        self.emit(Instruction::Switch { on, integers, blocks, default });
        bodies.into_iter().for_each(|(target, body)| self.labelled(target, body));
    }
}

/// A switch's branches for true and for false, if it has just those.
pub(super) fn two_way(switch: &Switch) -> Option<[BlockId; 2]> {
    match (&switch.integers[..], switch.default) {
        _ if !switch.blocks.is_empty() => None,
        (&[(0, no)], Some(yes)) | (&[(1, yes)], Some(no)) | (&[(0, no), (1, yes)], _) => {
            Some([yes, no])
        }
        _ => None,
    }
}
