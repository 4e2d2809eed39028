//! Decoded code: one flat array of operations, with addresses in place of blocks.
//!
//! Besides the image's instructions it holds *continuations*: the operations that a frame names,
//! and that run when a value comes back to it. Each finds that value on top of the value stack.

use crate::heap::{Header, Value};
use landin_format::{
    BlockId, FunctionId, Image, InstructionId, Layout, Machine, Opcode, Primitive,
};

/// The place of an operation in a [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Address(pub u32);

impl Address {
    /// Evaluates what is in the environment's register, for the host.
    pub const ENTER: Address = Address(0);
    pub const HALT: Address = Address(1);
    /// An update marker. Its frame holds the thunk in place of an environment.
    pub const UPDATE: Address = Address(2);
    /// On Krivine's machine, the closure is the value in the environment's register.
    pub const VALUE: Address = Address(3);
    /// Krivine's `<a0, a1>`. Its frame holds the pair in place of an environment.
    pub const CHOOSE: Address = Address(4);
    /// Applies the second value to the top one, for the host.
    pub const APPLY: Address = Address(5);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn next(self) -> Address {
        Address(self.0.wrapping_add(1))
    }
}

/// The first of some consecutive entries of [`Code::formers`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Formers(pub u32);

/// How to make an entry or a field, in one environment, without running any code.
#[derive(Clone, Copy, Debug)]
pub(super) enum Former {
    Constant(Value),
    /// The environment's own entry.
    Entry(u32),
    Function(Address),
    Thunk(Address),
    NameThunk(Address),
    Delayed(Address),
}

/// An operation. The machines' files give the rules.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Op {
    // Krivine's machine.
    Grab,
    Push(Formers),
    Access(u32),
    Fix,
    Pair(Formers),
    Fst,
    Snd,
    /// With the address of its `Operand`.
    Frame(Primitive, Address),
    Const(Value),
    PushVar(u32),
    /// A block of suspended fields.
    Suspend(Layout, Formers),
    /// Continuation: `[op done • waiting]`.
    Operand(Primitive),
    /// Continuation: see [`Address::CHOOSE`].
    Choose,
    /// See [`Address::VALUE`].
    Value,

    // The SECD machine.
    Swap,
    PushN(Value),
    SubstV(u32),
    PushC(Address),
    PushFC(Address),
    PushRC(Address),
    App,
    Operator(Primitive),
    EqTest,
    Sel(Address, Address),
    GetNewAddr,
    PutToHeap,
    GetFromHeap,
    PushL(u32),
    Pop,

    // The Modern SECD and the big-step machine.
    IConst(Value),
    IConstb(Value),
    IAdd,
    ISub,
    IMul,
    IEq,
    IAcc(u32),
    ILet,
    IEndLet,
    ISel(Address, Address),
    IJoin,
    IClos(Address),
    IClosrec(Address),
    IApp,
    IRet,

    // The CLS machine. An operation's last address is that of its continuation.
    One,
    Shift(u32),
    Lam,
    Apply(Address, Address, Address),
    Zero,
    Succ(Address),
    Case(Address, Address),
    Couple(Address, Address, Address),
    First(Address),
    Second(Address),
    Let(Address, Address),
    Letn(Address),
    Fixpoint,
    /// With its first entry of [`Code::operands`].
    Operate(Primitive, u32, Address),
    // Its continuations.
    Call,
    Add1,
    Branch(Address, Address),
    MkPair,
    GetFst,
    GetSnd,

    // The ends of blocks.
    /// The end of a body.
    Return,
    /// The end of a branch, which goes on with the code after it.
    Jump(Address),
    Halt,

    // The extensions. On a term machine, those that take values are continuations.
    Literal(Value),
    Global(Value),
    Rec(u32, Formers),
    Unary(Primitive),
    Binary(Primitive),
    Prim(Primitive),
    Bind,
    Unbind(u32),
    Drop,
    TailApply,
    Construct(Layout),
    Array(u32),
    Field(Layout, u32),
    /// With its entry of [`Code::switches`].
    Switch(u32),
    /// With its body and its `Catch`.
    Try(Address, Address),
    /// The end of a `Try`'s body, with the code after the `Try`.
    EndTry(Address),
    Raise,
    Reraise,
    Delay(Address),
    Force,
    /// A term's instruction that begins by evaluating an operand, for a continuation.
    Await(Opcode, Address, Address),
    /// Continuation: leaves the value, and evaluates another operand for another continuation.
    Next(Address, Address),
    /// Continuation: binds the value, for the term at this address.
    BindIn(Address),
    /// Continuation: the frame of a handler, which is at this address.
    Catch(Address),
    /// Continuation: see [`Address::UPDATE`].
    Update,
    /// See [`Address::ENTER`].
    Enter,
}

const _: () = assert!(size_of::<Op>() == 16);

/// The branches of a switch, each kind in increasing order.
pub(super) struct Branches {
    pub integers: Box<[(i64, Address)]>,
    pub blocks: Box<[(Header, Address)]>,
    pub default: Option<Address>,
}

/// A program's code, for the literal machines.
pub(crate) struct Code {
    pub(super) machine: Machine,
    pub(super) ops: Vec<Op>,
    /// The instruction that each operation is, ends or continues.
    pub(super) origins: Vec<Option<InstructionId>>,
    /// Where each block of the image starts.
    pub(super) starts: Vec<Address>,
    pub(super) entry: Address,
    pub(super) cells: usize,
    /// The closures of the function table.
    pub(super) globals: Vec<Value>,
    pub(super) formers: Vec<Former>,
    pub(super) operands: Vec<Address>,
    pub(super) switches: Vec<Branches>,
}

impl Code {
    /// The block and the offset of an instruction or of a block's end. A continuation has none.
    pub(super) fn locate(&self, image: &Image, address: Address) -> Option<(BlockId, usize)> {
        let block = self.starts.partition_point(|start| start.0 <= address.0).checked_sub(1)?;
        let (block, offset) = (BlockId(block as u32), address.index() - self.starts[block].index());
        let length = image.code.block(block).len() + usize::from(self.machine.is_stack_machine());
        (offset < length).then_some((block, offset))
    }

    /// Which function of the table a closure is. Their objects lie in the table's order.
    pub(super) fn table_entry(&self, closure: Value) -> Option<FunctionId> {
        let found = self.globals.binary_search_by_key(&closure.bits(), |global| global.bits());
        found.ok().map(|entry| FunctionId(entry as u32))
    }

    #[inline(always)]
    pub(super) fn formers(&self, first: Formers, count: u32) -> &[Former] {
        &self.formers[first.0 as usize..][..count as usize]
    }
}

impl std::ops::Index<Address> for Code {
    type Output = Op;

    #[inline(always)]
    fn index(&self, address: Address) -> &Op {
        &self.ops[address.index()]
    }
}
