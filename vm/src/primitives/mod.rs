//! The bodies of the primitives, which both engines share.
//!
//! Each checks its operands' kinds. One whose work grows with its operands checks the memory that
//! it needs, scratch space included, and pays its fuel before it changes anything. So after
//! [`Stop::Memory`], [`Stop::Fuel`] or [`Stop::Interrupted`] it can be called again.

mod blocks;
mod compare;
mod digits;
mod float_text;
mod hash;
mod integers;
mod io;
pub(crate) mod mathematics;
mod numerals;
mod operands;
mod sequences;
#[cfg(test)]
mod tests;

pub(crate) use integers::{integer_of, integer_value};

use crate::engine::{Runtime, Stop};
use crate::heap::Value;
use landin_format::{BuiltinException, Primitive};
use std::cmp::Ordering;

type Outcome = Result<Value, Stop>;

/// How many words a primitive may go through for one unit of fuel.
const WORDS_PER_FUEL: usize = 8;

impl Runtime {
    /// Applies a primitive to as many evaluated operands as it takes.
    pub fn primitive(&mut self, primitive: Primitive, operands: &[Value]) -> Outcome {
        use Primitive::*;
        let x = |i: usize| operands[i];
        match primitive {
            Add => self.add(x(0), x(1)),
            Sub => self.subtract(x(0), x(1)),
            Mul => self.multiply(x(0), x(1)),
            Div => self.divide(x(0), x(1), |a, b| a / b, |a, b| a / b),
            Mod => self.divide(x(0), x(1), |a, b| a % b, |a, b| a % b),
            Monus => self.monus(x(0), x(1)),
            And => self.bitwise(x(0), x(1), |a, b| a & b, |a, b| a & b),
            Or => self.bitwise(x(0), x(1), |a, b| a | b, |a, b| a | b),
            Xor => self.bitwise(x(0), x(1), |a, b| a ^ b, |a, b| a ^ b),
            ShiftLeft => self.shift_left(x(0), x(1)),
            ShiftRight => self.shift_right(x(0), x(1)),
            Truncate => self.truncate(x(0), x(1)),

            WrapAdd => self.wrapping(x(0), x(1), i64::wrapping_add),
            WrapSub => self.wrapping(x(0), x(1), i64::wrapping_sub),
            WrapMul => self.wrapping(x(0), x(1), i64::wrapping_mul),
            WrapDiv => match (self.small(x(0))?, self.small(x(1))?) {
                (_, 0) => Err(self.raise(BuiltinException::DivisionByZero, None)),
                (a, b) => Ok(Value::int(a / b)),
            },
            WrapLsl => self.wrapping(x(0), x(1), |a, n| a << (n & 63)),
            WrapLsr => self.wrapping(x(0), x(1), |a, n| (a & i64::MAX) >> (n & 63)),
            WrapAsr => self.wrapping(x(0), x(1), |a, n| a >> (n & 63)),

            Eq => Ok(Value::bool(self.integer_order(x(0), x(1))?.is_eq())),
            Ne => Ok(Value::bool(self.integer_order(x(0), x(1))?.is_ne())),
            Lt => Ok(Value::bool(self.integer_order(x(0), x(1))?.is_lt())),
            Le => Ok(Value::bool(self.integer_order(x(0), x(1))?.is_le())),
            Gt => Ok(Value::bool(self.integer_order(x(0), x(1))?.is_gt())),
            Ge => Ok(Value::bool(self.integer_order(x(0), x(1))?.is_ge())),

            Equal => self.holds(x(0), x(1), Ordering::is_eq),
            NotEqual => Ok(Value::bool(self.compare(x(0), x(1), false)? != Some(Ordering::Equal))),
            Less => self.holds(x(0), x(1), Ordering::is_lt),
            LessEqual => self.holds(x(0), x(1), Ordering::is_le),
            Greater => self.holds(x(0), x(1), Ordering::is_gt),
            GreaterEqual => self.holds(x(0), x(1), Ordering::is_ge),
            Compare => Ok(Value::int(self.compare(x(0), x(1), true)?.map_or(0, |o| o as i64))),
            Same => self.same(x(0), x(1)),
            Hash => self.hash(x(0)),
            KindOf => self.kind_of(x(0)),
            TagOf => Ok(Value::int(self.block(x(0))?.0.0.into())),
            SizeOf => Ok(Value::int(self.block(x(0))?.1.len() as i64)),
            FieldAt => self.field_at(x(0), x(1)),
            Blank => self.blank(x(0), x(1)),
            Fill => self.fill(x(0), x(1)),
            IsForced => self.is_forced(x(0)),

            FloatAdd => self.on_floats(x(0), x(1), |a, b| a + b),
            FloatSub => self.on_floats(x(0), x(1), |a, b| a - b),
            FloatMul => self.on_floats(x(0), x(1), |a, b| a * b),
            FloatDiv => self.on_floats(x(0), x(1), |a, b| a / b),
            FloatNeg => self.on_float(x(0), |a| -a),
            FloatAbs => self.on_float(x(0), f64::abs),
            FloatSqrt => self.on_float(x(0), f64::sqrt),
            FloatEq => Ok(Value::bool(self.float(x(0))? == self.float(x(1))?)),
            FloatLt => Ok(Value::bool(self.float(x(0))? < self.float(x(1))?)),
            FloatLe => Ok(Value::bool(self.float(x(0))? <= self.float(x(1))?)),
            FloatOfInt => self.float_of_int(x(0)),
            IntOfFloat => self.int_of_float(x(0)),
            BitsOfFloat => self.wide_value((self.float(x(0))?.to_bits() as i64).into()),
            FloatOfBits => Ok(self.heap.float(f64::from_bits(self.low_bits(x(0))?))),
            FloatFma => {
                let addend = self.float(x(2))?;
                self.on_floats(x(0), x(1), |a, b| a.mul_add(b, addend))
            }
            FloatRem | FloatFloor | FloatCeil | FloatExp | FloatExpm1 | FloatLog | FloatLog1p
            | FloatLog2 | FloatLog10 | FloatCbrt | FloatSin | FloatCos | FloatTan | FloatAsin
            | FloatAcos | FloatAtan | FloatSinh | FloatCosh | FloatTanh | FloatPow | FloatAtan2
            | FloatHypot => {
                let function = mathematics::function(primitive).expect("its table has these");
                self.on_floats(x(0), x(operands.len() - 1), function)
            }

            Ref => Ok(self.heap.array(&[x(0)])),
            Deref => self.content(x(0)),
            Assign => self.content(x(0)).and_then(|_| self.array_set(x(0), Value::int(0), x(1))),
            ArrayMake => self.array_make(x(0), x(1)),
            ArrayLength => Ok(Value::int(self.array(x(0))?.len() as i64)),
            ArrayGet => self.array_get(x(0), x(1)),
            ArraySet => self.array_set(x(0), x(1), x(2)),
            ArraySub => self.array_sub(x(0), x(1), x(2)),
            ArrayBlit => self.array_blit(x(0), x(1), x(2), x(3), x(4)),
            ArrayFill => self.array_fill(x(0), x(1), x(2), x(3)),

            StringLength => Ok(Value::int(self.text(x(0))?.len() as i64)),
            StringGet => self.string_get(x(0), x(1)),
            BytesSet => self.bytes_set(x(0), x(1), x(2)),
            BytesMake => self.bytes_make(x(0), x(1)),
            BytesBlit => self.bytes_blit(x(0), x(1), x(2), x(3), x(4)),
            BytesFill => self.bytes_fill(x(0), x(1), x(2), x(3)),
            StringSub => self.string_sub(x(0), x(1), x(2)),
            StringConcat => self.string_concat(x(0), x(1)),

            FormatInt => self.format_int(x(0), x(1)),
            FormatFloat => self.format_float(x(0), x(1), x(2)),
            ParseInt => self.parse_int(x(0)),
            ParseFloat => self.parse_float(x(0)),

            ReadByte => Ok(Value::int(self.streams.read_byte()?.map_or(-1, i64::from))),
            WriteByte => self.write_byte(x(0), x(1)),
            WriteString => self.write_string(x(0), x(1)),
            Exit => Err(Stop::Exit(self.low_bits(x(0))? as i64)),
            Stuck => Err(self.stuck_because(x(0))),
            CallHost => crate::run::call_host(self, x(0), x(1)),
            ReadUntil => self.read_until(x(0), x(1)),
            Flush => self.flush(x(0)),
            Arguments => self.program_arguments(),
        }
    }

    /// The stop that raises one of the machine's own exceptions.
    #[cold]
    pub fn raise(&mut self, exception: BuiltinException, message: Option<&str>) -> Stop {
        let texts = std::iter::once(exception.name()).chain(message);
        let fields: Result<smallvec::SmallVec<[Value; 2]>, _> =
            texts.map(|text| self.heap.string(text.as_bytes())).collect();
        match fields {
            Ok(fields) => Stop::Raised(self.heap.block(exception.tag(), &fields)),
            Err(full) => full.into(),
        }
    }

    #[cold]
    fn invalid_argument(&mut self, message: &str) -> Stop {
        self.raise(BuiltinException::InvalidArgument, Some(message))
    }

    /// Pays for going through so many words.
    #[inline]
    fn pay_words(&mut self, words: usize) -> Result<(), Stop> {
        self.pay((words / WORDS_PER_FUEL) as u64)
    }

    /// Checks that so many more bytes fit in memory, and pays for writing them.
    #[inline]
    fn afford(&mut self, bytes: usize) -> Result<(), Stop> {
        self.heap.reserve(bytes)?;
        self.pay_words(bytes / 8)
    }

    #[inline(always)]
    fn wrapping(&self, a: Value, b: Value, operation: impl Fn(i64, i64) -> i64) -> Outcome {
        Ok(Value::int(operation(self.small(a)?, self.small(b)?)))
    }

    #[inline(always)]
    fn holds(&mut self, a: Value, b: Value, relation: impl Fn(Ordering) -> bool) -> Outcome {
        Ok(Value::bool(self.compare(a, b, false)?.is_some_and(relation)))
    }

    #[inline]
    fn on_float(&mut self, a: Value, function: fn(f64) -> f64) -> Outcome {
        Ok(self.heap.float(function(self.float(a)?)))
    }

    #[inline(always)]
    fn on_floats(&mut self, a: Value, b: Value, function: impl Fn(f64, f64) -> f64) -> Outcome {
        Ok(self.heap.float(function(self.float(a)?, self.float(b)?)))
    }
}
