//! The rules for Krivine and CLS code: a block is an expression, and its variables are in scope.

use super::{Place, Refusal, Verdict, Verifier};
use crate::{BlockId, Instruction, Machine};

impl Verifier<'_> {
    pub(super) fn term_program(&mut self) -> Verdict {
        self.expression(self.draft.entry, 0)?;
        for &former in &self.draft.functions {
            let makes_function = is_function(self.draft.code.block(former));
            Place::Block(former).require(makes_function, || Refusal::NotAFormer("a function"))?;
            self.expression(former, 0)?;
        }
        Ok(())
    }

    /// Checks a block that runs in an environment of `depth` entries.
    fn expression(&mut self, block: BlockId, mut depth: u32) -> Verdict {
        self.enter(block, |this| {
            let mut previous = None;
            for (id, instruction) in this.draft.code.numbered(block) {
                let place = Place::of(id, instruction);
                if let Some(Place::Instruction(_, opcode)) = previous {
                    place.require(opcode.is_prefix(), || Refusal::Unreachable(opcode))?;
                }
                this.instruction(place, instruction, depth)?;
                depth = this.subexpressions(place, instruction, depth)?;
                previous = Some(place);
            }
            match previous {
                Some(last @ Place::Instruction(_, opcode)) => {
                    last.require(!opcode.is_prefix(), || Refusal::DanglingPrefix)
                }
                _ => Err(Place::Block(block).refuse(Refusal::EmptyBlock)),
            }
        })
    }

    /// Checks an instruction's blocks, and gives the depth for the rest of its own.
    fn subexpressions(
        &mut self,
        place: Place,
        instruction: &Instruction,
        depth: u32,
    ) -> Verdict<u32> {
        use Instruction::*;
        match *instruction {
            Grab | Lam | Fixpoint => return Ok(depth + 1),
            Strict(value) | Let(value) | Letn(value) => {
                self.expression(value, depth)?;
                return Ok(depth + 1);
            }
            Shift(count) => {
                let too_far = Refusal::UnbindsTooMuch { count, available: depth };
                return depth.checked_sub(count).ok_or_else(|| place.refuse(too_far));
            }
            Rec(ref formers) => {
                let depth = depth + formers.len() as u32;
                formers.iter().try_for_each(|&former| self.term_former(former, depth))?;
                return Ok(depth);
            }
            Push(block)
            | FieldOf(_, _, block)
            | RaiseOf(block)
            | ReraiseOf(block)
            | DelayOf(block)
            | ForceOf(block) => self.expression(block, depth)?,
            Pair(first, second) | Apply(first, second) | Couple(first, second) => {
                self.expression(first, depth)?;
                self.expression(second, depth)?;
            }
            Operate(_, ref blocks) | ConstructOf(_, ref blocks) | ArrayOf(ref blocks) => {
                blocks.iter().try_for_each(|&block| self.expression(block, depth))?;
            }
            Case(number, zero, successor) => {
                self.expression(number, depth)?;
                self.expression(zero, depth)?;
                self.expression(successor, depth + 1)?;
            }
            SwitchOf(scrutinee, ref cases) => {
                self.expression(scrutinee, depth)?;
                for (branch, fields) in cases.branches() {
                    self.expression(branch, depth + fields)?;
                }
            }
            TryOf(body, handler) => {
                self.expression(body, depth)?;
                self.expression(handler, depth + 1)?;
            }
            _ => {}
        }
        Ok(depth)
    }

    fn term_former(&mut self, former: BlockId, depth: u32) -> Verdict {
        let code = self.draft.code.block(former);
        let valid = self.draft.machine != Machine::Cls
            || is_function(code)
            || matches!(code, [Instruction::DelayOf(_)]);
        Place::Block(former)
            .require(valid, || Refusal::NotAFormer("a function or delayed value"))?;
        self.expression(former, depth)
    }
}

fn is_function(code: &[Instruction]) -> bool {
    matches!(code, [Instruction::Grab | Instruction::Lam, ..])
}
