//! Refuses what would make a wrong machine, and says where a right one is not wholly a machine.

use super::{Planner, title};
use crate::front::racket::ast::{ExprId, Import, Kind, LambdaId, Target};
use crate::front::racket::library::is_function;
use crate::front::racket::resolve::{Lessons, Resolved};
use crate::source::{Diagnostic, Faults};
use crate::syntax::NodeId;

impl Planner<'_> {
    pub(super) fn check_limits(
        &mut self,
        resolved: &Resolved,
        evaluators: &[LambdaId],
        lessons: &Lessons,
    ) -> Result<(), Faults> {
        let ast = self.ast;
        let mut faults: Faults =
            ast.exprs.ids().filter_map(|id| self.fault_of(id, resolved)).collect();
        faults.extend(ast.lambdas.ids().filter_map(|lambda| self.fault_of_function(lambda)));
        if !faults.is_empty() {
            return Err(faults);
        }
        let mut runs: Vec<ExprId> = self.nested_runs().collect();
        runs.dedup();
        for id in runs {
            let note = Diagnostic::note(match self.form_name(id) {
                "" => "the machine has a nested run inside this call".into(),
                name => format!("the machine has a nested run inside `{name}`"),
            });
            self.notes.push(
                note.at(ast.place(id), "a call of the evaluator here waits on Racket's stack"),
            );
        }
        if let Some(place) = lessons.keeps_control {
            let note = Diagnostic::note(
                "control operators are left to Racket, since a continuation may reach outside its run",
            );
            let help = "keep each operator, and each call of a continuation, in the evaluator or a plain function that calls it, with one result";
            self.notes.push(note.at(place, "because of this").with_help(help));
        }
        self.note_lasting_continuations(evaluators);
        for &(node, binder) in ast.traced.iter().filter(|_| self.plan.passes_continuations) {
            if ast.known(binder).is_some_and(|lambda| self.plan.serious.contains(lambda)) {
                let warning = Diagnostic::warning(format!(
                    "the trace of `{}` now shows the steps of the machine",
                    ast.name(binder)
                ));
                self.notes.push(
                    warning
                        .at(ast.nodes[node].place, "prints the frames, and no nested calls")
                        .with_help("remove it, if the module's output must stay the same"),
                );
            }
        }
        let plan = &self.plan;
        if !ast.exprs.ids().any(|id| plan.changed.contains(id))
            && !plan.steps.is_empty()
            && !plan.has_frames
            && plan.closures.is_empty()
        {
            self.notes.push(Diagnostic::note(format!(
                "`{}` is a machine already, and stays as it is",
                title(ast, evaluators[0])
            )));
        }
        Ok(())
    }

    fn form_name(&self, id: ExprId) -> &str {
        let (nodes, node) = (&self.ast.nodes, self.ast.exprs[id].node);
        [nodes.head(node), nodes.word(node)]
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or_default()
    }

    /// The part of a form that is not understood, if the form otherwise would be.
    fn option_of(&self, node: NodeId, depth: usize) -> Option<&str> {
        let nodes = &self.ast.nodes;
        let is_option = |word: &&str| matches!(*word, "#:break" | "#:final" | "#:length" | "#:do");
        let inner = || {
            nodes.items(node).iter().find_map(|&item| self.option_of(item, depth.checked_sub(1)?))
        };
        Some(nodes.word(node))
            .filter(is_option)
            .or((nodes.head(node) == "=>").then_some("=>"))
            .or_else(inner)
    }

    fn fault_of(&self, id: ExprId, resolved: &Resolved) -> Option<Diagnostic> {
        let (ast, plan) = (self.ast, &self.plan);
        let expr = &ast.exprs[id];
        let refuse = |message: String, help: &str| {
            Some(Diagnostic::error(message).at(ast.place(id), "").with_help(help))
        };
        let is_in_machine = || ast.ancestors(expr.owner).any(|outer| plan.serious.contains(outer));
        match &expr.kind {
            Kind::Nested { is_known: false, .. }
                if plan.changed.contains(id) || self.evaluates(id) && is_in_machine() =>
            {
                let option = self.option_of(expr.node, 3).map(|word| format!(" with `{word}`"));
                let message = format!(
                    "`semt` does not understand this `{}`{}, which holds a part of the evaluator",
                    self.form_name(id),
                    option.unwrap_or_default()
                );
                refuse(
                    message,
                    "write it with functions and the usual forms, or define the macro with `syntax-rules`; or move it to a function of its own, which then starts a nested run",
                )
            }
            Kind::Nested { is_known: false, .. }
                if is_in_machine() && ast.unhygienic.contains(&id) =>
            {
                refuse(
                    format!(
                        "the macro `{}` makes up names, which a derived machine may not have",
                        self.form_name(id)
                    ),
                    "pass it the variables that it needs",
                )
            }
            Kind::Nested { .. }
                if plan.serious.contains(expr.owner) && self.form_name(id) == "failure-cont" =>
            {
                refuse(
                    "`failure-cont` cannot go back to a `match` that the machine has left".into(),
                    "test with `#:when`",
                )
            }
            Kind::Call(call)
                if plan.stepping.contains(id)
                    && let Some(import) = resolved.unknown_import
                    && ast.library(call.operator).is_some_and(|name| !is_function(name)) =>
            {
                let message = format!(
                    "`semt` cannot tell whether `{}` is a function or a macro",
                    self.form_name(id)
                );
                let fault = refuse(
                    message,
                    "if it is a function, bind its operands with `let` first; if it is in a file of yours, put that beside this one",
                )?;
                Some(fault.at(
                    ast.nodes[import].place,
                    "it may come from this module, which cannot be read",
                ))
            }
            Kind::Block(block) if plan.rebuilt.contains(id) && plan.changed.contains(id) => {
                let item =
                    block.items.iter().find(|item| matches!(item.target, Target::Declaration))?;
                let message = format!(
                    "this `{}` is local to code that the machine takes apart",
                    ast.nodes.head(item.node)
                );
                Some(
                    Diagnostic::error(message)
                        .at(ast.nodes[item.node].place, "")
                        .with_help("move it to the top level"),
                )
            }
            Kind::Match(choice) => {
                let guard = choice
                    .clauses
                    .iter()
                    .filter_map(|clause| clause.guard)
                    .find(|&guard| plan.stepping.contains(guard))?;
                Some(Diagnostic::error("this `#:when` calls the evaluator, in a form that cannot go on to its next clause").at(ast.place(guard), "").with_help("test with `if` inside the clause"))
            }
            Kind::Expanded(expansion)
                if plan.rebuilt.contains(id) && !plan.folded.contains_key(&id) =>
            {
                let mut hidden = None;
                ast.nodes.for_each_symbol(ast.exprs[expansion.inner].node, |node, _| {
                    hidden = hidden
                        .or((ast.imports.get(&node) == Some(&Import::Hidden)).then_some(node));
                });
                let name = ast.nodes.word(hidden?);
                refuse(
                    format!(
                        "the macro `{}` must be expanded, and uses `{name}`, which this file cannot name",
                        self.form_name(id)
                    ),
                    &format!("provide `{name}` from the macro's file"),
                )
            }
            Kind::Constant
            | Kind::Void
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Lambda(_)
            | Kind::Call(_)
            | Kind::Build(_)
            | Kind::If(..)
            | Kind::Logic(..)
            | Kind::Block(_)
            | Kind::Capture { .. }
            | Kind::Nested { .. }
            | Kind::Expanded(_) => None,
        }
    }

    fn fault_of_function(&self, id: LambdaId) -> Option<Diagnostic> {
        let (ast, plan, lambda) = (self.ast, &self.plan, &self.ast.lambdas[id]);
        lambda.expr.filter(|&expr| plan.rebuilt.contains(expr))?;
        let mut defaults = lambda.formals.params.iter().filter_map(|param| param.default);
        let (place, message, help) =
            if let Some(default) = defaults.find(|&default| plan.changed.contains(default)) {
                (
                    ast.place(default),
                    "this default argument is a part of the evaluator",
                    "let the default be `#f`, and test for that in the body",
                )
            } else if plan.closures.contains(id)
                && !lambda.formals.is_simple()
                && (lambda.formals.has_keywords() || lambda.formals.has_defaults())
            {
                (
                    ast.nodes[lambda.node].place,
                    "this function becomes a record, which cannot take keyword arguments",
                    "pass them by position",
                )
            } else if lambda.contract.is_some() && !ast.is_top_level(id) {
                (
                    ast.nodes[lambda.node].place,
                    "this `define/contract` is a part of the evaluator, and local or assigned",
                    "write `define`, or move it to the top level",
                )
            } else {
                let contract =
                    lambda.contract.filter(|_| plan.has_frames && plan.serious.contains(id))?;
                let is_checked = |call: ExprId| {
                    plan.steps.contains(call)
                        && ast.call(call).and_then(|call| ast.callee(call)) == Some(id)
                        && !ast.ancestors(ast.exprs[call].owner).any(|outer| outer == id)
                };
                if ast
                    .arrow(contract)
                    .is_some_and(|parts| parts.len() == lambda.formals.params.len() + 1)
                    && lambda.formals.is_simple()
                    && !plan.results.contains_key(&id)
                    && !plan.packs_results
                    || !ast.exprs.ids().any(is_checked)
                {
                    return None;
                }
                (
                    ast.place(contract),
                    "the machine must check this `define/contract` itself, and knows only `->`",
                    "write the contract with `->`, or move it to a `provide`",
                )
            };
        Some(Diagnostic::error(message).at(place, "").with_help(help))
    }

    /// Frames end where their run began, and Racket's continuations do not.
    fn note_lasting_continuations(&mut self, evaluators: &[LambdaId]) {
        let (ast, resumers) = (self.ast, self.resumers(evaluators));
        let calls_outside = self.graph.calls.iter().any(|(id, set)| {
            self.plan.serious.contains(ast.exprs[id].owner)
                && set.is_some_and(|set| self.graph.callees[set].1)
        });
        let leaving = self.plan.pools.values().filter(|pool| pool.leaves && calls_outside);
        if let Some(&escape) =
            leaving.flat_map(|pool| &pool.members).find(|&&id| self.is_captured(id))
        {
            self.notes.push(
                Diagnostic::note("a function from outside this file cannot leave through a continuation of the machine")
                    .at(ast.nodes[ast.lambdas[escape].node].place, "called by such a function, this returns to it")
                    .with_help("if the evaluator is given one that does, pass it from within this file"),
            );
        }
        for (id, binder) in
            ast.binders.iter().filter(|binder| binder.1.is_global && ast.is_users(binder.0))
        {
            let is_kept = |held: LambdaId| {
                self.is_captured(held) || binder.is_assigned && resumers.contains(held)
            };
            if self.facts.members(self.facts.held_by(id)).flatten().any(is_kept) {
                self.notes.push(
                    Diagnostic::warning(format!("a continuation may outlive its run in `{}`", ast.name(id)))
                        .at(ast.nodes[binder.node].place, "")
                        .with_note("if a later run enters it, the answer goes to the caller of that run, not of the first")
                        .with_help("evaluate such a sequence of programs in one run"),
                );
            }
        }
    }
}
