//! When `let/cc` and `let/ec` must be left to Racket.
//!
//! Frames end where their run began, and Racket's continuations do not. So a continuation becomes
//! frames only if it is used in the run that has captured it. Here `saved` outlives its run:
//!
//! ```text
//! (define saved #f)
//! (define (interp e) ... (let/cc k (set! saved k) ...) ... (saved v) ...)
//! ```

use super::Planner;
use super::graph::vertex;
use crate::analysis::Set;
use crate::front::racket::ast::{BinderId, ExprId, Kind, LambdaId, LambdaKind, Member, Target};
use crate::front::racket::model::{Depth, Facts, survey};
use crate::front::racket::resolve::Crossing;
use crate::source::Span;
use crate::support::IdSet;

impl Planner<'_> {
    /// Why the machine's continuations cannot be frames, and the place that shows it.
    pub(super) fn crossing(&self, evaluators: &[LambdaId]) -> Option<(Crossing, Span)> {
        let ast = self.ast;
        let at = |crossing: Crossing, id: Option<ExprId>| Some((crossing, ast.place(id?)));
        if !ast.lambdas.ids().any(|id| self.is_captured(id)) {
            return at(Crossing::Prompt, self.rackets_prompt());
        }
        let reachable = survey(ast, Depth::Reachable);
        at(Crossing::NestedRun, self.nested_runs().first().copied())
            .or_else(|| at(Crossing::NestedRun, self.active_record()))
            .or_else(|| at(Crossing::OutsideCall, self.outside_resumption(evaluators)))
            .or_else(|| Some((Crossing::LaterRun, self.lasting_variable(&reachable)?)))
            .or_else(|| at(Crossing::LaterRun, self.shared_operand(&reachable)))
            .or_else(|| at(Crossing::LateEscape, self.late_escape(&reachable)))
            .or_else(|| at(Crossing::Prompt, self.rackets_prompt()))
    }

    /// Whether it is a continuation that the machine makes of its frames, and that never returns.
    pub(super) fn is_captured(&self, id: LambdaId) -> bool {
        self.ast.lambdas[id].kind == LambdaKind::Escape && self.plan.serious.contains(id)
    }

    fn has_captured(&self, facts: &Facts, set: Set) -> bool {
        facts.lambdas(set).any(|lambda| self.is_captured(lambda))
    }

    /// A struct whose guard or methods may reach the machine, at times that only Racket knows.
    fn active_record(&self) -> Option<ExprId> {
        let ast = self.ast;
        let items = ast.forms.iter().chain(&ast.required).flat_map(|form| &form.items);
        let declarations = items.filter(|item| matches!(item.target, Target::Declaration));
        let mut options = declarations.map(|item| item.value).filter(|&id| self.evaluates(id));
        let leads = |id: ExprId| {
            self.facts.lambdas(self.facts.of(id)).any(|lambda| self.leads.contains(vertex(lambda)))
        };
        let is_filled = |&id: &ExprId| {
            ast.call(id).is_some_and(|call| {
                let operator = &ast.exprs[call.operator].kind;
                matches!(operator, Kind::Member(Member::Constructor(index)) if ast.active_records.contains_key(index))
                    && call.operands.iter().any(|operand| leads(operand.1))
            })
        };
        options.next().or_else(|| ast.exprs.ids().find(is_filled))
    }

    /// A call outside the machine of a continuation, or of a closure that may call one before it
    /// evaluates anything.
    fn outside_resumption(&self, evaluators: &[LambdaId]) -> Option<ExprId> {
        let ast = self.ast;
        let graph = self.graph;
        let captured = ast.lambdas.ids().filter(|&id| self.is_captured(id));
        let resumers = graph.callers_of(captured, |edge| {
            evaluators.iter().all(|&evaluator| edge.from != vertex(evaluator))
        });
        let resumes = |set| {
            let mut lambdas = graph.callees[set].lambdas.iter();
            lambdas.any(|&id| self.plan.closures.contains(id) && resumers.contains(vertex(id)))
        };
        ast.exprs.ids().filter(|&id| !self.plan.steps.contains(id)).find(|&id| {
            // A test is like a caller from outside the file, unless it is known to make the call.
            let is_test = ast.lambdas[ast.exprs[id].owner].is_frozen || ast.is_opaque(id);
            let is_direct = ast.call(id).is_some_and(|call| ast.callee(call).is_some());
            graph.calls[id].is_some_and(|set| !is_direct && resumes(set))
                || !(is_test && ast.is_unknown(id)) && graph.nested_in(id).any(resumes)
        })
    }

    /// The calls by which code outside the machine may start a run.
    fn starts(&self) -> impl Iterator<Item = ExprId> {
        self.ast.exprs.ids().filter(|&id| {
            !self.plan.serious.contains(self.ast.exprs[id].owner)
                && self.ast.call(id).is_some()
                && (self.graph.calls[id].is_some_and(|callee| self.leads.contains(callee))
                    || self.evaluates(id))
        })
    }

    /// A variable from outside the machine, in which one run may leave a continuation for the next.
    fn lasting_variable(&self, reachable: &Facts) -> Option<Span> {
        let ast = self.ast;
        let running = self.graph.reachable_from(self.serious(), |_| true);
        let mut seen = IdSet::default();
        for (id, _) in ast.exprs.iter().filter(|expr| running.contains(vertex(expr.1.owner))) {
            let Some(binder) = ast.variable(id).filter(|&binder| seen.insert(binder)) else {
                continue;
            };
            // A local one lasts if its scope gives a closure, which may be called again and again.
            let is_outer = |by: ExprId| {
                let scope =
                    ast.lambda(by).and_then(|lambda| ast.lambdas[lambda].body).unwrap_or(by);
                let mut given = self.facts.lambdas(self.facts.of(scope));
                !running.contains(vertex(ast.exprs[scope].owner))
                    && given
                        .any(|lambda| self.leads.contains(vertex(lambda)) && self.is_outer(lambda))
            };
            let lasts =
                ast.binders[binder].is_global || ast.binders[binder].bound_by.is_some_and(is_outer);
            if lasts
                && ast.known(binder).is_none()
                && self.has_captured(reachable, reachable.held_by(binder))
                && !self.is_reset(binder, reachable)
            {
                let declaration = &ast.nodes[ast.binders[binder].node];
                return Some(if declaration.file.is_main() {
                    declaration.place
                } else {
                    ast.place(id)
                });
            }
        }
        None
    }

    /// Whether it is made outside the machine.
    fn is_outer(&self, lambda: LambdaId) -> bool {
        self.ast.ancestors(lambda).skip(1).all(|outer| !self.plan.serious.contains(outer))
    }

    /// Whether each run starts in a function that first gives the variable a new value.
    fn is_reset(&self, binder: BinderId, reachable: &Facts) -> bool {
        let ast = self.ast;
        let is_mode = |lambda: LambdaId| self.plan.serious.contains(lambda);
        if self
            .serious()
            .any(|lambda| ast.binder_of(lambda).is_some_and(|name| ast.provided.contains(name)))
        {
            return false;
        }
        let enters = |&id: &ExprId| {
            let callees = self.graph.calls[id].into_iter().chain(self.graph.nested_in(id));
            callees.flat_map(|set| &self.graph.callees[set].lambdas).any(|&lambda| is_mode(lambda))
        };
        let assigns = |id: ExprId| {
            let Kind::Assign(target, value) = ast.exprs[id].kind else { return false };
            ast.variable(target) == Some(binder)
                && ast
                    .mentions(value)
                    .all(|other| !self.has_captured(reachable, reachable.held_by(other)))
        };
        let resets = |id: ExprId| {
            let body = ast.call(id).and_then(|call| ast.lambdas[ast.callee(call)?].body);
            assigns(id) || body.is_some_and(|body| ast.statements(body).into_iter().any(assigns))
        };
        let entries: Vec<ExprId> = self.starts().filter(enters).collect();
        let follows_reset = |&start: &ExprId| {
            let owner = ast.exprs[start].owner;
            let statements = ast.lambdas[owner].body.map_or(vec![], |body| ast.statements(body));
            statements.into_iter().any(|id| id < start && resets(id))
                && entries.iter().all(|&other| other == start || ast.exprs[other].owner != owner)
        };
        !entries.is_empty() && entries.iter().all(follows_reset)
    }

    /// A part of a call that starts a run, which may have a continuation of an earlier one.
    fn shared_operand(&self, reachable: &Facts) -> Option<ExprId> {
        let ast = self.ast;
        let starts: Vec<ExprId> = self.starts().collect();
        for &start in &starts {
            let owner = ast.exprs[start].owner;
            let is_one_of_many = starts.iter().any(|&other| {
                ast.exprs[other].owner == owner
                    && !ast.holds(start, other)
                    && !ast.holds(other, start)
            });
            let enters =
                self.graph.calls[start].is_some_and(|callee| self.calls_evaluator.contains(callee));
            for id in ast.within(start).filter(|&id| id != start && enters) {
                let is_shared = match ast.variable(id).filter(|&binder| ast.known(binder).is_none())
                {
                    Some(binder) => is_one_of_many || ast.home(binder) != Some(owner),
                    None => ast.exprs[id].owner == owner && starts.binary_search(&id).is_ok(),
                };
                if is_shared && self.has_captured(reachable, reachable.of(id)) {
                    return Some(id);
                }
            }
        }
        None
    }

    /// A `let/ec` whose continuation may be called after its body has ended. That is an error,
    /// which frames would not notice.
    fn late_escape(&self, reachable: &Facts) -> Option<ExprId> {
        let ast = self.ast;
        let mut lasting: IdSet<LambdaId> = reachable.lambdas(reachable.stored()).collect();
        let mut escapes = vec![];
        for (id, expr) in ast.exprs.iter() {
            if let Kind::Capture { keyword, escape, .. } = expr.kind {
                lasting.extend(reachable.lambdas(reachable.of(id)));
                escapes.extend(
                    (keyword == "let/ec" && self.is_captured(escape)).then_some((id, escape)),
                );
            }
        }
        escapes.into_iter().find(|escape| lasting.contains(escape.1)).map(|escape| escape.0)
    }
}
