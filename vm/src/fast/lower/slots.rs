//! Gives each virtual register a slot, by one scan of the function.
//!
//! A register holds its slot from its first write to its last use, and to the end of any loop that
//! uses it and began after that write. An instruction may write a slot that it has read.

use super::code::{Access, Function, Instruction, Register, Source};
use std::collections::BTreeSet;

pub(super) fn assign(function: &mut Function) {
    let last_uses = last_uses(function);
    let mut endings: Vec<usize> = (0..last_uses.len()).collect();
    endings.sort_unstable_by_key(|&register| std::cmp::Reverse(last_uses[register]));
    let mut slots: Vec<Option<Register>> = vec![None; last_uses.len()];
    // The first registers are the parameters and what `Enter` writes, and they keep their numbers.
    let (mut free, mut count) = (BTreeSet::new(), function.arity);
    if let Instruction::Enter { registers, .. } = &function.lines[0].instruction {
        count += registers.len() as u32;
    }
    (0..count).for_each(|i| slots[i as usize] = Some(Register(i)));

    for (position, line) in function.lines.iter_mut().enumerate() {
        while let Some(ended) =
            endings.pop_if(|register| last_uses[*register] <= read_time(position))
        {
            free.extend(slots[ended]);
        }
        // A parameter that takes its argument's slot needs no move.
        if let Instruction::Jump { moves, .. } = &line.instruction {
            for &(param, argument) in moves {
                if let (None, Source::Register(argument)) = (slots[param.0 as usize], argument) {
                    slots[param.0 as usize] =
                        slots[argument.0 as usize].and_then(|slot| free.take(&slot));
                }
            }
        }
        let mut place = |register: &mut Register| {
            *register = *slots[register.0 as usize].get_or_insert_with(|| {
                free.pop_first().unwrap_or_else(|| {
                    count += 1;
                    Register(count - 1)
                })
            });
        };
        match &mut line.instruction {
            Instruction::LoopHead(_, params) => params.iter_mut().for_each(place),
            other => other.registers(|_, register| place(register)),
        }
    }
    function.registers = count;
}

/// An instruction reads at this time, and writes at the next.
fn read_time(position: usize) -> usize {
    2 * position + 1
}

/// When each register is last needed.
fn last_uses(function: &mut Function) -> Vec<usize> {
    let (mut ends, mut open) = (vec![0; function.lines.len()], Vec::new());
    for (position, line) in function.lines.iter().enumerate() {
        match line.instruction {
            Instruction::LoopHead(..) => open.push(position),
            Instruction::LoopEnd => open.pop().into_iter().for_each(|head| ends[head] = position),
            _ => {}
        }
    }
    let mut first = vec![usize::MAX; function.registers as usize];
    first[..function.arity as usize].fill(0);
    let mut last = vec![0; first.len()];
    for (position, line) in function.lines.iter_mut().enumerate() {
        match &line.instruction {
            Instruction::LoopHead(..) => open.push(position),
            Instruction::LoopEnd => drop(open.pop()),
            _ => {}
        }
        line.instruction.registers(|access, register| {
            let index = register.0 as usize;
            first[index] = first[index].min(position);
            let outermost = open.get(open.partition_point(|&head| head <= first[index]));
            let time = read_time(position) + usize::from(access == Access::Write);
            last[index] = last[index].max(outermost.map_or(time, |&head| read_time(ends[head])));
        });
    }
    last
}
