//! The word at the start of every object.
//!
//! ```text
//!  63            32 31        8 7     4 3    0
//! │  tag or code   │   size    │ arity │ kind │   blocks, closures, suspensions
//! │           length           │ sign  │ kind │   arrays, strings, numbers
//! ```
//!
//! It holds nothing of the collector's, so one comparison checks a block's kind, tag and size. No
//! kind ends in three zero bits, which tells a header from a forwarding address.

use landin_format::{Layout, Tag};

/// What an object is. Only a suspension ever changes its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Kind {
    /// Immutable fields.
    Block = 1,
    /// A function: code and what it captured.
    Closure = 2,
    /// Mutable fields.
    Array = 3,
    String = 4,
    Bytes = 5,
    /// An integer that is not small: 64-bit digits, the least first, the last not zero.
    Big = 6,
    /// A float that is not immediate.
    Float = 7,
    /// A suspension by need: code, and at least one captured value.
    Thunk = 9,
    /// A thunk that has its value, in its first field. The collector removes it.
    Indirection = 10,
    /// A thunk under evaluation.
    Blackhole = 11,
    /// A thunk that raised the exception in its first field.
    Failed = 12,
    /// A thunk that stands for the other in its first field. The collector removes it.
    Alias = 13,
    /// A suspension by name: code and what it captured.
    NameThunk = 14,
    /// A thunk that takes a field of its first value; its second is the index. The collector
    /// replaces it by that field once the block is there.
    Selector = 15,
}

/// The tags that engines keep for themselves.
pub(crate) mod tags {
    use landin_format::Tag;

    /// A delayed value: its one field is a thunk, or that thunk's result.
    pub const DELAYED: Tag = Tag(Tag::MAX.0 + 1);
    /// The first tag that an engine may use for its own records.
    pub const FIRST_PRIVATE: Tag = Tag(Tag::MAX.0 + 2);
}

/// An object's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Header(pub(super) u64);

impl Header {
    /// The greatest arity of a closure.
    pub const MAX_ARITY: usize = 15;
    /// That of a float which is not immediate.
    pub const FLOAT: Header = Header::sized(Kind::Float, 1);

    #[inline(always)]
    const fn fixed(kind: Kind, arity: u8, size: u32, upper: u32) -> Header {
        let (arity, size) = (arity as u64 & 15, (size & Layout::MAX_SIZE) as u64);
        Header((upper as u64) << 32 | size << 8 | arity << 4 | kind as u64)
    }

    #[inline(always)]
    pub const fn block(layout: Layout) -> Header {
        Header::fixed(Kind::Block, 0, layout.size, layout.tag.0)
    }

    /// `code` and `arity` mean what the engine wants them to.
    #[inline(always)]
    pub const fn closure(code: u32, arity: u8, size: u32) -> Header {
        Header::fixed(Kind::Closure, arity, size, code)
    }

    /// A suspension by need. `size` is at least 1.
    #[inline(always)]
    pub const fn thunk(code: u32, size: u32) -> Header {
        Header::fixed(Kind::Thunk, 0, size, code)
    }

    /// A suspension by name.
    #[inline(always)]
    pub const fn name_thunk(code: u32, size: u32) -> Header {
        Header::fixed(Kind::NameThunk, 0, size, code)
    }

    #[inline(always)]
    pub const fn selector(code: u32) -> Header {
        Header::fixed(Kind::Selector, 0, 2, code)
    }

    /// What a thunk becomes: only its first field remains.
    #[inline(always)]
    pub const fn spent(kind: Kind) -> Header {
        Header::fixed(kind, 0, 1, 0)
    }

    #[inline(always)]
    pub const fn array(length: usize) -> Header {
        Header::sized(Kind::Array, length)
    }

    #[inline(always)]
    pub(super) const fn sized(kind: Kind, length: usize) -> Header {
        Header((length as u64) << 8 | kind as u64)
    }

    pub(super) const fn big(negative: bool, digits: usize) -> Header {
        Header(Header::sized(Kind::Big, digits).0 | (negative as u64) << 4)
    }

    /// The header of an object.
    #[inline(always)]
    pub fn of(value: super::Value) -> Option<Header> {
        // SAFETY: a live value that is no immediate is the address of a header.
        value.is_object().then(|| Header(unsafe { value.address().read() }))
    }

    /// Whether it is a closure's, of this arity.
    #[inline(always)]
    pub fn takes(self, arity: usize) -> bool {
        self.0 as u8 == Header::closure(0, arity as u8, 0).0 as u8
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        // SAFETY: every constructor above puts a `Kind` in the low four bits.
        unsafe { std::mem::transmute::<u8, Kind>(self.0 as u8 & 15) }
    }

    /// Whether the object must be evaluated before use.
    #[inline(always)]
    pub fn is_suspension(self) -> bool {
        self.0 & 8 != 0
    }

    /// A block's tag.
    #[inline(always)]
    pub fn tag(self) -> Tag {
        Tag(self.code())
    }

    /// A closure's or suspension's code.
    #[inline(always)]
    pub fn code(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// A closure's arity.
    #[inline(always)]
    pub fn arity(self) -> u8 {
        self.0 as u8 >> 4
    }

    /// The number of fields of a block, closure or suspension.
    #[inline(always)]
    pub fn size(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    /// The number of elements, bytes or digits of an array, string or number.
    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 >> 8) as usize
    }

    /// Whether the kind has a size, and not a length.
    #[inline(always)]
    pub(super) fn is_fixed(self) -> bool {
        !(Kind::Array as u64..=Kind::Float as u64).contains(&(self.0 & 15))
    }

    /// The number of values after the header.
    #[inline(always)]
    pub fn values(self) -> usize {
        match self.kind() {
            Kind::Array => self.length(),
            _ if self.is_fixed() => self.size(),
            _ => 0,
        }
    }

    /// The number of words, the header included.
    #[inline(always)]
    pub fn words(self) -> usize {
        1 + match self.kind() {
            Kind::String | Kind::Bytes => self.length().div_ceil(8),
            _ if self.is_fixed() => self.size(),
            _ => self.length(),
        }
    }
}
