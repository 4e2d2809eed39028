//! The part of a [`Loader`] that needs the compiler.

use crate::{Error, Loader, Position, Program};
use landin_compiler::diagnostic::{Severity, Style};
use landin_compiler::{Compilation, Notation, Options};
use std::path::Path;

/// An abstract machine, which fixes the strategy of the programs compiled for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Machine {
    /// Krivine's machine, by name.
    Kam,
    /// Sestoft's variant of Krivine's machine, by need.
    KamLazy,
    /// Landin's SECD machine, by value.
    Secd,
    /// The SECD machine, by name.
    SecdName,
    /// Leroy's Modern SECD machine, by value.
    Msecd,
    /// The big-step machine of Zúñiga and Bel-Enguix, by value.
    Bigstep,
    /// The CLS machine, by value.
    Cls,
}

#[derive(Clone, Default)]
pub(crate) struct Compiling {
    machine: Option<landin_format::Machine>,
    exports: Vec<String>,
}

impl Loader {
    /// Chooses the machine to compile for. The default is [`Machine::KamLazy`] for the pure
    /// λ-calculus, and [`Machine::Secd`] otherwise.
    pub fn machine(mut self, machine: Machine) -> Self {
        self.compiling.machine = Some(match machine {
            Machine::Kam => landin_format::Machine::Kam,
            Machine::KamLazy => landin_format::Machine::KamLazy,
            Machine::Secd => landin_format::Machine::Secd,
            Machine::SecdName => landin_format::Machine::SecdName,
            Machine::Msecd => landin_format::Machine::Msecd,
            Machine::Bigstep => landin_format::Machine::Bigstep,
            Machine::Cls => landin_format::Machine::Cls,
        });
        self
    }

    /// Exports a top-level definition of the OCaml programs that this loader compiles, as
    /// `landin build --export` does.
    pub fn export(mut self, name: &str) -> Self {
        self.compiling.exports.push(name.to_owned());
        self
    }

    /// Compiles a source, or assembles it. Warnings are dropped.
    ///
    /// No file is read. `name` appears in messages, and its extension tells the notation: `.pcf`,
    /// `.gl`, `.lam`, `.blc` or `.lasm`. Anything else is OCaml.
    ///
    /// ```
    /// let refused = landin::Loader::new().compile("bad.ml", "let n =\n  1 + true");
    /// let Err(landin::Error::Compile { position: Some(position), .. }) = refused else { panic!() };
    /// assert_eq!(position.to_string(), "bad.ml:2:7");
    /// ```
    pub fn compile(&self, name: &str, source: impl AsRef<[u8]>) -> Result<Program, Error> {
        let Compiling { machine, exports } = self.compiling.clone();
        let notation = Notation::from_path(Path::new(name)).unwrap_or(Notation::Ocaml);
        let options = Options { machine, exports, ..Options::new(notation) };
        let Compilation { output, diagnostics, sources } =
            landin_compiler::compile(name, source.as_ref(), &options);
        self.link(output.ok_or_else(|| {
            let error = diagnostics.iter().find(|each| each.severity == Severity::Error);
            let position = error.and_then(|error| {
                let source = sources.find(error.span)?;
                let at = source.position(error.span.start);
                Some(Position { file: source.name.clone(), line: at.line, column: at.column })
            });
            let message = error.map(|error| error.message.clone()).unwrap_or_default();
            let report =
                error.map(|error| error.render(&sources, Style::Plain)).unwrap_or_default();
            Error::Compile { message, position, report }
        })?)
    }
}
