//! Unbounded integers, in three tiers: what fits 128 bits is done by the processor, the common
//! linear operations by [`super::digits`], and the rest by `dashu-int`.

use super::Outcome;
use super::digits::{Digits, Scratch};
use crate::engine::{Runtime, Stop};
use crate::heap::{Heap, OutOfMemory, Value};
use dashu_int::{IBig, Sign, UBig};
use landin_format::BuiltinException;
use std::cmp::Ordering;

/// A bound on the bytes that `dashu-int` needs for each digit of an operation: copies of the
/// operands, its own scratch space, and the result before and after it moves to the heap.
pub(super) const BYTES_PER_DIGIT: usize = 12 * 8;

/// The integer that a value is.
pub(crate) fn integer_of(heap: &Heap, value: Value) -> Option<IBig> {
    let digits = Digits::of(heap, value)?;
    let sign = if digits.negative { Sign::Negative } else { Sign::Positive };
    Some(IBig::from_parts(sign, UBig::from_words(&digits)))
}

/// The value that an integer is.
pub(crate) fn integer_value(heap: &mut Heap, n: &IBig) -> Result<Value, OutOfMemory> {
    let (sign, digits) = n.as_sign_words();
    heap.integer(sign == Sign::Negative, digits)
}

/// About the words that a product or quotient of so many digits goes through.
pub(super) fn product_cost(a: usize, b: usize) -> usize {
    let (shorter, longer) = (a.min(b), a.max(b));
    longer.saturating_mul(shorter.min(8 * shorter.isqrt()).max(1))
}

impl Runtime {
    #[inline]
    pub(super) fn digits(&self, value: Value) -> Result<Digits<'_>, Stop> {
        Digits::of(&self.heap, value).ok_or_else(|| self.expected("an integer", value))
    }

    pub(super) fn unbounded(&self, value: Value) -> Result<IBig, Stop> {
        integer_of(&self.heap, value).ok_or_else(|| self.expected("an integer", value))
    }

    /// An integer whose magnitude is below 2¹²⁶.
    #[inline(always)]
    pub(super) fn wide(&self, value: Value) -> Option<i128> {
        if let Some(n) = value.as_int() {
            return Some(n.into());
        }
        let big = self.heap.as_big(value)?;
        let magnitude = match *big.digits {
            [low] => i128::from(low),
            [low, high] if high < 1 << 62 => i128::from(high) << 64 | i128::from(low),
            _ => return None,
        };
        Some(if big.negative { -magnitude } else { magnitude })
    }

    #[inline(always)]
    pub(super) fn wide_value(&mut self, n: i128) -> Outcome {
        if let Some(small) = i64::try_from(n).ok().and_then(Value::small) {
            return Ok(small);
        }
        let magnitude = n.unsigned_abs();
        Ok(self.heap.integer(n < 0, &[magnitude as u64, (magnitude >> 64) as u64])?)
    }

    #[inline]
    pub(super) fn add(&mut self, a: Value, b: Value) -> Outcome {
        match (self.wide(a), self.wide(b)) {
            (Some(a), Some(b)) => self.wide_value(a + b),
            _ => self.long_sum(a, b, false),
        }
    }

    #[inline]
    pub(super) fn subtract(&mut self, a: Value, b: Value) -> Outcome {
        match (self.wide(a), self.wide(b)) {
            (Some(a), Some(b)) => self.wide_value(a - b),
            _ => self.long_sum(a, b, true),
        }
    }

    pub(super) fn monus(&mut self, a: Value, b: Value) -> Outcome {
        if self.integer_order(a, b)?.is_le() { Ok(Value::int(0)) } else { self.subtract(a, b) }
    }

    #[inline(never)]
    fn long_sum(&mut self, a: Value, b: Value, negate_b: bool) -> Outcome {
        self.afford(16 * self.digits(a)?.len().max(self.digits(b)?.len()))?;
        let (a, mut b, mut sum) = (self.digits(a)?, self.digits(b)?, Scratch::new());
        b.negative ^= negate_b;
        let negative = a.sum(&b, &mut sum);
        Ok(self.heap.integer(negative, &sum)?)
    }

    #[inline]
    pub(super) fn multiply(&mut self, a: Value, b: Value) -> Outcome {
        let word = |value| i64::try_from(self.wide(value)?).ok().map(i128::from);
        match (word(a), word(b)) {
            (Some(a), Some(b)) => self.wide_value(a * b),
            _ => self.long_product(a, b),
        }
    }

    #[inline(never)]
    fn long_product(&mut self, a: Value, b: Value) -> Outcome {
        let (m, n) = (self.digits(a)?.len(), self.digits(b)?.len());
        if m.min(n) > 1 {
            return self.through_dashu(a, b, product_cost(m, n), |a, b| a * b);
        }
        self.afford(16 * (m + n))?;
        let (long, short) = if m < n { (b, a) } else { (a, b) };
        let (long, short, mut product) = (self.digits(long)?, self.digits(short)?, Scratch::new());
        long.scale(short.first().copied().unwrap_or(0), &mut product);
        let negative = long.negative != short.negative;
        Ok(self.heap.integer(negative, &product)?)
    }

    #[inline]
    pub(super) fn divide(
        &mut self,
        a: Value,
        b: Value,
        wide: impl Fn(i128, i128) -> i128,
        long: fn(IBig, IBig) -> IBig,
    ) -> Outcome {
        let (m, n) = (self.digits(a)?.len(), self.digits(b)?.len());
        match (self.wide(a), self.wide(b)) {
            _ if n == 0 => Err(self.raise(BuiltinException::DivisionByZero, None)),
            (Some(a), Some(b)) => self.wide_value(wide(a, b)),
            _ => self.through_dashu(a, b, product_cost(m.saturating_sub(n) + 1, n), long),
        }
    }

    #[inline]
    pub(super) fn bitwise(
        &mut self,
        a: Value,
        b: Value,
        wide: impl Fn(i128, i128) -> i128,
        long: fn(IBig, IBig) -> IBig,
    ) -> Outcome {
        match (self.wide(a), self.wide(b)) {
            (Some(a), Some(b)) => self.wide_value(wide(a, b)),
            _ => self.through_dashu(a, b, 0, long),
        }
    }

    #[inline(never)]
    fn through_dashu(
        &mut self,
        a: Value,
        b: Value,
        cost: usize,
        operation: fn(IBig, IBig) -> IBig,
    ) -> Outcome {
        let digits = self.digits(a)?.len() + self.digits(b)?.len();
        self.heap.reserve(digits * BYTES_PER_DIGIT)?;
        self.pay_words(cost.saturating_add(digits))?;
        let result = operation(self.unbounded(a)?, self.unbounded(b)?);
        Ok(integer_value(&mut self.heap, &result)?)
    }

    pub(super) fn shift_left(&mut self, a: Value, count: Value) -> Outcome {
        let count = self.quantity(count)?.max(0) as usize;
        match self.wide(a) {
            Some(0) => Ok(a),
            Some(a) if count < a.unsigned_abs().leading_zeros() as usize => {
                self.wide_value(a << count)
            }
            _ => {
                self.afford((self.digits(a)?.len() + count / 64) * 32)?;
                let shifted = self.unbounded(a)? << count;
                Ok(integer_value(&mut self.heap, &shifted)?)
            }
        }
    }

    pub(super) fn shift_right(&mut self, a: Value, count: Value) -> Outcome {
        let count = self.quantity(count)?.max(0) as usize;
        if let Some(a) = self.wide(a) {
            return self.wide_value(a >> count.min(127));
        }
        self.afford(self.digits(a)?.len() * 32)?;
        // Shifting the complement of a negative number rounds down.
        let shifted = match self.unbounded(a)? {
            a if a.sign() == Sign::Negative => !(!a >> count),
            a => a >> count,
        };
        Ok(integer_value(&mut self.heap, &shifted)?)
    }

    pub(super) fn truncate(&mut self, a: Value, bits: Value) -> Outcome {
        let spare = match self.small(bits)? {
            bits @ 1..=64 => 64 - bits,
            _ => return Err(self.expected("a width from 1 to 64", bits)),
        };
        self.wide_value(((self.low_bits(a)? as i64) << spare >> spare).into())
    }

    #[inline]
    pub(super) fn integer_order(&mut self, a: Value, b: Value) -> Result<Ordering, Stop> {
        if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) {
            return Ok(a.cmp(&b));
        }
        self.pay_words(self.digits(a)?.len().min(self.digits(b)?.len()))?;
        Ok(self.digits(a)?.order(&self.digits(b)?))
    }

    pub(super) fn float_of_int(&mut self, a: Value) -> Outcome {
        let x = match (a.as_int(), self.digits(a)?) {
            (Some(n), _) => n as f64,
            (_, digits) => {
                let magnitude = match *digits {
                    _ if digits.len() > 17 => f64::INFINITY,
                    [only] => only as f64,
                    // The top two digits hold more bits than a float; the rest only break a tie.
                    [ref rest @ .., low, high] => {
                        let sticky = u64::from(rest.iter().any(|&digit| digit != 0));
                        let top = (u128::from(high) << 64 | u128::from(low | sticky)) as f64;
                        rest.iter().fold(top, |x, _| x * 2f64.powi(64))
                    }
                    [] => 0.0,
                };
                if digits.negative { -magnitude } else { magnitude }
            }
        };
        Ok(self.heap.float(x))
    }

    pub(super) fn int_of_float(&mut self, a: Value) -> Outcome {
        match self.float(a)? {
            x if x.abs() < 4e18 => Ok(Value::int(x as i64)),
            x if !x.is_finite() => Ok(Value::int(0)),
            x => {
                let exponent = (x.to_bits() >> 52 & 0x7ff) as i64 - 1075;
                let mantissa = (x.to_bits() & ((1 << 52) - 1) | 1 << 52) as i64;
                self.shift_left(
                    Value::int(if x < 0.0 { -mantissa } else { mantissa }),
                    Value::int(exponent),
                )
            }
        }
    }
}
