//! Lowers a checked program to core, for one evaluation strategy.

mod decision;
mod example;
mod host;
mod loops;
mod matching;
mod operation;
mod recursion;
mod row;

use super::Result;
use super::checked::{self, Definition, Expression, Kind};
use super::syntax::tree::Constant;
use super::types::{Constructor, Representation};
use crate::core::{Literal, Mode, Program, Term, TermId, Terms, Variable};
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};
use dashu_int::IBig;
use landin_format::{MAX_SMALL, MIN_SMALL, Primitive, Signature, Strategy, Tag, with_stack};
use rustc_hash::FxHashMap;

pub fn lower(
    program: checked::Program,
    sources: &Sources,
    strategy: Strategy,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Program> {
    let mut lowering = Lowering {
        terms: program.terms,
        groups: &program.groups,
        imports: &program.imports,
        sources,
        warnings,
        is_lazy: strategy != Strategy::ByValue,
        unbounded: program.unbounded,
        match_failure: program.match_failure,
        assert_failure: program.assert_failure,
        aliases: FxHashMap::default(),
        mentions: Vec::new(),
        error: None,
    };
    let mut bindings = Vec::new();
    lowering.definition(Definition::Group(program.top), &mut bindings);
    let result = match &program.exports[..] {
        [] => lowering.term(program.result.0),
        exports => lowering.exports(exports, &mut bindings),
    };
    let root = lowering.bound(bindings, result);
    if let Some(error) = lowering.error {
        return Err(error);
    }
    let exports = program.exports.into_iter().map(|(_, signature)| signature).collect();
    Ok(Program {
        terms: lowering.terms,
        root,
        result: program.result.1,
        imports: program.imports,
        exports,
    })
}

/// What stands in core for a variable of the checked program, where that is not the variable itself.
#[derive(Clone, Copy)]
enum Alias {
    Variable(Variable),
    /// The value that this variable holds delayed.
    Forced(Variable),
}

/// A `Let` or a `LetRec` whose body is still to come.
enum Binding {
    Let(Mode, Variable, TermId),
    Recursive(Vec<(Variable, TermId)>),
}

struct Lowering<'a, 'p> {
    terms: Terms,
    groups: &'p [Vec<Definition<'a>>],
    imports: &'p [Signature],
    sources: &'p Sources,
    warnings: &'p mut Vec<Diagnostic>,
    is_lazy: bool,
    unbounded: bool,
    match_failure: &'a Constructor<'a>,
    assert_failure: &'a Constructor<'a>,
    aliases: FxHashMap<Variable, Alias>,
    /// How many terms name each variable.
    mentions: Vec<u32>,
    /// The first definition that this strategy cannot evaluate.
    error: Option<Diagnostic>,
}

impl<'a> Lowering<'a, '_> {
    fn term(&mut self, expression: Expression<'a>) -> TermId {
        with_stack(|| self.form(expression))
    }

    fn all(&mut self, expressions: &[Expression<'a>]) -> Box<[TermId]> {
        expressions.iter().map(|expression| self.term(expression)).collect()
    }

    fn form(&mut self, expression: Expression<'a>) -> TermId {
        let span = expression.span;
        let term = match expression.kind {
            Kind::Variable(variable) => return self.aliased(variable, span),
            Kind::Unit => Term::Literal(Literal::Unit),
            Kind::Bool(value) => Term::Literal(Literal::Bool(value)),
            Kind::Constant(constant) => Term::Literal(literal(constant)),
            Kind::Operation(_) => return self.application(expression, &[], span),
            Kind::Apply(function, arguments) => return self.application(function, arguments, span),
            Kind::Lambda(parameter, body) => Term::Lambda(parameter, self.term(body)),
            Kind::Define(..) => return self.definitions(expression),
            Kind::Match(scrutinee, cases, handlers) => {
                return self.match_with(scrutinee, cases, handlers, span);
            }
            Kind::Try(body, handlers) => return self.try_with(body, handlers, span),
            Kind::Construct(tag, fields) => Term::Construct(tag, self.all(fields)),
            Kind::Array(elements) => Term::Array(self.all(elements)),
            Kind::Field(layout, index, block) => Term::Field(layout, index, self.term(block)),
            Kind::If(condition, yes, no) => {
                let [condition, yes, no] = [condition, yes, no].map(|part| self.term(part));
                return self.conditional(condition, yes, no, span);
            }
            Kind::Sequence(first, rest) => Term::Sequence(self.term(first), self.term(rest)),
            Kind::While(condition, body) => return self.while_loop(condition, body, span),
            Kind::For(counter, first, direction, last, body) => {
                return self.for_loop(counter, [first, last], direction, body, span);
            }
            Kind::Assert(condition) => return self.assertion(condition, span),
            Kind::Lazy(inner) => Term::Delay(self.term(inner)),
        };
        self.terms.add(term, span)
    }

    fn definitions(&mut self, mut expression: Expression<'a>) -> TermId {
        let mut bindings = Vec::new();
        while let Kind::Define(definition, body) = expression.kind {
            self.definition(definition, &mut bindings);
            expression = body;
        }
        let body = self.term(expression);
        self.bound(bindings, body)
    }

    fn definition(&mut self, definition: Definition<'a>, bindings: &mut Vec<Binding>) {
        match definition {
            Definition::Let(mode, variable, value) => {
                bindings.push(Binding::Let(mode, variable, self.term(value)));
                // A top-level pattern's variable was an alias while its value was matched.
                self.aliases.remove(&variable);
            }
            Definition::Recursive(members) => self.recursive(members, bindings),
            Definition::Group(group) => {
                with_stack(|| {
                    self.groups[group.0]
                        .iter()
                        .for_each(|&member| self.definition(member, bindings))
                });
            }
        }
    }

    /// A term under some bindings.
    fn bound(&mut self, bindings: Vec<Binding>, body: TermId) -> TermId {
        bindings.into_iter().rfold(body, |body, binding| match binding {
            Binding::Let(mode, variable, value) => {
                self.terms.add(Term::Let(mode, variable, value, body), self.terms.span(value))
            }
            Binding::Recursive(members) => match members.first() {
                Some(&(_, first)) => {
                    self.terms.add(Term::LetRec(members.into(), body), self.terms.span(first))
                }
                None => body,
            },
        })
    }

    /// A variable that holds a term's value, or its suspension.
    fn share(&mut self, mode: Mode, value: TermId, bindings: &mut Vec<Binding>) -> Variable {
        match self.terms[value] {
            Term::Variable(variable) if mode == Mode::Machine || !self.is_lazy => variable,
            _ => {
                let variable = self.terms.temporary();
                bindings.push(Binding::Let(mode, variable, value));
                variable
            }
        }
    }

    fn aliased(&mut self, variable: Variable, span: Span) -> TermId {
        match self.aliases.get(&variable) {
            None => self.variable(variable, span),
            Some(&Alias::Variable(other)) => self.variable(other, span),
            Some(&Alias::Forced(delayed)) => {
                let delayed = self.variable(delayed, span);
                self.terms.add(Term::Force(delayed), span)
            }
        }
    }

    fn variable(&mut self, variable: Variable, span: Span) -> TermId {
        self.mentions.resize(self.terms.variable_count(), 0);
        self.mentions[variable.0 as usize] += 1;
        self.terms.add(Term::Variable(variable), span)
    }

    fn literal(&mut self, literal: Literal, span: Span) -> TermId {
        self.terms.add(Term::Literal(literal), span)
    }

    fn integer(&mut self, value: impl TryInto<i64>, span: Span) -> TermId {
        self.literal(Literal::Int(value.try_into().unwrap_or(MAX_SMALL)), span)
    }

    fn string(&mut self, text: &str, span: Span) -> TermId {
        self.literal(Literal::String(text.as_bytes().into()), span)
    }

    fn primitive(&mut self, primitive: Primitive, operands: &[TermId], span: Span) -> TermId {
        self.terms.add(Term::Primitive(primitive, operands.into()), span)
    }

    fn call(&mut self, function: TermId, arguments: &[TermId], span: Span) -> TermId {
        arguments.iter().fold(function, |function, &argument| {
            self.terms.add(Term::Apply(function, argument), span)
        })
    }

    fn lambda(&mut self, parameters: &[Variable], body: TermId, span: Span) -> TermId {
        parameters
            .iter()
            .rfold(body, |body, &parameter| self.terms.add(Term::Lambda(parameter, body), span))
    }

    fn not(&mut self, condition: TermId, span: Span) -> TermId {
        let [yes, no] = [false, true].map(|value| self.literal(Literal::Bool(value), span));
        self.conditional(condition, yes, no, span)
    }

    /// `if not c then a else b` is `if c then b else a`.
    fn conditional(&mut self, condition: TermId, yes: TermId, no: TermId, span: Span) -> TermId {
        let is = |term, value| self.terms[term] == Term::Literal(Literal::Bool(value));
        match self.terms[condition] {
            Term::If(negated, a, b) if is(a, false) && is(b, true) => {
                self.terms.add(Term::If(negated, no, yes), span)
            }
            _ => self.terms.add(Term::If(condition, yes, no), span),
        }
    }

    fn assertion(&mut self, condition: Expression<'a>, span: Span) -> TermId {
        let failure = self.raise_with_place(self.assert_failure, span);
        if let Kind::Bool(false) = condition.kind {
            return failure;
        }
        let (condition, unit) = (self.term(condition), self.literal(Literal::Unit, span));
        self.conditional(condition, unit, failure, span)
    }

    /// Raises an exception that tells a file, a line and a column, which OCaml counts from 0.
    fn raise_with_place(&mut self, exception: &Constructor, span: Span) -> TermId {
        let Representation::Exception { tag, name, .. } = exception.representation else {
            unreachable!("the predefined failures are exceptions");
        };
        let source = self.sources.find(span).unwrap_or(self.sources.user());
        let position = source.position(span.start);
        let place = [
            self.string(&source.name, span),
            self.integer(position.line, span),
            self.integer(position.column - 1, span),
        ];
        let place = self.terms.add(Term::Construct(Tag::TUPLE, place.into()), span);
        self.raise(tag, name, place, span)
    }

    fn raise(&mut self, tag: Tag, name: &str, argument: TermId, span: Span) -> TermId {
        let fields = [self.string(name, span), argument];
        let exception = self.terms.add(Term::Construct(tag, fields.into()), span);
        self.terms.add(Term::Raise(exception), span)
    }
}

fn literal(constant: Constant) -> Literal {
    match constant {
        Constant::Integer(_, value @ MIN_SMALL..=MAX_SMALL) => Literal::Int(value),
        Constant::Integer(_, value) => Literal::Big(Box::new(value.into())),
        Constant::Huge(digits) => Literal::Big(Box::new(digits.parse().unwrap_or(IBig::ZERO))),
        Constant::Float(value) => Literal::Float(value),
        Constant::Char(byte) => Literal::Int(byte.into()),
        Constant::String(bytes) => Literal::String(bytes.into()),
    }
}
