//! Checks structures and module expressions. A functor is checked once where it is defined, against
//! an assumed argument, and then expanded at each application.

use super::declaration::distinct;
use super::environment::{
    Entry, Environment, Functor, FunctorBody, Meaning, Module, ModuleForm, Namespace, Structure,
};
use super::{Checker, Context, Derivation};
use crate::core::Mode;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::Definition;
use crate::ocaml::syntax::tree::{FunctorParameter, Item, ItemKind, ModuleExpression, ModuleKind};
use crate::source::Span;
use landin_format::with_stack;

/// Refuses a `struct` that declares two types, modules or module types of one name.
fn declared_once(items: &[Item]) -> Result<()> {
    let (mut types, mut modules, mut signatures) = (Vec::new(), Vec::new(), Vec::new());
    for item in items {
        match item.kind {
            ItemKind::Types(group) => types.extend(group.list.iter().map(|each| each.name)),
            ItemKind::Module(name, _) => modules.push(name),
            ItemKind::ModuleType(name, _) => signatures.push(name),
            _ => {}
        }
    }
    distinct(types, "type")?;
    distinct(modules, "module")?;
    distinct(signatures, "module type")
}

impl<'a> Checker<'a, '_> {
    /// The module that some items make, and the environment at their end.
    pub(super) fn structure(
        &mut self,
        environment: Environment<'a>,
        items: &[Item<'a>],
    ) -> Result<(Module<'a>, Environment<'a>)> {
        self.structure_by(environment, items, Self::item)
    }

    /// The same, where `check` finds what an item defines.
    pub(super) fn structure_by(
        &mut self,
        mut environment: Environment<'a>,
        items: &[Item<'a>],
        mut check: impl FnMut(&mut Self, Environment<'a>, Item<'a>) -> Result<Vec<Entry<'a>>>,
    ) -> Result<(Module<'a>, Environment<'a>)> {
        let mut entries = Vec::new();
        for item in items {
            let defined = match self.defer_item(environment, item) {
                Some(deferred) => deferred,
                None => check(self, environment, item)?,
            };
            environment = environment.with_all(self.arena, defined.iter().copied());
            if !matches!(item.kind, ItemKind::Open(_)) {
                entries.extend(defined);
            }
        }
        Ok((self.new_structure(&entries), environment))
    }

    /// Checks the user's file, and gives the environment at its end. As in OCaml's toplevel, a name
    /// may be declared again, and a weak variable cannot come to mean a later type.
    pub(super) fn file(
        &mut self,
        environment: Environment<'a>,
        items: &[Item<'a>],
    ) -> Result<Environment<'a>> {
        let checked = self.structure_by(environment, items, |this, environment, item| {
            if let ItemKind::Types(_) | ItemKind::Module(..) = item.kind {
                this.context.level = this.context.level.deeper();
                this.top_level = this.context.level;
            }
            this.item(environment, item)
        });
        Ok(checked?.1)
    }

    pub(super) fn new_structure(&mut self, entries: &[Entry<'a>]) -> Module<'a> {
        let table = Environment::default().with_all(self.arena, entries.iter().copied());
        let structure = self.arena.alloc(Structure { entries: self.slice(entries), table });
        Module { identity: self.draw_identity(), form: ModuleForm::Structure(structure) }
    }

    /// What an item defines, or brings into scope.
    pub(super) fn item(
        &mut self,
        environment: Environment<'a>,
        item: Item<'a>,
    ) -> Result<Vec<Entry<'a>>> {
        Ok(match item.kind {
            ItemKind::Let(bindings) => self.structure_let(environment, bindings)?,
            ItemKind::Expression(written) => {
                let (value, _) = self.with_own_type_variables(|this| {
                    this.deeper(|this| this.infer(environment, written))
                })?;
                let unused = self.terms.temporary();
                self.define(Definition::Let(Mode::Strict, unused, value));
                Vec::new()
            }
            ItemKind::External(name, ty, target) => {
                vec![self.external(environment, name, ty, target)?]
            }
            ItemKind::Types(group) => {
                let declarations = self.type_group(environment, group)?;
                self.type_entries(group.list, &declarations)
            }
            ItemKind::Extension(extension) => self.extension(environment, extension)?,
            ItemKind::RecursiveModules(modules) => self.recursive_modules(environment, modules)?,
            ItemKind::Module(name, written) => {
                let module =
                    self.inside_module(name.text, |this| this.module(environment, written))?;
                vec![self.entry(name, Meaning::Module(module))]
            }
            ItemKind::ModuleType(name, signature) => {
                vec![self.module_type(environment, name, signature)?]
            }
            ItemKind::Open(written) | ItemKind::Include(written) => {
                self.members(environment, written)?
            }
        })
    }

    /// Does some work whose new types and exceptions belong to the module of this name.
    pub(super) fn inside_module<T>(&mut self, name: &str, work: impl FnOnce(&mut Self) -> T) -> T {
        /// Longer paths only grow quadratically, and help no reader.
        const LONGEST: usize = 200;
        let outer = if self.context.path.len() < LONGEST { self.context.path } else { "" };
        self.within(Context { path: self.text([outer, name, "."].concat()), ..self.context }, work)
    }

    /// The entries of a structure that can be seen from where it is named.
    fn members(
        &mut self,
        environment: Environment<'a>,
        written: ModuleExpression<'a>,
    ) -> Result<Vec<Entry<'a>>> {
        let module = self.module(environment, written)?;
        let entries = self.as_structure(module, written.span)?.entries.iter().copied();
        Ok(entries.filter(|entry| !entry.hidden || self.in_library(written.span)).collect())
    }

    pub(super) fn open(
        &mut self,
        environment: Environment<'a>,
        written: ModuleExpression<'a>,
    ) -> Result<Environment<'a>> {
        Ok(environment.with_all(self.arena, self.members(environment, written)?))
    }

    pub(super) fn module(
        &mut self,
        environment: Environment<'a>,
        written: ModuleExpression<'a>,
    ) -> Result<Module<'a>> {
        with_stack(|| match written.kind {
            ModuleKind::Path(path) => match self.lookup(environment, Namespace::Module, path)? {
                Meaning::Module(module) => Ok(module),
                _ => unreachable!("an entry's meaning decides its namespace"),
            },
            ModuleKind::Structure(items) => {
                let (module, _) = self.structure(environment, items)?;
                declared_once(items).map(|()| module)
            }
            ModuleKind::Functor(parameter, body) => {
                self.functor(environment, parameter, FunctorBody::Written(body))
            }
            ModuleKind::Apply(functor, argument) => {
                let applied = self.module(environment, functor)?;
                let given = self.module(environment, argument)?;
                self.apply_functor(applied, given, written.span)
            }
            ModuleKind::Sealed(inner, signature) => {
                let module = self.module(environment, inner)?;
                self.try_signature(environment, signature)?;
                self.ascribe(environment, signature, module, inner.span, true)
            }
        })
    }

    /// Makes a functor. One that the user wrote is tried out, for its errors.
    pub(super) fn functor(
        &mut self,
        environment: Environment<'a>,
        parameter: FunctorParameter<'a>,
        body: FunctorBody<'a>,
    ) -> Result<Module<'a>> {
        let form = ModuleForm::Functor(self.arena.alloc(Functor { parameter, body, environment }));
        let functor = Module { identity: self.draw_identity(), form };
        let span = parameter.name.span;
        if !self.in_library(span) && !self.context.in_application {
            self.on_trial(|this| {
                let argument = this.inside_module(parameter.name.text, |this| {
                    this.assume(environment, parameter.signature)
                })?;
                this.expand(environment, parameter, body, argument)
            })?;
        }
        Ok(functor)
    }

    /// Does some work only for its errors. No definition that it makes reaches the program.
    pub(super) fn on_trial<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let context = Context {
            group: self.new_group(),
            expansion: self.unique_identity(),
            path: "",
            ..self.context
        };
        self.within(context, work)
    }

    pub(super) fn apply_functor(
        &mut self,
        applied: Module<'a>,
        given: Module<'a>,
        span: Span,
    ) -> Result<Module<'a>> {
        let ModuleForm::Functor(&Functor { parameter, body, environment }) = applied.form else {
            return Err(Diagnostic::error(
                span,
                "this module is not a functor, so it cannot be applied",
            ));
        };
        let expansion =
            self.derived_identity(Derivation::Applied(applied.identity, given.identity));
        // The library's definitions join this group when they are used, which may be much later.
        // They may use each other, so the library's own applications share their group.
        let mut group = self.context.group;
        if !self.in_library(span) {
            group = self.new_group();
            self.define(Definition::Group(group));
        }
        let context = Context { expansion, drawn: 0, group, in_application: true, ..self.context };
        self.within(context, |this| {
            let argument = this.ascribe(environment, parameter.signature, given, span, false)?;
            this.expand(environment, parameter, body, argument)
        })
    }

    fn expand(
        &mut self,
        environment: Environment<'a>,
        parameter: FunctorParameter<'a>,
        body: FunctorBody<'a>,
        argument: Module<'a>,
    ) -> Result<Module<'a>> {
        let environment = environment
            .with(self.arena, Entry::new(parameter.name.text, Meaning::Module(argument)));
        match body {
            FunctorBody::Written(body) => self.module(environment, body),
            FunctorBody::Assumed(result) => self.assume(environment, result),
            FunctorBody::Ascribed { functor, result, seals } => {
                let module = self.apply_functor(functor.module, argument, functor.span)?;
                self.ascribe(environment, result, module, functor.span, seals)
            }
        }
    }
}
