//! Refuses what would make a wrong machine.

use super::Planner;
use super::graph::vertex;
use crate::front::racket::ast::{Ast, ExprId, Form, Import, Item, Kind, LambdaId, Nesting, Target};
use crate::front::racket::library::is_in_a_language;
use crate::front::racket::resolve::Resolved;
use crate::source::{Diagnostic, Faults};
use crate::support::IdSet;
use crate::syntax::NodeId;

/// `word` is a match expander that makes up names; or it stands in a pattern of an unknown form,
/// and has a meaning outside it.
fn doubtful(ast: &Ast, word: NodeId) -> Diagnostic {
    let name = ast.nodes.word(word);
    Diagnostic::error(format!("`semt` cannot tell what this pattern does with `{name}`"))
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
            faults.extend(self.early_call(id));
        }
        faults.extend(ast.lambdas.ids().filter_map(|lambda| self.fault_of_function(lambda)));
        faults.extend(ast.forms.iter().filter_map(|form| self.fault_of_expansion(form)));
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    }

    pub(super) fn form_name(&self, id: ExprId) -> &str {
        let (nodes, node) = (&self.ast.nodes, self.ast.exprs[id].node);
        [nodes.head(node), nodes.word(node)]
            .into_iter()
            .find(|name| !name.is_empty())
            .unwrap_or_default()
    }

    /// Whether a form names a function that may call the evaluator.
    fn holds_evaluator(&self, id: ExprId) -> bool {
        let mut functions = self.ast.mentions(id).filter_map(|binder| self.ast.known(binder));
        functions.any(|lambda| self.calls_evaluator.contains(vertex(lambda)))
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

    /// For a form around a part of the evaluator that is not understood, unless one around it is reported.
    fn unknown_form(&self, id: ExprId, resolved: &Resolved) -> Option<Diagnostic> {
        let ast = self.ast;
        let expr = &ast.exprs[id];
        let is_reported = |outer: ExprId| {
            ast.is_opaque(outer) && self.plan.serious.contains(ast.exprs[outer].owner)
        };
        if ast.around(id).skip(1).any(is_reported) {
            return None;
        }
        let name = self.form_name(id);
        let refuse = |message: String, help: &str| {
            Diagnostic::error(message).at(ast.place(id), "").with_help(help)
        };
        if let Some(import) = resolved.imported.unread(name).filter(|_| expr.form.is_empty()) {
            let message = format!("`semt` cannot tell whether `{name}` is a function or a macro");
            let help = "if it is a function, bind its operands with `let` first; if it is in a file of yours, put that beside this one";
            let import = &ast.nodes[import];
            let label = "it may come from this module, which cannot be read";
            let fault = refuse(message, help);
            return Some(if import.file.is_main() { fault.at(import.place, label) } else { fault });
        }
        let option =
            self.option_of(expr.node, 3).map_or(String::new(), |word| format!(" with `{word}`"));
        if expr.form.ends_with("/fold") && option.is_empty() {
            let message = format!(
                "versions of Racket may evaluate the parts of this `{name}` in different orders"
            );
            return Some(refuse(
                message,
                "bind the initial values or the sequences with `let` first",
            ));
        }
        let message = format!(
            "`semt` does not understand this `{name}`{option}, which holds a part of the evaluator"
        );
        let help = match expr.form {
            "" => {
                "a macro is understood if it is `syntax-rules`, and a rule plainly fits; or bind the evaluator's results with `let` before it"
            }
            _ => {
                "write it with the forms that the manual lists, or bind the evaluator's results with `let` before it; in a function that `--atomic` names, it starts a nested run"
            }
        };
        Some(refuse(message, help))
    }

    fn fault_of(&self, id: ExprId, resolved: &Resolved) -> Option<Diagnostic> {
        let (ast, plan) = (self.ast, &self.plan);
        let expr = &ast.exprs[id];
        let refuse = |message: String, help: &str| {
            Some(Diagnostic::error(message).at(ast.place(id), "").with_help(help))
        };
        let is_in_machine = || ast.ancestors(expr.owner).any(|outer| plan.serious.contains(outer));
        match &expr.kind {
            Kind::Nested { nesting: Nesting::Opaque, .. }
                if plan.changed.contains(id) || is_in_machine() && self.holds_evaluator(id) =>
            {
                self.unknown_form(id, resolved)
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
                if expr.form.starts_with("include") && ast.is_written(expr.node) =>
            {
                refuse(
                    format!("`semt` cannot tell what this `{}` brings in", expr.form),
                    "write a plain `include` at the top level, and put its file beside this one",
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
                let message = "this `#:when` calls the evaluator, after a pattern that may fit in several ways or read mutable data";
                let help = "test with `if` inside the clause";
                Some(Diagnostic::error(message).at(ast.place(guard), "").with_help(help))
            }
            Kind::Expanded(expansion)
                if plan.rebuilt.contains(id) && !plan.folded.contains_key(&id) =>
            {
                let name = ast.nodes.word(self.hidden_in(ast.exprs[expansion.inner].node)?);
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

    /// A local function that moves to the top level could be called before it is defined.
    fn early_call(&self, id: ExprId) -> Option<Diagnostic> {
        let ast = self.ast;
        let Kind::Block(block) = &ast.exprs[id].kind else { return None };
        let mut seen = IdSet::default();
        for (i, item) in block.items.iter().enumerate().filter(|_| self.plan.changed.contains(id)) {
            let mut pending = vec![item.value];
            while let Some(code) = pending.pop() {
                for call in ast
                    .within(code)
                    .filter(|&inner| ast.exprs[inner].owner == ast.exprs[code].owner)
                {
                    let Some(callee) = ast.call(call).and_then(|call| ast.callee(call)) else {
                        continue;
                    };
                    let defines = |other: &Item| ast.lambda(other.value) == Some(callee);
                    match block.items.iter().position(defines) {
                        Some(j) if j > i && self.plan.lifted.contains(callee) => {
                            let message = format!(
                                "`{}` may be called before it is defined",
                                self.form_name(call)
                            );
                            return Some(
                                Diagnostic::error(message)
                                    .at(ast.place(call), "")
                                    .with_help("move its definition up"),
                            );
                        }
                        Some(_) if seen.insert(callee) => pending.extend(ast.lambdas[callee].body),
                        _ => {}
                    }
                }
            }
        }
        None
    }

    /// A macro at the top level is printed as the definitions that it makes, if one of those changes.
    fn fault_of_expansion(&self, form: &Form) -> Option<Diagnostic> {
        let ast = self.ast;
        let nodes = &ast.nodes;
        if !form.items.iter().any(|item| self.plan.changed.contains(item.value)) {
            return None;
        }
        let globals =
            ast.forms.iter().flat_map(|form| &form.items).flat_map(|item| item.target.binders());
        let names: Vec<&str> = globals.map(|&binder| ast.name(binder)).collect();
        let is_taken = |name: &str| {
            is_in_a_language(name) || names.iter().filter(|&&other| other == name).count() > 1
        };
        for item in form.items.iter().filter(|item| !nodes[item.node].is_written) {
            let mut own = item.target.binders().iter().filter(|&&binder| !ast.is_users(binder));
            let clash = own
                .find(|&&binder| is_taken(ast.name(binder)))
                .map(|&binder| ast.binders[binder].node);
            let is_foreign = matches!(item.target, Target::Declaration | Target::Macro)
                && !nodes[item.node].file.is_main();
            let obstacle =
                self.hidden_in(item.node).or(clash).or(item.keyword.filter(|_| is_foreign));
            if let Some(word) = obstacle {
                let message = format!(
                    "the macro `{}` must be expanded, and its `{}` would mean something else in this file",
                    nodes.head(form.node),
                    nodes.word(word)
                );
                let help =
                    "write these definitions out, or move the evaluator out of the macro's use";
                return Some(
                    Diagnostic::error(message).at(nodes[form.node].place, "").with_help(help),
                );
            }
        }
        None
    }

    /// An identifier in it that the user's file has no name for.
    fn hidden_in(&self, node: NodeId) -> Option<NodeId> {
        let mut hidden = None;
        self.ast.nodes.for_each_symbol(node, |word, _| {
            hidden =
                hidden.or((self.ast.imports.get(&word) == Some(&Import::Hidden)).then_some(word));
        });
        hidden
    }

    fn fault_of_function(&self, id: LambdaId) -> Option<Diagnostic> {
        let (ast, plan, lambda) = (self.ast, &self.plan, &self.ast.lambdas[id]);
        lambda.expr.filter(|&expr| plan.rebuilt.contains(expr))?;
        let mut defaults = lambda.formals.params.iter().filter_map(|param| param.default);
        let (place, message, help) = if let Some(default) =
            defaults.find(|&default| plan.changed.contains(default))
        {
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
            // Racket checks the result only once for calls in tail position.
            let effectful = ast.effectful();
            if ast.mentions(contract).all(|binder| !effectful.contains(binder))
                && ast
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
                "the machine must check this `define/contract` itself, and knows only `->` with no effect",
                "write the contract with `->`, or move it to a `provide`",
            )
        };
        Some(Diagnostic::error(message).at(place, "").with_help(help))
    }
}
