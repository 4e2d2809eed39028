//! The code section.
//!
//! Blocks are written in preorder: a block's instructions, then the blocks that those hold. A block
//! operand therefore takes no bytes, and only a forest can be written.

use super::wire::{Read, Reader, Writer, unzigzag, zigzag};
use crate::{
    BlockId, Cases, CellId, Code, Constant, ConstantId, Draft, FunctionId, Image, Index,
    Instruction, Integer, Layout, LoadError, Opcode, Operand, OperandSource, Primitive, Tag,
};
use std::collections::HashMap;

/// The blocks, in the order of the file.
pub(super) fn block_order(image: &Image) -> Vec<BlockId> {
    let mut order = Vec::with_capacity(image.code.block_count());
    let mut pending: Vec<_> = image.functions.iter().rev().copied().chain([image.entry]).collect();
    while let Some(block) = pending.pop() {
        order.push(block);
        let older = pending.len();
        for instruction in image.code.block(block) {
            instruction.for_each_block(|inner| pending.push(inner));
        }
        pending[older..].reverse();
    }
    order
}

/// The section, and the pool that it numbers.
pub(super) fn write<'a>(image: &'a Image, order: &[BlockId]) -> (Writer, Vec<&'a Constant>) {
    let mut encoder = Encoder {
        out: Writer::default(),
        constants: &image.constants,
        renumbered: vec![None; image.constants.len()],
        by_value: HashMap::new(),
        pool: Vec::new(),
    };
    encoder.out.number(image.cells);
    encoder.out.count(image.functions.len());
    for &block in order {
        let instructions = image.code.block(block);
        encoder.out.count(instructions.len());
        for instruction in instructions {
            encoder.out.byte(instruction.opcode() as u8);
            instruction.operands().for_each(|operand| encoder.operand(operand));
        }
    }
    (encoder.out, encoder.pool)
}

struct Encoder<'a> {
    out: Writer,
    constants: &'a [Constant],
    /// For each of `constants` that has been named, its place in `pool`.
    renumbered: Vec<Option<u32>>,
    by_value: HashMap<&'a Constant, u32>,
    pool: Vec<&'a Constant>,
}

impl Encoder<'_> {
    fn operand(&mut self, operand: Operand) {
        match operand {
            Operand::Block(_) => {}
            Operand::Blocks(blocks) => self.out.count(blocks.len()),
            Operand::Cases(cases) => {
                self.out.count(cases.integers.len());
                cases.integers.iter().for_each(|&(value, _)| self.out.signed(value));
                self.out.count(cases.blocks.len());
                cases.blocks.iter().for_each(|&(layout, _)| self.operand(Operand::Layout(layout)));
                self.out.byte(cases.default.is_some().into());
            }
            Operand::Index(Index(number))
            | Operand::Count(number)
            | Operand::Function(FunctionId(number))
            | Operand::Cell(CellId(number))
            | Operand::Tag(Tag(number)) => self.out.number(number),
            Operand::Integer(Integer::Small(value)) => self.out.number(zigzag(value) << 1),
            Operand::Integer(Integer::Big(id)) => {
                let number = self.constant(id);
                self.out.number(u64::from(number) << 1 | 1);
            }
            Operand::Constant(id) => {
                let number = self.constant(id);
                self.out.number(number);
            }
            Operand::Bool(value) => self.out.byte(value.into()),
            Operand::Primitive(primitive) => self.out.byte(primitive as u8),
            Operand::Layout(Layout { tag, size }) => {
                self.out.number(tag.0);
                self.out.number(size);
            }
        }
    }

    fn constant(&mut self, id: ConstantId) -> u32 {
        let constant = &self.constants[id.0 as usize];
        *self.renumbered[id.0 as usize].get_or_insert_with(|| {
            *self.by_value.entry(constant).or_insert_with(|| {
                self.pool.push(constant);
                self.pool.len() as u32 - 1
            })
        })
    }
}

/// Reads the section into a draft that has its constants. Instructions keep the file's order.
pub(super) fn read(reader: &mut Reader, draft: &mut Draft) -> Read<()> {
    draft.cells = reader.number()?;
    let mut decoder = Decoder { reader, code: Code::default(), pending: Vec::new(), constants: 0 };
    draft.entry = decoder.block()?;
    draft.functions = decoder.blocks()?.into();
    decoder.pending.reverse();
    while let Some(block) = decoder.pending.pop() {
        let older = decoder.pending.len();
        let start = decoder.code.instruction_count();
        for _ in 0..decoder.reader.count()? {
            let number = decoder.reader.byte()?;
            let opcode = Opcode::from_number(number);
            let opcode = opcode.ok_or_else(|| unknown("instruction", number))?;
            let instruction = Instruction::read(opcode, &mut decoder)?;
            decoder.code.append(instruction);
        }
        decoder.code.close(block, start);
        decoder.pending[older..].reverse();
    }
    draft.code = decoder.code;
    let all_named = decoder.constants as usize >= draft.constants.len();
    reader.require(all_named, "a constant is never used")
}

#[cold]
fn unknown(what: &'static str, number: u8) -> LoadError {
    LoadError::Unknown { what, number }
}

struct Decoder<'r, 'a> {
    reader: &'r mut Reader<'a>,
    code: Code,
    /// The blocks that have been named but not read, the next one last.
    pending: Vec<BlockId>,
    /// How many constants have been named.
    constants: u32,
}

impl Decoder<'_, '_> {
    fn name_constant(&mut self, number: u32) -> Read<ConstantId> {
        self.reader.require(number <= self.constants, "the constants are out of order")?;
        self.constants = self.constants.max(number + 1);
        Ok(ConstantId(number))
    }
}

impl OperandSource for Decoder<'_, '_> {
    type Error = LoadError;

    fn block(&mut self) -> Read<BlockId> {
        // Each block takes a byte, so a short file cannot make the decoder reserve many.
        let fits = self.pending.len() < self.reader.remaining();
        self.reader.require(fits, "the code ends before its last block")?;
        let block = self.code.reserve();
        self.pending.push(block);
        Ok(block)
    }

    fn blocks(&mut self) -> Read<Box<[BlockId]>> {
        (0..self.reader.count()?).map(|_| self.block()).collect()
    }

    fn cases(&mut self) -> Read<Box<Cases>> {
        let mut cases = Box::<Cases>::default();
        for _ in 0..self.reader.count()? {
            cases.integers.push((self.reader.signed()?, self.block()?));
        }
        for _ in 0..self.reader.count()? {
            cases.blocks.push((self.layout()?, self.block()?));
        }
        if self.reader.flag()? {
            cases.default = Some(self.block()?);
        }
        Ok(cases)
    }

    fn index(&mut self) -> Read<Index> {
        self.reader.number().map(Index)
    }

    fn count(&mut self) -> Read<u32> {
        self.reader.number()
    }

    fn integer(&mut self) -> Read<Integer> {
        let word = self.reader.long_number()?;
        if word & 1 == 0 {
            return Ok(Integer::Small(unzigzag(word >> 1)));
        }
        self.name_constant(self.reader.narrow(word >> 1)?).map(Integer::Big)
    }

    fn boolean(&mut self) -> Read<bool> {
        self.reader.flag()
    }

    fn primitive(&mut self) -> Read<Primitive> {
        let number = self.reader.byte()?;
        Primitive::from_number(number).ok_or_else(|| unknown("primitive", number))
    }

    fn constant(&mut self) -> Read<ConstantId> {
        let number = self.reader.number()?;
        self.name_constant(number)
    }

    fn function(&mut self) -> Read<FunctionId> {
        self.reader.number().map(FunctionId)
    }

    fn cell(&mut self) -> Read<CellId> {
        self.reader.number().map(CellId)
    }

    fn tag(&mut self) -> Read<Tag> {
        self.reader.number().map(Tag)
    }

    fn layout(&mut self) -> Read<Layout> {
        Ok(Layout { tag: self.tag()?, size: self.reader.number()? })
    }
}
