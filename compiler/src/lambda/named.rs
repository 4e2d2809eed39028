//! Parses `.lam`, the text form of the pure λ-calculus.
//!
//! ```text
//! term ::= \name [.] term | let name = term; … [;] in term | term term | (term) | name
//! ```

use super::graph::{Graph, Origin, Step};
use crate::diagnostic::Diagnostic;
use crate::source::{MAX_NESTING, Source, Span, first_character};
use landin_format::with_stack;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Name(&'a [u8]),
    Let,
    In,
    Sign(char),
    End,
}

type Parsed<T = ()> = Result<T, Diagnostic>;

struct Parser<'a> {
    source: &'a Source,
    /// The next token, which is not yet taken.
    token: Token<'a>,
    span: Span,
    /// Of the token that was taken last.
    taken: Span,
    graph: Graph,
    origins: Vec<Origin>,
    /// For each name, the depths of the binders in scope.
    scope: FxHashMap<&'a [u8], Vec<u32>>,
    binders: u32,
    nesting: usize,
}

/// The term of a text, and the origin of each of its steps.
pub(super) fn parse(source: &Source) -> Parsed<(Graph, Vec<Origin>)> {
    let mut parser = Parser {
        source,
        token: Token::End,
        span: source.span(0..0),
        taken: Span::NONE,
        graph: Graph::default(),
        origins: Vec::new(),
        scope: FxHashMap::default(),
        binders: 0,
        nesting: 0,
    };
    parser.advance()?;
    parser.term()?;
    parser.expect(Token::End, "the end of the term")?;
    Ok((parser.graph, parser.origins))
}

impl<'a> Parser<'a> {
    /// Takes the next token, and gives its place.
    fn advance(&mut self) -> Parsed<Span> {
        let text: &'a [u8] = &self.source.text;
        let skip = |mut at: usize, accept: fn(char) -> bool| {
            while at < text.len() {
                match first_character(&text[at..]) {
                    (character, width) if accept(character) => at += width,
                    _ => break,
                }
            }
            at
        };
        let last_end = self.source.range(self.span).end;
        let mut start = skip(last_end, char::is_whitespace);
        while text[start..].starts_with(b"--") {
            start = skip(skip(start, |next| next != '\n'), char::is_whitespace);
        }
        let word_end =
            skip(start, |next| next.is_alphanumeric() && next != 'λ' || matches!(next, '_' | '\''));
        let (token, range) = match &text[start..word_end] {
            b"let" => (Token::Let, start..word_end),
            b"in" => (Token::In, start..word_end),
            word @ [_, ..] => (Token::Name(word), start..word_end),
            [] if start == text.len() => (Token::End, last_end..last_end),
            [] => match first_character(&text[start..]) {
                ('\\' | 'λ', width) => (Token::Sign('\\'), start..start + width),
                (sign @ ('.' | '(' | ')' | '=' | ';'), _) => (Token::Sign(sign), start..start + 1),
                _ => return Err(Diagnostic::unexpected_character(self.source, start)),
            },
        };
        self.token = token;
        self.taken = std::mem::replace(&mut self.span, self.source.span(range));
        Ok(self.taken)
    }

    fn accept(&mut self, token: Token) -> Parsed<bool> {
        if self.token == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, token: Token, what: &str) -> Parsed {
        if self.accept(token)? { Ok(()) } else { Err(self.expected(what)) }
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let error = Diagnostic::expected(self.source, self.span, what);
        if self.token == Token::Sign('.') {
            error.help("each parameter has its own `\\`")
        } else {
            error
        }
    }

    fn emit(&mut self, step: Step, start: Span, name: Span) {
        self.graph.push(step);
        self.origins.push(Origin { term: start.to(self.taken), name });
    }

    /// Takes a name, and brings it into scope.
    fn bind(&mut self) -> Parsed<(&'a [u8], Span)> {
        let Token::Name(name) = self.token else { return Err(self.expected("a name")) };
        self.scope.entry(name).or_default().push(self.binders);
        self.binders += 1;
        Ok((name, self.advance()?))
    }

    /// Ends the scope of a name, and the term that binds it.
    fn unbind(&mut self, step: Step, start: Span, (name, span): (&'a [u8], Span)) {
        self.scope.entry(name).or_default().pop();
        self.binders -= 1;
        self.emit(step, start, span);
    }

    fn term(&mut self) -> Parsed {
        if self.nesting == 2 * MAX_NESTING {
            return Err(Diagnostic::too_deep(self.span));
        }
        self.nesting += 1;
        let start = self.span;
        with_stack(|| self.operand())?;
        while matches!(self.token, Token::Name(_) | Token::Sign('(' | '\\')) {
            with_stack(|| self.operand())?;
            self.emit(Step::Apply, start, Span::NONE);
        }
        self.nesting -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Parsed {
        let start = self.span;
        match self.token {
            Token::Name(name) => {
                let Some(&binder) = self.scope.get(name).and_then(|depths| depths.last()) else {
                    return Err(self.unbound(name));
                };
                self.advance()?;
                self.emit(Step::Variable(self.binders - 1 - binder), start, Span::NONE);
            }
            Token::Sign('(') => {
                self.advance()?;
                self.term()?;
                self.expect(Token::Sign(')'), "`)`")
                    .map_err(|error| error.label(start, "to go with this"))?;
            }
            Token::Sign('\\') => {
                self.advance()?;
                let parameter = self.bind()?;
                self.accept(Token::Sign('.'))?;
                self.term()?;
                self.unbind(Step::Lambda, start, parameter);
            }
            Token::Let => self.definitions()?,
            _ => return Err(self.expected("a term")),
        }
        Ok(())
    }

    fn definitions(&mut self) -> Parsed {
        self.advance()?;
        let mut names = Vec::new();
        while !self.accept(Token::In)? {
            names.push(self.bind()?);
            self.expect(Token::Sign('='), "`=`")?;
            self.term()?;
            if self.token != Token::In {
                self.expect(Token::Sign(';'), "`;` or `in`")?;
            }
        }
        self.term()?;
        names.into_iter().rev().for_each(|name| self.unbind(Step::Define, name.1, name));
        Ok(())
    }

    fn unbound(&self, name: &[u8]) -> Diagnostic {
        let name = String::from_utf8_lossy(name);
        Diagnostic::error(self.span, format!("the term is not closed: `{name}` is not bound"))
    }
}
