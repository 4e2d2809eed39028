//! Code: blocks of instructions, stored flat.
//!
//! In a verified image the blocks form a forest. The roots are the entry and the table's
//! functions, and every other block is an operand of exactly one instruction.

use crate::Instruction;
use std::ops::Range;

/// Names a block of a [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

/// Names an instruction of a [`Code`]. Those of one block are consecutive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstructionId(pub u32);

/// All the blocks of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Code {
    instructions: Vec<Instruction>,
    blocks: Vec<Range<u32>>,
}

impl Code {
    /// Adds a block.
    pub fn push(&mut self, block: impl IntoIterator<Item = Instruction>) -> BlockId {
        let start = self.instructions.len() as u32;
        self.instructions.extend(block);
        self.blocks.push(start..self.instructions.len() as u32);
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// Adds an empty block, so that it can be named before its instructions are known.
    pub fn reserve(&mut self) -> BlockId {
        self.push([])
    }

    /// Gives a reserved block its instructions.
    pub fn fill(&mut self, block: BlockId, instructions: impl IntoIterator<Item = Instruction>) {
        let start = self.instructions.len();
        self.instructions.extend(instructions);
        self.close(block, start);
    }

    /// Adds an instruction to the block that [`Code::close`] will end.
    pub(crate) fn append(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// Gives a reserved block all the instructions from `start` on.
    pub(crate) fn close(&mut self, block: BlockId, start: usize) {
        self.blocks[block.0 as usize] = start as u32..self.instructions.len() as u32;
    }

    /// The names of a block's instructions.
    pub fn ids(&self, block: BlockId) -> Range<InstructionId> {
        let range = &self.blocks[block.0 as usize];
        InstructionId(range.start)..InstructionId(range.end)
    }

    /// The instructions of a block.
    #[inline]
    pub fn block(&self, block: BlockId) -> &[Instruction] {
        let range = &self.blocks[block.0 as usize];
        &self.instructions[range.start as usize..range.end as usize]
    }

    /// The instructions of a block, each with its name.
    #[inline]
    pub fn numbered(&self, block: BlockId) -> impl Iterator<Item = (InstructionId, &Instruction)> {
        self.blocks[block.0 as usize].clone().map(InstructionId).zip(self.block(block))
    }

    /// The number of instructions in all blocks.
    pub fn instruction_count(&self) -> usize {
        self.instructions.len()
    }

    /// The number of blocks.
    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    /// The instructions of all blocks, by [`InstructionId`].
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }
}

impl std::ops::Index<InstructionId> for Code {
    type Output = Instruction;

    fn index(&self, id: InstructionId) -> &Instruction {
        &self.instructions[id.0 as usize]
    }
}
