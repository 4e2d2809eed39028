//! The fuzz targets by name, and the inputs from which a fuzzer starts on each.

use super::{engines, loader, notation, verified_code};
use crate::conformance::Case;
use landin_compiler::{Notation, Options};
use std::path::Path;

/// The size of the longest seed. A fuzzer gets further on short ones.
const MAX_SEED: usize = 4096;

/// What is fuzzed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Loader,
    Engines,
    Notation(Notation),
}

impl Target {
    pub fn all() -> impl Iterator<Item = Target> {
        [Self::Loader, Self::Engines]
            .into_iter()
            .chain(Notation::ALL.iter().copied().map(Self::Notation))
    }

    /// Its name for `cargo fuzz`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Loader => "loader",
            Self::Engines => "engines",
            Self::Notation(notation) => notation.name(),
        }
    }

    pub fn run(self, data: &[u8]) {
        match self {
            Self::Loader => loader(data),
            Self::Engines => _ = engines(data),
            Self::Notation(each) => notation(each, data),
        }
    }

    /// Inputs made from the project's own programs.
    pub fn seeds(self) -> Vec<Vec<u8>> {
        let mut seeds = match self {
            Self::Engines => (0..64).map(|seed| noise(seed, 512)).collect(),
            Self::Loader => {
                let cases = Case::all().into_iter().filter_map(|case| case.assemble().ok());
                let compiled = programs(Notation::Textbook).into_iter().filter_map(|text| {
                    landin_compiler::compile("seed", &text, &Options::new(Notation::Textbook))
                        .output
                });
                let generated = (0..64).map(|seed| verified_code(&noise(seed, 512)));
                let written = programs(Notation::Assembly)
                    .into_iter()
                    .filter_map(|text| landin_assembler::assemble("seed", &text, None).ok());
                cases
                    .chain(compiled)
                    .chain(generated)
                    .chain(written)
                    .map(|image| image.encode())
                    .collect()
            }
            Self::Notation(Notation::Assembly) => {
                let text =
                    |case: Case| format!(".machine {}\n{}", case.machine, case.code).into_bytes();
                Case::all().into_iter().map(text).chain(programs(Notation::Assembly)).collect()
            }
            Self::Notation(Notation::Blc) => {
                let terms: [&[u8]; 4] = [b"0010", b"00000101100000110110", b"\x2f", b"\x18\x20abc"];
                terms.map(Vec::from).into_iter().chain(programs(Notation::Blc)).collect()
            }
            Self::Notation(each) => programs(each),
        };
        seeds.retain(|seed: &Vec<u8>| seed.len() <= MAX_SEED);
        seeds.push(Vec::new());
        seeds
    }
}

/// Pseudo-random bytes, the same for a seed on every host.
pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// The texts of the project's programs in a notation.
fn programs(notation: Notation) -> Vec<Vec<u8>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut pending = ["spec/programs", "examples", "bench/workloads", "assembler/tests"]
        .map(|each| root.join(each))
        .to_vec();
    let mut paths = Vec::new();
    while let Some(path) = pending.pop() {
        match std::fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.flatten().map(|entry| entry.path())),
            Err(_) if Notation::from_path(&path) == Some(notation) => paths.push(path),
            Err(_) => {}
        }
    }
    paths.sort();
    paths.iter().filter_map(|path| std::fs::read(path).ok()).collect()
}
