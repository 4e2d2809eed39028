//! Lowers loops to local functions that call themselves in tail position.

use super::{Binding, Lowering};
use crate::core::{Literal, Mode, Term, TermId, Variable};
use crate::ocaml::checked::Expression;
use crate::ocaml::syntax::tree::Direction;
use crate::source::Span;
use landin_format::Primitive;

impl<'a> Lowering<'a, '_> {
    /// `let rec loop _ = if condition then (body; loop ()) in loop ()`
    pub(super) fn while_loop(
        &mut self,
        condition: Expression<'a>,
        body: Expression<'a>,
        span: Span,
    ) -> TermId {
        let (function, unused) = (self.terms.variable("while"), self.terms.temporary());
        let (condition, body) = (self.term(condition), self.term(body));
        let [again, start] = [(); 2].map(|()| {
            let (function, unit) =
                (self.variable(function, span), self.literal(Literal::Unit, span));
            self.call(function, &[unit], span)
        });
        let turn = self.terms.add(Term::Sequence(body, again), span);
        let turn = self.when(condition, turn, span);
        let turn = self.lambda(&[unused], turn, span);
        self.bound(vec![Binding::Recursive(vec![(function, turn)])], start)
    }

    /// `let rec loop i = body; if i < last then loop (i + 1) in if first <= last then loop first`,
    /// which never counts past `last`.
    pub(super) fn for_loop(
        &mut self,
        counter: Variable,
        bounds: [Expression<'a>; 2],
        direction: Direction,
        body: Expression<'a>,
        span: Span,
    ) -> TermId {
        let (enters, continues, step) = match (direction, self.unbounded) {
            (Direction::Up, false) => (Primitive::Le, Primitive::Lt, Primitive::WrapAdd),
            (Direction::Up, true) => (Primitive::Le, Primitive::Lt, Primitive::Add),
            (Direction::Down, false) => (Primitive::Ge, Primitive::Gt, Primitive::WrapSub),
            (Direction::Down, true) => (Primitive::Ge, Primitive::Gt, Primitive::Sub),
        };
        let mut bindings = Vec::new();
        // Each bound is a literal or an evaluated variable, and so can be written twice.
        let [first, last] = bounds.map(|bound| {
            let value = self.term(bound);
            match self.terms[value] {
                Term::Literal(_) => self.terms[value].clone(),
                _ => Term::Variable(self.share(Mode::Strict, value, &mut bindings)),
            }
        });
        let function = self.terms.variable("for");
        let body = self.term(body);

        let operands = [self.variable(counter, span), self.integer(1, span)];
        let mut next = self.primitive(step, &operands, span);
        let mut counted = Vec::new();
        if self.is_lazy {
            let variable = self.share(Mode::Strict, next, &mut counted);
            next = self.variable(variable, span);
        }
        let again = self.variable(function, span);
        let again = self.call(again, &[next], span);
        let again = self.bound(counted, again);
        let operands = [self.variable(counter, span), self.copy(&last, span)];
        let condition = self.primitive(continues, &operands, span);
        let rest = self.when(condition, again, span);
        let turn = self.terms.add(Term::Sequence(body, rest), span);
        bindings.push(Binding::Recursive(vec![(function, self.lambda(&[counter], turn, span))]));

        let operands = [self.copy(&first, span), self.copy(&last, span)];
        let condition = self.primitive(enters, &operands, span);
        let (function, first) = (self.variable(function, span), self.copy(&first, span));
        let start = self.call(function, &[first], span);
        let start = self.when(condition, start, span);
        self.bound(bindings, start)
    }

    fn copy(&mut self, atom: &Term, span: Span) -> TermId {
        match *atom {
            Term::Variable(variable) => self.variable(variable, span),
            _ => self.terms.add(atom.clone(), span),
        }
    }

    fn when(&mut self, condition: TermId, action: TermId, span: Span) -> TermId {
        let unit = self.literal(Literal::Unit, span);
        self.conditional(condition, action, unit, span)
    }
}
