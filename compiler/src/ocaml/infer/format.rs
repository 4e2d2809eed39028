//! Compiles format strings. Where a format is expected, a string literal is replaced by the
//! expression that `printf.ml` describes, and that is checked like any other, which gives the format
//! its type.

use super::Checker;
use super::expression::Site;
use crate::diagnostic::Diagnostic;
use crate::ocaml::syntax::format::{Amount, Conversion, Piece, pieces};
use crate::ocaml::syntax::tree::{
    Constant, Expression, ExpressionKind as Kind, IntegerType, Label, Located, ModuleKind, Name,
    Parameter, Path, PatternKind, TypeKind,
};
use crate::ocaml::{Result, checked};
use crate::source::Span;
use bumpalo::Bump;

impl<'a> Checker<'a, '_> {
    /// The format that a literal stands for, if one is expected.
    pub(super) fn format(
        &mut self,
        site: Site<'a>,
        text: &'a [u8],
    ) -> Result<Option<checked::Expression<'a>>> {
        let expand = match self.types.declaration(site.expected) {
            Some(declaration) if declaration.hidden && declaration.name == "_format" => {
                Expansion::printer
            }
            _ => return Ok(None),
        };
        let pieces = pieces(text).ok_or_else(|| {
            Diagnostic::error(site.span, "this format ends inside a conversion")
                .help("`%%` is a percent sign")
        })?;
        let mut expansion = Expansion {
            arena: self.arena,
            span: site.span,
            module: Span { start: self.library_start, end: self.library_start },
            parameters: Vec::new(),
        };
        let expression = expand(&mut expansion, &pieces, text)?;
        self.check(self.library_environment, expression, site.expected).map(Some)
    }
}

/// The expression for one format, as it is made.
struct Expansion<'a> {
    arena: &'a Bump,
    span: Span,
    /// A place in the library, from which its hidden names can be seen.
    module: Span,
    parameters: Vec<Parameter<'a>>,
}

impl<'a> Expansion<'a> {
    fn place<T>(&self, kind: T) -> &'a Located<T> {
        self.arena.alloc(Located { kind, span: self.span })
    }

    /// `x` or `M.x`.
    fn path(&self, path: &'a str) -> Path<'a> {
        let local = |text| Path::from(Name { text, span: self.module });
        match path.split_once('.') {
            Some((module, name)) => {
                Path { module: Some(self.place(ModuleKind::Path(local(module)))), ..local(name) }
            }
            None => local(path),
        }
    }

    fn apply(&self, function: Expression<'a>, arguments: &[Expression<'a>]) -> Expression<'a> {
        let arguments = arguments.iter().map(|&argument| (Label::Positional, argument));
        self.place(Kind::Apply(function, self.arena.alloc_slice_fill_iter(arguments)))
    }

    fn call(&self, function: &'a str, arguments: &[Expression<'a>]) -> Expression<'a> {
        self.apply(self.place(Kind::Variable(self.path(function))), arguments)
    }

    fn construct(&self, constructor: &'a str, arguments: &[Expression<'a>]) -> Expression<'a> {
        let argument = match arguments {
            [] => None,
            [only] => Some(*only),
            several => Some(self.place(Kind::Tuple(self.arena.alloc_slice_copy(several)))),
        };
        self.place(Kind::Construct(self.path(constructor), argument))
    }

    fn integer(&self, value: impl Into<i64>) -> Expression<'a> {
        self.place(Kind::Constant(Constant::Integer(IntegerType::Int, value.into())))
    }

    fn string(&self, text: &[u8]) -> Expression<'a> {
        self.place(Kind::Constant(Constant::String(self.arena.alloc_slice_copy(text))))
    }

    fn named_parameter(&self, name: &'a str) -> (Parameter<'a>, Expression<'a>) {
        let pattern = self.place(PatternKind::Variable(name));
        (
            Parameter::Value { label: Label::Positional, pattern, default: None },
            self.place(Kind::Variable(self.path(name))),
        )
    }

    /// The format's next argument.
    fn parameter(&mut self) -> Expression<'a> {
        let (parameter, variable) =
            self.named_parameter(self.arena.alloc_str(&format!("a{}", self.parameters.len())));
        self.parameters.push(parameter);
        variable
    }

    fn amount(&mut self, amount: Option<Amount>) -> Option<Expression<'a>> {
        amount.map(|amount| match amount {
            Amount::Fixed(value) => self.integer(value),
            Amount::Argument => self.parameter(),
        })
    }

    /// `(Constructor (fun parameters -> body, text) : _ ty)`.
    fn finish(
        &self,
        constructor: &'a str,
        ty: &'a str,
        body: Expression<'a>,
        text: &[u8],
    ) -> Expression<'a> {
        let function = self.place(Kind::Fun(self.arena.alloc_slice_copy(&self.parameters), body));
        let ty = TypeKind::Named(
            self.path(ty),
            self.arena.alloc_slice_copy(&[self.place(TypeKind::Any)]),
        );
        self.place(Kind::Annotated(
            self.construct(constructor, &[function, self.string(text)]),
            self.place(ty),
        ))
    }

    fn refuse(&self, conversion: &Conversion) -> Diagnostic {
        let text = conversion.text.escape_ascii();
        match conversion.letter {
            b'(' | b'{' | b'r' => {
                Diagnostic::error(self.span, format!("the conversion `{text}` is not supported"))
            }
            _ => Diagnostic::error(self.span, format!("`{text}` is no conversion of this format"))
                .help("`%%` is a percent sign"),
        }
    }

    fn printer(&mut self, pieces: &[Piece], text: &[u8]) -> Result<Expression<'a>> {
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
        let (mut text, zeros) = match conversion.letter {
            _ if conversion.has(b'_') => return Err(self.refuse(conversion)),
            b'c' => return Ok(self.call("Printf._character", &[value])),
            b'C' => return Ok(self.call("Printf._character_literal", &[value])),
            b's' => (value, None),
            b'S' => (self.call("Printf._string_literal", &[value]), None),
            b'b' | b'B' => (self.call("string_of_bool", &[value]), None),
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' => (
                self.printed_integer(conversion, precision, value),
                precision.is_none().then_some("Printf._pad_zeros"),
            ),
            b'F' => (
                self.call("Printf._float_literal", &[digits(12), value]),
                Some("Printf._pad_zeros"),
            ),
            b'h' | b'H' => (
                self.call("Printf._hexadecimal_float", &[digits(-1), value]),
                Some("Printf._pad_zeros"),
            ),
            letter @ (b'f' | b'e' | b'E' | b'g' | b'G') => {
                let style = self.place(Kind::Constant(Constant::Char(letter.to_ascii_lowercase())));
                (
                    self.call("_format_float", &[value, style, digits(6)]),
                    Some("Printf._pad_float_zeros"),
                )
            }
            _ => return Err(self.refuse(conversion)),
        };
        if b"XEGH".contains(&conversion.letter) {
            text = self.call("Printf._upper", &[text]);
        }
        if b"difFeEgGhH".contains(&conversion.letter)
            && let Some(sign) = [b'+', b' '].into_iter().find(|&sign| conversion.has(sign))
        {
            text = self.call("Printf._signed", &[self.string(&[sign]), text]);
        }
        let pad = match zeros {
            _ if conversion.has(b'-') => "Printf._pad_right",
            Some(zeros) if conversion.has(b'0') => zeros,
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
        let mut text = self.call("_format_int", &[value, self.integer(base)]);
        if let Some(precision) = precision {
            text = self.call("Printf._least_digits", &[precision, text]);
        }
        match prefix {
            _ if !conversion.has(b'#') => text,
            [] => self.call("Printf._grouped", &[text]),
            _ => self.call("Printf._prefixed", &[self.string(prefix), text]),
        }
    }
}
