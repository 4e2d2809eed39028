//! What the detours and the collector need to know of a place in the code.

use super::operands::{Any, Slot};
use crate::fast::lower::SlotSet;
use crate::heap::Header;
use landin_format::{InstructionId, Primitive};
use smallvec::SmallVec;

/// Names a [`Site`]. An operation that may take the detour has it first.
#[derive(Clone, Copy)]
pub(super) struct SiteId(pub u32);

/// An operation, in full generality. Places in the code are offsets.
pub(super) struct Site {
    pub task: Work,
    pub operands: SmallVec<[Any; 3]>,
    pub outcome: Outcome,
    /// The slots that are live before it, and the one that is in the accumulator.
    pub live: SlotSet,
    pub acc: Option<Slot>,
    pub next: u32,
    pub handler: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Work {
    Primitive(Primitive, InstructionId),
    Allocate(Header),
    /// Sets this field of the first operand to the second.
    Patch(u32),
}

/// What becomes of the result.
#[derive(Clone, Copy)]
pub(super) enum Outcome {
    Keep(Slot),
    Drop,
    Branch { expected: bool, otherwise: u32 },
}
