//! Type inference for both dialects, after Damas and Milner.
//!
//! The expected type is passed inward, so a clash is reported at the smallest expression that
//! causes it, and `fold` mostly knows its type when it is met. The dialects differ in one rule: in a
//! guarded program, `fix x. e` has `x` only later.

use super::describe::Describer;
use super::parser::Parser;
use super::syntax::{BinderId, Dialect, Expr, ExprId, Passing, Predefined, Syntax};
use super::types::{Clash, Form, Level, TooLarge, Type, Types};
use crate::diagnostic::Diagnostic;
use crate::guarded::{self, Abbreviation};
use crate::source::Span;
use landin_format::{Primitive, with_stack};

/// Why an expression has no type.
pub(crate) enum Untyped {
    Wrong(Box<Diagnostic>),
    TooLarge,
}

impl From<TooLarge> for Untyped {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

impl From<Diagnostic> for Untyped {
    fn from(error: Diagnostic) -> Self {
        Self::Wrong(Box::new(error))
    }
}

type Checked<T = ()> = Result<T, Untyped>;

/// The type that a place asks for.
#[derive(Clone, Copy)]
pub(crate) struct Need {
    pub of: Type,
    /// The function, operator or definition that asks.
    pub by: Span,
}

/// A `fold` or `unfold`, between a recursive type and its unrolled form.
struct Rolling {
    at: ExprId,
    /// What an `unfold` is applied to.
    operand: Option<ExprId>,
    recursive: Type,
    unrolled: Type,
}

pub(crate) struct Checker<'c, 'a> {
    pub syntax: &'c Syntax<'a>,
    pub types: &'c mut Types<'a>,
    abbreviations: &'c [Abbreviation<'a>],
    dialect: Dialect,
    /// The type of each binder that has been met.
    schemes: Vec<Option<Type>>,
    level: Level,
    /// Those whose recursive type is not known yet.
    waiting: Vec<Rolling>,
    /// Whether only the definitions that are values can be polymorphic.
    has_references: bool,
}

impl<'c, 'a> Checker<'c, 'a> {
    pub fn new(parser: &'c mut Parser<'a>, dialect: Dialect) -> Self {
        let Parser { syntax, types, type_names, .. } = parser;
        Self {
            schemes: vec![None; syntax.binders().len()],
            has_references: syntax.uses(Predefined::Ref),
            abbreviations: type_names.abbreviations(),
            syntax,
            types,
            dialect,
            level: Level::default(),
            waiting: Vec::new(),
        }
    }

    /// The type of a whole program.
    pub fn program(&mut self, root: ExprId) -> Checked<Type> {
        let found = self.infer(root)?;
        if self.types.has_cycle() {
            let message = "a type in this program would have to contain itself";
            return Err(Diagnostic::error(self.syntax.span(root), message).into());
        }
        Ok(found)
    }

    /// Gives a type to a name that is bound outside the expressions.
    pub fn assume(&mut self, binder: BinderId, form: Form<'a>) {
        self.schemes[binder.index()] = Some(self.types.make(form, &[]));
    }

    pub fn describer(&mut self) -> Describer<'_, 'a> {
        Describer::new(self.types, self.abbreviations, self.dialect)
    }

    fn unknown(&mut self) -> Type {
        self.types.variable(Form::Unknown, self.level)
    }

    fn infer(&mut self, expr: ExprId) -> Checked<Type> {
        let found = self.unknown();
        self.check(expr, Need { of: found, by: Span::NONE })?;
        Ok(found)
    }

    pub fn check_is(&mut self, expr: ExprId, form: Form<'a>, parts: &[Type], by: Span) -> Checked {
        let of = self.types.make(form, parts);
        self.check(expr, Need { of, by })
    }

    /// Requires that the type found for an expression be the one needed.
    fn meet(&mut self, expr: ExprId, found: Type, need: Need) -> Checked {
        self.types
            .unify(found, need.of)
            .map_err(|clash| self.mismatch(expr, found, need, clash).into())
    }

    /// Requires that an expression of this form be what is needed, and gives the form's parts.
    fn meet_form<const N: usize>(
        &mut self,
        expr: ExprId,
        form: Form<'a>,
        need: Need,
    ) -> Checked<[Type; N]> {
        match self.types.view(need.of) {
            (needed, parts) if needed == form => Ok(std::array::from_fn(|index| parts[index])),
            _ => {
                let parts = [(); N].map(|()| self.unknown());
                let found = self.types.make(form, &parts);
                self.meet(expr, found, need).map(|()| parts)
            }
        }
    }

    fn check(&mut self, expr: ExprId, need: Need) -> Checked {
        with_stack(|| self.check_here(expr, need))
    }

    fn check_here(&mut self, expr: ExprId, need: Need) -> Checked {
        let here = self.syntax.span(expr);
        match self.syntax[expr] {
            Expr::Local(_) | Expr::Predefined(_) | Expr::Apply(..) => self.application(expr, need),
            Expr::Integer(_) => self.meet_form(expr, Form::Int, need).map(|[]| ()),
            Expr::Bool(_) => self.meet_form(expr, Form::Bool, need).map(|[]| ()),
            Expr::Unit => self.meet_form(expr, Form::Unit, need).map(|[]| ()),
            Expr::Pair(first, second) => {
                let [first_type, second_type] = self.meet_form(expr, Form::Pair, need)?;
                self.check(first, Need { of: first_type, ..need })?;
                self.check(second, Need { of: second_type, ..need })
            }
            Expr::Lambda(parameter, body) => {
                let [from, to] = self.meet_form(expr, Form::Function, need)?;
                if let Some(annotation) = self.syntax[parameter].annotation {
                    let found = self.types.make(Form::Function, &[annotation, to]);
                    self.meet(expr, found, need)?;
                }
                self.check_under(parameter, from, body, Need { of: to, ..need })
            }
            Expr::Fix(itself, body) => {
                let own = match self.dialect {
                    Dialect::Textbook => need.of,
                    Dialect::Guarded => self.types.make(Form::Later, &[need.of]),
                };
                self.check_under(itself, own, body, need)
            }
            Expr::Let(passing, binder, value, body) => {
                let scheme = self.definition(passing, binder, value)?;
                self.check_under(binder, scheme, body, need)
            }
            Expr::If(condition, consequent, alternative) => {
                self.check_is(condition, Form::Bool, &[], here)?;
                self.check(consequent, need)?;
                self.check(alternative, need)
            }
            Expr::IfZero(number, pair) => {
                self.check_is(number, Form::Int, &[], here)?;
                self.check_is(pair, Form::Pair, &[need.of, need.of], need.by)
            }
            Expr::NatCase(number, zero, (predecessor, other)) => {
                let int = self.types.make(Form::Int, &[]);
                self.check(number, Need { of: int, by: here })?;
                self.check(zero, need)?;
                self.check_under(predecessor, int, other, need)
            }
            Expr::SumCase(sum, [(x, left), (y, right)]) => {
                let parts = [self.unknown(), self.unknown()];
                self.check_is(sum, Form::Sum, &parts, here)?;
                self.check_under(x, parts[0], left, need)?;
                self.check_under(y, parts[1], right, need)
            }
            Expr::Binary(operator, left, right) => self.binary(expr, operator, [left, right], need),
            Expr::Deref(reference) => self.check_is(reference, Form::Ref, &[need.of], here),
            Expr::Sequence(first, second) => {
                self.infer(first).and_then(|_| self.check(second, need))
            }
            Expr::ApplyLater(function, argument) => {
                self.apply_later(expr, function, argument, need)
            }
            Expr::Annotated(inner, annotation) => {
                self.check(inner, Need { of: annotation, by: here })?;
                self.meet(expr, annotation, need)
            }
        }
    }

    fn check_under(&mut self, binder: BinderId, scheme: Type, body: ExprId, need: Need) -> Checked {
        self.schemes[binder.index()] = Some(scheme);
        self.check(body, need)
    }

    fn definition(&mut self, passing: Passing, binder: BinderId, value: ExprId) -> Checked<Type> {
        let outer = self.level;
        if !self.has_references || passing == Passing::ByName || self.is_value(value) {
            self.level.0 += 1;
        }
        let waited = self.waiting.len();
        let (scheme, by) = match self.syntax[binder].annotation {
            Some(annotation) => (annotation, self.syntax[binder].span),
            None => (self.unknown(), Span::NONE),
        };
        self.check(value, Need { of: scheme, by })?;
        self.settle(waited)?;
        self.level = outer;
        self.types.generalize(scheme, outer);
        Ok(scheme)
    }

    fn is_value(&self, expr: ExprId) -> bool {
        with_stack(|| match self.syntax[expr] {
            Expr::Local(_) | Expr::Predefined(_) | Expr::Lambda(..) => true,
            Expr::Integer(_) | Expr::Bool(_) | Expr::Unit => true,
            Expr::Fix(_, body) => self.is_value(body),
            Expr::Pair(first, second) => self.is_value(first) && self.is_value(second),
            _ => false,
        })
    }

    fn binary(
        &mut self,
        expr: ExprId,
        operator: Primitive,
        [left, right]: [ExprId; 2],
        need: Need,
    ) -> Checked {
        use Primitive::{Assign, Eq, Ge, Gt, Le, Lt};
        let by = self.syntax.span(expr);
        let (operand, result) = match operator {
            Assign => {
                let content = self.unknown();
                self.check_is(left, Form::Ref, &[content], by)?;
                (content, Form::Unit)
            }
            _ => {
                let found = self.infer(left)?;
                let compares_truths = operator == Eq && self.types.view(found).0 == Form::Bool;
                let of = self.types.make(if compares_truths { Form::Bool } else { Form::Int }, &[]);
                self.meet(left, found, Need { of, by })?;
                (
                    of,
                    if matches!(operator, Eq | Lt | Le | Gt | Ge) { Form::Bool } else { Form::Int },
                )
            }
        };
        self.check(right, Need { of: operand, by })?;
        self.meet_form(expr, result, need).map(|[]| ())
    }

    fn apply_later(
        &mut self,
        expr: ExprId,
        function: ExprId,
        argument: ExprId,
        need: Need,
    ) -> Checked {
        let (by, from) = (self.syntax.span(expr), self.unknown());
        let [to] = self.meet_form(expr, Form::Later, need)?;
        let arrow = self.types.make(Form::Function, &[from, to]);
        let mut operands = [(function, arrow), (argument, from)];
        // In `next (\x. e) <*> y`, it is `y` that tells what `x` is.
        if let Expr::Apply(_, inner) = self.syntax[function]
            && let Expr::Lambda(..) = self.syntax[inner]
        {
            operands.reverse();
        }
        operands
            .into_iter()
            .try_for_each(|(operand, now)| self.check_is(operand, Form::Later, &[now], by))
    }

    fn application(&mut self, expr: ExprId, need: Need) -> Checked {
        let (head, arguments) = self.syntax.spine(expr);
        let by = self.syntax.span(head);
        let mut result = match self.syntax[head] {
            Expr::Local(binder) => {
                let scheme = self.schemes[binder.index()].expect("a binder comes before its uses");
                self.types.instantiate(scheme, self.level)?
            }
            Expr::Predefined(name) => self.predefined(head, name),
            _ => self.infer(head)?,
        };
        let mut needs = Vec::with_capacity(arguments.len());
        for &argument in &arguments {
            let parts = [self.unknown(), self.unknown()];
            let function = self.types.make(Form::Function, &parts);
            if let Err(clash) = self.types.unify(result, function) {
                return Err(self.no_function(head, result, argument, clash).into());
            }
            needs.push((argument, Need { of: parts[0], by }));
            result = parts[1];
        }
        // The result comes first, to guide the arguments; but `unfold` is guided by its argument.
        let mut needs = needs.into_iter();
        if matches!(self.syntax[head], Expr::Predefined(Predefined::Unfold)) {
            let own = self.waiting.len() - 1;
            self.waiting[own].operand = arguments.first().copied();
            needs.next().map_or(Ok(()), |(argument, need)| self.check(argument, need))?;
            self.roll_if_known(own)?;
        }
        self.meet(expr, result, need)?;
        if matches!(self.syntax[head], Expr::Predefined(Predefined::Fold)) {
            self.roll_if_known(self.waiting.len() - 1)?;
        }
        needs.try_for_each(|(argument, need)| self.check(argument, need))
    }

    fn predefined(&mut self, at: ExprId, name: Predefined) -> Type {
        let (a, b) = (self.unknown(), self.unknown());
        let mut make = |form, parts: &[Type]| self.types.make(form, parts);
        let int = make(Form::Int, &[]);
        let arrow = match name {
            Predefined::Successor => [int, int],
            Predefined::Monus => [int, make(Form::Function, &[int, int])],
            Predefined::First => [make(Form::Pair, &[a, b]), a],
            Predefined::Second => [make(Form::Pair, &[a, b]), b],
            Predefined::Ref => [a, make(Form::Ref, &[a])],
            Predefined::Left => [a, make(Form::Sum, &[a, b])],
            Predefined::Right => [b, make(Form::Sum, &[a, b])],
            Predefined::Fail => [make(Form::Void, &[]), a],
            Predefined::Next => [a, make(Form::Later, &[a])],
            Predefined::Fix => {
                let later = make(Form::Later, &[a]);
                [make(Form::Function, &[later, a]), a]
            }
            Predefined::Fold | Predefined::Unfold => {
                self.waiting.push(Rolling { at, operand: None, recursive: a, unrolled: b });
                if name == Predefined::Fold { [b, a] } else { [a, b] }
            }
        };
        self.types.make(Form::Function, &arrow)
    }

    /// Checks a waiting `fold` or `unfold` if its recursive type is known by now.
    fn roll_if_known(&mut self, index: usize) -> Checked {
        let Rolling { at, operand, recursive, unrolled } = self.waiting[index];
        match self.types.view(recursive).0 {
            Form::Unknown => Ok(()),
            Form::Mu => {
                self.waiting.swap_remove(index);
                let found = self.types.unroll(recursive)?;
                self.meet(at, found, Need { of: unrolled, by: Span::NONE })
            }
            _ => Err(guarded::not_recursive(self, at, operand, recursive).into()),
        }
    }

    /// Checks all that wait from `first` on, at the end of their definition.
    fn settle(&mut self, first: usize) -> Checked {
        while self.waiting.len() > first {
            let before = self.waiting.len();
            (first..before).rev().try_for_each(|index| self.roll_if_known(index))?;
            if self.waiting.len() == before {
                let at = self.syntax.span(self.waiting[first].at);
                let error = Diagnostic::error(at, "the recursive type here is not known");
                return Err(error.help("write it out, as in `(e : Str N)`").into());
            }
        }
        Ok(())
    }

    fn mismatch(&mut self, expr: ExprId, found: Type, need: Need, clash: Clash) -> Diagnostic {
        let span = self.syntax.span(expr);
        let mut describer = self.describer();
        let (has, needed) = (describer.text(found), describer.text(need.of));
        let mut error = Diagnostic::error(span, format!("expected `{needed}`, found `{has}`"))
            .label(span, format!("this has type `{has}`"));
        if clash == Clash::Cycle {
            error = error.help("these are equal only if a type contains itself");
        }
        match self.dialect {
            Dialect::Textbook => error,
            Dialect::Guarded => guarded::explain(self, error, expr, (found, need), clash),
        }
    }

    fn no_function(
        &mut self,
        head: ExprId,
        found: Type,
        argument: ExprId,
        clash: Clash,
    ) -> Diagnostic {
        let (span, has) = (self.syntax.span(head), self.describer().text(found));
        let error = Diagnostic::error(span, format!("expected a function, found `{has}`"))
            .label(self.syntax.span(argument), "there is no function to take this argument");
        match (self.dialect, clash) {
            (Dialect::Guarded, Clash::Differ(_, of)) => {
                guarded::explain(self, error, head, (found, Need { of, by: Span::NONE }), clash)
            }
            _ => error,
        }
    }
}
