//! Why a command did not finish: a message for standard error, and an exit code.

use crate::terminal;
use std::fmt::Display;
use std::io;
use std::process::ExitCode;

/// The kinds of failure. The discriminant is the exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The reader of the output has gone, as `head` does when it has seen enough.
    Unheard = 0,
    /// The program was refused, or a file could not be read or written.
    Refused = 1,
    /// Wrong usage, or an uncaught exception.
    Wrong = 2,
    /// Fuel, memory or stack ran out.
    Exhausted = 3,
    /// The machine is stuck, or a thunk needs itself.
    Stuck = 4,
}

#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: Option<String>,
    help: Option<String>,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: Some(message.to_string()), help: None }
    }

    /// A failure of which all has been said already.
    pub fn silent(status: Status) -> Self {
        Self { status, message: None, help: None }
    }

    pub fn refused(message: impl Display) -> Self {
        Self::new(Status::Refused, message)
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(Status::Wrong, message)
    }

    /// A file or stream on which `action`, such as "read x.ml", failed.
    pub fn cannot(action: impl Display, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::silent(Status::Unheard);
        }
        let cause = error.to_string();
        let cause = cause.split(" (os error ").next().unwrap_or_default();
        Self::refused(format!("cannot {action}: {cause}"))
    }

    /// Adds what the user can do about it.
    pub fn help(self, advice: impl Display) -> Self {
        Self { help: Some(advice.to_string()), ..self }
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = &self.message {
            terminal::announce("error", terminal::ERROR, message);
        }
        if let Some(advice) = &self.help {
            terminal::announce("help", terminal::HELP, advice);
        }
        ExitCode::from(self.status as u8)
    }
}

/// For a failure to write standard output. Any other file needs its name: see [`Failure::cannot`].
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::cannot("write the output", &error)
    }
}
