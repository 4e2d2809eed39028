//! Shortens the ways through a function, now that slots show which jumps move nothing.
//!
//! ```text
//!     unless <(r0, r1) jump L1
//!     jump L2                     ⇒        if <(r0, r1) jump L2
//! L1:                                  L1:
//! ```

use super::code::{Function, Instruction, Line, Question, Source, Target};
use crate::fast::ir::Table;

pub(super) fn shorten(function: &mut Function) {
    // Where each label leads, if that is a later one. A loop is entered from one place only.
    let mut leads: Table<Target, Option<Target>> = Table::default();
    let mut onward = None;
    for line in function.lines.iter_mut().rev() {
        line.instruction.targets(|target| *target = leads[*target].unwrap_or(*target));
        match line.instruction {
            Instruction::Label(target) => leads[target] = Some(*onward.get_or_insert(target)),
            _ => onward = bare_jump(line).filter(|&target| leads[target].is_some()),
        }
    }

    let mut lines: Vec<Line> = Vec::with_capacity(function.lines.len());
    let mut rest = std::mem::take(&mut function.lines).into_iter().peekable();
    while let Some(line) = rest.next() {
        if matches!(line.instruction, Instruction::Label(label) if leads[label] != Some(label)) {
            continue;
        }
        if let Some(target) = bare_jump(&line).filter(|&target| leads[target].is_some()) {
            match (lines.last_mut().map(|last| &mut last.instruction), rest.peek()) {
                (Some(last), _) if !last.falls_through() => continue,
                (
                    Some(Instruction::Branch { question, expected, otherwise, .. }),
                    Some(&Line { instruction: Instruction::Label(next), .. }),
                ) if *otherwise == next && *question != Question::IsSmall => {
                    (*expected, *otherwise) = (!*expected, target);
                    continue;
                }
                _ => {}
            }
        }
        lines.push(line);
    }
    function.lines = lines;
}

/// The target of a forward jump that moves nothing.
fn bare_jump(line: &Line) -> Option<Target> {
    match &line.instruction {
        Instruction::Jump { target, moves, loops: false } => {
            moves.iter().all(|&(to, from)| from == Source::Register(to)).then_some(*target)
        }
        _ => None,
    }
}
