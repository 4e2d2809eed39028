//! The rules that go beyond the published tables, once for all machines.
//!
//! They are written for a stack machine. A term machine evaluates an extension's operands onto its
//! value stack under a frame, and the frame's continuation is then the same operation. The machines
//! differ only in how an operation ends, which their [`Rules`] say.

use super::code::{Address, Branches, Former, Op};
use super::machine::{Break, Flow, Function, Machine, Observer, Rules, tie};
use super::shortcuts;
use crate::heap::{Header, Heap, Kind, Value, tags};
use landin_format::{Layout, Primitive};

const DELAYED: Layout = Layout { tag: tags::DELAYED, size: 1 };
const PRIM: &str = "Prim op | vn :: … :: v1 :: s  →  op(v1, …, vn) :: s";

#[inline(always)]
pub(super) fn step<R: Rules, O: Observer>(m: &mut Machine<O>, op: &Op) -> Flow {
    match *op {
        // These two are no steps: the published machines append code, and stop when there is none.
        Op::Jump(rest) => m.pc = rest,
        Op::Halt => return Err(Break::Halt),

        Op::Literal(constant) => {
            m.fire("Literal", "Literal k | s  →  k :: s")?;
            R::give(m, constant);
        }
        Op::Global(function) => {
            m.fire("Global", "Global f | s  →  the table's function f :: s")?;
            R::give(m, function);
        }
        Op::Rec(count, members) => {
            m.fire("Rec", "Rec c1 … cn | e  →  e' = (cn, e') :: … :: (c1, e') :: e")?;
            m.env = tie(m.runtime, m.code.formers(members, count), m.env);
            m.go_on();
            return m.safe_point();
        }
        Op::Unary(primitive) => {
            m.fire("Prim", PRIM)?;
            let result = shortcuts::unary(&mut m.runtime.heap, primitive, m.values.peek(0));
            return m.conclude::<R>(primitive, 1, result);
        }
        Op::Binary(primitive) => {
            m.fire("Prim", PRIM)?;
            return m.binary::<R>(primitive);
        }
        Op::Prim(primitive) => {
            m.fire("Prim", PRIM)?;
            let result = shortcuts::longer(&mut m.runtime.heap, primitive, m.values.top(3));
            return m.conclude::<R>(primitive, primitive.arity(), result);
        }
        Op::Bind | Op::BindIn(_) => {
            m.fire("Bind", "Bind | e | v :: s  →  v :: e | s")?;
            return m.bind_top(if let Op::BindIn(term) = *op { term } else { m.pc.next() });
        }
        Op::Unbind(count) => {
            m.fire("Unbind", "Unbind n | v1 :: … :: vn :: e  →  e")?;
            m.env = m.outer(count);
            m.go_on();
        }
        Op::Drop => {
            m.fire("Drop", "Drop | v :: s  →  s")?;
            m.values.discard(1);
            m.go_on();
        }
        Op::TailApply => {
            m.fire("TailApply", "TailApply | v :: f  →  the body of f, with v bound and no frame")?;
            return m.jump_to_function();
        }
        Op::Construct(layout) => {
            m.fire("Construct", "Construct t/n | vn :: … :: v1 :: s  →  #t(v1, …, vn) :: s")?;
            return m.gather::<R>(Header::block(layout), layout.size as usize);
        }
        Op::Array(length) => {
            m.fire("Array", "Array n | vn :: … :: v1 :: s  →  [|v1; …; vn|] :: s")?;
            return m.gather::<R>(Header::array(length as usize), length as usize);
        }
        Op::Field(layout, index) => {
            m.fire("Field", "Field t/n i | #t(v0, …) :: s  →  the value of vi :: s")?;
            return m.project::<R>(layout, index as usize);
        }
        Op::Switch(table) => {
            m.fire(
                "Switch",
                "Switch cases | v :: s  →  the case for v, with its fields bound | s",
            )?;
            let value = m.values.peek(0);
            let Some((branch, fields)) = m.code.switches[table as usize].take(m.heap(), value)
            else {
                return Err(m.stuck("a value that the switch has a case for", value));
            };
            for i in 0..fields {
                m.bind(m.heap().fields(value)[i]);
            }
            m.values.discard(1);
            m.pc = branch;
            return m.safe_point();
        }
        Op::Try(body, catch) => {
            m.fire("Try", "Try c1 c2 | e | s  →  c1 | e | a handler of c2 and e :: s")?;
            m.push_frame(catch, m.env);
            m.pc = body;
        }
        Op::EndTry(rest) => {
            m.fire("EndTry", "v :: a handler :: s  →  v :: s")?;
            m.frames.discard(1);
            m.pc = rest;
        }
        Op::Catch(_) => {
            m.fire("EndTry", "v :: a handler :: s  →  v :: s")?;
            let value = m.values.pop();
            R::give(m, value);
        }
        Op::Raise => {
            m.fire("Raise", "Raise | v :: … :: a handler :: s  →  the handler, given v | s")?;
            return Err(Break::Raise(m.values.pop()));
        }
        Op::Reraise => {
            m.fire("Reraise", "Reraise | v :: … :: a handler :: s  →  the handler, given v | s")?;
            return Err(Break::Reraise(m.values.pop()));
        }
        Op::Delay(body) => {
            m.fire("Delay", "Delay c | e | s  →  a delayed value of a new cell (c, e) :: s")?;
            let delayed = m.form(Former::Delayed(body));
            R::give(m, delayed);
            return m.safe_point();
        }
        Op::Force => {
            let row = "Force | a delayed value :: s  →  its result :: s, \
                       or else its code, under an update marker";
            m.fire("Force", row)?;
            let Some(&[content]) = m.heap().block_fields(m.values.peek(0), DELAYED) else {
                return Err(m.stuck("a delayed value", m.values.peek(0)));
            };
            m.values.discard(1);
            return m.enter::<R>(content);
        }
        Op::Update => {
            m.fire("Update", "v | update #k :: s  →  v | s, with v stored in the cell #k")?;
            let value = m.values.peek(0);
            if m.is_suspension(value) {
                return Err(m.stuck("a value to store in a thunk", value));
            }
            m.runtime.heap.update(m.env, Kind::Indirection, value);
            m.values.discard(1);
            R::give_back(m, value);
            return m.safe_point();
        }

        Op::Await(opcode, operand, then) => {
            let row = "an instruction | s  →  its first operand | the rest of it, as a frame :: s";
            m.fire(opcode.mnemonic(), row)?;
            m.push_frame(then, m.env);
            m.pc = operand;
        }
        Op::Next(operand, then) => {
            m.fire(
                "Next",
                "v | a frame with operands left :: s  →  the next | the frame, with v :: s",
            )?;
            m.push_frame(then, m.env);
            m.pc = operand;
        }
        Op::Enter => {
            m.fire("Enter", "a value of the host's  →  its value")?;
            return m.enter::<R>(m.env);
        }
        _ => unreachable!("the verifier admits only the machine's own instructions"),
    }
    Ok(())
}

impl Branches {
    /// A value's branch, and the number of its fields that the branch binds.
    #[inline(always)]
    fn take(&self, heap: &Heap, value: Value) -> Option<(Address, usize)> {
        // Cases are most often numbered from 0, so a case's number is tried as its position first.
        #[inline(always)]
        fn find<K: Copy>(
            cases: &[(K, Address)],
            n: i64,
            key: fn(K) -> i64,
        ) -> Option<(K, Address)> {
            let guess = cases.get(n as usize).filter(|case| key(case.0) == n);
            let search = || Some(&cases[cases.binary_search_by_key(&n, |case| key(case.0)).ok()?]);
            guess.or_else(search).copied()
        }
        if let Some(n) = value.as_int() {
            if let Some((_, branch)) = find(&self.integers, n, |n| n) {
                return Some((branch, 0));
            }
        } else if let Some(header) = heap.header(value) {
            let tag = |header: Header| i64::from(header.tag().0);
            if let Some((case, branch)) = find(&self.blocks, tag(header), tag)
                && case == header
            {
                return Some((branch, header.size()));
            }
            if header.is_suspension() {
                return None;
            }
        }
        Some((self.default?, 0))
    }
}

/// Steps that published rules and extensions share.
impl<O: Observer> Machine<'_, O> {
    #[inline(always)]
    pub fn is_recursive(&self, function: Value) -> bool {
        matches!(Function::of(self.heap(), function), Some((Function::Recursive, _)))
    }

    #[inline(always)]
    pub fn push_closure(&mut self, kind: Function, code: Address) -> Flow {
        let closure = self.close(kind, code);
        self.push_and_go_on(closure);
        self.safe_point()
    }

    /// Moves the top value to the environment.
    #[inline(always)]
    pub fn bind_top(&mut self, then: Address) -> Flow {
        let value = self.values.pop();
        self.bind(value);
        self.pc = then;
        self.safe_point()
    }

    /// Applies a primitive to the two top values.
    #[inline(always)]
    pub fn binary<R: Rules>(&mut self, primitive: Primitive) -> Flow {
        let (first, second) = (self.values.peek(1), self.values.peek(0));
        let result = shortcuts::binary(&mut self.runtime.heap, primitive, first, second);
        self.conclude::<R>(primitive, 2, result)
    }

    /// Replaces a primitive's operands by its result, which a shortcut may have found.
    #[inline(always)]
    fn conclude<R: Rules>(
        &mut self,
        primitive: Primitive,
        arity: usize,
        found: Option<Value>,
    ) -> Flow {
        let result = match found {
            Some(result) => result,
            None => {
                std::hint::cold_path();
                self.runtime.primitive(primitive, self.values.top(arity))?
            }
        };
        self.values.discard(arity);
        R::give(self, result);
        self.safe_point()
    }

    /// Replaces the top values by an object of them.
    #[inline(always)]
    fn gather<R: Rules>(&mut self, header: Header, count: usize) -> Flow {
        let heap = &mut self.runtime.heap;
        // Where the size is known, the copy needs no call.
        let object = match *self.values.top(count) {
            [a] => heap.object(header, &[a]),
            [a, b] => heap.object(header, &[a, b]),
            ref fields => heap.object(header, fields),
        };
        self.values.discard_far(count);
        R::give(self, object);
        self.safe_point()
    }

    /// Replaces a block by the value of one of its fields.
    #[inline(always)]
    pub fn project<R: Rules>(&mut self, layout: Layout, index: usize) -> Flow {
        let Some(fields) = self.heap().block_fields(self.values.peek(0), layout) else {
            let pair = layout == Layout::tuple(2);
            let wanted = if pair { "a pair" } else { "a block of the field's layout" };
            return Err(self.stuck(wanted, self.values.peek(0)));
        };
        let field = fields[index];
        self.values.discard(1);
        self.enter::<R>(field)
    }
}
