//! The reference evaluators and conformance cases of landin.
