//! Reading and writing objects. Every access checks the kind and the bounds, and every store
//! passes the write barrier.

use super::{Header, Heap, Kind, Value, tags};
use landin_format::{Layout, Tag};
use std::ops::Range;

/// A big integer's sign and digits, the least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Big<'heap> {
    pub negative: bool,
    pub digits: &'heap [u64],
}

/// A value, told apart.
#[derive(Clone, Copy, Debug)]
pub(crate) enum View<'heap> {
    Int(i64),
    Big(Big<'heap>),
    Float(f64),
    /// A string or bytes.
    Text(&'heap [u8]),
    Block(Tag, &'heap [Value]),
    Array(&'heap [Value]),
    Function,
    /// A delayed value, with its thunk or its result.
    Delayed(Value),
    /// Any suspension, evaluated or not.
    Suspension,
}

impl Heap {
    /// An object's header.
    #[inline(always)]
    pub fn header(&self, value: Value) -> Option<Header> {
        Header::of(value)
    }

    #[inline(always)]
    fn header_of(&self, value: Value, kind: Kind) -> Option<Header> {
        self.header(value).filter(|header| header.kind() == kind)
    }

    /// The first `count` elements after an object's header, which the caller has checked it has.
    #[inline(always)]
    fn content<T>(&self, object: Value, count: usize) -> &[T] {
        // SAFETY: callers take `count` from the object's header. It cannot move or change while
        // the heap is borrowed.
        unsafe { std::slice::from_raw_parts(object.address().add(1).cast(), count) }
    }

    /// The values in any object; none for a number or a string.
    #[inline(always)]
    pub fn fields(&self, value: Value) -> &[Value] {
        self.header(value).map_or(&[], |header| self.content(value, header.values()))
    }

    /// The fields of a block of exactly this layout.
    #[inline(always)]
    pub fn block_fields(&self, value: Value, layout: Layout) -> Option<&[Value]> {
        let header = self.header(value).filter(|&header| header == Header::block(layout))?;
        Some(self.content(value, header.size()))
    }

    /// The elements of an array.
    #[inline(always)]
    pub fn elements(&self, value: Value) -> Option<&[Value]> {
        Some(self.content(value, self.header_of(value, Kind::Array)?.length()))
    }

    /// The content of a string or of bytes.
    #[inline(always)]
    pub fn as_text(&self, value: Value) -> Option<&[u8]> {
        let header = self.header(value)?;
        matches!(header.kind(), Kind::String | Kind::Bytes)
            .then(|| self.content(value, header.length()))
    }

    #[inline(always)]
    pub fn as_float(&self, value: Value) -> Option<f64> {
        let boxed = || self.header_of(value, Kind::Float).map(|_| self.content(value, 1)[0]);
        value.as_immediate_float().or_else(boxed)
    }

    #[inline(always)]
    pub fn as_big(&self, value: Value) -> Option<Big<'_>> {
        let header = self.header_of(value, Kind::Big)?;
        Some(Big { negative: header.arity() != 0, digits: self.content(value, header.length()) })
    }

    #[inline(always)]
    pub fn view(&self, value: Value) -> View<'_> {
        if let Some(n) = value.as_int() {
            return View::Int(n);
        }
        let Some(header) = self.header(value) else {
            return View::Float(value.as_immediate_float().unwrap_or_default());
        };
        match header.kind() {
            Kind::Block => match (header.tag(), self.content(value, header.size())) {
                (tags::DELAYED, &[content]) => View::Delayed(content),
                (tag, fields) => View::Block(tag, fields),
            },
            Kind::Closure => View::Function,
            Kind::Array => View::Array(self.content(value, header.length())),
            Kind::String | Kind::Bytes => View::Text(self.content(value, header.length())),
            Kind::Big => View::Big(Big {
                negative: header.arity() != 0,
                digits: self.content(value, header.length()),
            }),
            Kind::Float => View::Float(self.content(value, 1)[0]),
            _ => View::Suspension,
        }
    }

    /// What an evaluated thunk stands for. Any other value is itself.
    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(Kind::Indirection | Kind::Alias) = self.header(value).map(Header::kind) {
            value = self.content(value, 1)[0];
        }
        value
    }

    /// The end of a chain of aliases. Each on the way then leads straight to it.
    pub fn shorten(&mut self, mut alias: Value) -> Value {
        let next =
            |heap: &Heap, value| heap.header_of(value, Kind::Alias).map(|_| heap.fields(value)[0]);
        let last =
            std::iter::successors(Some(alias), |&value| next(self, value)).last().unwrap_or(alias);
        while let Some(following) = next(self, alias) {
            self.update(alias, Kind::Alias, last);
            alias = following;
        }
        last
    }

    /// The content of bytes, to change.
    #[inline(always)]
    pub fn bytes_mut(&mut self, value: Value) -> Option<&mut [u8]> {
        let length = self.header_of(value, Kind::Bytes)?.length();
        // SAFETY: bytes are never static, and the heap is borrowed exclusively.
        Some(unsafe { std::slice::from_raw_parts_mut(value.address().add(1).cast(), length) })
    }

    /// Copies part of a string or of bytes into bytes. `None` on a wrong kind or range.
    pub fn copy_text(
        &mut self,
        from: Value,
        range: Range<usize>,
        to: Value,
        at: usize,
    ) -> Option<()> {
        let count = self.as_text(from)?.get(range.clone())?.len();
        self.bytes_mut(to)?.get(at..at.checked_add(count)?)?;
        let bytes = |value: Value| value.address().wrapping_add(1).cast::<u8>();
        // SAFETY: both ranges were checked just above; they may overlap.
        unsafe { bytes(to).add(at).copy_from(bytes(from).add(range.start), count) };
        Some(())
    }

    /// Replaces an element of an array. `None` on a wrong kind or index.
    #[inline(always)]
    pub fn set_element(&mut self, array: Value, index: usize, element: Value) -> Option<()> {
        self.elements(array)?.get(index)?;
        // SAFETY: an array is never static, and this one has that element.
        unsafe { self.store(array, index, element) };
        Some(())
    }

    /// Copies elements between arrays, or within one. `None` on a wrong kind or range.
    pub fn copy_elements(
        &mut self,
        from: Value,
        range: Range<usize>,
        to: Value,
        at: usize,
    ) -> Option<()> {
        let count = self.elements(from)?.get(range.clone())?.len();
        self.elements(to)?.get(at..at.checked_add(count)?)?;
        let source = from.address().wrapping_add(1 + range.start).cast::<Value>();
        // SAFETY: both ranges were checked just above. Within one array, each element is read
        // before it is overwritten.
        unsafe {
            if self.is_young(to) {
                to.address().add(1 + at).cast::<Value>().copy_from(source, count);
            } else if at <= range.start {
                (0..count).for_each(|i| self.store(to, at + i, source.add(i).read()));
            } else {
                (0..count).rev().for_each(|i| self.store(to, at + i, source.add(i).read()));
            }
        }
        Some(())
    }

    /// Gives a blank block the fields of another of its layout. `None` if they are not such.
    pub fn fill(&mut self, blank: Value, model: Value) -> Option<()> {
        let header = self.header_of(blank, Kind::Block)?;
        if self.header(model)? != header || *self.fields(blank).first()? != blank {
            return None;
        }
        // SAFETY: no static block holds itself, and both have `header.size()` fields.
        (0..header.size()).for_each(|i| unsafe { self.store(blank, i, self.fields(model)[i]) });
        Some(())
    }

    /// Ties a knot: replaces a field of a closure, suspension or block that this run has just made.
    #[inline]
    pub fn patch(&mut self, object: Value, index: usize, field: Value) {
        assert!(index < self.fields(object).len() && !self.statics.holds(object));
        // SAFETY: checked just above.
        unsafe { self.store(object, index, field) };
    }

    /// Turns a thunk, in any state, into `state`: a `Blackhole` (with unit), an `Indirection` to
    /// its value, an `Alias` of a thunk that was entered after it, or `Failed` with an exception.
    #[inline(always)]
    pub fn update(&mut self, thunk: Value, state: Kind, content: Value) {
        assert!(self.header(thunk).is_some_and(Header::is_suspension));
        assert!(matches!(state, Kind::Blackhole | Kind::Indirection | Kind::Alias | Kind::Failed));
        // SAFETY: a suspension is never static, and has at least one field.
        unsafe {
            thunk.address().write(Header::spent(state).bits());
            self.store(thunk, 0, content);
        }
    }

    /// # Safety
    /// The object must not be static, and must have this field.
    #[inline(always)]
    unsafe fn store(&mut self, object: Value, index: usize, value: Value) {
        // SAFETY: the caller's promise.
        let (field, previous) = unsafe {
            let field = object.address().add(1 + index).cast::<Value>();
            (field, field.replace(value))
        };
        if self.must_remember(object, previous, value) {
            self.remember(field);
        }
    }

    /// The write barrier's test.
    #[inline(always)]
    fn must_remember(&self, object: Value, previous: Value, value: Value) -> bool {
        self.is_young(value) && !self.is_young(object) && !self.is_remembered(previous)
    }

    /// Whether an old field with this content is remembered already: it names a young object.
    #[inline(always)]
    fn is_remembered(&self, content: Value) -> bool {
        self.is_young(content) && content.is_object()
    }

    /// The write barrier for a field that is about to name a young object, unless that would
    /// allocate.
    ///
    /// # Safety
    /// The field must be one of an old object.
    #[inline(always)]
    pub unsafe fn try_remember(&mut self, field: *mut Value) -> bool {
        // SAFETY: the caller's promise.
        if self.is_remembered(unsafe { field.read() }) {
            return true;
        }
        let length = self.remembered_fields.len();
        let Some(free) = self.remembered_fields.spare_capacity_mut().first_mut() else {
            return false;
        };
        free.write(field);
        // SAFETY: the item after the last has just been written.
        unsafe { self.remembered_fields.set_len(length + 1) };
        true
    }

    #[inline(never)]
    fn remember(&mut self, field: *mut Value) {
        if self.remembered_fields.len() < self.nursery.words {
            self.remembered_fields.push(field);
        } else {
            // A major collection needs no such list, so it stays within the nursery's size.
            self.policy.demand_major();
            self.request_collection();
        }
    }
}
