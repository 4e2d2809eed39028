//! Makes a program that uses `at_exit` call what it has registered, at its end and before an
//! uncaught exception.

use super::Checker;
use super::environment::State;
use crate::core::Mode;
use crate::ocaml::Result;
use crate::ocaml::checked::{Case, Definition, Expression, Kind, Operation, PatternForm};
use crate::source::Span;

impl<'a> Checker<'a, '_> {
    pub(super) fn run_at_exit(&mut self) -> Result<()> {
        let at_exit = self.library_definition("Stdlib", "at_exit", Span::NONE)?;
        if let State::Deferred(_) = at_exit.state.get() {
            return Ok(());
        }
        let run =
            self.call_library("_run_at_exit", &[self.node(Kind::Unit, Span::NONE)], Span::NONE)?;
        let mut pending = vec![self.context.group];
        while let Some(group) = pending.pop() {
            for index in 0..self.groups[group.0].len() {
                match self.groups[group.0][index] {
                    Definition::Group(inner) => pending.push(inner),
                    Definition::Let(mode, variable, value)
                        if !value.is_timeless() && (mode == Mode::Strict || !self.is_lazy()) =>
                    {
                        let guarded = self.on_exception(value, run);
                        self.groups[group.0][index] = Definition::Let(mode, variable, guarded);
                    }
                    Definition::Let(..) | Definition::Recursive(_) => {}
                }
            }
        }
        let unused = self.terms.temporary();
        self.define(Definition::Let(Mode::Strict, unused, run));
        Ok(())
    }

    /// `try value with e -> action; raise e`.
    fn on_exception(&mut self, value: Expression<'a>, action: Expression<'a>) -> Expression<'a> {
        let (span, caught, exn) =
            (value.span, self.terms.temporary(), self.basic(self.predefined.exn));
        let node = |kind| self.node(kind, span);
        let raise = node(Kind::Apply(
            node(Kind::Operation(Operation::Reraise)),
            self.slice(&[node(Kind::Variable(caught))]),
        ));
        let any = self.typed_pattern(PatternForm::Any, exn, span);
        let handler = Case {
            pattern: self.typed_pattern(PatternForm::Bind(caught, any), exn, span),
            variables: self.slice(&[caught]),
            guard: None,
            body: node(Kind::Sequence(action, raise)),
        };
        node(Kind::Try(value, self.slice(&[handler])))
    }
}
