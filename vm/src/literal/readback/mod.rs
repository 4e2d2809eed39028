//! Read-back: a value as a closed term.
//!
//! A closure's code is turned back into the term that it was compiled from, by reversing its
//! machine's scheme, and each free variable is replaced by the read-back of its entry. A value that
//! holds itself becomes a `fix`.

mod stack_code;
mod term;
mod term_code;

use super::Interpreter;
use super::code::{Address, Code};
use super::machine::{Function, link};
use crate::heap::{Heap, Kind, Value, View};
use crate::primitives::integer_of;
use crate::run::{Handle, Run, quote};
use landin_format::{
    BlockId, Cases, Constant, ConstantId, Image, InstructionId, Integer, Layout, Machine, Tag,
    with_stack,
};
use rustc_hash::FxHashMap;
use term::{Level, Piece, Term, Terms, Variable, form};

/// The most work for one read-back. Sharing is lost, so a small value can have a huge term.
const MAX_WORK: u64 = 1 << 23;
/// About the most memory that a unit of work takes, native stack included.
const BYTES_PER_WORK: usize = 256;

/// The variables of the term that is being made, in front of a machine's environment.
#[derive(Clone, Copy)]
struct Scope {
    /// An entry of [`Reader::bindings`].
    innermost: Option<usize>,
    env: Value,
}

struct Reader<'a> {
    image: &'a Image,
    code: &'a Code,
    heap: &'a Heap,
    terms: Terms,
    bindings: Vec<(Variable, Option<usize>)>,
    /// The values that are being read, each with its variable if it has met itself.
    unfinished: FxHashMap<Value, Option<Variable>>,
    work: u64,
    allowance: u64,
}

impl Run {
    /// `None` on the fast engine, for code that no scheme gives, and for a term beyond the limits.
    pub(crate) fn read_back(&mut self, value: &Handle) -> Option<String> {
        let runtime = &mut self.runtime;
        let mut reader = Reader {
            image: self.program.image(),
            code: &Interpreter::behind(&mut *self.executor)?.code,
            heap: &runtime.heap,
            terms: Terms::default(),
            bindings: Vec::new(),
            unfinished: FxHashMap::default(),
            work: 0,
            allowance: MAX_WORK.min(runtime.fuel),
        };
        let term = reader.value(runtime.handles.get(value), None);
        let text = term.map(|term| reader.terms.print(term));
        runtime.fuel -= reader.work.min(runtime.fuel);
        text
    }
}

impl Reader<'_> {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work as u64;
        self.heap.reserve(self.work as usize * BYTES_PER_WORK).ok()?;
        (self.work <= self.allowance).then_some(())
    }

    /// A value that the source calls `name`.
    fn value(&mut self, value: Value, name: Option<&str>) -> Option<Term> {
        let value = self.heap.resolve(value);
        self.spend(1)?;
        if let Some(itself) = self.unfinished.get_mut(&value) {
            let itself = *itself.get_or_insert_with(|| self.terms.variable(name.or(Some("f"))));
            return Some(form!(self.terms, Atom: Piece::Use(itself)));
        }
        self.unfinished.insert(value, None);
        let term = with_stack(|| self.content(value))?;
        let itself = self.unfinished.remove(&value).flatten();
        Some(itself.map_or(term, |itself| self.terms.binder("fix ", itself, term)))
    }

    fn values(&mut self, values: impl Iterator<Item = Value>) -> Option<Vec<Term>> {
        values.map(|value| self.value(value, None)).collect()
    }

    fn content(&mut self, value: Value) -> Option<Term> {
        let (heap, fields) = (self.heap, self.heap.fields(value));
        Some(match heap.view(value) {
            View::Int(n) => self.terms.integer(&n.to_string()),
            View::Big(_) => self.constant(&Constant::Big(integer_of(heap, value)?))?,
            View::Float(x) => self.constant(&Constant::Float(x.to_bits()))?,
            View::Text(bytes) => self.constant(&Constant::String(bytes.into()))?,
            View::Block(tag, _) => {
                let fields = self.values(fields.iter().copied())?;
                self.construct(tag, &fields)
            }
            View::Array(_) => {
                let elements = self.values(fields.iter().copied())?;
                self.array(&elements)
            }
            View::Delayed(content) => {
                let content = self.value(content, None)?;
                self.terms.call("lazy", &[content])
            }
            View::Function => {
                let (kind, code) = Function::of(heap, value)?;
                self.function(kind, code, fields)?
            }
            View::Suspension => match heap.header(value)?.kind() {
                Kind::Thunk | Kind::NameThunk => {
                    self.closure(Address(heap.header(value)?.code()), fields[0])?
                }
                Kind::Failed => {
                    let exception = self.value(fields[0], None)?;
                    self.terms.call("raise", &[exception])
                }
                _ => return None,
            },
        })
    }

    fn function(&mut self, kind: Function, code: Address, fields: &[Value]) -> Option<Term> {
        match kind {
            Function::Pair => {
                let parts = self.values(fields.iter().copied())?;
                Some(self.construct(Tag::TUPLE, &parts))
            }
            Function::Partial => {
                let super::code::Op::Frame(primitive, _) = self.code[code] else { return None };
                let operands = self.values(fields.iter().rev().copied())?;
                Some(self.terms.primitive(primitive, &operands))
            }
            _ if self.image.machine.is_stack_machine() => {
                let (body, _) = self.code.locate(self.image, code)?;
                let maker = self.code.origins[code.index() + self.image.code.block(body).len()]?;
                let scope = Scope { innermost: None, env: fields[0] };
                self.stack_function(maker, body, kind == Function::Recursive, scope)
            }
            _ if self.image.machine == Machine::Cls => self.closure(Address(code.0 - 1), fields[0]),
            _ => self.closure(code, fields[0]),
        }
    }

    fn closure(&mut self, code: Address, env: Value) -> Option<Term> {
        let ((block, offset), scope) =
            (self.code.locate(self.image, code)?, Scope { innermost: None, env });
        match self.image.machine.is_stack_machine() {
            true => self.block(block, scope),
            false => self.expression(block, offset, scope),
        }
    }

    fn block(&mut self, block: BlockId, scope: Scope) -> Option<Term> {
        match self.image.machine.is_stack_machine() {
            true => self.stack_block(block, scope, None),
            false => self.expression(block, 0, scope),
        }
    }

    fn blocks(&mut self, blocks: &[BlockId], scope: Scope) -> Option<Vec<Term>> {
        blocks.iter().map(|&block| self.block(block, scope)).collect()
    }

    /// Adds the `nth` entry that an instruction binds to a scope.
    fn bind(&mut self, binder: InstructionId, nth: usize, scope: &mut Scope) -> Variable {
        let variable = self.terms.variable(self.image.debug.binder(binder, nth));
        self.bindings.push((variable, scope.innermost));
        scope.innermost = Some(self.bindings.len() - 1);
        variable
    }

    fn outer(&mut self, mut scope: Scope, count: u32) -> Option<Scope> {
        self.spend(count as usize / 16)?;
        for _ in 0..count {
            match scope.innermost {
                Some(binding) => scope.innermost = self.bindings[binding].1,
                None => scope.env = link(self.heap, scope.env)?.1,
            }
        }
        Some(scope)
    }

    fn entry(&mut self, scope: Scope, index: u32) -> Option<Term> {
        let scope = self.outer(scope, index)?;
        match scope.innermost {
            Some(binding) => Some(form!(self.terms, Atom: Piece::Use(self.bindings[binding].0))),
            None => self.value(link(self.heap, scope.env)?.0, None),
        }
    }

    fn global(&mut self, function: landin_format::FunctionId) -> Option<Term> {
        self.value(self.code.globals[function.0 as usize], self.image.debug.function(function))
    }

    fn integer(&mut self, integer: Integer) -> Option<Term> {
        match integer {
            Integer::Small(n) => Some(self.terms.integer(&n.to_string())),
            Integer::Big(constant) => self.literal(constant),
        }
    }

    fn literal(&mut self, constant: ConstantId) -> Option<Term> {
        self.constant(&self.image.constants[constant.0 as usize])
    }

    fn constant(&mut self, constant: &Constant) -> Option<Term> {
        Some(match constant {
            Constant::Big(n) => {
                let words = n.as_sign_words().1.len();
                self.spend(words * words.isqrt() / 8)?;
                self.terms.integer(&n.to_string())
            }
            Constant::Float(bits) => {
                form!(self.terms, Atom: format!("{:?}", f64::from_bits(*bits)))
            }
            Constant::String(bytes) => {
                self.spend(bytes.len() / 16)?;
                form!(self.terms, Atom: quote(bytes, '"'))
            }
        })
    }

    fn construct(&mut self, tag: Tag, fields: &[Term]) -> Term {
        let is_tuple = tag == Tag::TUPLE && fields.len() > 1;
        self.terms.group(
            if is_tuple { "(".into() } else { format!("#{}(", tag.0) },
            fields,
            ", ",
            ")",
        )
    }

    fn array(&mut self, elements: &[Term]) -> Term {
        match elements {
            [_] => self.terms.call("ref", elements),
            _ => self.terms.group("[|".into(), elements, "; ", "|]"),
        }
    }

    fn field(&mut self, layout: Layout, index: u32, whole: Term) -> Term {
        match (layout == Layout::tuple(2), index) {
            (true, 0) => self.terms.call("fst", &[whole]),
            (true, _) => self.terms.call("snd", &[whole]),
            _ => form!(self.terms, Atom: Piece::Sub(whole, Level::Atom), format!(".{index}")),
        }
    }

    /// The members of a `Rec`, which it adds to the scope.
    fn members(
        &mut self,
        rec: InstructionId,
        formers: &[BlockId],
        scope: &mut Scope,
    ) -> Option<Vec<(Variable, Term)>> {
        let names: Vec<_> = (0..formers.len()).map(|nth| self.bind(rec, nth, scope)).collect();
        Some(names.into_iter().zip(self.blocks(formers, *scope)?).collect())
    }

    fn switch(
        &mut self,
        id: InstructionId,
        scrutinee: Term,
        cases: &Cases,
        scope: Scope,
    ) -> Option<Term> {
        if let ([(0, otherwise)], [], Some(then)) =
            (&cases.integers[..], &cases.blocks[..], cases.default)
        {
            let (then, otherwise) = (self.block(then, scope)?, self.block(*otherwise, scope)?);
            return Some(self.terms.conditional(scrutinee, then, otherwise));
        }
        let integers = cases.integers.iter().map(|(n, _)| n.to_string());
        let tags = cases.blocks.iter().map(|(layout, _)| format!("#{}", layout.tag.0));
        let mut pieces = vec!["case ".into(), scrutinee.into()];
        let mut bound = 0;
        for (key, (branch, fields)) in
            integers.chain(tags).chain(["_".into()]).zip(cases.branches())
        {
            self.spend(fields as usize)?;
            let (mut inner, mut arm) = (scope, vec![key.into()]);
            for nth in bound..bound + fields as usize {
                let field = self.bind(id, nth, &mut inner);
                arm.extend([" ".into(), Piece::Name(field), Piece::Scope(field)]);
            }
            bound += fields as usize;
            arm.extend([" => ".into(), Piece::Sub(self.block(branch, inner)?, Level::Assignment)]);
            let gap = if pieces.len() == 2 { " of " } else { " | " };
            pieces.extend([gap.into(), self.terms.add(Level::Open, arm).into()]);
        }
        Some(self.terms.add(Level::Open, pieces))
    }

    fn attempt(&mut self, body: Term, x: Variable, handler: Term) -> Term {
        form!(self.terms, Open: "try ", body, " with ", Piece::Name(x), " => ", Piece::Scope(x), handler)
    }
}
