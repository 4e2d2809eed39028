//! The parser: from text to a draft, whose refusal by the verifier it traces back to the text.

mod code;
mod cursor;
mod directives;

use crate::AssemblyError;
use crate::token::Token;
use cursor::{Cursor, Parsed, Problem};
use landin_format::limits::MAX_FILE_SIZE;
use landin_format::{
    BlockId, Code, Constant, ConstantId, Draft, FileId, FunctionId, Image, Instruction,
    InstructionId, Machine, Place, Position, Refusal, VerifyError,
};
use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

/// Assembles and verifies a text, which is UTF-8 apart from its comments and strings.
///
/// Unless it has a `.source` directive, the image's positions are in this text, under `name`.
/// A `machine` overrides the one that the text names.
pub fn assemble(name: &str, text: &[u8], machine: Option<Machine>) -> Result<Image, AssemblyError> {
    Parser::new(text).program(name, machine).map_err(|problem| {
        let Problem { range, message, help } = *problem;
        let line = 1 + text[..range.start].iter().filter(|&&byte| byte == b'\n').count();
        AssemblyError { range, line, message, help }
    })
}

/// An instruction of a block that is still open.
struct Statement {
    instruction: Instruction,
    range: Range<usize>,
    position: Option<Position>,
    binders: Vec<Arc<str>>,
}

/// A block that has a name.
struct Label {
    block: BlockId,
    /// Where it is an operand.
    used_at: Option<Range<usize>>,
    is_defined: bool,
}

struct Parser<'a> {
    text: &'a [u8],
    cursor: Cursor<'a>,
    draft: Draft,
    /// By instruction.
    instruction_ranges: Vec<Range<usize>>,
    /// By block: its opening parenthesis, or its name.
    block_ranges: Vec<Range<usize>>,
    labels: HashMap<&'a str, Label>,
    functions: HashMap<&'a str, FunctionId>,
    function_names: Vec<Option<Arc<str>>>,
    constants: HashMap<&'a str, code::Value>,
    pooled: HashMap<Constant, ConstantId>,
    /// The directives so far that can be given only once.
    given: HashSet<&'a str>,
    nesting: u32,
}

impl<'a> Parser<'a> {
    fn new(text: &'a [u8]) -> Self {
        Self {
            text,
            cursor: Cursor::new(text),
            draft: Draft::new(Machine::Secd, Code::default(), BlockId(0)),
            instruction_ranges: Vec::new(),
            block_ranges: Vec::new(),
            labels: HashMap::new(),
            functions: HashMap::new(),
            function_names: Vec::new(),
            constants: HashMap::new(),
            pooled: HashMap::new(),
            given: HashSet::new(),
            nesting: 0,
        }
    }

    fn program(mut self, name: &str, machine: Option<Machine>) -> Parsed<Image> {
        if self.text.len() > MAX_FILE_SIZE {
            let message =
                format!("the text is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
            return Err(Problem::new(0..0, message));
        }
        self.number_functions();
        let mut entry = Vec::new();
        loop {
            match self.cursor.token {
                Token::End => break,
                Token::LineEnd | Token::Semicolon => _ = self.cursor.advance(),
                Token::Directive => self.directive()?,
                Token::Close => return Err(self.cursor.problem("this `)` closes no block")),
                _ => entry.push(self.statement()?),
            }
        }
        let Some(last) = entry.last() else {
            return Err(Problem::new(0..0, "the program has no instructions")
                .help("those outside any block are where it starts"));
        };
        self.draft.entry = self.reserve(last.range.clone());
        self.fill(self.draft.entry, entry);
        self.finish(name, machine)
    }

    /// Looks ahead for the table's functions, so that code can name one before its definition.
    fn number_functions(&mut self) {
        let mut cursor = self.cursor.clone();
        let mut count = 0;
        while cursor.token != Token::End {
            if cursor.advance() == ".function" {
                self.functions.entry(cursor.text()).or_insert(FunctionId(count));
                count += 1;
            }
        }
    }

    fn reserve(&mut self, range: Range<usize>) -> BlockId {
        self.block_ranges.push(range);
        self.draft.code.reserve()
    }

    fn fill(&mut self, block: BlockId, statements: Vec<Statement>) {
        let Draft { code, debug, .. } = &mut self.draft;
        let instructions = statements.into_iter().map(|statement| {
            let id = InstructionId(self.instruction_ranges.len() as u32);
            self.instruction_ranges.push(statement.range);
            debug.positions.extend(statement.position.map(|position| (id, position)));
            debug.binders.extend(statement.binders.into_iter().map(|name| (id, name)));
            statement.instruction
        });
        code.fill(block, instructions);
    }

    fn finish(mut self, name: &str, machine: Option<Machine>) -> Parsed<Image> {
        let undefined = self.labels.iter().filter(|(_, label)| !label.is_defined);
        let uses = undefined.filter_map(|(name, label)| Some((name, label.used_at.clone()?)));
        if let Some((name, range)) = uses.min_by_key(|(_, range)| range.start) {
            return Err(Problem::new(range, format!("there is no block named `{name}`"))
                .help(format!("define it with `.block {name} ( … )`")));
        }
        self.draft.machine = machine.unwrap_or(self.draft.machine);
        if self.function_names.iter().any(Option::is_some) {
            self.draft.debug.functions =
                self.function_names.drain(..).map(Option::unwrap_or_default).collect();
        }
        let debug = &mut self.draft.debug;
        let unknown_file =
            debug.positions.iter().find(|(_, at)| at.file.0 as usize >= debug.files.len());
        if let Some((id, _)) = unknown_file {
            let range = self.instruction_ranges[id.0 as usize].clone();
            return Err(Problem::new(
                range,
                "its position is in a file that `.source` does not name",
            ));
        }
        if !self.given.contains(".source") {
            debug.files = vec![name.replace(char::is_control, "\u{fffd}")];
            debug.positions = own_positions(self.text, &self.instruction_ranges);
        }
        let is_default_machine = machine.is_none() && !self.given.contains(".machine");
        self.draft.verify().map_err(|error: VerifyError| {
            let range = match error.place {
                Place::Image => 0..0,
                Place::Block(block) => self.block_ranges[block.0 as usize].clone(),
                Place::Instruction(id, _) => self.instruction_ranges[id.0 as usize].clone(),
            };
            let line_length =
                self.text[range.clone()].iter().take_while(|&&byte| byte != b'\n').count();
            let problem = Problem::new(range.start..range.start + line_length, error.to_string());
            match error.reason {
                Refusal::ForeignInstruction(_) if is_default_machine => {
                    problem.help("name the machine at the top, as in `.machine kam`")
                }
                _ => problem,
            }
        })
    }
}

/// The position of each instruction in the text itself.
fn own_positions(text: &[u8], ranges: &[Range<usize>]) -> Vec<(InstructionId, Position)> {
    let locate = |(id, range): (u32, &Range<usize>)| {
        let (start, end) = (range.start as u32, range.end as u32);
        (InstructionId(id), Position { file: FileId(0), line: 1, column: 1, start, end })
    };
    let mut positions: Vec<_> = (0..).zip(ranges).map(locate).collect();
    positions.sort_unstable_by_key(|(_, position)| position.start);
    let mut last = Position { line: 1, column: 1, ..Position::default() };
    for (_, position) in &mut positions {
        for character in
            String::from_utf8_lossy(&text[last.start as usize..position.start as usize]).chars()
        {
            (last.line, last.column) =
                if character == '\n' { (last.line + 1, 1) } else { (last.line, last.column + 1) };
        }
        (position.line, position.column, last.start) = (last.line, last.column, position.start);
    }
    positions.sort_unstable_by_key(|&(id, _)| id);
    positions
}
