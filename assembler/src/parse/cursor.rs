//! The parser's place in the text, and the tokens that need no context to be read.

use crate::token::{Token, unquote};
use dashu_int::IBig;
use landin_format::{FileId, Layout, Position, Tag};
use logos::{Lexer, Logos};
use std::ops::Range;

/// An error that does not know its line yet. It is boxed to keep the parser's frames small.
pub(super) type Parsed<T> = Result<T, Box<Problem>>;

pub(super) struct Problem {
    pub range: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl Problem {
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { range, message: message.into(), help: None })
    }

    pub fn help(mut self: Box<Self>, advice: impl Into<String>) -> Box<Self> {
        self.help.get_or_insert_with(|| advice.into());
        self
    }
}

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    lexer: Lexer<'a, Token>,
    /// The next token, which has not been taken.
    pub token: Token,
    /// The end of the token that was taken last.
    pub taken_to: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let mut cursor = Self { lexer: Token::lexer(text), token: Token::End, taken_to: 0 };
        cursor.advance();
        cursor
    }

    pub fn range(&self) -> Range<usize> {
        self.lexer.span()
    }

    /// The spelling of the next token. Only a string or stray bytes can be other than ASCII.
    pub fn text(&self) -> &'a str {
        str::from_utf8(self.lexer.slice()).unwrap_or_default()
    }

    /// Takes the next token, and gives its spelling.
    pub fn advance(&mut self) -> &'a str {
        let text = self.text();
        self.taken_to = self.range().end;
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Stray));
        text
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.text() == word && self.eat(Token::Word)
    }

    /// Passes line ends if what follows them continues an instruction, and tells whether it does.
    pub fn continues(&mut self, wanted: impl Fn(&Self) -> bool) -> bool {
        let mut ahead = self.clone();
        while ahead.eat(Token::LineEnd) {}
        let found = wanted(&ahead);
        if found {
            *self = ahead;
        }
        found
    }

    pub fn problem(&self, message: impl Into<String>) -> Box<Problem> {
        Problem::new(self.range(), message)
    }

    pub fn expected(&self, what: &str) -> Box<Problem> {
        let rest = &self.lexer.source()[self.range().start..];
        let found = match self.token {
            Token::End => "the end of the text".into(),
            Token::LineEnd => "the end of the line".into(),
            Token::String => "a string".into(),
            Token::Stray if rest.starts_with(b"\"") => {
                "a string that its line does not close".into()
            }
            Token::Stray => {
                match rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next()) {
                    Some(character) => format!("the character {character:?}"),
                    None => format!("the byte {:#04x}", rest[0]),
                }
            }
            _ => format!("`{:.40}`", self.text()),
        };
        self.problem(format!("expected {what}, but found {found}"))
    }

    pub fn expect(&mut self, token: Token, what: &str) -> Parsed<&'a str> {
        if self.token == token { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    pub fn integer(&mut self, what: &str) -> Parsed<IBig> {
        let range = self.range();
        let digits = self.expect(Token::Integer, what)?;
        let value = IBig::from_str_with_radix_prefix(digits);
        value.map(|(value, _)| value).map_err(|cause| Problem::new(range, cause.to_string()))
    }

    /// An integer that fits `T`.
    pub fn number<T: TryFrom<IBig>>(&mut self, what: &str) -> Parsed<T> {
        let range = self.range();
        T::try_from(self.integer(what)?)
            .map_err(|_| Problem::new(range, format!("this number is out of range for {what}")))
    }

    pub fn layout(&mut self) -> Parsed<Layout> {
        let range = self.range();
        let text = self.expect(Token::Layout, "a tag and a size, such as `0/2`")?;
        let read = |(tag, size): (&str, &str)| {
            Some(Layout { tag: Tag(tag.parse().ok()?), size: size.parse().ok()? })
        };
        text.split_once('/')
            .and_then(read)
            .ok_or_else(|| Problem::new(range, "this layout is out of range"))
    }

    pub fn string(&mut self, what: &str) -> Parsed<Vec<u8>> {
        let (token, start) = (self.lexer.slice(), self.range().start);
        self.expect(Token::String, what)?;
        unquote(token).map_err(|offset| {
            Problem::new(start + offset..start + offset + 1, "this escape has no meaning").help(
                r#"the escapes are \n, \r, \t, \\, \", \' and \x with two hexadecimal digits"#,
            )
        })
    }

    /// A word or a string. `_` is the empty name.
    pub fn name(&mut self) -> Parsed<String> {
        if self.token == Token::Word {
            return Ok(Some(self.advance()).filter(|&word| word != "_").unwrap_or_default().into());
        }
        let range = self.range();
        let name = String::from_utf8(self.string("a name")?);
        name.map_err(|_| Problem::new(range, "a name must be UTF-8"))
    }

    /// `@file/line:column[start..end]`, where the file and the range may be left out.
    pub fn position(&mut self) -> Parsed<Position> {
        let read = |text: &str| {
            let (file, rest) = text.split_once('/').unwrap_or(("0", text));
            let (place, range) = rest.split_once('[').unwrap_or((rest, "0..0]"));
            let (line, column) = place.split_once(':')?;
            let (start, end) = range.strip_suffix(']')?.split_once("..")?;
            let [file, line, column, start, end] =
                [file, line, column, start, end].map(|part| part.parse().ok());
            Some(Position {
                file: FileId(file?),
                line: line?,
                column: column?,
                start: start?,
                end: end?,
            })
        };
        let position = read(&self.text()[1..]).filter(|position| position.start <= position.end);
        let position =
            position.ok_or_else(|| self.expected("a position, such as `@3:5[40..52]`"))?;
        self.advance();
        Ok(position)
    }
}
