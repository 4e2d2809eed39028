//! The contract between a run and the engine that executes it.

use crate::heap::{Heap, OutOfMemory, Tracer, Value};
use crate::run::{Handles, Imports};
use crate::streams::Streams;
use landin_format::InstructionId;
use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Why an engine or a primitive gave no value.
#[derive(Debug)]
pub(crate) enum Stop {
    /// An exception: raised, from a primitive; uncaught, from an engine.
    Raised(Value),
    /// The program ended itself with this code.
    Exit(i64),
    /// No rule applies, for this cause.
    Stuck(Box<str>),
    /// A thunk needs itself.
    Loop,
    /// The fuel ran out before a step began, so the engine can be resumed.
    Fuel,
    /// Another thread asked for a stop. The engine can be resumed.
    Interrupted,
    /// From a primitive: nothing was done. The engine makes a major collection and tries once more.
    Memory,
    Stack,
    /// A stream failed.
    Io(std::io::Error),
}

impl From<OutOfMemory> for Stop {
    fn from(_: OutOfMemory) -> Stop {
        Stop::Memory
    }
}

/// What an engine is asked to compute.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    /// The image's entry.
    Entry,
    /// A function's result for one argument.
    Apply(Value, Value),
    /// The value of a suspension. Any other value is its own.
    Evaluate(Value),
}

/// One run's machine state: its stack and registers.
pub(crate) trait Executor: Any + Send {
    /// Begins a task. One that is unfinished is dropped; the thunks that it had entered stay black
    /// holes.
    fn start(&mut self, runtime: &mut Runtime, task: Task);

    /// Goes on with the task until it has a value or stops.
    fn resume(&mut self, runtime: &mut Runtime) -> Result<Value, Stop>;

    /// What the stack occupies now.
    fn stack_bytes(&self) -> u64;
}

/// What an engine counts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counters {
    pub steps: u64,
    pub thunks_created: u64,
    pub thunks_forced: u64,
    pub peak_stack_bytes: u64,
}

/// The part of a run's state that engines and primitives share.
pub(crate) struct Runtime {
    pub heap: Heap,
    /// The values that the host holds.
    pub handles: Handles,
    /// What is left of the fuel.
    pub fuel: u64,
    /// The stack limit, in bytes.
    pub max_stack: usize,
    pub counters: Counters,
    /// The instruction that raised the latest exception.
    pub raised_at: Option<InstructionId>,
    pub streams: Streams,
    /// The program's name, then its arguments.
    pub arguments: Vec<Vec<u8>>,
    pub imports: Imports,
    /// Set by any thread that wants the run to stop.
    pub interrupt: Arc<AtomicBool>,
}

impl Runtime {
    /// With no limit but the heap's, and nothing to reach outside.
    pub fn new(heap: Heap) -> Runtime {
        Runtime {
            heap,
            handles: Handles::default(),
            fuel: u64::MAX,
            max_stack: usize::MAX,
            counters: Counters::default(),
            raised_at: None,
            streams: Streams::default(),
            arguments: Vec::new(),
            imports: Imports::default(),
            interrupt: Arc::default(),
        }
    }

    /// Takes the fuel for a long primitive, or stops before it begins.
    #[inline]
    pub fn pay(&mut self, cost: u64) -> Result<(), Stop> {
        self.fuel = self.fuel.checked_sub(cost).ok_or(Stop::Fuel)?;
        Ok(())
    }

    /// An engine calls this every so many steps, for the work that cannot wait for the run's end:
    /// answering an interrupt, and showing output that has lain in its buffer.
    pub fn poll(&mut self) -> Result<(), Stop> {
        if self.interrupt.load(Ordering::Relaxed) {
            self.interrupt.store(false, Ordering::Relaxed);
            return Err(Stop::Interrupted);
        }
        self.streams.poll()
    }

    /// Collects, with the engine's roots and the host's.
    pub fn collect(&mut self, mut roots: impl FnMut(&mut Tracer)) -> Result<(), Stop> {
        let handles = &mut self.handles;
        Ok(self.heap.collect(|tracer| {
            handles.trace(tracer);
            roots(tracer);
        })?)
    }
}
