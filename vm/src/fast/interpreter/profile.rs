//! Counts the operations that run, and the pairs of them that could be fused.

use super::dispatch::{Flow, Handler, Registers, Routine, handler};
use super::link::Placed;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How often each of the fast engine's opcodes ran, the most frequent first. The names are for
/// people, and change between releases.
#[derive(Clone, Debug, Default)]
pub struct OpcodeCounts {
    pub opcodes: Vec<(String, u64)>,
    /// Two opcodes, and how often the first fell through, or jumped, to the second.
    pub pairs: Vec<(String, String, u64)>,
}

pub(super) struct Profile {
    operations: Vec<Placed>,
    /// The index of the operation at each offset.
    indices: Vec<u32>,
    runs: Vec<AtomicU64>,
    falls: Vec<AtomicU64>,
}

struct Count;

impl Routine for Count {
    #[inline(always)]
    fn step(r: &mut Registers) -> Flow {
        let (pc, vm) = (r.pc, r.vm());
        let Some(profile) = &vm.program.profile else {
            unreachable!("only counted code has this handler")
        };
        let index = profile.indices[vm.program.offset(pc)] as usize;
        let (operation, previous) =
            (&profile.operations[index], std::mem::replace(&mut vm.counted, index));
        profile.runs[index].fetch_add(1, Relaxed);
        if profile.operations[previous].next == operation.offset {
            profile.falls[previous].fetch_add(1, Relaxed);
        }
        let handler = operation.handler;
        // SAFETY: it is the handler of the operation at `pc`.
        unsafe { r.hand_over(handler) }
    }
}

impl Profile {
    /// Counts the operation at `pc`, and runs it.
    pub const HANDLER: Handler = handler::<Count>;

    pub fn new(operations: Vec<Placed>, words: usize) -> Profile {
        let mut indices = vec![0; words + 1];
        operations
            .iter()
            .zip(0..)
            .for_each(|(operation, index)| indices[operation.offset as usize] = index);
        let [runs, falls] =
            [(); 2].map(|()| operations.iter().map(|_| AtomicU64::new(0)).collect());
        Profile { operations, indices, runs, falls }
    }

    pub fn counts(&self) -> OpcodeCounts {
        let (mut opcodes, mut pairs) = (FxHashMap::default(), FxHashMap::default());
        for ((operation, runs), falls) in self.operations.iter().zip(&self.runs).zip(&self.falls) {
            let next = &self.operations[self.indices[operation.next as usize] as usize];
            *opcodes.entry(operation.name).or_insert(0) += runs.load(Relaxed);
            *pairs.entry((operation.name, next.name)).or_insert(0) += falls.load(Relaxed);
        }
        let mut counts = OpcodeCounts {
            opcodes: opcodes
                .into_iter()
                .filter(|entry| entry.1 > 0)
                .map(|(name, n)| (short(name), n))
                .collect(),
            pairs: pairs
                .into_iter()
                .filter(|entry| entry.1 > 0)
                .map(|((a, b), n)| (short(a), short(b), n))
                .collect(),
        };
        counts.opcodes.sort_by(|a, b| (b.1, a).cmp(&(a.1, b)));
        counts.pairs.sort_by(|a, b| (b.2, a).cmp(&(a.2, b)));
        counts
    }
}

/// A type's name without its paths and spaces.
fn short(name: &str) -> String {
    let parts = name.split_inclusive(['<', '>', ',']);
    parts.map(|part| part.rsplit("::").next().unwrap_or(part).trim()).collect()
}
