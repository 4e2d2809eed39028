//! Random edits to code, each kept only if the verifier accepts the result.
//!
//! They know no instruction set, only the kinds of operands. So they reach what no compiler emits,
//! and what the verifier lets through by mistake.

use super::Decisions;
use landin_format::{
    BlockId, Cases, CellId, Code, ConstantId, Draft, FunctionId, Image, Index, Instruction,
    Integer, Layout, Opcode, Operand, OperandSource, Primitive, Tag,
};
use std::convert::Infallible;

const MAX_ATTEMPTS: usize = 32;

pub(super) fn apply(mut image: Image, decisions: &mut Decisions) -> Image {
    let opcodes: Vec<_> =
        Opcode::ALL.iter().copied().filter(|&each| image.machine.has(each)).collect();
    for _ in 0..decisions.below(MAX_ATTEMPTS) {
        let edited = BlockId(decisions.below(image.code.block_count()) as u32);
        let mut editor = Editor {
            image: &image,
            opcodes: &opcodes,
            decisions,
            code: Code::default(),
            edited: Some(edited),
        };
        let entry = editor.copy_block(image.entry);
        let functions = image.functions.iter().map(|&former| editor.copy_block(former)).collect();
        let draft = Draft {
            functions,
            cells: 2,
            constants: image.constants.clone(),
            ..Draft::new(image.machine, editor.code, entry)
        };
        image = draft.verify().unwrap_or(image);
    }
    image
}

/// Copies an image's code, and changes one block on the way.
struct Editor<'e, 'a> {
    image: &'e Image,
    opcodes: &'e [Opcode],
    decisions: &'e mut Decisions<'a>,
    code: Code,
    edited: Option<BlockId>,
}

impl<'e> Editor<'e, '_> {
    fn copy_block(&mut self, block: BlockId) -> BlockId {
        let old = self.image.code.block(block);
        let new = match self.edited.take_if(|edited| *edited == block) {
            Some(_) => self.edit(old),
            None => self.copy(old),
        };
        self.code.push(new)
    }

    fn copy(&mut self, old: &'e [Instruction]) -> Vec<Instruction> {
        old.iter().map(|each| self.build(each.opcode(), each.operands().collect(), &[])).collect()
    }

    /// Replaces a run of instructions.
    fn edit(&mut self, old: &'e [Instruction]) -> Vec<Instruction> {
        let (before, rest) = old.split_at(self.decisions.below(old.len() + 1));
        let (run, after) = rest.split_at(self.decisions.below(rest.len().min(4) + 1));
        let mut new = self.copy(before);
        match self.decisions.below(6) {
            // By an instruction that holds it, as each of its blocks.
            0 | 1 => new.push(self.invent(Vec::new(), run)),
            // By other opcodes, with the operands that fit them.
            2 => new.extend(run.iter().map(|each| self.invent(each.operands().collect(), &[]))),
            3 => new.extend(self.copy(run).into_iter().rev()),
            4 => {
                new.extend(self.copy(run));
                new.extend((0..=self.decisions.below(3)).map(|_| self.invent(Vec::new(), run)));
            }
            // By a block from anywhere.
            _ => {
                let block = BlockId(self.decisions.below(self.image.code.block_count()) as u32);
                new.extend(self.copy(self.image.code.block(block)));
            }
        }
        new.extend(self.copy(after));
        new
    }

    fn invent(&mut self, operands: Vec<Operand<'e>>, filling: &'e [Instruction]) -> Instruction {
        let opcode = *self.decisions.pick(self.opcodes);
        self.build(opcode, operands, filling)
    }

    fn build(
        &mut self,
        opcode: Opcode,
        mut given: Vec<Operand<'e>>,
        filling: &'e [Instruction],
    ) -> Instruction {
        given.reverse();
        let Ok(instruction) =
            Instruction::read(opcode, &mut Supply { editor: self, given, filling });
        instruction
    }
}

/// Gives the operands that it was given, as far as their kinds fit, and else random ones.
struct Supply<'s, 'e, 'a> {
    editor: &'s mut Editor<'e, 'a>,
    /// The next one is last.
    given: Vec<Operand<'e>>,
    /// The code of each new block.
    filling: &'e [Instruction],
}

impl Supply<'_, '_, '_> {
    fn below(&mut self, count: usize) -> u32 {
        self.editor.decisions.below(count) as u32
    }

    fn new_block(&mut self) -> BlockId {
        let code = self.editor.copy(self.filling);
        self.editor.code.push(code)
    }

    fn new_layout(&mut self) -> Layout {
        Layout { tag: Tag(self.below(2)), size: 2 - self.below(2) }
    }

    fn new_cases(&mut self) -> Box<Cases> {
        Box::new(Cases {
            integers: (0..self.below(3)).map(|value| (value.into(), self.new_block())).collect(),
            blocks: (0..self.below(2)).map(|_| (self.new_layout(), self.new_block())).collect(),
            default: (self.below(4) > 0).then(|| self.new_block()),
        })
    }

    fn copy_cases(&mut self, cases: &Cases) -> Box<Cases> {
        let mut copy = Box::new(cases.clone());
        let branches = copy.integers.iter_mut().map(|(_, branch)| branch);
        for branch in branches
            .chain(copy.blocks.iter_mut().map(|(_, branch)| branch))
            .chain(&mut copy.default)
        {
            *branch = self.editor.copy_block(*branch);
        }
        copy
    }
}

macro_rules! supply {
    ($this:ident; $($method:ident: $operand:ty = $kind:ident($given:ident) => $kept:expr, $new:expr;)*) => {
        impl OperandSource for Supply<'_, '_, '_> {
            type Error = Infallible;

            $(fn $method(&mut self) -> Result<$operand, Infallible> {
                let $this = self;
                Ok(if let Some(Operand::$kind($given)) = $this.given.pop() { $kept } else { $new })
            })*
        }
    };
}

supply! {
    this;
    block: BlockId = Block(old) => this.editor.copy_block(old), this.new_block();
    blocks: Box<[BlockId]> = Blocks(old) => old.iter().map(|&each| this.editor.copy_block(each)).collect(),
        (0..=this.below(2)).map(|_| this.new_block()).collect();
    cases: Box<Cases> = Cases(old) => this.copy_cases(old), this.new_cases();
    index: Index = Index(old) => old, Index(this.below(4));
    count: u32 = Count(old) => old, this.below(3);
    integer: Integer = Integer(old) => old, Integer::Small(this.editor.decisions.small_integer());
    boolean: bool = Bool(old) => old, this.below(2) == 1;
    primitive: Primitive = Primitive(old) => old, *this.editor.decisions.pick(Primitive::ALL);
    constant: ConstantId = Constant(old) => old, ConstantId(this.below(2));
    function: FunctionId = Function(old) => old, FunctionId(this.below(2));
    cell: CellId = Cell(old) => old, CellId(this.below(2));
    tag: Tag = Tag(old) => old, Tag(this.below(2));
    layout: Layout = Layout(old) => old, this.new_layout();
}
