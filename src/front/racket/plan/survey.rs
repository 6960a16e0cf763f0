//! The findings of a plan, for the commands that report on a module or make its inputs.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Plan;
use super::graph::vertex;
use crate::front::racket::ast::{Ast, BinderId, Call, ExprId, LambdaId, LambdaKind};
use crate::support::{Id, IdSet};

pub(crate) struct Survey {
    pub evaluators: Vec<LambdaId>,
    pub serious: IdSet<LambdaId>,
    /// The definitions that hold an evaluator, and those that name one of these at any remove.
    pub holders: Vec<BinderId>,
    pub entries: IdSet<BinderId>,
    /// The functions that may call themselves.
    pub recursive: IdSet<LambdaId>,
    /// The functions of the file that each call may reach.
    pub callees: FxHashMap<ExprId, Vec<LambdaId>>,
    pub spaces: Vec<Space>,
}

/// Functions that some call may reach together.
#[derive(Default)]
pub(crate) struct Space {
    pub members: Vec<LambdaId>,
    pub calls: Vec<ExprId>,
    pub is_serious: bool,
    pub is_defunctionalized: bool,
    /// A call may reach a function that is no member.
    pub is_open: bool,
}

impl Survey {
    pub(in crate::front::racket) fn new(ast: &Ast, plan: Plan) -> Survey {
        let graph = plan.graph.as_ref().expect("a finished plan has its graph");
        let mut holders = vec![];
        for form in &ast.forms {
            if plan
                .evaluators
                .iter()
                .any(|&evaluator| ast.ancestors(evaluator).last() == Some(form.owner))
            {
                holders.extend(form.items.iter().flat_map(|item| item.target.binders()));
            }
        }
        let is_entry = |&binder: &BinderId| {
            let named = ast.named_from([binder]);
            holders.iter().any(|&holder| named.contains(holder))
        };
        let in_cycles: IdSet<_> = graph.cycles().into_iter().flatten().collect();
        let mut callees = FxHashMap::default();
        for (id, set) in graph.calls.iter() {
            callees.extend(set.map(|set| (id, graph.callees[set].lambdas.clone())));
        }
        Survey {
            spaces: spaces(ast, &plan, &callees),
            entries: ast.definitions().into_keys().filter(is_entry).collect(),
            holders,
            recursive: ast.lambdas.ids().filter(|&id| in_cycles.contains(vertex(id))).collect(),
            evaluators: plan.evaluators,
            serious: plan.serious,
            callees,
        }
    }

    /// The calls by which the rest of the user's file reaches the evaluator, in its order.
    pub fn own_calls(&self, ast: &Ast) -> Vec<ExprId> {
        let is_own = |&id: &ExprId| {
            let is_named = |call: &Call| {
                let binder =
                    ast.variable(call.operator).filter(|&binder| self.entries.contains(binder));
                binder.is_some() && !call.operands.is_empty() && !call.spreads
            };
            ast.nodes[ast.exprs[id].node].file.is_main()
                && ast.is_application(id)
                && ast.call(id).is_some_and(is_named)
                && !ast.ancestors(ast.exprs[id].owner).any(|outer| self.serious.contains(outer))
                && self.callees.contains_key(&id)
        };
        let mut calls: Vec<ExprId> = ast.exprs.ids().filter(is_own).collect();
        calls.sort_by_key(|&id| ast.place(id).start());
        calls
    }
}

/// Those of the machine are its pools. Only functions that the user wrote are members.
fn spaces(ast: &Ast, plan: &Plan, callees: &FxHashMap<ExprId, Vec<LambdaId>>) -> Vec<Space> {
    let is_shown = |&id: &LambdaId| {
        let lambda = &ast.lambdas[id];
        let is_written = lambda.kind == LambdaKind::Written && ast.is_written(lambda.node);
        !lambda.is_frozen && is_written || plan.pool_of_lambda.contains_key(&id)
    };
    let (mut classes, mut calls) = (UnionFind::new(ast.lambdas.len()), vec![]);
    for id in ast.exprs.ids().filter(|&id| !ast.lambdas[ast.exprs[id].owner].is_frozen) {
        let mut reached: Vec<LambdaId> =
            callees.get(&id).into_iter().flatten().copied().filter(is_shown).collect();
        if let Some(&pool) = plan.pool_of_call.get(&id) {
            reached.clone_from(&plan.pools[pool].members);
        }
        let (serious, atomic): (Vec<_>, Vec<_>) =
            reached.iter().partition(|&&lambda| plan.serious.contains(lambda));
        for pair in serious.windows(2).chain(atomic.windows(2)) {
            classes.union(LambdaId::index(pair[0]), LambdaId::index(pair[1]));
        }
        calls.extend(serious.first().into_iter().chain(atomic.first()).map(|&callee| (id, callee)));
    }
    let mut spaces = IndexMap::<usize, Space>::new();
    for member in ast.lambdas.ids().filter(is_shown) {
        let space = spaces.entry(classes.find_mut(member.index())).or_default();
        space.members.push(member);
        space.is_serious = plan.serious.contains(member);
        if let Some(pool) = plan.pool_of_lambda.get(&member).map(|&pool| &plan.pools[pool]) {
            space.is_defunctionalized = !pool.is_kept && !pool.is_untouched;
            space.is_open |= pool.is_open;
        }
    }
    for (call, callee) in calls {
        spaces[&classes.find_mut(LambdaId::index(callee))].calls.push(call);
    }
    spaces.into_values().collect()
}
