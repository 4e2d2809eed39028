//! The primitives on data and streams, written for clarity.
//!
//! Hashing, parsing numbers and calling a host are left to the engines' own tests.

use super::{Abort, Computation, Evaluator, Object, Outcome, Value, stuck};
use crate::End;
use landin_format::Primitive::{self, *};
use landin_format::{BuiltinException, Tag, with_stack};
use std::cmp::Ordering;
use std::ops::Range;

const OUT_OF_BOUNDS: &str = "index out of bounds";

impl Evaluator<'_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, operands: &[Value]) -> Outcome {
        let first = operands[0];
        let number = match (primitive, operands) {
            (Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | Compare, &[a, b]) => {
                match (primitive, self.order(a, b, primitive == Compare)?) {
                    (Compare, Some(order)) => order as i64,
                    (_, None) => (primitive == NotEqual).into(),
                    (Equal, Some(order)) => order.is_eq().into(),
                    (NotEqual, Some(order)) => order.is_ne().into(),
                    (Less, Some(order)) => order.is_lt().into(),
                    (LessEqual, Some(order)) => order.is_le().into(),
                    (Greater, Some(order)) => order.is_gt().into(),
                    (_, Some(order)) => order.is_ge().into(),
                }
            }
            (Same, &[a, b]) => match (&self.objects[a.0], &self.objects[b.0]) {
                (Object::Integer(m), Object::Integer(n)) => (m == n).into(),
                (Object::Float(x), Object::Float(y)) => (x.to_bits() == y.to_bits()).into(),
                _ => (a == b).into(),
            },
            (KindOf, _) => self.kind(first)?,
            (TagOf, _) => self.block(first)?.0.0.into(),
            (SizeOf, _) => self.block(first)?.1.len() as i64,
            (IsForced, _) => {
                matches!(self.objects[first.0], Object::Delayed(Computation::Gave(_))).into()
            }
            (FieldAt, &[block, index]) => {
                let field = self.block(block)?.1[self.small(index)? as usize];
                return Ok(self.make(Object::Block(Tag::TUPLE, vec![field])));
            }
            (Blank, &[tag, size]) => {
                let fields = vec![Value(self.objects.len()); self.small(size)? as usize];
                return Ok(self.make(Object::Block(Tag(self.small(tag)? as u32), fields)));
            }
            (Fill, &[blank, model]) => {
                self.objects[blank.0] = self.objects[model.0].clone();
                0
            }
            (
                Ref | Deref | Assign | ArrayMake | ArrayLength | ArrayGet | ArraySet | ArraySub
                | ArrayBlit | ArrayFill,
                _,
            ) => {
                return self.on_arrays(primitive, operands);
            }
            (
                StringLength | StringGet | BytesSet | BytesMake | BytesBlit | BytesFill | StringSub
                | StringConcat,
                _,
            ) => {
                return self.on_texts(primitive, operands);
            }
            (ReadByte, _) => self.input.pop_front().map_or(-1, i64::from),
            (ReadUntil, &[last, limit]) => {
                let last = self.small(last)?;
                let through = self.input.iter().position(|&byte| i64::from(byte) == last);
                let count = through
                    .map_or(self.input.len(), |index| index + 1)
                    .min(self.small(limit)? as usize);
                let text = self.input.drain(..count).collect();
                return Ok(self.make(Object::Text(text)));
            }
            (WriteByte, &[stream, byte]) => self.write(stream, &[self.small(byte)? as u8])?,
            (WriteString, &[stream, text]) => {
                self.text(text).cloned().and_then(|text| self.write(stream, &text))?
            }
            (Flush, _) => 0,
            (Exit, _) => return Err(Abort::Ended(End::Exit(self.small(first)?))),
            (Stuck, _) => return stuck(&String::from_utf8_lossy(self.text(first)?)),
            (Hash | ParseInt | ParseFloat | CallHost | Arguments, _) => {
                return Err(Abort::Ended(End::Unmodelled));
            }
            _ => return self.numeric(primitive, operands),
        };
        Ok(self.make_integer(number))
    }

    fn on_arrays(&mut self, primitive: Primitive, operands: &[Value]) -> Outcome {
        let (zero, one) = (self.make_integer(0), self.make_integer(1));
        match (primitive, operands) {
            (Ref, &[content]) => Ok(self.make(Object::Array(vec![content]))),
            (Deref, &[reference]) => self.on_arrays(ArrayGet, &[reference, zero]),
            (Assign, &[reference, content]) => {
                self.on_arrays(ArraySet, &[reference, zero, content])
            }
            (ArrayMake, &[length, element]) => {
                let length = self.length(length, "Array.make")?;
                Ok(self.make(Object::Array(vec![element; length])))
            }
            (ArrayLength, &[array]) => {
                self.array(array).map(|array| array.len()).map(|length| self.make_integer(length))
            }
            (ArrayGet, &[array, index]) => Ok(self.elements(array, index, one, OUT_OF_BOUNDS)?[0]),
            (ArraySet, &[array, index, element]) => {
                self.elements(array, index, one, OUT_OF_BOUNDS)?[0] = element;
                Ok(zero)
            }
            (ArraySub, &[array, start, count]) => {
                let part = self.elements(array, start, count, "Array.sub")?.to_vec();
                Ok(self.make(Object::Array(part)))
            }
            (ArrayBlit, &[from, start, to, at, count]) => {
                let part = self.elements(from, start, count, "Array.blit")?.to_vec();
                self.elements(to, at, count, "Array.blit")?.copy_from_slice(&part);
                Ok(zero)
            }
            (ArrayFill, &[array, start, count, element]) => {
                self.elements(array, start, count, "Array.fill")?.fill(element);
                Ok(zero)
            }
            _ => unreachable!("{primitive:?} has its operands"),
        }
    }

    fn on_texts(&mut self, primitive: Primitive, operands: &[Value]) -> Outcome {
        let one = self.make_integer(1);
        let mut result = Object::Integer(0.into());
        match (primitive, operands) {
            (StringLength, &[text]) => result = Object::Integer(self.text(text)?.len().into()),
            (StringGet, &[text, index]) => {
                result = Object::Integer(self.bytes(text, index, one, OUT_OF_BOUNDS)?[0].into())
            }
            (BytesSet, &[bytes, index, byte]) => {
                self.bytes(bytes, index, one, OUT_OF_BOUNDS)?[0] = self.small(byte)? as u8
            }
            (BytesMake, &[length, byte]) => {
                result = Object::Text(vec![
                    self.small(byte)? as u8;
                    self.length(length, "Bytes.create")?
                ]);
            }
            (BytesBlit, &[from, start, to, at, count]) => {
                let part = self.bytes(from, start, count, "Bytes.blit")?.to_vec();
                self.bytes(to, at, count, "Bytes.blit")?.copy_from_slice(&part);
            }
            (BytesFill, &[bytes, start, count, byte]) => {
                let byte = self.small(byte)? as u8;
                self.bytes(bytes, start, count, "String.fill / Bytes.fill")?.fill(byte);
            }
            (StringSub, &[text, start, count]) => {
                result = Object::Text(
                    self.bytes(text, start, count, "String.sub / Bytes.sub")?.to_vec(),
                );
            }
            (StringConcat, &[front, back]) => {
                let mut both = self.text(front)?.clone();
                both.extend_from_slice(self.text(back)?);
                self.pay(both.len() / 8)?;
                result = Object::Text(both);
            }
            _ => unreachable!("{primitive:?} has its operands"),
        }
        Ok(self.make(result))
    }

    /// The structural order, which a NaN leaves open unless the order is `total`.
    fn order(&mut self, a: Value, b: Value, total: bool) -> Outcome<Option<Ordering>> {
        self.pay(1)?;
        let (by_layout, parts) = match (&self.objects[a.0], &self.objects[b.0]) {
            _ if total && a == b => return Ok(Some(Ordering::Equal)),
            (Object::Integer(m), Object::Integer(n)) => return Ok(Some(m.cmp(n))),
            (Object::Text(s), Object::Text(t)) => return Ok(Some(s.cmp(t))),
            (Object::Float(x), Object::Float(y)) => {
                return Ok(x.partial_cmp(y).or(total.then(|| y.is_nan().cmp(&x.is_nan()))));
            }
            (Object::Block(s, xs), Object::Block(t, ys)) => {
                ((s, xs.len()).cmp(&(t, ys.len())), [xs.clone(), ys.clone()])
            }
            (Object::Array(xs), Object::Array(ys)) => {
                (xs.len().cmp(&ys.len()), [xs.clone(), ys.clone()])
            }
            (&Object::Delayed(Computation::Gave(x)), &Object::Delayed(Computation::Gave(y))) => {
                (Ordering::Equal, [vec![x], vec![y]])
            }
            (Object::Function(..), Object::Function(..))
            | (Object::Delayed(_), Object::Delayed(_)) => {
                return self
                    .raise(BuiltinException::InvalidArgument, Some("compare: functional value"));
            }
            _ => return Ok(Some(self.kind(a)?.cmp(&self.kind(b)?))),
        };
        let mut order = Some(by_layout);
        for (&x, &y) in parts[0].iter().zip(&parts[1]) {
            if order == Some(Ordering::Equal) {
                order = with_stack(|| self.order(x, y, total))?;
            }
        }
        Ok(order)
    }

    fn kind(&self, value: Value) -> Outcome<i64> {
        Ok(match self.objects[value.0] {
            Object::Integer(_) => 0,
            Object::Float(_) => 1,
            Object::Text(_) => 2,
            Object::Block(..) => 3,
            Object::Array(_) => 4,
            Object::Function(..) => 5,
            Object::Delayed(_) => 6,
            Object::Suspension(_) => return stuck("a primitive met a suspension"),
        })
    }

    pub(super) fn block(&self, value: Value) -> Outcome<(Tag, &[Value])> {
        match &self.objects[value.0] {
            Object::Block(tag, fields) => Ok((*tag, fields)),
            _ => stuck("expected a block"),
        }
    }

    fn array(&mut self, value: Value) -> Outcome<&mut Vec<Value>> {
        match &mut self.objects[value.0] {
            Object::Array(elements) => Ok(elements),
            _ => stuck("expected an array"),
        }
    }

    fn text(&mut self, value: Value) -> Outcome<&mut Vec<u8>> {
        match &mut self.objects[value.0] {
            Object::Text(bytes) => Ok(bytes),
            _ => stuck("expected a string"),
        }
    }

    fn elements(
        &mut self,
        array: Value,
        start: Value,
        count: Value,
        complaint: &str,
    ) -> Outcome<&mut [Value]> {
        let length = self.array(array)?.len();
        let range = self.range(start, count, length, complaint)?;
        Ok(&mut self.array(array)?[range])
    }

    fn bytes(
        &mut self,
        text: Value,
        start: Value,
        count: Value,
        complaint: &str,
    ) -> Outcome<&mut [u8]> {
        let length = self.text(text)?.len();
        let range = self.range(start, count, length, complaint)?;
        Ok(&mut self.text(text)?[range])
    }

    fn range(
        &mut self,
        start: Value,
        count: Value,
        length: usize,
        complaint: &str,
    ) -> Outcome<Range<usize>> {
        let (start, count) = (self.integer(start)?, self.integer(count)?);
        match (usize::try_from(&start), usize::try_from(start + count)) {
            (Ok(start), Ok(end)) if start <= end && end <= length => Ok(start..end),
            _ => self.raise(BuiltinException::InvalidArgument, Some(complaint)),
        }
    }

    fn length(&mut self, length: Value, complaint: &str) -> Outcome<usize> {
        match usize::try_from(self.small(length)?) {
            Ok(length) => self.pay(length / 8).map(|()| length),
            Err(_) => self.raise(BuiltinException::InvalidArgument, Some(complaint)),
        }
    }

    fn write(&mut self, stream: Value, bytes: &[u8]) -> Outcome<i64> {
        if self.small(stream)? == 1 {
            self.output.extend_from_slice(bytes);
        }
        Ok(0)
    }

    pub(super) fn raise<T>(
        &mut self,
        exception: BuiltinException,
        message: Option<&str>,
    ) -> Outcome<T> {
        let texts = std::iter::once(exception.name()).chain(message);
        let fields = texts.map(|text| self.make(Object::Text(text.into()))).collect();
        Err(Abort::Raised(self.make(Object::Block(exception.tag(), fields))))
    }
}
