//! Taking operands apart. One of the wrong kind is stuck, with a cause that names both kinds.

use crate::engine::{Runtime, Stop};
use crate::heap::{Kind, Value, View};
use landin_format::Tag;

impl Runtime {
    /// A few words for a value, in the cause of being stuck.
    pub fn noun(&self, found: Value) -> String {
        let noun = match self.heap.view(found) {
            View::Int(n) => return format!("the integer {n}"),
            View::Big(_) => "a big integer",
            View::Float(_) => "a float",
            View::Text(_) if self.is_string(found) => "a string",
            View::Text(_) => "bytes",
            View::Block(..) => "a block",
            View::Array(_) => "an array",
            View::Function => "a function",
            View::Delayed(_) => "a delayed value",
            View::Suspension => "a suspension",
        };
        noun.to_owned()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn expected(&self, wanted: &str, found: Value) -> Stop {
        Stop::Stuck(format!("a primitive expected {wanted}, but got {}", self.noun(found)).into())
    }

    #[inline(always)]
    pub(super) fn small(&self, value: Value) -> Result<i64, Stop> {
        value.as_int().ok_or_else(|| self.expected("a small integer", value))
    }

    /// An index, count or size. A big one is as far out of range as a word can be.
    #[inline(always)]
    pub(super) fn quantity(&self, value: Value) -> Result<i64, Stop> {
        let big = || Some(if self.heap.as_big(value)?.negative { i64::MIN } else { i64::MAX });
        value.as_int().or_else(big).ok_or_else(|| self.expected("an integer", value))
    }

    /// The low 64 bits of any integer, in two's complement.
    #[inline(always)]
    pub(super) fn low_bits(&self, value: Value) -> Result<u64, Stop> {
        match self.heap.view(value) {
            View::Int(n) => Ok(n as u64),
            View::Big(big) if big.negative => Ok(big.digits[0].wrapping_neg()),
            View::Big(big) => Ok(big.digits[0]),
            _ => Err(self.expected("an integer", value)),
        }
    }

    #[inline(always)]
    pub(super) fn float(&self, value: Value) -> Result<f64, Stop> {
        self.heap.as_float(value).ok_or_else(|| self.expected("a float", value))
    }

    /// The content of a string or of bytes.
    #[inline(always)]
    pub(super) fn text(&self, value: Value) -> Result<&[u8], Stop> {
        self.heap.as_text(value).ok_or_else(|| self.expected("a string", value))
    }

    /// The content of a string. A pure primitive may not read bytes, which can change.
    #[inline(always)]
    pub(super) fn string(&self, value: Value) -> Result<&[u8], Stop> {
        if self.is_string(value) { self.text(value) } else { Err(self.expected("a string", value)) }
    }

    #[inline(always)]
    pub(super) fn bytes(&self, value: Value) -> Result<&[u8], Stop> {
        let bytes = self.heap.as_text(value).filter(|_| !self.is_string(value));
        bytes.ok_or_else(|| self.expected("bytes", value))
    }

    #[inline(always)]
    pub(super) fn is_string(&self, value: Value) -> bool {
        self.heap.header(value).is_some_and(|header| header.kind() == Kind::String)
    }

    #[inline(always)]
    pub(super) fn array(&self, value: Value) -> Result<&[Value], Stop> {
        self.heap.elements(value).ok_or_else(|| self.expected("an array", value))
    }

    /// The content of a reference.
    #[inline(always)]
    pub(super) fn content(&self, value: Value) -> Result<Value, Stop> {
        match self.heap.elements(value) {
            Some(&[content]) => Ok(content),
            _ => Err(self.expected("a reference", value)),
        }
    }

    /// A block of the program's: never one of an engine's own records.
    #[inline]
    pub(super) fn block(&self, value: Value) -> Result<(Tag, &[Value]), Stop> {
        match self.heap.view(value) {
            View::Block(tag, fields) if tag <= Tag::MAX => Ok((tag, fields)),
            _ => Err(self.expected("a block", value)),
        }
    }
}
