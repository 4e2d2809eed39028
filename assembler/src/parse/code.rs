//! Instructions, their operands, and blocks.

use super::cursor::{Cursor, Parsed, Problem};
use super::directives::refused;
use super::{Label, Parser, Statement};
use crate::token::{Token, parse_float};
use landin_format::limits::{MAX_NAME_SIZE, MAX_NESTING};
use landin_format::{
    BlockId, Cases, CellId, Constant, ConstantId, FunctionId, Index, Instruction, Integer, Layout,
    MAX_SMALL, MIN_SMALL, Opcode, OperandKind, OperandSource, Primitive, Refusal, Tag, with_stack,
};
use std::ops::Range;
use std::sync::Arc;

/// What a literal or the name of a constant stands for.
#[derive(Clone, Copy)]
pub(super) enum Value {
    Integer(Integer),
    Other(ConstantId),
}

impl<'a> Parser<'a> {
    /// An instruction, with its position before it and its names among its operands.
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let has_position = self.cursor.token == Token::Position;
        let position = has_position.then(|| self.cursor.position()).transpose()?;
        let start = self.cursor.range().start;
        let opcode =
            Opcode::from_mnemonic(self.cursor.text()).ok_or_else(|| self.no_instruction())?;
        self.cursor.advance();
        let binders = self.binders()?;
        let mut operands = OperandParser { parser: self, opcode, after_comma: false };
        let instruction = Instruction::read(opcode, &mut operands)?;
        if operands.after_comma {
            return Err(self.cursor.problem("this block is one too many").help(usage(opcode)));
        }
        let range = start..self.cursor.taken_to;
        self.end_of_statement().map_err(|problem| problem.help(usage(opcode)))?;
        Ok(Statement { instruction, range, position, binders })
    }

    fn no_instruction(&self) -> Box<Problem> {
        let word = self.cursor.text();
        let problem = match self.cursor.token {
            Token::Word => self.cursor.problem(format!("there is no instruction `{word:.40}`")),
            _ => return self.cursor.expected("an instruction").help("a comment starts with `#`"),
        };
        let is_alike = |opcode: &&Opcode| {
            let mnemonic = opcode.mnemonic();
            self.draft.machine.has(**opcode)
                && [mnemonic, mnemonic.trim_start_matches('I')]
                    .iter()
                    .any(|each| each.eq_ignore_ascii_case(word))
        };
        let machine = self.draft.machine;
        problem.help(match Opcode::ALL.iter().find(is_alike) {
            Some(opcode) => format!("did you mean `{}`?", opcode.mnemonic()),
            None => {
                let own = Opcode::ALL.iter().filter(|&&opcode| machine.has(opcode));
                let mnemonics: Vec<_> = own.map(|opcode| opcode.mnemonic()).collect();
                format!("the instructions of {machine} are {}", mnemonics.join(", "))
            }
        })
    }

    pub(super) fn end_of_statement(&self) -> Parsed<()> {
        match self.cursor.token {
            Token::LineEnd | Token::Semicolon | Token::Close | Token::Comma | Token::End => Ok(()),
            _ => Err(self.cursor.expected("`;` or the end of the line")),
        }
    }

    fn binders(&mut self) -> Parsed<Vec<Arc<str>>> {
        let mut binders = Vec::new();
        if self.cursor.eat(Token::OpenNames) {
            while !self.cursor.eat(Token::CloseNames) {
                binders.push(self.binder()?);
            }
        }
        Ok(binders)
    }

    pub(super) fn binder(&mut self) -> Parsed<Arc<str>> {
        let range = self.cursor.range();
        let name = self.printable_name()?;
        if name.len() > MAX_NAME_SIZE {
            Err(refused(range, Refusal::LongName))
        } else {
            Ok(name.into())
        }
    }

    /// The block of a directive.
    pub(super) fn single_block(&mut self, block: BlockId) -> Parsed<()> {
        self.cursor.continues(opens);
        let opening = self.cursor.range();
        self.cursor.expect(Token::Open, "`(` and the block's instructions")?;
        self.block_content(block, opening)?;
        self.cursor.expect(Token::Close, "`)`").map(drop)
    }

    /// The instructions up to a `)` or `,`, which is not taken.
    fn block_content(&mut self, block: BlockId, opening: Range<usize>) -> Parsed<()> {
        if self.nesting > MAX_NESTING {
            return Err(refused(opening, Refusal::TooDeep));
        }
        self.nesting += 1;
        let mut statements = Vec::new();
        loop {
            match self.cursor.token {
                Token::Close | Token::Comma => break,
                Token::LineEnd | Token::Semicolon => _ = self.cursor.advance(),
                Token::End | Token::Directive => {
                    return Err(Problem::new(opening, "this block has no `)`"));
                }
                _ => statements.push(with_stack(|| self.statement())?),
            }
        }
        self.nesting -= 1;
        self.fill(block, statements);
        Ok(())
    }

    pub(super) fn label(&mut self, name: &'a str, range: Range<usize>) -> &mut Label {
        self.labels.entry(name).or_insert_with(|| {
            self.block_ranges.push(range);
            Label { block: self.draft.code.reserve(), used_at: None, is_defined: false }
        })
    }

    /// A block that is written as a word: its name, or its only instruction, as in `Push Fst`.
    fn word_block(&mut self) -> Parsed<BlockId> {
        let (range, word) = (self.cursor.range(), self.cursor.text());
        let Some(opcode) = Opcode::from_mnemonic(word) else {
            self.cursor.advance();
            let label = self.label(word, range.clone());
            return match label.used_at.replace(range.clone()) {
                None => Ok(label.block),
                Some(_) => Err(Problem::new(range, format!("the block `{word}` is used twice"))
                    .help("a block has one place; a `.function` can be named many times")),
            };
        };
        if !opcode.operand_kinds().is_empty() {
            return Err(self
                .cursor
                .problem(format!("`{word}` has operands, so it needs parentheses around it")));
        }
        self.cursor.advance();
        let instruction = Instruction::read(
            opcode,
            &mut OperandParser { parser: self, opcode, after_comma: false },
        )?;
        let block = self.reserve(range.clone());
        self.fill(
            block,
            vec![Statement { instruction, range, position: None, binders: Vec::new() }],
        );
        Ok(block)
    }

    pub(super) fn value(&mut self, what: &str) -> Parsed<Value> {
        let text = self.cursor.text();
        let constant = match self.cursor.token {
            Token::Integer => {
                let value = self.cursor.integer(what)?;
                return Ok(Value::Integer(match i64::try_from(&value) {
                    Ok(small @ MIN_SMALL..=MAX_SMALL) => Integer::Small(small),
                    _ => Integer::Big(self.pool(Constant::Big(value))),
                }));
            }
            Token::String => Constant::String(self.cursor.string(what)?.into()),
            Token::Word if let Some(&value) = self.constants.get(text) => {
                self.cursor.advance();
                return Ok(value);
            }
            token if token == Token::Float || matches!(text, "inf" | "nan") => {
                let bits =
                    parse_float(text).ok_or_else(|| self.cursor.expected("the bits of a NaN"))?;
                self.cursor.advance();
                Constant::Float(bits)
            }
            Token::Word => {
                return Err(self
                    .cursor
                    .expected(what)
                    .help("a `.constant` must come before its uses"));
            }
            _ => return Err(self.cursor.expected(what)),
        };
        Ok(Value::Other(self.pool(constant)))
    }

    fn pool(&mut self, constant: Constant) -> ConstantId {
        let constants = &mut self.draft.constants;
        *self.pooled.entry(constant).or_insert_with_key(|constant| {
            constants.push(constant.clone());
            ConstantId(constants.len() as u32 - 1)
        })
    }
}

fn opens(cursor: &Cursor) -> bool {
    cursor.token == Token::Open
}

fn starts_case(cursor: &Cursor) -> bool {
    matches!(cursor.token, Token::Integer | Token::Layout) || cursor.text() == "_"
}

/// How an instruction is written.
fn usage(opcode: Opcode) -> String {
    let operands = opcode.operand_kinds().iter().map(|kind| match kind {
        OperandKind::Block => " (code)",
        OperandKind::Blocks => " (code) (code) …",
        OperandKind::Cases => " integer => (code) … tag/size => (code) … _ => (code)",
        OperandKind::Index => " index",
        OperandKind::Count => " number",
        OperandKind::Integer => " integer",
        OperandKind::Bool => " true|false",
        OperandKind::Primitive => " primitive",
        OperandKind::Constant => " float|string",
        OperandKind::Function => " function",
        OperandKind::Cell => " cell",
        OperandKind::Tag => " tag",
        OperandKind::Layout => " tag/size",
    });
    format!("it is written `{}{}`", opcode.mnemonic(), operands.collect::<String>())
}

struct OperandParser<'p, 'a> {
    parser: &'p mut Parser<'a>,
    opcode: Opcode,
    /// Whether the last block ended with `,`, so that the next has begun, as in `Pair(Fst, Snd)`.
    after_comma: bool,
}

impl<'a> OperandParser<'_, 'a> {
    /// Reads an operand that holds no code.
    fn simple<T>(&mut self, read: impl FnOnce(&mut Parser<'a>) -> Parsed<T>) -> Parsed<T> {
        read(self.parser).map_err(|problem| problem.help(usage(self.opcode)))
    }

    fn number(&mut self, what: &str) -> Parsed<u32> {
        self.simple(|parser| parser.cursor.number(what))
    }

    fn has_block(&mut self) -> bool {
        let cursor = &mut self.parser.cursor;
        self.after_comma || cursor.token == Token::Word || cursor.continues(opens)
    }
}

impl OperandSource for OperandParser<'_, '_> {
    type Error = Box<Problem>;

    fn block(&mut self) -> Parsed<BlockId> {
        if !self.has_block() {
            return self.simple(|parser| Err(parser.cursor.expected("a block")));
        }
        let parser = &mut *self.parser;
        let opening = parser.cursor.range();
        if !self.after_comma && !parser.cursor.eat(Token::Open) {
            return parser.word_block();
        }
        let block = parser.reserve(opening.clone());
        parser.block_content(block, opening)?;
        self.after_comma = parser.cursor.advance() == ",";
        Ok(block)
    }

    fn blocks(&mut self) -> Parsed<Box<[BlockId]>> {
        std::iter::from_fn(|| self.has_block().then(|| self.block())).collect()
    }

    fn cases(&mut self) -> Parsed<Box<Cases>> {
        let mut cases = Box::<Cases>::default();
        while !self.after_comma && self.parser.cursor.continues(starts_case) {
            let branch = |this: &mut Self| {
                this.simple(|parser| parser.cursor.expect(Token::Arrow, "`=>`"))?;
                this.block()
            };
            match self.parser.cursor.token {
                Token::Integer => {
                    let value = self.simple(|parser| parser.cursor.number("a case"))?;
                    cases.integers.push((value, branch(self)?));
                }
                Token::Layout => cases.blocks.push((self.layout()?, branch(self)?)),
                _ if cases.default.is_some() => {
                    return Err(self.parser.cursor.problem("this switch already has a default"));
                }
                _ => {
                    self.parser.cursor.advance();
                    cases.default = Some(branch(self)?);
                }
            }
        }
        cases.integers.sort_unstable();
        cases.blocks.sort_unstable();
        Ok(cases)
    }

    fn index(&mut self) -> Parsed<Index> {
        self.number("an index").map(Index)
    }

    fn count(&mut self) -> Parsed<u32> {
        self.number("a count")
    }

    fn integer(&mut self) -> Parsed<Integer> {
        self.simple(|parser| match (parser.cursor.range(), parser.value("an integer")?) {
            (_, Value::Integer(value)) => Ok(value),
            (range, Value::Other(_)) => Err(Problem::new(range, "this is no integer")
                .help("`Literal` takes a float or a string")),
        })
    }

    fn boolean(&mut self) -> Parsed<bool> {
        self.simple(|parser| {
            let value = parser
                .cursor
                .text()
                .parse()
                .map_err(|_| parser.cursor.expected("`true` or `false`"))?;
            parser.cursor.advance();
            Ok(value)
        })
    }

    fn primitive(&mut self) -> Parsed<Primitive> {
        self.simple(|parser| {
            let primitive = Primitive::from_name(parser.cursor.text());
            let primitive = primitive
                .ok_or_else(|| parser.cursor.expected("a primitive, such as `+` or `array_get`"))?;
            parser.cursor.advance();
            Ok(primitive)
        })
    }

    fn constant(&mut self) -> Parsed<ConstantId> {
        self.simple(|parser| match (parser.cursor.range(), parser.value("a float or a string")?) {
            (_, Value::Other(id)) => Ok(id),
            (range, Value::Integer(_)) => Err(Problem::new(range, "this is no float or string")
                .help("a float has a point, as in `1.0`")),
        })
    }

    fn function(&mut self) -> Parsed<FunctionId> {
        let parser = &mut *self.parser;
        if parser.cursor.token != Token::Word {
            return self.number("a function's name or number").map(FunctionId);
        }
        let (range, name) = (parser.cursor.range(), parser.cursor.advance());
        parser.functions.get(name).copied().ok_or_else(|| {
            Problem::new(range, format!("there is no function named `{name}`"))
                .help(format!("define it with `.function {name} ( … )`"))
        })
    }

    fn cell(&mut self) -> Parsed<CellId> {
        self.number("a cell").map(CellId)
    }

    fn tag(&mut self) -> Parsed<Tag> {
        self.number("a tag").map(Tag)
    }

    fn layout(&mut self) -> Parsed<Layout> {
        self.simple(|parser| parser.cursor.layout())
    }
}
