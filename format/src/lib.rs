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
    const RED_ZONE: usize = 96 << 10;
    if is_shallow() {
        return work();
    }
    match stacker::remaining_stack() {
        Some(remaining) if remaining >= RED_ZONE => work(),
        _ => on_new_segment(work),
    }
}

/// Whether the thread's stack is still near where it was at the first call. Asking the system for
/// its extent would take a good part of a short run's time.
#[inline]
fn is_shallow() -> bool {
    const NEAR: usize = 16 << 10;
    thread_local!(static FIRST: std::cell::OnceCell<usize> = const { std::cell::OnceCell::new() });
    let marker = 0u8;
    let here = std::ptr::from_ref(&marker).addr();
    FIRST.with(|first| here.abs_diff(*first.get_or_init(|| here)) < NEAR)
}

#[cold]
fn on_new_segment<R>(work: impl FnOnce() -> R) -> R {
    const SEGMENT: usize = 4 << 20;
    // A segment is mapped directly. This twin is never touched, and so takes no memory, but an
    // allocator that keeps an account sees it.
    let _twin = std::hint::black_box(Vec::<u8>::with_capacity(SEGMENT));
    stacker::grow(SEGMENT, work)
}
