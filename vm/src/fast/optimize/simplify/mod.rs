//! Propagates what is known of each value, folds what that decides, and inlines.
//!
//! ```text
//! fun f(x): return #0(x, x)
//! p = f(a)                      ⇒    return a
//! check p #0/2; y = p.1
//! return y
//! ```
//!
//! One walk rebuilds the program. A function, thunk or join point that is used once is *deferred*:
//! its original moves to that use. A small one that is used more often is simplified where it is
//! defined, and that result is *copied* to each use, under fresh names.

mod closures;
mod facts;
mod fold;
mod joins;

pub(super) use fold::is_cheap_on_small;

use super::Census;
use crate::fast::ir::{
    Atom, Block, BlockId, Closure, End, Expr, Join, Label, Program, Step, Table, Var, Vars,
};
use closures::{Known, Outcome};
use facts::{Fact, Facts};
use joins::Target;
use landin_format::with_stack;
use rustc_hash::FxHashMap;

/// Simplifies the program, adding at most about `growth` steps, and takes them from it. Tells
/// whether it did something that another round could build on.
pub(super) fn simplify(program: &mut Program, growth: &mut usize) -> bool {
    let mut simplifier = Simplifier {
        census: Census::of(program),
        substitution: program.table(),
        program,
        growth,
        labels: Table::default(),
        facts: Facts::default(),
        known: Vec::new(),
        deferred: FxHashMap::default(),
        targets: FxHashMap::default(),
        size: 0,
        copies: 0,
        changed: false,
    };
    simplifier.program.entry = simplifier.block(simplifier.program.entry, Context::ORIGINAL);
    simplifier.changed
}

struct Simplifier<'a> {
    program: &'a mut Program,
    census: Census,
    growth: &'a mut usize,
    /// What each variable and label of the input is in the output, where that is not itself.
    substitution: Table<Var, Option<Atom>>,
    labels: Table<Label, Option<Label>>,
    facts: Facts,
    known: Vec<Known>,
    deferred: FxHashMap<Var, Closure>,
    targets: FxHashMap<Label, Target>,
    /// The steps and ends written so far.
    size: usize,
    /// The copies of functions that are being made, one inside the other.
    copies: usize,
    changed: bool,
}

/// How to read the code at hand.
#[derive(Clone, Copy)]
struct Context {
    /// Whether it is earlier output, which must stay as it is.
    copying: bool,
    /// Where its returns jump to, if it is being inlined.
    exit: Option<Label>,
}

impl Context {
    const ORIGINAL: Context = Context { copying: false, exit: None };
    const COPY: Context = Context { copying: true, exit: None };
}

/// What is left of a block.
struct Rest {
    steps: std::vec::IntoIter<Step>,
    end: End,
}

impl Simplifier<'_> {
    fn open(&mut self, id: BlockId, context: Context) -> Rest {
        let block =
            if context.copying { self.program[id].clone() } else { self.program.remove(id) };
        Rest { steps: block.steps.into_iter(), end: block.end }
    }

    fn block(&mut self, id: BlockId, context: Context) -> BlockId {
        let rest = self.open(id, context);
        self.nested(rest, context)
    }

    /// Simplifies code into a new block, and forgets what was learnt on the way.
    fn nested(&mut self, rest: Rest, context: Context) -> BlockId {
        let (mark, mut steps) = (self.facts.mark(), Vec::with_capacity(rest.steps.len().min(8)));
        let end = self.sequence(rest, context, &mut steps);
        self.facts.undo(mark);
        self.size += 1 + steps.len();
        self.program.add(Block { steps, end })
    }

    /// Simplifies code onto the end of `out`.
    fn sequence(&mut self, mut rest: Rest, context: Context, out: &mut Vec<Step>) -> End {
        with_stack(|| {
            while let Some(step) = rest.steps.next() {
                let outcome = match step {
                    Step::Let(var, expr) => self.step(var, expr, context, out),
                    Step::Closures { members, recursive } => {
                        self.closures(members, recursive, &rest, context, out)
                    }
                    Step::Join(join) => {
                        self.join(join, context, out);
                        Outcome::Done
                    }
                };
                if let Outcome::Inline(inlined) = outcome {
                    match self.inline(inlined, rest, context, out) {
                        Ok(unread) => rest = unread,
                        Err(end) => return end,
                    }
                }
            }
            self.end(rest.end, context, out)
        })
    }

    fn atom(&mut self, atom: Atom) -> Atom {
        let atom = atom.as_var().and_then(|var| self.substitution[var]).unwrap_or(atom);
        match *self.facts.of(atom) {
            Fact::Evaluated(value) => value,
            Fact::Function(index) => {
                self.known[index].mentions += 1;
                atom
            }
            _ => atom,
        }
    }

    /// The output's name for a binder.
    fn binder(&mut self, var: Var, context: Context) -> Var {
        if context.copying { self.rename(var) } else { self.keep(var) }
    }

    fn rename(&mut self, var: Var) -> Var {
        let fresh = self.program.var();
        self.program.evaluated[fresh] = self.program.evaluated[var];
        self.substitution[var] = Some(fresh.into());
        self.keep(fresh)
    }

    fn keep(&mut self, var: Var) -> Var {
        if self.program.evaluated[var] {
            self.facts.define(var, Fact::Value);
        }
        var
    }

    fn binders(&mut self, vars: &[Var], context: Context) -> Vars {
        vars.iter().map(|&var| self.binder(var, context)).collect()
    }

    fn substitute(&mut self, vars: &[Var], atoms: &[Atom]) {
        vars.iter().zip(atoms).for_each(|(&var, &atom)| self.substitution[var] = Some(atom));
    }

    fn label(&mut self, label: Label, context: Context) -> Label {
        if context.copying { *self.labels[label].insert(self.program.label()) } else { label }
    }

    /// Takes room for a copy, if there is any left.
    fn afford(&mut self, size: usize) -> bool {
        self.growth.checked_sub(size).map(|left| *self.growth = left).is_some()
    }

    fn step(&mut self, var: Var, mut expr: Expr, context: Context, out: &mut Vec<Step>) -> Outcome {
        expr.atoms_mut().for_each(|atom| *atom = self.atom(*atom));
        match expr {
            Expr::Call(callee, arguments) => self.call(var, callee, arguments, context, out),
            Expr::Eval(thunk) if let Some(closure) = self.take_deferred(thunk) => {
                Outcome::original(var, closure.body)
            }
            _ => {
                self.compute(var, expr, context, out);
                Outcome::Done
            }
        }
    }

    fn end(&mut self, mut end: End, context: Context, out: &mut Vec<Step>) -> End {
        end.atoms_mut().iter_mut().for_each(|atom| *atom = self.atom(*atom));
        match end {
            End::Return(value) if let Some(exit) = context.exit => {
                self.jump(exit, [value][..].into(), out)
            }
            End::Jump(label, arguments) => {
                self.jump(self.labels[label].unwrap_or(label), arguments, out)
            }
            End::Switch(switch) => self.switch(switch, context, out),
            End::Loop(join, arguments)
                if !context.copying && self.census.labels[join.label].count == 0 =>
            {
                self.substitute(&join.params, &arguments);
                let rest = self.open(join.body, context);
                self.sequence(rest, context, out)
            }
            End::Loop(join, arguments) => {
                let (label, params) =
                    (self.label(join.label, context), self.binders(&join.params, context));
                End::Loop(
                    Box::new(Join { label, params, body: self.block(join.body, context) }),
                    arguments,
                )
            }
            End::Try { body, exception, handler } => {
                let body = self.block(body, context);
                let exception = self.binder(exception, context);
                End::Try { body, exception, handler: self.block(handler, context) }
            }
            End::Return(_) | End::Raise(..) | End::Stuck => end,
        }
    }
}
