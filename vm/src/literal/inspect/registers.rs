//! A whole state, divided into the parts that its machine's paper gives it.

use super::notation::Notation;
use super::state::{Item, Register, Sort, State, Style};
use crate::heap::Value;
use crate::literal::Interpreter;
use crate::literal::code::{Address, Op};
use crate::literal::machine::Function;
use crate::literal::stack::Frame;
use landin_format::Machine;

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
            labels.recent(handles).take(self.detail.items).collect()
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
}
