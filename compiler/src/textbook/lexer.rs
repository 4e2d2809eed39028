//! The tokens of the textbook notation, of guarded programs and of refinement types.

use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span, first_character};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    Name(&'a str),
    Digits(&'a str),
    /// A keyword or a sign, in its ASCII spelling.
    Symbol(&'static str),
    End,
}

const KEYWORDS: &[&str] =
    &["case", "else", "false", "if", "ifz", "in", "let", "mod", "of", "rec", "then", "true"];

/// The longer signs come first.
const SIGNS: &[&str] = &[
    "<*>", "<=", ">=", ":=", "=>", "->", "\\", ".", ",", ";", ":", "|", "!", "(", ")", "{", "}",
    "+", "-", "*", "/", "=", "<", ">",
];

/// The token that a mathematical character stands for.
fn mathematical(character: char) -> Option<Token<'static>> {
    Some(match character {
        'λ' => Token::Symbol("\\"),
        'μ' | 'µ' => Token::Symbol("μ"),
        '×' => Token::Symbol("*"),
        '−' => Token::Symbol("-"),
        '≤' => Token::Symbol("<="),
        '≥' => Token::Symbol(">="),
        '→' => Token::Symbol("->"),
        '⇒' => Token::Symbol("=>"),
        '⊛' => Token::Symbol("<*>"),
        '▶' => Token::Name("later"),
        '∀' => Token::Name("forall"),
        _ => return None,
    })
}

/// A place in a text. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    pub source: &'a Source,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, at: 0 }
    }

    pub fn next_token(&mut self) -> Result<(Token<'a>, Span), Diagnostic> {
        let last_end = self.at;
        self.skip_blanks()?;
        let start = self.at;
        if self.rest().is_empty() {
            return Ok((Token::End, self.source.span(last_end..last_end)));
        }
        let (character, width) = first_character(self.rest());
        let token = if let Some(token) = mathematical(character) {
            self.at += width;
            token
        } else if character.is_ascii_digit() {
            let word = self.word();
            if !word.bytes().all(|byte| byte.is_ascii_digit()) {
                let span = self.source.span(start..self.at);
                return Err(Diagnostic::error(span, "a number has only the digits 0 to 9"));
            }
            Token::Digits(word)
        } else if character.is_alphabetic() || character == '_' {
            let word = self.word();
            let keyword = KEYWORDS.iter().find(|keyword| **keyword == word);
            keyword.map_or(Token::Name(word), |keyword| Token::Symbol(keyword))
        } else if let Some(sign) =
            SIGNS.iter().find(|sign| self.rest().starts_with(sign.as_bytes()))
        {
            self.at += sign.len();
            Token::Symbol(sign)
        } else {
            return Err(Diagnostic::unexpected_character(self.source, start));
        };
        Ok((token, self.source.span(start..self.at)))
    }

    fn rest(&self) -> &'a [u8] {
        &self.source.text[self.at..]
    }

    fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        while !self.rest().is_empty() {
            match first_character(self.rest()) {
                (character, width) if accept(character) => self.at += width,
                _ => break,
            }
        }
    }

    fn word(&mut self) -> &'a str {
        let start = self.at;
        self.skip_while(|next| {
            next.is_alphanumeric() && mathematical(next).is_none() || matches!(next, '_' | '\'')
        });
        str::from_utf8(&self.source.text[start..self.at]).expect("letters are UTF-8")
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            self.skip_while(char::is_whitespace);
            if !self.rest().starts_with(b"(*") {
                return Ok(());
            }
            let opening = self.source.span(self.at..self.at + 2);
            let mut depth = 0_usize;
            loop {
                let (width, deeper) = match self.rest() {
                    [b'(', b'*', ..] => (2, depth + 1),
                    [b'*', b')', ..] => (2, depth - 1),
                    [_, ..] => (1, depth),
                    [] => return Err(Diagnostic::error(opening, "this comment has no `*)`")),
                };
                (self.at, depth) = (self.at + width, deeper);
                if depth == 0 {
                    break;
                }
            }
        }
    }
}
