//! Makes self-recursive functions non-recursive, so that they can be inlined.
//!
//! ```text
//! fun f(g, n):                    fun f(g, m):
//!   if n is 0: return 0     ⇒       loop k(n) from (m):
//!   else: return f(g, g(n))           if n is 0: return 0
//!                                     else: jump k(g(n))
//! ```
//!
//! Tail calls become a loop. Where there are other calls too, and all pass on one function, the
//! recursion moves to an inner function that captures it; a copy is then specialized to it.

use super::Census;
use crate::fast::ir::{
    Atom, Atoms, Block, BlockId, Closure, ClosureKind, End, Expr, Join, Program, Step, Table, Var,
    Vars,
};
use landin_format::with_stack;
use smallvec::smallvec;

/// A larger function would not be copied, so an inner function would only cost.
const MAX_SPECIALIZED_SIZE: usize = 140;

pub(super) fn untie(program: &mut Program, _: &Census) -> bool {
    let entry = program.entry;
    let (inside, origins, applied) = Default::default();
    let mut pass = Pass { program, inside, origins, applied, size: 0, changed: false };
    pass.block(entry, None);
    pass.changed
}

/// How a closure is used inside itself.
#[derive(Default)]
struct SelfUses {
    arity: usize,
    mentions: usize,
    /// The calls with exactly its arguments, by block and step.
    calls: Vec<(BlockId, usize)>,
    tail_calls: usize,
}

struct Pass<'a> {
    program: &'a mut Program,
    /// For the closures around the block at hand.
    inside: Table<Var, Option<Box<SelfUses>>>,
    /// The suspension that a value came from.
    origins: Table<Var, Option<Var>>,
    applied: Table<Var, bool>,
    size: usize,
    changed: bool,
}

impl Pass<'_> {
    fn uses(&mut self, atom: Atom) -> Option<&mut SelfUses> {
        self.inside[atom.as_var()?].as_deref_mut()
    }

    fn mention(&mut self, atom: Atom) {
        if let Some(uses) = self.uses(atom) {
            uses.mentions += 1;
        }
    }

    /// `tail_of` is the function that a tail call here would replace.
    fn block(&mut self, id: BlockId, tail_of: Option<Var>) {
        let mut block = std::mem::take(&mut self.program[id]);
        let tail = block.returned().map(|_| block.steps.len() - 1);
        self.size += 1 + block.steps.len();
        for (index, step) in block.steps.iter_mut().enumerate() {
            match step {
                Step::Let(var, expr) => {
                    expr.atoms().for_each(|atom| self.mention(atom));
                    match expr {
                        Expr::Eval(thunk) => self.origins[*var] = thunk.as_var(),
                        Expr::Call(callee, arguments) if let Some(function) = callee.as_var() => {
                            self.applied[self.origins[function].unwrap_or(function)] = true;
                            if let Some(uses) =
                                self.uses(*callee).filter(|uses| uses.arity == arguments.len())
                            {
                                uses.calls.push((id, index));
                                uses.tail_calls +=
                                    usize::from(tail == Some(index) && tail_of == Some(function));
                            }
                        }
                        _ => {}
                    }
                }
                Step::Closures { members, recursive } => {
                    let untied =
                        members.iter_mut().fold(true, |all, closure| self.closure(closure) & all);
                    if *recursive && untied && members.len() == 1 {
                        (*recursive, self.changed) = (false, true);
                    }
                }
                Step::Join(join) => with_stack(|| self.block(join.body, tail_of)),
            }
        }
        block.end.atoms().iter().for_each(|&atom| self.mention(atom));
        for child in block.end.children() {
            let guarded = matches!(block.end, End::Try { body, .. } if body == child);
            with_stack(|| self.block(child, tail_of.filter(|_| !guarded)));
        }
        self.program[id] = block;
    }

    /// Tells whether the closure no longer names itself.
    fn closure(&mut self, closure: &mut Closure) -> bool {
        let size = self.size;
        self.inside[closure.var] =
            Some(Box::new(SelfUses { arity: closure.params.len(), ..SelfUses::default() }));
        with_stack(|| self.block(closure.body, Some(closure.var)));
        let uses = self.inside[closure.var].take().unwrap_or_default();
        if uses.mentions == 0 || uses.mentions != uses.calls.len() {
            return uses.mentions == 0;
        }

        let mut varies = vec![false; uses.arity];
        for &call in &uses.calls {
            let passed = self.call(call).1.iter().zip(&closure.params);
            passed.zip(&mut varies).for_each(|((&x, &param), varies)| *varies |= x != param.into());
        }
        let passes_function =
            closure.params.iter().zip(&varies).any(|(&p, &varies)| !varies && self.applied[p]);
        let is_loop = uses.tail_calls == uses.mentions;
        let specializes =
            passes_function && varies.contains(&true) && self.size - size <= MAX_SPECIALIZED_SIZE;
        if !is_loop && !specializes {
            return false;
        }

        let (mut inner, mut initial) = (Vars::new(), Atoms::new());
        for (param, _) in closure.params.iter_mut().zip(&varies).filter(|(_, varies)| **varies) {
            let outer = self.program.var();
            self.program.evaluated[outer] = self.program.evaluated[*param];
            inner.push(std::mem::replace(param, outer));
            initial.push(outer.into());
        }
        for &call in &uses.calls {
            let mut varies = varies.iter();
            self.call(call).1.retain(|_| varies.next() == Some(&true));
        }
        let wrapper = match is_loop {
            true => self.as_loop(&uses.calls, inner, initial, closure.body),
            false => self.as_inner_function(&uses.calls, inner, initial, closure.body),
        };
        (closure.body, self.changed) = (self.program.add(wrapper), true);
        true
    }

    fn call(&mut self, (block, index): (BlockId, usize)) -> (&mut Atom, &mut Atoms) {
        match &mut self.program[block].steps[index] {
            Step::Let(_, Expr::Call(callee, arguments)) => (callee, arguments),
            _ => unreachable!("only calls are listed"),
        }
    }

    fn as_loop(
        &mut self,
        calls: &[(BlockId, usize)],
        params: Vars,
        initial: Atoms,
        body: BlockId,
    ) -> Block {
        let label = self.program.label();
        for &call in calls {
            let arguments = std::mem::take(self.call(call).1);
            self.program[call.0].steps.pop();
            self.program[call.0].end = End::Jump(label, arguments);
        }
        Block::ending(End::Loop(Box::new(Join { label, params, body }), initial))
    }

    fn as_inner_function(
        &mut self,
        calls: &[(BlockId, usize)],
        params: Vars,
        initial: Atoms,
        body: BlockId,
    ) -> Block {
        let (var, result) = (self.program.var(), self.program.var());
        calls.iter().for_each(|&call| *self.call(call).0 = var.into());
        let members = smallvec![Closure { var, kind: ClosureKind::Function, params, body }];
        let call = Step::Let(result, Expr::Call(var.into(), initial));
        Block {
            steps: vec![Step::Closures { members, recursive: true }, call],
            end: End::Return(result.into()),
        }
    }
}
