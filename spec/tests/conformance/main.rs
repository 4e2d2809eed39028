//! Holds landin to its specification: the text's tables, the cases, and the promises that are fuzzed.

mod cases;
mod examples;
mod fuzzing;
mod schemes;
mod stored;
mod tables;
