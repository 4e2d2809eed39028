//! How data is represented, on every machine.
//!
//! Unit is 0, booleans are 0 and 1, a character is its byte, and a constructor without fields is
//! its rank among its type's constant constructors. Any other constructor is an immutable *block*
//! whose tag is its rank among the rest. Tuples, immutable records, list cells and `Some` have tag
//! 0. A reference, an array and a record with a mutable field are all *arrays*. An exception is a
//! block whose tag identifies it, whose first field is its name, and whose arguments follow.

use dashu_int::IBig;

/// The greatest integer that is one word. Wrapping arithmetic wraps here.
pub const MAX_SMALL: i64 = (1 << 62) - 1;
/// The least integer that is one word.
pub const MIN_SMALL: i64 = -(1 << 62);

/// Tells a block's constructor from the others of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tag(pub u32);

impl Tag {
    /// The tag of tuples, records, list cells and `Some`.
    pub const TUPLE: Tag = Tag(0);
    /// The first tag that a program may give to an exception of its own.
    pub const FIRST_EXCEPTION: Tag = Tag(32);
    /// The greatest tag in an image. Those above are the engines' own.
    pub const MAX: Tag = Tag((1 << 24) - 1);
}

/// A block's tag and number of fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Layout {
    pub tag: Tag,
    /// From 1 to [`Layout::MAX_SIZE`].
    pub size: u32,
}

impl Layout {
    /// The most fields that a block can have.
    pub const MAX_SIZE: u32 = (1 << 24) - 1;

    /// The layout of a tuple or record.
    pub const fn tuple(size: u32) -> Layout {
        Layout { tag: Tag::TUPLE, size }
    }
}

/// An entry of an image's constant pool.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// An integer outside `MIN_SMALL..=MAX_SMALL`.
    Big(IBig),
    /// The bits of an IEEE 754 double.
    Float(u64),
    /// An immutable string of bytes.
    String(Box<[u8]>),
}

/// The exceptions that primitives raise. The discriminant is the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinException {
    DivisionByZero = 0,
    /// Carries a message.
    InvalidArgument = 1,
    /// Carries a message.
    Failure = 2,
    EndOfFile = 3,
}

impl BuiltinException {
    pub fn tag(self) -> Tag {
        Tag(self as u32)
    }

    /// The name in its first field.
    pub fn name(self) -> &'static str {
        match self {
            Self::DivisionByZero => "Division_by_zero",
            Self::InvalidArgument => "Invalid_argument",
            Self::Failure => "Failure",
            Self::EndOfFile => "End_of_file",
        }
    }
}
