//! Lifts CLS expressions. An unevaluated entry `K + F` is a suspension by name.

use super::term::{Code, Destination};
use super::{Branch, Entry, Lifter, Scope};
use crate::fast::ir::{Atom, End, Expr};
use landin_format::{BlockId, Instruction, InstructionId, Layout, Primitive, Tag};
use smallvec::smallvec;

impl<'image> Lifter<'image> {
    pub(super) fn cls(
        &mut self,
        mut code: Code<'image>,
        mut scope: Scope,
        to: Destination,
    ) -> Atom {
        use Instruction::*;
        let value = loop {
            match *code.head() {
                Shift(count) => scope = self.scopes.drop(scope, count),
                Let(bound) => {
                    let value = self.value(bound, scope);
                    scope = self.bind(scope, Entry::Value(value));
                }
                Letn(bound) => {
                    let entry = self.close(Code::of(self.image, bound), scope, false);
                    scope = self.bind(scope, entry);
                }
                Rec(ref formers) => scope = self.recursive(formers, scope),
                One => break self.evaluate(self.scopes.get(scope, 0)),
                Lam | Fixpoint => {
                    let entry = match code.head() {
                        Lam => self.close(code, scope, false),
                        _ => self.close(code.rest(), scope, true),
                    };
                    break self.evaluate(entry);
                }
                Apply(function, argument) => {
                    let function = self.value(function, scope);
                    let argument = self.value(argument, scope);
                    break self.apply(function, argument);
                }
                Zero => break Atom::int(0),
                Number(n) => break self.integer(n),
                Succ => {
                    let n = self.term(code.rest(), scope, Destination::Here);
                    break self.primitive(Primitive::Add, smallvec![n, Atom::int(1)], code.at);
                }
                Case(number, zero, successor) => {
                    let n = self.value(number, scope);
                    return self.fork(to, |lifter, to| {
                        let branches = lifter.case(n, [successor, zero], scope, code.at);
                        lifter.branches(&branches, to);
                    });
                }
                Couple(first, second) => {
                    let parts = self.values(&[first, second], scope);
                    break self.emit(Expr::Construct(Tag::TUPLE, parts));
                }
                First | Second => {
                    let pair = self.term(code.rest(), scope, Destination::Here);
                    break self.field(pair, Layout::tuple(2), u32::from(*code.head() == Second));
                }
                Operate(primitive, ref operands) => {
                    let operands = self.values(operands, scope);
                    break self.primitive(primitive, operands, code.at);
                }
                _ => return self.extension(code, scope, to),
            }
            code = code.rest();
        };
        self.deliver(value, to)
    }

    /// Branches on a natural number: to the first code with its predecessor bound, or the second.
    fn case(
        &mut self,
        n: Atom,
        codes: [BlockId; 2],
        scope: Scope,
        at: InstructionId,
    ) -> [Branch; 2] {
        let [successor, zero] = self.choice(n, codes, scope);
        self.enter(successor.block);
        let positive = self.primitive(Primitive::Gt, smallvec![n, Atom::int(0)], at);
        let (block, stuck) = (self.block(), self.block());
        self.finish(End::branch(positive, block, stuck));
        self.enter(block);
        let predecessor = self.primitive(Primitive::Sub, smallvec![n, Atom::int(1)], at);
        [Branch { block, scope: self.bind(scope, Entry::Value(predecessor)), ..successor }, zero]
    }
}
