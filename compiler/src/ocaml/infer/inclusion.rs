//! Checks that the members of a module are what a signature says.

use super::Checker;
use super::environment::{
    Entry, Environment, Meaning, Module, ModuleForm, Namespace, State, Value,
};
use super::lookup::suggest;
use super::signature::Subject;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::{
    ConstructorDeclaration, Name, TypeDefinition, TypeExpression, TypeGroup,
};
use crate::ocaml::types::{
    Constructor, Declaration, Definition, Field, Form, Printer, Substitution, Type,
};
use crate::source::Span;

/// A `val` of a signature, and the value that it is about.
#[derive(Clone, Copy)]
pub struct Inclusion<'a> {
    pub name: Name<'a>,
    pub ty: TypeExpression<'a>,
    pub value: &'a Value<'a>,
    /// The place of the module, unless the value has been checked already.
    pub subject: Option<Span>,
}

impl<'a> Checker<'a, '_> {
    /// The error for a module that differs from what a signature says at `specified`.
    fn nonconformity(&self, subject: Span, specified: Span, message: String) -> Diagnostic {
        let error = Diagnostic::error(
            subject,
            format!("this module does not match its signature: {message}"),
        );
        if self.in_library(specified) {
            error
        } else {
            error.label(specified, "the signature requires this")
        }
    }

    pub(super) fn member(
        &self,
        subject: Subject<'a>,
        namespace: Namespace,
        name: Name<'a>,
    ) -> Result<Meaning<'a>> {
        let table = self.as_structure(subject.module, subject.span)?.table;
        table.find(namespace, name.text).ok_or_else(|| {
            let error = self.nonconformity(
                subject.span,
                name.span,
                format!("it has no {} `{}`", namespace.noun(), name.text),
            );
            suggest(
                error,
                name.text,
                table
                    .entries()
                    .filter(|entry| entry.namespace() == namespace)
                    .map(|entry| entry.name),
            )
        })
    }

    pub(super) fn included_value(
        &mut self,
        environment: Environment<'a>,
        inclusion: Inclusion<'a>,
    ) -> Result<Entry<'a>> {
        let Inclusion { name, ty, value, subject } = inclusion;
        let specified = self.closed_scheme(environment, ty)?;
        let (actual, access) = self.known(value)?;
        if let Some(subject) = subject {
            self.require_instance(name, specified, actual, value.span, subject)?;
        }
        let seen = self.new_value(State::Known(specified, access), value.span);
        seen.acts.set(value.acts.get());
        Ok(self.entry(name, Meaning::Value(seen)))
    }

    /// Requires the scheme of a value that is defined at `definition` to be at least as general as
    /// the specified one.
    fn require_instance(
        &self,
        name: Name<'a>,
        specified: Type<'a>,
        actual: Type<'a>,
        definition: Span,
        subject: Span,
    ) -> Result<()> {
        let level = self.context.level.deeper();
        let wanted = self.types.substitute(&mut Substitution::rigid(level), specified);
        self.types.unify(self.types.instantiate(actual, level), wanted, None).map_err(|_| {
            let [actual, specified] = [actual, specified].map(|ty| Printer::default().print(ty));
            let error = self.nonconformity(
                subject,
                name.span,
                format!("`{}` should have the type `{specified}`", name.text),
            );
            match self.in_library(definition) {
                true => error.help(format!("it has the type `{actual}`")),
                false => error.label(definition, format!("this has the type `{actual}`")),
            }
        })
    }

    pub(super) fn included_exception(
        &mut self,
        environment: Environment<'a>,
        written: &ConstructorDeclaration<'a>,
        subject: Subject<'a>,
        checks: bool,
    ) -> Result<Entry<'a>> {
        let exn = self.predefined.exn;
        let arguments = self.constructor_arguments(environment, written, exn, &mut Vec::new())?;
        match self.member(subject, Namespace::Constructor, written.name)? {
            Meaning::Constructor(actual)
                if actual.owner.is(exn)
                    && (!checks || self.same_arguments(arguments, actual.arguments, &[])) =>
            {
                let seen = self.arena.alloc(Constructor { arguments, ..*actual });
                Ok(self.entry(written.name, Meaning::Constructor(seen)))
            }
            _ => Err(self.nonconformity(
                subject.span,
                written.name.span,
                format!("its exception `{}` differs", written.name.text),
            )),
        }
    }

    /// The module's own declarations of a group of types, once they agree with the group.
    pub(super) fn included_types(
        &mut self,
        environment: Environment<'a>,
        group: TypeGroup<'a>,
        subject: Subject<'a>,
    ) -> Result<Vec<&'a Declaration<'a>>> {
        let differs = |this: &Self, name: Name, how: &str| {
            this.nonconformity(subject.span, name.span, format!("its type `{}` {how}", name.text))
        };
        let mut declarations = Vec::new();
        for written in group.list {
            match self.member(subject, Namespace::Type, written.name)? {
                Meaning::Type(actual) if actual.parameters.len() == written.parameters.len() => {
                    declarations.push(actual)
                }
                _ => return Err(differs(self, written.name, "has another number of parameters")),
            }
        }
        let environment = self.with_group(environment, group, &declarations);
        for (written, &actual) in group.list.iter().zip(&declarations) {
            let specified = self.empty_declaration(written);
            self.fill_declaration(environment, written, specified)?;
            if let Some(manifest) = specified.manifest.get() {
                let mut renaming = Substitution::new(self.context.level);
                renaming.replace(specified.parameters, actual.parameters);
                self.require_manifest(
                    actual,
                    self.types.substitute(&mut renaming, manifest),
                    written.name.span,
                    subject,
                )?;
            }
            if !matches!(written.definition, TypeDefinition::Abstract)
                && !self.same_definitions(specified, actual, &[])
            {
                return Err(differs(self, written.name, "has another definition"));
            }
            let mut variances = written.parameters.iter().zip(actual.variance);
            if variances.any(|(&(_, promised), actual)| promised.or(actual.get()) != promised) {
                return Err(differs(self, written.name, "has another variance"));
            }
        }
        Ok(declarations)
    }

    /// Requires a declaration to mean `manifest`, which is in terms of its parameters.
    pub(super) fn require_manifest(
        &self,
        actual: &'a Declaration<'a>,
        manifest: Type<'a>,
        specified: Span,
        subject: Subject<'a>,
    ) -> Result<()> {
        if self.same_types(self.types.named(actual, actual.parameters), manifest, &[]) {
            return Ok(());
        }
        let message = format!(
            "its type `{}` should be `{}`",
            actual.name,
            Printer::default().print(manifest)
        );
        Err(self.nonconformity(subject.span, specified, message))
    }

    /// In `type t = u = A | B`, requires `u` to have the definition that is repeated.
    pub(super) fn check_repeated_definition(
        &self,
        name: Name<'a>,
        declaration: &'a Declaration<'a>,
    ) -> Result<()> {
        let (Some(manifest), Definition::Variant(_) | Definition::Record(_)) =
            (declaration.manifest.get(), declaration.definition.get())
        else {
            return Ok(());
        };
        let agrees = |original| self.same_definitions(declaration, original, &[]);
        match manifest.form() {
            Form::Named(original, arguments)
                if arguments
                    .iter()
                    .map(|each| each.resolved())
                    .eq(declaration.parameters.iter().copied())
                    && (agrees(original)
                        || self.types.declaration(manifest).is_some_and(agrees)) =>
            {
                Ok(())
            }
            _ => Err(Diagnostic::error(
                name.span,
                format!(
                    "this definition differs from that of `{}`",
                    Printer::default().print(manifest)
                ),
            )),
        }
    }

    /// Whether two generic types are equal, where the variables of each pair of lists correspond.
    fn same_types(&self, one: Type<'a>, other: Type<'a>, pairs: &[[&[Type<'a>]; 2]]) -> bool {
        let mut substitution = Substitution::rigid(self.context.level.deeper());
        for [left, right] in pairs {
            let rigid: Vec<_> =
                left.iter().map(|&each| self.types.substitute(&mut substitution, each)).collect();
            substitution.replace(right, &rigid);
        }
        let [one, other] = [one, other].map(|ty| self.types.substitute(&mut substitution, ty));
        self.types.unify(one, other, None).is_ok()
    }

    fn same_arguments(
        &self,
        one: &[Type<'a>],
        other: &[Type<'a>],
        pairs: &[[&[Type<'a>]; 2]],
    ) -> bool {
        let same = |(&a, &b): (&Type<'a>, &Type<'a>)| match (a.form(), b.form()) {
            (Form::Named(a, _), Form::Named(b, _))
                if a.is_inline_record() && b.is_inline_record() =>
            {
                self.same_definitions(a, b, pairs)
            }
            _ => self.same_types(a, b, pairs),
        };
        one.len() == other.len() && one.iter().zip(other).all(same)
    }

    fn same_definitions(
        &self,
        one: &Declaration<'a>,
        other: &Declaration<'a>,
        pairs: &[[&[Type<'a>]; 2]],
    ) -> bool {
        let pairs = [pairs, &[[one.parameters, other.parameters]]].concat();
        let same_field = |(a, b): (&Field<'a>, &Field<'a>)| {
            let pairs = [&pairs[..], &[[a.quantified, b.quantified]]].concat();
            a.name == b.name && a.mutable == b.mutable && self.same_types(a.ty, b.ty, &pairs)
        };
        match (one.definition.get(), other.definition.get()) {
            (Definition::Variant(a), Definition::Variant(b)) => {
                a.len() == b.len()
                    && a.iter().zip(b).all(|(a, b)| {
                        a.name == b.name && self.same_arguments(a.arguments, b.arguments, &pairs)
                    })
            }
            (Definition::Record(a), Definition::Record(b)) => {
                a.fields.len() == b.fields.len() && a.fields.iter().zip(b.fields).all(same_field)
            }
            _ => false,
        }
    }

    /// For `with module`: requires the types that a module shares with a model to be the model's.
    pub(super) fn require_same_types(
        &self,
        model: Module<'a>,
        subject: Subject<'a>,
        specified: Span,
    ) -> Result<()> {
        let (ModuleForm::Structure(model), ModuleForm::Structure(actual)) =
            (model.form, subject.module.form)
        else {
            return Ok(());
        };
        for entry in model.table.entries() {
            if let (Meaning::Type(wanted), Some(Meaning::Type(actual))) =
                (entry.meaning, actual.table.find(Namespace::Type, entry.name))
                && wanted.parameters.len() == actual.parameters.len()
            {
                self.require_manifest(
                    actual,
                    self.types.named(wanted, actual.parameters),
                    specified,
                    subject,
                )?;
            }
        }
        Ok(())
    }

    /// For `module type of`: the members of a module that a model has too. Where the model has no
    /// types of its own, the values must have the model's types.
    pub(super) fn like(
        &mut self,
        model: Module<'a>,
        subject: Subject<'a>,
        span: Span,
    ) -> Result<Module<'a>> {
        let ModuleForm::Structure(structure) = model.form else { return Ok(subject.module) };
        if model.identity == subject.module.identity {
            return Ok(subject.module);
        }
        let has_types = structure
            .entries
            .iter()
            .any(|entry| matches!(entry.namespace(), Namespace::Type | Namespace::Module));
        let mut entries = Vec::new();
        for entry in structure.table.entries().filter(|entry| !entry.hidden) {
            let name = Name { text: entry.name, span };
            let meaning = self.member(subject, entry.namespace(), name)?;
            if let (Meaning::Value(wanted), Meaning::Value(actual), false) =
                (entry.meaning, meaning, has_types)
            {
                let (specified, scheme) = (self.known(wanted)?.0, self.known(actual)?.0);
                self.require_instance(name, specified, scheme, actual.span, subject.span)?;
            }
            entries.push(Entry { meaning, ..entry });
        }
        Ok(self.new_structure(&entries))
    }
}
