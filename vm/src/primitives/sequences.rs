//! Arrays, strings and bytes. An index or range out of bounds raises `Invalid_argument`, with the
//! message of the library function that binds the primitive.

use super::Outcome;
use crate::engine::{Runtime, Stop};
use crate::heap::Value;
use std::ops::Range;

const OUT_OF_BOUNDS: &str = "index out of bounds";

impl Runtime {
    /// The `count` items from `start`, in a sequence of this length.
    #[inline(always)]
    fn range(
        &mut self,
        start: Value,
        count: Value,
        length: usize,
        complaint: &str,
    ) -> Result<Range<usize>, Stop> {
        // A negative number turns into one that no length reaches.
        let (start, count) = (self.quantity(start)? as usize, self.quantity(count)? as usize);
        if start <= length && count <= length - start {
            Ok(start..start + count)
        } else {
            Err(self.invalid_argument(complaint))
        }
    }

    #[inline(always)]
    fn size(&mut self, size: Value, complaint: &str) -> Result<usize, Stop> {
        usize::try_from(self.quantity(size)?).map_err(|_| self.invalid_argument(complaint))
    }

    pub(super) fn array_make(&mut self, length: Value, element: Value) -> Outcome {
        let length = self.size(length, "Array.make")?;
        self.afford(length.saturating_mul(8))?;
        Ok(self.heap.array_of(length, element)?)
    }

    #[inline]
    pub(super) fn array_get(&mut self, array: Value, index: Value) -> Outcome {
        let element = self.array(array)?.get(self.quantity(index)? as usize).copied();
        element.ok_or_else(|| self.invalid_argument(OUT_OF_BOUNDS))
    }

    #[inline]
    pub(super) fn array_set(&mut self, array: Value, index: Value, element: Value) -> Outcome {
        self.array(array)?;
        let stored = self.heap.set_element(array, self.quantity(index)? as usize, element);
        stored.map(|()| Value::UNIT).ok_or_else(|| self.invalid_argument(OUT_OF_BOUNDS))
    }

    pub(super) fn array_sub(&mut self, array: Value, start: Value, count: Value) -> Outcome {
        let range = self.range(start, count, self.array(array)?.len(), "Array.sub")?;
        let part = self.array_make(count, Value::UNIT)?;
        self.heap.copy_elements(array, range, part, 0).expect("the range was checked");
        Ok(part)
    }

    pub(super) fn array_blit(
        &mut self,
        from: Value,
        start: Value,
        to: Value,
        at: Value,
        count: Value,
    ) -> Outcome {
        let lengths = (self.array(from)?.len(), self.array(to)?.len());
        let source = self.range(start, count, lengths.0, "Array.blit")?;
        let target = self.range(at, count, lengths.1, "Array.blit")?;
        self.pay_words(source.len())?;
        self.heap.copy_elements(from, source, to, target.start).expect("the ranges were checked");
        Ok(Value::UNIT)
    }

    pub(super) fn array_fill(
        &mut self,
        array: Value,
        start: Value,
        count: Value,
        element: Value,
    ) -> Outcome {
        let range = self.range(start, count, self.array(array)?.len(), "Array.fill")?;
        self.pay_words(range.len())?;
        for index in range {
            self.heap.set_element(array, index, element).expect("the range was checked");
        }
        Ok(Value::UNIT)
    }

    #[inline]
    pub(super) fn string_get(&mut self, text: Value, index: Value) -> Outcome {
        let byte = self.text(text)?.get(self.quantity(index)? as usize).copied();
        byte.map(|byte| Value::int(byte.into())).ok_or_else(|| self.invalid_argument(OUT_OF_BOUNDS))
    }

    #[inline]
    pub(super) fn bytes_set(&mut self, bytes: Value, index: Value, byte: Value) -> Outcome {
        self.bytes(bytes)?;
        let (index, byte) = (self.quantity(index)? as usize, self.low_bits(byte)? as u8);
        match self.heap.bytes_mut(bytes).and_then(|bytes| bytes.get_mut(index)) {
            Some(place) => *place = byte,
            None => return Err(self.invalid_argument(OUT_OF_BOUNDS)),
        }
        Ok(Value::UNIT)
    }

    pub(super) fn bytes_make(&mut self, length: Value, byte: Value) -> Outcome {
        let byte = self.low_bits(byte)? as u8;
        let length = self.size(length, "Bytes.create")?;
        self.afford(length)?;
        Ok(self.heap.text(true, length, |_, bytes| bytes.fill(byte))?)
    }

    pub(super) fn bytes_blit(
        &mut self,
        from: Value,
        start: Value,
        to: Value,
        at: Value,
        count: Value,
    ) -> Outcome {
        let lengths = (self.text(from)?.len(), self.bytes(to)?.len());
        let complaint =
            if self.is_string(from) { "String.blit / Bytes.blit_string" } else { "Bytes.blit" };
        let source = self.range(start, count, lengths.0, complaint)?;
        let target = self.range(at, count, lengths.1, complaint)?;
        self.pay_words(source.len() / 8)?;
        self.heap.copy_text(from, source, to, target.start).expect("the ranges were checked");
        Ok(Value::UNIT)
    }

    pub(super) fn bytes_fill(
        &mut self,
        bytes: Value,
        start: Value,
        count: Value,
        byte: Value,
    ) -> Outcome {
        let byte = self.low_bits(byte)? as u8;
        let range =
            self.range(start, count, self.bytes(bytes)?.len(), "String.fill / Bytes.fill")?;
        self.pay_words(range.len() / 8)?;
        self.heap.bytes_mut(bytes).expect("the kind was checked")[range].fill(byte);
        Ok(Value::UNIT)
    }

    pub(super) fn string_sub(&mut self, text: Value, start: Value, count: Value) -> Outcome {
        let range = self.range(start, count, self.text(text)?.len(), "String.sub / Bytes.sub")?;
        self.afford(range.len())?;
        Ok(self.heap.text(false, range.len(), |heap, part| {
            part.copy_from_slice(&heap.as_text(text).unwrap_or_default()[range]);
        })?)
    }

    pub(super) fn string_concat(&mut self, a: Value, b: Value) -> Outcome {
        let (middle, rest) = (self.string(a)?.len(), self.string(b)?.len());
        self.afford(middle + rest)?;
        Ok(self.heap.text(false, middle + rest, |heap, both| {
            both[..middle].copy_from_slice(heap.as_text(a).unwrap_or_default());
            both[middle..].copy_from_slice(heap.as_text(b).unwrap_or_default());
        })?)
    }
}
