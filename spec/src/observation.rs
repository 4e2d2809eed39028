//! All that can be seen of a run.

use landin_vm::{Capture, Fault, Handle, Printing, Program, Run, Settings, Stats};
use std::fmt;

/// How many elements of a stream are shown.
pub const TAKEN: u64 = 12;

/// What a run did.
#[derive(Debug)]
pub struct Observation {
    pub output: Vec<u8>,
    /// The result, printed by the image's shape.
    pub outcome: Result<String, Fault>,
    pub stats: Stats,
}

impl Observation {
    /// Runs a program on this input. The input and output of `settings` are not used.
    pub fn of(program: &Program, input: &[u8], settings: Settings) -> Observation {
        Observation::driven(program, input, settings, Run::evaluate)
    }

    /// Likewise, with another way to get the result.
    pub fn driven(
        program: &Program,
        input: &[u8],
        settings: Settings,
        evaluate: impl FnOnce(&mut Run) -> Result<Handle, Fault>,
    ) -> Observation {
        let output = Capture::default();
        let input = Box::new(std::io::Cursor::new(input.to_vec()));
        let settings = Settings { input, output: Box::new(output.clone()), ..settings };
        let mut run = Run::new(program, settings).expect("each import is lent");
        let printing = Printing { take: Some(TAKEN), ..Printing::default() };
        let outcome = evaluate(&mut run)
            .and_then(|result| run.show(result, &program.image().result, printing));
        Observation { output: output.take(), outcome, stats: run.stats() }
    }

    /// How it ended, in the words of the conformance cases.
    pub fn end(&self) -> String {
        match &self.outcome {
            Ok(value) => format!("value {value}"),
            Err(Fault::Uncaught(exception)) => format!("raises {exception}"),
            Err(Fault::Exit(code)) => format!("exits {code}"),
            Err(Fault::Stuck { .. }) => "stuck".into(),
            Err(Fault::Loop) => "loops".into(),
            Err(Fault::Fuel) => "exhausts fuel".into(),
            Err(Fault::Memory) => "exhausts memory".into(),
            Err(Fault::Stack) => "exhausts stack".into(),
            Err(other) => other.to_string(),
        }
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.outcome {
            Ok(value) => write!(formatter, "the value {value:.300}")?,
            Err(fault) => write!(formatter, "{fault}")?,
        }
        if let Some(steps) = self.stats.steps {
            write!(formatter, ", after {steps} steps")?;
        }
        write!(formatter, ", with the output \"{:.300}\"", self.output.escape_ascii().to_string())
    }
}
