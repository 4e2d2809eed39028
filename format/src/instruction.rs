//! The instruction sets: one table each, from which all else derives.
//!
//! The *stack machines* (SECD, Modern SECD, big-step) run a block from left to right over a stack
//! of values, and share one table of extensions. The *term machines* (Krivine, CLS) read a block as
//! an expression: prefix instructions, then one final instruction. They share the other table.
//!
//! A *former* is a block that only makes a closure. On a stack machine it is exactly one `PushFC`,
//! `IClos`, `Delay` or `PushC`. On a term machine it starts with `Grab` or `Lam`, or is one
//! `DelayOf`; in a Krivine `Rec` it may be any other block too, which is then suspended.
//!
//! Where several entries are bound at once (a case's fields, the members of a `Rec`), the first is
//! bound first, so the last has index 0.

use crate::operand::OperandType;
use crate::{BlockId, Layout, Operand, OperandKind, OperandSource, Operands, Primitive, Tag};

/// A de Bruijn index, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index(pub u32);

/// Names an entry of the constant pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstantId(pub u32);

/// Names an entry of the function table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub u32);

/// Names one of the image's declared heap cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellId(pub u32);

/// An integer operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Integer {
    Small(i64),
    /// Names a [`Constant::Big`](crate::Constant::Big).
    Big(ConstantId),
}

/// The branches of a switch. A value that none of them takes is stuck.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cases {
    /// By small integer, in increasing order.
    pub integers: Vec<(i64, BlockId)>,
    /// By layout, in increasing order of tag. The branch runs with the fields bound, unevaluated.
    pub blocks: Vec<(Layout, BlockId)>,
    /// For any other value.
    pub default: Option<BlockId>,
}

impl Cases {
    /// Each branch with the number of entries that it binds: integers, blocks, then the default.
    pub fn branches(&self) -> impl Iterator<Item = (BlockId, u32)> {
        let integers = self.integers.iter().map(|&(_, branch)| (branch, 0));
        let blocks = self.blocks.iter().map(|&(layout, branch)| (branch, layout.size));
        integers.chain(blocks).chain(self.default.map(|branch| (branch, 0)))
    }
}

macro_rules! instruction_sets {
    ($($(#[$set_doc:meta])* $set:ident {
        $($(#[doc = $doc:literal])* $number:literal $name:ident $(($($field:ident: $operand:ty),*))?;)*
    })*) => {
        /// An instruction of any set.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum Instruction {
            $($($(#[doc = $doc])* $name $(($($operand),*))?,)*)*
        }

        /// An instruction without its operands. The discriminant is its number in an image.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Opcode {
            $($($(#[doc = $doc])* $name = $number,)*)*
        }

        /// One table of instructions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum InstructionSet {
            $($(#[$set_doc])* $set,)*
        }

        impl Opcode {
            /// Every opcode, in the order of the tables.
            pub const ALL: &[Opcode] = &[$($(Self::$name,)*)*];

            /// The opcode with this number in an image.
            pub fn from_number(number: u8) -> Option<Self> {
                match number {
                    $($($number => Some(Self::$name),)*)*
                    _ => None,
                }
            }

            /// The opcode with this name in assembly.
            pub fn from_mnemonic(mnemonic: &str) -> Option<Self> {
                match mnemonic {
                    $($(stringify!($name) => Some(Self::$name),)*)*
                    _ => None,
                }
            }

            pub fn mnemonic(self) -> &'static str {
                match self {
                    $($(Self::$name => stringify!($name),)*)*
                }
            }

            /// What it does, as the table says.
            pub fn summary(self) -> &'static str {
                match self {
                    $($(Self::$name => concat!($($doc),*).trim_ascii_start(),)*)*
                }
            }

            pub fn set(self) -> InstructionSet {
                match self {
                    $($(Self::$name => InstructionSet::$set,)*)*
                }
            }

            pub fn operand_kinds(self) -> &'static [OperandKind] {
                match self {
                    $($(Self::$name => &[$($(<$operand>::KIND),*)?],)*)*
                }
            }
        }

        impl Instruction {
            #[inline]
            pub fn opcode(&self) -> Opcode {
                match self {
                    $($(Self::$name { .. } => Opcode::$name,)*)*
                }
            }

            /// Its operands, in the order in which images and assembly write them.
            #[inline]
            pub fn operands(&self) -> Operands<'_> {
                match self {
                    $($(Self::$name $(($($field),*))? => Operands::new([$($($field.view()),*)?]),)*)*
                }
            }

            /// The instruction of this opcode whose operands `source` gives, in order.
            #[inline]
            pub fn read<S: OperandSource>(opcode: Opcode, source: &mut S) -> Result<Self, S::Error> {
                Ok(match opcode {
                    $($(Opcode::$name => Self::$name $(($(<$operand as OperandType>::read(source)?),*))?,)*)*
                })
            }
        }
    };
}

impl Instruction {
    /// Its name in assembly and in traces.
    pub fn mnemonic(&self) -> &'static str {
        self.opcode().mnemonic()
    }

    /// Calls `visit` on each block that it holds, in the order of its operands.
    #[inline]
    pub fn for_each_block(&self, mut visit: impl FnMut(BlockId)) {
        for operand in self.operands() {
            match operand {
                Operand::Block(block) => visit(block),
                Operand::Blocks(blocks) => blocks.iter().copied().for_each(&mut visit),
                Operand::Cases(cases) => cases.branches().for_each(|(branch, _)| visit(branch)),
                _ => {}
            }
        }
    }
}

impl Opcode {
    /// Whether, on a term machine, the rest of the block is part of this instruction's expression.
    pub fn is_prefix(self) -> bool {
        use Opcode::*;
        matches!(self, Grab | Push | Fix | PushVar | Strict | Rec)
            || matches!(self, Shift | Lam | Succ | First | Second | Let | Letn | Fixpoint)
    }
}

instruction_sets! {
    /// Of `kam` and `kam-lazy`.
    Krivine {
        /// Prefix: binds the closure on top of the stack.
        0x01 Grab;
        /// Prefix: pushes the block's closure.
        0x02 Push(argument: BlockId);
        /// Enters an entry of the environment.
        0x03 Access(index: Index);
        /// Prefix: pushes the closure of itself and the rest.
        0x04 Fix;
        /// Enters the top of the stack, to choose one of two closures.
        0x05 Pair(first: BlockId, second: BlockId);
        /// Chooses a pair's first part.
        0x06 Fst;
        /// Chooses a pair's second part.
        0x07 Snd;
        /// Evaluates the primitive's operands, which are on the stack, and applies it.
        0x08 Frame(primitive: Primitive);
        /// An integer.
        0x09 Const(value: Integer);
        /// Extension, prefix: pushes an entry of the environment itself.
        0x0a PushVar(index: Index);
        /// Extension, prefix: evaluates the block and binds its value.
        0x0b Strict(value: BlockId);
    }
    /// Of `secd` and `secd-name`.
    Secd {
        /// Exchanges the two top values.
        0x10 Swap;
        /// Pushes an integer.
        0x11 PushN(value: Integer);
        /// Pushes an entry of the environment, or runs it if it is a thunk.
        0x12 SubstV(index: Index);
        /// Pushes a thunk, which runs at each use.
        0x13 PushC(body: BlockId);
        /// Pushes a function.
        0x14 PushFC(body: BlockId);
        /// Pushes a recursive function.
        0x15 PushRC(body: BlockId);
        /// Applies the top value to the one below.
        0x16 App;
        /// Applies a primitive of two operands, the second on top.
        0x17 Op(primitive: Primitive);
        /// Compares two integers.
        0x18 EqTest;
        /// Runs the second block if the top value is 0, else the first.
        0x19 Sel(then: BlockId, otherwise: BlockId);
        /// Pushes a fresh heap cell.
        0x1a GetNewAddr;
        /// Stores the top value in the cell below it, which stays.
        0x1b PutToHeap;
        /// Replaces a cell by its content, or runs that if it is a thunk.
        0x1c GetFromHeap;
        /// Pushes a declared cell.
        0x1d PushL(cell: CellId);
        /// Drops the top value.
        0x1e Pop;
    }
    /// Of `msecd` and `bigstep`.
    ModernSecd {
        /// Pushes an integer.
        0x20 IConst(value: Integer);
        /// Pushes a boolean.
        0x21 IConstb(value: bool);
        /// Adds two integers.
        0x22 IAdd;
        /// Subtracts the top integer from the one below.
        0x23 ISub;
        /// Multiplies two integers.
        0x24 IMul;
        /// Compares two integers.
        0x25 IEq;
        /// Pushes an entry of the environment.
        0x26 IAcc(index: Index);
        /// Moves the top value to the environment.
        0x27 ILet;
        /// Drops the environment's first entry.
        0x28 IEndLet;
        /// Runs the first block if the top value is true, else the second.
        0x29 ISel(then: BlockId, otherwise: BlockId);
        /// Ends a branch of `ISel`. Not on the big-step machine.
        0x2a IJoin;
        /// Pushes a function.
        0x2b IClos(body: BlockId);
        /// Pushes a recursive function.
        0x2c IClosrec(body: BlockId);
        /// Applies the second value to the top one.
        0x2d IApp;
        /// Returns from a function. Not on the big-step machine.
        0x2e IRet;
    }
    /// Of `cls`.
    Cls {
        /// `1`: the environment's last entry.
        0x30 One;
        /// Prefix: `F↑`, so many times, which is at least once. Each is a step.
        0x31 Shift(count: u32);
        /// Prefix: `ΛF`.
        0x32 Lam;
        /// `F G`.
        0x33 Apply(function: BlockId, argument: BlockId);
        /// `z`.
        0x34 Zero;
        /// Prefix: `s F`.
        0x35 Succ;
        /// `case F G H`; `H` runs with the predecessor bound. A negative number is stuck.
        0x36 Case(number: BlockId, zero: BlockId, successor: BlockId);
        /// `<F, G>`, a tuple.
        0x37 Couple(first: BlockId, second: BlockId);
        /// Prefix: `fst F`.
        0x38 First;
        /// Prefix: `snd F`.
        0x39 Second;
        /// Prefix: `let F G`, where `F` is the operand and `G` the rest.
        0x3a Let(value: BlockId);
        /// Prefix: `letn F G`, likewise.
        0x3b Letn(value: BlockId);
        /// Prefix: `fix F`.
        0x3c Fixpoint;
        /// Extension: an integer.
        0x3d Number(value: Integer);
        /// Extension: evaluates the operands in order and applies the primitive.
        0x3e Operate(primitive: Primitive, operands: Box<[BlockId]>);
    }
    /// Extensions of every machine.
    Shared {
        /// A float or string of the pool: pushed by a stack machine, final on a term machine.
        0x40 Literal(constant: ConstantId);
        /// A function of the table: pushed by a stack machine, final on a term machine.
        0x41 Global(function: FunctionId);
        /// Binds the closures of these formers, each made in the extended environment. A prefix.
        0x42 Rec(formers: Box<[BlockId]>);
    }
    /// Extensions of the stack machines.
    StackExtensions {
        /// Applies a primitive, its last operand on top.
        0x50 Prim(primitive: Primitive);
        /// Moves the top value to the environment.
        0x51 Bind;
        /// Drops so many entries of the environment.
        0x52 Unbind(count: u32);
        /// Drops the top value.
        0x53 Drop;
        /// Applies the second value to the top one, in place of the running function. Ends a block.
        0x54 TailApply;
        /// Makes a block, its last field on top.
        0x55 Construct(layout: Layout);
        /// Makes an array of so many values, its last on top.
        0x56 Array(length: u32);
        /// Replaces a block of this layout by one field, or runs that if it is a thunk.
        0x57 Field(layout: Layout, field: u32);
        /// Takes the top value and runs its branch, then the rest. The branch unbinds its fields.
        0x58 Switch(cases: Box<Cases>);
        /// Runs the first block, which pushes one value. If that raises, runs the second with the
        /// exception pushed instead. Then the rest.
        0x59 Try(body: BlockId, handler: BlockId);
        /// Raises the top value. Ends a block.
        0x5a Raise;
        /// As `Raise`, but the place of the latest `Raise` stays the one to report.
        0x5b Reraise;
        /// Pushes a delayed value. The block returns as a function's body does.
        0x5c Delay(body: BlockId);
        /// Replaces a delayed value by its result, which is computed at most once.
        0x5d Force;
    }
    /// Extensions of the term machines.
    TermExtensions {
        /// A block. Krivine suspends the fields, and shares the entry for a lone `Access`.
        0x60 ConstructOf(tag: Tag, fields: Box<[BlockId]>);
        /// An array of the operands' values.
        0x61 ArrayOf(elements: Box<[BlockId]>);
        /// The value of one field of a block of this layout.
        0x62 FieldOf(layout: Layout, field: u32, block: BlockId);
        /// Evaluates the block, and becomes its branch.
        0x63 SwitchOf(scrutinee: BlockId, cases: Box<Cases>);
        /// The first block's value or, if that raises, the second with the exception bound.
        0x64 TryOf(body: BlockId, handler: BlockId);
        /// Raises the block's value.
        0x65 RaiseOf(exception: BlockId);
        /// As `RaiseOf`, but the place of the latest raise stays the one to report.
        0x66 ReraiseOf(exception: BlockId);
        /// A delayed value.
        0x67 DelayOf(body: BlockId);
        /// The result of a delayed value, which is computed at most once.
        0x68 ForceOf(delayed: BlockId);
    }
}
