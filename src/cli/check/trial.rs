//! One test: a fresh run of the code and the harness, with the referee as their host.

use super::choices::{Choices, Tape};
use super::harness::{Kind, Query};
use super::play::{Play, Position};
use super::referee::{Referee, Ruling};
use super::solver::{Solver, integer};
use landin_compiler::refinement::{PartId, Refinement};
use landin_vm::{Datum, Fault, Lent, Limits, Program, Run, Settings};
use std::sync::{Arc, Mutex};

/// The most facts that a case shows.
const MAX_FACTS: usize = 24;

/// All that the tests of one check share.
pub struct Bench {
    pub refinement: Arc<Refinement>,
    /// The code under test, linked with the harness.
    pub linked: Program,
    pub limits: Limits,
    pub formulas: Program,
    pub formula_limits: Limits,
}

pub struct Trial {
    pub verdict: Verdict,
    pub tape: Tape,
    /// By the code or by the predicates, whichever is more.
    pub spent_fuel: u64,
}

pub enum Verdict {
    Passed,
    Failed(Case),
    /// The code met a limit.
    Exhausted(Case, Fault),
    /// A predicate gave no answer.
    Unanswered(Case),
    /// There was nothing to test, for want of this.
    Skipped(String),
    /// The choices name no test.
    Redundant,
}

/// A test in words.
pub struct Case {
    /// What was chosen and seen before.
    pub given: Vec<String>,
    pub testing: String,
    pub expected: String,
    pub actual: String,
}

/// The host's side of a run.
struct Host {
    referee: Referee,
    has_harness: bool,
    /// The code may catch the exception that follows a ruling, but the ruling stands.
    ruling: Option<Ruling>,
}

impl Host {
    fn answer(&mut self, query: Query, arguments: &[Datum]) -> Result<Datum, Ruling> {
        let referee = &mut self.referee;
        let small = |index| usize::try_from(integer(&arguments[index])).expect("a small number");
        let answer = match query {
            Query::Select => usize::from(!std::mem::replace(&mut self.has_harness, true)),
            Query::Expect => referee.expect(PartId(small(0)))?.0,
            Query::See => {
                let (position, part, kind) = (Position(small(0)), PartId(small(1)), small(2));
                referee.see(position, part, Kind::ALL[kind], integer(&arguments[3])).map(|()| 0)?
            }
            Query::Offer => referee.offer(PartId(small(0)))?.0,
            Query::Number => {
                return Ok(Datum::Big(referee.play[Position(small(0))].number.clone()));
            }
            Query::Resume => {
                referee.resume(Position(small(0)));
                0
            }
        };
        Ok(Datum::Int(answer as i64))
    }
}

impl Bench {
    pub fn trial(&self, choices: Choices) -> Result<Trial, Fault> {
        let solver = Solver::new(&self.formulas, self.formula_limits)?;
        let referee = Referee::new(self.refinement.clone(), solver, choices);
        let host = Arc::new(Mutex::new(Host { referee, has_harness: false, ruling: None }));
        let lent = Query::ALL.map(|query| (query.name(), lend(host.clone(), query))).into();
        let settings = Settings { limits: self.limits, lent, ..Settings::default() };
        let mut run = Run::new(&self.linked, settings).expect("each query is lent");
        let outcome = run.evaluate().and_then(|harness| {
            let subject = run.evaluate()?;
            run.apply(&harness, &subject)
        });

        let Host { referee, ruling, .. } = &mut *host.lock().expect("the referee does not panic");
        let spent_fuel = self.limits.fuel.zip(run.fuel()).map_or(0, |(given, left)| given - left);
        Ok(Trial {
            spent_fuel: spent_fuel.max(referee.solver.spent_fuel()),
            tape: std::mem::take(&mut referee.choices.made),
            verdict: self.verdict(referee, ruling.take(), outcome.err()),
        })
    }

    fn verdict(
        &self,
        referee: &mut Referee,
        ruling: Option<Ruling>,
        fault: Option<Fault>,
    ) -> Verdict {
        let text = |part: PartId| &self.refinement[part].text;
        match (ruling, fault) {
            (None, None) => Verdict::Passed,
            (None, Some(fault @ (Fault::Fuel | Fault::Memory | Fault::Stack))) => {
                Verdict::Exhausted(self.case(referee, None, fault.to_string()), fault)
            }
            (None, Some(Fault::Stuck { cause, .. })) => {
                Verdict::Failed(self.case(referee, None, format!("the machine is stuck: {cause}")))
            }
            (None, Some(fault)) => Verdict::Failed(self.case(referee, None, fault.to_string())),
            (Some(Ruling::Wrong { part, position, actual }), _) => {
                Verdict::Failed(self.case(referee, Some((part, position)), actual))
            }
            (Some(Ruling::Unanswered(part, fault)), _) => {
                let actual = format!("unknown, since {} gave no answer: {fault}", text(part));
                Verdict::Unanswered(self.case(referee, None, actual))
            }
            (Some(Ruling::NoValue(part)), _) => {
                Verdict::Skipped(format!("argument that satisfies {}", text(part)))
            }
            (Some(Ruling::NoInstance(part)), _) => {
                Verdict::Skipped(format!("instance of {} for what the code passed", text(part)))
            }
            (Some(Ruling::Redundant), _) => Verdict::Redundant,
        }
    }

    /// `culprit` is the value that went wrong, unless that is the outermost one.
    fn case(
        &self,
        referee: &mut Referee,
        culprit: Option<(PartId, Position)>,
        actual: String,
    ) -> Case {
        let outermost = referee.awaited.unwrap_or((self.refinement.root(), Play::START));
        let (part, position) = culprit.unwrap_or(outermost);
        let mut expected = self.refinement[part].text.clone();
        if let Some(value) = referee.only_value(part, position) {
            expected += &format!(", that is {value}");
        }
        if (part, position) != outermost {
            expected += &format!(", as {}", referee.play.expression(part, position));
        }
        let names = &self.refinement.quantified;
        let chosen = referee.chosen.iter().map(|(name, n)| format!("{} = {n}", names[name.0]));
        let mut given: Vec<_> = chosen.chain(referee.play.facts()).take(MAX_FACTS + 1).collect();
        given.iter_mut().skip(MAX_FACTS).for_each(|rest| *rest = "…".into());
        Case { given, testing: referee.play.expression(outermost.0, outermost.1), expected, actual }
    }
}

fn lend(host: Arc<Mutex<Host>>, query: Query) -> Lent {
    Box::new(move |arguments| {
        let host = &mut *host.lock().expect("the referee does not panic");
        let answer = host.ruling.take().map_or_else(|| host.answer(query, arguments), Err);
        answer.map_err(|ruling| {
            host.ruling = Some(ruling);
            "the test is over".into()
        })
    })
}
