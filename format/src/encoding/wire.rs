//! Bytes, numbers and strings. A number is LEB128 in its shortest form; a signed one is zigzagged.

use crate::LoadError;
use byteorder::{ByteOrder, LittleEndian};

pub(super) type Read<T> = Result<T, LoadError>;

pub(super) fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

pub(super) fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

#[derive(Default)]
pub(super) struct Writer(Vec<u8>);

impl Writer {
    pub fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }

    pub fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    pub fn number(&mut self, value: impl Into<u64>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.byte(value as u8 | 0x80);
            value >>= 7;
        }
        self.byte(value as u8);
    }

    pub fn signed(&mut self, value: i64) {
        self.number(zigzag(value));
    }

    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn word(&mut self, word: u64) {
        self.raw(&word.to_le_bytes());
    }

    /// A length, then so many bytes.
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.raw(bytes);
    }

    pub fn finish(self) -> Vec<u8> {
        self.0
    }
}

pub(super) struct Reader<'a> {
    rest: &'a [u8],
    /// The offset in the file of the end of `rest`.
    end: usize,
}

impl<'a> Reader<'a> {
    /// Reads bytes that start at this offset of a file.
    pub fn new(bytes: &'a [u8], offset: usize) -> Self {
        Self { rest: bytes, end: offset + bytes.len() }
    }

    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    #[cold]
    pub fn malformed(&self, cause: &'static str) -> LoadError {
        LoadError::Malformed { offset: self.end - self.rest.len(), cause }
    }

    #[inline]
    pub fn require(&self, holds: bool, cause: &'static str) -> Read<()> {
        if holds { Ok(()) } else { Err(self.malformed(cause)) }
    }

    #[inline]
    fn take(&mut self, length: usize) -> Read<&'a [u8]> {
        self.rest.split_off(..length).ok_or_else(|| self.malformed("a section ends too soon"))
    }

    pub fn rest(&mut self) -> &'a [u8] {
        std::mem::take(&mut self.rest)
    }

    #[inline]
    pub fn byte(&mut self) -> Read<u8> {
        Ok(self.take(1)?[0])
    }

    pub fn flag(&mut self) -> Read<bool> {
        let byte = self.byte()?;
        self.require(byte <= 1, "a flag is neither 0 nor 1")?;
        Ok(byte == 1)
    }

    #[inline]
    pub fn long_number(&mut self) -> Read<u64> {
        let mut byte = self.byte()?;
        let (mut value, mut shift) = (u64::from(byte & 0x7f), 0);
        while byte >= 0x80 {
            byte = self.byte()?;
            shift += 7;
            self.require(shift < 63 || byte <= 1, "a number has more than 64 bits")?;
            self.require(byte != 0, "a number is not in its shortest form")?;
            value |= u64::from(byte & 0x7f) << shift;
        }
        Ok(value)
    }

    #[inline]
    pub fn number(&mut self) -> Read<u32> {
        let value = self.long_number()?;
        self.narrow(value)
    }

    #[inline]
    pub fn narrow(&self, value: impl TryInto<u32>) -> Read<u32> {
        value.try_into().map_err(|_| self.malformed("a number is out of range"))
    }

    pub fn signed(&mut self) -> Read<i64> {
        self.long_number().map(unzigzag)
    }

    /// The number of items that follow, each of at least a byte.
    #[inline]
    pub fn count(&mut self) -> Read<usize> {
        let count = self.number()? as usize;
        self.require(count <= self.remaining(), "a count is greater than the bytes that follow")?;
        Ok(count)
    }

    /// A count, then so many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    pub fn word(&mut self) -> Read<u64> {
        self.take(8).map(LittleEndian::read_u64)
    }

    pub fn bytes(&mut self) -> Read<&'a [u8]> {
        let length = self.count()?;
        self.take(length)
    }

    pub fn text(&mut self) -> Read<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| self.malformed("a name is not UTF-8"))
    }

    /// A reader of the next length and so many bytes.
    pub fn section(&mut self) -> Read<Self> {
        let rest = self.bytes()?;
        Ok(Self { rest, end: self.end - self.rest.len() })
    }

    /// Refuses a section that says nothing, since the one encoding leaves it out.
    pub fn require_content(&self, has_content: bool) -> Read<()> {
        self.require(has_content, "a section says nothing")
    }
}
