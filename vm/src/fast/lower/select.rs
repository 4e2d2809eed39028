//! Lays a function's tree of blocks out as a list of instructions, over virtual registers.

use super::Converted;
use super::code::{
    Callee, Function, Instruction, Line, Loads, Moves, Object, Question, Register, Source, Sources,
    Target,
};
use crate::fast::ir::{
    Atom, Block, BlockId, ClosureKind, End, Expr, FunctionId, Id, Join, Label, Program, Step,
    Switch, Table, Var,
};
use landin_format::{InstructionId, Layout, Primitive, with_stack};
use smallvec::{SmallVec, smallvec};

/// A switch with no more cases than this tests them in turn.
const MAX_CHAIN: usize = 2;

#[derive(Clone, Default)]
struct Place {
    target: Target,
    params: SmallVec<[Register; 4]>,
    loops: bool,
    handler: Option<Target>,
}

pub(super) struct Selector<'a> {
    program: &'a mut Program,
    converted: &'a Converted,
    uses: Table<Var, u32>,
    registers: Table<Var, Option<Register>>,
    places: Table<Label, Place>,
    handler: Option<Target>,
    out: Function,
}

impl<'a> Selector<'a> {
    pub fn new(program: &'a mut Program, converted: &'a Converted, blocks: &[BlockId]) -> Self {
        let mut uses: Table<Var, u32> = Table::default();
        for block in blocks.iter().map(|&id| &program[id]) {
            let atoms =
                block.expressions().flat_map(Expr::atoms).chain(block.end.atoms().iter().copied());
            atoms.filter_map(Atom::as_var).for_each(|var| uses[var] += 1);
        }
        let (registers, places, out) = Default::default();
        Selector { program, converted, uses, registers, places, handler: None, out }
    }

    pub fn function(&mut self, id: FunctionId) -> Function {
        let lifted = &self.converted.functions[id.index()];
        (self.out.id, self.out.arity, self.out.updates) =
            (id, lifted.params.len() as u32, lifted.kind.memoizes());
        for &param in &lifted.params {
            self.register(param);
        }
        if let Some(this) = lifted.this {
            let registers =
                lifted.unpacked.iter().chain([&this]).map(|&var| self.register(var)).collect();
            self.emit(Instruction::Enter { registers, spends: self.out.updates });
        }
        self.block(lifted.body);
        std::mem::take(&mut self.out)
    }

    fn emit(&mut self, instruction: Instruction) {
        self.out.lines.push(Line { instruction, handler: self.handler, live: Default::default() });
    }

    fn target(&mut self) -> Target {
        self.out.targets += 1;
        Target(self.out.targets - 1)
    }

    fn temporary(&mut self) -> Register {
        self.out.registers += 1;
        Register(self.out.registers - 1)
    }

    fn register(&mut self, var: Var) -> Register {
        let register = self.registers[var].unwrap_or_else(|| self.temporary());
        *self.registers[var].insert(register)
    }

    fn source(&mut self, atom: Atom) -> Source {
        atom.as_var().map_or(Source::Constant(atom), |var| Source::Register(self.register(var)))
    }

    fn sources(&mut self, atoms: &[Atom]) -> Sources {
        atoms.iter().map(|&atom| self.source(atom)).collect()
    }

    fn in_register(&mut self, atom: Atom) -> Register {
        atom.as_var().map(|var| self.register(var)).unwrap_or_else(|| {
            let register = self.temporary();
            self.emit(Instruction::Move(register, Source::Constant(atom)));
            register
        })
    }

    fn declare(&mut self, join: &Join, loops: bool) {
        let params = join.params.iter().map(|&param| self.register(param)).collect();
        self.places[join.label] =
            Place { target: self.target(), params, loops, handler: self.handler };
    }

    fn block(&mut self, id: BlockId) {
        with_stack(|| {
            let mut block = self.program.remove(id);
            let mut joins = Vec::new();
            for step in &block.steps {
                if let Step::Join(join) = step {
                    self.declare(join, false);
                    joins.push((self.places[join.label].target, join.body));
                }
            }
            let tail = self.handler.is_none() && block.returned().is_some_and(Expr::is_call);
            self.compute_in_place(&block, tail);
            let question = self.take_question(&mut block);
            for (index, step) in block.steps.iter().enumerate() {
                if let Step::Let(var, expr) = step {
                    self.step(*var, expr, tail && index + 1 == block.steps.len());
                }
            }
            if !tail {
                self.end(block.end, question);
            }
            joins.into_iter().rev().for_each(|(target, body)| self.labelled(target, body));
        });
    }

    fn labelled(&mut self, target: Target, body: BlockId) {
        self.emit(Instruction::Label(target));
        self.block(body);
    }

    /// Lets a block compute the arguments of its jump, or of its `tail` call of static code, in the
    /// registers where they go, if nothing reads those any more.
    fn compute_in_place(&mut self, block: &Block, tail: bool) {
        let (mut steps, mut params) = (&block.steps[..], SmallVec::new());
        let arguments = match (&block.end, block.returned()) {
            (End::Jump(label, arguments), _) if arguments.len() <= 32 => {
                let place = &self.places[*label];
                if place.loops && place.handler != self.handler {
                    return;
                }
                params.clone_from(&place.params);
                &arguments[..]
            }
            (_, Some(Expr::Call(callee, arguments))) if tail && callee.as_var().is_none() => {
                steps = &steps[..steps.len() - 1];
                params.extend((0..self.out.arity).map(Register).take(arguments.len()));
                &arguments[..]
            }
            _ => return,
        };
        // Whether each parameter's register is read later, or taken.
        let mut busy = vec![false; params.len()];
        let note = |registers: &Table<Var, Option<Register>>, busy: &mut [bool], atom: Atom| {
            let register = atom.as_var().and_then(|var| registers[var]);
            params.iter().zip(busy).for_each(|(&param, busy)| *busy |= register == Some(param));
        };
        arguments.iter().for_each(|&atom| note(&self.registers, &mut busy, atom));
        for step in steps.iter().rev() {
            let Step::Let(var, expr) = step else { return };
            if let Some(index) =
                arguments[..params.len()].iter().position(|&atom| atom == (*var).into())
                && !std::mem::replace(&mut busy[index], true)
            {
                self.registers[*var] = Some(params[index]);
            }
            expr.atoms().for_each(|atom| note(&self.registers, &mut busy, atom));
        }
    }

    /// Removes the test that only the block's two-way switch uses, so that they become one branch.
    fn take_question(&mut self, block: &mut Block) -> Option<(Question, Sources)> {
        use Primitive::*;
        let End::Switch(switch) = &block.end else { return None };
        let on =
            switch.on.as_var().filter(|&on| self.uses[on] == 1 && two_way(switch).is_some())?;
        let index =
            block.steps.iter().rposition(|step| matches!(step, Step::Let(var, _) if *var == on))?;
        let Step::Let(_, expr) = &block.steps[index] else { return None };
        let later =
            |step: &Step| matches!(step, Step::Let(_, other) if other.is_call() || !expr.is_pure());
        let question = match *expr {
            _ if block.steps[index + 1..].iter().any(later) => return None,
            Expr::IsSmall(_) => Question::IsSmall,
            Expr::Primitive(
                primitive @ (Eq | Ne | Lt | Le | Gt | Ge | Same | FloatEq | FloatLt | FloatLe
                | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual),
                _,
                at,
            ) => Question::Primitive(primitive, at),
            _ => return None,
        };
        let operands = expr.atoms().map(|atom| self.source(atom)).collect();
        block.steps.remove(index);
        Some((question, operands))
    }

    fn step(&mut self, var: Var, expr: &Expr, tail: bool) {
        let result = self.register(var);
        let instruction = match *expr {
            Expr::Atom(atom) => Instruction::Move(result, self.source(atom)),
            Expr::Primitive(Primitive::Ref, ref fields, _) => Instruction::Allocate {
                result,
                object: Object::Array,
                fields: self.sources(fields),
            },
            Expr::Primitive(primitive, ref operands, at)
                if expr.is_store() && self.uses[var] > 0 =>
            {
                let operands = self.sources(operands);
                let unused = self.temporary();
                self.emit(Instruction::Primitive { result: unused, primitive, operands, at });
                Instruction::Move(result, Source::Constant(Atom::UNIT))
            }
            Expr::Primitive(primitive, ref operands, at) => {
                Instruction::Primitive { result, primitive, operands: self.sources(operands), at }
            }
            Expr::Construct(tag, ref fields) => Instruction::Allocate {
                result,
                object: Object::Block(tag),
                fields: self.sources(fields),
            },
            Expr::Array(ref fields) => Instruction::Allocate {
                result,
                object: Object::Array,
                fields: self.sources(fields),
            },
            Expr::Close(code, ref fields) => Instruction::Allocate {
                result,
                object: self.closure(code),
                fields: self.sources(fields),
            },
            Expr::Patch(ref operands, field) => Instruction::Patch {
                closure: self.in_register(operands[0]),
                field,
                value: self.in_register(operands[1]),
            },
            Expr::Check(on, layout) => Instruction::Match {
                on: self.in_register(on),
                layout,
                loads: Loads::new(),
                otherwise: None,
            },
            Expr::Field(of, index) => {
                let of = self.in_register(of);
                return self.load(of, index, result);
            }
            Expr::Outer { record, hops, field } => {
                Instruction::Outer { result, record: self.in_register(record), hops, field }
            }
            Expr::Call(callee, ref arguments) => Instruction::Call {
                result: (!tail).then_some(result),
                callee: self.callee(callee, arguments.len()),
                arguments: self.sources(arguments),
            },
            Expr::Eval(of) => {
                Instruction::Eval { result: (!tail).then_some(result), of: self.in_register(of) }
            }
            Expr::Peek(of) => Instruction::Peek { result, of: self.source(of) },
            Expr::IsSmall(_) => unreachable!("it is made only for the switch that follows"),
        };
        self.emit(instruction);
    }

    fn closure(&self, code: FunctionId) -> Object {
        let lifted = &self.converted.functions[code.index()];
        match lifted.kind {
            ClosureKind::Function => Object::Function { code, arity: lifted.params.len() as u8 },
            ClosureKind::NameThunk => Object::NameThunk(code),
            _ if lifted.selects => Object::Selector(code),
            _ => Object::Thunk(code),
        }
    }

    fn callee(&mut self, callee: Atom, arguments: usize) -> Callee {
        let fits =
            |code: &FunctionId| self.converted.functions[code.index()].params.len() == arguments;
        match self.converted.code_of(callee).filter(fits) {
            Some(code) => Callee::Known(code, callee.as_var().map(|var| self.register(var))),
            None => Callee::Unknown(self.in_register(callee)),
        }
    }

    /// Reads a field, as part of the last instruction if that reads the same object.
    fn load(&mut self, object: Register, index: u32, result: Register) {
        use Instruction::*;
        match self.out.lines.last_mut().map(|line| &mut line.instruction) {
            Some(Fields { of, loads } | Match { on: of, loads, .. })
                if *of == object
                    && loads.len() < 5
                    && loads.iter().all(|load| load.1 != object) =>
            {
                loads.push((index, result));
            }
            _ => self.emit(Fields { of: object, loads: smallvec![(index, result)] }),
        }
    }

    fn end(&mut self, end: End, question: Option<(Question, Sources)>) {
        match end {
            End::Return(value) => {
                let value = self.source(value);
                self.emit(Instruction::Return(value));
            }
            End::Jump(label, arguments) => self.jump(label, &arguments, self.places[label].loops),
            End::Switch(switch) => match (question, two_way(&switch)) {
                (Some((question, operands)), Some(branches)) => {
                    self.branch(question, operands, branches)
                }
                _ => self.switch(*switch),
            },
            End::Loop(join, arguments) => {
                self.declare(&join, true);
                self.jump(join.label, &arguments, false);
                let Place { target, params, .. } = self.places[join.label].clone();
                self.emit(Instruction::LoopHead(target, params));
                self.block(join.body);
                self.emit(Instruction::LoopEnd);
            }
            End::Try { body, exception, handler } => {
                let (target, exception) = (self.target(), self.register(exception));
                let outer = self.handler.replace(target);
                self.block(body);
                self.handler = outer;
                self.emit(Instruction::Catch(target, exception));
                self.block(handler);
            }
            End::Raise(exception, at) => {
                let exception = self.source(exception);
                self.emit(Instruction::Raise(exception, at));
            }
            End::Stuck => self.emit(Instruction::Stuck),
        }
    }

    fn jump(&mut self, label: Label, arguments: &[Atom], loops: bool) {
        let Place { target, params, .. } = self.places[label].clone();
        let moves: Moves = params.into_iter().zip(self.sources(arguments)).collect();
        self.emit(Instruction::Jump { target, moves, loops });
    }

    /// Where a block that only jumps forward, without arguments, leads.
    fn shortcut(&self, id: BlockId) -> Option<Target> {
        match &self.program[id] {
            Block { steps, end: End::Jump(label, arguments) }
                if steps.is_empty() && arguments.is_empty() =>
            {
                Some(&self.places[*label]).filter(|place| !place.loops).map(|place| place.target)
            }
            _ => None,
        }
    }

    /// A guess at how much of the time a block takes: one that goes on working, more than one that
    /// ends.
    fn weight(&self, id: BlockId) -> usize {
        let block = &self.program[id];
        match block.end {
            End::Raise(..) | End::Stuck => 0,
            End::Jump(label, _) if self.places[label].loops => 4,
            End::Jump(..) | End::Return(_) if !block.expressions().any(Expr::is_call) => {
                1 + usize::from(!block.steps.is_empty())
            }
            _ => 3,
        }
    }

    fn branch(&mut self, question: Question, operands: Sources, [then, otherwise]: [BlockId; 2]) {
        let expected = question == Question::IsSmall || self.weight(then) >= self.weight(otherwise);
        let (near, far) = if expected { (then, otherwise) } else { (otherwise, then) };
        let shortcut = self.shortcut(far);
        let otherwise = shortcut.unwrap_or_else(|| self.target());
        self.emit(Instruction::Branch { question, operands, expected, otherwise });
        self.block(near);
        if shortcut.is_none() {
            self.labelled(otherwise, far);
        }
    }

    fn switch(&mut self, mut switch: Switch) {
        // Only ill-typed code could tell that the last constant case is taken unchecked.
        if switch.default.is_none() && switch.branches().count() > 1 {
            switch.default = switch.integers.pop().map(|case| case.1);
        }
        let on = self.in_register(switch.on);
        if switch.integers.len() + switch.blocks.len() > MAX_CHAIN {
            return self.table(on, &switch);
        }
        let last = switch.blocks.pop_if(|_| switch.default.is_none() && switch.integers.is_empty());
        for &(layout, body) in &switch.blocks {
            let otherwise = self.target();
            self.matched(on, layout, Some(otherwise), body);
            self.emit(Instruction::Label(otherwise));
        }
        if let Some((layout, body)) = last {
            return self.matched(on, layout, None, body);
        }
        let default = switch.default.unwrap_or_else(|| self.program.add(Block::ending(End::Stuck)));
        let Some(&(n, body)) = switch.integers.first() else { return self.block(default) };
        let others = match switch.integers.len() {
            1 => default,
            _ => {
                let integers = switch.integers.split_off(1);
                let rest =
                    Switch { on: switch.on, integers, blocks: Vec::new(), default: Some(default) };
                self.program.add(Block::ending(End::Switch(Box::new(rest))))
            }
        };
        let operands = smallvec![Source::Register(on), Source::Constant(Atom::int(n))];
        self.branch(
            Question::Primitive(Primitive::Same, InstructionId(0)),
            operands,
            [body, others],
        );
    }

    fn matched(&mut self, on: Register, layout: Layout, otherwise: Option<Target>, body: BlockId) {
        self.emit(Instruction::Match { on, layout, loads: Loads::new(), otherwise });
        self.block(body);
    }

    fn table(&mut self, on: Register, switch: &Switch) {
        let mut bodies = Vec::new();
        let mut target = |body: BlockId| {
            self.shortcut(body).unwrap_or_else(|| {
                bodies.push((self.target(), body));
                bodies[bodies.len() - 1].0
            })
        };
        let integers = switch.integers.iter().map(|&(n, body)| (n, target(body))).collect();
        let blocks = switch.blocks.iter().map(|&(layout, body)| (layout, target(body))).collect();
        let default = switch.default.map(target).unwrap_or_else(|| {
            bodies.push((self.target(), self.program.add(Block::ending(End::Stuck))));
            bodies[bodies.len() - 1].0
        });
        self.emit(Instruction::Switch { on, integers, blocks, default });
        bodies.into_iter().for_each(|(target, body)| self.labelled(target, body));
    }
}

/// A switch's branches for true and for false, if it has just those.
fn two_way(switch: &Switch) -> Option<[BlockId; 2]> {
    match (&switch.integers[..], switch.default) {
        _ if !switch.blocks.is_empty() => None,
        (&[(0, no)], Some(yes)) | (&[(1, yes)], Some(no)) | (&[(0, no), (1, yes)], _) => {
            Some([yes, no])
        }
        _ => None,
    }
}
