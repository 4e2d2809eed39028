//! The forms that can have any type: bindings, branches, recursion, loops, effects and exceptions.

use super::values::TREE_FIELDS;
use super::{Generator, Language, Name, Type};
use crate::choices::Draw;
use landin_compiler::core::build::Operand;
use landin_compiler::core::{BlockCase, Mode, Switch, Term, TermId, Variable};
use landin_format::Primitive::*;
use landin_format::{BuiltinException, Tag};

impl Generator {
    /// A few definitions, as at the top of a program.
    pub(super) fn definitions(&self, mut draw: Draw, wanted: &Type) -> TermId {
        match draw.below(4) {
            0 => self.term(&mut draw, wanted),
            1 => self.recursion(&mut draw, wanted),
            _ => self.definition(&mut draw, wanted),
        }
    }

    pub(super) fn control(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let has_effects = self.language != Language::Pure;
        match draw.below(40) {
            0..9 => self.definition(draw, wanted),
            9..13 => b.choose(self.test(draw), self.term(draw, wanted), self.term(draw, wanted)),
            13..17 => self.recursion(draw, wanted),
            17..21 => self.switch(draw, wanted),
            21..24 => self.elimination(draw, wanted),
            24..26 => self.handler(draw, wanted),
            26 if draw.one_in(2) => self.raise(draw),
            27 => self.derived(draw, wanted),
            28 if draw.one_in(2) => self.knot(draw, wanted),
            29..32 if has_effects => self.imperative_loop(draw, wanted),
            32.. if has_effects => b.then(self.effect(draw), self.term(draw, wanted)),
            _ => self.definition(draw, wanted),
        }
    }

    fn parameters(&self, draw: &mut Draw, least: usize) -> Vec<Type> {
        let count = if draw.one_in(20) { 9 } else { least + draw.below(3) };
        (0..count).map(|_| self.any_type(draw, 1)).collect()
    }

    /// Binds a value, or a function that its body is likely to call, with all or some arguments.
    fn definition(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let mode =
            draw.pick(&[Mode::Machine, Mode::Machine, Mode::Machine, Mode::Strict, Mode::Name]);
        let (of, value) = if draw.one_in(2) {
            let parameters = self.parameters(draw, 1);
            let result = if draw.one_in(3) { self.any_type(draw, 1) } else { wanted.clone() };
            let of = Type::curried(&parameters, &result);
            let value = self.value(&mut draw.part(), &of);
            (of, value)
        } else {
            let of = if draw.one_in(3) { wanted.clone() } else { self.any_type(draw, 2) };
            let value = self.term(draw, &of);
            (of, value)
        };
        let (names, body) = self
            .binding(std::slice::from_ref(&of), |names| self.using(draw, names[0], &of, wanted));
        self.build.add(Term::Let(mode, names[0], value, body))
    }

    /// A term that most often starts by using this variable.
    fn using(&self, draw: &mut Draw, variable: Variable, of: &Type, wanted: &Type) -> TermId {
        if !of.leads_to(wanted) || !draw.one_in(2) {
            return self.term(draw, wanted);
        }
        let used = self.put_to_use(draw, variable.term(&self.build), of, wanted);
        let (names, body) = self.binding(std::slice::from_ref(wanted), |_| self.term(draw, wanted));
        self.build.add(Term::Let(Mode::Strict, names[0], used, body))
    }

    /// One to three functions that call each other with a smaller counter, and a call of the first.
    fn recursion(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let result = if draw.one_in(4) { self.any_type(draw, 1) } else { wanted.clone() };
        let functions: Vec<_> = (0..draw.pick(&[1, 1, 1, 2, 3]))
            .map(|_| (b.variable("f"), self.parameters(draw, 0)))
            .collect();
        let call = |draw: &mut Draw, function, parameters: &[Type]| {
            parameters.iter().fold(function, |call, of| b.apply(call, self.term(draw, of)))
        };
        let members = functions.iter().map(|(function, parameters)| {
            let definition = self.lambdas(&[&[Type::Int], &parameters[..]].concat(), |names| {
                let base = self.term(draw, &result);
                let (callee, its_parameters) = draw.pick(&functions);
                let again = self.named(Name::Recursion(callee, names[0]));
                let calls = functions.iter().map(|(function, parameters)| {
                    (Name::Recursion(*function, names[0]), Type::curried(parameters, &result))
                });
                let step = match draw.below(5) {
                    0 => call(draw, again, &its_parameters),
                    1 if self.language != Language::Pure => {
                        b.then(self.effect(draw), call(draw, again, &its_parameters))
                    }
                    1 | 2 => {
                        let inner = call(draw, again, &its_parameters);
                        let (names, body) = self
                            .binding(std::slice::from_ref(&result), |_| self.term(draw, &result));
                        b.add(Term::Let(Mode::Machine, names[0], inner, body))
                    }
                    _ => self.with(calls, || self.term(draw, &result)),
                };
                b.choose(b.binary(Le, names[0], 0), base, step)
            });
            (*function, definition)
        });
        let members: Box<[_]> = members.collect();
        let (first, parameters) = &functions[0];
        let count = draw.pick(&[1, 2, 3, 5]);
        if let (&[(itself, definition)], true) = (&members[..], result == *wanted && draw.one_in(4))
        {
            return call(draw, b.apply(b.add(Term::Fix(itself, definition)), count), parameters);
        }
        let started = b.apply(*first, count);
        let body = if result == *wanted && !draw.one_in(3) {
            call(draw, started, parameters)
        } else {
            let of = Type::curried(parameters, &result);
            let (names, body) = self.binding(std::slice::from_ref(&of), |names| {
                self.using(draw, names[0], &of, wanted)
            });
            b.add(Term::Let(Mode::Machine, names[0], started, body))
        };
        b.add(Term::LetRec(members, body))
    }

    /// A `for` loop that updates a reference, which may or may not escape.
    fn imperative_loop(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let initial = b.unary(Ref, self.term(draw, wanted));
        let (names, body) = self.binding(&[Type::Ref(wanted.clone().into())], |names| {
            let (cell, limit) = (names[0], draw.pick(&[1, 2, 4, 12]));
            let turn = |again| {
                self.lambdas(&[Type::Word], |counter| {
                    let update = b.binary(Assign, cell, self.term(draw, wanted));
                    let work =
                        if draw.one_in(2) { b.then(self.effect(draw), update) } else { update };
                    let next = b
                        .strict("i", b.binary(WrapAdd, counter[0], 1), |next| b.apply(again, next));
                    b.choose(b.binary(Lt, counter[0], limit), b.then(work, next), 0)
                })
            };
            b.then(b.recursive("loop", turn, |again| b.apply(again, 0)), b.unary(Deref, cell))
        });
        b.add(Term::Let(Mode::Strict, names[0], initial, body))
    }

    fn effect(&self, draw: &mut Draw) -> TermId {
        let b = &self.build;
        let is_mutable = |of: &Type| matches!(of, Type::Ref(_) | Type::Array(_));
        let places: Vec<_> =
            self.scope.borrow().iter().filter(|(_, of)| is_mutable(of)).cloned().collect();
        match draw.below(8) {
            4.. if !places.is_empty() => match draw.pick(&places) {
                (name, Type::Ref(content)) => {
                    b.binary(Assign, self.named(name), self.term(draw, &content))
                }
                (name, Type::Array(element)) => {
                    let operands = [self.named(name), self.index(draw), self.term(draw, &element)];
                    b.add(Term::Primitive(ArraySet, operands.into()))
                }
                _ => unreachable!("a place is mutable"),
            },
            0 | 4 => b.binary(WriteByte, 1, i64::from(b'a') + draw.below(26) as i64),
            1 => {
                let dropped = self.any_type(draw, 1);
                self.term(draw, &dropped)
            }
            _ => b.binary(WriteString, 1, b.binary(FormatInt, self.term(draw, &Type::Int), 10)),
        }
    }

    fn case(&self, draw: &mut Draw, tag: Tag, fields: &[Type], wanted: &Type) -> BlockCase {
        let (fields, body) = self.binding(fields, |_| self.term(draw, wanted));
        BlockCase { tag, fields, body }
    }

    fn switch(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let is_data = |of: &Type| matches!(of, Type::List(_) | Type::Tuple(_) | Type::Tree);
        let mut kinds: Vec<_> =
            self.scope.borrow().iter().map(|each| each.1.clone()).filter(is_data).collect();
        kinds.extend([
            Type::Int,
            Type::Tree,
            Type::List(wanted.clone().into()),
            Type::Tuple([Type::Int, wanted.clone()].into()),
        ]);
        let of = draw.pick(&kinds);
        let (keys, layouts) = match &of {
            Type::List(element) => (vec![0], vec![vec![(**element).clone(), of.clone()]]),
            Type::Tuple(parts) => (vec![], vec![parts.to_vec()]),
            Type::Tree => (vec![0, 1], TREE_FIELDS.map(<[Type]>::to_vec).into()),
            _ => (draw.pick(&[vec![0], vec![0, 1, 2, 3], vec![7, -1, 255, 2, 1 << 31]]), vec![]),
        };
        let is_partial = of == Type::Int || draw.one_in(3);
        let scrutinee = self.term(draw, &of);
        let mut switch =
            Switch { scrutinee, integers: Vec::new(), blocks: Vec::new(), default: None };
        for key in keys {
            if !(is_partial && draw.one_in(3)) {
                switch.integers.push((key, self.term(draw, wanted)));
            }
        }
        for (tag, fields) in (0..).zip(layouts) {
            if !(is_partial && draw.one_in(3)) {
                switch.blocks.push(self.case(draw, Tag(tag), &fields, wanted));
            }
        }
        switch.default = is_partial.then(|| self.term(draw, wanted));
        self.build.add(Term::Switch(Box::new(switch)))
    }

    /// Makes a function, tuple or container on the spot, and takes the result from it.
    fn elimination(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let of = match draw.below(7) {
            0 => Type::Delayed(wanted.clone().into()),
            1 => Type::Tuple([self.any_type(draw, 1), wanted.clone()].into()),
            2 if self.language != Language::Pure => Type::Array(wanted.clone().into()),
            _ => Type::curried(&self.parameters(draw, 1), wanted),
        };
        let term = self.term(draw, &of);
        self.put_to_use(draw, term, &of, wanted)
    }

    fn raise(&self, draw: &mut Draw) -> TermId {
        let b = &self.build;
        let (tag, name) = draw.pick(&[(0, "First"), (1, "Second")]);
        // Reporting an uncaught exception would evaluate a suspended argument.
        b.strict("x", self.term(draw, &Type::Int), |argument| {
            let fields = [b.string(name.as_bytes()), argument.term(b)];
            b.add(Term::Raise(
                b.add(Term::Construct(Tag(Tag::FIRST_EXCEPTION.0 + tag), fields.into())),
            ))
        })
    }

    fn handler(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let mut body = self.term(draw, wanted);
        if draw.one_in(2) {
            body = b.choose(self.test(draw), self.raise(draw), body);
        }
        let exception = b.variable("e");
        let handler = if draw.one_in(2) {
            self.term(draw, wanted)
        } else {
            let blocks = vec![
                self.case(draw, Tag::FIRST_EXCEPTION, &[Type::Text, Type::Int], wanted),
                self.case(draw, BuiltinException::DivisionByZero.tag(), &[Type::Text], wanted),
                self.case(
                    draw,
                    BuiltinException::InvalidArgument.tag(),
                    &[Type::Text, Type::Text],
                    wanted,
                ),
            ];
            let (scrutinee, default) =
                (exception.term(b), Some(b.add(Term::Reraise(exception.term(b)))));
            b.add(Term::Switch(Box::new(Switch {
                scrutinee,
                integers: Vec::new(),
                blocks,
                default,
            })))
        };
        b.add(Term::Try(body, exception, handler))
    }

    /// The forms that only the published schemes name.
    fn derived(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let number = self.term(draw, &Type::Int);
        if draw.one_in(2) {
            return b.add(Term::IfZero(
                number,
                self.term(draw, &Type::Tuple([wanted.clone(), wanted.clone()].into())),
            ));
        }
        let zero = self.term(draw, wanted);
        let (names, other) = self.binding(&[Type::Int], |_| self.term(draw, wanted));
        b.add(Term::NatCase(b.binary(Monus, number, 0), zero, names[0], other))
    }

    /// A value that is defined by itself, and may well diverge.
    fn knot(&self, draw: &mut Draw, wanted: &Type) -> TermId {
        let b = &self.build;
        let kind = draw.below(3);
        let mut recursive = |of: Type| {
            let (names, (value, body)) = self.binding(std::slice::from_ref(&of), |names| {
                (self.value(&mut draw.part(), &of), self.using(draw, names[0], &of, wanted))
            });
            b.add(Term::LetRec([(names[0], value)].into(), body))
        };
        let pair = Type::Tuple([wanted.clone(), wanted.clone()].into());
        let (delayed, function) =
            (Type::Delayed(wanted.clone().into()), Type::curried(&[Type::Int], wanted));
        match kind {
            0 => b.add(Term::ByStrategy(recursive(delayed), recursive(pair))),
            1 => recursive(function),
            _ => {
                let (names, body) =
                    self.binding(std::slice::from_ref(wanted), |_| self.term(draw, wanted));
                b.add(Term::Fix(names[0], body))
            }
        }
    }
}
