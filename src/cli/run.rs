//! `landin run`: runs a program on the process's own streams, and prints its result.

use crate::failure::Failure;
use crate::flags::{self, Target};
use crate::input::Input;
use crate::limits::{self, LimitFlags};
use crate::{loading, stats, terminal};
use landin_format::{Image, Shape};
use landin_vm::{Engine, Limits, Printing, Program, Run, Settings};
use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(clap::Args, Default)]
pub struct Args {
    #[command(flatten)]
    target: Target,
    /// Optimize the code first, or take one published rule at a time [default: fast]
    #[arg(long, value_parser = flags::engine())]
    engine: Option<Engine>,
    /// Report the costs on standard error
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    stats: Option<stats::Format>,
    /// Print only the first N elements of a stream
    #[arg(long, value_name = "N", value_parser = limits::count)]
    take: Option<u64>,
    /// Print a function as a closed λ-term; this takes the literal engine
    #[arg(long)]
    readback: bool,
    /// Report how often the fast engine ran each opcode, and each pair, on standard error
    #[arg(long, conflicts_with_all = ["engine", "readback"])]
    count_opcodes: bool,
    #[command(flatten)]
    input: Input,
    /// The program's arguments; write -- before one that starts with a dash
    #[arg(value_name = "ARGS")]
    arguments: Vec<OsString>,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Args {
    /// No flags.
    pub fn plain(file: &OsStr, arguments: &[OsString]) -> Self {
        Self { input: Input::file(file.into()), arguments: arguments.to_vec(), ..Self::default() }
    }
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    // The engines give the same results, but only the literal one keeps the terms to read back.
    let engine = if args.readback { Engine::Literal } else { args.engine.unwrap_or_default() };
    if let Some(limit) = args.limits.max_memory {
        loading::begin(limit);
    }
    let program = args.input.read_to_run()?;
    let name = args.input.path().map_or(program.name.clone().into(), OsString::from);
    let image = program.into_image(args.target.machine)?;
    if args.take.is_some() && !matches!(image.result, Shape::Stream(_)) {
        return Err(Failure::usage("--take is for a program whose result is a stream"));
    }
    let job = Job {
        engine,
        limits: args.limits.limits(),
        arguments: std::iter::once(name).chain(args.arguments).collect(),
        printing: Printing { take: args.take, readback: args.readback },
        stats: args.stats,
        count_opcodes: args.count_opcodes,
    };
    job.execute(image)
}

/// How to run an image.
pub struct Job {
    pub engine: Engine,
    pub limits: Limits,
    /// The program's name, then its arguments.
    pub arguments: Vec<OsString>,
    pub printing: Printing,
    pub stats: Option<stats::Format>,
    pub count_opcodes: bool,
}

impl Job {
    pub fn execute(self, image: Image) -> Result<ExitCode, Failure> {
        let program = match self.count_opcodes {
            true => Program::load_counted(image),
            false => Program::load(image, self.engine),
        };
        let max_memory = self.limits.max_memory.saturating_sub(loading::end());
        let settings = Settings {
            limits: Limits { max_memory, ..self.limits },
            arguments: self.arguments.into_iter().map(OsString::into_encoded_bytes).collect(),
            input: Box::new(io::stdin()),
            output: Box::new(io::stdout()),
            error: Box::new(ErrorStream),
            terminal: io::stdout().is_terminal(),
            ..Settings::default()
        };
        let mut run = start(&program, settings)?;
        let outcome = run.evaluate().and_then(|result| run.print_result(result, self.printing));
        let ending = limits::conclude(outcome, &self.limits);
        if (ending.is_err() || self.stats.is_some() || self.count_opcodes)
            && LINE_IS_OPEN.load(Ordering::Relaxed)
        {
            terminal::note("\n");
        }
        let code = ending.unwrap_or_else(Failure::report);
        if let Some(counts) = program.opcode_counts() {
            terminal::note(&stats::render_opcodes(&counts));
        }
        if let Some(format) = self.stats {
            terminal::note(&stats::render(&run.stats(), format));
        }
        // The process ends now, which frees the heap and the code sooner than dropping them would.
        std::mem::forget(run);
        Ok(code)
    }
}

/// A run of a program that needs no host.
pub fn start(program: &Program, settings: Settings) -> Result<Run, Failure> {
    require_no_host(program.image())?;
    Run::new(program, settings).map_err(Failure::refused)
}

pub fn require_no_host(image: &Image) -> Result<(), Failure> {
    let Some(import) = image.imports.first() else { return Ok(()) };
    Err(Failure::refused(format!(
        "the program imports `{}`, which only a host can lend",
        import.name
    ))
    .help("a Rust application lends functions through the `landin` crate"))
}

/// Whether the program has left standard error in the middle of a line.
static LINE_IS_OPEN: AtomicBool = AtomicBool::new(false);

/// Standard error, watched so that landin's own words can start on a fresh line.
struct ErrorStream;

impl Write for ErrorStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = io::stderr().write(bytes)?;
        if let Some(&last) = bytes[..count].last() {
            LINE_IS_OPEN.store(last != b'\n', Ordering::Relaxed);
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
