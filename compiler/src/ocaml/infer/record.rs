//! Checks the expressions that make, read and change records, and picks among the fields that share
//! a name.

use super::Checker;
use super::declaration::distinct;
use super::environment::{Environment, Meaning, Namespace};
use super::expression::Site;
use super::unbound::suggest;
use crate::core::Mode;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{self, Case, Expression, Head, Kind, Operation, PatternForm};
use crate::ocaml::syntax::tree::{self, Name, Path};
use crate::ocaml::types::{Definition, Field, Printer, Reason, Record, Substitution, Type};
use crate::source::Span;
use landin_format::{Primitive, Tag};

impl<'a> Checker<'a, '_> {
    /// The record type to which fields belong: the known type, or else the latest that has them all
    /// and, if they are `complete`, no others. Gives each field's position too.
    pub(super) fn record_type(
        &mut self,
        environment: Environment<'a>,
        fields: &[Path<'a>],
        known: Type<'a>,
        complete: bool,
    ) -> Result<(&'a Record<'a>, Vec<usize>)> {
        let path = *fields.iter().find(|field| field.module.is_some()).unwrap_or(&fields[0]);
        let reach = self.reach(environment, path)?;
        let in_scope = || {
            reach.all(Namespace::Field, path.name).filter_map(|meaning| match meaning {
                Meaning::Field(record) => Some(record),
                _ => None,
            })
        };
        let has_all =
            |record: &&Record| fields.iter().all(|field| record.position(field.name).is_some());
        let fits_qualifier = |record: &Record<'a>| {
            let is_same = |other: &Record<'a>| {
                let ty = self.types.named(other.owner, other.owner.parameters);
                self.types.declaration(ty).is_some_and(|other| other.is(record.owner))
            };
            path.module.is_none() || in_scope().any(is_same)
        };
        let is_hidden = path.name.starts_with('_')
            && !self.in_library(path.span)
            && in_scope().next().is_none();
        let record = match self
            .visible_declaration(known, path)
            .map(|declaration| declaration.definition.get())
        {
            Some(Definition::Record(record)) if !is_hidden && fits_qualifier(record) => record,
            _ if let Some(only) = in_scope().next().filter(|_| in_scope().nth(1).is_none()) => only,
            _ => (in_scope()
                .filter(has_all)
                .find(|record| !complete || record.fields.len() == fields.len()))
            .or_else(|| in_scope().find(has_all))
            .or_else(|| in_scope().next())
            .ok_or_else(|| self.unbound(reach, Namespace::Field, path))?,
        };
        distinct(fields.iter().map(|field| Name { text: field.name, span: field.span }), "field")?;
        let positions = fields.iter().map(|field| {
            record.position(field.name).ok_or_else(|| {
                let message =
                    format!("the type `{}` has no field `{}`", record.owner.name, field.name);
                suggest(
                    Diagnostic::error(field.span, message),
                    field.name,
                    record.fields.iter().map(|each| each.name),
                )
            })
        });
        Ok((record, positions.collect::<Result<_>>()?))
    }

    /// Checks what is put in a field. That of a polymorphic field must be as general as its type.
    fn field_value(
        &mut self,
        environment: Environment<'a>,
        field: &Field<'a>,
        substitution: &mut Substitution<'a>,
        value: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        if field.quantified.is_empty() {
            return self.argument(
                environment,
                value,
                self.types.substitute(substitution, field.ty),
            );
        }
        self.deeper(|this| {
            let rigid: Vec<_> =
                field.quantified.iter().map(|_| this.types.rigid("", this.context.level)).collect();
            substitution.replace(field.quantified, &rigid);
            let ty = this.types.substitute(substitution, field.ty);
            let value = this.argument(environment, value, ty)?;
            this.require_general(value, ty, &rigid)?;
            Ok(value)
        })
    }

    /// Ends the check of a value against a scheme whose variables were `rigid`, one level deeper
    /// than the scheme's own.
    pub(super) fn require_general(
        &self,
        value: Expression<'a>,
        ty: Type<'a>,
        rigid: &[Type<'a>],
    ) -> Result<()> {
        let shown = Printer::default().print(ty);
        rigid.iter().for_each(|variable| variable.release());
        if value.is_expansive {
            self.types.restrict(ty, self.context.level.shallower());
        }
        if rigid.iter().all(|variable| variable.level() >= self.context.level) {
            return Ok(());
        }
        Err(Diagnostic::error(value.span, format!("this is less general than `{shown}`"))
            .help("only a value, such as a function, can have a polymorphic type"))
    }

    pub(super) fn record(
        &mut self,
        site: Site<'a>,
        base: Option<tree::Expression<'a>>,
        given: &[(Path<'a>, tree::Expression<'a>)],
    ) -> Result<Expression<'a>> {
        let Site { environment, span, expected } = site;
        let base = base.map(|base| self.infer(environment, base)).transpose()?;
        let known = base
            .filter(|_| self.types.declaration(expected).is_none())
            .map_or(expected, |(_, ty)| ty);
        let paths: Vec<_> = given.iter().map(|&(path, _)| path).collect();
        let (record, positions) = self.record_type(environment, &paths, known, base.is_none())?;
        self.refuse_private(span, record.owner)?;
        let mut substitution = self.instance(span, record.owner, expected)?;
        let mut values = vec![None; record.fields.len()];
        let mut in_declared_order: Vec<_> = positions.iter().zip(given).collect();
        in_declared_order.sort_by_key(|&(position, _)| position);
        for (&position, (_, value)) in in_declared_order {
            values[position] = Some(self.field_value(
                environment,
                &record.fields[position],
                &mut substitution,
                value,
            )?);
        }

        // Fields are evaluated in the order in which they are written.
        let mut bindings = Vec::new();
        let reordered = if positions.is_sorted() { &[] } else { &positions[..] };
        for &position in reordered {
            if let Some(value) = values[position].as_mut().filter(|value| !value.is_timeless()) {
                let variable = self.terms.variable(record.fields[position].name);
                bindings.push(checked::Definition::Let(Mode::Machine, variable, value));
                *value = self.node(Kind::Variable(variable), value.span);
            }
        }

        let missing: Vec<_> =
            (0..values.len()).filter(|&position| values[position].is_none()).collect();
        let mut kept = None;
        if let Some((base, ty)) = base {
            let mut base_substitution = self.instance(base.span, record.owner, ty)?;
            let any = self.typed_pattern(PatternForm::Any, ty, span);
            let (mut patterns, mut variables) = (vec![any; values.len()], Vec::new());
            for &position in &missing {
                let field = &record.fields[position];
                let shared: Vec<_> = field.quantified.iter().map(|_| self.fresh()).collect();
                let [old, new] = [&mut base_substitution, &mut substitution].map(|substitution| {
                    substitution.replace(field.quantified, &shared);
                    self.types.substitute(substitution, field.ty)
                });
                self.unify(base.span, old, new)?;
                let variable = self.terms.variable(field.name);
                variables.push(variable);
                patterns[position] =
                    self.typed_pattern(PatternForm::Bind(variable, any), old, span);
                values[position] = Some(self.node(Kind::Variable(variable), span));
            }
            let pattern = self.typed_pattern(
                PatternForm::Test(Head::Record(record), self.slice(&patterns)),
                ty,
                span,
            );
            kept = Some((base, pattern, self.slice(&variables)));
        } else if !missing.is_empty() {
            let names: Vec<_> = missing
                .iter()
                .take(8)
                .map(|&position| format!("`{}`", record.fields[position].name))
                .collect();
            return Err(Diagnostic::error(span, format!("this record lacks {}", names.join(", "))));
        }

        let values = self.slice(&values.into_iter().flatten().collect::<Vec<_>>());
        let made = self.node(
            if record.mutable { Kind::Array(values) } else { Kind::Construct(Tag::TUPLE, values) },
            span,
        );
        let body = self.defined(&bindings, made);
        Ok(kept.map_or(body, |(base, pattern, variables)| {
            self.node(
                Kind::Match(
                    base,
                    self.slice(&[Case { pattern, variables, guard: None, body }]),
                    &[],
                ),
                span,
            )
        }))
    }

    /// The record in `r.f`, its type, the position of `f`, and the types of the type's parameters.
    fn selection(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
        path: Path<'a>,
    ) -> Result<(Expression<'a>, &'a Record<'a>, usize, Substitution<'a>)> {
        let (value, ty) = self.infer(environment, written)?;
        let (record, positions) = self.record_type(environment, &[path], ty, false)?;
        let mut substitution = Substitution::new(self.context.level);
        let owner = self
            .types
            .substitute(&mut substitution, self.types.named(record.owner, record.owner.parameters));
        self.unify(written.span, ty, self.because(owner, path.span, Reason::Inferred))?;
        self.actions +=
            usize::from(record.fields[positions[0]].mutable && !self.in_library(path.span));
        Ok((value, record, positions[0], substitution))
    }

    /// Reads or writes a field of a record that is an array. One of a single field is a `ref`.
    fn cell_access(
        &self,
        span: Span,
        record: &Record<'a>,
        position: usize,
        array: Expression<'a>,
        new: Option<Expression<'a>>,
    ) -> Kind<'a> {
        let (primitive, index) = match (record.fields.len(), new) {
            (1, None) => (Primitive::Deref, None),
            (1, Some(_)) => (Primitive::Assign, None),
            (_, None) => (Primitive::ArrayGet, Some(self.integer(position, span))),
            (_, Some(_)) => (Primitive::ArraySet, Some(self.integer(position, span))),
        };
        let operands: Vec<_> = [Some(array), index, new].into_iter().flatten().collect();
        Kind::Apply(
            self.node(Kind::Operation(Operation::Primitive(primitive)), span),
            self.slice(&operands),
        )
    }

    pub(super) fn field(
        &mut self,
        site: Site<'a>,
        written: tree::Expression<'a>,
        path: Path<'a>,
    ) -> Result<(Expression<'a>, Type<'a>)> {
        let (value, record, position, mut substitution) =
            self.selection(site.environment, written, path)?;
        let kind = match record.mutable {
            true => self.cell_access(site.span, record, position, value, None),
            false => Kind::Field(record.layout(), position as u32, value),
        };
        let read = checked::Node { kind, span: site.span, is_expansive: value.is_expansive };
        Ok((
            self.arena.alloc(read),
            self.types.substitute(&mut substitution, record.fields[position].ty),
        ))
    }

    pub(super) fn set_field(
        &mut self,
        site: Site<'a>,
        written: tree::Expression<'a>,
        path: Path<'a>,
        new: tree::Expression<'a>,
    ) -> Result<Expression<'a>> {
        let (value, record, position, mut substitution) =
            self.selection(site.environment, written, path)?;
        self.refuse_private(site.span, record.owner)?;
        let new =
            self.field_value(site.environment, &record.fields[position], &mut substitution, new)?;
        if !record.fields[position].mutable {
            return Err(Diagnostic::error(
                site.span,
                format!("the field `{}` is not mutable", path.name),
            )
            .help(format!(
                "declare it as `mutable {0}`, or make a copy with `{{ … with {0} = … }}`",
                path.name
            )));
        }
        self.statement(site, self.cell_access(site.span, record, position, value, Some(new)))
    }
}
