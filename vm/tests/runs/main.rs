//! Runs of hand-written assembly, through the crate's public surface.

mod host;
mod printing;
mod rules;

use landin_vm::{Engine, Fault, Limits, Printing, Program, Run, Settings};

fn load(machine: &str, code: &str, engine: Engine) -> Program {
    let text = format!(".machine {machine}\n{code}");
    let image = landin_assembler::assemble("test.lasm", text.as_bytes(), None);
    Program::load(image.unwrap_or_else(|error| panic!("{error:?} in {text}")), engine)
}

/// Collects and checks the heap at every chance.
fn stressed() -> Settings {
    let limits = Limits { fuel: Some(100_000), ..Limits::default() };
    Settings { limits, stress: true, check: true, ..Settings::default() }
}

fn limited(limits: Limits) -> Settings {
    Settings { limits, ..Settings::default() }
}

fn literal(machine: &str, code: &str, settings: Settings) -> Run {
    Run::new(&load(machine, code, Engine::Literal), settings).unwrap()
}

fn shown(run: &mut Run, printing: Printing) -> Result<String, Fault> {
    let (result, program) = (run.evaluate()?, run.program().clone());
    run.show(result, &program.image().result, printing)
}

/// The printed result, or the fault.
fn outcome(run: &mut Run) -> String {
    shown(run, Printing::default()).unwrap_or_else(|fault| fault.to_string())
}
