//! The linear-time arithmetic of big integers, straight on the heap's digits.
//!
//! Digits have 64 bits, the least first. An operand's last digit is never zero; a result's may be.

use crate::heap::{Heap, Value};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// A result's digits. Up to 1,200 decimal places, it needs no allocation.
pub(super) type Scratch = SmallVec<[u64; 64]>;

/// Any integer, as a sign and digits.
#[derive(Clone, Copy)]
pub(super) struct Digits<'heap> {
    pub negative: bool,
    magnitude: Magnitude<'heap>,
}

#[derive(Clone, Copy)]
enum Magnitude<'heap> {
    Small(u64),
    Big(&'heap [u64]),
}

impl std::ops::Deref for Digits<'_> {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        match &self.magnitude {
            Magnitude::Small(0) => &[],
            Magnitude::Small(digit) => std::slice::from_ref(digit),
            Magnitude::Big(digits) => digits,
        }
    }
}

impl<'heap> Digits<'heap> {
    #[inline]
    pub fn of(heap: &'heap Heap, value: Value) -> Option<Self> {
        Some(match value.as_int() {
            Some(n) => Digits { negative: n < 0, magnitude: Magnitude::Small(n.unsigned_abs()) },
            None => {
                let big = heap.as_big(value)?;
                Digits { negative: big.negative, magnitude: Magnitude::Big(big.digits) }
            }
        })
    }

    pub fn order(&self, other: &Digits) -> Ordering {
        match (self.negative, other.negative) {
            (false, false) => magnitude_order(self, other),
            (true, true) => magnitude_order(other, self),
            (mine, theirs) => theirs.cmp(&mine),
        }
    }

    /// Writes the digits of the sum, and tells whether it is negative.
    pub fn sum(&self, other: &Digits, result: &mut Scratch) -> bool {
        let (larger, smaller) =
            if magnitude_order(self, other).is_lt() { (other, self) } else { (self, other) };
        result.reserve(larger.len() + 1);
        result.extend_from_slice(larger);
        result.push(0);
        if larger.negative == smaller.negative {
            propagate(result, smaller, u64::carrying_add);
        } else {
            propagate(result, smaller, u64::borrowing_sub);
        }
        larger.negative
    }

    /// Writes the digits of this magnitude times one digit.
    pub fn scale(&self, factor: u64, result: &mut Scratch) {
        result.reserve(self.len() + 1);
        result.extend_from_slice(self);
        let mut carry = 0;
        for digit in result.iter_mut() {
            (*digit, carry) = digit.carrying_mul(factor, carry);
        }
        result.push(carry);
    }
}

fn magnitude_order(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Adds `operand` to the longer `result`, or subtracts it, as `step` does for one digit.
#[inline(always)]
fn propagate(result: &mut [u64], operand: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let (low, high) = result.split_at_mut(operand.len());
    let mut carry = false;
    for (digit, &other) in low.iter_mut().zip(operand) {
        (*digit, carry) = step(*digit, other, carry);
    }
    for digit in high {
        if !carry {
            break;
        }
        (*digit, carry) = step(*digit, 0, true);
    }
}
