//! The function spaces of the machine, and their boundary with the rest of Racket.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Planner;
use super::graph::Callees;
use crate::front::racket::Request;
use crate::front::racket::ast::{ExprId, LambdaId, LambdaKind};
use crate::support::{Id, IdSet};

/// Serious functions that some call may reach together.
#[derive(Default)]
pub(in crate::front::racket) struct Pool {
    pub members: Vec<LambdaId>,
    pub calls: Vec<ExprId>,
    /// The number of arguments, or `None` if they are passed as a list.
    pub arity: Option<usize>,
    /// A call may reach some other function.
    pub is_open: bool,
    /// Code outside the machine may call a member, or ask what it is.
    pub leaves: bool,
    /// Its members stay functions, and with `is_untouched` are called as before.
    pub is_kept: bool,
    pub is_untouched: bool,
    pub is_continuation: bool,
}

impl Planner<'_> {
    pub(super) fn find_pools(&mut self, request: &Request, kept: &[LambdaId]) {
        let (ast, graph) = (self.ast, self.graph);
        let outside: IdSet<LambdaId> =
            self.outside_calls().chain(self.facts.lambdas(self.facts.escaped())).collect();
        let plan = &self.plan;
        let (mut classes, mut calls, mut firsts) =
            (UnionFind::new(ast.lambdas.len()), vec![], FxHashMap::default());
        let mut is_member = plan.closures.clone();
        for (id, set) in graph.calls.iter().filter(|call| plan.steps.contains(call.0)) {
            let (Some(set), Some(call)) =
                (*set, ast.call(id).filter(|call| ast.callee(call).is_none()))
            else {
                continue;
            };
            let &mut (first, is_open) = firsts.entry(set).or_insert_with(|| {
                let Callees { lambdas, is_open, .. } = &graph.callees[set];
                let serious: Vec<LambdaId> = lambdas
                    .iter()
                    .copied()
                    .filter(|&lambda| plan.serious.contains(lambda))
                    .collect();
                for &member in &serious {
                    classes.union(serious[0].index(), member.index());
                    is_member.insert(member);
                }
                (serious[0], *is_open || serious.len() < lambdas.len())
            });
            calls.push((id, first, is_open, (!call.spreads).then_some(call.operands.len())));
        }
        // The records that a trampoline or a reader calls in one place belong together too.
        let called: IdSet<LambdaId> =
            firsts.keys().flat_map(|&set| graph.callees[set].lambdas.iter().copied()).collect();
        for set in self.outside_sets() {
            let mut members = graph.callees[set]
                .lambdas
                .iter()
                .filter(|&&lambda| self.plan.closures.contains(lambda) && !called.contains(lambda));
            let first = members.next();
            for (first, other) in first.into_iter().cycle().zip(members) {
                classes.union(first.index(), other.index());
            }
        }
        let (plan, mut of_class) = (&mut self.plan, FxHashMap::default());
        for member in ast.lambdas.ids().filter(|&lambda| is_member.contains(lambda)) {
            let id = *of_class
                .entry(classes.find_mut(member.index()))
                .or_insert_with(|| plan.pools.push(Pool::default()));
            let (pool, is_global) = (&mut plan.pools[id], ast.is_top_level(member));
            pool.members.push(member);
            pool.leaves |=
                (outside.contains(member) || graph.misfits.contains(member)) && !is_global;
            pool.is_kept |= request.keeps_functions || kept.contains(&member);
            plan.pool_of_lambda.insert(member, id);
        }
        let mut counts: FxHashMap<_, Vec<Option<usize>>> = FxHashMap::default();
        for (call, member, is_open, count) in calls {
            let id = plan.pool_of_lambda[&member];
            plan.pools[id].calls.push(call);
            plan.pools[id].is_open |= is_open;
            plan.pool_of_call.insert(call, id);
            counts.entry(id).or_default().push(count);
        }
        for id in plan.pools.ids() {
            let (pool, mut counts) = (&mut plan.pools[id], counts.remove(&id).unwrap_or_default());
            let written = || {
                pool.members.iter().copied().filter(|&member| {
                    ast.lambdas[member].kind == LambdaKind::Written && !ast.is_top_level(member)
                })
            };
            for formals in written().map(|member| &ast.lambdas[member].formals) {
                counts.push(formals.is_simple().then_some(formals.params.len()));
            }
            let first = counts.first().copied().unwrap_or(Some(1));
            let is_passed = |member: LambdaId| {
                let call = ast.lambdas[member].expr.and_then(|expr| ast.exprs[expr].parent);
                call.is_some_and(|call| plan.steps.contains(call) && ast.is_tail(call))
            };
            let is_named = |&call: &ExprId| {
                let name =
                    ast.call(call).map_or("", |call| ast.nodes.word(ast.exprs[call.operator].node));
                matches!(name.trim_end_matches(['^', '*', '1']), "k" | "κ" | "cont" | "kont")
            };
            let are_passed =
                2 * written().filter(|&member| is_passed(member)).count() > written().count();
            let are_named =
                !pool.calls.is_empty() && pool.calls.iter().all(is_named) && written().count() > 1;
            pool.is_continuation =
                pool.calls.iter().all(|&call| ast.is_tail(call)) && (are_passed || are_named);
            pool.arity = first.filter(|_| counts.iter().all(|&count| count == first));
            let is_global = pool.members.iter().all(|&member| ast.is_top_level(member));
            pool.is_untouched = (pool.is_kept || is_global) && !plan.passes_continuations;
        }
    }
}
