//! `landin check`: tests by behaviour alone whether code realizes a refinement type.
//!
//! The [`harness`] is compiled for the code's machine and [linked](link) into its image. Each
//! [`trial`] is a fresh run of the two, in which the [`referee`] chooses the arguments and judges
//! the results. The [`search`] decides which trials are run.

mod choices;
mod harness;
mod link;
mod play;
mod referee;
mod report;
mod search;
mod solver;
mod trial;

use crate::failure::{Failure, Status};
use crate::flags::{self, Target};
use crate::input::{Content, Input};
use crate::limits::{self, LimitFlags};
use crate::terminal;
use harness::Export;
use landin_compiler::diagnostic::Style;
use landin_compiler::refinement::Refinement;
use landin_compiler::source::Sources;
use landin_compiler::{Notation, Options, codegen};
use landin_format::{Image, Instruction, Operand, Primitive, Shape};
use landin_vm::{Engine, Limits, Program};
use std::process::ExitCode;

/// For each test, unless `--fuel` is given.
const FUEL: u64 = 10_000_000;

#[derive(clap::Args)]
#[command(mut_arg("fuel", |fuel| fuel.help("The fuel of each test [default: 10M]")))]
pub struct Args {
    /// The type, such as 'forall n. Nat{v = n} -> Nat{v = n * n}'
    #[arg(long = "type", value_name = "TYPE")]
    refinement: String,
    /// The definition or export to test [default: main, or else the last]
    #[arg(long, value_name = "NAME")]
    export: Option<String>,
    /// How many tests to try: half in order of size, half at random
    #[arg(long, value_name = "N", default_value = "200", value_parser = positive)]
    tests: u64,
    /// The seed of the random tests
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// Choose no number more than N above the least that its type allows
    #[arg(long, value_name = "N", default_value = "1M", value_parser = limits::count)]
    max: u64,
    #[command(flatten)]
    target: Target,
    /// Optimize the code first, or take one published rule at a time [default: fast]
    #[arg(long, value_parser = flags::engine())]
    engine: Option<Engine>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: LimitFlags,
}

fn positive(text: &str) -> Result<u64, &'static str> {
    Some(limits::count(text)?).filter(|&count| count > 0).ok_or("expected at least 1")
}

pub fn run(args: Args) -> Result<ExitCode, Failure> {
    let compiled = Refinement::compile("<type>", &args.refinement);
    terminal::note(&compiled.render(Style::Coloured));
    let refinement = compiled.output.ok_or(Failure::silent(Status::Wrong))?;
    let (subject, export) = subject(&args)?;

    let options = Options { machine: Some(subject.machine), ..Options::new(Notation::Textbook) };
    let harness =
        codegen::generate(harness::program(&refinement, export), &Sources::default(), &options)
            .map_err(|error| Failure::refused(error.message))?;
    let linked = link::link(subject, &harness)
        .map_err(|cause| Failure::refused(format!("the tests do not fit in the image: {cause}")))?;

    let fuel = args.limits.fuel.unwrap_or(FUEL);
    let bench = trial::Bench {
        linked: Program::load(linked, args.engine.unwrap_or_default()),
        limits: Limits { fuel: Some(fuel), ..args.limits.limits() },
        formulas: Program::load(refinement.formulas.clone(), Engine::default()),
        formula_limits: Limits { fuel: Some(fuel.max(FUEL)), ..Limits::default() },
        refinement: refinement.into(),
    };
    let plan = search::Plan { tests: args.tests, seed: args.seed, max: args.max };
    match search::search(&bench, &plan) {
        Ok(findings) => report::conclude(findings, &plan, &bench.limits),
        Err(fault) => limits::conclude(Err(fault), &bench.formula_limits),
    }
}

/// The image under test and, if it has exports, the one that is meant.
fn subject(args: &Args) -> Result<(Image, Option<Export>), Failure> {
    let mut program = args.input.read()?;
    let name = program.name.clone();
    if let Content::Source { options, .. } = &mut program.content {
        options.principal_value = true;
        options.exports.extend(args.export.clone());
    }
    let image = program.into_image(args.target.machine)?;
    crate::run::require_no_host(&image)?;
    // Without imports such a call is stuck, but here it would reach the referee.
    let mut operands = image.code.instructions().iter().flat_map(Instruction::operands);
    if operands.any(|operand| operand == Operand::Primitive(Primitive::CallHost)) {
        return Err(Failure::refused(format!("{name} uses `call_host`, but imports nothing")));
    }
    let find = |wanted: &str| image.exports.iter().position(|export| export.name == wanted);
    let index = match &args.export {
        Some(wanted) => Some(
            find(wanted)
                .ok_or_else(|| Failure::usage(format!("{name} does not export `{wanted}`")))?,
        ),
        None => find("main").or(image.exports.len().checked_sub(1)),
    };
    if index.is_none() && image.result == Shape::Hidden {
        return Err(Failure::refused(format!("{name} has no result to test"))
            .help("the image of an OCaml program needs a definition that `build --export` names"));
    }
    let export =
        index.map(|index| Export { index: index as u32, count: image.exports.len() as u32 });
    Ok((image, export))
}
