//! Parses a refinement type. `forall` reaches as far as it can, and `->` groups to the right.

use super::predicates::Formulas;
use super::{Former, Part, PartId, Predicate, Quantified};
use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};
use crate::textbook::lexer::Token;
use crate::textbook::parser::{Parsed, Parser};
use crate::textbook::syntax::{Binder, BinderId, Dialect, Expr, ExprId};
use crate::textbook::types::Form;
use landin_format::Primitive;

/// The most formers and quantified names in one type.
const MAX_SIZE: usize = 256;

struct TypeParser<'a> {
    parser: Parser<'a>,
    source: &'a Source,
    parts: Vec<Part>,
    /// By [`Quantified`].
    binders: Vec<BinderId>,
    formulas: Formulas,
    depth: usize,
}

/// The parts, the quantified names, and the program of the formulas.
pub(super) fn parse(source: &Source) -> Parsed<(Vec<Part>, Vec<String>, Program)> {
    let mut this = TypeParser {
        parser: Parser::new(source, Dialect::Textbook)?,
        source,
        parts: Vec::new(),
        binders: Vec::new(),
        formulas: Formulas::default(),
        depth: 0,
    };
    this.quantified()?;
    if this.parser.token != Token::End {
        return Err(this.parser.expected("`->` or the end of the type"));
    }
    let names = this.binders.iter().map(|&binder| this.parser.syntax[binder].name.to_owned());
    Ok((this.parts, names.collect(), this.formulas.finish()))
}

impl<'a> TypeParser<'a> {
    fn quantified(&mut self) -> Parsed<PartId> {
        let (start, first) = (self.parser.span, self.binders.len());
        if !self.parser.accept(Token::Name("forall"))? {
            return self.function();
        }
        while self.binders.len() == first || matches!(self.parser.token, Token::Name(_)) {
            if self.parser.token == Token::Name("v") {
                let message = "`v` names the value in a predicate, and cannot be quantified";
                return Err(Diagnostic::error(self.parser.span, message));
            }
            let binder = self.parser.binder()?;
            self.parser.bind(binder);
            self.binders.push(binder);
        }
        let own = first..self.binders.len();
        self.parser.close(".", start)?;
        let body = self.nested(Self::quantified)?;
        own.clone().for_each(|index| self.parser.unbind(self.binders[index]));
        self.parts[body.0].forall.splice(..0, own.map(Quantified));
        Ok(body)
    }

    fn function(&mut self) -> Parsed<PartId> {
        let start = self.parser.span;
        let from = self.operand()?;
        if !self.parser.accept(Token::Symbol("->"))? {
            return Ok(from);
        }
        let to = self.nested(Self::quantified)?;
        Ok(self.add(Former::Function(from, to), start))
    }

    fn operand(&mut self) -> Parsed<PartId> {
        let token = self.parser.token;
        let (Token::Name("Top" | "Unit" | "Nat" | "Bool" | "ref") | Token::Symbol("(")) = token
        else {
            let types = "the types are Top, Unit, Nat{…}, Bool{…}, ref T, T -> T and forall n. T";
            return Err(self.parser.expected("a type").help(types));
        };
        let start = self.parser.advance()?;
        let former = match token {
            Token::Name("Top") => Former::Top,
            Token::Name("Unit") => Former::Unit,
            Token::Name("Nat") => Former::Nat(self.predicate(Form::Int)?),
            Token::Name("Bool") => Former::Bool(self.predicate(Form::Bool)?),
            Token::Name("ref") => Former::Ref(self.nested(Self::operand)?),
            _ => {
                let inner = self.nested(Self::quantified)?;
                return self.parser.close(")", start).map(|()| inner);
            }
        };
        Ok(self.add(former, start))
    }

    /// `{e}`, if it is next, where `v` has this form.
    fn predicate(&mut self, form: Form<'a>) -> Parsed<Option<Predicate>> {
        let opening = self.parser.span;
        if !self.parser.accept(Token::Symbol("{"))? {
            return Ok(None);
        }
        let v = Binder { name: "v", span: opening, annotation: None };
        let v = self.parser.syntax.add_binder(v);
        self.parser.bind(v);
        let body = self.condition(v)?;
        self.parser.unbind(v);
        self.parser.close("}", opening)?;
        self.formulas.predicate(&mut self.parser, &self.binders, (v, form), body).map(Some)
    }

    /// An expression. As in the paper, `= e` is short for `v = e`; so are the other comparisons.
    fn condition(&mut self, v: BinderId) -> Parsed<ExprId> {
        let Token::Symbol(sign @ ("=" | "<" | "<=" | ">" | ">=")) = self.parser.token else {
            return self.parser.expression();
        };
        let start = self.parser.advance()?;
        let left = self.parser.syntax.add(Expr::Local(v), start);
        let comparison = Primitive::from_name(sign).expect("a comparison is a primitive");
        let expr = Expr::Binary(comparison, left, self.parser.expression()?);
        Ok(self.parser.syntax.add(expr, self.parser.since(start)))
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed<PartId>) -> Parsed<PartId> {
        self.depth += 1;
        if self.depth.max(self.parts.len() + self.binders.len()) > MAX_SIZE {
            let message = format!("the type is larger than the limit of {MAX_SIZE} parts");
            return Err(Diagnostic::error(self.parser.span, message));
        }
        let part = parse(self);
        self.depth -= 1;
        part
    }

    fn add(&mut self, former: Former, start: Span) -> PartId {
        let written = &self.source.text[self.source.range(self.parser.since(start))];
        let words: Vec<_> = str::from_utf8(written).unwrap_or("").split_whitespace().collect();
        self.parts.push(Part { forall: Vec::new(), former, text: words.join(" ") });
        PartId(self.parts.len() - 1)
    }
}
