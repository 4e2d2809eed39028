//! The lifters: each runs a machine's code symbolically, and writes down what it would compute.
//!
//! This file holds what they share: the block being written, closures, and the extensions that
//! mean the same on every machine. The code is verified, so indices and stacks need no checks.

mod cls;
mod krivine;
mod scope;
mod stack;
mod term;

use super::ir::{
    Atom, Atoms, Block, BlockId, Closure, ClosureKind, End, Expr, MAX_ARITY, Program, Step, Switch,
    Var, Vars,
};
use crate::heap::tags;
use landin_format::{self as format, Cases, CellId, Constant, ConstantId, Image, Instruction};
use landin_format::{InstructionId, Integer, Layout, Machine, Primitive, with_stack};
use rustc_hash::FxHashMap;
use scope::{Entry, Scope, Scopes};
use smallvec::smallvec;

/// The program that an image's code computes.
pub(super) fn lift(image: &Image) -> Program {
    let mut program = Program::default();
    let current = program.add(Block::default());
    program.entry = current;
    let mut lifter = Lifter {
        image,
        functions: image.functions.iter().map(|_| program.var()).collect(),
        program,
        current,
        scopes: Scopes::new(),
        cells: FxHashMap::default(),
        open_call: None,
        suspends: matches!(image.machine, Machine::Kam | Machine::KamLazy)
            || stack::has_thunks(image),
    };
    let table = image.functions.iter().enumerate();
    let members =
        table.map(|(i, &former)| lifter.former(lifter.functions[i], former, Scope::EMPTY));
    let members = members.collect();
    lifter.push(Step::Closures { members, recursive: true });
    lifter.body(image.entry, Scope::EMPTY);

    let mut cells: Vec<_> = lifter.cells.into_values().collect();
    cells.sort_unstable();
    let cell = Expr::Primitive(Primitive::Ref, smallvec![Atom::UNIT], InstructionId(0));
    let cells = cells.into_iter().map(|var| Step::Let(var, cell.clone()));
    lifter.program[current].steps.splice(0..0, cells);
    lifter.program
}

struct Lifter<'image> {
    image: &'image Image,
    program: Program,
    /// The block being written.
    current: BlockId,
    scopes: Scopes,
    functions: Vec<Var>,
    cells: FxHashMap<CellId, Var>,
    /// The step of a call that only pure steps follow, and whose result nothing has kept.
    open_call: Option<usize>,
    /// Whether an argument or a field may be a suspension.
    suspends: bool,
}

impl Lifter<'_> {
    fn push(&mut self, step: Step) {
        self.program[self.current].steps.push(step);
    }

    fn emit(&mut self, expr: Expr) -> Atom {
        if !expr.is_pure() {
            self.open_call = None;
        }
        let var = self.program.var();
        self.push(Step::Let(var, expr));
        var.into()
    }

    fn block(&mut self) -> BlockId {
        self.program.add(Block::default())
    }

    fn enter(&mut self, block: BlockId) {
        (self.current, self.open_call) = (block, None);
    }

    fn finish(&mut self, end: End) {
        self.program[self.current].end = end;
    }

    fn bind(&mut self, scope: Scope, entry: Entry) -> Scope {
        self.open_call = None;
        self.scopes.bind(scope, entry)
    }

    /// The entry for an argument or a field.
    fn passed(&self, atom: Atom) -> Entry {
        if self.suspends { Entry::Suspended(atom) } else { Entry::Value(atom) }
    }

    /// An entry as it is, to pass on.
    fn share(&mut self, entry: Entry) -> Atom {
        match entry {
            Entry::Value(atom) | Entry::Suspended(atom) => atom,
            Entry::Delayed(thunk) => {
                self.emit(Expr::Construct(tags::DELAYED, smallvec![thunk.into()]))
            }
        }
    }

    fn evaluate(&mut self, entry: Entry) -> Atom {
        match entry {
            Entry::Suspended(atom) => self.emit(Expr::Eval(atom)),
            _ => self.share(entry),
        }
    }

    /// Applies a function to one more argument. `(f a) b` becomes one call of two arguments when no
    /// effect lies between the applications.
    fn apply(&mut self, function: Atom, argument: Atom) -> Atom {
        let steps = &mut self.program[self.current].steps;
        let mut call = Expr::Call(function, smallvec![argument]);
        if let Some(open) = self.open_call
            && let Step::Let(result, Expr::Call(callee, arguments)) = &mut steps[open]
            && function == (*result).into()
            && arguments.len() < MAX_ARITY
        {
            arguments.push(argument);
            call = Expr::Call(*callee, std::mem::take(arguments));
            steps.remove(open);
        }
        let position = steps.len();
        let result = self.emit(call);
        self.open_call = Some(position);
        result
    }

    /// A closure whose body `write` fills.
    fn closure(
        &mut self,
        var: Var,
        kind: ClosureKind,
        params: Vars,
        write: impl FnOnce(&mut Self),
    ) -> Closure {
        self.program.by_name |= kind == ClosureKind::NameThunk;
        let (outer, open_call, body) = (self.current, self.open_call, self.block());
        self.enter(body);
        with_stack(|| write(self));
        (self.current, self.open_call) = (outer, open_call);
        Closure { var, kind, params, body }
    }

    /// Adds the closure that `make` builds for a new variable.
    fn define(&mut self, recursive: bool, make: impl FnOnce(&mut Self, Var) -> Closure) -> Var {
        let var = self.program.var();
        let members = smallvec![make(self, var)];
        self.push(Step::Closures { members, recursive });
        var
    }

    /// Writes code that returns the value of a block.
    fn body(&mut self, block: format::BlockId, scope: Scope) {
        match self.image.machine {
            Machine::Kam | Machine::KamLazy | Machine::Cls => self.term_body(block, scope),
            _ => self.stack_body(block, scope),
        }
    }

    fn thunk(
        &mut self,
        var: Var,
        kind: ClosureKind,
        block: format::BlockId,
        scope: Scope,
    ) -> Closure {
        self.closure(var, kind, Vars::new(), |lifter| lifter.body(block, scope))
    }

    /// The closure that a former makes; for a delayed value, its thunk.
    fn former(&mut self, var: Var, former: format::BlockId, scope: Scope) -> Closure {
        match self.image.code.block(former)[0] {
            Instruction::Delay(body) | Instruction::DelayOf(body) => {
                self.thunk(var, ClosureKind::Delay, body, scope)
            }
            Instruction::PushC(body) => self.thunk(var, ClosureKind::NameThunk, body, scope),
            Instruction::PushFC(body) | Instruction::IClos(body) => {
                self.stack_function(var, body, scope)
            }
            _ => self.term_closure(var, term::Code::of(self.image, former), scope),
        }
    }

    /// `Rec`: the environment with its members bound.
    fn recursive(&mut self, formers: &[format::BlockId], mut scope: Scope) -> Scope {
        let vars: Vec<Var> = formers.iter().map(|_| self.program.var()).collect();
        for (&former, &var) in formers.iter().zip(&vars) {
            let entry = match self.image.code.block(former)[0] {
                Instruction::Delay(_) | Instruction::DelayOf(_) => Entry::Delayed(var),
                Instruction::PushFC(_) | Instruction::IClos(_) => Entry::Value(var.into()),
                Instruction::Grab | Instruction::Lam => Entry::Value(var.into()),
                _ => Entry::Suspended(var.into()),
            };
            scope = self.bind(scope, entry);
        }
        let members =
            formers.iter().zip(vars).map(|(&former, var)| self.former(var, former, scope));
        let members = members.collect();
        self.push(Step::Closures { members, recursive: true });
        scope
    }

    fn delay(&mut self, body: format::BlockId, scope: Scope) -> Atom {
        let thunk =
            self.define(false, |lifter, var| lifter.thunk(var, ClosureKind::Delay, body, scope));
        self.share(Entry::Delayed(thunk))
    }

    fn force(&mut self, delayed: Atom) -> Atom {
        self.emit(Expr::Check(delayed, Layout { tag: tags::DELAYED, size: 1 }));
        let thunk = self.emit(Expr::Field(delayed, 0));
        self.emit(Expr::Eval(thunk))
    }

    fn field(&mut self, block: Atom, layout: Layout, index: u32) -> Atom {
        self.emit(Expr::Check(block, layout));
        let field = self.emit(Expr::Field(block, index));
        self.evaluate(self.passed(field))
    }

    fn primitive(&mut self, primitive: Primitive, operands: Atoms, at: InstructionId) -> Atom {
        self.emit(Expr::Primitive(primitive, operands, at))
    }

    fn integer(&self, integer: Integer) -> Atom {
        match integer {
            Integer::Small(n) => Atom::int(n),
            Integer::Big(id) => Atom::constant(id),
        }
    }

    fn literal(&self, id: ConstantId) -> Atom {
        match self.image.constants[id.0 as usize] {
            Constant::Float(bits) => Atom::float(f64::from_bits(bits)),
            _ => None,
        }
        .unwrap_or(Atom::constant(id))
    }

    /// Ends the current block with a switch, and returns each branch with its fields bound.
    fn switch(&mut self, on: Atom, cases: &Cases, scope: Scope) -> Vec<Branch> {
        let mut switch = Switch { on, integers: Vec::new(), blocks: Vec::new(), default: None };
        let (origin, mut branches) = (self.current, Vec::new());
        let mut branch = |lifter: &mut Self, code, fields| {
            let block = lifter.block();
            lifter.enter(block);
            let scope = (0..fields).fold(scope, |scope, index| {
                let field = lifter.emit(Expr::Field(on, index));
                lifter.bind(scope, lifter.passed(field))
            });
            branches.push(Branch { block, code, scope });
            block
        };
        switch.integers.extend(cases.integers.iter().map(|&(n, code)| (n, branch(self, code, 0))));
        for &(layout, code) in &cases.blocks {
            switch.blocks.push((layout, branch(self, code, layout.size)));
        }
        switch.default = cases.default.map(|code| branch(self, code, 0));
        self.program[origin].end = End::Switch(Box::new(switch));
        branches
    }

    /// Ends the current block with a choice: the second code on 0, else the first.
    fn choice(&mut self, on: Atom, codes: [format::BlockId; 2], scope: Scope) -> [Branch; 2] {
        let branches = codes.map(|code| Branch { block: self.block(), code, scope });
        self.finish(End::branch(on, branches[0].block, branches[1].block));
        branches
    }

    /// Ends the current block with a `try`. Returns the body, the handler and its exception.
    fn attempt(&mut self, codes: [format::BlockId; 2], scope: Scope) -> ([Branch; 2], Atom) {
        let branches = codes.map(|code| Branch { block: self.block(), code, scope });
        let exception = self.program.var();
        self.finish(End::Try { body: branches[0].block, exception, handler: branches[1].block });
        (branches, exception.into())
    }
}

/// Machine code that is yet to be lifted into a block.
#[derive(Clone, Copy)]
struct Branch {
    block: BlockId,
    code: format::BlockId,
    scope: Scope,
}
