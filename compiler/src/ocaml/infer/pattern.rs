//! Checks patterns.

use super::Checker;
use super::declaration::distinct;
use super::environment::{Access, Entry, Environment, Meaning, State, Value};
use crate::core::Variable;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{Head, Pattern, PatternForm, Typed};
use crate::ocaml::syntax::tree::{self, Constant, Located, Name, Path, PatternKind as Written};
use crate::ocaml::types::{Record, Representation, Substitution, Type};
use crate::source::Span;
use landin_format::with_stack;
use rustc_hash::FxHashMap;

/// A variable that a pattern binds.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub name: Name<'a>,
    pub variable: Variable,
    pub ty: Type<'a>,
    pub value: &'a Value<'a>,
}

/// What one pattern binds.
#[derive(Default)]
struct Binder<'a> {
    bound: Vec<Bound<'a>>,
    /// The alternatives of an or-pattern bind the same variables.
    variables: FxHashMap<&'a str, Variable>,
}

impl<'a> Checker<'a, '_> {
    pub(super) fn pattern(
        &mut self,
        environment: Environment<'a>,
        written: tree::Pattern<'a>,
        expected: Type<'a>,
    ) -> Result<(Pattern<'a>, Vec<Bound<'a>>)> {
        let mut binder = Binder::default();
        let pattern = self.subpattern(environment, written, expected, &mut binder)?;
        if binder.bound.len() > binder.variables.len() {
            distinct(binder.bound.iter().map(|each| each.name), "variable")?;
        }
        Ok((pattern, binder.bound))
    }

    pub(super) fn bound_entry(&self, bound: &Bound<'a>) -> Entry<'a> {
        self.entry(bound.name, Meaning::Value(bound.value))
    }

    pub(super) fn with_bound(
        &self,
        environment: Environment<'a>,
        bound: &[Bound<'a>],
    ) -> Environment<'a> {
        environment.with_all(self.arena, bound.iter().map(|each| self.bound_entry(each)))
    }

    pub(super) fn variables(&self, bound: &[Bound<'a>]) -> &'a [Variable] {
        self.arena.alloc_slice_fill_iter(bound.iter().map(|each| each.variable))
    }

    pub(super) fn typed_pattern(
        &self,
        form: PatternForm<'a>,
        ty: Type<'a>,
        span: Span,
    ) -> Pattern<'a> {
        self.arena.alloc(Located { kind: Typed { form, ty }, span })
    }

    fn bind(&mut self, name: Name<'a>, ty: Type<'a>, binder: &mut Binder<'a>) -> Variable {
        let variable =
            *binder.variables.entry(name.text).or_insert_with(|| self.terms.variable(name.text));
        let value = self.new_value(State::Known(ty, Access::Variable(variable)), name.span);
        binder.bound.push(Bound { name, variable, ty, value });
        variable
    }

    fn subpatterns(
        &mut self,
        environment: Environment<'a>,
        parts: impl Iterator<Item = (tree::Pattern<'a>, Type<'a>)>,
        binder: &mut Binder<'a>,
    ) -> Result<&'a [Pattern<'a>]> {
        let parts = parts
            .map(|(part, ty)| self.subpattern(environment, part, ty, binder))
            .collect::<Result<Vec<_>>>()?;
        Ok(self.slice(&parts))
    }

    fn subpattern(
        &mut self,
        environment: Environment<'a>,
        written: tree::Pattern<'a>,
        expected: Type<'a>,
        binder: &mut Binder<'a>,
    ) -> Result<Pattern<'a>> {
        let form = with_stack(|| self.pattern_form(environment, written, expected, binder))?;
        Ok(self.typed_pattern(form, expected, written.span))
    }

    fn pattern_form(
        &mut self,
        environment: Environment<'a>,
        written: tree::Pattern<'a>,
        expected: Type<'a>,
        binder: &mut Binder<'a>,
    ) -> Result<PatternForm<'a>> {
        let span = written.span;
        Ok(match written.kind {
            Written::Any => PatternForm::Any,
            Written::Variable(text) => {
                let variable = self.bind(Name { text, span }, expected, binder);
                PatternForm::Bind(variable, self.typed_pattern(PatternForm::Any, expected, span))
            }
            Written::Alias(inner, name) => {
                let pattern = self.subpattern(environment, inner, expected, binder)?;
                let ty = match inner.kind {
                    Written::Annotated(..) => expected,
                    _ => self.alias_type(pattern)?,
                };
                PatternForm::Bind(self.bind(name, ty, binder), pattern)
            }
            Written::Constant(constant) => {
                self.unify(span, self.basic(self.predefined.type_of(constant)), expected)?;
                match constant {
                    Constant::Char(byte) => PatternForm::Test(Head::Range(byte, byte), &[]),
                    _ => PatternForm::Test(Head::Constant(constant), &[]),
                }
            }
            Written::Range(first, last) => {
                self.unify(span, self.basic(self.predefined.char), expected)?;
                PatternForm::Test(Head::Range(first, last), &[])
            }
            Written::Tuple(parts) => {
                let types = self.components(span, parts.len(), expected)?;
                let parts = parts.iter().copied().zip(types.iter().copied());
                PatternForm::Test(Head::Tuple, self.subpatterns(environment, parts, binder)?)
            }
            Written::Array(elements) => {
                let ty = self.content(span, self.predefined.array, expected)?;
                let elements = elements.iter().map(|&element| (element, ty));
                PatternForm::Test(Head::Array, self.subpatterns(environment, elements, binder)?)
            }
            Written::Lazy(inner) => {
                let ty = self.content(span, self.predefined.lazy, expected)?;
                PatternForm::Test(
                    Head::Lazy,
                    self.subpatterns(environment, [(inner, ty)].into_iter(), binder)?,
                )
            }
            Written::Construct(path, argument) => {
                self.constructor_pattern(environment, span, path, argument, expected, binder)?
            }
            Written::Record(fields) => {
                self.record_pattern(environment, span, fields, expected, binder)?
            }
            Written::Or(alternatives) => {
                self.or_pattern(environment, alternatives, expected, binder)?
            }
            Written::Annotated(inner, annotation) => {
                let ty = self.annotation(environment, annotation)?;
                self.unify(span, ty, expected)?;
                self.subpattern(environment, inner, ty, binder)?.kind.form
            }
            Written::Open(module, inner) => {
                let environment = self.open(environment, module)?;
                self.subpattern(environment, inner, expected, binder)?.kind.form
            }
            Written::Exception(_) => {
                return Err(Diagnostic::error(
                    span,
                    "`exception` can only begin a case of a `match`",
                ));
            }
        })
    }

    fn constructor_pattern(
        &mut self,
        environment: Environment<'a>,
        span: Span,
        path: Path<'a>,
        argument: Option<tree::Pattern<'a>>,
        expected: Type<'a>,
        binder: &mut Binder<'a>,
    ) -> Result<PatternForm<'a>> {
        let constructor = self.constructor(environment, path, expected)?;
        let given = match argument {
            Some(any @ Located { kind: Written::Any, .. }) => {
                &vec![any; constructor.arguments.len()]
            }
            Some(Located { kind: Written::Tuple(parts), .. })
                if constructor.arguments.len() > 1 =>
            {
                *parts
            }
            _ => argument.as_slice(),
        };
        let types = self.argument_types(span, constructor, given.len(), expected)?;
        let mut fields = self.subpatterns(environment, given.iter().copied().zip(types), binder)?;
        if let Representation::Exception { instance, .. } = constructor.representation {
            let name = instance.map_or(PatternForm::Any, |instance| {
                PatternForm::Test(Head::Instance(instance), &[])
            });
            let name = self.typed_pattern(name, self.basic(self.predefined.string), span);
            fields = self.slice(&[&[name], fields].concat());
        }
        Ok(PatternForm::Test(Head::Constructor(constructor), fields))
    }

    fn record_pattern(
        &mut self,
        environment: Environment<'a>,
        span: Span,
        given: &[(Path<'a>, tree::Pattern<'a>)],
        expected: Type<'a>,
        binder: &mut Binder<'a>,
    ) -> Result<PatternForm<'a>> {
        let paths: Vec<_> = given.iter().map(|&(path, _)| path).collect();
        let (record, positions) = self.record_type(environment, &paths, expected, false)?;
        let mut substitution = self.instance(span, record.owner, expected)?;
        let mut written = vec![None; record.fields.len()];
        positions
            .into_iter()
            .zip(given)
            .for_each(|(position, &(_, pattern))| written[position] = Some(pattern));
        let mut fields = Vec::new();
        for (field, pattern) in record.fields.iter().zip(written) {
            // A variable that names a polymorphic field is polymorphic too.
            if let Some(Written::Variable(_)) = pattern.map(|pattern| pattern.kind) {
                substitution.replace(field.quantified, field.quantified);
            }
            let ty = self.types.substitute(&mut substitution, field.ty);
            fields.push(match pattern {
                Some(pattern) => self.subpattern(environment, pattern, ty, binder)?,
                None => self.typed_pattern(PatternForm::Any, ty, span),
            });
        }
        Ok(PatternForm::Test(Head::Record(record), self.slice(&fields)))
    }

    fn or_pattern(
        &mut self,
        environment: Environment<'a>,
        alternatives: &[tree::Pattern<'a>],
        expected: Type<'a>,
        binder: &mut Binder<'a>,
    ) -> Result<PatternForm<'a>> {
        let start = binder.bound.len();
        let mut patterns = vec![self.subpattern(environment, alternatives[0], expected, binder)?];
        let end = binder.bound.len();
        for alternative in &alternatives[1..] {
            patterns.push(self.subpattern(environment, alternative, expected, binder)?);
            let again = binder.bound.split_off(end);
            distinct(again.iter().map(|each| each.name), "variable")?;
            let first = &binder.bound[start..];
            for (one, other, span) in
                [(first, &again[..], alternative.span), (&again[..], first, alternatives[0].span)]
            {
                let types: FxHashMap<_, _> =
                    other.iter().map(|each| (each.variable, each.ty)).collect();
                for bound in one {
                    let Some(&ty) = types.get(&bound.variable) else {
                        return Err(Diagnostic::error(
                            span,
                            format!("`{}` must be bound on both sides of `|`", bound.name.text),
                        )
                        .label(span, "not bound in this pattern")
                        .label(bound.name.span, "bound here"));
                    };
                    self.unify(alternative.span, ty, bound.ty)?;
                }
            }
        }
        Ok(PatternForm::Or(self.slice(&patterns)))
    }

    /// The type of `x` in `p as x`. It is the most general type of the values that `p` can match, so
    /// that in `Error _ as e` the type of `Ok` is free.
    fn alias_type(&self, pattern: Pattern<'a>) -> Result<Type<'a>> {
        let rebuilt =
            |owner, declared: &mut dyn Iterator<Item = Type<'a>>, fields: &[Pattern<'a>]| {
                let ty = self.fresh();
                let mut substitution: Substitution = self.instance(pattern.span, owner, ty)?;
                for (declared, field) in declared.zip(fields) {
                    self.unify(
                        field.span,
                        self.alias_type(field)?,
                        self.types.substitute(&mut substitution, declared),
                    )?;
                }
                Ok(ty)
            };
        let is_plain = |record: &Record| {
            !record.mutable && record.fields.iter().all(|field| field.quantified.is_empty())
        };
        with_stack(|| match pattern.kind.form {
            PatternForm::Test(Head::Tuple, parts) => Ok(self.types.tuple(
                &parts.iter().map(|part| self.alias_type(part)).collect::<Result<Vec<_>>>()?,
            )),
            PatternForm::Test(Head::Constructor(constructor), fields)
                if !constructor.owner.parameters.is_empty() && !constructor.owner.private =>
            {
                rebuilt(constructor.owner, &mut constructor.arguments.iter().copied(), fields)
            }
            PatternForm::Test(Head::Record(record), fields)
                if is_plain(record) && !record.owner.private =>
            {
                rebuilt(record.owner, &mut record.fields.iter().map(|field| field.ty), fields)
            }
            PatternForm::Or(alternatives) => {
                let ty = self.fresh();
                alternatives
                    .iter()
                    .try_for_each(|each| self.unify(each.span, self.alias_type(each)?, ty))
                    .map(|()| ty)
            }
            _ => Ok(pattern.kind.ty),
        })
    }
}
