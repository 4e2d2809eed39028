//! Errors and warnings about a source text.

mod render;

use crate::source::{MAX_NESTING, Source, Span, first_character};
pub use render::Style;

/// Whether a diagnostic stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A message, with the places that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The place to mend.
    pub span: Span,
    /// Words to show under places. One at `span` describes the place to mend.
    pub labels: Vec<(Span, String)>,
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { severity: Severity::Error, message, span, labels: Vec::new(), help: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// The error for the token at `span`, which is empty at the end of the text.
    pub fn expected(source: &Source, span: Span, what: &str) -> Self {
        let found = match &source.text[source.range(span)] {
            [] => "the end of the text".to_owned(),
            token => format!("`{}`", String::from_utf8_lossy(token)),
        };
        Self::error(span, format!("expected {what}, found {found}"))
            .label(span, format!("expected {what}"))
    }

    /// The error for nesting beyond [`MAX_NESTING`].
    pub fn too_deep(span: Span) -> Self {
        Self::error(span, format!("the nesting is deeper than the limit of {MAX_NESTING} levels"))
    }

    /// The error for the character at byte `at`, which starts no token.
    pub fn unexpected_character(source: &Source, at: usize) -> Self {
        let (character, width) = first_character(&source.text[at..]);
        let span = source.span(at..at + width);
        if width == 1 && !character.is_ascii() {
            return Self::error(span, format!("the byte {:#04x} is not UTF-8", source.text[at]))
                .help("save the file as UTF-8");
        }
        Self::error(span, format!("unexpected character {character:?}"))
    }

    pub fn label(mut self, span: Span, words: impl Into<String>) -> Self {
        self.labels.push((span, words.into()));
        self
    }

    pub fn help(mut self, advice: impl Into<String>) -> Self {
        self.help.push(advice.into());
        self
    }
}
