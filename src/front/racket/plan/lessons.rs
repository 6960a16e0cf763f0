//! What `resolve` must read in another way, now that the flow is known. A `#:when` that evaluates,
//! for example, is read again as an `if` inside its clause.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::Planner;
use crate::front::racket::ast::{ExprId, Kind, LambdaId};
use crate::front::racket::resolve::Lessons;
use crate::syntax::NodeId;

impl Planner<'_> {
    /// Notes what must be read in another way. Gives whether there is any.
    pub(super) fn learn(&self, evaluators: &[LambdaId], lessons: &mut Lessons) -> bool {
        let ast = self.ast;
        let plan = &self.plan;
        let mut is_new = false;
        for expr in ast.exprs.values() {
            let Kind::Match(choice) = &expr.kind else { continue };
            for clause in choice.clauses.iter().filter(|_| plan.serious.contains(expr.owner)) {
                // An `app` that has been left to the body must not fall behind one that cannot be.
                if clause
                    .pattern
                    .tests
                    .iter()
                    .any(|&test| self.evaluates(test) && lessons.apps.contains(&ast.place(test)))
                {
                    for &(node, ..) in &clause.pattern.occurrences {
                        let function = ast.nodes.items(node).get(1);
                        is_new |= function.is_some_and(|&function| {
                            lessons.unfit.insert(ast.nodes[function].place)
                        });
                    }
                }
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
        // On no argument, a curried function gives itself.
        for (id, _) in ast.exprs.iter().filter(|expr| matches!(expr.1.form, "curry" | "curryr")) {
            let mut lambdas = ast.within(id).rev().filter_map(|inner| ast.lambda(inner));
            if lambdas.next().is_some_and(|lambda| {
                self.graph.misfits.contains(lambda) || self.is_applied(lambda)
            }) {
                is_new |= lessons.unfit.insert(ast.place(id));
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
        is_new |= self.learn_results(lessons);
        is_new |= self.learn_orders(lessons);
        if is_new || lessons.keeps_control.is_some() {
            return is_new;
        }
        lessons.keeps_control = self.crossing(evaluators);
        lessons.keeps_control.is_some()
    }

    /// Whether an `apply` may call it.
    fn is_applied(&self, lambda: LambdaId) -> bool {
        self.graph.calls.iter().any(|(id, set)| {
            self.ast.call(id).is_some_and(|call| call.spreads)
                && set.is_some_and(|set| self.graph.callees[set].lambdas.contains(&lambda))
        })
    }

    /// Since Racket 8.12, `for/fold` evaluates its initial values before its sequences, and no
    /// longer after them. So a loop in which both act has no one meaning.
    fn learn_orders(&self, lessons: &mut Lessons) -> bool {
        let ast = self.ast;
        let known = lessons.unfit.len();
        let effectful = LazyCell::new(|| ast.effectful());
        for (id, expr) in ast.exprs.iter().filter(|expr| expr.1.form.ends_with("/fold")) {
            let acts = |&list: &NodeId| {
                let mut nodes = FxHashSet::default();
                for &clause in ast
                    .nodes
                    .items(list)
                    .iter()
                    .take_while(|&&item| ast.nodes.keyword(item).is_none())
                {
                    ast.nodes.for_each_node(clause, |node| _ = nodes.insert(node));
                }
                let mut calls = ast.within(id).filter(|&inner| {
                    ast.call(inner).is_some() && nodes.contains(&ast.exprs[inner].node)
                });
                calls.any(|call| {
                    self.graph.calls[call].is_some_and(|callee| self.leads.contains(callee))
                        || ast.has_effect(call, &effectful)
                })
            };
            let lists = ast
                .nodes
                .items(expr.node)
                .get(1..3)
                .filter(|_| self.plan.serious.contains(expr.owner));
            if lists.is_some_and(|lists| lists.iter().all(acts)) {
                lessons.unfit.insert(ast.place(id));
            }
        }
        lessons.unfit.len() > known
    }

    /// The prelude's `begin0`, `andmap` and `ormap` name a result, and so take only one.
    fn learn_results(&self, lessons: &mut Lessons) -> bool {
        let ast = self.ast;
        let known = lessons.several.len();
        for (id, expr) in ast.exprs.iter() {
            if !matches!(
                (&expr.kind, expr.form),
                (Kind::Expanded(_), "begin0" | "andmap" | "ormap")
            ) {
                continue;
            }
            for inner in ast.within(id) {
                let parent = ast.exprs[inner].parent.map(|parent| &ast.exprs[parent]);
                let is_named = parent.is_some_and(|parent| {
                    let node = &ast.nodes[parent.node];
                    let is_first = matches!(&parent.kind, Kind::Logic(_, [first, _]) if *first == inner)
                        || matches!(&parent.kind, Kind::Block(block) if block.items.first().is_some_and(|item| item.value == inner));
                    !node.is_written && node.place == ast.place(id) && is_first
                });
                if is_named && self.counts[inner].has_several() {
                    lessons.several.entry(ast.place(id)).or_insert(self.counts[inner].only());
                }
            }
        }
        lessons.several.len() > known
    }
}
