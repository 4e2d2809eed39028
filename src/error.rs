//! Why a program was refused, or a run gave no value.

use landin_format::LoadError;
use landin_vm::Fault;
use std::{fmt, io};

/// Why a program was refused, or a run gave no value.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, or a run's stream failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The bytes are no valid image, for this cause.
    #[error("{0}")]
    Image(String),
    /// The source was refused.
    #[error("{report}")]
    #[non_exhaustive]
    Compile {
        /// What is wrong, in one line.
        message: String,
        /// The place to mend.
        position: Option<Position>,
        /// The whole diagnostic, with the lines of source that it is about.
        report: String,
    },
    /// The program imports a function of this name, which is not lent.
    #[error("the program imports `{0}`, which is not lent")]
    MissingImport(String),
    /// The program exports nothing of this name.
    #[error("the program does not export `{0}`")]
    MissingExport(String),
    /// An argument, a result or a lent function does not have the type that the other side needs.
    #[error("{0}")]
    Type(String),
    /// The program raised an exception and did not catch it.
    #[error("uncaught exception {name}{}", Details(arguments, position))]
    #[non_exhaustive]
    Exception {
        /// Such as `Not_found`.
        name: String,
        /// Each as the program would write it, and cut if it is long.
        arguments: Vec<String>,
        /// Where it was raised, unless the image is stripped.
        position: Option<Position>,
    },
    /// The program called `exit` with this code.
    #[error("the program exited with code {0}")]
    Exit(i64),
    /// The fuel ran out. The run can be [given more](crate::Run::add_fuel) and
    /// [resumed](crate::Run::resume).
    #[error("out of fuel")]
    OutOfFuel,
    /// An [`Interrupter`](crate::Interrupter) stopped the run. It can be
    /// [resumed](crate::Run::resume).
    #[error("interrupted")]
    Interrupted,
    /// The heap reached its limit.
    #[error("out of memory")]
    OutOfMemory,
    /// The VM's stack reached its limit.
    #[error("out of stack")]
    OutOfStack,
    /// No rule of the machine applies, for this cause. A well-typed program never gets stuck.
    #[error("the machine is stuck: {0}")]
    Stuck(String),
    /// A thunk needs its own value.
    #[error("infinite loop: a thunk needs its own value")]
    Loop,
    /// Nothing is suspended, so nothing can be resumed.
    #[error("there is nothing to resume")]
    NotSuspended,
    /// The run can do no more: its top level failed, or a lent function or a stream panicked.
    #[error("the run has ended")]
    Ended,
}

/// A place in a source. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The name that the source had when it was compiled.
    pub file: String,
    /// The line.
    pub line: u32,
    /// The column, in characters.
    pub column: u32,
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// What follows the name of an exception.
struct Details<'a>(&'a [String], &'a Option<Position>);

impl fmt::Display for Details<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if !self.0.is_empty() {
            write!(formatter, "({})", self.0.join(", "))?;
        }
        self.1.iter().try_for_each(|position| write!(formatter, ", raised at {position}"))
    }
}

// These are functions, not `From`, which would make the inner crates' types public.
impl Error {
    pub(crate) fn from_load(error: LoadError) -> Self {
        match error {
            LoadError::Io(error) => Self::Io(error),
            refusal => Self::Image(refusal.to_string()),
        }
    }

    pub(crate) fn from_fault(fault: Fault) -> Self {
        match fault {
            Fault::Uncaught(landin_vm::Exception { name, arguments, place }) => {
                let position =
                    place.map(|at| Position { file: at.file, line: at.line, column: at.column });
                Self::Exception { name, arguments, position }
            }
            Fault::Exit(code) => Self::Exit(code),
            Fault::Stuck { cause, .. } => Self::Stuck(cause),
            Fault::Loop => Self::Loop,
            Fault::Fuel => Self::OutOfFuel,
            Fault::Interrupted => Self::Interrupted,
            Fault::Memory => Self::OutOfMemory,
            Fault::Stack => Self::OutOfStack,
            Fault::Io(error) => Self::Io(error),
            Fault::Mismatch(cause) => Self::Type(cause),
        }
    }
}
