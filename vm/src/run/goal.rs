//! Goals: a value and what remains to be done to it.
//!
//! A goal keeps all its progress, so one that ran out of fuel goes on when it is pursued again.

use super::Handle;
use crate::engine::{Runtime, Stop, Task};
use crate::heap::{Header, Value, View};
use smallvec::SmallVec;

/// Names a task that was begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ticket(pub u64);

/// What can evaluate.
pub(crate) trait Evaluator {
    fn runtime(&mut self) -> &mut Runtime;

    /// Begins a task, in place of any other.
    fn begin(&mut self, task: Task) -> Ticket;

    /// Goes on with a task.
    fn finish(&mut self, ticket: Ticket) -> Result<Value, Stop>;
}

/// One thing to do to a value. All but `Entry` first evaluate it.
#[derive(Debug)]
pub(super) enum Move {
    /// Replaces it by the result of the image's entry.
    Entry,
    Evaluate,
    Apply(Handle),
    /// Takes a field of a block.
    Field(usize),
    /// Takes the content of a delayed value, or applies a function to unit.
    Await,
}

#[derive(Debug)]
pub(crate) struct Goal {
    value: Handle,
    /// The next one is the last.
    moves: SmallVec<[Move; 2]>,
    /// The task whose result is to replace the value.
    awaited: Option<Ticket>,
}

impl From<Handle> for Goal {
    /// The goal of evaluating a value.
    fn from(value: Handle) -> Goal {
        Goal::new(value, [Move::Evaluate])
    }
}

impl Goal {
    pub(super) fn new(value: Handle, moves: impl IntoIterator<Item = Move>) -> Goal {
        let mut moves: SmallVec<_> = moves.into_iter().collect();
        moves.reverse();
        Goal { value, moves, awaited: None }
    }

    /// Makes the remaining moves. The value is good until the next task.
    pub(super) fn pursue(&mut self, evaluator: &mut impl Evaluator) -> Result<Value, Stop> {
        loop {
            if let Some(ticket) = self.awaited {
                let result = evaluator.finish(ticket)?;
                (self.value, self.awaited) = (evaluator.runtime().handles.hold(result), None);
            }
            let Runtime { heap, handles, .. } = evaluator.runtime();
            let value = heap.resolve(handles.get(&self.value));
            if self.moves.is_empty() {
                return Ok(value);
            }
            let suspended = heap.header(value).is_some_and(Header::is_suspension);
            let task = match if suspended { None } else { self.moves.pop() } {
                None => Task::Evaluate(value),
                Some(Move::Entry) => Task::Entry,
                Some(Move::Evaluate) => continue,
                Some(Move::Apply(argument)) => Task::Apply(value, handles.get(&argument)),
                Some(Move::Field(index)) => {
                    let field = match heap.view(value) {
                        View::Block(_, fields) => fields.get(index),
                        _ => None,
                    };
                    let cause = || Stop::Stuck("the result is not the tuple of the exports".into());
                    self.value = handles.hold(*field.ok_or_else(cause)?);
                    continue;
                }
                Some(Move::Await) => match heap.view(value) {
                    View::Delayed(content) => Task::Evaluate(content),
                    View::Function => Task::Apply(value, Value::UNIT),
                    _ => continue,
                },
            };
            // The engine holds the value now, and can let go of it sooner.
            self.value = Handle::UNIT;
            self.awaited = Some(evaluator.begin(task));
        }
    }
}
