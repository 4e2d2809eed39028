//! The compilers from each notation to each machine of landin.
//!
//! A front end lowers its notation to [`core`], and the code generator makes one machine's image of
//! that. [`compile`] does both.

mod assembly;
pub mod codegen;
pub mod core;
pub mod diagnostic;
mod guarded;
pub mod lambda;
mod ocaml;
mod options;
mod pipeline;
pub mod refinement;
pub mod source;
mod textbook;

pub use options::{Io, Notation, Options};
pub use pipeline::{Compilation, compile, lower};
