//! `landin trace`: every step of a literal machine, in its paper's notation.
//!
//! A [`Recording`] feeds the steps to a format as they are taken, so a run need not end.

mod json;
mod latex;
mod page;
mod recording;
mod rows;
mod text;

use crate::failure::Failure;
use crate::flags;
use crate::input::{Content, Input, Program};
use crate::limits::{self, LimitFlags};
use crate::replay::Replay;
use landin_compiler::Notation;
use landin_format::Machine;
use landin_vm::Detail;
use recording::{Recording, Window};
use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// The machine; for html, a list to stand side by side [default: kam-lazy for pure λ files, else secd]
    #[arg(short, long, value_parser = flags::machine(), value_delimiter = ',')]
    machine: Vec<Machine>,
    /// How to show the steps
    #[arg(long, default_value = "text")]
    format: Format,
    /// Begin at step N; the first is 1
    #[arg(long, value_name = "N", value_parser = limits::count, default_value = "1")]
    from: u64,
    /// Show at most N steps [default: all; 10K in latex, 100K in html]
    #[arg(long, value_name = "N", value_parser = limits::count)]
    steps: Option<u64>,
    /// The most characters for each part of a state
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(12..=1000), default_value = "48")]
    width: u16,
    /// A trace always takes the literal engine, and reads its result back
    #[arg(long, hide = true, value_parser = ["literal"])]
    engine: Option<String>,
    #[arg(long, hide = true)]
    readback: bool,
    #[command(flatten)]
    input: Input,
    /// The program's arguments; write -- before one that starts with a dash
    #[arg(value_name = "ARGS")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// An aligned table, or the big-step machine's derivation tree
    Text,
    /// One object on a line for each step
    Json,
    /// A document for pdflatex
    Latex,
    /// One self-contained page, to step through
    Html,
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let mut machines: Vec<_> = args.machine.iter().copied().map(Some).collect();
    if machines.len() > 1 && args.format != Format::Html {
        return Err(Failure::usage("only --format html shows several machines"));
    }
    let last = machines.pop().flatten();
    let program = args.input.read_to_run()?;
    let name = args.input.path().map_or(program.name.clone().into(), OsString::from);
    let arguments = std::iter::once(name).chain(args.arguments).map(OsString::into_encoded_bytes);
    let (arguments, limits) = (arguments.collect::<Vec<_>>(), args.limits.limits());

    let width = usize::from(args.width);
    let (most, detail) = match args.format {
        Format::Text => (u64::MAX, Detail { items: width / 4, width: width * 3 / 4 }),
        Format::Latex => (10_000, Detail { items: width / 4, width: width * 3 / 4 }),
        Format::Json => (u64::MAX, Detail { items: width / 4, width }),
        Format::Html => (100_000, Detail { items: width / 6, width }),
    };
    let window = Window { from: args.from, steps: args.steps.unwrap_or(most), detail };
    let record = |program: Program, machine, input: Box<dyn io::Read + Send>| {
        Recording::new(program.into_image(machine)?, window, limits, arguments.clone(), input)
    };

    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = if args.format == Format::Html {
        let (source, input) = (source_of(&program), Replay::default());
        let mut page = page::Page::new(&program.name, source.as_deref());
        // A machine that fails is a column that says so, as in a comparison.
        let mut outcomes = Vec::new();
        for machine in machines.into_iter().chain([last]) {
            let recording = record(program.clone(), machine, Box::new(input.clone()))?;
            outcomes.push(recording.play(&mut page)?);
        }
        page.write(&mut out)?;
        if outcomes.len() == 1 { outcomes.remove(0) } else { Ok(()) }
    } else {
        let name = program.name.clone();
        let recording = record(program, last, Box::new(io::stdin()))?;
        match args.format {
            Format::Json => recording.play(&mut json::Lines::new(&mut out)),
            Format::Latex => {
                recording.play(&mut rows::Rows::new(latex::Document::new(&mut out, &name), width))
            }
            _ => recording.play(&mut rows::Rows::new(text::Table::new(&mut out), width)),
        }?
    };
    out.flush()?;
    limits::conclude(outcome, &limits)
}

/// The text in which the image's positions lie.
fn source_of(program: &Program) -> Option<Vec<u8>> {
    let Content::Source { bytes, options } = &program.content else { return None };
    let has_positions = !matches!(options.notation, Notation::Blc | Notation::Assembly);
    landin_compiler::source::decode(bytes).ok().filter(|_| has_positions)
}
