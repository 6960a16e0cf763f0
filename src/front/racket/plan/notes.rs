//! Says where a right result is not wholly a machine.

use super::{Planner, title};
use crate::front::racket::ast::ExprId;
use crate::front::racket::model::Callee;
use crate::front::racket::resolve::{Crossing, Lessons};
use crate::source::{Diagnostic, Span};

fn kept_control(crossing: Crossing, place: Span) -> Diagnostic {
    let (cause, help) = match crossing {
        Crossing::NestedRun => (
            "a run may start here, between the capture of a continuation and its use",
            "let the evaluator itself make this call",
        ),
        Crossing::LaterRun => (
            "this may carry a continuation from one run to a later one",
            "make it anew for each run, or evaluate the whole sequence of programs in one run",
        ),
        Crossing::OutsideCall => (
            "this may call a continuation from outside the machine",
            "let the evaluator itself make this call",
        ),
        Crossing::LateEscape => (
            "this continuation may be called after its body has ended, which is an error",
            "write `let/cc`, if that error need not be found",
        ),
        Crossing::Prompt => (
            "because of this",
            "keep each operator in the evaluator, or in a plain function that calls it, with one result",
        ),
    };
    Diagnostic::warning("control operators are left to Racket, since frames would not do the same")
        .at(place, cause)
        .with_help(help)
}

impl Planner<'_> {
    pub(super) fn add_notes(&mut self, lessons: &Lessons) {
        self.note_nested_runs();
        self.notes.extend(lessons.keeps_control.map(|kept| kept_control(kept.0, kept.1)));
        self.notes.extend(lessons.first_assignment.clone());
        self.note_foreign_callers();
        self.note_foreign_rules();
        self.note_traces();
    }

    fn note_nested_runs(&mut self) {
        let ast = self.ast;
        let mut runs = self.nested_runs();
        runs.retain(|&id| ast.nodes[ast.exprs[id].node].place != Span::default());
        for id in runs {
            let inside = match self.form_name(id) {
                "" => "this call".into(),
                name => format!("`{name}`"),
            };
            let warning = if ast.is_unknown(id) {
                Diagnostic::warning(format!("the machine may have a nested run inside {inside}"))
                    .at(
                        ast.place(id),
                        "`semt` does not know whether this calls the functions that reach it",
                    )
            } else {
                Diagnostic::warning(format!("the machine has a nested run inside {inside}"))
                    .at(ast.place(id), "a call of the evaluator here waits on Racket's stack")
            };
            self.notes.push(warning);
            self.plan.has_nested_run = true;
        }
    }

    fn note_foreign_callers(&mut self) {
        let ast = self.ast;
        let calls_outside = self.graph.calls.iter().any(|(id, set)| {
            self.plan.serious.contains(ast.exprs[id].owner)
                && set.is_some_and(|set| self.graph.callees[set].is_open)
        });
        let leaving = self.plan.pools.values().filter(|pool| pool.leaves && calls_outside);
        if let Some(&escape) =
            leaving.flat_map(|pool| &pool.members).find(|&&id| self.is_captured(id))
        {
            let message = "a function from outside this file cannot leave through a continuation of the machine";
            self.notes.push(
                Diagnostic::note(message)
                    .at(
                        ast.nodes[ast.lambdas[escape].node].place,
                        "called by such a function, this returns to it",
                    )
                    .with_help(
                        "if the evaluator is given one that does, pass it from within this file",
                    ),
            );
        }
    }

    /// A loop that only hands its term to functions from outside looks like a machine, and is none.
    fn note_foreign_rules(&mut self) {
        let ast = self.ast;
        if self.plan.has_frames || !self.plan.closures.is_empty() {
            return;
        }
        let is_foreign = |&id: &ExprId| {
            let Some(call) =
                ast.call(id).filter(|_| self.plan.serious.contains(ast.exprs[id].owner))
            else {
                return false;
            };
            let mut callees = self.facts.members(self.facts.of(call.operator)).peekable();
            ast.is_tail(id)
                && ast.variable(call.operator).is_none_or(|binder| !ast.is_parameter(binder))
                && callees.peek().is_some()
                && callees.all(|member| member.0 == Callee::Foreign)
        };
        if let Some(id) = ast.exprs.ids().find(is_foreign) {
            self.notes.push(
                Diagnostic::warning("the result is no machine: the evaluator leaves its work to functions from outside this file")
                    .at(ast.place(id), "such a function re-enters the evaluator, and waits for it on Racket's stack")
                    .with_help("define those functions in this file; `--focus NAME` takes another function for the evaluator"),
            );
            self.plan.has_nested_run = true;
        }
    }

    fn note_traces(&mut self) {
        let ast = self.ast;
        for &(node, binder) in ast.traced.iter().filter(|_| self.plan.passes_continuations) {
            let Some(lambda) =
                ast.known(binder).filter(|&lambda| self.plan.serious.contains(lambda))
            else {
                continue;
            };
            let message =
                format!("the trace of `{}` now shows the steps of the machine", title(ast, lambda));
            self.notes.push(
                Diagnostic::warning(message)
                    .at(ast.nodes[node].place, "prints the frames, and no nested calls")
                    .with_help("remove it, if the module's output must stay the same"),
            );
        }
    }
}
