//! The text of a derived module, with what is needed to check it and to point back to its source.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::VarId;
use crate::source::{Faults, Span};

/// What the derivation means by a name that it writes.
#[derive(Clone, PartialEq)]
pub(super) enum Meant {
    Local(VarId),
    /// A function or a record at the top level of the module.
    Global,
    Library(String),
}

#[derive(Default)]
pub(crate) struct Page {
    /// With `\n` line ends.
    pub text: String,
    /// By the offset at which each starts. Any other name is the user's, and has been copied.
    pub(super) names: FxHashMap<usize, Meant>,
    /// The names whose meaning is not known in the source either.
    pub(super) unknown: FxHashSet<String>,
    /// The place in the source of some parts of the text, the inner ones first.
    pub(super) places: Vec<(Range<usize>, Span)>,
    /// The parts that are copied whole, by their offset here.
    pub(super) copies: Vec<(usize, Span)>,
    /// What could not be written so that it means the same.
    pub faults: Faults,
}

impl Page {
    /// A module that stays as it is.
    pub fn of(source: &str) -> Page {
        let mut page = Page::default();
        page.copy(source, Span::new(0, source.len()));
        page
    }

    pub(super) fn copy(&mut self, source: &str, span: Span) {
        self.copies.push((self.text.len(), span));
        self.text += &source[span.range()];
    }

    /// Where a part of the text comes from, as far as that is known.
    pub fn source_of(&self, part: Span) -> Option<Span> {
        for &(at, copied) in &self.copies {
            if at <= part.start() && part.end() <= at + copied.range().len() {
                let start = copied.start() + part.start() - at;
                return Some(Span::new(start, start + part.range().len()));
            }
        }
        let holds = |range: &Range<usize>| range.start <= part.start() && part.end() <= range.end;
        self.places.iter().find(|place| holds(&place.0)).map(|place| place.1)
    }
}
