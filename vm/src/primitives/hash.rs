//! The structural hash. Values that `compare` finds equal have the same one.
//!
//! It reads the first [`PARTS`] parts of a value, breadth first, so it ends on cyclic data. The
//! library's `Hashtbl` repeats this walk for the lazy machines, and must give the same numbers.

use super::Outcome;
use crate::engine::{Runtime, Stop};
use crate::heap::{Value, View};

const PARTS: usize = 32;
/// What the hash so far is multiplied by, before the next part is added.
const STRIDE: u64 = 65599;

/// Spreads a word's bits over a word.
#[inline(always)]
fn scramble(word: u64) -> u64 {
    let product = u128::from(word ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// The hash of a small integer: 30 bits.
#[inline(always)]
fn of_word(word: u64) -> u64 {
    scramble(word).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 34
}

fn of_bytes(bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks::<8>();
    let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    let words = words.iter().map(|&word| u64::from_le_bytes(word));
    of_word(words.fold(scramble(bytes.len() as u64), |hash, word| scramble(hash ^ word)) ^ last)
}

impl Runtime {
    #[inline]
    pub fn hash(&mut self, value: Value) -> Outcome {
        let hash = match self.heap.view(value) {
            View::Int(n) => of_word(n as u64),
            View::Block(..) | View::Array(_) => self.hash_parts(value)?,
            _ => self.hash_atom(value)?,
        };
        Ok(Value::int(hash as i64))
    }

    fn hash_parts(&mut self, root: Value) -> Result<u64, Stop> {
        let mut queue = [root; PARTS];
        let (mut next, mut count, mut hash) = (0, 1, 0u64);
        while next < count {
            let value = self.heap.resolve(queue[next]);
            let (own, parts) = match self.heap.view(value) {
                View::Int(n) => (of_word(n as u64), &[][..]),
                View::Block(tag, fields) => (tag.0.into(), fields),
                View::Array(elements) => (elements.len() as u64, elements),
                _ => (self.hash_atom(value)?, &[][..]),
            };
            for (place, &part) in queue[count..].iter_mut().zip(parts) {
                *place = part;
                count += 1;
            }
            hash = of_word(hash * STRIDE + own);
            next += 1;
        }
        Ok(hash)
    }

    fn hash_atom(&mut self, value: Value) -> Result<u64, Stop> {
        self.pay_words(self.heap.header(value).map_or(0, |header| match self.heap.view(value) {
            View::Text(_) | View::Big(_) => header.words(),
            _ => 0,
        }))?;
        Ok(match self.heap.view(value) {
            View::Text(bytes) => of_bytes(bytes),
            View::Big(big) => of_word(
                big.digits.iter().fold(big.negative.into(), |hash, digit| scramble(hash ^ digit)),
            ),
            View::Float(x) if x == 0.0 || x.is_nan() => 0,
            View::Float(x) => of_word(x.to_bits()),
            View::Suspension => return Err(self.expected("evaluated data", value)),
            _ => 0,
        })
    }
}
