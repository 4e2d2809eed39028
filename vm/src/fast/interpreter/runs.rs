//! The runs of operations that get a handler of their own.
//!
//! They are families of those that `landin run --count-opcodes` shows most often in real programs.
//! A product of two families costs as many handlers, so each holds only its common members.

use super::arithmetic::*;
use super::calls::*;
use super::data::*;
use super::division::Divide;
use super::frames::{Link, Tail};
use super::fuse::{Or, Then};
use super::operands::{Acc, Any, Int, Nil, Slot};
use super::thunks::{Eval, TailEval, Update};

macro_rules! any {
    ($only:ty $(,)?) => { $only };
    ($first:ty, $($rest:ty),+ $(,)?) => { Or<$first, any![$($rest),+]> };
}

macro_rules! run {
    ($only:ty) => { $only };
    ($first:ty, $($rest:ty),+) => { Then<$first, run![$($rest),+]> };
}

// In these, `A` is the form of the first operand.
type Sum<A> = any![Compute<WrapAdd, A, Int>, Compute<WrapAdd, A, Slot>, Compute<WrapSub, A, Slot>];
type Product<A> = any![
    Compute<WrapMul, A, Int>, Compute<WrapMul, A, Slot>, Divide<A, true>, Divide<A, false>,
    Compute<Mod, A, Slot>, Compute<And, A, Int>,
];
type Real<A> =
    any![Compute<FloatAdd, A, Slot>, Compute<FloatSub, A, Slot>, Compute<FloatMul, A, Slot>];
type Element<A> =
    any![Compute<ArrayGet, A, Slot>, Compute<ArrayGet, A, Int>, Compute<Deref, A, Nil>];
type Part<A> = any![Match<A, 1>, Match<A, 2>, Match<A, 3>, Fields<A, 1>, Eval<A>];
type Bound<A> = any![Within<A>, Branch<Lt, A, Slot>, Branch<Le, A, Slot>];
type Test<A> = any![
    Bound<A>, Branch<Same, A, Int>, Branch<Not<Same>, A, Int>,
    Branch<Eq, A, Slot>, Branch<Ne, A, Slot>,
];

type AnyReal = any![Real<Slot>, Real<Acc>, Compute<FloatSub, Slot, Acc>];
type Step = Compute<WrapAdd, Slot, Int>;
type Indexed = any![Compute<ArrayGet, Slot, Acc>, Compute<StringGet, Slot, Acc>];
type TestOfResult = any![Test<Acc>, Branch<Gt, Acc, Slot>, Branch<Ge, Acc, Slot>];
type Block = any![Make<Slot, 1, false>, Make<Slot, 2, false>, Make<Slot, 3, false>];
type Thunk = any![Make<Slot, 1, true>, Make<Slot, 2, true>, Make<Slot, 3, true>];
type Object = any![Block, Thunk, Make<Slot, 4, false>, Make<Any, 2, false>, Make<Any, 3, false>];
type Write = any![Store<Slot, Acc, false>, Store<Int, Acc, false>, Assign<Acc>];
type Finish = any![Return<Acc>, Update<Acc, true>];
type Turn = any![Jump<Slot, 0, true>, Jump<Slot, 1, true>];
type Onward = any![Turn, Jump<Slot, 0, false>];
type Direct =
    any![Call<Static, Acc, 1, Link>, Call<Static, Slot, 2, Link>, Call<Static, Slot, 3, Link>];
type DirectTail =
    any![Jump<Slot, 2, true>, Call<Static, Slot, 2, Tail>, Call<Static, Slot, 3, Tail>];
type Local =
    any![Call<Known, Acc, 1, Link>, Call<Known, Slot, 1, Link>, Call<Known, Slot, 2, Link>];
type Apply<A> = any![
    Call<Unknown<A>, Slot, 1, Tail>,
    Call<Unknown<A>, Slot, 2, Tail>,
    Call<Unknown<A>, Any, 2, Tail>,
    Call<Unknown<A>, Slot, 3, Tail>,
    Call<Unknown<A>, Slot, 1, Link>,
    Call<Unknown<A>, Slot, 2, Link>,
];
type Pass = Call<Unknown<Slot>, Acc, 1, Tail>;
type EnterFunction = any![Enter<1, false>, Enter<2, false>, Enter<3, false>, Enter<4, false>];
type Entry = any![EnterFunction, Enter<1, true>, Enter<2, true>, Enter<3, true>, Enter<4, true>];
type Force = any![Eval<Acc>, Eval<Slot>];

/// What a function, a loop or a branch starts with.
type Start = any![Test<Slot>, Part<Slot>, Match<Slot, 0>, Compute<ArrayGet, Slot, Slot>, Step];
/// What takes a result, whatever it is.
type Use = any![Block, Write, Finish, Onward, Direct, Call<Known, Acc, 1, Link>, Pass];

/// The longer runs come first.
type Long = any![
    run![Bound<Slot>, Step, Turn],
    run![Step, any![Turn, Direct], any![Test<Slot>, Match<Slot, 2>]],
    run![Entry, Force, any![Apply<Acc>, Match<Acc, 2>]],
    run![any![Block, Thunk], any![Make<Slot, 1, false>, Make<Slot, 2, false>], Finish],
    run![any![Compute<Peek, Slot, Nil>, Compute<Peek, Acc, Nil>], Branch<IsSmall, Acc, Nil>],
];

#[cfg(not(debug_assertions))]
type Pairs = any![
    run![any![Sum<Slot>, Sum<Acc>], any![Sum<Acc>, Product<Acc>, TestOfResult, Indexed, Use, Step]],
    run![
        any![Product<Slot>, Product<Acc>],
        any![Sum<Acc>, Product<Acc>, TestOfResult, Onward, Step]
    ],
    run![
        any![Element<Slot>, Element<Acc>, Indexed, Compute<StringGet, Slot, Slot>],
        any![
            Element<Acc>, Element<Slot>, Sum<Acc>, Real<Acc>, TestOfResult, Match<Acc, 1>, Write,
            Step,
        ]
    ],
    run![
        any![Part<Slot>, Part<Acc>, Fields<Slot, 2>, Match<Slot, 4>],
        any![Part<Acc>, Part<Slot>, Sum<Acc>, TestOfResult, Thunk, Use, Step]
    ],
    run![Force, any![Apply<Acc>, DirectTail]],
    run![
        any![Test<Slot>, TestOfResult, Match<Slot, 0>],
        any![Start, Sum<Slot>, Onward, Return<Slot>, Make<Slot, 2, false>]
    ],
    run![
        any![Onward, Direct, DirectTail, Call<Static, Slot, 1, Link>, Moves<Slot, 1>, Moves<Any, 1>],
        any![Start, Switch<Slot, true>]
    ],
    run![
        any![Write, Store<Slot, Slot, false>, Store<Slot, Any, false>],
        any![Bound<Slot>, Sum<Slot>, Element<Slot>]
    ],
    run![Object, any![Thunk, Use, DirectTail, Apply<Slot>]],
    run![Local, EnterFunction],
    run![Entry, any![Start, Part<Acc>, Sum<Acc>, Block, Thunk, Apply<Acc>, TailEval<Acc>]],
    run![AnyReal, any![AnyReal, Element<Slot>, Fields<Slot, 1>, Write]],
];

/// In a test build, a few of each kind: all the pairs would only slow it.
#[cfg(debug_assertions)]
type Pairs = any![
    run![Product<Slot>, any![Indexed, TestOfResult]],
    run![any![Element<Slot>, AnyReal, Sum<Slot>], Use],
    run![any![Local, Object], any![Start, DirectTail, TailEval<Acc>]],
];

pub(super) type Fused = Or<Long, Pairs>;
