//! Decides what becomes of each part of a module, before any of it is lowered.
//!
//! The machine is made of the *serious* functions: the evaluator, with all that it reaches
//! and that can lead back to it. An expression is *rebuilt* if it must change, and all else
//! stays the user's text.

mod assignments;
mod combinators;
mod control;
mod counts;
mod delimited;
mod drivers;
mod evaluator;
mod form;
mod graph;
mod lessons;
mod limits;
mod notes;
mod pools;
mod ranking;
mod rebuild;
mod reflection;
mod results;
mod runs;
mod survey;
mod tuples;

pub(crate) use assignments::may_assign;
use counts::Counts;
pub(crate) use evaluator::title;
use evaluator::{Finder, named};
pub(crate) use form::waiting_calls;
use graph::{Caller, Graph, Vertex, vertex};
pub(super) use pools::Pool;
pub(super) use results::Want;
use rustc_hash::FxHashMap;
pub(crate) use survey::{Space, Survey};

use super::Request;
use super::ast::{Ast, BinderId, ExprId, Kind, LambdaId, LambdaKind};
use super::model::{Depth, Facts, survey};
use super::resolve::{Crossing, Lessons, Resolved};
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
    /// A warning has said where a run may start inside another.
    pub has_nested_run: bool,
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
    /// The forms that may assign a variable which is read again, so that it must keep its name.
    pub assigning: IdSet<ExprId>,
    /// The top-level constants that a run may meet before they have a value.
    pub late: IdSet<BinderId>,
    /// The modes that must not take a continuation as one more argument, since the file would see it.
    pub wrapped: IdSet<LambdaId>,
    /// The scopes of the top-level forms that may run the machine.
    pub active: IdSet<LambdaId>,
}

struct Planner<'a> {
    ast: &'a Ast,
    facts: &'a Facts,
    graph: &'a Graph,
    counts: IdVec<ExprId, Counts>,
    /// The language has identifier macros.
    has_aliases: bool,
    plan: Plan,
    /// What may lead to the evaluator, also through Racket.
    leads: IdSet<Vertex>,
    /// The same, but not only by handing a function to code that is not known.
    calls_evaluator: IdSet<Vertex>,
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
    let facts = survey(ast, Depth::Callable);
    let graph = Graph::new(ast, &facts);
    let all = |flag: &str, names: &[String]| -> Result<Vec<LambdaId>, Diagnostic> {
        Ok(names.iter().map(|name| named(ast, flag, name)).collect::<Result<Vec<_>, _>>()?.concat())
    };
    let (atomic, kept) = (all("--atomic", request.atomic)?, all("--no-defun", request.no_defun)?);
    let mut planner = Planner {
        ast,
        facts: &facts,
        graph: &graph,
        has_aliases: resolved.imported.has("syntax-id-rules"),
        counts: counts::count(ast, &facts),
        plan: Plan::default(),
        leads: IdSet::default(),
        calls_evaluator: IdSet::default(),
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
        lessons.keeps_control = Some((Crossing::Prompt, ast.place(id)));
        return Ok(None);
    }
    planner.find_wrapped();
    planner.check_limits(resolved)?;
    if planner.learn_assignments(lessons)? {
        return Ok(None);
    }
    planner.add_notes(lessons);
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
            |edge: &graph::Edge| !edge.is_nested() && !lambda_at(edge.from).is_some_and(is_fixed);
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
            let leads = graph.callers_of(targets.iter().copied(), is_step);
            let reached = graph.reachable_from(starts.iter().copied(), |edge| {
                is_step(edge) && leads.contains(edge.to)
            });
            self.plan.serious =
                ast.lambdas.ids().filter(|&lambda| reached.contains(vertex(lambda))).collect();
            let known = starts.len();
            let ahead = graph.reachable_from(starts.iter().copied(), is_step);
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
        self.calls_evaluator =
            graph.callers_of(targets.iter().copied(), |edge| edge.caller != Caller::Unknown);
        self.leads = graph.callers_of(targets, |_| true);
        let plan = &mut self.plan;
        for (id, expr) in ast.exprs.iter() {
            let is_serious = |callee: Vertex| {
                graph.callees[callee].lambdas.iter().any(|&lambda| plan.serious.contains(lambda))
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
        let later = ast.forms.iter().skip_while(|form| !plan.active.contains(form.owner)).skip(1);
        let binders = later.flat_map(|form| &form.items).flat_map(|item| item.target.binders());
        plan.late =
            binders.copied().filter(|&binder| ast.binders[binder].lambda.is_none()).collect();
    }
}
