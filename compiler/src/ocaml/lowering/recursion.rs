//! Lowers `let rec`. The lazy machines take any recursive definition as it is. By value, core's
//! `LetRec` takes only functions and delayed values, so the other members are made of those.

use super::{Alias, Binding, Lowering};
use crate::core::{Mode, Term, TermId, Variable};
use crate::diagnostic::Diagnostic;
use crate::ocaml::checked::{Case, Definition, Expression, Kind, Member, Operation};
use crate::source::Span;
use landin_format::{Primitive, Tag};
use rustc_hash::FxHashSet;

/// What evaluating a member does with the members, outside any function or `lazy`.
#[derive(Default)]
struct Uses {
    /// Whether it stores one in a constructor.
    stores: bool,
    /// Where it needs the value of one.
    needs: Option<Span>,
}

/// A value whose size shows in the expression that makes it.
#[derive(Clone, Copy)]
enum Made<'a> {
    Block(Tag, &'a [Expression<'a>]),
    Array(&'a [Expression<'a>]),
}

impl<'a> Made<'a> {
    fn by(expression: Expression<'a>) -> Option<Self> {
        match expression.kind {
            Kind::Construct(tag, fields) => Some(Made::Block(tag, fields)),
            Kind::Array(elements) => Some(Made::Array(elements)),
            Kind::Apply(function, content @ [_])
                if let Kind::Operation(Operation::Primitive(Primitive::Ref)) = function.kind =>
            {
                Some(Made::Array(content))
            }
            _ => None,
        }
    }

    /// What an expression makes after any definitions and statements.
    fn in_the_end(mut expression: Expression<'a>) -> Option<Self> {
        while let Kind::Define(_, rest)
        | Kind::Sequence(_, rest)
        | Kind::Match(_, &[Case { body: rest, .. }], []) = expression.kind
        {
            expression = rest;
        }
        Made::by(expression)
    }
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn recursive(&mut self, members: &[Member<'a>], bindings: &mut Vec<Binding>) {
        let is_direct = |member: &&Member| {
            self.is_lazy || matches!(member.value.kind, Kind::Lambda(..) | Kind::Lazy(_))
        };
        let (direct, others): (Vec<&Member>, Vec<_>) = members.iter().partition(is_direct);
        let (others, plain): (Vec<&Member>, Vec<_>) =
            others.into_iter().partition(|member| member.is_recursive);
        for member in plain {
            bindings.push(Binding::Let(Mode::Machine, member.variable, self.term(member.value)));
        }
        let names = others.iter().map(|member| member.variable).collect();
        let uses: Vec<_> = others.iter().map(|member| self.uses(member.value, &names)).collect();
        let is_cyclic = uses.iter().any(|uses| uses.stores);
        if let Some(span) = uses.iter().find_map(|uses| uses.needs) {
            self.error.get_or_insert_with(|| {
                Diagnostic::error(
                    span,
                    "by value, this definition needs a value that it is still defining",
                )
                .label(span, "needed here, outside any function, `lazy` or constructor")
                .help("by name or by need (`-m kam-lazy`), `let rec` can define any value")
            });
        }

        // Cyclic data starts as a blank, which is filled once the functions exist. Any other value
        // is delayed, and forced then.
        let mut delayed = Vec::new();
        for member in &others {
            match self.blank(member.value).filter(|_| is_cyclic) {
                Some(blank) => bindings.push(Binding::Let(Mode::Strict, member.variable, blank)),
                None => {
                    let thunk = self.terms.temporary();
                    self.aliases.insert(member.variable, Alias::Forced(thunk));
                    delayed.push((member, thunk));
                }
            }
        }
        let mut group: Vec<_> =
            direct.iter().map(|member| (member.variable, self.term(member.value))).collect();
        for &(member, thunk) in &delayed {
            let value = self.term(member.value);
            group.push((thunk, self.terms.add(Term::Delay(value), member.value.span)));
        }
        bindings.push(Binding::Recursive(group));
        for member in others {
            if let Some(Alias::Forced(_)) = self.aliases.get(&member.variable) {
                bindings.push(Binding::Let(
                    Mode::Strict,
                    member.variable,
                    self.aliased(member.variable, member.value.span),
                ));
                self.aliases.remove(&member.variable);
            } else {
                self.fill(member, bindings);
            }
        }
    }

    /// An empty block or array of the size that an expression makes, if that shows.
    fn blank(&mut self, value: Expression<'a>) -> Option<TermId> {
        let (primitive, operands) = match Made::in_the_end(value)? {
            Made::Block(tag, fields) => (Primitive::Blank, [tag.0 as usize, fields.len()]),
            Made::Array(elements) => (Primitive::ArrayMake, [elements.len(), 0]),
        };
        let operands = operands.map(|operand| self.integer(operand, value.span));
        Some(self.primitive(primitive, &operands, value.span))
    }

    fn fill(&mut self, member: &Member<'a>, bindings: &mut Vec<Binding>) {
        let span = member.value.span;
        let value = self.term(member.value);
        let mut steps = Vec::new();
        if let Some(Made::Array(elements)) = Made::in_the_end(member.value) {
            let source = self.share(Mode::Strict, value, bindings);
            for index in 0..elements.len() {
                let operands = [self.variable(source, span), self.integer(index, span)];
                let element = self.primitive(Primitive::ArrayGet, &operands, span);
                let operands =
                    [self.variable(member.variable, span), self.integer(index, span), element];
                steps.push(self.primitive(Primitive::ArraySet, &operands, span));
            }
        } else {
            let operands = [self.variable(member.variable, span), value];
            steps.push(self.primitive(Primitive::Fill, &operands, span));
        }
        bindings.extend(
            steps.into_iter().map(|step| Binding::Let(Mode::Strict, self.terms.temporary(), step)),
        );
    }

    fn uses(&self, value: Expression<'a>, members: &FxHashSet<Variable>) -> Uses {
        #[derive(Clone, Copy, PartialEq)]
        enum Role {
            Result,
            Stored,
            Needed,
        }
        let mut uses = Uses::default();
        let mut pending = vec![(value, Role::Result)];
        let mut definitions = Vec::new();
        while let Some((expression, role)) = pending.pop() {
            let mut need = |parts: &[Expression<'a>]| {
                pending.extend(parts.iter().map(|&part| (part, Role::Needed)))
            };
            let stored = if role == Role::Needed { role } else { Role::Stored };
            match expression.kind {
                Kind::Variable(variable) if members.contains(&variable) && role == Role::Stored => {
                    uses.stores = true
                }
                Kind::Variable(variable) if members.contains(&variable) => {
                    uses.needs = Some(expression.span)
                }
                _ if let Some(Made::Block(_, parts) | Made::Array(parts)) =
                    Made::by(expression) =>
                {
                    pending.extend(parts.iter().map(|&part| (part, stored)))
                }
                Kind::Define(definition, body) => {
                    definitions.push(definition);
                    pending.push((body, role));
                }
                Kind::Sequence(first, rest) => {
                    pending.extend([(first, Role::Needed), (rest, role)])
                }
                Kind::If(condition, yes, no) => {
                    pending.extend([(condition, Role::Needed), (yes, role), (no, role)])
                }
                Kind::Apply(function, arguments) => need(&[&[function], arguments].concat()),
                Kind::Match(subject, &[Case { guard: None, body, .. }], []) => {
                    pending.extend([(subject, Role::Needed), (body, role)])
                }
                Kind::Match(subject, cases, _) | Kind::Try(subject, cases) => {
                    let handlers = if let Kind::Match(_, _, handlers) = expression.kind {
                        handlers
                    } else {
                        &[]
                    };
                    need(&[subject]);
                    cases.iter().chain(handlers).for_each(|case| {
                        need(&Vec::from_iter(case.guard.into_iter().chain([case.body])))
                    });
                }
                Kind::Field(_, _, part) | Kind::Assert(part) => need(&[part]),
                Kind::While(condition, body) => need(&[condition, body]),
                Kind::For(_, first, _, last, body) => need(&[first, last, body]),
                _ => {}
            }
            while let Some(definition) = definitions.pop() {
                match definition {
                    Definition::Let(_, _, value) => pending.push((value, Role::Result)),
                    Definition::Recursive(inner) => {
                        pending.extend(inner.iter().map(|member| (member.value, Role::Result)))
                    }
                    Definition::Group(group) => definitions.extend(&self.groups[group.0]),
                }
            }
        }
        // Storing a member takes a value of known size to stand for this one meanwhile.
        if uses.stores && Made::in_the_end(value).is_none() {
            uses.needs = Some(value.span);
        }
        uses
    }
}
