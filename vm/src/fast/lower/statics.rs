//! Finds the functions and blocks that depend on nothing computed at run time. They are made once,
//! when the program loads.

use crate::fast::ir::{Atom, ClosureKind, Expr, Program, Step, Table, Var};

/// A closure, as a place where variables are used.
#[derive(Clone, Copy, Default)]
struct Nest {
    depth: u32,
    /// A closure around it; all those between are dynamic.
    outer: Option<Var>,
}

#[derive(Clone, Copy)]
enum User {
    /// This block has it as a field.
    Block(Var),
    /// This closure's own code names it.
    Closure(Var),
}

/// Whether each variable is static: all are taken to be, until they prove not to be.
pub(super) fn find(program: &Program) -> Table<Var, bool> {
    let mut is_static: Table<Var, bool> = Table::default();
    let mut depths: Table<Var, u32> = Table::default();
    let mut nests: Table<Var, Nest> = Table::default();
    let mut uses: Vec<(Var, User)> = Vec::new();
    let mut pending = vec![(program.entry, None, 0)];
    while let Some((id, owner, depth)) = pending.pop() {
        let block = &program[id];
        let mut named = |depths: &Table<Var, u32>, atom: Atom, block: Option<Var>| {
            let Some(var) = atom.as_var() else { return };
            uses.extend(block.map(|block| (var, User::Block(block))));
            uses.extend(
                owner.filter(|_| depths[var] < depth).map(|owner| (var, User::Closure(owner))),
            );
        };
        for step in &block.steps {
            match step {
                Step::Let(var, expr) => {
                    let constructs = matches!(expr, Expr::Construct(..));
                    (is_static[*var], depths[*var]) = (constructs, depth);
                    expr.atoms().for_each(|atom| named(&depths, atom, constructs.then_some(*var)));
                }
                Step::Closures { members, .. } => {
                    for closure in members {
                        is_static[closure.var] = closure.kind == ClosureKind::Function;
                        depths[closure.var] = depth;
                        nests[closure.var] = Nest { depth: depth + 1, outer: owner };
                        closure.params.iter().for_each(|&param| depths[param] = depth + 1);
                        pending.push((closure.body, Some(closure.var), depth + 1));
                    }
                }
                Step::Join(join) => {
                    join.params.iter().for_each(|&param| depths[param] = depth);
                    pending.push((join.body, owner, depth));
                }
            }
        }
        block.end.atoms().iter().for_each(|&atom| named(&depths, atom, None));
        block.end.binders().iter().for_each(|&var| depths[var] = depth);
        pending.extend(block.end.children().map(|child| (child, owner, depth)));
    }

    uses.sort_unstable_by_key(|&(var, _)| var);
    let mut dynamic: Vec<Var> =
        uses.iter().map(|&(var, _)| var).filter(|&var| !is_static[var]).collect();
    dynamic.dedup();
    let mut passed = Vec::new();
    while let Some(var) = dynamic.pop() {
        let users = uses[uses.partition_point(|other| other.0 < var)..].iter();
        for &(_, user) in users.take_while(|other| other.0 == var) {
            let mut demote =
                |var: Var| dynamic.extend(std::mem::take(&mut is_static[var]).then_some(var));
            match user {
                User::Block(block) => demote(block),
                User::Closure(closure) => {
                    // Every closure between the use and the binder must capture it.
                    let mut next = Some(closure);
                    while let Some(closure) =
                        next.filter(|&closure| nests[closure].depth > depths[var])
                    {
                        demote(closure);
                        passed.push(closure);
                        next = nests[closure].outer;
                    }
                    passed.drain(..).for_each(|closure| nests[closure].outer = next);
                }
            }
        }
    }
    is_static
}
