//! Guarded programs: the λ-calculus with `later` of Clouston, Bizjak, Grathwohl and Birkedal.
//!
//! Only a well-typed program is translated, so each terminates, and each stream is productive.
//! Expressions are parsed and typed as in the [textbook notation](crate::textbook).

mod annotations;
mod rejection;
mod translate;

pub(crate) use annotations::{Abbreviation, TypeNames};
pub(crate) use rejection::{explain, not_recursive};

use crate::Options;
use crate::core::Program;
use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::textbook::describe::shape;
use crate::textbook::lexer::Token;
use crate::textbook::parser::{Parsed, Parser};
use crate::textbook::syntax::{Dialect, Expr, ExprId};
use crate::textbook::typing::{Checker, Untyped};
use translate::{Delays, Translator};

/// Checks and lowers the user's program.
pub(crate) fn lower(sources: &Sources, options: &Options) -> Result<Program, Diagnostic> {
    let mut parser = Parser::new(sources.user(), Dialect::Guarded)?;
    let root = definitions(&mut parser)?;
    let result = match Checker::new(&mut parser, Dialect::Guarded).program(root) {
        Ok(found) => shape(&mut parser.types, found),
        Err(Untyped::TooLarge) => return Err(annotations::too_large(parser.syntax.span(root))),
        Err(Untyped::Wrong(error)) => return Err(*error),
    };
    let delays = if options.no_memo { Delays::Published } else { Delays::Memoized };
    let mut translator = Translator::new(&parser.syntax, delays);
    let root = translator.term(root);
    Ok(Program { terms: translator.terms, root, result, imports: Vec::new(), exports: Vec::new() })
}

/// The whole file, as `let`s around `main`.
fn definitions(parser: &mut Parser) -> Parsed<ExprId> {
    let mut definitions = Vec::new();
    while parser.token != Token::End {
        let start = parser.span;
        if parser.accept(Token::Name("type"))? {
            parser.abbreviation()?;
        } else if parser.accept(Token::Symbol("let"))? {
            let (passing, binder, value) = parser.definition()?;
            let defined = parser.syntax[binder];
            if defined.annotation.is_none() {
                let name = defined.name;
                return Err(Diagnostic::error(defined.span, format!("`{name}` has no type"))
                    .help(format!("a definition is written `let {name} : TYPE = ...`")));
            }
            parser.bind(binder);
            definitions.push((passing, binder, value, parser.since(start)));
        } else {
            return Err(parser.expected("`let` or `type`"));
        }
    }
    let Some(main) = parser.lookup("main") else {
        return Err(Diagnostic::error(parser.span, "the program has no `main`")
            .help("define its result, as in `let main : N = 0`"));
    };
    let syntax = &mut parser.syntax;
    let result = syntax.add(Expr::Local(main), syntax[main].span);
    Ok(definitions.into_iter().rev().fold(result, |body, (passing, binder, value, span)| {
        syntax.add(Expr::Let(passing, binder, value, body), span)
    }))
}
