//! The code that every program starts with, at fixed offsets.

use super::calls::{Partial, Rest, Unwind};
use super::dispatch::{Flow, Op, Registers};
use super::frames::{Frame, Link, ReturnAddress};
use super::link::Linker;
use super::operands::{Acc, Slot};
use super::thunks::{Fail, TailEval, UPDATE_FRAME, Update};
use crate::engine::Stop;
use crate::fast::ir::MAX_ARITY;
use crate::fast::lower::SlotSet;

const LINK: usize = size_of::<Link>() / 8;

/// Raises the accumulator in the caller.
pub(super) const UNWIND: usize = 0;
const UNCAUGHT: usize = 1;
const FAIL: usize = 2;
/// Returns the value of the accumulator.
pub(super) const EVALUATE: usize = 3;
/// Where a switch goes that has no branch for its value.
pub(super) const STUCK: usize = 4;
/// The return address of the bottom frame.
pub(super) const HALT: usize = 5 + LINK;
/// The return address above an update frame.
pub(super) const UPDATE: usize = HALT + 1 + LINK;
/// Applies the accumulator to slot 0.
pub(super) const APPLY: usize = rest(1, 0);

/// The code of a partial application to so many arguments.
pub(super) const fn partial(arguments: usize) -> usize {
    UPDATE + arguments
}

/// Applies the accumulator to the first `arguments` slots, without those that are `used`.
pub(super) const fn rest(arguments: usize, used: usize) -> usize {
    partial(MAX_ARITY + 1) + LINK + (arguments * (arguments - 1) / 2 + used) * REST_WORDS
}

/// The distance between two of those.
pub(super) const REST_WORDS: usize = LINK + Rest::<1>::WORDS;

/// Ends the task: with an uncaught exception, or else with a value.
#[derive(Clone, Copy)]
struct Finish<const RAISED: bool>;

impl<const RAISED: bool> Op for Finish<RAISED> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.detour(|vm| {
            vm.halt(Some(vm.saved.acc));
            if RAISED { Err(Stop::Raised(vm.saved.acc)) } else { Ok(()) }
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stuck;

impl Op for Stuck {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.detour(|_| {
            Err(Stop::Stuck("a value is not of the kind that the code takes apart".into()))
        })
    }
}

impl Linker<'_> {
    pub(super) fn stubs(&mut self) {
        self.stub(UNWIND, Unwind);
        self.stub(UNCAUGHT, Finish::<true>);
        self.stub(FAIL, Fail);
        self.stub(EVALUATE, TailEval(Acc));
        self.stub(STUCK, Stuck);
        self.frame(SlotSet::default(), UNCAUGHT, 1);
        self.stub(HALT, Finish::<false>);
        self.frame(SlotSet::of(0..1), FAIL, UPDATE_FRAME);
        self.stub(UPDATE, Update::<Acc, false>(Acc));
        for arguments in 1..=MAX_ARITY {
            sized!(arguments, N in [1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] => {
                self.stub(partial(N), Partial::<N>);
            });
        }
        for (arguments, used) in (1..=MAX_ARITY).flat_map(|n| (0..n).map(move |used| (n, used))) {
            self.frame(SlotSet::of(used as u32..arguments as u32), 0, arguments as u32 + 1);
            sized!(arguments - used, N in [1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] => {
                self.stub(rest(arguments, used), Rest::<N>(Slot(used as u32)));
            });
        }
    }

    fn stub(&mut self, offset: usize, op: impl Op) {
        assert_eq!(self.here(), offset);
        self.emit(op);
    }

    /// The link that makes the next stub a return address. The result takes that address's word.
    fn frame(&mut self, live: SlotSet, handler: usize, distance: u32) {
        let frame = self.add_frame(Frame { live, handler: handler as u32 });
        let back = ReturnAddress::new(self.here() + LINK, distance);
        self.append(Link { back, frame, result: Slot(distance - 1) });
    }
}
