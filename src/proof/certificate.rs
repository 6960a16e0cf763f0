//! What the search hands to the checker in Coq. `checker.v` says what each rule means.

use super::sorts::{Grammar, Sort, SortId, Test};
use super::term::{LEFT, Term};
use crate::support::{Id, IdVec, ids};

ids! { LinkId }

/// The apply function and the continuation that the second program gives its result to, if any.
pub(crate) type Ending = Option<[Term; 2]>;

/// A call of the first program, and the call that the second makes for it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Calls {
    /// The call, and then each list of arguments that its result is applied to.
    pub left: Vec<Vec<Term>>,
    /// Empty if the second program makes none.
    pub right: Vec<Term>,
    pub ending: Ending,
    /// Neither can fail or loop.
    pub is_total: bool,
}

pub(crate) struct Link {
    pub calls: Calls,
    pub holes: Vec<SortId>,
    pub result: SortId,
    /// For a total link: its rank, and the hole that shrinks in calls of that rank.
    pub measure: Option<(usize, usize)>,
    pub proof: Proof,
}

/// The rules of a path in order, and how it ends.
#[derive(Default)]
pub(crate) struct Proof {
    pub rules: Vec<Rule>,
    pub is_absurd: bool,
}

pub(crate) enum Rule {
    /// The proof for some productions of a hole. The path goes on with the others.
    Split(usize, Sort, Proof),
    Expand(usize, Vec<Sort>),
    Open(usize),
    Use(LinkId),
    Compute(Sort),
    Join(usize, Ending, SortId, Proof),
    Know([Vec<Term>; 2], SortId, Proof),
    Skip(usize),
    Redo,
    Fuse(usize, Vec<bool>),
}

pub(crate) struct Certificate {
    pub grammar: Grammar,
    /// Productions whose two sides look alike.
    pub plain: Sort,
    /// That of `main` is first.
    pub links: IdVec<LinkId, Link>,
    /// No run of silent steps is longer, and no term deeper.
    pub fuel: usize,
}

impl Certificate {
    /// Whether `main` has results, and all of them are functions.
    pub fn gives_only_functions(&self) -> bool {
        let results = &self.grammar.sorts[self.links[LinkId::new(0)].result];
        self.grammar.decides(Test::Function, results, LEFT) == Some(true)
    }
}
