//! Unifies on behalf of a piece of syntax, and explains a failure: the two types, where each comes
//! from, and the likely slip.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::syntax::tree::Label;
use crate::ocaml::types::{Clash, Fault, Form, Origin, Printer, Reason, Type};
use crate::source::Span;

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl<'a> Checker<'a, '_> {
    /// Requires that what stands at `span`, which has the type `found`, have the type `expected`.
    pub(super) fn unify(&self, span: Span, found: Type<'a>, expected: Type<'a>) -> Result<()> {
        let origin = (!self.in_library(span)).then_some(Origin { span, reason: Reason::Inferred });
        self.types
            .unify(found, expected, origin)
            .map_err(|clash| self.mismatch(span, found, expected, &clash))
    }

    /// A type that messages will trace to `span`, unless that is in the library.
    pub(super) fn because(&self, ty: Type<'a>, span: Span, reason: Reason) -> Type<'a> {
        let is_unknown = matches!(ty.form(), Form::Variable);
        if is_unknown || self.in_library(span) { ty } else { self.types.because(ty, span, reason) }
    }

    #[cold]
    fn mismatch(
        &self,
        span: Span,
        found: Type<'a>,
        expected: Type<'a>,
        clash: &Clash<'a>,
    ) -> Diagnostic {
        let mut printer = Printer::default();
        let [whole_expected, whole_found, part_expected, part_found] =
            [expected, found, clash.expected, clash.found].map(|ty| printer.print(ty));
        let mut error = Diagnostic::error(span, "mismatched types")
            .label(span, format!("expected `{whole_expected}`, found `{whole_found}`"));
        let sides = [
            [(expected, &whole_expected), (clash.expected, &part_expected)],
            [(clash.found, &part_found), (found, &whole_found)],
        ];
        for side in sides {
            let origins = side.into_iter().filter_map(|(ty, text)| Some((ty.origin()?, text)));
            let mut origins = origins.filter(|(origin, _)| !contains(span, origin.span));
            if let Some((origin, text)) = origins.next() {
                error = explain(error, origin, text);
            }
        }
        match clash.fault {
            Fault::Cyclic => error.help(format!("`{part_found}` and `{part_expected}` cannot be one type, which would contain itself")),
            Fault::Escapes(ty) => error.help(format!("the type `{}` would escape its scope", printer.print(ty))),
            Fault::Different if part_found == part_expected => {
                error.help(format!("these are two different types with the name `{part_found}`"))
            }
            Fault::Different => {
                let is_hidden = matches!(clash.expected.form(), Form::Named(name, _) if name.hidden);
                if !is_hidden && (part_found != whole_found || part_expected != whole_expected) {
                    error = error.help(format!("`{part_found}` is not `{part_expected}`"));
                }
                match self.likely_slip(found, expected) {
                    Some(advice) => error.help(advice),
                    None => error,
                }
            }
        }
    }

    fn likely_slip(&self, found: Type<'a>, expected: Type<'a>) -> Option<&'static str> {
        let name = |ty| self.types.declaration(ty).map(|declaration| declaration.name);
        Some(match (self.types.head(found), name(found), name(expected)) {
            (_, Some("int"), Some("float")) => {
                "`float_of_int` converts; a float literal has a point, as in `1.`"
            }
            (_, Some("float"), Some("int")) => {
                "`int_of_float` converts; the operators on floats are `+.`, `-.`, `*.` and `/.`"
            }
            (_, Some("char"), Some("string")) => {
                "a string is written in double quotes; `String.make 1` makes one of a character"
            }
            (_, Some("string"), Some("char")) => "a character is written in single quotes",
            (_, Some("string"), Some("_format")) => {
                "only a literal can be a format; print any other string with \"%s\""
            }
            (Form::Named(_, &[content]), Some("ref"), Some(_))
                if name(content) == name(expected) =>
            {
                "`!` reads a `ref`"
            }
            (Form::Arrow(Label::Positional, parameter, _), _, Some(_))
                if name(parameter) == Some("unit") =>
            {
                "this is a function; `()` after it would call it"
            }
            (Form::Arrow(..), _, Some(_)) => "this is a function; is an argument missing?",
            _ => return None,
        })
    }
}

fn explain(error: Diagnostic, origin: Origin, ty: &str) -> Diagnostic {
    let words = match origin.reason {
        Reason::Inferred => format!("`{ty}` comes from this"),
        Reason::Annotation => format!("`{ty}` comes from this annotation"),
        Reason::Parameter => format!("this takes `{ty}`"),
        Reason::Condition => return error.help("a condition must be a `bool`"),
        Reason::MissingElse => return error.help("an `if` without `else` has the type `unit`"),
    };
    if contains(origin.span, error.span) { error } else { error.label(origin.span, words) }
}
