//! Finds what would start two runs of the machine, one after the other.

use super::Planner;
use crate::front::racket::ast::{ExprId, LambdaId};

impl Planner<'_> {
    /// The top-level functions that hand the result of one mode to another, as in
    /// `(reify (evaluate t))`. As part of the machine, they make one run of the two.
    pub(super) fn drivers(&self, atomic: &[LambdaId]) -> Vec<LambdaId> {
        let (ast, plan, mut found) = (self.ast, &self.plan, vec![]);
        let mode =
            |id: ExprId| ast.callee(ast.call(id)?).filter(|&callee| plan.serious.contains(callee));
        for (id, expr) in ast.exprs.iter().filter(|_| plan.has_frames && !plan.is_delimited) {
            let (Some(outer), Some(call)) = (mode(id), ast.call(id)) else { continue };
            if call
                .operands
                .iter()
                .any(|operand| mode(operand.1).is_some_and(|inner| inner != outer))
                && ast.is_top_level(expr.owner)
                && !ast.lambdas[expr.owner].is_frozen
                && !plan.serious.contains(expr.owner)
                && !atomic.contains(&expr.owner)
            {
                found.push(expr.owner);
            }
        }
        found
    }
}
