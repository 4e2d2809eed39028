//! Values, environments and frames, each in the notation of its machine's paper.

use super::labels::Labels;
use super::listing::{Listing, Scope};
use super::state::{Detail, Item, Room, Sort};
use crate::heap::{Heap, Kind, Value, View};
use crate::literal::Interpreter;
use crate::literal::code::{Address, Op};
use crate::literal::machine::{Function, link};
use crate::literal::stack::Frame;
use crate::primitives::integer_of;
use crate::run::Handles;
use landin_format::{InstructionSet, Tag};
use std::cell::RefCell;

pub(super) struct Notation<'a> {
    pub listing: Listing<'a>,
    pub machine: &'a Interpreter,
    pub heap: &'a Heap,
    pub labels: RefCell<(&'a mut Labels, &'a mut Handles)>,
    pub detail: Detail,
}

impl Notation<'_> {
    pub fn room(&self) -> Room {
        Room(self.detail.width)
    }

    fn set(&self) -> InstructionSet {
        self.listing.image.machine.instruction_set()
    }

    fn label(&self, object: Value) -> u64 {
        let (labels, handles) = &mut *self.labels.borrow_mut();
        labels.number(handles, object, self.heap.elements(object).is_none())
    }

    pub fn named(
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

    /// A frame, with the values that belong to it.
    pub fn frame(&self, Frame { code, env, .. }: Frame, values: &[Value]) -> Item {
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

    pub fn environment(&self, scope: Scope, env: Value, room: Room) -> String {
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

    pub fn item(&self, value: Value) -> Item {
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
