//! Encodes jumps, calls and evaluations.

use super::super::calls::{Call, Callee, Known, Static, Unknown};
use super::super::data::{Jump, Move, Moves};
use super::super::dispatch::Op;
use super::super::frames::{Frame, Link, Linkage, ReturnAddress, Tail};
use super::super::link::Linker;
use super::super::operands::{self, Acc, Any, Operand, Slot};
use super::super::thunks::{Eval, TailEval};
use super::{array, slot};
use crate::fast::lower::code::{self, Instruction, Line, Register, Source, Target};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The most moves in one operation.
const MAX_MOVES: usize = 4;
/// A call with more arguments has one form only.
const MAX_FORMED_ARGUMENTS: usize = 5;

/// Moves that, one after the other, do what these do at once. `spare` breaks the cycles.
fn sequence(moves: &[(Register, Source)], spare: Register) -> code::Moves {
    let moves = moves.iter().copied().filter(|&(to, from)| from != Source::Register(to));
    if moves.clone().nth(1).is_none() {
        return moves.collect();
    }
    let mut pending: FxHashMap<Register, Source> = moves.clone().collect();
    let mut readers: FxHashMap<Register, usize> = FxHashMap::default();
    moves
        .clone()
        .filter_map(|(_, from)| from.register())
        .for_each(|from| *readers.entry(from).or_default() += 1);
    let mut sequence = code::Moves::new();
    for (first, _) in moves.clone() {
        let mut next = Some(first);
        while let Some(to) = next.filter(|to| readers.get(to).is_none_or(|&count| count == 0))
            && let Some(from) = pending.remove(&to)
        {
            sequence.push((to, from));
            next = from.register().inspect(|from| *readers.entry(*from).or_default() -= 1);
        }
    }
    for (first, _) in moves {
        let mut to = first;
        sequence.extend(pending.contains_key(&first).then_some((spare, Source::Register(first))));
        while let Some(from) = pending.remove(&to).and_then(Source::register) {
            sequence.push((to, Source::Register(if from == first { spare } else { from })));
            to = from;
        }
    }
    sequence
}

/// The moves that put a tail call's arguments in place, if most are there already.
fn few_moves(arguments: &[Source]) -> Option<code::Moves> {
    let moves: code::Moves = (0..).map(Register).zip(arguments.iter().copied()).collect();
    let moves = sequence(&moves, Register(u32::MAX));
    // A cycle takes three moves at least, so the spare register is not among these.
    (moves.len() <= (arguments.len() / 2).min(2)).then_some(moves)
}

impl Linker<'_> {
    pub(super) fn jump(
        &mut self,
        label: Target,
        moves: &[(Register, Source)],
        loops: bool,
        spare: Register,
        following: &[Line],
    ) {
        let moves = sequence(moves, spare);
        self.acc = self.acc.filter(|&acc| moves.iter().all(|&(to, _)| to != acc));
        self.leads_to(label);
        let next = following.iter().find(|line| !matches!(line.instruction, Instruction::LoopEnd));
        let falls = next.is_some_and(|line| {
            matches!(line.instruction, Instruction::Label(next) | Instruction::LoopHead(next, _) if next == label)
        });
        let (early, last) =
            moves.split_at(if falls { moves.len() } else { moves.len().saturating_sub(MAX_MOVES) });
        for chunk in early.chunks(MAX_MOVES) {
            uniform!(self, chunk.iter().map(|step| step.1), |all| {
                sized!(chunk.len(), N in [1 2 3 4] => {
                    self.emit(moves_of::<_, N>(chunk, &all));
                });
            });
        }
        if !falls {
            self.jump_to(self.target(self.label(label)), last, loops);
        }
    }

    fn jump_to(&mut self, target: operands::Target, moves: &[(Register, Source)], loops: bool) {
        uniform!(self, moves.iter().map(|step| step.1), |all| {
            sized!(moves.len(), N in [0 1 2 3 4] => match loops {
                true => self.emit(Jump::<_, N, true> { moves: moves_of(moves, &all), target }),
                false => self.emit(Jump::<_, N, false> { moves: moves_of(moves, &all), target }),
            })
        });
    }

    fn link(&mut self, line: &Line, result: Register) -> Link {
        let frame = self.add_frame(Frame { live: line.live.clone(), handler: self.handler(line) });
        Link { back: ReturnAddress::new(0, line.live.end() + 1), frame, result: slot(result) }
    }

    /// Emits the operation that `make` builds around a link, which returns to its end.
    fn emit_linked<L: Linkage, O: Op>(&mut self, link: L, make: impl FnOnce(L) -> O) {
        self.emit(make(link.ending_at(self.here() + O::WORDS)));
    }

    pub(super) fn eval(&mut self, line: &Line, result: Option<Register>, of: Register) {
        match result.map(|result| self.link(line, result)) {
            Some(link) => held!(self, of, |of| self.emit_linked(link, |link| Eval { of, link })),
            None => held!(self, of, |of| self.emit(TailEval(of))),
        }
        self.acc = result;
    }

    pub(super) fn call(
        &mut self,
        line: &Line,
        result: Option<Register>,
        callee: code::Callee,
        arguments: &[Source],
    ) {
        match (result.map(|result| self.link(line, result)), callee) {
            (Some(link), _) => self.linked_call(callee, arguments, link),
            (None, code::Callee::Known(function, None))
                if let Some(moves) = few_moves(arguments) =>
            {
                self.jump_to(self.target(self.entry(function)), &moves, true);
            }
            (None, _) => self.linked_call(callee, arguments, Tail),
        }
        self.acc = result;
    }

    fn linked_call(&mut self, callee: code::Callee, arguments: &[Source], link: impl Linkage) {
        match callee {
            code::Callee::Known(function, closure) => {
                let target = self.target(self.entry(function));
                match closure {
                    Some(closure) => self.call_of(Known(target, slot(closure)), arguments, link),
                    None => self.call_of(Static(target), arguments, link),
                }
            }
            code::Callee::Unknown(closure) => {
                held!(self, closure, |closure| self.call_of(Unknown(closure), arguments, link))
            }
        }
    }

    fn call_of<C: Callee, L: Linkage>(&mut self, callee: C, arguments: &[Source], link: L) {
        if self.acc.is_some_and(|acc| arguments == [Source::Register(acc)]) {
            self.emit_linked(link, |link| Call { callee, arguments: [Acc], link });
        } else if arguments.len() <= MAX_FORMED_ARGUMENTS {
            uniform!(self, arguments.iter().copied(), |all| {
                sized!(all.len(), N in [1 2 3 4 5] => {
                    let arguments: [_; N] = array(&all);
                    self.emit_linked(link, |link| Call { callee, arguments, link });
                });
            });
        } else {
            let all: Vec<Any> = arguments.iter().map(|&source| self.any(source)).collect();
            sized!(all.len(), N in [6 7 8 9 10 11 12 13 14 15] => {
                let arguments: [_; N] = array(&all);
                self.emit_linked(link, |link| Call { callee, arguments, link });
            });
        }
    }
}

fn moves_of<A: Operand, const N: usize>(
    moves: &[(Register, Source)],
    sources: &[A],
) -> Moves<A, N> {
    Moves(std::array::from_fn(|i| Move { from: sources[i], to: slot(moves[i].0) }))
}
