//! Heap checks, for tests and fuzzing: they turn a missed root or barrier into an immediate panic.

use super::space::OldSpace;
use super::{Header, Heap, Value};
use std::ops::Range;

/// Reads as the address of an object, and leads nowhere.
const POISON: u64 = 0xdead_0000_0000_0000;

impl Heap {
    /// Runs when a collection has moved all survivors. Overwrites what they left, and after a major
    /// collection checks that every field names an object.
    pub(super) fn check(&mut self, evacuated: Option<&OldSpace>) {
        poison(self.nursery.start..self.top);
        let Some(evacuated) = evacuated else { return };
        evacuated.ranges().for_each(poison);
        let ranges: Vec<_> = self.old.ranges().collect();
        for range in &ranges {
            let mut object = range.start;
            while object < range.end {
                // SAFETY: a major collection leaves objects end to end.
                let (value, word) = unsafe { (Value::from_bits(object as u64), object.read()) };
                assert!(word & 7 != 0, "an object has no header");
                for &field in self.fields(value).iter().filter(|field| field.is_object()) {
                    let address = field.address();
                    let known = ranges.iter().any(|range| range.contains(&address))
                        || self.statics.holds(field)
                        || self.large.holds(address);
                    assert!(known, "a field names no object");
                }
                object = object.wrapping_add(Header(word).words());
            }
        }
    }
}

fn poison(range: Range<*mut u64>) {
    let words = (range.end.addr() - range.start.addr()) / 8;
    // SAFETY: the range is allocated, and holds only dead objects.
    (0..words).for_each(|i| unsafe { range.start.add(i).write(POISON) });
}
