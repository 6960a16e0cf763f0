//! Decides which functions take a continuation, and so how each call is made.

use crate::analysis::{SpaceId, Spaces};
use crate::ir::{FunId, SiteId, Symbols};
use crate::support::{IdSet, IdVec};

/// Which of the functions that are not atomic get a continuation.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Continuations {
    /// Every non-atomic function gets one, as in the paper.
    Everywhere,
    /// None where it would always be the identity, and no frame that only forwards.
    WhereNeeded,
}

/// How the functions of a space are called.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Convention {
    Atomic,
    /// Not atomic, but never called with anything left to do.
    Final,
    Cps,
}

pub(super) struct Conventions<'a> {
    pub(super) continuations: Continuations,
    of_space: IdVec<SpaceId, Convention>,
    spaces: &'a Spaces,
    /// `main`, if it waits for a run and can push a frame instead.
    starters: IdSet<FunId>,
}

impl<'a> Conventions<'a> {
    pub fn new(spaces: &'a Spaces, symbols: &Symbols, continuations: Continuations) -> Self {
        let least = if continuations == Continuations::Everywhere || symbols.host.has_frames {
            Convention::Cps
        } else {
            Convention::Final
        };
        let mut of_space: IdVec<SpaceId, Convention> = spaces
            .all
            .values()
            .map(|space| if space.is_atomic(symbols) { Convention::Atomic } else { least })
            .collect();

        // A call that is not a tail call pushes a frame, which tail calls then hand on.
        let (mut framed, mut tail_callees) = (vec![], spaces.all.table::<Vec<SpaceId>>());
        for (callee, space) in
            spaces.all.iter().filter(|(id, _)| of_space[*id] == Convention::Final)
        {
            for call in space.calls.iter().filter(|call| !symbols.funs[call.caller].is_atomic()) {
                match spaces.of_fun[call.caller] {
                    Some(caller) if call.is_tail => tail_callees[caller].push(callee),
                    _ => framed.push(callee),
                }
            }
        }
        while let Some(space) = framed.pop() {
            of_space[space] = Convention::Cps;
            framed.append(&mut tail_callees[space]);
        }
        let starters = starters(spaces, &of_space, symbols);
        Conventions { continuations, of_space, spaces, starters }
    }

    pub(super) fn of_fun(&self, fun: FunId) -> Convention {
        if self.starters.contains(fun) {
            return Convention::Final;
        }
        self.spaces.of_fun[fun].map_or(Convention::Atomic, |space| self.of_space[space])
    }

    /// One of the functions that a call may reach.
    pub(super) fn callee(&self, site: SiteId) -> Option<FunId> {
        self.spaces.all[self.spaces.of_site[site]?].members.first().copied()
    }

    /// `None` for a direct call of a builtin, and for a call that no function reaches.
    pub(super) fn of_site(&self, site: SiteId) -> Option<Convention> {
        self.spaces.of_site[site].map(|space| self.of_space[space])
    }
}

/// In a machine, `(reify (eval t))` is one run. No function gets a continuation only for that.
fn starters(
    spaces: &Spaces,
    of_space: &IdVec<SpaceId, Convention>,
    symbols: &Symbols,
) -> IdSet<FunId> {
    let waiting_for = |wanted: Convention| {
        let callees = spaces.all.iter().filter(move |(id, _)| of_space[*id] == wanted);
        let calls = callees.flat_map(|(_, space)| &space.calls);
        calls.filter(|call| !call.is_tail).map(|call| call.caller)
    };
    let is_idl_machine = symbols.focus.is_some() && symbols.host.records.is_none();
    let may_start = |&fun: &FunId| {
        is_idl_machine
            && symbols.funs[fun].entry
            && symbols.fun_name(fun) == "main"
            && !symbols.funs[fun].written.atomic
    };
    let mut starters: IdSet<FunId> = waiting_for(Convention::Cps).filter(may_start).collect();
    for caller in waiting_for(Convention::Final) {
        starters.remove(caller);
    }
    starters
}
