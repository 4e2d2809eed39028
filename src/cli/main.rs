//! The command line. Each command is a file with its `Args` and a function `run`.
#![cfg_attr(all(target_os = "linux", target_env = "gnu", not(test)), no_main)]

mod build;
mod bundle;
mod check;
mod compare;
mod completions;
mod disasm;
#[cfg(all(target_os = "linux", target_env = "gnu", not(test)))]
mod entry;
mod failure;
mod flags;
mod html;
mod info;
mod input;
mod limits;
mod loading;
mod man;
mod replay;
mod run;
mod stats;
mod terminal;
mod trace;

use clap::{CommandFactory, FromArgMatches, Parser};
use failure::Failure;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;

static VERSION: LazyLock<String> = LazyLock::new(|| {
    format!("{} (image format {})", env!("CARGO_PKG_VERSION"), landin_format::FORMAT_VERSION)
});

const USAGE: &str = "landin <COMMAND> [OPTIONS] <FILE>\n       landin <FILE> [ARGS]...";

const EXAMPLES: &str = "  landin run queens.ml                       compile and run
  landin run -e '(\\x. x * 2) 21'             run a term in textbook notation
  landin build queens.ml --strip             write the image queens.lbc
  landin queens.lbc 8                        run an image, with an argument
  landin bundle queens.ml -o queens          make a standalone executable
  landin compare -e 'fst (1, fix x. x)'      tabulate the costs on every machine
  landin check f.pcf --type 'Nat -> Nat'     test code against a type
  landin trace -m kam --paper -e '1 + 2'     show each step of Krivine's machine";

const EXIT_CODES: &str = "  0  finished (a program may also exit with a code of its own)
  1  the program was refused, or a file could not be read or written
  2  an uncaught exception, or wrong usage
  3  fuel, memory or stack ran out
  4  the machine is stuck, or a thunk needs itself";

/// A bytecode runtime for functional programs
#[derive(Parser)]
#[command(name = "landin", version = VERSION.as_str(), override_usage = USAGE)]
#[command(after_help = format!("Examples:\n{EXAMPLES}\n\nExit codes:\n{EXIT_CODES}"))]
enum Command {
    /// Run a source, assembly or image
    Run(run::Args),
    /// Compile or assemble a program to an image
    Build(build::Args),
    /// Print assembly that builds back to the same image
    Disasm(disasm::Args),
    /// Verify an image, and show its machine, version and sections
    Info(info::Args),
    /// Show every step of a machine
    Trace(trace::Args),
    /// Run a program on every machine, and tabulate the costs
    Compare(compare::Args),
    /// Test the behaviour of code against a refinement type
    Check(check::Args),
    /// Make a standalone executable
    Bundle(bundle::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

fn main() -> ExitCode {
    bundle::run_own().unwrap_or_else(dispatch).unwrap_or_else(Failure::report)
}

fn dispatch() -> Result<ExitCode, Failure> {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    if let Some(args) = arguments.get(1..).and_then(plain_run) {
        return run::run(args);
    }
    let mut grammar = Command::command();
    let arguments = with_command(&grammar, arguments);
    let matches = grammar.try_get_matches_from_mut(arguments).unwrap_or_else(|error| error.exit());
    match Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) {
        Command::Run(args) => run::run(args),
        Command::Build(args) => build::run(args),
        Command::Disasm(args) => disasm::run(args),
        Command::Info(args) => info::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Check(args) => check::run(args),
        Command::Bundle(args) => bundle::run(args),
        Command::Completions(args) => completions::run(args, grammar),
        Command::Man => man::run(grammar),
    }
}

/// Tells `landin FILE ARGS` and `landin run FILE` without the grammar, which would take a good part
/// of a short run's time to build.
fn plain_run(arguments: &[OsString]) -> Option<run::Args> {
    let is_flag = |word: &OsStr| word.as_encoded_bytes().starts_with(b"-");
    match arguments {
        [run, file] if run == "run" && !is_flag(file) => Some(run::Args::plain(file, &[])),
        // No command's name has a dot or a separator.
        [file, rest @ ..]
            if !is_flag(file) && file.to_string_lossy().contains(['.', '/', '\\']) =>
        {
            Some(run::Args::plain(file, rest))
        }
        _ => None,
    }
}

/// Puts `run` before flags, or before a bare word that names a file. Any other word that is no
/// command is left to be refused as a mistyped one.
fn with_command(grammar: &clap::Command, mut arguments: Vec<OsString>) -> Vec<OsString> {
    let Some(first) = arguments.get(1) else { return arguments };
    let word = first.to_string_lossy();
    let is_own = matches!(&*word, "help" | "-h" | "--help" | "-V" | "--version");
    if is_own || grammar.find_subcommand(first).is_some() {
        return arguments;
    }
    if !word.starts_with('-') {
        if !Path::new(first).exists() {
            return arguments;
        }
        arguments.insert(2, "--".into());
    }
    arguments.insert(1, "run".into());
    arguments
}
