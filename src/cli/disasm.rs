//! `landin disasm`: prints a program's code.

use crate::failure::Failure;
use crate::flags::Target;
use crate::input::Input;
use crate::terminal;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: Target,
    /// Leave out names and source positions
    #[arg(long)]
    strip: bool,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let image = args.input.read()?.into_shipped_image(args.target.machine, args.strip)?;
    terminal::emit(landin_assembler::disassemble(&image))?;
    Ok(ExitCode::SUCCESS)
}
