//! All that can be seen of a run, in the words of the conformance cases.

use landin_vm::{Capture, Fault, Printing, Program, Run, Settings};
use std::fmt;

/// What a run did.
#[derive(Clone, Debug)]
pub struct Observation {
    /// Both streams, in the order written.
    pub output: Vec<u8>,
    /// Such as `value 6`, `raises Not_found`, `stuck` or `exhausts fuel`.
    pub end: String,
    /// Only the literal engine counts them.
    pub steps: Option<u64>,
}

impl Observation {
    /// The elements of a stream that are shown.
    const TAKEN: u64 = 8;

    /// Runs a program on this input, and shows its result. The streams of `settings` are not used.
    pub fn of(program: &Program, input: &[u8], settings: Settings) -> Observation {
        let written = Capture::default();
        let settings = Settings {
            input: Box::new(std::io::Cursor::new(input.to_vec())),
            output: Box::new(written.clone()),
            error: Box::new(written.clone()),
            ..settings
        };
        let mut run = match Run::new(program, settings) {
            Ok(run) => run,
            Err(missing) => {
                return Observation { output: Vec::new(), end: missing.to_string(), steps: None };
            }
        };
        let printing = Printing { take: Some(Self::TAKEN), ..Printing::default() };
        let end = match run
            .evaluate()
            .and_then(|result| run.show(result, &program.image().result, printing))
        {
            Ok(value) => format!("value {value}"),
            Err(Fault::Uncaught(exception)) => format!("raises {exception}"),
            Err(Fault::Exit(code)) => format!("exits {code}"),
            Err(Fault::Stuck { .. }) => "stuck".into(),
            Err(Fault::Loop) => "loops".into(),
            Err(Fault::Fuel) => "exhausts fuel".into(),
            Err(Fault::Memory) => "exhausts memory".into(),
            Err(Fault::Stack) => "exhausts stack".into(),
            Err(other) => other.to_string(),
        };
        Observation { output: written.take(), end, steps: run.stats().steps }
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:.300}", self.end)?;
        if let Some(steps) = self.steps {
            write!(formatter, " after {steps} steps")?;
        }
        write!(formatter, ", with the output \"{:.300}\"", self.output.escape_ascii().to_string())
    }
}
