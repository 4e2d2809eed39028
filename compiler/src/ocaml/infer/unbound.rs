//! Says what is wrong with a path that names nothing.

use super::Checker;
use super::environment::{Meaning, Module, ModuleForm, Namespace};
use super::library::MODULES;
use super::lookup::Reach;
use crate::diagnostic::Diagnostic;
use crate::ocaml::syntax::tree::{ModuleExpression, ModuleKind, Path};

/// The names of OCaml's own library that landin's lacks: on each line the path of a module, then
/// some of its members.
const ABSENT: &str = include_str!("absent.txt");

/// The modules in which a value is looked for when its qualifier may have been forgotten.
const COMMON_MODULES: [&str; 5] = ["List", "Printf", "String", "Array", "Hashtbl"];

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

impl<'a> Checker<'a, '_> {
    pub(super) fn unbound(
        &mut self,
        reach: Reach<'a>,
        namespace: Namespace,
        path: Path<'a>,
    ) -> Diagnostic {
        let (noun, name) = (namespace.noun(), path.name);
        let qualifier = path.module.map(written);
        if self.is_absent(reach, name) {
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
        let has_library = namespace == Namespace::Module && self.reaches_library(reach);
        let library = MODULES.iter().filter(|_| has_library).map(|module| module.0);
        let error = suggest(error, name, reach.names(namespace).chain(library));
        let has_value = |module: &&str| self.library_definition(module, name, path.span).is_ok();
        let may_lack_qualifier =
            namespace == Namespace::Value && path.module.is_none() && !name.starts_with('_');
        match may_lack_qualifier.then(|| COMMON_MODULES.into_iter().find(has_value)).flatten() {
            Some(module) => error.help(format!("the library has `{module}.{name}`")),
            None => error,
        }
    }

    /// Whether OCaml has this name in a module whose members are within reach.
    fn is_absent(&self, reach: Reach<'a>, name: &str) -> bool {
        ABSENT.lines().filter_map(|line| line.split_once(' ')).any(|(path, members)| {
            members.split(' ').any(|member| member == name)
                && self.loaded_module(path).is_some_and(|module| shows(reach, module))
        })
    }

    /// The library's module at a path, if the program has named it.
    fn loaded_module(&self, path: &str) -> Option<Module<'a>> {
        let mut names = path.split('.');
        let outermost = (*self.modules.get(names.next()?)?)?;
        names.try_fold(outermost, |module, name| match module.form {
            ModuleForm::Structure(outer)
                if let Some(Meaning::Module(inner)) = outer.table.find(Namespace::Module, name) =>
            {
                Some(inner)
            }
            _ => None,
        })
    }
}

/// Whether a module's members are within reach: it is the qualifier, or is opened or included.
fn shows<'a>(reach: Reach<'a>, module: Module<'a>) -> bool {
    let ModuleForm::Structure(structure) = module.form else { return false };
    structure.entries.iter().any(|entry| {
        reach.all(Namespace::Value, entry.name).any(|meaning| {
            matches!((meaning, entry.meaning), (Meaning::Value(a), Meaning::Value(b)) if std::ptr::eq(a, b))
        })
    })
}
