//! Declares exceptions, and the constructors of other extensible types.

use super::Checker;
use super::annotation::arguments;
use super::environment::{Entry, Environment, Meaning, Namespace};
use crate::core::Mode;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{self, Kind};
use crate::ocaml::syntax::tree::{Constant, ConstructorDeclaration, Extension, Path};
use crate::ocaml::types::{Constructor, Declaration, Definition, Representation};

impl<'a> Checker<'a, '_> {
    pub(super) fn extension(
        &mut self,
        outer: Environment<'a>,
        extension: Extension<'a>,
    ) -> Result<Vec<Entry<'a>>> {
        let (owner, environment) = self.extended_type(outer, extension)?;
        let entries = extension.constructors.iter().map(|&(ref written, original)| {
            let constructor = match original {
                Some(path) => self.rebound_constructor(environment, path, owner)?,
                None => self.new_constructor(environment, written, owner)?,
            };
            Ok(self.entry(written.name, Meaning::Constructor(constructor)))
        });
        entries.collect()
    }

    /// The type that is extended, and an environment with its parameters.
    pub(super) fn extended_type(
        &mut self,
        environment: Environment<'a>,
        extension: Extension<'a>,
    ) -> Result<(&'a Declaration<'a>, Environment<'a>)> {
        let Some(path) = extension.ty else { return Ok((self.predefined.exn, environment)) };
        let owner = match self.lookup(environment, Namespace::Type, path)? {
            Meaning::Type(named) => {
                self.types.declaration(self.types.named(named, named.parameters))
            }
            _ => None,
        };
        let fault = match owner
            .filter(|each| matches!(each.definition.get(), Definition::Extensible))
        {
            None => "is not extensible".to_owned(),
            Some(owner) if owner.parameters.len() != extension.parameters.len() => {
                format!("takes {}", arguments(owner.parameters.len()))
            }
            Some(owner) => {
                let names = extension.parameters.iter().map(|&(name, _)| name);
                return Ok((owner, self.with_types(environment, names, owner.parameters, false)));
            }
        };
        Err(Diagnostic::error(path.span, format!("the type `{}` {fault}", path.name)))
    }

    fn rebound_constructor(
        &mut self,
        environment: Environment<'a>,
        path: Path<'a>,
        owner: &'a Declaration<'a>,
    ) -> Result<&'a Constructor<'a>> {
        let ty = self.fresh();
        self.instance(path.span, owner, ty)?;
        let constructor = self.constructor(environment, path, ty)?;
        self.instance(path.span, constructor.owner, ty).map(|_| constructor)
    }

    fn new_constructor(
        &mut self,
        environment: Environment<'a>,
        written: &ConstructorDeclaration<'a>,
        owner: &'a Declaration<'a>,
    ) -> Result<&'a Constructor<'a>> {
        let span = written.name.span;
        let arguments = self.constructor_arguments(environment, written, owner, &mut Vec::new())?;
        let library = if self.in_library(span) { "Stdlib." } else { "" };
        let name = self.text([library, self.context.path, written.name.text].concat());
        let tag = self.next_exception;
        self.next_exception.0 += 1;
        let instance = self.context.is_local.then(|| self.terms.variable(written.name.text));
        if let Some(instance) = instance {
            let copy = self.library_value("Bytes", "of_string", span)?;
            let name = self.node(Kind::Constant(Constant::String(name.as_bytes())), span);
            let copy = self.node(Kind::Apply(copy, self.slice(&[name])), span);
            self.define(checked::Definition::Let(Mode::Strict, instance, copy));
        }
        let representation = Representation::Exception { tag, name, instance };
        Ok(self.arena.alloc(Constructor {
            name: written.name.text,
            owner,
            arguments,
            representation,
        }))
    }
}
