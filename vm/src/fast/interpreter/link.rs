//! Links register code into threaded code.
//!
//! It goes over the program twice, choosing the same operations both times. The first time finds
//! the offsets of functions and labels; the second writes the code, with those filled in.

use super::dispatch::{Handler, Op, Word, handler};
use super::frames::{Frame, FrameId};
use super::fuse::fuse;
use super::operands::Target;
use super::profile::{OpcodeCounts, Profile};
use super::site::{Site, SiteId};
use crate::fast::ir::{Atom, FunctionId, Id, MAX_ARITY, Operand};
use crate::fast::lower::code::{self, Function, Register};
use crate::fast::lower::{Converted, StaticObject};
use crate::heap::{Header, Statics, Value};
use landin_format::{Constant, Layout};
use std::any::TypeId;
use std::sync::Arc;

/// A loaded program: immutable, and shared by its runs.
pub(crate) struct Compiled {
    code: Vec<Word>,
    pub(super) entry: usize,
    sites: Vec<Site>,
    frames: Vec<Frame>,
    /// The most words that a function touches, with the frame that it prepares for a callee.
    pub(super) slack: usize,
    pub(super) profile: Option<Profile>,
    statics: Arc<Statics>,
}

/// An operation in the code.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub offset: u32,
    /// The operation that it falls through to, or always goes to.
    pub next: u32,
    pub kind: TypeId,
    pub name: &'static str,
    pub handler: Handler,
}

impl Compiled {
    /// If `counted`, every operation counts its runs.
    pub(in crate::fast) fn link(
        constants: &[Constant],
        converted: &Converted,
        functions: &[Function],
        counted: bool,
    ) -> Compiled {
        let mut linker = Linker::default();
        linker.program(functions);

        let statics = make_statics(constants, converted, &linker.entries);
        linker.code = Vec::with_capacity(linker.length);
        (linker.constants, linker.length, linker.writes) = (&statics.1, 0, true);
        linker.program(functions);
        assert_eq!(linker.code.len(), linker.length);

        let Linker { mut code, placed, sites, frames, entries, .. } = linker;
        let mut install = |offset: u32, handler: Handler| {
            code[offset as usize].write(handler as usize as u64);
        };
        if counted {
            placed.iter().for_each(|op| install(op.offset, Profile::HANDLER));
        } else {
            let (stubs, own) = placed.split_at(placed.partition_point(|op| op.offset < entries[0]));
            stubs.iter().for_each(|op| install(op.offset, op.handler));
            fuse(own, install);
        }
        let profile = counted.then(|| Profile::new(placed, code.len()));
        let widest =
            functions.iter().map(|function| function.registers as usize).max().unwrap_or_default();
        // Past a frame: a spare slot, an update frame, and the arguments of a call, twice.
        let slack = widest + 8 + 2 * MAX_ARITY;
        Compiled {
            code,
            entry: entries[0] as usize,
            sites,
            frames,
            slack,
            profile,
            statics: Arc::new(statics.0),
        }
    }

    pub fn statics(&self) -> Arc<Statics> {
        self.statics.clone()
    }

    /// What its runs have executed so far, if it counts that.
    pub fn opcode_counts(&self) -> Option<OpcodeCounts> {
        self.profile.as_ref().map(Profile::counts)
    }

    /// The site of an operation that may take the detour.
    #[inline(always)]
    pub(super) fn site(&self, pc: *const Word) -> &Site {
        // SAFETY: such an operation starts with the name of its site.
        &self.sites[unsafe { pc.add(1).cast::<SiteId>().read() }.0 as usize]
    }

    #[inline(always)]
    pub(super) fn frame(&self, id: FrameId) -> &Frame {
        &self.frames[id.0 as usize]
    }

    pub(super) fn at(&self, offset: usize) -> *const Word {
        self.code.as_ptr().wrapping_add(offset)
    }

    pub(super) fn offset(&self, pc: *const Word) -> usize {
        (pc.addr() - self.code.as_ptr().addr()) / 8
    }
}

/// The static objects, and the value of each constant atom.
fn make_statics(
    constants: &[Constant],
    converted: &Converted,
    entries: &[u32],
) -> (Statics, Vec<Value>) {
    let words = converted.statics.iter().map(|object| match object {
        StaticObject::Function(_) => 1,
        StaticObject::Block(_, fields) => 1 + fields.len(),
    });
    let mut statics = Statics::new(constants, words.sum());
    let mut values = statics.constants().to_vec();
    for object in &converted.statics {
        values.push(match object {
            StaticObject::Function(code) => {
                let arity = converted.functions[code.index()].params.len();
                statics.object(Header::closure(entries[code.index()], arity as u8, 0), &[])
            }
            StaticObject::Block(tag, fields) => {
                let fields: Vec<_> = fields.iter().map(|&field| value_of(&values, field)).collect();
                statics
                    .object(Header::block(Layout { tag: *tag, size: fields.len() as u32 }), &fields)
            }
        });
    }
    (statics, values)
}

/// A constant's value. Before the objects exist, unit stands for them.
fn value_of(constants: &[Value], atom: Atom) -> Value {
    match atom.view() {
        Operand::Constant(id) => constants.get(id.0 as usize).copied(),
        _ => atom.as_immediate(),
    }
    .unwrap_or(Value::UNIT)
}

#[derive(Default)]
pub(super) struct Linker<'a> {
    /// Whether this is the second time.
    writes: bool,
    constants: &'a [Value],
    code: Vec<Word>,
    length: usize,
    placed: Vec<Placed>,
    sites: Vec<Site>,
    frames: Vec<Frame>,
    entries: Vec<u32>,
    /// The offsets of all labels, and where the present function's start.
    labels: Vec<u32>,
    first_label: usize,
    /// The register that is in the accumulator; and for each label, in all jumps to it so far.
    pub acc: Option<Register>,
    pub arriving: Vec<Option<Option<Register>>>,
}

impl Linker<'_> {
    fn program(&mut self, functions: &[Function]) {
        self.entries.resize(functions.len(), 0);
        self.first_label = 0;
        self.stubs();
        for function in functions {
            let labels = self.first_label + function.targets as usize;
            self.labels.resize(self.labels.len().max(labels), 0);
            self.entries[function.id.index()] = self.offset();
            self.function(function);
            self.first_label = labels;
        }
    }

    pub fn here(&self) -> usize {
        self.length
    }

    fn offset(&self) -> u32 {
        u32::try_from(self.length).expect("an image is too small for so much code")
    }

    pub fn emit<O: Op>(&mut self, op: O) {
        let offset = self.offset();
        self.append(0u64);
        self.append(op);
        if self.writes {
            let (kind, name) = (TypeId::of::<O>(), std::any::type_name::<O>());
            let offset_of =
                |target: Target| (target.0.addr() - self.code.as_ptr().addr()) as u64 / 8;
            let next = op.successor().map_or(self.offset(), |target| offset_of(target) as u32);
            self.placed.push(Placed { offset, next, kind, name, handler: handler::<O> });
        }
    }

    /// Adds words to the code.
    pub fn append<T: Copy>(&mut self, item: T) {
        let start = self.length;
        self.length += size_of::<T>().div_ceil(8);
        if self.writes {
            // Targets are addresses, so the code must stay where it is.
            assert!(self.length <= self.code.capacity());
            self.code.resize(self.length, Word::uninit());
            // SAFETY: the code has just been given room for the item.
            unsafe { self.code.as_mut_ptr().add(start).cast::<T>().write_unaligned(item) };
        }
    }

    /// The name that the next site will get.
    pub fn next_site(&self) -> SiteId {
        SiteId(self.sites.len() as u32)
    }

    pub fn add_site(&mut self, site: impl FnOnce(&Self) -> Site) {
        if self.writes {
            self.sites.push(site(self));
        }
    }

    pub fn add_frame(&mut self, frame: Frame) -> FrameId {
        self.frames.extend(self.writes.then_some(frame));
        FrameId(self.frames.len().wrapping_sub(1) as u32)
    }

    pub fn place_label(&mut self, label: code::Target) {
        self.labels[self.first_label + label.index()] = self.offset();
    }

    pub fn label(&self, label: code::Target) -> u32 {
        self.labels[self.first_label + label.index()]
    }

    pub fn entry(&self, function: FunctionId) -> u32 {
        self.entries[function.index()]
    }

    pub fn target(&self, offset: u32) -> Target {
        Target(self.code.as_ptr().wrapping_add(offset as usize))
    }

    pub fn constant(&self, atom: Atom) -> Value {
        value_of(self.constants, atom)
    }
}
