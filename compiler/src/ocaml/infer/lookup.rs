//! Finds what a path names, and says what is wrong when it names nothing.

use super::Checker;
use super::environment::{
    Entry, Environment, Meaning, Module, ModuleForm, Namespace, Structure, Value,
};
use super::library::MODULES;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::{ModuleExpression, ModuleKind, Path};
use crate::source::Span;

/// The names of OCaml's own library that landin's lacks: on each line a module, then some of its members.
const ABSENT: &str = include_str!("absent.txt");

fn is_absent(module: &str, name: &str) -> bool {
    ABSENT
        .lines()
        .map(str::split_whitespace)
        .any(|mut words| words.next() == Some(module) && words.any(|word| word == name))
}

/// The least number of insertions, deletions, replacements and swaps from one word to another.
fn distance(one: &[u8], other: &[u8]) -> usize {
    let mut rows = [vec![], vec![], (0..=other.len()).collect()];
    for (i, &a) in one.iter().enumerate() {
        rows.rotate_left(1);
        rows[2] = vec![i + 1];
        for (j, &b) in other.iter().enumerate() {
            let mut best =
                (rows[1][j] + usize::from(a != b)).min(rows[1][j + 1] + 1).min(rows[2][j] + 1);
            if i > 0 && j > 0 && a == other[j - 1] && one[i - 1] == b {
                best = best.min(rows[0][j - 1] + 1);
            }
            rows[2].push(best);
        }
    }
    rows[2][other.len()]
}

/// Adds to an error the candidate that `name` is most likely a slip for, if any is close.
pub fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Diagnostic {
    let most = (name.len() / 3).min(3);
    let near = candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= most && name.len() < 100);
    match near.map(|candidate| (distance(name.as_bytes(), candidate.as_bytes()), candidate)).min() {
        Some((distance, candidate)) if (1..=most).contains(&distance) => {
            error.help(format!("did you mean `{candidate}`?"))
        }
        _ => error,
    }
}

/// A module as the user wrote it.
fn written(mut module: ModuleExpression) -> String {
    let mut names = Vec::new();
    while let ModuleKind::Path(path) = module.kind {
        names.push(path.name);
        let Some(outer) = path.module else { break };
        module = outer;
    }
    names.reverse();
    if names.is_empty() { "…".to_owned() } else { names.join(".") }
}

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
    fn reaches_library(&self, reach: Reach<'a>) -> bool {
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

    pub(super) fn unbound(
        &self,
        reach: Reach<'a>,
        namespace: Namespace,
        path: Path<'a>,
    ) -> Diagnostic {
        let (noun, name) = (namespace.noun(), path.name);
        let qualifier = path.module.map(written);
        let library_module = match reach.module {
            None => Some("Stdlib"),
            Some(module) => {
                let mut modules = self.modules.iter();
                modules
                    .find(|(_, each)| each.is_some_and(|each| each.identity == module.identity))
                    .map(|(&name, _)| name)
            }
        };
        if library_module.is_some_and(|module| is_absent(module, name)) {
            let prefix = qualifier.map_or(String::new(), |qualifier| qualifier + ".");
            return Diagnostic::error(
                path.span,
                format!("the {noun} `{prefix}{name}` is not supported"),
            )
            .label(path.span, "OCaml has this, but landin does not");
        }
        let error = match qualifier {
            Some(module) => Diagnostic::error(
                path.span,
                format!("the module `{module}` has no {noun} `{name}`"),
            ),
            None => Diagnostic::error(path.span, format!("unbound {noun} `{name}`"))
                .label(path.span, "not defined here"),
        };
        let entries = reach
            .table
            .entries()
            .filter(|entry| entry.namespace() == namespace && reach.sees(entry));
        let library = MODULES
            .iter()
            .filter(|_| namespace == Namespace::Module && self.reaches_library(reach));
        suggest(error, name, entries.map(|entry| entry.name).chain(library.map(|module| module.0)))
    }
}
