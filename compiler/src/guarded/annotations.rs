//! Parses the types that a guarded program writes, and expands their abbreviations.
//!
//! From the loosest to the tightest: `mu r.` and `->`, `+`, `*`, then `later` and an abbreviation
//! with its arguments. The three operators group to the right.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::textbook::lexer::Token;
use crate::textbook::parser::{Parsed, Parser};
use crate::textbook::types::{Form, Level, TooLarge, Type};
use rustc_hash::FxHashMap;

/// `type name parameters = body`.
#[derive(Debug)]
pub(crate) struct Abbreviation<'a> {
    pub name: &'a str,
    pub parameters: Vec<Type>,
    pub body: Type,
}

/// The names that a type can use.
#[derive(Debug, Default)]
pub(crate) struct TypeNames<'a> {
    abbreviations: Vec<Abbreviation<'a>>,
    /// The latest abbreviation of each name.
    latest: FxHashMap<&'a str, usize>,
    /// A free variable belongs to the definition in which it is first written.
    variables: FxHashMap<&'a str, Type>,
    /// The variables' names, with the level of the definition of each.
    introduced: Vec<(Level, &'a str)>,
    level: Level,
    /// For each name, the depths of the enclosing `mu`s that bind it.
    recursive: FxHashMap<&'a str, Vec<u32>>,
    depth: u32,
}

impl<'a> TypeNames<'a> {
    pub fn abbreviations(&self) -> &[Abbreviation<'a>] {
        &self.abbreviations
    }

    pub fn enter_definition(&mut self) {
        self.level.0 += 1;
    }

    pub fn leave_definition(&mut self) {
        while let Some((_, name)) = self.introduced.pop_if(|(level, _)| *level == self.level) {
            self.variables.remove(name);
        }
        self.level.0 -= 1;
    }
}

pub(super) fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error(span, "the types here grow too large to check")
}

impl<'a> Parser<'a> {
    /// What follows the word `type`.
    pub(super) fn abbreviation(&mut self) -> Parsed<()> {
        let (name, _) = self.name()?;
        let mut parameters = Vec::new();
        while let Token::Name(name) = self.token {
            let span = self.advance()?;
            let parameter = self.types.variable(Form::Rigid(name), Level::GENERAL);
            if self.type_names.variables.insert(name, parameter).is_some() {
                return Err(Diagnostic::error(span, format!("`{name}` is a parameter twice")));
            }
            parameters.push(parameter);
        }
        self.expect("=")?;
        let body = self.guarded_type()?;
        let names = &mut self.type_names;
        names.variables.clear();
        names.latest.insert(name, names.abbreviations.len());
        names.abbreviations.push(Abbreviation { name, parameters, body });
        Ok(())
    }

    pub(crate) fn guarded_type(&mut self) -> Parsed<Type> {
        self.type_operators(&[("->", Form::Function), ("+", Form::Sum), ("*", Form::Pair)])
    }

    fn type_operators(&mut self, operators: &[(&'static str, Form<'a>)]) -> Parsed<Type> {
        let [(sign, form), tighter @ ..] = operators else { return self.applied_type() };
        let left = self.type_operators(tighter)?;
        if !self.accept(Token::Symbol(sign))? {
            return Ok(left);
        }
        let right = self.nested(|parser| parser.type_operators(operators))?;
        Ok(self.types.make(*form, &[left, right]))
    }

    fn applied_type(&mut self) -> Parsed<Type> {
        match self.token {
            Token::Name("mu") | Token::Symbol("μ") => self.nested(Self::recursive_type),
            Token::Name("later") => {
                self.advance()?;
                let now = self.nested(Self::applied_type)?;
                Ok(self.types.make(Form::Later, &[now]))
            }
            Token::Name(_) => self.named_type(true),
            _ => self.atomic_type(),
        }
    }

    fn atomic_type(&mut self) -> Parsed<Type> {
        let form = match self.token {
            Token::Name("later" | "mu") => return self.applied_type(),
            Token::Name(name) if name != "type" => return self.named_type(false),
            Token::Digits("0") => Form::Void,
            Token::Digits("1") => Form::Unit,
            Token::Symbol("(") => {
                let opening = self.advance()?;
                let inner = self.nested(Self::guarded_type)?;
                return self.close(")", opening).map(|()| inner);
            }
            _ => return Err(self.expected("a type")),
        };
        self.advance()?;
        Ok(self.types.make(form, &[]))
    }

    fn recursive_type(&mut self) -> Parsed<Type> {
        let start = self.advance()?;
        let (name, _) = self.name()?;
        self.close(".", start)?;
        self.type_names.recursive.entry(name).or_default().push(self.type_names.depth);
        self.type_names.depth += 1;
        let body = self.guarded_type()?;
        self.type_names.depth -= 1;
        self.type_names.recursive.entry(name).or_default().pop();
        let span = self.since(start);
        if !self.types.is_guarded(body).map_err(|TooLarge| too_large(span))? {
            return Err(Diagnostic::error(span, "this recursive type is not guarded")
                .label(span, format!("`{name}` occurs here outside any `later`"))
                .help(format!("write `later {name}`; else a value could need itself now")));
        }
        Ok(self.types.make(Form::Mu, &[body]))
    }

    fn named_type(&mut self, takes_arguments: bool) -> Parsed<Type> {
        let (name, span) = self.name()?;
        let names = &mut self.type_names;
        if let Some(binder) = names.recursive.get(name).and_then(|depths| depths.last()) {
            return Ok(self.types.make(Form::Bound(names.depth - 1 - binder), &[]));
        }
        if let Some(&variable) = names.variables.get(name) {
            return Ok(variable);
        }
        if let Some(&index) = names.latest.get(name) {
            return self.abbreviated_type(index, span, takes_arguments);
        }
        let is_variable = name.starts_with(char::is_lowercase) || name.chars().count() == 1;
        match name {
            "N" => Ok(self.types.make(Form::Int, &[])),
            "Bool" => Ok(self.types.make(Form::Bool, &[])),
            _ if is_variable && names.level > Level::default() => {
                let variable = self.types.variable(Form::Rigid(name), names.level);
                names.variables.insert(name, variable);
                names.introduced.push((names.level, name));
                Ok(variable)
            }
            _ => Err(Diagnostic::error(span, format!("the type `{name}` is not defined"))
                .help("the base types are `N`, `Bool`, `1` and `0`; a type names itself by `mu`")),
        }
    }

    fn abbreviated_type(
        &mut self,
        index: usize,
        start: Span,
        takes_arguments: bool,
    ) -> Parsed<Type> {
        let Abbreviation { name, ref parameters, body } = self.type_names.abbreviations[index];
        let (parameters, mut arguments) = (parameters.clone(), Vec::new());
        for &parameter in &parameters {
            let follows =
                matches!(self.token, Token::Name(_) | Token::Digits(_) | Token::Symbol("("));
            if !(takes_arguments && follows) {
                let count = parameters.len();
                let plural = if count == 1 { "" } else { "s" };
                let message = format!("the type `{name}` takes {count} argument{plural}");
                return Err(Diagnostic::error(self.since(start), message));
            }
            arguments.push((parameter, self.atomic_type()?));
        }
        self.types.expand(body, &arguments).map_err(|TooLarge| too_large(self.since(start)))
    }
}
