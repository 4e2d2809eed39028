//! Holds every machine and engine to the reference evaluators and the published rules.

mod core_text;
mod correctness;
mod guarded;
mod matches;
mod native_stack;
mod programs;
mod published;
mod readback;

use landin_compiler::{Notation, Options};
use landin_format::{Image, Machine};
use landin_spec::{choices, random_core};
use landin_vm::{Engine, Limits, Settings};

const ENGINES: [Engine; 2] = [Engine::Literal, Engine::Fast];

fn options(notation: Notation, machine: Machine) -> Options {
    Options { machine: Some(machine), ..Options::new(notation) }
}

/// The image of a source that must compile.
fn image(source: impl AsRef<[u8]>, options: &Options) -> Image {
    let compiled = landin_compiler::compile("test", source.as_ref(), options).into_result();
    compiled.unwrap_or_else(|errors| panic!("for {}:\n{errors}", options.target()))
}

fn with_fuel(fuel: u64) -> Settings {
    Settings { limits: Limits { fuel: Some(fuel), ..Limits::default() }, ..Settings::default() }
}

/// Collects at every allocation.
fn stressed(fuel: u64) -> Settings {
    Settings { stress: true, ..with_fuel(fuel) }
}
