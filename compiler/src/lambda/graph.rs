//! A pure λ-term with de Bruijn indices, in which equal subterms are one node.
//!
//! Generated programs of millions of nodes repeat themselves a great deal. Each large closed
//! subterm that repeats becomes one top-level function, which goes to the image's table.

use crate::core::{Literal, Mode, Term, TermId, Terms, Variable};
use crate::source::{Source, Span};
use landin_format::with_stack;
use rustc_hash::FxHashMap;

/// A step of a term in postfix order.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// By its index, from 0.
    Variable(u32),
    Lambda,
    Apply,
    /// `let x = e in body`, with `x` bound in both.
    Define,
}

/// Where a step is in a text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origin {
    pub term: Span,
    /// The name that it binds.
    pub name: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct NodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Variable(u32),
    Lambda(NodeId),
    Apply(NodeId, NodeId),
    Define(NodeId, NodeId),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    form: Form,
    /// How many enclosing binders it needs to be closed.
    reach: u32,
    /// Its number of steps.
    size: u32,
    /// The number of steps up to the end of its first occurrence.
    first_end: u32,
}

/// The parts of a node come before it.
#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    known: FxHashMap<Form, NodeId>,
    operands: Vec<NodeId>,
    steps: u32,
}

impl Graph {
    /// The fewest steps of a λ that is worth a definition.
    const SHARED_LAMBDA: u32 = 16;
    /// Likewise of any other term, for which each use costs a call.
    const SHARED_COMPUTATION: u32 = 32;

    pub fn push(&mut self, step: Step) {
        let mut operand = || {
            let id = self.operands.pop().expect("the steps are those of a term");
            (id, self.nodes[id.0 as usize])
        };
        let (form, reach, size) = match step {
            Step::Variable(index) => (Form::Variable(index), index + 1, 1),
            Step::Lambda => {
                let (id, body) = operand();
                (Form::Lambda(id), body.reach.saturating_sub(1), body.size + 1)
            }
            Step::Apply | Step::Define => {
                let ((right_id, right), (left_id, left)) = (operand(), operand());
                let (reach, size) = (left.reach.max(right.reach), left.size + right.size + 1);
                match step {
                    Step::Apply => (Form::Apply(left_id, right_id), reach, size),
                    _ => (Form::Define(left_id, right_id), reach.saturating_sub(1), size),
                }
            }
        };
        self.steps += 1;
        let id = *self.known.entry(form).or_insert_with(|| {
            self.nodes.push(Node { form, reach, size, first_end: self.steps });
            NodeId(self.nodes.len() as u32 - 1)
        });
        self.operands.push(id);
    }

    /// Which nodes become definitions.
    fn shared(&self) -> Vec<bool> {
        let mut uses = vec![0_u8; self.nodes.len()];
        let mut shared = vec![false; self.nodes.len()];
        uses[self.operands[0].0 as usize] = 1;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let (least, parts) = match node.form {
                Form::Variable(_) => continue,
                Form::Lambda(body) => (Self::SHARED_LAMBDA, [Some(body), None]),
                Form::Apply(left, right) | Form::Define(left, right) => {
                    (Self::SHARED_COMPUTATION, [Some(left), Some(right)])
                }
            };
            shared[index] = node.reach == 0 && node.size >= least && uses[index] > 1;
            let copies = if shared[index] { 1 } else { uses[index] };
            for part in parts.into_iter().flatten() {
                uses[part.0 as usize] = uses[part.0 as usize].saturating_add(copies);
            }
        }
        shared
    }

    /// The term in core. `origins` has an entry for each step, or none at all.
    pub fn into_core(self, terms: &mut Terms, source: &Source, origins: &[Origin]) -> TermId {
        let shared = self.shared();
        let Self { nodes, operands, steps, known } = self;
        drop(known);
        let names = vec![None; nodes.len()];
        let mut writer = Writer { nodes: &nodes, terms, source, origins, names, scope: Vec::new() };
        let mut definitions = Vec::new();
        for (index, node) in nodes.iter().enumerate().filter(|(index, _)| shared[*index]) {
            let mut function = writer.term(NodeId(index as u32), node.first_end);
            if !matches!(node.form, Form::Lambda(_)) {
                // As a function it is computed as often as before, and keeps no result alive.
                let ignored = writer.terms.temporary();
                function = writer.terms.add(Term::Lambda(ignored, function), Span::NONE);
            }
            let name = writer.terms.temporary();
            writer.names[index] = Some(name);
            definitions.push((name, function));
        }
        let root = writer.term(operands[0], steps);
        definitions.into_iter().rfold(root, |body, (name, function)| {
            terms.add(Term::Let(Mode::Machine, name, function, body), Span::NONE)
        })
    }
}

struct Writer<'w> {
    nodes: &'w [Node],
    terms: &'w mut Terms,
    source: &'w Source,
    origins: &'w [Origin],
    /// The definition of each node that has one so far.
    names: Vec<Option<Variable>>,
    /// The enclosing binders, and whether each has been named yet.
    scope: Vec<(Variable, bool)>,
}

impl Writer<'_> {
    /// The occurrence of a node that ends after so many steps.
    fn term(&mut self, id: NodeId, end: u32) -> TermId {
        let span = self.origin(end).term;
        let term = match (self.names[id.0 as usize], self.nodes[id.0 as usize].form) {
            (Some(name), Form::Lambda(_)) => Term::Variable(name),
            (Some(name), _) => Term::Apply(
                self.terms.add(Term::Variable(name), span),
                self.terms.add(Term::Literal(Literal::Unit), span),
            ),
            (None, form) => with_stack(|| self.form(form, end)),
        };
        self.terms.add(term, span)
    }

    fn form(&mut self, form: Form, end: u32) -> Term {
        let before = |last: NodeId| end - 1 - self.nodes[last.0 as usize].size;
        match form {
            Form::Variable(index) => {
                let binder = self.scope.iter_mut().nth_back(index as usize);
                let (variable, is_named) = binder.expect("the term is closed");
                *is_named = true;
                Term::Variable(*variable)
            }
            Form::Lambda(body) => {
                let (parameter, body, _) = self.under(end, body, end - 1);
                Term::Lambda(parameter, body)
            }
            Form::Apply(function, argument) => {
                let function = self.term(function, before(argument));
                Term::Apply(function, self.term(argument, end - 1))
            }
            Form::Define(value, body) => {
                let (itself, mut value, is_recursive) = self.under(end, value, before(body));
                if is_recursive {
                    value = self.terms.add(Term::Fix(itself, value), self.terms.span(value));
                }
                let (name, body, _) = self.under(end, body, end - 1);
                Term::Let(Mode::Machine, name, value, body)
            }
        }
    }

    /// A new variable for a binder, a term in its scope, and whether that names it.
    fn under(&mut self, binder_end: u32, body: NodeId, end: u32) -> (Variable, TermId, bool) {
        let name = &self.source.text[self.source.range(self.origin(binder_end).name)];
        let variable = match str::from_utf8(name) {
            Ok(name) if !name.is_empty() => self.terms.variable(name),
            _ => self.terms.temporary(),
        };
        self.scope.push((variable, false));
        let body = self.term(body, end);
        (variable, body, self.scope.pop().is_some_and(|(_, is_named)| is_named))
    }

    fn origin(&self, end: u32) -> Origin {
        self.origins.get(end as usize - 1).copied().unwrap_or_default()
    }
}
