//! The generational copying collector, after Cheney.
//!
//! A minor collection moves the nursery's survivors to the end of the old space. A major one moves
//! every survivor to a new old space, and sweeps the large objects. Both leave the nursery empty,
//! and drop indirections, aliases and finished selectors on the way.

use super::space::{Arena, Cursor, LargeSpace, OldSpace};
use super::{Header, Heap, Kind, OutOfMemory, Value};

/// How many selectors in a row are looked through. They may form a cycle.
const MAX_SELECTIONS: usize = 64;

/// Moves the objects that roots name. Each root must be traced exactly once.
pub(crate) struct Tracer<'heap> {
    old: &'heap mut OldSpace,
    major: bool,
    /// The address and byte length of what moves (minor), or of what does not (major).
    extent: (u64, u64),
    /// Large arrays that are marked and not yet scanned.
    large: Vec<*mut u64>,
    roots: usize,
}

impl Tracer<'_> {
    /// If not, a root that has not changed since the last collection may be left out.
    pub fn is_major(&self) -> bool {
        self.major
    }

    #[inline]
    pub fn trace(&mut self, root: &mut Value) {
        self.roots += 1;
        // SAFETY: a root is a live value, and has not been traced in this collection.
        *root = unsafe {
            if self.major { self.evacuate::<true>(*root) } else { self.evacuate::<false>(*root) }
        };
    }

    pub fn trace_all(&mut self, roots: &mut [Value]) {
        roots.iter_mut().for_each(|root| self.trace(root));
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
    unsafe fn evacuate<const MAJOR: bool>(&mut self, mut value: Value) -> Value {
        let mut selections = 0;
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
                    Kind::Indirection | Kind::Alias => {
                        value = Value::from_bits(object.add(1).read());
                        continue;
                    }
                    Kind::Selector if selections < MAX_SELECTIONS => match selection(object) {
                        Some(field) => {
                            (value, selections) = (field, selections + 1);
                            continue;
                        }
                        None => header.words(),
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
    unsafe fn scan<const MAJOR: bool>(&mut self, object: *mut u64) -> *mut u64 {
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

    /// Scans the copies from `cursor` on, and all that they lead to.
    fn drain<const MAJOR: bool>(&mut self, mut cursor: Cursor) {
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

/// The field that a selector takes, if its block has been computed.
unsafe fn selection(selector: *mut u64) -> Option<Value> {
    // SAFETY: a selector has two fields. An object that was copied keeps its fields, and its copy
    // has its header.
    unsafe {
        let mut target = Value::from_bits(selector.add(1).read());
        let index = usize::try_from(Value::from_bits(selector.add(2).read()).as_int()?).ok()?;
        while target.is_object() {
            let word = target.address().read();
            let header = Header(if word & 7 == 0 { (word as *const u64).read() } else { word });
            let field = |i: usize| Value::from_bits(target.address().add(1 + i).read());
            match header.kind() {
                Kind::Indirection | Kind::Alias => target = field(0),
                Kind::Block if index < header.size() => return Some(field(index)),
                _ => break,
            }
        }
    }
    None
}

impl Heap {
    /// Makes the next collection a major one.
    pub fn demand_major(&mut self) {
        self.policy.demand_major();
        self.request_collection();
    }

    /// Collects. `roots` traces every value that will be used again; they are all up to date
    /// afterwards, even if what is live exceeds the limit.
    pub fn collect(&mut self, roots: impl FnOnce(&mut Tracer)) -> Result<(), OutOfMemory> {
        self.stats = self.stats();
        self.stats.collections += 1;
        let (young, old, large) = (self.young_words(), self.old.words(), self.large.words);
        let major = self.policy.wants_major(old, large)
            || if self.options.stress {
                self.stats.collections.is_multiple_of(4 + old as u64 / 64)
            } else {
                self.policy.major_is_cheap(old, large)
            };

        let evacuated = major.then(|| self.old.flip());
        let cursor = self.old.cursor();
        let extent = if major { self.statics.extent() } else { self.nursery() };
        let mut tracer = Tracer { old: &mut self.old, major, extent, large: Vec::new(), roots: 0 };
        roots(&mut tracer);
        if major {
            tracer.drain::<true>(cursor);
        } else {
            // SAFETY: what is remembered is old, so it stays. In a minor collection a field may be
            // traced twice, since a copy does not move again.
            unsafe {
                for &field in &self.remembered_fields {
                    field.write(tracer.evacuate::<false>(field.read()));
                }
                for &object in &self.remembered_objects {
                    tracer.scan::<false>(object);
                }
            }
            tracer.drain::<false>(cursor);
        }
        let roots = tracer.roots;
        self.remembered_fields.clear();
        self.remembered_objects.clear();
        if major {
            self.large.sweep();
        }
        if self.options.check {
            self.check(evacuated.as_ref());
        }
        self.finish(evacuated, roots, young, old)
    }

    /// Sizes the spaces for what comes next.
    fn finish(
        &mut self,
        evacuated: Option<OldSpace>,
        roots: usize,
        young: usize,
        old_before: usize,
    ) -> Result<(), OutOfMemory> {
        let (old, large) = (self.old.words(), self.large.words);
        let mut outcome = Ok(());
        if young > self.nursery.words / 2 {
            self.policy.resize_nursery(old.saturating_sub(old_before), old, large);
        }
        if let Some(evacuated) = evacuated {
            self.old.recycle(evacuated);
            let spare = self.policy.after_major(old, large, roots);
            self.old.trim(spare.unwrap_or(0));
            outcome = spare.map(drop).ok_or(OutOfMemory);
        }
        if self.nursery.words != self.policy.nursery_words {
            self.nursery = Arena::new(self.policy.nursery_words).dense();
        }
        self.top = self.nursery.start;
        self.limit = if self.options.stress { self.top } else { self.nursery.end() };
        self.pending = false;
        outcome
    }
}
