//! Checks `(e :> t)`. Without objects and polymorphic variants, the only subtypes are private
//! abbreviations, and types that hold them.

use super::Checker;
use super::environment::Environment;
use crate::ocaml::Result;
use crate::ocaml::checked::Expression;
use crate::ocaml::syntax::tree::{self, TypeExpression, Variance};
use crate::ocaml::types::{Form, Type};

impl<'a> Checker<'a, '_> {
    pub(super) fn coercion(
        &mut self,
        environment: Environment<'a>,
        written: tree::Expression<'a>,
        target: TypeExpression<'a>,
    ) -> Result<(Expression<'a>, Type<'a>)> {
        let target = self.annotation(environment, target)?;
        let (value, source) = self.infer(environment, written)?;
        let mut pending = vec![(source, target)];
        while let Some((lesser, greater)) = pending.pop() {
            match (self.types.head(lesser), self.types.head(greater)) {
                (Form::Arrow(one, a, b), Form::Arrow(other, c, d)) if one == other => {
                    pending.extend([(c, a), (b, d)])
                }
                (Form::Tuple(a), Form::Tuple(b)) if a.len() == b.len() => {
                    pending.extend(a.iter().copied().zip(b.iter().copied()))
                }
                (Form::Named(one, a), Form::Named(other, b)) if one.is(other) => {
                    for ((&a, &b), variance) in a.iter().zip(b).zip(one.variance) {
                        match variance.get() {
                            Variance::INVARIANT => self.unify(written.span, a, b)?,
                            Variance::CONTRAVARIANT => pending.push((b, a)),
                            _ => pending.push((a, b)),
                        }
                    }
                }
                (_, Form::Arrow(..) | Form::Tuple(_) | Form::Named(..))
                    if let Some(hidden) = self.types.behind_private(lesser) =>
                {
                    pending.push((hidden, greater))
                }
                _ => self.unify(written.span, lesser, greater)?,
            }
        }
        Ok((value, target))
    }
}
