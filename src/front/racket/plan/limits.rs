//! Refuses what would make a wrong machine.

use super::Planner;
use super::graph::vertex;
use crate::front::racket::ast::{Ast, ExprId, Import, Kind, LambdaId, Nesting, Target};
use crate::front::racket::resolve::Resolved;
use crate::source::{Diagnostic, Faults};
use crate::syntax::NodeId;

/// `word` stands in a pattern of an unknown form, and has a meaning outside it.
fn doubtful(ast: &Ast, word: NodeId) -> Diagnostic {
    let name = ast.nodes.word(word);
    Diagnostic::error(format!("`semt` cannot tell whether this pattern binds `{name}`"))
        .at(ast.nodes[word].place, "")
        .with_help("give a variable a name that nothing else has, or define the match expander with `syntax-rules`")
}

impl Planner<'_> {
    pub(super) fn check_limits(&mut self, resolved: &Resolved) -> Result<(), Faults> {
        let ast = self.ast;
        if let Some((word, place)) = resolved.implicit {
            let message = format!(
                "this file has a `{word}` of its own, so `semt` cannot tell what its code means"
            );
            let help = "give that macro another name, and write it where it is meant";
            return Err(Diagnostic::error(message).at(place, "").with_help(help).into());
        }
        let mut faults = Faults::new();
        for id in ast.exprs.ids() {
            faults.extend(self.fault_of(id, resolved).or_else(|| self.reflection(id)));
        }
        faults.extend(ast.lambdas.ids().filter_map(|lambda| self.fault_of_function(lambda)));
        if faults.is_empty() {
            faults.extend(self.hidden_assignment());
        }
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    }

    pub(super) fn form_name(&self, id: ExprId) -> &str {
        let (nodes, node) = (&self.ast.nodes, self.ast.exprs[id].node);
        [nodes.head(node), nodes.word(node)]
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or_default()
    }

    /// Whether the code of a form may call the evaluator, or is a function that does.
    fn holds_evaluator(&self, scope: LambdaId, parts: &[ExprId]) -> bool {
        let ast = self.ast;
        let function = |&part: &ExprId| ast.lambda(part).or_else(|| ast.known(ast.variable(part)?));
        let mut code = parts.iter().filter_map(function).chain([scope]);
        code.any(|lambda| self.calls_evaluator.contains(vertex(lambda)))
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
            Kind::Nested { scope, parts, nesting: Nesting::Opaque }
                if plan.changed.contains(id)
                    || self.holds_evaluator(*scope, parts) && is_in_machine() =>
            {
                if ast.around(id).skip(1).any(|outer| {
                    ast.is_opaque(outer) && plan.serious.contains(ast.exprs[outer].owner)
                }) {
                    return None;
                }
                let name = self.form_name(id);
                if expr.form.ends_with("/fold") && self.option_of(expr.node, 3).is_none() {
                    return refuse(
                        format!(
                            "versions of Racket may evaluate the parts of this `{name}` in different orders"
                        ),
                        "bind the initial values or the sequences with `let` first",
                    );
                }
                if let Some(import) =
                    resolved.imported.unread(name).filter(|_| expr.form.is_empty())
                {
                    let fault = refuse(
                        format!("`semt` cannot tell whether `{name}` is a function or a macro"),
                        "if it is a function, bind its operands with `let` first; if it is in a file of yours, put that beside this one",
                    )?;
                    let import = &ast.nodes[import];
                    let label = "it may come from this module, which cannot be read";
                    return Some(if import.file.is_main() {
                        fault.at(import.place, label)
                    } else {
                        fault
                    });
                }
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
            Kind::Nested { nesting: Nesting::Opaque, .. }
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
                if plan.serious.contains(expr.owner) && expr.form == "failure-cont" =>
            {
                refuse(
                    "`failure-cont` cannot go back to a `match` that the machine has left".into(),
                    "test with `#:when`",
                )
            }
            Kind::Block(block) if plan.changed.contains(id) => {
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
            _ if let Some(word) = ast.patterns(id).find_map(|pattern| pattern.doubt)
                && ast.around(id).any(|outer| plan.changed.contains(outer)) =>
            {
                Some(doubtful(ast, word))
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
}
