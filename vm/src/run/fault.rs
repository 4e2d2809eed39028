//! The ways in which a run ends without a value.

use super::goal::Goal;
use super::walk::{Event, Walk};
use super::{Run, print::Notation};
use crate::engine::{Runtime, Stop};
use crate::heap::{Value, View};
use landin_format::{Image, InstructionId, Shape};
use std::fmt;

/// Why there is no value.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("uncaught exception {0}{place}", place = Suffix(", raised at ", &.0.place))]
    Uncaught(Exception),
    /// The program ended itself.
    #[error("the program exited with code {0}")]
    Exit(i64),
    /// No rule applies. The literal engine tells where.
    #[error(
        "the machine is stuck: {cause}{}{}",
        Suffix("\n  instruction: ", instruction),
        Suffix("\n", state)
    )]
    Stuck { cause: String, instruction: Option<String>, state: Option<String> },
    #[error("infinite loop: a thunk needs its own value")]
    Loop,
    /// The run can be given more, and resumed.
    #[error("out of fuel")]
    Fuel,
    /// The run can be resumed.
    #[error("interrupted")]
    Interrupted,
    #[error("out of memory")]
    Memory,
    #[error("out of stack")]
    Stack,
    /// A stream failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// What the host gave or asked for does not fit the program.
    #[error("{0}")]
    Mismatch(String),
}

/// Shows as a lead and a detail, or as nothing.
struct Suffix<'a, T>(&'a str, &'a Option<T>);

impl<T: fmt::Display> fmt::Display for Suffix<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.1.iter().try_for_each(|detail| write!(formatter, "{}{detail}", self.0))
    }
}

/// An image needs a function that its host did not lend.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the program imports `{0}`, which its host does not lend")]
pub struct MissingImport(pub String);

/// An exception that nothing caught. It shows as `Failure("empty")`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exception {
    pub name: String,
    /// Each printed by its representation, and cut if it is long.
    pub arguments: Vec<String>,
    /// Where it was raised, unless the image is stripped.
    pub place: Option<Place>,
}

impl fmt::Display for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.arguments.as_slice() {
            [] => formatter.write_str(&self.name),
            [tuple] if tuple.starts_with('(') => write!(formatter, "{}{tuple}", self.name),
            arguments => write!(formatter, "{}({})", self.name, arguments.join(", ")),
        }
    }
}

/// A position in a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl Place {
    pub(crate) fn of(image: &Image, instruction: InstructionId) -> Option<Place> {
        let position = image.debug.position(instruction)?;
        let file = image.debug.file(position).to_owned();
        Some(Place { file, line: position.line, column: position.column })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// The fuel for evaluating the suspended parts of an uncaught exception.
const DESCRIPTION_FUEL: u64 = 1_000_000;
/// The most arguments of an exception that are shown, and the most parts of each.
const DESCRIBED_PARTS: usize = 64;
/// The most bytes of an exception's name or argument that are shown.
const DESCRIBED_BYTES: usize = 4096;

impl Run {
    /// Tells the host why the engine stopped.
    pub(crate) fn fault(&mut self, stop: Stop) -> Fault {
        match stop {
            Stop::Raised(exception) => Fault::Uncaught(self.exception(exception)),
            Stop::Exit(code) => Fault::Exit(code),
            Stop::Stuck(cause) => {
                let (instruction, state) = self.describe_stuck().unzip();
                Fault::Stuck { cause: cause.into(), instruction, state }
            }
            Stop::Loop => Fault::Loop,
            Stop::Fuel => Fault::Fuel,
            Stop::Interrupted => Fault::Interrupted,
            Stop::Memory => Fault::Memory,
            Stop::Stack => Fault::Stack,
            Stop::Io(error) => Fault::Io(error),
        }
    }

    fn exception(&mut self, exception: Value) -> Exception {
        let runtime = &mut self.runtime;
        let place = runtime.raised_at.and_then(|at| Place::of(self.program.image(), at));
        let (fuel, steps) = (runtime.fuel, runtime.counters.steps);
        runtime.fuel = DESCRIPTION_FUEL;
        let mut texts = self.describe_parts(exception).unwrap_or(vec!["…".into()]).into_iter();
        (self.runtime.fuel, self.runtime.counters.steps, self.paused) = (fuel, steps, None);
        let name = texts.next().unwrap_or_default().trim_matches('"').to_owned();
        Exception { name, arguments: texts.collect(), place }
    }

    /// An exception's name, then its arguments. It may itself be a suspension.
    fn describe_parts(&mut self, exception: Value) -> Result<Vec<String>, Stop> {
        let exception = Goal::from(self.runtime.handles.hold(exception)).pursue(self)?;
        let Runtime { heap, handles, .. } = &mut self.runtime;
        let parts = match heap.view(exception) {
            View::Block(_, fields) => fields,
            _ => &[exception],
        };
        let unshown = (parts.len() > 1 + DESCRIBED_PARTS).then(|| "…".to_owned());
        let parts = parts.iter().take(1 + DESCRIBED_PARTS);
        let parts: Vec<_> = parts.map(|&part| handles.hold(part)).collect();
        let walks = parts.into_iter().map(|part| Walk::new(part.into(), Shape::Unknown));
        Ok(walks.map(|walk| self.excerpt(walk)).chain(unshown).collect())
    }

    /// The beginning of a value's text, as far as it can be had.
    fn excerpt(&mut self, mut walk: Walk) -> String {
        let (mut notation, mut text) = (Notation::default(), String::new());
        for _ in 0..DESCRIBED_PARTS {
            match walk.next(self) {
                Ok(None) => return text,
                Ok(Some(Event::Text(bytes))) if bytes.len() > DESCRIBED_BYTES => {
                    notation.write(&Event::Text(bytes[..DESCRIBED_BYTES].into()), &mut text);
                    break;
                }
                Ok(Some(event)) => notation.write(&event, &mut text),
                Err(_) => break,
            }
        }
        text + "…"
    }
}
