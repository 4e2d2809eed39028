//! Parses patterns.

use super::lexer::Token;
use super::parser::{Parser, qualified};
use super::tree::{Constant, Name, Pattern, PatternKind as Kind};
use crate::diagnostic::Diagnostic;
use crate::ocaml::{Result, unsupported};
use crate::source::Span;

impl<'a> Parser<'a> {
    pub fn pattern(&mut self) -> Result<Pattern<'a>> {
        let mut first = self.constructed_pattern()?;
        loop {
            let pattern = self.alternatives(first)?;
            if !self.eat("as") {
                return Ok(pattern);
            }
            // `as` takes all that precedes it, yet more may follow: `x as y, z`.
            let name = self.value_name().ok_or_else(|| self.expected("a name"))?;
            first = self.node(pattern.span, Kind::Alias(pattern, name));
        }
    }

    pub fn annotated_pattern(&mut self) -> Result<Pattern<'a>> {
        let pattern = self.pattern()?;
        if !self.eat(":") {
            return Ok(pattern);
        }
        let annotation = self.type_expression()?;
        Ok(self.node(pattern.span, Kind::Annotated(pattern, annotation)))
    }

    /// The operands of a run of `symbol` that begins with `first`. `complete` reads the rest of an
    /// operand, which binds more tightly.
    fn run_of(
        &mut self,
        symbol: &str,
        first: Pattern<'a>,
        complete: fn(&mut Self, Pattern<'a>) -> Result<Pattern<'a>>,
    ) -> Result<Vec<Pattern<'a>>> {
        let mut operands = vec![complete(self, first)?];
        while self.eat(symbol) {
            let next = self.constructed_pattern()?;
            operands.push(complete(self, next)?);
        }
        Ok(operands)
    }

    fn alternatives(&mut self, first: Pattern<'a>) -> Result<Pattern<'a>> {
        Ok(match self.run_of("|", first, Self::components)?[..] {
            [only] => only,
            ref several => self.node(first.span, Kind::Or(self.slice(several))),
        })
    }

    fn components(&mut self, first: Pattern<'a>) -> Result<Pattern<'a>> {
        Ok(match self.run_of(",", first, Self::cells)?[..] {
            [only] => only,
            ref several => self.node(first.span, Kind::Tuple(self.slice(several))),
        })
    }

    fn cells(&mut self, first: Pattern<'a>) -> Result<Pattern<'a>> {
        if !self.at("::") {
            return Ok(first);
        }
        let operands = self.run_of("::", first, |_, operand| Ok(operand))?;
        Ok(self.list_pattern(&operands[..operands.len() - 1], operands[operands.len() - 1]))
    }

    fn list_pattern(&self, heads: &[Pattern<'a>], tail: Pattern<'a>) -> Pattern<'a> {
        heads.iter().rev().fold(tail, |tail, &head| {
            let span = head.span.to(tail.span);
            let pair = self.place(span, Kind::Tuple(self.slice(&[head, tail])));
            self.place(span, Kind::Construct(Name { text: "::", span }.into(), Some(pair)))
        })
    }

    fn constructed_pattern(&mut self) -> Result<Pattern<'a>> {
        self.nested(|this| {
            let start = this.here();
            let kind = if this.eat("lazy") {
                Kind::Lazy(this.simple_pattern()?)
            } else if this.eat("exception") {
                Kind::Exception(this.constructed_pattern()?)
            } else {
                let bare = matches!(this.peek(), Token::Upper(_))
                    || this.peek_at(1) == Token::Symbol("::");
                let pattern = this.simple_pattern()?;
                match pattern.kind {
                    Kind::Construct(path, None)
                        if bare && (this.starts_simple_pattern() || this.at("lazy")) =>
                    {
                        Kind::Construct(path, Some(this.constructed_pattern()?))
                    }
                    _ => return Ok(pattern),
                }
            };
            Ok(this.node(start, kind))
        })
    }

    pub fn starts_simple_pattern(&self) -> bool {
        match self.peek() {
            Token::Symbol(symbol) => {
                matches!(symbol, "_" | "(" | "[" | "[|" | "{" | "true" | "false" | "-" | "+" | "`")
            }
            Token::BindingOperator(_) | Token::Label(_) | Token::OptionalLabel(_) | Token::End => {
                false
            }
            _ => true,
        }
    }

    pub fn simple_pattern(&mut self) -> Result<Pattern<'a>> {
        let start = self.here();
        let module = self.qualifier();
        let kind = if let Some(name) = self.constructor_name() {
            Kind::Construct(qualified(module, name), None)
        } else if let Some(module) = module {
            if !matches!(self.peek(), Token::Symbol("(" | "[" | "[|" | "{")) {
                return Err(self.expected("a constructor"));
            }
            Kind::Open(module, self.simple_pattern()?)
        } else if let Some(name) = self.value_name() {
            Kind::Variable(name.text)
        } else if self.eat("_") {
            Kind::Any
        } else if self.eat_pair("(", "module") {
            return Err(unsupported(start, "first-class modules"));
        } else if self.eat("(") {
            let inner = self.annotated_pattern()?;
            self.close(")", start)?;
            inner.kind
        } else if self.eat("[") {
            let heads = self.enclosed(start, "]", Self::pattern)?;
            let span = self.since(start);
            let empty = self.place(span, Kind::Construct(Name { text: "[]", span }.into(), None));
            self.list_pattern(heads, empty).kind
        } else if self.eat("[|") {
            Kind::Array(self.enclosed(start, "|]", Self::pattern)?)
        } else if self.eat("{") {
            self.record_pattern(start)?
        } else {
            self.constant_pattern()?
        };
        Ok(self.node(start, kind))
    }

    fn constant_pattern(&mut self) -> Result<Kind<'a>> {
        let start = self.here();
        let number = matches!(self.peek_at(1), Token::Integer(_) | Token::Float(_));
        let negative = number && !self.eat("+") && self.eat("-");
        let constant = self.constant(negative)?.ok_or_else(|| self.expected("a pattern"))?;
        if !self.eat("..") {
            return Ok(Kind::Constant(constant));
        }
        match (constant, self.constant(false)?) {
            (Constant::Char(a), Some(Constant::Char(b))) => Ok(Kind::Range(a.min(b), a.max(b))),
            _ => Err(Diagnostic::error(self.since(start), "only characters can form a range")),
        }
    }

    fn record_pattern(&mut self, start: Span) -> Result<Kind<'a>> {
        let mut fields = Vec::new();
        loop {
            let field = self.field_path()?;
            let annotation = if self.eat(":") { Some(self.type_expression()?) } else { None };
            let pattern = match self.eat("=") {
                true => self.pattern()?,
                false => self.place(field.span, Kind::Variable(field.name)),
            };
            let annotate =
                |annotation| self.place(pattern.span, Kind::Annotated(pattern, annotation));
            fields.push((field, annotation.map_or(pattern, annotate)));
            if !self.eat(";") || self.at("}") || self.eat_pair("_", ";") || self.eat("_") {
                break;
            }
        }
        self.close("}", start)?;
        Ok(Kind::Record(self.slice(&fields)))
    }
}
