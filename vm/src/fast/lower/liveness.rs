//! Finds the slots that are live at each instruction, in two backward scans.
//!
//! The first ignores the jumps that loop. What is then live at a loop's head, and is not its
//! parameter, stays live in the loops inside it; the second scan starts from that.

use super::SlotSet;
use super::code::{Access, Function, Instruction, Line, Register};
use crate::fast::ir::Id;
use smallvec::SmallVec;

pub(super) fn analyze(function: &mut Function) {
    let mut targets = vec![SlotSet::default(); function.targets as usize];
    let mut live = scan(&mut function.lines, &mut targets);
    let (mut around, mut loops): (Vec<SlotSet>, _) = (Vec::new(), false);
    for line in &function.lines {
        match &line.instruction {
            Instruction::LoopHead(target, params) => {
                let head = &mut targets[target.index()];
                around.last().inspect(|outer| head.add_all(outer));
                let mut invariant = head.clone();
                params.iter().for_each(|&param| invariant.set(param, false));
                around.push(invariant);
                loops = true;
            }
            Instruction::LoopEnd => drop(around.pop()),
            _ => {}
        }
    }
    if loops {
        live = scan(&mut function.lines, &mut targets);
    }
    // The interpreter's safety rests on this: no slot is read, or traced, before it is written.
    assert!(live.end() <= function.arity, "register code reads a slot that nothing wrote");
}

/// Returns what is live at the start.
fn scan(lines: &mut [Line], targets: &mut [SlotSet]) -> SlotSet {
    use Instruction::*;
    let mut live = SlotSet::default();
    for line in lines.iter_mut().rev() {
        let instruction = &mut line.instruction;
        if !instruction.falls_through() {
            live = SlotSet::default();
        }
        if let Jump { target, .. } = instruction {
            live = targets[target.index()].clone();
        }
        let mut reads = SmallVec::<[Register; 8]>::new();
        instruction.registers(|access, register| match access {
            Access::Read => reads.push(*register),
            Access::Write => live.set(*register, false),
        });
        let mut reach = |target: super::code::Target| live.add_all(&targets[target.index()]);
        if !matches!(instruction, Jump { .. }) {
            instruction.targets(|target| reach(*target));
        }
        if matches!(
            instruction,
            Primitive { .. } | Branch { .. } | Call { .. } | Eval { .. } | Raise(..)
        ) {
            line.handler.map(reach);
        }
        let calls = matches!(instruction, Call { .. } | Eval { .. });
        if calls {
            line.live = live.clone();
        }
        reads.into_iter().for_each(|register| live.set(register, true));
        if !calls {
            line.live = live.clone();
        }
        match instruction {
            Label(target) | Catch(target, _) => targets[target.index()] = live.clone(),
            LoopHead(target, _) => targets[target.index()].add_all(&live),
            _ => {}
        }
    }
    live
}
