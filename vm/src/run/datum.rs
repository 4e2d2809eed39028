//! Values that the host owns, and their conversion to and from the heap's.

use super::goal::{Evaluator, Goal};
use super::walk::{Event, Group, Walk};
use super::{Fault, Handle, Run};
use crate::engine::{Stop, Task};
use crate::heap::{Heap, OutOfMemory, Value};
use crate::primitives::integer_value;
use dashu_int::IBig;
use landin_format::{Layout, Shape, Tag, with_stack};

/// A value that is fully evaluated, and lies outside every heap.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Unit,
    Bool(bool),
    Int(i64),
    /// When read from a run, an integer that `Int` cannot hold.
    Big(IBig),
    Float(f64),
    Char(u8),
    String(Vec<u8>),
    Tuple(Vec<Datum>),
    List(Vec<Datum>),
    Option(Option<Box<Datum>>),
}

impl Datum {
    /// Succeeds if it has this shape. If not, tells what was expected where they first differ.
    pub(super) fn check(&self, shape: &Shape) -> Result<(), String> {
        match (self, shape) {
            (_, Shape::Unknown | Shape::Hidden)
            | (Datum::Unit, Shape::Unit)
            | (Datum::Bool(_), Shape::Bool)
            | (Datum::Int(_) | Datum::Big(_), Shape::Int)
            | (Datum::Float(_), Shape::Float)
            | (Datum::Char(_), Shape::Char)
            | (Datum::String(_), Shape::String) => Ok(()),
            (Datum::Tuple(parts), Shape::Tuple(shapes)) if parts.len() == shapes.len() => {
                parts.iter().zip(shapes).try_for_each(|(part, shape)| part.check(shape))
            }
            (Datum::List(items), Shape::List(shape)) => {
                items.iter().try_for_each(|item| item.check(shape))
            }
            (Datum::Option(item), Shape::Option(shape)) => {
                item.iter().try_for_each(|item| item.check(shape))
            }
            _ => Err(expectation(shape)),
        }
    }

    pub(super) fn build(&self, heap: &mut Heap) -> Result<Value, OutOfMemory> {
        Ok(match self {
            Datum::Unit | Datum::Option(None) => Value::UNIT,
            Datum::Bool(truth) => Value::bool(*truth),
            Datum::Int(n) => heap.integer(*n < 0, &[n.unsigned_abs()])?,
            Datum::Big(n) => integer_value(heap, n)?,
            Datum::Float(x) => heap.float(*x),
            Datum::Char(byte) => Value::int(i64::from(*byte)),
            Datum::String(bytes) => heap.string(bytes)?,
            Datum::Tuple(parts) => Datum::build_tuple(parts, heap)?,
            Datum::Option(Some(item)) => Datum::build_tuple(std::slice::from_ref(item), heap)?,
            Datum::List(items) => items.iter().rev().try_fold(Value::UNIT, |tail, item| {
                let head = with_stack(|| item.build(heap))?;
                Ok(fitting(heap)?.block(Tag::TUPLE, &[head, tail]))
            })?,
        })
    }

    fn build_tuple(parts: &[Datum], heap: &mut Heap) -> Result<Value, OutOfMemory> {
        let fields = parts.iter().map(|part| with_stack(|| part.build(heap)));
        match fields.collect::<Result<Vec<_>, _>>()?.as_slice() {
            [] => Ok(Value::UNIT),
            fields if fields.len() > Layout::MAX_SIZE as usize => Err(OutOfMemory),
            fields => Ok(fitting(heap)?.block(Tag::TUPLE, fields)),
        }
    }
}

/// The heap, unless what has been built since the last collection has brought it to its limit.
fn fitting(heap: &mut Heap) -> Result<&mut Heap, OutOfMemory> {
    if heap.wants_collection() {
        heap.reserve(8 << 10)?;
    }
    Ok(heap)
}

fn expectation(shape: &Shape) -> String {
    let expected = match shape {
        Shape::Unknown | Shape::Hidden => "a value",
        Shape::Unit => "unit",
        Shape::Bool => "a boolean",
        Shape::Int => "an integer",
        Shape::Float => "a float",
        Shape::Char => "a character",
        Shape::String => "a string",
        Shape::Tuple(parts) => return format!("expected a tuple of {}", parts.len()),
        Shape::List(_) => "a list",
        Shape::Option(_) => "an option",
        Shape::Ref(_) => "a reference",
        Shape::Sum(..) => "an injection",
        Shape::Later(_) => "a delayed value",
        Shape::Stream(_) => "a stream",
        Shape::Function(..) => "a function",
    };
    format!("expected {expected}")
}

/// Makes a datum of a value. One that stops can go on.
pub(super) struct Reader {
    walk: Walk,
    /// The groups that are open, with their parts so far.
    open: Vec<(Group, Vec<Datum>)>,
    /// The size of those parts, which counts toward the memory limit.
    bytes: usize,
}

impl Reader {
    pub fn new(goal: Goal, shape: Shape) -> Reader {
        Reader { walk: Walk::new(goal, shape), open: Vec::new(), bytes: 0 }
    }

    /// The datum, or why the value makes none.
    pub fn read(&mut self, evaluator: &mut impl Evaluator) -> Result<Result<Datum, String>, Stop> {
        while let Some(event) = self.walk.next(evaluator)? {
            let (datum, bytes) = match event {
                Event::Unit => (Datum::Unit, 0),
                Event::Bool(truth) => (Datum::Bool(truth), 0),
                Event::Int(n) => (Datum::Int(n), 0),
                Event::Big(n) => {
                    let bytes = size_of_val(n.as_sign_words().1);
                    (i64::try_from(&n).map_or(Datum::Big(n), Datum::Int), bytes)
                }
                Event::Float(x) => (Datum::Float(x), 0),
                Event::Char(byte) => (Datum::Char(byte), 0),
                Event::Text(text) => {
                    let bytes = text.len();
                    (Datum::String(text), bytes)
                }
                Event::None => (Datum::Option(None), 0),
                Event::Open(_) if self.open.len() > 2 * Shape::MAX_DEPTH => {
                    return Ok(Err("a value of unknown shape is nested too deeply".into()));
                }
                Event::Open(group @ (Group::Tuple | Group::List | Group::Some)) => {
                    self.open.push((group, Vec::new()));
                    continue;
                }
                Event::Open(Group::Block(Tag::TUPLE)) => {
                    self.open.push((Group::Some, Vec::new()));
                    continue;
                }
                Event::Close => match self.open.pop() {
                    Some((Group::List, items)) => (Datum::List(items), 0),
                    Some((Group::Some, mut item)) => (Datum::Option(item.pop().map(Box::new)), 0),
                    Some((_, parts)) => (Datum::Tuple(parts), 0),
                    None => break,
                },
                Event::Misfit(shape) => return Ok(Err(expectation(&shape))),
                Event::Function(_) => return Ok(Err("a function cannot leave the run".into())),
                Event::Open(_) | Event::Opaque(_) => {
                    let kinds = "numbers, strings, tuples, lists and options";
                    return Ok(Err(format!("only {kinds} can leave the run")));
                }
            };
            let Some((_, parts)) = self.open.last_mut() else { return Ok(Ok(datum)) };
            self.bytes += 2 * size_of::<Datum>() + bytes;
            evaluator.runtime().heap.reserve(self.bytes)?;
            parts.push(datum);
        }
        Ok(Err("the value has been read already".into()))
    }
}

impl Run {
    /// Copies a datum into the heap.
    pub fn build(&mut self, datum: &Datum) -> Result<Handle, Fault> {
        let value = datum.build(&mut self.runtime.heap).or_else(|_| {
            // Only an engine collects, so it is given a task with nothing to do.
            self.runtime.heap.demand_major();
            let ticket = self.begin(Task::Evaluate(Value::UNIT));
            self.finish(ticket)?;
            Ok(datum.build(&mut self.runtime.heap)?)
        });
        value.map(|value| self.runtime.handles.hold(value)).map_err(|stop| self.fault(stop))
    }

    /// Evaluates all of a value, and copies it out of the heap.
    pub fn read(&mut self, value: Handle, shape: &Shape) -> Result<Datum, Fault> {
        let outcome = Reader::new(value.into(), shape.clone()).read(self);
        self.conclude(outcome)?.map_err(Fault::Mismatch)
    }
}
