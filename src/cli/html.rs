//! What the HTML pages share. Each is one file that fetches nothing.

use crate::terminal::inert;

const STYLE: &str = include_str!("html.css");

/// A page up to its body, with the shared style and then its own.
pub fn head(title: &str, style: &str, runs_script: bool) -> String {
    let scripts = if runs_script { "; script-src 'unsafe-inline'" } else { "" };
    format!(
        "<!doctype html>
<html lang='en'>
<meta charset='utf-8'>
<meta name='viewport' content='width=device-width, initial-scale=1'>
<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'{scripts}\">
<title>{}</title>
<style>\n{STYLE}{style}</style>
",
        escape(title)
    )
}

/// Text that stays text, between tags or in an attribute.
pub fn escape(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", u32::from(character)),
        '\n' | '\t' => character.to_string(),
        _ => inert(character.encode_utf8(&mut [0; 4])),
    });
    escaped.collect()
}
