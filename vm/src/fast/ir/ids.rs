//! Indices, each kind with a type of its own, and tables by them.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// An index into a [`Table`].
pub(in crate::fast) trait Id: Copy {
    fn index(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(in crate::fast) struct $name(pub u32);

        impl $crate::fast::ir::Id for $name {
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
pub(in crate::fast) use ids;

ids! {
    /// A variable.
    Var;
    /// A join point or a loop.
    Label;
    /// A block of a [`Program`].
    BlockId;
    /// The code of a closure, once closures are converted.
    FunctionId;
}

/// A value for each index: the default, until another is written.
pub(in crate::fast) struct Table<I, T> {
    entries: Vec<T>,
    default: T,
    index: PhantomData<I>,
}

impl<I, T: Default> Default for Table<I, T> {
    fn default() -> Self {
        Table { entries: Vec::new(), default: T::default(), index: PhantomData }
    }
}

impl<I: Id, T> Index<I> for Table<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        self.entries.get(id.index()).unwrap_or(&self.default)
    }
}

impl<I: Id, T: Default> IndexMut<I> for Table<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        if id.index() >= self.entries.len() {
            self.grow(id.index());
        }
        &mut self.entries[id.index()]
    }
}

impl<I, T: Default> Table<I, T> {
    pub(super) fn with_room(count: usize) -> Self {
        Table {
            entries: std::iter::repeat_with(T::default).take(count).collect(),
            ..Table::default()
        }
    }

    #[cold]
    fn grow(&mut self, index: usize) {
        self.entries.resize_with(index + index / 8 + 64, T::default);
    }
}
