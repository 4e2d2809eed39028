//! Compiles format strings. Where a format is expected, a string literal is replaced by the
//! expression that `printf.ml` or `scanf.ml` describes, and that is checked like any other, which gives the format
//! its type.

mod printer;
mod scanner;

use super::Checker;
use super::expression::Site;
use crate::diagnostic::Diagnostic;
use crate::ocaml::syntax::format::{Amount, Conversion, pieces};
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
            Some(declaration) if declaration.hidden && declaration.name == "Scanf._scanner" => {
                Expansion::scanner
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
}
