//! Finds the functions that must be uncurried together.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;

use crate::analysis::{Analyzed, Signature, SpaceId};
use crate::ir::anf::{Command, Fun};
use crate::ir::{Atom, FunId, Param, VarId};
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
    /// What is left of it once its combinators, which held it together, are inlined.
    pub fn remainder(&self, analyzed: &Analyzed) -> Group {
        let (members, mut all): (IdSet<FunId>, _) =
            (self.members.iter().copied().collect(), Group::default());
        for part in groups(analyzed) {
            if part.members.iter().any(|&fun| members.contains(fun)) {
                all.spaces.extend(part.spaces);
                all.members.extend(part.members);
                all.results.extend(part.results);
            }
        }
        all
    }

    /// How many parameters all its results have.
    pub fn added(&self) -> Option<usize> {
        let count = self.results.first()?.1.len();
        self.results.iter().all(|result| result.1.len() == count).then_some(count)
    }

    /// Whether a call that fails for its number of arguments still would, with `added` more.
    pub fn keeps_arities_apart(&self, analyzed: &Analyzed, added: usize) -> bool {
        let (flow, spaces) = (analyzed.flow(), analyzed.spaces());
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

/// The spaces of the calls whose result is called.
pub(super) fn called_results(analyzed: &Analyzed) -> IdSet<SpaceId> {
    let operators = analyzed.flow().calls.iter().map(|call| call.operator);
    let operators: IdSet<VarId> = operators
        .filter_map(|operator| if let Atom::Var(var) = operator { Some(var) } else { None })
        .collect();
    let mut found = IdSet::default();
    for def in &analyzed.program().defs {
        def.body.walk(&mut |expr| {
            for statement in &expr.statements {
                if let (Some(var), Some(Command::Call(call))) = (statement.var(), statement.value())
                {
                    found.extend(
                        analyzed.spaces().of_site[call.site].filter(|_| operators.contains(var)),
                    );
                }
            }
        });
    }
    found
}
