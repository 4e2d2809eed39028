//! Lowers `match` and `try`, by writing their plans out as core.
//!
//! Code that one step leads to stands in that step's place. Code that several lead to is a local
//! function, which is only called in tail position, so that the optimizer can make it a jump.

use super::decision::{self, Branch, Code, Plan, Step, StepId, Subject, TargetId, Test};
use super::{Alias, Binding, Lowering, literal};
use crate::core::{BlockCase, Literal, Mode, Switch, Term, TermId, Variable};
use crate::diagnostic::Diagnostic;
use crate::ocaml::checked::{Case, Expression, Head, Kind, Pattern, PatternForm};
use crate::ocaml::syntax::tree::Constant;
use crate::ocaml::types::Representation;
use crate::source::Span;
use landin_format::{Primitive, Tag, with_stack};

/// A plan that is being written out.
struct Match<'a, 'm> {
    plan: &'m Plan<'a>,
    cases: &'m [Case<'a>],
    span: Span,
    /// The exception to pass on when no case matches, in a handler.
    caught: Option<Variable>,
    /// The function of each target that has one.
    functions: Vec<Option<Variable>>,
}

/// Whether a pattern names all of its value.
fn names_whole(pattern: Pattern) -> bool {
    match pattern.kind.form {
        PatternForm::Bind(..) => true,
        PatternForm::Or(alternatives) => {
            with_stack(|| alternatives.iter().any(|each| names_whole(each)))
        }
        PatternForm::Any | PatternForm::Test(..) => false,
    }
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn match_with(
        &mut self,
        scrutinee: Expression<'a>,
        cases: &[Case<'a>],
        handlers: &[Case<'a>],
        span: Span,
    ) -> TermId {
        if !handlers.is_empty() {
            return self.match_with_handlers(scrutinee, cases, handlers, span);
        }
        let mut bindings = Vec::new();
        let is_tuple =
            cases.iter().any(|case| matches!(first_head(case.pattern), Some(Head::Tuple)));
        if let (Kind::Construct(_, parts), true) = (scrutinee.kind, is_tuple) {
            let parts = self
                .all(parts)
                .into_iter()
                .map(|part| self.share(Mode::Machine, part, &mut bindings));
            let parts: Vec<_> = parts.collect();
            let whole = self.terms.temporary();
            if cases.iter().any(|case| names_whole(case.pattern)) {
                let fields =
                    parts.iter().map(|&part| self.variable(part, scrutinee.span)).collect();
                bindings.push(Binding::Let(
                    Mode::Machine,
                    whole,
                    self.terms.add(Term::Construct(Tag::TUPLE, fields), scrutinee.span),
                ));
            }
            let body = self.cases(Subject { whole, parts: Some(&parts) }, cases, None, span);
            return self.bound(bindings, body);
        }

        let value = self.term(scrutinee);
        if let Term::Variable(whole) = self.terms[value] {
            return self.cases(Subject { whole, parts: None }, cases, None, span);
        }
        let whole = match cases[0].pattern.kind.form {
            PatternForm::Bind(variable, _) => self.terms.namesake(variable),
            _ => self.terms.temporary(),
        };
        let body = self.cases(Subject { whole, parts: None }, cases, None, span);
        // A value that is only tested, and at once, needs no name.
        let mut first = body;
        while let Term::Let(_, _, function, rest) = self.terms[first]
            && let Term::Lambda(..) = self.terms[function]
        {
            first = rest;
        }
        let tested = match &self.terms[first] {
            Term::Switch(switch) => switch.scrutinee,
            &Term::Sequence(tested, _) => tested,
            _ => first,
        };
        if self.terms[tested] == Term::Variable(whole) && self.mentions[whole.0 as usize] == 1 {
            self.terms[tested] = self.terms[value].clone();
            self.terms.set_span(tested, self.terms.span(value));
            return body;
        }
        if !self.is_lazy
            && matches!(cases[0].pattern.kind.form, PatternForm::Test(_, []))
            && self.mentions.get(whole.0 as usize).is_none_or(|&count| count == 0)
        {
            return self.terms.add(Term::Sequence(value, body), span);
        }
        let mode =
            if first_head(cases[0].pattern).is_some() { Mode::Strict } else { Mode::Machine };
        self.terms.add(Term::Let(mode, whole, value, body), span)
    }

    /// The cases for a value stand outside the `Try`, so a block's tag tells how it ended.
    fn match_with_handlers(
        &mut self,
        scrutinee: Expression<'a>,
        cases: &[Case<'a>],
        handlers: &[Case<'a>],
        span: Span,
    ) -> TermId {
        let (returned, raised) = (Tag(0), Tag(1));
        let mut bindings = Vec::new();
        let mut value = self.term(scrutinee);
        if self.is_lazy {
            let variable = self.share(Mode::Strict, value, &mut bindings);
            value = self.variable(variable, span);
        }
        let normal = self.terms.add(Term::Construct(returned, [value].into()), span);
        let normal = self.bound(bindings, normal);
        let [caught, result, exception] = [(); 3].map(|()| self.terms.temporary());
        let abnormal = self.variable(caught, span);
        let abnormal = self.terms.add(Term::Construct(raised, [abnormal].into()), span);
        let scrutinee = self.terms.add(Term::Try(normal, caught, abnormal), span);
        let outcomes =
            [(returned, result, cases, None), (raised, exception, handlers, Some(exception))];
        let blocks = outcomes.map(|(tag, whole, cases, caught)| BlockCase {
            tag,
            fields: vec![whole],
            body: self.cases(Subject { whole, parts: None }, cases, caught, span),
        });
        let switch =
            Switch { scrutinee, integers: Vec::new(), blocks: blocks.into(), default: None };
        self.terms.add(Term::Switch(Box::new(switch)), span)
    }

    pub(super) fn try_with(
        &mut self,
        body: Expression<'a>,
        handlers: &[Case<'a>],
        span: Span,
    ) -> TermId {
        let (body, whole) = (self.term(body), self.terms.temporary());
        let handler = self.cases(Subject { whole, parts: None }, handlers, Some(whole), span);
        self.terms.add(Term::Try(body, whole, handler), span)
    }

    fn cases(
        &mut self,
        subject: Subject,
        cases: &[Case<'a>],
        caught: Option<Variable>,
        span: Span,
    ) -> TermId {
        let plan = decision::plan(&mut self.terms, subject, cases);
        if self.sources.find(span).is_some_and(|source| source.base == self.sources.user().base) {
            self.warn(&plan, cases, caught.is_some(), span);
        }
        let mut state =
            Match { plan: &plan, cases, span, caught, functions: vec![None; plan.targets.len()] };
        let shared = (0..=Plan::body(cases.len() - 1).0)
            .filter_map(|target| self.function(&mut state, TargetId(target)));
        let shared = shared.collect();
        let root = self.step(&mut state, plan.root);
        self.bound(shared, root)
    }

    fn warn(&mut self, plan: &Plan, cases: &[Case], is_handler: bool, span: Span) {
        if let Some(example) = plan.missing.as_ref().filter(|_| !is_handler) {
            let warning = Diagnostic::warning(span, "this match is not exhaustive")
                .label(span, format!("`{example}` is not matched"));
            let is_guarded = cases.iter().any(|case| case.guard.is_some());
            self.warnings.push(if is_guarded {
                warning.help("a case with `when` may fail, so it does not count")
            } else {
                warning
            });
        }
        for (_, case) in cases
            .iter()
            .enumerate()
            .filter(|&(index, _)| plan.targets[Plan::body(index).0].uses == 0)
        {
            let span = case.pattern.span;
            self.warnings.push(
                Diagnostic::warning(span, "this case is never used")
                    .label(span, "the cases before it match all that it does"),
            );
        }
    }

    /// Defines the function of a target that is too large to repeat at each of its uses.
    fn function(&mut self, state: &mut Match<'a, '_>, id: TargetId) -> Option<Binding> {
        let target = &state.plan.targets[id.0];
        let is_small = match target.code {
            Code::Failure => state.caught.is_some(),
            Code::Body(case) => matches!(
                state.cases[case].body.kind,
                Kind::Variable(_) | Kind::Unit | Kind::Bool(_) | Kind::Constant(_)
            ),
            Code::Guard(_) | Code::Step(_) => false,
        };
        if target.uses < 2 || is_small {
            return None;
        }
        let mut parameters: Vec<_> =
            target.parameters.iter().map(|&parameter| self.terms.namesake(parameter)).collect();
        let body = self.enter(state, id, &parameters);
        if parameters.is_empty() {
            parameters.push(self.terms.temporary());
        }
        let function = *state.functions[id.0].insert(self.terms.temporary());
        Some(Binding::Let(Mode::Strict, function, self.lambda(&parameters, body, state.span)))
    }

    /// The code of a target, where these variables hold the values of its parameters.
    fn enter(&mut self, state: &mut Match<'a, '_>, id: TargetId, values: &[Variable]) -> TermId {
        let target = &state.plan.targets[id.0];
        let aliases = values
            .iter()
            .map(|value| self.aliases.get(value).copied().unwrap_or(Alias::Variable(*value)));
        let aliases: Vec<_> = target.parameters.iter().copied().zip(aliases).collect();
        self.aliases.extend(aliases);
        match (target.code, state.caught) {
            (Code::Body(case), _) => self.term(state.cases[case].body),
            (Code::Guard(case), _) => {
                self.term(state.cases[case].guard.unwrap_or(state.cases[case].body))
            }
            (Code::Step(step), _) => self.step(state, step),
            (Code::Failure, None) => self.raise_with_place(self.match_failure, state.span),
            (Code::Failure, Some(caught)) => {
                let exception = self.variable(caught, state.span);
                self.terms.add(Term::Reraise(exception), state.span)
            }
        }
    }

    fn jump(&mut self, state: &mut Match<'a, '_>, target: TargetId, values: &[Variable]) -> TermId {
        let Some(function) = state.functions[target.0] else {
            return self.enter(state, target, values);
        };
        let span = state.span;
        let mut arguments: Vec<_> = values.iter().map(|&value| self.aliased(value, span)).collect();
        if arguments.is_empty() {
            arguments.push(self.literal(Literal::Unit, span));
        }
        let function = self.variable(function, span);
        self.call(function, &arguments, span)
    }

    fn step(&mut self, state: &mut Match<'a, '_>, step: StepId) -> TermId {
        with_stack(|| match &state.plan.steps[step.0] {
            Step::Jump(target, values) => self.jump(state, *target, values),
            Step::Guard(guard, values, body, otherwise) => {
                let guard = self.jump(state, *guard, values);
                let [body, otherwise] = [body, otherwise].map(|&next| self.step(state, next));
                self.conditional(guard, body, otherwise, state.span)
            }
            Step::Scope(target, inside) => {
                let function = self.function(state, *target);
                let inside = self.step(state, *inside);
                self.bound(Vec::from_iter(function), inside)
            }
            Step::Test(test) => self.test(state, test),
        })
    }

    fn test(&mut self, state: &mut Match<'a, '_>, test: &Test<'a>) -> TermId {
        let span = state.span;
        let bodies: Vec<_> =
            test.branches.iter().map(|branch| self.step(state, branch.next)).collect();
        let default = test.default.map(|default| self.step(state, default));
        let first = &test.branches[0];
        let mut bindings = Vec::new();
        let mut subject = test.subject;
        let is_switched = |branch: &Branch| switch_key(branch).is_some();
        // By name, each mention of a variable would evaluate it again.
        if self.is_lazy
            && (matches!(first.head, Head::Array) || !test.branches.iter().all(is_switched))
        {
            let value = self.variable(subject, span);
            subject = self.share(Mode::Strict, value, &mut bindings);
        }
        let arms = test
            .branches
            .iter()
            .zip(bodies)
            .map(|(branch, body)| (branch, self.load_fields(subject, branch, body, span)));
        let (switched, mut compared): (Vec<_>, Vec<_>) =
            arms.partition(|(branch, _)| is_switched(branch));
        // When the branches cover the type, the last needs no comparison.
        let rest = default.or_else(|| compared.pop().map(|(_, body)| body));
        let rest = compared.into_iter().rfold(rest, |rest, (branch, body)| {
            let condition = self.has_head(subject, branch.head, span);
            Some(self.conditional(condition, body, rest?, span))
        });
        let term = match rest {
            Some(rest) if switched.is_empty() => rest,
            _ => self.switch(subject, &switched, rest, span),
        };
        self.bound(bindings, term)
    }

    /// Binds the fields that a `Switch` does not: those of an array, and the value of a `lazy`.
    fn load_fields(
        &mut self,
        subject: Variable,
        branch: &Branch,
        body: TermId,
        span: Span,
    ) -> TermId {
        if let Some(SwitchKey::Block(_)) = switch_key(branch) {
            return body;
        }
        let mut bindings = Vec::new();
        for (index, field) in branch.fields.iter().enumerate() {
            let Some(field) =
                field.or_else(|| matches!(branch.head, Head::Lazy).then(|| self.terms.temporary()))
            else {
                continue;
            };
            let value = self.variable(subject, span);
            let value = match branch.head {
                Head::Lazy => self.terms.add(Term::Force(value), span),
                Head::Record(_) if branch.fields.len() == 1 => {
                    self.primitive(Primitive::Deref, &[value], span)
                }
                _ => {
                    let index = self.integer(index, span);
                    self.primitive(Primitive::ArrayGet, &[value, index], span)
                }
            };
            bindings.push(Binding::Let(Mode::Strict, field, value));
        }
        self.bound(bindings, body)
    }

    /// The condition that a value has a head on which no `Switch` can branch.
    fn has_head(&mut self, subject: Variable, head: Head, span: Span) -> TermId {
        let compare = |this: &mut Self, primitive, other| {
            let operands = [this.variable(subject, span), other];
            this.primitive(primitive, &operands, span)
        };
        match head {
            Head::Range(first, last) => {
                let [first, last] = [first, last].map(|bound| self.integer(bound, span));
                let (above, below) =
                    (compare(self, Primitive::Ge, first), compare(self, Primitive::Le, last));
                let no = self.literal(Literal::Bool(false), span);
                self.conditional(above, below, no, span)
            }
            Head::Instance(name) => {
                let name = self.variable(name, span);
                compare(self, Primitive::Same, name)
            }
            Head::Constant(constant) => {
                let primitive = match constant {
                    Constant::Float(_) => Primitive::FloatEq,
                    Constant::String(_) => Primitive::Equal,
                    _ => Primitive::Eq,
                };
                let constant = self.literal(literal(constant), span);
                compare(self, primitive, constant)
            }
            _ => self.literal(Literal::Bool(true), span),
        }
    }

    fn switch(
        &mut self,
        subject: Variable,
        arms: &[(&Branch, TermId)],
        default: Option<TermId>,
        span: Span,
    ) -> TermId {
        let (mut integers, mut blocks) = (Vec::new(), Vec::new());
        for &(branch, body) in arms {
            match switch_key(branch) {
                Some(SwitchKey::Integer(value)) => integers.push((value, body)),
                Some(SwitchKey::Block(tag)) => {
                    let fields = branch
                        .fields
                        .iter()
                        .map(|field| field.unwrap_or_else(|| self.terms.temporary()));
                    blocks.push(BlockCase { tag, fields: fields.collect(), body });
                }
                None => {}
            }
        }
        let is_only = blocks.is_empty() && integers.len() == 1 && default.is_none();
        if is_only && !self.is_lazy {
            return integers[0].1;
        }
        let mut scrutinee = self.variable(subject, span);
        if let Head::Array = arms[0].0.head {
            scrutinee = self.primitive(Primitive::ArrayLength, &[scrutinee], span);
        }
        let term = match is_only {
            true => Term::Sequence(scrutinee, integers[0].1),
            false => Term::Switch(Box::new(Switch { scrutinee, integers, blocks, default })),
        };
        self.terms.add(term, span)
    }
}

/// The head that a pattern tests first, if it tests any.
fn first_head(mut pattern: Pattern) -> Option<Head> {
    loop {
        match pattern.kind.form {
            PatternForm::Any => return None,
            PatternForm::Test(head, _) => return Some(head),
            PatternForm::Bind(_, inner) => pattern = inner,
            PatternForm::Or(alternatives) => pattern = alternatives[0],
        }
    }
}

enum SwitchKey {
    Integer(i64),
    Block(Tag),
}

/// How a `Switch` tells a branch, if it can. An array is told by its length.
fn switch_key(branch: &Branch) -> Option<SwitchKey> {
    Some(match branch.head {
        Head::Tuple => SwitchKey::Block(Tag::TUPLE),
        Head::Record(record) if !record.mutable => SwitchKey::Block(Tag::TUPLE),
        Head::Constructor(constructor) => match constructor.representation {
            Representation::Integer(rank) => SwitchKey::Integer(rank.into()),
            Representation::Block(tag) | Representation::Exception { tag, .. } => {
                SwitchKey::Block(tag)
            }
        },
        Head::Constant(constant @ Constant::Integer(..))
            if let Literal::Int(value) = literal(constant) =>
        {
            SwitchKey::Integer(value)
        }
        Head::Range(first, last) if first == last => SwitchKey::Integer(first.into()),
        Head::Array => SwitchKey::Integer(branch.fields.len() as i64),
        _ => return None,
    })
}
