//! The code generator: from core to an image for one machine.
//!
//! Under `paper` the code is exactly the published scheme. Otherwise it is that scheme wherever it
//! does the job, and the extensions for the rest, with a proper tail call in every tail position.

mod debug;
mod emitter;
mod stack;
mod term;

use crate::Options;
use crate::core::Program;
use crate::core::passes::{aliases, derived, paper, strategy, table, unused, well_formed};
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use emitter::Emitter;
use landin_format::{Draft, Image, Signature};

/// Compiles a program for the machine of `options`, and heeds their `paper` and `strip`.
pub fn generate(
    mut program: Program,
    sources: &Sources,
    options: &Options,
) -> Result<Image, Diagnostic> {
    debug_assert_eq!(well_formed::holds(&program), Ok(()));
    let machine = options.target();
    strategy::resolve(&mut program, machine)?;
    let (is_value, constants) = if options.paper {
        paper::restrict(&mut program, machine)?;
        (program.terms.by_variable(false), Vec::new())
    } else {
        derived::expand(&mut program, machine);
        let is_value = aliases::remove(&mut program, machine);
        unused::drop(&mut program, machine, &is_value);
        (is_value, table::extract(&mut program))
    };

    let mut emitter = Emitter::new(&program.terms, sources, options, is_value);
    let functions = emitter.declare(&constants);
    let (entry, functions) = if machine.is_stack_machine() {
        stack::program(&mut emitter, program.root, &functions)
    } else {
        term::program(&mut emitter, program.root, &functions)
    };
    let signatures = |all: &[Signature]| {
        let fit =
            |each: &Signature| Signature { name: each.name.clone(), shape: each.shape.truncated() };
        all.iter().map(fit).collect()
    };
    let draft = Draft {
        functions,
        result: program.result.truncated(),
        imports: signatures(&program.imports),
        exports: signatures(&program.exports),
        ..emitter.finish(entry)
    };
    drop(program);
    draft.verify().map_err(|error| {
        Diagnostic::error(Span::NONE, format!("the program does not fit in an image: {error}"))
    })
}
