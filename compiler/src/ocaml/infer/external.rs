//! The operations that `external` names, and the use of a value in an expression.

use super::Checker;
use super::environment::{Access, Entry, Environment, Meaning, State, Value};
use crate::diagnostic::Diagnostic;
use crate::ocaml::Result;
use crate::ocaml::checked::{Expression, Kind, Method, Operation, Relation};
use crate::ocaml::syntax::tree::{Name, TypeExpression};
use crate::ocaml::types::{Definition, Form, Type};
use crate::source::Span;
use landin_format::{BuiltinException, Primitive};
use std::cell::Cell;

/// A use of a comparison, whose method depends on a type that may not be known yet.
pub struct Comparison<'a> {
    relation: Relation,
    operand: Type<'a>,
    method: &'a Cell<Method>,
}

/// Each relation, its name after `%`, and its function in `Stdlib` for where the primitive will not
/// do: on the lazy machines or, for `==`, on exceptions.
const RELATIONS: [(Relation, &str, &str); 9] = [
    (Relation::Same, "same", "_same_exception"),
    (Relation::NotSame, "not_same", "_other_exception"),
    (Relation::Equal, "equal", "_lazy_equal"),
    (Relation::NotEqual, "not_equal", "_lazy_not_equal"),
    (Relation::Less, "less", "_lazy_less"),
    (Relation::LessEqual, "less_equal", "_lazy_less_equal"),
    (Relation::Greater, "greater", "_lazy_greater"),
    (Relation::GreaterEqual, "greater_equal", "_lazy_greater_equal"),
    (Relation::Order, "compare", "_lazy_compare"),
];

impl<'a> Checker<'a, '_> {
    pub(super) fn external(
        &mut self,
        environment: Environment<'a>,
        name: Name<'a>,
        written: TypeExpression<'a>,
        target: Name<'a>,
    ) -> Result<Entry<'a>> {
        let scheme = self.closed_scheme(environment, written)?;
        let operation = if self.in_library(name.span) {
            let operation = target.text.strip_prefix('%').and_then(|name| self.intrinsic(name));
            operation.ok_or_else(|| Diagnostic::error(target.span, "there is no such primitive"))?
        } else {
            self.import(target, scheme, written.span)?
        };
        let value = self.new_value(State::Known(scheme, Access::Operation(operation)), name.span);
        Ok(self.entry(name, Meaning::Value(value)))
    }

    fn intrinsic(&self, name: &str) -> Option<Operation<'a>> {
        if let Some(&(relation, ..)) = RELATIONS.iter().find(|row| row.1 == name) {
            return Some(Operation::Compare(
                relation,
                self.arena.alloc(Cell::new(Method::Structural)),
            ));
        }
        Some(match name {
            "identity" => Operation::Identity,
            "ignore" => Operation::Ignore,
            "raise" => Operation::Raise,
            "reraise" => Operation::Reraise,
            "failwith" => Operation::Fail(BuiltinException::Failure),
            "invalid_arg" => Operation::Fail(BuiltinException::InvalidArgument),
            "force" => Operation::Force,
            "sequand" => Operation::And,
            "sequor" => Operation::Or,
            "not" => Operation::Not,
            "apply" => Operation::Apply,
            "revapply" => Operation::ReverseApply,
            "by_strategy" => Operation::ByStrategy,
            "int_neg" => Operation::Negate,
            "int_add" => Operation::Arithmetic(Primitive::WrapAdd, Primitive::Add),
            "int_sub" => Operation::Arithmetic(Primitive::WrapSub, Primitive::Sub),
            "int_mul" => Operation::Arithmetic(Primitive::WrapMul, Primitive::Mul),
            "int_div" => Operation::Arithmetic(Primitive::WrapDiv, Primitive::Div),
            "int_lsl" => Operation::Arithmetic(Primitive::WrapLsl, Primitive::ShiftLeft),
            "int_lsr" => Operation::Arithmetic(Primitive::WrapLsr, Primitive::ShiftRight),
            "int_asr" => Operation::Arithmetic(Primitive::WrapAsr, Primitive::ShiftRight),
            _ => Operation::Primitive(Primitive::from_name(name)?),
        })
    }

    /// An expression for a value, and a new instance of its type.
    pub(super) fn use_value(
        &mut self,
        value: &'a Value<'a>,
        span: Span,
    ) -> Result<(Expression<'a>, Type<'a>)> {
        let (scheme, access) = self.known(value)?;
        let ty = self.types.instantiate(scheme, self.context.level);
        value.used.set(true);
        let kind = match access {
            Access::Operation(Operation::Compare(relation, _)) => {
                let operand = match self.types.head(ty) {
                    Form::Arrow(_, operand, _) => operand,
                    _ => self.fresh(),
                };
                let method = &*self.arena.alloc(Cell::new(Method::Structural));
                self.comparisons.push(Comparison { relation, operand, method });
                Kind::Operation(Operation::Compare(relation, method))
            }
            Access::Operation(operation) => Kind::Operation(operation),
            Access::Variable(variable) => Kind::Variable(variable),
            Access::Forward(cell) => return Ok((self.forward_value(cell, ty, span)?, ty)),
        };
        self.actions += usize::from(value.acts.get() || self.is_action(access, span));
        Ok((self.node(kind, span), ty))
    }

    /// Whether a user could see when an operation happens. The library's own mutable data, such as
    /// the bytes of a string that it builds, does not count.
    fn is_action(&self, access: Access<'a>, span: Span) -> bool {
        use Primitive::{
            ArrayGet, ArraySet, Assign, BytesSet, Deref, ReadByte, ReadUntil, WriteByte,
            WriteString,
        };
        match access {
            Access::Operation(
                Operation::Primitive(ReadByte | ReadUntil | WriteByte | WriteString)
                | Operation::Import { .. },
            ) => true,
            Access::Operation(Operation::Primitive(
                Deref | Assign | ArrayGet | ArraySet | BytesSet,
            )) => !self.in_library(span),
            _ => false,
        }
    }

    pub(super) fn library_definition(
        &mut self,
        module: &str,
        name: &str,
        span: Span,
    ) -> Result<&'a Value<'a>> {
        let entries = self.library_entries(module, span)?;
        let value = entries.iter().rev().find_map(|entry| match entry.meaning {
            Meaning::Value(value) if entry.name == name => Some(value),
            _ => None,
        });
        value
            .ok_or_else(|| Diagnostic::error(span, format!("the library has no `{module}.{name}`")))
    }

    /// An expression for a value of the library that the compiler itself needs.
    pub(super) fn library_value(
        &mut self,
        module: &str,
        name: &str,
        span: Span,
    ) -> Result<Expression<'a>> {
        let value = self.library_definition(module, name, span)?;
        Ok(self.use_value(value, span)?.0)
    }

    /// A call of a function of `Stdlib`.
    pub(super) fn call_library(
        &mut self,
        name: &str,
        arguments: &[Expression<'a>],
        span: Span,
    ) -> Result<Expression<'a>> {
        let function = self.library_value("Stdlib", name, span)?;
        Ok(self.node(Kind::Apply(function, self.slice(arguments)), span))
    }

    /// Gives each waiting comparison the cheapest method that its operands' type allows.
    pub(super) fn choose_comparisons(&mut self) -> Result<()> {
        for Comparison { relation, operand, method } in std::mem::take(&mut self.comparisons) {
            let needs_function = match relation {
                Relation::Same | Relation::NotSame => {
                    self.types.declaration(operand).is_some_and(|ty| ty.is(self.predefined.exn))
                }
                _ => self.is_lazy(),
            };
            method.set(match self.flat_method(operand) {
                Some(method) => method,
                None if !needs_function => Method::Structural,
                None => {
                    let name =
                        RELATIONS.iter().find(|row| row.0 == relation).map_or("", |row| row.2);
                    match self.library_value("Stdlib", name, Span::NONE)?.kind {
                        Kind::Variable(function) => Method::Call(function),
                        _ => Method::Structural,
                    }
                }
            });
        }
        Ok(())
    }

    /// The method for a type whose values have no fields.
    fn flat_method(&self, ty: Type<'a>) -> Option<Method> {
        let declaration = self.types.declaration(ty)?;
        let basic = self.predefined;
        let is_any = |types: &[_]| types.iter().any(|&each| declaration.is(each));
        match declaration.definition.get() {
            Definition::Variant(constructors) => {
                constructors.iter().all(|each| each.arguments.is_empty()).then_some(Method::Integer)
            }
            _ if is_any(&[basic.int, basic.char, basic.int32, basic.int64, basic.nativeint]) => {
                Some(Method::Integer)
            }
            _ if is_any(&[basic.float]) => Some(Method::Float),
            _ => is_any(&[basic.string, basic.bytes]).then_some(Method::Structural),
        }
    }
}
