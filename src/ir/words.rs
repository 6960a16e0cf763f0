//! Interned identifiers and strings.

use rustc_hash::FxBuildHasher;
use string_interner::backend::StringBackend;
use string_interner::{StringInterner, Symbol};

use crate::support::{Id, ids};

ids! { Word }

impl Symbol for Word {
    fn try_from_usize(index: usize) -> Option<Word> {
        Some(Word::new(index))
    }

    fn to_usize(self) -> usize {
        self.index()
    }
}

#[derive(Clone)]
pub(crate) struct Words(StringInterner<StringBackend<Word>, FxBuildHasher>);

impl Default for Words {
    fn default() -> Words {
        Words(StringInterner::new())
    }
}

impl Words {
    pub fn intern(&mut self, text: &str) -> Word {
        self.0.get_or_intern(text)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, text)| text)
    }

    pub fn find(&self, text: &str) -> Option<Word> {
        self.0.get(text)
    }

    /// Whether other things can be named after it. A name like `f` says nothing.
    pub fn is_telling(&self, name: Word) -> bool {
        self[name].chars().count() > 2
    }
}

impl std::ops::Index<Word> for Words {
    type Output = str;
    fn index(&self, word: Word) -> &str {
        self.0.resolve(word).expect("a word is looked up where it was interned")
    }
}
