//! Lowers the values that cross to a host, which cannot evaluate a suspension.

use super::{Binding, Lowering};
use crate::core::{BlockCase, Mode, Switch, Term, TermId, Variable};
use crate::ocaml::checked::Expression;
use crate::source::Span;
use landin_format::{Layout, Primitive, Shape, Signature, Tag};

impl<'a> Lowering<'a, '_> {
    /// The tuple of a program's exports.
    pub(super) fn exports(
        &mut self,
        exports: &[(Expression<'a>, Signature)],
        bindings: &mut Vec<Binding>,
    ) -> TermId {
        let values =
            exports.iter().map(|(value, signature)| (self.term(value), &signature.shape)).collect();
        self.evaluated_tuple(values, bindings, Span::NONE)
    }

    pub(super) fn import(&mut self, index: usize, arguments: &[TermId], span: Span) -> TermId {
        let shapes = std::iter::successors(Some(&self.imports[index].shape), |shape| match shape {
            Shape::Function(_, result) => Some(result),
            _ => None,
        });
        let parameters = shapes.filter_map(|shape| match shape {
            Shape::Function(parameter, _) => Some(&**parameter),
            _ => None,
        });
        let mut bindings = Vec::new();
        let tuple = self.evaluated_tuple(
            arguments.iter().copied().zip(parameters).collect(),
            &mut bindings,
            span,
        );
        let operands = [self.integer(index, span), tuple];
        let call = self.primitive(Primitive::CallHost, &operands, span);
        self.bound(bindings, call)
    }

    fn evaluated_tuple(
        &mut self,
        parts: Vec<(TermId, &Shape)>,
        bindings: &mut Vec<Binding>,
        span: Span,
    ) -> TermId {
        let fields = parts.into_iter().map(|(part, shape)| {
            if !self.is_lazy {
                return part;
            }
            let value = self.evaluated(part, shape, span);
            let value = self.share(Mode::Strict, value, bindings);
            self.variable(value, span)
        });
        let fields = fields.collect();
        self.terms.add(Term::Construct(Tag::TUPLE, fields), span)
    }

    /// A copy of a value in which every part is evaluated. Of a function, its result is.
    fn evaluated(&mut self, value: TermId, shape: &Shape, span: Span) -> TermId {
        let mut bindings = Vec::new();
        let result = match shape {
            Shape::Function(_, result) => {
                let function = self.share(Mode::Strict, value, &mut bindings);
                let parameter = self.terms.temporary();
                let (function, argument) =
                    (self.variable(function, span), self.variable(parameter, span));
                let call = self.call(function, &[argument], span);
                let call = self.evaluated(call, result, span);
                self.lambda(&[parameter], call, span)
            }
            Shape::Tuple(shapes) => {
                let tuple = self.share(Mode::Strict, value, &mut bindings);
                let parts = shapes.iter().enumerate().map(|(index, shape)| {
                    let tuple = self.variable(tuple, span);
                    (
                        self.terms.add(
                            Term::Field(Layout::tuple(shapes.len() as u32), index as u32, tuple),
                            span,
                        ),
                        shape,
                    )
                });
                let parts = parts.collect();
                self.evaluated_tuple(parts, &mut bindings, span)
            }
            Shape::Option(content) => self.evaluated_cell(value, content, None, span),
            Shape::List(element) => {
                let (copy, list) = (self.terms.temporary(), self.terms.temporary());
                let cell = self.variable(list, span);
                let cell = self.evaluated_cell(cell, element, Some(copy), span);
                bindings.push(Binding::Recursive(vec![(copy, self.lambda(&[list], cell, span))]));
                let copy = self.variable(copy, span);
                self.call(copy, &[value], span)
            }
            _ => value,
        };
        self.bound(bindings, result)
    }

    /// Evaluates an option or, given the function that does it for the tail, a list.
    fn evaluated_cell(
        &mut self,
        scrutinee: TermId,
        content: &Shape,
        tail: Option<Variable>,
        span: Span,
    ) -> TermId {
        let mut fields = vec![self.terms.temporary()];
        let mut parts = vec![(self.variable(fields[0], span), content)];
        if let Some(function) = tail {
            fields.push(self.terms.temporary());
            let (function, rest) = (self.variable(function, span), self.variable(fields[1], span));
            parts.push((self.call(function, &[rest], span), &Shape::Unknown));
        }
        let mut bindings = Vec::new();
        let cell = self.evaluated_tuple(parts, &mut bindings, span);
        let blocks = vec![BlockCase { tag: Tag::TUPLE, fields, body: self.bound(bindings, cell) }];
        let switch =
            Switch { scrutinee, integers: vec![(0, self.integer(0, span))], blocks, default: None };
        self.terms.add(Term::Switch(Box::new(switch)), span)
    }
}
