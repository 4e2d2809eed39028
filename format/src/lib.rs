//! The instruction sets, image encoding and verifier of landin.

mod code;
mod data;
mod debug;
mod encoding;
mod file;
mod image;
mod instruction;
pub mod limits;
mod load_error;
mod machine;
mod operand;
mod primitive;
mod shape;
mod verify;

pub use code::{BlockId, Code, InstructionId};
pub use data::{BuiltinException, Constant, Layout, MAX_SMALL, MIN_SMALL, Tag};
pub use debug::{DebugInfo, FileId, Position};
pub use encoding::{FORMAT_VERSION, Section, is_image, repair_checksum};
pub use file::write_atomically;
pub use image::{Draft, Image, Signature, UnknownSection};
pub use instruction::{
    Cases, CellId, ConstantId, FunctionId, Index, Instruction, InstructionSet, Integer, Opcode,
};
pub use load_error::{LoadError, foreign_kind};
pub use machine::{Machine, Strategy};
pub use operand::{Operand, OperandKind, OperandSource, Operands};
pub use primitive::{Effect, Primitive};
pub use shape::{Shape, ShapeKind};
pub use verify::{Place, Refusal, VerifyError};

/// Runs `work`, on a new segment of native stack if the current one is nearly full.
/// Every pass that recurses over a user's program calls this once per level.
pub fn with_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(96 << 10, 4 << 20, work)
}
