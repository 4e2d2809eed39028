//! Looking into a literal machine: a run step by step, and the state in which one is stuck.

mod labels;
mod listing;
mod notation;
mod registers;
mod state;

pub use state::{Detail, Item, Register, Sort, State};

use super::code::Op;
use super::{Interpreter, MAX_SLICE, Rule};
use crate::engine::{Executor, Runtime, Stop, Task};
use crate::heap::Value;
use crate::run::{Fault, Handle, Place, Run};
use labels::Labels;
use landin_format::{Image, InstructionId, Machine, Position};
use listing::{Listing, Scopes};
use notation::Notation;
use state::Room;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

/// What a [`Stepper`] reports.
#[derive(Debug)]
pub enum Event {
    Step(Step),
    /// The premise of a big-step judgement is derived.
    Conclusion {
        /// The number of the judgement's step.
        step: u64,
        depth: usize,
        outcome: Outcome,
    },
    /// The machine halts with this result.
    Halt(Handle),
}

/// One row of a machine's table.
#[derive(Debug)]
pub struct Step {
    /// From 1.
    pub number: u64,
    pub rule: Rule,
    /// The expression that the rule works on.
    pub position: Option<Position>,
    pub before: Rc<State>,
    pub after: Rc<State>,
    /// On the big-step machine, the number of judgements of whose premises it is part.
    pub depth: usize,
    /// Whether a premise follows, and then a conclusion.
    pub has_premise: bool,
}

/// How a premise ends.
#[derive(Debug)]
pub enum Outcome {
    State(Rc<State>),
    Raised,
    /// It ends in a tail call, whose derivation takes the place of the rest of the body.
    TailCall,
}

/// A big-step judgement whose premise is being derived.
struct Open {
    step: u64,
    /// The premise lasts while there are at least so many frames.
    frames: usize,
    /// Whether the premise is a branch, which has no frame of its own.
    is_branch: bool,
    is_try: bool,
}

/// Takes a run's entry a step at a time.
pub struct Stepper {
    run: Run,
    scopes: Scopes,
    labels: Labels,
    detail: Detail,
    /// The state after the latest step, unless that was skipped.
    shown: Option<Rc<State>>,
    open: Vec<Open>,
    /// What has happened, and is not yet reported.
    events: VecDeque<Result<Event, Fault>>,
}

impl Stepper {
    /// Begins the entry. `None` unless the run is on the literal engine.
    pub fn new(mut run: Run, detail: Detail) -> Option<Stepper> {
        Interpreter::behind(&mut *run.executor)?.start(&mut run.runtime, Task::Entry);
        let scopes = Scopes::new(run.program.image());
        let (labels, open, events) = Default::default();
        Some(Stepper { run, scopes, labels, detail, shown: None, open, events })
    }

    /// The run, to show its result. Any task that it begins ends the stepping.
    pub fn run(&mut self) -> &mut Run {
        &mut self.run
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.run.runtime.counters.steps
    }

    /// The state after the latest step.
    pub fn state(&mut self) -> Rc<State> {
        let Stepper { run, scopes, labels, detail, .. } = self;
        let show = || {
            let (machine, runtime, image) = parts(run);
            Rc::new(machine.state(runtime, image, scopes, labels, *detail))
        };
        self.shown.get_or_insert_with(show).clone()
    }

    /// Takes steps without reporting them, up to the one with this number. Gives the result if the
    /// machine halts first.
    pub fn skip_to(&mut self, number: u64) -> Result<Option<Handle>, Fault> {
        let derives = self.run.program.image().machine == Machine::Bigstep;
        while let left @ 1.. = number.saturating_sub(self.steps() + 1) {
            // A watched step stops right where it ends, and notes the shape of a derivation.
            let halted = if derives || left == 1 {
                self.operate(false)
            } else {
                let (machine, runtime, _) = parts(&mut self.run);
                machine.advance(runtime, MAX_SLICE.min(left - 1), &mut ())
            };
            self.shown = None;
            match halted {
                Ok(None) => {}
                ended => return self.conclude(ended),
            }
        }
        self.conclude(Ok(None))
    }

    /// What happens next. It must not be asked for after a halt or a fault.
    pub fn next_event(&mut self) -> Result<Event, Fault> {
        loop {
            if let Some(event) = self.events.pop_front() {
                return event;
            }
            let outcome = self.operate(true);
            let ending = self.conclude(outcome).transpose();
            self.events.extend(ending.map(|ending| ending.map(Event::Halt)));
        }
    }

    fn conclude(&mut self, outcome: Result<Option<Value>, Stop>) -> Result<Option<Handle>, Fault> {
        let handles = &mut self.run.runtime.handles;
        let outcome = outcome.map(|result| result.map(|value| handles.hold(value)));
        self.run.conclude(outcome)
    }

    /// Carries out one operation, which may be a step.
    fn operate(&mut self, reports: bool) -> Result<Option<Value>, Stop> {
        let before = reports.then(|| self.state());
        let (steps, derives) = (self.steps(), self.run.program.image().machine == Machine::Bigstep);
        let (machine, ..) = parts(&mut self.run);
        let (op, origin, frames) = (machine.code[machine.pc], machine.origin(), machine.depth());
        if matches!(op, Op::Return | Op::Halt) {
            self.close(reports, |open| open.is_branch && open.frames == frames, None);
        }

        let (machine, runtime, image) = parts(&mut self.run);
        let mut rule = None;
        let outcome = machine.advance(runtime, 1, &mut rule);
        let (frames_now, raised) = (machine.depth(), std::mem::take(&mut machine.unwound));
        let position = origin.and_then(|id| image.debug.position(id));
        let rule = rule.filter(|_| self.steps() > steps);
        if outcome.is_ok() && (rule.is_some() || derives) {
            self.shown = None;
        }

        let is_branch = matches!(op, Op::ISel(..) | Op::Switch(_));
        let has_premise = derives && rule.is_some() && (is_branch || frames_now > frames);
        let (number, depth) = (self.steps(), self.open.len());
        if let (Some(rule), Some(before)) = (rule, before) {
            let after = self.state();
            let step = Step { number, rule, position, before, after, depth, has_premise };
            self.events.push_back(Ok(Event::Step(step)));
        }
        if has_premise {
            let (frames, is_try) = (frames + usize::from(!is_branch), matches!(op, Op::Try(..)));
            self.open.push(Open { step: number, frames, is_branch, is_try });
        } else if raised {
            let catches = |open: &Open| open.is_try && open.frames == frames_now + 1;
            self.close(reports, |open| !catches(open), Some(|| Outcome::Raised));
            if let Some(open) = self.open.last_mut() {
                *open =
                    Open { step: open.step, frames: frames_now, is_branch: true, is_try: false };
            }
        } else if outcome.is_ok() {
            let mut jumps = usize::from(matches!(op, Op::Jump(_)));
            let tail_call = rule.is_some() && matches!(op, Op::TailApply);
            self.close(
                reports,
                |open| tail_call && open.is_branch && open.frames == frames,
                Some(|| Outcome::TailCall),
            );
            self.close(
                reports,
                |open| open.frames > frames_now || std::mem::take(&mut jumps) > 0,
                None,
            );
        }
        outcome
    }

    /// Concludes the innermost judgements that are `over`, in the present state unless it is told how.
    fn close(
        &mut self,
        reports: bool,
        mut over: impl FnMut(&Open) -> bool,
        how: Option<fn() -> Outcome>,
    ) {
        while let Some(Open { step, .. }) = self.open.pop_if(|open| over(open)) {
            if reports {
                let outcome = how.map_or_else(|| Outcome::State(self.state()), |how| how());
                self.events.push_back(Ok(Event::Conclusion {
                    step,
                    depth: self.open.len(),
                    outcome,
                }));
            }
        }
    }
}

fn parts(run: &mut Run) -> (&mut Interpreter, &mut Runtime, &Image) {
    let machine = Interpreter::behind(&mut *run.executor).expect("a stepper's engine is literal");
    (machine, &mut run.runtime, run.program.image())
}

impl Interpreter {
    fn depth(&self) -> usize {
        self.frames.items().len()
    }

    /// The instruction that the next operation is part of, or that waits for it.
    fn origin(&self) -> Option<InstructionId> {
        let waiting = self.frames.items().iter().rev().take(2).map(|frame| frame.code);
        [self.pc].into_iter().chain(waiting).find_map(|code| self.code.origins[code.index()])
    }

    fn state(
        &self,
        runtime: &mut Runtime,
        image: &Image,
        scopes: &Scopes,
        labels: &mut Labels,
        detail: Detail,
    ) -> State {
        let listing = Listing { image, code: &self.code, scopes };
        let labels = RefCell::new((labels, &mut runtime.handles));
        Notation { listing, machine: self, heap: &runtime.heap, labels, detail }.state()
    }
}

impl Run {
    /// The instruction at which a literal machine is stuck, and its state.
    pub(crate) fn describe_stuck(&mut self) -> Option<(String, String)> {
        const WIDTH: usize = 100;
        let machine = Interpreter::behind(&mut *self.executor)?;
        std::mem::take(&mut machine.stuck).then_some(())?;
        let (image, detail) = (self.program.image(), Detail { items: 8, width: WIDTH / 2 });
        let scopes = Scopes::new(image);
        let listing = Listing { image, code: &machine.code, scopes: &scopes };
        let instruction = machine.origin().map_or("none; the host made the call".into(), |id| {
            let place = Place::of(image, id).map_or(String::new(), |place| format!(", at {place}"));
            listing.instruction(id, Room(detail.width)) + &place
        });
        let state =
            machine.state(&mut self.runtime, image, &scopes, &mut Labels::default(), detail);
        let line = |register: &Register| {
            format!("  {:12} {}", format!("{}:", register.name), register.line(WIDTH))
        };
        Some((instruction, state.registers.iter().map(line).collect::<Vec<_>>().join("\n")))
    }
}
