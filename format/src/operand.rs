//! Operands, seen apart from their instructions.
//!
//! The encoder, decoder, assembler, disassembler and traces each handle the kinds listed here, and
//! so need no case for any instruction.

use crate::{
    BlockId, Cases, CellId, ConstantId, FunctionId, Index, Integer, Layout, Primitive, Tag,
};

/// An operand as an instruction stores it.
pub(crate) trait OperandType: Sized {
    const KIND: OperandKind;

    fn view(&self) -> Operand<'_>;
    fn read<S: OperandSource>(source: &mut S) -> Result<Self, S::Error>;
}

macro_rules! operand_kinds {
    ($({ $(#[$doc:meta])* $kind:ident $method:ident: $stored:ty => $view:ty, $borrow:path })*) => {
        /// What an operand is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum OperandKind {
            $($(#[$doc])* $kind,)*
        }

        /// An operand of any kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operand<'a> {
            $($(#[$doc])* $kind($view),)*
        }

        /// Gives the operands of the instruction that is being read.
        pub trait OperandSource {
            type Error;

            $($(#[$doc])* fn $method(&mut self) -> Result<$stored, Self::Error>;)*
        }

        $(impl OperandType for $stored {
            const KIND: OperandKind = OperandKind::$kind;

            #[inline]
            fn view(&self) -> Operand<'_> {
                Operand::$kind($borrow(self))
            }

            #[inline]
            fn read<S: OperandSource>(source: &mut S) -> Result<Self, S::Error> {
                source.$method()
            }
        })*
    };
}

operand_kinds! {
    { /** Nested code. */ Block block: BlockId => BlockId, Clone::clone }
    { /** Any number of blocks. */ Blocks blocks: Box<[BlockId]> => &'a [BlockId], AsRef::as_ref }
    { /** The branches of a switch. */ Cases cases: Box<Cases> => &'a Cases, AsRef::as_ref }
    { /** An entry of the environment. */ Index index: Index => Index, Clone::clone }
    { /** A count, or a field's position. */ Count count: u32 => u32, Clone::clone }
    { /** An integer of any size. */ Integer integer: Integer => Integer, Clone::clone }
    { /** A truth value. */ Bool boolean: bool => bool, Clone::clone }
    { /** A primitive. */ Primitive primitive: Primitive => Primitive, Clone::clone }
    { /** A float or string of the pool. */ Constant constant: ConstantId => ConstantId, Clone::clone }
    { /** A function of the table. */ Function function: FunctionId => FunctionId, Clone::clone }
    { /** A declared heap cell. */ Cell cell: CellId => CellId, Clone::clone }
    { /** A block's tag. */ Tag tag: Tag => Tag, Clone::clone }
    { /** A block's tag and size. */ Layout layout: Layout => Layout, Clone::clone }
}

/// The operands of one instruction, in order.
#[derive(Clone, Debug)]
pub struct Operands<'a> {
    operands: [Operand<'a>; 3],
    unread: std::ops::Range<usize>,
}

impl<'a> Operands<'a> {
    #[inline]
    pub(crate) fn new<const N: usize>(given: [Operand<'a>; N]) -> Self {
        let mut operands = [Operand::Count(0); 3];
        operands[..N].copy_from_slice(&given);
        Self { operands, unread: 0..N }
    }
}

impl<'a> Iterator for Operands<'a> {
    type Item = Operand<'a>;

    #[inline]
    fn next(&mut self) -> Option<Operand<'a>> {
        self.unread.next().map(|position| self.operands[position])
    }
}
