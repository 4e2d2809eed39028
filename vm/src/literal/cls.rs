//! The CLS machine of Pfenning's *Computation and Deduction*.
//!
//! A state is a stack of environments, a program and a stack of values; stacks grow to the right.
//! The program's first item and the last environment are the registers. Each other item is a frame,
//! with its environment if it takes one. An entry `K + G` is a thunk by name.

use super::code::{Address, Former, Op};
use super::extensions;
use super::machine::{Flow, Function, Machine, Observer, Rules};
use crate::heap::{Value, View};
use landin_format::{Layout, Primitive, Tag};

pub(super) struct Cls;

/// Stands for the environment of an item that takes none.
const NONE: Value = Value::UNIT;

impl Rules for Cls {
    #[inline(always)]
    fn step<O: Observer>(m: &mut Machine<O>, op: &Op) -> Flow {
        match *op {
            Op::One if !m.is_suspension(m.entry(0)) => {
                m.fire("1", "KS, (K; W) | 1, P | S  →  KS | P | S, W")?;
                Self::give(m, m.entry(0));
            }
            Op::Shift(count) => {
                m.fire("↑", "KS, (K; W) or KS, (K + G) | F↑, P | S  →  KS, K | F, P | S")?;
                m.env = m.outer(1);
                *m.shifted += 1;
                if *m.shifted == count {
                    *m.shifted = 0;
                    m.go_on();
                }
            }
            Op::One => {
                m.fire("1", "KS, (K + G) | 1, P | S  →  KS, K | G, P | S")?;
                m.enter::<Self>(m.entry(0))?;
            }
            Op::Lam => {
                m.fire("Λ", "KS, K | ΛF, P | S  →  KS | P | S, {K, ΛF}")?;
                let function = m.close(Function::Plain, m.pc.next());
                Self::give(m, function);
            }
            Op::Apply(f, g, apply) => {
                m.fire("app", "KS, K | F G, P | S  →  KS, K, K | F, G, apply, P | S")?;
                evaluate_both(m, f, g, apply);
            }
            Op::Call => {
                m.fire("apply", "KS | apply, P | S, {K, ΛF}, W  →  KS, (K; W) | F, P | S")?;
                m.jump_to_function()?;
            }
            Op::Zero => {
                m.fire("z", "KS, K | z, P | S  →  KS | P | S, z")?;
                Self::give(m, Value::int(0));
            }
            Op::Succ(add1) => {
                m.fire("s", "KS, K | s F, P | S  →  KS, K | F, add1, P | S")?;
                m.push_frame(add1, NONE);
                m.go_on();
            }
            Op::Add1 => {
                m.fire("add1", "KS | add1, P | S, W  →  KS | P | S, s W")?;
                let successor = add(m, 1)?;
                Self::give(m, successor);
            }
            Op::Case(f, branch) => {
                m.fire("case", "KS, K | case F G H, P | S  →  KS, K, K | F, branch, G, H, P | S")?;
                m.push_frame(branch, m.env);
                m.pc = f;
            }
            Op::Branch(g, _) if m.values.peek(0) == Value::int(0) => {
                m.fire("branch", "KS, K | branch, G, H, P | S, z  →  KS, K | G, P | S")?;
                m.values.discard(1);
                m.pc = g;
            }
            Op::Branch(_, h) => {
                m.fire("branch", "KS, K | branch, G, H, P | S, s W  →  KS, (K; W) | H, P | S")?;
                let predecessor = match m.heap().view(m.values.peek(0)) {
                    View::Int(1..) => add(m, -1)?,
                    View::Big(big) if !big.negative => add(m, -1)?,
                    _ => return Err(m.stuck("a natural number", m.values.peek(0))),
                };
                m.bind(predecessor);
                m.pc = h;
            }
            Op::Couple(f, g, mkpair) => {
                m.fire("pair", "KS, K | <F, G>, P | S  →  KS, K, K | F, G, mkpair, P | S")?;
                evaluate_both(m, f, g, mkpair);
            }
            Op::MkPair => {
                m.fire("mkpair", "KS | mkpair, P | S, W1, W2  →  KS | P | S, <W1, W2>")?;
                let pair = m.runtime.heap.block(Tag::TUPLE, m.values.top(2));
                m.values.discard(2);
                Self::give(m, pair);
            }
            Op::First(getfst) => {
                m.fire("fst", "KS, K | fst F, P | S  →  KS, K | F, getfst, P | S")?;
                m.push_frame(getfst, NONE);
                m.go_on();
            }
            Op::Second(getsnd) => {
                m.fire("snd", "KS, K | snd F, P | S  →  KS, K | F, getsnd, P | S")?;
                m.push_frame(getsnd, NONE);
                m.go_on();
            }
            Op::GetFst => {
                m.fire("getfst", "KS | getfst, P | S, <W1, W2>  →  KS | P | S, W1")?;
                m.project::<Self>(Layout::tuple(2), 0)?;
            }
            Op::GetSnd => {
                m.fire("getsnd", "KS | getsnd, P | S, <W1, W2>  →  KS | P | S, W2")?;
                m.project::<Self>(Layout::tuple(2), 1)?;
            }
            Op::Let(f, bind) => {
                m.fire("let", "KS, K | let F G, P | S  →  KS, K, K | F, bind, G, P | S")?;
                m.push_frame(bind, m.env);
                m.pc = f;
            }
            Op::BindIn(g) => {
                m.fire("bind", "KS, K | bind, G, P | S, W  →  KS, (K; W) | G, P | S")?;
                m.bind_top(g)?;
            }
            Op::Letn(f) => {
                m.fire("letn", "KS, K | letn F G, P | S  →  KS, (K + F) | G, P | S")?;
                bind_unevaluated(m, f);
            }
            Op::Fixpoint => {
                m.fire("fix", "KS, K | fix F, P | S  →  KS, (K + fix F) | F, P | S")?;
                bind_unevaluated(m, m.pc);
            }

            Op::Operate(primitive, first, then) => {
                let row = "KS, K | op(F1, …, Fn), P | S  →  KS, K, …, K | F1, …, Fn, op, P | S";
                m.fire("Operate", row)?;
                let operands = &m.code.operands[first as usize..][..primitive.arity()];
                m.push_frame(then, NONE);
                for &operand in operands[1..].iter().rev() {
                    m.push_frame(operand, m.env);
                }
                m.pc = operands[0];
            }
            _ => return extensions::step::<Self, O>(m, op),
        }
        m.safe_point()
    }

    #[inline(always)]
    fn give<O: Observer>(m: &mut Machine<O>, value: Value) {
        m.return_to_frame(value);
    }

    #[inline(always)]
    fn save_rest<O: Observer>(_: &mut Machine<O>) {}
}

#[inline(always)]
fn evaluate_both<O: Observer>(m: &mut Machine<O>, f: Address, g: Address, then: Address) {
    m.push_frame(then, NONE);
    m.push_frame(g, m.env);
    m.pc = f;
}

#[inline(always)]
fn bind_unevaluated<O: Observer>(m: &mut Machine<O>, expression: Address) {
    let entry = m.form(Former::NameThunk(expression));
    m.bind(entry);
    m.go_on();
}

/// Takes an integer off the stack, and gives it plus `n`.
#[inline(always)]
fn add<O: Observer>(m: &mut Machine<O>, n: i64) -> Flow<Value> {
    let sum = m.runtime.primitive(Primitive::Add, &[m.values.peek(0), Value::int(n)])?;
    m.values.discard(1);
    Ok(sum)
}
