//! A window of a run's steps, played to a format.

use crate::failure::Failure;
use landin_format::{Image, Shape};
use landin_vm::{
    Capture, Detail, Engine, Event, Fault, Handle, Limits, Outcome, Printing, Program, Settings,
    State, Step, Stepper,
};
use std::io::{self, Read};

/// The fuel for printing a result, which may be endless.
const PRINTING_FUEL: u64 = 10_000_000;
/// How many elements of a stream are printed.
const STREAM_ELEMENTS: u64 = 10;
/// The output of skipped steps is dropped after each so many of them.
const SKIPPED_AT_ONCE: u64 = 1 << 16;

/// Which steps are shown, and how much of each.
#[derive(Clone, Copy)]
pub struct Window {
    pub from: u64,
    pub steps: u64,
    pub detail: Detail,
}

/// How a trace ends.
pub enum Ending {
    /// The machine halted, with this result unless it is hidden.
    Halted(Option<String>),
    /// The run goes on beyond the window.
    Cut,
    /// In the words of the first line of a fault.
    Stopped(String),
}

impl Ending {
    /// A sentence on a run of so many steps.
    pub fn sentence(&self, steps: u64) -> String {
        let after = format!("after {steps} step{}", if steps == 1 { "" } else { "s" });
        match self {
            Ending::Halted(_) => format!("halted {after}"),
            Ending::Cut => format!("cut {after}: the run goes on (see --from and --steps)"),
            Ending::Stopped(cause) => format!("stopped {after}: {cause}"),
        }
    }
}

/// A format.
pub trait Viewer {
    /// The state before the first step that is shown.
    fn begin(&mut self, image: &Image, state: &State) -> io::Result<()>;

    /// With what the step wrote to the program's output and error.
    fn step(&mut self, image: &Image, step: &Step, output: &str) -> io::Result<()>;

    /// A big-step judgement ends.
    fn conclusion(&mut self, step: u64, depth: usize, outcome: &Outcome) -> io::Result<()>;

    /// With the number of steps since the run began, and the state after them.
    fn end(&mut self, steps: u64, state: &State, ending: &Ending) -> io::Result<()>;
}

pub struct Recording {
    program: Program,
    stepper: Stepper,
    window: Window,
    output: Capture,
}

impl Recording {
    pub fn new(
        image: Image,
        window: Window,
        limits: Limits,
        arguments: Vec<Vec<u8>>,
        input: Box<dyn Read + Send>,
    ) -> Result<Recording, Failure> {
        let (program, output) = (Program::load(image, Engine::Literal), Capture::default());
        let (error, output_stream) = (Box::new(output.clone()), Box::new(output.clone()));
        let settings = Settings {
            limits,
            arguments,
            input,
            output: output_stream,
            error,
            ..Settings::default()
        };
        let stepper = Stepper::new(crate::run::start(&program, settings)?, window.detail);
        Ok(Recording { program, stepper: stepper.expect("the engine is literal"), window, output })
    }

    /// Shows the window, and gives how the run ended if that was within it.
    pub fn play(mut self, viewer: &mut impl Viewer) -> io::Result<Result<(), Fault>> {
        let mut ended = self.skip().transpose();
        let (mut steps, mut state) = (self.stepper.steps(), self.stepper.state());
        let (image, last) = (self.program.image(), steps.saturating_add(self.window.steps));
        viewer.begin(image, &state)?;
        while ended.is_none() {
            match self.stepper.next_event() {
                Ok(Event::Step(step)) if step.number > last => break,
                Ok(Event::Step(step)) => {
                    viewer.step(image, &step, &String::from_utf8_lossy(&self.output.take()))?;
                    (steps, state) = (step.number, step.after);
                }
                Ok(Event::Conclusion { step, depth, outcome }) => {
                    viewer.conclusion(step, depth, &outcome)?;
                    if let Outcome::State(concluded) = outcome {
                        state = concluded;
                    }
                }
                Ok(Event::Halt(result)) => ended = Some(Ok(result)),
                Err(fault) => ended = Some(Err(fault)),
            }
        }
        let (ending, outcome) = match ended {
            None => (Ending::Cut, Ok(())),
            Some(Ok(result)) => (Ending::Halted(self.show(result)), Ok(())),
            Some(Err(fault)) => (Ending::Stopped(first_line(&fault)), Err(fault)),
        };
        viewer.end(steps, &state, &ending)?;
        Ok(outcome)
    }

    /// Goes to the window's first step, unless the run ends before.
    fn skip(&mut self) -> Result<Option<Handle>, Fault> {
        while self.stepper.steps() + 1 < self.window.from {
            let target = self.window.from.min(self.stepper.steps() + SKIPPED_AT_ONCE);
            if let Some(result) = self.stepper.skip_to(target)? {
                return Ok(Some(result));
            }
            self.output.take();
        }
        Ok(None)
    }

    fn show(&mut self, result: Handle) -> Option<String> {
        let (run, shape) = (self.stepper.run(), &self.program.image().result);
        run.set_fuel(Some(PRINTING_FUEL));
        let printing = Printing { take: Some(STREAM_ELEMENTS), readback: true };
        Some(match (shape, run.show(result, shape, printing)) {
            (Shape::Hidden, _) => return None,
            (Shape::Stream(_), Ok(lines)) => lines.replace('\n', " :: ") + " :: …",
            (_, Ok(text)) => text,
            (_, Err(fault)) => format!("<not shown: {}>", first_line(&fault)),
        })
    }
}

fn first_line(fault: &Fault) -> String {
    fault.to_string().lines().next().unwrap_or_default().to_owned()
}
