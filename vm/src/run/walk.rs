//! Walking a value by its shape, from left to right, evaluating each part when it is reached.
//!
//! Printing and conversion both read this one series of events. Each costs fuel and none needs the
//! host's stack, so the value may be deep, cyclic or endless. A walk that stops can go on.

use super::goal::{Evaluator, Goal, Move};
use super::handle::Handle;
use crate::engine::{Runtime, Stop};
use crate::heap::{Value, View};
use crate::primitives::integer_of;
use dashu_int::IBig;
use landin_format::{Shape, Tag};

/// What a walk meets.
#[derive(Debug)]
pub(super) enum Event {
    Unit,
    Bool(bool),
    Int(i64),
    Big(IBig),
    Float(f64),
    Char(u8),
    Text(Vec<u8>),
    None,
    Function(Handle),
    /// A value that is not looked into, and the word for it.
    Opaque(&'static str),
    /// The parts of a group follow, up to its `Close`.
    Open(Group),
    Close,
    /// The value does not have this shape. It follows by its representation.
    Misfit(Shape),
}

/// A value with parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Group {
    Tuple,
    List,
    Array,
    Stream,
    Some,
    Ref,
    Left,
    Right,
    Later,
    Block(Tag),
}

/// What a value is to be taken for.
enum Role {
    Whole(Shape),
    /// The rest of a list with such elements.
    List(Shape),
    /// The rest of a stream with such elements, and how many more of them are wanted.
    Stream(Shape, Option<u64>),
    /// A block or array of unknown shape, from this field on.
    Fields(usize),
}

enum Pending {
    Value(Goal, Role),
    Close,
}

pub(super) struct Walk {
    /// The next is the last.
    pending: Vec<Pending>,
    /// How many elements of each stream are wanted. Without it, only the outermost is entered.
    take: Option<u64>,
}

impl Walk {
    pub fn new(goal: Goal, shape: Shape) -> Walk {
        Walk { pending: vec![Pending::Value(goal, Role::Whole(shape))], take: None }
    }

    pub fn taking(self, take: Option<u64>) -> Walk {
        Walk { take, ..self }
    }

    pub fn next(&mut self, evaluator: &mut impl Evaluator) -> Result<Option<Event>, Stop> {
        loop {
            let value = match self.pending.last_mut() {
                None => return Ok(None),
                Some(Pending::Close) => Value::UNIT,
                Some(Pending::Value(goal, _)) => goal.pursue(evaluator)?,
            };
            let runtime = evaluator.runtime();
            self.pay(runtime, value)?;
            let event = match self.pending.pop() {
                Some(Pending::Value(_, role)) => self.visit(runtime, value, role),
                _ => Some(Event::Close),
            };
            if event.is_some() {
                return Ok(event);
            }
        }
    }

    /// Holds the next visit to the limits, before it changes anything.
    fn pay(&self, runtime: &mut Runtime, value: Value) -> Result<(), Stop> {
        if self.pending.len() * size_of::<Pending>() > runtime.max_stack.max(4096) {
            return Err(Stop::Stack);
        }
        // Both the copy and its text take room, and writing a number is more than linear.
        let (bytes, cost) = match runtime.heap.view(value) {
            View::Text(text) => (5 * text.len(), text.len() / 64),
            View::Big(big) => {
                (64 * big.digits.len(), big.digits.len() * big.digits.len().isqrt() / 8)
            }
            _ => (0, 0),
        };
        runtime.heap.reserve(bytes)?;
        if runtime.fuel.is_multiple_of(64) || cost > 0 {
            runtime.poll()?;
        }
        runtime.pay(1 + cost as u64)
    }

    fn visit(&mut self, runtime: &mut Runtime, value: Value, role: Role) -> Option<Event> {
        let Runtime { heap, handles, .. } = runtime;
        let view = heap.view(value);
        let mut part = |value, role| Pending::Value(handles.hold(value).into(), role);
        match (role, view) {
            (Role::Whole(shape), _) => return Some(self.open(runtime, value, shape)),
            (Role::Fields(next), _) => {
                let field = *heap.fields(value).get(next)?;
                if next + 1 < heap.fields(value).len() {
                    self.pending.push(part(value, Role::Fields(next + 1)));
                }
                self.pending.push(part(field, Role::Whole(Shape::Unknown)));
            }
            (Role::List(_), View::Int(0)) => {}
            (Role::List(element), View::Block(Tag::TUPLE, &[head, tail])) => {
                self.pending.push(part(tail, Role::List(element.clone())));
                self.pending.push(part(head, Role::Whole(element)));
            }
            (Role::Stream(_, Some(0)), _) => {}
            (Role::Stream(element, wanted), View::Block(Tag::TUPLE, [_, _]) | View::Function) => {
                if wanted != Some(1) {
                    let rest = Role::Stream(element.clone(), wanted.map(|wanted| wanted - 1));
                    self.pending.push(Pending::Value(projection(runtime, value, 1, true), rest));
                }
                let head = projection(runtime, value, 0, false);
                self.pending.push(Pending::Value(head, Role::Whole(element)));
            }
            (Role::List(element) | Role::Stream(element, _), _) => {
                self.pending.push(part(value, Role::Whole(Shape::Unknown)));
                return Some(Event::Misfit(Shape::List(Box::new(element))));
            }
        }
        None
    }

    /// The first event of a value. Its parts become pending.
    fn open(&mut self, runtime: &mut Runtime, value: Value, shape: Shape) -> Event {
        let Runtime { heap, handles, .. } = runtime;
        let unknown = matches!(shape, Shape::Unknown);
        let (group, content, role) = match (shape, heap.view(value)) {
            (Shape::Hidden, _) => return Event::Opaque("hidden"),
            (Shape::Unit, View::Int(0)) => return Event::Unit,
            (Shape::Bool, View::Int(n @ 0..=1)) => return Event::Bool(n == 1),
            (Shape::Char, View::Int(n @ 0..=255)) => return Event::Char(n as u8),
            (Shape::Option(_), View::Int(0)) => return Event::None,
            (Shape::Int | Shape::Unknown, View::Int(n)) => return Event::Int(n),
            (Shape::Int | Shape::Unknown, View::Big(_)) => {
                return Event::Big(integer_of(heap, value).unwrap_or_default());
            }
            (Shape::Float | Shape::Unknown, View::Float(x)) => return Event::Float(x),
            (Shape::String | Shape::Unknown, View::Text(text)) => return Event::Text(text.into()),
            (Shape::Function(..) | Shape::Unknown, View::Function) => {
                return Event::Function(handles.hold(value));
            }
            (Shape::Tuple(shapes), view) if is_tuple(view, shapes.len()) => {
                self.pending.push(Pending::Close);
                for (index, shape) in shapes.into_iter().enumerate().rev() {
                    let part = projection(runtime, value, index, false);
                    self.pending.push(Pending::Value(part, Role::Whole(shape)));
                }
                return Event::Open(Group::Tuple);
            }
            (Shape::Later(shape), View::Delayed(_) | View::Function) => {
                let content = Goal::new(handles.hold(value), [Move::Await, Move::Evaluate]);
                self.pending.extend([Pending::Close, Pending::Value(content, Role::Whole(*shape))]);
                return Event::Open(Group::Later);
            }
            (Shape::Stream(_), _) if self.take.is_none() && !self.pending.is_empty() => {
                return Event::Opaque("stream");
            }
            (Shape::Stream(shape), _) => (Group::Stream, value, Role::Stream(*shape, self.take)),
            (Shape::List(shape), View::Int(0) | View::Block(Tag::TUPLE, [_, _])) => {
                (Group::List, value, Role::List(*shape))
            }
            (Shape::Option(shape), View::Block(Tag(0), &[x])) => {
                (Group::Some, x, Role::Whole(*shape))
            }
            (Shape::Sum(shape, _), View::Block(Tag(0), &[x])) => {
                (Group::Left, x, Role::Whole(*shape))
            }
            (Shape::Sum(_, shape), View::Block(Tag(1), &[x])) => {
                (Group::Right, x, Role::Whole(*shape))
            }
            (Shape::Ref(shape), View::Array(&[x])) => (Group::Ref, x, Role::Whole(*shape)),
            (_, View::Array(&[x])) if unknown => (Group::Ref, x, Role::Whole(Shape::Unknown)),
            (_, View::Array(_)) if unknown => (Group::Array, value, Role::Fields(0)),
            (_, View::Block(Tag::TUPLE, [_, _, ..])) if unknown => {
                (Group::Tuple, value, Role::Fields(0))
            }
            (_, View::Block(tag, _)) if unknown => (Group::Block(tag), value, Role::Fields(0)),
            (_, _) if unknown => return Event::Opaque("lazy"),
            (shape, _) => {
                let again = Pending::Value(handles.hold(value).into(), Role::Whole(Shape::Unknown));
                self.pending.push(again);
                return Event::Misfit(shape);
            }
        };
        self.pending.extend([Pending::Close, Pending::Value(handles.hold(content).into(), role)]);
        Event::Open(group)
    }
}

/// Whether a value is a tuple of this size. Krivine's `Pair` is a function of the part's number.
fn is_tuple(view: View, size: usize) -> bool {
    match view {
        View::Block(Tag::TUPLE, fields) => fields.len() == size,
        View::Function => size == 2,
        _ => false,
    }
}

/// The goal of one part of a tuple, which may be a value for `later`.
fn projection(runtime: &mut Runtime, tuple: Value, index: usize, later: bool) -> Goal {
    let (start, selection) = match runtime.heap.view(tuple) {
        View::Block(_, fields) => (fields[index], None),
        _ => (tuple, Some(Move::Apply(Handle::int(index as i64)))),
    };
    let moves = selection.into_iter().chain(later.then_some(Move::Await)).chain([Move::Evaluate]);
    Goal::new(runtime.handles.hold(start), moves)
}
