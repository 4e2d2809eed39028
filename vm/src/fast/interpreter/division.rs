//! Divides by a constant with a multiplication, after Granlund and Montgomery.

use super::dispatch::{Flow, Op, Registers};
use super::operands::{Operand, Slot};
use super::site::SiteId;
use super::slow::Slow;
use crate::heap::Value;

/// A positive small integer, prepared for dividing by it.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    value: i64,
    /// Two to the power of `63 + shift`, over the value, rounded up.
    reciprocal: u64,
    shift: u32,
}

impl Divisor {
    pub fn new(value: i64) -> Option<Divisor> {
        let divisor = u64::try_from(value).ok().filter(|&divisor| divisor > 0)?;
        let shift = divisor.next_power_of_two().ilog2();
        let reciprocal = (1u128 << (63 + shift)).div_ceil(divisor.into()) as u64;
        Some(Divisor { value, reciprocal, shift })
    }

    /// The quotient of a small integer, rounded toward zero.
    #[inline(always)]
    fn divide(&self, n: i64) -> i64 {
        let of_magnitude = |n: i64| {
            let product = u128::from((n as u64) << 1) * u128::from(self.reciprocal);
            ((product >> 64) as u64 >> self.shift) as i64
        };
        if n >= 0 {
            return of_magnitude(n);
        }
        std::hint::cold_path();
        -of_magnitude(-n)
    }
}

/// `result = a / divisor`, or the `REMAINDER` of that.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Divide<A, const REMAINDER: bool> {
    pub site: SiteId,
    pub result: Slot,
    pub divisor: Divisor,
    pub a: A,
}

impl<A: Operand, const REMAINDER: bool> Op for Divide<A, REMAINDER> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let Some(n) = self.a.read(r).as_int() else { return r.rarely::<Slow>() };
        let quotient = self.divisor.divide(n);
        r.give(
            self.result,
            Value::int(if REMAINDER { n - quotient * self.divisor.value } else { quotient }),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use landin_format::{MAX_SMALL, MIN_SMALL};

    #[test]
    fn it_agrees_with_the_processor_around_every_power_of_two_and_multiple() {
        let near_powers = (0..=62).flat_map(|bits| (-3..=3).map(move |d| (1i64 << bits) + d));
        let edges: Vec<i64> = near_powers
            .chain([10, 1_000_000_007])
            .filter(|n| (0..=MAX_SMALL).contains(n))
            .collect();
        for &d in &edges[..] {
            let Some(divisor) = Divisor::new(d) else { continue };
            let last = MAX_SMALL / d * d;
            for n in edges
                .iter()
                .copied()
                .chain([last, last - 1])
                .flat_map(|n| [n, -n])
                .chain([MIN_SMALL])
            {
                assert_eq!(divisor.divide(n), n / d, "{n} / {d}");
            }
        }
    }
}
