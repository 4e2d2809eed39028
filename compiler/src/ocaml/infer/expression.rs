//! Checks expressions: the dispatch on their form, and the forms that control evaluation.

use super::environment::{Access, Entry, Environment, Meaning, State};
use super::{Checker, Context};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{Case, Definition, Expression, Kind};
use crate::ocaml::syntax::tree::{
    self, Constant, Direction, ExpressionKind as Written, Item, ItemKind, Name, PatternKind,
};
use crate::ocaml::types::{Reason, Type};
use crate::source::Span;
use landin_format::with_stack;

/// Where an expression stands.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub environment: Environment<'a>,
    pub span: Span,
    pub expected: Type<'a>,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn infer(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
    ) -> Result<(Expression<'a>, Type<'a>)> {
        if let Written::Variable(path) = written.kind {
            let value = self.lookup_value(environment, path)?;
            return self.use_value(value, written.span);
        }
        let ty = self.fresh();
        Ok((self.check(environment, written, ty)?, ty))
    }

    pub(super) fn check(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
        expected: Type<'a>,
    ) -> Result<Expression<'a>> {
        let site = Site { environment, span: written.span, expected };
        with_stack(|| match written.kind {
            Written::Variable(_) => {
                self.checked_after(site, |this| this.infer(environment, written))
            }
            Written::Constant(constant) => self.constant(site, constant),
            Written::Let(bindings, body) => self.local_let(site, bindings, body),
            Written::Local(item, body) => self.local_item(site, item, body),
            Written::Fun(..) | Written::Function(_) => self.function(site, written),
            Written::Apply(function, arguments) => {
                self.checked_after(site, |this| this.application(site, function, arguments))
            }
            Written::Match(scrutinee, cases) => self.match_with(site, scrutinee, cases),
            Written::Try(body, cases) => self.try_with(site, body, cases),
            Written::Tuple(parts) => self.tuple(site, parts),
            Written::Construct(path, argument) => self.construct(site, path, argument),
            Written::List(elements) => self.list(site, elements),
            Written::Array(elements) => self.array(site, elements),
            Written::Record(base, fields) => self.record(site, base, fields),
            Written::Field(record, field) => {
                self.checked_after(site, |this| this.field(site, record, field))
            }
            Written::SetField(record, field, value) => self.set_field(site, record, field, value),
            Written::If(condition, yes, no) => self.conditional(site, condition, yes, no),
            Written::Sequence(before, last) => self.sequence(site, before, last),
            Written::While(condition, body) => self.while_loop(site, condition, body),
            Written::For(counter, first, direction, last, body) => {
                self.for_loop(site, counter, [first, last], direction, body)
            }
            Written::Annotated(inner, annotation) => self.checked_after(site, |this| {
                let ty = this.annotation(environment, annotation)?;
                Ok((this.argument(environment, inner, ty)?, ty))
            }),
            Written::Coerced(inner, target) => {
                self.checked_after(site, |this| this.coercion(environment, inner, target))
            }
            Written::Location(kind) => {
                self.check(environment, self.location(kind, site.span), expected)
            }
            Written::Assert(condition) => self.assertion(site, condition),
            Written::Lazy(inner) => self.lazy(site, inner),
        })
    }

    /// For a form whose type is found first, and only then held against the expected one.
    fn checked_after(
        &mut self,
        site: Site<'a>,
        infer: impl FnOnce(&mut Self) -> Result<(Expression<'a>, Type<'a>)>,
    ) -> Result<Expression<'a>> {
        let (expression, ty) = infer(self)?;
        self.unify(site.span, ty, site.expected).map(|()| expression)
    }

    /// An expression of type `unit`.
    pub(super) fn statement(&self, site: Site<'a>, kind: Kind<'a>) -> Result<Expression<'a>> {
        self.unify(site.span, self.basic(self.predefined.unit), site.expected)?;
        Ok(self.node(kind, site.span))
    }

    fn constant(&mut self, site: Site<'a>, constant: Constant<'a>) -> Result<Expression<'a>> {
        if let Constant::String(text) = constant
            && let Some(format) = self.format(site, text)?
        {
            return Ok(format);
        }
        self.unify(site.span, self.basic(self.predefined.type_of(constant)), site.expected)?;
        Ok(self.node(Kind::Constant(constant), site.span))
    }

    fn local_item(
        &mut self,
        site: Site<'a>,
        item: Item<'a>,
        body: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let group = self.new_group();
        let body = self.deeper(|this| {
            let context = Context { group, is_local: true, path: "", ..this.context };
            let environment = this.within(context, |this| match item.kind {
                ItemKind::Open(module) => this.open(site.environment, module),
                _ => Ok(site.environment.with_all(this.arena, this.item(site.environment, item)?)),
            })?;
            this.check(environment, body, site.expected)
        })?;
        if self.groups[group.0].is_empty() {
            return Ok(body);
        }
        Ok(self.node(Kind::Define(Definition::Group(group), body), site.span))
    }

    fn match_with(
        &mut self,
        site: Site<'a>,
        scrutinee: tree::Expression<'a>,
        cases: &[tree::Case<'a>],
    ) -> Result<Expression<'a>> {
        let (scrutinee, ty) = self.infer(site.environment, scrutinee)?;
        let mut typed = Vec::new();
        let mut is_handler = Vec::new();
        for case in cases {
            // A case for both a value and an exception is two cases.
            let alternatives = match &case.pattern.kind {
                PatternKind::Or(parts)
                    if parts.iter().any(|part| matches!(part.kind, PatternKind::Exception(_))) =>
                {
                    parts
                }
                _ => std::slice::from_ref(&case.pattern),
            };
            for &pattern in alternatives {
                is_handler.push(matches!(pattern.kind, PatternKind::Exception(_)));
                typed.push(match pattern.kind {
                    PatternKind::Exception(pattern) => {
                        (tree::Case { pattern, ..*case }, self.basic(self.predefined.exn))
                    }
                    _ => (tree::Case { pattern, ..*case }, ty),
                });
            }
        }
        let (mut values, mut handlers) = (Vec::new(), Vec::new());
        for (&case, is_handler) in self.cases(site, typed)?.iter().zip(is_handler) {
            if is_handler { &mut handlers } else { &mut values }.push(case);
        }
        if values.is_empty() {
            return Err(Diagnostic::error(site.span, "this `match` has no case for a value"));
        }
        Ok(self.node(Kind::Match(scrutinee, self.slice(&values), self.slice(&handlers)), site.span))
    }

    fn try_with(
        &mut self,
        site: Site<'a>,
        body: tree::Expression<'a>,
        cases: &[tree::Case<'a>],
    ) -> Result<Expression<'a>> {
        let body = self.check(site.environment, body, site.expected)?;
        let exception = self.basic(self.predefined.exn);
        let cases = self.cases(site, cases.iter().map(|&case| (case, exception)))?;
        Ok(self.node(Kind::Try(body, cases), site.span))
    }

    /// Checks cases, each with the type that it matches: all the patterns, then all the bodies.
    pub(super) fn cases(
        &mut self,
        site: Site<'a>,
        cases: impl IntoIterator<Item = (tree::Case<'a>, Type<'a>)>,
    ) -> Result<&'a [Case<'a>]> {
        let mut patterns = Vec::new();
        for (case, ty) in cases {
            patterns.push((case, self.pattern(site.environment, case.pattern, ty)?));
        }
        let mut checked = Vec::with_capacity(patterns.len());
        for (case, (pattern, bound)) in patterns {
            let environment = self.with_bound(site.environment, &bound);
            let guard = case.guard.map(|guard| self.condition(environment, guard)).transpose()?;
            let body = self.check(environment, case.body, site.expected)?;
            checked.push(Case { pattern, variables: self.variables(&bound), guard, body });
        }
        Ok(self.slice(&checked))
    }

    fn condition(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let expected =
            self.because(self.basic(self.predefined.bool), Span::NONE, Reason::Condition);
        self.check(environment, written, expected)
    }

    fn conditional(
        &mut self,
        site: Site<'a>,
        condition: tree::Expression<'a>,
        yes: tree::Expression<'a>,
        no: Option<tree::Expression<'a>>,
    ) -> Result<Expression<'a>> {
        let condition = self.condition(site.environment, condition)?;
        let Some(no) = no else {
            let unit =
                self.because(self.basic(self.predefined.unit), site.span, Reason::MissingElse);
            let yes = self.check(site.environment, yes, unit)?;
            self.unify(site.span, unit, site.expected)?;
            return Ok(
                self.node(Kind::If(condition, yes, self.node(Kind::Unit, site.span)), site.span)
            );
        };
        let yes = self.check(site.environment, yes, site.expected)?;
        let no = self.check(site.environment, no, site.expected)?;
        Ok(self.node(Kind::If(condition, yes, no), site.span))
    }

    fn sequence(
        &mut self,
        site: Site<'a>,
        before: &[tree::Expression<'a>],
        last: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let before = before
            .iter()
            .map(|each| Ok(self.infer(site.environment, each)?.0))
            .collect::<Result<Vec<_>>>()?;
        let last = self.check(site.environment, last, site.expected)?;
        Ok(before.into_iter().rfold(last, |rest, first| {
            self.node(Kind::Sequence(first, rest), first.span.to(rest.span))
        }))
    }

    fn while_loop(
        &mut self,
        site: Site<'a>,
        condition: tree::Expression<'a>,
        body: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let condition = self.condition(site.environment, condition)?;
        let (body, _) = self.infer(site.environment, body)?;
        self.statement(site, Kind::While(condition, body))
    }

    fn for_loop(
        &mut self,
        site: Site<'a>,
        name: Name<'a>,
        [first, last]: [tree::Expression<'a>; 2],
        direction: Direction,
        body: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let int = self.basic(self.predefined.int);
        let first = self.check(site.environment, first, int)?;
        let last = self.check(site.environment, last, int)?;
        let counter = self.terms.variable(name.text);
        let ty = self.because(int, name.span, Reason::Inferred);
        let value = self.new_value(State::Known(ty, Access::Variable(counter)), name.span);
        let environment =
            site.environment.with(self.arena, Entry::new(name.text, Meaning::Value(value)));
        let (body, _) = self.infer(environment, body)?;
        self.statement(site, Kind::For(counter, first, direction, last, body))
    }

    fn assertion(
        &mut self,
        site: Site<'a>,
        condition: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let condition = self.condition(site.environment, condition)?;
        match condition.kind {
            Kind::Bool(false) => Ok(self.node(Kind::Assert(condition), site.span)),
            _ => self.statement(site, Kind::Assert(condition)),
        }
    }

    fn lazy(&mut self, site: Site<'a>, inner: tree::Expression<'a>) -> Result<Expression<'a>> {
        let content = self.content(site.span, self.predefined.lazy, site.expected)?;
        let inner = self.check(site.environment, inner, content)?;
        Ok(self.node(Kind::Lazy(inner), site.span))
    }
}
