//! Lifts Krivine code. What a term pushes stays symbolic until it is bound, passed or evaluated.
//!
//! The code is untyped, so the published instructions get meanings as values: `Frame op` is a
//! curried function, `Fst` and `Snd` are 0 and 1, and `Pair` is a function that evaluates its
//! argument and picks a part.

use super::term::{Code, Destination};
use super::{Entry, Lifter, Scope};
use crate::fast::ir::{Atom, ClosureKind, End, Vars};
use landin_format::{BlockId, Instruction, InstructionId, Primitive};
use smallvec::smallvec;

/// A closure on the symbolic stack.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Code(BlockId, Scope),
    Entry(Entry),
}

impl<'image> Lifter<'image> {
    pub(super) fn krivine(
        &mut self,
        mut code: Code<'image>,
        mut scope: Scope,
        mut stack: Vec<Argument>,
        to: Destination,
    ) -> Atom {
        use Instruction::*;
        let head = loop {
            match *code.head() {
                Push(block) => stack.push(Argument::Code(block, scope)),
                PushVar(index) => stack.push(Argument::Entry(self.scopes.get(scope, index.0))),
                Grab => {
                    let Some(argument) = stack.pop() else { break self.close(code, scope, false) };
                    let entry = self.suspend(argument);
                    scope = self.bind(scope, entry);
                }
                Strict(block) => {
                    let value = self.value(block, scope);
                    scope = self.bind(scope, Entry::Value(value));
                }
                Rec(ref formers) => scope = self.recursive(formers, scope),
                Fix => break self.fixed_point(code.rest(), scope),
                Frame(primitive) => break Entry::Value(self.frame(primitive, code.at, &mut stack)),
                Pair(first, second) => match stack.pop() {
                    None => break Entry::Value(self.pair([first, second], scope)),
                    Some(selector) => {
                        let selector = self.force_argument(selector);
                        let choose = |lifter: &mut Self, to| {
                            let branches = lifter.choice(selector, [second, first], scope);
                            lifter.branches(&branches, to);
                        };
                        if stack.is_empty() {
                            return self.fork(to, choose);
                        }
                        break Entry::Value(self.fork(Destination::Here, choose));
                    }
                },
                _ => match self.atomic(code, scope) {
                    Some(entry) => break entry,
                    None if stack.is_empty() => return self.extension(code, scope, to),
                    None => break Entry::Value(self.extension(code, scope, Destination::Here)),
                },
            }
            code = code.rest();
        };
        let mut value = self.evaluate(head);
        while let Some(argument) = stack.pop() {
            let entry = self.suspend(argument);
            let argument = self.share(entry);
            value = self.apply(value, argument);
        }
        self.deliver(value, to)
    }

    /// The entry for a term that needs no closure of its own.
    fn atomic(&self, code: Code, scope: Scope) -> Option<Entry> {
        Some(Entry::Value(match *code.head() {
            Instruction::Access(index) => return Some(self.scopes.get(scope, index.0)),
            Instruction::Const(n) => self.integer(n),
            Instruction::Fst => Atom::int(0),
            Instruction::Snd => Atom::int(1),
            Instruction::Literal(id) => self.literal(id),
            Instruction::Global(id) => self.functions[id.0 as usize].into(),
            _ => return None,
        }))
    }

    fn suspend(&mut self, argument: Argument) -> Entry {
        match argument {
            Argument::Entry(entry) => entry,
            Argument::Code(block, scope) => {
                let code = Code::of(self.image, block);
                self.atomic(code, scope).unwrap_or_else(|| self.close(code, scope, false))
            }
        }
    }

    pub(super) fn suspend_block(&mut self, block: BlockId, scope: Scope) -> Atom {
        let entry = self.suspend(Argument::Code(block, scope));
        self.share(entry)
    }

    fn force_argument(&mut self, argument: Argument) -> Atom {
        match argument {
            Argument::Entry(entry) => self.evaluate(entry),
            Argument::Code(block, scope) => self.value(block, scope),
        }
    }

    /// `Fix; code`: the closure that is `code` applied to itself.
    fn fixed_point(&mut self, code: Code<'image>, scope: Scope) -> Entry {
        if code.is_function() {
            return self.close(code.rest(), scope, true);
        }
        let thunk = self.define(true, |lifter, var| {
            lifter.closure(var, lifter.suspension(), Vars::new(), |lifter| {
                let stack = vec![Argument::Entry(Entry::Suspended(var.into()))];
                lifter.krivine(code, scope, stack, Destination::Return);
            })
        });
        Entry::Suspended(thunk.into())
    }

    /// A primitive's result if its operands are on the stack, and else the primitive as a function.
    fn frame(
        &mut self,
        primitive: Primitive,
        at: InstructionId,
        stack: &mut Vec<Argument>,
    ) -> Atom {
        if let Some(start) = stack.len().checked_sub(primitive.arity()) {
            let operands = stack.drain(start..).rev().map(|operand| self.force_argument(operand));
            let operands = operands.collect();
            return self.primitive(primitive, operands, at);
        }
        let params: Vars = (0..primitive.arity()).map(|_| self.program.var()).collect();
        let operands = params.iter().rev().map(|&p| Argument::Entry(Entry::Suspended(p.into())));
        let mut operands = operands.collect();
        let function = self.define(false, |lifter, var| {
            lifter.closure(var, ClosureKind::Function, params, |lifter| {
                let result = lifter.frame(primitive, at, &mut operands);
                lifter.finish(End::Return(result));
            })
        });
        function.into()
    }

    fn pair(&mut self, parts: [BlockId; 2], scope: Scope) -> Atom {
        let parts = parts.map(|part| self.suspend(Argument::Code(part, scope)));
        let param = self.program.var();
        let function = self.define(false, |lifter, var| {
            lifter.closure(var, ClosureKind::Function, smallvec![param], |lifter| {
                let selector = lifter.evaluate(Entry::Suspended(param.into()));
                let blocks = [lifter.block(), lifter.block()];
                lifter.finish(End::branch(selector, blocks[1], blocks[0]));
                for (block, part) in blocks.into_iter().zip(parts) {
                    lifter.enter(block);
                    let value = lifter.evaluate(part);
                    lifter.finish(End::Return(value));
                }
            })
        });
        function.into()
    }
}
