//! Finds the functions that must be uncurried together.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use crate::analysis::{Analyzed, Flow, Signature, SpaceId};
use crate::ir::anf::{Command, Fun};
use crate::ir::{FunId, Param};
use crate::support::{Id, IdSet};

/// Spaces whose functions return a `fun`, or what another of them returns.
#[derive(Default)]
pub(super) struct Group {
    pub spaces: Vec<SpaceId>,
    pub members: Vec<FunId>,
    /// The functions that they return, with their parameters.
    pub results: Vec<(FunId, Vec<Param>)>,
}

pub(super) fn groups(analyzed: &Analyzed) -> Vec<Group> {
    let (spaces, mut results) = (analyzed.spaces(), vec![]);
    for def in &analyzed.program().defs {
        def.for_each_function(|fun| {
            fun.body.for_each_end(&mut |end| {
                if let (Command::Fun(result), Some(space)) = (end, spaces.of_fun[fun.id]) {
                    results.push((space, &**result));
                }
            })
        });
    }
    let (mut classes, mut reached) = (UnionFind::new(spaces.all.len()), IdSet::default());
    let mut pending: Vec<SpaceId> = results.iter().map(|result| result.0).collect();
    while let Some(callee) = pending.pop() {
        if reached.insert(callee) {
            let tail_calls = spaces.all[callee].calls.iter().filter(|call| call.is_tail);
            for caller in tail_calls.filter_map(|call| spaces.of_fun[call.caller]) {
                classes.union(caller.index(), callee.index());
                pending.push(caller);
            }
        }
    }
    let mut groups = IndexMap::<usize, Group>::default();
    for (id, space) in spaces.all.iter().filter(|(id, _)| reached.contains(*id)) {
        let group = groups.entry(classes.find(id.index())).or_default();
        group.spaces.push(id);
        group.members.extend(&space.members);
    }
    for (space, Fun { id, params, .. }) in results {
        groups[&classes.find(space.index())].results.push((*id, params.clone()));
    }
    groups.into_values().collect()
}

impl Group {
    /// How many parameters all its results have.
    pub fn added(&self) -> Option<usize> {
        let count = self.results[0].1.len();
        self.results.iter().all(|result| result.1.len() == count).then_some(count)
    }

    /// Whether a call that fails for its number of arguments still would, with `added` more.
    pub fn keeps_arities_apart(&self, analyzed: &Analyzed, added: usize) -> bool {
        let (flow, spaces): (&Flow, _) = (analyzed.flow(), analyzed.spaces());
        let members: IdSet<FunId> = self.members.iter().copied().collect();
        let own: IdSet<SpaceId> = self.spaces.iter().copied().collect();
        let callees = |call, arity| flow.callees(call, Signature { arity, cps: false });
        flow.calls.iter().all(|call| {
            let given = call.signature.arity;
            if spaces.of_site[call.site].is_some_and(|space| own.contains(space)) {
                flow.builtins(call).next().is_none()
                    && (added == 0 || callees(call, given + added).is_empty())
            } else {
                given < added
                    || callees(call, given - added).iter().all(|&fun| !members.contains(fun))
            }
        })
    }
}
