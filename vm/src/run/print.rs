//! Printing a result by its shape.

use super::walk::{Event, Group, Walk};
use super::{Fault, Handle, Run};
use crate::engine::Stop;
use crate::streams::Channel;
use landin_format::Shape;
use std::fmt::Write as _;
use std::io::Write;

/// The least fuel for printing a result that is no stream.
const MIN_PRINTING_FUEL: u64 = 10_000;

/// How to print a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Printing {
    /// How many elements of a stream. Without it a stream has no end.
    pub take: Option<u64>,
    /// Whether a function prints as a closed λ-term, which only the literal engine can give.
    pub readback: bool,
}

/// Prints one value: a line, or one for each element of a stream, or nothing if it is hidden.
///
/// A stream's elements are the program's own work, and count as such. Evaluating the parts of any
/// other result counts no steps, and begins with as much fuel as the run did.
pub struct Printer {
    /// `None` once all is printed.
    walk: Option<Walk>,
    notation: Notation,
    readback: bool,
    streams: bool,
    refuels: bool,
}

impl Printer {
    /// Takes the handle, so that the elements of a stream are freed as they are printed.
    pub fn new(value: Handle, shape: &Shape, printing: Printing) -> Printer {
        let walk = Walk::new(value.into(), shape.clone()).taking(printing.take);
        let streams = matches!(shape, Shape::Stream(_));
        Printer {
            walk: (*shape != Shape::Hidden).then_some(walk),
            notation: Notation::default(),
            readback: printing.readback,
            streams,
            refuels: !streams,
        }
    }

    /// Prints what remains. After [`Fault::Fuel`] or [`Fault::Interrupted`] it can be called again.
    pub fn write(&mut self, run: &mut Run, target: &mut dyn Write) -> Result<(), Fault> {
        let outcome = self.emit(run, &mut |_, text| target.write_all(text).map_err(Stop::Io));
        run.conclude(outcome)
    }

    fn emit(&mut self, run: &mut Run, target: &mut Target) -> Result<(), Stop> {
        if std::mem::take(&mut self.refuels) && self.walk.is_some() {
            run.runtime.fuel = run.runtime.fuel.max(run.granted_fuel).max(MIN_PRINTING_FUEL);
        }
        let mut text = String::new();
        while let Some(walk) = &mut self.walk {
            let steps = run.runtime.counters.steps;
            let event = walk.next(run);
            if !self.streams {
                run.runtime.counters.steps = steps;
            }
            text.clear();
            match event? {
                Some(Event::Function(function)) if self.readback => {
                    let term = run.read_back(&function);
                    self.notation.atom(term.as_deref().unwrap_or("<fun>"), &mut text);
                }
                Some(event) => self.notation.write(&event, &mut text),
                None if self.streams => self.walk = None,
                None => (self.walk, text) = (None, "\n".into()),
            }
            target(run, text.as_bytes())?;
        }
        Ok(())
    }
}

type Target<'a> = dyn FnMut(&mut Run, &[u8]) -> Result<(), Stop> + 'a;

impl Run {
    /// Prints a result to the run's output, by the shape that the image gives.
    pub fn print_result(&mut self, result: Handle, printing: Printing) -> Result<(), Fault> {
        let mut printer = Printer::new(result, &self.program.image().result, printing);
        let mut line_is_open = false;
        let outcome = printer.emit(self, &mut |run, text| {
            line_is_open = text.last().map_or(line_is_open, |&last| last != b'\n');
            run.runtime.streams.write(Channel::Output, text)
        });
        let ended =
            self.runtime.streams.write(Channel::Output, if line_is_open { b"\n" } else { b"" });
        self.conclude(outcome.and(ended))
    }

    /// A value's text, without the last line end. It counts toward the memory limit.
    pub fn show(
        &mut self,
        value: Handle,
        shape: &Shape,
        printing: Printing,
    ) -> Result<String, Fault> {
        let mut shown = Vec::new();
        let outcome = Printer::new(value, shape, printing).emit(self, &mut |run, text| {
            run.runtime.heap.reserve(2 * (shown.len() + text.len()))?;
            shown.extend_from_slice(text);
            Ok(())
        });
        self.conclude(outcome)?;
        shown.pop();
        Ok(String::from_utf8(shown).unwrap_or_default())
    }
}

/// Turns events into text.
#[derive(Default)]
pub(super) struct Notation {
    /// The groups that are open, each with whether it has had a part.
    open: Vec<(Group, bool)>,
}

impl Notation {
    pub fn write(&mut self, event: &Event, text: &mut String) {
        match event {
            Event::Unit => self.atom("()", text),
            Event::Bool(truth) => self.atom(&truth.to_string(), text),
            Event::Int(n) => self.atom(&n.to_string(), text),
            Event::Big(n) => self.atom(&n.to_string(), text),
            Event::Float(x) => self.atom(&format!("{x:?}"), text),
            Event::Char(byte) => self.atom(&quote(&[*byte], '\''), text),
            Event::Text(bytes) => self.atom(&quote(bytes, '"'), text),
            Event::None => self.atom("None", text),
            Event::Function(_) => self.atom("<fun>", text),
            Event::Opaque(word) => self.atom(&format!("<{word}>"), text),
            Event::Misfit(_) => {}
            &Event::Open(group) => {
                self.separate(text);
                if self.needs_parentheses(group) {
                    text.push('(');
                }
                if let Group::Block(tag) = group {
                    let _ = write!(text, "#{}", tag.0);
                }
                text.push_str(punctuation(group)[0]);
                self.open.push((group, false));
            }
            Event::Close => match self.open.pop() {
                Some((Group::Stream, _)) if self.open.is_empty() => {}
                None => {}
                Some((group, has_parts)) => {
                    if group == Group::Stream && has_parts {
                        text.push_str(punctuation(group)[1]);
                    }
                    text.push_str(punctuation(group)[2]);
                    if self.needs_parentheses(group) {
                        text.push(')');
                    }
                    self.end_part(text);
                }
            },
        }
    }

    fn atom(&mut self, atom: &str, text: &mut String) {
        self.separate(text);
        let compound =
            atom.starts_with('-') || atom.contains(' ') && !atom.starts_with(['"', '\'']);
        let _ = match self.open.last() {
            Some(&(group, _)) if compound && is_prefix(group) => write!(text, "({atom})"),
            _ => text.write_str(atom),
        };
        self.end_part(text);
    }

    fn separate(&mut self, text: &mut String) {
        match self.open.as_mut_slice() {
            [] | [(Group::Stream, _)] => {}
            [.., (group, true)] => text.push_str(punctuation(*group)[1]),
            [.., (_, has_parts)] => *has_parts = true,
        }
    }

    /// The outermost stream ends each element's line at once, before the next is computed.
    fn end_part(&self, text: &mut String) {
        if let [(Group::Stream, _)] = self.open[..] {
            text.push('\n');
        }
    }

    fn needs_parentheses(&self, group: Group) -> bool {
        self.open.last().is_some_and(|&(outer, _)| {
            group == Group::Stream || is_prefix(group) && is_prefix(outer)
        })
    }
}

/// What stands before, between and after the parts of a group.
fn punctuation(group: Group) -> [&'static str; 3] {
    match group {
        Group::Tuple | Group::Block(_) => ["(", ", ", ")"],
        Group::List => ["[", "; ", "]"],
        Group::Array => ["[|", "; ", "|]"],
        Group::Stream => ["", " :: ", "…"],
        Group::Some => ["Some ", "", ""],
        Group::Ref => ["ref ", "", ""],
        Group::Left => ["inl ", "", ""],
        Group::Right => ["inr ", "", ""],
        Group::Later => ["next ", "", ""],
    }
}

fn is_prefix(group: Group) -> bool {
    punctuation(group)[2].is_empty()
}

/// Bytes as a literal, in which nothing can act on a terminal.
pub(crate) fn quote(bytes: &[u8], mark: char) -> String {
    let mut text = String::from(mark);
    let numbered = |bytes: &[u8], text: &mut String| {
        text.extend(bytes.iter().map(|byte| format!("\\{byte:03}")));
    };
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' | '\t' | '\r' | '\\' => text.extend(character.escape_default()),
                _ if character == mark => text.extend(['\\', mark]),
                _ if character.is_control() => {
                    numbered(character.encode_utf8(&mut [0; 4]).as_bytes(), &mut text);
                }
                _ => text.push(character),
            }
        }
        numbered(chunk.invalid(), &mut text);
    }
    text.push(mark);
    text
}
