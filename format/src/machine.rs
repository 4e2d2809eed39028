//! The seven machines and their evaluation strategies.

use crate::{InstructionSet, Opcode};

/// When a function's argument is evaluated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// Once, before the call.
    ByValue,
    /// At each use.
    ByName,
    /// At the first use.
    ByNeed,
}

/// An abstract machine. The discriminant is its number in an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Machine {
    /// Krivine's machine, by name.
    Kam = 1,
    /// Sestoft's lazy variant of Krivine's machine.
    KamLazy = 2,
    /// Landin's SECD machine, by value.
    Secd = 3,
    /// The SECD machine with Jaber's thunks, by name.
    SecdName = 4,
    /// Leroy's Modern SECD machine.
    Msecd = 5,
    /// The big-step machine of Zúñiga and Bel-Enguix.
    Bigstep = 6,
    /// The CLS machine of Pfenning's *Computation and Deduction*.
    Cls = 7,
}

impl Machine {
    /// Every machine, in the order of its number.
    pub const ALL: &[Machine] = &[
        Self::Kam,
        Self::KamLazy,
        Self::Secd,
        Self::SecdName,
        Self::Msecd,
        Self::Bigstep,
        Self::Cls,
    ];

    /// Its name on the command line and in assembly.
    pub fn name(self) -> &'static str {
        match self {
            Self::Kam => "kam",
            Self::KamLazy => "kam-lazy",
            Self::Secd => "secd",
            Self::SecdName => "secd-name",
            Self::Msecd => "msecd",
            Self::Bigstep => "bigstep",
            Self::Cls => "cls",
        }
    }

    /// The strategy of the programs that are compiled for it.
    pub fn strategy(self) -> Strategy {
        match self {
            Self::Kam | Self::SecdName => Strategy::ByName,
            Self::KamLazy => Strategy::ByNeed,
            Self::Secd | Self::Msecd | Self::Bigstep | Self::Cls => Strategy::ByValue,
        }
    }

    /// The machine with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|machine| machine.name() == name)
    }

    /// The table that holds its published instructions.
    pub fn instruction_set(self) -> InstructionSet {
        match self {
            Self::Kam | Self::KamLazy => InstructionSet::Krivine,
            Self::Secd | Self::SecdName => InstructionSet::Secd,
            Self::Msecd | Self::Bigstep => InstructionSet::ModernSecd,
            Self::Cls => InstructionSet::Cls,
        }
    }

    /// Whether it runs a block over a stack of values. The others read a block as an expression.
    pub fn is_stack_machine(self) -> bool {
        matches!(self.instruction_set(), InstructionSet::Secd | InstructionSet::ModernSecd)
    }

    /// Whether its code may hold this instruction.
    pub fn has(self, opcode: Opcode) -> bool {
        match opcode.set() {
            _ if matches!(opcode, Opcode::IRet | Opcode::IJoin) => self == Self::Msecd,
            InstructionSet::Shared => true,
            InstructionSet::StackExtensions => self.is_stack_machine(),
            InstructionSet::TermExtensions => !self.is_stack_machine(),
            set => set == self.instruction_set(),
        }
    }
}

impl std::fmt::Display for Machine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.pad(self.name())
    }
}
