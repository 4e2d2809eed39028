//! The expression for a format of `Scanf`.

use super::Expansion;
use crate::ocaml::Result;
use crate::ocaml::syntax::format::{Amount, Conversion, Piece};
use crate::ocaml::syntax::tree::{
    Binding, Bindings, Constant, Expression, ExpressionKind as Kind, PatternKind,
};

/// A `1` or a `0` for each character, as it is in the set of a `%[…]` or not.
fn members(set: &[u8]) -> [u8; 256] {
    let (mut rest, inside, outside) =
        set.strip_prefix(b"^").map_or((set, b'1', b'0'), |rest| (rest, b'0', b'1'));
    let mut members = [outside; 256];
    loop {
        let (first, last, length) = match *rest {
            [] => return members,
            [b'%', escaped @ (b'%' | b'@'), ..] => (escaped, escaped, 2),
            [first, b'-', last, ..] => (first, last, 3),
            [only, ..] => (only, only, 1),
        };
        (first..=last).for_each(|member| members[usize::from(member)] = inside);
        rest = &rest[length..];
    }
}

impl<'a> Expansion<'a> {
    pub(super) fn scanner(&mut self, pieces: &[Piece], text: &[u8]) -> Result<Expression<'a>> {
        let input = self.parameter();
        let (mut steps, mut values) = (Vec::new(), Vec::new());
        // The `@c` after a string or a set belongs to that conversion.
        let mut indication: &[u8] = &[];
        for (index, piece) in pieces.iter().enumerate() {
            let (step, is_kept) = match piece {
                Piece::Text(text) => (
                    self.call("Scanf._text", &[self.string(&text[indication.len()..]), input]),
                    false,
                ),
                Piece::Conversion(conversion) => {
                    indication = match pieces.get(index + 1) {
                        Some(Piece::Text(next))
                            if b"s[".contains(&conversion.letter) && next[0] == b'@' =>
                        {
                            next.get(..2).unwrap_or_default()
                        }
                        _ => &[],
                    };
                    let stop = indication.get(1..).unwrap_or_default();
                    (
                        self.scanned(conversion, stop, input)?,
                        conversion.letter != b'!' && !conversion.has(b'_'),
                    )
                }
            };
            let name = &*self.arena.alloc_str(&format!("v{index}"));
            values.extend(is_kept.then(|| self.place(Kind::Variable(self.path(name)))));
            steps.push(Binding {
                pattern: self.place(PatternKind::Variable(name)),
                scheme: None,
                value: step,
            });
        }
        let (parameter, continuation) = self.named_parameter("k");
        let result =
            if values.is_empty() { continuation } else { self.apply(continuation, &values) };
        let finish = self.place(Kind::Fun(self.arena.alloc_slice_copy(&[parameter]), result));
        let body = steps.into_iter().rfold(finish, |rest, step| {
            let bindings = Bindings {
                recursive: false,
                strict: true,
                list: self.arena.alloc_slice_copy(&[step]),
            };
            self.place(Kind::Let(bindings, rest))
        });
        Ok(self.finish("Scanf.Scan_literal", "Scanf._scanner", body, text))
    }

    /// The call that reads one conversion.
    fn scanned(
        &self,
        conversion: &Conversion,
        stop: &[u8],
        input: Expression<'a>,
    ) -> Result<Expression<'a>> {
        let width = match conversion.width {
            None => self.integer(i32::MAX),
            Some(Amount::Fixed(width)) => self.integer(width),
            Some(Amount::Argument) => return Err(self.refuse(conversion)),
        };
        Ok(match conversion.letter {
            letter @ (b'd' | b'i' | b'u' | b'x' | b'X' | b'o') => {
                let convert = match conversion.size {
                    None => "int_of_string",
                    Some(b'l') => "Int32.of_string",
                    Some(b'L') => "Int64.of_string",
                    Some(_) => "Nativeint.of_string",
                };
                let [convert, letter] =
                    [Kind::Variable(self.path(convert)), Kind::Constant(Constant::Char(letter))]
                        .map(|kind| self.place(kind));
                self.call("Scanf._integer", &[convert, letter, width, input])
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' => self.call("Scanf._float", &[width, input]),
            b's' => self.call("Scanf._string", &[self.string(stop), width, input]),
            b'[' => self.call(
                "Scanf._set",
                &[self.string(&members(conversion.set)), self.string(stop), width, input],
            ),
            b'c' if conversion.has(b'0') => self.call("Scanf._lookahead", &[input]),
            b'c' => self.call("Scanf._character", &[input]),
            b'C' => self.call("Scanf._character_literal", &[input]),
            b'S' => self.call("Scanf._string_literal", &[input]),
            b'b' | b'B' => self.call("Scanf._boolean", &[input]),
            b'n' => self.call("Scanf._characters_read", &[input]),
            b'l' => self.call("Scanf._lines_read", &[input]),
            b'!' => self.call("Scanf._end", &[input]),
            _ => return Err(self.refuse(conversion)),
        })
    }
}
