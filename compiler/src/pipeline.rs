//! The way from the bytes of a file to core, and on to an image.

use crate::core::{Literal, Program, Term};
use crate::diagnostic::{Diagnostic, Style};
use crate::source::{self, Sources, Span};
use crate::{Notation, Options};
use landin_format::{Image, Layout, Shape};

/// What came of compiling a file.
#[derive(Clone, Debug)]
pub struct Compilation<T> {
    /// Absent exactly when a diagnostic is an error.
    pub output: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
    pub sources: Sources,
}

impl<T> Compilation<T> {
    /// All the diagnostics, each ended by a line end.
    pub fn render(&self, style: Style) -> String {
        self.diagnostics.iter().map(|each| each.render(&self.sources, style) + "\n").collect()
    }

    /// The output, or else the diagnostics in plain text.
    pub fn into_result(mut self) -> Result<T, String> {
        self.output.take().ok_or_else(|| self.render(Style::Plain))
    }

    fn then<U>(self, step: impl FnOnce(T, &Sources) -> Result<U, Diagnostic>) -> Compilation<U> {
        let Self { output, mut diagnostics, sources } = self;
        let output = output.map(|input| step(input, &sources));
        let output = output.and_then(|result| result.map_err(|error| diagnostics.push(error)).ok());
        Compilation { output, diagnostics, sources }
    }
}

/// Compiles or assembles the bytes of a file, which messages call `name`.
pub fn compile(name: &str, bytes: &[u8], options: &Options) -> Compilation<Image> {
    if options.notation == Notation::Assembly {
        return crate::assembly::compile(name, bytes, options);
    }
    lower(name, bytes, options)
        .then(|program, sources| crate::codegen::generate(program, sources, options))
}

/// Takes the bytes of a source file as far as core.
pub fn lower(name: &str, bytes: &[u8], options: &Options) -> Compilation<Program> {
    let mut sources = Sources::default();
    let mut diagnostics = Vec::new();
    let output = front_end(name, bytes, options, &mut sources, &mut diagnostics);
    let output = output.map_err(|error| diagnostics.push(error)).ok();
    Compilation { output, diagnostics, sources }.then(|program, _| match options.argument {
        Some(argument) => apply(program, argument),
        None => Ok(program),
    })
}

fn front_end(
    name: &str,
    bytes: &[u8],
    options: &Options,
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Diagnostic> {
    let text =
        if options.notation == Notation::Blc { Ok(Vec::new()) } else { source::decode(bytes) };
    sources.add(
        name,
        text.map_err(|cause| Diagnostic::error(Span::NONE, format!("{name}: {cause}")))?,
    );
    match options.notation {
        Notation::Assembly => Err(Diagnostic::error(Span::NONE, "assembly has no core program")),
        Notation::Textbook => crate::textbook::lower(sources, options, warnings),
        Notation::Guarded => crate::guarded::lower(sources, options),
        Notation::Blc => crate::lambda::lower_binary(sources.user(), bytes, options, warnings),
        Notation::Lam => crate::lambda::lower_named(sources.user(), options, warnings),
        Notation::Ocaml => crate::ocaml::lower(sources, options, warnings),
    }
}

/// Applies a program, or its first export, to an integer.
fn apply(mut program: Program, argument: i64) -> Result<Program, Diagnostic> {
    let exports = std::mem::take(&mut program.exports);
    program.result = match exports.first().map_or(&program.result, |export| &export.shape) {
        Shape::Function(from, to) if matches!(**from, Shape::Int | Shape::Unknown) => {
            (**to).clone()
        }
        Shape::Unknown => Shape::Unknown,
        _ => return Err(Diagnostic::error(Span::NONE, "the program is no function of an integer")),
    };
    // The application goes under the top-level definitions, so that they stay at the top.
    let terms = &mut program.terms;
    let mut last = program.root;
    while let Term::Let(.., body) | Term::LetRec(_, body) = terms[last] {
        last = body;
    }
    let span = terms.span(last);
    let mut function = terms.add(terms[last].clone(), span);
    if !exports.is_empty() {
        function = terms.add(Term::Field(Layout::tuple(exports.len() as u32), 0, function), span);
    }
    let argument = terms.add(Term::Literal(Literal::integer(argument.into())), Span::NONE);
    terms[last] = Term::Apply(function, argument);
    Ok(program)
}
