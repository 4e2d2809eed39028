//! Landin's SECD machine, with Jaber's thunks and heap. It serves both strategies.
//!
//! A state is code, an environment, a stack and a dump. The dump is the stack of frames; the stack
//! that an entry saves stays where it is, under the entry's height. A heap cell is a reference.

use super::code::{Former, Op};
use super::extensions;
use super::machine::{Flow, Function, Machine, Observer, Rules};
use crate::heap::Value;
use landin_format::Primitive;

pub(super) struct Secd;

impl Rules for Secd {
    #[inline(always)]
    fn step<O: Observer>(m: &mut Machine<O>, op: &Op) -> Flow {
        match *op {
            Op::Return => {
                m.fire("Return", "ε | e | v | (c, e1, s) :: d  →  c | e1 | v :: s | d")?;
                m.pop_frame();
            }
            Op::Swap => {
                m.fire("Swap", "Swap; c | e | v :: w :: s | d  →  c | e | w :: v :: s | d")?;
                let (v, w) = (m.values.peek(0), m.values.peek(1));
                (*m.values.peek_mut(0), *m.values.peek_mut(1)) = (w, v);
                m.go_on();
            }
            Op::PushN(n) => {
                m.fire("PushN", "PushN n; c | e | s | d  →  c | e | V(n) :: s | d")?;
                m.push_and_go_on(n);
            }
            Op::SubstV(i) => match m.entry(i) {
                thunk if m.is_suspension(thunk) => {
                    let row = "SubstV i; c | e | s | d  →  c1 | e1 | [] | (c, e, s) :: d, \
                               where entry i is C(c1, e1)";
                    m.fire("SubstV", row)?;
                    m.enter::<Self>(thunk)?;
                }
                v => {
                    let row = "SubstV i; c | e | s | d  →  c | e | v :: s | d, where entry i is v";
                    m.fire("SubstV", row)?;
                    m.push_and_go_on(v);
                }
            },
            Op::PushC(c1) => {
                m.fire("PushC", "PushC c1; c | e | s | d  →  c | e | C(c1, e) :: s | d")?;
                let thunk = m.form(Former::NameThunk(c1));
                m.push_and_go_on(thunk);
                return m.safe_point();
            }
            Op::PushFC(c1) => {
                m.fire("PushFC", "PushFC c1; c | e | s | d  →  c | e | FC(c1, e) :: s | d")?;
                return m.push_closure(Function::Plain, c1);
            }
            Op::PushRC(c1) => {
                m.fire("PushRC", "PushRC c1; c | e | s | d  →  c | e | RC(c1, e) :: s | d")?;
                return m.push_closure(Function::Recursive, c1);
            }
            Op::App => {
                let row = match m.is_recursive(m.values.peek(0)) {
                    false => {
                        "App; c | e | FC(c1, e1) :: v :: s | d  →  \
                         c1 | v :: e1 | [] | (c, e, s) :: d"
                    }
                    true => {
                        "App; c | e | RC(c1, e1) :: v :: s | d  →  \
                         c1 | v :: RC(c1, e1) :: e1 | [] | (c, e, s) :: d"
                    }
                };
                m.fire("App", row)?;
                return m.call(m.values.peek(0), m.values.peek(1));
            }
            Op::Operator(op) => {
                let row = "Op op; c | e | V(n) :: V(m) :: s | d  →  c | e | V(m op n) :: s | d";
                m.fire("Op", row)?;
                return m.binary::<Self>(op);
            }
            Op::EqTest => {
                let row = "EqTest; c | e | V(n) :: V(m) :: s | d  →  c | e | V(m = n) :: s | d";
                m.fire("EqTest", row)?;
                return m.binary::<Self>(Primitive::Eq);
            }
            Op::Sel(_, c2) if m.values.peek(0) == Value::int(0) => {
                m.fire("Sel", "Sel c1 c2; c | e | V(0) :: s | d  →  c2; c | e | s | d")?;
                m.values.discard(1);
                m.pc = c2;
            }
            Op::Sel(c1, _) => {
                let row =
                    "Sel c1 c2; c | e | v :: s | d  →  c1; c | e | s | d, where v is not V(0)";
                m.fire("Sel", row)?;
                if m.is_suspension(m.values.peek(0)) {
                    return Err(m.stuck("a value to select by", m.values.peek(0)));
                }
                m.values.discard(1);
                m.pc = c1;
            }

            Op::GetNewAddr => {
                let row = "GetNewAddr; c | e | s | d  →  c | e | L(i) :: s | d, for a fresh i";
                m.fire("GetNewAddr", row)?;
                let cell = m.runtime.heap.array(&[Value::UNIT]);
                m.push_and_go_on(cell);
                return m.safe_point();
            }
            Op::PutToHeap => {
                let row = "PutToHeap; c | e | v :: L(i) :: s | d  →  c | e | L(i) :: s | d, \
                           with v stored at i";
                m.fire("PutToHeap", row)?;
                let cell = m.values.peek(1);
                content(m, cell)?;
                m.runtime.heap.set_element(cell, 0, m.values.pop());
                m.go_on();
                return m.safe_point();
            }
            Op::GetFromHeap => {
                let row = "GetFromHeap; c | e | L(i) :: s | d  →  c | e | v :: s | d, \
                           where i holds v; a thunk is run as by SubstV";
                m.fire("GetFromHeap", row)?;
                let v = content(m, m.values.peek(0))?;
                m.values.discard(1);
                m.enter::<Self>(v)?;
            }
            Op::PushL(i) => {
                m.fire("PushL", "PushL i; c | e | s | d  →  c | e | L(i) :: s | d")?;
                m.push_and_go_on(m.cells[i as usize]);
            }
            Op::Pop => {
                m.fire("Pop", "Pop; c | e | v :: s | d  →  c | e | s | d")?;
                m.values.discard(1);
                m.go_on();
            }
            _ => return extensions::step::<Self, O>(m, op),
        }
        Ok(())
    }
}

#[inline(always)]
fn content<O: Observer>(m: &Machine<O>, cell: Value) -> Flow<Value> {
    match m.heap().elements(cell) {
        Some(&[content]) => Ok(content),
        _ => Err(m.stuck("a heap address", cell)),
    }
}
