//! By need, does a thunk's cheap arithmetic at once if its operands are small integers already.
//!
//! ```text
//! thunk t: return +(eval n, 1)        join k(t): …
//! …                              ⇒    if small? (peek n): jump k(+(peek n, 1))
//!                                     else: thunk u: return +(eval n, 1); jump k(u)
//! ```

use super::simplify::is_cheap_on_small;
use crate::fast::ir::{Atom, Block, Closure, ClosureKind, End, Expr, Join, Program, Step, Vars};
use landin_format::Primitive::*;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

const MAX_STEPS: usize = 10;

pub(super) fn speculate(program: &mut Program) {
    if program.by_name {
        return;
    }
    for id in program.preorder() {
        let mut block = std::mem::take(&mut program[id]);
        for index in (0..block.steps.len()).rev() {
            if let Step::Closures { members, recursive: false } = &block.steps[index]
                && is_cheap(program, &members[0])
            {
                let thunk = members[0].clone();
                let rest = Block { steps: block.steps.split_off(index + 1), end: block.end };
                let attempt = attempt(program, thunk, rest);
                block.steps.splice(index.., attempt.steps);
                block.end = attempt.end;
            }
        }
        program[id] = block;
    }
}

fn is_cheap(program: &Program, thunk: &Closure) -> bool {
    let body = &program[thunk.body];
    // A big result would make a wrapping primitive stuck.
    let mut may_be_big = false;
    let mut cheap = |step: &Step| match step {
        Step::Let(_, Expr::Eval(x)) => x.as_var().is_some(),
        Step::Let(_, expr @ Expr::Primitive(primitive, operands, _)) => {
            let wraps = matches!(
                primitive,
                WrapAdd | WrapSub | WrapMul | WrapDiv | WrapLsl | WrapLsr | WrapAsr
            );
            let fits = !(wraps && may_be_big);
            may_be_big |= matches!(primitive, Add | Sub | Mul | Div);
            fits && is_cheap_on_small(*primitive)
                && expr.is_pure()
                && operands.iter().all(|x| x.as_var().is_some() || x.as_int().is_some())
        }
        _ => false,
    };
    thunk.kind == ClosureKind::Thunk
        && matches!(body.returned(), Some(Expr::Primitive(..)))
        && body.steps.len() <= MAX_STEPS
        && body.steps.iter().all(&mut cheap)
}

/// Code that binds the thunk's variable to its value or to the thunk, and goes on with `rest`.
fn attempt(program: &mut Program, thunk: Closure, rest: Block) -> Block {
    let (done, suspend, var) = (program.label(), program.label(), program.var());
    let mut names: FxHashMap<Atom, Atom> = FxHashMap::default();
    let (mut tests, mut work) = (Vec::new(), Vec::new());
    let mut result = Atom::UNIT;
    for step in program[thunk.body].steps.clone() {
        let Step::Let(original, mut expr) = step else { continue };
        let evaluates = matches!(expr, Expr::Eval(_));
        for operand in expr.atoms_mut().filter(|operand| operand.as_var().is_some()) {
            *operand = *names.entry(*operand).or_insert_with(|| {
                let peeked = program.var();
                tests.push((peeked, *operand));
                peeked.into()
            });
            result = *operand;
        }
        if !evaluates {
            let fresh = program.var();
            work.push(Step::Let(fresh, expr));
            result = fresh.into();
        }
        names.insert(original.into(), result);
    }

    let mut block = Block { steps: work, end: End::Jump(done, smallvec![result]) };
    for (peeked, operand) in tests.into_iter().rev() {
        let small = program.var();
        let steps = vec![
            Step::Let(peeked, Expr::Peek(operand)),
            Step::Let(small, Expr::IsSmall(peeked.into())),
        ];
        let (then, otherwise) =
            (program.add(block), program.add(Block::ending(End::Jump(suspend, smallvec![]))));
        block = Block { steps, end: End::branch(small.into(), then, otherwise) };
    }
    let params = smallvec![thunk.var];
    let slow = Block {
        steps: vec![Step::closure(Closure { var, ..thunk })],
        end: End::Jump(done, smallvec![var.into()]),
    };
    let joins = [
        Join { label: done, params, body: program.add(rest) },
        Join { label: suspend, params: Vars::new(), body: program.add(slow) },
    ];
    block.steps.splice(0..0, joins.map(Step::Join));
    block
}
