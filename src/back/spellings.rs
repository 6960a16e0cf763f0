//! Identifiers for a language that allows fewer of them than Racket does.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

/// Gives each key one identifier, and no two keys the same.
pub(super) struct Spellings<Key> {
    given: FxHashMap<Key, String>,
    taken: FxHashSet<String>,
    /// The nth variant of an identifier that is taken, from 2.
    variant: fn(&str, usize) -> String,
    tries: FxHashMap<String, usize>,
}

impl<Key: Hash + Eq> Spellings<Key> {
    pub fn new<'a>(
        reserved: impl IntoIterator<Item = &'a str>,
        variant: fn(&str, usize) -> String,
    ) -> Self {
        Spellings {
            given: FxHashMap::default(),
            taken: reserved.into_iter().map(String::from).collect(),
            variant,
            tries: FxHashMap::default(),
        }
    }

    /// `proposal` must be a valid identifier.
    pub fn get(&mut self, key: Key, proposal: impl FnOnce() -> String) -> String {
        let choose = || {
            let proposal = proposal();
            let (mut name, tries) =
                (proposal.clone(), self.tries.entry(proposal.clone()).or_insert(1));
            while !self.taken.insert(name.clone()) {
                *tries += 1;
                name = (self.variant)(&proposal, *tries);
            }
            name
        };
        self.given.entry(key).or_insert_with(choose).clone()
    }
}
