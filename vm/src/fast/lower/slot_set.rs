//! Sets of slots that share their structure, so that a frame of thousands of slots can have a set
//! at each of thousands of calls.
//!
//! Slots come in words of 64. The first word is inline; word `w` is a node of a binary tree, found
//! by the bits of `w` after its leading one.

use super::code::Register;
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(in crate::fast) struct SlotSet {
    low: u64,
    high: Tree,
}

type Tree = Option<Arc<Node>>;

#[derive(Debug)]
struct Node {
    bits: u64,
    children: [Tree; 2],
    /// One past the highest slot in this subtree.
    end: u32,
}

fn end_of(word: u32, bits: u64) -> u32 {
    if bits == 0 { 0 } else { 64 * word + 64 - bits.leading_zeros() }
}

fn node(word: u32, bits: u64, children: [Tree; 2]) -> Tree {
    let end = children.iter().flatten().map(|child| child.end).fold(end_of(word, bits), u32::max);
    (end > 0).then(|| Arc::new(Node { bits, children, end }))
}

/// The tree at `word`, with the word `target` below it changed.
fn update(tree: &Tree, word: u32, target: u32, change: impl Fn(u64) -> u64) -> Tree {
    let (bits, mut children) =
        tree.as_ref().map_or((0, [None, None]), |node| (node.bits, node.children.clone()));
    if word == target {
        return if change(bits) == bits {
            tree.clone()
        } else {
            node(word, change(bits), children)
        };
    }
    let child = target >> (target.ilog2() - word.ilog2() - 1);
    let side = (child & 1) as usize;
    let changed = update(&children[side], child, target, change);
    if same(&changed, &children[side]) {
        return tree.clone();
    }
    children[side] = changed;
    node(word, bits, children)
}

fn same(a: &Tree, b: &Tree) -> bool {
    a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
}

fn union(word: u32, first: &Tree, second: &Tree) -> Tree {
    let (Some(a), Some(b)) = (first, second) else {
        return first.clone().or_else(|| second.clone());
    };
    if Arc::ptr_eq(a, b) {
        return first.clone();
    }
    let children =
        [0, 1].map(|side| union(2 * word + side as u32, &a.children[side], &b.children[side]));
    let bits = a.bits | b.bits;
    let equal = |node: &&Arc<Node>| {
        node.bits == bits && node.children.iter().zip(&children).all(|(x, y)| same(x, y))
    };
    [a, b].into_iter().find(equal).cloned().or_else(|| node(word, bits, children))
}

#[inline(always)]
fn visit_word(word: u32, mut bits: u64, visit: &mut impl FnMut(Register)) {
    while bits != 0 {
        visit(Register(64 * word + bits.trailing_zeros()));
        bits &= bits - 1;
    }
}

fn visit_tree(word: u32, node: &Node, visit: &mut impl FnMut(Register)) {
    visit_word(word, node.bits, visit);
    for (child, word) in node.children.iter().zip(2 * word..) {
        child.iter().for_each(|child| visit_tree(word, child, visit));
    }
}

impl SlotSet {
    pub fn of(slots: std::ops::Range<u32>) -> SlotSet {
        let mut set = SlotSet::default();
        slots.for_each(|slot| set.set(Register(slot), true));
        set
    }

    pub fn set(&mut self, slot: Register, member: bool) {
        let bit = 1 << (slot.0 % 64);
        let change = |bits: u64| if member { bits | bit } else { bits & !bit };
        match slot.0 / 64 {
            0 => self.low = change(self.low),
            word => self.high = update(&self.high, 1, word, change),
        }
    }

    pub fn add_all(&mut self, other: &SlotSet) {
        self.low |= other.low;
        self.high = union(1, &self.high, &other.high);
    }

    /// One past the highest member.
    pub fn end(&self) -> u32 {
        self.high.as_ref().map_or(end_of(0, self.low), |node| node.end)
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Register)) {
        visit_word(0, self.low, &mut visit);
        if let Some(node) = &self.high {
            visit_tree(1, node, &mut visit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn members(set: &SlotSet) -> Vec<u32> {
        let mut members = Vec::new();
        set.for_each(|slot| members.push(slot.0));
        members.sort_unstable();
        members
    }

    #[test]
    fn changes_leave_earlier_sets_alone() {
        let mut set = SlotSet::of(62..66);
        let earlier = set.clone();
        set.set(Register(100_000), true);
        set.set(Register(64), false);
        assert_eq!((members(&set), set.end()), (vec![62, 63, 65, 100_000], 100_001));
        set.add_all(&earlier);
        set.set(Register(100_000), false);
        assert_eq!((members(&set), set.end()), (members(&earlier), 66));
    }
}
