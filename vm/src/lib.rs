//! The heap, primitives and engines of landin.
