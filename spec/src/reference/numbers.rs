//! The primitives on integers and floats, as plain arithmetic on unbounded integers.

use super::{Abort, Evaluator, Object, Outcome, Value, stuck};
use crate::End;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, RemEuclid, UnsignedAbs};
use landin_format::Primitive::{self, *};
use landin_format::{BuiltinException, MAX_SMALL, MIN_SMALL};

/// The integer of so many bits that is congruent to `number` in two's complement.
fn truncate(number: IBig, bits: usize) -> IBig {
    let half = IBig::ONE << (bits - 1);
    IBig::from((number + &half).rem_euclid(IBig::ONE << bits)) - half
}

impl Evaluator<'_> {
    pub(super) fn make_integer(&mut self, number: impl Into<IBig>) -> Value {
        self.make(Object::Integer(number.into()))
    }

    pub(super) fn integer(&self, value: Value) -> Outcome<IBig> {
        match &self.objects[value.0] {
            Object::Integer(number) => Ok(number.clone()),
            _ => stuck("expected an integer"),
        }
    }

    pub(super) fn small(&self, value: Value) -> Outcome<i64> {
        match i64::try_from(self.integer(value)?) {
            Ok(small @ MIN_SMALL..=MAX_SMALL) => Ok(small),
            _ => stuck("expected a small integer"),
        }
    }

    fn float(&self, value: Value) -> Outcome<f64> {
        match self.objects[value.0] {
            Object::Float(number) => Ok(number),
            _ => stuck("expected a float"),
        }
    }

    /// Any primitive that has no case elsewhere.
    pub(super) fn numeric(&mut self, primitive: Primitive, operands: &[Value]) -> Outcome {
        let object = match (primitive, &self.objects[operands[0].0]) {
            (FloatOfInt, Object::Integer(number)) => Object::Float(number.to_f64().value()),
            (FloatOfBits, Object::Integer(bits)) => {
                let bits = i64::try_from(truncate(bits.clone(), 64)).unwrap_or_default();
                Object::Float(f64::from_bits(bits as u64))
            }
            (IntOfFloat, Object::Float(number)) => {
                Object::Integer(format!("{:.0}", number.trunc()).parse().unwrap_or_default())
            }
            (BitsOfFloat, Object::Float(number)) => {
                Object::Integer((number.to_bits() as i64).into())
            }
            (FormatInt, Object::Integer(number)) => {
                Object::Text(number.in_radix(self.small(operands[1])? as u32).to_string().into())
            }
            (FormatFloat, &Object::Float(number))
                if number.is_finite() && self.small(operands[1])? == 0x66 =>
            {
                let precision = usize::try_from(self.small(operands[2])?).unwrap_or(6);
                Object::Text(format!("{number:.precision$}").into())
            }
            (FormatFloat, _) => return Err(Abort::Ended(End::Unmodelled)),
            (_, Object::Float(_)) => self.on_floats(primitive, operands)?,
            _ if operands.len() == 2 => {
                Object::Integer(self.on_integers(primitive, operands[0], operands[1])?)
            }
            _ => return stuck("an operand is of the wrong kind"),
        };
        Ok(self.make(object))
    }

    fn on_integers(&mut self, primitive: Primitive, left: Value, right: Value) -> Outcome<IBig> {
        let (a, b) = (self.integer(left)?, self.integer(right)?);
        self.pay((&a).unsigned_abs().bit_len() / 16)?;
        let count = usize::try_from(b.clone().max(IBig::ZERO)).unwrap_or(usize::MAX);
        let low_six_bits = usize::try_from(&b & IBig::from(63)).unwrap_or_default();
        let wrapped =
            |result| self.small(left).and(self.small(right)).map(|_| truncate(result, 63));
        Ok(match primitive {
            Div | Mod | WrapDiv if b == IBig::ZERO => {
                return self.raise(BuiltinException::DivisionByZero, None);
            }
            Add => a + b,
            Sub => a - b,
            Mul => a * b,
            Div => a / b,
            Mod => a % b,
            Monus => (a - b).max(IBig::ZERO),
            And => a & b,
            Or => a | b,
            Xor => a ^ b,
            ShiftLeft => self.pay(count / 16).map(|()| a << count)?,
            ShiftRight => a >> count,
            Truncate => truncate(a, count),
            WrapAdd => wrapped(a + b)?,
            WrapSub => wrapped(a - b)?,
            WrapMul => wrapped(a * b)?,
            WrapDiv => wrapped(a / b)?,
            WrapLsl => wrapped(a << low_six_bits)?,
            WrapLsr => wrapped(IBig::from(a.rem_euclid(IBig::ONE << 63)) >> low_six_bits)?,
            WrapAsr => wrapped(a >> low_six_bits)?,
            Eq => (a == b).into(),
            Ne => (a != b).into(),
            Lt => (a < b).into(),
            Le => (a <= b).into(),
            Gt => (a > b).into(),
            Ge => (a >= b).into(),
            _ => return stuck("an operand is of the wrong kind"),
        })
    }

    fn on_floats(&self, primitive: Primitive, operands: &[Value]) -> Outcome<Object> {
        let floats: Vec<f64> =
            operands.iter().map(|&each| self.float(each)).collect::<Outcome<_>>()?;
        Ok(Object::Float(match (primitive, &floats[..]) {
            (FloatEq, [x, y]) => return Ok(Object::Integer((x == y).into())),
            (FloatLt, [x, y]) => return Ok(Object::Integer((x < y).into())),
            (FloatLe, [x, y]) => return Ok(Object::Integer((x <= y).into())),
            (FloatAdd, [x, y]) => x + y,
            (FloatSub, [x, y]) => x - y,
            (FloatMul, [x, y]) => x * y,
            (FloatDiv, [x, y]) => x / y,
            (FloatRem, [x, y]) => x % y,
            (FloatNeg, [x]) => -x,
            (FloatAbs, [x]) => x.abs(),
            (FloatSqrt, [x]) => x.sqrt(),
            (FloatFloor, [x]) => x.floor(),
            (FloatCeil, [x]) => x.ceil(),
            (FloatFma, [x, y, z]) => x.mul_add(*y, *z),
            // The rest are only as precise as the host.
            _ if primitive.name().starts_with("float_") => {
                return Err(Abort::Ended(End::Unmodelled));
            }
            _ => return stuck("an operand is of the wrong kind"),
        }))
    }
}
