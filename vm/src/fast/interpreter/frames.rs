//! Frames: how a call leaves the way back, and how code is started.
//!
//! A return address leads to the operation after the call, so the call's [`Link`] lies just before.

use super::dispatch::{Flow, Registers, Routine, Word};
use super::operands::Slot;
use crate::fast::lower::SlotSet;
use crate::heap::{Header, Value};

/// The word below a frame. Its low half is the distance in bytes to the caller's frame. Its high
/// half is twice an offset in the code, plus one if the frame is *scanned*: it and all below have
/// not changed since a collection.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ReturnAddress(u64);

impl ReturnAddress {
    const SCANNED: u64 = 1 << 32;

    pub const fn new(offset: usize, slots: u32) -> ReturnAddress {
        assert!(offset < 1 << 31 && slots < 1 << 29);
        ReturnAddress((offset as u64) << 33 | (slots as u64) << 3)
    }

    /// The same, but so many words further on in the code.
    #[inline(always)]
    pub fn after(self, words: usize) -> ReturnAddress {
        ReturnAddress(self.0 + ((words as u64) << 33))
    }

    pub fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn unscanned(self) -> ReturnAddress {
        ReturnAddress(self.0 & !Self::SCANNED)
    }

    #[inline(always)]
    fn distance(self) -> usize {
        self.0 as u32 as usize
    }
}

/// What the collector and exceptions need to know of a caller.
pub(super) struct Frame {
    pub live: SlotSet,
    /// Where an exception goes, as an offset in the code; 0 for nowhere.
    pub handler: u32,
}

/// Names a [`Frame`].
#[derive(Clone, Copy)]
pub(super) struct FrameId(pub u32);

/// How to go on after a call. It is the last operand.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Link {
    pub back: ReturnAddress,
    pub frame: FrameId,
    pub result: Slot,
}

/// The lack of a link: the callee takes the caller's frame.
#[derive(Clone, Copy)]
pub(super) struct Tail;

/// How a callee gets its frame.
pub(super) trait Linkage: Copy + 'static {
    const IS_TAIL: bool;

    /// The same, for a call that ends at this offset.
    fn ending_at(self, offset: usize) -> Self;

    fn push(&self, r: &mut Registers);
}

impl Linkage for Link {
    const IS_TAIL: bool = false;

    fn ending_at(self, offset: usize) -> Link {
        Link { back: ReturnAddress::new(offset, self.back.distance() as u32 / 8), ..self }
    }

    #[inline(always)]
    fn push(&self, r: &mut Registers) {
        r.push_frame(self.back);
    }
}

impl Linkage for Tail {
    const IS_TAIL: bool = true;

    fn ending_at(self, _: usize) -> Tail {
        self
    }

    #[inline(always)]
    fn push(&self, _: &mut Registers) {}
}

impl Registers {
    #[inline(always)]
    fn return_slot(&self) -> *mut ReturnAddress {
        self.fp.wrapping_sub(1).cast()
    }

    #[inline(always)]
    pub(super) fn return_address(&self) -> ReturnAddress {
        // SAFETY: every frame has one.
        unsafe { self.return_slot().read() }
    }

    /// Marks the caller's frame as scanned, and tells whether it was.
    #[inline(always)]
    pub(super) fn mark_scanned(&mut self) -> bool {
        let back = self.return_address();
        // SAFETY: every frame has a return address.
        unsafe { self.return_slot().write(ReturnAddress(back.0 | ReturnAddress::SCANNED)) };
        back != back.unscanned()
    }

    #[inline(always)]
    pub(super) fn push_frame(&mut self, back: ReturnAddress) {
        self.fp = self.fp.wrapping_byte_add(back.distance());
        // SAFETY: the word is within the stack's slack.
        unsafe { self.return_slot().write(back) };
    }

    /// Goes back to the caller's frame and to the operation after its call.
    #[inline(always)]
    pub(super) fn pop_frame<'code>(&mut self) -> &'code Link {
        let back = self.return_address();
        self.pc = self.at((back.0 >> 33) as usize);
        self.fp = self.fp.wrapping_byte_sub(back.distance());
        // SAFETY: a link ends where a return address leads.
        unsafe { &*self.pc.cast::<Link>().sub(1) }
    }

    #[inline(always)]
    pub(super) fn return_with(&mut self, value: Value) -> Flow {
        let link = self.pop_frame();
        self.give(link.result, value);
        Flow::Go
    }

    /// Starts code whose frame is ready, and goes on by `flow`. This costs a tick, and is where the
    /// stack grows for a new frame.
    #[inline(always)]
    pub(super) fn enter<L: Linkage>(&mut self, code: *const Word, flow: Flow) -> Flow {
        self.pc = code;
        if self.tick() {
            return self.rarely::<Pause>();
        }
        if !L::IS_TAIL && self.fp > self.vm().stack_limit { self.rarely::<Grow>() } else { flow }
    }

    /// Starts the closure or thunk with this header, which is in the accumulator.
    #[inline(always)]
    pub(super) fn enter_closure<L: Linkage>(&mut self, header: Header) -> Flow {
        let code = self.at(header.code() as usize);
        self.enter::<L>(code, Flow::Go)
    }
}

/// Gives control to the outer loop, since the ticks have run out.
pub(super) struct Pause;

impl Routine for Pause {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        r.detour(|vm| {
            vm.halt(None);
            vm.make_room()
        })
    }
}

struct Grow;

impl Routine for Grow {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        r.detour(|vm| vm.make_room())
    }
}
