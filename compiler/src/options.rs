//! What a compilation can be asked for.

use landin_format::Machine;
use std::path::Path;

/// An input language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// The OCaml subset.
    Ocaml,
    /// PCF and Mini-ML as the literature writes them.
    Textbook,
    /// The guarded λ-calculus.
    Guarded,
    /// Binary Lambda Calculus, as text or packed.
    Blc,
    /// The pure λ-calculus with names.
    Lam,
    /// The assembly of any machine.
    Assembly,
}

impl Notation {
    /// Every notation.
    pub const ALL: &[Notation] =
        &[Self::Ocaml, Self::Textbook, Self::Guarded, Self::Blc, Self::Lam, Self::Assembly];

    /// Its name for `--lang`, which is also its extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ocaml => "ml",
            Self::Textbook => "pcf",
            Self::Guarded => "gl",
            Self::Blc => "blc",
            Self::Lam => "lam",
            Self::Assembly => "lasm",
        }
    }

    /// The notation of this name or extension, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        let named = Self::ALL.iter().find(|notation| notation.name().eq_ignore_ascii_case(name));
        named.copied().or(name.eq_ignore_ascii_case("blc8").then_some(Self::Blc))
    }

    /// The notation that a file's extension tells.
    pub fn from_path(path: &Path) -> Option<Self> {
        Self::from_name(path.extension()?.to_str()?)
    }

    /// The machine that its programs are compiled for, unless another is asked for.
    pub fn default_machine(self) -> Machine {
        match self {
            Self::Blc | Self::Lam => Machine::KamLazy,
            _ => Machine::Secd,
        }
    }
}

/// What an element of a pure λ program's input and output is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Io {
    /// A list of eight bits, most significant first.
    #[default]
    Bytes,
    /// A bit: the lowest of an input byte, or the character `0` or `1` of the output.
    Bits,
}

/// How to compile. An option that means nothing in the notation is ignored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub notation: Notation,
    /// When absent, the notation's default, or the machine that assembly names.
    pub machine: Option<Machine>,
    /// Use only the published instructions and compilation scheme.
    pub paper: bool,
    /// Leave names and source positions out of the image.
    pub strip: bool,
    pub io: Io,
    /// The program was read from the stream that is also its input.
    pub shares_input: bool,
    /// In a guarded program, `next` and `fix` are the published ones, which keep no result.
    pub no_memo: bool,
    /// The top-level definitions of an OCaml program that a host can call.
    pub exports: Vec<String>,
    /// Apply the program to this integer. Of an OCaml program, `main` is applied.
    pub argument: Option<i64>,
    /// The result of an OCaml program is its `main` or, without one, its last definition.
    pub principal_value: bool,
}

impl Options {
    /// The defaults for a notation.
    pub fn new(notation: Notation) -> Self {
        Self {
            notation,
            machine: None,
            paper: false,
            strip: false,
            io: Io::default(),
            shares_input: false,
            no_memo: false,
            exports: Vec::new(),
            argument: None,
            principal_value: false,
        }
    }

    /// The machine that a source is compiled for.
    pub fn target(&self) -> Machine {
        self.machine.unwrap_or(self.notation.default_machine())
    }
}
