//! Warns, once for a program, of something suspended that therefore behaves unlike OCaml.

use super::Checker;
use super::binding::{Checked, is_selectable};
use crate::diagnostic::Diagnostic;
use crate::ocaml::checked::Expression;
use crate::ocaml::types::{self, Form, Type};
use landin_format::Strategy;

impl<'a> Checker<'a, '_> {
    pub(super) fn warn_of_binding(&mut self, binding: &Checked<'a>) {
        let span = binding.pattern.span;
        let is_forced = !is_selectable(binding.pattern)
            || (binding.bound.is_empty() && self.context.level == self.top_level);
        if !self.is_lazy() || is_forced || !binding.value.is_expansive {
            return;
        }
        let ty = binding.pattern.kind.ty;
        let is_mutable = self.types.declaration(ty).is_some_and(|declaration| {
            matches!(declaration.definition.get(), types::Definition::Record(record) if record.mutable)
                || declaration.is(self.predefined.array)
                || declaration.is(self.predefined.bytes)
        });
        let acts = binding.acts && !matches!(self.types.head(ty), Form::Arrow(..));
        let message = match self.strategy {
            Strategy::ByName if is_mutable => {
                "by name, this mutable value is made anew at each use"
            }
            Strategy::ByName if acts => {
                "by name, the effects of this definition happen at each use, and not here"
            }
            _ if acts => {
                "by need, the effects of this definition happen at its first use, and not here"
            }
            _ => return,
        };
        self.warn_once(
            Diagnostic::warning(span, message).label(binding.value.span, "this is suspended"),
        );
    }

    /// For a constructor's field that acts, as the second of `x :: !r` does.
    pub(super) fn warn_of_field(&mut self, field: Expression<'a>, ty: Type<'a>) {
        if self.is_lazy() && !field.is_timeless() && !matches!(self.types.head(ty), Form::Arrow(..))
        {
            let message =
                "this field is suspended, so it reads and writes when it is used, and not here";
            self.warn_once(Diagnostic::warning(field.span, message));
        }
    }

    fn warn_once(&mut self, warning: Diagnostic) {
        if !self.in_library(warning.span)
            && !std::mem::replace(&mut self.has_warned_of_laziness, true)
        {
            self.warnings
                .push(warning.help("`let%strict` evaluates it once, at once, on every machine"));
        }
    }
}
