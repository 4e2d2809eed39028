//! Checks `module rec`.
//!
//! The modules are first assumed to have their signatures, and the bodies are checked against those
//! assumptions. A body reaches a member of any of the modules through a cell, which is filled once
//! that module has been evaluated. As in OCaml, the modules that hold only functions come last.

use super::declaration::{cyclic_abbreviation, is_cyclic};
use super::environment::{
    Access, Entry, Environment, Meaning, Module, ModuleForm, Namespace, State, Value,
};
use super::{Checker, Context};
use crate::core::{Mode, Variable};
use crate::ocaml::checked::{self, Definition, Expression, Kind};
use crate::ocaml::syntax::tree::{ItemKind, Location, ModuleKind, Name, RecursiveModule};
use crate::ocaml::types::{Constructor, Declaration, Form, Representation, Type};
use crate::ocaml::{Result, unsupported};
use crate::source::Span;

/// The meanings that two modules give to the same names, in their inner modules too.
fn counterparts<'a>(one: Module<'a>, other: Module<'a>) -> Vec<[Meaning<'a>; 2]> {
    let (mut found, mut pending) = (Vec::new(), vec![(one.form, other.form)]);
    while let Some(forms) = pending.pop() {
        let (ModuleForm::Structure(one), ModuleForm::Structure(other)) = forms else { continue };
        for entry in one.table.entries() {
            match (entry.meaning, other.table.find(entry.namespace(), entry.name)) {
                (Meaning::Module(a), Some(Meaning::Module(b))) => pending.push((a.form, b.form)),
                (a, b) => found.extend(b.map(|b| [a, b])),
            }
        }
    }
    found
}

/// Makes assumed types abstract again.
fn conceal(revealed: Vec<&Declaration>) {
    revealed.into_iter().for_each(|declaration| declaration.manifest.set(None));
}

impl<'a> Checker<'a, '_> {
    pub(super) fn recursive_modules(
        &mut self,
        outer: Environment<'a>,
        written: &[RecursiveModule<'a>],
    ) -> Result<Vec<Entry<'a>>> {
        let assumed = self.assume_all(outer, written)?;
        let environment = self.with_modules(outer, written, &assumed);
        let mut bodies = Vec::new();
        for (each, &assumed) in written.iter().zip(&assumed) {
            let group = self.new_group();
            let body = self.within(Context { group, ..self.context }, |this| {
                this.inside_module(each.name.text, |this| this.body(environment, each, assumed))
            })?;
            bodies.push((group, body));
        }

        let pairs = assumed.iter().zip(&bodies);
        let revealed =
            pairs.flat_map(|(&assumed, &(_, body))| self.reveal(assumed, body)).collect();
        let mut checked = Vec::new();
        for (each, (group, body)) in written.iter().zip(bodies) {
            checked.push(self.within(Context { group, ..self.context }, |this| {
                let body =
                    this.ascribe(environment, each.signature, body, each.body.span, false)?;
                Ok((group, body))
            })?);
        }
        let (mut evaluations, mut links) = (Vec::new(), Vec::new());
        for ((each, &assumed), (group, body)) in written.iter().zip(&assumed).zip(checked) {
            let only_functions = self.within(Context { group, ..self.context }, |this| {
                this.fill_cells(assumed, body, each.name.span, &mut links)
            })?;
            evaluations.push((only_functions, group));
        }
        conceal(revealed);
        evaluations.sort_by_key(|&(only_functions, _)| only_functions);
        evaluations.into_iter().for_each(|(_, group)| self.define(Definition::Group(group)));
        // What follows the modules needs no cells.
        links.into_iter().for_each(|(value, state)| value.state.set(state));
        let modules = written.iter().zip(assumed);
        Ok(modules.map(|(each, module)| self.entry(each.name, Meaning::Module(module))).collect())
    }

    fn with_modules(
        &self,
        outer: Environment<'a>,
        written: &[RecursiveModule<'a>],
        modules: &[Module<'a>],
    ) -> Environment<'a> {
        let entry = |(each, &module): (&RecursiveModule<'a>, _)| {
            self.entry(each.name, Meaning::Module(module))
        };
        outer.with_all(self.arena, written.iter().zip(modules).map(entry))
    }

    /// Reads signatures that name each other's types: first for those names alone, which then become
    /// abbreviations of the full declarations.
    fn assume_all(
        &mut self,
        outer: Environment<'a>,
        written: &[RecursiveModule<'a>],
    ) -> Result<Vec<Module<'a>>> {
        let outlines = written.iter().map(|each| {
            self.inside_module(each.name.text, |this| this.outline(outer, each.signature))
        });
        let outlines = outlines.collect::<Result<Vec<_>>>()?;
        let environment = self.with_modules(outer, written, &outlines);
        let mut modules = Vec::new();
        for (each, outline) in written.iter().zip(outlines) {
            let module = self
                .inside_module(each.name.text, |this| this.assume(environment, each.signature))?;
            for pair in counterparts(outline, module) {
                if let [Meaning::Type(name), Meaning::Type(full)] = pair
                    && !name.is(full)
                    && !self.equate(name, full)
                {
                    return Err(cyclic_abbreviation(Name { text: name.name, ..each.name }));
                }
            }
            modules.push(self.with_cells(module, each.body.span)?);
        }
        Ok(modules)
    }

    /// Makes one type an abbreviation of another, unless that would be cyclic.
    fn equate(&self, one: &'a Declaration<'a>, other: &'a Declaration<'a>) -> bool {
        one.manifest.set(Some(self.types.named(other, one.parameters)));
        let is_sound = !is_cyclic(one, |_| true);
        one.manifest.set(one.manifest.get().filter(|_| is_sound));
        is_sound
    }

    /// Equates assumed types with those of a body, and gives them.
    fn reveal(&self, assumed: Module<'a>, body: Module<'a>) -> Vec<&'a Declaration<'a>> {
        let revealed = counterparts(body, assumed).into_iter().filter_map(|pair| {
            let [Meaning::Type(actual), Meaning::Type(assumed)] = pair else { return None };
            let is_open = assumed.manifest.get().is_none()
                && assumed.parameters.len() == actual.parameters.len();
            (is_open && self.equate(assumed, actual)).then_some(assumed)
        });
        revealed.collect()
    }

    /// A copy of a module, with a new cell for each of its values.
    fn with_cells(&mut self, module: Module<'a>, span: Span) -> Result<Module<'a>> {
        let ModuleForm::Structure(structure) = module.form else {
            return Err(unsupported(span, "functors in recursive modules"));
        };
        let mut entries = structure.entries.to_vec();
        for entry in &mut entries {
            entry.meaning = match entry.meaning {
                Meaning::Module(inner) => {
                    Meaning::Module(landin_format::with_stack(|| self.with_cells(inner, span))?)
                }
                Meaning::Value(value) => {
                    let cell = self.terms.variable(entry.name);
                    let (place, _) =
                        self.infer(Environment::default(), self.location(Location::Tuple, span))?;
                    let empty = self.call_library("_new_cell", &[place], span)?;
                    self.define(Definition::Let(Mode::Strict, cell, empty));
                    let state = State::Known(self.known(value)?.0, Access::Forward(cell));
                    Meaning::Value(self.new_value(state, span))
                }
                other => other,
            };
        }
        Ok(Module { identity: module.identity, ..self.new_structure(&entries) })
    }

    /// Checks a body, in which the module's own types and exceptions are the assumed ones.
    fn body(
        &mut self,
        environment: Environment<'a>,
        written: &RecursiveModule<'a>,
        assumed: Module<'a>,
    ) -> Result<Module<'a>> {
        let ModuleKind::Structure(items) = written.body.kind else {
            return self.module(environment, written.body);
        };
        let table = self.as_structure(assumed, written.name.span)?.table;
        let mut revealed = Vec::new();
        let checked = self.structure_by(environment, items, |this, environment, item| {
            let mut entries = this.item(environment, item)?;
            if let ItemKind::Extension(extension) = item.kind {
                for (entry, (_, original)) in entries.iter_mut().zip(extension.constructors) {
                    if let (Meaning::Constructor(own), Some(Meaning::Constructor(assumed)), None) =
                        (entry.meaning, table.find(Namespace::Constructor, entry.name), original)
                    {
                        let shared = Constructor { representation: assumed.representation, ..*own };
                        entry.meaning = Meaning::Constructor(this.arena.alloc(shared));
                    }
                }
            } else if !matches!(item.kind, ItemKind::Open(_)) {
                let part = this.new_structure(&entries);
                revealed.extend(this.reveal(assumed, part));
            }
            Ok(entries)
        });
        conceal(revealed);
        Ok(checked?.0)
    }

    /// Stores the members of a body that are used through cells, and notes how to reach each
    /// directly. Tells whether they are all functions.
    fn fill_cells(
        &mut self,
        assumed: Module<'a>,
        body: Module<'a>,
        span: Span,
        links: &mut Vec<(&'a Value<'a>, State<'a>)>,
    ) -> Result<bool> {
        let tag = |constructor: &Constructor| match constructor.representation {
            Representation::Exception { tag, .. } => Some(tag),
            _ => None,
        };
        let mut only_functions = true;
        for pair in counterparts(assumed, body) {
            match pair {
                [Meaning::Value(forward), Meaning::Value(actual)]
                    if let State::Known(scheme, Access::Forward(cell)) = forward.state.get() =>
                {
                    only_functions &= matches!(self.types.head(scheme), Form::Arrow(..));
                    let (_, access) = self.known(actual)?;
                    links.push((forward, State::Known(scheme, access)));
                    // `module rec A : S = A` defines none of its values.
                    if forward.used.get() && !matches!(access, Access::Forward(own) if own == cell)
                    {
                        let cell = self.node(Kind::Variable(cell), span);
                        let (value, _) = self.use_value(actual, span)?;
                        let fill = self.call_library("_fill_cell", &[cell, value], span)?;
                        let unused = self.terms.temporary();
                        self.define(Definition::Let(Mode::Strict, unused, fill));
                    }
                }
                [Meaning::Constructor(a), Meaning::Constructor(b)] if tag(a) != tag(b) => {
                    return Err(unsupported(span, "exceptions that a recursive module passes on"));
                }
                _ => {}
            }
        }
        Ok(only_functions)
    }

    /// An expression for the value that a cell will hold. A function looks there only when called.
    pub(super) fn forward_value(
        &mut self,
        cell: Variable,
        ty: Type<'a>,
        span: Span,
    ) -> Result<Expression<'a>> {
        let is_function = matches!(self.types.head(ty), Form::Arrow(..));
        let reader = if is_function { "_call_cell" } else { "_read_cell" };
        let read = self.call_library(reader, &[self.node(Kind::Variable(cell), span)], span)?;
        Ok(self.arena.alloc(checked::Node { is_expansive: false, ..*read }))
    }
}
