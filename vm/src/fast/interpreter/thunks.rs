//! Evaluating suspensions.
//!
//! A memoized thunk runs above an *update frame*, whose slot 0 is the thunk. A thunk that is
//! evaluated in tail position above such a frame takes it over, so the frames do not pile up.

use super::dispatch::{Flow, Op, Registers, Routine};
use super::frames::{Link, Linkage, ReturnAddress, Tail};
use super::operands::{Operand, Slot, field};
use super::stubs;
use crate::engine::Stop;
use crate::heap::{Header, Kind, Value};

/// The slot of an update frame, and the return address above it.
pub(super) const UPDATE_FRAME: u32 = 2;

/// The value, unless it is a suspension that must run.
#[inline(always)]
fn ready(value: Value) -> Option<Value> {
    match Header::of(value) {
        Some(header) if header.is_suspension() => {
            // SAFETY: an indirection has one field.
            (header == Header::spent(Kind::Indirection)).then(|| unsafe { field(value, 0) })
        }
        _ => Some(value),
    }
}

/// `result = eval of`
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Eval<A> {
    pub of: A,
    pub link: Link,
}

impl<A: Operand> Op for Eval<A> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let value = self.of.read(r);
        if let Some(value) = ready(value) {
            return r.give(self.link.result, value);
        }
        r.acc = value;
        self.link.push(r);
        force::<Link>(r)
    }
}

/// `return eval of`
#[derive(Clone, Copy)]
pub(super) struct TailEval<A>(pub A);

impl<A: Operand> Op for TailEval<A> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.acc = self.0.read(r);
        match ready(r.acc) {
            Some(value) => r.return_with(value),
            None => force::<Tail>(r),
        }
    }
}

/// Runs the suspension in the accumulator, in the present frame.
#[inline(always)]
fn force<L: Linkage>(r: &mut Registers) -> Flow {
    let thunk = r.acc;
    let header =
        Header::of(thunk).filter(|header| matches!(header.kind(), Kind::Thunk | Kind::Selector));
    let Some(header) = header else { return r.via::<Unusual>() };
    let update = ReturnAddress::new(stubs::UPDATE, UPDATE_FRAME);
    r.vm().thunks_forced += 1;
    if L::IS_TAIL && r.return_address().unscanned() == update {
        // The earlier thunk will have this one's value.
        r.fp = r.fp.wrapping_sub(UPDATE_FRAME as usize);
        if !overwrite(r, r.get(Slot(0)), Kind::Alias, thunk) {
            return r.rarely::<TakeOver>();
        }
    }
    r.set(Slot(0), thunk);
    r.push_frame(update);
    r.enter_closure::<Link>(header)
}

/// Changes a black hole, unless the write barrier needs a detour.
#[inline(always)]
fn overwrite(r: &mut Registers, thunk: Value, state: Kind, content: Value) -> bool {
    // SAFETY: an update frame holds a thunk, which is not static and has a field.
    unsafe {
        let plain = r.barrier(thunk, 0, content);
        if plain {
            thunk.address().write(Header::spent(state).bits());
            thunk.address().add(1).write(content.bits());
        }
        plain
    }
}

/// Lets the thunk in the accumulator take the update frame of an old one.
struct TakeOver;

impl Routine for TakeOver {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        r.detour(|vm| {
            vm.runtime.heap.update(vm.saved.get(Slot(0)), Kind::Alias, vm.saved.acc);
            // The frame is gone, so the thunk gets one anew, and is counted again.
            vm.thunks_forced -= 1;
            vm.saved.pc = vm.program.at(stubs::EVALUATE);
            Ok(())
        })
    }
}

/// Evaluates a suspension that is no waiting thunk.
struct Unusual;

impl Routine for Unusual {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        if let Some(header) = Header::of(r.acc).filter(|header| header.kind() == Kind::NameThunk) {
            r.vm().thunks_forced += 1;
            return r.enter_closure::<Link>(header);
        }
        r.detour(|vm| {
            let (heap, r) = (&mut vm.runtime.heap, &mut vm.saved);
            let next = match heap.header(r.acc).map(Header::kind) {
                Some(Kind::Alias) => {
                    r.acc = heap.shorten(r.acc);
                    stubs::EVALUATE
                }
                Some(Kind::Failed) => {
                    r.acc = heap.fields(r.acc)[0];
                    stubs::UNWIND
                }
                _ => return Err(Stop::Loop),
            };
            r.pc = vm.program.at(next);
            Ok(())
        })
    }
}

/// Gives a thunk its value, and returns that. It runs in the thunk's own frame if `INSIDE`, and
/// else in the update frame.
#[derive(Clone, Copy)]
pub(super) struct Update<A, const INSIDE: bool>(pub A);

impl<A: Operand, const INSIDE: bool> Op for Update<A, INSIDE> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.acc = self.0.read(r);
        if INSIDE {
            r.fp = r.fp.wrapping_sub(UPDATE_FRAME as usize);
        }
        if !overwrite(r, r.get(Slot(0)), Kind::Indirection, r.acc) {
            return r.rarely::<UpdateOld>();
        }
        r.return_with(r.acc)
    }
}

struct UpdateOld;

impl Routine for UpdateOld {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        r.detour(|vm| {
            let r = &mut vm.saved;
            vm.runtime.heap.update(r.get(Slot(0)), Kind::Indirection, r.acc);
            r.return_with(r.acc);
            Ok(())
        })
    }
}

/// An update frame's handler: the thunk keeps the exception, which goes on.
#[derive(Clone, Copy)]
pub(super) struct Fail;

impl Op for Fail {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.detour(|vm| {
            vm.runtime.heap.update(vm.saved.get(Slot(0)), Kind::Failed, vm.saved.acc);
            vm.saved.pc = vm.program.at(stubs::UNWIND);
            Ok(())
        })
    }
}
