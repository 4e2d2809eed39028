//! Evaluates a type's predicates, and searches for the values that satisfy them.

use dashu_int::IBig;
use landin_compiler::refinement::{Former, Formula, Predicate};
use landin_vm::{Call, Datum, Fault, Handle, Limits, Program, Run, Settings};

/// How many numbers in a row are tried, from the start of a search and from each landmark.
const STRETCH: u32 = 1024;
/// The most evaluations in one test.
pub const MAX_EVALUATIONS: usize = 200_000;

/// What a quantified name stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Binding {
    /// The test has chosen it, or has seen the only value that it can have.
    Known(IBig),
    /// A value that the test makes must do for every number.
    Open,
    /// One of the numbers that are tried in place of every number.
    Sampled(IBig),
}

/// A binding for each quantified name.
pub type World = Vec<Binding>;

pub struct Solver {
    run: Run,
    formulas: Handle,
    fuel: u64,
    evaluations: usize,
}

impl Solver {
    pub fn new(formulas: &Program, limits: Limits) -> Result<Self, Fault> {
        let settings = Settings { limits, ..Settings::default() };
        let mut run = Run::new(formulas, settings).expect("a formula imports nothing");
        let formulas = run.evaluate()?;
        Ok(Self { fuel: run.fuel().unwrap_or(0), run, formulas, evaluations: 0 })
    }

    pub fn spent_fuel(&self) -> u64 {
        self.fuel - self.run.fuel().unwrap_or(0)
    }

    pub fn holds(&mut self, predicate: &Predicate, world: &World, v: &IBig) -> Result<bool, Fault> {
        Ok(self.evaluate(&predicate.holds, predicate, world, v)?.is_one())
    }

    /// The only value that can satisfy a predicate, if it is an equation.
    pub fn solution(
        &mut self,
        predicate: &Predicate,
        world: &World,
    ) -> Result<Option<IBig>, Fault> {
        if !predicate.is_equation {
            return Ok(None);
        }
        self.evaluate(&predicate.landmarks[0], predicate, world, &IBig::ZERO).map(Some)
    }

    /// The least number from `start` on that is found to realize a base type in all these worlds.
    /// `Top` has two samples, 0 and 1.
    pub fn next(
        &mut self,
        former: &Former,
        worlds: &[World],
        start: IBig,
    ) -> Result<Option<IBig>, Fault> {
        let last = match former {
            Former::Nat(_) => None,
            Former::Bool(_) | Former::Top => Some(IBig::ONE),
            _ => Some(IBig::ZERO),
        };
        let is_in_range = |v: &IBig| *v >= start && last.as_ref().is_none_or(|last| v <= last);
        let Some(predicate) = former.predicate() else {
            return Ok(Some(start.clone()).filter(is_in_range));
        };
        // The world that refused a candidate is the likeliest to refuse the next.
        let mut strictest = 0;
        'candidates: for v in self.candidates(predicate, worlds, &start)?.filter(is_in_range) {
            for index in (strictest..worlds.len()).chain(0..strictest) {
                if unless_raised(self.holds(predicate, &worlds[index], &v))? != Some(true) {
                    strictest = index;
                    continue 'candidates;
                }
            }
            return Ok(Some(v));
        }
        Ok(None)
    }

    /// In increasing order.
    fn candidates(
        &mut self,
        predicate: &Predicate,
        worlds: &[World],
        start: &IBig,
    ) -> Result<impl Iterator<Item = IBig> + use<>, Fault> {
        let mut starts = Vec::from_iter((!predicate.is_equation).then(|| start.clone()));
        let extremes = worlds.iter().step_by(1.max(worlds.len() - 1));
        for (world, landmark) in
            extremes.flat_map(|world| predicate.landmarks.iter().map(move |each| (world, each)))
        {
            let found = unless_raised(self.evaluate(landmark, predicate, world, &IBig::ZERO))?;
            starts.extend(found.filter(|found| found >= start));
        }
        starts.sort();
        let stretch = if predicate.is_equation { 1 } else { STRETCH };
        let ends: Vec<_> = starts.iter().skip(1).cloned().map(Some).chain([None]).collect();
        Ok(starts.into_iter().zip(ends).flat_map(move |(start, end)| {
            let run = (0..stretch).map(move |step| &start + step);
            run.take_while(move |v| end.as_ref().is_none_or(|end| v < end))
        }))
    }

    fn evaluate(
        &mut self,
        formula: &Formula,
        predicate: &Predicate,
        world: &World,
        v: &IBig,
    ) -> Result<IBig, Fault> {
        self.evaluations += 1;
        if self.evaluations > MAX_EVALUATIONS {
            return Err(Fault::Mismatch("one test needs it too often".into()));
        }
        let names = predicate.mentions.iter().map(|name| match &world[name.0] {
            Binding::Known(n) | Binding::Sampled(n) => n,
            Binding::Open => unreachable!("the referee samples what a predicate mentions"),
        });
        let arguments: Vec<_> = names.chain([v]).cloned().map(Datum::Big).collect();
        let mut call = Call::new(&mut self.run, &self.formulas, formula, &arguments)?;
        Ok(integer(&call.finish(&mut self.run)?))
    }
}

/// A candidate that makes a predicate divide by zero does not satisfy it.
fn unless_raised<T>(outcome: Result<T, Fault>) -> Result<Option<T>, Fault> {
    match outcome {
        Err(Fault::Uncaught(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub fn integer(datum: &Datum) -> IBig {
    match datum {
        Datum::Int(n) => IBig::from(*n),
        Datum::Big(n) => n.clone(),
        _ => unreachable!("formulas and the harness give only integers"),
    }
}
