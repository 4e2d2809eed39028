//! A run of a program: the safe surface over a heap and an engine.
//!
//! A host never sees a heap value, only [`Handle`]s, which are roots. A run works on one task at a
//! time. One that ran out of fuel or was interrupted can go on, until another begins.

mod call;
mod datum;
mod fault;
mod goal;
mod handle;
mod print;
mod program;
mod settings;
mod walk;

pub use call::Call;
pub(crate) use call::{Imports, call_host};
pub use datum::Datum;
pub use fault::{Exception, Fault, MissingImport, Place};
pub use handle::Handle;
pub(crate) use handle::Handles;
pub(crate) use print::quote;
pub use print::{Printer, Printing};
pub use program::{Engine, Program};
pub use settings::{Capture, Lent, Limits, Settings};

use crate::engine::{Executor, Runtime, Stop, Task};
use crate::heap::{Heap, HeapOptions, Value};
use crate::streams::Streams;
use goal::{Evaluator, Goal, Move, Ticket};
use landin_format::Machine;
use std::time::{Duration, Instant};

/// One run: a heap, a machine's state, limits and streams.
pub struct Run {
    pub(crate) program: Program,
    pub(crate) runtime: Runtime,
    pub(crate) executor: Box<dyn Executor>,
    /// The task that is begun, and can go on.
    paused: Option<Ticket>,
    tasks: u64,
    /// What [`Run::resume`] pursues.
    goal: Option<Goal>,
    /// The fuel that the host gave last.
    granted_fuel: u64,
    /// The time up to the last return to the host.
    elapsed: Duration,
    busy_since: Option<Instant>,
}

/// What a run has cost so far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stats {
    pub machine: Machine,
    pub engine: Engine,
    /// Only the literal engine counts them.
    pub steps: Option<u64>,
    pub allocated_bytes: u64,
    /// The most that objects, live or not yet collected, have occupied.
    pub peak_heap_bytes: u64,
    pub peak_stack_bytes: u64,
    pub thunks_created: u64,
    pub thunks_forced: u64,
    pub collections: u64,
    /// The time spent evaluating.
    pub seconds: f64,
    /// What objects occupy now.
    pub heap_bytes: u64,
    /// What the stack occupies now.
    pub stack_bytes: u64,
}

impl Run {
    /// A run that has done nothing yet.
    pub fn new(program: &Program, settings: Settings) -> Result<Run, MissingImport> {
        let Settings { limits, stress, check, .. } = settings;
        let Limits { fuel, max_memory, max_stack } = limits;
        let fuel = fuel.unwrap_or(u64::MAX);
        let streams = Streams::new(settings.input, settings.output, settings.error);
        let runtime = Runtime {
            imports: Imports::bind(&program.image().imports, settings.lent)?,
            fuel,
            max_stack,
            streams: streams.by_lines(settings.terminal),
            arguments: settings.arguments,
            interrupt: settings.interrupt,
            ..Runtime::new(Heap::new(program.statics(), HeapOptions { max_memory, stress, check }))
        };
        Ok(Run {
            program: program.clone(),
            runtime,
            executor: program.executor(),
            paused: None,
            tasks: 0,
            goal: None,
            granted_fuel: fuel,
            elapsed: Duration::ZERO,
            busy_since: None,
        })
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Runs the image's entry.
    pub fn evaluate(&mut self) -> Result<Handle, Fault> {
        self.pursue(Goal::new(Handle::UNIT, [Move::Entry]))
    }

    /// The value of a suspension. Any other value is its own.
    pub fn force(&mut self, value: &Handle) -> Result<Handle, Fault> {
        let value = self.duplicate(value);
        self.pursue(value.into())
    }

    /// A function's result for one argument.
    pub fn apply(&mut self, function: &Handle, argument: &Handle) -> Result<Handle, Fault> {
        let (function, argument) = (self.duplicate(function), self.duplicate(argument));
        self.pursue(Goal::new(function, [Move::Apply(argument), Move::Evaluate]))
    }

    /// Goes on with the [`evaluate`](Run::evaluate), [`force`](Run::force) or
    /// [`apply`](Run::apply) that ran out of fuel or was interrupted.
    pub fn resume(&mut self) -> Result<Handle, Fault> {
        let goal = self.goal.take().filter(|_| self.paused.is_some());
        self.pursue(goal.ok_or_else(|| Fault::Mismatch("there is nothing to resume".into()))?)
    }

    /// What is left of the fuel, if it is limited.
    pub fn fuel(&self) -> Option<u64> {
        (self.granted_fuel != u64::MAX).then_some(self.runtime.fuel)
    }

    /// Replaces what is left of the fuel. `None` lifts the limit.
    pub fn set_fuel(&mut self, fuel: Option<u64>) {
        self.granted_fuel = fuel.unwrap_or(u64::MAX);
        self.runtime.fuel = self.granted_fuel;
    }

    /// Adds to what is left of the fuel. A long primitive waits until there is enough for all of it.
    pub fn add_fuel(&mut self, more: u64) {
        self.set_fuel(self.fuel().map(|fuel| fuel.saturating_add(more)));
    }

    pub fn stats(&self) -> Stats {
        let (heap, counters) = (self.runtime.heap.stats(), self.runtime.counters);
        let engine = self.program.engine();
        Stats {
            machine: self.program.image().machine,
            engine,
            steps: (engine == Engine::Literal).then_some(counters.steps),
            allocated_bytes: heap.allocated_bytes,
            peak_heap_bytes: heap.peak_bytes,
            peak_stack_bytes: counters.peak_stack_bytes,
            thunks_created: counters.thunks_created,
            thunks_forced: counters.thunks_forced,
            collections: heap.collections,
            seconds: self.elapsed.as_secs_f64(),
            heap_bytes: heap.bytes,
            stack_bytes: self.executor.stack_bytes(),
        }
    }

    fn pursue(&mut self, mut goal: Goal) -> Result<Handle, Fault> {
        let outcome = goal.pursue(self).map(|value| self.runtime.handles.hold(value));
        self.goal = matches!(outcome, Err(Stop::Fuel | Stop::Interrupted)).then_some(goal);
        self.conclude(outcome)
    }

    /// Returns to the host, with all output delivered.
    pub(crate) fn conclude<T>(&mut self, outcome: Result<T, Stop>) -> Result<T, Fault> {
        let outcome = outcome.map_err(|stop| self.fault(stop));
        let flushed = self.runtime.streams.flush();
        if let Some(start) = self.busy_since.take() {
            self.elapsed += start.elapsed();
        }
        match (outcome, flushed) {
            // The program's own fault came first, but an exit must not hide that output was lost.
            (Ok(_) | Err(Fault::Exit(_)), Err(stop)) => Err(self.fault(stop)),
            (outcome, _) => outcome,
        }
    }
}

impl Evaluator for Run {
    fn runtime(&mut self) -> &mut Runtime {
        &mut self.runtime
    }

    fn begin(&mut self, task: Task) -> Ticket {
        self.executor.start(&mut self.runtime, task);
        self.tasks += 1;
        *self.paused.insert(Ticket(self.tasks))
    }

    fn finish(&mut self, ticket: Ticket) -> Result<Value, Stop> {
        if self.paused != Some(ticket) {
            return Err(Stop::Stuck("the task has ended, or another has taken its place".into()));
        }
        self.paused = None;
        self.busy_since.get_or_insert_with(Instant::now);
        let outcome = self.executor.resume(&mut self.runtime);
        if let Err(Stop::Fuel | Stop::Interrupted) = outcome {
            self.paused = Some(ticket);
        }
        outcome
    }
}
