//! From a verified image to [`Code`], in one pass and without recursion.
//!
//! Each block lies whole, in the image's order. On a stack machine one more operation ends it.
//! The continuations come after all the blocks.

use super::code::{Address, Branches, Code, Former, Formers, Op};
use super::machine::Function;
use crate::heap::{Header, Statics, Value};
use landin_format::{
    BlockId, Cases, Image, Instruction, InstructionId, InstructionSet, Integer, Layout, Machine,
    Opcode, Primitive,
};

struct Decoder<'a> {
    image: &'a Image,
    constants: &'a [Value],
    code: Code,
    /// The blocks that are yet to be decoded, each with the operation that ends it.
    pending: Vec<(BlockId, Op)>,
    /// The instruction being decoded, and its address.
    at: (InstructionId, Address),
    /// What ends a branch of that instruction.
    join: Op,
}

impl Code {
    /// An image's code, and the constants that it names.
    pub(crate) fn decode(image: &Image) -> (Code, Statics) {
        let mut statics = Statics::new(&image.constants, 2 * image.functions.len());
        let apply = if image.machine == Machine::Cls { Op::Call } else { Op::TailApply };
        let mut ops = vec![Op::Enter, Op::Halt, Op::Update, Op::Value, Op::Choose, apply];
        let ending = usize::from(image.machine.is_stack_machine());
        let mut length = ops.len();
        let starts = (0..image.code.block_count() as u32).map(|block| {
            let start = Address(length as u32);
            length += image.code.block(BlockId(block)).len() + ending;
            start
        });
        let starts: Vec<_> = starts.collect();
        ops.resize(length, Op::Halt);

        let globals = image.functions.iter().map(|&former| {
            let body = function_body(image, &starts, former).expect("the verifier checked it");
            statics.object(Function::Plain.header(body, 1), &[Value::UNIT])
        });
        let code = Code {
            machine: image.machine,
            origins: vec![None; length],
            entry: starts[image.entry.0 as usize],
            cells: image.cells as usize,
            globals: globals.collect(),
            formers: Vec::new(),
            operands: Vec::new(),
            switches: Vec::new(),
            ops,
            starts,
        };
        let roots = image.functions.iter().chain([&image.entry]);
        let mut decoder = Decoder {
            image,
            constants: statics.constants(),
            code,
            pending: roots.map(|&root| (root, Op::Halt)).collect(),
            at: (InstructionId(0), Address::HALT),
            join: Op::Halt,
        };
        while let Some((block, end)) = decoder.pending.pop() {
            decoder.block(block, end);
        }
        (decoder.code, statics)
    }
}

/// The code of the closure that a block makes, if all that it does is to be or make a function.
fn function_body(image: &Image, starts: &[Address], block: BlockId) -> Option<Address> {
    use Instruction::*;
    let start = |block: BlockId| starts[block.0 as usize];
    match *image.code.block(block) {
        [PushFC(body) | IClos(body)] => Some(start(body)),
        [Lam, ..] => Some(start(block).next()),
        [Grab | Fst | Snd | Frame(_), ..] => Some(start(block)),
        _ => None,
    }
}

impl Decoder<'_> {
    fn block(&mut self, block: BlockId, end: Op) {
        let image = self.image;
        let mut address = self.code.starts[block.0 as usize];
        let after = address.index() + image.code.block(block).len();
        for (id, instruction) in image.code.numbered(block) {
            self.at = (id, address);
            self.join = match end {
                Op::Return | Op::Halt if address.next().index() == after => end,
                _ => Op::Jump(address.next()),
            };
            self.code.ops[address.index()] = self.instruction(instruction);
            self.code.origins[address.index()] = Some(id);
            address = address.next();
        }
        if image.machine.is_stack_machine() {
            self.code.ops[after] = end;
        }
    }

    fn nested(&mut self, block: BlockId, end: Op) -> Address {
        self.pending.push((block, end));
        let start = self.code.starts[block.0 as usize];
        if self.image.machine.is_stack_machine() {
            self.code.origins[start.index() + self.image.code.block(block).len()] = Some(self.at.0);
        }
        start
    }

    /// A body or a term.
    fn body(&mut self, block: BlockId) -> Address {
        self.nested(block, Op::Return)
    }

    fn branch(&mut self, block: BlockId) -> Address {
        self.nested(block, self.join)
    }

    fn continuation(&mut self, op: Op) -> Address {
        self.code.ops.push(op);
        self.code.origins.push(Some(self.at.0));
        Address(self.code.ops.len() as u32 - 1)
    }

    fn integer(&self, integer: Integer) -> Value {
        match integer {
            Integer::Small(n) => Value::int(n),
            Integer::Big(constant) => self.constants[constant.0 as usize],
        }
    }

    fn instruction(&mut self, instruction: &Instruction) -> Op {
        use super::code::Op;
        use Instruction::*;
        let (opcode, rest) = (instruction.opcode(), self.at.1.next());
        match *instruction {
            Grab => Op::Grab,
            Push(block) => Op::Push(self.formers(opcode, &[block])),
            Access(index) => Op::Access(index.0),
            Fix => Op::Fix,
            Pair(first, second) => Op::Pair(self.formers(opcode, &[first, second])),
            Fst => Op::Fst,
            Snd => Op::Snd,
            Frame(primitive) => Op::Frame(primitive, self.continuation(Op::Operand(primitive))),
            Const(integer) => Op::Const(self.integer(integer)),
            PushVar(index) => Op::PushVar(index.0),
            Strict(value) => self.awaiting(opcode, value, Op::BindIn(rest)),

            Swap => Op::Swap,
            PushN(integer) => Op::PushN(self.integer(integer)),
            SubstV(index) => Op::SubstV(index.0),
            PushC(body) => Op::PushC(self.body(body)),
            PushFC(body) => Op::PushFC(self.body(body)),
            PushRC(body) => Op::PushRC(self.body(body)),
            App => Op::App,
            Instruction::Op(primitive) => Op::Operator(primitive),
            EqTest => Op::EqTest,
            Sel(then, otherwise) => Op::Sel(self.branch(then), self.branch(otherwise)),
            GetNewAddr => Op::GetNewAddr,
            PutToHeap => Op::PutToHeap,
            GetFromHeap => Op::GetFromHeap,
            PushL(cell) => Op::PushL(cell.0),
            Pop => Op::Pop,

            IConst(integer) => Op::IConst(self.integer(integer)),
            IConstb(truth) => Op::IConstb(Value::bool(truth)),
            IAdd => Op::IAdd,
            ISub => Op::ISub,
            IMul => Op::IMul,
            IEq => Op::IEq,
            IAcc(index) => Op::IAcc(index.0),
            ILet => Op::ILet,
            IEndLet => Op::IEndLet,
            ISel(then, otherwise) => Op::ISel(self.branch(then), self.branch(otherwise)),
            IJoin => Op::IJoin,
            IClos(body) => Op::IClos(self.body(body)),
            IClosrec(body) => Op::IClosrec(self.body(body)),
            IApp => Op::IApp,
            IRet => Op::IRet,

            One => Op::One,
            Shift(count) => Op::Shift(count),
            Lam => Op::Lam,
            Apply(f, g) => Op::Apply(self.body(f), self.body(g), self.continuation(Op::Call)),
            Zero => Op::Zero,
            Succ => Op::Succ(self.continuation(Op::Add1)),
            Case(number, zero, successor) => {
                let branch = Op::Branch(self.body(zero), self.body(successor));
                Op::Case(self.body(number), self.continuation(branch))
            }
            Couple(f, g) => Op::Couple(self.body(f), self.body(g), self.continuation(Op::MkPair)),
            First => Op::First(self.continuation(Op::GetFst)),
            Second => Op::Second(self.continuation(Op::GetSnd)),
            Let(value) => Op::Let(self.body(value), self.continuation(Op::BindIn(rest))),
            Letn(value) => Op::Letn(self.body(value)),
            Fixpoint => Op::Fixpoint,
            Number(integer) => Op::Literal(self.integer(integer)),
            Operate(primitive, ref operands) => {
                let first = self.code.operands.len() as u32;
                for &operand in operands {
                    let operand = self.body(operand);
                    self.code.operands.push(operand);
                }
                Op::Operate(primitive, first, self.continuation(application(primitive)))
            }

            Literal(constant) if self.is_krivine() => {
                Op::Const(self.constants[constant.0 as usize])
            }
            Literal(constant) => Op::Literal(self.constants[constant.0 as usize]),
            Global(function) => Op::Global(self.code.globals[function.0 as usize]),
            Rec(ref members) => Op::Rec(members.len() as u32, self.formers(opcode, members)),

            Prim(primitive) => application(primitive),
            Bind => Op::Bind,
            Unbind(count) => Op::Unbind(count),
            Drop => Op::Drop,
            TailApply => Op::TailApply,
            Construct(layout) => Op::Construct(layout),
            Array(length) => Op::Array(length),
            Field(layout, index) => Op::Field(layout, index),
            Switch(ref cases) => self.switch(cases),
            Try(body, handler) => {
                let catch = Op::Catch(self.branch(handler));
                Op::Try(self.nested(body, Op::EndTry(rest)), self.continuation(catch))
            }
            Raise => Op::Raise,
            Reraise => Op::Reraise,
            Delay(body) | DelayOf(body) => Op::Delay(self.body(body)),
            Force => Op::Force,

            ConstructOf(tag, ref fields) => {
                let layout = Layout { tag, size: fields.len() as u32 };
                match self.is_krivine() {
                    true => Op::Suspend(layout, self.formers(opcode, fields)),
                    false => self.in_turn(opcode, fields, Op::Construct(layout)),
                }
            }
            ArrayOf(ref items) => self.in_turn(opcode, items, Op::Array(items.len() as u32)),
            FieldOf(layout, index, block) => self.awaiting(opcode, block, Op::Field(layout, index)),
            SwitchOf(scrutinee, ref cases) => {
                let switch = self.switch(cases);
                self.awaiting(opcode, scrutinee, switch)
            }
            TryOf(body, handler) => {
                let catch = Op::Catch(self.body(handler));
                self.awaiting(opcode, body, catch)
            }
            RaiseOf(exception) => self.awaiting(opcode, exception, Op::Raise),
            ReraiseOf(exception) => self.awaiting(opcode, exception, Op::Reraise),
            ForceOf(delayed) => self.awaiting(opcode, delayed, Op::Force),
        }
    }

    fn is_krivine(&self) -> bool {
        self.image.machine.instruction_set() == InstructionSet::Krivine
    }

    fn awaiting(&mut self, opcode: Opcode, operand: BlockId, then: Op) -> Op {
        Op::Await(opcode, self.body(operand), self.continuation(then))
    }

    /// Evaluates any number of operands, one after another, for `last`.
    fn in_turn(&mut self, opcode: Opcode, operands: &[BlockId], last: Op) -> Op {
        let Some((&first, rest)) = operands.split_first() else { return last };
        let chain = |then, &operand| Op::Next(self.body(operand), self.continuation(then));
        let then = rest.iter().rev().fold(last, chain);
        self.awaiting(opcode, first, then)
    }

    fn switch(&mut self, cases: &Cases) -> Op {
        let branches = Branches {
            integers: cases.integers.iter().map(|&(n, block)| (n, self.branch(block))).collect(),
            blocks: (cases.blocks.iter())
                .map(|&(layout, block)| (Header::block(layout), self.branch(block)))
                .collect(),
            default: cases.default.map(|block| self.branch(block)),
        };
        self.code.switches.push(branches);
        Op::Switch(self.code.switches.len() as u32 - 1)
    }

    /// The formers of the blocks that an instruction makes closures of. What is a value already
    /// needs no thunk.
    fn formers(&mut self, maker: Opcode, blocks: &[BlockId]) -> Formers {
        use Instruction::{Access, Const, Delay, DelayOf, Global, Literal, PushC};
        let first = Formers(self.code.formers.len() as u32);
        for &block in blocks {
            let (address, starts) = (self.body(block), &self.code.starts);
            let former = match *self.image.code.block(block) {
                _ if let Some(body) = function_body(self.image, starts, block) => {
                    Former::Function(body)
                }
                [Const(integer)] => Former::Constant(self.integer(integer)),
                [Literal(constant)] => Former::Constant(self.constants[constant.0 as usize]),
                [Global(function)] => Former::Constant(self.code.globals[function.0 as usize]),
                [Access(index)] if maker == Opcode::ConstructOf => Former::Entry(index.0),
                [Delay(body) | DelayOf(body)] if maker == Opcode::Rec => {
                    Former::Delayed(starts[body.0 as usize])
                }
                [PushC(body)] => Former::NameThunk(starts[body.0 as usize]),
                _ if self.image.machine == Machine::KamLazy => Former::Thunk(address),
                _ => Former::NameThunk(address),
            };
            self.code.formers.push(former);
        }
        first
    }
}

/// The operation that applies a primitive to the top values.
fn application(primitive: Primitive) -> Op {
    match primitive.arity() {
        1 => Op::Unary(primitive),
        2 => Op::Binary(primitive),
        _ => Op::Prim(primitive),
    }
}
