//! Source texts, and positions in them.

/// A range of bytes. The texts of one compilation are numbered end to end, so it names its file too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span of generated code. No text starts at offset 0.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// One text: without a byte-order mark, transcoded from UTF-16, its lines ended by `\n`.
/// Bytes that are not UTF-8 are kept.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: std::borrow::Cow<'static, [u8]>,
    /// The offset that a [`Span`] gives to the first byte.
    pub base: u32,
}

/// The texts of one compilation. The user's comes first.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
}

impl Sources {
    /// Adds a decoded text.
    pub fn add(&mut self, name: &str, text: impl Into<std::borrow::Cow<'static, [u8]>>) -> &Source {
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() as u32) + 1;
        self.files.push(Source { name: name.to_owned(), text: text.into(), base });
        &self.files[self.files.len() - 1]
    }

    /// The text in which a span lies.
    pub fn find(&self, span: Span) -> Option<&Source> {
        self.files.iter().rev().find(|file| file.base <= span.start)
    }
}
