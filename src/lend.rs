//! Rust functions that a program can call.

use crate::convert::sealed::{Give, Shaped};
use crate::convert::{FromValue, take};
use landin_format::Shape;
use landin_vm::Datum;
use std::fmt::Display;
use std::sync::Arc;

/// A closure that can be [lent](crate::Loader::lend): it takes up to six [`FromValue`]s and gives
/// a [`Reply`]. One without parameters is a function of unit in the program.
pub trait HostFunction<Parameters>: sealed::Lend<Parameters> {}
impl<F: sealed::Lend<Parameters>, Parameters> HostFunction<Parameters> for F {}

/// What a lent function can give: a [`ToValue`](crate::ToValue), or a `Result` of one. An error is
/// raised in the program as `Failure`, with its text.
pub trait Reply: sealed::Answer {}
impl<T: sealed::Answer> Reply for T {}

pub(crate) mod sealed {
    use super::{Arc, Datum, Give, Shape};

    type Call = dyn Fn(&[Datum]) -> Result<Datum, String> + Send + Sync;

    /// A lent function, without its type.
    #[derive(Clone)]
    pub struct Loan {
        pub call: Arc<Call>,
        /// Whether it can stand for an import of this shape.
        pub fits: fn(&Shape) -> bool,
    }

    pub trait Lend<Parameters> {
        fn lend(self) -> Loan;
    }

    pub trait Answer {
        type Value: Give;

        fn answer(self) -> Result<Self::Value, String>;
    }
}

use sealed::{Answer, Lend, Loan};

impl<T: Give> Answer for T {
    type Value = T;

    fn answer(self) -> Result<T, String> {
        Ok(self)
    }
}

impl<T: Give, E: Display> Answer for Result<T, E> {
    type Value = T;

    fn answer(self) -> Result<T, String> {
        self.map_err(|error| error.to_string())
    }
}

/// The shape of a function's result, if its parameter may be a `T`.
fn after<T: Shaped>(shape: &Shape) -> Option<&Shape> {
    match shape {
        Shape::Function(parameter, result) if T::fits(parameter) => Some(result),
        Shape::Unknown => Some(shape),
        _ => None,
    }
}

impl<F: Fn() -> R + Send + Sync + 'static, R: Reply> Lend<()> for F {
    fn lend(self) -> Loan {
        Lend::<((),)>::lend(move |()| self())
    }
}

macro_rules! functions {
    ($(($($parameter:ident),+))+) => {$(
        impl<F, R: Reply, $($parameter: FromValue),+> Lend<($($parameter,)+)> for F
        where
            F: Fn($($parameter),+) -> R + Send + Sync + 'static,
        {
            fn lend(self) -> Loan {
                let call = move |arguments: &[Datum]| {
                    let mut arguments = arguments.iter().cloned();
                    let mut next = || arguments.next().ok_or("too few arguments");
                    Ok(self($(take::<$parameter>(next()?)?),+).answer()?.give())
                };
                let fits = |shape: &Shape| {
                    Some(shape)$(.and_then(after::<$parameter>))+.is_some_and(R::Value::fits)
                };
                Loan { call: Arc::new(call), fits }
            }
        }
    )+};
}

functions!((A)(A, B)(A, B, C)(A, B, C, D)(A, B, C, D, E)(A, B, C, D, E, G));
