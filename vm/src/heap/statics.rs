//! The constants of a loaded program: objects that every run shares, and none moves or writes.

use super::space::Arena;
use super::{Header, Kind, Value};
use landin_format::Constant;

/// An arena of immutable objects, filled while a program loads.
pub(crate) struct Statics {
    arena: Arena,
    used: usize,
    constants: Vec<Value>,
}

// SAFETY: the arena is written only through `&mut self`. It holds no kind that a store accepts.
unsafe impl Sync for Statics {}
// SAFETY: it owns its arena.
unsafe impl Send for Statics {}

impl Statics {
    /// Holds an image's constants, and has room for `extra_words` of other objects.
    pub fn new(constants: &[Constant], extra_words: usize) -> Statics {
        let words = |constant: &Constant| match constant {
            Constant::Big(n) => 1 + n.as_sign_words().1.len(),
            Constant::Float(_) => 2,
            Constant::String(bytes) => 1 + bytes.len().div_ceil(8),
        };
        let arena = Arena::new(constants.iter().map(words).sum::<usize>() + extra_words);
        let mut statics = Statics { arena, used: 0, constants: Vec::new() };
        statics.constants = constants.iter().map(|constant| statics.add(constant)).collect();
        statics
    }

    /// The values of the image's constants, in the pool's order.
    #[inline(always)]
    pub fn constants(&self) -> &[Value] {
        &self.constants
    }

    /// A block or closure whose fields are immediate or static.
    pub fn object(&mut self, header: Header, fields: &[Value]) -> Value {
        assert!(matches!(header.kind(), Kind::Block | Kind::Closure));
        assert!(fields.iter().all(|&field| !field.is_object() || self.holds(field)));
        self.write(header, fields.iter().map(|field| field.bits()))
    }

    fn add(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Big(n) => {
                let digits = n.as_sign_words().1;
                self.write(Header::big(*n < 0.into(), digits.len()), digits.iter().copied())
            }
            Constant::Float(bits) => Value::immediate_float(f64::from_bits(*bits))
                .unwrap_or_else(|| self.write(Header::FLOAT, [*bits].into_iter())),
            Constant::String(bytes) => {
                let words = bytes.chunks(8).map(|chunk| {
                    let mut word = [0; 8];
                    word[..chunk.len()].copy_from_slice(chunk);
                    u64::from_ne_bytes(word)
                });
                self.write(Header::sized(Kind::String, bytes.len()), words)
            }
        }
    }

    fn write(&mut self, header: Header, words: impl ExactSizeIterator<Item = u64>) -> Value {
        assert!(
            header.words() == 1 + words.len() && self.used + header.words() <= self.arena.words
        );
        let object = self.arena.start.wrapping_add(self.used);
        self.used += header.words();
        // SAFETY: the assertion above shows that the arena has room for the whole object.
        unsafe {
            object.write(header.bits());
            words.enumerate().for_each(|(i, word)| object.add(1 + i).write(word));
            Value::from_bits(object as u64)
        }
    }

    pub(super) fn holds(&self, value: Value) -> bool {
        (self.arena.start..self.arena.end()).contains(&value.address())
    }

    /// The arena's address and its length in bytes.
    pub(super) fn extent(&self) -> (u64, u64) {
        (self.arena.start as u64, self.arena.words as u64 * 8)
    }
}
