//! The textbook notation: PCF and Mini-ML as the literature writes them.
//!
//! Types only tell how to print the result, so a term that has none still runs, after a warning.
//! Guarded programs share the parser and the type checker.

pub(crate) mod describe;
pub(crate) mod lexer;
pub(crate) mod parser;
pub(crate) mod syntax;
pub(crate) mod translate;
pub(crate) mod types;
pub(crate) mod typing;

use crate::Options;
use crate::core::{Program, Terms};
use crate::diagnostic::{Diagnostic, Severity};
use crate::source::Sources;
use landin_format::Shape;
use lexer::Token;
use parser::Parser;
use syntax::Dialect;
use translate::Translator;
use typing::{Checker, Untyped};

/// Lowers the user's term.
pub(crate) fn lower(
    sources: &Sources,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program, Diagnostic> {
    let mut parser = Parser::new(sources.user(), Dialect::Textbook)?;
    let root = parser.expression()?;
    if parser.token != Token::End {
        return Err(parser.expected("an operator or the end of the term"));
    }
    let result = match Checker::new(&mut parser, Dialect::Textbook).program(root) {
        Ok(found) => describe::shape(&mut parser.types, found),
        Err(Untyped::TooLarge) => Shape::Unknown,
        Err(Untyped::Wrong(error)) => {
            let message = format!("the term has no type: {}", error.message);
            let warning = Diagnostic { severity: Severity::Warning, message, ..*error };
            warnings.push(warning.help("it runs all the same, but may get stuck"));
            Shape::Unknown
        }
    };
    let mut terms = Terms::default();
    let root = Translator::new(&parser.syntax, &mut terms, options.paper).term(root);
    Ok(Program { terms, root, result, imports: Vec::new(), exports: Vec::new() })
}
