//! Random well-typed terms of the guarded λ-calculus, and their text.

use crate::choices::Draw;
use std::fmt;
use std::rc::Rc;

pub const ABBREVIATIONS: &str = "type Str a = mu r. a * later r\ntype Knot a = mu r. later r -> a";

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Nat,
    Bool,
    Unit,
    Pair(Rc<Type>, Rc<Type>),
    Sum(Rc<Type>, Rc<Type>),
    Function(Rc<Type>, Rc<Type>),
    Later(Rc<Type>),
    Stream(Rc<Type>),
    /// Its variable occurs to the left of an arrow.
    Knot(Rc<Type>),
}

/// A variable is the number of binders around its own. The types are those that the text needs.
pub enum Term {
    Variable(usize),
    Number(u64),
    Truth(bool),
    Unit,
    /// `+`, `-` or `<`.
    Operator(char, Rc<Term>, Rc<Term>),
    If(Rc<Term>, Rc<Term>, Rc<Term>),
    Pair(Rc<Term>, Rc<Term>),
    /// 0 is `fst`, and 1 `snd`.
    Project(usize, Rc<Term>),
    /// 0 is `inl`, and 1 `inr`.
    Inject(usize, Rc<Term>, Type),
    Case(Rc<Term>, usize, [Rc<Term>; 2]),
    Lambda(usize, Type, Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
    Fix(usize, Rc<Term>, Type),
    Fold(Rc<Term>, Type),
    Unfold(Rc<Term>),
    Next(Rc<Term>),
    ApplyLater(Rc<Term>, Rc<Term>),
}

impl Type {
    fn random(draw: &mut Draw, depth: u32) -> Type {
        let form = draw.below(if depth == 0 { 4 } else { 12 });
        let mut part = || Rc::new(Type::random(draw, depth - 1));
        match form {
            0 | 1 => Type::Nat,
            2 => Type::Bool,
            3 => Type::Unit,
            4 => Type::Pair(part(), part()),
            5 => Type::Sum(part(), part()),
            6 | 7 => Type::Function(part(), part()),
            8 => Type::Later(part()),
            9 => Type::Knot(part()),
            _ => Type::Stream(part()),
        }
    }

    fn later(&self) -> Type {
        Type::Later(self.clone().into())
    }

    fn to(&self, result: &Type) -> Type {
        Type::Function(self.clone().into(), result.clone().into())
    }

    fn unrolled(&self) -> Option<Type> {
        match self {
            Type::Stream(element) => Some(Type::Pair(element.clone(), self.later().into())),
            Type::Knot(result) => Some(self.later().to(result)),
            _ => None,
        }
    }

    /// Whether eliminations alone lead from a value of this type to one of another.
    fn yields(&self, wanted: &Type) -> bool {
        self == wanted
            || match (self, wanted) {
                (Type::Pair(first, second), _) => first.yields(wanted) || second.yields(wanted),
                (Type::Function(_, result) | Type::Knot(result), _) => result.yields(wanted),
                (Type::Stream(element), _) => element.yields(wanted) || self.later() == *wanted,
                (Type::Later(now), Type::Later(wanted)) => now.yields(wanted),
                _ => false,
            }
    }
}

pub fn term(mut draw: Draw, wanted: &Type, scope: &[Type]) -> Rc<Term> {
    let under = |bound: &Type| [scope, std::slice::from_ref(bound)].concat();
    let form = if draw.is_leaf() { 0 } else { draw.below(12) };
    let is_useful = |&level: &usize| {
        if form == 0 { scope[level] == *wanted } else { scope[level].yields(wanted) }
    };
    let useful: Vec<_> = (0..scope.len()).filter(is_useful).collect();
    let other = Type::random(&mut draw, 2);
    Rc::new(match form {
        0..=4 if !useful.is_empty() => {
            let level = draw.pick(&useful);
            return eliminate(draw, Term::Variable(level).into(), &scope[level], wanted, scope);
        }
        5 => Term::Fix(
            scope.len(),
            introduce(draw.part(), wanted, &under(&wanted.later())),
            wanted.clone(),
        ),
        6 => Term::Apply(
            term(draw.part(), &other.to(wanted), scope),
            term(draw.part(), &other, scope),
        ),
        7 => {
            let function =
                Term::Lambda(scope.len(), other.clone(), term(draw.part(), wanted, &under(&other)));
            Term::Apply(function.into(), term(draw.part(), &other, scope))
        }
        8 if draw.one_in(2) => {
            let [test, consequent, alternative] =
                [&Type::Bool, wanted, wanted].map(|part| term(draw.part(), part, scope));
            Term::If(test, consequent, alternative)
        }
        8 => {
            let sum = term(draw.part(), &Type::Sum(Type::Nat.into(), other.clone().into()), scope);
            Term::Case(
                sum,
                scope.len(),
                [&Type::Nat, &other].map(|part| term(draw.part(), wanted, &under(part))),
            )
        }
        1..=9 if let Type::Stream(_) = wanted => {
            let (function, start) = (Type::Nat.to(wanted), term(draw.part(), &Type::Nat, scope));
            let body = introduce(draw.part(), &function, &under(&function.later()));
            Term::Apply(Term::Fix(scope.len(), body, function).into(), start)
        }
        _ => return introduce(draw, wanted, scope),
    })
}

fn introduce(mut draw: Draw, wanted: &Type, scope: &[Type]) -> Rc<Term> {
    let is_leaf = draw.is_leaf();
    Rc::new(match wanted {
        Type::Nat if is_leaf => Term::Number(draw.below(5) as u64),
        Type::Bool if is_leaf => Term::Truth(draw.one_in(2)),
        Type::Nat | Type::Bool => {
            let sign = if *wanted == Type::Bool { '<' } else { draw.pick(&['+', '+', '-']) };
            Term::Operator(
                sign,
                term(draw.part(), &Type::Nat, scope),
                term(draw.part(), &Type::Nat, scope),
            )
        }
        Type::Unit => Term::Unit,
        Type::Pair(first, second) => {
            Term::Pair(term(draw.part(), first, scope), term(draw.part(), second, scope))
        }
        Type::Sum(left, right) => {
            let side = draw.below(2);
            Term::Inject(side, term(draw.part(), [left, right][side], scope), wanted.clone())
        }
        Type::Function(from, to) => {
            let scope = [scope, std::slice::from_ref(from)].concat();
            Term::Lambda(scope.len() - 1, (**from).clone(), term(draw.part(), to, &scope))
        }
        Type::Later(now) if !is_leaf && draw.one_in(2) => {
            let from = Type::random(&mut draw, 1);
            let function = term(draw.part(), &from.to(now).later(), scope);
            Term::ApplyLater(function, term(draw.part(), &from.later(), scope))
        }
        Type::Later(now) => Term::Next(term(draw.part(), now, scope)),
        Type::Stream(_) | Type::Knot(_) => {
            // Without a later stream at hand, a stream would have no end of parts.
            let has_rest = scope.contains(&wanted.later());
            let inner = [scope, &[wanted.later()][..usize::from(!has_rest)]].concat();
            let unrolled = wanted.unrolled().expect("it is recursive");
            let folded = Term::Fold(introduce(draw.part(), &unrolled, &inner), wanted.clone());
            if has_rest { folded } else { Term::Fix(scope.len(), folded.into(), wanted.clone()) }
        }
    })
}

/// From a term whose type yields the wanted one.
fn eliminate(
    mut draw: Draw,
    start: Rc<Term>,
    own: &Type,
    wanted: &Type,
    scope: &[Type],
) -> Rc<Term> {
    let (step, next) = match (own, wanted) {
        _ if own == wanted => return start,
        (Type::Pair(first, second), _) => {
            let side = usize::from(!first.yields(wanted));
            (Term::Project(side, start), (**[first, second][side]).clone())
        }
        (Type::Function(from, to), _) => {
            (Term::Apply(start, term(draw.part(), from, scope)), (**to).clone())
        }
        (Type::Later(now), Type::Later(wanted)) => {
            let (level, scope) = (scope.len(), [scope, std::slice::from_ref(now)].concat());
            let body = eliminate(draw, Term::Variable(level).into(), now, wanted, &scope);
            let function = Term::Next(Term::Lambda(level, (**now).clone(), body).into());
            return Term::ApplyLater(function.into(), start).into();
        }
        _ => (Term::Unfold(start), own.unrolled().expect("it yields the wanted type")),
    };
    eliminate(draw, step.into(), &next, wanted, scope)
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Nat => write!(f, "N"),
            Type::Bool => write!(f, "Bool"),
            Type::Unit => write!(f, "1"),
            Type::Pair(first, second) => write!(f, "({first} * {second})"),
            Type::Sum(left, right) => write!(f, "({left} + {right})"),
            Type::Function(from, to) => write!(f, "({from} -> {to})"),
            Type::Later(now) => write!(f, "(later {now})"),
            Type::Stream(element) => write!(f, "(Str {element})"),
            Type::Knot(result) => write!(f, "(Knot {result})"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Term::Variable(level) => write!(f, "x{level}"),
            Term::Number(n) => write!(f, "{n}"),
            Term::Truth(truth) => write!(f, "{truth}"),
            Term::Unit => write!(f, "()"),
            Term::Operator(sign, left, right) => write!(f, "({left} {sign} {right})"),
            Term::If(test, yes, no) => write!(f, "(if {test} then {yes} else {no})"),
            Term::Pair(first, second) => write!(f, "({first}, {second})"),
            Term::Project(side, pair) => write!(f, "({} {pair})", ["fst", "snd"][*side]),
            Term::Inject(side, part, sum) => {
                write!(f, "({} {part} : {sum})", ["inl", "inr"][*side])
            }
            Term::Case(sum, x, [left, right]) => {
                write!(f, "(case {sum} of inl x{x} => {left} | inr x{x} => {right})")
            }
            Term::Lambda(x, from, body) => write!(f, "(\\(x{x} : {from}). {body})"),
            Term::Apply(function, argument) => write!(f, "({function} {argument})"),
            Term::Fix(x, body, own) => write!(f, "((fix x{x}. {body}) : {own})"),
            Term::Fold(body, own) => write!(f, "(fold {body} : {own})"),
            Term::Unfold(body) => write!(f, "(unfold {body})"),
            Term::Next(now) => write!(f, "(next {now})"),
            Term::ApplyLater(function, argument) => write!(f, "({function} <*> {argument})"),
        }
    }
}
