//! The top-level names that are taken.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Symbols, Word, Words};
use crate::syntax::{Envelope, record_stems};

pub(super) struct Registry<'a> {
    /// Every identifier between the markers, and each name handed out.
    pub words: Words,
    envelope: &'a Envelope,
    /// Each `T` that would define an identifier of the file as `T?`, `T-field` or `struct:T`,
    /// and what the records of the file define.
    stems: FxHashSet<String>,
    numbers: FxHashMap<String, usize>,
}

impl<'a> Registry<'a> {
    pub fn new(envelope: &'a Envelope, symbols: &Symbols) -> Self {
        // A generated tag such as `App-x1` may be the name of an accessor.
        let declared =
            symbols.tags.ids().filter(|&tag| !symbols.tags[tag].field_names().is_empty());
        let (accessors, words) =
            (declared.flat_map(|tag| symbols.racket_names(tag)), symbols.words.clone());
        let names = words.iter().chain(envelope.mentions.keys().map(String::as_str));
        let stems = names.flat_map(record_stems).map(String::from).chain(accessors).collect();
        Registry { words, envelope, stems, numbers: FxHashMap::default() }
    }

    pub fn is_free(&self, name: &str) -> bool {
        self.words.find(name).is_none()
            && !self.envelope.mentions.contains_key(name)
            && !self.stems.contains(name)
    }

    /// Takes `proposal`, or else the first free one of `proposal2`, `proposal3` and so on.
    pub fn claim_numbered(&mut self, proposal: &str) -> Word {
        let next = self.numbers.entry(proposal.into()).or_insert(0);
        let mut n = *next;
        let name = loop {
            n += 1;
            let name = if n == 1 { proposal.into() } else { numbered(proposal, n) };
            if self.is_free(&name) {
                break name;
            }
        };
        self.numbers.insert(proposal.into(), n);
        self.words.intern(&name)
    }

    /// Takes the first free candidate, or else the last with a number or a `*`.
    pub fn claim(&mut self, candidates: impl IntoIterator<Item = String>) -> Word {
        let mut name = String::new();
        for candidate in candidates {
            name = candidate;
            if self.is_free(&name) {
                return self.words.intern(&name);
            }
        }
        let starred = format!("{name}*");
        let name = std::iter::once(starred)
            .chain((2..).map(|n| format!("{name}*{n}")))
            .find(|name| self.is_free(name));
        self.words.intern(&name.unwrap_or_default())
    }
}

/// `App1`; but `Op2_1`, which is not the 21st `Op`.
pub(super) fn numbered(stem: &str, n: usize) -> String {
    let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
    [stem, gap, &n.to_string()].concat()
}
