//! `landin disasm`: prints a program's code.

use crate::failure::Failure;
use crate::flags::Target;
use crate::input::Input;
use crate::terminal;
use landin_vm::{Stage, listing};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: Target,
    /// Leave out names and source positions
    #[arg(long)]
    strip: bool,
    /// Show what the fast engine makes of the code instead; this text changes between releases
    #[arg(long, value_name = "STAGE")]
    show: Option<Show>,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Show {
    /// What the optimizer leaves
    Optimized,
    /// The register code
    Registers,
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let image = args.input.read()?.into_shipped_image(args.target.machine, args.strip)?;
    terminal::emit(match args.show {
        None => landin_assembler::disassemble(&image),
        Some(Show::Optimized) => listing(&image, Stage::Optimized),
        Some(Show::Registers) => listing(&image, Stage::Registers),
    })?;
    Ok(ExitCode::SUCCESS)
}
