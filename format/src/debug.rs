//! Source positions and names. No engine's behaviour depends on them.
//!
//! Both tables are sparse, and sorted by instruction.

use crate::InstructionId;
use std::sync::Arc;

/// Names an entry of [`DebugInfo::files`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FileId(pub u32);

/// The expression that an instruction was compiled from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: FileId,
    /// Of its first character, from 1.
    pub line: u32,
    /// Of its first character, in characters, from 1.
    pub column: u32,
    /// The offset of its first byte, in the file's text as UTF-8 with `\n` line ends.
    pub start: u32,
    /// The offset past its last byte.
    pub end: u32,
}

/// What an image says of its source.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DebugInfo {
    /// The names of the source files. The user's is the first.
    pub files: Vec<String>,
    /// In strictly increasing order of instruction.
    pub positions: Vec<(InstructionId, Position)>,
    /// In order of instruction. An instruction has a name for each entry that it binds, for the
    /// rest of its block or for a block that it holds, in the order of binding: `PushRC` names the
    /// function and then its parameter, and a switch the fields of one case after another.
    /// An empty or absent name means that the source has none.
    pub binders: Vec<(InstructionId, Arc<str>)>,
    /// The names of the table's functions: none at all, or one for each.
    pub functions: Vec<Arc<str>>,
}

impl DebugInfo {
    /// Where an instruction comes from.
    pub fn position(&self, instruction: InstructionId) -> Option<Position> {
        let found = self.positions.binary_search_by_key(&instruction, |&(id, _)| id).ok()?;
        Some(self.positions[found].1)
    }

    /// The name of a position's file.
    pub fn file(&self, position: Position) -> &str {
        &self.files[position.file.0 as usize]
    }

    /// The entries of [`DebugInfo::binders`] for one instruction.
    pub fn binders_of(&self, instruction: InstructionId) -> &[(InstructionId, Arc<str>)] {
        let rest = &self.binders[self.binders.partition_point(|&(id, _)| id < instruction)..];
        &rest[..rest.iter().take_while(|&&(id, _)| id == instruction).count()]
    }

    /// The source's name for the `nth` entry, from 0, that an instruction binds.
    pub fn binder(&self, instruction: InstructionId, nth: usize) -> Option<&str> {
        let first = self.binders.partition_point(|&(id, _)| id < instruction);
        let (id, name) = self.binders.get(first + nth)?;
        (*id == instruction && !name.is_empty()).then_some(name)
    }

    /// The source's name for a function of the table.
    pub fn function(&self, function: crate::FunctionId) -> Option<&str> {
        self.functions.get(function.0 as usize).map(|name| &**name).filter(|name| !name.is_empty())
    }
}
