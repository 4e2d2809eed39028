//! By need, evaluates an argument before the call when that is the first thing the callee does.
//! The order of effects stays, and the caller's thunk is then needless.
//!
//! ```text
//! fun f(x): v = eval x; …        fun f(x): v = x; …
//! thunk t: …                ⇒    thunk t: …
//! f(t)                           f(eval t)
//! ```

use super::Census;
use crate::fast::ir::{Atom, Atoms, BlockId, ClosureKind, Expr, Label, Program, Step, Table, Var};
use smallvec::SmallVec;

/// The positions of the parameters that are evaluated first, in order.
type Forced = SmallVec<[usize; 2]>;

#[derive(Default)]
struct Demand {
    forced: Forced,
    arity: usize,
    /// Whether the callee now relies on its callers.
    binding: bool,
}

pub(super) fn force_early(program: &mut Program, census: &Census) -> bool {
    let evaluates =
        |&id: &BlockId| program[id].expressions().any(|expr| matches!(expr, Expr::Eval(_)));
    if program.by_name || !census.order.iter().any(evaluates) {
        return false;
    }

    let mut functions: Table<Var, Demand> = Table::default();
    let mut labels: Table<Label, Forced> = Table::default();
    let mut thunks: Table<Var, bool> = Table::default();
    for &id in &census.order {
        let mut block = std::mem::take(&mut program[id]);
        for step in &block.steps {
            let Step::Closures { members, .. } = step else { continue };
            for closure in members {
                thunks[closure.var] = closure.kind == ClosureKind::Thunk;
                let (arity, params) = (closure.params.len(), &closure.params);
                let binding = census.only_called(closure.var, arity);
                functions[closure.var] = Demand {
                    forced: prefix(program, closure.body, params, binding),
                    arity,
                    binding,
                };
            }
        }
        for join in block.joins_mut().filter(|join| !census.labels[join.label].guarded) {
            labels[join.label] = prefix(program, join.body, &join.params, true);
        }
        program[id] = block;
    }

    let mut changed = false;
    let demands = |expr: &Expr| {
        let Expr::Call(callee, _) = expr else { return false };
        callee.as_var().is_some_and(|callee| !functions[callee].forced.is_empty())
    };
    for &id in &census.order {
        if !program[id].expressions().any(demands) && program[id].end.transfer_mut().is_none() {
            continue;
        }
        let mut block = std::mem::take(&mut program[id]);
        let mut steps = Vec::with_capacity(block.steps.len());
        let mut force = |forced: &Forced, arguments: &mut Atoms, steps: &mut Vec<Step>| {
            for &position in forced {
                let value = program.var();
                steps.push(Step::Let(
                    value,
                    Expr::Eval(std::mem::replace(&mut arguments[position], value.into())),
                ));
                changed = true;
            }
        };
        for mut step in block.steps {
            if let Step::Let(_, Expr::Call(callee, arguments)) = &mut step
                && let Some(demand) = callee.as_var().map(|callee| &functions[callee])
                && arguments.len() >= demand.arity
            {
                let is_thunk = |&i: &usize| arguments[i].as_var().is_some_and(|var| thunks[var]);
                if demand.binding || demand.forced.iter().any(is_thunk) {
                    force(&demand.forced, arguments, &mut steps);
                }
            }
            steps.push(step);
        }
        if let Some((label, arguments)) = block.end.transfer_mut() {
            force(&labels[label], arguments, &mut steps);
        }
        block.steps = steps;
        program[id] = block;
    }
    changed
}

/// The parameters that a body evaluates before any other effect. If `binding`, it stops doing so.
fn prefix(program: &mut Program, body: BlockId, params: &[Var], binding: bool) -> Forced {
    let block = &mut program[body];
    // An `Eval` in tail position must stay there.
    let count = block.steps.len() - usize::from(block.returned().is_some());
    let mut forced = Forced::new();
    for step in &mut block.steps[..count] {
        let Step::Let(_, expr) = step else { continue };
        match *expr {
            Expr::Eval(x)
                if let Some(i) = params.iter().take(32).position(|&p| Atom::from(p) == x) =>
            {
                forced.push(i);
                if binding {
                    *expr = Expr::Atom(x);
                }
            }
            _ if expr.is_pure() => {}
            _ => break,
        }
    }
    forced.iter().for_each(|&i| program.evaluated[params[i]] |= binding);
    forced
}
