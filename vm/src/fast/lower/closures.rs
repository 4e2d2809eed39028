//! Closure conversion: each closure becomes a top-level function and a record of what it uses.
//!
//! Closures are flat, which could take space quadratic in the nesting of λs. So one that is full
//! reaches further variables through a chain of records, one for each closure around it.

use super::statics;
use crate::fast::ir::{
    Atom, Atoms, BlockId, Closure, ClosureKind, Expr, FunctionId, Id, Operand, Program, Step,
    Table, Var, Vars,
};
use crate::heap::tags;
use landin_format::{ConstantId, with_stack};
use smallvec::{SmallVec, smallvec};

/// A closure that holds this many values takes no more on behalf of those inside it.
const MAX_FLAT: usize = 96;
/// A function reads so many captured values at once, and the others where it needs them.
const MAX_UNPACKED: usize = 4;

/// A closure's code, with no free variable.
#[derive(Clone)]
pub(in crate::fast) struct Lifted {
    pub kind: ClosureKind,
    pub params: Vars,
    /// The closure itself, unless it is static.
    pub this: Option<Var>,
    /// The first captured values, which it reads as it starts. A memoized thunk reads them all,
    /// since its record is then overwritten.
    pub unpacked: Vec<Var>,
    /// Whether it only selects a field of its first captured value. The second is the index.
    pub selects: bool,
    pub body: BlockId,
}

/// An object that is made at load. Its atom is a constant, numbered after the image's.
pub(in crate::fast) enum StaticObject {
    Function(FunctionId),
    Block(landin_format::Tag, Atoms),
}

/// A program without nested closures. Function 0 is the entry.
pub(in crate::fast) struct Converted {
    pub functions: Vec<Lifted>,
    /// Each names only those before it.
    pub statics: Vec<StaticObject>,
    first_static: u32,
    code: Table<Var, Option<FunctionId>>,
}

impl Converted {
    /// The code of the function that an atom is known to be.
    pub fn code_of(&self, atom: Atom) -> Option<FunctionId> {
        match atom.view() {
            Operand::Var(var) => self.code[var],
            Operand::Constant(id) => {
                match self.statics[id.0.checked_sub(self.first_static)? as usize] {
                    StaticObject::Function(code) => Some(code),
                    StaticObject::Block(..) => None,
                }
            }
            _ => None,
        }
    }
}

/// Converts the program in place. The image has so many constants.
pub(in crate::fast) fn convert(program: &mut Program, constants: usize) -> Converted {
    let body = program.entry;
    let entry = Lifted {
        kind: ClosureKind::Function,
        params: Vars::new(),
        this: None,
        unpacked: Vec::new(),
        selects: false,
        body,
    };
    let mut converter = Converter {
        is_static: statics::find(program),
        program,
        out: Converted {
            functions: vec![entry],
            statics: Vec::new(),
            first_static: constants as u32,
            code: Table::default(),
        },
        constants: Table::default(),
        names: Table::default(),
        levels: vec![Level::default()],
    };
    converter.block(body);
    converter.out
}

/// A closure around the code at hand.
#[derive(Default)]
struct Level {
    /// What it captures: the name outside, and the name inside.
    captured: Vec<(Var, Var)>,
    /// The variables that have a name at this level.
    named: Vec<Var>,
    /// Its record for the closures inside, and the fields after the link.
    record: Option<Var>,
    shared: Vec<Atom>,
    /// What it reads from the chain: the name inside, the level and the field.
    distant: Vec<(Var, usize, u32)>,
    /// The outermost level that a closure inside reaches through this one's record.
    reach: Option<usize>,
}

struct Converter<'a> {
    program: &'a mut Program,
    is_static: Table<Var, bool>,
    out: Converted,
    constants: Table<Var, Option<Atom>>,
    /// Each variable's names, by level, from the binder inward.
    names: Table<Var, SmallVec<[(u32, Var); 2]>>,
    levels: Vec<Level>,
}

impl Converter<'_> {
    fn bind(&mut self, var: Var) {
        self.names[var].push((self.levels.len() as u32 - 1, var));
    }

    fn add_static(&mut self, var: Var, object: StaticObject) {
        let id = ConstantId(self.out.first_static + self.out.statics.len() as u32);
        self.constants[var] = Some(Atom::constant(id));
        self.out.statics.push(object);
    }

    /// A new name for a variable, at a level.
    fn name(&mut self, var: Var, level: usize) -> Var {
        let local = self.program.var();
        self.out.code[local] = self.out.code[var];
        self.names[var].push((level as u32, local));
        self.levels[level].named.push(var);
        local
    }

    fn capture(&mut self, var: Var, outer: Var, level: usize) -> Var {
        let local = self.name(var, level);
        self.levels[level].captured.push((outer, local));
        local
    }

    /// What an atom is called at the innermost level.
    fn resolve(&mut self, atom: Atom) -> Atom {
        let Some(var) = atom.as_var() else { return atom };
        if let Some(constant) = self.constants[var] {
            return constant;
        }
        let &(level, mut local) = self.names[var].last().expect("variables are bound before use");
        let (mut next, depth) = (level as usize + 1, self.levels.len());
        if let Some(full) =
            (next + 1..depth).rev().find(|&i| self.levels[i].captured.len() >= MAX_FLAT)
        {
            let held = self.capture(var, local, next);
            self.levels[next].shared.push(held.into());
            local = self.name(var, full);
            let field = self.levels[next].shared.len() as u32;
            self.levels[full].distant.push((local, next, field));
            next = full + 1;
        }
        (next..depth).fold(local, |outer, level| self.capture(var, outer, level)).into()
    }

    fn block(&mut self, id: BlockId) {
        let mut block = std::mem::take(&mut self.program[id]);
        let mut steps = Vec::with_capacity(block.steps.len());
        for step in block.steps {
            match step {
                Step::Let(var, mut expr) => {
                    expr.atoms_mut().for_each(|atom| *atom = self.resolve(*atom));
                    match expr {
                        Expr::Construct(tag, fields) if self.is_static[var] => {
                            self.add_static(var, StaticObject::Block(tag, fields));
                        }
                        _ => {
                            self.bind(var);
                            steps.push(Step::Let(var, expr));
                        }
                    }
                }
                Step::Closures { members, .. } => self.group(&members, &mut steps),
                Step::Join(ref join) => {
                    join.params.iter().for_each(|&param| self.bind(param));
                    with_stack(|| self.block(join.body));
                    steps.push(step);
                }
            }
        }
        block.end.atoms_mut().iter_mut().for_each(|atom| *atom = self.resolve(*atom));
        block.end.binders().iter().for_each(|&var| self.bind(var));
        block.end.children().for_each(|child| with_stack(|| self.block(child)));
        block.steps = steps;
        self.program[id] = block;
    }

    fn group(&mut self, members: &[Closure], steps: &mut Vec<Step>) {
        let first = self.out.functions.len() as u32;
        for (closure, code) in members.iter().zip((first..).map(FunctionId)) {
            let (kind, params, body) = (closure.kind, closure.params.clone(), closure.body);
            self.out.functions.push(Lifted {
                kind,
                params,
                this: None,
                unpacked: Vec::new(),
                selects: false,
                body,
            });
            self.out.code[closure.var] = Some(code);
            match self.is_static[closure.var] {
                true => self.add_static(closure.var, StaticObject::Function(code)),
                false => self.bind(closure.var),
            }
        }
        let mut patches = Vec::new();
        for (closure, code) in members.iter().zip((first..).map(FunctionId)) {
            let Some(mut captured) = self.closure(closure, code) else { continue };
            for (field, atom) in captured.iter_mut().enumerate() {
                let later = code.0 + 1..first + members.len() as u32;
                if self.out.code_of(*atom).is_some_and(|other| later.contains(&other.0)) {
                    let operands =
                        smallvec![closure.var.into(), std::mem::replace(atom, Atom::UNIT)];
                    patches
                        .push(Step::Let(self.program.var(), Expr::Patch(operands, field as u32)));
                }
            }
            steps.push(Step::Let(closure.var, Expr::Close(code, captured)));
        }
        steps.extend(patches);
    }

    /// Converts a closure's body. Returns what it captures, unless it is static.
    fn closure(&mut self, closure: &Closure, code: FunctionId) -> Option<Atoms> {
        let depth = self.levels.len();
        self.levels.push(Level::default());
        let this = (!self.is_static[closure.var]).then(|| self.name(closure.var, depth));
        closure.params.iter().for_each(|&param| self.bind(param));
        with_stack(|| self.block(closure.body));
        let mut level = self.levels.pop().unwrap_or_default();
        for &var in &level.named {
            self.names[var].pop();
        }

        let this = this?;
        let mut prologue = self.chain(&mut level);
        let (mut captured, mut locals): (Atoms, Vec<Var>) =
            level.captured.iter().map(|&(outer, local)| (Atom::from(outer), local)).unzip();
        let selected = self
            .program
            .selection(closure)
            .filter(|&(whole, _)| {
                prologue.is_empty() && matches!(locals[..], [only] if whole == only.into())
            })
            .map(|(_, index)| Atom::int(index.into()));
        let function = &mut self.out.functions[code.index()];
        (function.this, function.selects) = (Some(this), selected.is_some());
        if closure.kind != ClosureKind::Function {
            // A suspension has a field, for its result.
            captured.extend(selected.or(locals.is_empty().then_some(Atom::UNIT)));
        }
        if !closure.kind.memoizes() && locals.len() > MAX_UNPACKED {
            let later = locals.drain(MAX_UNPACKED..).zip(MAX_UNPACKED as u32..);
            let loads = later.map(|(local, i)| Step::Let(local, Expr::Field(this.into(), i)));
            prologue.splice(0..0, loads);
        }
        function.unpacked = locals;
        self.program[closure.body].steps.splice(0..0, prologue);
        Some(captured)
    }

    /// The steps with which a level that has just ended reads the chain and adds its own record.
    fn chain(&mut self, level: &mut Level) -> Vec<Step> {
        let (depth, mut steps) = (self.levels.len(), Vec::new());
        let through = level.reach.filter(|&reach| reach < depth);
        let mut link = Atom::UNIT;
        if let Some(reach) = level.distant.iter().map(|distant| distant.1).chain(through).min() {
            let (parent, local) = (&mut self.levels[depth - 1], self.program.var());
            parent.reach = Some(parent.reach.map_or(reach, |other| other.min(reach)));
            level.captured.push((*parent.record.get_or_insert_with(|| self.program.var()), local));
            link = local.into();
        }
        steps.extend(level.distant.iter().map(|&(local, holder, field)| {
            Step::Let(local, Expr::Outer { record: link, hops: (depth - 1 - holder) as u32, field })
        }));
        if let Some(record) = level.record {
            let link = through.map_or(Atom::UNIT, |_| link);
            let fields = std::iter::once(link).chain(level.shared.iter().copied()).collect();
            steps.push(Step::Let(record, Expr::Construct(tags::FIRST_PRIVATE, fields)));
        }
        steps
    }
}
