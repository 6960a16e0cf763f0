//! Where a run of the machine may start while another has not ended.

use super::Planner;
use super::graph::{Vertex, vertex};
use crate::front::racket::ast::{ExprId, LambdaId};
use crate::support::{IdSet, IdVec};

impl Planner<'_> {
    pub(super) fn serious(&self) -> impl Iterator<Item = LambdaId> {
        self.ast.lambdas.ids().filter(|&lambda| self.plan.serious.contains(lambda))
    }

    /// Whether Racket may reach the evaluator from this form or call.
    pub(super) fn evaluates(&self, id: ExprId) -> bool {
        self.graph.nested_in(id).any(|callee| self.leads.contains(callee))
    }

    /// The places at which the machine may be entered again while it runs.
    pub(super) fn nested_runs(&self) -> Vec<ExprId> {
        let ast = self.ast;
        let graph = self.graph;
        let running = graph.reachable_from(self.serious(), |edge| !edge.is_nested());
        let mut runs = vec![];
        for &(id, callee) in &graph.nested {
            if self.leads.contains(callee) && running.contains(vertex(ast.exprs[id].owner)) {
                runs.push(id);
            }
        }
        // The functions that are no part of the machine, and yet call it themselves.
        let callers = graph.callers_of(self.serious(), |edge| !edge.is_nested());
        let reenters = |&lambda: &LambdaId| {
            !self.plan.serious.contains(lambda)
                && self.leads.contains(vertex(lambda))
                && callers.contains(vertex(lambda))
        };
        let mut seen = IdVec::<Vertex, Option<bool>>::default();
        for (id, &callee) in graph.calls.iter().filter(|_| self.plan.has_frames) {
            if let Some(callee) = callee.filter(|_| self.plan.serious.contains(ast.exprs[id].owner))
                && *seen
                    .entry(callee)
                    .get_or_insert_with(|| graph.callees[callee].lambdas.iter().any(reenters))
            {
                runs.push(id);
            }
        }
        runs.sort();
        runs.dedup();
        runs
    }

    /// The functions that code outside the machine calls as values.
    pub(super) fn outside_calls(&self) -> impl Iterator<Item = LambdaId> {
        self.outside_sets().flat_map(|set| self.graph.callees[set].lambdas.iter().copied())
    }

    pub(super) fn outside_sets(&self) -> impl Iterator<Item = Vertex> {
        let ast = self.ast;
        let is_outside = move |id: ExprId| {
            !self.plan.steps.contains(id)
                && ast.call(id).is_some_and(|call| ast.callee(call).is_none())
        };
        let mut seen = IdSet::default();
        let calls = self.graph.calls.iter().filter(move |call| is_outside(call.0));
        calls.filter_map(|call| *call.1).filter(move |&set| seen.insert(set))
    }
}
