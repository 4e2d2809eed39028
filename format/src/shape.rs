//! Shapes: what a host needs of a type to print a value or convert it.

/// How to read a value. Shapes are advice: engines never trust them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Nothing is known; the value is printed by its representation.
    Unknown,
    /// A result that is not printed.
    Hidden,
    Unit,
    Bool,
    Int,
    Float,
    Char,
    String,
    Tuple(Vec<Shape>),
    List(Box<Shape>),
    Option(Box<Shape>),
    Ref(Box<Shape>),
    /// `inl` is a one-field block of tag 0, and `inr` one of tag 1.
    Sum(Box<Shape>, Box<Shape>),
    /// A delayed value.
    Later(Box<Shape>),
    /// A pair of an element and the rest, which is a delayed value or a function of unit.
    Stream(Box<Shape>),
    /// A function of one argument.
    Function(Box<Shape>, Box<Shape>),
}

impl Shape {
    /// The deepest nesting in an image. A compiler writes `Unknown` for what lies deeper.
    pub const MAX_DEPTH: usize = 64;

    /// The shapes directly inside this one.
    pub fn parts(&self) -> Vec<&Shape> {
        match self {
            Self::Tuple(parts) => parts.iter().collect(),
            Self::List(part)
            | Self::Option(part)
            | Self::Ref(part)
            | Self::Later(part)
            | Self::Stream(part) => vec![part],
            Self::Sum(first, second) | Self::Function(first, second) => vec![first, second],
            _ => Vec::new(),
        }
    }
}
