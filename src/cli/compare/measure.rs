//! Runs an image on both engines, and makes a row of what it cost.
//!
//! The first run, on the literal engine, gets its fuel in slices, and its memory is noted between
//! them. Only a program that finishes there is run again, to be timed.

use super::row::{Ending, Moment, Outcome, Row, Timing};
use super::transcript::{Recorder, Transcript};
use crate::failure::Failure;
use crate::replay::Replay;
use landin_format::{Image, Machine, Shape};
use landin_vm::{Engine, Fault, Limits, Printer, Printing, Program, Run, Settings, Stats};
use std::sync::Arc;

/// Unless told how often, a run is timed this often, or twice if that takes longer than the budget.
const RUNS: usize = 5;
const BUDGET_SECONDS: f64 = 0.3;
/// A first run that is shorter shows mostly cold caches and the cost of sampling, and is not timed.
const WARM_UP_SECONDS: f64 = 0.02;
/// A profile has between half this many moments and this many.
const MOMENTS: usize = 400;

/// What every run of a comparison gets.
pub struct Gauge {
    pub limits: Limits,
    pub arguments: Vec<Vec<u8>>,
    pub take: u64,
    pub repeat: Option<u32>,
    pub input: Replay,
}

/// One run.
struct Trial {
    outcome: Outcome,
    stats: Stats,
    profile: Vec<Moment>,
    /// Whether it read the real standard input, and so may have waited.
    waited: bool,
}

impl Gauge {
    pub fn row(
        &self,
        machine: Machine,
        argument: Option<i64>,
        image: Result<Image, String>,
    ) -> Result<Row, Failure> {
        let unmeasured = |outcome| Row {
            machine,
            argument,
            outcome,
            stats: None,
            image_bytes: None,
            literal_time: None,
            fast_time: None,
            fast_result: None,
            profile: Vec::new(),
        };
        let image = match image {
            Ok(image) => Arc::new(image),
            Err(cause) => {
                let (output, errors) = Default::default();
                return Ok(unmeasured(Outcome { ending: Ending::Refused(cause), output, errors }));
            }
        };
        let literal = Program::load(image.clone(), Engine::Literal);
        let mut first = self.trial(&literal, true)?;
        let mut row = Row {
            stats: Some(first.stats),
            image_bytes: Some(image.encode().len() as u64),
            profile: std::mem::take(&mut first.profile),
            ..unmeasured(first.outcome.clone())
        };
        if row.is_finished() {
            row.literal_time = self.time(&literal, &first)?;
            let fast = Program::load(image, Engine::Fast);
            let first = self.trial(&fast, false)?;
            if first.outcome == row.outcome {
                row.fast_time = self.time(&fast, &first)?;
            } else {
                row.fast_result = Some(first.outcome.result());
            }
        }
        Ok(row)
    }

    fn time(&self, program: &Program, first: &Trial) -> Result<Option<Timing>, Failure> {
        let mut seconds = Vec::new();
        if first.stats.seconds < WARM_UP_SECONDS {
            self.trial(program, false)?;
        } else if !first.waited {
            seconds.push(first.stats.seconds);
        }
        let is_enough = |seconds: &[f64]| match self.repeat {
            Some(repeat) => seconds.len() >= repeat as usize,
            None => {
                seconds.len() >= RUNS
                    || (seconds.len() >= 2 && seconds.iter().sum::<f64>() > BUDGET_SECONDS)
            }
        };
        while !is_enough(&seconds) {
            seconds.push(self.trial(program, false)?.stats.seconds);
        }
        Ok(Timing::of(seconds))
    }

    fn trial(&self, program: &Program, sampled: bool) -> Result<Trial, Failure> {
        let (output, errors) = (Recorder::default(), Recorder::default());
        let reads = self.input.real_reads();
        // The fast engine's fuel is no count of steps, and what has finished once will again.
        let fuel = self.limits.fuel.filter(|_| program.engine() == Engine::Literal);
        let settings = Settings {
            limits: Limits { fuel: if sampled { Some(0) } else { fuel }, ..self.limits },
            arguments: self.arguments.clone(),
            input: Box::new(self.input.clone()),
            output: Box::new(output.clone()),
            error: Box::new(errors.clone()),
            ..Settings::default()
        };
        let mut run = crate::run::start(program, settings)?;
        let reserve = if sampled { fuel.unwrap_or(u64::MAX) } else { 0 };
        let mut sampler = Sampler { reserve, slice: 1, profile: Vec::new() };

        let (mut value, shape) = (Transcript::default(), &program.image().result);
        let begun = run.evaluate();
        let ended = sampler.drive(&mut run, begun, Run::resume).and_then(|result| {
            let mut printer =
                Printer::new(result, shape, Printing { take: Some(self.take), readback: false });
            if !matches!(shape, Shape::Stream(_)) {
                // Printing counts no steps, and has fuel of its own.
                sampler.reserve = 0;
                run.set_fuel(fuel);
            }
            let begun = printer.write(&mut run, &mut value);
            sampler.drive(&mut run, begun, |run| printer.write(run, &mut value))
        });
        let ending = match ended {
            Ok(()) | Err(Fault::Exit(0)) => Ending::Value(value),
            Err(Fault::Exit(code)) => Ending::Exit(code),
            Err(Fault::Uncaught(exception)) => Ending::Exception(exception.to_string()),
            Err(Fault::Stuck { cause, .. } | Fault::Mismatch(cause)) => Ending::Stuck(cause),
            Err(Fault::Loop) => Ending::Loop,
            Err(Fault::Fuel | Fault::Interrupted) => Ending::Fuel,
            Err(Fault::Memory) => Ending::Memory,
            Err(Fault::Stack) => Ending::Stack,
            Err(Fault::Io(error)) => return Err(Failure::cannot("read standard input", &error)),
        };
        let outcome = Outcome { ending, output: output.take(), errors: errors.take() };
        Ok(Trial {
            outcome,
            stats: run.stats(),
            profile: sampler.profile,
            waited: reads != self.input.real_reads(),
        })
    }
}

/// Hands fuel out in slices, which double whenever the profile is full and has been thinned.
struct Sampler {
    /// The fuel not yet handed out.
    reserve: u64,
    slice: u64,
    profile: Vec<Moment>,
}

impl Sampler {
    /// Resumes a task that has `begun` until it ends or all the fuel is gone.
    fn drive<T>(
        &mut self,
        run: &mut Run,
        begun: Result<T, Fault>,
        mut resume: impl FnMut(&mut Run) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mut outcome = begun;
        self.note(run.stats());
        while matches!(outcome, Err(Fault::Fuel)) && self.reserve > 0 {
            // What the last slice left was not enough for a long primitive, so that is doubled.
            let slice = self.slice.max(run.fuel().unwrap_or(0)).min(self.reserve);
            self.reserve -= slice;
            run.add_fuel(slice);
            outcome = resume(run);
            self.note(run.stats());
        }
        outcome
    }

    fn note(&mut self, stats: Stats) {
        let Stats { steps, heap_bytes, stack_bytes, .. } = stats;
        let steps = steps.unwrap_or(0);
        if self.profile.last().is_some_and(|last| last.steps == steps) {
            return;
        }
        if self.profile.len() == MOMENTS {
            self.profile = self.profile.iter().step_by(2).copied().collect();
            self.slice = self.slice.saturating_mul(2);
        }
        self.profile.push(Moment { steps, heap_bytes, stack_bytes });
    }
}
