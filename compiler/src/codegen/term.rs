//! Code for the term machines, Krivine's and CLS.
//!
//! A term becomes prefixes and one final instruction. The term that a prefix is about is the rest
//! of the same block, so a chain of λs, applications or `let`s takes no native stack.

use super::emitter::{Depth, Emitter, truth_cases};
use crate::core::{Mode, Term, TermId};
use landin_format::{BlockId, Instruction, Layout, Machine, Tag};

/// The entry, and the table.
pub(super) fn program(
    out: &mut Emitter,
    root: TermId,
    functions: &[TermId],
) -> (BlockId, Vec<BlockId>) {
    let entry = block(out, root, Depth::EMPTY);
    (entry, functions.iter().map(|&function| block(out, function, Depth::EMPTY)).collect())
}

/// What is left of a term once an instruction has been emitted for it.
enum Rest {
    /// After a prefix: this term, in an environment of this depth.
    Term(TermId, Depth),
    Nothing,
}

fn block(out: &mut Emitter, term: TermId, depth: Depth) -> BlockId {
    let own_step = if out.machine == Machine::Cls { cls } else { krivine };
    let (block, ()) = out.block(|out| {
        let mut rest = Rest::Term(term, depth);
        while let Rest::Term(term, depth) = rest {
            rest = own_step(out, term, depth).unwrap_or_else(|| shared(out, term, depth));
        }
    });
    block
}

fn blocks(out: &mut Emitter, terms: &[TermId], depth: Depth) -> Box<[BlockId]> {
    terms.iter().map(|&term| block(out, term, depth)).collect()
}

fn last(out: &mut Emitter, instruction: Instruction, origin: TermId) -> Rest {
    out.emit(instruction, origin);
    Rest::Nothing
}

/// Emits a prefix that binds what `origin` binds, for `body`.
fn binding(
    out: &mut Emitter,
    instruction: Instruction,
    origin: TermId,
    body: TermId,
    depth: Depth,
) -> Rest {
    let mut bound = None;
    out.terms[origin].for_each_binder(|variable| bound = Some(variable));
    out.emit_binding(instruction, origin, bound);
    Rest::Term(body, out.bind(bound, depth))
}

/// Pushes the closure of `argument`.
fn push(out: &mut Emitter, argument: TermId, origin: TermId, depth: Depth) {
    let instruction = match out.index(argument, depth) {
        Some(index) if !out.paper => Instruction::PushVar(index),
        _ => Instruction::Push(block(out, argument, depth)),
    };
    out.emit(instruction, origin);
}

/// The first instructions of a term, if it has some that only the Krivine machines have.
fn krivine(out: &mut Emitter, term: TermId, depth: Depth) -> Option<Rest> {
    use Instruction::*;
    let terms = out.terms;
    let pair = |out: &mut Emitter, parts: &[TermId], origin| {
        let pair = Pair(block(out, parts[0], depth), block(out, parts[1], depth));
        last(out, pair, origin)
    };
    Some(match terms[term] {
        Term::Lambda(_, body) => binding(out, Grab, term, body, depth),
        Term::Apply(function, argument) => {
            push(out, argument, term, depth);
            Rest::Term(function, depth)
        }
        Term::Fix(_, body) => {
            out.emit(Fix, term);
            binding(out, Grab, term, body, depth)
        }
        Term::Primitive(primitive, ref operands) => {
            operands.iter().rev().for_each(|&operand| push(out, operand, term, depth));
            last(out, Frame(primitive), term)
        }
        Term::IfZero(number, choices) => {
            push(out, number, term, depth);
            match &terms[choices] {
                Term::Construct(Tag::TUPLE, parts) if parts.len() == 2 => pair(out, parts, choices),
                _ => Rest::Term(choices, depth),
            }
        }
        // Elsewhere a pair is a block, as on every other machine.
        Term::Construct(_, ref parts) if out.paper => pair(out, parts, term),
        Term::Field(_, field, whole) if out.paper => {
            let (selector, ()) =
                out.block(|out| out.emit(if field == 0 { Fst } else { Snd }, term));
            out.emit(Push(selector), term);
            Rest::Term(whole, depth)
        }
        Term::Let(Mode::Strict, _, value, body) => {
            let value = block(out, value, depth);
            binding(out, Strict(value), term, body, depth)
        }
        Term::Let(_, _, value, body) => {
            push(out, value, term, depth);
            binding(out, Grab, term, body, depth)
        }
        Term::Sequence(first, second) => {
            let first = block(out, first, depth);
            out.emit(Strict(first), term);
            Rest::Term(second, depth.deeper())
        }
        _ => return None,
    })
}

/// The first instructions of a term, if it has some that only the CLS machine has.
fn cls(out: &mut Emitter, term: TermId, depth: Depth) -> Option<Rest> {
    use Instruction::*;
    let terms = out.terms;
    let prefix = |out: &mut Emitter, instruction, operand| {
        out.emit(instruction, term);
        Rest::Term(operand, depth)
    };
    Some(match terms[term] {
        Term::Lambda(_, body) => binding(out, Lam, term, body, depth),
        Term::Fix(_, body) => binding(out, Fixpoint, term, body, depth),
        Term::Apply(function, argument) => {
            let apply = Apply(block(out, function, depth), block(out, argument, depth));
            last(out, apply, term)
        }
        Term::Successor(number) => prefix(out, Succ, number),
        Term::NatCase(number, zero, predecessor, successor) => {
            let (number, zero) = (block(out, number, depth), block(out, zero, depth));
            let inner = out.bind([predecessor], depth);
            let case = Case(number, zero, block(out, successor, inner));
            out.emit_binding(case, term, [predecessor]);
            Rest::Nothing
        }
        Term::Construct(Tag::TUPLE, ref parts) if parts.len() == 2 => {
            let couple = Couple(block(out, parts[0], depth), block(out, parts[1], depth));
            last(out, couple, term)
        }
        Term::Field(layout, field, whole) if layout == Layout::tuple(2) => {
            prefix(out, if field == 0 { First } else { Second }, whole)
        }
        Term::Let(mode, _, value, body) => {
            let value = block(out, value, depth);
            binding(
                out,
                if mode == Mode::Name { Letn(value) } else { Let(value) },
                term,
                body,
                depth,
            )
        }
        Term::Sequence(first, second) => {
            let first = block(out, first, depth);
            out.emit(Let(first), term);
            prefix(out, Shift(1), second)
        }
        Term::Primitive(primitive, ref operands) => {
            let operate = Operate(primitive, blocks(out, operands, depth));
            last(out, operate, term)
        }
        _ => return None,
    })
}

/// The first instruction of any other term.
fn shared(out: &mut Emitter, term: TermId, depth: Depth) -> Rest {
    use Instruction::*;
    let terms = out.terms;
    let instruction = match terms[term] {
        Term::Variable(variable) => {
            out.variable(variable, term, depth);
            return Rest::Nothing;
        }
        Term::Literal(ref literal) => {
            out.literal(literal, term);
            return Rest::Nothing;
        }
        Term::LetRec(ref members, body) => {
            let names = || members.iter().map(|&(name, _)| name);
            let inner = out.bind(names(), depth);
            let formers = members.iter().map(|&(_, member)| block(out, member, inner)).collect();
            out.emit_binding(Rec(formers), term, names());
            return Rest::Term(body, inner);
        }
        Term::Switch(ref switch) => {
            let scrutinee = block(out, switch.scrutinee, depth);
            out.switch(
                switch,
                term,
                |cases| SwitchOf(scrutinee, cases),
                |out, fields, body| {
                    let inner = out.bind(fields.iter().copied(), depth);
                    block(out, body, inner)
                },
            );
            return Rest::Nothing;
        }
        Term::Try(body, exception, handler) => {
            let body = block(out, body, depth);
            let inner = out.bind([exception], depth);
            let handler = block(out, handler, inner);
            out.emit_binding(TryOf(body, handler), term, [exception]);
            return Rest::Nothing;
        }
        Term::If(test, then, otherwise) => {
            let [test, then, otherwise] =
                [test, then, otherwise].map(|each| block(out, each, depth));
            SwitchOf(test, truth_cases(then, otherwise))
        }
        Term::Construct(tag, ref fields) => ConstructOf(tag, blocks(out, fields, depth)),
        Term::Array(ref elements) => ArrayOf(blocks(out, elements, depth)),
        Term::Field(layout, field, whole) => FieldOf(layout, field, block(out, whole, depth)),
        Term::Raise(exception) => RaiseOf(block(out, exception, depth)),
        Term::Reraise(exception) => ReraiseOf(block(out, exception, depth)),
        Term::Delay(body) => DelayOf(block(out, body, depth)),
        Term::Force(delayed) => ForceOf(block(out, delayed, depth)),
        ref other => unreachable!("the passes leave no {other:?} for {}", out.machine),
    };
    last(out, instruction, term)
}
