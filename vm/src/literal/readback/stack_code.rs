//! Reads back the code of the stack machines, by running it on a stack of terms.

use super::term::{Level, Piece, Term, Variable, form};
use super::{Reader, Scope};
use landin_format::Instruction::{self, *};
use landin_format::{BlockId, InstructionId, Primitive, with_stack};

/// What a `Bind` or a `Rec` has bound, and no `Unbind` has yet ended.
enum Binding {
    Let(Variable, Term),
    Rec(Vec<(Variable, Term)>),
}

/// The stack of one block.
#[derive(Default)]
struct Operands {
    /// `None` is the cell of a `GetNewAddr`.
    terms: Vec<Option<Term>>,
    /// Each with the height at which the term of its scope comes to lie.
    bindings: Vec<(usize, Binding)>,
    /// Terms whose values were dropped, each after the height of the term that follows it and the
    /// number of bindings around it.
    effects: Vec<(usize, usize, Term)>,
}

impl Reader<'_> {
    pub(super) fn stack_function(
        &mut self,
        maker: InstructionId,
        body: BlockId,
        is_recursive: bool,
        mut scope: Scope,
    ) -> Option<Term> {
        let itself = is_recursive.then(|| self.bind(maker, 0, &mut scope));
        let parameter = self.bind(maker, usize::from(is_recursive), &mut scope);
        let body = self.block(body, scope)?;
        let function = self.terms.binder("λ", parameter, body);
        Some(itself.map_or(function, |itself| self.terms.binder("fix ", itself, function)))
    }

    /// The term of a block that gives one value. A handler starts with one.
    pub(super) fn stack_block(
        &mut self,
        block: BlockId,
        mut scope: Scope,
        given: Option<Term>,
    ) -> Option<Term> {
        let mut stack =
            Operands { terms: given.map(Some).into_iter().collect(), ..Operands::default() };
        let mut code = self.image.code.block(block);
        let mut numbers = self.image.code.numbered(block).map(|(id, _)| id);
        while !code.is_empty() {
            self.spend(1)?;
            let id = numbers.next()?;
            let taken = with_stack(|| self.instruction(id, code, &mut stack, &mut scope))?;
            code = &code[taken..];
            numbers.by_ref().take(taken - 1).for_each(drop);
        }
        // Only code that raises leaves more than one value. The others were evaluated before it.
        let raises = matches!(self.image.code.block(block).last(), Some(Raise | Reraise));
        loop {
            while stack.bindings.last().is_some_and(|&(height, _)| height + 1 == stack.terms.len())
            {
                self.end_scope(&mut stack)?;
            }
            let result = self.take(&mut stack, 1)?[0];
            let Some(earlier) = stack.terms.pop() else {
                return stack.bindings.is_empty().then(|| self.seal(&mut stack, 0, result));
            };
            let height = stack.terms.len() + 1;
            let result = self.seal(&mut stack, height, result);
            let earlier = earlier.filter(|_| raises)?;
            stack.terms.push(Some(self.terms.sequence(earlier, result)));
        }
    }

    /// Puts in front of a term the effects that precede it, in the innermost scope.
    fn seal(&mut self, stack: &mut Operands, height: usize, mut term: Term) -> Term {
        let scope = stack.bindings.len();
        while let Some((.., effect)) =
            stack.effects.pop_if(|&mut (at, own, _)| at >= height && own >= scope)
        {
            term = self.terms.sequence(effect, term);
        }
        term
    }

    /// The top terms. What precedes the lowest will precede the term that replaces them.
    fn take(&mut self, stack: &mut Operands, count: usize) -> Option<Vec<Term>> {
        let lowest = stack.terms.len().checked_sub(count)?;
        if stack.bindings.last().is_some_and(|&(height, _)| lowest < height) {
            return None;
        }
        let mut terms: Vec<_> = stack.terms.drain(lowest..).collect::<Option<_>>()?;
        for (index, term) in terms.iter_mut().enumerate().skip(1).rev() {
            *term = self.seal(stack, lowest + index, *term);
        }
        Some(terms)
    }

    /// Ends the innermost binding, whose scope is the top term. Gives the number of its entries.
    fn end_scope(&mut self, stack: &mut Operands) -> Option<usize> {
        let body = self.take(stack, 1)?[0];
        let body = self.seal(stack, stack.terms.len(), body);
        let (term, entries) =
            match stack.bindings.pop_if(|(height, _)| *height == stack.terms.len())?.1 {
                Binding::Let(x, bound) => (self.terms.binding("let ", x, bound, body), 1),
                Binding::Rec(members) => (self.terms.recursion(&members, body), members.len()),
            };
        stack.terms.push(Some(term));
        Some(entries)
    }

    /// Runs the first instructions of some code, and tells how many.
    fn instruction(
        &mut self,
        id: InstructionId,
        code: &[Instruction],
        stack: &mut Operands,
        scope: &mut Scope,
    ) -> Option<usize> {
        let operate = |this: &mut Self, stack: &mut Operands, primitive: Primitive| {
            let operands = this.take(stack, primitive.arity())?;
            Some(this.terms.primitive(primitive, &operands))
        };
        let (term, taken) = match *code {
            [Swap, App, ..] => {
                let parts = self.take(stack, 2)?;
                (self.terms.apply(parts[0], parts[1]), 2)
            }
            [Swap, Op(Primitive::Lt), ..] => (operate(self, stack, Primitive::Gt)?, 2),
            [PutToHeap, ..] if let [.., None, content] = stack.terms[..] => {
                stack.terms.truncate(stack.terms.len() - 2);
                let content = self.seal(stack, stack.terms.len() + 1, content?);
                (self.terms.call("ref", &[content]), 1)
            }
            [PutToHeap, Pop, PushN(landin_format::Integer::Small(0)), ..] => {
                (operate(self, stack, Primitive::Assign)?, 3)
            }
            [Swap, ..] => {
                let parts = self.take(stack, 2)?;
                stack.terms.extend([Some(parts[1]), Some(parts[0])]);
                return Some(1);
            }
            [GetNewAddr, ..] => {
                stack.terms.push(None);
                return Some(1);
            }
            [Pop | Drop, ..] => {
                let effect = self.take(stack, 1)?[0];
                stack.effects.push((stack.terms.len(), stack.bindings.len(), effect));
                return Some(1);
            }
            [Bind | ILet, ..] => {
                let bound = self.take(stack, 1)?[0];
                stack
                    .bindings
                    .push((stack.terms.len(), Binding::Let(self.bind(id, 0, scope), bound)));
                return Some(1);
            }
            [Rec(ref formers), ..] => {
                let members = self.members(id, formers, scope)?;
                stack.bindings.push((stack.terms.len(), Binding::Rec(members)));
                return Some(1);
            }
            [IEndLet | Unbind(_), ..] => {
                let count = if let Unbind(count) = code[0] { count } else { 1 };
                *scope = self.outer(*scope, count)?;
                // Any entries beyond the block's own are the fields of its case.
                let mut left = count as usize;
                while left > 0 && !stack.bindings.is_empty() {
                    left = left.checked_sub(self.end_scope(stack)?)?;
                }
                return Some(1);
            }
            [IRet | IJoin, ..] => return Some(1),
            [ref instruction, ..] => (self.result(id, instruction, stack, *scope)?, 1),
            [] => return None,
        };
        stack.terms.push(Some(term));
        Some(taken)
    }

    /// The term of an instruction that replaces its operands by one value.
    fn result(
        &mut self,
        id: InstructionId,
        instruction: &Instruction,
        stack: &mut Operands,
        scope: Scope,
    ) -> Option<Term> {
        let primitive = match *instruction {
            Op(primitive) | Prim(primitive) => Some(primitive),
            EqTest | IEq => Some(Primitive::Eq),
            IAdd => Some(Primitive::Add),
            ISub => Some(Primitive::Sub),
            IMul => Some(Primitive::Mul),
            GetFromHeap => Some(Primitive::Deref),
            _ => None,
        };
        let count = match *instruction {
            App | IApp | TailApply => 2,
            Sel(..) | ISel(..) | Field(..) | Switch(_) | Raise | Reraise | Force => 1,
            Construct(layout) => layout.size as usize,
            Array(length) => length as usize,
            _ => primitive.map_or(0, Primitive::arity),
        };
        let operands = self.take(stack, count)?;
        Some(match *instruction {
            PushN(integer) | IConst(integer) => self.integer(integer)?,
            IConstb(truth) => form!(self.terms, Atom: truth.to_string()),
            Literal(constant) => self.literal(constant)?,
            Global(function) => self.global(function)?,
            SubstV(index) | IAcc(index) => self.entry(scope, index.0)?,
            PushC(body) => self.block(body, scope)?,
            PushFC(body) | IClos(body) => self.stack_function(id, body, false, scope)?,
            PushRC(body) | IClosrec(body) => self.stack_function(id, body, true, scope)?,
            App => self.terms.apply(operands[1], operands[0]),
            IApp | TailApply => self.terms.apply(operands[0], operands[1]),
            Sel(then, otherwise) | ISel(then, otherwise) => {
                let branches = self.blocks(&[then, otherwise], scope)?;
                self.terms.conditional(operands[0], branches[0], branches[1])
            }
            Construct(layout) => self.construct(layout.tag, &operands),
            Array(_) => self.array(&operands),
            Field(layout, index) => self.field(layout, index, operands[0]),
            Switch(ref cases) => self.switch(id, operands[0], cases, scope)?,
            Try(body, handler) => {
                let (body, exception) = (self.block(body, scope)?, self.terms.variable(None));
                let given = form!(self.terms, Atom: Piece::Use(exception));
                let handler = self.stack_block(handler, scope, Some(given))?;
                self.attempt(body, exception, handler)
            }
            Raise | Reraise => self.terms.call("raise", &operands),
            Delay(body) => {
                let body = self.block(body, scope)?;
                self.terms.call("lazy", &[body])
            }
            Force => self.terms.call("force", &operands),
            _ => self.terms.primitive(primitive?, &operands),
        })
    }
}
