//! Checks applications. Labelled arguments are put in the order of the function's parameters, and
//! optional ones are filled in, so that labels are gone at run time.

use super::Checker;
use super::annotation::arguments;
use super::environment::Environment;
use super::expression::Site;
use crate::core::Mode;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{Definition, Expression, Kind, Operation};
use crate::ocaml::syntax::tree::{self, Argument, ExpressionKind as Written, Label};
use crate::ocaml::types::{Form, Printer, Reason, Type};
use crate::source::Span;
use landin_format::Tag;
use std::collections::VecDeque;

/// What an application does about one parameter.
enum Supply<'a> {
    Given(tree::Expression<'a>),
    /// `~x:e` for `?x`, which passes `Some e`.
    Wrapped(tree::Expression<'a>),
    /// An optional parameter that a later positional argument passes over.
    Defaulted,
    /// Left for a later application.
    Omitted,
}

/// A parameter's label and type, and what an application does about it.
type Pairing<'a> = (Label<'a>, Type<'a>, Supply<'a>);

/// Whether an expression's type can be found without knowing what is expected of it.
fn is_inferable(mut written: tree::Expression) -> bool {
    loop {
        match written.kind {
            Written::Variable(_)
            | Written::Apply(..)
            | Written::Field(..)
            | Written::Annotated(..) => return true,
            Written::Sequence(_, last) => written = last,
            _ => return false,
        }
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn application(
        &mut self,
        site: Site<'a>,
        written: tree::Expression<'a>,
        given: &[Argument<'a>],
    ) -> Result<(Expression<'a>, Type<'a>)> {
        let Site { environment, span, .. } = site;
        let (function, ty) = self.infer(environment, written)?;
        // `x |> f` and `f @@ x` are checked as `f x` is.
        let (callee, operand, place) = match (function.kind, given) {
            (Kind::Operation(Operation::Apply), &[(Label::Positional, f), x])
                if is_inferable(f) =>
            {
                (f, x, 1)
            }
            (Kind::Operation(Operation::ReverseApply), &[x, (Label::Positional, f)])
                if is_inferable(f) =>
            {
                (f, x, 0)
            }
            _ => {
                let (values, result) = self.arguments(environment, written, ty, given)?;
                return Ok((self.partial_application(span, function, values), result));
            }
        };
        let (inner, ty) = self.infer(environment, callee)?;
        let (values, result) = self.arguments(environment, callee, ty, &[operand])?;
        let [Some(value)] = values[..] else {
            return Ok((self.partial_application(span, inner, values), result));
        };
        let mut operands = [inner; 2];
        operands[place] = value;
        Ok((self.node(Kind::Apply(function, self.slice(&operands)), span), result))
    }

    /// Checks the arguments of a function of the type `ty`. Gives a value for each parameter that is
    /// not left for later, and the type of the application.
    fn arguments(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
        ty: Type<'a>,
        given: &[Argument<'a>],
    ) -> Result<(Vec<Option<Expression<'a>>>, Type<'a>)> {
        let (supplies, mut result) = self.supplies(written.span, ty, given)?;
        let mut values = Vec::with_capacity(supplies.len());
        for &(_, parameter, ref supply) in &supplies {
            let traced = |this: &Self, ty| this.because(ty, written.span, Reason::Parameter);
            values.push(match *supply {
                Supply::Given(argument) => {
                    Some(self.argument(environment, argument, traced(self, parameter))?)
                }
                Supply::Wrapped(argument) => {
                    let content = self.content(argument.span, self.predefined.option, parameter)?;
                    let value = self.argument(environment, argument, traced(self, content))?;
                    Some(self.node(Kind::Construct(Tag::TUPLE, self.slice(&[value])), value.span))
                }
                Supply::Defaulted => Some(self.integer(0, Span::NONE)),
                Supply::Omitted => None,
            });
        }
        for (label, parameter, supply) in supplies.into_iter().rev() {
            if let Supply::Omitted = supply {
                result = self.types.arrow(label, parameter, result);
            }
        }
        Ok((values, result))
    }

    /// Pairs the parameters of a function's type with the arguments, and gives what is left of it.
    fn supplies(
        &self,
        span: Span,
        function: Type<'a>,
        given: &[Argument<'a>],
    ) -> Result<(Vec<Pairing<'a>>, Type<'a>)> {
        let ignores_labels = given.iter().all(|&(label, _)| label == Label::Positional)
            && self.is_total(function, given.len());
        let mut waiting: VecDeque<_> = given.iter().copied().collect();
        let mut supplies = Vec::with_capacity(given.len());
        let mut ty = function;
        while let Some(&(next_label, next)) = waiting.front() {
            let (label, parameter, result) = match self.types.head(ty) {
                Form::Arrow(label, parameter, result) => (label, parameter, result),
                Form::Variable => {
                    let (parameter, result) = (self.parameter_type(next_label), self.fresh());
                    self.unify(span, ty, self.types.arrow(next_label, parameter, result))?;
                    (next_label, parameter, result)
                }
                _ => return Err(surplus(span, function, supplies.len(), next_label, next.span)),
            };
            let wanted = if ignores_labels && !label.is_optional() { None } else { label.name() };
            let position = waiting.iter().position(|(label, _)| label.name() == wanted);
            let supply = match position.and_then(|position| waiting.remove(position)) {
                Some((Label::Named(_), argument)) if label.is_optional() => {
                    Supply::Wrapped(argument)
                }
                Some((_, argument)) => Supply::Given(argument),
                None if label.is_optional()
                    && waiting.iter().any(|&(label, _)| label == Label::Positional) =>
                {
                    Supply::Defaulted
                }
                None => Supply::Omitted,
            };
            supplies.push((label, parameter, supply));
            ty = result;
        }
        Ok((supplies, ty))
    }

    /// Whether so many arguments are all that a function can take, so that they need no labels.
    fn is_total(&self, mut function: Type<'a>, count: usize) -> bool {
        let mut required = 0;
        while required <= count {
            match self.types.head(function) {
                Form::Arrow(label, _, result) => {
                    required += usize::from(!label.is_optional());
                    function = result;
                }
                Form::Variable => return false,
                _ => return required == count,
            }
        }
        false
    }

    /// Applies a function to values, and abstracts over the gaps between them. The values are
    /// evaluated at once, in the order in which they are written.
    fn partial_application(
        &mut self,
        span: Span,
        mut function: Expression<'a>,
        mut values: Vec<Option<Expression<'a>>>,
    ) -> Expression<'a> {
        let parts = std::iter::once(&function).chain(values.iter().flatten());
        let is_in_order =
            parts.filter(|part| !part.is_timeless()).is_sorted_by_key(|part| part.span.start);
        let mut bindings = Vec::new();
        if values.iter().any(Option::is_none) || !is_in_order {
            let mut parts: Vec<_> = values
                .iter_mut()
                .flatten()
                .chain([&mut function])
                .filter(|part| !part.is_timeless())
                .collect();
            parts.sort_by_key(|part| part.span.start);
            for part in parts {
                let variable = self.terms.temporary();
                bindings.push(Definition::Let(Mode::Machine, variable, part));
                *part = self.node(Kind::Variable(variable), part.span);
            }
        }
        let mut gaps = Vec::new();
        let values = values.into_iter().map(|value| {
            value.unwrap_or_else(|| {
                gaps.push(self.terms.temporary());
                self.node(Kind::Variable(gaps[gaps.len() - 1]), span)
            })
        });
        let values: Vec<_> = values.collect();
        let call = self.node(Kind::Apply(function, self.slice(&values)), span);
        let abstracted =
            gaps.into_iter().rfold(call, |body, gap| self.node(Kind::Lambda(gap, body), span));
        self.defined(&bindings, abstracted)
    }

    /// Checks an argument. A function with optional parameters is given their defaults where one
    /// without them is expected.
    pub(super) fn argument(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
        expected: Type<'a>,
    ) -> Result<Expression<'a>> {
        if !matches!(self.types.head(expected), Form::Arrow(Label::Positional, ..))
            || !is_inferable(written)
        {
            return self.check(environment, written, expected);
        }
        let (function, mut ty) = self.infer(environment, written)?;
        let mut values = Vec::new();
        while let Form::Arrow(Label::Optional(_), _, result) = self.types.head(ty) {
            values.push(Some(self.integer(0, Span::NONE)));
            ty = result;
        }
        self.unify(written.span, ty, expected)?;
        if values.is_empty() {
            return Ok(function);
        }
        values.push(None);
        Ok(self.partial_application(written.span, function, values))
    }
}

/// The error for an argument that a function has no parameter for.
fn surplus(
    span: Span,
    function: Type,
    parameters: usize,
    label: Label,
    argument: Span,
) -> Diagnostic {
    let ty = format!("this has the type `{}`", Printer::default().print(function));
    match label.name() {
        _ if parameters == 0 => {
            Diagnostic::error(span, "this is not a function, so it cannot be applied")
                .label(span, ty)
                .label(argument, "taken as its argument")
        }
        Some(name) => {
            Diagnostic::error(argument, format!("the function has no parameter labelled `{name}`"))
                .label(span, ty)
        }
        None => Diagnostic::error(
            span,
            format!("this function takes {}, but is given more", arguments(parameters)),
        )
        .label(span, ty)
        .label(argument, "one too many")
        .help("is a `;` missing, or a pair of parentheses?"),
    }
}
