//! Cuts a text into tokens. Comments, attributes and a `#!` line do not reach the parser.

use super::literal;
use super::tree::Located;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::source::Span;
use bumpalo::Bump;
use logos::Logos;

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Lower(&'a str),
    Upper(&'a str),
    /// A keyword, an operator or a punctuation mark.
    Symbol(&'a str),
    /// `let*` or `and*`.
    BindingOperator(&'a str),
    /// `~name:`.
    Label(&'a str),
    /// `?name:`.
    OptionalLabel(&'a str),
    Integer(&'a str),
    Float(&'a str),
    Char(u8),
    String(&'a [u8]),
    End,
}

/// What the text at a position starts.
#[derive(Clone, Copy, Logos)]
#[logos(source = [u8])]
#[logos(skip br"[ \t\r\n\x0c]+")]
enum Lexeme {
    #[regex(br"[a-z_][A-Za-z0-9_']*")]
    Lower,
    #[regex(br"[A-Z][A-Za-z0-9_']*")]
    Upper,
    #[regex(br"[0-9]")]
    Number,
    #[regex(br"[!$%&*+\-/<=>?@^|~#][!$%&*+\-./:<=>?@^|~]*")]
    Operator,
    #[regex(br"[()\[\]},;.:`]|\[\||\|\]|;;|\.\.|::|:=|:>")]
    Punctuation,
    #[token(b"(*")]
    Comment,
    #[regex(br"\[@@?@?")]
    Attribute,
    #[token(b"\"")]
    DoubleQuote,
    #[token(b"'")]
    Quote,
    #[token(b"{")]
    Brace,
}

#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "_" | "and" | "as" | "asr" | "assert" | "begin" | "class" | "constraint" | "do" | "done"
            | "downto" | "else" | "end" | "exception" | "external" | "false" | "for" | "fun"
            | "function" | "functor" | "if" | "in" | "include" | "inherit" | "initializer" | "land"
            | "lazy" | "let" | "lor" | "lsl" | "lsr" | "lxor" | "match" | "method" | "mod"
            | "module" | "mutable" | "new" | "nonrec" | "object" | "of" | "open" | "or" | "private"
            | "rec" | "sig" | "struct" | "then" | "to" | "true" | "try" | "type" | "val"
            | "virtual" | "when" | "while" | "with"
    )
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

/// The tokens of a text, the last of which is `End`, and whether it asks for unbounded integers.
pub fn tokens<'a>(
    arena: &'a Bump,
    text: &'a [u8],
    base: u32,
) -> Result<(Vec<Located<Token<'a>>>, bool)> {
    let mut lexer = Lexer { arena, inner: Lexeme::lexer(text), base };
    if text.starts_with(b"#!") {
        lexer.skip_while(|byte| byte != b'\n');
    }
    let mut tokens: Vec<Located<Token>> = Vec::with_capacity(text.len() / 4);
    let mut unbounded = false;
    while let Some(token) = lexer.next()? {
        match token.kind {
            Token::Symbol(opening @ ("[@" | "[@@" | "[@@@")) => {
                unbounded |= lexer.attribute(opening, token.span)?;
            }
            _ => tokens.push(token),
        }
    }
    let end = tokens.last().map_or(base, |token| token.span.end);
    tokens.push(Located { kind: Token::End, span: Span { start: end, end } });
    Ok((tokens, unbounded))
}

struct Lexer<'a> {
    arena: &'a Bump,
    inner: logos::Lexer<'a, Lexeme>,
    base: u32,
}

impl<'a> Lexer<'a> {
    fn span(&self) -> Span {
        let range = self.inner.span();
        Span { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    /// The text of the current token, which is ASCII.
    fn word(&self) -> &'a str {
        std::str::from_utf8(self.inner.slice()).unwrap_or_default()
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let length = self.inner.remainder().iter().take_while(|&&byte| wanted(byte)).count();
        self.inner.bump(length);
    }

    fn next(&mut self) -> Result<Option<Located<Token<'a>>>> {
        loop {
            let kind = match self.inner.next() {
                None => return Ok(None),
                Some(Err(())) => return Err(self.stray_byte()),
                Some(Ok(Lexeme::Comment)) => {
                    self.comment()?;
                    continue;
                }
                Some(Ok(Lexeme::Lower)) => self.lower(),
                Some(Ok(Lexeme::Upper)) => Token::Upper(self.word()),
                Some(Ok(Lexeme::Number)) => self.number(),
                Some(Ok(Lexeme::Operator)) => self.operator(),
                Some(Ok(Lexeme::Punctuation | Lexeme::Attribute)) => Token::Symbol(self.word()),
                Some(Ok(Lexeme::DoubleQuote)) => self.string()?,
                Some(Ok(Lexeme::Quote)) => self.character()?,
                Some(Ok(Lexeme::Brace)) => self.brace()?,
            };
            return Ok(Some(Located { kind, span: self.span() }));
        }
    }

    fn stray_byte(&self) -> Diagnostic {
        let rest = &self.inner.source()[self.inner.span().start..];
        let start = self.span().start;
        let character = rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
        let (length, what) = match character {
            Some(character) => (character.len_utf8(), format!("character {character:?}")),
            None => (1, format!("byte {:#04x}", rest[0])),
        };
        Diagnostic::error(Span { start, end: start + length as u32 }, format!("unexpected {what}"))
    }

    fn lower(&mut self) -> Token<'a> {
        let word = self.word();
        let operator_follows =
            self.inner.remainder().first().is_some_and(|b| b"$&*+-/<=>@^|".contains(b));
        if operator_follows && matches!(word, "let" | "and") {
            self.skip_while(|byte| b"!$%&*+-/:<=>?@^|".contains(&byte));
            Token::BindingOperator(self.word())
        } else if is_keyword(word) {
            Token::Symbol(word)
        } else {
            Token::Lower(word)
        }
    }

    /// Takes all that could belong to a number. The parser judges its digits.
    fn number(&mut self) -> Token<'a> {
        let hexadecimal = self.word() == "0" && matches!(self.inner.remainder(), [b'x' | b'X', ..]);
        let exponent = if hexadecimal { b'p' } else { b'e' };
        let mut float = false;
        loop {
            let length = match *self.inner.remainder() {
                [b'.', ..] if !float => 1,
                [mark, b'+' | b'-', b'0'..=b'9', ..] if mark.to_ascii_lowercase() == exponent => 2,
                [mark, b'0'..=b'9', ..] if mark.to_ascii_lowercase() == exponent => 1,
                [byte, ..] if byte.is_ascii_alphanumeric() || byte == b'_' => {
                    self.inner.bump(1);
                    continue;
                }
                _ => break,
            };
            float = true;
            self.inner.bump(length);
        }
        if float { Token::Float(self.word()) } else { Token::Integer(self.word()) }
    }

    fn operator(&mut self) -> Token<'a> {
        let symbol = self.word();
        let rest = self.inner.remainder();
        if matches!(symbol, "~" | "?") && matches!(rest, [b'a'..=b'z' | b'_', ..]) {
            let length = rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
            if rest.get(length) == Some(&b':') {
                self.inner.bump(length + 1);
                let name = &self.word()[1..=length];
                return if symbol == "~" { Token::Label(name) } else { Token::OptionalLabel(name) };
            }
        }
        Token::Symbol(symbol)
    }

    fn string(&mut self) -> Result<Token<'a>> {
        let opening = self.span();
        let rest = self.inner.remainder();
        let Some(length) = literal::string_length(rest) else {
            return Err(Diagnostic::error(opening, "this string is never closed"));
        };
        self.inner.bump(length + 1);
        let bytes = literal::unescape(&rest[..length]).map_err(|offset| {
            let start = opening.end + offset as u32;
            Diagnostic::error(Span { start, end: start + 2 }, "this escape is out of range")
        })?;
        Ok(Token::String(self.arena.alloc_slice_copy(&bytes)))
    }

    /// A character, or the quote of a type variable.
    fn character(&mut self) -> Result<Token<'a>> {
        let rest = self.inner.remainder();
        match literal::character(rest) {
            Some((byte, length)) => {
                self.inner.bump(length);
                Ok(Token::Char(byte))
            }
            None if matches!(rest, [b'\\' | 0x80.., ..]) => {
                Err(Diagnostic::error(self.span(), "this is not a character")
                    .help("a character is one byte, such as 'a', '\\n', '\\065' or '\\x41'"))
            }
            None => Ok(Token::Symbol("'")),
        }
    }

    /// A brace, or a quoted string `{id|…|id}`.
    fn brace(&mut self) -> Result<Token<'a>> {
        let rest = self.inner.remainder();
        let Some(delimiter) = literal::quotation_delimiter(rest) else {
            return Ok(Token::Symbol("{"));
        };
        let Some((content, length)) = literal::quotation(rest, delimiter) else {
            return Err(Diagnostic::error(self.span(), "this quoted string is never closed"));
        };
        self.inner.bump(length);
        Ok(Token::String(content))
    }

    /// Skips a comment. As in OCaml, comments nest and a string inside one hides its `*)`.
    fn comment(&mut self) -> Result<()> {
        let unclosed = Diagnostic::error(self.span(), "this comment is never closed");
        let mut depth = 1usize;
        while depth > 0 {
            let length = match self.inner.remainder() {
                [] => return Err(unclosed),
                [b'(', b'*', ..] => {
                    depth += 1;
                    2
                }
                [b'*', b')', ..] => {
                    depth -= 1;
                    2
                }
                [b'"', rest @ ..] => match literal::string_length(rest) {
                    Some(length) => length + 2,
                    None => return Err(unclosed.help("it holds a `\"`, which opens a string")),
                },
                [b'{', rest @ ..] => match literal::quotation_delimiter(rest) {
                    Some(delimiter) => match literal::quotation(rest, delimiter) {
                        Some((_, length)) => length + 1,
                        None => return Err(unclosed.help("it holds an unclosed quoted string")),
                    },
                    None => 1,
                },
                [b'\'', b'\'', ..] => 2,
                [b'\'', rest @ ..] => 1 + literal::character(rest).map_or(0, |(_, length)| length),
                rest @ [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                    rest.iter().take_while(|&&byte| is_name_byte(byte)).count()
                }
                _ => 1,
            };
            self.inner.bump(length);
        }
        Ok(())
    }

    /// Skips an attribute, and tells whether it is `[@@@landin.unbounded]`.
    fn attribute(&mut self, opening: &str, span: Span) -> Result<bool> {
        let mut content = Vec::new();
        let mut depth = 1usize;
        while depth > 0 {
            let Some(token) = self.next()? else {
                return Err(Diagnostic::error(span, "this attribute is never closed"));
            };
            match token.kind {
                Token::Symbol("[" | "[@" | "[@@" | "[@@@") => depth += 1,
                Token::Symbol("]") => depth -= 1,
                other => content.push(other),
            }
        }
        match content[..] {
            [Token::Lower("landin"), Token::Symbol("."), Token::Lower("unbounded")]
                if opening == "[@@@" =>
            {
                Ok(true)
            }
            [Token::Lower("landin"), ..] => {
                Err(Diagnostic::error(span.to(self.span()), "unknown attribute")
                    .help("landin's only attribute is `[@@@landin.unbounded]`"))
            }
            _ => Ok(false),
        }
    }
}
