//! Rust values as a program's values, and back. Values are copied, so none points into a heap.
//!
//! The public traits only say which types can cross. The work is done by their supertraits, which
//! other crates cannot name.

use landin_format::Shape;
use landin_vm::Datum;

/// A Rust type that can be given to a program.
///
/// | Rust | the program |
/// |---|---|
/// | `i64`, and the other integer types up to 64 bits | `int` |
/// | `f64` | `float` |
/// | `bool`, `()` | `bool`, `unit` |
/// | `String`, `&str` | `string` |
/// | tuples of two to eight | tuples |
/// | `Vec<T>`, `&[T]`, `[T; N]` | `'a list` |
/// | `Option<T>` | `'a option` |
pub trait ToValue: sealed::Give {}
impl<T: sealed::Give + ?Sized> ToValue for T {}

/// A Rust type that can be taken from a program: the owned types listed at [`ToValue`].
///
/// An integer that does not fit, or a string that is not UTF-8, is an [`Error::Type`](crate::Error).
pub trait FromValue: sealed::Take {}
impl<T: sealed::Take> FromValue for T {}

/// The arguments of a call: a tuple with a [`ToValue`] for each parameter, such as `(1, "two")`.
///
/// One argument is `(x,)`. `()` reads an export that is no function, or calls one that takes unit.
pub trait Arguments: sealed::Spread {}
impl<T: sealed::Spread> Arguments for T {}

pub(crate) mod sealed {
    use super::{Datum, Shape};

    pub trait Shaped {
        /// Whether the type goes with a shape that is known.
        fn matches(shape: &Shape) -> bool;

        fn fits(shape: &Shape) -> bool {
            matches!(shape, Shape::Unknown | Shape::Hidden) || Self::matches(shape)
        }
    }

    pub trait Give: Shaped {
        fn give(&self) -> Datum;
    }

    pub trait Take: Shaped + Sized {
        /// A datum of unknown shape has the form of its representation: unit, a boolean, an empty
        /// list and `None` are integers, and a list cell is a pair.
        fn take(datum: Datum) -> Option<Self>;
    }

    pub trait Spread {
        fn spread(&self) -> Vec<Datum>;
    }
}

use sealed::{Give, Shaped, Spread, Take};

/// A datum as a `T`, or else why it is none.
pub(crate) fn take<T: Take>(datum: Datum) -> Result<T, String> {
    T::take(datum).ok_or_else(|| format!("the value does not fit `{}`", std::any::type_name::<T>()))
}

macro_rules! scalar {
    ($type:ty, $shape:ident, $own:ident => $datum:expr, { $($pattern:pat => $taken:expr),+ }) => {
        impl Shaped for $type {
            fn matches(shape: &Shape) -> bool {
                *shape == Shape::$shape
            }
        }

        impl Give for $type {
            fn give(&self) -> Datum {
                let $own = self;
                $datum
            }
        }

        impl Take for $type {
            fn take(datum: Datum) -> Option<Self> {
                match datum {
                    $($pattern => $taken,)+
                    _ => None,
                }
            }
        }
    };
}

scalar!((), Unit, _unit => Datum::Unit, { Datum::Unit | Datum::Int(0) => Some(()) });
scalar!(f64, Float, x => Datum::Float(*x), { Datum::Float(x) => Some(x) });
scalar!(bool, Bool, truth => Datum::Bool(*truth), {
    Datum::Bool(truth) => Some(truth),
    Datum::Int(n @ (0 | 1)) => Some(n == 1)
});
scalar!(String, String, text => text.as_str().give(), {
    Datum::String(bytes) => String::from_utf8(bytes).ok()
});

macro_rules! integers {
    ($($type:ty)+) => {$(
        scalar!($type, Int, n => integer(*n as i128), {
            Datum::Int(n) => (n as i128).try_into().ok(),
            Datum::Big(n) => i128::try_from(n).ok()?.try_into().ok()
        });
    )+};
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

fn integer(n: i128) -> Datum {
    i64::try_from(n).map_or_else(|_| Datum::Big(n.into()), Datum::Int)
}

/// Gives a type as the one that it dereferences to.
macro_rules! borrowed {
    ([$($generics:tt)*] $type:ty => $target:ty) => {
        impl<$($generics)*> Shaped for $type {
            fn matches(shape: &Shape) -> bool {
                <$target>::matches(shape)
            }
        }

        impl<$($generics)*> Give for $type {
            fn give(&self) -> Datum {
                <$target>::give(self)
            }
        }
    };
}

borrowed!([T: Give + ?Sized] &T => T);
borrowed!([T: Give, const N: usize] [T; N] => [T]);

impl Shaped for str {
    fn matches(shape: &Shape) -> bool {
        String::matches(shape)
    }
}

impl Give for str {
    fn give(&self) -> Datum {
        Datum::String(self.into())
    }
}

impl<T: Shaped> Shaped for [T] {
    fn matches(shape: &Shape) -> bool {
        matches!(shape, Shape::List(item) if T::fits(item))
    }
}

impl<T: Give> Give for [T] {
    fn give(&self) -> Datum {
        Datum::List(self.iter().map(T::give).collect())
    }
}

impl<T: Shaped> Shaped for Vec<T> {
    fn matches(shape: &Shape) -> bool {
        <[T]>::matches(shape)
    }
}

impl<T: Give> Give for Vec<T> {
    fn give(&self) -> Datum {
        self.as_slice().give()
    }
}

impl<T: Take> Take for Vec<T> {
    fn take(datum: Datum) -> Option<Self> {
        let (mut rest, mut items) = (datum, Vec::new());
        loop {
            match rest {
                Datum::List(items) => return items.into_iter().map(T::take).collect(),
                Datum::Int(0) => return Some(items),
                Datum::Tuple(cell) => {
                    let [head, tail] = cell.try_into().ok()?;
                    items.push(T::take(head)?);
                    rest = tail;
                }
                _ => return None,
            }
        }
    }
}

impl<T: Shaped> Shaped for Option<T> {
    fn matches(shape: &Shape) -> bool {
        matches!(shape, Shape::Option(item) if T::fits(item))
    }
}

impl<T: Give> Give for Option<T> {
    fn give(&self) -> Datum {
        Datum::Option(self.as_ref().map(|item| Box::new(item.give())))
    }
}

impl<T: Take> Take for Option<T> {
    fn take(datum: Datum) -> Option<Self> {
        match datum {
            Datum::Option(None) | Datum::Int(0) => Some(None),
            Datum::Option(Some(item)) => T::take(*item).map(Some),
            _ => None,
        }
    }
}

macro_rules! tuple {
    ($($part:ident $index:tt),+) => {
        impl<$($part: Shaped),+> Shaped for ($($part,)+) {
            fn matches(shape: &Shape) -> bool {
                let Shape::Tuple(parts) = shape else { return false };
                parts.len() == [$($index),+].len() $(&& $part::fits(&parts[$index]))+
            }
        }

        impl<$($part: Give),+> Give for ($($part,)+) {
            fn give(&self) -> Datum {
                Datum::Tuple(self.spread())
            }
        }

        impl<$($part: Take),+> Take for ($($part,)+) {
            fn take(datum: Datum) -> Option<Self> {
                let Datum::Tuple(parts) = datum else { return None };
                let mut parts = parts.into_iter();
                let taken = ($($part::take(parts.next()?)?,)+);
                parts.next().is_none().then_some(taken)
            }
        }

        impl<$($part: Give),+> Spread for ($($part,)+) {
            fn spread(&self) -> Vec<Datum> {
                vec![$(self.$index.give()),+]
            }
        }
    };
}

tuple!(A 0, B 1);
tuple!(A 0, B 1, C 2);
tuple!(A 0, B 1, C 2, D 3);
tuple!(A 0, B 1, C 2, D 3, E 4);
tuple!(A 0, B 1, C 2, D 3, E 4, F 5);
tuple!(A 0, B 1, C 2, D 3, E 4, F 5, G 6);
tuple!(A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);

impl Spread for () {
    fn spread(&self) -> Vec<Datum> {
        Vec::new()
    }
}

impl<A: Give> Spread for (A,) {
    fn spread(&self) -> Vec<Datum> {
        vec![self.0.give()]
    }
}
