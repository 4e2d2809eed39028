//! Checks that the members of a module are what a signature says.

use super::Checker;
use super::environment::{
    Entry, Environment, Meaning, Module, ModuleForm, Namespace, State, Value,
};
use super::signature::Subject;
use super::unbound::suggest;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::{
    Extension, Name, TypeDeclaration, TypeDefinition, TypeExpression,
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
        value.used.set(true);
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

    pub(super) fn included_extension(
        &mut self,
        environment: Environment<'a>,
        extension: Extension<'a>,
        subject: Subject<'a>,
        checks: bool,
    ) -> Result<Vec<Entry<'a>>> {
        let (owner, environment) = self.extended_type(environment, extension)?;
        let included = extension.constructors.iter().map(|(written, _)| {
            let name = written.name;
            let arguments =
                self.constructor_arguments(environment, written, owner, &mut Vec::new())?;
            let agrees = |actual: &Constructor<'a>| {
                let parameters = [owner.parameters, actual.owner.parameters];
                actual.owner.is(owner)
                    && self.same_arguments(arguments, actual.arguments, &[parameters])
            };
            match self.member(subject, Namespace::Constructor, name)? {
                Meaning::Constructor(actual) if !checks || agrees(actual) => {
                    let seen = self.arena.alloc(Constructor { owner, arguments, ..*actual });
                    Ok(self.entry(name, Meaning::Constructor(seen)))
                }
                _ => {
                    let message = format!("its constructor `{}` differs", name.text);
                    Err(self.nonconformity(subject.span, name.span, message))
                }
            }
        });
        included.collect()
    }

    fn type_differs(&self, subject: Subject<'a>, name: Name<'a>, how: &str) -> Diagnostic {
        self.nonconformity(subject.span, name.span, format!("its type `{}` {how}", name.text))
    }

    /// The module's own declaration of a type of the signature.
    pub(super) fn member_type(
        &self,
        subject: Subject<'a>,
        written: &TypeDeclaration<'a>,
    ) -> Result<&'a Declaration<'a>> {
        match self.member(subject, Namespace::Type, written.name)? {
            Meaning::Type(actual) if actual.parameters.len() == written.parameters.len() => {
                Ok(actual)
            }
            _ => Err(self.type_differs(subject, written.name, "has another number of parameters")),
        }
    }

    /// Requires a module's declaration to agree with the signature's.
    pub(super) fn included_type(
        &mut self,
        environment: Environment<'a>,
        written: &TypeDeclaration<'a>,
        actual: &'a Declaration<'a>,
        subject: Subject<'a>,
    ) -> Result<()> {
        let specified = self.empty_declaration(written);
        self.fill_declaration(environment, written, specified)?;
        let renamed = |ty| self.types.applied(specified, actual.parameters, ty);
        if let Some(manifest) = specified.manifest.get() {
            self.require_manifest(actual, renamed(manifest), written.name.span, subject)?;
        }
        let agrees = match specified.definition.get() {
            Definition::Abstract => true,
            Definition::Private(wanted) => {
                let own = self.types.named(actual, actual.parameters);
                std::iter::successors(Some(own), |&ty| self.types.behind_private(ty))
                    .any(|ty| self.same_types(ty, renamed(wanted), &[]))
            }
            _ => self.same_definitions(specified, actual, &[]),
        };
        let mut variances = written.parameters.iter().zip(actual.variance);
        let how = if !agrees {
            "has another definition"
        } else if actual.private
            && !written.private
            && !matches!(written.definition, TypeDefinition::Abstract)
        {
            "is private"
        } else if variances.any(|(&(_, promised), actual)| promised.or(actual.get()) != promised) {
            "has another variance"
        } else {
            return Ok(());
        };
        Err(self.type_differs(subject, written.name, how))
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
    pub(super) fn same_types(
        &self,
        one: Type<'a>,
        other: Type<'a>,
        pairs: &[[&[Type<'a>]; 2]],
    ) -> bool {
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
            (Definition::Extensible, Definition::Extensible) => true,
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
