//! Environments at lifting time: persistent lists with logarithmic lookup, after Myers.

use crate::fast::ir::{Atom, Var};

/// What an entry of the machine's environment will hold.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Value(Atom),
    /// Perhaps a suspension.
    Suspended(Atom),
    /// The delayed value of this thunk. A recursive one is wrapped where it is used.
    Delayed(Var),
}

/// An environment of a [`Scopes`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Scope(u32);

impl Scope {
    pub const EMPTY: Scope = Scope(0);
}

struct Node {
    entry: Entry,
    depth: u32,
    parent: Scope,
    /// A farther ancestor, chosen so that any other is a few hops away.
    skip: Scope,
}

pub(super) struct Scopes(Vec<Node>);

impl Scopes {
    pub fn new() -> Scopes {
        let entry = Entry::Value(Atom::UNIT);
        Scopes(vec![Node { entry, depth: 0, parent: Scope::EMPTY, skip: Scope::EMPTY }])
    }

    fn node(&self, scope: Scope) -> &Node {
        &self.0[scope.0 as usize]
    }

    pub fn depth(&self, scope: Scope) -> u32 {
        self.node(scope).depth
    }

    pub fn bind(&mut self, parent: Scope, entry: Entry) -> Scope {
        let first = self.node(parent).skip;
        let second = self.node(first).skip;
        let depth = self.depth(parent);
        let even = depth - self.depth(first) == self.depth(first) - self.depth(second);
        self.0.push(Node {
            entry,
            depth: depth + 1,
            parent,
            skip: if even { second } else { parent },
        });
        Scope(self.0.len() as u32 - 1)
    }

    /// The environment without its first `count` entries.
    pub fn drop(&self, mut scope: Scope, count: u32) -> Scope {
        let depth = self.depth(scope) - count;
        while self.depth(scope) > depth {
            let node = self.node(scope);
            scope = if self.depth(node.skip) >= depth { node.skip } else { node.parent };
        }
        scope
    }

    pub fn get(&self, scope: Scope, index: u32) -> Entry {
        self.node(self.drop(scope, index)).entry
    }
}
