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

    /// Its outermost constructor.
    pub fn kind(&self) -> &'static ShapeKind {
        let found = ShapeKind::ALL.iter().find(|kind| (kind.matches)(self));
        found.expect("the table has a row for each variant")
    }

    /// The same shape, with `Unknown` for what lies deeper than an image can hold.
    pub fn truncated(&self) -> Shape {
        self.within(Self::MAX_DEPTH)
    }

    fn within(&self, depth: usize) -> Shape {
        let parts = self.parts();
        if depth == 0 && !parts.is_empty() {
            return Shape::Unknown;
        }
        self.kind().build(parts.into_iter().map(|part| part.within(depth - 1)).collect())
    }
}

/// A constructor of shapes.
#[derive(Debug)]
pub struct ShapeKind {
    /// In an image.
    pub number: u8,
    /// In assembly.
    pub name: &'static str,
    /// Its number of parts. A tuple has any.
    pub arity: Option<usize>,
    matches: fn(&Shape) -> bool,
    build: fn(Vec<Shape>) -> Shape,
}

macro_rules! shape_kinds {
    ($($number:literal $name:literal $variant:ident $(($($part:ident),*))?;)*) => {
        &[
            ShapeKind {
                number: 0x08,
                name: "tuple",
                arity: None,
                matches: |shape| matches!(shape, Shape::Tuple(_)),
                build: Shape::Tuple,
            },
            $(ShapeKind {
                number: $number,
                name: $name,
                arity: Some(<[&str]>::len(&[$($(stringify!($part)),*)?])),
                matches: |shape| matches!(shape, Shape::$variant { .. }),
                build: |parts| match <[Shape; _]>::try_from(parts) {
                    Ok([$($($part),*)?]) => Shape::$variant $(($(Box::new($part)),*))?,
                    Err(_) => Shape::Unknown,
                },
            },)*
        ]
    };
}

impl ShapeKind {
    /// Every kind.
    pub const ALL: &[ShapeKind] = shape_kinds! {
        0x00 "unknown" Unknown;
        0x01 "hidden" Hidden;
        0x02 "unit" Unit;
        0x03 "bool" Bool;
        0x04 "int" Int;
        0x05 "float" Float;
        0x06 "char" Char;
        0x07 "string" String;
        0x09 "list" List(element);
        0x0a "option" Option(content);
        0x0b "ref" Ref(content);
        0x0c "sum" Sum(left, right);
        0x0d "later" Later(result);
        0x0e "stream" Stream(element);
        0x0f "function" Function(argument, result);
    };

    /// The shape of this kind with these parts; `Unknown` if their number is not its arity.
    pub fn build(&self, parts: Vec<Shape>) -> Shape {
        (self.build)(parts)
    }
}
