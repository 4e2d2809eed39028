//! What the rules of all machines are written in: the registers, environments and closures.
//!
//! Every machine has a code pointer, an environment, a stack of values and a stack of frames. Where
//! a published machine has one stack for both, a frame's height tells where it lies among the values.
//!
//! A rule first calls [`Machine::fire`], then checks all that can fail, and only then changes the
//! state. So a stuck state can be shown, and a step that lacked fuel or memory can be taken again.
//! Everything here is inlined, so that the registers stay in the processor's own.

use super::code::{Address, Code, Former, Op};
use super::stack::{Frame, Window};
use crate::engine::{Runtime, Stop};
use crate::heap::{Header, Heap, Kind, Value, tags};
use landin_format::Layout;

/// A link of an environment: its first entry, and the rest. The empty environment is unit.
const LINK: Layout = Layout { tag: tags::FIRST_PRIVATE, size: 2 };

/// A row of a machine's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub name: &'static str,
    /// The state before and the state after, with `|` between the parts of each.
    pub row: &'static str,
}

/// Is told of every step.
pub(super) trait Observer {
    /// Whether the machine pauses after each operation.
    const WATCHES: bool;

    fn fired(&mut self, rule: Rule);
}

/// No observer.
impl Observer for () {
    const WATCHES: bool = false;

    #[inline(always)]
    fn fired(&mut self, _: Rule) {}
}

/// Remembers the rule.
impl Observer for Option<Rule> {
    const WATCHES: bool = true;

    fn fired(&mut self, rule: Rule) {
        *self = Some(rule);
    }
}

/// Why a slice ends.
pub(super) enum Break {
    /// Its steps are used up.
    Spent,
    /// The heap wants a collection, or the observer a look.
    Pause,
    /// The result is on top of the stack.
    Halt,
    Raise(Value),
    Reraise(Value),
    Stop(Box<Stop>),
}

impl From<Stop> for Break {
    #[cold]
    #[inline(never)]
    fn from(stop: Stop) -> Break {
        match stop {
            Stop::Raised(exception) => Break::Raise(exception),
            stop => Break::Stop(Box::new(stop)),
        }
    }
}

pub(super) type Flow<T = ()> = Result<T, Break>;

/// The rules of one machine, and what the extensions need to know of it.
pub(super) trait Rules: Sized {
    /// Carries out the operation at the code pointer.
    fn step<O: Observer>(machine: &mut Machine<O>, op: &Op) -> Flow;

    /// Ends an operation with its value.
    #[inline(always)]
    fn give<O: Observer>(machine: &mut Machine<O>, value: Value) {
        machine.push_and_go_on(value);
    }

    /// Ends an update, whose value belongs to the code that is under its marker.
    #[inline(always)]
    fn give_back<O: Observer>(machine: &mut Machine<O>, value: Value) {
        machine.return_to_frame(value);
    }

    /// Saves what follows an operation whose value other code is to compute.
    #[inline(always)]
    fn save_rest<O: Observer>(machine: &mut Machine<O>) {
        machine.push_frame(machine.pc.next(), machine.env);
    }
}

/// What a closure's fields are. The header's arity holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    /// An environment.
    Plain,
    /// An environment, to which a call adds the closure itself.
    Recursive,
    /// The two closures of Krivine's `Pair`.
    Pair,
    /// The operands that Krivine's `Frame` has so far, the first last.
    Partial,
}

impl Function {
    #[inline(always)]
    pub fn header(self, code: Address, size: usize) -> Header {
        Header::closure(code.0, self as u8, size as u32)
    }

    /// The kind and the code of a function.
    #[inline(always)]
    pub fn of(heap: &Heap, value: Value) -> Option<(Function, Address)> {
        let header = heap.header(value).filter(|header| header.kind() == Kind::Closure)?;
        let kinds = [Function::Plain, Function::Recursive, Function::Pair, Function::Partial];
        Some((kinds[header.arity() as usize & 3], Address(header.code())))
    }
}

/// `entry :: env`.
#[inline(always)]
pub(super) fn extend(heap: &mut Heap, entry: Value, env: Value) -> Value {
    heap.block(LINK.tag, &[entry, env])
}

/// An environment's first entry, and the rest.
#[inline(always)]
pub(super) fn link(heap: &Heap, env: Value) -> Option<(Value, Value)> {
    heap.block_fields(env, LINK).map(|link| (link[0], link[1]))
}

#[cold]
#[inline(never)]
pub(super) fn stuck(runtime: &Runtime, wanted: &str, found: Value) -> Break {
    Stop::Stuck(format!("expected {wanted}, but got {}", runtime.noun(found)).into()).into()
}

/// A machine during a slice.
pub(super) struct Machine<'a, O> {
    pub pc: Address,
    pub env: Value,
    pub values: Window<'a, Value>,
    pub frames: Window<'a, Frame>,
    /// The steps that are left of the slice.
    pub budget: usize,
    pub code: &'a Code,
    pub runtime: &'a mut Runtime,
    /// The cells that `PushL` names.
    pub cells: &'a [Value],
    /// How many steps of a `Shift` have been taken.
    pub shifted: &'a mut u32,
    pub observer: &'a mut O,
}

impl<O: Observer> Machine<'_, O> {
    /// Begins a step.
    #[inline(always)]
    pub fn fire(&mut self, name: &'static str, row: &'static str) -> Flow {
        self.budget = self.budget.checked_sub(1).ok_or(Break::Spent)?;
        self.observer.fired(Rule { name, row });
        Ok(())
    }

    /// Ends a step that may have allocated.
    #[inline(always)]
    pub fn safe_point(&self) -> Flow {
        if self.runtime.heap.wants_collection() { Err(Break::Pause) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn heap(&self) -> &Heap {
        &self.runtime.heap
    }

    #[inline(always)]
    pub fn stuck(&self, wanted: &str, found: Value) -> Break {
        stuck(self.runtime, wanted, found)
    }

    #[inline(always)]
    pub fn go_on(&mut self) {
        self.pc = self.pc.next();
    }

    #[inline(always)]
    pub fn push_and_go_on(&mut self, value: Value) {
        self.values.push(value);
        self.go_on();
    }

    #[inline(always)]
    pub fn push_frame(&mut self, code: Address, env: Value) {
        self.frames.push(Frame { env, code, height: self.values.len() as u32 });
    }

    /// Goes on with the top frame's code and environment.
    #[inline(always)]
    pub fn pop_frame(&mut self) {
        let frame = self.frames.pop();
        (self.pc, self.env) = (frame.code, frame.env);
    }

    #[inline(always)]
    pub fn return_to_frame(&mut self, value: Value) {
        self.values.push(value);
        self.pop_frame();
    }

    /// The number of values above the top frame.
    #[inline(always)]
    pub fn above_frame(&self) -> usize {
        self.values.len() - self.frames.peek(0).height as usize
    }

    #[inline(always)]
    pub fn extend(&mut self, entry: Value, env: Value) -> Value {
        extend(&mut self.runtime.heap, entry, env)
    }

    #[inline(always)]
    pub fn bind(&mut self, entry: Value) {
        self.env = self.extend(entry, self.env);
    }

    #[inline(always)]
    fn split(&self, env: Value) -> (Value, Value) {
        link(self.heap(), env).expect("the verifier checked the scope")
    }

    /// The environment without its first entries.
    #[inline(always)]
    pub fn outer(&self, count: u32) -> Value {
        let mut env = self.env;
        for _ in 0..count {
            env = self.split(env).1;
        }
        env
    }

    #[inline(always)]
    pub fn entry(&self, index: u32) -> Value {
        self.split(self.outer(index)).0
    }

    /// A closure of this code and the environment.
    #[inline(always)]
    pub fn close(&mut self, kind: Function, code: Address) -> Value {
        self.runtime.heap.object(kind.header(code, 1), &[self.env])
    }

    /// What a former makes in the environment.
    #[inline(always)]
    pub fn form(&mut self, former: Former) -> Value {
        form(self.runtime, former, self.env)
    }

    /// The code that a by-value function runs, and the environment that it runs in.
    #[inline(always)]
    pub fn instantiate(&mut self, function: Value, argument: Value) -> Flow<(Address, Value)> {
        let Some(header) = self.heap().header(function) else {
            return Err(self.stuck("a function to apply", function));
        };
        let code = Address(header.code());
        let env = if header == Function::Plain.header(code, 1) {
            self.heap().fields(function)[0]
        } else if header == Function::Recursive.header(code, 1) {
            self.extend(function, self.heap().fields(function)[0])
        } else {
            return Err(self.stuck("a function to apply", function));
        };
        Ok((code, self.extend(argument, env)))
    }

    /// Applies the second value to the top one, with no frame of its own.
    #[inline(always)]
    pub fn jump_to_function(&mut self) -> Flow {
        (self.pc, self.env) = self.instantiate(self.values.peek(1), self.values.peek(0))?;
        self.values.discard(2);
        self.safe_point()
    }

    /// Takes the two top values, which are these, and applies one to the other.
    #[inline(always)]
    pub fn call(&mut self, function: Value, argument: Value) -> Flow {
        let callee = self.instantiate(function, argument)?;
        self.values.discard(2);
        self.push_frame(self.pc.next(), self.env);
        (self.pc, self.env) = callee;
        self.safe_point()
    }

    #[inline(always)]
    pub fn is_suspension(&self, value: Value) -> bool {
        self.heap().header(value).is_some_and(Header::is_suspension)
    }

    /// Ends an operation with a value or, if it is a suspension, with its value.
    #[inline(always)]
    pub fn enter<R: Rules>(&mut self, mut value: Value) -> Flow {
        while let Some(header) = self.heap().header(value).filter(|header| header.is_suspension()) {
            let content = self.heap().fields(value)[0];
            match header.kind() {
                Kind::NameThunk => R::save_rest(self),
                Kind::Thunk => {
                    R::save_rest(self);
                    self.mark(value);
                }
                Kind::Indirection | Kind::Alias => {
                    value = content;
                    continue;
                }
                Kind::Failed => return Err(Break::Raise(content)),
                _ => return Err(Stop::Loop.into()),
            }
            self.runtime.counters.thunks_forced += 1;
            (self.pc, self.env) = (Address(header.code()), content);
            return Ok(());
        }
        R::give(self, value);
        Ok(())
    }

    /// Marks a thunk as under evaluation, and pushes its update marker. If a marker is on top
    /// already, the two thunks will have one value, and that marker serves both.
    #[inline(always)]
    pub fn mark(&mut self, thunk: Value) {
        let top = self.frames.peek(0);
        if top.code == Address::UPDATE && self.above_frame() == 0 {
            self.runtime.heap.update(thunk, Kind::Alias, top.env);
        } else {
            self.runtime.heap.update(thunk, Kind::Blackhole, Value::UNIT);
            self.push_frame(Address::UPDATE, thunk);
        }
    }
}

#[inline]
pub(super) fn form(runtime: &mut Runtime, former: Former, env: Value) -> Value {
    let heap = &mut runtime.heap;
    let header = match former {
        Former::Constant(value) => return value,
        Former::Entry(index) => {
            let mut entries = std::iter::successors(link(heap, env), |&(_, rest)| link(heap, rest));
            return entries.nth(index as usize).expect("the verifier checked the scope").0;
        }
        Former::Function(code) => return heap.object(Function::Plain.header(code, 1), &[env]),
        Former::Thunk(code) | Former::Delayed(code) => Header::thunk(code.0, 1),
        Former::NameThunk(code) => Header::name_thunk(code.0, 1),
    };
    runtime.counters.thunks_created += 1;
    let thunk = heap.object(header, &[env]);
    if let Former::Delayed(_) = former { heap.block(tags::DELAYED, &[thunk]) } else { thunk }
}

/// The environment with one more entry for each former, each made in that very environment.
#[inline(never)]
pub(super) fn tie(runtime: &mut Runtime, formers: &[Former], env: Value) -> Value {
    let env = formers.iter().fold(env, |env, _| extend(&mut runtime.heap, Value::UNIT, env));
    formers.iter().rev().fold(env, |link, &former| {
        let entry = form(runtime, former, env);
        runtime.heap.patch(link, 0, entry);
        runtime.heap.fields(link)[1]
    });
    env
}
