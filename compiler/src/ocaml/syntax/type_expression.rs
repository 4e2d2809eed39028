//! Parses types and their declarations.

use super::lexer::Token;
use super::parser::{Parser, qualified};
use super::tree::{
    ConstructorArguments, ConstructorDeclaration, Extension, FieldDeclaration, Label,
    ModuleExpression, ModuleKind, Name, Path, Scheme, TypeDeclaration, TypeDefinition,
    TypeExpression, TypeGroup, TypeKind as Kind, Variance,
};
use crate::ocaml::{Result, unsupported};

impl<'a> Parser<'a> {
    pub fn type_expression(&mut self) -> Result<TypeExpression<'a>> {
        let mut ty = self.arrow_type()?;
        while self.eat("as") {
            let name = self.type_variable()?;
            ty = self.node(ty.span, Kind::Alias(ty, name.text));
        }
        Ok(ty)
    }

    /// A type, perhaps after `'a 'b.` or `type a b.`.
    pub fn scheme(&mut self) -> Result<Scheme<'a>> {
        let as_names = self.eat("type");
        let mut ahead = 0;
        while self.peek_at(ahead) == Token::Symbol("'") {
            ahead += 2;
        }
        let mut variables = Vec::new();
        if as_names || self.peek_at(ahead) == Token::Symbol(".") {
            while !self.eat(".") {
                variables.push(if as_names { self.lower("`.`")? } else { self.type_variable()? });
            }
        }
        Ok(Scheme { variables: self.slice(&variables), as_names, body: self.type_expression()? })
    }

    fn type_variable(&mut self) -> Result<Name<'a>> {
        let start = self.here();
        self.expect("'")?;
        let (Token::Lower(text) | Token::Upper(text)) = self.peek() else {
            return Err(self.expected("the name of a type variable"));
        };
        Ok(Name { text, span: start.to(self.advance()) })
    }

    fn arrow_type(&mut self) -> Result<TypeExpression<'a>> {
        self.nested(|this| {
            let start = this.here();
            let (label, length) = match (this.peek(), this.peek_at(1), this.peek_at(2)) {
                (Token::OptionalLabel(name), ..) => (Label::Optional(name), 1),
                (Token::Lower(name), Token::Symbol(":"), _) => (Label::Named(name), 2),
                (Token::Symbol("?"), Token::Lower(name), Token::Symbol(":")) => {
                    (Label::Optional(name), 3)
                }
                _ => (Label::Positional, 0),
            };
            for _ in 0..length {
                this.advance();
            }
            let parameter = match this.separated("*", Self::applied_type)? {
                [only] => *only,
                several => this.node(several[0].span, Kind::Tuple(several)),
            };
            if label == Label::Positional && !this.at("->") {
                return Ok(parameter);
            }
            this.expect("->")?;
            let result = this.arrow_type()?;
            Ok(this.node(start, Kind::Arrow(label, parameter, result)))
        })
    }

    /// A type with no `*` or `->` outside parentheses.
    pub fn applied_type(&mut self) -> Result<TypeExpression<'a>> {
        let start = self.here();
        let kind = match self.peek() {
            Token::Symbol("'") => Kind::Variable(self.type_variable()?.text),
            Token::Lower(_) | Token::Upper(_) => Kind::Named(self.type_path()?, &[]),
            Token::Symbol("[") => return Err(unsupported(start, "polymorphic variants")),
            Token::Symbol("<") => return Err(unsupported(start, "objects")),
            _ if self.eat("_") => Kind::Any,
            _ if self.eat_pair("(", "module") => {
                return Err(unsupported(start, "first-class modules"));
            }
            _ if self.eat("(") => {
                let arguments = self.separated(",", Self::type_expression)?;
                self.close(")", start)?;
                match arguments {
                    [only] => only.kind,
                    several => Kind::Named(self.type_path()?, several),
                }
            }
            _ => return Err(self.expected("a type")),
        };
        let mut ty = self.node(start, kind);
        while matches!(self.peek(), Token::Lower(_) | Token::Upper(_)) {
            let path = self.type_path()?;
            ty = self.node(start, Kind::Named(path, self.slice(&[ty])));
        }
        Ok(ty)
    }

    fn type_path(&mut self) -> Result<Path<'a>> {
        let module = self.applied_qualifier()?;
        Ok(qualified(module, self.lower("a type")?))
    }

    /// Reads the `A.F(B).` before a name, if it is there.
    pub fn applied_qualifier(&mut self) -> Result<Option<ModuleExpression<'a>>> {
        let mut module = None;
        while let (Token::Upper(text), Token::Symbol("." | "(")) = (self.peek(), self.peek_at(1)) {
            let name = Name { text, span: self.advance() };
            let mut named = self.module_named(module, name);
            while self.at("(") {
                let argument = self.enclosed_module()?;
                named = self.node(named.span, ModuleKind::Apply(named, argument));
            }
            module = Some(named);
            self.expect(".")?;
        }
        Ok(module)
    }

    /// What follows `type`, where `binder` is `=` or `:=`.
    pub fn type_group(&mut self, binder: &str) -> Result<TypeGroup<'a>> {
        let recursive = !self.eat("nonrec") && binder == "=";
        Ok(TypeGroup {
            recursive,
            list: self.separated("and", |this| this.type_declaration(binder))?,
        })
    }

    /// Whether `type` is next, and this symbol follows the type's name.
    pub fn at_type_with(&self, symbol: &str) -> bool {
        let is_name = |&ahead: &usize| match self.peek_at(ahead) {
            Token::Lower(_) => self.peek_at(ahead - 1) != Token::Symbol("'"),
            token => token == Token::End,
        };
        self.at("type")
            && (1..)
                .find(is_name)
                .is_some_and(|name| self.peek_at(name + 1) == Token::Symbol(symbol))
    }

    /// Reads `exception …` or `type t += …`, if one is next.
    pub fn extension(&mut self) -> Result<Option<Extension<'a>>> {
        let constructor = |this: &mut Self| {
            let declaration = this.constructor_declaration()?;
            let original = this.eat("=").then(|| this.upper_path("a constructor")).transpose()?;
            Ok((declaration, original))
        };
        if self.eat("exception") {
            let only = constructor(self)?;
            return Ok(Some(Extension {
                ty: None,
                parameters: &[],
                constructors: self.slice(&[only]),
            }));
        } else if !self.at_type_with("+=") {
            return Ok(None);
        }
        self.advance();
        let (parameters, ty) = (self.type_parameters()?, Some(self.type_path()?));
        self.expect("+=")?;
        if self.at("private") {
            return Err(unsupported(self.here(), "private extensions"));
        }
        self.eat("|");
        Ok(Some(Extension { ty, parameters, constructors: self.separated("|", constructor)? }))
    }

    pub fn type_parameters(&mut self) -> Result<&'a [(Name<'a>, Variance)]> {
        let start = self.here();
        if self.eat("(") {
            let parameters = self.separated(",", Self::type_parameter)?;
            self.close(")", start)?;
            Ok(parameters)
        } else if matches!(self.peek(), Token::Symbol(_)) {
            let parameter = self.type_parameter()?;
            Ok(self.slice(&[parameter]))
        } else {
            Ok(&[])
        }
    }

    fn type_parameter(&mut self) -> Result<(Name<'a>, Variance)> {
        let variance = match self.peek() {
            Token::Symbol("+" | "+!" | "!+") => Some(Variance::COVARIANT),
            Token::Symbol("-" | "-!" | "!-") => Some(Variance::CONTRAVARIANT),
            Token::Symbol("!") => Some(Variance::INVARIANT),
            _ => None,
        };
        if variance.is_some() {
            self.advance();
        }
        let name = match self.peek() {
            Token::Symbol(text @ "_") => Name { text, span: self.advance() },
            Token::Symbol("'") => self.type_variable()?,
            _ => return Err(self.expected("the name of a type")),
        };
        Ok((name, variance.unwrap_or(Variance::INVARIANT)))
    }

    fn type_declaration(&mut self, binder: &str) -> Result<TypeDeclaration<'a>> {
        let parameters = self.type_parameters()?;
        let name = self.lower("the name of a type")?;
        let mut declaration = TypeDeclaration {
            name,
            parameters,
            manifest: None,
            private: false,
            definition: TypeDefinition::Abstract,
        };
        while self.eat(binder) {
            declaration.private |= self.eat("private");
            declaration.definition = match (self.peek(), self.peek_at(1)) {
                _ if self.eat("..") => TypeDefinition::Extensible,
                (Token::Symbol("{"), _) => TypeDefinition::Record(self.field_declarations()?),
                (Token::Upper(_), next) if !matches!(next, Token::Symbol("." | "(")) => {
                    self.variant()?
                }
                (Token::Symbol("|" | "true" | "false"), _)
                | (Token::Symbol("(" | "["), Token::Symbol(")" | "]" | "::")) => self.variant()?,
                _ if declaration.manifest.is_none() => {
                    declaration.manifest = Some(self.type_expression()?);
                    continue;
                }
                _ => return Err(self.expected("a variant or a record")),
            };
            break;
        }
        Ok(declaration)
    }

    fn variant(&mut self) -> Result<TypeDefinition<'a>> {
        let is_empty = self.eat("|")
            && !matches!(
                self.peek(),
                Token::Upper(_) | Token::Symbol("(" | "[" | "true" | "false")
            );
        let constructors =
            if is_empty { &[] } else { self.separated("|", Self::constructor_declaration)? };
        Ok(TypeDefinition::Variant(constructors))
    }

    fn constructor_declaration(&mut self) -> Result<ConstructorDeclaration<'a>> {
        let name = self.constructor_name().ok_or_else(|| self.expected("a constructor"))?;
        if self.at(":") {
            return Err(unsupported(name.span, "GADTs"));
        }
        let arguments = if !self.eat("of") {
            ConstructorArguments::Tuple(&[])
        } else if self.at("{") {
            ConstructorArguments::Record(self.field_declarations()?)
        } else {
            ConstructorArguments::Tuple(self.separated("*", Self::applied_type)?)
        };
        Ok(ConstructorDeclaration { name, arguments })
    }

    fn field_declarations(&mut self) -> Result<&'a [FieldDeclaration<'a>]> {
        let start = self.advance();
        if self.at("}") {
            return Err(self.expected("a field"));
        }
        self.enclosed(start, "}", |this| {
            let mutable = this.eat("mutable");
            let name = this.lower("a field")?;
            this.expect(":")?;
            Ok(FieldDeclaration { name, mutable, scheme: this.scheme()? })
        })
    }
}
