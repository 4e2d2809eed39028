//! Prints a result by its shape, and evaluates its suspended parts from left to right.

use super::{Abort, Evaluator, Next, Object, Outcome, Value};
use crate::{End, observation::TAKEN};
use landin_format::{Shape, Tag, with_stack};

impl Evaluator<'_> {
    pub(super) fn show(&mut self, value: Value, shape: &Shape) -> Outcome<String> {
        self.pay(1)?;
        let value = self.demand(value)?;
        with_stack(|| self.show_evaluated(value, shape))
    }

    fn show_evaluated(&mut self, value: Value, shape: &Shape) -> Outcome<String> {
        Ok(match (shape, self.objects[value.0].clone()) {
            (Shape::Unit, _) => "()".into(),
            (Shape::Bool, Object::Integer(truth)) => (!truth.is_zero()).to_string(),
            (Shape::List(element), _) => {
                format!("[{}]", self.show_list(value, element)?.join("; "))
            }
            (Shape::Stream(element), _) => self.show_stream(value, element)?.join("\n"),
            (Shape::Ref(content), Object::Array(cell)) => self.prefixed("ref", cell[0], content)?,
            (Shape::Sum(left, _), Object::Block(Tag(0), field)) => {
                self.prefixed("inl", field[0], left)?
            }
            (Shape::Sum(_, right), Object::Block(_, field)) => {
                self.prefixed("inr", field[0], right)?
            }
            (Shape::Later(content), _) => {
                let value = self.wait_for(value)?;
                self.prefixed("next", value, content)?
            }
            (_, Object::Integer(number)) => number.to_string(),
            (_, Object::Float(number)) => format!("{number:?}"),
            (_, Object::Text(bytes)) => format!("\"{}\"", bytes.escape_ascii()),
            (_, Object::Function(..)) => "<fun>".into(),
            (_, Object::Block(tag, fields)) => {
                let is_single = fields.len() == 1;
                let shapes = if let Shape::Tuple(shapes) = shape { &shapes[..] } else { &[] };
                let shapes = shapes.iter().chain(std::iter::repeat(&Shape::Unknown));
                let parts =
                    fields.into_iter().zip(shapes).map(|(field, shape)| self.show(field, shape));
                let parts = parts.collect::<Outcome<Vec<_>>>()?.join(", ");
                if tag == Tag::TUPLE && !is_single {
                    format!("({parts})")
                } else {
                    format!("#{}({parts})", tag.0)
                }
            }
            _ => return Err(Abort::Ended(End::Unmodelled)),
        })
    }

    fn prefixed(&mut self, word: &str, value: Value, shape: &Shape) -> Outcome<String> {
        let text = self.show(value, shape)?;
        let is_atom = text.starts_with(['(', '[']) || !text.contains(['-', ' ']);
        Ok(if is_atom { format!("{word} {text}") } else { format!("{word} ({text})") })
    }

    fn show_list(&mut self, mut list: Value, element: &Shape) -> Outcome<Vec<String>> {
        let mut shown = Vec::new();
        while let Ok((_, &[head, tail])) = self.block(list) {
            shown.push(self.show(head, element)?);
            list = self.demand(tail)?;
        }
        Ok(shown)
    }

    fn show_stream(&mut self, mut stream: Value, element: &Shape) -> Outcome<Vec<String>> {
        let mut shown = Vec::new();
        while let (_, &[head, tail]) = self.block(stream)? {
            shown.push(self.show(head, element)?);
            if shown.len() as u64 == TAKEN {
                break;
            }
            stream = self.demand(tail).and_then(|later| self.wait_for(later))?;
        }
        Ok(shown)
    }

    /// The content of a later value, which is delayed or a function of unit.
    fn wait_for(&mut self, later: Value) -> Outcome {
        let unit = self.make_integer(0);
        match self.apply(later, unit) {
            Ok(Next::Term(body, env)) => self.evaluate(body, env),
            _ => self.force(later),
        }
    }

    /// The name in an exception's first field.
    pub(super) fn name_of(&mut self, exception: Value) -> String {
        let name = self.block(exception).map_or(exception, |(_, fields)| fields[0]);
        self.show(name, &Shape::String).unwrap_or_default().trim_matches('"').to_owned()
    }
}
