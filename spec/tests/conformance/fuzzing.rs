//! Quick, seeded runs of the fuzz targets. `LANDIN_FUZZ_ROUNDS` multiplies their length.

use landin_compiler::Notation;
use landin_format::Opcode;
use landin_spec::fuzzing::{Target, engines, noise, verified_code};
use std::collections::BTreeSet;
use std::panic::catch_unwind;

fn rounds(quick: u64) -> u64 {
    quick * std::env::var("LANDIN_FUZZ_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// A seed, with a few runs of its bytes dropped, changed, or taken from another.
fn mutant(seeds: &[Vec<u8>], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = random.choice(seeds).unwrap().clone();
    for _ in 0..random.u8(1..4) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..4));
        let donor = random.choice(seeds).unwrap();
        let graft: Vec<_> = match random.u8(..3) {
            0 => Vec::new(),
            1 => (start..end).map(|at| bytes[at] ^ 1 << random.u8(..8)).collect(),
            _ => donor
                .iter()
                .skip(random.usize(..=donor.len()))
                .take(random.usize(..12))
                .copied()
                .collect(),
        };
        bytes.splice(start..end, graft);
    }
    bytes
}

fn survives(target: Target, quick: u64) {
    let (seeds, mut random) = (target.seeds(), fastrand::Rng::with_seed(1));
    for _ in 0..rounds(quick) {
        let input = mutant(&seeds, &mut random);
        assert!(catch_unwind(|| target.run(&input)).is_ok(), "on b\"{}\"", input.escape_ascii());
    }
}

#[test]
fn the_loader_survives_mutants() {
    survives(Target::Loader, 3000);
}

#[test]
fn each_notation_survives_mutants() {
    for &notation in Notation::ALL {
        survives(Target::Notation(notation), if notation == Notation::Ocaml { 60 } else { 200 });
    }
}

#[test]
fn the_engines_agree_on_verified_code() {
    let total = rounds(400);
    let compare = |&seed: &u64| {
        catch_unwind(|| engines(&noise(seed, 512))).unwrap_or_else(|_| panic!("seed {seed}"))
    };
    let compared = (0..total).filter(compare).count() as u64;
    assert!(compared > total / 3, "only {compared} of {total} programs had a specified outcome");
}

#[test]
fn the_generator_reaches_every_instruction() {
    let mut missing: BTreeSet<_> = Opcode::ALL.iter().copied().collect();
    let complete = (0..2000).any(|seed| {
        for instruction in verified_code(&noise(seed, 512)).code.instructions() {
            missing.remove(&instruction.opcode());
        }
        missing.is_empty()
    });
    assert!(complete, "{missing:?}");
}
