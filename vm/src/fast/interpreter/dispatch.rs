//! How one operation leads to the next.

use super::link::Compiled;
use super::operands::{Slot, Target};
use super::stack::Stack;
use crate::engine::{Runtime, Stop};
use crate::heap::{Header, Value};
use landin_format::Primitive;

/// A word of linked code.
pub(super) type Word = std::mem::MaybeUninit<u64>;

pub(super) type Handler = unsafe fn(*const Word, *mut Value, *mut u64, Value, *mut Vm<'static>);

/// The machine's registers. One exists only while linked code runs on it.
#[derive(Clone, Copy)]
pub(super) struct Registers {
    pub pc: *const Word,
    pub fp: *mut Value,
    pub hp: *mut u64,
    pub acc: Value,
    vm: *mut Vm<'static>,
}

/// A running machine.
pub(super) struct Vm<'run> {
    /// Copies of what handlers ask often.
    pub heap_limit: *mut u64,
    pub stack_limit: *mut Value,
    pub code: *const Word,
    pub nursery: (u64, u64),
    /// How many calls and loop turns are left before the outer loop gets control.
    pub ticks: i64,
    pub thunks_created: u64,
    pub thunks_forced: u64,
    /// A primitive's operands, and what it gave if that calls for a detour. They are here so that no
    /// handler lends out its own stack.
    pub operands: [Value; Primitive::MAX_ARITY],
    pub attempted: Option<Result<Value, Stop>>,
    /// The registers, during a detour.
    pub saved: Registers,
    pub program: &'run Compiled,
    pub runtime: &'run mut Runtime,
    pub stack: &'run mut Stack,
    /// The operation that was counted last.
    pub counted: usize,
    running: bool,
    outcome: Option<Result<Value, Stop>>,
}

/// What follows an operation.
pub(super) enum Flow {
    /// The next one in the code.
    Next,
    /// The one at `pc`, which it has set to the only place that it ever goes to.
    Follow,
    /// The one at `pc`, which it has set.
    Go,
    /// Nothing more: it has handed over to another handler, or has saved the registers.
    Done,
}

/// An operation: its operands, and what it does.
pub(super) trait Op: Copy + 'static {
    /// Its length in the code, with its handler.
    const WORDS: usize = 1 + size_of::<Self>().div_ceil(8);

    /// Where it goes by [`Flow::Follow`].
    fn successor(&self) -> Option<Target> {
        None
    }

    /// `r.pc` is this operation.
    fn run(&self, r: &mut Registers) -> Flow;
}

/// What one handler runs: an operation, or a run of several.
pub(super) trait Routine: 'static {
    fn step(r: &mut Registers) -> Flow;
}

impl<O: Op> Routine for O {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        // SAFETY: the linker put this operation's operands after its handler.
        let flow = unsafe { &*r.pc.add(1).cast::<O>() }.run(r);
        if let Flow::Next = flow {
            r.pc = r.pc.wrapping_add(O::WORDS);
        }
        flow
    }
}

/// # Safety
/// The arguments must be the registers of a running machine that is due to run `R`.
#[inline(never)]
pub(super) unsafe fn handler<R: Routine>(
    pc: *const Word,
    fp: *mut Value,
    hp: *mut u64,
    acc: Value,
    vm: *mut Vm<'static>,
) {
    let mut r = Registers { pc, fp, hp, acc, vm };
    match R::step(&mut r) {
        Flow::Done => {}
        // SAFETY: the routine left the registers as the operation at `pc` expects them.
        _ if cfg!(threaded) => _ = unsafe { r.hand_over(r.handler()) },
        _ => r.vm().saved = r,
    }
}

/// As [`handler`]. A call of it tells the compiler which way a test seldom goes.
#[cold]
#[inline(never)]
unsafe fn cold_handler<R: Routine>(
    pc: *const Word,
    fp: *mut Value,
    hp: *mut u64,
    acc: Value,
    vm: *mut Vm<'static>,
) {
    // SAFETY: the caller's promise.
    unsafe { handler::<R>(pc, fp, hp, acc, vm) }
}

impl Registers {
    /// # Safety
    /// The machine must be due to run this handler, and the caller must end at once.
    #[inline(always)]
    pub unsafe fn hand_over(&self, next: Handler) -> Flow {
        // SAFETY: the caller's promise.
        unsafe { next(self.pc, self.fp, self.hp, self.acc, self.vm) };
        Flow::Done
    }

    /// Goes on with a routine that takes no operands.
    #[inline(always)]
    pub fn via<R: Routine>(&self) -> Flow {
        // SAFETY: each such routine says what it expects, and its callers return this flow.
        unsafe { self.hand_over(handler::<R>) }
    }

    /// As [`Self::via`], on a path that is seldom taken.
    #[inline(always)]
    pub fn rarely<R: Routine>(&self) -> Flow {
        // SAFETY: as above.
        unsafe { self.hand_over(cold_handler::<R>) }
    }

    #[inline(always)]
    fn handler(&self) -> Handler {
        // SAFETY: `pc` is an operation, which starts with its handler.
        unsafe { self.pc.cast::<Handler>().read() }
    }

    #[inline(always)]
    pub fn vm(&mut self) -> &mut Vm<'static> {
        // SAFETY: the machine outlives its registers, and only they reach it while it runs.
        unsafe { &mut *self.vm }
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> Value {
        // SAFETY: the slot is in the frame, and has been written. The read is volatile so that it
        // is not merged with its neighbour's: a wide load cannot take its data from recent stores.
        unsafe { self.fp.add(slot.0 as usize).read_volatile() }
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: Value) {
        // SAFETY: the slot is within the stack's slack.
        unsafe { self.fp.add(slot.0 as usize).write(value) }
    }

    /// Ends an operation with its result.
    #[inline(always)]
    pub fn give(&mut self, slot: Slot, value: Value) -> Flow {
        self.set(slot, value);
        self.acc = value;
        Flow::Next
    }

    /// Pays for a call or a loop turn, and tells whether that overdraws the ticks.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        self.vm().ticks -= 1;
        self.vm().ticks < 0
    }

    /// Takes one of two ways.
    #[inline(always)]
    pub fn branch(&mut self, target: Target) -> Flow {
        // Keeps the choice a branch, which is predicted, and not a move that `pc` must wait for.
        #[cfg(threaded)]
        // SAFETY: it is empty.
        unsafe {
            std::arch::asm!("", options(nomem, nostack, preserves_flags));
        }
        self.pc = target.0;
        Flow::Go
    }

    /// The operation at so many words from the start of the code.
    #[inline(always)]
    pub fn at(&mut self, offset: usize) -> *const Word {
        self.vm().code.wrapping_add(offset)
    }

    /// What follows an operation's fixed operands.
    ///
    /// # Safety
    /// `pc` must be an `O`, after which the linker put `count` items.
    #[inline(always)]
    pub unsafe fn trailer<'code, O: Op, T>(&self, count: u32) -> &'code [T] {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts(self.pc.add(O::WORDS).cast(), count as usize) }
    }

    /// Takes room for an object, unless the nursery is full. The caller must write its fields.
    #[inline(always)]
    pub fn allocate(&mut self, header: Header, fields: usize) -> Option<*mut Value> {
        let (object, next) = (self.hp, self.hp.wrapping_add(1 + fields));
        (next <= self.vm().heap_limit).then(|| {
            self.hp = next;
            // SAFETY: the nursery has these words.
            unsafe { object.write(header.bits()) };
            object.cast()
        })
    }

    /// Whether a word lies in the nursery. An immediate may seem to.
    #[inline(always)]
    pub fn is_young(&mut self, value: Value) -> bool {
        let (start, bytes) = self.vm().nursery;
        value.bits().wrapping_sub(start) < bytes
    }

    /// The write barrier, before `value` is stored in an object's field. Tells whether it could do
    /// its work without a detour.
    ///
    /// # Safety
    /// The object must have this field.
    #[inline(always)]
    pub unsafe fn barrier(&mut self, object: Value, index: usize, value: Value) -> bool {
        if self.is_young(object) || !self.is_young(value) {
            return true;
        }
        // SAFETY: the caller's promise.
        unsafe { self.vm().runtime.heap.try_remember(object.address().add(1 + index).cast()) }
    }

    /// Runs ordinary code on the saved registers.
    #[inline(always)]
    pub fn detour(&mut self, work: impl FnOnce(&mut Vm) -> Result<(), Stop>) -> Flow {
        self.vm().saved = *self;
        if !self.vm().detour(work) {
            return Flow::Done;
        }
        *self = self.vm().saved;
        Flow::Go
    }
}

impl<'run> Vm<'run> {
    pub fn new(
        program: &'run Compiled,
        runtime: &'run mut Runtime,
        stack: &'run mut Stack,
        pc: *const Word,
        fp: *mut Value,
        acc: Value,
    ) -> Vm<'run> {
        Vm {
            heap_limit: runtime.heap.limit,
            stack_limit: stack.limit(),
            code: program.at(0),
            nursery: runtime.heap.nursery(),
            ticks: 0,
            thunks_created: 0,
            thunks_forced: 0,
            operands: [Value::UNIT; Primitive::MAX_ARITY],
            attempted: None,
            saved: Registers { pc, fp, hp: runtime.heap.top, acc, vm: std::ptr::null_mut() },
            program,
            runtime,
            stack,
            counted: 0,
            running: false,
            outcome: None,
        }
    }

    /// Runs until the task ends or stops, or, giving `None`, until it has overdrawn its ticks.
    pub fn run(&mut self, ticks: i64) -> Option<Result<Value, Stop>> {
        let vm: *mut Vm<'static> = std::ptr::from_mut(self).cast();
        // SAFETY: the saved registers are where the machine left off, and `vm` is the only way to
        // it until the loop ends.
        unsafe {
            ((*vm).saved.vm, (*vm).ticks, (*vm).running) = (vm, ticks, true);
            while let Vm { running: true, saved, .. } = *vm {
                saved.hand_over(saved.handler());
            }
        }
        self.refund_ticks();
        self.outcome.take()
    }

    pub fn refund_ticks(&mut self) {
        self.runtime.fuel += self.ticks.max(0) as u64;
        self.ticks = self.ticks.min(0);
    }

    /// Ends `run` after this detour.
    pub fn halt(&mut self, result: Option<Value>) {
        (self.running, self.outcome) = (false, result.map(Ok));
    }

    /// Tells whether to go on.
    #[inline(never)]
    fn detour(&mut self, work: impl FnOnce(&mut Vm) -> Result<(), Stop>) -> bool {
        self.runtime.heap.top = self.saved.hp;
        if let Err(stop) = work(self) {
            (self.running, self.outcome) = (false, Some(Err(stop)));
        }
        (self.saved.hp, self.heap_limit) = (self.runtime.heap.top, self.runtime.heap.limit);
        self.running
    }

    /// Hands the counts to the run, and returns the registers.
    pub fn finish(self) -> Registers {
        let counters = &mut self.runtime.counters;
        counters.thunks_created += self.thunks_created;
        counters.thunks_forced += self.thunks_forced;
        counters.peak_stack_bytes = counters.peak_stack_bytes.max(self.stack.peak_bytes());
        self.saved
    }
}
