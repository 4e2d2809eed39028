//! Runs functional programs inside a Rust application, safely and within limits.
//!
//! A [`Program`] is compiled or loaded once. Each [`Run`] of it has its own heap, limits and
//! streams, and can reach nothing but those and the functions that its host lends.
//!
//! ```
//! # #[cfg(feature = "compiler")] {
//! use landin::{Loader, Settings};
//!
//! let source = "external rate : string -> int = \"rate\"
//!               let total items = List.fold_left (fun sum (name, n) -> sum + n * rate name) 0 items";
//! let program = Loader::new()
//!     .lend("rate", |name: String| name.len() as i64)
//!     .export("total")
//!     .compile("prices.ml", source)?;
//! let mut run = program.start(Settings::new().fuel(10_000).max_memory(1 << 20));
//! let total: i64 = run.call("total", (vec![("fig", 10), ("apple", 2)],))?;
//! assert_eq!(total, 40);
//! # } Ok::<(), landin::Error>(())
//! ```
//!
//! # Features
//!
//! | feature | adds |
//! |---|---|
//! | none | the loader and the VM: [`Loader::load`] and [`Loader::decode`] read images |
//! | `compiler` | `Loader::compile`, for sources and assembly |
//! | `cli` (default) | the compiler and the `landin` executable |

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(feature = "compiler")]
mod compile;
mod convert;
mod error;
mod lend;
mod program;
mod run;
mod settings;

#[cfg(feature = "compiler")]
pub use compile::Machine;
pub use convert::{Arguments, FromValue, ToValue};
pub use error::{Error, Position};
pub use landin_vm::{Capture, Engine};
pub use lend::{HostFunction, Reply};
pub use program::{Loader, Program};
pub use run::{Interrupter, Run};
pub use settings::Settings;

/// Makes a test of the example in the manual.
#[cfg(all(doctest, feature = "compiler"))]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
