//! The register interpreter: direct-threaded code, one small type per operation.
//!
//! Linked code is a run of words. Each operation is the address of its handler, then its operands.
//! A handler ends by jumping to the next, with the machine's registers as arguments:
//!
//! | register | holds |
//! |---|---|
//! | `pc` | the operation being run |
//! | `fp` | slot 0 of the frame; the word below it is the return address |
//! | `hp` | where the nursery's next object goes |
//! | `acc` | the latest result, which is in its slot too; at a function's start, its closure |
//! | `vm` | the rest of the run |
//!
//! Handlers do the common case. Anything else is a *detour* through ordinary code, in `slow`.
//!
//! # Safety
//! The linker is the only source of code, and the unsafe blocks here rest on what it guarantees:
//! each handler is followed by its own operands; targets are operations; every slot that is read
//! has been written and is traced; a frame fits in the stack's slack; and an unchecked field is
//! read only from an object whose header has been checked or that the code made itself.
#![allow(unsafe_code)]

/// Runs `$body` with the constant `$N` equal to `$size`, which is one of those listed.
macro_rules! sized {
    ($size:expr, $N:ident in $sizes:tt => $body:expr) => {
        sized!($size, $N: usize, in $sizes => $body)
    };
    ($size:expr, $N:ident: $type:ty, in [$($n:literal)*] => $body:expr) => {
        match $size {
            $($n => {
                const $N: $type = $n;
                $body
            })*
            _ => unreachable!("no operation has this size"),
        }
    };
}

/// Counts from 0. A handler walks a local array this way: an iterator would take its address, and
/// under link-time optimization the compiler then no longer ends the handler with a jump.
macro_rules! repeat {
    ($i:ident < $count:expr => $body:expr) => {{
        let mut $i = 0;
        while $i < $count {
            $body;
            $i += 1;
        }
    }};
}

mod arithmetic;
mod calls;
mod data;
mod dispatch;
mod division;
mod encode;
mod floats;
mod frames;
mod fuse;
mod keys;
mod link;
mod operands;
mod profile;
mod runs;
mod site;
mod slow;
mod stack;
mod stubs;
mod thunks;

pub(crate) use link::Compiled;
pub use profile::OpcodeCounts;

use crate::engine::{Executor, Runtime, Stop, Task};
use crate::heap::Value;
use dispatch::{Registers, Vm};
use stack::Stack;
use std::sync::Arc;

/// The most ticks between two looks at the interrupt flag and the output buffer.
const SLICE: u64 = 1 << 15;

/// One run's stack, and the registers while it is suspended.
pub(crate) struct Machine {
    program: Arc<Compiled>,
    stack: Stack,
    /// In words from the start of the code, and of the stack.
    pc: usize,
    fp: usize,
    acc: Value,
}

impl Machine {
    pub fn new(program: Arc<Compiled>) -> Machine {
        Machine { stack: Stack::new(program.slack), program, pc: 0, fp: 0, acc: Value::UNIT }
    }
}

impl Executor for Machine {
    fn start(&mut self, _: &mut Runtime, task: Task) {
        let argument;
        (self.pc, self.acc, argument) = match task {
            Task::Entry => (self.program.entry, Value::UNIT, Value::UNIT),
            Task::Apply(function, argument) => (stubs::APPLY, function, argument),
            Task::Evaluate(value) => (stubs::EVALUATE, value, Value::UNIT),
        };
        self.fp = self.stack.reset(frames::ReturnAddress::new(stubs::HALT, 1), argument);
    }

    fn resume(&mut self, runtime: &mut Runtime) -> Result<Value, Stop> {
        let (pc, fp) = (self.program.at(self.pc), self.stack.at(self.fp));
        let mut vm = Vm::new(&self.program, runtime, &mut self.stack, pc, fp, self.acc);
        let outcome = loop {
            let slice = vm.runtime.fuel.min(SLICE);
            vm.runtime.fuel -= slice;
            if let Some(outcome) = vm.run(slice as i64) {
                break outcome;
            }
            if let Err(stop) = vm.runtime.pay(1).and_then(|()| vm.runtime.poll()) {
                break Err(stop);
            }
        };
        let Registers { pc, fp, acc, .. } = vm.finish();
        (self.pc, self.fp, self.acc) = (self.program.offset(pc), self.stack.offset(fp), acc);
        outcome
    }

    fn stack_bytes(&self) -> u64 {
        self.fp as u64 * 8
    }
}
