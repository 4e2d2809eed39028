//! Moves a pure step down into the one branch that needs it.
//!
//! ```text
//! p = #0(a, b)                if c is 0: return 0
//! if c is 0: return 0    ⇒    else: p = #0(a, b); return p
//! else: return p
//! ```
//!
//! An allocation keeps its operands alive anyway, so it may also move past calls, into a join point
//! and into a thunk. Any other step stops at a call, which could consume what it reads from. A
//! selector stays, so that the collector can free the rest of its block.

use crate::fast::ir::{Atom, BlockId, ClosureKind, End, Expr, Program, Step, Table, Var};
use smallvec::SmallVec;

/// How far one step moves in one pass.
const MAX_DESCENT: usize = 24;

/// What may move into a block.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Admits {
    #[default]
    Nothing,
    Allocations,
    Anything,
}

/// A block, at its position in preorder.
#[derive(Default)]
struct Node {
    admits: Admits,
    calls: bool,
    children: SmallVec<[u32; 4]>,
    /// The position of the last block inside it.
    last: u32,
    /// The steps moved here, the last first.
    arrivals: Vec<Step>,
}

/// Works on the blocks in `order`, a preorder. Tells whether it moved a thunk, which may then prove
/// needless.
pub(in crate::fast) fn sink(program: &mut Program, order: &[BlockId]) -> bool {
    let mut nodes = tree(program, order);
    // The first and last position at which each variable is used.
    let mut spans: Table<Var, Option<(u32, u32)>> = program.table();
    let mut moved_thunk = false;
    for (here, &id) in order.iter().enumerate().rev() {
        let (here, block) = (here as u32, &program[id]);
        block.end.atoms().iter().for_each(|&atom| widen(&mut spans, atom, here));
        let (mut leaving, mut calls) = (SmallVec::<[(usize, u32); 8]>::new(), false);
        for (index, step) in block.steps.iter().enumerate().rev() {
            let moving = match step {
                Step::Let(var, Expr::Construct(..)) => Some((*var, Admits::Allocations)),
                Step::Let(var, expr) if expr.is_pure() && expr.is_droppable() && !calls => {
                    Some((*var, Admits::Anything))
                }
                Step::Closures { members, recursive: false }
                    if program.selection(&members[0]).is_none() =>
                {
                    Some((members[0].var, Admits::Allocations))
                }
                _ => None,
            };
            let there =
                moving.and_then(|(var, needs)| Some(descend(&nodes, here, spans[var]?, needs)));
            let there = there.unwrap_or(here);
            match step {
                Step::Let(_, expr) => {
                    calls |= expr.is_call();
                    expr.atoms().for_each(|atom| widen(&mut spans, atom, there));
                }
                Step::Closures { members, .. } => {
                    moved_thunk |= there != here && members[0].kind != ClosureKind::Function;
                }
                Step::Join(_) => {}
            }
            leaving.extend((there != here).then_some((index, there)));
        }
        if !leaving.is_empty() {
            let mut places = leaving.iter().rev().peekable();
            let mut index = 0..;
            let leaves = |_: &mut Step| {
                index.next().is_some_and(|i| places.next_if(|place| place.0 == i).is_some())
            };
            let steps: Vec<_> = program[id].steps.extract_if(.., leaves).collect();
            for (step, (_, there)) in steps.into_iter().rev().zip(&leaving) {
                nodes[*there as usize].arrivals.push(step);
            }
        }
        nodes[here as usize].calls = calls;
    }
    for (node, &id) in nodes.into_iter().zip(order).filter(|(node, _)| !node.arrivals.is_empty()) {
        program[id].steps.splice(0..0, node.arrivals.into_iter().rev());
    }
    moved_thunk
}

fn widen(spans: &mut Table<Var, Option<(u32, u32)>>, atom: Atom, at: u32) {
    if let Some(var) = atom.as_var() {
        let (first, last) = spans[var].unwrap_or((at, at));
        spans[var] = Some((first.min(at), last.max(at)));
    }
}

fn tree(program: &Program, order: &[BlockId]) -> Vec<Node> {
    let mut positions: Table<BlockId, u32> = Table::default();
    let mut nodes: Vec<Node> = order.iter().map(|_| Node::default()).collect();
    for (here, &id) in order.iter().enumerate().rev() {
        positions[id] = here as u32;
        let mut admit = |child: BlockId, admits| nodes[positions[child] as usize].admits = admits;
        for step in &program[id].steps {
            match step {
                Step::Join(join) => admit(join.body, Admits::Allocations),
                Step::Closures { members, recursive: false } if members[0].kind.memoizes() => {
                    admit(members[0].body, Admits::Allocations);
                }
                _ => {}
            }
        }
        if let End::Switch(switch) = &program[id].end {
            switch.branches().for_each(|branch| admit(branch, Admits::Anything));
        }
        let mut children = SmallVec::new();
        program[id].each_child(|child| children.push(positions[child]));
        nodes[here].last = children.last().map_or(here as u32, |&child| nodes[child as usize].last);
        nodes[here].children = children;
    }
    nodes
}

/// The innermost block under `from` that holds the whole span and that the step may enter.
fn descend(nodes: &[Node], from: u32, (first, last): (u32, u32), needs: Admits) -> u32 {
    let mut here = from;
    for _ in 0..MAX_DESCENT {
        let node = &nodes[here as usize];
        let before = &node.children[..node.children.partition_point(|&child| child <= first)];
        let blocked = here != from && node.calls && needs == Admits::Anything;
        match before.last().map(|&child| (child, &nodes[child as usize])) {
            Some((child, inner)) if !blocked && last <= inner.last && inner.admits >= needs => {
                here = child
            }
            _ => break,
        }
    }
    here
}
