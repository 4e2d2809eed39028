//! Reads back the code of the term machines, in which a block is an expression already.

use super::term::{Level, Piece, Term, form};
use super::{Reader, Scope};
use landin_format::Instruction::*;
use landin_format::{BlockId, Layout, Tag, with_stack};

impl Reader<'_> {
    /// The term of a block's instructions from an offset on.
    pub(super) fn expression(
        &mut self,
        block: BlockId,
        offset: usize,
        scope: Scope,
    ) -> Option<Term> {
        self.spend(1)?;
        with_stack(|| self.first_instruction(block, offset, scope))
    }

    fn first_instruction(&mut self, block: BlockId, offset: usize, scope: Scope) -> Option<Term> {
        let code = &self.image.code.block(block)[offset..];
        let id = self.code.origins[self.code.starts[block.0 as usize].index() + offset]?;
        // The rest of the block, under the instruction's variable.
        let binding = |this: &mut Self, offset: usize, id| {
            let mut inner = scope;
            let x = this.bind(id, 0, &mut inner);
            Some((x, this.expression(block, offset + 1, inner)?))
        };
        let predefined = |this: &mut Self, name, (block, offset)| {
            let operand = this.expression(block, offset, scope)?;
            Some(this.terms.call(name, &[operand]))
        };
        Some(match *code {
            [Push(_) | PushVar(_) | Frame(_), ..] => self.application(block, offset, scope)?,
            [Grab | Lam | Fixpoint, ..] => {
                let (x, body) = binding(self, offset, id)?;
                self.terms.binder(if code[0] == Fixpoint { "fix " } else { "λ" }, x, body)
            }
            [Fix, Grab, ..] => {
                let (x, body) = binding(self, offset + 1, landin_format::InstructionId(id.0 + 1))?;
                self.terms.binder("fix ", x, body)
            }
            [Fix, ..] => {
                let (function, x) =
                    (self.expression(block, offset + 1, scope)?, self.terms.variable(None));
                let itself = form!(self.terms, Atom: Piece::Use(x));
                let body = self.terms.apply(function, itself);
                self.terms.binder("fix ", x, body)
            }
            [Access(index)] => self.entry(scope, index.0)?,
            [One] => self.entry(scope, 0)?,
            [Shift(count), ..] => {
                let outer = self.outer(scope, count)?;
                self.expression(block, offset + 1, outer)?
            }
            [Const(integer) | Number(integer)] => self.integer(integer)?,
            [Zero] => self.terms.integer("0"),
            [Literal(constant)] => self.literal(constant)?,
            [Global(function)] => self.global(function)?,
            [Pair(first, second) | Couple(first, second)] => {
                let parts = self.blocks(&[first, second], scope)?;
                self.construct(Tag::TUPLE, &parts)
            }
            [Apply(function, argument)] => {
                let parts = self.blocks(&[function, argument], scope)?;
                self.terms.apply(parts[0], parts[1])
            }
            [Succ, ..] => predefined(self, "s", (block, offset + 1))?,
            [First, ..] => predefined(self, "fst", (block, offset + 1))?,
            [Second, ..] => predefined(self, "snd", (block, offset + 1))?,
            [Case(number, zero, successor)] => {
                let (parts, mut inner) = (self.blocks(&[number, zero], scope)?, scope);
                let x = self.bind(id, 0, &mut inner);
                let (zero, successor) =
                    (Piece::Sub(parts[1], Level::Assignment), self.block(successor, inner)?);
                form!(self.terms, Open:
                    "case ", parts[0], " of z => ", zero,
                    " | s ", Piece::Name(x), " => ", Piece::Scope(x), successor)
            }
            [Strict(bound) | Let(bound) | Letn(bound), ..] => {
                let (bound, (x, body)) = (self.block(bound, scope)?, binding(self, offset, id)?);
                let head = if let Letn(_) = code[0] { "let name " } else { "let " };
                self.terms.binding(head, x, bound, body)
            }
            [Rec(ref formers), ..] => {
                let mut inner = scope;
                let members = self.members(id, formers, &mut inner)?;
                let body = self.expression(block, offset + 1, inner)?;
                self.terms.recursion(&members, body)
            }
            [Operate(primitive, ref operands)] => {
                let operands = self.blocks(operands, scope)?;
                self.terms.primitive(primitive, &operands)
            }
            [ConstructOf(tag, ref fields)] => {
                let fields = self.blocks(fields, scope)?;
                self.construct(tag, &fields)
            }
            [ArrayOf(ref elements)] => {
                let elements = self.blocks(elements, scope)?;
                self.array(&elements)
            }
            [FieldOf(layout, index, whole)] => {
                let whole = self.block(whole, scope)?;
                self.field(layout, index, whole)
            }
            [SwitchOf(scrutinee, ref cases)] => {
                let scrutinee = self.block(scrutinee, scope)?;
                self.switch(id, scrutinee, cases, scope)?
            }
            [TryOf(body, handler)] => {
                let (body, mut inner) = (self.block(body, scope)?, scope);
                let exception = self.bind(id, 0, &mut inner);
                let handler = self.block(handler, inner)?;
                self.attempt(body, exception, handler)
            }
            [RaiseOf(operand) | ReraiseOf(operand)] => predefined(self, "raise", (operand, 0))?,
            [DelayOf(operand)] => predefined(self, "lazy", (operand, 0))?,
            [ForceOf(operand)] => predefined(self, "force", (operand, 0))?,
            _ => return None,
        })
    }

    /// Krivine's pushes and what takes them: an operator, a pair, or any other function.
    fn application(&mut self, block: BlockId, offset: usize, scope: Scope) -> Option<Term> {
        /// What is pushed.
        enum Argument {
            Term(Term),
            Selector(u32),
        }
        let code = &self.image.code.block(block)[offset..];
        let mut arguments = Vec::new();
        for instruction in code {
            arguments.push(match *instruction {
                Push(pushed) => match self.image.code.block(pushed) {
                    [Fst] => Argument::Selector(0),
                    [Snd] => Argument::Selector(1),
                    _ => Argument::Term(self.block(pushed, scope)?),
                },
                PushVar(index) => Argument::Term(self.entry(scope, index.0)?),
                _ => break,
            });
        }
        let head = arguments.len();
        let mut take = || match arguments.pop_if(|top| matches!(top, Argument::Term(_)))? {
            Argument::Term(term) => Some(term),
            Argument::Selector(_) => None,
        };
        let function = match code[head] {
            Frame(primitive) => {
                let operands: Vec<_> = std::iter::from_fn(take).take(primitive.arity()).collect();
                self.terms.primitive(primitive, &operands)
            }
            Pair(..) if let Some(number) = take() => {
                let pair = self.expression(block, offset + head, scope)?;
                form!(self.terms, Open: "ifz ", Piece::Sub(number, Level::Assignment), " . ", pair)
            }
            _ => self.expression(block, offset + head, scope)?,
        };
        Some(arguments.into_iter().rev().fold(function, |function, argument| match argument {
            Argument::Term(argument) => self.terms.apply(function, argument),
            Argument::Selector(index) => self.field(Layout::tuple(2), index, function),
        }))
    }
}
