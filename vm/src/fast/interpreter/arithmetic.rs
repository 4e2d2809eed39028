//! The primitives that have handlers of their own, and the branches.
//!
//! A *kernel* does a primitive's common case. Where it gives `None`, the detour calls the primitive
//! itself, which also raises or gets stuck.

use super::dispatch::{Flow, Op, Registers, Routine};
use super::floats::AnyFloats;
use super::keys::CompareKeys;
use super::operands::{Float, Immediate, Int, Operand, Slot, Target, field};
use super::site::SiteId;
use super::slow::Slow;
use crate::heap::{Header, Kind, Value};
use std::marker::PhantomData;

pub(super) trait Kernel: Copy + 'static {
    /// The form of its constant operands.
    type Constant: Immediate;
    /// What does the other cases.
    type Otherwise: Routine;

    fn apply(a: Value, b: Value) -> Option<Value>;
}

/// `result = K(a, b)`
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Compute<K, A, B> {
    pub site: SiteId,
    pub result: Slot,
    pub a: A,
    pub b: B,
    pub kernel: PhantomData<K>,
}

impl<K: Kernel, A: Operand, B: Operand> Op for Compute<K, A, B> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        match K::apply(self.a.read(r), self.b.read(r)) {
            Some(value) => r.give(self.result, value),
            None => r.rarely::<K::Otherwise>(),
        }
    }
}

/// `unless K(a, b) jump otherwise`
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Branch<K, A, B> {
    pub site: SiteId,
    pub a: A,
    pub b: B,
    pub otherwise: Target,
    pub kernel: PhantomData<K>,
}

impl<K: Kernel, A: Operand, B: Operand> Op for Branch<K, A, B> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        match K::apply(self.a.read(r), self.b.read(r)) {
            Some(Value::UNIT) => r.branch(self.otherwise),
            Some(_) => Flow::Next,
            None => r.rarely::<K::Otherwise>(),
        }
    }
}

/// `unless least <= a <= least + span jump otherwise`: any ordering with a constant.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Within<A> {
    pub site: SiteId,
    pub a: A,
    pub least: Value,
    pub span: u64,
    pub otherwise: Target,
}

impl<A: Operand> Op for Within<A> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let a = self.a.read(r);
        // What is no small integer leaves an odd difference, which the rotation makes too great.
        if a.bits().wrapping_sub(self.least.bits()).rotate_right(1) <= self.span {
            return Flow::Next;
        }
        if a.as_int().is_some() { r.branch(self.otherwise) } else { r.rarely::<Slow>() }
    }
}

/// Two small integers, still tagged: each is twice its number, plus one.
#[inline(always)]
fn tagged(a: Value, b: Value) -> Option<(i64, i64)> {
    (a.bits() & b.bits() & 1 == 1).then_some((a.bits() as i64, b.bits() as i64))
}

/// The integer with this odd word.
#[inline(always)]
fn word(odd: i64) -> Value {
    debug_assert!(odd & 1 == 1);
    // SAFETY: every kernel below keeps the low bit, which makes the word an integer.
    unsafe { Value::from_bits(odd as u64) }
}

/// A count, if it is from 0 to just below the bound.
#[inline(always)]
fn below(count: i64, bound: i64) -> Option<i64> {
    (0..bound).contains(&count).then_some(count)
}

#[inline(always)]
fn floats(a: Value, b: Value) -> Option<(f64, f64)> {
    Some((a.as_immediate_float()?, b.as_immediate_float()?))
}

#[inline(always)]
fn operands(a: Value, b: Value) -> Option<(Value, Value)> {
    Some((a, b))
}

/// The index, if the value is an integer below the length.
#[inline(always)]
pub(super) fn index(value: Value, length: usize) -> Option<usize> {
    Some(value.as_int()? as usize).filter(|&index| index < length)
}

#[inline(always)]
pub(super) fn length_of(value: Value, kind: Kind) -> Option<usize> {
    Header::of(value).filter(|header| header.kind() == kind).map(Header::length)
}

#[inline(always)]
pub(super) fn text_length(value: Value) -> Option<usize> {
    Header::of(value)
        .filter(|header| matches!(header.kind(), Kind::String | Kind::Bytes))
        .map(Header::length)
}

/// Whether two values are one, unless they are numbers that are objects.
#[inline(always)]
fn same(a: Value, b: Value) -> Option<bool> {
    let boxed = |value| {
        Header::of(value).is_some_and(|header| matches!(header.kind(), Kind::Big | Kind::Float))
    };
    (!b.is_object() || a == b || !boxed(a)).then_some(a == b)
}

/// Each group starts with how its operands are unpacked, the form of its constants, the routine for
/// the other cases, and the type of its results.
macro_rules! kernels {
    ($(
        $unpack:ident, $constant:ty, $otherwise:ty => $result:ty {
            $($name:ident($a:pat, $b:pat) $body:expr;)*
        }
    )*) => {$($(
        #[derive(Clone, Copy)]
        pub(super) struct $name;

        impl Kernel for $name {
            type Constant = $constant;
            type Otherwise = $otherwise;

            #[inline(always)]
            fn apply(a: Value, b: Value) -> Option<Value> {
                let ($a, $b) = $unpack(a, b)?;
                Some(<$result>::into($body))
            }
        }
    )*)*};
}

kernels! {
    tagged, Int, Slow => Value {
        WrapAdd(a, b) word(a.wrapping_add(b - 1));
        WrapSub(a, b) word(a.wrapping_sub(b - 1));
        WrapMul(a, b) word((a >> 1).wrapping_mul(b - 1) + 1);
        Add(a, b) word(a.checked_add(b - 1)?);
        Sub(a, b) word(a.checked_sub(b - 1)?);
        Mul(a, b) word((a >> 1).checked_mul(b - 1)? + 1);
        // A quotient by a positive number is small.
        Div(a, b) Value::int((a >> 1) / Some(b >> 1).filter(|&b| b > 0)?);
        Mod(a, b) Value::int((a >> 1) % Some(b >> 1).filter(|&b| b > 0)?);
        And(a, b) word(a & b);
        Or(a, b) word(a | b);
        Xor(a, b) word(a ^ b | 1);
        Lsl(a, b) word((a - 1) << (b >> 1 & 63) | 1);
        Lsr(a, b) word((a as u64 >> (b >> 1 & 63)) as i64 | 1);
        Asr(a, b) word(a >> (b >> 1 & 63) | 1);
        Monus(a, b) Value::small(((a >> 1) - (b >> 1)).max(0))?;
        ShiftLeft(a, b) Value::small((a >> 1).checked_mul(1 << below(b >> 1, 63)?)?)?;
        ShiftRight(a, b) word(a >> below(b >> 1, 64)? | 1);
        Truncate(a, b) {
            let spare = 63 - below((b >> 1) - 1, 64)?;
            Value::int(a >> 1 << spare >> spare)
        };
        FloatOfInt(a, _) Value::immediate_float((a >> 1) as f64)?;
    }
    tagged, Int, CompareKeys => Value {
        Compare(a, b) Value::int(a.cmp(&b) as i64);
    }
    tagged, Int, CompareKeys => bool {
        Eq(a, b) a == b;
        Ne(a, b) a != b;
        Lt(a, b) a < b;
        Le(a, b) a <= b;
        Gt(a, b) a > b;
        Ge(a, b) a >= b;
    }
    floats, Float, AnyFloats => Value {
        FloatAdd(a, b) Value::immediate_float(a + b)?;
        FloatSub(a, b) Value::immediate_float(a - b)?;
        FloatMul(a, b) Value::immediate_float(a * b)?;
        FloatDiv(a, b) Value::immediate_float(a / b)?;
    }
    floats, Float, AnyFloats => bool {
        FloatEq(a, b) a == b;
        FloatLt(a, b) a < b;
        FloatLe(a, b) a <= b;
    }
    operands, Int, Slow => Value {
        FloatNeg(a, _) Value::immediate_float(-a.as_immediate_float()?)?;
        FloatAbs(a, _) Value::immediate_float(a.as_immediate_float()?.abs())?;
        FloatSqrt(a, _) Value::immediate_float(a.as_immediate_float()?.sqrt())?;
        IntOfFloat(a, _) Value::int(a.as_immediate_float().filter(|x| x.abs() < 4e18)? as i64);
        ArrayLength(a, _) Value::int(length_of(a, Kind::Array)? as i64);
        StringLength(a, _) Value::int(text_length(a)? as i64);
        // SAFETY: it is an array, and the index is within it.
        ArrayGet(a, b) unsafe { field(a, index(b, length_of(a, Kind::Array)?)?) };
        // SAFETY: it is an array of one element.
        Deref(a, _) unsafe { field(a, (Header::of(a)? == Header::array(1)).then_some(0)?) };
        StringGet(a, b) {
            let index = index(b, text_length(a)?)?;
            // SAFETY: the bytes follow the header, and the index is within them.
            Value::int(unsafe { a.address().add(1).cast::<u8>().add(index).read() }.into())
        };
        Peek(a, _) match Header::of(a).map(Header::kind) {
            // SAFETY: an indirection has one field.
            Some(Kind::Indirection) => unsafe { field(a, 0) },
            _ => a,
        };
    }
    operands, Int, Slow => bool {
        Same(a, b) same(a, b)?;
        IsSmall(a, _) a.as_int().is_some();
    }
}

/// The opposite of a test.
#[derive(Clone, Copy)]
pub(super) struct Not<K>(K);

impl<K: Kernel> Kernel for Not<K> {
    type Constant = K::Constant;
    type Otherwise = K::Otherwise;

    #[inline(always)]
    fn apply(a: Value, b: Value) -> Option<Value> {
        Some(Value::bool(K::apply(a, b)? == Value::UNIT))
    }
}
