//! Leroy's Modern SECD machine, as Zúñiga and Bel-Enguix extend it.
//!
//! A state is code, an environment, and a stack of values and frames `(code, env)`.

use super::code::{Address, Op};
use super::extensions;
use super::machine::{Flow, Function, Machine, Observer, Rules};
use crate::heap::Value;
use landin_format::Primitive;

pub(super) struct Modern;

impl Rules for Modern {
    #[inline(always)]
    fn step<O: Observer>(m: &mut Machine<O>, op: &Op) -> Flow {
        match *op {
            Op::IConst(n) => {
                m.fire("IConst", "IConst n; c | e | s  →  c | e | n :: s")?;
                m.push_and_go_on(n);
            }
            Op::IConstb(b) => {
                m.fire("IConstb", "IConstb b; c | e | s  →  c | e | b :: s")?;
                m.push_and_go_on(b);
            }
            Op::IAdd => {
                m.fire("IAdd", "IAdd; c | e | n :: m :: s  →  c | e | m + n :: s")?;
                return m.binary::<Self>(Primitive::Add);
            }
            Op::ISub => {
                m.fire("ISub", "ISub; c | e | n :: m :: s  →  c | e | m - n :: s")?;
                return m.binary::<Self>(Primitive::Sub);
            }
            Op::IMul => {
                m.fire("IMul", "IMul; c | e | n :: m :: s  →  c | e | m * n :: s")?;
                return m.binary::<Self>(Primitive::Mul);
            }
            Op::IEq => {
                m.fire("IEq", "IEq; c | e | n :: m :: s  →  c | e | (m = n) :: s")?;
                return m.binary::<Self>(Primitive::Eq);
            }
            Op::IAcc(i) => {
                m.fire("IAcc", "IAcc i; c | e | s  →  c | e | entry i of e :: s")?;
                m.push_and_go_on(m.entry(i));
            }
            Op::ILet => {
                m.fire("ILet", "ILet; c | e | v :: s  →  c | v :: e | s")?;
                return m.bind_top(m.pc.next());
            }
            Op::IEndLet => {
                m.fire("IEndLet", "IEndLet; c | v :: e | s  →  c | e | s")?;
                m.env = m.outer(1);
                m.go_on();
            }
            Op::ISel(c1, c2) => {
                let row = "ISel c1 c2; c | e | b :: s  →  c1 if b, else c2 | e | (c, []) :: s";
                m.fire("ISel", row)?;
                let branch = select(m, c1, c2)?;
                m.push_frame(m.pc.next(), Value::UNIT);
                m.pc = branch;
            }
            Op::IJoin => {
                m.fire("IJoin", "IJoin | e | v :: (c, []) :: s  →  c | e | v :: s")?;
                m.pc = m.frames.pop().code;
            }
            Op::IClos(c1) => {
                m.fire("IClos", "IClos c1; c | e | s  →  c | e | c1[e] :: s")?;
                return m.push_closure(Function::Plain, c1);
            }
            Op::IClosrec(c1) => {
                m.fire("IClosrec", "IClosrec c1; c | e | s  →  c | e | c1[e]rec :: s")?;
                return m.push_closure(Function::Recursive, c1);
            }
            Op::IApp => {
                let row = match m.is_recursive(m.values.peek(1)) {
                    false => "IApp; c | e | v :: c1[e1] :: s  →  c1 | v :: e1 | (c, e) :: s",
                    true => {
                        "IApp; c | e | v :: c1[e1]rec :: s  →  \
                         c1 | v :: c1[e1]rec :: e1 | (c, e) :: s"
                    }
                };
                m.fire("IApp", row)?;
                return m.call(m.values.peek(1), m.values.peek(0));
            }
            Op::IRet => {
                m.fire("IRet", "IRet | e | v :: (c, e1) :: s  →  c | e1 | v :: s")?;
                m.pop_frame();
            }
            _ => return extensions::step::<Self, O>(m, op),
        }
        Ok(())
    }
}

/// Takes a boolean off the stack, and gives its branch.
#[inline(always)]
pub(super) fn select<O: Observer>(
    m: &mut Machine<O>,
    then: Address,
    otherwise: Address,
) -> Flow<Address> {
    let condition = m.values.peek(0);
    if condition.as_int().is_none() && m.heap().as_big(condition).is_none() {
        return Err(m.stuck("a boolean", condition));
    }
    m.values.discard(1);
    Ok(if condition == Value::bool(false) { otherwise } else { then })
}
