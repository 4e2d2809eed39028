//! The heap, primitives and engines of landin.

mod engine;
mod heap;
mod primitives;
mod streams;
