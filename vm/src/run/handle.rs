//! Handles: a host's roots. The collector keeps what they name, and updates them when it moves.

use super::Run;
use crate::heap::{Tracer, Value};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A value of one run, which stays alive until the handle is dropped. Giving it to another run
/// panics.
#[derive(Debug)]
pub struct Handle(Root);

#[derive(Debug)]
enum Root {
    /// A value that is no object needs no slot.
    Immediate(Value),
    Slot(usize, Arc<Dropped>),
}

/// The slots whose handles are gone, and that their table has not yet cleared.
#[derive(Debug, Default)]
struct Dropped(Mutex<Vec<usize>>);

impl Dropped {
    fn slots(&self) -> MutexGuard<'_, Vec<usize>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Handle {
    pub(super) const UNIT: Handle = Handle::int(0);

    pub(super) const fn int(n: i64) -> Handle {
        Handle(Root::Immediate(Value::int(n)))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        if let Root::Slot(slot, dropped) = &self.0 {
            dropped.slots().push(*slot);
        }
    }
}

/// The table behind one run's handles.
#[derive(Default)]
pub(crate) struct Handles {
    values: Vec<Value>,
    free: Vec<usize>,
    dropped: Arc<Dropped>,
}

impl Handles {
    pub fn hold(&mut self, value: Value) -> Handle {
        if !value.is_object() {
            return Handle(Root::Immediate(value));
        }
        if self.free.is_empty() && self.values.len() == self.values.capacity() {
            self.reclaim();
        }
        let slot = self.free.pop().unwrap_or_else(|| {
            self.values.push(Value::UNIT);
            self.values.len() - 1
        });
        self.values[slot] = value;
        Handle(Root::Slot(slot, self.dropped.clone()))
    }

    pub fn get(&self, handle: &Handle) -> Value {
        match &handle.0 {
            Root::Immediate(value) => *value,
            Root::Slot(slot, owner) => {
                assert!(Arc::ptr_eq(owner, &self.dropped), "the handle belongs to another run");
                self.values[*slot]
            }
        }
    }

    pub fn trace(&mut self, tracer: &mut Tracer) {
        self.reclaim();
        tracer.trace_all(&mut self.values);
    }

    fn reclaim(&mut self) {
        for slot in self.dropped.slots().drain(..) {
            self.values[slot] = Value::UNIT;
            self.free.push(slot);
        }
    }
}

impl Run {
    /// Another handle of the same value.
    pub(super) fn duplicate(&mut self, handle: &Handle) -> Handle {
        let handles = &mut self.runtime.handles;
        handles.hold(handles.get(handle))
    }
}
