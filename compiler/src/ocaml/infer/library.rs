//! The library, of which a program pays only for what it uses: a module is parsed when it is first
//! named, and a definition is checked when it is first used.

use super::environment::{Access, Entry, Environment, Meaning, Module, ModuleForm, State, Value};
use super::inclusion::Inclusion;
use super::{Checker, Context};
use crate::diagnostic::Diagnostic;
use crate::ocaml::syntax::tree::{Item, ItemKind, Name};
use crate::ocaml::types::Type;
use crate::ocaml::{Result, syntax};
use crate::source::Span;
use std::cell::Cell;

macro_rules! modules {
    ($($module:ident $file:literal)*) => {
        /// Each module's name, the name of its file, and its text.
        pub const MODULES: &[(&str, &str, &str)] = &[$(
            (stringify!($module), $file, include_str!(concat!("../../../library/", $file))),
        )*];
    };
}

modules! {
    Arg "arg.ml"
    Array "array.ml"
    ArrayLabels "arrayLabels.ml"
    Atomic "atomic.ml"
    Bool "bool.ml"
    Buffer "buffer.ml"
    Bytes "bytes.ml"
    BytesLabels "bytesLabels.ml"
    Char "char.ml"
    Complex "complex.ml"
    Digest "digest.ml"
    Dynarray "dynarray.ml"
    Either "either.ml"
    Filename "filename.ml"
    Float "float.ml"
    Fun "fun.ml"
    Gc "gc.ml"
    Hashtbl "hashtbl.ml"
    In_channel "in_channel.ml"
    Int "int.ml"
    Int32 "int32.ml"
    Int64 "int64.ml"
    Lazy "lazy.ml"
    List "list.ml"
    ListLabels "listLabels.ml"
    Map "map.ml"
    MoreLabels "moreLabels.ml"
    Nativeint "nativeint.ml"
    Option "option.ml"
    Out_channel "out_channel.ml"
    Pair "pair.ml"
    Printexc "printexc.ml"
    Printf "printf.ml"
    Queue "queue.ml"
    Random "random.ml"
    Result "result.ml"
    Scanf "scanf.ml"
    Seq "seq.ml"
    Set "set.ml"
    Stack "stack.ml"
    StdLabels "stdLabels.ml"
    Stdlib "stdlib.ml"
    Stream "stream.ml"
    String "string.ml"
    StringLabels "stringLabels.ml"
    Sys "sys.ml"
    Uchar "uchar.ml"
    Unit "unit.ml"
}

/// Values of the library that are not yet checked, and all that checking them takes.
pub struct Deferred<'a> {
    source: DeferredSource<'a>,
    environment: Environment<'a>,
    context: Context<'a>,
    values: &'a [&'a Value<'a>],
}

#[derive(Clone, Copy)]
pub enum DeferredSource<'a> {
    /// A `let` or an `external`.
    Item(Item<'a>),
    Specification(Inclusion<'a>),
}

impl<'a> Checker<'a, '_> {
    /// Opens `Stdlib` for the rest of the library, and gives what the user's file starts with.
    pub(super) fn open_stdlib(&mut self) -> Result<Environment<'a>> {
        let predefined = self.library_environment;
        let entries = self.library_entries("Stdlib", Span::NONE)?;
        let user =
            predefined.with_all(self.arena, entries.iter().copied().filter(|entry| !entry.hidden));
        self.library_environment =
            user.with_all(self.arena, entries.iter().copied().filter(|entry| entry.hidden));
        Ok(user)
    }

    pub(super) fn library_entries(&mut self, module: &str, span: Span) -> Result<&'a [Entry<'a>]> {
        match self.library_module(module, span)?.map(|module| module.form) {
            Some(ModuleForm::Structure(structure)) => Ok(structure.entries),
            _ => Err(Diagnostic::error(span, format!("the library has no module `{module}`"))),
        }
    }

    /// The module of the library that has this name, if there is one.
    pub(super) fn library_module(&mut self, name: &str, span: Span) -> Result<Option<Module<'a>>> {
        let name = if name == "Pervasives" { "Stdlib" } else { name };
        let Some(&(name, file, text)) = MODULES.iter().find(|module| module.0 == name) else {
            return Ok(None);
        };
        match self.modules.get(name) {
            Some(None) => {
                return Err(Diagnostic::error(span, format!("`{name}` depends on itself")));
            }
            Some(&module) => return Ok(module),
            None => self.modules.insert(name, None),
        };
        let base = self.sources.add(&format!("library/{file}"), text.as_bytes()).base;
        let items = syntax::parse(self.arena, text.as_bytes(), base)?.items;
        let path = if name == "Stdlib" { "" } else { self.text(format!("{name}.")) };
        let context = Context { path, ..Context::top(self.unique_identity()) };
        let (module, _) =
            self.within(context, |this| this.structure(this.library_environment, items))?;
        self.modules.insert(name, Some(module));
        Ok(Some(module))
    }

    pub(super) fn is_stdlib(&self, module: Module<'a>) -> bool {
        matches!(self.modules.get("Stdlib"), Some(Some(stdlib)) if stdlib.identity == module.identity)
    }

    /// The entries of a library item that only defines values, which are left to check later.
    pub(super) fn defer_item(
        &mut self,
        environment: Environment<'a>,
        item: Item<'a>,
    ) -> Option<Vec<Entry<'a>>> {
        let names = match item.kind {
            _ if !self.in_library(item.span) => return None,
            ItemKind::External(name, ..) => vec![name],
            ItemKind::Let(bindings) => {
                let patterns = bindings.list.iter().map(|binding| binding.pattern);
                patterns
                    .map(|pattern| Some(Name { text: pattern.variable()?, span: pattern.span }))
                    .collect::<Option<_>>()?
            }
            _ => return None,
        };
        Some(self.defer(environment, DeferredSource::Item(item), &names))
    }

    pub(super) fn defer(
        &mut self,
        environment: Environment<'a>,
        source: DeferredSource<'a>,
        names: &[Name<'a>],
    ) -> Vec<Entry<'a>> {
        let values = names.iter().map(|name| self.new_value(State::Underway, name.span));
        let values = &*self.arena.alloc_slice_fill_iter(values);
        let deferred =
            &*self.arena.alloc(Deferred { source, environment, context: self.context, values });
        values.iter().for_each(|value| value.state.set(State::Deferred(deferred)));
        names
            .iter()
            .zip(values)
            .map(|(&name, value)| self.entry(name, Meaning::Value(value)))
            .collect()
    }

    pub(super) fn new_value(&self, state: State<'a>, span: Span) -> &'a Value<'a> {
        self.arena.alloc(Value {
            state: Cell::new(state),
            span,
            used: Cell::new(false),
            acts: Cell::new(false),
        })
    }

    /// The entry for a definition. In the library, a name that starts with `_` is hidden, and so is
    /// a module's that ends with it.
    pub(super) fn entry(&self, name: Name<'a>, meaning: Meaning<'a>) -> Entry<'a> {
        Entry {
            name: name.text,
            meaning,
            hidden: (name.text.starts_with('_') || name.text.ends_with('_'))
                && self.in_library(name.span),
        }
    }

    /// The scheme of a value and the way to it, for which it may have to be checked now.
    pub(super) fn known(&mut self, value: &'a Value<'a>) -> Result<(Type<'a>, Access<'a>)> {
        loop {
            match value.state.get() {
                State::Known(scheme, access) => return Ok((scheme, access)),
                State::Deferred(deferred) => landin_format::with_stack(|| self.resume(deferred))?,
                State::Underway => {
                    return Err(Diagnostic::error(value.span, "this definition depends on itself"));
                }
            }
        }
    }

    fn resume(&mut self, deferred: &'a Deferred<'a>) -> Result<()> {
        deferred.values.iter().for_each(|value| value.state.set(State::Underway));
        let context = Context { expansion: self.unique_identity(), ..deferred.context };
        let outer_comparisons = std::mem::take(&mut self.comparisons);
        let outer_actions = self.actions;
        let entries = self.within(context, |this| {
            // The definitions wait in a group of their own until the functions that their
            // comparisons call have been placed before them.
            let group = this.new_group();
            this.context.group = group;
            let entries = match deferred.source {
                DeferredSource::Item(item) => this.item(deferred.environment, item)?,
                DeferredSource::Specification(inclusion) => {
                    vec![this.included_value(deferred.environment, inclusion)?]
                }
            };
            this.choose_comparisons()?;
            let definitions = std::mem::take(&mut this.groups[group.0]);
            this.groups[context.group.0].extend(definitions);
            Ok(entries)
        })?;
        self.comparisons = outer_comparisons;
        self.actions = outer_actions;
        for (value, entry) in deferred.values.iter().zip(entries) {
            if let Meaning::Value(checked) = entry.meaning {
                value.state.set(checked.state.get());
                value.acts.set(checked.acts.get());
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Style;
    use crate::source::Sources;
    use crate::{Notation, Options};
    use landin_format::Machine;

    fn check_all<'a>(checker: &mut Checker<'a, '_>, module: Module<'a>) -> Result<usize> {
        let structure = match module.form {
            ModuleForm::Structure(structure) => structure,
            ModuleForm::Functor(functor) => {
                let span = functor.parameter.name.span;
                let argument = checker.assume(functor.environment, functor.parameter.signature)?;
                let result = checker.apply_functor(module, argument, span)?;
                return check_all(checker, result);
            }
        };
        let counts = structure.entries.iter().map(|entry| match entry.meaning {
            Meaning::Value(value) => checker.known(value).map(|_| 1),
            Meaning::Module(inner) => check_all(checker, inner),
            _ => Ok(0),
        });
        counts.sum()
    }

    /// No program checks more of the library than it uses, so this does.
    #[test]
    fn every_definition_of_the_library_is_well_typed() {
        let arena = bumpalo::Bump::new();
        let (mut sources, mut warnings) = (Sources::default(), Vec::new());
        sources.add("empty.ml", Vec::new());
        let options = Options { machine: Some(Machine::KamLazy), ..Options::new(Notation::Ocaml) };
        let mut checker = Checker::new(&arena, &mut sources, &options, &mut warnings);
        let counts = checker.open_stdlib().and_then(|_| {
            let counts = MODULES.iter().map(|&(name, ..)| {
                let module = checker.library_module(name, Span::NONE)?.expect("it is listed");
                check_all(&mut checker, module)
            });
            counts.collect::<Result<Vec<_>>>()
        });
        match counts {
            Ok(counts) => assert!(counts.iter().all(|&count| count > 0)),
            Err(error) => panic!("{}", error.render(&sources, Style::Plain)),
        }
    }

    #[test]
    fn every_file_of_the_library_is_a_module() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/library")).unwrap();
        for file in folder.map(|entry| entry.unwrap().file_name()) {
            assert!(MODULES.iter().any(|module| file == module.1), "{file:?} is not listed");
        }
    }
}
