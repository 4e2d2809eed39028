//! The program that a command works on: a source, assembly or image, from a file, standard input or
//! the command line.

use crate::failure::{Failure, Status};
use crate::{loading, terminal};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ValueEnum, ValueHint};
use landin_compiler::diagnostic::Style;
use landin_compiler::{Io, Notation, Options};
use landin_format::limits::MAX_FILE_SIZE;
use landin_format::{Image, Machine, foreign_kind, is_image};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

const STANDARD_INPUT: &str = "<stdin>";

/// So much of a file is read first. It tells an image, even after a `#!` line, and one that is no
/// longer is not worth mapping.
const HEAD_SIZE: u64 = 16 << 10;

#[derive(clap::Args, Default)]
#[command(group = clap::ArgGroup::new("program").required(true))]
pub struct Input {
    /// A source (.ml .pcf .gl .lam .blc), assembly (.lasm) or image; - is standard input
    #[arg(group = "program", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// A term in textbook notation, in place of a file
    #[arg(short = 'e', group = "program", allow_hyphen_values = true)]
    term: Option<String>,
    /// The notation, whatever the file's extension
    #[arg(long, value_parser = notation(), ignore_case = true, help_heading = "Compiling")]
    lang: Option<Notation>,
    /// Use only the published instructions and compilation scheme
    #[arg(long, help_heading = "Compiling")]
    paper: bool,
    /// What the input and output of a pure λ program are lists of [default: bytes]
    #[arg(long, help_heading = "Compiling")]
    io: Option<Element>,
    /// In a guarded program, use the published `next` and `fix`, which keep no result
    #[arg(long, help_heading = "Compiling")]
    no_memo: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Element {
    Bytes,
    Bits,
}

fn notation() -> impl TypedValueParser<Value = Notation> {
    PossibleValuesParser::new(Notation::ALL.iter().map(|notation| notation.name()))
        .try_map(|name| Notation::from_name(&name).ok_or("no such notation"))
}

/// A program that has been read.
#[derive(Clone)]
pub struct Program {
    /// What messages call it.
    pub name: String,
    pub content: Content,
}

#[derive(Clone)]
pub enum Content {
    Image(Box<Image>),
    /// A source or assembly, with the options that the flags have set so far.
    Source {
        bytes: Vec<u8>,
        options: Options,
    },
}

impl Input {
    /// A file, with no flags.
    pub fn file(path: PathBuf) -> Self {
        Self { file: Some(path), ..Self::default() }
    }

    /// The file, unless the program comes from elsewhere.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != "-")
    }

    /// Reads the program, and all of standard input if it comes from there.
    pub fn read(&self) -> Result<Program, Failure> {
        if let Some(term) = &self.term {
            let notation = self.lang.unwrap_or(Notation::Textbook);
            return self.source("<term>", term.clone().into_bytes(), notation);
        }
        let name = self.path().map_or(STANDARD_INPUT.into(), Path::to_string_lossy);
        let unreadable = |error| Failure::cannot(format!("read {name}"), &error);
        let mut bytes = Vec::new();
        let rest: Box<dyn Read> = match self.path() {
            None => Box::new(io::stdin()),
            Some(path) if path.is_dir() => return Err(no_program(&name, "a folder")),
            Some(path) => {
                let file = File::open(path).map_err(unreadable)?;
                let metadata = file.metadata().map_err(unreadable)?;
                check_size(&name, metadata.len())?;
                bytes.reserve(metadata.len().min(HEAD_SIZE) as usize);
                (&file).take(HEAD_SIZE).read_to_end(&mut bytes).map_err(unreadable)?;
                if metadata.is_file() && metadata.len() > HEAD_SIZE && is_image(&bytes) {
                    loading::charge(metadata.len() as usize);
                    return self.image(&name, Image::load(path));
                }
                Box::new(file)
            }
        };
        rest.take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
        check_size(&name, bytes.len() as u64)?;
        self.recognize(&name, bytes)
    }

    /// Like [`Input::read`], for a command that will run the program: what follows a λ-term on
    /// standard input is left there, as its input.
    pub fn read_to_run(&self) -> Result<Program, Failure> {
        if self.file.is_none() || self.path().is_some() || self.lang != Some(Notation::Blc) {
            return self.read();
        }
        let term = landin_compiler::lambda::read_program(&mut io::stdin().lock());
        let term =
            term.map_err(|error| Failure::cannot(format!("read {STANDARD_INPUT}"), &error))?;
        let mut program = self.source(STANDARD_INPUT, term, Notation::Blc)?;
        program.options("--lang")?.shares_input = true;
        Ok(program)
    }

    fn recognize(&self, name: &str, bytes: Vec<u8>) -> Result<Program, Failure> {
        let extension = self.path().and_then(Path::extension).map(|own| own.to_ascii_lowercase());
        let extension = extension.as_ref().map(|own| own.to_string_lossy());
        if is_image(&bytes) || (self.lang.is_none() && extension.as_deref() == Some("lbc")) {
            return self.image(name, Image::decode(&bytes));
        }
        let notation = self.lang.or(self.path().and_then(Notation::from_path));
        // A packed λ-term can start with any bytes, and its own reader says what is wrong with it.
        if let Some(kind) = foreign_kind(&bytes).filter(|_| notation != Some(Notation::Blc)) {
            return Err(no_program(name, kind));
        }
        let untold = matches!(extension.as_deref(), None | Some("bin"));
        let notation = notation.or_else(|| guess(&bytes).filter(|_| untold)).ok_or_else(|| {
            let names: Vec<_> = Notation::ALL.iter().map(|notation| notation.name()).collect();
            Failure::refused(format!("{name} is no image, and its name does not tell its notation"))
                .help(format!("give --lang with one of {}", names.join(", ")))
        })?;
        self.source(name, bytes, notation)
    }

    fn source(&self, name: &str, bytes: Vec<u8>, notation: Notation) -> Result<Program, Failure> {
        if self.io.is_some() && !matches!(notation, Notation::Blc | Notation::Lam) {
            return Err(Failure::usage(format!("--io is for pure λ programs, and {name} is none")));
        }
        if self.no_memo && notation != Notation::Guarded {
            return Err(Failure::usage(format!(
                "--no-memo is for guarded programs, and {name} is none"
            )));
        }
        let io = match self.io {
            Some(Element::Bits) => Io::Bits,
            Some(Element::Bytes) | None => Io::Bytes,
        };
        let options =
            Options { paper: self.paper, io, no_memo: self.no_memo, ..Options::new(notation) };
        Ok(Program { name: name.to_owned(), content: Content::Source { bytes, options } })
    }

    fn image(
        &self,
        name: &str,
        loaded: Result<Image, impl std::error::Error>,
    ) -> Result<Program, Failure> {
        let image = loaded.map_err(|cause| Failure::refused(format!("{name}: {cause}")))?;
        let flags =
            [("--paper", self.paper), ("--io", self.io.is_some()), ("--no-memo", self.no_memo)];
        if let Some((flag, _)) = flags.into_iter().find(|&(_, given)| given) {
            return Err(compiled_already(name, flag));
        }
        Ok(Program { name: name.to_owned(), content: Content::Image(Box::new(image)) })
    }
}

/// The notation of a file without a telling name: a script is OCaml, and bits are a λ-term.
fn guess(bytes: &[u8]) -> Option<Notation> {
    if bytes.starts_with(b"#!") {
        return Some(Notation::Ocaml);
    }
    let is_packed = bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let is_written =
        bytes.iter().all(|byte| matches!(byte, b'0' | b'1') || byte.is_ascii_whitespace());
    (is_packed || is_written).then_some(Notation::Blc)
}

fn check_size(name: &str, size: u64) -> Result<(), Failure> {
    if size > MAX_FILE_SIZE as u64 {
        let limit = MAX_FILE_SIZE >> 20;
        return Err(Failure::refused(format!("{name} is larger than the limit of {limit} MiB")));
    }
    Ok(())
}

fn no_program(name: &str, kind: &str) -> Failure {
    Failure::refused(format!("{name} is {kind}, not a program that landin can read"))
}

fn compiled_already(name: &str, flag: &str) -> Failure {
    Failure::usage(format!("{flag} applies when a source is compiled, but {name} is an image"))
}

impl Program {
    /// The compiler's options, for a flag to change.
    pub fn options(&mut self, flag: &str) -> Result<&mut Options, Failure> {
        match &mut self.content {
            Content::Source { options, .. } => Ok(options),
            Content::Image(_) => Err(compiled_already(&self.name, flag)),
        }
    }

    /// Its image for a machine, or for its default one. Errors and warnings go to standard error.
    pub fn into_image(self, machine: Option<Machine>) -> Result<Image, Failure> {
        match self.content {
            Content::Source { bytes, options } => {
                let compilation =
                    landin_compiler::compile(&self.name, &bytes, &Options { machine, ..options });
                terminal::note(&compilation.render(Style::Coloured));
                compilation.output.ok_or(Failure::silent(Status::Refused))
            }
            Content::Image(image) => match machine.filter(|&wanted| wanted != image.machine) {
                None => Ok(*image),
                Some(wanted) => {
                    let (name, own, wanted) = (self.name, image.machine.name(), wanted.name());
                    Err(Failure::usage(format!("{name} is an image for {own}, not for {wanted}"))
                        .help(format!("build its source with --machine {wanted}")))
                }
            },
        }
    }

    /// Its image, without names and source positions if `strip` is set.
    pub fn into_shipped_image(
        mut self,
        machine: Option<Machine>,
        strip: bool,
    ) -> Result<Image, Failure> {
        if let Content::Source { options, .. } = &mut self.content {
            options.strip = strip;
        }
        self.into_image(machine).map(|image| if strip { image.stripped() } else { image })
    }
}
