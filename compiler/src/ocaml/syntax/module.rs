//! Parses structures, signatures and functors.

use super::lexer::Token;
use super::parser::{Parser, qualified};
use super::tree::{
    Constraint, ConstraintKind, ExpressionKind, FunctorParameter, Item, ItemKind, ModuleExpression,
    ModuleKind, ModuleType, ModuleTypeKind, Name, Path, RecursiveModule, Specification,
    TypeExpression,
};
use crate::ocaml::{Result, unsupported};

impl<'a> Parser<'a> {
    /// The items of a file or of a `struct`, up to a token that starts none.
    pub fn structure(&mut self) -> Result<&'a [Item<'a>]> {
        let mut items = Vec::new();
        // An expression can stand only at the start or after `;;`.
        let mut phrase_starts = true;
        loop {
            while self.eat(";;") {
                phrase_starts = true;
            }
            let start = self.here();
            let is_let = self.at("let")
                && !matches!(self.peek_at(1), Token::Symbol("open" | "module" | "exception"));
            items.push(match self.peek() {
                Token::Symbol("#") if phrase_starts => {
                    return Err(unsupported(start, "toplevel directives"));
                }
                Token::Symbol(
                    "type" | "exception" | "external" | "module" | "open" | "include",
                ) => self.item()?,
                _ if is_let => self.top_level_let(phrase_starts)?,
                _ if phrase_starts && self.starts_expression() => {
                    let expression = self.sequence()?;
                    self.node(start, ItemKind::Expression(expression))
                }
                _ => return Ok(self.slice(&items)),
            });
            phrase_starts = false;
        }
    }

    fn top_level_let(&mut self, phrase_starts: bool) -> Result<Item<'a>> {
        let start = self.advance();
        let bindings = self.bindings()?;
        if !self.at("in") {
            return Ok(self.node(start, ItemKind::Let(bindings)));
        }
        if !phrase_starts {
            return Err(self
                .expected("a definition")
                .label(start, "this `let` starts a top-level definition, which has no `in`")
                .help("end the phrase before it with `;;`, or write `let () = let … in …`"));
        }
        self.advance();
        let body = self.sequence()?;
        let expression = self.node(start, ExpressionKind::Let(bindings, body));
        Ok(self.node(start, ItemKind::Expression(expression)))
    }

    /// An item that does not start with `let`.
    pub fn item(&mut self) -> Result<Item<'a>> {
        let start = self.here();
        let kind = if let Some(extension) = self.extension()? {
            ItemKind::Extension(extension)
        } else if self.eat("type") {
            ItemKind::Types(self.type_group("=")?)
        } else if self.eat_pair("module", "rec") {
            ItemKind::RecursiveModules(self.separated("and", Self::recursive_module)?)
        } else if self.eat("external") {
            let (name, ty) = self.typed_name()?;
            ItemKind::External(name, ty, self.external_name()?)
        } else if self.eat("open") {
            self.eat("!");
            ItemKind::Open(self.module_expression()?)
        } else if self.eat("include") {
            ItemKind::Include(self.module_expression()?)
        } else if self.eat_pair("module", "type") {
            let (name, signature) = self.module_type_definition()?;
            ItemKind::ModuleType(name, signature)
        } else {
            self.expect("module")?;
            ItemKind::Module(self.module_name()?, self.module_definition()?)
        };
        Ok(self.node(start, kind))
    }

    fn typed_name(&mut self) -> Result<(Name<'a>, TypeExpression<'a>)> {
        let name = self.value_name().ok_or_else(|| self.expected("a name"))?;
        self.expect(":")?;
        Ok((name, self.scheme()?.body))
    }

    fn external_name(&mut self) -> Result<Name<'a>> {
        self.expect("=")?;
        let text = match self.peek() {
            Token::String(bytes) => std::str::from_utf8(bytes).ok(),
            _ => None,
        };
        let name = Name {
            text: text.ok_or_else(|| self.expected("a name in quotes"))?,
            span: self.here(),
        };
        while let Token::String(_) = self.peek() {
            self.advance();
        }
        Ok(name)
    }

    pub fn upper_path(&mut self, what: &str) -> Result<Path<'a>> {
        let module = self.qualifier();
        Ok(qualified(module, self.upper(what)?))
    }

    fn module_name(&mut self) -> Result<Name<'a>> {
        match self.peek() {
            Token::Symbol("rec") => {
                Err(unsupported(self.here(), "recursive modules in a signature"))
            }
            Token::Symbol(text @ "_") => Ok(Name { text, span: self.advance() }),
            _ => self.upper("the name of a module"),
        }
    }

    fn recursive_module(&mut self) -> Result<RecursiveModule<'a>> {
        let name = self.module_name()?;
        self.expect(":")?;
        let signature = self.module_type()?;
        self.expect("=")?;
        Ok(RecursiveModule { name, signature, body: self.module_expression()? })
    }

    /// `(X : S) … : R = M`.
    fn module_definition(&mut self) -> Result<ModuleExpression<'a>> {
        let parameters = self.functor_parameters()?;
        let signature = if self.eat(":") { Some(self.module_type()?) } else { None };
        self.expect("=")?;
        let body = self.module_expression()?;
        let sealed = signature
            .map_or(body, |signature| self.place(body.span, ModuleKind::Sealed(body, signature)));
        Ok(self.functor(&parameters, sealed))
    }

    fn functor(
        &self,
        parameters: &[FunctorParameter<'a>],
        body: ModuleExpression<'a>,
    ) -> ModuleExpression<'a> {
        parameters.iter().rev().fold(body, |body, &parameter| {
            self.node(parameter.name.span, ModuleKind::Functor(parameter, body))
        })
    }

    fn functor_type(
        &self,
        parameters: &[FunctorParameter<'a>],
        result: ModuleType<'a>,
    ) -> ModuleType<'a> {
        parameters.iter().rev().fold(result, |result, &parameter| {
            self.node(parameter.name.span, ModuleTypeKind::Functor(parameter, result))
        })
    }

    fn functor_parameters(&mut self) -> Result<Vec<FunctorParameter<'a>>> {
        let mut parameters = Vec::new();
        while self.at("(") {
            let start = self.advance();
            parameters.push(if self.at(")") {
                let signature = self.node(start, ModuleTypeKind::Signature(&[]));
                FunctorParameter { name: Name { text: "_", span: start }, signature }
            } else {
                let name = self.module_name()?;
                self.expect(":")?;
                FunctorParameter { name, signature: self.module_type()? }
            });
            self.close(")", start)?;
        }
        Ok(parameters)
    }

    fn module_expression(&mut self) -> Result<ModuleExpression<'a>> {
        self.nested(|this| {
            let start = this.here();
            if this.eat("functor") {
                let parameters = this.functor_parameters()?;
                this.expect("->")?;
                let body = this.module_expression()?;
                return Ok(this.functor(&parameters, body));
            }
            let mut module = if this.eat("struct") {
                let items = this.structure()?;
                this.close("end", start)?;
                this.node(start, ModuleKind::Structure(items))
            } else if this.at("(") {
                this.enclosed_module()?
            } else {
                let path = this.upper_path("a module")?;
                this.node(start, ModuleKind::Path(path))
            };
            while this.at("(") {
                let argument = this.enclosed_module()?;
                module = this.node(start, ModuleKind::Apply(module, argument));
            }
            Ok(module)
        })
    }

    /// `(M)`, `(M : S)` or `()`.
    pub fn enclosed_module(&mut self) -> Result<ModuleExpression<'a>> {
        let start = self.advance();
        let kind = match self.peek() {
            Token::Symbol(")") => ModuleKind::Structure(&[]),
            Token::Symbol("val") => return Err(unsupported(start, "first-class modules")),
            _ => {
                let module = self.module_expression()?;
                if self.eat(":") {
                    ModuleKind::Sealed(module, self.module_type()?)
                } else {
                    module.kind
                }
            }
        };
        self.close(")", start)?;
        Ok(self.node(start, kind))
    }

    fn module_type_name(&mut self) -> Result<Name<'a>> {
        match self.peek() {
            Token::Lower(text) => Ok(Name { text, span: self.advance() }),
            _ => self.upper("the name of a module type"),
        }
    }

    fn module_type_definition(&mut self) -> Result<(Name<'a>, ModuleType<'a>)> {
        let name = self.module_type_name()?;
        if !self.eat("=") {
            return Err(unsupported(name.span, "abstract module types"));
        }
        Ok((name, self.module_type()?))
    }

    fn module_type(&mut self) -> Result<ModuleType<'a>> {
        self.nested(|this| {
            let start = this.here();
            if this.eat("functor") {
                let parameters = this.functor_parameters()?;
                this.expect("->")?;
                let result = this.module_type()?;
                return Ok(this.functor_type(&parameters, result));
            }
            let mut signature = this.simple_module_type()?;
            while this.eat("with") {
                for constraint in this.separated("and", Self::constraint)? {
                    signature = this.node(start, ModuleTypeKind::With(signature, constraint));
                }
            }
            if this.eat("->") {
                let parameter =
                    FunctorParameter { name: Name { text: "_", span: start }, signature };
                let result = this.module_type()?;
                return Ok(this.functor_type(&[parameter], result));
            }
            Ok(signature)
        })
    }

    fn simple_module_type(&mut self) -> Result<ModuleType<'a>> {
        let start = self.here();
        let kind = if self.eat("sig") {
            let mut specifications = Vec::new();
            while let Some(specification) = self.specification()? {
                specifications.push(specification);
            }
            self.close("end", start)?;
            ModuleTypeKind::Signature(self.slice(&specifications))
        } else if self.eat_pair("module", "type") {
            self.expect("of")?;
            ModuleTypeKind::Of(self.module_expression()?)
        } else if self.eat("(") {
            let inner = self.module_type()?;
            self.close(")", start)?;
            inner.kind
        } else {
            let module = self.applied_qualifier()?;
            ModuleTypeKind::Path(qualified(module, self.module_type_name()?))
        };
        Ok(self.node(start, kind))
    }

    fn constraint(&mut self) -> Result<Constraint<'a>> {
        let parameters = if self.eat("type") {
            Some(self.type_parameters()?)
        } else {
            self.expect("module")?;
            if self.at("type") {
                return Err(unsupported(self.here(), "constraints on module types"));
            }
            None
        };
        let path = self.separated(".", |this| match this.peek() {
            Token::Lower(text) | Token::Upper(text) => Ok(Name { text, span: this.advance() }),
            _ => Err(this.expected("a name")),
        })?;
        let destructive = self.eat(":=");
        if !destructive {
            self.expect("=")?;
        }
        if self.at("private") {
            return Err(unsupported(self.here(), "private types in a constraint"));
        }
        let kind = match parameters {
            Some(parameters) => ConstraintKind::Type(parameters, self.type_expression()?),
            None => ConstraintKind::Module(self.module_expression()?),
        };
        Ok(Constraint { path, destructive, kind })
    }

    fn specification(&mut self) -> Result<Option<Specification<'a>>> {
        while self.eat(";;") {}
        Ok(Some(if self.eat("val") {
            let (name, ty) = self.typed_name()?;
            Specification::Value(name, ty)
        } else if self.eat("external") {
            let (name, ty) = self.typed_name()?;
            self.external_name()?;
            Specification::Value(name, ty)
        } else if let Some(extension) = self.extension()? {
            Specification::Extension(extension)
        } else if self.at_type_with(":=") {
            let start = self.advance();
            let group = self.type_group(":=")?;
            Specification::Local(self.node(start, ItemKind::Types(group)))
        } else if self.eat("type") {
            Specification::Types(self.type_group("=")?)
        } else if self.at("open") {
            Specification::Local(self.item()?)
        } else if self.eat("include") {
            Specification::Include(self.module_type()?)
        } else if self.eat_pair("module", "type") {
            let (name, signature) = self.module_type_definition()?;
            Specification::ModuleType(name, signature)
        } else if self.eat("module") {
            let name = self.module_name()?;
            if self.eat(":=") {
                let item = ItemKind::Module(name, self.module_expression()?);
                return Ok(Some(Specification::Local(self.node(name.span, item))));
            } else if self.eat("=") {
                let alias = self.module_expression()?;
                return Ok(Some(Specification::Module(
                    name,
                    self.place(alias.span, ModuleTypeKind::Of(alias)),
                )));
            }
            let parameters = self.functor_parameters()?;
            self.expect(":")?;
            let result = self.module_type()?;
            Specification::Module(name, self.functor_type(&parameters, result))
        } else {
            return Ok(None);
        }))
    }
}
