//! Register code: what an interpreter, or a compiler to native code, is given.
//!
//! A function has a frame of slots. It finds its arguments in the first ones, and its closure in
//! the *accumulator*. A callee's frame starts above the caller's live slots, after the return
//! address. Every jump goes forward but for a `Jump` that `loops`.

use super::SlotSet;
use crate::fast::ir::{Atom, FunctionId, ids};
use landin_format::{InstructionId, Layout, Primitive};
use smallvec::SmallVec;

ids! {
    /// A virtual register at first, and then a slot of the frame.
    Register;
    /// A place in a function.
    Target;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::fast) enum Source {
    Register(Register),
    /// Never a variable.
    Constant(Atom),
}

impl Source {
    pub fn register(self) -> Option<Register> {
        if let Source::Register(register) = self { Some(register) } else { None }
    }
}

pub(in crate::fast) type Sources = SmallVec<[Source; 3]>;
/// Fields to read: the index, and where the value goes.
pub(in crate::fast) type Loads = SmallVec<[(u32, Register); 4]>;
/// Moves that happen all at once.
pub(in crate::fast) type Moves = SmallVec<[(Register, Source); 2]>;

/// What an allocation makes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::fast) enum Object {
    Block(landin_format::Tag),
    Array,
    Function { code: FunctionId, arity: u8 },
    Thunk(FunctionId),
    Selector(FunctionId),
    NameThunk(FunctionId),
}

/// What a branch asks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::fast) enum Question {
    /// Whether the primitive's result is not 0.
    Primitive(Primitive, InstructionId),
    IsSmall,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::fast) enum Callee {
    /// Known code that takes exactly these arguments, and its closure if it needs one.
    Known(FunctionId, Option<Register>),
    Unknown(Register),
}

#[derive(Clone, Debug)]
pub(in crate::fast) enum Instruction {
    Label(Target),
    /// The start of a loop whose parameters are these, and which extends to `LoopEnd`.
    LoopHead(Target, SmallVec<[Register; 4]>),
    LoopEnd,
    /// Where an exception arrives.
    Catch(Target, Register),
    /// Copies the closure's first fields, and then the closure, to the registers after the
    /// parameters. If it `spends` a thunk, that becomes a black hole.
    Enter {
        registers: SmallVec<[Register; 4]>,
        spends: bool,
    },
    Move(Register, Source),
    Primitive {
        result: Register,
        primitive: Primitive,
        operands: Sources,
        at: InstructionId,
    },
    Peek {
        result: Register,
        of: Source,
    },
    Allocate {
        result: Register,
        object: Object,
        fields: Sources,
    },
    Patch {
        closure: Register,
        field: u32,
        value: Register,
    },
    Fields {
        of: Register,
        loads: Loads,
    },
    Outer {
        result: Register,
        record: Register,
        hops: u32,
        field: u32,
    },
    /// Goes on if the answer is `expected`.
    Branch {
        question: Question,
        operands: Sources,
        expected: bool,
        otherwise: Target,
    },
    /// Goes on, with the loads done, if the value is a block of this layout. Else, without a
    /// target, it is stuck.
    Match {
        on: Register,
        layout: Layout,
        loads: Loads,
        otherwise: Option<Target>,
    },
    Switch {
        on: Register,
        integers: Vec<(i64, Target)>,
        blocks: Vec<(Layout, Target)>,
        default: Target,
    },
    /// If it `loops`, it costs a tick.
    Jump {
        target: Target,
        moves: Moves,
        loops: bool,
    },
    /// Without a result, a tail call.
    Call {
        result: Option<Register>,
        callee: Callee,
        arguments: Sources,
    },
    Eval {
        result: Option<Register>,
        of: Register,
    },
    Return(Source),
    Raise(Source, Option<InstructionId>),
    Stuck,
}

/// How an instruction touches a register.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::fast) enum Access {
    Read,
    Write,
}

impl Instruction {
    /// Visits every register that it reads, and then every one that it writes.
    pub fn registers(&mut self, mut visit: impl FnMut(Access, &mut Register)) {
        use Instruction::*;
        let mut source = |source: &mut Source| {
            if let Source::Register(register) = source {
                visit(Access::Read, register);
            }
        };
        match self {
            Move(_, x) | Peek { of: x, .. } | Return(x) | Raise(x, _) => source(x),
            Primitive { operands: all, .. }
            | Allocate { fields: all, .. }
            | Branch { operands: all, .. }
            | Call { arguments: all, .. } => all.iter_mut().for_each(source),
            Jump { moves, .. } => moves.iter_mut().for_each(|(_, x)| source(x)),
            _ => {}
        }
        match self {
            Fields { of: x, .. }
            | Outer { record: x, .. }
            | Match { on: x, .. }
            | Switch { on: x, .. } => {
                visit(Access::Read, x);
            }
            Call { callee: Callee::Known(_, Some(x)) | Callee::Unknown(x), .. }
            | Eval { of: x, .. } => {
                visit(Access::Read, x);
            }
            Patch { closure, value, .. } => {
                [closure, value].into_iter().for_each(|x| visit(Access::Read, x))
            }
            _ => {}
        }
        let mut write = |register: &mut Register| visit(Access::Write, register);
        match self {
            Catch(_, x)
            | Move(x, _)
            | Call { result: Some(x), .. }
            | Eval { result: Some(x), .. } => write(x),
            Primitive { result: x, .. } | Peek { result: x, .. } => write(x),
            Allocate { result: x, .. } | Outer { result: x, .. } => write(x),
            Enter { registers, .. } => registers.iter_mut().for_each(write),
            Fields { loads, .. } | Match { loads, .. } => {
                loads.iter_mut().for_each(|(_, x)| write(x))
            }
            Jump { moves, .. } => moves.iter_mut().for_each(|(x, _)| write(x)),
            _ => {}
        }
    }

    /// Visits the labels that it may go to, other than its handler.
    pub fn targets(&mut self, mut visit: impl FnMut(&mut Target)) {
        use Instruction::*;
        match self {
            Branch { otherwise: target, .. }
            | Match { otherwise: Some(target), .. }
            | Jump { target, .. } => visit(target),
            Switch { integers, blocks, default, .. } => {
                let integers = integers.iter_mut().map(|case| &mut case.1);
                integers
                    .chain(blocks.iter_mut().map(|case| &mut case.1))
                    .chain([default])
                    .for_each(visit);
            }
            _ => {}
        }
    }

    /// The registers that it would gain by finding in the accumulator.
    pub fn subject(&self) -> impl Iterator<Item = Register> {
        use Instruction::*;
        let (register, sources): (_, &[Source]) = match self {
            Fields { of: x, .. }
            | Match { on: x, .. }
            | Switch { on: x, .. }
            | Eval { of: x, .. } => (Some(*x), &[]),
            Peek { of: x, .. } | Return(x) | Raise(x, _) => (x.register(), &[]),
            Primitive { operands: all, .. }
            | Branch { operands: all, .. }
            | Call { arguments: all, .. } => (None, all),
            _ => (None, &[]),
        };
        register.into_iter().chain(sources.iter().filter_map(|source| source.register()))
    }

    /// Whether the next instruction can follow it.
    pub fn falls_through(&self) -> bool {
        use Instruction::*;
        !matches!(self, Switch { .. } | Jump { .. } | Return(_) | Raise(..) | Stuck | LoopEnd)
            && !matches!(self, Call { result: None, .. } | Eval { result: None, .. })
    }
}

/// An instruction in its place.
#[derive(Clone, Debug)]
pub(in crate::fast) struct Line {
    pub instruction: Instruction,
    /// Where an exception goes, if this function catches it.
    pub handler: Option<Target>,
    /// The slots that a collection must trace: for a call or an `Eval`, while the callee runs; for
    /// any other instruction, before it.
    pub live: SlotSet,
}

#[derive(Default)]
pub(in crate::fast) struct Function {
    pub id: FunctionId,
    /// The parameters are the first registers.
    pub arity: u32,
    /// Whether it is a memoized thunk, whose caller is always an update frame.
    pub updates: bool,
    pub lines: Vec<Line>,
    pub registers: u32,
    pub targets: u32,
}
