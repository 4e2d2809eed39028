//! Why the verifier refuses a program, and where.

use crate::limits::{MAX_BRANCH_VALUES, MAX_CELLS, MAX_NAME_SIZE, MAX_NESTING};
use crate::{BlockId, InstructionId, Layout, Machine, Opcode, Primitive, Shape, Tag};

/// A broken rule, and the place that breaks it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct VerifyError {
    pub place: Place,
    pub reason: Refusal,
}

impl std::fmt::Display for VerifyError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.place {
            Place::Instruction(_, opcode) => write!(formatter, "`{}` ", opcode.mnemonic())?,
            Place::Block(_) => write!(formatter, "a block ")?,
            Place::Image => write!(formatter, "the program ")?,
        }
        self.reason.fmt(formatter)
    }
}

/// A part of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Anything but the code.
    Image,
    /// A block as a whole, or its end.
    Block(BlockId),
    Instruction(InstructionId, Opcode),
}

/// A broken rule. Each message is a predicate, whose subject is the [`Place`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    #[error("is not an instruction of the machine {0}")]
    ForeignInstruction(Machine),
    #[error("names {what} {number}, but the program has {count}")]
    Missing { what: &'static str, number: u32, count: usize },
    #[error("is used twice")]
    SharedBlock,
    #[error("is never used")]
    UnusedBlock,
    #[error("is nested more than {MAX_NESTING} deep, which is the limit")]
    TooDeep,
    #[error("names entry {index}, but the environment has {}", entries(*depth))]
    OutOfScope { index: u32, depth: u32 },
    #[error("drops {}, but can drop only {available} here", entries(*count))]
    UnbindsTooMuch { count: u32, available: u32 },
    #[error("needs a count of at least 1")]
    ZeroCount,
    #[error("holds an integer in the wrong form: exactly those of 63 bits are small")]
    IntegerForm,
    #[error("needs {0} as its constant")]
    ConstantKind(&'static str),
    #[error("gives {given} operands to `{}`, which takes {}", primitive.name(), primitive.arity())]
    Arity { primitive: Primitive, given: usize },
    #[error("has the tag {0}, but the greatest is {max}", max = Tag::MAX.0)]
    TagRange(u32),
    #[error("has a block of {0} fields, but a block has from 1 to {max}", max = Layout::MAX_SIZE)]
    SizeRange(usize),
    #[error("takes field {field} of a block of {size}; the first is field 0")]
    FieldRange { field: u32, size: u32 },
    #[error("has cases that are repeated or out of order")]
    CaseOrder,
    #[error("takes the fields that all switches bind past {0}, the limit for code of this size")]
    TooManyFields(u64),
    #[error("must only make {0}")]
    NotAFormer(&'static str),
    #[error("is empty, but needs a final instruction")]
    EmptyBlock,
    #[error("is a prefix, so more code must follow it")]
    DanglingPrefix,
    #[error("can never run: it follows `{}`, which ends its block", .0.mnemonic())]
    Unreachable(Opcode),
    #[error("needs {}, but the stack has {available} here", values(*needed))]
    Underflow { needed: u32, available: u32 },
    #[error("needs exactly {}, but the stack has {found}", values(*needed))]
    Leftovers { needed: u32, found: u32 },
    #[error("must end with exactly one value on the stack, but ends with {0}")]
    ResultCount(u32),
    #[error("has one branch that ends with {} on the stack, and one with {second}", values(*first))]
    Unbalanced { first: u32, second: u32 },
    #[error("must drop what it binds, but leaves {} in the environment", entries(*.0))]
    LeavesBindings(u32),
    #[error("takes or leaves more than {MAX_BRANCH_VALUES} stack values, the limit for a branch")]
    WideBranch,
    #[error("cannot stand {0}")]
    Misplaced(&'static str),
    #[error("must end with `{}`", .0.mnemonic())]
    FallsOff(Opcode),
    #[error("declares {0} cells, but the limit is {MAX_CELLS}")]
    TooManyCells(u32),
    #[error("has a shape nested more than {} deep, which is the limit", Shape::MAX_DEPTH)]
    DeepShape,
    #[error("has a control character in the name {0:?}")]
    UnprintableName(String),
    #[error("has a name of more than {MAX_NAME_SIZE} bytes, which is the limit")]
    LongName,
    #[error("has malformed {0}")]
    Malformed(&'static str),
}

fn entries(count: u32) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}

fn values(count: u32) -> String {
    format!("{count} {}", if count == 1 { "value" } else { "values" })
}
