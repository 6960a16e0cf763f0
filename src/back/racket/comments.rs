//! Sees that every comment of the source is in the output, whatever became of its code.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::ir::{Defined, FunId, Term, Unit};
use crate::source::Span;

/// The parts of the source that have been copied, or printed as comments.
#[derive(Default)]
pub(super) struct Shown(RefCell<Vec<Span>>);

/// The comments that are to stand above each definition, or in its place.
pub(super) type Leftovers = FxHashMap<Defined, Vec<Span>>;

impl Shown {
    pub fn add(&self, span: Span) {
        self.0.borrow_mut().push(span);
    }

    /// The comments that were not shown. Each stays with the definition that it stood in,
    /// or goes to the one that has taken over its code.
    pub fn leftovers(self, unit: &Unit) -> Leftovers {
        let (outline, mut shown) = (&unit.module.outline, self.0.into_inner());
        shown.sort();
        let (mut shown, mut covered) = (shown.into_iter().peekable(), 0);
        let (mut leftovers, mut heirs) = (Leftovers::default(), None);
        for &comment in &outline.comments {
            while let Some(span) = shown.next_if(|span| span.start() <= comment.start()) {
                covered = covered.max(span.end());
            }
            let index = outline.items.partition_point(|item| item.trail.end() <= comment.start());
            if let Some(item) = outline.items.get(index).filter(|_| covered <= comment.start()) {
                let heirs = heirs.get_or_insert_with(|| find_heirs(unit));
                let heir = item.fun().and_then(|fun| heirs.get(&fun));
                leftovers
                    .entry(heir.map_or(item.defined, |&heir| Defined::Function(heir)))
                    .or_default()
                    .push(comment);
            }
        }
        leftovers
    }
}

/// For each function, itself if it is still defined, or else the first that holds code of it.
fn find_heirs(Unit { symbols, program, .. }: &Unit) -> FxHashMap<FunId, FunId> {
    let mut heirs: FxHashMap<FunId, FunId> =
        program.defs.iter().map(|def| (def.id, def.id)).collect();
    for def in &program.defs {
        def.body.walk(&mut |term| {
            let site = if let Term::Call(site, _) | Term::Error(site, _) = term {
                Some(*site)
            } else {
                term.choice()
            };
            if let Some(site) = site {
                heirs.entry(symbols.sites[site].owner).or_insert(def.id);
            }
        });
    }
    heirs
}
