//! The literal engine: one small interpreter for each published machine, a rule at a step.
//!
//! The rules are in the machines' files. This one drives them in slices, and between two slices
//! does all that is no rule: fuel, limits, interrupts, collection and the search for a handler.

mod bigstep;
mod cls;
mod code;
mod decode;
mod extensions;
mod inspect;
mod krivine;
mod machine;
mod modern;
mod readback;
mod secd;
mod shortcuts;
mod stack;

pub(crate) use code::Code;
pub use inspect::{Detail, Event, Item, Outcome, Register, Sort, State, Step, Stepper};
pub use machine::Rule;

use crate::engine::{Executor, Runtime, Stop, Task};
use crate::heap::{Kind, Value};
use code::{Address, Op};
use landin_format::{InstructionSet, Machine as Variant};
use machine::{Break, Machine, Observer, Rules};
use stack::{Frame, REACH, Stack};
use std::any::Any;
use std::sync::Arc;

/// The most steps in a slice.
const MAX_SLICE: u64 = 2048;
/// Until then a slice has so many steps, and one more for each so many that the run has taken.
/// Making room on the stacks for a long slice would be most of a short run's time.
const MIN_SLICE: u64 = 32;
/// A frame's height has 32 bits.
const MAX_STACK: usize = 16 << 30;

/// The state of one run on a literal machine.
pub(crate) struct Interpreter {
    code: Arc<Code>,
    pc: Address,
    env: Value,
    values: Stack<Value>,
    frames: Stack<Frame>,
    cells: Vec<Value>,
    shifted: u32,
    /// Whether the next step lacked memory, and has had a major collection for it.
    retrying: bool,
    /// Whether no rule applies to the state.
    stuck: bool,
    /// Whether an exception was raised since an observer last looked.
    unwound: bool,
}

impl Executor for Interpreter {
    fn start(&mut self, runtime: &mut Runtime, task: Task) {
        self.cells.resize_with(self.code.cells, || runtime.heap.array(&[Value::UNIT]));
        self.values.truncate(0);
        self.frames.truncate(0);
        self.frames.push(Frame { env: Value::UNIT, code: Address::HALT, height: 0 });
        (self.shifted, self.retrying, self.stuck) = (0, false, false);
        let krivine = self.code.machine.instruction_set() == InstructionSet::Krivine;
        (self.pc, self.env) = match task {
            Task::Entry => (self.code.entry, Value::UNIT),
            Task::Evaluate(value) => (Address::ENTER, value),
            Task::Apply(function, argument) if krivine => {
                self.values.push(argument);
                (Address::VALUE, function)
            }
            Task::Apply(function, argument) => {
                self.values.push(function);
                self.values.push(argument);
                (Address::APPLY, Value::UNIT)
            }
        };
    }

    fn resume(&mut self, runtime: &mut Runtime) -> Result<Value, Stop> {
        loop {
            if let Some(result) = self.advance(runtime, MAX_SLICE, &mut ())? {
                return Ok(result);
            }
        }
    }

    fn stack_bytes(&self) -> u64 {
        (self.values.bytes() + self.frames.bytes()) as u64
    }
}

impl Interpreter {
    /// The machine behind an executor, if it is a literal one.
    fn behind(executor: &mut dyn Executor) -> Option<&mut Interpreter> {
        (executor as &mut dyn Any).downcast_mut()
    }

    pub fn new(code: Arc<Code>) -> Interpreter {
        Interpreter {
            code,
            pc: Address::HALT,
            env: Value::UNIT,
            values: Stack::new(),
            frames: Stack::new(),
            cells: Vec::new(),
            shifted: 0,
            retrying: false,
            stuck: false,
            unwound: false,
        }
    }

    /// Runs one slice of at most so many steps, and gives the result if the machine halted.
    fn advance<O: Observer>(
        &mut self,
        runtime: &mut Runtime,
        most: u64,
        observer: &mut O,
    ) -> Result<Option<Value>, Stop> {
        runtime.poll()?;
        if runtime.heap.wants_collection() {
            self.collect(runtime)?;
        }
        let room = runtime.max_stack.min(MAX_STACK).checked_sub(self.stack_bytes() as usize);
        let fitting = room.ok_or(Stop::Stack)? / (REACH * size_of::<(Frame, Value)>());
        let slice = MAX_SLICE.min(MIN_SLICE + runtime.counters.steps / MIN_SLICE);
        let budget = slice.min(most).min(runtime.fuel).min(fitting.max(1) as u64) as usize;

        let (end, steps) = match self.code.machine {
            Variant::Kam | Variant::KamLazy => {
                self.run::<krivine::Krivine, O>(runtime, budget, observer)
            }
            Variant::Secd | Variant::SecdName => {
                self.run::<secd::Secd, O>(runtime, budget, observer)
            }
            Variant::Msecd => self.run::<modern::Modern, O>(runtime, budget, observer),
            Variant::Bigstep => self.run::<bigstep::BigStep, O>(runtime, budget, observer),
            _ => self.run::<cls::Cls, O>(runtime, budget, observer),
        }
        .ok_or(Stop::Stack)?;

        // A step that stopped was not taken, unless it was the program's last act.
        let undone = matches!(&end, Break::Stop(stop) if !matches!(**stop, Stop::Exit(_)));
        let steps = steps as u64 - u64::from(undone);
        runtime.fuel = runtime.fuel.saturating_sub(steps);
        runtime.counters.steps += steps;
        runtime.counters.peak_stack_bytes =
            (self.values.peak_bytes() + self.frames.peak_bytes()) as u64;
        self.retrying &= steps == 0;

        match end {
            Break::Spent if budget == 0 => return Err(Stop::Fuel),
            Break::Spent | Break::Pause => {}
            Break::Halt => {
                self.env = Value::UNIT;
                return Ok(self.values.pop());
            }
            Break::Raise(exception) => {
                runtime.raised_at = self.code.origins[self.pc.index()].or(runtime.raised_at);
                self.unwind(runtime, exception)?;
            }
            Break::Reraise(exception) => self.unwind(runtime, exception)?,
            Break::Stop(stop) if matches!(*stop, Stop::Memory) && !self.retrying => {
                self.retrying = true;
                runtime.heap.demand_major();
            }
            Break::Stop(stop) => {
                self.stuck = matches!(*stop, Stop::Stuck(_));
                return Err(*stop);
            }
        }
        Ok(None)
    }

    /// Gives why the slice ended, and how many steps it began. `None` if a stack cannot grow.
    #[inline(never)]
    fn run<R: Rules, O: Observer>(
        &mut self,
        runtime: &mut Runtime,
        budget: usize,
        observer: &mut O,
    ) -> Option<(Break, usize)> {
        let ops = self.code.ops.as_slice();
        let mut machine = Machine {
            pc: self.pc,
            env: self.env,
            values: self.values.open(budget)?,
            frames: self.frames.open(budget)?,
            budget,
            code: &self.code,
            runtime,
            cells: &self.cells,
            shifted: &mut self.shifted,
            observer,
        };
        let end = loop {
            let op = &ops[machine.pc.index()];
            match R::step(&mut machine, op) {
                Ok(()) if O::WATCHES => break Break::Pause,
                Ok(()) => {}
                Err(end) => break end,
            }
        };
        let steps = budget - machine.budget;
        let (values, frames) = (machine.values.extent(), machine.frames.extent());
        (self.pc, self.env) = (machine.pc, machine.env);
        self.values.close(values, steps);
        self.frames.close(frames, steps);
        Some((end, steps))
    }

    /// Goes to the nearest handler. Each thunk on the way keeps the exception.
    fn unwind(&mut self, runtime: &mut Runtime, exception: Value) -> Result<(), Stop> {
        self.unwound = true;
        while let Some(frame) = self.frames.pop() {
            match self.code[frame.code] {
                Op::Update => runtime.heap.update(frame.env, Kind::Failed, exception),
                Op::Catch(handler) => {
                    self.values.truncate(frame.height as usize);
                    (self.pc, self.env) = (handler, frame.env);
                    if self.code.machine.is_stack_machine() {
                        self.values.push(exception);
                    } else {
                        self.env = machine::extend(&mut runtime.heap, exception, frame.env);
                    }
                    return Ok(());
                }
                _ => {}
            }
        }
        Err(Stop::Raised(exception))
    }

    fn collect(&mut self, runtime: &mut Runtime) -> Result<(), Stop> {
        runtime.collect(|tracer| {
            tracer.trace(&mut self.env);
            tracer.trace_all(&mut self.cells);
            self.values.trace(tracer);
            self.frames.trace(tracer);
        })
    }
}
