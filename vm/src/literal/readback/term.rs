//! Terms in textbook notation, kept as pieces of text so that printing needs no case for any form.

use landin_format::{Primitive, with_stack};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Term(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Variable(usize);

/// How tightly a form binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// It reaches as far to the right as it can.
    Open,
    Assignment,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(Cow<'static, str>),
    /// In parentheses, unless it binds at least so tightly.
    Sub(Term, Level),
    /// Where a variable is bound.
    Name(Variable),
    /// From here to the form's end, the variable is in scope.
    Scope(Variable),
    Use(Variable),
    /// A name that no variable in scope may have.
    Predefined(&'static str),
}

impl From<&'static str> for Piece {
    fn from(text: &'static str) -> Piece {
        Piece::Text(text.into())
    }
}

impl From<String> for Piece {
    fn from(text: String) -> Piece {
        Piece::Text(text.into())
    }
}

impl From<Term> for Piece {
    fn from(term: Term) -> Piece {
        Piece::Sub(term, Level::Open)
    }
}

/// Adds a form of this level, made of whatever converts to pieces.
macro_rules! form {
    ($terms:expr, $level:ident: $($piece:expr),*) => {{
        let pieces = vec![$(Piece::from($piece)),*];
        $terms.add(Level::$level, pieces)
    }};
}
pub(super) use form;

/// An arena of terms. Each is used at most once.
#[derive(Default)]
pub(super) struct Terms {
    forms: Vec<(Level, Vec<Piece>)>,
    /// What the source calls each variable.
    names: Vec<Option<String>>,
}

impl Terms {
    pub fn add(&mut self, level: Level, pieces: Vec<Piece>) -> Term {
        self.forms.push((level, pieces));
        Term(self.forms.len() - 1)
    }

    pub fn variable(&mut self, name: Option<&str>) -> Variable {
        self.names.push(name.map(str::to_owned));
        Variable(self.names.len() - 1)
    }

    /// `λx. t`, or `fix x. t`.
    pub fn binder(&mut self, head: &'static str, x: Variable, body: Term) -> Term {
        form!(self, Open: head, Piece::Name(x), ". ", Piece::Scope(x), body)
    }

    pub fn apply(&mut self, function: Term, argument: Term) -> Term {
        form!(self, Application: Piece::Sub(function, Level::Application), " ", Piece::Sub(argument, Level::Atom))
    }

    /// A predefined function, applied to these terms.
    pub fn call(&mut self, name: &'static str, arguments: &[Term]) -> Term {
        let function = form!(self, Atom: Piece::Predefined(name));
        arguments.iter().fold(function, |function, &argument| self.apply(function, argument))
    }

    /// `let x = t in u`, or `let name x = t in u`.
    pub fn binding(&mut self, head: &'static str, x: Variable, bound: Term, body: Term) -> Term {
        form!(self, Open: head, Piece::Name(x), " = ", bound, " in ", Piece::Scope(x), body)
    }

    pub fn recursion(&mut self, members: &[(Variable, Term)], body: Term) -> Term {
        let mut pieces: Vec<_> = members.iter().map(|&(x, _)| Piece::Scope(x)).collect();
        for (index, &(x, member)) in members.iter().enumerate() {
            let head = if index == 0 { "let rec " } else { " and " };
            pieces.extend([head.into(), Piece::Name(x), " = ".into(), member.into()]);
        }
        pieces.extend([" in ".into(), body.into()]);
        self.add(Level::Open, pieces)
    }

    pub fn conditional(&mut self, test: Term, then: Term, otherwise: Term) -> Term {
        let [then, otherwise] = [then, otherwise].map(|term| Piece::Sub(term, Level::Assignment));
        form!(self, Open: "if ", test, " then ", then, " else ", otherwise)
    }

    pub fn sequence(&mut self, first: Term, second: Term) -> Term {
        form!(self, Atom: "(", Piece::Sub(first, Level::Assignment), "; ", second, ")")
    }

    /// Terms between brackets.
    pub fn group(
        &mut self,
        open: String,
        parts: &[Term],
        gap: &'static str,
        close: &'static str,
    ) -> Term {
        let mut pieces = vec![open.into()];
        for (index, &part) in parts.iter().enumerate() {
            let level = if index + 1 < parts.len() { Level::Assignment } else { Level::Open };
            pieces.extend(
                (index > 0).then(|| gap.into()).into_iter().chain([Piece::Sub(part, level)]),
            );
        }
        pieces.push(close.into());
        self.add(Level::Atom, pieces)
    }

    pub fn integer(&mut self, digits: &str) -> Term {
        match digits.strip_prefix('-') {
            Some(magnitude) => form!(self, Sum: format!("0 - {magnitude}")),
            None => form!(self, Atom: digits.to_owned()),
        }
    }

    pub fn primitive(&mut self, primitive: Primitive, operands: &[Term]) -> Term {
        use Primitive::*;
        let (level, left, right) = match (primitive, operands) {
            (Add | Sub, [_, _]) => (Level::Sum, Level::Sum, Level::Product),
            (Mul | Div | Mod, [_, _]) => (Level::Product, Level::Product, Level::Application),
            (Eq | Ne | Lt | Le | Gt | Ge, [_, _]) => (Level::Comparison, Level::Sum, Level::Sum),
            (Assign, [_, _]) => (Level::Assignment, Level::Comparison, Level::Comparison),
            (Deref, &[cell]) => return form!(self, Atom: "!", Piece::Sub(cell, Level::Atom)),
            _ if operands.len() < primitive.arity() => {
                let missing = (operands.len()..primitive.arity()).map(|_| self.variable(None));
                let missing: Vec<_> = missing.collect();
                let uses = missing.iter().map(|&x| form!(self, Atom: Piece::Use(x)));
                let all: Vec<_> = operands.iter().copied().chain(uses).collect();
                let body = self.primitive(primitive, &all);
                return missing.iter().rev().fold(body, |body, &x| self.binder("λ", x, body));
            }
            _ => return self.call(primitive.name(), operands),
        };
        let sign = format!(" {} ", if primitive == Assign { ":=" } else { primitive.name() });
        self.add(
            level,
            vec![Piece::Sub(operands[0], left), sign.into(), Piece::Sub(operands[1], right)],
        )
    }

    /// The text of a closed term. A variable keeps its name unless that would capture another.
    pub fn print(&self, term: Term) -> String {
        let mut kept = vec![true; self.names.len()];
        self.find_captures(term, &mut FxHashMap::default(), &mut kept);
        let taken: FxHashSet<&str> = self.names.iter().flatten().map(String::as_str).collect();
        let mut printer = Printer {
            terms: self,
            kept,
            taken,
            fresh: FxHashMap::default(),
            issued: 0,
            text: String::new(),
        };
        printer.term(term, Level::Open);
        printer.text
    }

    /// `scopes` holds, for each name, the variables in scope that still have it.
    fn find_captures<'a>(
        &'a self,
        term: Term,
        scopes: &mut FxHashMap<&'a str, Vec<Variable>>,
        kept: &mut [bool],
    ) {
        let (pieces, name) = (&self.forms[term.0].1, |x: Variable| self.names[x.0].as_deref());
        for piece in pieces {
            let (wanted, name) = match *piece {
                Piece::Sub(term, _) => {
                    with_stack(|| self.find_captures(term, scopes, kept));
                    continue;
                }
                Piece::Scope(x) if let Some(name) = name(x) => {
                    scopes.entry(name).or_default().push(x);
                    continue;
                }
                Piece::Use(x) if let Some(name) = name(x).filter(|_| kept[x.0]) => (Some(x), name),
                Piece::Predefined(name) => (None, name),
                _ => continue,
            };
            let scope = scopes.entry(name).or_default();
            while let Some(captor) = scope.pop_if(|x| Some(*x) != wanted) {
                kept[captor.0] = false;
            }
        }
        for piece in pieces.iter().rev() {
            if let Piece::Scope(x) = *piece {
                name(x).and_then(|name| scopes.get_mut(name)?.pop_if(|top| *top == x));
            }
        }
    }
}

struct Printer<'a> {
    terms: &'a Terms,
    kept: Vec<bool>,
    taken: FxHashSet<&'a str>,
    fresh: FxHashMap<usize, String>,
    issued: usize,
    text: String,
}

impl Printer<'_> {
    fn term(&mut self, term: Term, least: Level) {
        let (level, pieces) = &self.terms.forms[term.0];
        self.text += if *level < least { "(" } else { "" };
        for piece in pieces {
            match *piece {
                Piece::Text(ref text) => self.text += text,
                Piece::Sub(term, least) => with_stack(|| self.term(term, least)),
                Piece::Name(x) | Piece::Use(x) => self.name(x),
                Piece::Scope(_) => {}
                Piece::Predefined(name) => self.text += name,
            }
        }
        self.text += if *level < least { ")" } else { "" };
    }

    fn name(&mut self, x: Variable) {
        if let Some(name) = self.terms.names[x.0].as_ref().filter(|_| self.kept[x.0]) {
            return self.text += name;
        }
        let fresh = self.fresh.entry(x.0).or_insert_with(|| {
            loop {
                self.issued += 1;
                let name = format!("x{}", self.issued);
                if !self.taken.contains(name.as_str()) {
                    break name;
                }
            }
        });
        self.text += fresh;
    }
}
