//! Calls, returns and exceptions.
//!
//! Catching costs nothing until an exception comes: it then follows the links down the stack.

use super::dispatch::{Flow, Op, Registers, Routine, Word};
use super::frames::{Link, Linkage, ReturnAddress};
use super::operands::{Operand, Slot, Target, field};
use super::stubs;
use crate::heap::{Header, Kind, Value};
use landin_format::InstructionId;

/// What a call calls.
pub(super) trait Callee: Copy + 'static {
    /// Puts the closure in the accumulator.
    fn fetch(&self, r: &mut Registers);

    /// Its code, if that is known.
    fn code(&self) -> Option<Target>;
}

/// Known code that needs no closure.
#[derive(Clone, Copy)]
pub(super) struct Static(pub Target);

/// Known code, and its closure.
#[derive(Clone, Copy)]
pub(super) struct Known(pub Target, pub Slot);

/// Any value.
#[derive(Clone, Copy)]
pub(super) struct Unknown<A>(pub A);

impl Callee for Static {
    #[inline(always)]
    fn fetch(&self, _: &mut Registers) {}

    #[inline(always)]
    fn code(&self) -> Option<Target> {
        Some(self.0)
    }
}

impl Callee for Known {
    #[inline(always)]
    fn fetch(&self, r: &mut Registers) {
        r.acc = r.get(self.1);
    }

    #[inline(always)]
    fn code(&self) -> Option<Target> {
        Some(self.0)
    }
}

impl<A: Operand> Callee for Unknown<A> {
    #[inline(always)]
    fn fetch(&self, r: &mut Registers) {
        r.acc = self.0.read(r);
    }

    #[inline(always)]
    fn code(&self) -> Option<Target> {
        None
    }
}

/// Applies the accumulator to the `N` arguments in the frame.
#[inline(always)]
fn apply<const N: usize, L: Linkage>(r: &mut Registers) -> Flow {
    match Header::of(r.acc) {
        Some(header) if header.takes(N) => r.enter_closure::<L>(header),
        _ => r.via::<Mismatch<N>>(),
    }
}

/// `callee(arguments)`
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Call<C, A, const N: usize, L> {
    pub callee: C,
    pub arguments: [A; N],
    pub link: L,
}

impl<C: Callee, A: Operand, const N: usize, L: Linkage> Op for Call<C, A, N, L> {
    fn successor(&self) -> Option<Target> {
        self.callee.code()
    }

    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let mut arguments = [Value::UNIT; N];
        repeat!(i < N => arguments[i] = self.arguments[i].read(r));
        self.callee.fetch(r);
        self.link.push(r);
        repeat!(i < N => r.set(Slot(i as u32), arguments[i]));
        match self.callee.code() {
            Some(code) => r.enter::<L>(code.0, Flow::Follow),
            None => apply::<N, L>(r),
        }
    }
}

/// Applies the accumulator, which is no function of `N` parameters, to the `N` arguments.
struct Mismatch<const N: usize>;

impl<const N: usize> Routine for Mismatch<N> {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        let Some(header) = Header::of(r.acc).filter(|header| header.kind() == Kind::Closure) else {
            return r.detour(|vm| Err(vm.runtime.expected("a function", vm.saved.acc)));
        };
        let arity = usize::from(header.arity());
        if arity < N {
            // The arguments stay, under a frame that applies the result to those left over.
            for i in 0..N as u32 - 1 {
                r.set(Slot(N as u32 + 1 + i), r.get(Slot(i)));
            }
            r.push_frame(
                const { ReturnAddress::new(stubs::rest(N, 0), N as u32 + 1) }
                    .after(arity * stubs::REST_WORDS),
            );
            return r.enter_closure::<Link>(header);
        }
        let partial = Header::closure(stubs::partial(N) as u32, (arity - N) as u8, N as u32 + 1);
        let Some(object) = r.allocate(partial, N + 1) else { return r.rarely::<Refill<N>>() };
        // SAFETY: the object has room for the function and the arguments, and is then whole.
        unsafe {
            object.add(1).write(r.acc);
            (0..N).for_each(|i| object.add(2 + i).write(r.get(Slot(i as u32))));
            r.return_with(Value::from_bits(object as u64))
        }
    }
}

/// Collects for a partial application, and applies again.
struct Refill<const N: usize>;

impl<const N: usize> Routine for Refill<N> {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        r.detour(|vm| vm.collect_for_partial(N))
    }
}

/// Applies the accumulator to the `N` arguments in the slots from this one on.
#[derive(Clone, Copy)]
pub(super) struct Rest<const N: usize>(pub Slot);

impl<const N: usize> Op for Rest<N> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        for i in 0..N as u32 {
            r.set(Slot(i), r.get(Slot(self.0.0 + i)));
        }
        apply::<N, Link>(r)
    }
}

/// The code of a partial application, which holds a function and its first `N` arguments.
#[derive(Clone, Copy)]
pub(super) struct Partial<const N: usize>;

impl<const N: usize> Op for Partial<N> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        // SAFETY: only `Mismatch` makes closures with this code.
        unsafe {
            let (partial, header) = (r.acc, Header::of(r.acc).unwrap_unchecked());
            // Moving a few slots that hold no argument is cheaper than counting.
            let slots = r.fp.cast::<Word>();
            let shift = |i: usize| slots.add(N + i).write_volatile(slots.add(i).read_volatile());
            match header.arity() {
                ..=3 => (0..3).rev().for_each(shift),
                arity => (0..usize::from(arity)).rev().for_each(shift),
            }
            (0..N).for_each(|i| r.set(Slot(i as u32), field(partial, 1 + i)));
            r.acc = field(partial, 0);
            r.pc = r.at(Header::of(r.acc).unwrap_unchecked().code() as usize);
        }
        Flow::Go
    }
}

/// Starts a closure: copies its first fields, and then itself, to the slots from `first` on. The
/// first stays in the accumulator. If it `spends` a thunk, that becomes a black hole, and so holds
/// on to nothing.
#[inline(always)]
fn unpack(r: &mut Registers, first: Slot, fields: u32, spends: bool) -> Flow {
    let (closure, slots) = (r.acc, r.fp.wrapping_add(first.0 as usize));
    // SAFETY: the closure was made for this code, and the slots are in the frame. A thunk is not
    // static, and has a field.
    unsafe {
        slots.add(fields as usize).write(closure);
        for i in (0..fields as usize).rev() {
            r.acc = field(closure, i);
            slots.add(i).write_volatile(r.acc);
        }
        if spends {
            closure.address().write_volatile(Header::spent(Kind::Blackhole).bits());
            closure.address().add(1).write_volatile(Value::UNIT.bits());
        }
    }
    Flow::Next
}

/// Unpacks `N` fields after the parameters, of which a thunk has none.
#[derive(Clone, Copy)]
pub(super) struct Enter<const N: u32, const SPENDS: bool>(pub Slot);

/// Unpacks a thunk of any size.
#[derive(Clone, Copy)]
pub(super) struct EnterMany(pub u32);

impl Op for EnterMany {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        unpack(r, Slot(0), self.0, true)
    }
}

impl<const N: u32, const SPENDS: bool> Op for Enter<N, SPENDS> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        unpack(r, if SPENDS { Slot(0) } else { self.0 }, N, SPENDS)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Return<A>(pub A);

impl<A: Operand> Op for Return<A> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.return_with(self.0.read(r))
    }
}

/// Raises. Without a handler in this frame, the target is an [`Unwind`].
#[derive(Clone, Copy)]
pub(super) struct Raise<A> {
    pub exception: A,
    pub at: Option<InstructionId>,
    pub handler: Target,
}

impl<A: Operand> Op for Raise<A> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        if self.at.is_some() {
            r.vm().runtime.raised_at = self.at;
        }
        (r.acc, r.pc) = (self.exception.read(r), self.handler.0);
        Flow::Go
    }
}

/// Takes the exception in the accumulator to the nearest caller that has a handler.
#[derive(Clone, Copy)]
pub(super) struct Unwind;

impl Op for Unwind {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        loop {
            let frame = r.pop_frame().frame;
            let handler = r.vm().program.frame(frame).handler;
            if handler != 0 {
                r.pc = r.at(handler as usize);
                return Flow::Go;
            }
        }
    }
}
