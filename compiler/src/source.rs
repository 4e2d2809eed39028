//! Source texts, and positions in them.
//!
//! Every text notation reads its bytes through [`decode`], so a program means the same, and has the
//! same positions, however an editor saved it.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

/// The size in bytes of the largest input.
pub const MAX_INPUT: usize = landin_format::limits::MAX_FILE_SIZE;
/// The most levels of nesting in a text.
pub const MAX_NESTING: usize = 1 << 20;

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

/// A place as an editor names it. Both count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// One text: without a byte-order mark, transcoded from UTF-16, its lines ended by `\n`.
/// Bytes that are not UTF-8 are kept.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Cow<'static, [u8]>,
    /// The offset that a [`Span`] gives to the first byte.
    pub base: u32,
    /// The position of the character at about every [`Source::STRIDE`]th byte, with its index.
    landmarks: OnceLock<Vec<(usize, Position)>>,
}

impl Source {
    /// Bounds the work of finding a position, however long the line.
    const STRIDE: usize = 64;

    /// The span of a range of this text.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    /// The part of this text that a span covers.
    pub fn range(&self, span: Span) -> Range<usize> {
        let index = |offset: u32| (offset.saturating_sub(self.base) as usize).min(self.text.len());
        index(span.start)..index(span.end.max(span.start))
    }

    /// The position of a [`Span`]'s start or end.
    pub fn position(&self, offset: u32) -> Position {
        let target = self.range(Span { start: offset, end: offset }).start;
        let landmarks = self.landmarks.get_or_init(|| {
            let mut landmarks = vec![(0, Position { line: 1, column: 1 })];
            for target in (Self::STRIDE..=self.text.len()).step_by(Self::STRIDE) {
                landmarks.push(self.walk(landmarks[landmarks.len() - 1], target));
            }
            landmarks
        });
        self.walk(landmarks[target / Self::STRIDE], target).1
    }

    /// Advances to the character that holds the byte `target`.
    fn walk(&self, (mut at, mut position): (usize, Position), target: usize) -> (usize, Position) {
        while at < target {
            let (character, width) = first_character(&self.text[at..]);
            if at + width > target {
                break;
            }
            at += width;
            position = match character {
                '\n' => Position { line: position.line + 1, column: 1 },
                _ => Position { column: position.column + 1, ..position },
            };
        }
        (at, position)
    }
}

/// The first character of a text that is not empty, and its width in bytes.
/// A byte that is not UTF-8 counts as one character.
pub fn first_character(text: &[u8]) -> (char, usize) {
    if text[0].is_ascii() {
        return (char::from(text[0]), 1);
    }
    let chunk = text[..text.len().min(4)].utf8_chunks().next();
    let character = chunk.and_then(|chunk| chunk.valid().chars().next());
    character.map_or((char::REPLACEMENT_CHARACTER, 1), |found| (found, found.len_utf8()))
}

/// The texts of one compilation. The user's comes first.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Source>,
}

impl Sources {
    /// Adds a decoded text.
    pub fn add(&mut self, name: &str, text: impl Into<Cow<'static, [u8]>>) -> &Source {
        let base = self.files.last().map_or(0, |last| last.base + last.text.len() as u32) + 1;
        let (name, text) = (name.to_owned(), text.into());
        self.files.push(Source { name, text, base, landmarks: OnceLock::new() });
        &self.files[self.files.len() - 1]
    }

    /// The user's text, which must have been added.
    pub fn user(&self) -> &Source {
        &self.files[0]
    }

    /// Every text, in the order of their spans.
    pub fn files(&self) -> &[Source] {
        &self.files
    }

    /// The text in which a span lies.
    pub fn find(&self, span: Span) -> Option<&Source> {
        self.files.iter().rev().find(|file| file.base <= span.start)
    }
}

/// Why bytes are no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the input is larger than the limit of {} MiB", MAX_INPUT >> 20)]
    TooLarge,
    #[error("the text is UTF-16, but ends in the middle of a character")]
    CutUtf16,
    #[error("the text is {0}; save it as UTF-8")]
    Unsupported(&'static str),
}

/// The text of a file, as a [`Source`] holds it. A first line that starts with `#!` is left empty.
pub fn decode(bytes: &[u8]) -> Result<Vec<u8>, DecodeError> {
    if bytes.len() > MAX_INPUT {
        return Err(DecodeError::TooLarge);
    }
    let text = transcode(bytes)?;
    let is_line_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
    let mut rest = &text[..];
    if rest.starts_with(b"#!") {
        rest = &rest[rest.iter().position(is_line_end).unwrap_or(rest.len())..];
    }
    let mut decoded = Vec::with_capacity(rest.len());
    while let Some(end) = rest.iter().position(|&byte| byte == b'\r') {
        decoded.extend_from_slice(&rest[..end]);
        decoded.push(b'\n');
        rest = &rest[end + 1..];
        // A file that was converted twice ends its lines with `\r\r\n`.
        rest = rest.strip_prefix(b"\n").or(rest.strip_prefix(b"\r\n")).unwrap_or(rest);
    }
    decoded.extend_from_slice(rest);
    Ok(decoded)
}

/// Drops the byte-order mark, and turns UTF-16 into UTF-8.
pub(crate) fn transcode(bytes: &[u8]) -> Result<Cow<'_, [u8]>, DecodeError> {
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => Ok(Cow::Borrowed(rest)),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(DecodeError::Unsupported("UTF-32")),
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        [1..0x80, 0, 1..0x80, 0, ..] | [0, 1..0x80, 0, 1..0x80, ..] => {
            Err(DecodeError::Unsupported("UTF-16 without a byte-order mark"))
        }
        _ => Ok(Cow::Borrowed(bytes)),
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, [u8]>, DecodeError> {
    let (units, []) = bytes.as_chunks() else { return Err(DecodeError::CutUtf16) };
    let text: String = char::decode_utf16(units.iter().copied().map(unit))
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect();
    Ok(Cow::Owned(text.into_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_save_a_text_decodes_alike() {
        let clean = "λx.\n\nx\n";
        let utf16 = |bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            "\u{feff}λx.\r\n\r\nx\r\n".encode_utf16().flat_map(bytes).collect()
        };
        for saved in [
            "\u{feff}λx.\n\nx\n".into(),
            "λx.\r\rx\r".into(),
            "λx.\r\r\n\r\nx\n".into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ] {
            assert_eq!(decode(&saved).unwrap(), clean.as_bytes());
        }
        assert_eq!(decode(b"#!/usr/bin/env landin\r\n\xe9").unwrap(), b"\n\xe9");
        assert_eq!(decode(b"\xff\xfex"), Err(DecodeError::CutUtf16));
    }

    #[test]
    fn columns_count_characters() {
        let mut sources = Sources::default();
        let source = sources.add("a", [b"\n\xa9", "▶".repeat(100).as_bytes(), b"x\n"].concat());
        assert_eq!(source.position(source.base + 302), Position { line: 2, column: 102 });
        assert_eq!(source.position(source.base + 304), Position { line: 3, column: 1 });
    }
}
