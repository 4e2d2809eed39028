//! Traces as one HTML page, whose script steps through them.
//!
//! Neighbouring states share most of their parts, so the page holds each item and each list of
//! items once, and a state is a few numbers. The script makes only text nodes of them.

use super::recording::{Ending, Viewer};
use crate::flags::strategy_name;
use crate::html::{self, escape};
use crate::terminal::inert;
use landin_format::{FileId, Image, Machine, Position};
use landin_vm::{Item, Outcome, Rule, Sort, State, Step};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::hash::Hash;
use std::io::{self, Write};

const STYLE: &str = include_str!("page.css");
const BODY: &str = include_str!("page.html");
const SCRIPT: &str = include_str!("page.js");
/// The most bytes of source, and of one machine's output, that a page holds.
const MAX_TEXT: usize = 1 << 20;
/// How many of the judgements around a big step are shown.
const SHOWN_JUDGEMENTS: usize = 6;

/// Numbers distinct things in the order in which they are met.
struct Table<T>(HashMap<T, u32>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(HashMap::new())
    }
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn number(&mut self, thing: &T) -> u32 {
        self.0.get(thing).copied().unwrap_or_else(|| {
            self.0.insert(thing.clone(), self.0.len() as u32);
            self.0.len() as u32 - 1
        })
    }

    fn into_json(self, convert: impl FnMut(T) -> Value) -> Value {
        let mut entries: Vec<_> = self.0.into_iter().collect();
        entries.sort_unstable_by_key(|&(_, number)| number);
        entries.into_iter().map(|(thing, _)| thing).map(convert).collect()
    }
}

/// Where a step's expression is: in words, and as a range of the page's source.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Place(String, Option<(u32, u32)>);

/// One machine's trace.
#[derive(Default)]
struct Column {
    header: Value,
    /// For each step its rule, its place, and the list of each register before it.
    steps: Vec<u32>,
    count: u64,
    /// What a step wrote, after the number of steps before it.
    outputs: Vec<(u64, String)>,
    written: usize,
    /// On the big-step machine, the items of the judgements whose premises are being derived.
    judgements: Option<Vec<u32>>,
}

#[derive(Default)]
pub struct Page {
    name: String,
    source: Option<String>,
    /// For each byte of the source, the UTF-16 units before it.
    offsets: Vec<u32>,
    items: Table<Item>,
    /// Whether a list is cut, then its items.
    lists: Table<Vec<u32>>,
    rules: Table<Rule>,
    places: Table<Place>,
    current: Column,
    finished: Vec<Value>,
}

impl Page {
    pub fn new(name: &str, source: Option<&[u8]>) -> Page {
        let mut page = Page { name: name.to_owned(), ..Page::default() };
        let Some(source) = source.filter(|source| source.len() <= MAX_TEXT) else { return page };
        let (mut text, mut units) = (String::new(), 0);
        for chunk in source.utf8_chunks() {
            let valid = chunk.valid().chars().map(|character| (character, character.len_utf8()));
            for (character, bytes) in valid.chain(chunk.invalid().iter().map(|_| ('\u{fffd}', 1))) {
                let shown = visible(character.encode_utf8(&mut [0; 4]));
                page.offsets.extend(std::iter::repeat_n(units, bytes));
                units += shown.encode_utf16().count() as u32;
                text += &shown;
            }
        }
        page.offsets.push(units);
        Page { source: Some(text), ..page }
    }

    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let data = json!({
            "source": self.source,
            "items": self.items.into_json(|item| json!([class(item.sort), inert(&item.text), item.name.as_deref().map(inert)])),
            "lists": self.lists.into_json(Value::from),
            "rules": self.rules.into_json(|rule| json!([rule.name, rule.row])),
            "places": self.places.into_json(|Place(words, range)| json!([words, range])),
            "machines": self.finished,
        });
        // Only a `<` can end a script element early. In JSON there is one only inside a string.
        let data = data.to_string().replace('<', "\\u003c");
        write!(
            out,
            "{}{}<script type='application/json' id='data'>{data}</script>\n<script>\n{SCRIPT}</script>\n</html>\n",
            html::head(&format!("{}: landin trace", self.name), STYLE, true),
            BODY.replace("{name}", &escape(&self.name)),
        )
    }

    fn place(&mut self, image: &Image, position: Option<Position>) -> u32 {
        let place = position.map_or_else(Place::default, |position| {
            let Position { file, line, column, start, end } = position;
            let offset =
                |byte| self.offsets.get(byte as usize).copied().filter(|_| file == FileId(0));
            let words = format!("{}:{line}:{column}", inert(image.debug.file(position)));
            Place(words, offset(start).zip(offset(end)))
        });
        self.places.number(&place)
    }

    fn add_state(&mut self, state: &State) {
        for register in state.registers.iter().chain([&state.heap]) {
            let items = register.items.iter().map(|item| self.items.number(item));
            let list = [u32::from(register.is_cut)].into_iter().chain(items).collect();
            self.current.steps.push(self.lists.number(&list));
        }
        if let Some(judgements) = &self.current.judgements {
            let innermost = judgements.iter().rev().take(SHOWN_JUDGEMENTS).copied();
            let is_cut = u32::from(judgements.len() > SHOWN_JUDGEMENTS);
            self.current
                .steps
                .push(self.lists.number(&[is_cut].into_iter().chain(innermost).collect()));
        }
    }
}

/// Text in which only line ends and tabs do anything but show.
fn visible(text: &str) -> String {
    let part = |part: &str| {
        let shown = part.trim_end_matches(['\n', '\t']);
        inert(shown) + &part[shown.len()..]
    };
    text.split_inclusive(['\n', '\t']).map(part).collect()
}

fn class(sort: Sort) -> &'static str {
    match sort {
        Sort::Code => "code",
        Sort::Value | Sort::Environment => "value",
        Sort::Thunk => "thunk",
        Sort::Frame => "frame",
    }
}

impl Viewer for Page {
    fn begin(&mut self, image: &Image, state: &State) -> io::Result<()> {
        let derives = image.machine == Machine::Bigstep;
        let registers = state.registers.iter().chain([&state.heap]).map(|register| register.name);
        let header = json!({
            "name": image.machine.name(),
            "strategy": strategy_name(image.machine.strategy()),
            "registers": registers.chain(derives.then_some("premise of")).collect::<Value>(),
        });
        self.current = Column { header, judgements: derives.then(Vec::new), ..Column::default() };
        Ok(())
    }

    fn step(&mut self, image: &Image, step: &Step, output: &str) -> io::Result<()> {
        let heading = [self.rules.number(&step.rule), self.place(image, step.position)];
        self.current.steps.extend(heading);
        self.add_state(&step.before);
        let column = &mut self.current;
        if let Some(judgements) = column.judgements.as_mut().filter(|_| step.has_premise) {
            let text = format!("{} at step {}", step.rule.name, step.number);
            judgements.push(self.items.number(&Item { sort: Sort::Frame, name: None, text }));
        }
        if !output.is_empty() && column.written < MAX_TEXT {
            let kept = &output[..output.floor_char_boundary(MAX_TEXT - column.written)];
            column.written += output.len();
            let more = if column.written >= MAX_TEXT { "…" } else { "" };
            column.outputs.push((column.count, visible(kept) + more));
        }
        column.count += 1;
        Ok(())
    }

    fn conclusion(&mut self, _: u64, _: usize, _: &Outcome) -> io::Result<()> {
        self.current.judgements.as_mut().and_then(Vec::pop);
        Ok(())
    }

    fn end(&mut self, steps: u64, state: &State, ending: &Ending) -> io::Result<()> {
        self.current.steps.extend([0, self.places.number(&Place::default())]);
        self.add_state(state);
        let Column { mut header, steps: states, count, outputs, .. } =
            std::mem::take(&mut self.current);
        let (outcome, result) = match ending {
            Ending::Halted(result) => ("halted", result.as_deref().map(inert)),
            Ending::Cut => ("cut", None),
            Ending::Stopped(_) => ("stopped", None),
        };
        for (name, value) in [
            ("skipped", json!(steps - count)),
            ("count", json!(count)),
            ("outcome", json!(outcome)),
            ("sentence", json!(inert(&ending.sentence(steps)))),
            ("result", json!(result)),
            ("outputs", json!(outputs)),
            ("steps", json!(states)),
        ] {
            header[name] = value;
        }
        self.finished.push(header);
        Ok(())
    }
}
