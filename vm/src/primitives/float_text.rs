//! Floats as C's `printf` writes them and its `strtod` reads them.

/// No float has a digit other than 0 past this many places.
const EXACT_PLACES: usize = 1100;

/// A conversion of `printf`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Style {
    Scientific,
    Fixed,
    /// Whichever of the two suits the magnitude, without final zeros.
    General,
    Hexadecimal,
}

impl Style {
    pub fn from_letter(letter: u8) -> Option<Style> {
        match letter {
            b'e' => Some(Style::Scientific),
            b'f' => Some(Style::Fixed),
            b'g' => Some(Style::General),
            b'a' => Some(Style::Hexadecimal),
            _ => None,
        }
    }
}

pub(super) fn format(x: f64, style: Style, precision: Option<usize>) -> String {
    let (size, places) = (x.abs(), precision.unwrap_or(6));
    let mut text = match style {
        _ if x.is_nan() => "nan".into(),
        _ if x.is_infinite() => "inf".into(),
        Style::Fixed => fixed(size, places),
        Style::Scientific => {
            let (mantissa, exponent) = scientific(size, places);
            format!("{mantissa}e{exponent:+03}")
        }
        Style::General => general(size, places.clamp(1, EXACT_PLACES)),
        Style::Hexadecimal => hexadecimal(size, precision),
    };
    if x.is_sign_negative() {
        text.insert(0, '-');
    }
    text
}

fn fixed(x: f64, places: usize) -> String {
    let exact = places.min(EXACT_PLACES);
    format!("{x:.exact$}") + &"0".repeat(places - exact)
}

fn scientific(x: f64, places: usize) -> (String, i32) {
    let exact = places.min(EXACT_PLACES);
    let text = format!("{x:.exact$e}");
    let (mantissa, exponent) = text.split_once('e').expect("Rust writes an exponent");
    let exponent = exponent.parse().expect("it is a number");
    (mantissa.to_owned() + &"0".repeat(places - exact), exponent)
}

fn general(x: f64, digits: usize) -> String {
    fn trimmed(text: &str) -> &str {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
    }
    let (mantissa, exponent) = scientific(x, digits - 1);
    if (-4..digits as i32).contains(&exponent) {
        trimmed(&fixed(x, (digits as i32 - 1 - exponent) as usize)).into()
    } else {
        format!("{}e{exponent:+03}", trimmed(&mantissa))
    }
}

fn hexadecimal(x: f64, precision: Option<usize>) -> String {
    let fraction = x.to_bits() & ((1 << 52) - 1);
    let (mut mantissa, exponent) = match (x.to_bits() >> 52) as i32 {
        0 => (fraction, if fraction == 0 { 0 } else { -1022 }),
        biased => (fraction | 1 << 52, biased - 1023),
    };
    let places = precision.unwrap_or(13 - fraction.trailing_zeros().min(52) as usize / 4);
    if places < 13 {
        let dropped = 4 * (13 - places as u32);
        mantissa = (shift_rounding(mantissa.into(), dropped) << dropped) as u64;
    }
    let digits = format!("{mantissa:014x}");
    let point = if places == 0 { "" } else { "." };
    let zeros = "0".repeat(places.saturating_sub(13));
    format!("0x{}{point}{}{zeros}p{exponent:+}", &digits[..1], &digits[1..1 + places.min(13)])
}

/// `n` over two to the `count`, from 1 to 127, rounded to the nearest and then to even.
fn shift_rounding(n: u128, count: u32) -> u128 {
    (n + (1 << (count - 1)) - 1 + (n >> count & 1)) >> count
}

pub(super) fn parse(text: &[u8]) -> Option<f64> {
    let text =
        str::from_utf8(text).ok()?.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
    let text = text.replace('_', "");
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    match unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")) {
        Some(body) => parse_hexadecimal(body).map(|x| if text.starts_with('-') { -x } else { x }),
        None => text.parse().ok(),
    }
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    // The number is `mantissa` times two to the `exponent`. Digits that do not fit only break a tie.
    let mut exponent =
        exponent.parse::<i64>().ok()?.clamp(-1 << 60, 1 << 60) - 4 * fraction.len() as i64;
    let mut mantissa = 0u128;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u128::from(digit.to_digit(16)?);
        if mantissa < 1 << 64 {
            mantissa = mantissa << 4 | digit;
        } else {
            mantissa |= u128::from(digit != 0);
            exponent += 4;
        }
    }
    let Some(top) = mantissa.checked_ilog2() else { return Some(0.0) };
    // The weight of the float's last bit.
    let unit = (exponent + i64::from(top) - 52).max(-1074);
    let bits = match unit - exponent {
        _ if unit > 971 => return Some(f64::INFINITY),
        dropped @ ..=0 => mantissa << -dropped,
        dropped => shift_rounding(mantissa, dropped.min(127) as u32),
    };
    // The leading bit, or a carry out of it, adds to the exponent's field.
    Some(f64::from_bits((((unit + 1074) as u64) << 52) + bits as u64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_print_as_in_c() {
        for (x, letter, precision, text) in [
            (0.5, b'f', Some(0), "0"),
            (2.5, b'f', Some(0), "2"),
            (-0.0, b'f', None, "-0.000000"),
            (1234.5678, b'e', Some(2), "1.23e+03"),
            (1e-300, b'e', Some(0), "1e-300"),
            (100000.0, b'g', None, "100000"),
            (999999.5, b'g', None, "1e+06"),
            (0.0001, b'g', Some(0), "0.0001"),
            (0.00001, b'g', Some(12), "1e-05"),
            (0.0, b'g', None, "0"),
            (3.0, b'a', None, "0x1.8p+1"),
            (1.0, b'a', Some(15), "0x1.000000000000000p+0"),
            (1.5, b'a', Some(0), "0x2p+0"),
            (5e-324, b'a', None, "0x0.0000000000001p-1022"),
            (f64::NEG_INFINITY, b'e', None, "-inf"),
        ] {
            assert_eq!(format(x, Style::from_letter(letter).unwrap(), precision), text);
        }
        assert_eq!(format(0.5, Style::Fixed, Some(100_000)).len(), 100_002);
    }

    #[test]
    fn floats_are_read_as_in_c() {
        for (text, x) in [
            (" 1_0.5e1", Some(105.0)),
            ("-.5", Some(-0.5)),
            ("-infinity", Some(f64::NEG_INFINITY)),
            ("0x1.8p1", Some(3.0)),
            ("-0X.8", Some(-0.5)),
            ("0x1.00000000000008p0", Some(1.0)),
            ("0x1.000000000000080000000001p0", Some(1.0 + f64::EPSILON)),
            ("0x1p-1074", Some(5e-324)),
            ("0x1p-1075", Some(0.0)),
            ("0x1.fffffffffffff8p1023", Some(f64::INFINITY)),
            ("0x1p99999999999", Some(f64::INFINITY)),
            ("", None),
            ("1 ", None),
            ("0x", None),
            ("0x1p", None),
        ] {
            assert_eq!(parse(text.as_bytes()), x, "{text}");
        }
        for x in [0.1, 1e300, 3e-310, f64::MAX] {
            assert_eq!(parse(format(x, Style::Hexadecimal, None).as_bytes()), Some(x));
        }
    }
}
