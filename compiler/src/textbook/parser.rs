//! Parses an expression, and resolves its names.
//!
//! From the loosest to the tightest: `;`, `:=`, comparisons, `<*>`, `+ -`, `* / mod`, application,
//! `!`. The body of a binder reaches as far as it can; the last part of `if` and `ifz` stops at `;`.

use super::lexer::{Lexer, Token};
use super::syntax::{Binder, BinderId, Dialect, Expr, ExprId, Passing, Predefined, Syntax};
use super::types::{Type, Types};
use crate::diagnostic::Diagnostic;
use crate::guarded::TypeNames;
use crate::source::{MAX_NESTING, Source, Span};
use dashu_int::IBig;
use landin_format::{Primitive, with_stack};
use rustc_hash::FxHashMap;

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Sequence,
    Assignment,
    Comparison,
    Later,
    Sum,
    Product,
    Application,
}

pub(crate) struct Parser<'a> {
    pub syntax: Syntax<'a>,
    pub types: Types<'a>,
    pub type_names: TypeNames<'a>,
    /// The next token, which is not yet taken.
    pub token: Token<'a>,
    pub span: Span,
    /// The token that was taken last.
    taken: (Token<'a>, Span),
    lexer: Lexer<'a>,
    dialect: Dialect,
    /// The binders in scope of each name, the innermost last.
    scope: FxHashMap<&'a str, Vec<BinderId>>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, dialect: Dialect) -> Parsed<Self> {
        let mut lexer = Lexer::new(source);
        let (token, span) = lexer.next_token()?;
        Ok(Self {
            syntax: Syntax::default(),
            types: Types::new(source.text.len()),
            type_names: TypeNames::default(),
            token,
            span,
            taken: (Token::End, span),
            lexer,
            dialect,
            scope: FxHashMap::default(),
            depth: 0,
        })
    }

    /// Takes the next token, and gives its place.
    pub fn advance(&mut self) -> Parsed<Span> {
        self.taken = (self.token, self.span);
        (self.token, self.span) = self.lexer.next_token()?;
        Ok(self.taken.1)
    }

    /// Takes the next token if it is this one.
    pub fn accept(&mut self, token: Token) -> Parsed<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, symbol: &'static str) -> Parsed<()> {
        let found = self.accept(Token::Symbol(symbol))?;
        if found { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// Takes the symbol that closes what began at `opening`.
    pub fn close(&mut self, symbol: &'static str, opening: Span) -> Parsed<()> {
        self.expect(symbol).map_err(|error| error.label(opening, "to go with this"))
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::expected(self.lexer.source, self.span, what)
    }

    /// From `start` to the token that was taken last.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.taken.1)
    }

    /// Parses one level deeper.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            return Err(Diagnostic::too_deep(self.span));
        }
        self.depth += 1;
        let parsed = with_stack(|| parse(self));
        self.depth -= 1;
        parsed
    }

    pub fn name(&mut self) -> Parsed<(&'a str, Span)> {
        let Token::Name(name) = self.token else { return Err(self.expected("a name")) };
        Ok((name, self.advance()?))
    }

    pub fn binder(&mut self) -> Parsed<BinderId> {
        let (name, span) = self.name()?;
        Ok(self.syntax.add_binder(Binder { name, span, annotation: None }))
    }

    pub fn bind(&mut self, binder: BinderId) {
        self.scope.entry(self.syntax[binder].name).or_default().push(binder);
    }

    pub fn unbind(&mut self, binder: BinderId) {
        self.scope.entry(self.syntax[binder].name).or_default().pop();
    }

    pub fn lookup(&self, name: &str) -> Option<BinderId> {
        self.scope.get(name)?.last().copied()
    }

    pub fn expression(&mut self) -> Parsed<ExprId> {
        self.operators(Precedence::Sequence)
    }

    /// What follows `let`, up to the end of the bound expression.
    pub fn definition(&mut self) -> Parsed<(Passing, BinderId, ExprId)> {
        if self.token == Token::Symbol("rec") && self.dialect == Dialect::Guarded {
            return Err(Diagnostic::error(self.span, "a guarded program has no `let rec`")
                .help("write `fix f. e`, in which `f` is available later"));
        }
        let recursive = self.accept(Token::Symbol("rec"))?;
        let mut passing = Passing::AsArgument;
        if !recursive
            && self.token == Token::Name("name")
            && matches!(self.ahead(), [Token::Name(_), _])
        {
            self.advance()?;
            passing = Passing::ByName;
        }
        let (name, span) = self.name()?;
        self.type_names.enter_definition();
        let mut parameters = Vec::new();
        let annotation = self.annotation()?;
        if annotation.is_none() {
            self.parameters(&mut parameters)?;
        }
        self.expect("=")?;
        let binder = Binder { name, span, annotation };
        let itself = recursive.then(|| self.syntax.add_binder(binder));
        itself.inspect(|&itself| self.bind(itself));
        let mut value = self.abstraction(&parameters, span)?;
        if let Some(itself) = itself {
            self.unbind(itself);
            value = self.add(Expr::Fix(itself, value), span);
        }
        self.type_names.leave_definition();
        Ok((passing, self.syntax.add_binder(binder), value))
    }

    /// The two tokens after the next.
    fn ahead(&self) -> [Token<'a>; 2] {
        let mut lexer = self.lexer;
        [(); 2].map(|()| lexer.next_token().map_or(Token::End, |(token, _)| token))
    }

    fn add(&mut self, expr: Expr, start: Span) -> ExprId {
        self.syntax.add(expr, self.since(start))
    }

    /// `: T`, which only a guarded program has.
    fn annotation(&mut self) -> Parsed<Option<Type>> {
        let annotated = self.dialect == Dialect::Guarded && self.accept(Token::Symbol(":"))?;
        annotated.then(|| self.guarded_type()).transpose()
    }

    /// The infix operator that is next, and the loosest operator that its right operand may hold.
    fn infix(&self) -> Option<(Precedence, Precedence, Option<Primitive>)> {
        use Precedence::*;
        let Token::Symbol(sign) = self.token else { return None };
        let (own, right) = match (sign, self.dialect) {
            (";", _) => (Sequence, Sequence),
            (":=", Dialect::Textbook) => {
                return Some((Assignment, Assignment, Some(Primitive::Assign)));
            }
            ("=" | "<" | "<=" | ">" | ">=", _) => (Comparison, Later),
            ("<*>", Dialect::Guarded) => (Later, Sum),
            ("+" | "-", _) => (Sum, Product),
            ("*" | "/" | "mod", _) => (Product, Application),
            _ => return None,
        };
        Some((own, right, Primitive::from_name(sign)))
    }

    fn operators(&mut self, loosest: Precedence) -> Parsed<ExprId> {
        let start = self.span;
        let mut left = self.application()?;
        while let Some((own, tighter, primitive)) = self.infix().filter(|(own, ..)| *own >= loosest)
        {
            self.advance()?;
            let right = with_stack(|| self.operators(tighter))?;
            let expr = match (primitive, own) {
                (Some(primitive), _) => Expr::Binary(primitive, left, right),
                (None, Precedence::Later) => Expr::ApplyLater(left, right),
                (None, _) => Expr::Sequence(left, right),
            };
            left = self.add(expr, start);
        }
        Ok(left)
    }

    fn application(&mut self) -> Parsed<ExprId> {
        let start = self.span;
        let mut function = self.operand()?;
        while match self.token {
            Token::Name(name) => name != "type" || self.dialect == Dialect::Textbook,
            Token::Symbol(symbol) => matches!(symbol, "(" | "!" | "true" | "false" | "\\" | "μ"),
            Token::Digits(_) => true,
            Token::End => false,
        } {
            let argument = self.operand()?;
            function = self.add(Expr::Apply(function, argument), start);
        }
        Ok(function)
    }

    fn operand(&mut self) -> Parsed<ExprId> {
        let form: fn(&mut Self, Span) -> Parsed<ExprId> = match self.token {
            Token::Symbol("(") => Self::parenthesized,
            Token::Symbol("\\") => Self::lambda,
            Token::Symbol("μ") => Self::fixpoint,
            Token::Name("fix") if self.is_fixpoint() => Self::fixpoint,
            Token::Symbol("let") => Self::let_in,
            Token::Symbol("if") => Self::conditional,
            Token::Symbol("ifz") => Self::if_zero,
            Token::Symbol("case") => Self::case,
            Token::Symbol("-") => Self::negation,
            Token::Symbol("!") if self.dialect == Dialect::Textbook => Self::dereference,
            _ => return self.leaf(),
        };
        // A form and the parentheses around it are one level.
        let same_level = self.taken.0 == Token::Symbol("(") && self.token != Token::Symbol("(");
        let start = self.advance()?;
        if same_level { form(self, start) } else { self.nested(|parser| form(parser, start)) }
    }

    /// In a guarded program `fix` is a name too, unless a binder follows it.
    fn is_fixpoint(&self) -> bool {
        self.dialect == Dialect::Textbook
            || matches!(self.ahead(), [Token::Name(_), Token::Symbol(".")])
    }

    fn leaf(&mut self) -> Parsed<ExprId> {
        let expr = match self.token {
            Token::Digits(digits) => Expr::Integer(digits.parse().expect("digits are a number")),
            Token::Symbol("true") => Expr::Bool(true),
            Token::Symbol("false") => Expr::Bool(false),
            Token::Name(name) => match (self.lookup(name), Predefined::named(name, self.dialect)) {
                (Some(binder), _) => Expr::Local(binder),
                (None, Some(predefined)) => Expr::Predefined(predefined),
                (None, None) if name == "z" => Expr::Integer(IBig::ZERO),
                (None, None) => return Err(self.unbound(name)),
            },
            _ => return Err(self.expected("an expression")),
        };
        let span = self.advance()?;
        Ok(self.add(expr, span))
    }

    fn unbound(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::error(self.span, format!("the name `{name}` is not bound"));
        match (name, self.dialect) {
            ("fun" | "fn" | "lambda", _) => error.help("a function is written `\\x. e`"),
            ("ref", Dialect::Guarded) => error.help("a guarded program has no references"),
            (_, Dialect::Guarded) => error.help(
                "a definition sees those above it; to name itself, it starts with `fix NAME.`",
            ),
            _ => error,
        }
    }

    fn parenthesized(&mut self, start: Span) -> Parsed<ExprId> {
        if self.accept(Token::Symbol(")"))? {
            return Ok(self.add(Expr::Unit, start));
        }
        let first = self.expression()?;
        let expr = if self.accept(Token::Symbol(","))? {
            Some(Expr::Pair(first, self.expression()?))
        } else {
            self.annotation()?.map(|annotation| Expr::Annotated(first, annotation))
        };
        if self.token == Token::Symbol(",") {
            return Err(self.expected("`)`").help("a pair has two parts; write `(a, (b, c))`"));
        }
        self.close(")", start)?;
        Ok(expr.map_or(first, |expr| self.add(expr, start)))
    }

    /// Any number of `x` or, in a guarded program, `(x : T)`.
    fn parameters(&mut self, parameters: &mut Vec<BinderId>) -> Parsed<()> {
        loop {
            let opening = self.span;
            let enclosed = self.dialect == Dialect::Guarded && self.accept(Token::Symbol("("))?;
            if !enclosed && !matches!(self.token, Token::Name(_)) {
                return Ok(());
            }
            let (name, span) = self.name()?;
            let annotation = if enclosed { self.annotation()? } else { None };
            parameters.push(self.syntax.add_binder(Binder { name, span, annotation }));
            if enclosed {
                self.close(")", opening)?;
            }
        }
    }

    /// An expression in the scope of these parameters, as a function of them.
    fn abstraction(&mut self, parameters: &[BinderId], start: Span) -> Parsed<ExprId> {
        parameters.iter().for_each(|&parameter| self.bind(parameter));
        let mut body = self.expression()?;
        for (index, &parameter) in parameters.iter().enumerate().rev() {
            self.unbind(parameter);
            let start = if index == 0 { start } else { self.syntax[parameter].span };
            body = self.add(Expr::Lambda(parameter, body), start);
        }
        Ok(body)
    }

    fn body(&mut self, binder: BinderId) -> Parsed<ExprId> {
        self.bind(binder);
        let body = self.expression();
        self.unbind(binder);
        body
    }

    fn lambda(&mut self, start: Span) -> Parsed<ExprId> {
        let mut parameters = Vec::new();
        self.parameters(&mut parameters)?;
        let Some(&last) = parameters.last() else { return Err(self.expected("a name")) };
        if let Some(annotation) = self.annotation()? {
            self.syntax.annotate(last, annotation);
        }
        self.close(".", start)?;
        self.abstraction(&parameters, start)
    }

    fn fixpoint(&mut self, start: Span) -> Parsed<ExprId> {
        let itself = self.binder()?;
        self.close(".", start)?;
        let body = self.body(itself)?;
        Ok(self.add(Expr::Fix(itself, body), start))
    }

    fn let_in(&mut self, start: Span) -> Parsed<ExprId> {
        let (passing, binder, value) = self.definition()?;
        self.close("in", start)?;
        let body = self.body(binder)?;
        Ok(self.add(Expr::Let(passing, binder, value, body), start))
    }

    fn conditional(&mut self, start: Span) -> Parsed<ExprId> {
        let condition = self.expression()?;
        self.close("then", start)?;
        let consequent = self.expression()?;
        self.close("else", start)?;
        let alternative = self.operators(Precedence::Assignment)?;
        Ok(self.add(Expr::If(condition, consequent, alternative), start))
    }

    fn if_zero(&mut self, start: Span) -> Parsed<ExprId> {
        let number = self.expression()?;
        self.close(".", start)?;
        let pair = self.operators(Precedence::Assignment)?;
        Ok(self.add(Expr::IfZero(number, pair), start))
    }

    fn case(&mut self, start: Span) -> Parsed<ExprId> {
        let scrutinee = self.expression()?;
        self.close("of", start)?;
        self.accept(Token::Symbol("|"))?;
        let (labels, swapped) = match (self.token, self.dialect) {
            (Token::Name("z"), _) => (["z", "s"], false),
            (Token::Name("s"), _) => (["s", "z"], true),
            (Token::Name("inl"), Dialect::Guarded) => (["inl", "inr"], false),
            (Token::Name("inr"), Dialect::Guarded) => (["inr", "inl"], true),
            (_, Dialect::Textbook) => return Err(self.expected("`z` or `s`")),
            (_, Dialect::Guarded) => return Err(self.expected("`inl`, `inr`, `z` or `s`")),
        };
        let first = self.branch(labels[0])?;
        self.close("|", start)?;
        let second = self.branch(labels[1])?;
        let expr = match if swapped { (second, first) } else { (first, second) } {
            ((Some(x), left), (Some(y), right)) => {
                Expr::SumCase(scrutinee, [(x, left), (y, right)])
            }
            ((None, zero), (Some(x), other)) => Expr::NatCase(scrutinee, zero, (x, other)),
            (_, (None, _)) => unreachable!("`s` and `inr` bind a name"),
        };
        Ok(self.add(expr, start))
    }

    fn branch(&mut self, label: &str) -> Parsed<(Option<BinderId>, ExprId)> {
        if !self.accept(Token::Name(label))? {
            return Err(self.expected(&format!("`{label}`")));
        }
        let binder = (label != "z").then(|| self.binder()).transpose()?;
        self.expect("=>")?;
        let body = match binder {
            Some(binder) => self.body(binder)?,
            None => self.expression()?,
        };
        Ok((binder, body))
    }

    fn negation(&mut self, start: Span) -> Parsed<ExprId> {
        let zero = self.add(Expr::Integer(IBig::ZERO), start);
        let operand = self.application()?;
        Ok(self.add(Expr::Binary(Primitive::Sub, zero, operand), start))
    }

    fn dereference(&mut self, start: Span) -> Parsed<ExprId> {
        let reference = self.operand()?;
        Ok(self.add(Expr::Deref(reference), start))
    }
}
