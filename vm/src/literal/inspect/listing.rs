//! Code as text, with the source's names.
//!
//! Blocks form a forest, so the names of an environment's entries depend only on its code.

use super::state::{Item, Room, Sort};
use crate::literal::code::{Address, Code, Op};
use crate::run::quote;
use landin_format::{
    BlockId, Constant, Image, Instruction, InstructionId, Integer, Machine, Operand,
};

/// The names of an environment's entries.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scope(u32);

/// The first entry of a scope.
#[derive(Clone, Copy)]
struct Binding {
    /// The instruction that binds it, and which of its entries it is.
    binder: (InstructionId, u32),
    outer: Scope,
    length: u32,
}

/// The scope of every instruction.
pub(super) struct Scopes {
    bindings: Vec<Binding>,
    before: Vec<Scope>,
    /// At the end of each block.
    after: Vec<Scope>,
}

impl Scopes {
    pub fn new(image: &Image) -> Scopes {
        use Instruction::*;
        let mut scopes = Scopes {
            bindings: vec![Binding { binder: (InstructionId(0), 0), outer: Scope(0), length: 0 }],
            before: vec![Scope(0); image.code.instruction_count()],
            after: vec![Scope(0); image.code.block_count()],
        };
        let roots = image.functions.iter().chain([&image.entry]);
        let mut pending: Vec<_> = roots.map(|&root| (root, Scope(0))).collect();
        while let Some((block, mut scope)) = pending.pop() {
            for (id, instruction) in image.code.numbered(block) {
                scopes.before[id.0 as usize] = scope;
                let mut bound = 0;
                let mut bind = |scopes: &mut Scopes, count: u32| {
                    bound += count;
                    (bound - count..bound).fold(scope, |outer, nth| scopes.bind((id, nth), outer))
                };
                let rest = match *instruction {
                    Grab | Strict(_) | ILet | Bind | Lam | Let(_) | Letn(_) | Fixpoint => {
                        bind(&mut scopes, 1)
                    }
                    Rec(ref members) => bind(&mut scopes, members.len() as u32),
                    IEndLet => scopes.outer(scope, 1),
                    Shift(count) | Unbind(count) => scopes.outer(scope, count),
                    _ => scope,
                };
                let mut fields = match instruction {
                    Switch(cases) | SwitchOf(_, cases) => Some(cases.branches().peekable()),
                    _ => None,
                };
                instruction.for_each_block(|nested| {
                    let count = match *instruction {
                        Rec(_) => return pending.push((nested, rest)),
                        PushFC(_) | IClos(_) => 1,
                        PushRC(_) | IClosrec(_) => 2,
                        Case(_, _, last) | TryOf(_, last) => u32::from(nested == last),
                        _ => (fields.as_mut())
                            .and_then(|fields| fields.next_if(|&(branch, _)| branch == nested))
                            .map_or(0, |(_, count)| count),
                    };
                    pending.push((nested, bind(&mut scopes, count)));
                });
                scope = rest;
            }
            scopes.after[block.0 as usize] = scope;
        }
        scopes
    }

    fn bind(&mut self, binder: (InstructionId, u32), outer: Scope) -> Scope {
        self.bindings.push(Binding { binder, outer, length: self.length(outer) as u32 + 1 });
        Scope(self.bindings.len() as u32 - 1)
    }

    pub fn outer(&self, scope: Scope, count: u32) -> Scope {
        (0..count).fold(scope, |scope, _| self.bindings[scope.0 as usize].outer)
    }

    pub fn length(&self, scope: Scope) -> usize {
        self.bindings[scope.0 as usize].length as usize
    }
}

/// A program's code, for reading.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    pub image: &'a Image,
    pub code: &'a Code,
    pub scopes: &'a Scopes,
}

impl<'a> Listing<'a> {
    /// The name of a scope's first entry.
    pub fn name(&self, scope: Scope) -> Option<&'a str> {
        let Binding { binder: (id, nth), length, .. } = self.scopes.bindings[scope.0 as usize];
        self.image.debug.binder(id, nth as usize).filter(|_| length > 0)
    }

    /// The scope of the environment that goes with an address.
    pub fn scope(&self, address: Address) -> Scope {
        match (self.code.locate(self.image, address), self.code.origins[address.index()]) {
            (Some((block, offset)), _) if offset == self.image.code.block(block).len() => {
                self.scopes.after[block.0 as usize]
            }
            (_, Some(id)) => self.scopes.before[id.0 as usize],
            (_, None) => Scope::default(),
        }
    }

    /// The instructions that run from an address on, with those that follow a branch.
    pub fn instructions(self, from: Address, room: Room) -> impl Iterator<Item = Item> {
        let mut next = Some(from);
        std::iter::from_fn(move || {
            let mut address = next.take()?;
            while let Op::Jump(rest) = self.code[address] {
                address = rest;
            }
            let text = match self.code[address] {
                Op::Return | Op::Halt => return None,
                Op::EndTry(rest) => {
                    next = Some(rest);
                    "EndTry".to_owned()
                }
                op => {
                    let id = self.code.origins[address.index()]?;
                    let goes_on = match self.image.machine.is_stack_machine() {
                        true => !matches!(
                            op,
                            Op::IJoin | Op::IRet | Op::TailApply | Op::Raise | Op::Reraise
                        ),
                        false => self.image.code[id].opcode().is_prefix(),
                    };
                    next = goes_on.then_some(address.next());
                    self.instruction(id, room)
                }
            };
            Some(Item::new(Sort::Code, text))
        })
    }

    /// The code from an address on, in one line.
    pub fn line(self, from: Address, room: Room) -> String {
        if self.image.machine == Machine::Cls
            && let Some((block, offset)) = self.code.locate(self.image, from)
        {
            return self.expression(block, offset, 0, room);
        }
        let text = room.join(self.instructions(from, room), "; ", |item, _| item.text);
        if text.is_empty() { "ε".into() } else { text }
    }

    /// An instruction as assembly writes it, but for the name after a variable's index.
    pub fn instruction(self, id: InstructionId, room: Room) -> String {
        let (instruction, debug) = (&self.image.code[id], &self.image.debug);
        let mut text = instruction.mnemonic().to_owned();
        let names = debug.binders_of(id);
        if !names.is_empty()
            && !matches!(instruction, Instruction::Switch(_) | Instruction::SwitchOf(..))
        {
            let names = names.iter().map(|(_, name)| if name.is_empty() { "_" } else { name });
            text += &format!(" {{{}}}", room.join(names, " ", |name, _| name.to_owned()));
        }
        for operand in instruction.operands() {
            text = format!("{text} {}", self.operand(id, operand, room.after(&text).inside(1)));
        }
        text
    }

    fn operand(self, id: InstructionId, operand: Operand, room: Room) -> String {
        let nested = |block: BlockId, room: Room| match room.inside(2) {
            room if room.is_spent() => "(…)".to_owned(),
            room if self.image.machine == Machine::Cls => {
                format!("({})", self.expression(block, 0, 0, room))
            }
            room => {
                let instructions = self.image.code.numbered(block);
                format!(
                    "({})",
                    room.join(instructions, "; ", |(id, _), room| self.instruction(id, room))
                )
            }
        };
        match operand {
            Operand::Block(block) => nested(block, room),
            Operand::Blocks(blocks) => room.join(blocks.iter().copied(), " ", nested),
            Operand::Cases(cases) => {
                let integers = cases.integers.iter().map(|&(n, block)| (n.to_string(), block));
                let blocks = (cases.blocks.iter())
                    .map(|&(layout, block)| (format!("{}/{}", layout.tag.0, layout.size), block));
                let all =
                    integers.chain(blocks).chain(cases.default.map(|block| ("_".into(), block)));
                room.join(all, " ", |(key, block), room| {
                    format!("{key} => {}", nested(block, room.inside(5)))
                })
            }
            Operand::Index(index) => format!("{}{}", index.0, self.label(id, index.0, " ")),
            Operand::Count(count) => count.to_string(),
            Operand::Integer(Integer::Small(n)) => n.to_string(),
            Operand::Integer(Integer::Big(constant)) | Operand::Constant(constant) => {
                match &self.image.constants[constant.0 as usize] {
                    Constant::Big(n) => room.integer(n),
                    Constant::Float(bits) => format!("{:?}", f64::from_bits(*bits)),
                    Constant::String(bytes) => room.string(bytes),
                }
            }
            Operand::Bool(truth) => truth.to_string(),
            Operand::Primitive(primitive) => primitive.name().to_owned(),
            Operand::Function(function) => {
                self.image.debug.function(function).map_or(function.0.to_string(), str::to_owned)
            }
            Operand::Cell(cell) => cell.0.to_string(),
            Operand::Tag(tag) => tag.0.to_string(),
            Operand::Layout(layout) => format!("{}/{}", layout.tag.0, layout.size),
        }
    }

    /// `{x}`, after a gap, if the entry that an instruction names is called `x`.
    fn label(&self, id: InstructionId, index: u32, gap: &str) -> String {
        let scope = self.scopes.outer(self.scopes.before[id.0 as usize], index);
        self.name(scope).map_or(String::new(), |name| format!("{gap}{{{name}}}"))
    }

    /// A CLS expression in the book's notation. So many of its first shifts are done already.
    pub fn expression(self, block: BlockId, offset: usize, shifted: u32, room: Room) -> String {
        use Instruction::*;
        let code = &self.image.code.block(block)[offset..];
        let address = self.code.starts[block.0 as usize].index() + offset;
        let Some(id) = self.code.origins[address].filter(|_| !room.is_spent()) else {
            return "…".into();
        };
        let bound =
            self.image.debug.binder(id, 0).map_or(String::new(), |name| format!("{{{name}}}"));
        let atom = |(block, offset): (BlockId, usize), room: Room| {
            let text = self.expression(block, offset, 0, room.inside(2));
            let enclosed = matches!(self.image.code.block(block)[offset], Couple(..));
            if text.contains(' ') && !enclosed { format!("({text})") } else { text }
        };
        let form = |head: &str, operands: &[BlockId], has_rest: bool| {
            let rest = has_rest.then_some((block, offset + 1));
            let parts = operands.iter().map(|&operand| (operand, 0)).chain(rest);
            format!("{head}{}", room.after(head).join(parts, " ", atom))
        };
        match *code {
            [One] => format!("1{}", self.label(id, 0, "")),
            [Shift(count), ..] => {
                let arrows = match count - shifted {
                    left @ ..=3 => "↑".repeat(left as usize),
                    left => format!("↑^{left}"),
                };
                match code[1] {
                    One => format!("1{arrows}{}", self.label(id, count, "")),
                    _ => format!("{}{arrows}", atom((block, offset + 1), room)),
                }
            }
            [Lam, ..] => form(&format!("Λ{bound} "), &[], true),
            [Apply(f, g)] => form("", &[f, g], false),
            [Zero] => "z".into(),
            [Number(n)] => format!("‹{}›", self.operand(id, Operand::Integer(n), room)),
            [Succ, ..] => form("s ", &[], true),
            [Case(f, g, h)] => form(&format!("case{bound} "), &[f, g, h], false),
            [Couple(f, g)] => {
                let part = |block, room| self.expression(block, 0, 0, room);
                format!("<{}>", room.inside(2).join([f, g].into_iter(), ", ", part))
            }
            [First, ..] => form("fst ", &[], true),
            [Second, ..] => form("snd ", &[], true),
            [Let(f), ..] => form(&format!("let{bound} "), &[f], true),
            [Letn(f), ..] => form(&format!("letn{bound} "), &[f], true),
            [Fixpoint, ..] => form(&format!("fix{bound} "), &[], true),
            [Operate(primitive, ref operands)] => {
                form(&format!("{} ", primitive.name()), operands, false)
            }
            [_] => self.instruction(id, room),
            _ => form(&format!("{} ", self.instruction(id, room.half())), &[], true),
        }
    }
}

impl Room {
    /// Stands for an integer of so many words, whose digits would take too long to work out.
    pub(super) fn magnitude(words: usize) -> String {
        format!("<about {} digits>", words * 64 * 30103 / 100_000)
    }

    pub(super) fn integer(self, n: &dashu_int::IBig) -> String {
        match n.as_sign_words().1.len() {
            words @ 64.. => Room::magnitude(words),
            _ => self.at_least(12).cut(n.to_string()),
        }
    }

    pub(super) fn string(self, bytes: &[u8]) -> String {
        let room = self.at_least(12);
        room.cut(quote(&bytes[..bytes.len().min(4 * room.0)], '"'))
    }
}
