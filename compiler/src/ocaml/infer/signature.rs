//! Reads signatures. A signature is never stored as a value: it is read again each time, to assume a
//! module that has it, to hold a module against it, or to seal one with it.

use super::Checker;
use super::annotation::Free;
use super::declaration::infer_variance;
use super::environment::{
    Access, Entry, Environment, FunctorBody, Meaning, Module, ModuleForm, Namespace, State,
};
use super::inclusion::Inclusion;
use super::library::DeferredSource;
use crate::diagnostic::Diagnostic;
use crate::ocaml::syntax::tree::{
    Constraint, ConstraintKind, ModuleType, ModuleTypeKind, Name, Specification, TypeExpression,
    TypeGroup,
};
use crate::ocaml::types::{Declaration, Printer, Type};
use crate::ocaml::{Result, unsupported};
use crate::source::Span;
use landin_format::with_stack;
use std::cell::Cell;

/// Why a signature is read.
#[derive(Clone, Copy)]
enum Purpose<'a> {
    /// To make a module of which nothing else is known.
    Assume,
    /// To make a module that has only the names of its types, for `module rec` to read it with.
    Outline,
    /// To check that a module has it. The result has only what the signature lists, with the
    /// module's own types.
    Check(Subject<'a>),
    /// To make the abstract types of a module that has been checked new ones.
    Seal(Subject<'a>),
}

/// A module that is held against a signature.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub module: Module<'a>,
    pub span: Span,
}

/// A `with` constraint on its way to the member that it is about.
#[derive(Clone, Copy)]
struct Refinement<'a> {
    constraint: Constraint<'a>,
    environment: Environment<'a>,
    used: &'a Cell<bool>,
}

impl<'a> Refinement<'a> {
    /// The refinement of a module's inside, if this one is about the inside of the module `name`.
    fn inside(&self, name: &str) -> Option<Self> {
        let (_, path) = self
            .constraint
            .path
            .split_first()
            .filter(|(first, rest)| first.text == name && !rest.is_empty())?;
        Some(Refinement { constraint: Constraint { path, ..self.constraint }, ..*self })
    }
}

/// The refinements of the member `name`, which now count as used.
fn about<'a>(refinements: &[Refinement<'a>], name: &str) -> Vec<Refinement<'a>> {
    let found = refinements
        .iter()
        .filter(|each| matches!(each.constraint.path, [only] if only.text == name));
    found.inspect(|each| each.used.set(true)).copied().collect()
}

/// The `:=` that takes the member `name` out, so that a module need not have it.
fn substitution<'a>(refinements: &[Refinement<'a>], name: &str) -> Option<Refinement<'a>> {
    about(refinements, name).into_iter().find(|each| each.constraint.destructive)
}

impl<'a> Checker<'a, '_> {
    pub(super) fn module_type(
        &mut self,
        environment: Environment<'a>,
        name: Name<'a>,
        signature: ModuleType<'a>,
    ) -> Result<Entry<'a>> {
        self.try_signature(environment, signature)?;
        Ok(self.entry(name, Meaning::ModuleType(signature, environment)))
    }

    /// Reads a signature that the user wrote, for its own errors.
    pub(super) fn try_signature(
        &mut self,
        environment: Environment<'a>,
        signature: ModuleType<'a>,
    ) -> Result<()> {
        if !self.in_library(signature.span) && !self.context.in_application {
            self.on_trial(|this| this.assume(environment, signature))?;
        }
        Ok(())
    }

    pub(super) fn assume(
        &mut self,
        environment: Environment<'a>,
        signature: ModuleType<'a>,
    ) -> Result<Module<'a>> {
        self.read(environment, signature, Purpose::Assume, &[])
    }

    pub(super) fn outline(
        &mut self,
        environment: Environment<'a>,
        signature: ModuleType<'a>,
    ) -> Result<Module<'a>> {
        self.read(environment, signature, Purpose::Outline, &[])
    }

    /// Checks that a module has a signature, and hides what that leaves out: its other members and,
    /// if it `seals`, the definitions of its abstract types.
    pub(super) fn ascribe(
        &mut self,
        environment: Environment<'a>,
        signature: ModuleType<'a>,
        module: Module<'a>,
        span: Span,
        seals: bool,
    ) -> Result<Module<'a>> {
        let checked =
            self.read(environment, signature, Purpose::Check(Subject { module, span }), &[])?;
        if !seals {
            return Ok(Module { identity: module.identity, ..checked });
        }
        self.read(environment, signature, Purpose::Seal(Subject { module: checked, span }), &[])
    }

    fn read(
        &mut self,
        environment: Environment<'a>,
        signature: ModuleType<'a>,
        purpose: Purpose<'a>,
        refinements: &[Refinement<'a>],
    ) -> Result<Module<'a>> {
        with_stack(|| match signature.kind {
            ModuleTypeKind::Path(path) => {
                match self.lookup(environment, Namespace::ModuleType, path)? {
                    Meaning::ModuleType(signature, environment) => {
                        self.read(environment, signature, purpose, refinements)
                    }
                    _ => unreachable!("an entry's meaning decides its namespace"),
                }
            }
            ModuleTypeKind::Signature(specifications) => {
                self.specifications(environment, specifications, purpose, refinements)
            }
            ModuleTypeKind::With(inner, _) if let Purpose::Outline = purpose => {
                self.outline(environment, inner)
            }
            ModuleTypeKind::With(inner, &constraint) => {
                let refinement = Refinement {
                    constraint,
                    environment,
                    used: self.arena.alloc(Cell::new(false)),
                };
                // The later constraints cannot be about what this one takes out.
                let names = |path: &'a [Name<'a>]| path.iter().map(|name| name.text);
                let later = refinements.iter().copied().filter(|later| {
                    !constraint.destructive
                        || names(later.constraint.path).ne(names(constraint.path))
                });
                let refinements: Vec<_> = std::iter::once(refinement).chain(later).collect();
                let module = self.read(environment, inner, purpose, &refinements)?;
                let name = constraint.path[constraint.path.len() - 1];
                match refinement.used.get() {
                    true if constraint.destructive => Ok(self.without(module, constraint.path)),
                    true => Ok(module),
                    false => Err(Diagnostic::error(
                        name.span,
                        format!("the signature has no `{}`", name.text),
                    )),
                }
            }
            ModuleTypeKind::Functor(parameter, result) => {
                let body = match purpose {
                    Purpose::Outline => {
                        return Err(unsupported(signature.span, "functors in recursive modules"));
                    }
                    Purpose::Assume => FunctorBody::Assumed(result),
                    Purpose::Check(Subject {
                        module: Module { form: ModuleForm::Structure(_), .. },
                        span,
                    }) => {
                        return Err(Diagnostic::error(
                            span,
                            "expected a functor, found a structure",
                        ));
                    }
                    Purpose::Check(subject) => {
                        FunctorBody::Ascribed { functor: subject, result, seals: false }
                    }
                    Purpose::Seal(subject) => {
                        FunctorBody::Ascribed { functor: subject, result, seals: true }
                    }
                };
                self.functor(environment, parameter, body)
            }
            ModuleTypeKind::Of(written) => {
                let model = self.on_trial(|this| this.module(environment, written))?;
                refinements.iter().for_each(|each| each.used.set(true));
                match purpose {
                    Purpose::Assume | Purpose::Outline => Ok(model),
                    Purpose::Check(subject) | Purpose::Seal(subject) => {
                        self.like(model, subject, written.span)
                    }
                }
            }
        })
    }

    fn specifications(
        &mut self,
        mut environment: Environment<'a>,
        specifications: &[Specification<'a>],
        purpose: Purpose<'a>,
        refinements: &[Refinement<'a>],
    ) -> Result<Module<'a>> {
        let mut entries = Vec::new();
        for &specification in specifications {
            let specified = match specification {
                Specification::Value(..) | Specification::Extension(_)
                    if let Purpose::Outline = purpose =>
                {
                    continue;
                }
                Specification::Value(name, ty) => {
                    vec![self.specified_value(environment, name, ty, purpose)?]
                }
                Specification::Types(group) => {
                    self.specified_types(environment, group, purpose, refinements)?
                }
                Specification::Extension(extension) => match purpose {
                    Purpose::Assume | Purpose::Outline => self.extension(environment, extension)?,
                    Purpose::Check(subject) => {
                        self.included_extension(environment, extension, subject, true)?
                    }
                    Purpose::Seal(subject) => {
                        self.included_extension(environment, extension, subject, false)?
                    }
                },
                Specification::Module(name, inner) => {
                    let module = self.inside_module(name.text, |this| {
                        this.specified_module(environment, name, inner, purpose, refinements)
                    })?;
                    vec![self.entry(name, Meaning::Module(module))]
                }
                Specification::ModuleType(name, inner) => {
                    vec![self.module_type(environment, name, inner)?]
                }
                Specification::Local(item) => {
                    environment = environment.with_all(self.arena, self.item(environment, item)?);
                    continue;
                }
                Specification::Include(inner) => {
                    let module = self.read(environment, inner, purpose, refinements)?;
                    self.as_structure(module, inner.span)?.entries.to_vec()
                }
            };
            environment = environment.with_all(self.arena, specified.iter().copied());
            entries.extend(specified);
        }
        Ok(self.new_structure(&entries))
    }

    /// A module without the type or module at a path.
    fn without(&mut self, module: Module<'a>, path: &[Name<'a>]) -> Module<'a> {
        let (ModuleForm::Structure(structure), [name, rest @ ..]) = (module.form, path) else {
            return module;
        };
        let ty = structure.table.find(Namespace::Type, name.text);
        let is_removed =
            |owner: &Declaration<'a>| matches!(ty, Some(Meaning::Type(ty)) if ty.is(owner));
        let kept = structure.entries.iter().filter_map(|&entry| match entry.meaning {
            Meaning::Type(_) if entry.name == name.text => None,
            Meaning::Constructor(constructor) if is_removed(constructor.owner) => None,
            Meaning::Field(record) if is_removed(record.owner) => None,
            Meaning::Module(inner) if entry.name == name.text => (!rest.is_empty())
                .then(|| Entry { meaning: Meaning::Module(self.without(inner, rest)), ..entry }),
            _ => Some(entry),
        });
        let kept: Vec<_> = kept.collect();
        Module { identity: module.identity, ..self.new_structure(&kept) }
    }

    fn specified_value(
        &mut self,
        environment: Environment<'a>,
        name: Name<'a>,
        ty: TypeExpression<'a>,
        purpose: Purpose<'a>,
    ) -> Result<Entry<'a>> {
        let (Purpose::Check(subject) | Purpose::Seal(subject)) = purpose else {
            let state = State::Known(
                self.closed_scheme(environment, ty)?,
                Access::Variable(self.terms.temporary()),
            );
            return Ok(self.entry(name, Meaning::Value(self.new_value(state, name.span))));
        };
        let Meaning::Value(value) = self.member(subject, Namespace::Value, name)? else {
            unreachable!("an entry's meaning decides its namespace");
        };
        let source = Inclusion {
            name,
            ty,
            value,
            subject: matches!(purpose, Purpose::Check(_)).then_some(subject.span),
        };
        if self.in_library(name.span) && matches!(value.state.get(), State::Deferred(_)) {
            return Ok(self.defer(environment, DeferredSource::Specification(source), &[name])[0]);
        }
        self.included_value(environment, source)
    }

    fn specified_types(
        &mut self,
        environment: Environment<'a>,
        group: TypeGroup<'a>,
        purpose: Purpose<'a>,
        refinements: &[Refinement<'a>],
    ) -> Result<Vec<Entry<'a>>> {
        let declarations = match purpose {
            Purpose::Check(subject) => {
                let mut actual = Vec::new();
                for written in group.list {
                    actual.push(match substitution(refinements, written.name.text) {
                        Some(refinement) => {
                            let stand_in = self.empty_declaration(written);
                            stand_in
                                .manifest
                                .set(Some(self.refined_manifest(refinement, stand_in)?));
                            stand_in
                        }
                        None => self.member_type(subject, written)?,
                    });
                }
                let environment = self.with_group(environment, group, &actual);
                for (written, declaration) in group.list.iter().zip(&actual) {
                    if substitution(refinements, written.name.text).is_none() {
                        self.included_type(environment, written, declaration, subject)?;
                    }
                }
                actual
            }
            Purpose::Outline => {
                group.list.iter().map(|each| self.empty_declaration(each)).collect()
            }
            Purpose::Assume | Purpose::Seal(_) => self.type_group(environment, group)?,
        };
        let mut refined = Vec::new();
        for (written, &declaration) in group.list.iter().zip(&declarations) {
            for refinement in about(refinements, written.name.text) {
                let manifest = self.refined_manifest(refinement, declaration)?;
                let span = refinement.constraint.path[0].span;
                match purpose {
                    Purpose::Check(subject) => {
                        self.require_manifest(declaration, manifest, span, subject)?
                    }
                    Purpose::Assume
                        if let Some(earlier) = declaration.manifest.get()
                            && !self.same_types(earlier, manifest, &[]) =>
                    {
                        let earlier = Printer::default().print(earlier);
                        let message = format!("the signature already makes this type `{earlier}`");
                        return Err(Diagnostic::error(span, message));
                    }
                    Purpose::Assume | Purpose::Seal(_) => {
                        declaration.manifest.set(Some(manifest));
                        infer_variance(&[declaration]);
                        refined.push((refinement.constraint.path[0], declaration));
                    }
                    Purpose::Outline => {}
                }
            }
        }
        for (name, declaration) in refined {
            self.check_repeated_definition(name, declaration)?;
        }
        Ok(self.type_entries(group.list, &declarations))
    }

    /// The type that a `with type` gives, in terms of a declaration's parameters.
    fn refined_manifest(
        &mut self,
        refinement: Refinement<'a>,
        declaration: &'a Declaration<'a>,
    ) -> Result<Type<'a>> {
        match refinement.constraint.kind {
            ConstraintKind::Type(parameters, ty)
                if parameters.len() == declaration.parameters.len() =>
            {
                let names = parameters.iter().map(|&(name, _)| name);
                let environment =
                    self.with_types(refinement.environment, names, declaration.parameters, false);
                self.translate(environment, ty, Free::Refused)
            }
            _ => Err(Diagnostic::error(
                refinement.constraint.path[0].span,
                "this does not have the parameters of the signature's type",
            )),
        }
    }

    fn specified_module(
        &mut self,
        environment: Environment<'a>,
        name: Name<'a>,
        signature: ModuleType<'a>,
        purpose: Purpose<'a>,
        refinements: &[Refinement<'a>],
    ) -> Result<Module<'a>> {
        let inside: Vec<_> = refinements.iter().filter_map(|each| each.inside(name.text)).collect();
        let equation =
            about(refinements, name.text).into_iter().find_map(|each| match each.constraint.kind {
                ConstraintKind::Module(written) => Some((each.environment, written)),
                ConstraintKind::Type(..) => None,
            });
        let source = match purpose {
            Purpose::Check(outer) | Purpose::Seal(outer) => Some(outer),
            Purpose::Assume | Purpose::Outline => None,
        };
        let Some(outer) = source.filter(|_| substitution(refinements, name.text).is_none()) else {
            let Some((scope, written)) = equation else {
                return self.read(environment, signature, purpose, &inside);
            };
            let module = self.module(scope, written)?;
            return self.ascribe(environment, signature, module, written.span, false);
        };
        let Meaning::Module(module) = self.member(outer, Namespace::Module, name)? else {
            unreachable!("an entry's meaning decides its namespace");
        };
        let subject = Subject { module, ..outer };
        match (purpose, equation) {
            (Purpose::Seal(_), Some(_)) => Ok(module),
            (Purpose::Seal(_), None) => {
                self.read(environment, signature, Purpose::Seal(subject), &inside)
            }
            _ => {
                if let Some((scope, written)) = equation {
                    let model = self.module(scope, written)?;
                    self.require_same_types(model, subject, written.span)?;
                }
                let checked =
                    self.read(environment, signature, Purpose::Check(subject), &inside)?;
                Ok(Module { identity: module.identity, ..checked })
            }
        }
    }
}
