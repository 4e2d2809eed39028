//! Parses expressions: operators, by precedence climbing, and the forms that control evaluation.

use super::lexer::Token;
use super::parser::{Parser, Precedence, infix, is_prefix};
use super::tree::{
    Case, Constant, Direction, Expression, ExpressionKind as Kind, Label, Name, Path,
};
use crate::ocaml::{Result, unsupported};
use crate::source::Span;

impl<'a> Parser<'a> {
    /// `e1; e2; …`
    pub fn sequence(&mut self) -> Result<Expression<'a>> {
        let start = self.here();
        let mut before = Vec::new();
        let mut last = self.expression()?;
        while self.eat(";") && self.starts_expression() {
            before.push(last);
            last = self.expression()?;
        }
        if before.is_empty() {
            return Ok(last);
        }
        Ok(self.node(start, Kind::Sequence(self.slice(&before), last)))
    }

    pub fn starts_expression(&self) -> bool {
        match self.peek() {
            Token::Symbol(
                "let" | "match" | "try" | "fun" | "function" | "if" | "while" | "for",
            )
            | Token::Symbol("assert" | "lazy" | "-" | "-." | "+" | "+.") => true,
            Token::BindingOperator(name) => name.starts_with("let"),
            _ => self.starts_simple(),
        }
    }

    pub fn starts_simple(&self) -> bool {
        match self.peek() {
            Token::Symbol("(" | "[" | "[|" | "{" | "begin" | "true" | "false" | "`") => true,
            Token::Symbol(symbol) => is_prefix(symbol),
            Token::BindingOperator(_) | Token::Label(_) | Token::OptionalLabel(_) | Token::End => {
                false
            }
            _ => true,
        }
    }

    pub fn expression(&mut self) -> Result<Expression<'a>> {
        self.operators(Precedence::Assignment)
    }

    /// Operands joined by the operators that bind at least as tightly as `least`.
    fn operators(&mut self, least: Precedence) -> Result<Expression<'a>> {
        let mut left = self.nested(Self::operand)?;
        while let Token::Symbol(symbol) = self.peek()
            && let Some((precedence, right)) = infix(symbol)
            && precedence >= least
        {
            left = self.operation(left, symbol, right)?;
        }
        Ok(left)
    }

    fn operation(
        &mut self,
        left: Expression<'a>,
        symbol: &'a str,
        least: Precedence,
    ) -> Result<Expression<'a>> {
        let operator = Name { text: symbol, span: self.advance() };
        // Only an operator that groups to the right can nest without an operand around it.
        let right = match infix(symbol) == Some((least, least)) {
            true => self.nested(|this| this.operators(least)),
            false => self.operators(least),
        };
        let mut operands = vec![left, right?];
        while symbol == "," && self.eat(",") {
            operands.push(self.operators(least)?);
        }
        let tuple = || self.node(left.span, Kind::Tuple(self.slice(&operands)));
        Ok(match symbol {
            "," => tuple(),
            "::" => self.node(left.span, Kind::Construct(operator.into(), Some(tuple()))),
            _ => self.call(left.span, operator.into(), &operands),
        })
    }

    pub fn call(
        &self,
        start: Span,
        function: Path<'a>,
        operands: &[Expression<'a>],
    ) -> Expression<'a> {
        let arguments = operands.iter().map(|&operand| (Label::Positional, operand));
        let function = self.place(function.span, Kind::Variable(function));
        self.node(start, Kind::Apply(function, self.arena.alloc_slice_fill_iter(arguments)))
    }

    fn operand(&mut self) -> Result<Expression<'a>> {
        let start = self.here();
        let rest: fn(&mut Self, Span) -> Result<Kind<'a>> = match self.peek() {
            Token::Symbol("let") => Self::let_in,
            Token::Symbol("if") => Self::conditional,
            Token::Symbol("for") => Self::for_loop,
            Token::Symbol("while") => {
                |this, start| Ok(Kind::While(this.sequence()?, this.loop_body(start)?))
            }
            Token::Symbol("match") => {
                |this, start| Ok(Kind::Match(this.sequence()?, this.with_cases(start)?))
            }
            Token::Symbol("try") => {
                |this, start| Ok(Kind::Try(this.sequence()?, this.with_cases(start)?))
            }
            Token::Symbol("function") => |this, _| Ok(Kind::Function(this.cases()?)),
            Token::Symbol("fun") => Self::lambda,
            Token::Symbol("assert") => |this, _| Ok(Kind::Assert(this.simple()?)),
            Token::Symbol("lazy") => |this, _| Ok(Kind::Lazy(this.simple()?)),
            Token::Symbol(sign @ ("-" | "-." | "+" | "+.")) => return self.signed(sign),
            Token::BindingOperator(name) if name.starts_with("let") => {
                return self.binding_operators(name);
            }
            _ => return self.application(),
        };
        self.advance();
        let kind = rest(self, start)?;
        Ok(self.node(start, kind))
    }

    fn signed(&mut self, sign: &str) -> Result<Expression<'a>> {
        let start = self.advance();
        let negative = sign.starts_with('-');
        if matches!((sign, self.peek()), ("-" | "+", Token::Integer(_)) | (_, Token::Float(_)))
            && let Some(constant) = self.constant(negative)?
        {
            return Ok(self.node(start, Kind::Constant(constant)));
        }
        let operand = self.operators(Precedence::Negation)?;
        if let Kind::Constant(Constant::Float(value)) = operand.kind {
            let value = if negative { -value } else { value };
            return Ok(self.node(start, Kind::Constant(Constant::Float(value))));
        }
        let text = self.arena.alloc_str(&format!("~{sign}"));
        Ok(self.call(start, Name { text, span: start }.into(), &[operand]))
    }

    fn conditional(&mut self, start: Span) -> Result<Kind<'a>> {
        let condition = self.sequence()?;
        self.close("then", start)?;
        let yes = self.expression()?;
        let no = if self.eat("else") { Some(self.expression()?) } else { None };
        Ok(Kind::If(condition, yes, no))
    }

    fn for_loop(&mut self, start: Span) -> Result<Kind<'a>> {
        let counter = match self.peek() {
            Token::Symbol(text @ "_") => Name { text, span: self.advance() },
            _ => self.lower("the name of a counter")?,
        };
        self.expect("=")?;
        let first = self.sequence()?;
        let direction = match self.peek() {
            Token::Symbol("to") => Direction::Up,
            Token::Symbol("downto") => Direction::Down,
            _ => return Err(self.expected("`to` or `downto`")),
        };
        self.advance();
        Ok(Kind::For(counter, first, direction, self.sequence()?, self.loop_body(start)?))
    }

    fn loop_body(&mut self, start: Span) -> Result<Expression<'a>> {
        self.close("do", start)?;
        let body = self.sequence()?;
        self.close("done", start)?;
        Ok(body)
    }

    fn with_cases(&mut self, start: Span) -> Result<&'a [Case<'a>]> {
        self.close("with", start)?;
        self.cases()
    }

    fn cases(&mut self) -> Result<&'a [Case<'a>]> {
        self.eat("|");
        self.separated("|", |this| {
            if this.peek() == Token::Lower("effect")
                && matches!(this.peek_at(1), Token::Upper(_) | Token::Symbol("("))
            {
                return Err(unsupported(this.here(), "effects"));
            }
            let pattern = this.pattern()?;
            let guard = if this.eat("when") { Some(this.sequence()?) } else { None };
            this.expect("->")?;
            if this.at(".") {
                return Err(unsupported(this.here(), "refutation cases"));
            }
            Ok(Case { pattern, guard, body: this.sequence()? })
        })
    }
}
