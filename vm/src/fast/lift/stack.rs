//! Lifts the stack machines: SECD, Modern SECD and big-step. The stack holds atoms.

use super::{Branch, Entry, Lifter, Scope};
use crate::fast::ir::{
    Atom, Atoms, Closure, ClosureKind, End, Expr, Join, MAX_ARITY, Step, Var, Vars,
};
use landin_format::{BlockId, Image, Instruction, InstructionId, Primitive, with_stack};
use smallvec::smallvec;

/// How far below its start the verifier lets a branch reach.
const REACH: usize = landin_format::limits::MAX_BRANCH_VALUES as usize;

pub(super) fn has_thunks(image: &Image) -> bool {
    image.code.instructions().iter().any(|instruction| matches!(instruction, Instruction::PushC(_)))
}

struct State {
    stack: Vec<Atom>,
    scope: Scope,
}

impl State {
    fn pop(&mut self) -> Atom {
        self.stack.pop().expect("the verifier checks the stack")
    }

    fn pop_many(&mut self, count: usize) -> Atoms {
        self.stack.drain(self.stack.len() - count..).collect()
    }
}

/// Whether control reaches the end of some code.
#[derive(PartialEq)]
enum Flow {
    Falls,
    Leaves,
}

impl Lifter<'_> {
    pub(super) fn stack_body(&mut self, block: BlockId, scope: Scope) {
        self.run(block, &mut State { stack: Vec::new(), scope }, true);
    }

    pub(super) fn stack_function(&mut self, var: Var, body: BlockId, scope: Scope) -> Closure {
        let param = self.program.var();
        let scope = self.scopes.bind(scope, self.passed(param.into()));
        let mut function = self.closure(var, ClosureKind::Function, smallvec![param], |lifter| {
            lifter.stack_body(body, scope);
        });
        self.program.merge_lambdas(&mut function, MAX_ARITY);
        function
    }

    /// Lifts a block. If it is a `tail`, its end returns.
    fn run(&mut self, block: BlockId, state: &mut State, tail: bool) -> Flow {
        let mut code = self.image.code.numbered(block).peekable();
        while let Some((at, instruction)) = code.next() {
            let tail = tail && code.peek().is_none();
            if self.control(instruction, at, state, tail) == Flow::Leaves {
                return Flow::Leaves;
            }
        }
        if tail { self.leave(End::Return(state.pop())) } else { Flow::Falls }
    }

    fn leave(&mut self, end: End) -> Flow {
        self.finish(end);
        Flow::Leaves
    }

    fn control(
        &mut self,
        instruction: &Instruction,
        at: InstructionId,
        state: &mut State,
        tail: bool,
    ) -> Flow {
        use Instruction::*;
        let origin = self.current;
        match instruction {
            &Sel(then, otherwise) | &ISel(then, otherwise) => {
                let branches = self.choice(state.pop(), [then, otherwise], state.scope);
                self.merge(origin, &branches, None, state, tail)
            }
            Switch(cases) => {
                let branches = self.switch(state.pop(), cases, state.scope);
                self.merge(origin, &branches, None, state, tail)
            }
            &Try(body, handler) => {
                let (branches, exception) = self.attempt([body, handler], state.scope);
                self.merge(origin, &branches, Some(exception), state, tail)
            }
            IRet => self.leave(End::Return(state.pop())),
            TailApply => {
                let argument = state.pop();
                let result = self.apply(state.pop(), argument);
                self.leave(End::Return(result))
            }
            Raise => self.leave(End::Raise(state.pop(), Some(at))),
            Reraise => self.leave(End::Raise(state.pop(), None)),
            _ => {
                let pushed = self.step(instruction, at, state);
                state.stack.extend(pushed);
                Flow::Falls
            }
        }
    }

    /// Lifts an instruction that falls through, and returns what it pushes.
    fn step(
        &mut self,
        instruction: &Instruction,
        at: InstructionId,
        state: &mut State,
    ) -> Option<Atom> {
        use Instruction::*;
        let scope = state.scope;
        let mut operate = |primitive: Primitive| {
            Some(self.primitive(primitive, state.pop_many(primitive.arity()), at))
        };
        Some(match *instruction {
            Op(primitive) | Prim(primitive) => return operate(primitive),
            IAdd => return operate(Primitive::Add),
            ISub => return operate(Primitive::Sub),
            IMul => return operate(Primitive::Mul),
            EqTest | IEq => return operate(Primitive::Eq),
            PushN(n) | IConst(n) => self.integer(n),
            IConstb(truth) => Atom::int(truth.into()),
            Literal(id) => self.literal(id),
            Global(id) => self.functions[id.0 as usize].into(),
            SubstV(index) | IAcc(index) => self.evaluate(self.scopes.get(scope, index.0)),
            Swap => state.stack.remove(state.stack.len() - 2),
            PushC(body) => self
                .define(false, |lifter, var| lifter.thunk(var, ClosureKind::NameThunk, body, scope))
                .into(),
            PushFC(body) | IClos(body) => {
                self.define(false, |lifter, var| lifter.stack_function(var, body, scope)).into()
            }
            PushRC(body) | IClosrec(body) => self
                .define(true, |lifter, var| {
                    let scope = lifter.scopes.bind(scope, Entry::Value(var.into()));
                    lifter.stack_function(var, body, scope)
                })
                .into(),
            App => {
                let function = state.pop();
                self.apply(function, state.pop())
            }
            IApp => {
                let argument = state.pop();
                self.apply(state.pop(), argument)
            }
            GetNewAddr => self.primitive(Primitive::Ref, smallvec![Atom::UNIT], at),
            PutToHeap => {
                let operands = state.pop_many(2);
                let cell = operands[0];
                self.primitive(Primitive::Assign, operands, at);
                cell
            }
            GetFromHeap => {
                let content = self.primitive(Primitive::Deref, state.pop_many(1), at);
                self.evaluate(self.passed(content))
            }
            PushL(cell) => (*self.cells.entry(cell).or_insert_with(|| self.program.var())).into(),
            Construct(layout) => {
                self.emit(Expr::Construct(layout.tag, state.pop_many(layout.size as usize)))
            }
            Array(length) => self.emit(Expr::Array(state.pop_many(length as usize))),
            Field(layout, index) => self.field(state.pop(), layout, index),
            Delay(body) => self.delay(body, scope),
            Force => self.force(state.pop()),
            _ => {
                match *instruction {
                    ILet | Bind => state.scope = self.bind(scope, self.passed(state.pop())),
                    IEndLet => state.scope = self.scopes.drop(scope, 1),
                    Unbind(count) => state.scope = self.scopes.drop(scope, count),
                    Rec(ref formers) => state.scope = self.recursive(formers, scope),
                    Pop | Drop => drop(state.pop()),
                    IJoin => {}
                    _ => unreachable!("the verifier checks the instruction set"),
                }
                return None;
            }
        })
    }

    /// Lifts the branches that end `origin`, and goes on where they meet. The last starts with
    /// `pushed` on the stack.
    fn merge(
        &mut self,
        origin: crate::fast::ir::BlockId,
        branches: &[Branch],
        pushed: Option<Atom>,
        state: &mut State,
        tail: bool,
    ) -> Flow {
        let (base, scope) = (state.stack.len().saturating_sub(REACH), state.scope);
        let window = state.stack[base..].to_vec();
        let mut arrivals = Vec::new();
        for (i, branch) in branches.iter().enumerate() {
            state.stack.truncate(base);
            state.stack.extend(window.iter().copied().chain(pushed.filter(|_| i == 1)));
            state.scope = branch.scope;
            self.enter(branch.block);
            if with_stack(|| self.run(branch.code, state, tail)) == Flow::Falls {
                arrivals.push((self.current, state.stack.split_off(base)));
            }
        }
        let Some(height) = arrivals.first().map(|(_, stack)| stack.len()) else {
            return Flow::Leaves;
        };

        // What some branch changed arrives as a parameter.
        let changed =
            |&i: &usize| arrivals.iter().any(|(_, stack)| window.get(i) != Some(&stack[i]));
        let changed: Vec<usize> = (0..height).filter(changed).collect();
        let params: Vars = changed.iter().map(|_| self.program.var()).collect();
        let (label, body) = (self.program.label(), self.block());
        state.scope = scope;
        state.stack.truncate(base);
        state.stack.extend(&arrivals[0].1);
        changed.iter().zip(&params).for_each(|(&i, &param)| state.stack[base + i] = param.into());
        for (block, stack) in arrivals {
            self.program[block].end = End::Jump(label, changed.iter().map(|&i| stack[i]).collect());
        }
        self.program[origin].steps.push(Step::Join(Join { label, params, body }));
        self.enter(body);
        Flow::Falls
    }
}
