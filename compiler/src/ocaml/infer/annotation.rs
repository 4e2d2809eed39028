//! Turns written types into types.

use super::Checker;
use super::environment::{Entry, Environment, Meaning, Namespace};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::{Name, Path, Scheme, TypeExpression, TypeKind};
use crate::ocaml::types::{Level, Reason, Type};
use landin_format::with_stack;

/// What a type variable that is not in the environment means.
#[derive(Clone, Copy, PartialEq)]
pub enum Free {
    /// Some type, the same throughout the top-level definition.
    Inferred,
    /// An error.
    Refused,
}

/// "1 argument", "2 arguments".
pub fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}

impl<'a> Checker<'a, '_> {
    /// The type that annotates an expression or a pattern.
    pub(super) fn annotation(
        &mut self,
        environment: Environment<'a>,
        written: TypeExpression<'a>,
    ) -> Result<Type<'a>> {
        let ty = self.translate(environment, written, Free::Inferred)?;
        Ok(self.because(ty, written.span, Reason::Annotation))
    }

    /// The scheme of a `val` or an `external`, in which every variable is quantified.
    pub(super) fn closed_scheme(
        &mut self,
        environment: Environment<'a>,
        written: TypeExpression<'a>,
    ) -> Result<Type<'a>> {
        let scheme = self.with_own_type_variables(|this| {
            this.deeper(|this| this.annotation(environment, written))
        })?;
        self.types.generalize(scheme, self.context.level);
        Ok(scheme)
    }

    /// Does the work of a top-level definition, which is the scope of its `'a`s.
    pub(super) fn with_own_type_variables<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut context = self.context;
        context.type_variables = Environment::default();
        context.type_variable_level = context.level.deeper();
        self.within(context, work)
    }

    /// An environment in which each of the names is a type variable or, if `as_names`, a type.
    pub(super) fn with_types(
        &self,
        environment: Environment<'a>,
        names: impl IntoIterator<Item = Name<'a>>,
        types: &[Type<'a>],
        as_names: bool,
    ) -> Environment<'a> {
        let meaning = if as_names { Meaning::LocalType } else { Meaning::TypeVariable };
        let entries =
            names.into_iter().zip(types).map(|(name, &ty)| Entry::new(name.text, meaning(ty)));
        environment.with_all(self.arena, entries)
    }

    pub(super) fn generic_variables(&self, count: usize) -> &'a [Type<'a>] {
        self.arena.alloc_slice_fill_with(count, |_| self.types.variable(Level::GENERIC))
    }

    /// The body of a scheme, with these types for its variables.
    pub(super) fn scheme_at(
        &mut self,
        environment: Environment<'a>,
        scheme: Scheme<'a>,
        types: &[Type<'a>],
        free: Free,
    ) -> Result<Type<'a>> {
        let environment =
            self.with_types(environment, scheme.variables.iter().copied(), types, scheme.as_names);
        let ty = self.translate(environment, scheme.body, free)?;
        Ok(self.because(ty, scheme.body.span, Reason::Annotation))
    }

    pub(super) fn translate_all(
        &mut self,
        environment: Environment<'a>,
        written: &[TypeExpression<'a>],
        free: Free,
    ) -> Result<Vec<Type<'a>>> {
        written.iter().map(|each| self.translate(environment, each, free)).collect()
    }

    pub(super) fn translate(
        &mut self,
        environment: Environment<'a>,
        written: TypeExpression<'a>,
        free: Free,
    ) -> Result<Type<'a>> {
        with_stack(|| match written.kind {
            TypeKind::Any if free == Free::Inferred => Ok(self.fresh()),
            TypeKind::Any => Err(Diagnostic::error(
                written.span,
                "a declaration cannot leave a type open with `_`",
            )),
            TypeKind::Variable(text) => {
                self.type_variable(environment, Name { text, span: written.span }, free)
            }
            TypeKind::Arrow(label, parameter, result) => {
                let mut parameter = self.translate(environment, parameter, free)?;
                if label.is_optional() {
                    parameter = self.types.named(self.predefined.option, &[parameter]);
                }
                let result = self.translate(environment, result, free)?;
                Ok(self.types.arrow(label, parameter, result))
            }
            TypeKind::Tuple(parts) => {
                let parts = self.translate_all(environment, parts, free)?;
                Ok(self.types.tuple(&parts))
            }
            TypeKind::Named(path, given) => self.named_type(environment, path, given, free),
            TypeKind::Alias(ty, text) => {
                let ty = self.translate(environment, ty, free)?;
                let variable =
                    self.type_variable(environment, Name { text, span: written.span }, free)?;
                if free == Free::Refused {
                    return Err(crate::ocaml::unsupported(
                        written.span,
                        "aliases in type declarations",
                    ));
                }
                self.unify(written.span, ty, variable).map(|()| ty)
            }
        })
    }

    fn type_variable(
        &mut self,
        environment: Environment<'a>,
        name: Name<'a>,
        free: Free,
    ) -> Result<Type<'a>> {
        let find = |scope: Environment<'a>| scope.find(Namespace::TypeVariable, name.text);
        match (find(environment), find(self.context.type_variables), free) {
            (Some(Meaning::TypeVariable(ty)), ..)
            | (_, Some(Meaning::TypeVariable(ty)), Free::Inferred) => Ok(ty),
            (.., Free::Inferred) => {
                let ty = self.types.variable(self.context.type_variable_level);
                self.context.type_variables =
                    self.with_types(self.context.type_variables, [name], &[ty], false);
                Ok(ty)
            }
            (.., Free::Refused) => {
                Err(Diagnostic::error(name.span, format!("unbound type variable `'{}`", name.text))
                    .label(name.span, "not a parameter of this declaration"))
            }
        }
    }

    fn named_type(
        &mut self,
        environment: Environment<'a>,
        path: Path<'a>,
        given: &[TypeExpression<'a>],
        free: Free,
    ) -> Result<Type<'a>> {
        let meaning = match path.module {
            // To name `F(M).t` does not run the functor.
            Some(_) => self.on_trial(|this| this.lookup(environment, Namespace::Type, path))?,
            None => self.lookup(environment, Namespace::Type, path)?,
        };
        let wanted = match meaning {
            Meaning::LocalType(ty) if given.is_empty() => return Ok(ty),
            Meaning::Type(declaration) => {
                let wanted = declaration.parameters.len();
                let given = match given {
                    [any] if wanted > 1 && matches!(any.kind, TypeKind::Any) => &vec![*any; wanted],
                    _ => given,
                };
                if given.len() == wanted {
                    let arguments = self.translate_all(environment, given, free)?;
                    return Ok(self.types.named(declaration, &arguments));
                }
                wanted
            }
            _ => 0,
        };
        let message = format!(
            "the type `{}` takes {}, but is given {}",
            path.name,
            arguments(wanted),
            given.len()
        );
        Err(Diagnostic::error(path.span, message))
    }
}
