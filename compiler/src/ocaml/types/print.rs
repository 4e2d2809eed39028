//! Types as messages show them.

use super::{Form, Type};
use crate::ocaml::syntax::tree::Label;

/// Prints the types of one message, in which each variable keeps its name.
#[derive(Default)]
pub struct Printer<'a> {
    variables: Vec<Type<'a>>,
    text: String,
    /// How many more nodes of the current type are shown.
    room: usize,
}

/// What may stand without parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anywhere,
    Parameter,
    Operand,
}

impl<'a> Printer<'a> {
    const MOST_NODES: usize = 80;

    pub fn print(&mut self, ty: Type<'a>) -> String {
        self.room = Self::MOST_NODES;
        self.write(ty, Place::Anywhere);
        std::mem::take(&mut self.text)
    }

    fn write(&mut self, ty: Type<'a>, place: Place) {
        if self.room == 0 {
            return self.text.push('…');
        }
        self.room -= 1;
        let enclosed = match ty.form() {
            Form::Arrow(..) => place > Place::Anywhere,
            Form::Tuple(_) => place > Place::Parameter,
            _ => false,
        };
        self.text.extend(enclosed.then_some('('));
        match ty.form() {
            Form::Rigid(name) if !name.is_empty() => self.text += name,
            Form::Variable | Form::Rigid(_) | Form::Link(..) => self.variable(ty.resolved()),
            Form::Arrow(label, parameter, result) => {
                match label {
                    Label::Positional => {}
                    Label::Named(name) => self.text += &format!("{name}:"),
                    Label::Optional(name) => self.text += &format!("?{name}:"),
                }
                match parameter.form() {
                    Form::Named(_, &[content]) if label.is_optional() => {
                        self.write(content, Place::Parameter)
                    }
                    _ => self.write(parameter, Place::Parameter),
                }
                self.text += " -> ";
                self.write(result, Place::Anywhere);
            }
            Form::Tuple(parts) => self.list(parts, " * ", Place::Operand),
            Form::Named(declaration, arguments) => {
                match arguments {
                    [] => {}
                    [only] => {
                        self.write(*only, Place::Operand);
                        self.text += " ";
                    }
                    several => {
                        self.text += "(";
                        self.list(several, ", ", Place::Anywhere);
                        self.text += ") ";
                    }
                }
                self.text += declaration.name;
            }
        }
        self.text.extend(enclosed.then_some(')'));
    }

    fn list(&mut self, parts: &[Type<'a>], separator: &str, place: Place) {
        for (index, &part) in parts.iter().enumerate() {
            self.text.extend((index > 0).then_some(separator));
            let is_last = self.room == 0;
            self.write(part, place);
            if is_last {
                break;
            }
        }
    }

    fn variable(&mut self, variable: Type<'a>) {
        let index =
            self.variables.iter().position(|&known| known == variable).unwrap_or_else(|| {
                self.variables.push(variable);
                self.variables.len() - 1
            });
        self.text.extend(['\'', char::from(b'a' + (index % 26) as u8)]);
        if index >= 26 {
            self.text += &(index / 26).to_string();
        }
    }
}
