//! The meaning of core: a plain environment evaluator, with one case for each term.
//!
//! It shares no code with the code generator or the VM. Nothing is ever freed, so it suits only
//! short runs. The three strategies differ in [`Evaluator::pass`] and [`Evaluator::demand`] alone.

mod numbers;
mod primitives;
mod show;

use crate::{Behaviour, End};
use dashu_int::IBig;
use landin_compiler::core::{Literal, Mode, Program, Switch, Term, TermId, Terms, Variable};
use landin_format::{Layout, Shape, Strategy, Tag, with_stack};
use std::collections::VecDeque;

/// Runs a program on this input, for at most `fuel` terms evaluated.
pub fn evaluate(program: &Program, strategy: Strategy, input: &[u8], fuel: u64) -> Behaviour {
    let mut evaluator = Evaluator {
        terms: &program.terms,
        strategy,
        fuel,
        objects: Vec::new(),
        bindings: Vec::new(),
        input: input.iter().copied().collect(),
        output: Vec::new(),
    };
    let shown = evaluator.evaluate(program.root, None).and_then(|result| match program.result {
        Shape::Hidden => Ok(None),
        ref shape => evaluator.show(result, shape).map(Some),
    });
    let end = match shown {
        Ok(text) => End::Value(text),
        Err(Abort::Raised(exception)) => End::Uncaught(evaluator.name_of(exception)),
        Err(Abort::Ended(end)) => end,
    };
    Behaviour { output: evaluator.output, end }
}

/// Names an [`Object`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Value(usize);

/// The index of the innermost binding.
type Environment = Option<usize>;

#[derive(Clone, Debug)]
enum Object {
    Integer(IBig),
    Float(f64),
    /// A string or bytes.
    Text(Vec<u8>),
    Block(Tag, Vec<Value>),
    Array(Vec<Value>),
    Function(Variable, TermId, Environment),
    Delayed(Computation),
    /// Stands for a value, in an environment or a field.
    Suspension(Computation),
}

#[derive(Clone, Copy, Debug)]
enum Computation {
    Waiting(TermId, Environment),
    Running,
    Gave(Value),
    Raised(Value),
}

/// Why there is no value.
enum Abort {
    Raised(Value),
    Ended(End),
}

type Outcome<T = Value> = Result<T, Abort>;

fn stuck<T>(cause: &str) -> Outcome<T> {
    Err(Abort::Ended(End::Stuck(cause.into())))
}

/// What one rule makes of a term.
enum Next {
    Value(Value),
    /// The term in its tail position.
    Term(TermId, Environment),
}

struct Evaluator<'p> {
    terms: &'p Terms,
    strategy: Strategy,
    fuel: u64,
    objects: Vec<Object>,
    bindings: Vec<(Variable, Value, Environment)>,
    input: VecDeque<u8>,
    output: Vec<u8>,
}

impl Evaluator<'_> {
    fn evaluate(&mut self, mut term: TermId, mut environment: Environment) -> Outcome {
        loop {
            self.pay(1)?;
            match with_stack(|| self.step(term, environment))? {
                Next::Value(value) => return Ok(value),
                Next::Term(next, scope) => (term, environment) = (next, scope),
            }
        }
    }

    fn step(&mut self, term: TermId, env: Environment) -> Outcome<Next> {
        let tail = |term, env| Ok(Next::Term(term, env));
        let value = match self.terms[term] {
            Term::Variable(variable) => self.demand(self.lookup(variable, env))?,
            Term::Literal(ref literal) => self.literal(literal),
            Term::Lambda(parameter, body) => self.make(Object::Function(parameter, body, env)),
            Term::Apply(function, argument) => {
                let (function, argument) =
                    (self.evaluate(function, env)?, self.pass(argument, env)?);
                return self.apply(function, argument);
            }
            Term::Let(mode, variable, bound, body) => {
                let bound = match mode {
                    Mode::Machine => self.pass(bound, env)?,
                    Mode::Strict => self.evaluate(bound, env)?,
                    Mode::Name => self.suspend(bound, env),
                };
                return tail(body, self.bind(variable, bound, env));
            }
            Term::LetRec(ref members, body) => return tail(body, self.recursive(members, env)),
            Term::Fix(variable, body) => {
                let env = self.recursive(&[(variable, body)], env);
                self.demand(self.lookup(variable, env))?
            }
            Term::Primitive(primitive, ref operands) => {
                let operands = self.each(operands, env, Self::evaluate)?;
                self.primitive(primitive, &operands)?
            }
            Term::Construct(tag, ref fields) => {
                let fields = self.each(fields, env, Self::pass)?;
                self.make(Object::Block(tag, fields))
            }
            Term::Array(ref elements) => {
                let elements = self.each(elements, env, Self::evaluate)?;
                self.make(Object::Array(elements))
            }
            Term::Field(layout, index, block) => self.field(layout, index, block, env)?,
            Term::Switch(ref switch) => return self.switch(switch, env),
            Term::Try(body, variable, handler) => match self.evaluate(body, env) {
                Err(Abort::Raised(exception)) => {
                    return tail(handler, self.bind(variable, exception, env));
                }
                other => other?,
            },
            Term::Raise(exception) | Term::Reraise(exception) => {
                return Err(Abort::Raised(self.evaluate(exception, env)?));
            }
            Term::Delay(body) => self.make(Object::Delayed(Computation::Waiting(body, env))),
            Term::Force(delayed) => {
                self.evaluate(delayed, env).and_then(|delayed| self.force(delayed))?
            }
            Term::ByStrategy(strict, lazy) => {
                return tail(if self.strategy == Strategy::ByValue { strict } else { lazy }, env);
            }
            Term::If(test, consequent, alternative) => {
                return tail(if self.is_zero(test, env)? { alternative } else { consequent }, env);
            }
            Term::Sequence(first, second) => {
                return self.evaluate(first, env).and(tail(second, env));
            }
            Term::IfZero(test, pair) => {
                let index = u32::from(!self.is_zero(test, env)?);
                match self.terms[pair] {
                    Term::Construct(Tag::TUPLE, ref parts) => {
                        return tail(parts[index as usize], env);
                    }
                    _ => self.field(Layout::tuple(2), index, pair, env)?,
                }
            }
            Term::Successor(number) => {
                let number = self.evaluate(number, env)?;
                self.make_integer(self.integer(number)? + 1)
            }
            Term::NatCase(number, zero, variable, successor) => {
                let number = self.evaluate(number, env)?;
                return match self.integer(number)? {
                    number if number.is_zero() => tail(zero, env),
                    negative if negative < IBig::ZERO => stuck("`case` of a negative number"),
                    positive => {
                        let predecessor = self.make_integer(positive - 1);
                        tail(successor, self.bind(variable, predecessor, env))
                    }
                };
            }
        };
        Ok(Next::Value(value))
    }

    /// An argument or a field.
    fn pass(&mut self, term: TermId, env: Environment) -> Outcome {
        match self.strategy {
            Strategy::ByValue => self.evaluate(term, env),
            Strategy::ByName | Strategy::ByNeed => Ok(self.suspend(term, env)),
        }
    }

    /// The value for which an entry of an environment, or a field, stands.
    fn demand(&mut self, entry: Value) -> Outcome {
        match self.objects[entry.0] {
            Object::Suspension(Computation::Waiting(term, env))
                if self.strategy != Strategy::ByNeed =>
            {
                self.evaluate(term, env)
            }
            Object::Suspension(computation) => self.once(entry, computation, Object::Suspension),
            _ => Ok(entry),
        }
    }

    fn force(&mut self, delayed: Value) -> Outcome {
        match self.objects[delayed.0] {
            Object::Delayed(computation) => self.once(delayed, computation, Object::Delayed),
            _ => stuck("forcing what is not delayed"),
        }
    }

    /// Runs the computation that an object holds, unless it has run, and keeps how it ended.
    fn once(
        &mut self,
        holder: Value,
        computation: Computation,
        hold: fn(Computation) -> Object,
    ) -> Outcome {
        let (term, env) = match computation {
            Computation::Waiting(term, env) => (term, env),
            Computation::Running => return Err(Abort::Ended(End::Loop)),
            Computation::Gave(value) => return Ok(value),
            Computation::Raised(exception) => return Err(Abort::Raised(exception)),
        };
        self.objects[holder.0] = hold(Computation::Running);
        let outcome = self.evaluate(term, env);
        match outcome {
            Ok(value) => self.objects[holder.0] = hold(Computation::Gave(value)),
            Err(Abort::Raised(exception)) => {
                self.objects[holder.0] = hold(Computation::Raised(exception))
            }
            Err(Abort::Ended(_)) => {}
        }
        outcome
    }

    fn apply(&mut self, function: Value, argument: Value) -> Outcome<Next> {
        match self.objects[function.0] {
            Object::Function(parameter, body, env) => {
                Ok(Next::Term(body, self.bind(parameter, argument, env)))
            }
            _ => stuck("applying what is no function"),
        }
    }

    fn recursive(&mut self, members: &[(Variable, TermId)], outer: Environment) -> Environment {
        let first = self.objects.len();
        let numbered = members.iter().zip(first..);
        let env =
            numbered.fold(outer, |env, (member, index)| self.bind(member.0, Value(index), env));
        self.objects.extend(members.iter().map(|&(_, member)| match self.terms[member] {
            Term::Lambda(parameter, body) => Object::Function(parameter, body, env),
            Term::Delay(body) => Object::Delayed(Computation::Waiting(body, env)),
            _ => Object::Suspension(Computation::Waiting(member, env)),
        }));
        env
    }

    fn field(&mut self, layout: Layout, index: u32, block: TermId, env: Environment) -> Outcome {
        let block = self.evaluate(block, env)?;
        match self.objects[block.0] {
            Object::Block(tag, ref fields)
                if (tag, fields.len()) == (layout.tag, layout.size as usize) =>
            {
                self.demand(fields[index as usize])
            }
            _ => stuck("a field of what is no block of its layout"),
        }
    }

    fn switch(&mut self, switch: &Switch, env: Environment) -> Outcome<Next> {
        let value = self.evaluate(switch.scrutinee, env)?;
        let branch = match self.objects[value.0].clone() {
            Object::Integer(number) => {
                let case = switch.integers.iter().find(|(key, _)| IBig::from(*key) == number);
                case.map(|&(_, body)| Next::Term(body, env))
            }
            Object::Block(tag, fields) => {
                let mut cases = switch.blocks.iter();
                cases.find(|case| case.tag == tag && case.fields.len() == fields.len()).map(
                    |case| {
                        let named = case.fields.iter().zip(fields);
                        Next::Term(
                            case.body,
                            named.fold(env, |env, (&name, field)| self.bind(name, field, env)),
                        )
                    },
                )
            }
            _ => None,
        };
        let branch = branch.or(switch.default.map(|body| Next::Term(body, env)));
        branch.map_or(stuck("no branch takes the value"), Ok)
    }

    fn is_zero(&mut self, test: TermId, env: Environment) -> Outcome<bool> {
        let value = self.evaluate(test, env)?;
        Ok(matches!(&self.objects[value.0], Object::Integer(number) if number.is_zero()))
    }

    fn each(
        &mut self,
        terms: &[TermId],
        env: Environment,
        treat: fn(&mut Self, TermId, Environment) -> Outcome,
    ) -> Outcome<Vec<Value>> {
        terms.iter().map(|&term| treat(self, term, env)).collect()
    }

    fn literal(&mut self, literal: &Literal) -> Value {
        self.make(match literal {
            Literal::Unit => Object::Integer(IBig::ZERO),
            Literal::Bool(truth) => Object::Integer((*truth).into()),
            Literal::Int(number) => Object::Integer((*number).into()),
            Literal::Big(number) => Object::Integer((**number).clone()),
            Literal::Float(number) => Object::Float(*number),
            Literal::String(bytes) => Object::Text(bytes.to_vec()),
        })
    }

    fn suspend(&mut self, term: TermId, env: Environment) -> Value {
        self.make(Object::Suspension(Computation::Waiting(term, env)))
    }

    fn make(&mut self, object: Object) -> Value {
        self.objects.push(object);
        Value(self.objects.len() - 1)
    }

    fn bind(&mut self, variable: Variable, value: Value, outer: Environment) -> Environment {
        self.bindings.push((variable, value, outer));
        Some(self.bindings.len() - 1)
    }

    fn lookup(&self, variable: Variable, mut env: Environment) -> Value {
        loop {
            let (bound, value, outer) = self.bindings[env.expect("the program is closed")];
            if bound == variable {
                return value;
            }
            env = outer;
        }
    }

    fn pay(&mut self, work: usize) -> Outcome<()> {
        self.fuel = self.fuel.checked_sub(work as u64).ok_or(Abort::Ended(End::Exhausted))?;
        Ok(())
    }
}
