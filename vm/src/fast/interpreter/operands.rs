//! The forms of an operand. An operation is generic over them, so each form gets its own handler.

use super::dispatch::{Registers, Word};
use crate::heap::{Header, Value};

/// Where an operation finds a value.
pub(super) trait Operand: Copy + 'static {
    fn read(&self, r: &Registers) -> Value;
}

/// A slot of the frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Slot(pub u32);

/// The accumulator.
#[derive(Clone, Copy)]
pub(super) struct Acc;

/// The second operand of an operation that takes one.
#[derive(Clone, Copy)]
pub(super) struct Nil;

/// A constant small integer.
#[derive(Clone, Copy)]
pub(super) struct Int(Value);

/// A constant immediate float.
#[derive(Clone, Copy)]
pub(super) struct Float(Value);

/// A slot or any constant. A slot is its index above the bits `100`, in which no value ends.
#[derive(Clone, Copy)]
pub(super) struct Any(u64);

/// An operation to go to.
#[derive(Clone, Copy)]
pub(super) struct Target(pub *const Word);

/// A form for the constants of one kind.
pub(super) trait Immediate: Operand {
    fn new(value: Value) -> Option<Self>;
}

impl Operand for Slot {
    #[inline(always)]
    fn read(&self, r: &Registers) -> Value {
        r.get(*self)
    }
}

impl Operand for Acc {
    #[inline(always)]
    fn read(&self, r: &Registers) -> Value {
        r.acc
    }
}

impl Operand for Nil {
    #[inline(always)]
    fn read(&self, _: &Registers) -> Value {
        Value::UNIT
    }
}

impl Immediate for Int {
    fn new(value: Value) -> Option<Int> {
        value.as_int().map(|_| Int(value))
    }
}

impl Operand for Int {
    #[inline(always)]
    fn read(&self, _: &Registers) -> Value {
        let bits = self.0.bits();
        // SAFETY: `new` checked it.
        unsafe { std::hint::assert_unchecked(bits & 1 == 1 && bits & 3 != 0) };
        self.0
    }
}

impl Immediate for Float {
    fn new(value: Value) -> Option<Float> {
        value.as_immediate_float().map(|_| Float(value))
    }
}

impl Operand for Float {
    #[inline(always)]
    fn read(&self, _: &Registers) -> Value {
        // SAFETY: `new` checked it.
        unsafe { std::hint::assert_unchecked(self.0.bits() & 3 == 2) };
        self.0
    }
}

impl Any {
    pub fn slot(slot: Slot) -> Any {
        Any(u64::from(slot.0) << 3 | 4)
    }

    /// The value must be immediate or static.
    pub fn constant(value: Value) -> Any {
        Any(value.bits())
    }

    pub fn as_slot(self) -> Option<Slot> {
        (self.0 & 7 == 4).then_some(Slot((self.0 >> 3) as u32))
    }
}

impl Operand for Any {
    #[inline(always)]
    fn read(&self, r: &Registers) -> Value {
        let slot = r.fp.cast_const().wrapping_byte_add(self.0.wrapping_sub(4) as usize);
        let place =
            std::hint::select_unpredictable(self.0 & 7 == 4, slot, (&raw const self.0).cast());
        // SAFETY: it is a slot that has been written, or this operand, which is then a value.
        unsafe { place.read() }
    }
}

/// Reads an object's field.
///
/// # Safety
/// The value must be an object that has this field.
#[inline(always)]
pub(super) unsafe fn field(object: Value, index: usize) -> Value {
    debug_assert!(Header::of(object).is_some_and(|header| index < header.values()));
    // SAFETY: the caller's promise. Volatile for the reason given at `Registers::get`.
    unsafe { object.address().add(1 + index).cast::<Value>().read_volatile() }
}
