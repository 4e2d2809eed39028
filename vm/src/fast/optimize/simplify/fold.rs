//! Simplifies the steps that call nothing: folds constants, and reuses earlier results.

use super::facts::{Computation, Fact};
use super::{Context, Simplifier};
use crate::fast::ir::{Atom, Expr, Step, Var};
use crate::heap::Value;
use landin_format::{Layout, Primitive, Primitive::*};
use smallvec::smallvec;

/// Blocks with more fields are not remembered field by field.
const MAX_KNOWN_FIELDS: usize = 32;

impl Simplifier<'_> {
    /// Binds `var` to an expression whose operands are already the output's.
    pub(super) fn compute(&mut self, var: Var, expr: Expr, context: Context, out: &mut Vec<Step>) {
        let expr = self.specialize(expr, out);
        let computation = match &expr {
            Expr::Field(block, index) => Some(Computation::Field(*block, *index)),
            Expr::Primitive(primitive, operands, _) if expr.is_pure() && operands.len() <= 2 => {
                Some(Computation::Primitive(*primitive, operands[0], operands[operands.len() - 1]))
            }
            _ => None,
        };
        if let Some(result) = self.fold(&expr).or_else(|| self.facts.result(computation?)) {
            self.substitution[var] = Some(result);
            return;
        }
        if expr.is_store() {
            self.substitution[var] = Some(Atom::UNIT);
            return out.push(Step::Let(self.program.var(), expr));
        }
        let var = self.binder(var, context);
        match expr {
            Expr::Check(block, layout) => self.facts.assume(block, Fact::Block(layout, None)),
            Expr::Eval(thunk) if !self.program.by_name => {
                self.facts.assume(thunk, Fact::Evaluated(var.into()));
            }
            _ => {}
        }
        if let Some(fact) = self.fact(&expr) {
            self.facts.define(var, fact);
        }
        computation.inspect(|&computation| self.facts.record(computation, var));
        out.push(Step::Let(var, expr));
    }

    /// Replaces a structural comparison by a cheaper one, where an operand's kind allows.
    fn specialize(&mut self, expr: Expr, out: &mut Vec<Step>) -> Expr {
        let Expr::Primitive(primitive, operands, at) = &expr else { return expr };
        let small = operands.iter().filter(|&&operand| self.facts.is_small(operand)).count();
        let cheaper = match (primitive, small) {
            (Equal, 1..) => Same,
            (NotEqual, 2) => Ne,
            (Less, 2) => Lt,
            (LessEqual, 2) => Le,
            (Greater, 2) => Gt,
            (GreaterEqual, 2) => Ge,
            (NotEqual, 1) => {
                let same = self.program.var();
                self.compute(
                    same,
                    Expr::Primitive(Same, operands.clone(), *at),
                    Context::ORIGINAL,
                    out,
                );
                return Expr::Primitive(Eq, smallvec![self.atom(same.into()), Atom::int(0)], *at);
            }
            _ => return expr,
        };
        Expr::Primitive(cheaper, operands.clone(), *at)
    }

    fn fold(&self, expr: &Expr) -> Option<Atom> {
        match *expr {
            Expr::Atom(atom) => Some(atom),
            Expr::Eval(atom) => self.facts.is_value(atom).then_some(atom),
            Expr::Check(block, expected) => match *self.facts.of(block) {
                Fact::Block(layout, _) if layout == expected => Some(Atom::UNIT),
                _ => None,
            },
            Expr::Field(block, index) => match self.facts.of(block) {
                Fact::Block(_, Some(fields)) => fields.get(index as usize).copied(),
                _ => None,
            },
            Expr::Primitive(primitive, ref operands, _) => match operands[..] {
                [a, b] => match (primitive, self.facts.integer(a), self.facts.integer(b)) {
                    (_, Some(a), Some(b)) => arithmetic(primitive, a, b),
                    (Same, None, Some(_)) if matches!(self.facts.of(a), Fact::Block(..)) => {
                        Some(Atom::int(0))
                    }
                    _ => None,
                },
                [n] if primitive == FloatOfInt => Atom::float(n.as_int()? as f64),
                _ => None,
            },
            _ => None,
        }
    }

    fn fact(&self, expr: &Expr) -> Option<Fact> {
        Some(match expr {
            Expr::Construct(tag, fields) => Fact::Block(
                Layout { tag: *tag, size: fields.len() as u32 },
                (fields.len() <= MAX_KNOWN_FIELDS).then(|| fields.clone()),
            ),
            Expr::Primitive(primitive @ (Eq | Ne | Same), operands, _) => {
                let equal = *primitive != Ne;
                match (operands[0].as_int(), operands[1].as_int()) {
                    (_, Some(n)) => Fact::Test { subject: operands[0], n, equal },
                    (Some(n), _) => Fact::Test { subject: operands[1], n, equal },
                    _ => Fact::Small,
                }
            }
            Expr::Primitive(primitive, operands, _) => match primitive {
                WrapAdd | WrapSub | WrapMul | WrapDiv | WrapLsl | WrapLsr | WrapAsr => Fact::Small,
                Lt | Le | Gt | Ge | Compare | ArrayLength | StringLength | StringGet => Fact::Small,
                Mod if self.facts.is_small(operands[1]) => Fact::Small,
                And | Or | Xor if operands.iter().all(|&x| self.facts.is_small(x)) => Fact::Small,
                // By name, a cell may hold a suspension.
                Deref | ArrayGet if self.program.by_name => return None,
                _ => Fact::Value,
            },
            Expr::Array(_) => Fact::Value,
            Expr::Call(..) | Expr::Eval(_) if !self.program.by_name => Fact::Value,
            _ => return None,
        })
    }
}

/// Whether a pure use of this primitive is quick, and never stuck, on small integers.
pub(in crate::fast::optimize) fn is_cheap_on_small(primitive: Primitive) -> bool {
    matches!(primitive, Add | Sub | Mul | Div | Mod | And | Or | Xor | Eq | Ne | Lt | Le | Gt | Ge)
        || matches!(primitive, WrapAdd | WrapSub | WrapMul | WrapDiv | WrapLsl | WrapLsr | WrapAsr)
}

fn arithmetic(primitive: Primitive, a: i64, b: i64) -> Option<Atom> {
    let exact = |n: Option<i64>| n.filter(|&n| Value::small(n).is_some());
    Some(Atom::int(match primitive {
        Add => exact(a.checked_add(b))?,
        Sub => exact(a.checked_sub(b))?,
        Mul => exact(a.checked_mul(b))?,
        Div => exact(a.checked_div(b))?,
        Mod => a.checked_rem(b)?,
        WrapAdd => a + b,
        WrapSub => a - b,
        WrapMul => a.wrapping_mul(b),
        WrapDiv => a.checked_div(b)?,
        WrapLsl => a << (b & 63),
        WrapAsr => a >> (b & 63),
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        Eq | Same => (a == b).into(),
        Ne => (a != b).into(),
        Lt => (a < b).into(),
        Le => (a <= b).into(),
        Gt => (a > b).into(),
        Ge => (a >= b).into(),
        _ => return None,
    }))
}
