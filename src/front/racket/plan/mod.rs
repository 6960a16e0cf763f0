//! Decides what becomes of each part of a module, before any of it is lowered.
//!
//! The machine is made of the *serious* functions: the evaluator, with all that it reaches
//! and that can lead back to it. An expression is *rebuilt* if it must change, and all else
//! stays the user's text.

mod combinators;
mod delimited;
mod drivers;
mod evaluator;
mod graph;
mod limits;
mod pools;
mod rebuild;
mod results;
mod survey;
mod tuples;

pub(crate) use evaluator::title;
use evaluator::{Finder, named};
use graph::{Graph, Vertex, vertex};
pub(super) use pools::Pool;
pub(super) use results::Want;
use rustc_hash::FxHashMap;
pub(crate) use survey::{Space, Survey};

use super::Request;
use super::ast::{Ast, BinderId, ExprId, Kind, LambdaId, LambdaKind};
use super::model::{Facts, survey};
use super::resolve::{Lessons, Resolved};
use crate::ir::PoolId;
use crate::source::{Diagnostic, Faults};
use crate::support::{Id, IdSet, IdVec};

#[derive(Default)]
pub(super) struct Plan {
    pub evaluators: Vec<LambdaId>,
    /// Who calls whom.
    graph: Option<Graph>,
    pub serious: IdSet<LambdaId>,
    /// Some serious call has work left to do. Otherwise the evaluator is in CPS already.
    pub has_frames: bool,
    /// And the stage is late enough for that to show.
    pub passes_continuations: bool,
    /// The machine has a `shift` or a `reset`.
    pub is_delimited: bool,
    /// The calls that are steps of the machine.
    pub steps: IdSet<ExprId>,
    /// The serious functions that are values, and the local ones that are called by name.
    pub closures: IdSet<LambdaId>,
    pub lifted: IdSet<LambdaId>,
    /// The local variables that each of the latter needs.
    pub free: FxHashMap<LambdaId, Vec<BinderId>>,
    pub pools: IdVec<PoolId, Pool>,
    pub pool_of_lambda: FxHashMap<LambdaId, PoolId>,
    pub pool_of_call: FxHashMap<ExprId, PoolId>,
    /// The variables that live in a box: for an assignment, or until they are defined.
    pub boxed: IdSet<BinderId>,
    pub early: IdSet<BinderId>,
    /// The expressions that take a step before they have their value.
    pub stepping: IdSet<ExprId>,
    pub rebuilt: IdSet<ExprId>,
    /// Those that are rebuilt, or hold one that is.
    pub changed: IdSet<ExprId>,
    /// The library forms that stay as written, with the operands to evaluate before them.
    pub folded: FxHashMap<ExprId, Vec<ExprId>>,
    pub wants: FxHashMap<ExprId, Want>,
    /// The serious functions that give other than one result.
    pub results: FxHashMap<LambdaId, usize>,
    /// Or they all give a list of their results.
    pub packs_results: bool,
    /// Or they all give one kind of record, whose fields are then their results.
    pub tuples: tuples::Tuples,
    /// The scopes of the top-level forms that may run the machine.
    pub active: IdSet<LambdaId>,
}

struct Planner<'a> {
    ast: &'a Ast,
    facts: &'a Facts,
    graph: &'a Graph,
    plan: Plan,
    /// What may lead to the evaluator, also through Racket.
    leads: IdSet<Vertex>,
    notes: Vec<Diagnostic>,
}

/// `None` if `lessons` has grown, so that the module must be resolved again.
pub(super) fn plan(
    resolved: &Resolved,
    request: &Request,
    lessons: &mut Lessons,
    notes: &mut Vec<Diagnostic>,
) -> Result<Option<Plan>, Faults> {
    if request.is_unfocused {
        return Err(Diagnostic::error(
            "`--no-focus` is for IDL: in ordinary Racket, helpers stay as written",
        )
        .with_help("leave it out; `--focus` takes several recursive functions for one machine")
        .into());
    }
    let ast = &resolved.ast;
    let facts = survey(ast);
    let graph = Graph::new(ast, &facts);
    let all = |flag: &str, names: &[String]| -> Result<Vec<LambdaId>, Diagnostic> {
        Ok(names.iter().map(|name| named(ast, flag, name)).collect::<Result<Vec<_>, _>>()?.concat())
    };
    let (atomic, kept) = (all("--atomic", request.atomic)?, all("--no-defun", request.no_defun)?);
    let mut planner = Planner {
        ast,
        facts: &facts,
        graph: &graph,
        plan: Plan::default(),
        leads: IdSet::default(),
        notes: vec![],
    };
    let (finder, mut evaluators) = (Finder::new(ast, &graph), vec![]);
    for lambda in all("--focus", request.focus)? {
        evaluators.push(finder.focus(lambda)?);
    }
    if evaluators.is_empty() {
        let (evaluator, note) = finder.guess()?;
        evaluators.push(evaluator);
        planner.notes.push(note);
    }
    planner.find_serious(&evaluators, &[], &atomic);
    if request.simplifies && planner.learn_combinators(&evaluators, lessons) {
        return Ok(None);
    }
    let drivers = planner.drivers(&atomic);
    if request.simplifies && !drivers.is_empty() {
        planner.plan = Plan::default();
        planner.find_serious(&evaluators, &drivers, &atomic);
    }
    if planner.learn(&evaluators, lessons) {
        return Ok(None);
    }
    planner.plan.passes_continuations = planner.plan.has_frames && request.adds_continuations;
    planner.find_pools(request, &kept);
    if request.simplifies && planner.plan.passes_continuations {
        planner.plan.tuples = planner.find_tuples().unwrap_or_default();
    }
    planner.find_rebuilt();
    planner.count_results();
    if let Some(id) = planner.several_answers() {
        lessons.keeps_control = Some(ast.place(id));
        return Ok(None);
    }
    planner.check_limits(resolved, &evaluators, lessons)?;
    notes.append(&mut planner.notes);
    let plan = planner.plan;
    Ok(Some(Plan { evaluators, graph: Some(graph), ..plan }))
}

impl Planner<'_> {
    fn find_serious(&mut self, evaluators: &[LambdaId], drivers: &[LambdaId], atomic: &[LambdaId]) {
        let (ast, graph) = (self.ast, self.graph);
        let lambda_at =
            |here: Vertex| (here.index() < ast.lambdas.len()).then(|| LambdaId::new(here.index()));
        let is_fixed = |lambda: LambdaId| ast.lambdas[lambda].is_frozen || atomic.contains(&lambda);
        let is_step =
            |edge: &graph::Edge| !edge.is_nested && !lambda_at(edge.from).is_some_and(is_fixed);
        let handed: IdSet<LambdaId> = graph
            .nested
            .iter()
            .filter_map(|&(id, _)| ast.call(id))
            .flat_map(|call| &call.operands)
            .filter_map(|operand| ast.lambda(operand.1))
            .collect();
        // A continuation goes on in the machine if that has captured it.
        let mut targets: Vec<LambdaId> =
            evaluators.iter().copied().filter(|&lambda| !is_fixed(lambda)).collect();
        let mut starts = [&targets[..], drivers].concat();
        loop {
            let leads = graph.reach(targets.iter().copied(), false, is_step);
            let reached = graph.reach(starts.iter().copied(), true, |edge| {
                is_step(edge) && leads.contains(edge.to)
            });
            self.plan.serious =
                ast.lambdas.ids().filter(|&lambda| reached.contains(vertex(lambda))).collect();
            let known = starts.len();
            let ahead = graph.reach(starts.iter().copied(), true, is_step);
            for (id, lambda) in ast.lambdas.iter() {
                let is_inside =
                    lambda.parent.is_some_and(|parent| self.plan.serious.contains(parent));
                if is_inside && lambda.kind == LambdaKind::Escape && !targets.contains(&id) {
                    targets.push(id);
                    starts.push(id);
                } else if let (LambdaKind::Shift, Some(owner)) = (lambda.kind, lambda.parent) {
                    // Racket's own `shift` would not stop at a `reset` of the machine.
                    if ahead.contains(vertex(owner)) && !is_fixed(owner) && !targets.contains(&id) {
                        targets.extend([id, owner]);
                        starts.push(id);
                    }
                } else if lambda.kind == LambdaKind::Reset {
                    if leads.contains(vertex(id)) && !is_fixed(id) && !starts.contains(&id) {
                        starts.push(id);
                    }
                } else if is_inside
                    && leads.contains(vertex(id))
                    && !reached.contains(vertex(id))
                    && lambda.kind == LambdaKind::Written
                    && !handed.contains(id)
                {
                    starts.push(id);
                }
            }
            if starts.len() == known {
                break;
            }
        }
        self.leads = graph.reach(targets, false, |_| true);
        let plan = &mut self.plan;
        for (id, expr) in ast.exprs.iter() {
            let is_serious = |callee: Vertex| {
                graph.callees[callee].0.iter().any(|&lambda| plan.serious.contains(lambda))
            };
            if plan.serious.contains(expr.owner) && graph.calls[id].is_some_and(is_serious) {
                plan.steps.insert(id);
                plan.has_frames |= !ast.is_tail(id)
                    || ast
                        .call(id)
                        .and_then(|call| ast.callee(call))
                        .is_some_and(|callee| ast.lambdas[callee].contract.is_some());
            }
            plan.has_frames |=
                matches!(expr.kind, Kind::Capture { escape, .. } if plan.serious.contains(escape));
            if let Some(lambda) = ast.variable(id).and_then(|binder| ast.known(binder))
                && plan.serious.contains(lambda)
                && !ast.is_top_level(lambda)
            {
                if ast.is_operator(id) {
                    plan.lifted.insert(lambda)
                } else {
                    plan.closures.insert(lambda)
                };
            }
        }
        plan.closures.extend(ast.lambdas.ids().filter(|&lambda| {
            plan.serious.contains(lambda)
                && !ast.is_top_level(lambda)
                && !plan.lifted.contains(lambda)
                && ast.lambdas[lambda].kind != LambdaKind::Reset
        }));
        plan.is_delimited = ast.lambdas.iter().any(|(id, lambda)| {
            plan.serious.contains(id)
                && matches!(lambda.kind, LambdaKind::Shift | LambdaKind::Reset)
        });
        plan.active = ast
            .forms
            .iter()
            .map(|form| form.owner)
            .filter(|&owner| self.leads.contains(vertex(owner)))
            .collect();
    }

    /// Notes what must be read in another way. Gives whether there is any.
    fn learn(&self, evaluators: &[LambdaId], lessons: &mut Lessons) -> bool {
        let (ast, plan, mut is_new) = (self.ast, &self.plan, false);
        for expr in ast.exprs.values() {
            let Kind::Match(choice) = &expr.kind else { continue };
            for clause in choice.clauses.iter().filter(|_| plan.serious.contains(expr.owner)) {
                // The function must mean the same in the body.
                let is_hidden = |test: ExprId| {
                    let mut found = false;
                    ast.nodes.for_each_symbol(ast.exprs[test].node, |node, _| {
                        found |= clause
                            .pattern
                            .binders
                            .iter()
                            .any(|&binder| ast.name(binder) == ast.nodes.word(node))
                    });
                    found
                };
                for &test in clause
                    .pattern
                    .tests
                    .iter()
                    .filter(|&&test| self.evaluates(test) && !is_hidden(test))
                {
                    is_new |= lessons.apps.insert(ast.place(test));
                }
            }
            for guard in choice.clauses.iter().filter_map(|clause| clause.guard) {
                if ast.within(guard).any(|id| self.is_step(id) && ast.exprs[id].owner == expr.owner)
                {
                    is_new |= lessons.guards.insert(ast.place(guard));
                }
            }
        }
        for (id, call) in ast.exprs.ids().filter_map(|id| Some((id, ast.call(id)?))) {
            if let (Some("curry" | "curryr"), [(_, function), given @ ..]) =
                (ast.library(call.operator), &call.operands[..])
                && let Some(lambda) = ast.variable(*function).and_then(|binder| ast.known(binder))
                && let formals = &ast.lambdas[lambda].formals
                && formals.is_simple()
                && formals.params.len() == given.len() + 1
                && !given.is_empty()
                && !call.spreads
                && self.evaluates(id)
                && plan.serious.contains(ast.exprs[id].owner)
            {
                is_new |= lessons.curries.insert(ast.place(id));
            }
        }
        for (id, lambda) in ast.lambdas.iter() {
            if plan.closures.contains(id)
                && lambda.formals.has_defaults()
                && !lambda.formals.has_keywords()
            {
                is_new |= lessons.optionals.insert(ast.nodes[lambda.node].place);
            }
        }
        let resumers = self.resumers(evaluators);
        let crossing = || {
            let nested = || self.nested_runs().next().map(|id| ast.place(id));
            let resumer = || {
                self.outside_calls()
                    .find(|&id| resumers.contains(id))
                    .map(|id| ast.nodes[ast.lambdas[id].node].place)
            };
            ast.lambdas.ids().any(|id| self.is_captured(id)).then(|| nested().or_else(resumer))?
        };
        if is_new || lessons.keeps_control.is_some() {
            return is_new;
        }
        lessons.keeps_control =
            crossing().or_else(|| self.rackets_prompt().map(|id| ast.place(id)));
        lessons.keeps_control.is_some()
    }

    /// Whether it is a continuation that the machine makes of its frames, and that never returns.
    fn is_captured(&self, id: LambdaId) -> bool {
        self.ast.lambdas[id].kind == LambdaKind::Escape && self.plan.serious.contains(id)
    }

    /// Those, and the closures that may call one before they evaluate anything.
    fn resumers(&self, evaluators: &[LambdaId]) -> IdSet<LambdaId> {
        let lambdas = || self.ast.lambdas.ids();
        let reached =
            self.graph.reach(lambdas().filter(|&id| self.is_captured(id)), false, |edge| {
                evaluators.iter().all(|&evaluator| edge.from != vertex(evaluator))
            });
        lambdas()
            .filter(|&id| self.plan.closures.contains(id) && reached.contains(vertex(id)))
            .collect()
    }

    /// Whether a form that Racket runs may reach the evaluator.
    fn evaluates(&self, id: ExprId) -> bool {
        let first = self.graph.nested.partition_point(|nested| nested.0 < id);
        self.graph.nested[first..]
            .iter()
            .take_while(|nested| nested.0 == id)
            .any(|nested| self.leads.contains(nested.1))
    }

    /// The places at which the machine may be entered again while it runs.
    fn nested_runs(&self) -> impl Iterator<Item = ExprId> {
        let (ast, graph) = (self.ast, self.graph);
        let serious = ast.lambdas.ids().filter(|&lambda| self.plan.serious.contains(lambda));
        let running = graph.reach(serious, true, |edge| !edge.is_nested);
        let is_running = move |id: ExprId| {
            running.contains(vertex(ast.exprs[id].owner))
                || ast.library(id).is_some()
                || self.plan.has_frames && ast.nodes.head(ast.exprs[id].node).contains("struct")
        };
        let reenters = |id: ExprId, callee: Vertex| {
            let is_host = |lambda: &LambdaId| {
                !self.plan.serious.contains(*lambda) && self.leads.contains(vertex(*lambda))
            };
            self.plan.has_frames
                && self.plan.serious.contains(ast.exprs[id].owner)
                && self.leads.contains(callee)
                && graph.callees[callee].0.iter().any(is_host)
                && !graph.callees[callee]
                    .0
                    .iter()
                    .filter(|lambda| is_host(lambda))
                    .all(|&lambda| self.has_nested_cause(lambda))
        };
        let calls = graph
            .calls
            .iter()
            .filter(move |(id, callee)| callee.is_some_and(|callee| reenters(*id, callee)))
            .map(|call| call.0);
        let forms = graph
            .nested
            .iter()
            .filter(move |&&(id, callee)| self.leads.contains(callee) && is_running(id));
        forms.map(|form| form.0).chain(calls)
    }

    /// Whether a function that is not serious leads to the evaluator only through Racket's forms.
    fn has_nested_cause(&self, lambda: LambdaId) -> bool {
        let reached = self.graph.reach([lambda], true, |edge| !edge.is_nested);
        !self
            .ast
            .lambdas
            .ids()
            .any(|other| self.plan.serious.contains(other) && reached.contains(vertex(other)))
    }

    /// The functions that code outside the machine calls as values.
    fn outside_calls(&self) -> impl Iterator<Item = LambdaId> {
        self.outside_sets().flat_map(|set| self.graph.callees[set].0.iter().copied())
    }

    fn outside_sets(&self) -> impl Iterator<Item = Vertex> {
        let (ast, graph) = (self.ast, self.graph);
        let is_outside = |id: ExprId| {
            !self.plan.steps.contains(id)
                && ast.call(id).is_some_and(|call| ast.callee(call).is_none())
        };
        let mut seen = IdSet::default();
        let sets =
            graph.calls.iter().filter(move |call| is_outside(call.0)).filter_map(|call| *call.1);
        sets.filter(move |&set| seen.insert(set))
    }
}
