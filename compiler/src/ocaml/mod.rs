//! The OCaml subset.
//!
//! ```text
//! text ──syntax──▶ syntax tree ──infer──▶ checked program ──lowering──▶ core
//! ```
//!
//! All the trees and types of one compilation live in one arena.

mod checked;
mod infer;
mod lowering;
mod syntax;
mod types;

use crate::Options;
use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use rustc_hash::FxHashSet;

type Result<T> = std::result::Result<T, Diagnostic>;

/// Lowers the user's text, with the parts of the library that it uses, for the strategy of the
/// options' machine.
pub fn lower(
    sources: &mut Sources,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program> {
    let arena = bumpalo::Bump::new();
    let checked = infer::check(&arena, sources, options, warnings)?;
    let program = lowering::lower(checked, sources, options.target().strategy(), warnings);
    // The body of a functor is lowered once for each application.
    let mut seen = FxHashSet::default();
    warnings.retain(|warning| seen.insert((warning.span, warning.message.clone())));
    warnings.sort_by_key(|warning| warning.span.start);
    program
}

/// The error for a part of OCaml, named in the plural, that is outside the subset.
fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} are not supported"))
}
