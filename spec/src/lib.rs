//! The reference evaluators and conformance cases of landin.

mod behaviour;
pub mod choices;
pub mod conformance;
pub mod fuzzing;
pub mod observation;
pub mod random_core;
pub mod reference;
pub mod substitution;

pub use behaviour::{Behaviour, End};
