//! The state of the recursive-descent parser, and the small pieces that all of its parts read.

use super::lexer::{self, Token};
use super::literal::{self, BadNumber};
use super::tree::{Constant, File, IntegerType, Located, ModuleExpression, ModuleKind, Name, Path};
use crate::diagnostic::Diagnostic;
use crate::ocaml::{Result, unsupported};
use crate::source::{MAX_NESTING, Span};
use bumpalo::Bump;
use landin_format::with_stack;

/// Parses a text whose first byte has the offset `base`.
pub fn parse<'a>(arena: &'a Bump, text: &'a [u8], base: u32) -> Result<File<'a>> {
    let (tokens, unbounded) = lexer::tokens(arena, text, base)?;
    let mut parser = Parser { arena, tokens, position: 0, depth: 0, unbounded };
    let items = parser.structure()?;
    if parser.peek() != Token::End {
        return Err(parser.expected("a definition"));
    }
    Ok(File { items, unbounded })
}

pub struct Parser<'a> {
    pub arena: &'a Bump,
    tokens: Vec<Located<Token<'a>>>,
    position: usize,
    depth: usize,
    unbounded: bool,
}

/// How tightly an infix operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Assignment,
    Comma,
    Or,
    And,
    Comparison,
    Concatenation,
    Cons,
    Sum,
    Product,
    Power,
    Negation,
}

/// The precedence of an infix operator, and the least that its right operand may have.
pub fn infix(symbol: &str) -> Option<(Precedence, Precedence)> {
    use Precedence::*;
    Some(match symbol.as_bytes() {
        b"|" | b"|]" | b"->" | b"<-" => return None,
        b":=" => (Assignment, Assignment),
        b"," => (Comma, Or),
        b"||" | b"or" => (Or, Or),
        b"&&" | b"&" => (And, And),
        b"!=" | [b'=' | b'<' | b'>' | b'|' | b'&' | b'$', ..] => (Comparison, Concatenation),
        [b'@' | b'^', ..] => (Concatenation, Concatenation),
        b"::" => (Cons, Cons),
        [b'+' | b'-', ..] => (Sum, Product),
        [b'*', b'*', ..] | b"lsl" | b"lsr" | b"asr" => (Power, Power),
        [b'*' | b'/' | b'%', ..] | b"mod" | b"land" | b"lor" | b"lxor" => (Product, Power),
        _ => return None,
    })
}

pub fn is_prefix(symbol: &str) -> bool {
    symbol != "!=" && matches!(symbol.as_bytes(), [b'!', ..] | [b'~' | b'?', _, ..])
}

impl<'a> Parser<'a> {
    pub fn peek(&self) -> Token<'a> {
        self.tokens[self.position].kind
    }

    pub fn peek_at(&self, distance: usize) -> Token<'a> {
        self.tokens.get(self.position + distance).map_or(Token::End, |token| token.kind)
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        self.tokens[self.position].span
    }

    /// From `start` to the end of the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Span {
        let span = self.here();
        self.position = (self.position + 1).min(self.tokens.len() - 1);
        span
    }

    /// Parses one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            return Err(Diagnostic::too_deep(self.here()));
        }
        self.depth += 1;
        let parsed = with_stack(|| parse(self));
        self.depth -= 1;
        parsed
    }

    pub fn at(&self, symbol: &str) -> bool {
        self.peek() == Token::Symbol(symbol)
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.at(symbol);
        if found {
            self.advance();
        }
        found
    }

    /// Reads two symbols in a row, or neither.
    pub fn eat_pair(&mut self, first: &str, second: &str) -> bool {
        self.peek_at(1) == Token::Symbol(second) && self.eat(first) && self.eat(second)
    }

    pub fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// Reads the symbol that ends what began at `opening`.
    pub fn close(&mut self, symbol: &str, opening: Span) -> Result<()> {
        self.expect(symbol).map_err(|error| error.label(opening, format!("this needs `{symbol}`")))
    }

    /// The error for a token that cannot stand here. One that starts a construct outside the
    /// subset names that construct.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let span = self.here();
        let found = match (self.peek(), self.peek_at(1)) {
            (Token::Symbol("object" | "class" | "new" | "method" | "inherit" | "#"), _) => {
                return unsupported(span, "objects");
            }
            (Token::Symbol("`"), _) => return unsupported(span, "polymorphic variants"),
            (Token::Symbol(operator), _) if operator.starts_with('#') => {
                return unsupported(span, "operators that start with `#`");
            }
            (Token::Symbol(":>"), _) => return unsupported(span, "coercions outside parentheses"),
            (Token::Symbol("constraint"), _) => return unsupported(span, "type constraints"),
            (Token::Symbol("%" | "%%"), Token::Lower(_)) => {
                return unsupported(span, "extension nodes");
            }
            (Token::Lower(word) | Token::Upper(word) | Token::Symbol(word), _)
            | (Token::BindingOperator(word) | Token::Integer(word) | Token::Float(word), _) => {
                format!("`{word}`")
            }
            (Token::Label(_) | Token::OptionalLabel(_), _) => "a label".to_owned(),
            (Token::Char(_), _) => "a character".to_owned(),
            (Token::String(_), _) => "a string".to_owned(),
            (Token::End, _) => "the end of the file".to_owned(),
        };
        Diagnostic::error(span, format!("expected {what}, found {found}"))
            .label(span, format!("expected {what}"))
    }

    /// A node that reaches from `start` to the last token read.
    pub fn node<T>(&self, start: Span, kind: T) -> &'a Located<T> {
        self.place(self.since(start), kind)
    }

    pub fn place<T>(&self, span: Span, kind: T) -> &'a Located<T> {
        self.arena.alloc(Located { kind, span })
    }

    pub fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    /// One or more of `element`, with `separator` between them.
    pub fn separated<T: Copy>(
        &mut self,
        separator: &str,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<&'a [T]> {
        let mut elements = vec![element(self)?];
        while self.eat(separator) {
            elements.push(element(self)?);
        }
        Ok(self.slice(&elements))
    }

    /// Any number of `element` with `;` between them and perhaps after them, then `closing`.
    pub fn enclosed<T: Copy>(
        &mut self,
        opening: Span,
        closing: &str,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<&'a [T]> {
        let mut elements = Vec::new();
        while !self.at(closing) {
            elements.push(element(self)?);
            if !self.eat(";") {
                break;
            }
        }
        self.close(closing, opening)?;
        Ok(self.slice(&elements))
    }

    pub fn lower(&mut self, what: &str) -> Result<Name<'a>> {
        match self.peek() {
            Token::Lower(text) => Ok(Name { text, span: self.advance() }),
            _ => Err(self.expected(what)),
        }
    }

    pub fn upper(&mut self, what: &str) -> Result<Name<'a>> {
        match self.peek() {
            Token::Upper(text) => Ok(Name { text, span: self.advance() }),
            _ => Err(self.expected(what)),
        }
    }

    /// Reads a name, or an operator in parentheses, if one is next.
    pub fn value_name(&mut self) -> Option<Name<'a>> {
        let (text, length) = self.peek_value_name()?;
        let start = self.here();
        self.position += length;
        Some(Name { text, span: self.since(start) })
    }

    /// What `value_name` would read, and how many tokens it takes.
    pub fn peek_value_name(&self) -> Option<(&'a str, usize)> {
        match (self.peek(), self.peek_at(1)) {
            (Token::Lower(text), _) => Some((text, 1)),
            (Token::Symbol("("), Token::Symbol(".")) => {
                let name = self.index_operator(2)?;
                match [4, 5, 6].map(|ahead| self.peek_at(ahead)) {
                    [Token::Symbol(closing), Token::Symbol(")"), _] if name.ends_with(closing) => {
                        Some((name, 6))
                    }
                    [Token::Symbol(closing), Token::Symbol("<-"), Token::Symbol(")")]
                        if name.ends_with(closing) =>
                    {
                        Some((self.arena.alloc_str(&format!("{name}<-")), 7))
                    }
                    _ => None,
                }
            }
            (Token::Symbol("("), _) if self.peek_at(2) != Token::Symbol(")") => None,
            (Token::Symbol("("), Token::BindingOperator(text)) => Some((text, 3)),
            (Token::Symbol("("), Token::Symbol(text)) if !matches!(text, "," | "::") => {
                (infix(text).is_some() || is_prefix(text)).then_some((text, 3))
            }
            _ => None,
        }
    }

    /// The name, such as `.%()`, of the indexing operator whose symbol and bracket stand so far ahead.
    pub fn index_operator(&self, ahead: usize) -> Option<&'a str> {
        let Token::Symbol(symbol) = self.peek_at(ahead) else { return None };
        let brackets = match self.peek_at(ahead + 1) {
            _ if !symbol.starts_with(|first| "!$%&*+-/:=>?@^|".contains(first)) => return None,
            Token::Symbol("(") => "()",
            Token::Symbol("[") => "[]",
            Token::Symbol("{") => "{}",
            _ => return None,
        };
        Some(self.arena.alloc_str(&format!(".{symbol}{brackets}")))
    }

    /// Reads the name of a constructor, if one is next.
    pub fn constructor_name(&mut self) -> Option<Name<'a>> {
        let (text, length) = match (self.peek(), self.peek_at(1), self.peek_at(2)) {
            (Token::Upper(text) | Token::Symbol(text @ ("true" | "false")), ..) => (text, 1),
            (Token::Symbol("("), Token::Symbol(")"), _) => ("()", 2),
            (Token::Symbol("["), Token::Symbol("]"), _) => ("[]", 2),
            (Token::Symbol("("), Token::Symbol("::"), Token::Symbol(")")) => ("::", 3),
            _ => return None,
        };
        let start = self.here();
        self.position += length;
        Some(Name { text, span: self.since(start) })
    }

    /// Reads the `A.B.` before a name, if it is there.
    pub fn qualifier(&mut self) -> Option<ModuleExpression<'a>> {
        let mut module = None;
        while let (Token::Upper(text), Token::Symbol(".")) = (self.peek(), self.peek_at(1)) {
            let name = Name { text, span: self.advance() };
            module = Some(self.module_named(module, name));
            self.advance();
        }
        module
    }

    pub fn module_named(
        &self,
        outer: Option<ModuleExpression<'a>>,
        name: Name<'a>,
    ) -> ModuleExpression<'a> {
        let path = qualified(outer, name);
        self.place(path.span, ModuleKind::Path(path))
    }

    pub fn field_path(&mut self) -> Result<Path<'a>> {
        let module = self.qualifier();
        Ok(qualified(module, self.lower("a field")?))
    }

    /// Reads a literal, if one is next.
    pub fn constant(&mut self, negative: bool) -> Result<Option<Constant<'a>>> {
        let constant = match self.peek() {
            Token::Integer(text) => literal::integer(self.arena, text, negative, self.unbounded),
            Token::Float(text) => literal::float(text)
                .map(|value| Constant::Float(if negative { -value } else { value }))
                .ok_or(BadNumber::Malformed),
            Token::Char(byte) => Ok(Constant::Char(byte)),
            Token::String(bytes) => Ok(Constant::String(bytes)),
            _ => return Ok(None),
        };
        let span = self.advance();
        constant.map(Some).map_err(|fault| match fault {
            BadNumber::Malformed => Diagnostic::error(span, "this is not a number"),
            BadNumber::OutOfRange(IntegerType::Int) => {
                Diagnostic::error(span, "this number does not fit the 63 bits of an `int`")
                    .help("`[@@@landin.unbounded]` makes the file's integers unbounded")
            }
            BadNumber::OutOfRange(_) => {
                Diagnostic::error(span, "this number does not fit its type")
            }
        })
    }
}

pub fn qualified<'a>(module: Option<ModuleExpression<'a>>, name: Name<'a>) -> Path<'a> {
    let span = module.map_or(name.span, |module| module.span.to(name.span));
    Path { module, name: name.text, span }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_nest_meets_the_limit() {
        let ways = [
            ("", "("),
            ("", "let x = 1 in "),
            ("", "(1) :: "),
            ("", "- "),
            ("", "! "),
            ("", "{ ("),
            ("let ", "Some "),
            ("type t = ", "int -> "),
            ("", "module M = struct "),
            ("module type S = ", "sig module M : "),
        ];
        for (start, level) in ways {
            let (arena, text) = (Bump::new(), start.to_owned() + &level.repeat(20));
            let (tokens, unbounded) = lexer::tokens(&arena, text.as_bytes(), 1).unwrap();
            let depth = MAX_NESTING - 10;
            let mut parser = Parser { arena: &arena, tokens, position: 0, depth, unbounded };
            let error = parser.structure().err().unwrap();
            assert_eq!(error.message, Diagnostic::too_deep(error.span).message, "{text}");
        }
    }
}
