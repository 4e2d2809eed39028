//! `landin compare`: runs one program on several machines, and shows what each costs.

mod cost;
mod measure;
mod page;
mod plot;
mod records;
mod remarks;
mod row;
mod table;
mod transcript;

use crate::failure::{Failure, Status};
use crate::input::{Content, Input, Program};
use crate::limits::{self, LimitFlags};
use crate::{flags, terminal};
use indicatif::{ProgressBar, ProgressStyle};
use landin_compiler::diagnostic::{Severity, Style};
use landin_compiler::{Notation, Options};
use landin_format::{Image, Machine};
use landin_vm::Limits;
use measure::Gauge;
use row::Comparison;
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::process::ExitCode;

/// About a second of a literal machine whose stack grows at every step, so a few for all of them.
const DEFAULT_FUEL: u64 = 50_000_000;
const MAX_SWEEP_LENGTH: u64 = 1000;
/// The most bytes of the program's text on a page.
const SHOWN_SOURCE: usize = 64 << 10;

#[derive(clap::Args)]
#[command(mut_arg("fuel", |fuel| fuel.help("Stop each run after N steps [default: 50M]")))]
#[command(after_help = "Examples:
  landin compare -e 'fst (1, fix x. x)'
  landin compare queens.ml -m secd,kam-lazy --format json
  landin compare doubling.pcf --sweep 1..20 --format html > doubling.html")]
pub struct Args {
    /// The machines, separated by commas [default: all]
    #[arg(short, long, value_parser = flags::machine(), value_delimiter = ',', value_name = "MACHINES")]
    machine: Vec<Machine>,
    /// How to show the comparison
    #[arg(long, default_value = "text")]
    format: Format,
    /// Apply the program (of an OCaml file, `main`) to each integer from A to B, both included
    #[arg(long, value_name = "A..B", value_parser = sweep, allow_hyphen_values = true)]
    sweep: Option<RangeInclusive<i64>>,
    /// How often to time each run [default: 5, or fewer if that takes long]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    repeat: Option<u32>,
    /// How many elements of a stream to compute
    #[arg(long, value_name = "N", value_parser = limits::count, default_value = "10")]
    take: u64,
    #[command(flatten)]
    input: Input,
    /// The program's arguments; write -- before one that starts with a dash
    #[arg(value_name = "ARGS")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A table
    Text,
    /// An array with an object for each row
    Json,
    /// A header and rows
    Csv,
    /// One self-contained page, with charts
    Html,
}

fn sweep(text: &str) -> Result<RangeInclusive<i64>, String> {
    let ends = text.split_once("..=").or(text.split_once(".."));
    let ends = ends.and_then(|(low, high)| low.parse::<i64>().ok().zip(high.parse().ok()));
    match ends.ok_or("expected two integers, as in 1..20")? {
        (low, high) if low > high => Err(format!("{low} is greater than {high}")),
        (low, high) if high.abs_diff(low) >= MAX_SWEEP_LENGTH => {
            Err(format!("a sweep has at most {MAX_SWEEP_LENGTH} values"))
        }
        (low, high) => Ok(low..=high),
    }
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let mut program = args.input.read_to_run()?;
    if args.sweep.is_some() && program.options("--sweep")?.notation == Notation::Assembly {
        return Err(Failure::usage("--sweep applies when a source is compiled, not to assembly"));
    }

    let limits = Limits { fuel: args.limits.fuel.or(Some(DEFAULT_FUEL)), ..args.limits.limits() };
    let (name, source) = (program.name.clone(), text_of(&program));
    let arguments = std::iter::once(name.clone().into()).chain(args.arguments);
    let gauge = Gauge {
        limits,
        arguments: arguments.map(OsString::into_encoded_bytes).collect(),
        take: args.take,
        repeat: args.repeat,
        input: Default::default(),
    };
    let values = args.sweep.map_or(vec![None], |range| range.map(Some).collect());
    let (machines, mut subject) = Subject::new(program, &args.machine)?;

    let progress = ProgressBar::new((values.len() * machines.len()) as u64);
    if let Ok(style) = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}") {
        progress.set_style(style);
    }
    let mut rows = Vec::new();
    for value in values {
        let images = progress.suspend(|| subject.images(&machines, value))?;
        for (&machine, image) in machines.iter().zip(images) {
            progress.set_message(
                value.map_or(machine.to_string(), |value| format!("{machine} at {value}")),
            );
            rows.push(gauge.row(machine, value, image)?);
            progress.inc(1);
        }
    }
    progress.finish_and_clear();

    let comparison = Comparison { name, source, limits, machines, rows };
    match args.format {
        Format::Text => terminal::show(&table::render(&comparison)),
        Format::Json => terminal::emit(records::json(&comparison)),
        Format::Csv => terminal::emit(records::csv(&comparison)),
        Format::Html => terminal::emit(page::render(&comparison)),
    }?;
    Ok(ExitCode::SUCCESS)
}

fn text_of(program: &Program) -> Option<String> {
    let Content::Source { bytes, options } = &program.content else { return None };
    let text = landin_compiler::source::decode(bytes)
        .ok()
        .filter(|_| options.notation != Notation::Blc)?;
    let more = if text.len() > SHOWN_SOURCE { "…" } else { "" };
    Some(String::from_utf8_lossy(&text[..text.len().min(SHOWN_SOURCE)]).into_owned() + more)
}

/// What is compared.
enum Subject {
    /// An image or assembly, which is for one machine.
    Fixed(Box<Image>),
    /// A source, with the diagnostics that have been shown.
    Source { name: String, bytes: Vec<u8>, options: Options, shown: Vec<String> },
}

impl Subject {
    /// The subject, with the machines that will run it.
    fn new(program: Program, wanted: &[Machine]) -> Result<(Vec<Machine>, Self), Failure> {
        let mut machines = Vec::new();
        for &machine in wanted {
            if !machines.contains(&machine) {
                machines.push(machine);
            }
        }
        match program.content {
            Content::Source { bytes, options } if options.notation != Notation::Assembly => {
                let machines = if machines.is_empty() { Machine::ALL.to_vec() } else { machines };
                let options = Options { strip: true, ..options };
                Ok((
                    machines,
                    Self::Source { name: program.name, bytes, options, shown: Vec::new() },
                ))
            }
            _ if machines.len() > 1 => {
                Err(Failure::usage(format!("{} holds the code of one machine", program.name))
                    .help("compare its source"))
            }
            _ => {
                let image = program.into_shipped_image(machines.pop(), true)?;
                Ok((vec![image.machine], Self::Fixed(Box::new(image))))
            }
        }
    }

    /// For each machine its image, or why there is none. It is a failure if none has one.
    fn images(
        &mut self,
        machines: &[Machine],
        argument: Option<i64>,
    ) -> Result<Vec<Result<Image, String>>, Failure> {
        let (name, bytes, options, shown) = match self {
            Self::Fixed(image) => return Ok(vec![Ok(Image::clone(image))]),
            Self::Source { name, bytes, options, shown } => (name, bytes, options, shown),
        };
        let compile = |&machine: &Machine| {
            landin_compiler::compile(
                name,
                bytes,
                &Options { machine: Some(machine), argument, ..options.clone() },
            )
        };
        let compilations: Vec<_> = machines.iter().map(compile).collect();
        if compilations.iter().all(|compilation| compilation.output.is_none()) {
            terminal::note(&compilations[0].render(Style::Coloured));
            return Err(Failure::silent(Status::Refused));
        }
        let mut images = Vec::new();
        for compilation in compilations {
            let mut cause = String::new();
            for diagnostic in &compilation.diagnostics {
                let rendered = diagnostic.render(&compilation.sources, Style::Coloured) + "\n";
                if diagnostic.severity == Severity::Error {
                    cause.clone_from(&diagnostic.message);
                } else if !shown.contains(&rendered) {
                    terminal::note(&rendered);
                    shown.push(rendered);
                }
            }
            images.push(compilation.output.ok_or(cause));
        }
        Ok(images)
    }
}
