//! Parses applications, and the simple expressions that can be their arguments.

use super::lexer::Token;
use super::parser::{Parser, is_prefix, qualified};
use super::tree::{
    Argument, Expression, ExpressionKind as Kind, ItemKind, Label, Location, ModuleExpression, Name,
};
use crate::diagnostic::Diagnostic;
use crate::ocaml::{Result, unsupported};
use crate::source::Span;

impl<'a> Parser<'a> {
    pub fn application(&mut self) -> Result<Expression<'a>> {
        let start = self.here();
        let bare = matches!(self.peek(), Token::Upper(_)) || self.peek_at(1) == Token::Symbol("::");
        let head = self.atom()?;
        let mut head = self.selections(head, true)?;
        if let Kind::Construct(path, None) = head.kind
            && bare
            && self.starts_simple()
        {
            let argument = self.simple()?;
            head = self.node(start, Kind::Construct(path, Some(argument)));
            if self.starts_simple() {
                return Err(Diagnostic::error(
                    self.here(),
                    "a constructor takes its arguments as one tuple",
                )
                .help(format!("write `{} (a, b)`", path.name)));
            }
        }
        let mut arguments = Vec::new();
        while let Some(argument) = self.argument()? {
            arguments.push(argument);
        }
        if arguments.is_empty() {
            return Ok(head);
        }
        Ok(self.node(start, Kind::Apply(head, self.slice(&arguments))))
    }

    fn argument(&mut self) -> Result<Option<Argument<'a>>> {
        let label = match self.peek() {
            Token::Label(name) => Label::Named(name),
            Token::OptionalLabel(name) => Label::Optional(name),
            Token::Symbol(mark @ ("~" | "?")) => {
                self.advance();
                let start = self.here();
                let enclosed = self.eat("(");
                let name = self.lower("the name of a label")?;
                let mut value = self.variable(name);
                if enclosed {
                    value = self.annotated(value)?;
                    self.close(")", start)?;
                }
                let label = if mark == "~" { Label::Named } else { Label::Optional };
                return Ok(Some((label(name.text), value)));
            }
            _ if self.starts_simple() => return Ok(Some((Label::Positional, self.simple()?))),
            _ => return Ok(None),
        };
        self.advance();
        Ok(Some((label, self.simple()?)))
    }

    fn annotated(&mut self, mut value: Expression<'a>) -> Result<Expression<'a>> {
        if self.eat(":") {
            let annotation = self.type_expression()?;
            value = self.node(value.span, Kind::Annotated(value, annotation));
        }
        if self.eat(":>") {
            let target = self.type_expression()?;
            value = self.node(value.span, Kind::Coerced(value, target));
        }
        Ok(value)
    }

    pub fn simple(&mut self) -> Result<Expression<'a>> {
        let atom = self.atom()?;
        self.selections(atom, false)
    }

    /// Any number of `.field`, `.(i)` and `.[i]`, and perhaps an assignment to the last.
    fn selections(
        &mut self,
        mut value: Expression<'a>,
        assignable: bool,
    ) -> Result<Expression<'a>> {
        let start = value.span;
        while self.eat(".") {
            let opening = self.here();
            // The functions that read and write an element, each with its module.
            let (closing, reader, writer) = match self.peek() {
                Token::Symbol("(") => (")", (Some("Array"), "get"), (Some("Array"), "set")),
                Token::Symbol("[") => ("]", (Some("String"), "get"), (Some("Bytes"), "set")),
                _ if let Some(name) = self.index_operator(0) => {
                    self.advance();
                    let writer = &*self.arena.alloc_str(&format!("{name}<-"));
                    (&name[name.len() - 1..], (None, name), (None, writer))
                }
                Token::Symbol("{") => return Err(unsupported(opening, "bigarrays")),
                _ => {
                    let field = self.field_path()?;
                    if assignable && self.eat("<-") {
                        let kind = Kind::SetField(value, field, self.expression()?);
                        return Ok(self.node(start, kind));
                    }
                    value = self.node(start, Kind::Field(value, field));
                    continue;
                }
            };
            self.advance();
            let index = self.sequence()?;
            self.close(closing, opening)?;
            let span = self.since(opening);
            let function = |this: &Self, (module, text): (Option<&'a str>, &'a str)| {
                let module = module.map(|text| this.module_named(None, Name { text, span }));
                qualified(module, Name { text, span })
            };
            if assignable && self.eat("<-") {
                let operands = [value, index, self.expression()?];
                return Ok(self.call(start, function(self, writer), &operands));
            }
            value = self.call(start, function(self, reader), &[value, index]);
        }
        if assignable && self.at("<-") {
            return Err(Diagnostic::error(start, "`<-` assigns only to a field or an element")
                .help("a `ref` is assigned with `:=`"));
        }
        Ok(value)
    }

    fn atom(&mut self) -> Result<Expression<'a>> {
        let start = self.here();
        let module = self.qualifier();
        let kind = if let Some(name) = self.value_name() {
            Location::named(name.text)
                .map_or(Kind::Variable(qualified(module, name)), Kind::Location)
        } else if let Some(name) = self.constructor_name() {
            Kind::Construct(qualified(module, name), None)
        } else if let Some(module) = module {
            self.local_open(module)?
        } else if let Some(constant) = self.constant(false)? {
            Kind::Constant(constant)
        } else {
            self.bracketed()?
        };
        Ok(self.node(start, kind))
    }

    fn local_open(&mut self, module: ModuleExpression<'a>) -> Result<Kind<'a>> {
        if !matches!(self.peek(), Token::Symbol("(" | "[" | "[|" | "{")) {
            return Err(self.expected("a name"));
        }
        Ok(Kind::Local(self.place(module.span, ItemKind::Open(module)), self.atom()?))
    }

    fn bracketed(&mut self) -> Result<Kind<'a>> {
        let start = self.here();
        if self.eat_pair("begin", "end") {
            return Ok(Kind::Construct(Name { text: "()", span: self.since(start) }.into(), None));
        }
        match self.peek() {
            Token::Symbol("(") if self.peek_at(1) == Token::Symbol("module") => {
                Err(unsupported(start, "first-class modules"))
            }
            Token::Symbol(opening @ ("(" | "begin")) => {
                self.advance();
                let inner = self.sequence()?;
                let inner = self.annotated(inner)?;
                self.close(if opening == "(" { ")" } else { "end" }, start)?;
                Ok(inner.kind)
            }
            _ if self.eat("[") => Ok(Kind::List(self.enclosed(start, "]", Self::expression)?)),
            _ if self.eat("[|") => Ok(Kind::Array(self.enclosed(start, "|]", Self::expression)?)),
            _ if self.eat("{") => self.record(start),
            Token::Symbol(text) if is_prefix(text) => {
                self.advance();
                let operand = self.nested(Self::atom)?;
                Ok(self.call(start, Name { text, span: start }.into(), &[operand]).kind)
            }
            _ => Err(self.expected("an expression")),
        }
    }

    fn record(&mut self, start: Span) -> Result<Kind<'a>> {
        let mut ahead = 0;
        while let (Token::Upper(_), Token::Symbol(".")) =
            (self.peek_at(ahead), self.peek_at(ahead + 1))
        {
            ahead += 2;
        }
        let base = match (self.peek_at(ahead), self.peek_at(ahead + 1)) {
            (Token::Lower(_), Token::Symbol("=" | ";" | "}" | ":")) => None,
            _ => {
                let base = self.nested(Self::simple)?;
                self.expect("with")?;
                Some(base)
            }
        };
        if self.at("}") {
            return Err(self.expected("a field"));
        }
        let fields = self.enclosed(start, "}", |this| {
            let field = this.field_path()?;
            let annotation = if this.eat(":") { Some(this.type_expression()?) } else { None };
            let value = match this.eat("=") {
                true => this.expression()?,
                false => this.variable(Name { text: field.name, span: field.span }),
            };
            Ok((
                field,
                annotation.map_or(value, |ty| this.place(value.span, Kind::Annotated(value, ty))),
            ))
        })?;
        Ok(Kind::Record(base, fields))
    }
}
