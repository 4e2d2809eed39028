//! Krivine's machine, as Rodríguez, Pagano and Fridlender extend it, and Sestoft's lazy variant.
//!
//! A state is a closure and a stack of closures, operator frames `[op done • waiting]` and pairs
//! `<a0, a1>`. A closure that is a computed value has no code: it is [`Address::VALUE`] with the
//! value as its environment. A value that meets a frame goes to the frame's continuation, at no
//! cost, and the rule for the two is there.
//!
//! By need the rules are the same. A suspended closure is then a cell, and entering it pushes an
//! update marker; see [`Machine::enter`] and the extensions' `Update`.

use super::code::{Address, Former, Op};
use super::extensions;
use super::machine::{Flow, Function, Machine, Observer, Rules, form};
use crate::heap::{Header, Value, View};
use landin_format::{Machine as Variant, Primitive};
use smallvec::SmallVec;

pub(super) struct Krivine;

impl Rules for Krivine {
    #[inline(always)]
    fn step<O: Observer>(m: &mut Machine<O>, op: &Op) -> Flow {
        match *op {
            Op::Grab if m.above_frame() > 0 => {
                m.fire("Grab", "(Grab; c, e) | a :: s  →  (c, a :: e) | s")?;
                let argument = m.values.pop();
                m.bind(argument);
                m.go_on();
            }
            Op::Push(former) => {
                m.fire("Push", "(Push c1; c, e) | s  →  (c, e) | (c1, e) :: s")?;
                let closure = m.form(m.code.formers(former, 1)[0]);
                m.push_and_go_on(closure);
            }
            Op::Access(n) => {
                m.fire("Access", "(Access n, e) | s  →  entry n of e | s")?;
                m.enter::<Self>(m.entry(n))?;
            }
            Op::Fix if m.code.machine == Variant::Kam => {
                m.fire("Fix", "(Fix; c, e) | s  →  (c, e) | (Fix; c, e) :: s")?;
                let itself = m.form(Former::NameThunk(m.pc));
                m.push_and_go_on(itself);
            }
            Op::Fix => {
                m.fire(
                    "Fix",
                    "(Fix; c, e) | s  →  (c, e) | #k :: update #k :: s, for a new cell #k",
                )?;
                let knot = m.form(Former::Thunk(m.pc));
                m.runtime.counters.thunks_forced += 1;
                m.mark(knot);
                m.push_and_go_on(knot);
            }
            Op::Pair(parts) => {
                let parts = m.code.formers(parts, 2);
                let parts = [m.form(parts[0]), m.form(parts[1])];
                let pair = m.runtime.heap.object(Function::Pair.header(m.pc, 2), &parts);
                Self::give(m, pair);
            }
            Op::Value if m.above_frame() > 0 && is_pair(m, m.env) => {
                m.fire("Pair", "(Pair(c0, c1), e) | a :: s  →  a | <(c0, e), (c1, e)> :: s")?;
                let selector = m.values.pop();
                m.push_frame(Address::CHOOSE, m.env);
                m.enter::<Self>(selector)?;
            }
            Op::Fst if meets_pair(m) => {
                m.fire("Fst", "(Fst, e) | <a0, a1> :: s  →  a0 | s")?;
                let pair = m.frames.pop().env;
                m.enter::<Self>(m.heap().fields(pair)[0])?;
            }
            Op::Snd if meets_pair(m) => {
                m.fire("Snd", "(Snd, e) | <a0, a1> :: s  →  a1 | s")?;
                let pair = m.frames.pop().env;
                m.enter::<Self>(m.heap().fields(pair)[1])?;
            }
            Op::Frame(primitive, frame) if m.above_frame() >= primitive.arity() => {
                m.fire("Frame", "(Frame op, e) | a1 :: … :: an :: s  →  a1 | [op • a2 … an] :: s")?;
                await_operand(m, frame, 0)?;
            }
            Op::Const(constant) => meet(m, constant)?,
            Op::Operand(primitive) if operands_done(m) + 1 < primitive.arity() => {
                m.fire(
                    "Const",
                    "(Const m, e) | [op ms • a, rest] :: s  →  a | [op ms, m • rest] :: s",
                )?;
                let (done, operand) = (operands_done(m), m.values.pop());
                *m.values.peek_mut(done) = operand;
                await_operand(m, m.pc, done + 1)?;
            }
            Op::Operand(primitive) => {
                m.fire("Const", "(Const m, e) | [op ms •] :: s  →  (Const op(ms, m), e) | s")?;
                let arity = primitive.arity();
                let mut operands = [m.values.peek(0); Primitive::MAX_ARITY];
                for (i, operand) in operands[..arity - 1].iter_mut().enumerate() {
                    *operand = m.values.peek(1 + i);
                }
                let result = m.runtime.primitive(primitive, &operands[..arity])?;
                m.values.discard(arity + 1);
                Self::give(m, result);
            }
            Op::Choose => {
                m.fire("Const", "(Const m, e) | <a0, a1> :: s  →  a0 if m = 0, else a1 | s")?;
                let part = match m.heap().view(m.values.peek(0)) {
                    View::Int(0) => 0,
                    View::Int(_) | View::Big(_) => 1,
                    _ => return Err(m.stuck("an integer, `Fst` or `Snd`", m.values.peek(0))),
                };
                m.values.discard(1);
                m.enter::<Self>(m.heap().fields(m.env)[part])?;
            }

            // A function that lacks arguments is a value, and a value that has them is its code.
            Op::Fst | Op::Snd if m.above_frame() > 0 => {
                m.fire("", "")?;
                return Err(m.stuck("a pair `<a0, a1>` for a selector", m.values.peek(0)));
            }
            Op::Frame(..) if m.above_frame() > 0 => {
                let operands = m.values.top(m.above_frame());
                let header = Function::Partial.header(m.pc, operands.len());
                let partial = m.runtime.heap.object(header, operands);
                m.values.discard(m.above_frame());
                m.return_to_frame(partial);
            }
            Op::Grab | Op::Fst | Op::Snd | Op::Frame(..) => {
                let function = m.close(Function::Plain, m.pc);
                m.return_to_frame(function);
            }
            Op::Value => match Function::of(m.heap(), m.env) {
                Some((Function::Plain, code)) if m.above_frame() > 0 || meets_pair(m) => {
                    (m.pc, m.env) = (code, m.heap().fields(m.env)[0]);
                }
                Some((Function::Partial, code)) if m.above_frame() > 0 => {
                    for &operand in m.runtime.heap.fields(m.env) {
                        m.values.push(operand);
                    }
                    (m.pc, m.env) = (code, Value::UNIT);
                }
                _ => meet(m, m.env)?,
            },

            Op::PushVar(n) => {
                m.fire("PushVar", "(PushVar n; c, e) | s  →  (c, e) | entry n of e :: s")?;
                m.push_and_go_on(m.entry(n));
            }
            Op::Suspend(layout, fields) => {
                m.fire(
                    "ConstructOf",
                    "(ConstructOf t cs, e) | s  →  the block of each (c, e) | s",
                )?;
                let mut closures = SmallVec::<[Value; 4]>::new();
                for &field in m.code.formers(fields, layout.size) {
                    closures.push(form(m.runtime, field, m.env));
                }
                let block = m.runtime.heap.object(Header::block(layout), &closures);
                Self::give(m, block);
            }
            _ => return extensions::step::<Self, O>(m, op),
        }
        m.safe_point()
    }

    #[inline(always)]
    fn give<O: Observer>(m: &mut Machine<O>, value: Value) {
        (m.pc, m.env) = (Address::VALUE, value);
    }

    #[inline(always)]
    fn give_back<O: Observer>(m: &mut Machine<O>, value: Value) {
        Self::give(m, value);
    }

    #[inline(always)]
    fn save_rest<O: Observer>(_: &mut Machine<O>) {}
}

#[inline(always)]
fn is_pair<O: Observer>(m: &Machine<O>, value: Value) -> bool {
    matches!(Function::of(m.heap(), value), Some((Function::Pair, _)))
}

#[inline(always)]
fn meets_pair<O: Observer>(m: &Machine<O>) -> bool {
    m.above_frame() == 0 && m.frames.peek(0).code == Address::CHOOSE
}

/// Takes a value that is no function to the frame on top of the stack.
#[inline(always)]
fn meet<O: Observer>(m: &mut Machine<O>, value: Value) -> Flow {
    if m.above_frame() > 0 {
        m.fire("", "")?;
        return Err(m.stuck("a function to apply", value));
    }
    m.return_to_frame(value);
    Ok(())
}

/// An operator frame holds this count in place of an environment. All its operands, done or
/// waiting, lie right under it, the first on top.
#[inline(always)]
fn operands_done<O: Observer>(m: &Machine<O>) -> usize {
    m.env.as_int().unwrap_or_default() as usize
}

#[inline(always)]
fn await_operand<O: Observer>(m: &mut Machine<O>, frame: Address, done: usize) -> Flow {
    let operand = std::mem::replace(m.values.peek_mut(done), Value::UNIT);
    m.push_frame(frame, Value::int(done as i64));
    m.enter::<Krivine>(operand)
}
