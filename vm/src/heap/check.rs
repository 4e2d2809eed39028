//! Heap checks, for tests and fuzzing: they turn a missed root or barrier into an immediate panic.

use super::{Header, Heap, Value};
use std::ops::Range;

/// Reads as the address of an object, and leads nowhere.
const POISON: u64 = 0xdead_0000_0000_0000;

impl Heap {
    /// Runs when a collection has moved all survivors. Overwrites what they left, and after a major
    /// collection checks that every field names an object.
    pub(super) fn check(&mut self, major: bool) {
        poison(self.nursery.start..self.top);
        if !major {
            return;
        }
        let mut objects: Vec<_> = self.large.objects().collect();
        for Range { start: mut object, end } in self.old.ranges() {
            while object < end {
                // SAFETY: a major collection leaves objects end to end.
                let word = unsafe { object.read() };
                assert!(word & 7 != 0, "an object has no header");
                objects.push(object);
                object = object.wrapping_add(Header(word).words());
            }
        }
        objects.sort_unstable();
        for &object in &objects {
            // SAFETY: it has just been found to be an object.
            let fields = self.fields(unsafe { Value::from_bits(object as u64) });
            for &field in fields.iter().filter(|field| field.is_object()) {
                let known =
                    objects.binary_search(&field.address()).is_ok() || self.statics.holds(field);
                assert!(known, "a field names no object");
            }
        }
    }
}

pub(super) fn poison(range: Range<*mut u64>) {
    let words = (range.end.addr() - range.start.addr()) / 8;
    // SAFETY: the range is allocated, and holds only dead objects.
    (0..words).for_each(|i| unsafe { range.start.add(i).write(POISON) });
}
