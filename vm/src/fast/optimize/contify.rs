//! Turns a function whose calls all continue in the same way into a join point.
//!
//! ```text
//! fun fail(u): …; return v           join k(x): …
//! join k(x): …                  ⇒    join fail(u): …; jump k(v)
//! if a is 0: jump k(fail(0))         if a is 0: jump fail(0)
//! else: jump k(fail(1))              else: jump fail(1)
//! ```

use super::Census;
use crate::fast::ir::{
    Atom, Block, BlockId, Closure, ClosureKind, End, Expr, Join, Label, Program, Step, Table, Var,
};
use landin_format::with_stack;
use rustc_hash::FxHashMap;

pub(super) fn contify(program: &mut Program, census: &Census) -> bool {
    let mut analysis = Analysis {
        census,
        program,
        clock: 0,
        joins: Table::default(),
        calls: FxHashMap::default(),
        returns: Vec::new(),
        moved: FxHashMap::default(),
        plans: Vec::new(),
    };
    analysis.block(program.entry, Place::start(program.entry));
    if analysis.plans.is_empty() {
        return false;
    }
    let returns = std::mem::take(&mut analysis.returns).into_iter();
    let returns: Vec<_> =
        returns.map(|(block, place)| (block, analysis.resolve(place).exit)).collect();
    let plans = analysis.plans;
    rewrite(program, &census.order, plans, &returns);
    true
}

/// Where a value goes.
#[derive(Clone, Copy, PartialEq)]
enum Exit {
    /// Out of the closure with this body.
    Return(BlockId),
    /// To a label, as its only argument or not at all.
    Jump { label: Label, passes: bool },
}

/// A continuation, and the body of the closure or `try` that it is reached in.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    exit: Exit,
    guard: BlockId,
}

impl Place {
    fn start(body: BlockId) -> Place {
        Place { exit: Exit::Return(body), guard: body }
    }
}

struct Plan {
    function: Var,
    /// The blocks that end in a call of it.
    calls: Vec<BlockId>,
    /// The join point that it must follow, if that is defined later.
    after: Option<Label>,
}

struct Analysis<'a> {
    program: &'a Program,
    census: &'a Census,
    clock: u32,
    /// When each label was defined, and where if it is no loop's.
    joins: Table<Label, (u32, Option<Place>)>,
    /// For each candidate, its arity and the calls that end a block.
    calls: FxHashMap<Var, (usize, Vec<(BlockId, Place)>)>,
    returns: Vec<(BlockId, Place)>,
    /// By its body, where a function that becomes a join point continues.
    moved: FxHashMap<BlockId, Place>,
    plans: Vec<Plan>,
}

impl Analysis<'_> {
    fn block(&mut self, id: BlockId, place: Place) {
        let block = &self.program[id];
        let mut candidates = Vec::new();
        for step in &block.steps {
            self.clock += 1;
            match step {
                Step::Let(..) => {}
                Step::Closures { members, recursive } => {
                    if let [function @ Closure { kind: ClosureKind::Function, .. }] = &members[..]
                        && !recursive
                        && self.census.only_called(function.var, function.params.len())
                    {
                        self.calls.insert(function.var, (function.params.len(), Vec::new()));
                        candidates.push((function, self.clock));
                    }
                    for closure in members {
                        with_stack(|| self.block(closure.body, Place::start(closure.body)));
                    }
                }
                Step::Join(join) => {
                    self.joins[join.label] = (self.clock, Some(place));
                    with_stack(|| self.block(join.body, place));
                }
            }
        }
        self.end(id, block, place);
        // A later function may hold calls of an earlier one, so it is decided first.
        for (function, time) in candidates.into_iter().rev() {
            self.decide(function, time, place);
        }
    }

    fn end(&mut self, id: BlockId, block: &Block, place: Place) {
        self.clock += 1;
        match &block.end {
            End::Return(_) => self.returns.push((id, place)),
            End::Loop(join, _) => self.joins[join.label] = (self.clock, None),
            _ => {}
        }
        if let Some(Step::Let(result, Expr::Call(callee, arguments))) = block.steps.last()
            && let Some((arity, calls)) = callee.as_var().and_then(|var| self.calls.get_mut(&var))
            && *arity == arguments.len()
        {
            let passes = block.end.atoms() == [Atom::from(*result)];
            let exit = match block.end {
                End::Return(_) if passes => Some(place.exit),
                End::Jump(label, ref rest) if passes || rest.is_empty() => {
                    Some(Exit::Jump { label, passes })
                }
                _ => None,
            };
            calls.extend(exit.map(|exit| (id, Place { exit, ..place })));
        }
        for child in block.end.children() {
            let guarded = matches!(block.end, End::Try { body, .. } if body == child);
            with_stack(|| {
                self.block(child, if guarded { Place { guard: child, ..place } } else { place })
            });
        }
    }

    /// What a place is once the functions decided so far have become join points.
    fn resolve(&mut self, mut place: Place) -> Place {
        let mut settled = |body: BlockId| {
            let known = *self.moved.get(&body)?;
            let resolved = with_stack(|| self.resolve(known));
            self.moved.insert(body, resolved);
            Some(resolved)
        };
        if let Exit::Return(body) = place.exit {
            place.exit = settled(body).map_or(place.exit, |outer| outer.exit);
        }
        place.guard = settled(place.guard).map_or(place.guard, |outer| outer.guard);
        place
    }

    fn decide(&mut self, function: &Closure, time: u32, defined: Place) -> Option<()> {
        let (_, calls) = self.calls.remove(&function.var)?;
        let place = self.resolve(calls.first()?.1);
        let agree = calls.len() == self.census.vars[function.var].count as usize
            && calls.iter().all(|call| self.resolve(call.1) == place);
        let (after, home) = match place.exit {
            Exit::Jump { label, .. } if self.joins[label].0 > time => {
                (Some(label), self.joins[label].1?)
            }
            _ => (None, defined),
        };
        (agree && self.resolve(home).guard == place.guard).then(|| {
            self.moved.insert(function.body, place);
            let calls = calls.into_iter().map(|call| call.0).collect();
            self.plans.push(Plan { function: function.var, calls, after });
        })
    }
}

fn rewrite(
    program: &mut Program,
    order: &[BlockId],
    plans: Vec<Plan>,
    returns: &[(BlockId, Exit)],
) {
    for &(block, exit) in returns {
        if let Exit::Jump { label, passes } = exit {
            let arguments =
                if passes { program[block].end.atoms().into() } else { Default::default() };
            program[block].end = End::Jump(label, arguments);
        }
    }
    let mut labels = FxHashMap::default();
    for plan in plans {
        let label = program.label();
        labels.insert(plan.function, (label, plan.after));
        for block in plan.calls {
            if let Some(Step::Let(_, Expr::Call(_, arguments))) = program[block].steps.pop() {
                program[block].end = End::Jump(label, arguments);
            }
        }
    }
    let mut waiting: FxHashMap<Label, Vec<Join>> = FxHashMap::default();
    for &block in order {
        let mut pending: Vec<Step> = std::mem::take(&mut program[block].steps);
        pending.reverse();
        while let Some(step) = pending.pop() {
            match step {
                Step::Closures { ref members, .. }
                    if let Some((label, after)) = labels.remove(&members[0].var) =>
                {
                    let join =
                        Join { label, params: members[0].params.clone(), body: members[0].body };
                    match after {
                        Some(after) => waiting.entry(after).or_default().push(join),
                        None => pending.push(Step::Join(join)),
                    }
                }
                Step::Join(ref join) => {
                    pending.extend(
                        waiting.remove(&join.label).into_iter().flatten().rev().map(Step::Join),
                    );
                    program[block].steps.push(step);
                }
                _ => program[block].steps.push(step),
            }
        }
    }
}
