//! Parses expressions, by precedence climbing, and the bindings of `let`.

use super::lexer::Token;
use super::parser::{Parser, Precedence, infix, is_prefix, qualified};
use super::tree::{
    Argument, Binding, Bindings, Case, Constant, Direction, Expression, ExpressionKind as Kind,
    ItemKind, Label, Location, ModuleExpression, Name, Parameter, Path, Pattern, PatternKind,
};
use crate::diagnostic::Diagnostic;
use crate::ocaml::{Result, unsupported};
use crate::source::Span;
use landin_format::with_stack;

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

    fn starts_simple(&self) -> bool {
        match self.peek() {
            Token::Symbol("(" | "[" | "[|" | "{" | "begin" | "true" | "false" | "`") => true,
            Token::Symbol(symbol) => is_prefix(symbol),
            Token::BindingOperator(_) | Token::Label(_) | Token::OptionalLabel(_) | Token::End => {
                false
            }
            _ => true,
        }
    }

    fn expression(&mut self) -> Result<Expression<'a>> {
        self.operators(Precedence::Assignment)
    }

    /// Operands joined by the operators that bind at least as tightly as `least`.
    fn operators(&mut self, least: Precedence) -> Result<Expression<'a>> {
        with_stack(|| {
            let mut left = self.operand()?;
            while let Token::Symbol(symbol) = self.peek()
                && let Some((precedence, right)) = infix(symbol)
                && precedence >= least
            {
                left = self.operation(left, symbol, right)?;
            }
            Ok(left)
        })
    }

    fn operation(
        &mut self,
        left: Expression<'a>,
        symbol: &'a str,
        least: Precedence,
    ) -> Result<Expression<'a>> {
        let operator = Name { text: symbol, span: self.advance() };
        let mut operands = vec![left, self.operators(least)?];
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

    fn call(&self, start: Span, function: Path<'a>, operands: &[Expression<'a>]) -> Expression<'a> {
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

    fn lambda(&mut self, _: Span) -> Result<Kind<'a>> {
        let parameters = self.parameters()?;
        let result = if self.eat(":") { Some(self.applied_type()?) } else { None };
        self.expect("->")?;
        let body = self.sequence()?;
        let body =
            result.map_or(body, |result| self.place(body.span, Kind::Annotated(body, result)));
        Ok(Kind::Fun(parameters, body))
    }

    fn let_in(&mut self, start: Span) -> Result<Kind<'a>> {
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
    fn binding_operators(&mut self, name: &'a str) -> Result<Expression<'a>> {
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

    fn variable(&self, name: Name<'a>) -> Expression<'a> {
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

    fn application(&mut self) -> Result<Expression<'a>> {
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

    fn simple(&mut self) -> Result<Expression<'a>> {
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
                let operand = with_stack(|| self.atom())?;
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
                let base = with_stack(|| self.simple())?;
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
