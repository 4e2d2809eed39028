//! Gives a run of operations one handler, which spares the dispatches between them.
//!
//! A *pattern* is a type that stands for a set of runs. The compiler makes a handler for each run
//! of the pattern [`Fused`], and [`fuse`] finds the one that starts at each operation.

use super::dispatch::{Flow, Handler, Op, Registers, Routine, handler};
use super::link::Placed;
use super::runs::Fused;
use rustc_hash::FxHashMap;
use std::any::TypeId;

/// The most operations in a run.
const MAX_RUN: usize = 4;

/// Tells `install` the handler for the operation at each offset.
pub(super) fn fuse(placed: &[Placed], mut install: impl FnMut(u32, Handler)) {
    let successor = |&index: &usize| match placed.get(index + 1) {
        Some(next) if next.offset == placed[index].next => Some(index + 1),
        _ => placed.binary_search_by_key(&placed[index].next, |op| op.offset).ok(),
    };
    let mut found = FxHashMap::default();
    for (index, op) in placed.iter().enumerate() {
        let mut kinds = [TypeId::of::<()>(); MAX_RUN];
        let run = std::iter::successors(Some(index), successor);
        kinds.iter_mut().zip(run).for_each(|(kind, index)| *kind = placed[index].kind);
        let fused = found.entry(kinds).or_insert_with(|| Fused::find::<Start, ()>(&kinds));
        install(op.offset, fused.unwrap_or(op.handler));
    }
}

/// One routine after another, without a dispatch. Each operation in the second keeps a handler of
/// its own, so jumps and detours can land on it.
pub(super) struct Then<First, Second>(First, Second);

impl<First: Routine, Second: Routine> Routine for Then<First, Second> {
    #[cfg_attr(threaded, inline(always))]
    fn step(r: &mut Registers) -> Flow {
        match First::step(r) {
            Flow::Next | Flow::Follow => Second::step(r),
            flow => flow,
        }
    }
}

/// The run of no operations.
struct Start;

impl Routine for Start {
    #[inline(always)]
    fn step(_: &mut Registers) -> Flow {
        Flow::Next
    }
}

/// The runs of the first pattern, or else those of the second.
pub(super) struct Or<First, Second>(First, Second);

/// An operation, an [`Or`] of patterns, or a [`Then`] of them.
trait Pattern {
    /// The handler for `Before`, then the start of `kinds` if that fits this pattern and `After`.
    fn find<Before: Routine, After: Remainder>(kinds: &[TypeId]) -> Option<Handler>;
}

/// The patterns that are yet to be matched, as a list.
trait Remainder {
    fn find<Before: Routine>(kinds: &[TypeId]) -> Option<Handler>;
}

impl<O: Op> Pattern for O {
    #[inline]
    fn find<Before: Routine, After: Remainder>(kinds: &[TypeId]) -> Option<Handler> {
        match kinds {
            [kind, rest @ ..] if *kind == TypeId::of::<O>() => After::find::<Then<Before, O>>(rest),
            _ => None,
        }
    }
}

impl<First: Pattern, Second: Pattern> Pattern for Or<First, Second> {
    #[inline]
    fn find<Before: Routine, After: Remainder>(kinds: &[TypeId]) -> Option<Handler> {
        match First::find::<Before, After>(kinds) {
            None => Second::find::<Before, After>(kinds),
            found => found,
        }
    }
}

impl<First: Pattern, Second: Pattern> Pattern for Then<First, Second> {
    fn find<Before: Routine, After: Remainder>(kinds: &[TypeId]) -> Option<Handler> {
        First::find::<Before, (Second, After)>(kinds)
    }
}

impl Remainder for () {
    #[inline]
    fn find<Before: Routine>(_: &[TypeId]) -> Option<Handler> {
        Some(handler::<Before>)
    }
}

impl<Next: Pattern, After: Remainder> Remainder for (Next, After) {
    #[inline(never)]
    fn find<Before: Routine>(kinds: &[TypeId]) -> Option<Handler> {
        Next::find::<Before, After>(kinds)
    }
}
