//! The benchmarks of landin.
