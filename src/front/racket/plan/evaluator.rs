//! Finds the evaluator: the recursive group that looks most like one.

use super::graph::{Graph, Vertex, vertex};
use super::ranking::{Candidate, method, rank};
use crate::analysis::evaluator::{Traits, choices, note};
use crate::front::racket::ast::{Ast, ExprId, Kind, LambdaId, LambdaKind};
use crate::source::Diagnostic;
use crate::support::{Id, IdSet, IdVec, closest, list};

pub(super) struct Finder<'a> {
    ast: &'a Ast,
    graph: &'a Graph,
    /// The best first.
    candidates: Vec<Candidate>,
}

/// How messages and flags name a function: `eval`, or `eval#2` for the second `lambda` in it.
pub(crate) fn title(ast: &Ast, lambda: LambdaId) -> String {
    if let Some(name) = ast.lambda_name(lambda) {
        return name.into();
    }
    let outermost = ast.ancestors(lambda).last();
    let form = ast.forms.iter().find(|form| Some(form.owner) == outermost);
    let binder = form.and_then(|form| form.items.first()?.target.binders().first().copied());
    let is_sibling =
        |&other: &LambdaId| is_anonymous(ast, other) && ast.ancestors(other).last() == outermost;
    let number = ast.lambdas.ids().take(lambda.index() + 1).filter(is_sibling).count();
    format!("{}#{number}", binder.map_or("", |binder| ast.name(binder)))
}

fn is_anonymous(ast: &Ast, lambda: LambdaId) -> bool {
    let is_users = ast.nodes[ast.lambdas[lambda].node].file.is_main();
    ast.lambdas[lambda].kind == LambdaKind::Written && is_users && ast.lambda_name(lambda).is_none()
}

/// The functions that `name` means, as the argument of `flag`.
pub(super) fn named(ast: &Ast, flag: &str, name: &str) -> Result<Vec<LambdaId>, Diagnostic> {
    let own = || ast.lambdas.ids().filter(|&lambda| !ast.lambdas[lambda].is_frozen);
    let mut found: Vec<LambdaId> =
        own().filter(|&lambda| ast.lambda_name(lambda) == Some(name)).collect();
    if found.iter().any(|&lambda| ast.is_top_level(lambda)) {
        found.retain(|&lambda| ast.is_top_level(lambda));
    }
    if found.is_empty() && name.contains('#') {
        found.extend(
            own().filter(|&lambda| is_anonymous(ast, lambda) && title(ast, lambda) == name),
        );
    }
    // A definition whose value is computed holds functions, and so may hold the evaluator.
    for form in ast.forms.iter().filter(|_| found.is_empty()).collect::<Vec<_>>() {
        let mut binders = form.items.iter().flat_map(|item| item.target.binders());
        found.extend(binders.any(|&binder| ast.name(binder) == name).then_some(form.owner));
    }
    if !found.is_empty() {
        return Ok(found);
    }
    let names = || own().filter_map(|lambda| ast.lambda_name(lambda));
    let help = match closest(name, names()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the functions of this file are {}", list(names())),
    };
    Err(Diagnostic::error(format!("`{flag} {name}` names no function")).with_help(help))
}

impl<'a> Finder<'a> {
    pub fn new(ast: &'a Ast, graph: &'a Graph) -> Self {
        let mut own: IdVec<LambdaId, Vec<ExprId>> = ast.lambdas.table();
        for (id, expr) in ast.exprs.iter() {
            // The loop of a `map`, and the inside of a handler, count for the function around them.
            let is_users =
                |&lambda: &LambdaId| is_anonymous(ast, lambda) || ast.lambda_name(lambda).is_some();
            if let Some(owner) = ast.ancestors(expr.owner).find(is_users) {
                own[owner].push(id);
            }
        }
        let mut candidates = vec![];
        for cycle in graph.cycles() {
            let inside: IdSet<Vertex> = cycle.iter().copied().collect();
            let mut group: Vec<LambdaId> = cycle
                .iter()
                .filter(|vertex| vertex.index() < ast.lambdas.len())
                .map(|vertex| LambdaId::new(vertex.index()))
                .collect();
            group.sort();
            let eligible = group
                .iter()
                .copied()
                .filter(|&lambda| !ast.lambdas[lambda].is_frozen && !own[lambda].is_empty());
            let described = eligible.rev().map(|lambda| {
                let traits = traits(ast, graph, lambda, &own[lambda], &inside);
                (lambda, Traits { is_mutual: group.len() > 1, ..traits })
            });
            if let Some((lambda, traits)) = described.max_by_key(|entry| entry.1.score()) {
                candidates.push(Candidate { lambda, group, traits });
            }
        }
        Finder { ast, graph, candidates: rank(ast, graph, candidates) }
    }

    /// The evaluator that `--focus` means by `lambda`: itself, or the best that it holds or calls.
    pub fn focus(&self, lambda: LambdaId) -> Result<LambdaId, Diagnostic> {
        if self.candidates.iter().any(|candidate| candidate.group.contains(&lambda)) {
            return Ok(lambda);
        }
        let holds = |inner: &LambdaId| self.ast.ancestors(*inner).any(|outer| outer == lambda);
        let reached = self.graph.reachable_from(self.ast.lambdas.ids().filter(holds), |_| true);
        let best =
            self.candidates.iter().find(|candidate| reached.contains(vertex(candidate.lambda)));
        best.map(|candidate| candidate.lambda).ok_or_else(|| {
            Diagnostic::error(format!(
                "`{}` is not recursive, and calls nothing that is",
                title(self.ast, lambda)
            ))
            .at(self.ast.nodes[self.ast.lambdas[lambda].node].place, "")
            .with_help(choices(self.titles()))
        })
    }

    /// The likeliest evaluator, and a note that says so.
    pub fn guess(&self) -> Result<(LambdaId, Diagnostic), Diagnostic> {
        let nodes = &self.ast.nodes;
        let method = method(self.ast);
        let is_rival = |best: &Candidate, method: &Traits| {
            best.traits.hint(1) > 0 || !method.is_named_as_evaluator()
        };
        if let Some((name, traits)) = &method
            && !self.candidates.first().is_some_and(|best| is_rival(best, traits))
        {
            let message = format!(
                "the evaluator seems to be the method `{}`, and `semt` does not read classes",
                nodes.word(*name)
            );
            let mut help = "write it as a function, which the method may call".to_string();
            if !self.candidates.is_empty() {
                help += &format!("; or {}", choices(self.titles()));
            }
            return Err(Diagnostic::error(message).at(nodes[*name].place, "").with_help(help));
        }
        let Some(best) = self.candidates.first() else {
            return Err(Diagnostic::error(
                "found no evaluator: no function of this file is recursive",
            )
            .with_help(
                "name the file that defines the evaluator; those that it requires are only read",
            ));
        };
        let mut note = note(&title(self.ast, best.lambda), self.titles().skip(1));
        if let Some((name, _)) = method.filter(|method| method.1.is_named_as_evaluator()) {
            note = note.at(
                nodes[name].place,
                "this method looks like one too, but `semt` does not read classes",
            );
        }
        Ok((best.lambda, note))
    }

    fn titles(&self) -> impl Iterator<Item = String> {
        self.candidates.iter().map(|candidate| title(self.ast, candidate.lambda))
    }
}

fn traits(
    ast: &Ast,
    graph: &Graph,
    lambda: LambdaId,
    own: &[ExprId],
    cycle: &IdSet<Vertex>,
) -> Traits {
    let (mut clauses, mut calls, mut used) = (0, 0, 0);
    for &id in own {
        if let Kind::Match(choice) = &ast.exprs[id].kind {
            clauses += choice.clauses.len();
        }
        clauses += usize::from(matches!(ast.exprs[id].kind, Kind::If(_, Some(_))));
        if graph.calls[id].is_some_and(|callee| cycle.contains(callee)) {
            let parent =
                ast.exprs[id].parent.map(|parent| (&ast.exprs[parent].kind, ast.call(parent)));
            let is_built = match parent {
                Some((_, Some(call))) => {
                    matches!(ast.exprs[call.operator].kind, Kind::Member(_))
                        || matches!(ast.library(call.operator), Some("cons" | "list" | "append"))
                }
                Some((kind, None)) => matches!(kind, Kind::Build(_)),
                None => false,
            };
            calls += 1;
            used += usize::from(!is_built);
        }
    }
    let names: Vec<&str> =
        ast.ancestors(lambda).filter_map(|outer| ast.lambda_name(outer)).collect();
    let parameters = ast.lambdas[lambda].formals.params.len();
    Traits { names: names.join(" "), parameters, clauses, calls, used, is_mutual: false }
}
