//! The heap of one run: a nursery, an old space, and large objects that never move.
//!
//! Allocation never collects. When the nursery is full it goes on in the old space and
//! [`Heap::wants_collection`] turns true; the engine calls [`Heap::collect`] at its next safe point.
//!
//! The methods here check every kind and bound, so that no *program* can misuse them. They rely on
//! one rule, which binds the rest of this crate: a [`Value`] is used only with the heap that made
//! it, and is dead after a collection that did not trace it. Hosts never see one.
#![allow(unsafe_code)]

mod access;
mod check;
mod collect;
mod compact;
mod copy;
mod header;
mod policy;
mod shortcut;
mod space;
mod statics;
#[cfg(test)]
mod tests;
mod value;

pub(crate) use access::View;
pub(crate) use collect::Tracer;
pub(crate) use header::{Header, Kind, tags};

pub(crate) use statics::Statics;
pub(crate) use value::Value;

use landin_format::{Layout, Tag};
use policy::Policy;
use space::{Arena, LargeSpace, OldSpace};
use std::sync::Arc;

/// The memory limit does not allow an allocation, or the live data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfMemory;

/// How a heap behaves.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeapOptions {
    /// In bytes. The room that a collection works in counts too.
    pub max_memory: usize,
    /// Wants a collection after every allocation.
    pub stress: bool,
    /// Validates every object after each collection, and overwrites the dead ones.
    pub check: bool,
}

/// What a heap has cost so far.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HeapStats {
    pub allocated_bytes: u64,
    /// The most that objects, live or not yet collected, have occupied.
    pub peak_bytes: u64,
    /// What they occupy now.
    pub bytes: u64,
    pub collections: u64,
}

/// A run's objects.
pub(crate) struct Heap {
    /// Where the nursery's next object goes.
    pub top: *mut u64,
    /// How far `top` may go before a collection. It may lie below `top`.
    pub limit: *mut u64,
    nursery: Arena,
    old: OldSpace,
    large: LargeSpace,
    statics: Arc<Statics>,
    /// Old fields that may name a young object.
    remembered_fields: Vec<*mut Value>,
    /// Old objects any of whose fields may.
    remembered_objects: Vec<*mut u64>,
    pending: bool,
    policy: Policy,
    options: HeapOptions,
    stats: HeapStats,
}

// SAFETY: its pointers lead only into arenas that it owns, or into the immutable statics.
unsafe impl Send for Heap {}

impl Heap {
    pub fn new(statics: Arc<Statics>, options: HeapOptions) -> Heap {
        let policy = Policy::new(options.max_memory);
        let nursery = Arena::new(policy.nursery_words);
        Heap {
            top: nursery.start,
            limit: if options.stress { nursery.start } else { nursery.end() },
            nursery,
            old: OldSpace::new(),
            large: LargeSpace::default(),
            statics,
            remembered_fields: Vec::new(),
            remembered_objects: Vec::new(),
            pending: false,
            policy,
            options,
            stats: HeapStats::default(),
        }
    }

    /// Whether the engine should collect at its next safe point.
    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.pending
    }

    pub fn stats(&self) -> HeapStats {
        let young = self.young_words() as u64 * 8;
        let bytes = young + (self.old.words() + self.large.words) as u64 * 8;
        HeapStats {
            allocated_bytes: self.stats.allocated_bytes + young,
            peak_bytes: self.stats.peak_bytes.max(bytes),
            bytes,
            collections: self.stats.collections,
        }
    }

    /// Succeeds if so many more bytes, of objects or of a primitive's scratch space, fit the limit.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Result<(), OutOfMemory> {
        let fits = bytes <= 4096
            || self.policy.fits(self.old.words(), self.large.words.saturating_add(bytes / 8));
        if fits { Ok(()) } else { Err(OutOfMemory) }
    }

    /// A block, closure, suspension or array with these fields. For objects whose size the code
    /// fixes: the limit is checked at the next collection.
    #[inline(always)]
    pub fn object(&mut self, header: Header, fields: &[Value]) -> Value {
        assert!(header.values() == fields.len() && header.words() == 1 + fields.len());
        assert!(!fields.is_empty() || !header.is_suspension());
        let object = self.allocate(header).unwrap_or_else(|_| {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(fields))
        });
        // SAFETY: the object has room for exactly these fields.
        unsafe {
            object.add(1).cast::<Value>().copy_from_nonoverlapping(fields.as_ptr(), fields.len());
            Value::from_bits(object as u64)
        }
    }

    #[inline(always)]
    pub fn block(&mut self, tag: Tag, fields: &[Value]) -> Value {
        self.object(Header::block(Layout { tag, size: fields.len() as u32 }), fields)
    }

    #[inline(always)]
    pub fn array(&mut self, elements: &[Value]) -> Value {
        self.object(Header::array(elements.len()), elements)
    }

    /// An array of `length` times one value.
    pub fn array_of(&mut self, length: usize, element: Value) -> Result<Value, OutOfMemory> {
        self.reserve(length.saturating_mul(8))?;
        self.filled(Header::array(length), |_| element)
    }

    /// A block that awaits [`Heap::fill`]. Until then each field is the block itself.
    pub fn blank(&mut self, layout: Layout) -> Result<Value, OutOfMemory> {
        self.reserve(layout.size as usize * 16)?;
        self.filled(Header::block(layout), |block| block)
    }

    fn filled(
        &mut self,
        header: Header,
        field: impl Fn(Value) -> Value,
    ) -> Result<Value, OutOfMemory> {
        let object = self.allocate(header)?;
        // SAFETY: the object has room for `header.values()` fields, and all are written here.
        unsafe {
            let value = Value::from_bits(object as u64);
            let field = field(value);
            if !self.is_young(value) && !self.is_young(field) {
                self.remembered_objects.pop();
            }
            (0..header.values()).for_each(|i| object.add(1 + i).write(field.bits()));
            Ok(value)
        }
    }

    #[inline(always)]
    pub fn float(&mut self, x: f64) -> Value {
        Value::immediate_float(x).unwrap_or_else(|| self.boxed_float(x))
    }

    #[cold]
    fn boxed_float(&mut self, x: f64) -> Value {
        let object = self.allocate(Header::FLOAT).expect("a float is not large");
        // SAFETY: the object has one word after its header.
        unsafe {
            object.add(1).write(x.to_bits());
            Value::from_bits(object as u64)
        }
    }

    /// A string, or bytes if `mutable`, that starts as zeros and that `write` then fills. `write`
    /// may read other objects.
    #[inline]
    pub fn text(
        &mut self,
        mutable: bool,
        length: usize,
        write: impl FnOnce(&Heap, &mut [u8]),
    ) -> Result<Value, OutOfMemory> {
        self.reserve(length)?;
        let header = Header::sized(if mutable { Kind::Bytes } else { Kind::String }, length);
        let object = self.allocate(header)?;
        // SAFETY: the object has room for `length` bytes, and nothing else names it yet.
        unsafe {
            object.add(1).write_bytes(0, header.words() - 1);
            write(self, std::slice::from_raw_parts_mut(object.add(1).cast(), length));
            Ok(Value::from_bits(object as u64))
        }
    }

    pub fn string(&mut self, bytes: &[u8]) -> Result<Value, OutOfMemory> {
        self.text(false, bytes.len(), |_, target| target.copy_from_slice(bytes))
    }

    /// The integer with this sign and these digits, the least first. It is small if it can be.
    #[inline(always)]
    pub fn integer(&mut self, negative: bool, digits: &[u64]) -> Result<Value, OutOfMemory> {
        let digits = &digits[..digits.iter().rposition(|&digit| digit != 0).map_or(0, |i| i + 1)];
        match *digits {
            [] => return Ok(Value::int(0)),
            [digit] if digit < (1 << 62) + u64::from(negative) => {
                return Ok(Value::int(if negative { -(digit as i64) } else { digit as i64 }));
            }
            _ => self.reserve(digits.len() * 8)?,
        }
        let object = self.allocate(Header::big(negative, digits.len()))?;
        // SAFETY: the object has room for exactly these digits.
        unsafe {
            match *digits {
                [only] => object.add(1).write(only),
                [low, high] => object.add(1).cast::<[u64; 2]>().write([low, high]),
                _ => object.add(1).copy_from_nonoverlapping(digits.as_ptr(), digits.len()),
            }
            Ok(Value::from_bits(object as u64))
        }
    }

    /// An object with its header, whose other words the caller must write. If it is not young, it
    /// is the last of the remembered objects. Only a large one can fail.
    #[inline(always)]
    fn allocate(&mut self, header: Header) -> Result<*mut u64, OutOfMemory> {
        let mut object = self.top;
        let next = object.wrapping_add(header.words());
        if !LargeSpace::takes(header) && next <= self.limit {
            self.top = next;
        } else {
            object = self.allocate_slowly(header)?;
        }
        // SAFETY: the object's words are ours, and there is at least one.
        unsafe { object.write(header.bits()) };
        Ok(object)
    }

    #[cold]
    #[inline(never)]
    fn allocate_slowly(&mut self, header: Header) -> Result<*mut u64, OutOfMemory> {
        let words = header.words();
        let object = if LargeSpace::takes(header) {
            self.old.trim(self.policy.spare_room(self.old.words(), self.large.words + words));
            self.release_holes(words);
            let object = self.large.allocate(words).ok_or(OutOfMemory)?;
            if self.options.stress || self.policy.wants_major(self.old.words(), self.large.words) {
                self.request_collection();
            }
            object
        } else {
            self.request_collection();
            let young = self.top;
            if young.wrapping_add(words) <= self.nursery.end() {
                self.top = young.wrapping_add(words);
                return Ok(young);
            }
            self.old.allocate(words)
        };
        self.stats.allocated_bytes += words as u64 * 8;
        self.remembered_objects.push(object);
        Ok(object)
    }

    /// Sees to it that freed large objects do not keep the process over the limit, once it has taken
    /// so many more words.
    fn release_holes(&mut self, words: usize) {
        const WORTH_RELEASING: usize = 1 << 19;
        let held = self.large.words + self.large.freed + words;
        if self.large.freed >= WORTH_RELEASING && !self.policy.fits(self.old.words(), held) {
            self.large.release();
        }
    }

    fn request_collection(&mut self) {
        self.pending = true;
        self.limit = self.nursery.start;
    }

    /// Lets so many words be allocated by bumping `top`, even under stress. Call it right after a
    /// collection, for a small object.
    pub fn admit(&mut self, words: usize) {
        assert!(self.top.wrapping_add(words) <= self.nursery.end());
        self.limit = self.limit.max(self.top.wrapping_add(words));
    }

    /// Whether a word lies in the nursery. An immediate may seem to.
    #[inline(always)]
    pub fn is_young(&self, value: Value) -> bool {
        value.bits().wrapping_sub(self.nursery.start as u64) < self.nursery.words as u64 * 8
    }

    /// The nursery's address and its length in bytes. A collection may change them.
    pub fn nursery(&self) -> (u64, u64) {
        (self.nursery.start as u64, self.nursery.words as u64 * 8)
    }

    fn young_words(&self) -> usize {
        (self.top.addr() - self.nursery.start.addr()) / 8
    }
}
