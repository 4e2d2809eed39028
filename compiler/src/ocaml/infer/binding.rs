//! Checks `let` and `let rec`, generalizes what they bind, and decides when it is evaluated.

use super::Checker;
use super::annotation::Free;
use super::declaration::distinct;
use super::environment::{Access, Entry, Environment, State};
use super::expression::Site;
use super::function::is_inert;
use super::pattern::Bound;
use crate::core::{Mode, Variable};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{
    Case, Definition, Expression, Head, Kind, Member, Operation, Pattern, PatternForm,
};
use crate::ocaml::syntax::tree::{self, Binding, Bindings, ExpressionKind as Written};
use crate::ocaml::types::{Form, Type};
use crate::source::Span;
use landin_format::{Layout, Tag, with_stack};

/// A binding that has been checked.
pub struct Checked<'a> {
    pub pattern: Pattern<'a>,
    pub bound: Vec<Bound<'a>>,
    pub value: Expression<'a>,
    is_recursive: bool,
    /// Whether evaluating the value may read or write mutable data or a stream.
    pub acts: bool,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn defined(
        &self,
        definitions: &[Definition<'a>],
        body: Expression<'a>,
    ) -> Expression<'a> {
        definitions
            .iter()
            .rfold(body, |body, &definition| self.node(Kind::Define(definition, body), body.span))
    }

    pub(super) fn local_let(
        &mut self,
        site: Site<'a>,
        bindings: Bindings<'a>,
        body: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let checked = self.deeper(|this| match bindings.list {
            [only]
                if !bindings.recursive
                    && only.scheme.is_none()
                    && only.pattern.has_constructor() =>
            {
                Ok(vec![this.binding_as_match(site.environment, only)?])
            }
            _ => this.bindings(site.environment, bindings),
        })?;
        self.generalize(bindings, &checked);
        let environment = checked
            .iter()
            .fold(site.environment, |outer, each| self.with_bound(outer, &each.bound));
        let body = self.check(environment, body, site.expected)?;
        Ok(self.local_definitions(site, bindings, &checked, body))
    }

    fn local_definitions(
        &mut self,
        site: Site<'a>,
        bindings: Bindings<'a>,
        checked: &[Checked<'a>],
        mut body: Expression<'a>,
    ) -> Expression<'a> {
        if bindings.recursive {
            return self.node(Kind::Define(self.recursive(checked), body), site.span);
        }
        let mode = if bindings.strict { Mode::Strict } else { Mode::Machine };
        for each in checked.iter().rev() {
            let (pattern, mut value) = (each.pattern, each.value);
            let mut definitions = Vec::new();
            if is_name(pattern) || (self.is_lazy() && is_selectable(pattern)) {
                self.select(mode, pattern, value, &mut definitions);
            } else {
                if bindings.strict && self.is_lazy() {
                    value = self.named(mode, None, value, &mut definitions);
                }
                let case =
                    Case { pattern, variables: self.variables(&each.bound), guard: None, body };
                // OCaml's `Match_failure` tells the place of a `let` that has one binding.
                let start = if checked.len() == 1 { site.span.start } else { pattern.span.start };
                let span = Span { start, ..pattern.span };
                body = self.node(Kind::Match(value, self.slice(&[case]), &[]), span);
            }
            body = definitions
                .into_iter()
                .rfold(body, |body, each| self.node(Kind::Define(each, body), site.span));
        }
        body
    }

    /// Checks a `let` of a structure. It binds only by `Definition`s, so that all of a program's
    /// top-level definitions stay outermost.
    pub(super) fn structure_let(
        &mut self,
        environment: Environment<'a>,
        bindings: Bindings<'a>,
    ) -> Result<Vec<Entry<'a>>> {
        let checked = self.with_own_type_variables(|this| {
            this.deeper(|this| this.bindings(environment, bindings))
        })?;
        self.generalize(bindings, &checked);
        let mut definitions = Vec::from_iter(bindings.recursive.then(|| self.recursive(&checked)));
        for each in checked.iter().filter(|_| !bindings.recursive) {
            let (pattern, value) = (each.pattern, each.value);
            let mode =
                if bindings.strict || each.bound.is_empty() { Mode::Strict } else { Mode::Machine };
            if self.make_alias(each) {
                continue;
            } else if each.bound.is_empty() && is_inert(pattern) {
                self.named(mode, None, value, &mut definitions);
            } else if is_selectable(pattern) {
                self.select(mode, pattern, value, &mut definitions);
            } else {
                let variables = self.variables(&each.bound);
                let parts: Vec<_> = variables
                    .iter()
                    .map(|&each| self.node(Kind::Variable(each), pattern.span))
                    .collect();
                let body = if parts.is_empty() {
                    Kind::Unit
                } else {
                    Kind::Construct(Tag::TUPLE, self.slice(&parts))
                };
                let case =
                    Case { pattern, variables, guard: None, body: self.node(body, pattern.span) };
                let matched = self.node(Kind::Match(value, self.slice(&[case]), &[]), pattern.span);
                let tuple = self.named(Mode::Strict, None, matched, &mut definitions);
                for (index, &variable) in variables.iter().enumerate() {
                    let part = Kind::Field(Layout::tuple(parts.len() as u32), index as u32, tuple);
                    definitions.push(Definition::Let(
                        Mode::Machine,
                        variable,
                        self.node(part, pattern.span),
                    ));
                }
            }
        }
        definitions.into_iter().for_each(|definition| self.define(definition));
        Ok(checked
            .iter()
            .flat_map(|each| &each.bound)
            .map(|bound| self.bound_entry(bound))
            .collect())
    }

    /// Makes `let f = g` a second name for an operation, or for a value of the library, so that
    /// `let compare = compare` is still specialized at each use.
    fn make_alias(&self, binding: &Checked<'a>) -> bool {
        let access = match binding.value.kind {
            // Under another name these evaluate both operands.
            Kind::Operation(Operation::And | Operation::Or)
                if !self.in_library(binding.value.span) =>
            {
                return false;
            }
            Kind::Operation(operation) => Access::Operation(operation),
            Kind::Variable(variable) if self.in_library(binding.value.span) && !self.is_lazy() => {
                Access::Variable(variable)
            }
            _ => return false,
        };
        match (&binding.bound[..], is_name(binding.pattern)) {
            ([only], true) => only.value.state.set(State::Known(only.ty, access)),
            _ => return false,
        }
        true
    }

    fn recursive(&self, checked: &[Checked<'a>]) -> Definition<'a> {
        let members = checked.iter().map(|each| Member {
            variable: each.bound[0].variable,
            value: each.value,
            is_recursive: each.is_recursive,
        });
        Definition::Recursive(self.arena.alloc_slice_fill_iter(members))
    }

    /// Binds a value to a variable, or to a new one.
    fn named(
        &mut self,
        mode: Mode,
        variable: Option<Variable>,
        value: Expression<'a>,
        definitions: &mut Vec<Definition<'a>>,
    ) -> Expression<'a> {
        let variable = variable.unwrap_or_else(|| self.terms.temporary());
        definitions.push(Definition::Let(mode, variable, value));
        self.node(Kind::Variable(variable), value.span)
    }

    /// Binds each variable of a selectable pattern to its part of a value, without evaluating any.
    fn select(
        &mut self,
        mode: Mode,
        pattern: Pattern<'a>,
        value: Expression<'a>,
        definitions: &mut Vec<Definition<'a>>,
    ) {
        with_stack(|| match pattern.kind.form {
            PatternForm::Bind(variable, inner) => {
                let whole = self.named(mode, Some(variable), value, definitions);
                if !matches!(inner.kind.form, PatternForm::Any) {
                    self.select(mode, inner, whole, definitions);
                }
            }
            PatternForm::Test(_, fields) => {
                let whole = self.named(mode, None, value, definitions);
                let wanted = fields
                    .iter()
                    .enumerate()
                    .filter(|(_, field)| !matches!(field.kind.form, PatternForm::Any));
                for (index, field) in wanted {
                    let part = Kind::Field(Layout::tuple(fields.len() as u32), index as u32, whole);
                    self.select(mode, field, self.node(part, field.span), definitions);
                }
            }
            PatternForm::Any | PatternForm::Or(_) => {
                self.named(mode, None, value, definitions);
            }
        });
    }

    /// Ends the check of bindings, which was one level deeper.
    fn generalize(&mut self, bindings: Bindings<'a>, checked: &[Checked<'a>]) {
        let level = self.context.level;
        for each in checked.iter().filter(|each| each.value.is_expansive) {
            self.types.restrict(each.pattern.kind.ty, level);
        }
        for each in checked {
            for bound in &each.bound {
                self.types.generalize(bound.ty, level);
                bound
                    .value
                    .acts
                    .set(each.acts && matches!(self.types.head(bound.ty), Form::Arrow(..)));
            }
            if !bindings.strict {
                self.warn_of_binding(each);
            }
        }
    }

    /// As in OCaml, a local `let` whose pattern has a constructor is checked value first.
    fn binding_as_match(
        &mut self,
        environment: Environment<'a>,
        binding: &Binding<'a>,
    ) -> Result<Checked<'a>> {
        let actions = self.actions;
        let (value, ty) = self.infer(environment, binding.value)?;
        let (pattern, bound) = self.pattern(environment, binding.pattern, ty)?;
        Ok(Checked { pattern, bound, value, is_recursive: false, acts: self.actions > actions })
    }

    fn bindings(
        &mut self,
        outer: Environment<'a>,
        bindings: Bindings<'a>,
    ) -> Result<Vec<Checked<'a>>> {
        let mut patterns = Vec::with_capacity(bindings.list.len());
        for binding in bindings.list {
            if (bindings.recursive || binding.scheme.is_some())
                && binding.pattern.variable().is_none()
            {
                return Err(Diagnostic::error(
                    binding.pattern.span,
                    "only a name can be defined here, not a pattern",
                ));
            }
            let ty = match binding.scheme {
                Some(scheme) => self.scheme_at(
                    outer,
                    scheme,
                    self.generic_variables(scheme.variables.len()),
                    Free::Inferred,
                )?,
                None if bindings.recursive => self.approximate(outer, binding.value),
                None => self.fresh(),
            };
            patterns.push(self.pattern(outer, binding.pattern, ty)?);
        }
        let bound: Vec<_> = patterns.iter().flat_map(|(_, bound)| bound).copied().collect();
        if bindings.list.len() > 1 {
            distinct(bound.iter().map(|each| each.name), "variable")?;
        }
        let members = if bindings.recursive { &bound[..] } else { &[] };
        let environment = self.with_bound(outer, members);
        let mut checked = Vec::with_capacity(patterns.len());
        for (binding, (pattern, bound)) in bindings.list.iter().zip(patterns) {
            let is_function = matches!(binding.value.kind, Written::Fun(..) | Written::Function(_));
            let watched = if is_function { &[] } else { members };
            watched.iter().for_each(|member| member.value.used.set(false));
            let actions = self.actions;
            let value = self.bound_value(environment, binding, pattern.kind.ty);
            let value =
                value.map_err(|error| suggest_rec(error, Some(binding).filter(|_| is_function)))?;
            let is_recursive = is_function || watched.iter().any(|member| member.value.used.get());
            checked.push(Checked {
                pattern,
                bound,
                value,
                is_recursive,
                acts: self.actions > actions,
            });
        }
        Ok(checked)
    }

    fn bound_value(
        &mut self,
        environment: Environment<'a>,
        binding: &Binding<'a>,
        ty: Type<'a>,
    ) -> Result<Expression<'a>> {
        let Some(scheme) = binding.scheme else {
            return match binding.pattern.kind {
                tree::PatternKind::Annotated(..) => self.argument(environment, binding.value, ty),
                _ => self.check(environment, binding.value, ty),
            };
        };
        self.deeper(|this| {
            let quote = if scheme.as_names { "" } else { "'" };
            let rigid = scheme.variables.iter().map(|name| {
                this.types.rigid(this.text([quote, name.text].concat()), this.context.level)
            });
            let rigid: Vec<_> = rigid.collect();
            let ty = this.scheme_at(environment, scheme, &rigid, Free::Inferred)?;
            let names = scheme.variables.iter().copied().filter(|_| scheme.as_names);
            let value =
                this.check(this.with_types(environment, names, &rigid, true), binding.value, ty)?;
            this.require_general(value, ty, &rigid).map(|()| value)
        })
    }
}

fn is_name(pattern: Pattern) -> bool {
    matches!(pattern.kind.form, PatternForm::Bind(_, inner) if matches!(inner.kind.form, PatternForm::Any))
}

/// Whether a pattern only names parts of tuples and immutable records, and so need not inspect.
pub fn is_selectable(pattern: Pattern) -> bool {
    with_stack(|| match pattern.kind.form {
        PatternForm::Any => true,
        PatternForm::Bind(_, inner) => is_selectable(inner),
        PatternForm::Test(Head::Record(record), _) if record.mutable => false,
        PatternForm::Test(Head::Tuple | Head::Record(_), fields) => {
            fields.iter().all(|field| is_selectable(field))
        }
        PatternForm::Test(..) | PatternForm::Or(_) => false,
    })
}

/// Adds advice to the error for a function that names itself without `rec`.
fn suggest_rec(error: Diagnostic, function: Option<&Binding>) -> Diagnostic {
    match function.and_then(|binding| Some((binding.pattern.variable()?, binding.pattern.span))) {
        Some((name, span)) if error.message == format!("unbound value `{name}`") => error
            .label(span, "this is not in scope in its own definition")
            .help("write `let rec` to make it recursive"),
        _ => error,
    }
}
