//! When `shift` and `reset` must be left to Racket. A machine keeps what lies beyond a `reset` in
//! its meta-continuation, where no operator of Racket's can see it.

use super::Planner;
use super::graph::vertex;
use crate::front::racket::ast::{ExprId, Kind, LambdaId, LambdaKind};

/// The operators that look for a prompt or set one, in a way of their own.
fn is_other_operator(name: &str) -> bool {
    const NAMES: [&str; 17] = [
        "prompt",
        "prompt0",
        "reset0",
        "control",
        "control0",
        "shift0",
        "abort",
        "abort/cc",
        "call/comp",
        "call/prompt",
        "fcontrol",
        "%",
        "spawn",
        "splitter",
        "cupto",
        "abort-current-continuation",
        "call-with-composable-continuation",
    ];
    NAMES.contains(&name.trim_end_matches("-at"))
        || matches!(name, "shift-at" | "reset-at" | "call-with-continuation-prompt")
}

impl Planner<'_> {
    /// A form that would set or seek a prompt apart from those of the machine.
    pub(super) fn rackets_prompt(&self) -> Option<ExprId> {
        let (ast, plan) = (self.ast, &self.plan);
        let running = self.graph.reachable_from(self.serious(), |_| true);
        let is_in_the_way = |id: ExprId| {
            let expr = &ast.exprs[id];
            let Kind::Capture { keyword, escape, body, .. } = expr.kind else {
                return is_other_operator(ast.library(id).unwrap_or(expr.form));
            };
            match ast.lambdas[escape].kind {
                // One jumps over prompts, and the other may take in the caller of its run.
                _ if plan.serious.contains(escape) => {
                    keyword == "let/ec" || keyword == "let/cc" && !self.starts_under_reset()
                }
                LambdaKind::Reset => {
                    self.leads.contains(vertex(escape)) && !self.only_starts_a_run(body)
                }
                LambdaKind::Shift => {
                    running.contains(vertex(expr.owner)) || self.leads.contains(vertex(expr.owner))
                }
                LambdaKind::Escape | LambdaKind::Written | LambdaKind::Scope => {
                    running.contains(vertex(expr.owner))
                }
            }
        };
        plan.is_delimited.then(|| {
            self.nested_runs()
                .first()
                .copied()
                .or_else(|| ast.exprs.ids().find(|&id| is_in_the_way(id)))
        })?
    }

    /// Whether the file starts runs, and each inside a `reset`.
    fn starts_under_reset(&self) -> bool {
        let ast = self.ast;
        let is_mode = |lambda: LambdaId| {
            self.plan.serious.contains(lambda) && ast.lambdas[lambda].kind == LambdaKind::Written
        };
        let mut starts = vec![];
        for (id, expr) in ast.exprs.iter().filter(|expr| !is_mode(expr.1.owner)) {
            let callees =
                self.graph.calls[id].map_or(&[][..], |set| &self.graph.callees[set].lambdas);
            if callees.iter().copied().any(is_mode) && !ast.ancestors(expr.owner).any(is_mode) {
                starts.push(ast.lambdas[expr.owner].kind);
            }
        }
        !starts.is_empty() && starts.iter().all(|&kind| kind == LambdaKind::Reset)
    }

    /// The start of a run is a delimiter, so a `reset` around just that may stay.
    fn only_starts_a_run(&self, body: ExprId) -> bool {
        let ast = self.ast;
        let leads =
            |id: ExprId| self.graph.calls[id].is_some_and(|callee| self.leads.contains(callee));
        let callee = ast.call(body).and_then(|call| ast.callee(call));
        callee.is_some_and(|callee| self.plan.serious.contains(callee))
            && ast.within(body).all(|id| id == body || !leads(id))
    }

    /// A meta-continuation takes one value.
    pub(super) fn several_answers(&self) -> Option<ExprId> {
        let (ast, plan) = (self.ast, &self.plan);
        let steps =
            || ast.exprs.ids().filter(|&id| plan.is_delimited && plan.stepping.contains(id));
        let any = || steps().next().filter(|_| plan.packs_results || !plan.results.is_empty());
        steps().find(|&id| self.counts[id].has_several()).or_else(any)
    }
}
