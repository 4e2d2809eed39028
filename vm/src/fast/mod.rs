//! The fast engine. At load, an image's code is lifted to one intermediate form, optimized, lowered
//! to register code and linked; a run then interprets that.

mod interpreter;
mod ir;
mod lift;
mod lower;
mod optimize;

pub use interpreter::OpcodeCounts;
pub(crate) use interpreter::{Compiled, Machine};

use landin_format::Image;

/// A form that the fast engine gives a program on the way to running it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// What the optimizer leaves.
    Optimized,
    /// The register code.
    Registers,
}

/// An image's code at a stage, as text. It is for people, and changes between releases.
pub fn listing(image: &Image, stage: Stage) -> String {
    match stage {
        Stage::Optimized => optimized(image).to_string(),
        Stage::Registers => {
            lowered(image).1.iter().map(|function| format!("{function}\n")).collect()
        }
    }
}

/// Prepares an image to run. If `counted`, its runs count their opcodes.
pub(crate) fn compile(image: &Image, counted: bool) -> Compiled {
    let (converted, functions) = lowered(image);
    Compiled::link(&image.constants, &converted, &functions, counted)
}

fn optimized(image: &Image) -> ir::Program {
    let mut program = lift::lift(image);
    optimize::optimize(&mut program);
    if cfg!(debug_assertions) {
        program.validate();
    }
    program
}

fn lowered(image: &Image) -> (lower::Converted, Vec<lower::code::Function>) {
    let mut program = optimized(image);
    let converted = lower::convert(&mut program, image.constants.len());
    let functions = lower::lower(&mut program, &converted);
    (converted, functions)
}
