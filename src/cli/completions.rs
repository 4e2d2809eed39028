//! `landin completions`: prints a script that teaches a shell the commands and flags.

use crate::failure::Failure;
use crate::terminal;
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(after_help = "Example:
  landin completions bash > ~/.local/share/bash-completion/completions/landin")]
pub struct Args {
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut grammar: clap::Command) -> Result<ExitCode, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut grammar, "landin", &mut script);
    terminal::emit(script)?;
    Ok(ExitCode::SUCCESS)
}
