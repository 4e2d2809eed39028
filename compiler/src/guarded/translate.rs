//! From a well-typed guarded program to core, after Läwen.
//!
//! The translation is by value on every machine: each variable and each field holds a value.
//! `fold` and `unfold` vanish, `next e` is `delay e`, and `f <*> x` is `delay ((force f) (force x))`.

use crate::core::{BlockCase, Literal, Mode, Switch, Term, TermId, Terms, Variable};
use crate::source::Span;
use crate::textbook::syntax::{BinderId, Expr, ExprId, Predefined, Syntax};
use landin_format::{Layout, Primitive, Tag, with_stack};

/// What a later value is at run time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delays {
    /// A delayed value, computed once. `fix` ties a knot.
    Memoized,
    /// `λ_. e`. `fix` is the published combinator.
    Published,
}

/// What a binder became.
#[derive(Clone, Copy)]
enum Meaning {
    Value(Variable),
    /// `next f`: the binder of a `fix` whose body is the function `f`.
    NextOf(Variable),
}

/// Evaluations that must come before a term, in order.
type Prelude = Vec<(Variable, TermId)>;

pub(super) struct Translator<'t, 'a> {
    syntax: &'t Syntax<'a>,
    pub terms: Terms,
    delays: Delays,
    meanings: Vec<Option<Meaning>>,
    /// The place of the expression at hand.
    span: Span,
}

impl<'t, 'a> Translator<'t, 'a> {
    pub fn new(syntax: &'t Syntax<'a>, delays: Delays) -> Self {
        let meanings = vec![None; syntax.binders().len()];
        Self { syntax, terms: Terms::default(), delays, meanings, span: Span::NONE }
    }

    pub fn term(&mut self, expr: ExprId) -> TermId {
        let outer = std::mem::replace(&mut self.span, self.syntax.span(expr));
        let term = with_stack(|| self.form(expr));
        self.span = outer;
        term
    }

    fn add(&mut self, term: Term) -> TermId {
        self.terms.add(term, self.span)
    }

    fn bind(&mut self, binder: BinderId) -> Variable {
        let variable = self.terms.variable(self.syntax[binder].name);
        self.meanings[binder.index()] = Some(Meaning::Value(variable));
        variable
    }

    fn meaning(&self, binder: BinderId) -> Meaning {
        self.meanings[binder.index()].expect("a binder comes before its uses")
    }

    fn form(&mut self, expr: ExprId) -> TermId {
        let syntax = self.syntax;
        let term = match syntax[expr] {
            Expr::Local(binder) => match self.meaning(binder) {
                Meaning::Value(variable) => Term::Variable(variable),
                Meaning::NextOf(function) => Term::Delay(self.add(Term::Variable(function))),
            },
            Expr::Predefined(name) => return self.lambda(|this, x| this.operation(name, x)),
            Expr::Integer(ref value) => Term::Literal(Literal::integer(value.clone())),
            Expr::Bool(truth) => Term::Literal(Literal::Bool(truth)),
            Expr::Unit => Term::Literal(Literal::Unit),
            Expr::Pair(first, second) => {
                let parts = [self.term(first), self.term(second)];
                return self.construct(Tag::TUPLE, &parts);
            }
            Expr::Apply(function, argument) => return self.application(function, argument),
            Expr::Lambda(parameter, body) => Term::Lambda(self.bind(parameter), self.term(body)),
            Expr::Fix(itself, body) => return self.fixpoint(itself, body),
            Expr::Let(_, binder, value, body) => self.definition(binder, value, body),
            Expr::If(condition, consequent, alternative) => {
                Term::If(self.term(condition), self.term(consequent), self.term(alternative))
            }
            Expr::IfZero(number, pair) => self.if_zero(number, pair),
            Expr::NatCase(number, zero, (predecessor, other)) => {
                // With `monus`, a negative number takes the branch of 0 and is not stuck.
                let operands = [self.term(number), self.add(Term::Literal(Literal::Int(0)))];
                let natural = self.add(Term::Primitive(Primitive::Monus, operands.into()));
                Term::NatCase(natural, self.term(zero), self.bind(predecessor), self.term(other))
            }
            Expr::SumCase(sum, branches) => self.sum_case(sum, branches),
            Expr::Binary(operator, left, right) => {
                Term::Primitive(operator, [self.term(left), self.term(right)].into())
            }
            Expr::Sequence(first, second) => Term::Sequence(self.term(first), self.term(second)),
            Expr::ApplyLater(function, argument) => {
                let mut prelude = Prelude::new();
                let result = self.applied_later(function, argument, &mut prelude);
                let delayed = self.delay(result);
                return self.after(prelude, delayed);
            }
            Expr::Annotated(inner, _) => return self.term(inner),
            Expr::Deref(_) => unreachable!("a guarded program has no references"),
        };
        self.add(term)
    }

    /// The function and its own binder, if `expr` is `fix f. \x. e` and that ties a knot.
    fn recursive_function(&self, expr: ExprId) -> Option<(BinderId, ExprId)> {
        let Expr::Fix(itself, body) = self.syntax[expr] else { return None };
        self.ties_function(body).then_some((itself, body))
    }

    fn ties_function(&self, body: ExprId) -> bool {
        self.delays == Delays::Memoized && matches!(self.syntax[body], Expr::Lambda(..))
    }

    fn definition(&mut self, binder: BinderId, value: ExprId, body: ExprId) -> Term {
        let variable = self.bind(binder);
        let Some((itself, function)) = self.recursive_function(value) else {
            return Term::Let(Mode::Strict, variable, self.term(value), self.term(body));
        };
        self.meanings[itself.index()] = Some(Meaning::NextOf(variable));
        Term::LetRec([(variable, self.term(function))].into(), self.term(body))
    }

    fn fixpoint(&mut self, itself: BinderId, body: ExprId) -> TermId {
        let variable = self.bind(itself);
        if self.ties_function(body) {
            self.meanings[itself.index()] = Some(Meaning::NextOf(variable));
            let (function, result) = (self.term(body), self.add(Term::Variable(variable)));
            return self.add(Term::LetRec([(variable, function)].into(), result));
        }
        let body = self.term(body);
        self.fix(variable, body)
    }

    /// `fix itself. body`.
    fn fix(&mut self, itself: Variable, body: TermId) -> TermId {
        if self.delays == Delays::Memoized {
            let (delayed, knot) = (self.delay(body), self.add(Term::Variable(itself)));
            let result = self.force(knot);
            return self.add(Term::LetRec([(itself, delayed)].into(), result));
        }
        // With L f = λx. f (x <*> next x), this is L f (next (L f)).
        let function = self.add(Term::Lambda(itself, body));
        let half = self.lambda(|this, x| {
            let [first, second] = [x, this.add(this.terms[x].clone())];
            let (first, second) = (this.force(first), this.delay(second));
            let second = this.force(second);
            let result = this.apply(first, second);
            let delayed = this.delay(result);
            this.apply(function, delayed)
        });
        let name = self.terms.temporary();
        let [now, later] = [(); 2].map(|()| self.add(Term::Variable(name)));
        let later = self.delay(later);
        let result = self.apply(now, later);
        self.after(vec![(name, half)], result)
    }

    fn if_zero(&mut self, number: ExprId, pair: ExprId) -> Term {
        let number = self.term(number);
        let pair = match self.syntax[pair] {
            Expr::Pair(first, second) => {
                let parts = [self.term(first), self.term(second)];
                self.add(Term::Construct(Tag::TUPLE, parts.into()))
            }
            _ => self.term(pair),
        };
        Term::IfZero(number, pair)
    }

    fn sum_case(&mut self, sum: ExprId, branches: [(BinderId, ExprId); 2]) -> Term {
        let scrutinee = self.term(sum);
        let blocks = (0..).zip(branches).map(|(tag, (binder, body))| BlockCase {
            tag: Tag(tag),
            fields: vec![self.bind(binder)],
            body: self.term(body),
        });
        let blocks = blocks.collect();
        Term::Switch(Box::new(Switch { scrutinee, integers: Vec::new(), blocks, default: None }))
    }

    fn application(&mut self, function: ExprId, argument: ExprId) -> TermId {
        match (&self.syntax[function], &self.syntax[argument]) {
            (Expr::Predefined(Predefined::Fix), &Expr::Lambda(itself, body)) => {
                self.fixpoint(itself, body)
            }
            (&Expr::Predefined(name), _) => {
                let operand = self.term(argument);
                self.operation(name, operand)
            }
            _ => {
                let (function, argument) = (self.term(function), self.term(argument));
                self.apply(function, argument)
            }
        }
    }

    /// A predefined name with one operand.
    fn operation(&mut self, name: Predefined, operand: TermId) -> TermId {
        let mut prelude = Prelude::new();
        let result = match name {
            Predefined::Successor => self.add(Term::Successor(operand)),
            Predefined::First => self.add(Term::Field(Layout::tuple(2), 0, operand)),
            Predefined::Second => self.add(Term::Field(Layout::tuple(2), 1, operand)),
            Predefined::Left => self.construct(Tag(0), &[operand]),
            Predefined::Right => self.construct(Tag(1), &[operand]),
            // No closed value has type 0, so `fail` is never given one.
            Predefined::Fold | Predefined::Unfold | Predefined::Fail => operand,
            Predefined::Next => self.delay(operand),
            Predefined::Monus => {
                let first = self.value(operand, &mut prelude);
                self.lambda(|this, second| {
                    this.add(Term::Primitive(Primitive::Monus, [first, second].into()))
                })
            }
            Predefined::Fix => {
                let (function, itself) =
                    (self.value(operand, &mut prelude), self.terms.temporary());
                let argument = self.add(Term::Variable(itself));
                let body = self.apply(function, argument);
                self.fix(itself, body)
            }
            Predefined::Ref => unreachable!("a guarded program has no references"),
        };
        self.after(prelude, result)
    }

    /// What `f <*> x` computes when its time has come.
    fn applied_later(
        &mut self,
        function: ExprId,
        argument: ExprId,
        prelude: &mut Prelude,
    ) -> TermId {
        let function = with_stack(|| self.arrived(function, prelude));
        let argument = with_stack(|| self.arrived(argument, prelude));
        self.apply(function, argument)
    }

    /// What a later expression computes when its time has come. Where it would be memoized only to
    /// be forced once, no delayed value is made.
    fn arrived(&mut self, expr: ExprId, prelude: &mut Prelude) -> TermId {
        let syntax = self.syntax;
        match syntax[expr] {
            _ if self.delays == Delays::Published => {}
            Expr::ApplyLater(function, argument) => {
                return self.applied_later(function, argument, prelude);
            }
            Expr::Apply(head, now)
                if matches!(syntax[head], Expr::Predefined(Predefined::Next)) =>
            {
                return self.term(now);
            }
            Expr::Local(binder) if let Meaning::NextOf(function) = self.meaning(binder) => {
                return self.add(Term::Variable(function));
            }
            _ => {}
        }
        let later = self.term(expr);
        let later = self.value(later, prelude);
        self.force(later)
    }

    fn delay(&mut self, term: TermId) -> TermId {
        match self.delays {
            Delays::Memoized => self.add(Term::Delay(term)),
            Delays::Published => self.lambda_of(term),
        }
    }

    /// `λ_. body`.
    fn lambda_of(&mut self, body: TermId) -> TermId {
        let ignored = self.terms.variable("_");
        self.add(Term::Lambda(ignored, body))
    }

    fn force(&mut self, later: TermId) -> TermId {
        let term = match self.delays {
            Delays::Memoized => Term::Force(later),
            Delays::Published => Term::Apply(later, self.add(Term::Literal(Literal::Unit))),
        };
        self.add(term)
    }

    fn lambda(&mut self, body: impl FnOnce(&mut Self, TermId) -> TermId) -> TermId {
        let parameter = self.terms.temporary();
        let argument = self.add(Term::Variable(parameter));
        let body = body(self, argument);
        self.add(Term::Lambda(parameter, body))
    }

    fn apply(&mut self, function: TermId, argument: TermId) -> TermId {
        let mut prelude = Prelude::new();
        let argument = self.value(argument, &mut prelude);
        let result = self.add(Term::Apply(function, argument));
        self.after(prelude, result)
    }

    fn construct(&mut self, tag: Tag, fields: &[TermId]) -> TermId {
        let mut prelude = Prelude::new();
        let fields = fields.iter().map(|&field| self.value(field, &mut prelude)).collect();
        let block = self.add(Term::Construct(tag, fields));
        self.after(prelude, block)
    }

    /// A term that a lazy machine may suspend without putting off or repeating any work.
    fn value(&mut self, term: TermId, prelude: &mut Prelude) -> TermId {
        if matches!(self.terms[term], Term::Variable(_) | Term::Literal(_) | Term::Lambda(..)) {
            return term;
        }
        let variable = self.terms.temporary();
        prelude.push((variable, term));
        self.add(Term::Variable(variable))
    }

    fn after(&mut self, prelude: Prelude, body: TermId) -> TermId {
        let bind =
            |body, (variable, value)| self.add(Term::Let(Mode::Strict, variable, value, body));
        prelude.into_iter().rev().fold(body, bind)
    }
}
