//! Floats beyond the kernels: those that are objects, and the functions of the C library.

use super::dispatch::{Flow, Op, Registers, Routine};
use super::operands::{Any, Operand, Slot};
use super::site::{SiteId, Work};
use super::slow::Slow;
use crate::heap::{Header, Value};
use landin_format::Primitive;

#[inline(always)]
pub(super) fn float(value: Value) -> Option<f64> {
    // SAFETY: the header says that one word follows it.
    let boxed = || unsafe { value.address().add(1).cast::<f64>().read() };
    value.as_immediate_float().or_else(|| (Header::of(value)? == Header::FLOAT).then(boxed))
}

impl Registers {
    /// A float's value, unless it needs an object and the nursery is full.
    #[inline(always)]
    fn float(&mut self, x: f64) -> Option<Value> {
        if let Some(value) = Value::immediate_float(x) {
            return Some(value);
        }
        let object = self.allocate(Header::FLOAT, 1)?;
        // SAFETY: the object has room for the float, and is then whole.
        unsafe {
            object.add(1).cast::<f64>().write(x);
            Some(Value::from_bits(object as u64))
        }
    }
}

/// Does the arithmetic or comparison at `pc` on floats of any magnitude, or else takes the detour.
pub(super) struct AnyFloats;

impl Routine for AnyFloats {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        let program = r.vm().program;
        let site = program.site(r.pc);
        if let (Work::Primitive(primitive, _), &[a, b]) = (site.task, &site.operands[..])
            && let (Some(a), Some(b)) = (float(a.read(r)), float(b.read(r)))
            && let Some(result) = match primitive {
                Primitive::FloatAdd => r.float(a + b),
                Primitive::FloatSub => r.float(a - b),
                Primitive::FloatMul => r.float(a * b),
                Primitive::FloatDiv => r.float(a / b),
                Primitive::FloatEq => Some(Value::bool(a == b)),
                Primitive::FloatLt => Some(Value::bool(a < b)),
                Primitive::FloatLe => Some(Value::bool(a <= b)),
                _ => None,
            }
        {
            r.conclude(program, site, result);
            return Flow::Go;
        }
        r.via::<Slow>()
    }
}

/// `result = function(a, b)`
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Mathematics {
    pub site: SiteId,
    pub result: Slot,
    pub function: fn(f64, f64) -> f64,
    pub a: Any,
    pub b: Any,
}

impl Op for Mathematics {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        if let (Some(a), Some(b)) = (float(self.a.read(r)), float(self.b.read(r)))
            && let Some(value) = r.float((self.function)(a, b))
        {
            return r.give(self.result, value);
        }
        r.rarely::<Slow>()
    }
}
