//! What is said of a type: its text in a message, and its shape in an image.
//!
//! A type is a graph that may unfold to a huge tree, so both look at a bounded part of it.

use super::syntax::Dialect;
use super::types::{Form, Type, Types};
use crate::guarded::Abbreviation;
use landin_format::Shape;

/// Writes the types of one message, in which an unknown keeps its name.
pub(crate) struct Describer<'d, 'a> {
    types: &'d mut Types<'a>,
    abbreviations: &'d [Abbreviation<'a>],
    dialect: Dialect,
    unknowns: Vec<Type>,
    /// How many more nodes of this type are written.
    room: usize,
}

/// How tightly a type's text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    Arrow,
    Sum,
    Product,
    Applied,
    Atom,
}

impl<'d, 'a> Describer<'d, 'a> {
    pub fn new(
        types: &'d mut Types<'a>,
        abbreviations: &'d [Abbreviation<'a>],
        dialect: Dialect,
    ) -> Self {
        Self { types, abbreviations, dialect, unknowns: Vec::new(), room: 0 }
    }

    pub fn text(&mut self, node: Type) -> String {
        self.room = 60;
        self.write(node, Tightness::Arrow, 0)
    }

    fn write(&mut self, node: Type, least: Tightness, depth: u32) -> String {
        use Tightness::*;
        let Some(room) = self.room.checked_sub(1) else { return "...".to_owned() };
        self.room = room;
        let (form, parts) = self.types.view(node);
        let guarded = self.dialect == Dialect::Guarded;
        let variable = |level: u32| if level == 0 { "r".to_owned() } else { format!("r{level}") };
        let mut infix = |left, sign, right| {
            let left = self.write(parts[0], left, depth);
            format!("{left} {sign} {}", self.write(parts[1], right, depth))
        };
        let (tightness, text) = match form {
            Form::Function => (Arrow, infix(Sum, "->", Arrow)),
            Form::Sum => (Sum, infix(Product, "+", Sum)),
            Form::Pair => (Product, infix(Applied, "*", Applied)),
            Form::Unknown => (Atom, self.unknown(node)),
            Form::Rigid(name) => (Atom, name.to_owned()),
            Form::Int => (Atom, if guarded { "N" } else { "int" }.to_owned()),
            Form::Bool => (Atom, if guarded { "Bool" } else { "bool" }.to_owned()),
            Form::Unit => (Atom, if guarded { "1" } else { "unit" }.to_owned()),
            Form::Void => (Atom, "0".to_owned()),
            Form::Ref => (Applied, format!("{} ref", self.write(parts[0], Applied, depth))),
            Form::Later => (Applied, format!("later {}", self.write(parts[0], Atom, depth))),
            Form::Bound(index) => (Atom, variable(depth.saturating_sub(index + 1))),
            Form::Mu => match self.abbreviated(node) {
                Some((name, arguments)) if arguments.is_empty() => (Atom, name.to_owned()),
                Some((name, arguments)) => {
                    let arguments = arguments.into_iter().map(|each| self.write(each, Atom, depth));
                    (Applied, format!("{name} {}", arguments.collect::<Vec<_>>().join(" ")))
                }
                None => (
                    Arrow,
                    format!("mu {}. {}", variable(depth), self.write(parts[0], Arrow, depth + 1)),
                ),
            },
        };
        if tightness < least { format!("({text})") } else { text }
    }

    fn unknown(&mut self, node: Type) -> String {
        let node = self.types.resolve(node);
        let index = self.unknowns.iter().position(|&known| known == node).unwrap_or_else(|| {
            self.unknowns.push(node);
            self.unknowns.len() - 1
        });
        let letter = char::from(b'a' + (index % 26) as u8);
        if index < 26 { format!("'{letter}") } else { format!("'{letter}{}", index / 26) }
    }

    /// The latest abbreviation of which a type is an instance, and its arguments.
    fn abbreviated(&mut self, node: Type) -> Option<(&'a str, Vec<Type>)> {
        self.abbreviations.iter().rev().find_map(|abbreviation| {
            let mut arguments = vec![None; abbreviation.parameters.len()];
            let mut pending = vec![(abbreviation.body, node)];
            for _ in 0..200 {
                let Some((pattern, node)) = pending.pop() else {
                    let arguments: Option<_> = arguments.into_iter().collect();
                    return Some((abbreviation.name, arguments?));
                };
                let parameter = abbreviation.parameters.iter().position(|&each| each == pattern);
                let (pattern, (form, parts)) = match parameter.map(|index| &mut arguments[index]) {
                    Some(Some(earlier)) => (*earlier, self.types.view(node)),
                    Some(argument)
                        if pattern != abbreviation.body && self.types.is_closed(node) =>
                    {
                        *argument = Some(node);
                        continue;
                    }
                    _ => (pattern, self.types.view(node)),
                };
                let (pattern_form, pattern_parts) = self.types.view(pattern);
                if form != pattern_form {
                    return None;
                }
                pending.extend(pattern_parts.into_iter().zip(parts));
            }
            None
        })
    }
}

/// How to print a value of this type.
pub(crate) fn shape(types: &mut Types, node: Type) -> Shape {
    shape_within(types, node, Shape::MAX_DEPTH, &mut 4096)
}

fn shape_within(types: &mut Types, node: Type, depth: usize, room: &mut usize) -> Shape {
    if depth <= 1 || *room == 0 {
        return Shape::Unknown;
    }
    *room -= 1;
    let (form, parts) = types.view(node);
    let element = if form == Form::Mu { stream_element(types, parts[0]) } else { None };
    let mut inner = |part| Box::new(shape_within(types, part, depth - 1, room));
    match form {
        Form::Unknown | Form::Rigid(_) | Form::Void | Form::Bound(_) => Shape::Unknown,
        Form::Int => Shape::Int,
        Form::Bool => Shape::Bool,
        Form::Unit => Shape::Unit,
        Form::Pair => Shape::Tuple(vec![*inner(parts[0]), *inner(parts[1])]),
        Form::Sum => Shape::Sum(inner(parts[0]), inner(parts[1])),
        Form::Function => Shape::Function(inner(parts[0]), inner(parts[1])),
        Form::Ref => Shape::Ref(inner(parts[0])),
        Form::Later => Shape::Later(inner(parts[0])),
        Form::Mu => match element {
            Some(element) => Shape::Stream(inner(element)),
            None => *inner(parts[0]),
        },
    }
}

/// The `A` of the body of `mu r. A * later r`.
fn stream_element(types: &mut Types, body: Type) -> Option<Type> {
    let (Form::Pair, parts) = types.view(body) else { return None };
    let (Form::Later, rest) = types.view(parts[1]) else { return None };
    (types.view(rest[0]).0 == Form::Bound(0)).then_some(parts[0])
}
