//! Lifts what the term machines, Krivine and CLS, share: closures, branching and the extensions.

use super::{Branch, Entry, Lifter, Scope};
use crate::fast::ir::{
    Atom, Atoms, Closure, ClosureKind, End, Expr, Join, Label, MAX_ARITY, Step, Var, Vars,
};
use landin_format::{BlockId, Image, Instruction, InstructionId, Machine, with_stack};
use smallvec::smallvec;

/// A term: the rest of a block, which is never empty.
#[derive(Clone, Copy)]
pub(super) struct Code<'image> {
    instructions: &'image [Instruction],
    pub at: InstructionId,
}

impl<'image> Code<'image> {
    pub fn of(image: &'image Image, block: BlockId) -> Self {
        let at = image.code.numbered(block).next().expect("a term is not empty").0;
        Code { instructions: image.code.block(block), at }
    }

    pub fn head(self) -> &'image Instruction {
        &self.instructions[0]
    }

    /// The term after a prefix.
    pub fn rest(self) -> Self {
        Code { instructions: &self.instructions[1..], at: InstructionId(self.at.0 + 1) }
    }

    pub fn is_function(self) -> bool {
        matches!(self.head(), Instruction::Grab | Instruction::Lam)
    }
}

/// Where a term's value goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Destination {
    /// To the caller of the lifter, which goes on writing the current block.
    Here,
    Return,
    Join(Label),
}

impl<'image> Lifter<'image> {
    pub(super) fn term_body(&mut self, block: BlockId, scope: Scope) {
        self.term(Code::of(self.image, block), scope, Destination::Return);
    }

    pub(super) fn value(&mut self, block: BlockId, scope: Scope) -> Atom {
        self.term(Code::of(self.image, block), scope, Destination::Here)
    }

    pub(super) fn values(&mut self, blocks: &[BlockId], scope: Scope) -> Atoms {
        blocks.iter().map(|&block| self.value(block, scope)).collect()
    }

    /// Lifts a term. The result is its value if the destination is `Here`.
    pub(super) fn term(&mut self, code: Code<'image>, scope: Scope, to: Destination) -> Atom {
        with_stack(|| match self.image.machine {
            Machine::Cls => self.cls(code, scope, to),
            _ => self.krivine(code, scope, Vec::new(), to),
        })
    }

    pub(super) fn deliver(&mut self, value: Atom, to: Destination) -> Atom {
        match to {
            Destination::Here => {}
            Destination::Return => self.finish(End::Return(value)),
            Destination::Join(label) => self.finish(End::Jump(label, smallvec![value])),
        }
        value
    }

    /// Lets `write` end the current block, in branches that all deliver to one destination.
    pub(super) fn fork(
        &mut self,
        to: Destination,
        write: impl FnOnce(&mut Self, Destination),
    ) -> Atom {
        if to != Destination::Here {
            write(self, to);
            return Atom::UNIT;
        }
        let (label, param, body) = (self.program.label(), self.program.var(), self.block());
        self.program.evaluated[param] = true;
        self.push(Step::Join(Join { label, params: smallvec![param], body }));
        write(self, Destination::Join(label));
        self.enter(body);
        param.into()
    }

    pub(super) fn branches(&mut self, branches: &[Branch], to: Destination) {
        for branch in branches {
            self.enter(branch.block);
            self.term(Code::of(self.image, branch.code), branch.scope, to);
        }
    }

    /// The kind of closure that suspends a term.
    pub(super) fn suspension(&self) -> ClosureKind {
        match self.image.machine {
            Machine::KamLazy => ClosureKind::Thunk,
            _ => ClosureKind::NameThunk,
        }
    }

    /// The function that a term is, or else its suspension.
    pub(super) fn term_closure(
        &mut self,
        var: Var,
        mut code: Code<'image>,
        mut scope: Scope,
    ) -> Closure {
        let kind = if code.is_function() { ClosureKind::Function } else { self.suspension() };
        let mut params = Vars::new();
        while code.is_function() && params.len() < MAX_ARITY {
            let param = self.program.var();
            params.push(param);
            (code, scope) = (code.rest(), self.scopes.bind(scope, self.passed(param.into())));
        }
        self.closure(var, kind, params, |lifter| {
            lifter.term(code, scope, Destination::Return);
        })
    }

    /// Defines a term's closure. If `recursive`, the term runs with that closure bound.
    pub(super) fn close(&mut self, code: Code<'image>, scope: Scope, recursive: bool) -> Entry {
        let entry = if code.is_function() { Entry::Value } else { Entry::Suspended };
        let var = self.define(recursive, |lifter, var| {
            let scope =
                if recursive { lifter.scopes.bind(scope, entry(var.into())) } else { scope };
            lifter.term_closure(var, code, scope)
        });
        entry(var.into())
    }

    /// Lifts a final instruction that both machines have.
    pub(super) fn extension(&mut self, code: Code<'image>, scope: Scope, to: Destination) -> Atom {
        use Instruction::*;
        let value = match *code.head() {
            Literal(id) => self.literal(id),
            Global(id) => self.functions[id.0 as usize].into(),
            ConstructOf(tag, ref fields) => {
                let fields = match self.suspends {
                    true => fields.iter().map(|&field| self.suspend_block(field, scope)).collect(),
                    false => self.values(fields, scope),
                };
                self.emit(Expr::Construct(tag, fields))
            }
            ArrayOf(ref elements) => {
                let elements = self.values(elements, scope);
                self.emit(Expr::Array(elements))
            }
            FieldOf(layout, index, block) => {
                let block = self.value(block, scope);
                self.field(block, layout, index)
            }
            DelayOf(body) => self.delay(body, scope),
            ForceOf(delayed) => {
                let delayed = self.value(delayed, scope);
                self.force(delayed)
            }
            SwitchOf(scrutinee, ref cases) => {
                let on = self.value(scrutinee, scope);
                return self.fork(to, |lifter, to| {
                    let branches = lifter.switch(on, cases, scope);
                    lifter.branches(&branches, to);
                });
            }
            TryOf(body, handler) => {
                return self.fork(to, |lifter, to| {
                    let (mut branches, exception) = lifter.attempt([body, handler], scope);
                    branches[1].scope = lifter.bind(scope, Entry::Value(exception));
                    lifter.branches(&branches, to);
                });
            }
            RaiseOf(exception) | ReraiseOf(exception) => {
                let exception = self.value(exception, scope);
                let at = matches!(code.head(), RaiseOf(_)).then_some(code.at);
                return self.fork(to, |lifter, _| lifter.finish(End::Raise(exception, at)));
            }
            _ => unreachable!("the verifier checks the instruction set"),
        };
        self.deliver(value, to)
    }
}
