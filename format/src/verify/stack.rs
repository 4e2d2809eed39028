//! The rules for SECD, Modern SECD and big-step code.
//!
//! At each instruction the height of the stack and the depth of the environment are known. A
//! *body* is the entry, or the code of a function, thunk or delayed value; it has a stack of its
//! own. A *branch* is any other nested code, and works on the stack of the body around it.

use super::{Place, Refusal, Verdict, Verifier};
use crate::limits::MAX_BRANCH_VALUES;
use crate::{BlockId, Instruction, Machine, Opcode};

/// What is known between two instructions.
#[derive(Clone, Copy)]
struct State {
    /// The number of values on the body's stack.
    height: u32,
    /// The least height since the block began.
    lowest: u32,
    /// The number of entries in the environment.
    depth: u32,
}

/// What surrounds a block.
#[derive(Clone, Copy)]
struct Context {
    /// The values that it cannot reach.
    hidden_values: u32,
    /// The entries that it cannot drop.
    kept_entries: u32,
    /// The place that forbids a tail call, if any.
    no_tail_call: Option<&'static str>,
    /// The place that forbids `IRet`, if any.
    no_return: Option<&'static str>,
    /// Whether it is a branch of the Modern SECD's `ISel`, which ends with `IJoin`.
    joins: bool,
    /// Whether nothing of the body runs after it.
    ends_body: bool,
}

impl Context {
    fn body(kept_entries: u32) -> Self {
        Self {
            hidden_values: 0,
            kept_entries,
            no_tail_call: None,
            no_return: None,
            joins: false,
            ends_body: true,
        }
    }

    /// For a branch that runs on top of a frame, which only its own end removes.
    fn framed(self, height: u32, place: &'static str) -> Self {
        Self { hidden_values: height, no_tail_call: Some(place), no_return: Some(place), ..self }
    }
}

/// One branch of an instruction, and the state in which it starts.
struct Branch {
    block: BlockId,
    start: State,
    context: Context,
    /// Whether it must add exactly one value to the stack.
    gives_one_value: bool,
}

impl Verifier<'_> {
    pub(super) fn stack_program(&mut self) -> Verdict {
        let context = Context { no_return: Some("outside a function"), ..Context::body(0) };
        self.body_in(self.draft.entry, 0, context)?;
        for &former in &self.draft.functions {
            let code = self.draft.code.block(former);
            let valid = matches!(code, [Instruction::PushFC(_) | Instruction::IClos(_)]);
            Place::Block(former).require(valid, || Refusal::NotAFormer("a function"))?;
            self.body_in(former, 0, Context::body(0))?;
        }
        Ok(())
    }

    /// Checks a body, and tells whether it can run off its end.
    fn body_in(&mut self, block: BlockId, depth: u32, context: Context) -> Verdict<bool> {
        let mut state = State { height: 0, lowest: 0, depth };
        let falls = self.sequence(block, &mut state, context)?;
        let balanced = !falls || state.height == 1;
        Place::Block(block).require(balanced, || Refusal::ResultCount(state.height))?;
        Ok(falls)
    }

    /// Checks the body of a closure that is made in an environment of `depth` entries.
    fn closure(&mut self, block: BlockId, depth: u32, parameters: u32) -> Verdict {
        let falls = self.body_in(block, depth + parameters, Context::body(depth))?;
        let returns = !falls || self.draft.machine != Machine::Msecd;
        Place::Block(block).require(returns, || Refusal::FallsOff(Opcode::IRet))
    }

    fn stack_former(&mut self, former: BlockId, depth: u32) -> Verdict {
        use Instruction::{Delay, IClos, PushC, PushFC};
        let code = self.draft.code.block(former);
        let valid = matches!(code, [PushFC(_) | IClos(_) | Delay(_) | PushC(_)]);
        let kinds = "a function, thunk or delayed value";
        Place::Block(former).require(valid, || Refusal::NotAFormer(kinds))?;
        self.body_in(former, depth, Context::body(depth)).map(drop)
    }

    /// Takes `state` through a block, and tells whether the code after the block can run.
    fn sequence(&mut self, block: BlockId, state: &mut State, context: Context) -> Verdict<bool> {
        self.enter(block, |this| {
            let code = &this.draft.code;
            let mut remaining = code.block(block).len();
            let mut ended_by = None;
            for (id, instruction) in code.numbered(block) {
                let place = Place::of(id, instruction);
                if let Some(opcode) = ended_by {
                    return Err(place.refuse(Refusal::Unreachable(opcode)));
                }
                this.instruction(place, instruction, state.depth)?;
                remaining -= 1;
                let here = Context { ends_body: context.ends_body && remaining == 0, ..context };
                if !this.step(place, instruction, state, here)? {
                    ended_by = Some(instruction.opcode());
                }
            }
            let joins = !context.joins || ended_by.is_some();
            Place::Block(block).require(joins, || Refusal::FallsOff(Opcode::IJoin))?;
            Ok(matches!(ended_by, None | Some(Opcode::IJoin)))
        })
    }

    /// Takes `state` through an instruction, and tells whether it falls through to the next.
    fn step(
        &mut self,
        place: Place,
        instruction: &Instruction,
        state: &mut State,
        context: Context,
    ) -> Verdict<bool> {
        use Instruction::*;
        let (needed, given) = stack_effect(instruction);
        let available = state.height - context.hidden_values;
        let barrier = match instruction {
            TailApply => context.no_tail_call,
            IRet => context.no_return,
            IJoin if !context.joins => Some("anywhere but at the end of a branch of `ISel`"),
            _ => None,
        };
        if let Some(barrier) = barrier {
            return Err(place.refuse(Refusal::Misplaced(barrier)));
        }
        place.require(needed <= available, || Refusal::Underflow { needed, available })?;
        state.lowest = state.lowest.min(state.height - needed);
        state.height = state.height - needed + given;
        match *instruction {
            PushC(body) | Delay(body) => self.closure(body, state.depth, 0)?,
            PushFC(body) | IClos(body) => self.closure(body, state.depth, 1)?,
            PushRC(body) | IClosrec(body) => self.closure(body, state.depth, 2)?,
            Bind | ILet => state.depth += 1,
            IEndLet => unbind(place, state, 1, context)?,
            Unbind(count) => unbind(place, state, count, context)?,
            Rec(ref formers) => {
                state.depth += formers.len() as u32;
                formers.iter().try_for_each(|&former| self.stack_former(former, state.depth))?;
            }
            TailApply | IRet | IJoin => {
                let found = available;
                place.require(needed == found, || Refusal::Leftovers { needed, found })?;
                return Ok(false);
            }
            Raise | Reraise => return Ok(false),
            Sel(..) | ISel(..) | Switch(_) | Try(..) => {
                let branches = branches(self.draft.machine, instruction, *state, context);
                return self.join(place, branches, state);
            }
            _ => {}
        }
        Ok(true)
    }

    /// Checks an instruction's branches, takes `state` past them, and tells whether any gets there.
    fn join(&mut self, place: Place, branches: Vec<Branch>, state: &mut State) -> Verdict<bool> {
        let before = *state;
        let mut joined = None;
        for Branch { block, start, context, gives_one_value } in branches {
            let mut end = State { lowest: before.height, ..start };
            let falls = self.sequence(block, &mut end, context)?;
            state.lowest = state.lowest.min(end.lowest);
            let branch = Place::Block(block);
            let widest = if falls { end.height.max(before.height) } else { before.height };
            if falls && gives_one_value {
                let given = end.height - before.height;
                branch.require(given == 1, || Refusal::ResultCount(given))?;
            }
            branch.require(widest - end.lowest <= MAX_BRANCH_VALUES, || Refusal::WideBranch)?;
            if falls {
                let left = end.depth - before.depth;
                branch.require(left == 0 || context.ends_body, || Refusal::LeavesBindings(left))?;
                let (first, second) = (*joined.get_or_insert(end.height), end.height);
                place.require(first == second, || Refusal::Unbalanced { first, second })?;
                state.height = second;
            }
        }
        Ok(joined.is_some())
    }
}

/// The branches of an instruction that has taken its operand and so reached `state`.
fn branches(
    machine: Machine,
    instruction: &Instruction,
    state: State,
    around: Context,
) -> Vec<Branch> {
    let context = Context { kept_entries: state.depth, joins: false, ..around };
    let plain = |block, start| Branch { block, start, context, gives_one_value: false };
    let framed = |block, joins, place| Branch {
        block,
        start: state,
        context: Context { joins, ends_body: false, ..context.framed(state.height, place) },
        gives_one_value: true,
    };
    match *instruction {
        Instruction::ISel(then, otherwise) if machine == Machine::Msecd => {
            [then, otherwise].map(|block| framed(block, true, "in a branch of `ISel`")).into()
        }
        Instruction::ISel(then, otherwise) | Instruction::Sel(then, otherwise) => {
            vec![plain(then, state), plain(otherwise, state)]
        }
        Instruction::Switch(ref cases) => cases
            .branches()
            .map(|(block, fields)| plain(block, State { depth: state.depth + fields, ..state }))
            .collect(),
        Instruction::Try(body, handler) => vec![
            framed(body, false, "in the body of `Try`"),
            plain(handler, State { height: state.height + 1, ..state }),
        ],
        _ => Vec::new(),
    }
}

fn unbind(place: Place, state: &mut State, count: u32, context: Context) -> Verdict {
    let available = state.depth - context.kept_entries;
    place.require(count <= available, || Refusal::UnbindsTooMuch { count, available })?;
    state.depth -= count;
    Ok(())
}

/// How many values an instruction takes from the stack and how many it gives, its branches aside.
fn stack_effect(instruction: &Instruction) -> (u32, u32) {
    use Instruction::*;
    match *instruction {
        PushN(_) | SubstV(_) | PushC(_) | PushFC(_) | PushRC(_) | GetNewAddr | PushL(_) => (0, 1),
        IConst(_) | IConstb(_) | IAcc(_) | IClos(_) | IClosrec(_) => (0, 1),
        Literal(_) | Global(_) | Delay(_) => (0, 1),
        GetFromHeap | Field(..) | Force | IJoin => (1, 1),
        Sel(..) | Pop | ILet | ISel(..) | IRet | Bind | Drop | Switch(_) | Raise | Reraise => {
            (1, 0)
        }
        App | Op(_) | EqTest | PutToHeap | IAdd | ISub | IMul | IEq | IApp => (2, 1),
        Swap => (2, 2),
        TailApply => (2, 0),
        Prim(primitive) => (primitive.arity() as u32, 1),
        Construct(layout) => (layout.size, 1),
        Array(length) => (length, 1),
        _ => (0, 0),
    }
}
