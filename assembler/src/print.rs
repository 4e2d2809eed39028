//! The disassembler. Its text builds back to the same bytes, and is linear in the image's size:
//! indentation stops growing, and a long constant is written once.

use crate::token::{is_word, quote, spell_float};
use landin_format::{
    BlockId, Cases, CellId, Constant, ConstantId, FileId, FunctionId, Image, Index, Instruction,
    InstructionId, Integer, Layout, Operand, Position, Shape, Tag, with_stack,
};
use std::collections::HashSet;
use std::fmt::{Display, Write};

/// The levels of nesting that are shown by indentation.
const MAX_INDENT: usize = 32;
/// The longest spelling of a constant that stands in an instruction.
const MAX_INLINE: usize = 48;

/// The assembly of an image.
pub fn disassemble(image: &Image) -> String {
    let widths = image.debug.positions.iter().map(|&(_, at)| spell_position(at).len() + 2);
    let mut printer = Printer {
        image,
        text: String::new(),
        gutter: widths.max().unwrap_or(0),
        level: 0,
        constants: Vec::new(),
        functions: function_labels(image),
    };
    printer.directives();
    printer.instructions(image.entry);
    for (number, &former) in image.functions.iter().enumerate() {
        printer.function(number, former);
    }
    printer.text + "\n"
}

struct Printer<'a> {
    image: &'a Image,
    text: String,
    /// The width of the column of positions, which stands to the left of the code.
    gutter: usize,
    level: usize,
    /// How each constant is written as an operand.
    constants: Vec<String>,
    /// How each function of the table is written as an operand.
    functions: Vec<String>,
}

impl Printer<'_> {
    fn put(&mut self, piece: impl Display) {
        write!(self.text, "{piece}").expect("writing to a string cannot fail");
    }

    fn directives(&mut self) {
        let image = self.image;
        self.put(format_args!(".machine {}\n", image.machine));
        if let Some(line) = &image.shebang {
            self.put(format_args!(".shebang {}\n", quote(line)));
        }
        let files: Vec<_> = image.debug.files.iter().map(|file| quote(file.as_bytes())).collect();
        self.put(format_args!(
            ".source {}\n",
            if files.is_empty() { "none".into() } else { files.join(" ") }
        ));
        if image.result != Shape::Unknown {
            self.put(format_args!(".result {}\n", spell_shape(&image.result)));
        }
        if image.cells > 0 {
            self.put(format_args!(".cells {}\n", image.cells));
        }
        for (directive, signatures) in [(".import", &image.imports), (".export", &image.exports)] {
            for each in signatures {
                self.put(format_args!(
                    "{directive} {} {}\n",
                    spell_name(&each.name),
                    spell_shape(&each.shape)
                ));
            }
        }
        for section in &image.unknown_sections {
            self.put(format_args!(".section {} {}\n", section.number, quote(&section.content)));
        }
        for (number, constant) in image.constants.iter().enumerate() {
            let mut spelling = spell_constant(constant);
            if spelling.len() > MAX_INLINE {
                self.put(format_args!(".constant c{number} {spelling}\n"));
                spelling = format!("c{number}");
            }
            self.constants.push(spelling);
        }
    }

    fn function(&mut self, number: usize, former: BlockId) {
        let label = self.functions[number].clone();
        self.put(format_args!("\n\n.function {label}"));
        match self.image.debug.functions.get(number) {
            Some(name) if !is_word(&label) => self.put(format_args!(" as {}", spell_name(name))),
            _ => {}
        }
        self.block(former);
    }

    fn new_line(&mut self, position: Option<Position>) {
        let position = position.map(spell_position).unwrap_or_default();
        let width = self.gutter + 2 * self.level.min(MAX_INDENT);
        self.put(format_args!("\n{position:width$}"));
    }

    fn instructions(&mut self, block: BlockId) {
        for (id, instruction) in self.image.code.numbered(block) {
            self.new_line(self.image.debug.position(id));
            self.instruction(id, instruction);
        }
    }

    fn instruction(&mut self, id: InstructionId, instruction: &Instruction) {
        self.put(instruction.mnemonic());
        let binders = self.image.debug.binders_of(id);
        if !binders.is_empty() {
            let names: Vec<_> = binders.iter().map(|(_, name)| spell_name(name)).collect();
            self.put(format_args!(" {{{}}}", names.join(" ")));
        }
        instruction.operands().for_each(|operand| self.operand(operand));
    }

    fn operand(&mut self, operand: Operand) {
        let spelling = match operand {
            Operand::Block(block) => return self.block(block),
            Operand::Blocks(blocks) => return blocks.iter().for_each(|&block| self.block(block)),
            Operand::Cases(cases) => return self.cases(cases),
            Operand::Index(Index(number))
            | Operand::Count(number)
            | Operand::Cell(CellId(number))
            | Operand::Tag(Tag(number)) => number.to_string(),
            Operand::Integer(Integer::Small(value)) => value.to_string(),
            Operand::Integer(Integer::Big(ConstantId(number)))
            | Operand::Constant(ConstantId(number)) => self.constants[number as usize].clone(),
            Operand::Function(FunctionId(number)) => self.functions[number as usize].clone(),
            Operand::Bool(value) => value.to_string(),
            Operand::Primitive(primitive) => primitive.name().into(),
            Operand::Layout(layout) => spell_layout(layout),
        };
        self.put(format_args!(" {spelling}"));
    }

    fn block(&mut self, block: BlockId) {
        self.put(" (");
        if self.fits_on_line(block) {
            for (id, only) in self.image.code.numbered(block) {
                if let Some(position) = self.image.debug.position(id) {
                    self.put(spell_position(position) + " ");
                }
                self.instruction(id, only);
            }
        } else {
            self.level += 1;
            with_stack(|| self.instructions(block));
            self.level -= 1;
            self.new_line(None);
        }
        self.put(")");
    }

    /// Whether a block has no more than one instruction, with no code inside it.
    fn fits_on_line(&self, block: BlockId) -> bool {
        let code = self.image.code.block(block);
        let mut fits = code.len() <= 1;
        code.iter().take(1).for_each(|only| only.for_each_block(|_| fits = false));
        fits
    }

    fn cases(&mut self, cases: &Cases) {
        let integers = cases.integers.iter().map(|&(value, branch)| (value.to_string(), branch));
        let blocks = cases.blocks.iter().map(|&(layout, branch)| (spell_layout(layout), branch));
        self.level += 1;
        for (pattern, branch) in
            integers.chain(blocks).chain(cases.default.map(|branch| ("_".into(), branch)))
        {
            self.new_line(None);
            self.put(format_args!("{pattern} =>"));
            self.block(branch);
        }
        self.level -= 1;
    }
}

/// A function goes by its name if that is a word which no earlier one has, and else by its number.
fn function_labels(image: &Image) -> Vec<String> {
    let mut taken = HashSet::new();
    let label = |number: u32| match image.debug.function(FunctionId(number)) {
        Some(name) if is_word(name) && taken.insert(name) => name.to_owned(),
        _ => number.to_string(),
    };
    (0..image.functions.len() as u32).map(label).collect()
}

fn spell_position(Position { file: FileId(file), line, column, start, end }: Position) -> String {
    let file = if file == 0 { String::new() } else { format!("{file}/") };
    format!("@{file}{line}:{column}[{start}..{end}]")
}

fn spell_layout(layout: Layout) -> String {
    format!("{}/{}", layout.tag.0, layout.size)
}

fn spell_name(name: &str) -> String {
    match name {
        "" => "_".into(),
        _ if is_word(name) => name.into(),
        _ => quote(name.as_bytes()),
    }
}

fn spell_constant(constant: &Constant) -> String {
    match constant {
        Constant::Big(value) => value.to_string(),
        Constant::Float(bits) => spell_float(*bits),
        Constant::String(bytes) => quote(bytes),
    }
}

/// A shape as assembly writes it.
pub fn spell_shape(shape: &Shape) -> String {
    let parts: Vec<_> = shape.parts().into_iter().map(spell_shape).collect();
    let name = shape.kind().name;
    if parts.is_empty() { name.into() } else { format!("{name}({})", parts.join(", ")) }
}
