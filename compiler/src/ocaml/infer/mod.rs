//! Checks a program's types and resolves its names and modules.
//!
//! This is Hindley–Milner inference that passes the expected type inward, in OCaml's order, so that
//! a known type picks among fields and constructors of one name and an error shows where OCaml shows
//! it. It stops at the first error.

mod annotation;
mod application;
mod approximation;
mod at_exit;
mod binding;
mod coercion;
mod data;
mod declaration;
mod environment;
mod expression;
mod extension;
mod external;
mod format;
mod function;
mod inclusion;
mod interface;
mod laziness;
mod library;
mod location;
mod lookup;
mod mismatch;
mod pattern;
mod predefined;
mod record;
mod recursive_module;
mod signature;
mod structure;
mod unbound;

use super::checked::{self, Definition, Expression, GroupId, Kind};
use super::syntax::tree::IntegerType;
use super::types::{Declaration, Identity, Level, Type, Types};
use super::{Result, syntax};
use crate::Options;
use crate::core::Terms;
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use bumpalo::Bump;
use environment::{Environment, Module};
use external::Comparison;
use landin_format::{Signature, Strategy, Tag};
use predefined::Predefined;
use rustc_hash::FxHashMap;

/// Checks the user's text, and the parts of the library that it uses.
pub fn check<'a>(
    arena: &'a Bump,
    sources: &mut Sources,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<checked::Program<'a>> {
    let user = sources.user();
    let file = syntax::parse(arena, arena.alloc_slice_copy(&user.text), user.base)?;
    let mut checker = Checker::new(arena, sources, options, warnings);
    let environment = checker.open_stdlib()?;
    let environment = checker.file(environment, file.items)?;
    checker.finish(environment, options, file.unbounded)
}

/// The group of the library's top-level definitions, which precede the user's.
const LIBRARY_GROUP: GroupId = GroupId(0);

/// Where the checker is. A deferred definition keeps a copy, to be checked as if in its place.
#[derive(Clone, Copy)]
struct Context<'a> {
    level: Level,
    /// The `'a`s of the current top-level definition, and the level that they all have.
    type_variables: Environment<'a>,
    type_variable_level: Level,
    /// The enclosing modules, as `A.B.`.
    path: &'a str,
    /// Takes the definitions of the current structure.
    group: GroupId,
    /// The functor application or the file that is being expanded, and how many identities it has
    /// drawn. Expanding the same application again draws the same ones.
    expansion: Identity,
    drawn: u32,
    in_application: bool,
    /// Whether the current structure is inside an expression, and so may run many times.
    is_local: bool,
}

impl Context<'_> {
    fn top(expansion: Identity) -> Self {
        Context {
            level: Level::TOP,
            type_variables: Environment::default(),
            type_variable_level: Level::TOP,
            path: "",
            group: LIBRARY_GROUP,
            expansion,
            drawn: 0,
            in_application: false,
            is_local: false,
        }
    }
}

/// How an identity comes about.
#[derive(PartialEq, Eq, Hash)]
enum Derivation {
    Drawn(Identity, u32),
    Applied(Identity, Identity),
}

struct Checker<'a, 's> {
    arena: &'a Bump,
    sources: &'s mut Sources,
    warnings: &'s mut Vec<Diagnostic>,
    strategy: Strategy,
    /// The offset from which spans lie in the library.
    library_start: u32,
    terms: Terms,
    types: Types<'a>,
    predefined: Predefined<'a>,
    /// What a file of the library starts with.
    library_environment: Environment<'a>,
    /// The library's modules that have been named. One that is still being read is `None`.
    modules: FxHashMap<&'static str, Option<Module<'a>>>,
    context: Context<'a>,
    /// The level of the user's file, which grows with each of its type declarations.
    top_level: Level,
    groups: Vec<Vec<Definition<'a>>>,
    identities: FxHashMap<Derivation, Identity>,
    identity_count: u32,
    next_exception: Tag,
    /// Those whose method is still to choose.
    comparisons: Vec<Comparison<'a>>,
    imports: Vec<Signature>,
    /// Counts the mentions of what reads or writes mutable data or a stream.
    actions: usize,
    has_warned_of_laziness: bool,
}

impl<'a, 's> Checker<'a, 's> {
    fn new(
        arena: &'a Bump,
        sources: &'s mut Sources,
        options: &Options,
        warnings: &'s mut Vec<Diagnostic>,
    ) -> Self {
        let user = sources.user();
        let library_start = user.base + user.text.len() as u32 + 1;
        let types = Types::new(arena);
        let (predefined, library_environment) = Predefined::new(arena, &types);
        let mut checker = Checker {
            arena,
            sources,
            warnings,
            strategy: options.target().strategy(),
            library_start,
            terms: Terms::default(),
            types,
            predefined,
            library_environment,
            modules: FxHashMap::default(),
            context: Context::top(Identity(0)),
            top_level: Level::TOP,
            groups: vec![Vec::new()],
            identities: FxHashMap::default(),
            identity_count: Predefined::IDENTITIES,
            next_exception: Tag(Tag::FIRST_EXCEPTION.0 + Predefined::EXCEPTION_TAGS),
            comparisons: Vec::new(),
            imports: Vec::new(),
            actions: 0,
            has_warned_of_laziness: false,
        };
        checker.context.expansion = checker.unique_identity();
        checker.context.group = checker.new_group();
        checker
    }

    fn in_library(&self, span: Span) -> bool {
        span.start >= self.library_start
    }

    fn is_lazy(&self) -> bool {
        self.strategy != Strategy::ByValue
    }

    /// Does some work in another context.
    fn within<T>(&mut self, context: Context<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = work(self);
        let inner = std::mem::replace(&mut self.context, outer);
        if inner.expansion == outer.expansion {
            self.context.drawn = inner.drawn;
        }
        result
    }

    /// Does some work one level deeper, so that its new variables can be generalized afterwards.
    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let level = self.context.level;
        self.context.level = level.deeper();
        let result = work(self);
        self.context.level = level;
        result
    }

    fn unique_identity(&mut self) -> Identity {
        self.identity_count += 1;
        Identity(self.identity_count)
    }

    fn derived_identity(&mut self, derivation: Derivation) -> Identity {
        let unused = self.unique_identity();
        *self.identities.entry(derivation).or_insert(unused)
    }

    /// The identity of the next type or module that the current expansion defines.
    fn draw_identity(&mut self) -> Identity {
        self.context.drawn += 1;
        self.derived_identity(Derivation::Drawn(self.context.expansion, self.context.drawn))
    }

    fn new_group(&mut self) -> GroupId {
        self.groups.push(Vec::new());
        GroupId(self.groups.len() - 1)
    }

    /// Adds a definition to the current structure.
    fn define(&mut self, definition: Definition<'a>) {
        self.groups[self.context.group.0].push(definition);
    }

    fn fresh(&self) -> Type<'a> {
        self.types.variable(self.context.level)
    }

    fn basic(&self, declaration: &'a Declaration<'a>) -> Type<'a> {
        self.types.named(declaration, &[])
    }

    fn slice<T: Copy>(&self, items: &[T]) -> &'a [T] {
        self.arena.alloc_slice_copy(items)
    }

    fn text(&self, text: impl AsRef<str>) -> &'a str {
        self.arena.alloc_str(text.as_ref())
    }

    fn node(&self, kind: Kind<'a>, span: Span) -> Expression<'a> {
        self.arena.alloc(checked::Node { kind, span, is_expansive: kind.is_expansive() })
    }

    fn integer(&self, value: usize, span: Span) -> Expression<'a> {
        let constant = syntax::tree::Constant::Integer(IntegerType::Int, value as i64);
        self.node(Kind::Constant(constant), span)
    }
}
