//! The copying collector, after Cheney.
//!
//! A minor collection moves the nursery's survivors to the end of the old space. A major one moves
//! every survivor to a new old space, and marks the large objects.

use super::shortcut::{field, skip};
use super::space::{Cursor, LargeSpace, OldSpace};
use super::{Header, Kind, Value};

pub(super) struct Copier<'heap> {
    old: &'heap mut OldSpace,
    /// The first copy that is not yet scanned.
    cursor: Cursor,
    /// The address and byte length of what moves (minor), or of what does not (major).
    extent: (u64, u64),
    /// Large arrays that are marked and not yet scanned.
    large: Vec<*mut u64>,
}

impl<'heap> Copier<'heap> {
    pub fn new(old: &'heap mut OldSpace, extent: (u64, u64)) -> Self {
        Copier { cursor: old.cursor(), old, extent, large: Vec::new() }
    }

    #[inline(always)]
    fn moves<const MAJOR: bool>(&self, value: Value) -> bool {
        value.is_object() && (value.bits().wrapping_sub(self.extent.0) < self.extent.1) != MAJOR
    }

    /// Where a value is after this collection.
    ///
    /// # Safety
    /// The value must have been live when the collection began.
    #[inline(always)]
    pub unsafe fn evacuate<const MAJOR: bool>(&mut self, mut value: Value) -> Value {
        // SAFETY: `value` is always an object of the old arrangement, whose first word is a header
        // or the address of its copy, and whose other words are as they were.
        unsafe {
            while self.moves::<MAJOR>(value) {
                let object = value.address();
                let word = object.read();
                if word & 7 == 0 {
                    return Value::from_bits(word);
                }
                let header = Header(word);
                let words = match header.kind() {
                    Kind::Block | Kind::Closure | Kind::Thunk => 1 + header.size(),
                    Kind::Indirection => {
                        value = field(value, 0);
                        continue;
                    }
                    Kind::Alias | Kind::Selector => match skip(value, |x| self.moves::<MAJOR>(x)) {
                        end if end == value && object.read() == word => header.words(),
                        end => {
                            value = end;
                            continue;
                        }
                    },
                    _ if MAJOR && LargeSpace::takes(header) => {
                        if LargeSpace::mark(object) {
                            self.large.push(object);
                        }
                        return value;
                    }
                    _ => header.words(),
                };
                let copy = self.old.allocate(words);
                copy.write(word);
                copy_fields(object, copy, words);
                object.write(copy as u64);
                return Value::from_bits(copy as u64);
            }
        }
        value
    }

    /// Evacuates an object's fields, and returns its end.
    ///
    /// # Safety
    /// The object must stay where it is, and must not have been scanned in this collection.
    #[inline(always)]
    pub unsafe fn scan<const MAJOR: bool>(&mut self, object: *mut u64) -> *mut u64 {
        // SAFETY: the header tells how many values follow it.
        unsafe {
            let header = Header(object.read());
            let (values, words) = match header.is_fixed() {
                true => (header.size(), 1 + header.size()),
                false => (header.values(), header.words()),
            };
            for i in 1..1 + values {
                let field = object.add(i).cast::<Value>();
                if self.moves::<MAJOR>(field.read()) {
                    field.write(self.evacuate::<MAJOR>(field.read()));
                }
            }
            object.add(words)
        }
    }

    /// Scans the copies, and all that they lead to.
    #[inline(never)]
    pub fn drain<const MAJOR: bool>(&mut self) {
        let mut cursor = self.cursor;
        loop {
            if let Some(end) = self.old.run_after(&mut cursor) {
                let (mut object, mut end, chunk_end) = (cursor.address, end, self.old.end);
                let open = end == self.old.top;
                while object < end {
                    // SAFETY: copies lie end to end, and the cursor passes each once.
                    object = unsafe { self.scan::<MAJOR>(object) };
                    if open && self.old.end == chunk_end {
                        end = self.old.top;
                    }
                }
                cursor.address = object;
            } else if let Some(object) = self.large.pop() {
                // SAFETY: a large object is listed once, when it is marked.
                unsafe { self.scan::<MAJOR>(object) };
            } else {
                return;
            }
        }
    }
}

/// Copies all but the header. Most objects are too small to be worth a call.
#[inline(always)]
unsafe fn copy_fields(from: *const u64, to: *mut u64, words: usize) {
    // SAFETY: the caller gives two distinct objects of `words` words.
    unsafe {
        match words {
            2 => to.add(1).copy_from_nonoverlapping(from.add(1), 1),
            3 => to.add(1).copy_from_nonoverlapping(from.add(1), 2),
            4 | 5 => {
                to.add(1).copy_from_nonoverlapping(from.add(1), 2);
                to.add(words - 2).copy_from_nonoverlapping(from.add(words - 2), 2);
            }
            _ => to.add(1).copy_from_nonoverlapping(from.add(1), words - 1),
        }
    }
}
