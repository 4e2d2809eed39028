//! Checks the expressions that make tuples, lists, arrays and variants, and picks among the
//! constructors that share a name.

use super::Checker;
use super::annotation::arguments;
use super::environment::{Environment, Meaning, Namespace};
use super::expression::Site;
use super::unbound::suggest;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{Expression, Kind};
use crate::ocaml::syntax::tree::{self, Constant, ExpressionKind as Written, Name, Path};
use crate::ocaml::types::{
    Constructor, Declaration, Definition, Form, Representation, Substitution, Type,
};
use crate::source::Span;
use landin_format::Tag;

impl<'a> Checker<'a, '_> {
    /// Requires a type to be an instance of a declaration, and gives the substitution for its
    /// parameters.
    pub(super) fn instance(
        &self,
        span: Span,
        declaration: &'a Declaration<'a>,
        expected: Type<'a>,
    ) -> Result<Substitution<'a>> {
        let mut substitution = Substitution::new(self.context.level);
        match self.types.head(expected) {
            Form::Named(known, given) if known.is(declaration) => {
                substitution.replace(declaration.parameters, given)
            }
            _ => {
                let ty = self.types.substitute(
                    &mut substitution,
                    self.types.named(declaration, declaration.parameters),
                );
                self.unify(span, ty, expected)?;
            }
        }
        Ok(substitution)
    }

    /// Requires a type to be a list, an array or the like, and gives the type of what it holds.
    pub(super) fn content(
        &self,
        span: Span,
        container: &'a Declaration<'a>,
        expected: Type<'a>,
    ) -> Result<Type<'a>> {
        Ok(self
            .types
            .substitute(&mut self.instance(span, container, expected)?, container.parameters[0]))
    }

    /// Requires a type to be a tuple of this size, and gives the types of its parts.
    pub(super) fn components(
        &self,
        span: Span,
        size: usize,
        expected: Type<'a>,
    ) -> Result<&'a [Type<'a>]> {
        if let Form::Tuple(parts) = self.types.head(expected)
            && parts.len() == size
        {
            return Ok(parts);
        }
        let parts = self.arena.alloc_slice_fill_with(size, |_| self.fresh());
        self.unify(span, self.types.tuple(parts), expected).map(|()| &*parts)
    }

    pub(super) fn tuple(
        &mut self,
        site: Site<'a>,
        parts: &[tree::Expression<'a>],
    ) -> Result<Expression<'a>> {
        let types = self.components(site.span, parts.len(), site.expected)?;
        let parts =
            parts.iter().zip(types).map(|(part, &ty)| self.check(site.environment, part, ty));
        let parts = parts.collect::<Result<Vec<_>>>()?;
        Ok(self.node(Kind::Construct(Tag::TUPLE, self.slice(&parts)), site.span))
    }

    fn elements(
        &mut self,
        site: Site<'a>,
        container: &'a Declaration<'a>,
        elements: &[tree::Expression<'a>],
    ) -> Result<Vec<Expression<'a>>> {
        let ty = self.content(site.span, container, site.expected)?;
        elements.iter().map(|element| self.check(site.environment, element, ty)).collect()
    }

    pub(super) fn list(
        &mut self,
        site: Site<'a>,
        elements: &[tree::Expression<'a>],
    ) -> Result<Expression<'a>> {
        let cons = Name { text: "::", span: site.span };
        let owner = self.constructor(site.environment, cons.into(), site.expected)?.owner;
        if !owner.is(self.predefined.list) {
            // The program has constructors of its own named `[]` and `::`.
            let place = |kind| &*self.arena.alloc(tree::Located { kind, span: site.span });
            let empty = place(Written::Construct(Name { text: "[]", ..cons }.into(), None));
            let cells = elements.iter().rfold(empty, |tail, &head| {
                place(Written::Construct(
                    cons.into(),
                    Some(place(Written::Tuple(self.slice(&[head, tail])))),
                ))
            });
            return self.check(site.environment, cells, site.expected);
        }
        let elements = self.elements(site, owner, elements)?;
        Ok(elements.into_iter().rfold(self.integer(0, site.span), |tail, head| {
            self.node(
                Kind::Construct(Tag::TUPLE, self.slice(&[head, tail])),
                head.span.to(site.span),
            )
        }))
    }

    pub(super) fn array(
        &mut self,
        site: Site<'a>,
        elements: &[tree::Expression<'a>],
    ) -> Result<Expression<'a>> {
        let elements = self.elements(site, self.predefined.array, elements)?;
        Ok(self.node(Kind::Array(self.slice(&elements)), site.span))
    }

    /// The declaration that a known type has, if its definition shows at this place.
    pub(super) fn visible_declaration(
        &self,
        ty: Type<'a>,
        path: Path<'a>,
    ) -> Option<&'a Declaration<'a>> {
        self.types
            .declaration(ty)
            .filter(|declaration| !declaration.hidden || self.in_library(path.span))
    }

    /// The constructor that a path names: that of the expected type, or else the latest.
    pub(super) fn constructor(
        &mut self,
        environment: Environment<'a>,
        path: Path<'a>,
        expected: Type<'a>,
    ) -> Result<&'a Constructor<'a>> {
        let reach = self.reach(environment, path)?;
        let in_scope = || {
            reach.all(Namespace::Constructor, path.name).filter_map(|meaning| match meaning {
                Meaning::Constructor(constructor) => Some(constructor),
                _ => None,
            })
        };
        if let Some(known) = self.visible_declaration(expected, path) {
            if let Some(constructor) = in_scope().find(|each| each.owner.is(known)) {
                return Ok(constructor);
            }
            if let Definition::Variant(constructors) = known.definition.get() {
                match constructors.iter().find(|each| each.name == path.name) {
                    Some(constructor) if path.module.is_none() => return Ok(constructor),
                    None if in_scope().next().is_none() => {
                        let message =
                            format!("the type `{}` has no constructor `{}`", known.name, path.name);
                        return Err(suggest(
                            Diagnostic::error(path.span, message),
                            path.name,
                            constructors.iter().map(|each| each.name),
                        ));
                    }
                    _ => {}
                }
            }
        }
        in_scope().next().ok_or_else(|| self.unbound(reach, Namespace::Constructor, path))
    }

    /// The types of a constructor's arguments, where it makes the type `expected` and is given so many.
    pub(super) fn argument_types(
        &self,
        span: Span,
        constructor: &Constructor<'a>,
        given: usize,
        expected: Type<'a>,
    ) -> Result<Vec<Type<'a>>> {
        let wanted = constructor.arguments.len();
        if given != wanted {
            let message = format!(
                "the constructor `{}` takes {}, but is given {given}",
                constructor.name,
                arguments(wanted)
            );
            return Err(Diagnostic::error(span, message));
        }
        let mut substitution = self.instance(span, constructor.owner, expected)?;
        Ok(constructor
            .arguments
            .iter()
            .map(|&ty| self.types.substitute(&mut substitution, ty))
            .collect())
    }

    pub(super) fn refuse_private(&self, span: Span, owner: &Declaration<'a>) -> Result<()> {
        match owner.private {
            true => Err(Diagnostic::error(
                span,
                format!(
                    "the type `{}` is private, so its values cannot be made or changed here",
                    owner.name
                ),
            )),
            false => Ok(()),
        }
    }

    pub(super) fn construct(
        &mut self,
        site: Site<'a>,
        path: Path<'a>,
        argument: Option<tree::Expression<'a>>,
    ) -> Result<Expression<'a>> {
        let constructor = self.constructor(site.environment, path, site.expected)?;
        self.refuse_private(site.span, constructor.owner)?;
        let given = match argument.map(|argument| argument.kind) {
            Some(Written::Tuple(parts)) if constructor.arguments.len() > 1 => parts,
            _ => argument.as_slice(),
        };
        let types = self.argument_types(site.span, constructor, given.len(), site.expected)?;
        let mut fields = Vec::with_capacity(given.len() + 1);
        if let Representation::Exception { name, instance, .. } = constructor.representation {
            let name =
                instance.map_or(Kind::Constant(Constant::String(name.as_bytes())), Kind::Variable);
            fields.push(self.node(name, site.span));
        }
        for (field, ty) in given.iter().zip(types) {
            let actions = self.actions;
            let field = self.argument(site.environment, field, ty)?;
            if self.actions > actions {
                self.warn_of_field(field, ty);
            }
            fields.push(field);
        }
        let kind = match constructor.representation {
            Representation::Integer(_) if constructor.owner.is(self.predefined.unit) => Kind::Unit,
            Representation::Integer(rank) if constructor.owner.is(self.predefined.bool) => {
                Kind::Bool(rank != 0)
            }
            Representation::Integer(rank) => return Ok(self.integer(rank as usize, site.span)),
            Representation::Block(tag) | Representation::Exception { tag, .. } => {
                Kind::Construct(tag, self.slice(&fields))
            }
        };
        Ok(self.node(kind, site.span))
    }
}
