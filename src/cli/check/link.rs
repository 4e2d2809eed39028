//! Puts the harness into the image under test, whose own code stays as it is.

use landin_format::{
    BlockId, Cases, CellId, ConstantId, Draft, FunctionId, Image, Index, Instruction, Integer,
    Layout, Operand, OperandSource, Operands, Primitive, Shape, Tag, VerifyError, with_stack,
};

/// The harness, with the entry of `subject` as the first case of its switch.
pub fn link(subject: Image, harness: &Image) -> Result<Image, VerifyError> {
    assert!(harness.constants.is_empty() && harness.functions.is_empty(), "only code is copied");
    let Some(Instruction::Switch(cases) | Instruction::SwitchOf(_, cases)) =
        harness.code.block(harness.entry).last()
    else {
        unreachable!("the harness ends with its switch")
    };
    let mut linker = Linker { harness, hole: cases.integers[0].1, target: subject.into_draft() };
    let entry = linker.copy(harness.entry);
    let imports = harness.imports.clone();
    Draft { entry, imports, exports: Vec::new(), result: Shape::Unknown, ..linker.target }.verify()
}

struct Linker<'a> {
    harness: &'a Image,
    hole: BlockId,
    target: Draft,
}

impl Linker<'_> {
    fn copy(&mut self, block: BlockId) -> BlockId {
        if block == self.hole {
            return self.target.entry;
        }
        let copies = self.harness.code.block(block).iter().map(|instruction| {
            let mut operands = Copies { operands: instruction.operands(), linker: self };
            with_stack(|| Instruction::read(instruction.opcode(), &mut operands))
        });
        let copies: Result<Vec<_>, _> = copies.collect();
        self.target.code.push(copies.expect("an opcode reads the operands that it has"))
    }
}

/// The operands of one instruction, with a copy in place of each block.
struct Copies<'c, 'a> {
    operands: Operands<'a>,
    linker: &'c mut Linker<'a>,
}

macro_rules! operands {
    ($($method:ident: $kind:ident -> $stored:ty $(= $copy:expr)?;)*) => {
        $(fn $method(&mut self) -> Result<$stored, ()> {
            let Some(Operand::$kind(operand)) = self.operands.next() else { return Err(()) };
            $(let operand = $copy(self.linker, operand);)?
            Ok(operand)
        })*
    };
}

impl OperandSource for Copies<'_, '_> {
    type Error = ();

    operands! {
        block: Block -> BlockId = Linker::copy;
        blocks: Blocks -> Box<[BlockId]> = copy_blocks;
        cases: Cases -> Box<Cases> = copy_cases;
        index: Index -> Index;
        count: Count -> u32;
        integer: Integer -> Integer;
        boolean: Bool -> bool;
        primitive: Primitive -> Primitive;
        constant: Constant -> ConstantId;
        function: Function -> FunctionId;
        cell: Cell -> CellId;
        tag: Tag -> Tag;
        layout: Layout -> Layout;
    }
}

fn copy_blocks(linker: &mut Linker, blocks: &[BlockId]) -> Box<[BlockId]> {
    blocks.iter().map(|&block| linker.copy(block)).collect()
}

fn copy_cases(linker: &mut Linker, cases: &Cases) -> Box<Cases> {
    Box::new(Cases {
        integers: cases.integers.iter().map(|&(n, branch)| (n, linker.copy(branch))).collect(),
        blocks: cases
            .blocks
            .iter()
            .map(|&(layout, branch)| (layout, linker.copy(branch)))
            .collect(),
        default: cases.default.map(|branch| linker.copy(branch)),
    })
}
