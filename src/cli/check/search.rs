//! Which tests are run: the smallest in order, then random ones, then smaller ones that go wrong too.

use super::choices::{Choices, Tape};
use super::trial::{Bench, Trial, Verdict};
use landin_vm::Fault;
use std::collections::{HashSet, VecDeque};
use std::mem::discriminant;

/// The search goes on past a test without an answer, since a later one may fail; but only so often.
const MAX_UNDECIDED: usize = 3;
/// Random numbers stop growing once a test spends more than one part in so many of its fuel.
const THRIFT: u64 = 64;
/// The most tests that shrinking takes, and the most fuel, in tests' worth.
const SHRINKING: (u32, u64) = (2000, 32);

pub struct Plan {
    pub tests: u64,
    pub seed: u64,
    pub max: u64,
}

/// What the tests have found.
#[derive(Default)]
pub struct Findings {
    pub passed_in_order: u64,
    pub passed_at_random: u64,
    pub skipped: u64,
    /// What the first skipped test lacked.
    pub wanted: Option<String>,
    /// A failure, or else the first test without an answer.
    pub worst: Option<Trial>,
    undecided: usize,
    seen: HashSet<Tape>,
}

struct Search<'a> {
    bench: &'a Bench,
    plan: &'a Plan,
    fuel: u64,
    findings: Findings,
}

pub fn search(bench: &Bench, plan: &Plan) -> Result<Findings, Fault> {
    let fuel = bench.limits.fuel.unwrap_or(u64::MAX);
    let mut search = Search { bench, plan, fuel, findings: Findings::default() };
    search.in_order(plan.tests.div_ceil(2))?;
    let found_in_order = search.findings.worst.as_ref().map(|worst| worst.tape.clone());
    search.at_random(plan.tests / 2)?;
    if let Some(worst) = search.findings.worst.take() {
        let is_least = found_in_order.as_ref() == Some(&worst.tape);
        search.findings.worst = Some(if is_least { worst } else { search.shrink(worst)? });
    }
    Ok(search.findings)
}

impl Findings {
    fn is_final(&self) -> bool {
        let has_failed = matches!(self.worst, Some(Trial { verdict: Verdict::Failed(_), .. }));
        has_failed || self.undecided == MAX_UNDECIDED
    }

    /// Notes a test, and tells whether it is a new one that passed.
    fn note(&mut self, trial: Trial) -> bool {
        if !self.seen.insert(trial.tape.clone()) {
            return false;
        }
        match trial.verdict {
            Verdict::Passed => return true,
            Verdict::Redundant => {}
            Verdict::Skipped(wanted) => {
                self.skipped += 1;
                self.wanted.get_or_insert(wanted);
            }
            Verdict::Failed(_) => self.worst = Some(trial),
            Verdict::Exhausted(..) | Verdict::Unanswered(_) => {
                self.undecided += 1;
                self.worst.get_or_insert(trial);
            }
        }
        false
    }
}

impl Search<'_> {
    fn replay(&self, tape: Tape) -> Result<Trial, Fault> {
        self.bench.trial(Choices::planned(tape, self.plan.max))
    }

    /// Breadth first. A test leads to those that take the next value at its last planned choice or
    /// at a later one, so each is reached once.
    fn in_order(&mut self, mut count: u64) -> Result<(), Fault> {
        let mut queue = VecDeque::from([Tape::new()]);
        while let Some(planned) =
            queue.pop_front().filter(|_| count > 0 && !self.findings.is_final())
        {
            let last_planned = planned.len().saturating_sub(1);
            let trial = self.replay(planned)?;
            if matches!(trial.verdict, Verdict::Redundant) {
                continue;
            }
            count -= 1;
            let room = count.saturating_mul(2).saturating_sub(queue.len() as u64) as usize;
            let next = |at| [&trial.tape[..at], &[trial.tape[at] + 1]].concat();
            queue.extend((last_planned..trial.tape.len()).take(room).map(next));
            self.findings.passed_in_order += u64::from(self.findings.note(trial));
        }
        Ok(())
    }

    fn at_random(&mut self, count: u64) -> Result<(), Fault> {
        let mut seeds = fastrand::Rng::with_seed(self.plan.seed);
        let doubled = |largest: Option<&u64>| largest.map_or(1, |n| n.saturating_mul(2));
        let (mut size, mut grows) = (doubled(self.findings.seen.iter().flatten().max()), true);
        for _ in 0..count {
            if self.findings.is_final() {
                break;
            }
            let max = self.plan.max;
            let trial = self.bench.trial(Choices::random(seeds.fork(), size.min(max), max))?;
            grows &= trial.spent_fuel <= self.fuel / THRIFT;
            if grows {
                size = size.max(doubled(trial.tape.iter().max()));
            }
            self.findings.passed_at_random += u64::from(self.findings.note(trial));
        }
        Ok(())
    }

    /// Makes each choice in turn as small as it can be found to be, for the same kind of verdict.
    fn shrink(&self, worst: Trial) -> Result<Trial, Fault> {
        let (tests, fuel) = SHRINKING;
        let mut shrinker =
            Shrinker { search: self, worst, tests, fuel: self.fuel.saturating_mul(fuel) };
        loop {
            let before = shrinker.worst.tape.clone();
            (0..before.len()).try_for_each(|at| shrinker.bisect(at))?;
            if shrinker.worst.tape == before {
                break;
            }
        }
        // Bisection misses a fault that only some larger numbers share.
        (0..shrinker.worst.tape.len()).try_for_each(|at| shrinker.sweep(at))?;
        Ok(shrinker.worst)
    }
}

struct Shrinker<'a> {
    search: &'a Search<'a>,
    worst: Trial,
    /// What is left to spend.
    tests: u32,
    fuel: u64,
}

impl Shrinker<'_> {
    /// The choice at a place, or 0 if nothing more can be tried there.
    fn choice(&self, at: usize) -> u64 {
        self.worst.tape.get(at).copied().filter(|_| self.tests > 0 && self.fuel > 0).unwrap_or(0)
    }

    fn bisect(&mut self, at: usize) -> Result<(), Fault> {
        let (mut low, mut candidate) = (0, 0);
        while low < self.choice(at) {
            if !self.lower(at, candidate)? {
                low = candidate + 1;
            }
            candidate = low.midpoint(self.choice(at));
        }
        Ok(())
    }

    fn sweep(&mut self, at: usize) -> Result<(), Fault> {
        let mut candidate = 0;
        while candidate < self.choice(at) && !self.lower(at, candidate)? {
            candidate += 1;
        }
        Ok(())
    }

    /// Tries a smaller choice, and keeps it if the verdict stays.
    fn lower(&mut self, at: usize, choice: u64) -> Result<bool, Fault> {
        let mut tape = self.worst.tape.clone();
        tape[at] = choice;
        let trial = self.search.replay(tape)?;
        self.tests -= 1;
        self.fuel = self.fuel.saturating_sub(trial.spent_fuel);
        let is_better = trial.tape < self.worst.tape
            && discriminant(&trial.verdict) == discriminant(&self.worst.verdict);
        if is_better {
            self.worst = trial;
        }
        Ok(is_better)
    }
}
