//! The verifier. It visits each instruction once, and is the only way to an [`Image`](crate::Image).
//!
//! This file holds the walk over the forest of blocks. The rules are in its modules: for what
//! surrounds the code, for single operands, and for the two kinds of machine.

mod declarations;
mod operands;
mod refusal;
mod stack;
mod term;

pub use refusal::{Place, Refusal, VerifyError};

use crate::limits::{MAX_NESTING, max_bound_fields};
use crate::{BlockId, Draft, Instruction, InstructionId, with_stack};

type Verdict<T = ()> = Result<T, VerifyError>;

pub(crate) fn verify(draft: &Draft) -> Verdict {
    declarations::check(draft).map_err(|reason| Place::Image.refuse(reason))?;
    let used = vec![false; draft.code.block_count()];
    let mut verifier = Verifier { draft, used, nesting: 0, bound_fields: 0 };
    if draft.machine.is_stack_machine() {
        verifier.stack_program()?;
    } else {
        verifier.term_program()?;
    }
    match verifier.used.iter().position(|&used| !used) {
        Some(block) => Err(Place::Block(BlockId(block as u32)).refuse(Refusal::UnusedBlock)),
        None => Ok(()),
    }
}

impl Place {
    fn of(id: InstructionId, instruction: &Instruction) -> Self {
        Self::Instruction(id, instruction.opcode())
    }

    #[cold]
    fn refuse(self, reason: Refusal) -> VerifyError {
        VerifyError { place: self, reason }
    }

    #[inline]
    fn require(self, holds: bool, reason: impl FnOnce() -> Refusal) -> Verdict {
        if holds { Ok(()) } else { Err(self.refuse(reason())) }
    }
}

struct Verifier<'a> {
    draft: &'a Draft,
    /// By block.
    used: Vec<bool>,
    nesting: u32,
    /// By the cases seen so far.
    bound_fields: u64,
}

impl Verifier<'_> {
    /// Runs `check` on a block, which must not have been met before.
    fn enter<T>(
        &mut self,
        block: BlockId,
        check: impl FnOnce(&mut Self) -> Verdict<T>,
    ) -> Verdict<T> {
        let place = Place::Block(block);
        let used = std::mem::replace(&mut self.used[block.0 as usize], true);
        place.require(!used, || Refusal::SharedBlock)?;
        place.require(self.nesting <= MAX_NESTING, || Refusal::TooDeep)?;
        self.nesting += 1;
        let verdict = with_stack(|| check(self));
        self.nesting -= 1;
        verdict
    }

    /// Checks what needs no knowledge of the stack, in an environment of `depth` entries.
    /// After it, the instruction's blocks are known to exist.
    fn instruction(&mut self, place: Place, instruction: &Instruction, depth: u32) -> Verdict {
        operands::check(self.draft, instruction, depth).map_err(|reason| place.refuse(reason))?;
        if let Instruction::Switch(cases) | Instruction::SwitchOf(_, cases) = instruction {
            self.bound_fields += cases.branches().map(|(_, size)| u64::from(size)).sum::<u64>();
            let limit = max_bound_fields(self.draft.code.instruction_count());
            place.require(self.bound_fields <= limit, || Refusal::TooManyFields(limit))?;
        }
        Ok(())
    }
}
