//! Interned text.

use std::marker::PhantomData;
use std::ops::Index;

use rustc_hash::FxBuildHasher;
use string_interner::StringInterner;
use string_interner::backend::StringBackend;

use super::Id;

/// Gives equal texts one id of the type `I`, so an id cannot be looked up in the wrong table.
#[derive(Clone)]
pub(crate) struct Interner<I>(StringInterner<StringBackend<usize>, FxBuildHasher>, PhantomData<I>);

impl<I> Default for Interner<I> {
    fn default() -> Self {
        Interner(StringInterner::new(), PhantomData)
    }
}

impl<I: Id> Interner<I> {
    pub fn intern(&mut self, text: &str) -> I {
        I::new(self.0.get_or_intern(text))
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, text)| text)
    }

    pub fn find(&self, text: &str) -> Option<I> {
        self.0.get(text).map(I::new)
    }
}

impl<I: Id> Index<I> for Interner<I> {
    type Output = str;
    fn index(&self, id: I) -> &str {
        self.0.resolve(id.index()).expect("an id is looked up where it was interned")
    }
}
