//! Seeded random cases that shrink.
//!
//! A generator draws from a tree of choices, with a subtree for each part of what it makes. Any
//! tree gives a well-typed case, so shrinking just cuts a subtree or puts one in its parent's place.
//!
//! `LANDIN_CASES=100` runs a hundred times as many cases, and `LANDIN_SEED=n` starts elsewhere.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// The choices for one part of a case. Those for its own parts are made when first asked for.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// With 0, every pick is the first alternative.
    seed: u64,
    /// Roughly how many nodes the part may have.
    size: u32,
    parts: Vec<Choices>,
    /// A fuzzer's bytes. Each new part mixes one into its seed, so a changed byte changes few parts.
    steering: Rc<[u8]>,
}

/// Reads one node of a tree of choices.
pub struct Draw<'c> {
    choices: &'c mut Choices,
    random: fastrand::Rng,
    parts_taken: usize,
}

impl Choices {
    /// How many of a fuzzer's bytes steer a tree.
    pub const STEERING_SIZE: usize = 256;

    /// The tree that these bytes steer.
    pub fn steered(seed: u64, size: u32, steering: &[u8]) -> Choices {
        Choices { seed, size, parts: Vec::new(), steering: steering.into() }
    }

    pub fn draw(&mut self) -> Draw<'_> {
        Draw { random: fastrand::Rng::with_seed(self.seed), choices: self, parts_taken: 0 }
    }

    /// The paths to this node and all below it, the outer ones first.
    fn paths(&self) -> Vec<Vec<usize>> {
        let below = self.parts.iter().enumerate().flat_map(|(index, part)| {
            part.paths().into_iter().map(move |path| [vec![index], path].concat())
        });
        std::iter::once(Vec::new()).chain(below).collect()
    }

    fn at(&mut self, path: &[usize]) -> &mut Choices {
        path.iter().fold(self, |node, &index| &mut node.parts[index])
    }

    /// Simpler trees to put in this one's place: leaves, and its subtrees, bare or as the only part
    /// of the simplest node.
    fn simpler(&mut self) -> Vec<Choices> {
        let leaves = [Choices::default(), Choices { seed: self.seed, ..Choices::default() }];
        let inner = self.paths().into_iter().skip(1).flat_map(|path| {
            let subtree = self.at(&path).clone();
            [subtree.clone(), Choices { parts: vec![subtree], ..Choices::default() }]
        });
        leaves.into_iter().chain(inner).collect()
    }
}

impl Draw<'_> {
    pub fn is_leaf(&self) -> bool {
        self.choices.size == 0
    }

    pub fn below(&mut self, count: usize) -> usize {
        // One draw whatever the count, so that later picks stay when a scope changes.
        let drawn = self.random.u32(..) as usize;
        if self.choices.seed == 0 { 0 } else { drawn % count }
    }

    /// True about once in `count` times, and never in the simplest case.
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, alternatives: &[T]) -> T {
        alternatives[self.below(alternatives.len())].clone()
    }

    /// The choices for the next part.
    pub fn part(&mut self) -> Draw<'_> {
        let (index, parent) = (self.parts_taken, &mut *self.choices);
        self.parts_taken += 1;
        if index == parent.parts.len() {
            let mut random = fastrand::Rng::with_seed(parent.seed.rotate_left(17) ^ index as u64);
            let mut seed = if parent.seed == 0 { 0 } else { random.u64(1..) };
            let byte = parent.steering.get((seed % Choices::STEERING_SIZE as u64) as usize);
            seed ^= byte.map_or(0, |&byte| u64::from(byte) << 32);
            let size = parent.size * random.u32(10..70) / 100;
            parent.parts.push(Choices {
                seed,
                size,
                parts: Vec::new(),
                steering: parent.steering.clone(),
            });
        }
        parent.parts[index].draw()
    }
}

fn variable(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().expect("a number"))
}

/// Tests `cases` cases of up to this size, and panics with the smallest failure that it can find.
/// `text` shows a case, and its length measures it.
pub fn for_all<T>(
    cases: u64,
    size: u32,
    generate: impl Fn(Draw) -> T,
    text: impl Fn(&T) -> String,
    property: impl Fn(&T) -> Result<(), String>,
) {
    let holds = |case: &T| {
        catch_unwind(AssertUnwindSafe(|| property(case))).unwrap_or(Err("it panics".into()))
    };
    let first = variable("LANDIN_SEED").unwrap_or(1);
    for seed in first..first + cases * variable("LANDIN_CASES").unwrap_or(1) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut choices =
            Choices { seed: random.u64(1..), size: random.u32(4..size), ..Choices::default() };
        let case = generate(choices.draw());
        let Err(mut complaint) = holds(&case) else { continue };
        let mut shown = text(&case);
        let (mut position, mut is_minimal) = (0, true);
        while let Some(path) = choices.paths().get(position) {
            position += 1;
            for simpler in choices.at(path).simpler() {
                let mut candidate = choices.clone();
                *candidate.at(path) = simpler;
                let case = generate(candidate.draw());
                if text(&case).len() < shown.len()
                    && let Err(new_complaint) = holds(&case)
                {
                    (choices, shown, complaint) = (candidate, text(&case), new_complaint);
                    (position, is_minimal) = (position - 1, false);
                    break;
                }
            }
            if position == choices.paths().len() && !is_minimal {
                (position, is_minimal) = (0, true);
            }
        }
        panic!("with LANDIN_SEED={seed}, shrunk to\n\n{shown}\n\n{complaint}");
    }
}
