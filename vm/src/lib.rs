//! The heap, primitives and engines of landin.
//!
//! A [`Program`] is an image made ready for an [`Engine`]. Each [`Run`] of it has its own heap,
//! limits and streams.

mod engine;
mod fast;
mod heap;
mod literal;
mod primitives;
mod run;
mod streams;

pub use fast::{OpcodeCounts, Stage, listing};
pub use literal::{Detail, Event, Item, Outcome, Register, Rule, Sort, State, Step, Stepper};
pub use run::{
    Call, Capture, Datum, Engine, Exception, Fault, Handle, Lent, Limits, MissingImport, Place,
    Printer, Printing, Program, Run, Settings, Stats,
};
