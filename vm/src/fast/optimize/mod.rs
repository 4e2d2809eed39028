//! The optimizer: rounds of passes over the intermediate form, each near-linear.
//!
//! Every pass keeps the order of effects, divergence, sharing (or its absence, by name) and tail
//! calls. None keeps a stuck operation whose result is unused.

mod census;
mod contify;
mod knots;
mod prune;
mod recursion;
mod references;
mod simplify;
mod sink;
mod speculate;
mod strictness;
mod unbox;
mod unroll;

pub(super) use sink::sink;

use super::ir::Program;
use census::Census;
use prune::prune;
use simplify::simplify;

/// A pass that changes the program's shape, and tells whether it did. Simplifying tidies up.
type Pass = fn(&mut Program, &Census) -> bool;

const PASSES: &[Pass] = &[
    knots::tie,
    recursion::untie,
    contify::contify,
    references::promote,
    unbox::unbox,
    strictness::force_early,
];

const MAX_ROUNDS: usize = 10;
/// A program gets fewer rounds if they would visit more steps than this, so that it loads quickly.
/// The first gains the most, and may visit twice as many.
const MAX_WORK: usize = 1_000_000;

pub(super) fn optimize(program: &mut Program) {
    let size = prune(program);
    let rounds = (MAX_WORK / (size + 1)).clamp(usize::from(size < 2 * MAX_WORK), MAX_ROUNDS);
    // Inlining may add this many steps, in all rounds together.
    let mut growth = 2_000 + (2 * size).min(MAX_WORK / 5);
    // Shared branches become join points before their continuations are copied apart.
    let mut reshaped = contify::contify(program, &Census::of(program));
    for _ in 0..rounds {
        let inlined = simplify(program, &mut growth);
        prune(program);
        let mut census = Census::of(program);
        reshaped = false;
        for pass in PASSES {
            if pass(program, &census) {
                (census, reshaped) = (Census::of(program), true);
            }
        }
        if !(sink(program, &census.order) | inlined | reshaped) {
            break;
        }
    }
    if reshaped {
        simplify(program, &mut 0);
        prune(program);
    }
    if rounds == MAX_ROUNDS && unroll::unroll(program) {
        simplify(program, &mut (size + 2_000));
        prune(program);
    }
    speculate::speculate(program);
}
