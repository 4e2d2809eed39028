//! Values, frames and whole states, each in the notation of its machine's paper.

use super::listing::{Listing, Scope};
use super::state::{Detail, Item, Register, Room, Sort, State, Style};
use crate::heap::{Heap, Kind, Value, View};
use crate::literal::Interpreter;
use crate::literal::code::{Address, Op};
use crate::literal::machine::{Function, link};
use crate::literal::stack::Frame;
use crate::primitives::integer_of;
use crate::run::{Handle, Handles};
use landin_format::{InstructionSet, Machine, Tag};
use std::cell::RefCell;
use std::collections::VecDeque;

/// Numbers for the objects whose identity matters: cells and references. It keeps alive only those
/// that were shown last.
#[derive(Default)]
pub(super) struct Labels {
    /// The one that was shown last is the first.
    recent: VecDeque<Label>,
    issued: u64,
}

struct Label {
    /// Once a cell is evaluated, a collection may replace it by its value.
    object: Handle,
    number: u64,
    is_cell: bool,
}

impl Labels {
    const REMEMBERED: usize = 256;

    fn number(&mut self, handles: &mut Handles, object: Value, is_cell: bool) -> u64 {
        // A cell that shares another's update marker may have become that other one.
        let found = (self.recent.iter().enumerate())
            .filter(|(_, label)| label.is_cell == is_cell && handles.get(&label.object) == object)
            .min_by_key(|(_, label)| label.number)
            .map(|(found, _)| found);
        let label = found.and_then(|found| self.recent.remove(found)).unwrap_or_else(|| {
            self.issued += 1;
            Label { object: handles.hold(object), number: self.issued, is_cell }
        });
        self.recent.truncate(Labels::REMEMBERED);
        self.recent.push_front(label);
        self.recent[0].number
    }
}

pub(super) struct Notation<'a> {
    pub listing: Listing<'a>,
    pub machine: &'a Interpreter,
    pub heap: &'a Heap,
    pub labels: RefCell<(&'a mut Labels, &'a mut Handles)>,
    pub detail: Detail,
}

/// Part of a stack that holds both kinds.
#[derive(Clone, Copy)]
enum Layer<'a> {
    Value(Value),
    /// With the operands that lie under Krivine's operator frame.
    Frame(Frame, &'a [Value]),
}

impl Notation<'_> {
    pub fn state(&self) -> State {
        State { registers: self.registers(), heap: self.labelled() }
    }

    /// The cells and references that were shown last, the newest first.
    fn labelled(&self) -> Register {
        let mut shown: Vec<_> = {
            let (labels, handles) = &*self.labels.borrow();
            let recent = labels.recent.iter().take(self.detail.items);
            recent.map(|label| (label.number, label.is_cell, handles.get(&label.object))).collect()
        };
        shown.sort_by_key(|&(number, ..)| std::cmp::Reverse(number));
        let items = shown.into_iter().map(|(number, is_cell, object)| {
            let label = if is_cell { format!("#{number}") } else { format!("L({number})") };
            let mut item = self.item(if is_cell { object } else { self.heap.fields(object)[0] });
            item.text = match item.text.strip_prefix(&label) {
                Some("•") => "under evaluation".into(),
                Some(content) if content.starts_with(['(', ' ']) => content.trim_start().into(),
                _ => item.text,
            };
            Item { name: Some(label), ..item }
        });
        self.register("heap", Style::List, items)
    }

    fn registers(&self) -> Vec<Register> {
        let Interpreter { pc, env, .. } = *self.machine;
        let (values, frames) = (self.machine.values.items(), self.machine.frames.items());
        match self.listing.image.machine {
            Machine::Kam | Machine::KamLazy => self.krivine(),
            Machine::Cls => self.cls(),
            Machine::Secd | Machine::SecdName => {
                let own = frames.last().map_or(0, |top| top.height as usize);
                let dump = frames.windows(2).rev().map(|pair| {
                    let saved = &values[pair[0].height as usize..pair[1].height as usize];
                    self.frame(pair[1], saved)
                });
                vec![
                    self.code(pc, env),
                    self.entries(pc, env),
                    self.values("stack", Style::List, &values[own..]),
                    self.register("dump", Style::List, dump),
                ]
            }
            Machine::Msecd => {
                vec![self.code(pc, env), self.entries(pc, env), self.layers(values, None)]
            }
            _ => vec![
                self.code(pc, env),
                self.entries(pc, env),
                self.values("stack", Style::List, values),
            ],
        }
    }

    fn krivine(&self) -> Vec<Register> {
        let Interpreter { mut pc, mut env, .. } = *self.machine;
        let (mut values, mut met) = (self.machine.values.items(), None);
        // A value that has been taken to its frame is shown as it was before.
        if self.listing.code.locate(self.listing.image, pc).is_none()
            && pc != Address::VALUE
            && pc != Address::ENTER
            && let Some((&value, rest)) = values.split_last()
        {
            met = Some(Frame { env, code: pc, height: rest.len() as u32 });
            (pc, env, values) = (Address::VALUE, value, rest);
        }
        if pc == Address::VALUE
            && let Some((Function::Plain, code)) = Function::of(self.heap, env)
        {
            (pc, env) = (code, self.heap.fields(env)[0]);
        }
        vec![self.code(pc, env), self.entries(pc, env), self.layers(values, met)]
    }

    fn cls(&self) -> Vec<Register> {
        let Interpreter { pc, env, shifted, .. } = *self.machine;
        let frames =
            self.machine.frames.items().iter().rev().map(|frame| (frame.code, frame.env, 0));
        let program = [(pc, env, shifted)].into_iter().chain(frames);
        let program = program.filter(|&(code, ..)| code != Address::HALT);
        let items = program.clone().map(|(code, env, shifted)| self.cls_item(code, env, shifted));

        let takes_one = |&(code, ..): &(Address, Value, u32)| {
            let op = self.listing.code[code];
            self.listing.code.locate(self.listing.image, code).is_some()
                || matches!(
                    op,
                    Op::Branch(..) | Op::BindIn(_) | Op::Switch(_) | Op::Catch(_) | Op::Next(..)
                )
        };
        // The search is bounded, since a deep program may hold no environment at all.
        let reach = 16 * self.detail.items;
        let environments = program.take(reach).filter(takes_one).map(|(code, env, shifted)| {
            let scope = self.listing.scopes.outer(self.listing.scope(code), shifted);
            Item::new(Sort::Environment, self.environment(scope, env, self.room()))
        });
        let mut environments = self.register("environments", Style::Growing, environments);
        environments.is_cut |= self.machine.frames.items().len() > reach;
        let values = self.values("values", Style::Growing, self.machine.values.items());
        vec![environments, self.register("program", Style::Program, items), values]
    }

    fn cls_item(&self, code: Address, env: Value, shifted: u32) -> Item {
        let (listing, room) = (self.listing, self.room());
        if let Some((block, offset)) = listing.code.locate(listing.image, code) {
            return Item::new(Sort::Code, listing.expression(block, offset, shifted, room));
        }
        let text = match listing.code[code] {
            Op::Call => "apply".into(),
            Op::Add1 => "add1".into(),
            Op::Branch(g, h) => {
                format!(
                    "branch, {}, {}",
                    listing.line(g, room.half()),
                    listing.line(h, room.half())
                )
            }
            Op::MkPair => "mkpair".into(),
            Op::GetFst => "getfst".into(),
            Op::GetSnd => "getsnd".into(),
            Op::BindIn(g) => format!("bind, {}", listing.line(g, room)),
            Op::Unary(primitive) | Op::Binary(primitive) | Op::Prim(primitive) => {
                primitive.name().into()
            }
            _ => return self.frame(Frame { env, code, height: 0 }, &[]),
        };
        Item::new(Sort::Frame, text)
    }

    fn room(&self) -> Room {
        Room(self.detail.width)
    }

    fn set(&self) -> InstructionSet {
        self.listing.image.machine.instruction_set()
    }

    fn label(&self, object: Value) -> u64 {
        let (labels, handles) = &mut *self.labels.borrow_mut();
        labels.number(handles, object, self.heap.elements(object).is_none())
    }

    fn register(
        &self,
        name: &'static str,
        style: Style,
        mut all: impl Iterator<Item = Item>,
    ) -> Register {
        let items = all.by_ref().take(self.detail.items).collect();
        Register { name, items, is_cut: all.next().is_some(), style }
    }

    fn code(&self, pc: Address, env: Value) -> Register {
        let own = match pc {
            Address::VALUE | Address::ENTER => Some(self.item(env)),
            Address::UPDATE => Some(self.frame(Frame { env, code: pc, height: 0 }, &[])),
            Address::APPLY => Some(Item::new(Sort::Code, "TailApply".into())),
            _ => None,
        };
        self.register(
            "code",
            Style::Code,
            own.into_iter().chain(self.listing.instructions(pc, self.room())),
        )
    }

    fn entries(&self, pc: Address, env: Value) -> Register {
        let entries = self.named(self.listing.scope(pc), env);
        let items =
            entries.map(|(name, entry)| Item { name: name.map(str::to_owned), ..self.item(entry) });
        self.register("env", Style::List, items)
    }

    fn named(
        &self,
        mut scope: Scope,
        mut env: Value,
    ) -> impl Iterator<Item = (Option<&str>, Value)> {
        std::iter::from_fn(move || {
            let (entry, rest) =
                link(self.heap, env).filter(|_| self.listing.scopes.length(scope) > 0)?;
            let name = self.listing.name(scope);
            (scope, env) = (self.listing.scopes.outer(scope, 1), rest);
            Some((name, entry))
        })
    }

    fn values(&self, name: &'static str, style: Style, values: &[Value]) -> Register {
        self.register(name, style, values.iter().rev().map(|&value| self.item(value)))
    }

    /// The one stack of values and frames, with one more frame on top of the machine's.
    fn layers(&self, mut values: &[Value], top: Option<Frame>) -> Register {
        let frames = top.into_iter().chain(self.machine.frames.items().iter().rev().copied());
        let mut frames = frames.filter(|frame| frame.code != Address::HALT).peekable();
        let layers = std::iter::from_fn(|| {
            let Some(frame) = frames.next_if(|frame| frame.height as usize >= values.len()) else {
                return values.split_off_last().copied().map(Layer::Value);
            };
            let operands = match self.listing.code[frame.code] {
                Op::Operand(primitive) => primitive.arity(),
                _ => 0,
            };
            Some(Layer::Frame(frame, values.split_off(values.len() - operands..)?))
        });
        let items = layers.map(|layer| match layer {
            Layer::Value(value) => self.item(value),
            Layer::Frame(frame, operands) => self.frame(frame, operands),
        });
        self.register("stack", Style::List, items)
    }

    /// A frame, with the values that belong to it.
    fn frame(&self, Frame { code, env, .. }: Frame, values: &[Value]) -> Item {
        let (listing, room) = (self.listing, self.room());
        let list = |values: &[Value], gap, room: Room| {
            room.join(values.iter().rev(), gap, |&value, room| self.value(value, room))
        };
        let text = match listing.code[code] {
            Op::Update => format!("update #{}", self.label(env)),
            Op::Choose => format!("<{}>", self.both(self.heap.fields(env), room.inside(2))),
            Op::Operand(primitive) => {
                let current = values.len() - 1 - env.as_int().unwrap_or_default() as usize;
                let done = list(&values[current + 1..], ", ", room.half()).replace("Const ", "");
                let waiting = list(&values[..current], " ", room.after(&done).inside(6));
                let parts = [primitive.name(), &done, "•", &waiting];
                format!(
                    "[{}]",
                    parts
                        .iter()
                        .filter(|part| !part.is_empty())
                        .copied()
                        .collect::<Vec<_>>()
                        .join(" ")
                )
            }
            Op::Catch(handler) => {
                let scope = listing.scope(code);
                format!("handler({})", self.closure(handler, scope, env, room.inside(9), ", "))
            }
            _ if self.set() == InstructionSet::Secd => {
                let saved = format!("[{}]", list(values, ", ", Room(room.0 / 4)));
                let closure = self.closure(
                    code,
                    listing.scope(code),
                    env,
                    room.after(&saved).inside(4),
                    ", ",
                );
                format!("({closure}, {saved})")
            }
            _ if self.set() == InstructionSet::ModernSecd => {
                format!("({})", self.closure(code, listing.scope(code), env, room.inside(2), ", "))
            }
            _ => {
                let origin = listing.code.origins[code.index()];
                format!("[{} •]", origin.map_or("host", |id| listing.image.code[id].mnemonic()))
            }
        };
        Item::new(Sort::Frame, text)
    }

    fn both(&self, parts: &[Value], room: Room) -> String {
        let first = self.value(parts[0], room.half());
        format!("{first}, {}", self.value(parts[1], room.after(&first).inside(2)))
    }

    /// Code and its environment, with a gap between.
    fn closure(&self, code: Address, scope: Scope, env: Value, room: Room, gap: &str) -> String {
        let share = if env.is_object() { Room(room.0 * 3 / 5) } else { room.inside(4) };
        let code = if share.is_spent() { "…".into() } else { self.listing.line(code, share) };
        let env = self.environment(scope, env, room.after(&code).inside(gap.len()));
        match self.set() {
            InstructionSet::Cls => format!("{env}{gap}{code}"),
            InstructionSet::ModernSecd if gap.is_empty() => format!("({code}){env}"),
            _ => format!("{code}{gap}{env}"),
        }
    }

    fn environment(&self, scope: Scope, env: Value, room: Room) -> String {
        let entry = |(name, value): (Option<&str>, Value), room: Room| {
            let name = name.map_or(String::new(), |name| format!("{name} = "));
            match room.inside(name.chars().count()) {
                Room(0) => "…".into(),
                room => name + &self.value(value, room),
            }
        };
        if self.set() != InstructionSet::Cls {
            return format!("[{}]", room.inside(2).join(self.named(scope, env), ", ", entry));
        }
        let mut text = String::new();
        for (name, value) in self.named(scope, env) {
            let shown = entry((name, value), room.after(&text).inside(5));
            if shown == "…" {
                return if text.is_empty() { shown } else { format!("(…{text})") };
            }
            let unevaluated = matches!(self.heap.view(value), View::Suspension);
            text = format!("{}{shown}{text}", if unevaluated { " + " } else { "; " });
        }
        if text.is_empty() { "·".into() } else { format!("(·{text})") }
    }

    fn item(&self, value: Value) -> Item {
        let content = match self.heap.view(self.heap.resolve(value)) {
            View::Delayed(content) => content,
            _ => value,
        };
        let suspended = matches!(self.heap.view(self.heap.resolve(content)), View::Suspension);
        Item::new(if suspended { Sort::Thunk } else { Sort::Value }, self.value(value, self.room()))
    }

    fn value(&self, value: Value, room: Room) -> String {
        let (set, value) = (self.set(), self.heap.resolve(value));
        let number = |digits: String| match set {
            InstructionSet::Krivine => format!("Const {digits}"),
            InstructionSet::Secd => format!("V({digits})"),
            _ => digits,
        };
        let parts = |parts: &[Value], gap| {
            room.inside(4).join(parts.iter(), gap, |&part, room| self.value(part, room))
        };
        match self.heap.view(value) {
            View::Int(n) => number(n.to_string()),
            _ if room.is_spent() => "…".into(),
            View::Big(big) if big.digits.len() >= 64 => number(Room::magnitude(big.digits.len())),
            View::Big(_) => number(room.integer(&integer_of(self.heap, value).unwrap_or_default())),
            View::Float(x) => format!("{x:?}"),
            View::Text(bytes) => room.string(bytes),
            View::Block(Tag::TUPLE, fields) => format!("<{}>", parts(fields, ", ")),
            View::Block(tag, fields) => format!("{}<{}>", tag.0, parts(fields, ", ")),
            View::Array(content @ [_]) => {
                format!("L({})↦{}", self.label(value), parts(content, ""))
            }
            View::Array(elements) => format!("[|{}|]", parts(elements, "; ")),
            View::Delayed(content) => format!("lazy {}", self.value(content, room.inside(5))),
            View::Function => self.function(value, room),
            View::Suspension => self.suspension(value, room),
        }
    }

    fn function(&self, function: Value, room: Room) -> String {
        let (listing, fields) = (self.listing, self.heap.fields(function));
        let Some((kind, code)) = Function::of(self.heap, function) else { return "…".into() };
        let in_table = listing.code.table_entry(function);
        if let Some(name) = in_table.and_then(|entry| listing.image.debug.function(entry)) {
            return format!("Global {name}");
        }
        let closure = |code, parameters, taken, gap| {
            let scope = listing.scopes.outer(listing.scope(code), parameters);
            self.closure(code, scope, fields[0], room.inside(taken), gap)
        };
        match (self.set(), kind) {
            (_, Function::Pair) => format!("Pair({})", self.both(fields, room.inside(6))),
            (_, Function::Partial) => {
                let given =
                    room.inside(10).join(fields.iter().rev(), " ", |&a, room| self.value(a, room));
                format!("({} {given})", listing.line(code, room))
            }
            (InstructionSet::Krivine, _) => format!("({})", closure(code, 0, 2, ", ")),
            (InstructionSet::Cls, _) => format!("{{{}}}", closure(Address(code.0 - 1), 0, 2, ", ")),
            (InstructionSet::Secd, Function::Plain) => format!("FC({})", closure(code, 1, 4, ", ")),
            (InstructionSet::Secd, _) => format!("RC({})", closure(code, 2, 4, ", ")),
            (_, Function::Plain) => closure(code, 1, 2, ""),
            (_, _) => closure(code, 2, 5, "") + "rec",
        }
    }

    fn suspension(&self, thunk: Value, room: Room) -> String {
        let Some(header) = self.heap.header(thunk) else { return "…".into() };
        let (code, content) = (Address(header.code()), self.heap.fields(thunk)[0]);
        let closure =
            |taken| self.closure(code, self.listing.scope(code), content, room.inside(taken), ", ");
        match (header.kind(), self.set()) {
            (Kind::NameThunk, InstructionSet::Secd) => format!("C({})", closure(3)),
            (Kind::NameThunk, InstructionSet::Cls) => self.listing.line(code, room.inside(1)),
            (Kind::NameThunk, _) => format!("({})", closure(2)),
            (Kind::Thunk, _) => format!("#{}({})", self.label(thunk), closure(4)),
            (Kind::Failed, _) => {
                format!("#{} raised {}", self.label(thunk), self.value(content, room.inside(10)))
            }
            _ => format!("#{}•", self.label(thunk)),
        }
    }
}
