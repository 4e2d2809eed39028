//! The expression for a format of `Printf`.

use super::Expansion;
use crate::ocaml::Result;
use crate::ocaml::syntax::format::{Conversion, Piece};
use crate::ocaml::syntax::tree::{Constant, Expression, ExpressionKind as Kind};

impl<'a> Expansion<'a> {
    pub(super) fn printer(&mut self, pieces: &[Piece], text: &[u8]) -> Result<Expression<'a>> {
        let continuation = self.parameter();
        let mut cells = Vec::new();
        for piece in pieces {
            cells.push(match piece {
                Piece::Text(text) => ("Piece_text", Some(self.string(text))),
                Piece::Conversion(Conversion { letter: b'!', .. }) => ("Piece_flush", None),
                Piece::Conversion(Conversion { letter: b't', .. }) => {
                    ("Piece_call", Some(self.parameter()))
                }
                Piece::Conversion(Conversion { letter: b'a', .. }) => {
                    let (print, value) = (self.parameter(), self.parameter());
                    let (parameter, output) = self.named_parameter("output");
                    let call = Kind::Fun(
                        self.arena.alloc_slice_copy(&[parameter]),
                        self.apply(print, &[output, value]),
                    );
                    ("Piece_call", Some(self.place(call)))
                }
                Piece::Conversion(conversion) => ("Piece_text", Some(self.printed(conversion)?)),
            });
        }
        let pieces = cells.into_iter().rfold(
            self.construct("Pieces_end", &[]),
            |rest, (constructor, content)| {
                self.construct(constructor, &Vec::from_iter(content.into_iter().chain([rest])))
            },
        );
        Ok(self.finish("Format_literal", "format4", self.apply(continuation, &[pieces]), text))
    }

    /// The text of a conversion of one value.
    fn printed(&mut self, conversion: &Conversion) -> Result<Expression<'a>> {
        let (width, precision) = (self.amount(conversion.width), self.amount(conversion.precision));
        let value = self.parameter();
        let digits = |default| precision.unwrap_or_else(|| self.integer(default));
        let mut text = match conversion.letter {
            _ if conversion.has(b'_') => return Err(self.refuse(conversion)),
            b'c' => return Ok(self.call("Printf._character", &[value])),
            b'C' => return Ok(self.call("Printf._character_literal", &[value])),
            b's' => value,
            b'S' => self.call("Printf._string_literal", &[value]),
            b'b' | b'B' => self.call("string_of_bool", &[value]),
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' => {
                self.printed_integer(conversion, precision, value)
            }
            b'F' if conversion.has(b'#') => {
                self.call("Printf._hexadecimal_literal", &[digits(-1), value])
            }
            b'F' => self.call("Printf._float_literal", &[digits(12), value]),
            b'h' | b'H' => self.call("Printf._hexadecimal_float", &[digits(-1), value]),
            letter @ (b'f' | b'e' | b'E' | b'g' | b'G') => {
                let style = self.place(Kind::Constant(Constant::Char(letter.to_ascii_lowercase())));
                self.call("_format_float", &[value, style, digits(6)])
            }
            _ => return Err(self.refuse(conversion)),
        };
        if b"XEGH".contains(&conversion.letter) {
            text = self.call("Printf._upper", &[text]);
        }
        if b"difFeEgGhH".contains(&conversion.letter)
            && let Some(sign) = conversion.sign()
        {
            let add =
                if conversion.letter == b'F' { "Printf._signed_literal" } else { "Printf._signed" };
            text = self.call(add, &[self.string(&[sign]), text]);
        }
        // OCaml takes the precision of a text for its width.
        let is_text = b"sSbB".contains(&conversion.letter);
        let width = width.or(precision.filter(|_| is_text));
        let pad = match conversion.letter {
            _ if conversion.has(b'-') => "Printf._pad_right",
            _ if is_text => "Printf._pad",
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' if precision.is_some() => "Printf._pad",
            _ if conversion.has(b'0') => "Printf._pad_zeros",
            _ => "Printf._pad",
        };
        Ok(width.map_or(text, |width| self.call(pad, &[width, text])))
    }

    fn printed_integer(
        &self,
        conversion: &Conversion,
        precision: Option<Expression<'a>>,
        value: Expression<'a>,
    ) -> Expression<'a> {
        let (mut value, bits) = match conversion.size {
            Some(b'l') => (self.call("Printf._of_int32", &[value]), 32),
            Some(b'L') => (self.call("Printf._of_int64", &[value]), 64),
            Some(_) => (self.call("Printf._of_nativeint", &[value]), 64),
            None => (value, 63),
        };
        if !b"di".contains(&conversion.letter) {
            value = self.call("Printf._unsigned", &[self.integer(bits), value]);
        }
        let (base, prefix): (_, &[u8]) = match conversion.letter {
            b'x' | b'X' => (16, b"0x"),
            b'o' => (8, b"0"),
            _ => (10, b""),
        };
        let digits = self.call("_format_int", &[value, self.integer(base)]);
        let text = match prefix {
            _ if !conversion.has(b'#') => digits,
            [] if conversion.sign().is_some() => digits,
            [] => self.call("Printf._grouped", &[digits]),
            _ => self.call("Printf._prefixed", &[self.string(prefix), digits]),
        };
        precision.map_or(text, |precision| self.call("Printf._least_digits", &[precision, text]))
    }
}
