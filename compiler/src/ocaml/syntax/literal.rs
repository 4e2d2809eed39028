//! The values of literals: escapes, quoted strings, integers and floats.

use super::tree::{Constant, IntegerType};
use bumpalo::Bump;
use dashu_int::IBig;

/// The length of a string's content, given the text after its opening quote.
pub fn string_length(text: &[u8]) -> Option<usize> {
    let mut length = 0;
    loop {
        match text.get(length)? {
            b'"' => return Some(length),
            b'\\' => length += 2,
            _ => length += 1,
        }
    }
}

fn number(digits: &[u8], radix: u32) -> Option<u32> {
    digits.iter().try_fold(0u32, |value, &digit| {
        value.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix)?)
    })
}

/// The code and length of an escape, given the text after its backslash.
fn escape(text: &[u8]) -> Option<(u32, usize)> {
    match *text.first()? {
        byte @ (b'\\' | b'"' | b'\'' | b' ') => Some((byte.into(), 1)),
        b'n' => Some((10, 1)),
        b't' => Some((9, 1)),
        b'b' => Some((8, 1)),
        b'r' => Some((13, 1)),
        b'x' => Some((number(text.get(1..3)?, 16)?, 3)),
        b'o' => Some((number(text.get(1..4)?, 8)?, 4)),
        _ => Some((number(text.get(..3)?, 10)?, 3)),
    }
}

/// The bytes that a string's content stands for, or the offset of an escape that is out of range.
pub fn unescape(content: &[u8]) -> Result<Vec<u8>, usize> {
    let mut bytes = Vec::with_capacity(content.len());
    let mut offset = 0;
    while offset < content.len() {
        offset += match &content[offset..] {
            [b'\\', b'\n', rest @ ..] => {
                2 + rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()
            }
            [b'\\', b'u', b'{', rest @ ..] => {
                let digits = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
                let closed = digits > 0 && rest.get(digits) == Some(&b'}');
                let scalar = number(&rest[..digits], 16).and_then(char::from_u32);
                let scalar = scalar.filter(|_| closed).ok_or(offset)?;
                bytes.extend(scalar.encode_utf8(&mut [0; 4]).bytes());
                digits + 4
            }
            [b'\\', rest @ ..] if let Some((code, length)) = escape(rest) => {
                bytes.push(u8::try_from(code).map_err(|_| offset)?);
                length + 1
            }
            _ => {
                bytes.push(content[offset]);
                1
            }
        };
    }
    Ok(bytes)
}

/// A character and the length that it takes, given the text after its opening quote.
pub fn character(text: &[u8]) -> Option<(u8, usize)> {
    match text {
        [b'\\', rest @ ..] => {
            let (code, length) = escape(rest)?;
            (rest.get(length) == Some(&b'\'')).then_some((u8::try_from(code).ok()?, length + 2))
        }
        [byte, b'\'', ..] if *byte != b'\'' => Some((*byte, 2)),
        _ => None,
    }
}

/// The `id` of `{id|`, given the text after the brace.
pub fn quotation_delimiter(text: &[u8]) -> Option<&[u8]> {
    let length = text.iter().take_while(|byte| matches!(byte, b'a'..=b'z' | b'_')).count();
    (text.get(length) == Some(&b'|')).then(|| &text[..length])
}

/// A quoted string's content and the length that it takes, given the text after its brace.
pub fn quotation<'a>(text: &'a [u8], delimiter: &[u8]) -> Option<(&'a [u8], usize)> {
    let closing = [b"|", delimiter, b"}"].concat();
    let rest = &text[delimiter.len() + 1..];
    let length = rest.windows(closing.len()).position(|window| window == closing)?;
    Some((&rest[..length], delimiter.len() + 1 + length + closing.len()))
}

/// Why a number is refused.
pub enum BadNumber {
    Malformed,
    OutOfRange(IntegerType),
}

/// The value of an integer literal.
pub fn integer<'a>(
    arena: &'a Bump,
    text: &str,
    negative: bool,
    unbounded: bool,
) -> Result<Constant<'a>, BadNumber> {
    let (kind, bits, text) = match text.split_at(text.len() - 1) {
        (digits, "l") => (IntegerType::Int32, 32, digits),
        (digits, "L") => (IntegerType::Int64, 64, digits),
        (digits, "n") => (IntegerType::Native, 64, digits),
        _ => (IntegerType::Int, 63, text),
    };
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits),
        Some(("0o" | "0O", digits)) => (8, digits),
        Some(("0b" | "0B", digits)) => (2, digits),
        _ => (10, text),
    };
    let magnitude = IBig::from_str_radix(digits, radix).map_err(|_| BadNumber::Malformed)?;
    if unbounded && kind == IntegerType::Int {
        let value = if negative { -magnitude } else { magnitude };
        return Ok(match i64::try_from(&value) {
            Ok(small) => Constant::Integer(kind, small),
            Err(_) => Constant::Huge(arena.alloc_str(&value.to_string())),
        });
    }
    // Only a literal that is not decimal may set the sign bit.
    let limit = if radix == 10 { 1 << (bits - 1) } else { u64::MAX >> (64 - bits) };
    let magnitude = u64::try_from(&magnitude).ok().filter(|&magnitude| magnitude <= limit);
    let magnitude = magnitude.ok_or(BadNumber::OutOfRange(kind))? as i64;
    let value = if negative { magnitude.wrapping_neg() } else { magnitude };
    Ok(Constant::Integer(kind, value << (64 - bits) >> (64 - bits)))
}

/// The value of a float literal, decimal or hexadecimal.
pub fn float(text: &str) -> Option<f64> {
    let text = text.replace('_', "").to_ascii_lowercase();
    let Some(text) = text.strip_prefix("0x") else { return text.parse().ok() };
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = IBig::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = exponent.parse::<i64>().ok()?.saturating_sub(4 * fraction.len() as i64);
    let exponent = exponent.clamp(-9999, 9999);
    // m × 2^-n is m × 5^n × 10^-n, so the decimal reader can do the rounding.
    let decimal = match usize::try_from(exponent) {
        Ok(exponent) => (mantissa << exponent).to_string(),
        Err(_) => format!("{}e{exponent}", mantissa * IBig::from(5).pow(-exponent as usize)),
    };
    decimal.parse().ok()
}
