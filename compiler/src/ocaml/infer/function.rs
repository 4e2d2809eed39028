//! Checks `fun` and `function`.
//!
//! A function of several parameters becomes λs that stand directly inside each other, with the
//! patterns matched and the defaults evaluated after the last, so that it can be called at once.

use super::Checker;
use super::environment::Environment;
use super::expression::Site;
use crate::core::Variable;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{Case, Expression, Head, Kind, Pattern, PatternForm};
use crate::ocaml::syntax::tree::{self, ExpressionKind as Written, Label, Parameter};
use crate::ocaml::types::{Definition, Form, Printer, Type};
use crate::source::Span;

/// A parameter that has been checked.
struct Checked<'a> {
    variable: Variable,
    span: Span,
    /// What is left to match, and the value that is matched, unless the parameter is a name.
    rest: Option<(Pattern<'a>, &'a [Variable], Expression<'a>)>,
}

/// Whether a pattern matches every value and reads nothing mutable, so that it can be matched at
/// any time.
pub fn is_inert(pattern: Pattern) -> bool {
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match pattern.kind.form {
            PatternForm::Any => {}
            PatternForm::Bind(_, inner) => pending.push(inner),
            PatternForm::Test(Head::Tuple, fields) => pending.extend(fields),
            PatternForm::Test(Head::Record(record), fields) if !record.mutable => {
                pending.extend(fields)
            }
            PatternForm::Test(Head::Constructor(constructor), fields)
                if matches!(constructor.owner.definition.get(), Definition::Variant([_])) =>
            {
                pending.extend(fields);
            }
            _ => return false,
        }
    }
    true
}

impl<'a> Checker<'a, '_> {
    pub(super) fn function(
        &mut self,
        site: Site<'a>,
        written: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        match written.kind {
            Written::Fun(parameters, body) => self.abstraction(site, parameters, body),
            _ => self.abstraction(site, &[], written),
        }
    }

    fn abstraction(
        &mut self,
        mut site: Site<'a>,
        mut parameters: &'a [Parameter<'a>],
        mut body: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let whole = site;
        let mut checked = Vec::new();
        let mut result = loop {
            match (parameters, body.kind) {
                (&[Parameter::Value { label, pattern, default }, ref rest @ ..], _) => {
                    let ty;
                    (ty, site.expected) = self.arrow(whole, label, site.expected, checked.len())?;
                    checked.push(self.parameter(&mut site, pattern, default, ty)?);
                    parameters = rest;
                }
                (&[Parameter::Type(name), ref rest @ ..], _) => {
                    let (function, ty) = self.deeper(|this| {
                        let rigid = this.types.rigid(name.text, this.context.level);
                        let environment = this.with_types(site.environment, [name], &[rigid], true);
                        let expected = this.fresh();
                        let inner = Site { environment, expected, ..site };
                        let function =
                            landin_format::with_stack(|| this.abstraction(inner, rest, body))?;
                        rigid.release();
                        Ok((function, expected))
                    })?;
                    self.unify(site.span, ty, site.expected)?;
                    break function;
                }
                ([], Written::Fun(more, inner)) => {
                    (parameters, body, site.span) = (more, inner, body.span)
                }
                ([], Written::Function(cases)) => {
                    let (ty, expected) =
                        self.arrow(whole, Label::Positional, site.expected, checked.len())?;
                    let cases = self
                        .cases(Site { expected, ..site }, cases.iter().map(|&case| (case, ty)))?;
                    let variable = self.terms.temporary();
                    checked.push(Checked { variable, span: body.span, rest: None });
                    let scrutinee = self.node(Kind::Variable(variable), body.span);
                    break self.node(Kind::Match(scrutinee, cases, &[]), body.span);
                }
                ([], _) => break self.check(site.environment, body, site.expected)?,
            }
        };
        // An annotation of the result may hide more λs.
        while let Kind::Lambda(variable, inner) = result.kind
            && checked.iter().any(|parameter| parameter.rest.is_some())
        {
            checked.push(Checked { variable, span: result.span, rest: None });
            result = inner;
        }
        let must_wait =
            |parameter: &Checked| parameter.rest.is_none_or(|(pattern, ..)| is_inert(pattern));
        for run in checked.split_inclusive(|parameter| !must_wait(parameter)).rev() {
            for &(pattern, variables, value) in
                run.iter().rev().flat_map(|parameter| &parameter.rest)
            {
                let case = Case { pattern, variables, guard: None, body: result };
                result = self.node(Kind::Match(value, self.slice(&[case]), &[]), pattern.span);
            }
            result = run.iter().rfold(result, |body, each| {
                self.node(Kind::Lambda(each.variable, body), each.span)
            });
        }
        Ok(result)
    }

    /// The types of the next parameter and of the rest of a function that has so many before it.
    fn arrow(
        &self,
        whole: Site<'a>,
        label: Label<'a>,
        expected: Type<'a>,
        before: usize,
    ) -> Result<(Type<'a>, Type<'a>)> {
        match self.types.head(expected) {
            Form::Arrow(known, parameter, result) if known == label => Ok((parameter, result)),
            Form::Tuple(_) | Form::Named(..) if before > 0 => {
                let expected = Printer::default().print(whole.expected);
                Err(Diagnostic::error(whole.span, "this function takes too many arguments")
                    .label(whole.span, format!("expected `{expected}`")))
            }
            _ => {
                let (parameter, result) = (self.parameter_type(label), self.fresh());
                self.unify(whole.span, self.types.arrow(label, parameter, result), expected)?;
                Ok((parameter, result))
            }
        }
    }

    /// A new type for a parameter of which only the label is known.
    pub(super) fn parameter_type(&self, label: Label<'a>) -> Type<'a> {
        if label.is_optional() {
            self.types.named(self.predefined.option, &[self.fresh()])
        } else {
            self.fresh()
        }
    }

    /// Checks a parameter, and adds what it binds to the site's environment.
    fn parameter(
        &mut self,
        site: &mut Site<'a>,
        written: tree::Pattern<'a>,
        default: Option<tree::Expression<'a>>,
        ty: Type<'a>,
    ) -> Result<Checked<'a>> {
        let (outer, span) = (site.environment, written.span);
        let matched =
            if default.is_some() { self.content(span, self.predefined.option, ty)? } else { ty };
        let (pattern, bound) = self.pattern(outer, written, matched)?;
        site.environment = self.with_bound(outer, &bound);
        if let ([only], Some(_), None) = (&bound[..], written.variable(), default) {
            return Ok(Checked { variable: only.variable, span: site.span, rest: None });
        }
        let variable = self.terms.temporary();
        let mut value = self.node(Kind::Variable(variable), span);
        if let Some(default) = default {
            value = self.or_default(outer, value, default, matched)?;
        }
        Ok(Checked {
            variable,
            span: site.span,
            rest: Some((pattern, self.variables(&bound), value)),
        })
    }

    /// `match option with Some x -> x | _ -> default`.
    fn or_default(
        &mut self,
        environment: Environment<'a>,
        option: Expression<'a>,
        default: tree::Expression<'a>,
        ty: Type<'a>,
    ) -> Result<Expression<'a>> {
        let (span, given) = (default.span, self.terms.temporary());
        let default = self.check(environment, default, ty)?;
        let any = self.typed_pattern(PatternForm::Any, ty, span);
        let content = self.slice(&[self.typed_pattern(PatternForm::Bind(given, any), ty, span)]);
        let some = self.typed_pattern(
            PatternForm::Test(Head::Constructor(self.predefined.some), content),
            ty,
            span,
        );
        let cases = [
            Case {
                pattern: some,
                variables: self.slice(&[given]),
                guard: None,
                body: self.node(Kind::Variable(given), span),
            },
            Case { pattern: any, variables: &[], guard: None, body: default },
        ];
        Ok(self.node(Kind::Match(option, self.slice(&cases), &[]), span))
    }
}
