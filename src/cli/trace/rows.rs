//! A trace as the rows of a table, for text and for LaTeX.
//!
//! A row has the state in which a rule fires, and the last row has the state that is reached. The
//! big-step machine has one column, its derivation: a judgement with a premise opens a bracket,
//! and its conclusion closes it.

use super::recording::{Ending, Viewer};
use landin_format::{Image, Machine};
use landin_vm::{Outcome, State, Step};
use std::io;

/// Deeper levels of a derivation are drawn from the margin again, after their number.
const DRAWN_LEVELS: usize = 16;

/// What rows are written to.
pub trait Sheet {
    /// With the columns' names. The first two are the step and the rule.
    fn begin(&mut self, machine: Machine, columns: Vec<String>) -> io::Result<()>;

    fn row(&mut self, cells: Vec<String>) -> io::Result<()>;

    /// A line that begins in the second column, and is as long as it needs.
    fn note(&mut self, text: String) -> io::Result<()>;

    /// With the lines that follow the table.
    fn end(&mut self, lines: Vec<String>) -> io::Result<()>;
}

pub struct Rows<S> {
    sheet: S,
    width: usize,
    derives: bool,
}

impl<S> Rows<S> {
    pub fn new(sheet: S, width: usize) -> Self {
        Rows { sheet, width, derives: false }
    }

    fn cells(&self, number: String, rule: &str, state: &State) -> Vec<String> {
        let registers = state.registers.iter().map(|register| register.line(self.width));
        [number, rule.to_owned()].into_iter().chain(registers).collect()
    }

    /// A big-step state: `e, s`.
    fn pair(&self, state: &State) -> String {
        let [env, stack] =
            [1, 2].map(|register| state.registers[register].line(self.width * 3 / 4));
        format!("{env}, {stack}")
    }
}

fn margin(depth: usize) -> String {
    match depth / DRAWN_LEVELS * DRAWN_LEVELS {
        0 => "│ ".repeat(depth),
        undrawn => format!("+{undrawn} {}", "│ ".repeat(depth - undrawn)),
    }
}

impl<S: Sheet> Viewer for Rows<S> {
    fn begin(&mut self, image: &Image, state: &State) -> io::Result<()> {
        self.derives = image.machine == Machine::Bigstep;
        let mut columns = vec!["step", "rule"];
        match self.derives {
            true => columns.push("derivation: env, stack ⊢ instruction ⇒ (env, stack)"),
            false => columns.extend(state.registers.iter().map(|register| register.name)),
        }
        self.sheet.begin(image.machine, columns.into_iter().map(str::to_owned).collect())
    }

    fn step(&mut self, _: &Image, step: &Step, output: &str) -> io::Result<()> {
        let (number, rule) = (step.number.to_string(), step.rule.name);
        self.sheet.row(if self.derives {
            let instruction = step.before.registers[0].items.first().map_or("", |item| &item.text);
            let (margin, before) = (margin(step.depth), self.pair(&step.before));
            let judgement = match step.has_premise {
                true => format!("{margin}┌ {before} ⊢ {instruction}"),
                false if rule.ends_with("aise") => format!("{margin}{before} ⊢ {instruction}"),
                false => format!("{margin}{before} ⊢ {instruction} ⇒ ({})", self.pair(&step.after)),
            };
            vec![number, rule.to_owned(), judgement]
        } else {
            self.cells(number, rule, &step.before)
        })?;
        if output.is_empty() { Ok(()) } else { self.sheet.note(format!("writes {output:?}")) }
    }

    fn conclusion(&mut self, _: u64, depth: usize, outcome: &Outcome) -> io::Result<()> {
        let conclusion = match outcome {
            Outcome::State(state) => format!("({})", self.pair(state)),
            Outcome::Raised => "an exception".into(),
            Outcome::TailCall => "as the tail call that follows".into(),
        };
        self.sheet.row(vec![
            String::new(),
            String::new(),
            format!("{}└ ⇒ {conclusion}", margin(depth)),
        ])
    }

    fn end(&mut self, steps: u64, state: &State, ending: &Ending) -> io::Result<()> {
        if !self.derives {
            self.sheet.row(self.cells(String::new(), "", state))?;
        }
        let mut lines = vec![ending.sentence(steps)];
        if let Ending::Halted(Some(result)) = ending {
            lines.push(format!("result: {result}"));
        }
        self.sheet.end(lines)
    }
}
