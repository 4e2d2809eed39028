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

    /// The instructions of a block.
    pub fn block(&self, block: BlockId) -> &[Instruction] {
        let range = &self.blocks[block.0 as usize];
        &self.instructions[range.start as usize..range.end as usize]
    }

    /// The instructions of a block, each with its name.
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
