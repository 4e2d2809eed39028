//! What a program does, in a form that engines and reference evaluators can be compared by.

use crate::observation::Observation;
use landin_format::Shape;
use landin_vm::{Fault, Program, Settings, Stats};
use std::fmt;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// With a result, which is printed unless it is hidden.
    Value(Option<String>),
    /// With an exception of this name.
    Uncaught(String),
    Exit(i64),
    Stuck(String),
    /// A thunk needed itself.
    Loop,
    /// A limit was met.
    Exhausted,
    /// A reference evaluator met a primitive that it leaves to the engines.
    Unmodelled,
}

/// A run's standard output, and its end.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub output: Vec<u8>,
    pub end: End,
}

impl Behaviour {
    /// Runs a program on this input. The streams of `settings` are not used.
    pub fn of(program: &Program, input: &[u8], settings: Settings) -> (Behaviour, Stats) {
        let Observation { output, outcome, stats } = Observation::of(program, input, settings);
        let shape = &program.image().result;
        let end = match outcome {
            Ok(text) => End::Value((*shape != Shape::Hidden).then_some(text)),
            Err(Fault::Uncaught(exception)) => End::Uncaught(exception.name),
            Err(Fault::Exit(code)) => End::Exit(code),
            Err(Fault::Loop) => End::Loop,
            Err(Fault::Fuel | Fault::Memory | Fault::Stack) => End::Exhausted,
            Err(Fault::Stuck { cause, .. }) => End::Stuck(cause),
            Err(other) => End::Stuck(other.to_string()),
        };
        (Behaviour { output, end }, stats)
    }

    /// What a `.out` file holds: the output, then a line for the result or for any other end.
    pub fn transcript(&self) -> Vec<u8> {
        let line = match &self.end {
            End::Value(None) => return self.output.clone(),
            End::Value(Some(text)) => text.clone(),
            End::Uncaught(name) => format!("[uncaught {name}]"),
            End::Exit(code) => format!("[exit {code}]"),
            End::Stuck(_) => "[stuck]".into(),
            End::Loop => "[loop]".into(),
            End::Exhausted => "[exhausted]".into(),
            End::Unmodelled => "[unmodelled]".into(),
        };
        let is_line_open = self.output.last().is_some_and(|&last| last != b'\n');
        [&self.output, &b"\n"[..usize::from(is_line_open)], line.as_bytes(), b"\n"].concat()
    }
}

impl fmt::Debug for Behaviour {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let output = self.output.escape_ascii().to_string();
        write!(formatter, "{:?} after the output \"{output:.2000}\"", self.end)
    }
}
