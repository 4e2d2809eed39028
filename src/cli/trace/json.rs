//! One JSON object on a line for each step. The last also tells how the trace ends, so each line is
//! held back until the next is known.

use super::recording::{Ending, Viewer};
use landin_format::{Image, Machine};
use landin_vm::{Item, Outcome, Register, State, Step};
use serde_json::{Map, Value, json};
use std::io::{self, Write};

pub struct Lines<W> {
    out: W,
    held: Map<String, Value>,
}

impl<W: Write> Lines<W> {
    pub fn new(out: W) -> Self {
        Lines { out, held: Map::new() }
    }

    fn release(&mut self) -> io::Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        writeln!(self.out, "{}", Value::Object(std::mem::take(&mut self.held)))
    }
}

fn registers(state: &State) -> Value {
    let items = |register: &Register| {
        let items = register.items.iter().map(Item::to_string);
        (register.name, items.chain(register.is_cut.then(|| "…".into())).collect::<Value>())
    };
    let heap = Some(&state.heap).filter(|heap| !heap.items.is_empty());
    state.registers.iter().chain(heap).map(items).collect()
}

impl<W: Write> Viewer for Lines<W> {
    fn begin(&mut self, _: &Image, _: &State) -> io::Result<()> {
        Ok(())
    }

    fn step(&mut self, image: &Image, step: &Step, output: &str) -> io::Result<()> {
        self.release()?;
        let position = step.position.map(|position| {
            let file = image.debug.file(position);
            json!({"file": file, "line": position.line, "column": position.column})
        });
        let fields = [
            ("step", Some(step.number.into())),
            ("rule", Some(step.rule.name.into())),
            ("state", Some(registers(&step.before))),
            ("depth", (image.machine == Machine::Bigstep).then(|| step.depth.into())),
            ("position", position),
            ("output", (!output.is_empty()).then(|| output.into())),
        ];
        self.held
            .extend(fields.into_iter().filter_map(|(name, value)| Some((name.into(), value?))));
        Ok(())
    }

    fn conclusion(&mut self, _: u64, _: usize, _: &Outcome) -> io::Result<()> {
        Ok(())
    }

    fn end(&mut self, steps: u64, state: &State, ending: &Ending) -> io::Result<()> {
        let (outcome, detail) = match ending {
            Ending::Halted(result) => ("halted", result.as_ref().map(|result| ("result", result))),
            Ending::Cut => ("cut", None),
            Ending::Stopped(cause) => ("stopped", Some(("cause", cause))),
        };
        let mut end = json!({"outcome": outcome, "steps": steps, "state": registers(state)});
        if let Some((name, text)) = detail {
            end[name] = text.as_str().into();
        }
        self.held.insert("end".into(), end);
        self.release()
    }
}
