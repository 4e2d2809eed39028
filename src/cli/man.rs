//! `landin man`: prints one manual page, in roff, for all the commands.

use crate::failure::Failure;
use crate::terminal;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};
use std::process::ExitCode;

pub fn run(grammar: clap::Command) -> Result<ExitCode, Failure> {
    let mut page = Vec::new();
    let top = Man::new(grammar.clone());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    verbatim("SYNOPSIS", crate::USAGE).to_writer(&mut page)?;
    for command in grammar.get_subcommands().filter(|command| command.get_name() != "help") {
        let name = format!("landin {}", command.get_name());
        let about = command.get_about().map(ToString::to_string).unwrap_or_default();
        Roff::new()
            .control("SH", [&*name.to_uppercase()])
            .text([roman(about + ".")])
            .to_writer(&mut page)?;
        let own = Man::new(command.clone().bin_name(name).disable_help_flag(true));
        let mut parts = Vec::new();
        own.render_synopsis_section(&mut parts)?;
        own.render_options_section(&mut parts)?;
        // A command's sections are subsections here.
        page.extend(String::from_utf8_lossy(&parts).replace("\n.SH ", "\n.SS ").bytes());
    }
    verbatim("EXAMPLES", crate::EXAMPLES).to_writer(&mut page)?;
    verbatim("EXIT STATUS", crate::EXIT_CODES).to_writer(&mut page)?;
    terminal::emit(page)?;
    Ok(ExitCode::SUCCESS)
}

fn verbatim(title: &str, text: &str) -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", [title]).control("nf", []);
    for line in text.lines() {
        roff.text([roman(line.trim_start())]);
    }
    roff.control("fi", []);
    roff
}
