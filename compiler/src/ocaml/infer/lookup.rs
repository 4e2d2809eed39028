//! Finds what a path names.

use super::Checker;
use super::environment::{
    Entry, Environment, Meaning, Module, ModuleForm, Namespace, Structure, Value,
};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::Path;
use crate::source::Span;

/// The names that one place of a program can reach with one qualifier.
#[derive(Clone, Copy)]
pub struct Reach<'a> {
    table: Environment<'a>,
    /// The module that the qualifier names.
    module: Option<Module<'a>>,
    sees_hidden: bool,
}

impl<'a> Reach<'a> {
    /// The meanings of a name, the latest first.
    pub fn all(
        self,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = Meaning<'a>> + use<'a> {
        self.table
            .all(namespace, name)
            .filter(move |entry| self.sees(entry))
            .map(|entry| entry.meaning)
    }

    pub fn names(self, namespace: Namespace) -> impl Iterator<Item = &'a str> {
        let entries = self.table.entries();
        entries
            .filter(move |entry| entry.namespace() == namespace && self.sees(entry))
            .map(|entry| entry.name)
    }

    fn sees(self, entry: &Entry) -> bool {
        self.sees_hidden || !entry.hidden
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn reach(
        &mut self,
        environment: Environment<'a>,
        path: Path<'a>,
    ) -> Result<Reach<'a>> {
        let Some(qualifier) = path.module else {
            return Ok(Reach { table: environment, module: None, sees_hidden: true });
        };
        let module = self.module(environment, qualifier)?;
        let table = match self.is_stdlib(module) {
            // The predefined names count as its members too.
            true => self.library_environment,
            false => self.as_structure(module, qualifier.span)?.table,
        };
        Ok(Reach { table, module: Some(module), sees_hidden: self.in_library(path.span) })
    }

    pub(super) fn as_structure(&self, module: Module<'a>, span: Span) -> Result<&'a Structure<'a>> {
        match module.form {
            ModuleForm::Structure(structure) => Ok(structure),
            ModuleForm::Functor(_) => {
                Err(Diagnostic::error(span, "expected a structure, found a functor")
                    .help("apply the functor to a module first"))
            }
        }
    }

    /// Whether the library's modules are within reach.
    pub(super) fn reaches_library(&self, reach: Reach<'a>) -> bool {
        reach.module.is_none_or(|module| self.is_stdlib(module))
    }

    pub(super) fn lookup(
        &mut self,
        environment: Environment<'a>,
        namespace: Namespace,
        path: Path<'a>,
    ) -> Result<Meaning<'a>> {
        let reach = self.reach(environment, path)?;
        if let Some(meaning) = reach.all(namespace, path.name).next() {
            return Ok(meaning);
        }
        if namespace == Namespace::Module
            && self.reaches_library(reach)
            && let Some(module) = self.library_module(path.name, path.span)?
        {
            return Ok(Meaning::Module(module));
        }
        Err(self.unbound(reach, namespace, path))
    }

    pub(super) fn lookup_value(
        &mut self,
        environment: Environment<'a>,
        path: Path<'a>,
    ) -> Result<&'a Value<'a>> {
        match self.lookup(environment, Namespace::Value, path)? {
            Meaning::Value(value) => Ok(value),
            _ => unreachable!("an entry's meaning decides its namespace"),
        }
    }
}
