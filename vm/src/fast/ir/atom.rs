//! Operands of the intermediate form.

use super::Var;
use crate::heap::Value;
use landin_format::ConstantId;

/// An [`Operand`] in one word: an immediate value, or an index where an address would be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::fast) struct Atom(u64);

/// An atom, told apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::fast) enum Operand {
    Var(Var),
    Int(i64),
    Float(f64),
    /// An object of the image's pool.
    Constant(ConstantId),
}

impl Atom {
    pub const UNIT: Atom = Atom::int(0);

    /// The integer, wrapped to 63 bits.
    pub const fn int(n: i64) -> Atom {
        Atom(Value::int(n).bits())
    }

    /// The float, if it needs no object.
    pub fn float(x: f64) -> Option<Atom> {
        Value::immediate_float(x).map(|value| Atom(value.bits()))
    }

    pub fn constant(id: ConstantId) -> Atom {
        Atom(u64::from(id.0) << 3 | 4)
    }

    pub fn view(self) -> Operand {
        match Value::immediate(self.0) {
            Some(value) => match value.as_immediate_float() {
                Some(x) => Operand::Float(x),
                None => Operand::Int(self.0 as i64 >> 1),
            },
            None if self.0 & 4 == 0 => Operand::Var(Var((self.0 >> 3) as u32)),
            None => Operand::Constant(ConstantId((self.0 >> 3) as u32)),
        }
    }

    pub fn as_var(self) -> Option<Var> {
        (self.0 & 7 == 0).then_some(Var((self.0 >> 3) as u32))
    }

    pub fn as_int(self) -> Option<i64> {
        self.as_immediate()?.as_int()
    }

    pub fn as_immediate(self) -> Option<Value> {
        Value::immediate(self.0)
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Atom {
        Atom(u64::from(var.0) << 3)
    }
}
