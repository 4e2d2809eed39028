//! What a program shows to its host: imports, exports and its result, each with a shape.

use super::environment::{Environment, Meaning, Namespace};
use super::unbound::suggest;
use super::{Checker, LIBRARY_GROUP};
use crate::Options;
use crate::diagnostic::Diagnostic;
use crate::ocaml::checked::{Definition, Expression, Kind, Operation, Program};
use crate::ocaml::syntax::tree::Name;
use crate::ocaml::types::{Form, Printer, Type};
use crate::ocaml::{Result, unsupported};
use crate::source::Span;
use landin_format::{Shape, Signature};

/// Whether a host can make and read the values of a shape.
fn is_data(shape: &Shape) -> bool {
    match shape {
        Shape::Unit | Shape::Bool | Shape::Int | Shape::Float | Shape::Char | Shape::String => true,
        Shape::Tuple(parts) => parts.iter().all(is_data),
        Shape::List(content) | Shape::Option(content) => is_data(content),
        _ => false,
    }
}

/// The number of arguments of a shape that is data, or a function from data to data.
fn arity(shape: &Shape) -> Option<usize> {
    match shape {
        Shape::Function(parameter, result) if is_data(parameter) => Some(arity(result)? + 1),
        _ => is_data(shape).then_some(0),
    }
}

fn cannot_cross(span: Span, ty: Type) -> Diagnostic {
    Diagnostic::error(span, format!("a value of the type `{}` cannot pass to or from a host", Printer::default().print(ty)))
        .help("arguments and results can be `unit`, `bool`, `int`, `float`, `char`, `string`, and tuples, lists and options of these")
}

impl<'a> Checker<'a, '_> {
    /// The shape of a type, as far as `room` more nodes go.
    fn shape(&self, ty: Type<'a>, depth: usize, room: &mut usize) -> Shape {
        let Some(left) = room.checked_sub(1).filter(|_| depth + 1 < Shape::MAX_DEPTH) else {
            return Shape::Unknown;
        };
        *room = left;
        let mut inner = |ty| Box::new(self.shape(ty, depth + 1, room));
        let basic = self.predefined;
        let simple = [
            (basic.unit, Shape::Unit),
            (basic.bool, Shape::Bool),
            (basic.int, Shape::Int),
            (basic.float, Shape::Float),
            (basic.char, Shape::Char),
            (basic.string, Shape::String),
        ];
        match self.types.head(ty) {
            Form::Arrow(_, from, to) => Shape::Function(inner(from), inner(to)),
            Form::Tuple(parts) => Shape::Tuple(parts.iter().map(|&part| *inner(part)).collect()),
            Form::Named(name, &[content]) if name.is(basic.list) => Shape::List(inner(content)),
            Form::Named(name, &[content]) if name.is(basic.option) => Shape::Option(inner(content)),
            Form::Named(name, _) => simple
                .into_iter()
                .find(|(each, _)| each.is(name))
                .map_or(Shape::Unknown, |(_, shape)| shape),
            _ => Shape::Unknown,
        }
    }

    fn shape_of(&self, ty: Type<'a>) -> Shape {
        self.shape(ty, 0, &mut 10_000)
    }

    /// The operation that calls the host's function `name`, whose type is written at `span`.
    pub(super) fn import(
        &mut self,
        name: Name<'a>,
        ty: Type<'a>,
        span: Span,
    ) -> Result<Operation<'a>> {
        if name.text.starts_with('%') || name.text.starts_with("caml_") {
            return Err(unsupported(name.span, "OCaml's own primitives")
                .help("`external` declares only a function that an embedding host lends"));
        }
        if name.text.is_empty() || name.text.contains(char::is_control) {
            return Err(Diagnostic::error(
                name.span,
                "this cannot be the name of a host's function",
            ));
        }
        let signature = Signature { name: name.text.to_owned(), shape: self.shape_of(ty) };
        let arity = match arity(&signature.shape) {
            None => return Err(cannot_cross(span, ty)),
            Some(0) => return Err(Diagnostic::error(span, "an `external` must be a function")),
            Some(arity) => arity,
        };
        let index = self
            .imports
            .iter()
            .position(|known| known.name == signature.name)
            .unwrap_or(self.imports.len());
        match self.imports.get(index) {
            None => self.imports.push(signature),
            Some(known) if *known == signature => {}
            Some(_) => {
                return Err(Diagnostic::error(
                    span,
                    format!("`{}` was declared before with another type", name.text),
                ));
            }
        }
        Ok(Operation::Import { index, arity })
    }

    /// A top-level value of the user's, by a path such as `f` or `M.f`.
    fn top_level(
        &mut self,
        environment: Environment<'a>,
        path: &str,
    ) -> Result<(Expression<'a>, Type<'a>)> {
        let (modules, name) =
            path.rsplit_once('.').map_or((None, path), |(modules, name)| (Some(modules), name));
        let mut table = environment;
        for module in modules.into_iter().flat_map(|modules| modules.split('.')) {
            table = match table.find(Namespace::Module, module) {
                Some(Meaning::Module(module)) => self.as_structure(module, Span::NONE)?.table,
                _ => Environment::default(),
            };
        }
        match table.find(Namespace::Value, name) {
            Some(Meaning::Value(value)) if !self.in_library(value.span) => {
                self.use_value(value, value.span)
            }
            _ => {
                let error = Diagnostic::error(
                    Span::NONE,
                    format!("the program has no top-level definition `{path}`"),
                );
                Err(suggest(error, name, self.user_values(table).map(|(name, _)| name)))
            }
        }
    }

    fn user_values(&self, environment: Environment<'a>) -> impl Iterator<Item = (&'a str, Span)> {
        environment.entries().filter_map(|entry| match entry.meaning {
            Meaning::Value(value) if !self.in_library(value.span) => Some((entry.name, value.span)),
            _ => None,
        })
    }

    /// The definition that stands for the whole program: `main`, or else the last.
    fn principal(&self, environment: Environment<'a>) -> Result<&'a str> {
        let last =
            self.user_values(environment).max_by_key(|&(name, span)| (name == "main", span.start));
        last.map(|(name, _)| name)
            .ok_or_else(|| Diagnostic::error(Span::NONE, "the program defines no value"))
    }

    /// Ends the check of a program whose top level ends with this environment.
    pub(super) fn finish(
        mut self,
        environment: Environment<'a>,
        options: &Options,
        unbounded: bool,
    ) -> Result<Program<'a>> {
        let mut exports = Vec::new();
        for name in &options.exports {
            let (value, ty) = self.top_level(environment, name)?;
            let shape = self.shape_of(ty);
            if exports.iter().all(|(_, known): &(_, Signature)| known.name != *name) {
                exports.push((value, Signature { name: name.clone(), shape }));
            }
        }
        let mut result = (self.node(Kind::Unit, Span::NONE), Shape::Hidden);
        if exports.is_empty() && (options.argument.is_some() || options.principal_value) {
            let (value, ty) = self.top_level(environment, self.principal(environment)?)?;
            result = (value, self.shape_of(ty));
        }
        self.run_at_exit()?;
        self.choose_comparisons()?;
        let top = self.context.group;
        self.groups[top.0].insert(0, Definition::Group(LIBRARY_GROUP));
        Ok(Program {
            terms: self.terms,
            groups: self.groups,
            top,
            unbounded,
            imports: self.imports,
            result,
            exports,
            match_failure: self.predefined.match_failure,
            assert_failure: self.predefined.assert_failure,
        })
    }
}
