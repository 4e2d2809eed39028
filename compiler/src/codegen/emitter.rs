//! What the generators of all machines share: open blocks, variables, constants and positions.

use super::debug::Recorder;
use crate::Options;
use crate::core::{ByVariable, Literal, Switch, Term, TermId, Terms, Variable};
use crate::source::Sources;
use landin_format::{
    BlockId, Cases, Code, Constant, ConstantId, Draft, FunctionId, Index, Instruction,
    InstructionId, InstructionSet, Integer, Layout, Machine, with_stack,
};
use rustc_hash::FxHashMap;

/// The number of entries in the environment.
#[derive(Clone, Copy)]
pub(super) struct Depth(u32);

impl Depth {
    pub const EMPTY: Depth = Depth(0);

    /// With one more entry, which no variable names.
    pub fn deeper(self) -> Depth {
        Depth(self.0 + 1)
    }
}

/// Where a variable is.
#[derive(Clone, Copy)]
enum Home {
    /// In the environment, on top of so many entries.
    Environment(Depth),
    Table(FunctionId),
    Literal(TermId),
}

/// An instruction of a block that is still open.
struct Pending {
    instruction: Instruction,
    origin: TermId,
}

pub(super) struct Emitter<'a> {
    pub terms: &'a Terms,
    pub machine: Machine,
    pub paper: bool,
    /// Whether evaluating a variable does nothing.
    pub is_value: ByVariable<bool>,
    homes: ByVariable<Home>,
    /// The open blocks, the innermost last.
    open: Vec<Pending>,
    /// The names that instructions bind, each with its instruction's place in `open`.
    binders: Vec<(usize, &'a str)>,
    code: Code,
    constants: Vec<Constant>,
    pool: FxHashMap<Constant, ConstantId>,
    debug: Option<Recorder<'a>>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        terms: &'a Terms,
        sources: &'a Sources,
        options: &Options,
        is_value: ByVariable<bool>,
    ) -> Self {
        Self {
            terms,
            machine: options.target(),
            paper: options.paper,
            is_value,
            homes: terms.by_variable(Home::Environment(Depth::EMPTY)),
            open: Vec::new(),
            binders: Vec::new(),
            code: Code::default(),
            constants: Vec::new(),
            pool: FxHashMap::default(),
            debug: (!options.strip).then(|| Recorder::new(sources)),
        }
    }

    /// Takes note of the definitions that are in no environment, and gives the table's λs.
    pub fn declare(&mut self, constants: &[(Variable, TermId)]) -> Vec<TermId> {
        let mut functions = Vec::new();
        for &(name, value) in constants {
            self.is_value[name] = true;
            self.homes[name] = Home::Literal(value);
            if self.terms.is_lambda(value) {
                self.homes[name] = Home::Table(FunctionId(functions.len() as u32));
                functions.push(value);
                if let Some(debug) = &mut self.debug {
                    debug.function(self.terms.name(name).unwrap_or_default());
                }
            }
        }
        functions
    }

    pub fn finish(self, entry: BlockId) -> Draft {
        let debug = self.debug.map(Recorder::finish).unwrap_or_default();
        Draft { constants: self.constants, debug, ..Draft::new(self.machine, self.code, entry) }
    }

    /// The block of the instructions that `fill` emits, and what `fill` gives.
    pub fn block<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> (BlockId, T) {
        let (start, first_binder) = (self.open.len(), self.binders.len());
        let outcome = with_stack(|| fill(self));
        if let Some(debug) = &mut self.debug {
            let base = self.code.instruction_count();
            let id = |place: usize| InstructionId((base + place - start) as u32);
            for (place, pending) in (start..).zip(&self.open[start..]) {
                debug.position(id(place), self.terms.span(pending.origin));
            }
            for (place, name) in self.binders.drain(first_binder..) {
                debug.binder(id(place), name);
            }
        }
        (self.code.push(self.open.drain(start..).map(|pending| pending.instruction)), outcome)
    }

    /// Adds an instruction, which comes from `origin`, to the innermost open block.
    pub fn emit(&mut self, instruction: Instruction, origin: TermId) {
        self.open.push(Pending { instruction, origin });
    }

    /// As [`Emitter::emit`], for an instruction that binds these variables.
    pub fn emit_binding(
        &mut self,
        instruction: Instruction,
        origin: TermId,
        variables: impl IntoIterator<Item = Variable>,
    ) {
        if self.debug.is_some() {
            let (terms, place, older) = (self.terms, self.open.len(), self.binders.len());
            let names = variables.into_iter().map(|each| terms.name(each).unwrap_or_default());
            self.binders.extend(names.map(|name| (place, name)));
            while self.binders.len() > older && self.binders.last() == Some(&(place, "")) {
                self.binders.pop();
            }
        }
        self.emit(instruction, origin);
    }

    /// The instruction that was emitted last.
    pub fn last(&mut self) -> Option<&mut Instruction> {
        self.open.last_mut().map(|pending| &mut pending.instruction)
    }

    /// Puts variables on top of an environment, the first one first.
    pub fn bind(&mut self, variables: impl IntoIterator<Item = Variable>, depth: Depth) -> Depth {
        variables.into_iter().fold(depth, |below, variable| {
            self.homes[variable] = Home::Environment(below);
            below.deeper()
        })
    }

    /// The index of a term, if it is a variable of the environment.
    pub fn index(&self, term: TermId, depth: Depth) -> Option<Index> {
        match self.terms[term] {
            Term::Variable(variable) => match self.homes[variable] {
                // A variable out of scope wraps, and the verifier reports it.
                Home::Environment(below) => Some(Index(depth.0.wrapping_sub(below.0 + 1))),
                _ => None,
            },
            _ => None,
        }
    }

    /// Emits the value of a variable.
    pub fn variable(&mut self, variable: Variable, origin: TermId, depth: Depth) {
        let instruction = match (self.homes[variable], self.index(origin, depth)) {
            (Home::Table(function), _) => Instruction::Global(function),
            (Home::Literal(value), _) => match &self.terms[value] {
                Term::Literal(literal) => return self.literal(literal, origin),
                _ => unreachable!("a constant is a λ or a literal"),
            },
            (Home::Environment(_), index) => {
                let index = index.expect("the origin is the variable");
                match self.machine.instruction_set() {
                    InstructionSet::Krivine => Instruction::Access(index),
                    InstructionSet::Secd => Instruction::SubstV(index),
                    InstructionSet::ModernSecd => Instruction::IAcc(index),
                    _ if index.0 == 0 => Instruction::One,
                    _ => {
                        self.emit(Instruction::Shift(index.0), origin);
                        Instruction::One
                    }
                }
            }
        };
        self.emit(instruction, origin);
    }

    /// Emits the value of a literal.
    pub fn literal(&mut self, literal: &Literal, origin: TermId) {
        let set = self.machine.instruction_set();
        let integer = |value| match set {
            InstructionSet::Krivine => Instruction::Const(value),
            InstructionSet::Secd => Instruction::PushN(value),
            InstructionSet::ModernSecd => Instruction::IConst(value),
            _ if value == Integer::Small(0) => Instruction::Zero,
            _ => Instruction::Number(value),
        };
        let instruction = match *literal {
            Literal::Unit => integer(Integer::Small(0)),
            Literal::Bool(value) if set == InstructionSet::ModernSecd => {
                Instruction::IConstb(value)
            }
            Literal::Bool(value) => integer(Integer::Small(value.into())),
            Literal::Int(value) => integer(Integer::Small(value)),
            Literal::Big(ref value) => {
                integer(Integer::Big(self.pool(Constant::Big((**value).clone()))))
            }
            Literal::Float(value) => {
                Instruction::Literal(self.pool(Constant::Float(value.to_bits())))
            }
            Literal::String(ref value) => {
                Instruction::Literal(self.pool(Constant::String(value.clone())))
            }
        };
        self.emit(instruction, origin);
    }

    fn pool(&mut self, constant: Constant) -> ConstantId {
        *self.pool.entry(constant).or_insert_with_key(|constant| {
            self.constants.push(constant.clone());
            ConstantId(self.constants.len() as u32 - 1)
        })
    }

    /// Emits a switch. `branch` makes the block of a term, given the fields that are bound for it.
    pub fn switch(
        &mut self,
        switch: &Switch,
        origin: TermId,
        instruction: impl FnOnce(Box<Cases>) -> Instruction,
        mut branch: impl FnMut(&mut Self, &[Variable], TermId) -> BlockId,
    ) {
        let mut cases = Box::<Cases>::default();
        for &(value, body) in &switch.integers {
            cases.integers.push((value, branch(self, &[], body)));
        }
        cases.integers.sort_unstable();
        let mut by_tag: Vec<_> = switch.blocks.iter().collect();
        by_tag.sort_unstable_by_key(|case| case.tag);
        for case in &by_tag {
            let layout = Layout { tag: case.tag, size: case.fields.len() as u32 };
            cases.blocks.push((layout, branch(self, &case.fields, case.body)));
        }
        cases.default = switch.default.map(|body| branch(self, &[], body));
        let fields = by_tag.iter().flat_map(|case| case.fields.iter().copied());
        self.emit_binding(instruction(cases), origin, fields);
    }
}

/// The cases of `if`.
pub(super) fn truth_cases(then: BlockId, otherwise: BlockId) -> Box<Cases> {
    Box::new(Cases { integers: vec![(0, otherwise)], blocks: Vec::new(), default: Some(then) })
}
