//! Counts how each variable and label is used.

use crate::fast::ir::{Atom, BlockId, End, Expr, Label, Program, Step, Table, Var};

/// How a variable is used.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub count: u32,
    /// The uses as a callee, and the fewest arguments in one.
    pub calls: u32,
    pub fewest_arguments: u8,
    /// Whether it is a closure that an `Eval` in its own region names.
    pub evaluated_here: bool,
}

/// How a label is used.
#[derive(Clone, Copy, Default)]
pub(super) struct Jumps {
    pub count: u32,
    /// Whether one comes from another region.
    pub remote: bool,
    /// Whether one comes from under another handler.
    pub guarded: bool,
}

/// The counts for a program. A *region* is the body of a closure, a loop or a `try`, without the
/// regions inside it; code moved within one runs no more often, and under the same handler.
#[derive(Default)]
pub(super) struct Census {
    pub vars: Table<Var, Uses>,
    pub labels: Table<Label, Jumps>,
    /// The blocks, each before those inside it, which follow in order.
    pub order: Vec<BlockId>,
}

impl Census {
    pub fn of(program: &Program) -> Census {
        let mut census = Census { vars: program.table(), ..Census::default() };
        let mut closures: Table<Var, Option<BlockId>> = program.table();
        let mut joins: Table<Label, (BlockId, BlockId)> = Table::default();
        let mut pending = vec![(program.entry, program.entry, program.entry)];
        while let Some((id, region, guard)) = pending.pop() {
            let (block, siblings) = (&program[id], pending.len());
            census.order.push(id);
            for step in &block.steps {
                match step {
                    Step::Let(_, expr) => {
                        expr.atoms().for_each(|atom| census.count(atom));
                        match (expr, expr.atoms().next().and_then(Atom::as_var)) {
                            (Expr::Call(_, arguments), Some(var)) => {
                                census.call(var, arguments.len())
                            }
                            (Expr::Eval(_), Some(var)) if closures[var] == Some(region) => {
                                census.vars[var].evaluated_here = true;
                            }
                            _ => {}
                        }
                    }
                    Step::Closures { members, .. } => {
                        for closure in members {
                            closures[closure.var] = Some(region);
                            pending.push((closure.body, closure.body, closure.body));
                        }
                    }
                    Step::Join(join) => {
                        joins[join.label] = (region, guard);
                        pending.push((join.body, region, guard));
                    }
                }
            }
            block.end.atoms().iter().for_each(|&atom| census.count(atom));
            match &block.end {
                End::Jump(label, _) => {
                    census.labels[*label].count += 1;
                    census.labels[*label].remote |= joins[*label].0 != region;
                    census.labels[*label].guarded |= joins[*label].1 != guard;
                }
                End::Switch(switch) => {
                    pending.extend(switch.branches().map(|body| (body, region, guard)))
                }
                End::Loop(join, _) => {
                    joins[join.label] = (join.body, guard);
                    pending.push((join.body, join.body, guard));
                }
                End::Try { body, handler, .. } => {
                    pending.extend([(*body, *body, *body), (*handler, region, guard)])
                }
                _ => {}
            }
            pending[siblings..].reverse();
        }
        census
    }

    fn count(&mut self, atom: Atom) {
        if let Some(var) = atom.as_var() {
            self.vars[var].count += 1;
        }
    }

    fn call(&mut self, callee: Var, arguments: usize) {
        let uses = &mut self.vars[callee];
        let fewest = if uses.calls == 0 { u8::MAX } else { uses.fewest_arguments };
        uses.fewest_arguments = fewest.min(arguments as u8);
        uses.calls += 1;
    }

    /// Whether every use of a function gives it all of its arguments.
    pub fn only_called(&self, function: Var, arity: usize) -> bool {
        let uses = self.vars[function];
        uses.count == uses.calls && usize::from(uses.fewest_arguments) >= arity
    }
}
