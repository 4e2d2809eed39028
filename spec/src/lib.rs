//! The reference evaluators and conformance cases of landin.

pub mod conformance;
pub mod fuzzing;
pub mod observation;
