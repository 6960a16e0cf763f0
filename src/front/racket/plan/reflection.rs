//! Refuses the library's functions that would see the difference between an evaluator and its machine.

use super::Planner;
use super::graph::vertex;
use crate::front::racket::ast::{ExprId, LambdaId};
use crate::front::racket::library::{Effect, Functions, row};
use crate::source::Diagnostic;

impl Planner<'_> {
    pub(super) fn reflection(&self, id: ExprId) -> Option<Diagnostic> {
        let ast = self.ast;
        let imported = ast.exprs[id].kind.imported()?;
        let name = imported.name?;
        let row = row(imported, None);
        let (message, help) = if row.effect == Effect::Reflects && self.changes_marks(id) {
            (
                format!("`{name}` would see that the machine has no calls that wait"),
                "keep the marks in an argument of the evaluator, or read only the first",
            )
        } else if row.functions == Functions::Measures && self.changes_function(id, name) {
            (
                format!("`{name}` would see that a function has become a part of the machine"),
                "keep what it asks for in a struct beside the function",
            )
        } else {
            return None;
        };
        Some(Diagnostic::error(message).at(ast.place(id), "").with_help(help))
    }

    /// Whether the marks that this function reads may be set or read in a run.
    fn changes_marks(&self, id: ExprId) -> bool {
        let ast = self.ast;
        let running = self.graph.reachable_from(self.serious(), |_| true);
        let mut marks = ast.exprs.values().filter(|expr| expr.form == "with-continuation-mark");
        self.plan.passes_continuations
            && (running.contains(vertex(ast.exprs[id].owner))
                || marks.any(|expr| running.contains(vertex(expr.owner))))
    }

    /// Whether the function `name` may get one whose name or arity the derivation changes.
    fn changes_function(&self, id: ExprId, name: &str) -> bool {
        let ast = self.ast;
        let plan = &self.plan;
        let call = ast.exprs[id].parent.and_then(|parent| ast.call(parent));
        let given = match call.filter(|call| call.operator == id) {
            Some(call) => call.operands.first().and_then(|operand| self.facts.of(operand.1)),
            None => self.facts.escaped(),
        };
        let is_changed = |lambda: LambdaId| {
            let pool = plan.pool_of_lambda.get(&lambda).map(|&pool| &plan.pools[pool]);
            let is_continuation = ast.lambdas[lambda].kind.is_continuation();
            match pool.filter(|pool| !pool.is_untouched && !ast.is_top_level(lambda)) {
                _ if name == "continuation?" => is_continuation && pool.is_some(),
                Some(pool) => name == "object-name" || is_continuation || pool.arity.is_none(),
                None => {
                    name != "object-name"
                        && plan.passes_continuations
                        && plan.serious.contains(lambda)
                }
            }
        };
        // The prelude asks only whether a call would fail, and then makes that call.
        ast.nodes.files[ast.nodes[ast.exprs[id].node].file].name() != "prelude"
            && self.facts.lambdas(given).any(is_changed)
    }
}
