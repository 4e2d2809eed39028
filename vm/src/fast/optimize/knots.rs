//! Turns recursion by self-application, as in the Y combinator, into a recursive function.
//!
//! ```text
//! fun w(x, a):                  fun w(a):
//!   return (eval x)(x, b)   ⇒     return w(b)
//! w(w, c)                       w(c)
//! ```
//!
//! It applies where a function is only ever given itself, and does the same with that parameter.

use super::Census;
use crate::fast::ir::{
    Atom, Block, Closure, ClosureKind, End, Expr, MAX_ARITY, Program, Step, Table, Var,
};

#[derive(Default)]
struct Survey {
    /// The variable that an `Eval` gave this one from.
    origins: Table<Var, Option<Var>>,
    /// The uses of a variable and of its values, other than in `Eval`s; and those in `x(x, …)`.
    uses: Table<Var, i64>,
    self_uses: Table<Var, i64>,
}

impl Survey {
    fn root(&self, atom: Atom) -> Option<Var> {
        atom.as_var().map(|var| self.origins[var].unwrap_or(var))
    }

    /// The variable that an expression applies to itself.
    fn self_applied(&self, expr: &Expr) -> Option<Var> {
        let Expr::Call(callee, arguments) = expr else { return None };
        self.root(*callee).filter(|&root| self.root(arguments[0]) == Some(root))
    }

    /// Whether a step makes a thunk that only applies `x` to itself.
    fn suspends_self_application(&self, program: &Program, step: &Step, x: Var) -> bool {
        let Step::Closures { members, recursive: false } = step else { return false };
        let body = &program[members[0].body];
        let only_that = |step: &Step| match step {
            Step::Let(_, Expr::Eval(thunk)) => self.root(*thunk) == Some(x),
            Step::Let(_, call @ Expr::Call(_, arguments)) => {
                arguments.len() == 1 && self.self_applied(call) == Some(x)
            }
            _ => false,
        };
        matches!(members[0].kind, ClosureKind::Thunk | ClosureKind::NameThunk)
            && body.returned().is_some()
            && body.steps.iter().all(only_that)
    }
}

pub(super) fn tie(program: &mut Program, census: &Census) -> bool {
    let (order, mut survey) = (&census.order, Survey::default());
    let mut found = false;
    for step in order.iter().flat_map(|&id| &program[id].steps) {
        let Step::Let(var, expr) = step else { continue };
        if let Expr::Eval(thunk) = *expr
            && let Some(root) = survey.root(thunk)
        {
            survey.origins[*var] = Some(root);
            survey.uses[root] += i64::from(census.vars[*var].count) - 1;
        } else if let Some(root) = survey.self_applied(expr) {
            survey.self_uses[root] += 2;
            found = true;
        }
    }
    if !found {
        return false;
    }

    let only_self_applied = |var: Var| {
        let uses = i64::from(census.vars[var].count) + survey.uses[var];
        uses > 0 && uses == survey.self_uses[var]
    };
    // For such a function and for its first parameter: the function, and whether that is gone.
    let mut knots: Table<Var, Option<(Var, bool)>> = Table::default();
    let mut changed = false;
    for &id in order {
        let mut steps = std::mem::take(&mut program[id].steps);
        for step in &mut steps {
            if let Step::Closures { members, recursive: recursive @ false } = step
                && let function = &mut members[0]
                && let Some(&x) = function.params.first()
                && only_self_applied(function.var)
                && only_self_applied(x)
            {
                uncurry(program, &survey, function);
                let dropped = function.params.len() > 1;
                function.params.drain(..usize::from(dropped));
                knots[x] = Some((function.var, dropped));
                (knots[function.var], *recursive, changed) = (knots[x], true, true);
            }
        }
        program[id].steps = steps;
    }

    for id in program.preorder() {
        for step in &mut program[id].steps {
            let Step::Let(_, expr) = step else { continue };
            let subject = expr.atoms().next().and_then(|atom| survey.root(atom));
            let Some((function, dropped)) = subject.and_then(|var| knots[var]) else { continue };
            *expr = match expr {
                Expr::Call(_, arguments) if !dropped || arguments.len() > 1 => {
                    arguments[0] = Atom::UNIT;
                    Expr::Call(function.into(), arguments[usize::from(dropped)..].into())
                }
                _ => Expr::Atom(function.into()),
            };
        }
    }
    changed
}

/// Merges `fun w(x): thunk t: x(x); fun g(a): …; return g` into one function. Then `x(x)` is a
/// partial application, so there is no work for its thunk to share.
fn uncurry(program: &mut Program, survey: &Survey, function: &mut Closure) {
    if let Block { steps, end: End::Return(result) } = &program[function.body]
        && let ([x], [thunks @ .., last]) = (&function.params[..], &steps[..])
        && let Step::Closures { members, recursive: false } = last
        && let Closure { var, kind: ClosureKind::Function, ref params, body } = members[0]
        && *result == var.into()
        && params.len() < MAX_ARITY
        && thunks.iter().all(|step| survey.suspends_self_application(program, step, *x))
    {
        let count = thunks.len();
        let thunks: Vec<_> = program[function.body].steps.drain(..count).collect();
        program[body].steps.splice(0..0, thunks);
        program.merge_lambdas(function, MAX_ARITY);
    }
}
