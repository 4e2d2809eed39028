//! The compilers from each notation to each machine of landin.

pub mod core;
pub mod diagnostic;
pub mod source;
