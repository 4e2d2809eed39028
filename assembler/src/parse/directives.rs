//! Directives: all that a text says besides its instructions.

use super::Parser;
use super::cursor::{Parsed, Problem};
use crate::token::Token;
use landin_format::limits::MAX_CELLS;
use landin_format::{
    FunctionId, Machine, Opcode, Refusal, Shape, ShapeKind, Signature, UnknownSection,
};
use std::ops::Range;

const DIRECTIVES: &str = ".machine, .block, .function, .constant, .cells, .result, .import, \
                          .export, .source, .shebang and .section";

impl<'a> Parser<'a> {
    pub(super) fn directive(&mut self) -> Parsed<()> {
        let range = self.cursor.range();
        let directive = self.cursor.advance();
        let is_single =
            matches!(directive, ".machine" | ".cells" | ".result" | ".source" | ".shebang");
        if is_single && !self.given.insert(directive) {
            return Err(Problem::new(range, format!("`{directive}` is given twice")));
        }
        match directive {
            ".machine" => self.machine()?,
            ".block" => self.named_block()?,
            ".function" => self.function()?,
            ".constant" => self.named_constant()?,
            ".cells" => self.cells()?,
            ".result" => self.draft.result = self.shape(0)?,
            ".import" => self.signature().map(|import| self.draft.imports.push(import))?,
            ".export" => self.signature().map(|export| self.draft.exports.push(export))?,
            ".source" => self.source()?,
            ".shebang" => self.shebang()?,
            ".section" => self.section()?,
            _ => {
                return Err(Problem::new(range, format!("there is no directive `{directive}`"))
                    .help(format!("the directives are {DIRECTIVES}")));
            }
        }
        self.end_of_statement()
    }

    fn machine(&mut self) -> Parsed<()> {
        self.draft.machine = Machine::from_name(self.cursor.text()).ok_or_else(|| {
            let names: Vec<_> = Machine::ALL.iter().map(|machine| machine.name()).collect();
            self.cursor.expected("a machine").help(format!("the machines are {}", names.join(", ")))
        })?;
        self.cursor.advance();
        Ok(())
    }

    fn named_block(&mut self) -> Parsed<()> {
        let range = self.cursor.range();
        let name = self.cursor.expect(Token::Word, "the block's name")?;
        if Opcode::from_mnemonic(name).is_some() {
            return Err(Problem::new(
                range,
                format!("`{name}` is an instruction, so it cannot name a block"),
            ));
        }
        let label = self.label(name, range.clone());
        if std::mem::replace(&mut label.is_defined, true) {
            return Err(defined_twice(range, name));
        }
        let block = label.block;
        self.block_ranges[block.0 as usize] = range;
        self.single_block(block)
    }

    fn function(&mut self) -> Parsed<()> {
        let (range, id) = (self.cursor.range(), FunctionId(self.draft.functions.len() as u32));
        let mut name = None;
        if self.cursor.token == Token::Word {
            let label = self.cursor.advance();
            if self.functions[label] != id {
                return Err(defined_twice(range, label));
            }
            name = Some(label.into());
        } else if self.cursor.number::<u32>("the function's name or number")? != id.0 {
            return Err(Problem::new(range, format!("this is function {} of the table", id.0)));
        }
        if self.cursor.eat_word("as") {
            name = Some(self.binder()?);
        }
        let block = self.reserve(range);
        self.draft.functions.push(block);
        self.function_names.push(name);
        self.single_block(block)
    }

    fn named_constant(&mut self) -> Parsed<()> {
        let range = self.cursor.range();
        let name = self.cursor.expect(Token::Word, "the constant's name")?;
        let value = self.value("an integer, a float or a string")?;
        let is_taken =
            matches!(name, "inf" | "nan") || self.constants.insert(name, value).is_some();
        if is_taken { Err(defined_twice(range, name)) } else { Ok(()) }
    }

    fn cells(&mut self) -> Parsed<()> {
        let range = self.cursor.range();
        self.draft.cells = self.cursor.number("a count of cells")?;
        if self.draft.cells > MAX_CELLS {
            return Err(refused(range, Refusal::TooManyCells(self.draft.cells)));
        }
        Ok(())
    }

    fn signature(&mut self) -> Parsed<Signature> {
        Ok(Signature { name: self.printable_name()?, shape: self.shape(0)? })
    }

    fn shape(&mut self, depth: usize) -> Parsed<Shape> {
        let range = self.cursor.range();
        if depth > Shape::MAX_DEPTH {
            return Err(refused(range, Refusal::DeepShape));
        }
        let kind = ShapeKind::ALL.iter().find(|kind| kind.name == self.cursor.text()).ok_or_else(
            || {
                let names: Vec<_> = ShapeKind::ALL.iter().map(|kind| kind.name).collect();
                self.cursor.expected("a shape").help(format!("the shapes are {}", names.join(", ")))
            },
        )?;
        self.cursor.advance();
        let mut parts = Vec::new();
        if self.cursor.eat(Token::Open) {
            while parts.is_empty() || self.cursor.eat(Token::Comma) {
                parts.push(self.shape(depth + 1)?);
            }
            self.cursor.expect(Token::Close, "`,` or `)`")?;
        }
        match kind.arity {
            Some(arity) if arity != parts.len() => {
                let message =
                    format!("`{}` takes {arity} in parentheses, not {}", kind.name, parts.len());
                Err(Problem::new(range, format!("the shape {message}")))
            }
            _ => Ok(kind.build(parts)),
        }
    }

    fn source(&mut self) -> Parsed<()> {
        if self.cursor.eat_word("none") {
            return Ok(());
        }
        if self.cursor.token != Token::String {
            return Err(self.cursor.expected("the name of a file in quotes, or `none`"));
        }
        while self.cursor.token == Token::String {
            let file = self.printable_name()?;
            self.draft.debug.files.push(file);
        }
        Ok(())
    }

    fn shebang(&mut self) -> Parsed<()> {
        let range = self.cursor.range();
        let line = self.cursor.string("the text after `#!`, in quotes")?;
        if line.contains(&b'\n') {
            return Err(Problem::new(range, "the text after `#!` must be one line"));
        }
        self.draft.shebang = Some(line.into());
        Ok(())
    }

    fn section(&mut self) -> Parsed<()> {
        let range = self.cursor.range();
        let number = self.cursor.number("the number of a section")?;
        let sections = &mut self.draft.unknown_sections;
        if number < UnknownSection::FIRST
            || sections.last().is_some_and(|last| last.number >= number)
        {
            let message =
                format!("the numbers of sections must rise, from {}", UnknownSection::FIRST);
            return Err(Problem::new(range, message));
        }
        let content = self.cursor.string("the section's bytes, in quotes")?.into();
        sections.push(UnknownSection { number, content });
        Ok(())
    }

    pub(super) fn printable_name(&mut self) -> Parsed<String> {
        let range = self.cursor.range();
        let name = self.cursor.name()?;
        if name.contains(char::is_control) {
            return Err(refused(range, Refusal::UnprintableName(name)));
        }
        Ok(name)
    }
}

/// What the verifier would say, at a place that it would not know.
pub(super) fn refused(range: Range<usize>, reason: Refusal) -> Box<Problem> {
    Problem::new(range, format!("the program {reason}"))
}

fn defined_twice(range: Range<usize>, name: &str) -> Box<Problem> {
    Problem::new(range, format!("`{name}` is already defined"))
}
