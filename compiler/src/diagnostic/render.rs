//! Shows a diagnostic with the lines that it is about.
//!
//! What is shown has a bounded size and holds no control character, whatever the source holds.

use super::{Diagnostic, Severity};
use crate::source::{Source, Sources, Span, first_character};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::ops::Range;

/// Whether a rendered diagnostic has colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Plain,
    Coloured,
}

/// The most bytes of a line that are shown on either side of a place.
const REACH: usize = 100;
/// The most characters of a message that are shown.
const MESSAGE_LIMIT: usize = 2000;

/// A part of one line, with the places marked in it.
struct Excerpt<'a> {
    source: &'a Source,
    window: Range<usize>,
    marks: Vec<(Span, Option<&'a str>)>,
}

impl Diagnostic {
    /// The message, `file:line:column` and the source lines, without a last line end.
    pub fn render(&self, sources: &Sources, style: Style) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut groups = Vec::new();
        let mut group = Group::with_title(level.clone().primary_title(printable(&self.message)));
        let mut named = None;
        for excerpt in self.excerpts(sources) {
            let source = excerpt.source;
            if named.replace(source.base) != Some(source.base) {
                let is_home = sources.find(self.span).is_some_and(|home| home.base == source.base);
                let place = if is_home { self.span } else { excerpt.marks[0].0 };
                let position = source.position(place.start);
                let origin = Origin::path(printable(&source.name)).line(position.line as usize);
                group = group.element(origin.char_column(position.column as usize));
            }
            // A snippet in a group of its own has no heading, whose column would be the excerpt's.
            groups.push(group);
            group = Group::with_level(level.clone()).element(excerpt.snippet(self.span));
        }
        let advice = self.help.iter().map(|advice| Level::HELP.message(printable(advice)));
        let renderer = match style {
            Style::Plain => Renderer::plain(),
            Style::Coloured => Renderer::styled(),
        };
        groups.push(group.elements(advice));
        let rendered = renderer.term_width(3 * REACH).render(&groups);
        let mut lines: Vec<_> = rendered.lines().map(str::trim_end).collect();
        lines.dedup();
        lines.join("\n")
    }

    /// The places in the order of the text, the file of the place to mend first.
    fn excerpts<'a>(&'a self, sources: &'a Sources) -> Vec<Excerpt<'a>> {
        let mut marks: Vec<_> =
            self.labels.iter().map(|(span, words)| (*span, Some(words.as_str()))).collect();
        if marks.iter().all(|(span, _)| *span != self.span) {
            marks.push((self.span, None));
        }
        let file = |span| sources.find(span).map(|source| source.base);
        marks.sort_by_key(|(span, _)| (file(*span) != file(self.span), span.start));

        let mut excerpts: Vec<Excerpt> = Vec::new();
        for mark in marks {
            let Some(source) = sources.find(mark.0) else { continue };
            let at = source.range(mark.0).start;
            match excerpts.last_mut() {
                Some(last) if last.source.base == source.base && at <= last.window.end => {
                    last.marks.push(mark);
                }
                _ => {
                    excerpts.push(Excerpt { source, window: window(source, at), marks: vec![mark] })
                }
            }
        }
        excerpts
    }
}

impl Excerpt<'_> {
    fn snippet(&self, primary: Span) -> Snippet<'static, annotate_snippets::Annotation<'static>> {
        let Range { start, end } = self.window;
        let text = &self.source.text;
        let mut line = String::from(if start > 0 && text[start - 1] != b'\n' { "..." } else { "" });
        // Where each byte of the window went in `line`.
        let mut moved = Vec::new();
        while start + moved.len() < end {
            let (character, width) = first_character(&text[start + moved.len()..end]);
            moved.extend(std::iter::repeat_n(line.len(), width));
            line.push(visible(character));
        }
        moved.push(line.len());
        line.push_str(if text.get(end).is_some_and(|&byte| byte != b'\n') { "..." } else { " " });

        let annotations = self.marks.iter().map(|&(span, words)| {
            let range = self.source.range(span);
            let place = |index: usize| moved[index.clamp(start, end) - start];
            let kind =
                if span == primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(place(range.start)..place(range.end)).label(words.map(printable))
        });
        let number = self.source.position(self.source.base + start as u32).line;
        Snippet::source(line).line_start(number as usize).annotations(annotations)
    }
}

/// The part of the line of byte `at` that lies within reach of it.
fn window(source: &Source, at: usize) -> Range<usize> {
    let text = &source.text;
    let (mut start, mut end) = (at, at);
    let inside = |index: usize| text.get(index).is_some_and(|byte| byte & 0xc0 == 0x80);
    let within = |edge: usize| edge.abs_diff(at) < REACH + if inside(edge) { 3 } else { 0 };
    while start > 0 && text[start - 1] != b'\n' && within(start) {
        start -= 1;
    }
    while end < text.len() && text[end] != b'\n' && within(end) {
        end += 1;
    }
    start..end
}

/// Replaces a character that would act on a terminal.
fn visible(character: char) -> char {
    match character {
        '\t' | '\n' => character,
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

fn printable(words: &str) -> String {
    let mut characters = words.chars();
    let start: String = characters.by_ref().take(MESSAGE_LIMIT).map(visible).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(text: &[u8], place: Range<usize>) -> String {
        let mut sources = Sources::default();
        let source = sources.add("a.pcf", text.to_vec());
        let (span, first) = (source.span(place), source.span(0..1));
        let error = Diagnostic::error(span, "no").label(span, "here").label(first, "since");
        error.help("mend it").render(&sources, Style::Plain)
    }

    #[test]
    fn shows_the_place_and_its_line() {
        let expected = "\
error: no
 --> a.pcf:3:3
  |
1 | one
  | - since
  |
3 | λ two
  |   ^^^ here
  = help: mend it";
        let shown = render("one\n\nλ two\nthree".as_bytes(), 8..14);
        assert_eq!(shown, expected);
    }

    #[test]
    fn a_huge_line_of_control_characters_is_cut_and_harmless() {
        let shown = render(&b"\x1b[2J\x9b\xc2\x9b".repeat(100_000), 350_000..350_001);
        assert!(shown.contains("a.pcf:1:300001") && shown.len() < 2000, "{shown}");
        assert!(shown.chars().all(|character| character == '\n' || !character.is_control()));
    }

    #[test]
    fn any_span_can_be_shown() {
        let text = b"\xce\xbb\n\xff\t\n";
        for start in 0..8 {
            for end in 0..8 {
                assert!(render(text, start..end).contains("here"));
            }
        }
    }
}
