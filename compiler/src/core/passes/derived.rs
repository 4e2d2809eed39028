//! Expands the derived forms for which the machine has no instruction.
//!
//! ```text
//! s t                            ⟶  t + 1
//! case t of z => u | s x => v    ⟶  let n = t in if n then (if n < 0 then stuck else let x = n - 1 in v) else u
//! ifz t . (u, v)                 ⟶  if t then v else u
//! let f = fix g. λx. t in u      ⟶  let rec g = λx. t in let f = g in u
//! let name x = t in … x …        ⟶  let x = λ_. t in … x () …        by value
//! fix f. … f …                   ⟶  let rec f = λ_. … f () … in f ()  by value
//! ```

use crate::core::{Literal, Mode, Program, Term, TermId, Terms, Variable};
use crate::source::Span;
use landin_format::{Layout, Machine, Primitive, Strategy, Tag};
use rustc_hash::FxHashSet;

pub fn expand(program: &mut Program, machine: Machine) {
    let mut unfolding = FxHashSet::default();
    let mut uses = Vec::new();
    program.terms.rewrite(program.root, |terms, term| match terms[term] {
        Term::Variable(variable) if unfolding.contains(&variable) => uses.push((term, variable)),
        Term::Let(..)
        | Term::Fix(..)
        | Term::IfZero(..)
        | Term::Successor(_)
        | Term::NatCase(..) => {
            let span = terms.span(term);
            let mut expander = Expander { terms, span, machine, unfolding: &mut unfolding };
            if let Some(expanded) = expander.expand(term) {
                terms[term] = expanded;
            }
        }
        _ => {}
    });
    let terms = &mut program.terms;
    for (term, variable) in uses {
        let span = terms.span(term);
        let function = terms.add(Term::Variable(variable), span);
        terms[term] = Term::Apply(function, terms.add(Term::Literal(Literal::Unit), span));
    }
}

struct Expander<'a> {
    terms: &'a mut Terms,
    /// Of the term that is being expanded.
    span: Span,
    machine: Machine,
    /// The variables that have become functions of unit.
    unfolding: &'a mut FxHashSet<Variable>,
}

impl Expander<'_> {
    fn expand(&mut self, term: TermId) -> Option<Term> {
        let is_cls = self.machine == Machine::Cls;
        let can_suspend = is_cls || self.machine.strategy() != Strategy::ByValue;
        Some(match self.terms[term] {
            Term::Let(mode, name, value, body) => match self.terms[value] {
                Term::Fix(inner, function) if self.terms.is_lambda(function) => {
                    let alias = self.add(Term::Variable(inner));
                    let body = self.add(Term::Let(Mode::Machine, name, alias, body));
                    Term::LetRec([(inner, function)].into(), body)
                }
                _ if mode == Mode::Name && !can_suspend => {
                    Term::Let(Mode::Strict, name, self.unfold(name, value), body)
                }
                _ => return None,
            },
            Term::Fix(name, body)
                if self.machine.is_stack_machine() && !self.terms.is_lambda(body) =>
            {
                let member = if can_suspend { body } else { self.unfold(name, body) };
                Term::LetRec([(name, member)].into(), self.add(Term::Variable(name)))
            }
            Term::IfZero(number, pair) => match self.terms[pair] {
                // By need, a `Pair` would put an update marker under the chosen part.
                Term::Construct(Tag::TUPLE, ref parts) if parts.len() == 2 => match self.machine {
                    Machine::Kam => return None,
                    _ => Term::If(number, parts[1], parts[0]),
                },
                _ => self.choose_part(number, pair),
            },
            Term::Successor(number) if !is_cls => {
                Term::Primitive(Primitive::Add, [number, self.integer(1)].into())
            }
            Term::NatCase(number, zero, predecessor, successor) if !is_cls => {
                self.natural_case(number, zero, predecessor, successor)
            }
            _ => return None,
        })
    }

    fn choose_part(&mut self, number: TermId, pair: TermId) -> Term {
        let (choice, whole) = (self.terms.temporary(), self.terms.temporary());
        let [first, second] = [0, 1].map(|field| {
            let whole = self.add(Term::Variable(whole));
            self.add(Term::Field(Layout::tuple(2), field, whole))
        });
        let test = self.add(Term::Variable(choice));
        let chosen = self.add(Term::If(test, second, first));
        Term::Let(
            Mode::Strict,
            choice,
            number,
            self.add(Term::Let(Mode::Strict, whole, pair, chosen)),
        )
    }

    fn natural_case(
        &mut self,
        number: TermId,
        zero: TermId,
        bound: Variable,
        successor: TermId,
    ) -> Term {
        let value = self.terms.temporary();
        let mut operate = |primitive, constant| {
            let operands = [self.add(Term::Variable(value)), self.integer(constant)];
            self.add(Term::Primitive(primitive, operands.into()))
        };
        let (is_zero, is_negative) = (operate(Primitive::Eq, 0), operate(Primitive::Lt, 0));
        let predecessor = operate(Primitive::Sub, 1);
        let positive = self.add(Term::Let(Mode::Strict, bound, predecessor, successor));
        let cause =
            Literal::String((*b"`case` needs a natural number, but got a negative one").into());
        let cause = self.add(Term::Literal(cause));
        let stuck = self.add(Term::Primitive(Primitive::Stuck, [cause].into()));
        let nonzero = self.add(Term::If(is_negative, stuck, positive));
        Term::Let(Mode::Strict, value, number, self.add(Term::If(is_zero, zero, nonzero)))
    }

    /// `λ_. value`, which each use of `name` will apply.
    fn unfold(&mut self, name: Variable, value: TermId) -> TermId {
        self.unfolding.insert(name);
        let ignored = self.terms.temporary();
        self.terms.add(Term::Lambda(ignored, value), self.terms.span(value))
    }

    fn integer(&mut self, value: i64) -> TermId {
        self.add(Term::Literal(Literal::Int(value)))
    }

    fn add(&mut self, term: Term) -> TermId {
        self.terms.add(term, self.span)
    }
}
