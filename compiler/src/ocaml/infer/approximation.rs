//! What the look of a recursive function tells of its type, before its body is checked. Its own calls
//! need to know its labels, and what its annotation says of its result.

use super::Checker;
use super::environment::{Environment, Meaning, Namespace};
use crate::ocaml::syntax::tree::{
    Expression, ExpressionKind as Written, Label, Parameter, TypeExpression, TypeKind,
};
use crate::ocaml::types::Type;
use landin_format::with_stack;

impl<'a> Checker<'a, '_> {
    pub(super) fn approximate(
        &mut self,
        environment: Environment<'a>,
        mut value: Expression<'a>,
    ) -> Type<'a> {
        let (mut labels, mut has_local_types) = (Vec::new(), false);
        let result = loop {
            match value.kind {
                Written::Fun(parameters, body) => {
                    for parameter in parameters {
                        match *parameter {
                            Parameter::Value { label, .. } => labels.push(label),
                            Parameter::Type(_) => has_local_types = true,
                        }
                    }
                    value = body;
                }
                Written::Function(cases) => {
                    labels.push(Label::Positional);
                    value = cases[0].body;
                }
                Written::Annotated(_, ty) if !has_local_types => {
                    break self.approximate_type(environment, ty);
                }
                Written::Annotated(inner, _) => value = inner,
                _ => break self.fresh(),
            }
        };
        labels.into_iter().rfold(result, |result, label| {
            self.types.arrow(label, self.parameter_type(label), result)
        })
    }

    /// A written type without its variables and parameters. Its errors are reported later.
    fn approximate_type(
        &mut self,
        environment: Environment<'a>,
        written: TypeExpression<'a>,
    ) -> Type<'a> {
        let all = |this: &mut Self, parts: &[TypeExpression<'a>]| -> Vec<_> {
            parts.iter().map(|part| this.approximate_type(environment, part)).collect()
        };
        with_stack(|| match written.kind {
            TypeKind::Arrow(label, _, result) => {
                let result = self.approximate_type(environment, result);
                self.types.arrow(label, self.parameter_type(label), result)
            }
            TypeKind::Tuple(parts) => {
                let parts = all(self, parts);
                self.types.tuple(&parts)
            }
            TypeKind::Named(path, given)
                if let Ok(Meaning::Type(declaration)) =
                    self.on_trial(|this| this.lookup(environment, Namespace::Type, path))
                    && declaration.parameters.len() == given.len() =>
            {
                let arguments = all(self, given);
                self.types.named(declaration, &arguments)
            }
            _ => self.fresh(),
        })
    }
}
