//! Random core programs, of the kinds on which an optimizer can go wrong.
//!
//! A term is made for a type. It is a variable put to use, a value of the type's own kind
//! ([`values`]), or a form that can have any type ([`control`]). Recursion counts down, so most
//! programs end. They are well typed, unless they are asked to have [`slips`].

mod control;
mod slips;
mod values;

use crate::choices::Draw;
use landin_compiler::core::build::{Builder, Operand};
use landin_compiler::core::{Program, Term, TermId, Terms, Variable};
use landin_format::{Layout, Primitive, Shape};
use std::cell::RefCell;
use std::rc::Rc;

/// What a program may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// All of core.
    Effectful,
    /// No output and no mutable data.
    Pure,
    /// All of core, with about one term in so many of the wrong type.
    IllTyped(usize),
}

#[derive(Clone, Debug, PartialEq)]
enum Type {
    /// An unbounded integer.
    Int,
    /// An integer that wraps.
    Word,
    Float,
    Text,
    Function(Rc<Type>, Rc<Type>),
    Tuple(Rc<[Type]>),
    List(Rc<Type>),
    /// `0 | 1 | #0(Int) | #1(Tree, Tree) | #2(Word, Tree, Int)`.
    Tree,
    Delayed(Rc<Type>),
    Ref(Rc<Type>),
    Array(Rc<Type>),
}

impl Type {
    fn curried(parameters: &[Type], result: &Type) -> Type {
        let arrow = |to, from: &Type| Type::Function(from.clone().into(), Rc::new(to));
        parameters.iter().rfold(result.clone(), arrow)
    }

    /// Whether applying, projecting or opening a value of this type can give one of `wanted`.
    fn leads_to(&self, wanted: &Type) -> bool {
        self == wanted
            || match self {
                Type::Function(_, inner)
                | Type::Delayed(inner)
                | Type::Ref(inner)
                | Type::Array(inner) => inner.leads_to(wanted),
                Type::Tuple(parts) => parts.iter().any(|part| part.leads_to(wanted)),
                Type::Word => *wanted == Type::Int,
                _ => false,
            }
    }

    /// The shape, if a value can be printed in full.
    fn shape(&self) -> Option<Shape> {
        Some(match self {
            Type::Int | Type::Word => Shape::Int,
            Type::Float => Shape::Float,
            Type::Text => Shape::String,
            Type::Tree => Shape::Unknown,
            Type::Tuple(parts) => {
                Shape::Tuple(parts.iter().map(Type::shape).collect::<Option<_>>()?)
            }
            Type::List(element) => Shape::List(element.shape()?.into()),
            _ => return None,
        })
    }
}

/// Something that a term can name.
#[derive(Clone, Copy)]
enum Name {
    Variable(Variable),
    /// A recursive function, applied to one less than this counter.
    Recursion(Variable, Variable),
}

struct Generator {
    build: Builder,
    language: Language,
    scope: RefCell<Vec<(Name, Type)>>,
}

/// A closed program whose result can be printed.
pub fn program(mut draw: Draw, language: Language) -> Program {
    let generator =
        Generator { build: Builder::new(Terms::default()), language, scope: RefCell::default() };
    let drawn = generator.any_type(&mut draw, 2);
    let result = if drawn.shape().is_some() { drawn } else { Type::Int };
    let root = generator.definitions(draw, &result);
    let (terms, result) = (generator.build.finish(), result.shape().expect("it can be printed"));
    Program { terms, root, result, imports: Vec::new(), exports: Vec::new() }
}

impl Generator {
    /// A term for the next part of `parent`.
    fn term(&self, parent: &mut Draw, wanted: &Type) -> TermId {
        let mut draw = parent.part();
        if matches!(self.language, Language::IllTyped(rarity) if draw.one_in(rarity)) {
            return self.slip(&mut draw, wanted);
        }
        let kind = draw.below(10);
        let usable: Vec<_> = self
            .scope
            .borrow()
            .iter()
            .rev()
            .filter(|(_, of)| of.leads_to(wanted))
            .cloned()
            .collect();
        match kind {
            1.. if !usable.is_empty() && (draw.is_leaf() || kind < 4) => {
                let recent = draw.below(usable.len()).min(draw.below(usable.len()));
                let (name, of) = &usable[recent];
                self.put_to_use(&mut draw, self.named(*name), of, wanted)
            }
            4.. if !draw.is_leaf() && kind < 8 => self.control(&mut draw, wanted),
            _ => self.value(&mut draw, wanted),
        }
    }

    fn named(&self, name: Name) -> TermId {
        let b = &self.build;
        match name {
            Name::Variable(variable) => variable.term(b),
            Name::Recursion(function, counter) => {
                b.apply(function, b.binary(Primitive::Sub, counter, 1))
            }
        }
    }

    /// Applies, projects and opens a term until it has the wanted type.
    fn put_to_use(&self, draw: &mut Draw, term: TermId, of: &Type, wanted: &Type) -> TermId {
        let b = &self.build;
        let (term, of) = match of {
            _ if of == wanted => return term,
            Type::Function(from, to) if draw.is_leaf() => {
                (b.apply(term, self.plain(draw, from)), &**to)
            }
            Type::Function(from, to) => (b.apply(term, self.term(draw, from)), &**to),
            Type::Delayed(content) => (b.add(Term::Force(term)), &**content),
            Type::Ref(content) => (b.unary(Primitive::Deref, term), &**content),
            Type::Array(element) => {
                (b.binary(Primitive::ArrayGet, term, self.index(draw)), &**element)
            }
            Type::Tuple(parts) => {
                let useful: Vec<_> =
                    (0..parts.len()).filter(|&index| parts[index].leads_to(wanted)).collect();
                let index = draw.pick(&useful);
                (
                    b.add(Term::Field(Layout::tuple(parts.len() as u32), index as u32, term)),
                    &parts[index],
                )
            }
            _ => return term,
        };
        self.put_to_use(draw, term, of, wanted)
    }

    /// A variable or the least value, where there is no room for more.
    fn plain(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let names: Vec<_> =
            self.scope.borrow().iter().filter(|(_, of)| of == wanted).map(|each| each.0).collect();
        if !names.is_empty() && draw.below(4) > 0 {
            return self.named(draw.pick(&names));
        }
        let outer = self.scope.take();
        let value = self.value(&mut draw.part(), wanted);
        self.scope.replace(outer);
        value
    }

    /// Mostly within the bounds of an array.
    fn index(&self, draw: &mut Draw) -> TermId {
        if draw.is_leaf() || !draw.one_in(3) {
            return (draw.below(2) as i64).term(&self.build);
        }
        self.build.binary(Primitive::And, self.term(draw, &Type::Word), draw.pick(&[1, 1, 3]))
    }

    fn any_type(&self, draw: &mut Draw, depth: u32) -> Type {
        let kinds = match (depth, self.language) {
            (0, _) => 8,
            (_, Language::Pure) => 16,
            _ => 19,
        };
        let kind = draw.below(kinds);
        let size = 2 + draw.below(2);
        let mut inner = || self.any_type(draw, depth - 1);
        match kind {
            0..3 => Type::Int,
            3..5 => Type::Word,
            5 => Type::Float,
            6 => Type::Tree,
            7 => Type::Text,
            8..12 => Type::Function(inner().into(), inner().into()),
            12..14 => Type::Tuple((0..size).map(|_| inner()).collect()),
            14 => Type::List(inner().into()),
            15 => Type::Delayed(inner().into()),
            16..18 => Type::Ref(inner().into()),
            _ => Type::Array(inner().into()),
        }
    }

    /// Makes a term with more names in scope.
    fn with<R>(
        &self,
        names: impl IntoIterator<Item = (Name, Type)>,
        make: impl FnOnce() -> R,
    ) -> R {
        let outer = self.scope.borrow().len();
        self.scope.borrow_mut().extend(names);
        let made = make();
        self.scope.borrow_mut().truncate(outer);
        made
    }

    /// New variables of these types, and what is made in their scope.
    fn binding<R>(
        &self,
        types: &[Type],
        make: impl FnOnce(&[Variable]) -> R,
    ) -> (Vec<Variable>, R) {
        let variables: Vec<_> = types.iter().map(|_| self.build.variable("x")).collect();
        let names = variables.iter().map(|&variable| Name::Variable(variable));
        let made = self.with(names.zip(types.iter().cloned()), || make(&variables));
        (variables, made)
    }

    fn lambdas(&self, parameters: &[Type], body: impl FnOnce(&[Variable]) -> TermId) -> TermId {
        let (variables, body) = self.binding(parameters, body);
        variables
            .into_iter()
            .rfold(body, |body, variable| self.build.add(Term::Lambda(variable, body)))
    }
}
