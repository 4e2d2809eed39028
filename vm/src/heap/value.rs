//! Values: one word each.
//!
//! ```text
//! …nnnnnnn1   an integer of 63 bits
//! …ffffff10   a float, rotated so that two bits of its exponent are the tag
//! …aaaaa000   the address of an object's header
//! ```
//!
//! The float encoding is the self-tagging of Melançon, Feeley and Serrano. It holds zero, the
//! infinities, NaNs and every magnitude from about 1e-38 to 1e38; the other floats are objects.

use landin_format::{MAX_SMALL, MIN_SMALL};

/// A value. One that names an object is valid until the next collection that does not trace it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub(crate) struct Value(u64);

/// Turns the middle two of the exponent's top four bits to `10` where a float is immediate.
const FLOAT_BIAS: u64 = (1 << 59) + (2 << 60);

impl Value {
    /// Unit, `false`, the empty list and 0.
    pub const UNIT: Value = Value::int(0);

    /// The integer, wrapped to 63 bits.
    #[inline(always)]
    pub const fn int(n: i64) -> Value {
        Value((n as u64) << 1 | 1)
    }

    /// The integer, if it is small.
    #[inline(always)]
    pub fn small(n: i64) -> Option<Value> {
        (MIN_SMALL..=MAX_SMALL).contains(&n).then_some(Value::int(n))
    }

    #[inline(always)]
    pub const fn bool(truth: bool) -> Value {
        Value::int(truth as i64)
    }

    /// The float, if it needs no object.
    #[inline(always)]
    pub fn immediate_float(x: f64) -> Option<Value> {
        let word = x.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(4);
        (word & 3 == 2).then_some(Value(word))
    }

    /// The integer or float that this word encodes.
    pub fn immediate(word: u64) -> Option<Value> {
        (word & 3 != 0).then_some(Value(word))
    }

    /// The small integer that this is.
    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    /// The float that this is, unless it is an object.
    #[inline(always)]
    pub fn as_immediate_float(self) -> Option<f64> {
        (self.0 & 3 == 2).then(|| f64::from_bits(self.0.rotate_right(4).wrapping_sub(FLOAT_BIAS)))
    }

    #[inline(always)]
    pub fn is_object(self) -> bool {
        self.0 & 3 == 0
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// # Safety
    /// The word must be an immediate or the address of a live object.
    #[inline(always)]
    pub const unsafe fn from_bits(word: u64) -> Value {
        Value(word)
    }

    /// The address of the header, if this is an object.
    #[inline(always)]
    pub fn address(self) -> *mut u64 {
        self.0 as usize as *mut u64
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::bool(truth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everyday_floats_are_immediate_and_exact() {
        for x in [0.0, -0.0, 1.5, -2e30, 3e-30, f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
            let value = Value::immediate_float(x).unwrap();
            assert_eq!(value.as_immediate_float().unwrap().to_bits(), x.to_bits());
            assert!(!value.is_object() && value.as_int().is_none());
        }
        assert_eq!(Value::immediate_float(1e100), None);
    }

    #[test]
    fn integers_wrap_at_63_bits() {
        assert_eq!(Value::int(MAX_SMALL + 1).as_int(), Some(MIN_SMALL));
        assert_eq!(Value::small(MAX_SMALL + 1), None);
    }
}
