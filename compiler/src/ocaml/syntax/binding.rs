//! Parses the forms that bind names: `fun`, `let` and the binding operators.

use super::lexer::Token;
use super::parser::Parser;
use super::tree::{
    Binding, Bindings, Expression, ExpressionKind as Kind, Label, Name, Parameter, Pattern,
    PatternKind,
};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::source::Span;

impl<'a> Parser<'a> {
    pub fn lambda(&mut self, _: Span) -> Result<Kind<'a>> {
        let parameters = self.parameters()?;
        let result = if self.eat(":") { Some(self.applied_type()?) } else { None };
        self.expect("->")?;
        let body = self.sequence()?;
        let body =
            result.map_or(body, |result| self.place(body.span, Kind::Annotated(body, result)));
        Ok(Kind::Fun(parameters, body))
    }

    pub fn let_in(&mut self, start: Span) -> Result<Kind<'a>> {
        if matches!(self.peek(), Token::Symbol("open" | "module" | "exception")) {
            let item = self.item()?;
            self.close("in", start)?;
            return Ok(Kind::Local(item, self.sequence()?));
        }
        let bindings = self.bindings()?;
        self.close("in", start)?;
        Ok(Kind::Let(bindings, self.sequence()?))
    }

    /// What follows `let`.
    pub fn bindings(&mut self) -> Result<Bindings<'a>> {
        let strict = self.peek_at(1) == Token::Lower("strict") && self.eat("%");
        if strict {
            self.advance();
        }
        let recursive = self.eat("rec");
        Ok(Bindings { recursive, strict, list: self.separated("and", Self::binding)? })
    }

    fn binding(&mut self) -> Result<Binding<'a>> {
        let is_function = self.peek_value_name().is_some_and(|(_, length)| {
            !matches!(self.peek_at(length), Token::Symbol("=" | ":" | "," | "::" | "|" | "as"))
        });
        if is_function {
            let pattern = self.simple_pattern()?;
            let start = self.here();
            let parameters = self.parameters()?;
            let result = if self.eat(":") { Some(self.type_expression()?) } else { None };
            self.expect("=")?;
            let body = self.sequence()?;
            let body =
                result.map_or(body, |result| self.place(body.span, Kind::Annotated(body, result)));
            return Ok(Binding {
                pattern,
                scheme: None,
                value: self.node(start, Kind::Fun(parameters, body)),
            });
        }
        let mut pattern = self.pattern()?;
        let mut scheme = if self.eat(":") { Some(self.scheme()?) } else { None };
        if let Some(plain) = scheme.take_if(|scheme| scheme.variables.is_empty()) {
            pattern = self.node(pattern.span, PatternKind::Annotated(pattern, plain.body));
        }
        self.expect("=")?;
        Ok(Binding { pattern, scheme, value: self.sequence()? })
    }

    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    pub fn binding_operators(&mut self, name: &'a str) -> Result<Expression<'a>> {
        let start = self.advance();
        let (mut pattern, mut value) = self.operator_binding()?;
        while let Token::BindingOperator(text) = self.peek()
            && text.starts_with("and")
        {
            let operator = Name { text, span: self.advance() };
            let (next_pattern, next_value) = self.operator_binding()?;
            let pair = PatternKind::Tuple(self.slice(&[pattern, next_pattern]));
            pattern = self.place(pattern.span.to(next_pattern.span), pair);
            value = self.call(value.span, operator.into(), &[value, next_value]);
        }
        self.close("in", start)?;
        let parameter = Parameter::Value { label: Label::Positional, pattern, default: None };
        let rest = Kind::Fun(self.slice(&[parameter]), self.sequence()?);
        let operator = Name { text: name, span: start };
        Ok(self.call(start, operator.into(), &[value, self.node(pattern.span, rest)]))
    }

    fn operator_binding(&mut self) -> Result<(Pattern<'a>, Expression<'a>)> {
        if let (Token::Lower(_), Token::Symbol("in") | Token::BindingOperator(_)) =
            (self.peek(), self.peek_at(1))
        {
            let name = self.lower("a name")?;
            return Ok((
                self.place(name.span, PatternKind::Variable(name.text)),
                self.variable(name),
            ));
        }
        let binding = self.binding()?;
        Ok((binding.pattern, binding.value))
    }

    pub fn variable(&self, name: Name<'a>) -> Expression<'a> {
        self.place(name.span, Kind::Variable(name.into()))
    }

    /// One or more parameters of a function.
    fn parameters(&mut self) -> Result<&'a [Parameter<'a>]> {
        let mut parameters = Vec::new();
        loop {
            let start = self.here();
            if self.eat_pair("(", "type") {
                while !self.eat(")") {
                    parameters.push(Parameter::Type(self.lower("the name of a type")?));
                }
                continue;
            }
            let (label, (pattern, default)) = match self.peek() {
                Token::Label(name) => {
                    self.advance();
                    (Label::Named(name), (self.simple_pattern()?, None))
                }
                Token::OptionalLabel(name) => {
                    self.advance();
                    (Label::Optional(name), self.pattern_with_default()?)
                }
                Token::Symbol(mark @ ("~" | "?")) => {
                    self.advance();
                    let (pattern, default) = self.pattern_with_default()?;
                    match (pattern.variable(), mark, default) {
                        (Some(name), "?", _) => (Label::Optional(name), (pattern, default)),
                        (Some(name), _, None) => (Label::Named(name), (pattern, None)),
                        _ => {
                            return Err(Diagnostic::error(
                                self.since(start),
                                "expected the name of a label",
                            ));
                        }
                    }
                }
                _ if parameters.is_empty() || self.starts_simple_pattern() => {
                    (Label::Positional, (self.simple_pattern()?, None))
                }
                _ => return Ok(self.slice(&parameters)),
            };
            parameters.push(Parameter::Value { label, pattern, default });
        }
    }

    /// `x` or `(p : t = default)`, where the type and the default are optional.
    fn pattern_with_default(&mut self) -> Result<(Pattern<'a>, Option<Expression<'a>>)> {
        let start = self.here();
        if !self.eat("(") {
            return Ok((self.simple_pattern()?, None));
        }
        let pattern = self.annotated_pattern()?;
        let default = if self.eat("=") { Some(self.sequence()?) } else { None };
        self.close(")", start)?;
        Ok((pattern, default))
    }
}
