//! Tests of the OCaml front end that run nothing. The programs that run are in `spec/programs/`.

mod interface;
mod messages;
mod size;

use landin_compiler::{Compilation, Notation, Options, core::Program};
use landin_format::Machine;

fn options(machine: Machine) -> Options {
    Options { machine: Some(machine), ..Options::new(Notation::Ocaml) }
}

fn lower(text: &str, options: &Options) -> Compilation<Program> {
    landin_compiler::lower("test.ml", text.as_bytes(), options)
}
