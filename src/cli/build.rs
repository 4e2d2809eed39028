//! `landin build`: writes a program's image.

use crate::failure::Failure;
use crate::flags::Target;
use crate::input::Input;
use crate::terminal;
use clap::ValueHint;
use landin_compiler::Notation;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    /// The image to write; - is standard output [default: FILE, with the extension .lbc]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
    /// Leave out names and source positions
    #[arg(long)]
    strip: bool,
    /// Make the image executable, through #!/usr/bin/env landin
    #[arg(long)]
    shebang: bool,
    /// Let a host call this top-level definition of an OCaml program
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    export: Vec<String>,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let output = args.output.or(args.input.path().map(|path| path.with_extension("lbc")));
    let output = output.ok_or(Failure::usage("the image needs a name").help("give one with -o"))?;
    let mut program = args.input.read()?;
    refuse_input(&args.input, &output)?;
    if !args.export.is_empty() {
        let options = program.options("--export")?;
        if options.notation != Notation::Ocaml {
            return Err(Failure::usage("--export is for OCaml programs"));
        }
        options.exports = args.export;
    }
    let image = program.into_shipped_image(args.target.machine, args.strip)?;
    let image = if args.shebang { image.with_shebang() } else { image };
    if output != Path::new("-") {
        image.save(&output).map_err(|error| unwritable(&output, &error))?;
    } else if std::io::stdout().is_terminal() {
        return Err(Failure::usage("an image is not text, and standard output is a terminal"));
    } else {
        terminal::emit(image.encode())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// Refuses an output that is the input, by whatever name or link.
pub fn refuse_input(input: &Input, output: &Path) -> Result<(), Failure> {
    // Comparing opens both, which would block on a pipe.
    let files = input.path().filter(|path| path.is_file() && output.is_file());
    if files.is_some_and(|path| same_file::is_same_file(path, output).unwrap_or(false)) {
        return Err(Failure::refused(format!("the output {} is the input", output.display()))
            .help("give another name with -o"));
    }
    Ok(())
}

pub fn unwritable(output: &Path, error: &std::io::Error) -> Failure {
    Failure::cannot(format!("write {}", output.display()), error)
}
