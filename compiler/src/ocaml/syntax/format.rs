//! Cuts a format string into text and conversions.

/// A width or a precision.
#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    Fixed(i64),
    /// `*`.
    Argument,
}

/// `%`, flags, a width, a precision and a letter.
#[derive(Clone, Copy)]
pub struct Conversion<'a> {
    /// All of it.
    pub text: &'a [u8],
    flags: &'a [u8],
    pub width: Option<Amount>,
    pub precision: Option<Amount>,
    /// The `l`, `L` or `n` of an integer that is no `int`.
    pub size: Option<u8>,
    pub letter: u8,
    /// What stands between the brackets of `%[…]`.
    pub set: &'a [u8],
}

impl Conversion<'_> {
    pub fn has(&self, flag: u8) -> bool {
        self.flags.contains(&flag)
    }

    /// What is written before a number that is not negative.
    pub fn sign(&self) -> Option<u8> {
        [b'+', b' '].into_iter().find(|&sign| self.has(sign))
    }
}

pub enum Piece<'a> {
    Text(Vec<u8>),
    Conversion(Conversion<'a>),
}

fn take_while<'a>(text: &mut &'a [u8], wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
    let taken;
    (taken, *text) = text.split_at(text.iter().take_while(|byte| wanted(byte)).count());
    taken
}

fn amount(text: &mut &[u8]) -> Option<Amount> {
    if let Some(rest) = text.strip_prefix(b"*") {
        *text = rest;
        return Some(Amount::Argument);
    }
    let digits = take_while(text, u8::is_ascii_digit);
    let value = digits
        .iter()
        .fold(0i64, |value, digit| (value * 10 + i64::from(digit - b'0')).min(u32::MAX.into()));
    (!digits.is_empty()).then_some(Amount::Fixed(value))
}

/// Reads the conversion at the start of a text, unless the text ends inside it.
fn conversion<'a>(text: &mut &'a [u8]) -> Option<Conversion<'a>> {
    let start = *text;
    *text = &text[1..];
    let flags = take_while(text, |byte| b"-0+ #_".contains(byte));
    let width = amount(text);
    let precision = text.strip_prefix(b".").map(|rest| {
        *text = rest;
        amount(text).unwrap_or(Amount::Fixed(0))
    });
    let (size, letter, set, length) = match **text {
        [size @ (b'l' | b'L' | b'n'), letter @ (b'd' | b'i' | b'u' | b'x' | b'X' | b'o'), ..] => {
            (Some(size), letter, &[][..], 2)
        }
        [b'[', ..] => {
            // The set's first member may be `]`.
            let first = if text.get(1) == Some(&b'^') { 3 } else { 2 };
            let end = first + text.get(first..)?.iter().position(|&byte| byte == b']')?;
            (None, b'[', &text[1..end], end + 1)
        }
        [letter, ..] => (None, letter, &[][..], 1),
        [] => return None,
    };
    *text = &text[length..];
    Some(Conversion {
        text: &start[..start.len() - text.len()],
        flags,
        width,
        precision,
        size,
        letter,
        set,
    })
}

/// The pieces of a format, unless it ends inside a conversion. No two texts are neighbours.
pub fn pieces(mut format: &[u8]) -> Option<Vec<Piece<'_>>> {
    let mut pieces = Vec::new();
    while !format.is_empty() {
        let mut text = take_while(&mut format, |&byte| byte != b'%');
        if text.is_empty() {
            let conversion = conversion(&mut format)?;
            match conversion.letter {
                b'%' => text = b"%",
                b'@' => text = b"@",
                b',' => continue,
                _ => {
                    pieces.push(Piece::Conversion(conversion));
                    continue;
                }
            }
        }
        match pieces.last_mut() {
            Some(Piece::Text(earlier)) => earlier.extend(text),
            _ => pieces.push(Piece::Text(text.to_vec())),
        }
    }
    Some(pieces)
}
