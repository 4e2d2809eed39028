//! Pure λ programs: Binary Lambda Calculus, and its text form `.lam`.
//!
//! A program is a closed term from the list of its input to the list of its output. The driver
//! that this module adds is ordinary core, so the machines know nothing of these conventions.

mod binary;
mod driver;
mod graph;
mod named;

pub use binary::read_program;

use crate::Options;
use crate::core::build::Builder;
use crate::core::{Program, Terms};
use crate::diagnostic::Diagnostic;
use crate::source::{self, DecodeError, MAX_INPUT, Source, Span};
use binary::Packing;
use driver::{Driver, Preface};
use graph::{Graph, Origin};
use landin_format::{Shape, Strategy};
use std::borrow::Cow;

/// Lowers a `.lam` text.
pub(crate) fn lower_named(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Diagnostic> {
    let (graph, origins) = named::parse(source)?;
    program(graph, source, &origins, Preface::Bytes(&[]), options, warnings)
}

/// Lowers the bytes of a Binary Lambda Calculus file. `source` only names it.
pub(crate) fn lower_binary(
    source: &Source,
    bytes: &[u8],
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Diagnostic> {
    let about = |cause: &dyn std::fmt::Display| format!("{}: {cause}", source.name);
    let content = content(bytes).map_err(|cause| Diagnostic::error(Span::NONE, about(&cause)))?;
    let (mut graph, mut rest) = (Graph::default(), content.iter());
    let packing = binary::read(rest.by_ref().copied(), |step| graph.push(step))
        .map_err(|cause| Diagnostic::error(Span::NONE, about(&cause)))?;
    let input = rest.as_slice();
    let preface = match (packing, input) {
        (Packing::Text, []) if options.shares_input => Preface::SkipLineEnd,
        (Packing::Text, [line @ .., b'\r', b'\n'] | [line @ .., b'\n' | b'\r']) => {
            Preface::Bytes(line)
        }
        _ => Preface::Bytes(input),
    };
    if let (Packing::Text, Preface::Bytes(blanks @ [_, ..])) = (packing, preface)
        && blanks.trim_ascii().is_empty()
    {
        let words = "the white space after the term is input to the program";
        warnings.push(Diagnostic::warning(Span::NONE, about(&words)));
    }
    let is_text = |text: &[u8]| binary::read(text.iter().copied(), |_| ()) == Ok(Packing::Text);
    if content.starts_with(b" ") && is_text(content.trim_ascii_start()) {
        let words = "a first space is the packed identity, so the digits after it are its input";
        warnings.push(
            Diagnostic::warning(Span::NONE, about(&words))
                .help("a program in text starts with `0`"),
        );
    }
    program(graph, source, &[], preface, options, warnings)
}

/// A file without what an editor or a `#!` line has put before the term.
fn content(bytes: &[u8]) -> Result<Cow<'_, [u8]>, DecodeError> {
    if bytes.len() > MAX_INPUT {
        return Err(DecodeError::TooLarge);
    }
    // No closed term starts as a byte-order mark does. But `#` is the packed identity.
    match bytes {
        [0xef, 0xbb, 0xbf, ..] | [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => source::transcode(bytes),
        [b'#', b'!', ..] => {
            let line = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or(bytes);
            let names_landin = line.windows(6).any(|word| word == b"landin");
            Ok(Cow::Borrowed(if names_landin { &bytes[line.len()..] } else { bytes }))
        }
        _ => Ok(Cow::Borrowed(bytes)),
    }
}

fn program(
    graph: Graph,
    source: &Source,
    origins: &[Origin],
    preface: Preface,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Diagnostic> {
    if options.paper {
        let message = "no published machine has input and output, which a pure λ program needs";
        return Err(Diagnostic::error(Span::NONE, message)
            .help("leave out `--paper`, or write the term in textbook notation"));
    }
    let machine = options.target();
    if machine.strategy() == Strategy::ByValue {
        let message = "by value, most pure λ programs never end: they need a lazy machine";
        warnings.push(Diagnostic::warning(Span::NONE, message));
    }
    let mut terms = Terms::default();
    let term = graph.into_core(&mut terms, source, origins);
    let build = Builder::new(terms);
    let root =
        Driver { build: &build, io: options.io, strategy: machine.strategy() }.drive(term, preface);
    Ok(Program {
        terms: build.finish(),
        root,
        result: Shape::Hidden,
        imports: Vec::new(),
        exports: Vec::new(),
    })
}
