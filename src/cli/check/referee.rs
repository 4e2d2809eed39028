//! Answers the harness: chooses the values that a test offers, and judges those that it is given.

use super::choices::Choices;
use super::harness::Kind;
use super::play::{Act, Play, Position};
use super::solver::{Binding, MAX_EVALUATIONS, Solver, World};
use dashu_int::IBig;
use landin_compiler::refinement::{Former, PartId, Predicate, Quantified, Refinement};
use landin_vm::Fault;
use std::sync::Arc;

/// The samples of an open name reach so far beyond the largest number at hand.
const SAMPLE_MARGIN: usize = 32;

/// Why the referee ends a test.
#[derive(Debug)]
pub enum Ruling {
    /// The code gave this, which does not realize the part.
    Wrong { part: PartId, position: Position, actual: String },
    /// No value was found that realizes the part.
    NoValue(PartId),
    /// The part's value came from the code, and no sample of its open names accepts it.
    NoInstance(PartId),
    /// The planned choice lies beyond the last value.
    Redundant,
    /// The part's predicate gave no answer.
    Unanswered(PartId, Fault),
}

pub struct Referee {
    refinement: Arc<Refinement>,
    pub solver: Solver,
    pub choices: Choices,
    pub play: Play,
    position: Position,
    /// The outermost value that is being computed.
    pub awaited: Option<(PartId, Position)>,
    /// The quantified names that were chosen, in order.
    pub chosen: Vec<(Quantified, IBig)>,
}

impl Referee {
    pub fn new(refinement: Arc<Refinement>, solver: Solver, choices: Choices) -> Self {
        Self {
            play: Play::new(refinement.clone()),
            refinement,
            solver,
            choices,
            position: Play::START,
            awaited: None,
            chosen: Vec::new(),
        }
    }

    pub fn resume(&mut self, position: Position) {
        self.position = position;
    }

    /// A value must pass the tests for every instance of its `forall`s, so the test chooses one.
    pub fn expect(&mut self, part: PartId) -> Result<Position, Ruling> {
        self.advance(part, Act::Expect, |this, worlds| {
            for &name in &this.refinement.clone()[part].forall {
                let n = this.choices.choose(IBig::ZERO, |n| Ok::<_, Ruling>(Some(n)))?;
                let n = n.ok_or(Ruling::Redundant)?;
                bind(worlds, name, &Binding::Known(n.clone()));
                this.chosen.push((name, n));
            }
            Ok(IBig::ZERO)
        })?;
        self.awaited.get_or_insert((part, self.position));
        Ok(self.position)
    }

    /// Judges a value of this kind. `number` is an integer's value, or an array's length.
    pub fn see(
        &mut self,
        position: Position,
        part: PartId,
        kind: Kind,
        number: IBig,
    ) -> Result<(), Ruling> {
        let refinement = self.refinement.clone();
        let former = &refinement[part].former;
        let wrong = |actual| Ruling::Wrong { part, position, actual };
        let fits = match former {
            Former::Top => true,
            Former::Unit => kind == Kind::Integer && number.is_zero(),
            Former::Nat(_) => kind == Kind::Integer && number >= IBig::ZERO,
            Former::Bool(_) => kind == Kind::Integer && (number.is_zero() || number.is_one()),
            Former::Ref(_) => kind == Kind::Array && number.is_one(),
            Former::Function(..) => kind == Kind::Function,
        };
        if !fits {
            return Err(wrong(describe(kind, &number)));
        }
        let number = if matches!(former, Former::Top) { IBig::NEG_ONE } else { number };
        self.position = position;
        self.advance(part, Act::Give(number.clone()), |this, worlds| {
            let Some(predicate) = former.predicate() else { return Ok(number) };
            if let Some(name) = predicate.names.filter(|name| worlds[0][name.0] == Binding::Open) {
                bind(worlds, name, &Binding::Known(number.clone()));
            }
            sample(worlds, predicate, &number).ok_or(Ruling::NoInstance(part))?;
            let is_sampled = is_sampled(&worlds[0], predicate);
            for world in std::mem::take(worlds) {
                let holds = this.solver.holds(predicate, &world, &number);
                worlds.extend(
                    holds.map_err(|fault| Ruling::Unanswered(part, fault))?.then_some(world),
                );
            }
            match (worlds.is_empty(), is_sampled) {
                (false, _) => Ok(number),
                (true, false) => Err(wrong(this.play.value(part, &number))),
                (true, true) => Err(Ruling::NoInstance(part)),
            }
        })?;
        self.awaited.take_if(|awaited| *awaited == (part, position));
        Ok(())
    }

    /// An offer must do for every instance of its `forall`s, so their names stay open.
    pub fn offer(&mut self, part: PartId) -> Result<Position, Ruling> {
        let refinement = self.refinement.clone();
        let former = &refinement[part].former;
        self.advance(part, Act::Offer, |this, worlds| {
            refinement[part].forall.iter().for_each(|&name| bind(worlds, name, &Binding::Open));
            if let Some(predicate) = former.predicate() {
                sample(worlds, predicate, &IBig::ZERO).ok_or(Ruling::NoValue(part))?;
            }
            let mut next = |start| {
                this.solver
                    .next(former, worlds, start)
                    .map_err(|fault| Ruling::Unanswered(part, fault))
            };
            let least = next(IBig::ZERO)?.ok_or(Ruling::NoValue(part))?;
            let has_others = matches!(former, Former::Top | Former::Nat(_) | Former::Bool(_));
            if !has_others || former.predicate().is_some_and(|own| own.is_equation) {
                return Ok(least);
            }
            this.choices.choose(least, next)?.ok_or(Ruling::Redundant)
        })?;
        Ok(self.position)
    }

    /// Makes a move. If it is new, `decide` gives its number and narrows the worlds.
    fn advance(
        &mut self,
        part: PartId,
        act: Act,
        decide: impl FnOnce(&mut Self, &mut Vec<World>) -> Result<IBig, Ruling>,
    ) -> Result<(), Ruling> {
        if let Some(known) = self.play.after(self.position, (part, act.clone())) {
            self.position = known;
            return Ok(());
        }
        let before = self.play[self.position].worlds.clone();
        let mut worlds = before.to_vec();
        let number = decide(self, &mut worlds)?;
        let worlds = if *before == worlds { before } else { worlds.into() };
        self.position = self.play.add(self.position, (part, act), number, worlds);
        Ok(())
    }

    /// The one value that a part allows at a position, if its predicate is an equation.
    pub fn only_value(&mut self, part: PartId, position: Position) -> Option<String> {
        let predicate = self.refinement[part].former.predicate()?;
        let world = &self.play[position].worlds[0];
        let is_known = |name: &Quantified| matches!(world[name.0], Binding::Known(_));
        predicate.mentions.iter().all(is_known).then_some(())?;
        Some(self.play.value(part, &self.solver.solution(predicate, world).ok()??))
    }
}

fn bind(worlds: &mut Vec<World>, name: Quantified, binding: &Binding) {
    worlds.iter_mut().for_each(|world| world[name.0] = binding.clone());
    worlds.dedup();
}

/// Puts samples in place of the open names that a predicate mentions. `None` if they are too many.
fn sample(worlds: &mut Vec<World>, predicate: &Predicate, at_hand: &IBig) -> Option<()> {
    for name in &predicate.mentions {
        if worlds[0][name.0] == Binding::Open {
            let count = usize::try_from(at_hand).ok()?.checked_add(SAMPLE_MARGIN)?;
            worlds.len().checked_mul(count).filter(|&all| all <= MAX_EVALUATIONS / 16)?;
            let instances = |world: World| {
                (0..count).map(move |n| {
                    let mut instance = world.clone();
                    instance[name.0] = Binding::Sampled(n.into());
                    instance
                })
            };
            *worlds = std::mem::take(worlds).into_iter().flat_map(instances).collect();
        }
    }
    Some(())
}

fn is_sampled(world: &World, predicate: &Predicate) -> bool {
    predicate.mentions.iter().any(|name| matches!(world[name.0], Binding::Sampled(_)))
}

fn describe(kind: Kind, number: &IBig) -> String {
    let noun = match kind {
        Kind::Integer => return number.to_string(),
        Kind::Array if number.is_one() => "a reference",
        Kind::Array => "an array",
        Kind::Function => "a function",
        Kind::Float => "a float",
        Kind::String => "a string",
        Kind::Block => "a tuple or other data",
        Kind::Delayed => "a delayed value",
    };
    noun.into()
}
