//! Writing for a person. Colour reaches only a terminal, and not under `NO_COLOR`; text that comes
//! from a program or a file's name never carries a control character there.

use anstyle::{AnsiColor, Style};
use std::io::{self, Write};

pub const ERROR: Style = AnsiColor::BrightRed.on_default().bold();
pub const HELP: Style = AnsiColor::BrightCyan.on_default().bold();
pub const STRONG: Style = Style::new().bold();

/// Writes `label: message` to standard error.
pub fn announce(label: &str, style: Style, message: &str) {
    let lines: Vec<String> = message.lines().map(inert).collect();
    note(&format!("{style}{label}{style:#}: {}\n", lines.join("\n")));
}

/// Writes styled text to standard error. If that fails there is nowhere left to say so.
pub fn note(styled: &str) {
    if !styled.is_empty() {
        let _ = anstream::stderr().write_all(styled.as_bytes());
    }
}

/// Writes styled text to standard output.
pub fn show(styled: &str) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    out.write_all(styled.as_bytes())?;
    out.flush()
}

/// Writes a document to standard output, as it is.
pub fn emit(document: impl AsRef<[u8]>) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(document.as_ref())?;
    out.flush()
}

/// The text on one line, with an escape written for each character that would move the cursor,
/// change the colour or turn the direction of writing.
pub fn inert(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if character.is_control() || reorders {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
