//! `landin info`: describes an image, which has been verified by the time that it is read.

use crate::failure::Failure;
use crate::flags::{Target, strategy_name};
use crate::input::Input;
use crate::terminal::{self, STRONG, inert};
use landin_assembler::spell_shape;
use landin_format::FORMAT_VERSION;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let image = args.input.read()?.into_image(args.target.machine)?;
    let line = |label: &str, value: &str| format!("{STRONG}{label:14}{STRONG:#}{}\n", inert(value));
    let strategy = strategy_name(image.machine.strategy());
    let mut text = line("machine", &format!("{} ({strategy})", image.machine.name()));
    text += &line("format", &format!("version {FORMAT_VERSION}"));
    text += &line("instructions", &image.code.instruction_count().to_string());
    text += &line("functions", &image.functions.len().to_string());
    for (label, signatures) in [("import", &image.imports), ("export", &image.exports)] {
        for signature in signatures {
            text +=
                &line(label, &format!("{} : {}", signature.name, spell_shape(&signature.shape)));
        }
    }
    let total = image.encode().len().to_string();
    text += &line("size", &format!("{total} bytes"));
    for section in image.sections() {
        text += &format!("  {:12}{:>2$}\n", section.name, section.size, total.len());
    }
    terminal::show(&text)?;
    Ok(ExitCode::SUCCESS)
}
