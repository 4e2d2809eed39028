//! Lets a small function that calls itself be inlined into itself once, which halves its calls.
//!
//! ```text
//! fun f(n):                      fun g(m): if m is 0: return 0
//!   if n is 0: return 0     ⇒              else: return +(f(-(m, 1)), 1)
//!   else:                        fun f(n): if n is 0: return 0
//!     return +(f(-(n, 1)), 1)              else: return +(g(-(n, 1)), 1)
//! ```

use crate::fast::ir::{Atom, BlockId, Closure, End, Expr, Label, Program, Step, Var};
use rustc_hash::FxHashMap;

/// The most steps and blocks in such a function, and in all its copies together.
const MAX_SIZE: usize = 24;
const MAX_GROWTH: usize = 48;

pub(super) fn unroll(program: &mut Program) -> bool {
    let mut changed = false;
    for id in program.preorder() {
        let mut steps = std::mem::take(&mut program[id].steps);
        for step in &mut steps {
            let Step::Closures { members, recursive: true } = step else { continue };
            for index in (0..members.len()).rev() {
                if let Some(twin) = twin(program, &members[index]) {
                    members.insert(index, twin);
                    changed = true;
                }
            }
        }
        program[id].steps = steps;
    }
    changed
}

/// A copy of the function, to which its calls of itself now go, other than the tail calls.
fn twin(program: &mut Program, function: &Closure) -> Option<Closure> {
    let (mut pending, mut calls, mut size) = (vec![function.body], Vec::new(), 0);
    while let Some(id) = pending.pop() {
        let block = &program[id];
        size += 1 + block.steps.len();
        if size > MAX_SIZE || block.steps.iter().any(|step| matches!(step, Step::Closures { .. })) {
            return None;
        }
        let inner = &block.steps[..block.steps.len() - usize::from(block.returned().is_some())];
        let recurs = |step: &Step| matches!(step, Step::Let(_, Expr::Call(callee, _)) if *callee == function.var.into());
        calls.extend((0..inner.len()).filter(|&i| recurs(&inner[i])).map(|i| (id, i)));
        block.each_child(|child| pending.push(child));
    }
    if calls.is_empty() || calls.len() * size > MAX_GROWTH {
        return None;
    }

    let mut copier = Copier { program, vars: FxHashMap::default(), labels: FxHashMap::default() };
    let mut twin = Closure { var: copier.program.var(), ..function.clone() };
    twin.params.iter_mut().for_each(|param| copier.bind(param));
    copier.block(&mut twin.body);
    for (block, index) in calls {
        if let Step::Let(_, Expr::Call(callee, _)) = &mut program[block].steps[index] {
            *callee = twin.var.into();
        }
    }
    Some(twin)
}

/// Copies code that defines no closure, under fresh names.
struct Copier<'a> {
    program: &'a mut Program,
    vars: FxHashMap<Atom, Atom>,
    labels: FxHashMap<Label, Label>,
}

impl Copier<'_> {
    fn bind(&mut self, var: &mut Var) {
        let fresh = self.program.var();
        self.program.evaluated[fresh] = self.program.evaluated[*var];
        self.vars.insert(std::mem::replace(var, fresh).into(), fresh.into());
    }

    fn atom(&self, atom: &mut Atom) {
        *atom = self.vars.get(atom).copied().unwrap_or(*atom);
    }

    fn block(&mut self, id: &mut BlockId) {
        let mut block = self.program[*id].clone();
        for step in &mut block.steps {
            if let Step::Let(var, expr) = step {
                expr.atoms_mut().for_each(|atom| self.atom(atom));
                self.bind(var);
            }
        }
        block.end.atoms_mut().iter_mut().for_each(|atom| self.atom(atom));
        for join in block.joins_mut() {
            join.label = *self.labels.entry(join.label).or_insert(self.program.label());
            join.params.iter_mut().for_each(|param| self.bind(param));
            self.block(&mut join.body);
        }
        match &mut block.end {
            End::Jump(label, _) => *label = self.labels[label],
            End::Switch(switch) => switch.branches_mut().for_each(|branch| self.block(branch)),
            End::Try { body, exception, handler } => {
                self.bind(exception);
                [body, handler].into_iter().for_each(|child| self.block(child));
            }
            _ => {}
        }
        *id = self.program.add(block);
    }
}
