//! The code that would see the difference between an evaluator and its machine: calls that ask
//! for the arity of a function, or for the marks on the stack.

use super::Planner;
use super::graph::{Caller, vertex};
use crate::analysis::Set;
use crate::front::racket::ast::{ExprId, Form, LambdaId};
use crate::front::racket::library::{Effect, Functions, row};
use crate::source::{Diagnostic, Span};

impl Planner<'_> {
    /// Finds the modes whose arity may be asked for, or that may be called too early or on too many
    /// arguments.
    pub(super) fn find_wrapped(&mut self) {
        let ast = self.ast;
        let mut wrapped = self.graph.misfits.clone();
        for id in ast.exprs.ids() {
            wrapped.extend(self.facts.lambdas(self.measured(id)));
            for set in self.graph.nested_in(id).filter(|_| ast.call(id).is_some()) {
                wrapped.extend(self.graph.callees[set].lambdas.iter().copied());
            }
            let Some(call) = ast.call(id).filter(|_| !self.plan.steps.contains(id)) else {
                continue;
            };
            let is_misfit =
                |&callee: &LambdaId| !ast.lambdas[callee].formals.accepts(call.operands.len());
            wrapped.extend(ast.callee(call).filter(is_misfit));
            if let Some(set) = self.graph.calls[id].filter(|_| call.spreads) {
                wrapped.extend(self.graph.callees[set].lambdas.iter().copied());
            }
        }
        for lambda in ast.lambdas.values().filter(|lambda| lambda.contract.is_some()) {
            for param in lambda.formals.binders() {
                wrapped.extend(self.facts.lambdas(self.facts.held_by(param)));
            }
        }
        // Racket lets a function with an optional parameter be called before its definition.
        let is_early = |form: &&Form| !self.calls_evaluator.contains(vertex(form.owner));
        for item in ast.forms.iter().skip_while(is_early).flat_map(|form| &form.items) {
            wrapped.extend(ast.lambda(item.value));
        }
        self.plan.wrapped = wrapped;
    }

    /// The functions whose name or arity is asked for by the library's function at `id`.
    fn measured(&self, id: ExprId) -> Set {
        let ast = self.ast;
        let imported = ast.exprs[id].kind.imported()?;
        // The prelude asks only whether a call would fail, and then makes that call.
        let is_ours = ast.nodes.files[ast.nodes[ast.exprs[id].node].file].name() == "prelude";
        if row(imported, None).functions != Functions::Measures || is_ours {
            return None;
        }
        let call = ast.exprs[id].parent.and_then(|parent| ast.call(parent));
        match call.filter(|call| call.operator == id) {
            Some(call) => self.facts.of(call.operands.first()?.1),
            None => self.facts.escaped(),
        }
    }

    /// Refuses the library's function at `id`, if it would see a difference.
    pub(super) fn reflection(&self, id: ExprId) -> Option<Diagnostic> {
        let ast = self.ast;
        let imported = ast.exprs[id].kind.imported()?;
        let name = imported.name?;
        let (message, help) = if row(imported, None).effect == Effect::Reflects
            && self.changes_marks(id)
        {
            (
                format!("`{name}` would see that the machine has no calls that wait"),
                "keep the marks in an argument of the evaluator, or read only the first",
            )
        } else if self.facts.lambdas(self.measured(id)).any(|lambda| self.changes(lambda, name)) {
            (
                format!("`{name}` would see that a function has become a record"),
                "keep what it asks for in a struct beside the function",
            )
        } else {
            return None;
        };
        let own = self.serious().next().map(|lambda| ast.nodes[ast.lambdas[lambda].node].place);
        let fault = Diagnostic::error(message).with_help(help);
        Some(match ast.place(id) {
            place if place != Span::default() => fault.at(place, ""),
            _ => fault.at(own?, "it is used in a file that this one requires"),
        })
    }

    /// Whether the marks that this function reads may be set or read in a run.
    fn changes_marks(&self, id: ExprId) -> bool {
        let ast = self.ast;
        let running =
            self.graph.reachable_from(self.serious(), |edge| edge.caller != Caller::Unknown);
        let mut marks = ast.exprs.values().filter(|expr| expr.form == "with-continuation-mark");
        self.plan.passes_continuations
            && (running.contains(vertex(ast.exprs[id].owner))
                || marks.any(|expr| running.contains(vertex(expr.owner))))
    }

    /// Whether the derivation changes what the function `asking` says of a closure.
    fn changes(&self, lambda: LambdaId, asking: &str) -> bool {
        let Some(&pool) = self.plan.pool_of_lambda.get(&lambda) else { return false };
        let pool = &self.plan.pools[pool];
        let is_seen = self.ast.lambdas[lambda].kind.is_continuation()
            || asking == "object-name"
            || asking != "continuation?" && pool.arity.is_none();
        is_seen && !pool.is_untouched && !self.ast.is_top_level(lambda)
    }
}
