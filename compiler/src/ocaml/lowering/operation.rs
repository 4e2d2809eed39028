//! Lowers applications, and the operations that `external` names.

use super::{Binding, Lowering};
use crate::core::{Literal, Mode, Term, TermId};
use crate::ocaml::checked::{Expression, Kind, Method, Operation, Relation};
use crate::source::Span;
use landin_format::{Effect, Primitive};

impl<'a> Lowering<'a, '_> {
    pub(super) fn application(
        &mut self,
        mut function: Expression<'a>,
        arguments: &[Expression<'a>],
        span: Span,
    ) -> TermId {
        let mut bindings = Vec::new();
        // The arguments that `@@` and `|>` add, the last first.
        let mut added = Vec::new();
        let mut arguments = arguments;
        loop {
            (function, arguments) = match (function.kind, arguments) {
                (Kind::Operation(Operation::Apply), &[inner, argument]) => {
                    added.push(Err(argument));
                    (inner, &[][..])
                }
                (Kind::Operation(Operation::ReverseApply), &[argument, inner]) => {
                    let value = self.term(argument);
                    let value =
                        if inner.is_timeless() { value } else { self.settle(value, &mut bindings) };
                    added.push(Ok(value));
                    (inner, &[][..])
                }
                (Kind::Apply(inner, given), []) => (inner, given),
                _ => break,
            };
        }
        let head = match function.kind {
            Kind::Operation(operation) => Err(operation),
            _ => Ok(self.term(function)),
        };
        let mut operands = self.all(arguments).into_vec();
        operands.extend(
            added
                .into_iter()
                .rev()
                .map(|argument| argument.unwrap_or_else(|written| self.term(written))),
        );
        let call = match head {
            Ok(function) => self.curried_call(function, operands, span),
            Err(operation) => self.applied_operation(operation, operands, span),
        };
        self.bound(bindings, call)
    }

    fn applied_operation(
        &mut self,
        operation: Operation<'a>,
        mut operands: Vec<TermId>,
        span: Span,
    ) -> TermId {
        let arity = operation.arity();
        let mut bindings = Vec::new();
        if operands.len() != arity {
            operands
                .iter_mut()
                .for_each(|operand| *operand = self.share_unless_constant(*operand, &mut bindings));
        }
        let missing: Vec<_> = (operands.len()..arity).map(|_| self.terms.temporary()).collect();
        operands.extend(missing.iter().map(|&parameter| self.variable(parameter, span)));
        let result = self.operation(operation, &operands[..arity], span);
        let result = self.call(result, &operands[arity..], span);
        let result = self.lambda(&missing, result, span);
        self.bound(bindings, result)
    }

    /// OCaml evaluates every argument before it applies a function, but core applies to one at a
    /// time. So if a later argument may act, all that may act are bound first.
    fn curried_call(
        &mut self,
        mut function: TermId,
        mut arguments: Vec<TermId>,
        span: Span,
    ) -> TermId {
        let mut bindings = Vec::new();
        if !self.is_lazy && arguments.iter().skip(1).any(|&argument| !self.is_quiet(argument)) {
            for part in [&mut function].into_iter().chain(&mut arguments) {
                *part = self.settle(*part, &mut bindings);
            }
        }
        let call = self.call(function, &arguments, span);
        self.bound(bindings, call)
    }

    /// A term for a value that can be evaluated at any later time, without a difference.
    fn settle(&mut self, value: TermId, bindings: &mut Vec<Binding>) -> TermId {
        if self.is_lazy || self.is_quiet(value) {
            value
        } else {
            self.share_unless_constant(value, bindings)
        }
    }

    fn share_unless_constant(&mut self, value: TermId, bindings: &mut Vec<Binding>) -> TermId {
        if let Term::Literal(_) | Term::Variable(_) = self.terms[value] {
            return value;
        }
        let variable = self.share(Mode::Machine, value, bindings);
        self.variable(variable, self.terms.span(value))
    }

    /// Whether evaluating a term by value ends, does nothing and depends on nothing mutable.
    fn is_quiet(&self, term: TermId) -> bool {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match &self.terms[term] {
                Term::Variable(_) | Term::Literal(_) | Term::Lambda(..) | Term::Delay(_) => {}
                Term::Construct(_, parts) => pending.extend(parts),
                Term::Primitive(primitive, parts) if primitive.effect() == Effect::Pure => {
                    pending.extend(parts)
                }
                Term::Field(_, _, block) => pending.push(*block),
                _ => return false,
            }
        }
        true
    }

    /// An operation on as many operands as it takes.
    fn operation(&mut self, operation: Operation<'a>, operands: &[TermId], span: Span) -> TermId {
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let term = match operation {
            Operation::Primitive(primitive) => Term::Primitive(primitive, operands.into()),
            Operation::Arithmetic(wrapping, unbounded) => {
                Term::Primitive(if self.unbounded { unbounded } else { wrapping }, operands.into())
            }
            Operation::Negate => {
                let subtract = if self.unbounded { Primitive::Sub } else { Primitive::WrapSub };
                Term::Primitive(subtract, [self.integer(0, span), first].into())
            }
            Operation::Identity => return first,
            Operation::Ignore => Term::Sequence(first, self.literal(Literal::Unit, span)),
            Operation::Raise => Term::Raise(first),
            Operation::Reraise => Term::Reraise(first),
            Operation::Fail(exception) => {
                return self.raise(exception.tag(), exception.name(), first, span);
            }
            Operation::Force => Term::Force(first),
            Operation::And => {
                let no = self.literal(Literal::Bool(false), span);
                return self.conditional(first, last, no, span);
            }
            Operation::Or => {
                let yes = self.literal(Literal::Bool(true), span);
                return self.conditional(first, yes, last, span);
            }
            Operation::Not => return self.not(first, span),
            Operation::Apply => Term::Apply(first, last),
            Operation::ReverseApply => Term::Apply(last, first),
            Operation::ByStrategy => return if self.is_lazy { last } else { first },
            Operation::Compare(relation, method) => {
                return self.comparison(relation, method.get(), first, last, span);
            }
            Operation::Import { index, .. } => return self.import(index, operands, span),
        };
        self.terms.add(term, span)
    }

    fn comparison(
        &mut self,
        relation: Relation,
        method: Method,
        left: TermId,
        right: TermId,
        span: Span,
    ) -> TermId {
        use Primitive::*;
        let is_immediate = |term| matches!(self.terms[term], Term::Literal(Literal::Int(_)));
        let [integer, structural] = match relation {
            Relation::Equal => [Eq, Equal],
            Relation::NotEqual => [Ne, NotEqual],
            Relation::Less => [Lt, Less],
            Relation::LessEqual => [Le, LessEqual],
            Relation::Greater => [Gt, Greater],
            Relation::GreaterEqual => [Ge, GreaterEqual],
            Relation::Order => [Compare, Compare],
            Relation::Same | Relation::NotSame => [Same, Same],
        };
        let (primitive, is_negated) = match (method, relation) {
            (
                Method::Integer | Method::Float | Method::Structural,
                Relation::Same | Relation::NotSame,
            ) => (Same, relation == Relation::NotSame),
            (Method::Integer, Relation::Order) => return self.integer_order(left, right, span),
            (Method::Integer, _) => (integer, false),
            (Method::Float, Relation::Equal | Relation::NotEqual) => {
                (FloatEq, relation == Relation::NotEqual)
            }
            (Method::Float, Relation::Less) => (FloatLt, false),
            (Method::Float, Relation::LessEqual) => (FloatLe, false),
            (Method::Float, Relation::Greater) => return self.swapped(FloatLt, left, right, span),
            (Method::Float, Relation::GreaterEqual) => {
                return self.swapped(FloatLe, left, right, span);
            }
            // Only a constant constructor equals a constant constructor.
            (_, Relation::Equal | Relation::NotEqual)
                if is_immediate(left) || is_immediate(right) =>
            {
                (Same, relation == Relation::NotEqual)
            }
            (Method::Call(function), _) => {
                let function = self.variable(function, span);
                return self.call(function, &[left, right], span);
            }
            _ => (structural, false),
        };
        let test = self.primitive(primitive, &[left, right], span);
        if is_negated { self.not(test, span) } else { test }
    }

    /// A primitive on two operands in the other order, which are still evaluated in this one.
    fn swapped(&mut self, primitive: Primitive, left: TermId, right: TermId, span: Span) -> TermId {
        let is_literal = |term| matches!(self.terms[term], Term::Literal(_));
        if is_literal(left)
            || is_literal(right)
            || (!self.is_lazy && (self.is_quiet(left) || self.is_quiet(right)))
        {
            return self.primitive(primitive, &[right, left], span);
        }
        let mut bindings = Vec::new();
        let left = self.share(Mode::Strict, left, &mut bindings);
        let left = self.variable(left, span);
        let test = self.primitive(primitive, &[right, left], span);
        self.bound(bindings, test)
    }

    /// `if a < b then -1 else a > b`.
    fn integer_order(&mut self, left: TermId, right: TermId, span: Span) -> TermId {
        let mut bindings = Vec::new();
        let operands =
            [left, right].map(|operand| self.share(Mode::Strict, operand, &mut bindings));
        let [less, greater] = [Primitive::Lt, Primitive::Gt].map(|primitive| {
            let operands = operands.map(|operand| self.variable(operand, span));
            self.primitive(primitive, &operands, span)
        });
        let minus_one = self.integer(-1, span);
        let order = self.conditional(less, minus_one, greater, span);
        self.bound(bindings, order)
    }
}
