//! A program: the arena of its blocks, and the source of fresh names.

use super::{Atom, Block, BlockId, Closure, ClosureKind, End, Expr, Id, Label, Step, Table, Var};
use std::ops::{Index, IndexMut};

/// A whole program. Blocks that the entry does not lead to are garbage.
#[derive(Default)]
pub(in crate::fast) struct Program {
    blocks: Vec<Block>,
    /// Emptied blocks, for reuse.
    free: Vec<BlockId>,
    pub entry: BlockId,
    vars: u32,
    labels: u32,
    /// Whether it has a `NameThunk`. Then an `Eval` cannot be shared, nor its result relied on.
    pub by_name: bool,
    /// The parameters that are known to be no suspension.
    pub evaluated: Table<Var, bool>,
}

impl Program {
    pub fn var(&mut self) -> Var {
        self.vars += 1;
        Var(self.vars - 1)
    }

    /// A table with room for the variables so far.
    pub fn table<T: Default>(&self) -> Table<Var, T> {
        Table::with_room(self.vars as usize)
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub fn add(&mut self, block: Block) -> BlockId {
        let id = self.free.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            BlockId(self.blocks.len() as u32 - 1)
        });
        self[id] = block;
        id
    }

    /// Takes a block out for good.
    pub fn remove(&mut self, id: BlockId) -> Block {
        self.free.push(id);
        std::mem::take(&mut self[id])
    }

    /// Turns `fun(x): fun g(y): body; return g` into `fun(x, y): body`.
    pub fn merge_lambdas(&mut self, function: &mut Closure, max_arity: usize) {
        while let Block { steps, end: End::Return(result) } = &self[function.body]
            && let [Step::Closures { members, recursive: false }] = &steps[..]
            && let inner @ Closure { kind: ClosureKind::Function, .. } = &members[0]
            && *result == inner.var.into()
            && function.params.len() + inner.params.len() <= max_arity
        {
            function.params.extend_from_slice(&inner.params);
            let outer = std::mem::replace(&mut function.body, inner.body);
            self.remove(outer);
        }
    }

    /// The block and the index, if a thunk only takes a field. The collector can do that for it,
    /// and then frees the other fields.
    pub fn selection(&self, thunk: &Closure) -> Option<(Atom, u32)> {
        use {Expr::*, Step::Let};
        let body = &self[thunk.body];
        let (whole, value, steps) = match body.steps[..] {
            [Let(value, Eval(whole)), ref steps @ ..] => (whole, value.into(), steps),
            [Let(_, Check(whole, _)), ..] => (whole, whole, &body.steps[..]),
            _ => return None,
        };
        match (steps, body.returned()?) {
            (&[Let(_, Check(..)), Let(field, Field(of, index)), _], &Eval(last))
                if thunk.kind == ClosureKind::Thunk && [of, last] == [value, field.into()] =>
            {
                Some((whole, index))
            }
            _ => None,
        }
    }

    /// The blocks under `root`, each before those inside it, which follow in order.
    pub fn blocks_under(&self, root: BlockId) -> Vec<BlockId> {
        let (mut order, mut pending) = (Vec::new(), vec![root]);
        while let Some(id) = pending.pop() {
            order.push(id);
            let siblings = pending.len();
            self[id].each_child(|child| pending.push(child));
            pending[siblings..].reverse();
        }
        order
    }

    /// All blocks that are not garbage, in that order.
    pub fn preorder(&self) -> Vec<BlockId> {
        self.blocks_under(self.entry)
    }
}

impl Index<BlockId> for Program {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl IndexMut<BlockId> for Program {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.index()]
    }
}
