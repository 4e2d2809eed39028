//! The big-step machine of Zúñiga and Bel-Enguix.
//!
//! Its meaning is a judgement `e, s ⊢ c ⇒ (e', s')`, and a step is one instruction's. Only `ISel`
//! and `IApp` have a premise; the other instructions act as on the Modern SECD. The frames are no
//! part of the state: they are the calls whose premise is being derived, kept off the host's stack.

use super::code::Op;
use super::machine::{Flow, Machine, Observer, Rules};
use super::modern::{Modern, select};

pub(super) struct BigStep;

impl Rules for BigStep {
    #[inline(always)]
    fn step<O: Observer>(m: &mut Machine<O>, op: &Op) -> Flow {
        match *op {
            Op::ISel(c1, c2) => {
                let row = "e, b :: s ⊢ ISel c1 c2 ⇒ (e', s'), if e, s ⊢ c1 ⇒ (e', s') and b is \
                           true; else likewise with c2";
                m.fire("ISel", row)?;
                m.pc = select(m, c1, c2)?;
            }
            Op::IApp => {
                let row = match m.is_recursive(m.values.peek(1)) {
                    false => "e, v :: c1[e1] :: s ⊢ IApp ⇒ (e, s'), if v :: e1, s ⊢ c1 ⇒ (e', s')",
                    true => {
                        "e, v :: c1[e1]rec :: s ⊢ IApp ⇒ (e, s'), \
                         if v :: c1[e1]rec :: e1, s ⊢ c1 ⇒ (e', s')"
                    }
                };
                m.fire("IApp", row)?;
                return m.call(m.values.peek(1), m.values.peek(0));
            }
            // A body's premise is derived, so its `IApp` concludes. That is no step of its own.
            Op::Return => {
                let caller = m.frames.peek(0);
                m.frames.discard_far(1);
                (m.pc, m.env) = (caller.code, caller.env);
            }
            _ => return Modern::step(m, op),
        }
        Ok(())
    }
}
