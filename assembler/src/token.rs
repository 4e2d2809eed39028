//! The tokens of assembly, and the spelling of its strings, floats and names.

use logos::{Lexer, Logos};
use std::fmt::Write;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(source = [u8])]
#[logos(skip br"[ \t\r\x0c]+")]
#[logos(skip br"#[^\n]*")]
pub(crate) enum Token {
    #[regex(br"[A-Za-z_][A-Za-z0-9_'-]*")]
    Word,
    #[regex(br"\.[a-z]+")]
    Directive,
    #[regex(br"-?[0-9][0-9_]*")]
    #[regex(br"-?0x[0-9a-fA-F][0-9a-fA-F_]*")]
    Integer,
    #[regex(br"-?[0-9]+\.[0-9]*([eE][+-]?[0-9]+)?")]
    #[regex(br"-?[0-9]+[eE][+-]?[0-9]+")]
    #[regex(br"-inf|nan:0x[0-9a-fA-F]+")]
    Float,
    #[regex(br"[0-9]+/[0-9]+")]
    Layout,
    #[token(b"\"", rest_of_string)]
    String,
    /// The name of a primitive such as `+`.
    #[regex(br"[-+*/=<>]|<>|<=|>=")]
    Symbol,
    #[regex(br"@[0-9/:.\[\]]*")]
    Position,
    #[token(b"(")]
    Open,
    #[token(b")")]
    Close,
    #[token(b"{")]
    OpenNames,
    #[token(b"}")]
    CloseNames,
    #[token(b",")]
    Comma,
    #[token(b"=>")]
    Arrow,
    #[token(b";")]
    Semicolon,
    #[token(b"\n")]
    LineEnd,
    /// Bytes that start no token, or a string that its line does not close.
    Stray,
    End,
}

fn rest_of_string(lexer: &mut Lexer<Token>) -> bool {
    let mut bytes = lexer.remainder().iter().enumerate();
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' => {
                lexer.bump(at + 1);
                return true;
            }
            b'\\' => _ = bytes.next(),
            b'\n' => break,
            _ => {}
        }
    }
    false
}

/// The bytes that a string token stands for, or the offset in it of a bad escape.
pub(crate) fn unquote(token: &[u8]) -> Result<Vec<u8>, usize> {
    let mut rest = &token[1..token.len() - 1];
    let mut bytes = Vec::with_capacity(rest.len());
    while !rest.is_empty() {
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let (byte, width) = match *rest {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', own @ (b'\\' | b'"' | b'\''), ..] => (own, 2),
            [b'\\', b'x', high, low, ..]
                if let (Some(high), Some(low)) = (digit(high), digit(low)) =>
            {
                ((high << 4 | low) as u8, 4)
            }
            [b'\\', ..] => return Err(token.len() - 1 - rest.len()),
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[width..];
    }
    Ok(bytes)
}

/// A string token. Only letters, digits and printable ASCII stand for themselves.
pub(crate) fn quote(bytes: &[u8]) -> String {
    let mut token = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_alphanumeric() || character == '\'' {
                token.push(character);
            } else {
                let _ = write!(
                    token,
                    "{}",
                    character.encode_utf8(&mut [0; 4]).as_bytes().escape_ascii()
                );
            }
        }
        let _ = write!(token, "{}", chunk.invalid().escape_ascii());
    }
    token + "\""
}

/// The float that `nan` stands for.
const QUIET_NAN: u64 = 0x7ff8 << 48;

/// The bits of the float that a token spells.
pub(crate) fn parse_float(token: &str) -> Option<u64> {
    match token.strip_prefix("nan:0x") {
        Some(digits) => {
            u64::from_str_radix(digits, 16).ok().filter(|&bits| f64::from_bits(bits).is_nan())
        }
        None if token == "nan" => Some(QUIET_NAN),
        None => token.parse().ok().map(f64::to_bits),
    }
}

/// The shortest token that gives back these bits.
pub(crate) fn spell_float(bits: u64) -> String {
    match f64::from_bits(bits) {
        _ if bits == QUIET_NAN => "nan".into(),
        value if value.is_nan() => format!("nan:{bits:#x}"),
        value => format!("{value:?}"),
    }
}

/// Whether a name can be written without quotes. `_` stands for no name.
pub(crate) fn is_word(name: &str) -> bool {
    let mut lexer = Token::lexer(name.as_bytes());
    lexer.next() == Some(Ok(Token::Word)) && lexer.span() == (0..name.len()) && name != "_"
}
