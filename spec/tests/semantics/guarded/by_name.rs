//! The source semantics of Clouston, Bizjak, Grathwohl and Birkedal: by name, from left to right.
//!
//! Pairs, injections, `fold e` and `next e` are values whatever they hold. Nothing is memoized.

use super::terms::{Term, Type};
use dashu_int::IBig;
use landin_format::with_stack;
use std::rc::Rc;

/// A closed term that is not yet evaluated.
#[derive(Clone)]
enum Closed {
    /// With what is substituted for each variable.
    Term(Rc<Term>, Rc<[Closed]>),
    /// `f x`, which `next f ⊛ next x` puts under `next`.
    Apply(Rc<(Closed, Closed)>),
    /// `next (fix x. e)`, which stands for `x`.
    NextFix(Rc<Closed>),
    /// That `fix x. e`, when its time has come.
    Again(Rc<Closed>),
}

enum Value {
    Number(IBig),
    Truth(bool),
    Unit,
    Pair([Closed; 2]),
    Inject(usize, Closed),
    Lambda(Rc<Term>, Rc<[Closed]>),
    Fold(Closed),
    Next(Closed),
}

struct Evaluator {
    fuel: u64,
    has_recursed: bool,
}

/// What `landin run --take` should print, without the last line end. `None` if the fuel runs out.
pub fn show(term: &Rc<Term>, own: &Type, taken: u64, fuel: u64) -> Option<String> {
    Evaluator { fuel, has_recursed: false }.show(Closed::Term(term.clone(), [].into()), own, taken)
}

/// Whether showing a term needs the variable of some `fix`.
pub fn recurses(term: &Rc<Term>, own: &Type, taken: u64, fuel: u64) -> bool {
    let mut evaluator = Evaluator { fuel, has_recursed: false };
    evaluator.show(Closed::Term(term.clone(), [].into()), own, taken);
    evaluator.has_recursed
}

/// The parts of a value that has this form, as its type promises.
macro_rules! open {
    ($value:expr, $form:pat => $parts:expr) => {
        match $value {
            $form => $parts,
            _ => panic!("a well-typed term is stuck"),
        }
    };
}

impl Evaluator {
    fn show(&mut self, term: Closed, own: &Type, taken: u64) -> Option<String> {
        Some(match (self.value(&term)?, own) {
            (Value::Number(n), _) => n.to_string(),
            (Value::Truth(truth), _) => truth.to_string(),
            (Value::Next(now), Type::Later(own)) => match self.show(now, own, taken)? {
                negative if negative.starts_with('-') => format!("next ({negative})"),
                other => format!("next {other}"),
            },
            (Value::Fold(cell), Type::Stream(element)) => {
                let [head, tail] = open!(self.value(&cell)?, Value::Pair(parts) => parts);
                let head = self.show(head, element, taken)?;
                if taken == 1 {
                    return Some(head);
                }
                let rest = open!(self.value(&tail)?, Value::Next(rest) => rest);
                format!("{head}\n{}", self.show(rest, own, taken - 1)?)
            }
            _ => unreachable!("a program has a base type"),
        })
    }

    fn value(&mut self, closed: &Closed) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        with_stack(|| match closed {
            Closed::Term(term, scope) => self.reduce(term, scope),
            Closed::Apply(parts) => self.apply(&parts.0, parts.1.clone()),
            Closed::NextFix(fix) => Some(Value::Next(Closed::Again(fix.clone()))),
            Closed::Again(fix) => {
                self.has_recursed = true;
                self.value(fix)
            }
        })
    }

    fn apply(&mut self, function: &Closed, argument: Closed) -> Option<Value> {
        let (body, scope) =
            open!(self.value(function)?, Value::Lambda(body, scope) => (body, scope));
        self.substitute(&body, &scope, argument)
    }

    fn substitute(&mut self, body: &Rc<Term>, scope: &[Closed], argument: Closed) -> Option<Value> {
        self.value(&Closed::Term(body.clone(), scope.iter().cloned().chain([argument]).collect()))
    }

    fn reduce(&mut self, term: &Rc<Term>, scope: &Rc<[Closed]>) -> Option<Value> {
        let close = |part: &Rc<Term>| Closed::Term(part.clone(), scope.clone());
        let mut value = |part| self.value(&close(part));
        Some(match &**term {
            Term::Number(n) => Value::Number((*n).into()),
            Term::Truth(truth) => Value::Truth(*truth),
            Term::Unit => Value::Unit,
            Term::Pair(first, second) => Value::Pair([close(first), close(second)]),
            Term::Inject(side, part, _) => Value::Inject(*side, close(part)),
            Term::Lambda(.., body) => Value::Lambda(body.clone(), scope.clone()),
            Term::Fold(body, _) => Value::Fold(close(body)),
            Term::Next(now) => Value::Next(close(now)),

            Term::Variable(level) => self.value(&scope[*level])?,
            Term::Operator(sign, left, right) => {
                let m = open!(value(left)?, Value::Number(m) => m);
                let n = open!(value(right)?, Value::Number(n) => n);
                match sign {
                    '+' => Value::Number(m + n),
                    '-' => Value::Number(m - n),
                    _ => Value::Truth(m < n),
                }
            }
            Term::If(test, consequent, alternative) => {
                let truth = open!(value(test)?, Value::Truth(truth) => truth);
                value(if truth { consequent } else { alternative })?
            }
            Term::Project(side, pair) => {
                let parts = open!(value(pair)?, Value::Pair(parts) => parts);
                self.value(&parts[*side])?
            }
            Term::Case(sum, _, branches) => {
                let (side, part) = open!(value(sum)?, Value::Inject(side, part) => (side, part));
                self.substitute(&branches[side], scope, part)?
            }
            Term::Apply(function, argument) => self.apply(&close(function), close(argument))?,
            Term::Fix(_, body, _) => {
                self.substitute(body, scope, Closed::NextFix(close(term).into()))?
            }
            Term::Unfold(folded) => {
                let body = open!(value(folded)?, Value::Fold(body) => body);
                self.value(&body)?
            }
            Term::ApplyLater(function, argument) => {
                let function = open!(value(function)?, Value::Next(now) => now);
                let argument = open!(value(argument)?, Value::Next(now) => now);
                Value::Next(Closed::Apply((function, argument).into()))
            }
        })
    }
}
