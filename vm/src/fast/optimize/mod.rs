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
#[cfg(test)]
mod tests;
mod unbox;
mod unroll;

pub(super) use census::Census;
pub(super) use prune::prune;
pub(super) use sink::sink;

use super::ir::Program;

const MAX_ROUNDS: usize = 10;
/// A program gets fewer rounds if they would visit more steps than this, so that it loads quickly.
const MAX_WORK: usize = 2_000_000;

pub(super) fn optimize(program: &mut Program) {
    let size = prune(program);
    // Inlining may add this many steps, in all rounds together.
    let mut growth = 2_000 + (2 * size).min(MAX_WORK / MAX_ROUNDS);
    // Shared branches become join points before their continuations are copied apart.
    let mut reshaped = contify::contify(program);
    for _ in 0..(MAX_WORK / (size + 1)).min(MAX_ROUNDS) {
        let inlined = simplify::simplify(program, &mut growth);
        prune(program);
        reshaped = knots::tie(program, &Census::of(program))
            | recursion::untie(program)
            | contify::contify(program)
            | references::promote(program)
            | unbox::unbox(program)
            | strictness::force_early(program);
        if !(sink(program, program.preorder()) | inlined | reshaped) {
            break;
        }
    }
    if reshaped {
        simplify::simplify(program, &mut 0);
        prune(program);
    }
    if size < MAX_WORK / MAX_ROUNDS && unroll::unroll(program) {
        simplify::simplify(program, &mut (size + 2_000));
        prune(program);
    }
    speculate::speculate(program);
}
