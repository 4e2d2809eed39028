//! Expands `__LINE__` and its kin.

use super::Checker;
use crate::ocaml::syntax::tree::{
    Constant, Expression, ExpressionKind as Kind, IntegerType, Located, Location,
};
use crate::source::Span;
use std::path::Path;

impl<'a> Checker<'a, '_> {
    /// The literal that tells where `span` is. OCaml counts columns from 0.
    pub(super) fn location(&self, location: Location, span: Span) -> Expression<'a> {
        let place = |kind| &*self.arena.alloc(Located { kind, span });
        let text = |text: &str| Kind::Constant(Constant::String(self.text(text).as_bytes()));
        let number = |n: i64| Kind::Constant(Constant::Integer(IntegerType::Int, n));
        let source = self.sources.user();
        let (file, position) = (source.name.as_str(), source.position(span.start));
        let (line, start) = (i64::from(position.line), i64::from(position.column) - 1);
        let end = start + i64::from(span.end - span.start);
        place(match location {
            Location::File => text(file),
            Location::Line => number(line),
            Location::Module => {
                let mut name =
                    Path::new(file).file_stem().unwrap_or_default().display().to_string();
                name.get_mut(..1).map(str::make_ascii_uppercase);
                text(&name)
            }
            Location::Text => {
                text(&format!("File {file:?}, line {line}, characters {start}-{end}"))
            }
            Location::Tuple => Kind::Tuple(
                self.slice(&[text(file), number(line), number(start), number(end)].map(place)),
            ),
        })
    }
}
