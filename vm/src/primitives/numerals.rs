//! The primitives between numbers and their text.

use super::integers::{BYTES_PER_DIGIT, product_cost};
use super::{Outcome, float_text, integer_value};
use crate::engine::Runtime;
use crate::heap::Value;
use dashu_int::IBig;
use landin_format::Tag;

/// An integer's text, taken apart.
struct Numeral<'text> {
    negative: bool,
    base: u32,
    /// Digits of that base, and underscores.
    body: &'text [u8],
}

impl<'text> Numeral<'text> {
    fn read(text: &'text [u8]) -> Option<Self> {
        let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
        let (base, body) = match unsigned {
            [b'0', b'x' | b'X', body @ ..] => (16, body),
            [b'0', b'o' | b'O', body @ ..] => (8, body),
            [b'0', b'b' | b'B', body @ ..] => (2, body),
            [b'0', b'u' | b'U', body @ ..] => (10, body),
            body => (10, body),
        };
        let is_digit = |&byte: &u8| char::from(byte).is_digit(base);
        let valid =
            is_digit(body.first()?) && body.iter().all(|byte| *byte == b'_' || is_digit(byte));
        valid.then_some(Numeral { negative: text[0] == b'-', base, body })
    }

    fn word(&self) -> Option<i64> {
        let mut digits = self.body.iter().filter_map(|&byte| char::from(byte).to_digit(self.base));
        let n = digits.try_fold(0i64, |n, digit| {
            n.checked_mul(self.base.into())?.checked_add(digit.into())
        })?;
        Some(if self.negative { -n } else { n })
    }

    fn unbounded(&self) -> Option<IBig> {
        let digits: String =
            self.body.iter().filter(|&&byte| byte != b'_').map(|&byte| char::from(byte)).collect();
        let n = IBig::from_str_radix(&digits, self.base).ok()?;
        Some(if self.negative { -n } else { n })
    }
}

/// Writes a word's digits at the end of `text`, and gives them.
#[inline(always)]
fn word_text(n: i64, base: u64, text: &mut [u8; 65]) -> &[u8] {
    let (mut rest, mut start) = (n.unsigned_abs(), text.len());
    loop {
        start -= 1;
        text[start] = b"0123456789abcdefghijklmnopqrstuvwxyz"[(rest % base) as usize];
        rest /= base;
        if rest == 0 {
            break;
        }
    }
    text[start - 1] = b'-';
    &text[start - usize::from(n < 0)..]
}

impl Runtime {
    pub(super) fn format_int(&mut self, n: Value, base: Value) -> Outcome {
        let radix = match self.small(base)? {
            radix @ 2..=36 => radix as u32,
            _ => return Err(self.expected("a base from 2 to 36", base)),
        };
        let mut text = [0; 65];
        Ok(match n.as_int() {
            // A constant base spares the divisions.
            Some(n) if radix == 10 => self.heap.string(word_text(n, 10, &mut text))?,
            Some(n) => self.heap.string(word_text(n, radix.into(), &mut text))?,
            None => {
                let digits = self.digits(n)?.len();
                let places = digits * (64 / radix.ilog2() as usize + 1);
                self.heap.reserve(digits * BYTES_PER_DIGIT + 3 * places)?;
                self.pay_words(product_cost(digits, digits).saturating_add(places))?;
                let text = self.unbounded(n)?.in_radix(radix as _).to_string();
                self.heap.string(text.as_bytes())?
            }
        })
    }

    pub(super) fn parse_int(&mut self, text: Value) -> Outcome {
        let length = self.string(text)?.len();
        self.heap.reserve(length * (2 + BYTES_PER_DIGIT / 16))?;
        self.pay_words(product_cost(length / 16, length / 16).saturating_add(length))?;
        let Some(numeral) = Numeral::read(self.string(text)?) else { return Ok(Value::UNIT) };
        let n = match numeral.word() {
            Some(n) => self.wide_value(n.into())?,
            None => match numeral.unbounded() {
                Some(n) => integer_value(&mut self.heap, &n)?,
                None => return Ok(Value::UNIT),
            },
        };
        Ok(self.heap.block(Tag::TUPLE, &[n]))
    }

    pub(super) fn format_float(
        &mut self,
        x: Value,
        conversion: Value,
        precision: Value,
    ) -> Outcome {
        let (x, precision) = (self.float(x)?, usize::try_from(self.quantity(precision)?).ok());
        let style =
            u8::try_from(self.small(conversion)?).ok().and_then(float_text::Style::from_letter);
        let style = style.ok_or_else(|| self.expected("the letter e, f, g or a", conversion))?;
        self.afford(precision.unwrap_or(0).saturating_mul(4))?;
        Ok(self.heap.string(float_text::format(x, style, precision).as_bytes())?)
    }

    pub(super) fn parse_float(&mut self, text: Value) -> Outcome {
        self.afford(self.string(text)?.len() * 8)?;
        let Some(x) = float_text::parse(self.string(text)?) else { return Ok(Value::UNIT) };
        let x = self.heap.float(x);
        Ok(self.heap.block(Tag::TUPLE, &[x]))
    }
}
