//! Explains a type error in terms of time: which value comes only later, and who needs it now.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::textbook::syntax::{Expr, ExprId};
use crate::textbook::types::{Clash, Form, Type};
use crate::textbook::typing::{Checker, Need};

const HOW_TO_WAIT: &str =
    "nothing takes a later value to the present; use it through `<*>`, as in `next f <*> x`";

/// Improves on `plain`, the error for an expression whose type is not the one needed.
pub(crate) fn explain(
    checker: &mut Checker,
    plain: Diagnostic,
    expr: ExprId,
    (found, need): (Type, Need),
    clash: Clash,
) -> Diagnostic {
    let delays = |checker: &mut Checker, mut node| {
        let next = || match checker.types.view(node) {
            (Form::Later, parts) => Some(std::mem::replace(&mut node, parts[0])),
            _ => None,
        };
        std::iter::from_fn(next).take(1000).count()
    };
    let (comes, is_needed) = (delays(checker, found), delays(checker, need.of));
    if comes > is_needed {
        let when = if is_needed == 0 { "now" } else { "sooner" };
        let needed = checker.describer().text(need.of);
        let error = only_later(checker, expr, found, when);
        return match need.by {
            Span::NONE => error,
            by => error.label(by, format!("this needs `{needed}` {when}")),
        };
    }
    match clash {
        _ if comes < is_needed => plain.help("a value of the present is made later by `next`"),
        Clash::Differ(part, _) if checker.types.view(part).0 == Form::Later => {
            let part = checker.describer().text(part);
            plain.help(format!("its part `{part}` is available only later, but is needed now"))
        }
        Clash::Differ(_, part) if checker.types.view(part).0 == Form::Mu => {
            plain.help("`fold` makes a value of a recursive type")
        }
        Clash::Differ(part, _) if checker.types.view(part).0 == Form::Mu => {
            plain.help("`unfold` opens a value of a recursive type")
        }
        _ => plain,
    }
}

/// The error for a `fold` or `unfold` at a type that is no `mu`.
pub(crate) fn not_recursive(
    checker: &mut Checker,
    at: ExprId,
    operand: Option<ExprId>,
    found: Type,
) -> Diagnostic {
    let span = checker.syntax.span(at);
    match operand {
        Some(operand) if checker.types.view(found).0 == Form::Later => {
            only_later(checker, operand, found, "now").label(span, "this needs it now")
        }
        _ => {
            let found = checker.describer().text(found);
            Diagnostic::error(span, format!("expected a recursive type, found `{found}`"))
        }
    }
}

fn only_later(checker: &mut Checker, expr: ExprId, found: Type, when: &str) -> Diagnostic {
    let (syntax, found) = (checker.syntax, checker.describer().text(found));
    let binder = match syntax[expr] {
        Expr::Local(binder) => Some(syntax[binder]),
        _ => None,
    };
    let subject = binder.map_or("this value".to_owned(), |binder| format!("`{}`", binder.name));
    let span = syntax.span(expr);
    let error =
        Diagnostic::error(span, format!("{subject} is available only later, but is needed {when}"))
            .label(span, format!("this has type `{found}`"))
            .help(HOW_TO_WAIT);
    match binder {
        Some(binder) => {
            error.label(binder.span, format!("{subject} is bound here, to a later value"))
        }
        None => error,
    }
}
