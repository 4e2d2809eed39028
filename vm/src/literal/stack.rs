//! The machines' stacks.
//!
//! Steps are taken in *slices*. A step moves a stack's top by at most [`REACH`], unless it says so,
//! and all the bookkeeping rests on that: room for a whole slice is made before it, and the
//! low-water mark is worked out after it. So a push or a pop is only a store or a load.

use super::code::Address;
use crate::heap::{Tracer, Value};

/// The most that a step pushes, pops or looks below the top, with the moves that lead up to it.
pub(super) const REACH: usize = 8;

/// What a stack holds.
pub(super) trait Slot: Copy + PartialEq {
    /// Fills the room that was never used, which shows how high the stack has been.
    const UNUSED: Self;

    fn root(&mut self) -> &mut Value;
}

impl Slot for Value {
    const UNUSED: Value = Value::int(0x2bad_5107_0dd5_1075);

    fn root(&mut self) -> &mut Value {
        self
    }
}

/// Code that waits for a value. The operation at its address tells what kind of frame it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Frame {
    pub env: Value,
    pub code: Address,
    /// The number of values that lie under it.
    pub height: u32,
}

impl Slot for Frame {
    const UNUSED: Frame = Frame { env: Value::UNIT, code: Address(u32::MAX), height: 0 };

    fn root(&mut self) -> &mut Value {
        &mut self.env
    }
}

pub(super) struct Stack<T> {
    slots: Vec<T>,
    length: usize,
    /// No slot below it has changed since the last collection.
    low_water: usize,
    peak: usize,
}

impl<T: Slot> Stack<T> {
    pub fn new() -> Self {
        Stack { slots: Vec::new(), length: 0, low_water: 0, peak: 0 }
    }

    /// From the bottom to the top.
    pub fn items(&self) -> &[T] {
        &self.slots[..self.length]
    }

    pub fn push(&mut self, item: T) {
        self.slots.resize(self.slots.len().max(self.length + 1), T::UNUSED);
        self.slots[self.length] = item;
        self.length += 1;
    }

    pub fn pop(&mut self) -> Option<T> {
        let top = *self.items().last()?;
        self.truncate(self.length - 1);
        Some(top)
    }

    pub fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
        self.low_water = self.low_water.min(length);
    }

    pub fn bytes(&self) -> usize {
        self.length * size_of::<T>()
    }

    pub fn peak_bytes(&self) -> usize {
        self.peak * size_of::<T>()
    }

    /// The stack, with room for a slice of so many steps. `None` if the host has no more memory.
    pub fn open(&mut self, steps: usize) -> Option<Window<'_, T>> {
        let room = self.length + REACH * (steps + 1);
        if self.slots.len() < room {
            self.slots.try_reserve(room - self.slots.len()).ok()?;
            self.slots.resize(room, T::UNUSED);
        }
        Some(Window { slots: &mut self.slots, length: self.length, dropped: 0 })
    }

    /// Notes what a slice of so many steps did.
    pub fn close(&mut self, Extent { length, dropped }: Extent, steps: usize) {
        let lowest = self.length.saturating_sub(dropped + REACH * (steps + 1));
        self.low_water = self.low_water.min(lowest).min(length);
        self.length = length;
        self.peak = self.peak.max(length);
        self.peak += self.slots[self.peak..].iter().take_while(|&&slot| slot != T::UNUSED).count();
    }

    pub fn trace(&mut self, tracer: &mut Tracer) {
        let changed = if tracer.is_major() { 0 } else { self.low_water };
        self.slots[changed..self.length].iter_mut().for_each(|slot| tracer.trace(slot.root()));
        self.low_water = self.length;
    }
}

/// A stack during a slice.
pub(super) struct Window<'a, T> {
    slots: &'a mut [T],
    length: usize,
    /// How many slots were popped beyond the steps' reach.
    dropped: usize,
}

/// What is left of a [`Window`] after its slice.
pub(super) struct Extent {
    length: usize,
    dropped: usize,
}

impl<T: Copy> Window<'_, T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.slots[self.length] = item;
        self.length += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let top = self.peek(0);
        self.length -= 1;
        top
    }

    /// The item with so many above it.
    #[inline(always)]
    pub fn peek(&self, depth: usize) -> T {
        self.slots[self.length.wrapping_sub(1 + depth)]
    }

    #[inline(always)]
    pub fn peek_mut(&mut self, depth: usize) -> &mut T {
        &mut self.slots[self.length.wrapping_sub(1 + depth)]
    }

    /// The top items, the topmost last.
    #[inline(always)]
    pub fn top(&self, count: usize) -> &[T] {
        &self.slots[self.length - count..self.length]
    }

    /// Pops a few items.
    #[inline(always)]
    pub fn discard(&mut self, count: usize) {
        self.length -= count;
    }

    /// Pops items that may lie beyond a step's reach.
    #[inline(always)]
    pub fn discard_far(&mut self, count: usize) {
        self.length -= count;
        self.dropped += count;
    }

    #[inline(always)]
    pub fn extent(&self) -> Extent {
        Extent { length: self.length, dropped: self.dropped }
    }
}
