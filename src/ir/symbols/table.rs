//! A vector whose entries only `Symbols` can change.

use std::ops::Deref;

use crate::support::{Id, IdVec};

/// Anyone may read it and add to it. Nobody can remove an entry, or make another table.
pub(crate) struct Table<I, T>(IdVec<I, T>);

impl<I: Id, T> Table<I, T> {
    pub(super) fn new() -> Self {
        Table(IdVec::default())
    }

    pub fn push(&mut self, entry: T) -> I {
        self.0.push(entry)
    }

    pub(super) fn get_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id]
    }
}

impl<I, T> Deref for Table<I, T> {
    type Target = IdVec<I, T>;
    fn deref(&self) -> &IdVec<I, T> {
        &self.0
    }
}
