//! Lays a function's tree of blocks out as a list of instructions, over virtual registers.

mod control;

use super::Converted;
use super::code::{
    Callee, Function, Instruction, Line, Loads, Object, Question, Register, Source, Sources, Target,
};
use crate::fast::ir::{
    Atom, Block, BlockId, ClosureKind, End, Expr, FunctionId, Id, Join, Label, Program, Step,
    Table, Var,
};
use control::two_way;
use landin_format::{Primitive, with_stack};
use smallvec::{SmallVec, smallvec};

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
}
