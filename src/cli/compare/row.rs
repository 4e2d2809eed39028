//! What one machine made of the program, and what a set of such rows says together.

use super::transcript::Transcript;
use landin_format::Machine;
use landin_vm::Stats;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With a value, as `landin run` would print it. An OCaml program prints none.
    Value(Transcript),
    Exit(i64),
    Exception(String),
    Stuck(String),
    Loop,
    Fuel,
    Memory,
    Stack,
    /// The program does not compile for this machine, for this cause.
    Refused(String),
}

impl Ending {
    /// Whether the program reached an end of its own, so that its costs are whole.
    pub fn is_finished(&self) -> bool {
        matches!(self, Self::Value(_) | Self::Exit(_) | Self::Exception(_))
    }

    /// Its name in JSON and CSV.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Value(_) => "finished",
            Self::Exit(_) => "exit",
            Self::Exception(_) => "exception",
            Self::Stuck(_) => "stuck",
            Self::Loop => "loop",
            Self::Fuel => "fuel",
            Self::Memory => "memory",
            Self::Stack => "stack",
            Self::Refused(_) => "refused",
        }
    }

    pub fn cause(&self) -> Option<&str> {
        match self {
            Self::Stuck(cause) | Self::Refused(cause) => Some(cause),
            _ => None,
        }
    }
}

/// All that can be seen of a run from outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub ending: Ending,
    pub output: Transcript,
    pub errors: Transcript,
}

impl Outcome {
    /// The value; or the output, if the program only prints; or else why there is neither.
    pub fn result(&self) -> String {
        match &self.ending {
            Ending::Value(value) if value.is_empty() => self.output.text().trim_end().to_owned(),
            Ending::Value(value) => value.text().trim_end().to_owned(),
            Ending::Exit(code) => format!("exit {code}"),
            Ending::Exception(exception) => format!("uncaught {exception}"),
            Ending::Stuck(_) => "stuck".to_owned(),
            Ending::Loop => "infinite loop".to_owned(),
            Ending::Fuel => "out of fuel".to_owned(),
            Ending::Memory => "out of memory".to_owned(),
            Ending::Stack => "out of stack".to_owned(),
            Ending::Refused(_) => "not compiled".to_owned(),
        }
    }
}

/// The median and the range of the times of repeated runs, in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub median: f64,
    /// The median distance from it, which one disturbed run does not sway.
    pub deviation: f64,
    pub least: f64,
    pub greatest: f64,
    pub runs: usize,
}

impl Timing {
    pub fn of(mut seconds: Vec<f64>) -> Option<Self> {
        let median = sorted_median(&mut seconds)?;
        let mut distances: Vec<_> = seconds.iter().map(|each| (each - median).abs()).collect();
        let (deviation, runs) = (sorted_median(&mut distances)?, seconds.len());
        Some(Self { median, deviation, least: seconds[0], greatest: seconds[runs - 1], runs })
    }
}

/// Sorts the amounts, and gives their median.
fn sorted_median(amounts: &mut [f64]) -> Option<f64> {
    amounts.sort_by(f64::total_cmp);
    let last = amounts.len().checked_sub(1)?;
    Some(amounts[last / 2].midpoint(amounts[last.div_ceil(2)]))
}

/// The memory in use after so many steps.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub steps: u64,
    pub heap_bytes: u64,
    pub stack_bytes: u64,
}

pub struct Row {
    pub machine: Machine,
    /// In a sweep, the integer to which the program was applied.
    pub argument: Option<i64>,
    pub outcome: Outcome,
    /// Those of the literal engine. Absent, as is the image's size, if nothing could be run.
    pub stats: Option<Stats>,
    /// The size of the stripped image.
    pub image_bytes: Option<u64>,
    pub literal_time: Option<Timing>,
    pub fast_time: Option<Timing>,
    /// How the fast engine ended, if not as the literal one did.
    pub fast_result: Option<String>,
    pub profile: Vec<Moment>,
}

impl Row {
    pub fn is_finished(&self) -> bool {
        self.outcome.ending.is_finished()
    }
}

pub struct Comparison {
    pub name: String,
    /// The program's text, if it has one that can be read.
    pub source: Option<String>,
    pub limits: landin_vm::Limits,
    pub machines: Vec<Machine>,
    /// For each argument in turn, a row for each machine.
    pub rows: Vec<Row>,
}

impl Comparison {
    pub fn is_sweep(&self) -> bool {
        self.rows[0].argument.is_some()
    }

    /// The rows, grouped by argument.
    pub fn rounds(&self) -> std::slice::Chunks<'_, Row> {
        self.rows.chunks(self.machines.len())
    }

    /// The rows to show in full: those of the last argument on which the most machines finish.
    pub fn featured(&self) -> &[Row] {
        let finishers = |rows: &&[Row]| rows.iter().filter(|row| row.is_finished()).count();
        self.rounds().max_by_key(finishers).unwrap_or_default()
    }

    pub fn of(&self, machine: Machine) -> impl Iterator<Item = &Row> {
        self.rows.iter().filter(move |row| row.machine == machine)
    }
}
