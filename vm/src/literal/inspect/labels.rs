//! The numbers by which a trace calls cells and references.

use crate::heap::Value;
use crate::run::{Handle, Handles};
use std::collections::VecDeque;

/// Numbers for the objects whose identity matters: cells and references. It keeps alive only those
/// that were shown last.
#[derive(Default)]
pub(super) struct Labels {
    /// The one that was shown last is the first.
    recent: VecDeque<Label>,
    issued: u64,
}

struct Label {
    /// Once a cell is evaluated, a collection may replace it by its value.
    object: Handle,
    number: u64,
    is_cell: bool,
}

impl Labels {
    const REMEMBERED: usize = 256;

    /// The number, the sort and the object of each label, from the one that was shown last.
    pub fn recent(&self, handles: &Handles) -> impl Iterator<Item = (u64, bool, Value)> {
        self.recent.iter().map(|label| (label.number, label.is_cell, handles.get(&label.object)))
    }

    pub fn number(&mut self, handles: &mut Handles, object: Value, is_cell: bool) -> u64 {
        // A cell that shares another's update marker may have become that other one.
        let found = (self.recent.iter().enumerate())
            .filter(|(_, label)| label.is_cell == is_cell && handles.get(&label.object) == object)
            .min_by_key(|(_, label)| label.number)
            .map(|(found, _)| found);
        let label = found.and_then(|found| self.recent.remove(found)).unwrap_or_else(|| {
            self.issued += 1;
            Label { object: handles.hold(object), number: self.issued, is_cell }
        });
        self.recent.truncate(Labels::REMEMBERED);
        self.recent.push_front(label);
        self.recent[0].number
    }
}
