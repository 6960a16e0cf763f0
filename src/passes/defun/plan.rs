//! Decides which functions become records, and keeps the others from being
//! called in ways that the source would have refused.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Flow, Signature, SpaceId, Spaces};
use crate::ir::{Builtin, Symbols};
use crate::support::IdVec;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Replace {
    /// Only builtins that a call in CPS could not call as they are.
    Nothing,
    /// Every space that is not marked `#:no-defun`.
    Unmarked,
}

pub(super) struct Plan {
    pub replaced: IdVec<SpaceId, bool>,
    /// Whether each builtin that reaches a call as a value becomes a record.
    pub builtins: FxHashMap<Builtin, bool>,
    /// How many unused parameters the functions of a kept space get.
    pub padding: FxHashMap<SpaceId, usize>,
}

impl Plan {
    pub fn new(flow: &Flow, spaces: &Spaces, symbols: &Symbols, replace: Replace) -> Plan {
        let replaced: IdVec<SpaceId, bool> = spaces
            .all
            .values()
            .map(|space| replace == Replace::Unmarked && !space.is_kept(symbols))
            .collect();
        let (mut builtins, mut ambiguous) = (FxHashMap::default(), vec![]);
        for (id, space) in spaces.all.iter() {
            let Signature { arity, cps } = space.signature;
            for call in space.calls.iter().filter(|call| !call.is_direct()) {
                flow.builtins(call).for_each(|builtin| {
                    *builtins.entry(builtin).or_default() |= replaced[id] || cps
                });
                // Racket cannot tell a continuation from one argument more, so a
                // call with the wrong number of arguments could start to succeed.
                match (replaced[id], cps) {
                    (false, true)
                        if !flow
                            .callees(call, Signature { arity: arity + 1, cps: false })
                            .is_empty() =>
                    {
                        ambiguous.push(id)
                    }
                    (false, false) if arity > 0 => {
                        let strays = flow.callees(call, Signature { arity: arity - 1, cps: true });
                        ambiguous
                            .extend(strays.into_iter().filter_map(|stray| spaces.of_fun[stray]));
                    }
                    _ => {}
                }
            }
        }

        let mut totals: FxHashSet<usize> =
            spaces.all.values().map(|space| space.signature.total()).collect();
        let mut padding = FxHashMap::default();
        for space in ambiguous.into_iter().filter(|&space| !replaced[space]) {
            let total = spaces.all[space].signature.total();
            padding.entry(space).or_insert_with(|| {
                (1..).find(|more| totals.insert(total + more)).unwrap_or_default()
            });
        }
        Plan { replaced, builtins, padding }
    }
}
