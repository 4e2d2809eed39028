//! The operations that move values, make objects, look into them and store in them.

use super::arithmetic::{index, length_of};
use super::dispatch::{Flow, Op, Registers};
use super::frames::Pause;
use super::operands::{Any, Operand, Slot, Target, field};
use super::site::SiteId;
use super::slow::Slow;
use crate::heap::{Header, Kind, Value};

/// `to = from`
#[derive(Clone, Copy)]
pub(super) struct Move<A> {
    pub from: A,
    pub to: Slot,
}

impl<A: Operand> Op for Move<A> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.give(self.to, self.from.read(r))
    }
}

/// Moves, one after the other. They leave the accumulator alone.
#[derive(Clone, Copy)]
pub(super) struct Moves<A, const N: usize>(pub [Move<A>; N]);

impl<A: Operand, const N: usize> Op for Moves<A, N> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        for step in &self.0 {
            r.set(step.to, step.from.read(r));
        }
        Flow::Next
    }
}

/// Moves, and then a jump, which costs a tick if it `LOOPS`.
#[derive(Clone, Copy)]
pub(super) struct Jump<A, const N: usize, const LOOPS: bool> {
    pub moves: Moves<A, N>,
    pub target: Target,
}

impl<A: Operand, const N: usize, const LOOPS: bool> Op for Jump<A, N, LOOPS> {
    fn successor(&self) -> Option<Target> {
        Some(self.target)
    }

    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        self.moves.run(r);
        r.pc = self.target.0;
        if LOOPS && r.tick() { r.rarely::<Pause>() } else { Flow::Follow }
    }
}

/// `result = object(fields)`; it is counted if it is a `THUNK`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Make<A, const N: usize, const THUNK: bool> {
    pub site: SiteId,
    pub result: Slot,
    pub header: Header,
    pub fields: [A; N],
}

#[inline(always)]
fn make<A: Operand>(
    r: &mut Registers,
    result: Slot,
    header: Header,
    fields: &[A],
    thunk: bool,
) -> Flow {
    let Some(object) = r.allocate(header, fields.len()) else { return r.rarely::<Slow>() };
    r.vm().thunks_created += u64::from(thunk);
    // SAFETY: the object has room for these fields, and is whole once they are written.
    unsafe {
        for (i, field) in fields.iter().enumerate() {
            object.add(1 + i).write_volatile(field.read(r));
        }
        r.give(result, Value::from_bits(object as u64))
    }
}

impl<A: Operand, const N: usize, const THUNK: bool> Op for Make<A, N, THUNK> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        make(r, self.result, self.header, &self.fields, THUNK)
    }
}

/// As [`Make`], with the fields in its trailer.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct MakeMany {
    pub site: SiteId,
    pub result: Slot,
    pub header: Header,
    pub count: u32,
}

impl Op for MakeMany {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        // SAFETY: the linker put them there.
        let fields = unsafe { r.trailer::<Self, Any>(self.count) };
        match make(r, self.result, self.header, fields, self.header.is_suspension()) {
            Flow::Next => r.branch(Target(fields.as_ptr_range().end.cast())),
            flow => flow,
        }
    }
}

/// A field to read, and where it goes.
#[derive(Clone, Copy)]
pub(super) struct Load {
    pub index: u32,
    pub to: Slot,
}

/// Reads fields. The last stays in the accumulator.
///
/// # Safety
/// The object must have them.
#[inline(always)]
pub(super) unsafe fn load(r: &mut Registers, object: Value, loads: &[Load]) -> Flow {
    for load in loads {
        // SAFETY: the caller's promise.
        r.give(load.to, unsafe { field(object, load.index as usize) });
    }
    Flow::Next
}

/// Reads fields of an object that is known to have them.
#[derive(Clone, Copy)]
pub(super) struct Fields<A, const N: usize> {
    pub of: A,
    pub loads: [Load; N],
}

impl<A: Operand, const N: usize> Op for Fields<A, N> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        // SAFETY: the code has checked or made the object.
        unsafe { load(r, self.of.read(r), &self.loads) }
    }
}

/// Reads fields if the value has this header, and else jumps.
#[derive(Clone, Copy)]
pub(super) struct Match<A, const N: usize> {
    pub header: Header,
    pub otherwise: Target,
    pub on: A,
    pub loads: [Load; N],
}

impl<A: Operand, const N: usize> Op for Match<A, N> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let value = self.on.read(r);
        if Header::of(value) != Some(self.header) {
            return r.branch(self.otherwise);
        }
        // SAFETY: the fields are those of this header's layout.
        unsafe { load(r, value, &self.loads) }
    }
}

/// A case of a switch: the word of an integer or of a header, and where it leads.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub key: u64,
    pub target: Target,
}

/// Jumps by the cases in its trailer: first those for blocks, then those for integers. If `DENSE`
/// they are indexed by tag, and by distance from `least`; else they are sorted by key.
#[derive(Clone, Copy)]
pub(super) struct Switch<A, const DENSE: bool> {
    pub on: A,
    pub blocks: u32,
    pub integers: u32,
    pub least: i64,
    pub default: Target,
}

impl<A: Operand, const DENSE: bool> Op for Switch<A, DENSE> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let value = self.on.read(r);
        // SAFETY: the linker put them there.
        let cases = unsafe { r.trailer::<Self, Case>(self.blocks + self.integers) };
        // SAFETY: their count includes those for blocks.
        let (blocks, integers) = unsafe { cases.split_at_unchecked(self.blocks as usize) };
        let find = |cases: &[Case], key: u64, index: usize| {
            let index = if DENSE { index } else { cases.partition_point(|case| case.key < key) };
            cases.get(index).filter(|case| case.key == key).map(|_| index)
        };
        let found = match Header::of(value) {
            Some(header) => find(blocks, header.bits(), header.tag().0 as usize),
            None => {
                let index = (value.bits() as i64 >> 1).wrapping_sub(self.least) as usize;
                find(integers, value.bits(), index).map(|index| blocks.len() + index)
            }
        };
        // SAFETY: `find` gives the index of a case.
        let target = |index: usize| unsafe { cases.get_unchecked(index).target };
        // An arm for each of the first cases lets the processor predict `pc`, and so run on before
        // it has the value.
        macro_rules! arms {
            ($($index:literal)*) => {
                match found {
                    $(Some($index) => r.branch(target($index)),)*
                    Some(index) => r.branch(target(index)),
                    None => r.branch(self.default),
                }
            };
        }
        arms!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
    }
}

/// Reads a field of a record that is so many links up the chain.
#[derive(Clone, Copy)]
pub(super) struct Outer {
    pub record: Slot,
    pub hops: u32,
    pub load: Load,
}

impl Op for Outer {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        // SAFETY: closure conversion made the chain this long, and its last record this wide.
        unsafe {
            let record = (0..self.hops).fold(r.get(self.record), |record, _| field(record, 0));
            load(r, record, &[self.load])
        }
    }
}

/// `array.(index) <- value`, or the same for `BYTES`.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Store<I, V, const BYTES: bool> {
    pub site: SiteId,
    pub array: Slot,
    pub index: I,
    pub value: V,
}

/// Stores in an array, unless the write barrier needs a detour.
///
/// # Safety
/// The array must have this element.
#[inline(always)]
unsafe fn store(r: &mut Registers, array: Value, index: usize, value: Value) -> Option<()> {
    // SAFETY: the caller's promise; and no array is static.
    unsafe {
        (!value.is_object() || r.barrier(array, index, value)).then_some(())?;
        array.address().add(1 + index).write(value.bits());
    }
    Some(())
}

impl<I: Operand, V: Operand, const BYTES: bool> Op for Store<I, V, BYTES> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let (array, value) = (r.get(self.array), self.value.read(r));
        let length = length_of(array, if BYTES { Kind::Bytes } else { Kind::Array });
        let Some(index) = length.and_then(|length| index(self.index.read(r), length)) else {
            return r.rarely::<Slow>();
        };
        // SAFETY: the kind and the index were checked just above; no bytes are static.
        let done = unsafe {
            match BYTES {
                true => value
                    .as_int()
                    .map(|n| array.address().add(1).cast::<u8>().add(index).write(n as u8)),
                false => store(r, array, index, value),
            }
        };
        if done.is_some() { Flow::Next } else { r.rarely::<Slow>() }
    }
}

/// `cell := value`
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Assign<V> {
    pub site: SiteId,
    pub cell: Slot,
    pub value: V,
}

impl<V: Operand> Op for Assign<V> {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        let (cell, value) = (r.get(self.cell), self.value.read(r));
        // SAFETY: it is an array of one element.
        let done = Header::of(cell) == Some(Header::array(1))
            && unsafe { store(r, cell, 0, value) }.is_some();
        if done { Flow::Next } else { r.rarely::<Slow>() }
    }
}

/// Does what its site says, always by the detour.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct General(pub SiteId);

impl Op for General {
    #[inline(always)]
    fn run(&self, r: &mut Registers) -> Flow {
        r.via::<Slow>()
    }
}
