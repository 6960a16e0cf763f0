//! The definitions of a file with the text between them, for printing it back.

use rustc_hash::FxHashMap;

use super::{DataId, FunId, TagId};
use crate::source::Span;
use crate::support::IdSet;

#[derive(Default)]
pub(crate) struct Outline {
    pub items: Vec<Item>,
    /// What follows the last definition's line.
    pub rest: Span,
    /// All the comments between the markers, in order.
    pub comments: Vec<Span>,
    /// Those about each function and record, for when its form changes.
    about: FxHashMap<Defined, Vec<Span>>,
    functions: IdSet<FunId>,
}

/// What a top-level form defines.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Defined {
    Function(FunId),
    Record(TagId),
    Data(DataId),
    Codata(DataId),
    Object(DataId, TagId),
}

/// The text around one definition, which stands between `heading` and `trail`.
pub(crate) struct Item {
    /// Blank lines, and comments that a blank line sets apart.
    pub lead: Span,
    /// The comments directly above.
    pub heading: Span,
    /// The rest of its last line, unless another definition shares that.
    pub trail: Span,
    pub defined: Defined,
}

impl Item {
    pub fn fun(&self) -> Option<FunId> {
        if let Defined::Function(fun) = self.defined { Some(fun) } else { None }
    }
}

impl Outline {
    pub fn new(
        items: Vec<Item>,
        rest: Span,
        comments: Vec<Span>,
        about: FxHashMap<Defined, Vec<Span>>,
    ) -> Outline {
        let functions = items.iter().filter_map(Item::fun).collect();
        Outline { items, rest, comments, about, functions }
    }

    pub fn about(&self, subject: Defined) -> &[Span] {
        self.about.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// Whether the source has a `def` for it.
    pub fn has_definition(&self, fun: FunId) -> bool {
        self.functions.contains(fun)
    }
}
