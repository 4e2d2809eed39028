//! The rules for one instruction by itself.

use super::Refusal;
use crate::{
    BlockId, Cases, Constant, ConstantId, Draft, Index, Instruction, Integer, Layout, MAX_SMALL,
    MIN_SMALL, Operand, Primitive, Tag,
};

type Check = Result<(), Refusal>;

/// Checks an instruction that runs in an environment of `depth` entries.
pub(super) fn check(draft: &Draft, instruction: &Instruction, depth: u32) -> Check {
    use Instruction::*;
    require(draft.machine.has(instruction.opcode()), Refusal::ForeignInstruction(draft.machine))?;
    instruction.operands().try_for_each(|each| operand(draft, each, depth))?;
    match *instruction {
        One => operand(draft, Operand::Index(Index(0)), depth),
        Shift(count) | Unbind(count) => require(count > 0, Refusal::ZeroCount),
        Rec(ref formers) => require(!formers.is_empty(), Refusal::ZeroCount),
        Op(primitive) => arity(primitive, 2),
        Operate(primitive, ref operands) => arity(primitive, operands.len()),
        ConstructOf(_, ref fields) => size(fields.len()),
        Field(Layout { size, .. }, field) | FieldOf(Layout { size, .. }, field, _) => {
            require(field < size, Refusal::FieldRange { field, size })
        }
        _ => Ok(()),
    }
}

fn operand(draft: &Draft, operand: Operand, depth: u32) -> Check {
    let block = |block: BlockId| exists("block", block.0, draft.code.block_count());
    match operand {
        Operand::Block(id) => block(id),
        Operand::Blocks(ids) => ids.iter().copied().try_for_each(block),
        Operand::Cases(all) => {
            cases(all)?;
            all.branches().try_for_each(|(branch, _)| block(branch))
        }
        Operand::Index(Index(index)) => {
            require(index < depth, Refusal::OutOfScope { index, depth })
        }
        Operand::Integer(Integer::Small(value)) => require(is_small(value), Refusal::IntegerForm),
        Operand::Integer(Integer::Big(id)) => {
            require(is_big(draft, id)?, Refusal::ConstantKind("an integer"))
        }
        Operand::Constant(id) => {
            require(!is_big(draft, id)?, Refusal::ConstantKind("a float or a string"))
        }
        Operand::Function(id) => exists("function", id.0, draft.functions.len()),
        Operand::Cell(id) => exists("cell", id.0, draft.cells as usize),
        Operand::Tag(value) => tag(value),
        Operand::Layout(value) => layout(value),
        Operand::Count(_) | Operand::Bool(_) | Operand::Primitive(_) => Ok(()),
    }
}

fn cases(cases: &Cases) -> Check {
    require(cases.integers.iter().all(|&(value, _)| is_small(value)), Refusal::IntegerForm)?;
    cases.blocks.iter().try_for_each(|&(each, _)| layout(each))?;
    let sorted = cases.integers.is_sorted_by(|before, after| before.0 < after.0)
        && cases.blocks.is_sorted_by(|before, after| before.0.tag < after.0.tag);
    require(sorted, Refusal::CaseOrder)
}

fn is_big(draft: &Draft, id: ConstantId) -> Result<bool, Refusal> {
    exists("constant", id.0, draft.constants.len())?;
    Ok(matches!(draft.constants[id.0 as usize], Constant::Big(_)))
}

fn layout(layout: Layout) -> Check {
    tag(layout.tag)?;
    size(layout.size as usize)
}

fn tag(tag: Tag) -> Check {
    require(tag <= Tag::MAX, Refusal::TagRange(tag.0))
}

fn size(size: usize) -> Check {
    require((1..=Layout::MAX_SIZE as usize).contains(&size), Refusal::SizeRange(size))
}

fn arity(primitive: Primitive, given: usize) -> Check {
    require(given == primitive.arity(), Refusal::Arity { primitive, given })
}

pub(super) fn is_small(value: i64) -> bool {
    (MIN_SMALL..=MAX_SMALL).contains(&value)
}

pub(super) fn exists(what: &'static str, number: u32, count: usize) -> Check {
    require((number as usize) < count, Refusal::Missing { what, number, count })
}

#[inline]
pub(super) fn require(holds: bool, otherwise: Refusal) -> Check {
    if holds { Ok(()) } else { Err(otherwise) }
}
