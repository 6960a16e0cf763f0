//! How many results each step of the machine gives. A frame takes them as so many arguments,
//! if the functions that return to the same frames agree. Otherwise all results go in lists.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Planner;
use crate::front::racket::ast::{ExprId, Kind, LambdaId, LambdaKind, Origin, Target};

use crate::support::Id;

/// What the context of an expression takes.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::front::racket) enum Want {
    Results(usize),
    /// It drops them. With `true`, this expression may give several.
    Nothing(bool),
    /// However many there are, as a list.
    List,
}

#[derive(Clone, Copy)]
enum Context {
    Returns(LambdaId),
    Known(Want),
}

impl Planner<'_> {
    pub(super) fn count_results(&mut self) {
        let (ast, plan) = (self.ast, &self.plan);
        let (mut contexts, mut evidence) = (FxHashMap::default(), vec![]);
        let (mut dropped, mut fall_through) = (vec![], vec![]);
        let mut classes = UnionFind::new(ast.lambdas.len());
        for pool in plan.pools.values() {
            for member in &pool.members {
                classes.union(pool.members[0].index(), member.index());
            }
        }
        for id in ast.exprs.ids().rev().filter(|_| plan.passes_continuations) {
            let kind = &ast.exprs[id].kind;
            if let Kind::Lambda(lambda) = *kind
                && plan.serious.contains(lambda)
            {
                contexts
                    .extend(ast.lambdas[lambda].body.map(|body| (body, Context::Returns(lambda))));
            }
            let mut has_tails = false;
            ast.for_each_tail(kind, |_| has_tails = true);
            let is_apart = ast.exprs[id].origin == Origin::Part || plan.rebuilt.contains(id);
            let is_open = !plan.folded.contains_key(&id)
                && (plan.stepping.contains(id)
                    || has_tails && is_apart && contexts.contains_key(&id));
            if !is_open && !contexts.contains_key(&id) {
                continue;
            }
            let context = *contexts.entry(id).or_insert(Context::Known(Want::Results(1)));
            if is_open {
                ast.for_each_tail(kind, |tail| _ = contexts.insert(tail, context));
            }
            if let Kind::Block(block) = kind {
                for item in block.items.iter().filter(|item| plan.stepping.contains(item.value)) {
                    let want = if matches!(item.target, Target::Nothing) {
                        Want::Nothing(false)
                    } else if let Target::Values(binders) = &item.target {
                        Want::Results(binders.len())
                    } else {
                        Want::Results(1)
                    };
                    contexts.insert(item.value, Context::Known(want));
                }
            }
            let context = match plan.tuples.fields.get(&id) {
                Some(fields) => Context::Known(Want::Results(fields.len())),
                None => context,
            };
            contexts.insert(id, context);
            match (self.callee(id).filter(|_| !self.only_escapes(id)), context) {
                (None, Context::Returns(lambda)) if plan.tuples.results.contains(id) => {
                    evidence.extend(plan.tuples.constructor.map(|(_, count)| (lambda, count)))
                }
                (Some(callee), Context::Returns(caller)) => {
                    _ = classes.union(callee.index(), caller.index())
                }
                (Some(callee), Context::Known(Want::Results(n))) => evidence.push((callee, n)),
                (Some(callee), Context::Known(Want::Nothing(_))) => dropped.push(callee),
                (None, Context::Returns(lambda)) if self.falls_through(id) => {
                    fall_through.push(lambda)
                }
                (None, Context::Returns(lambda)) if is_open && matches!(kind, Kind::Logic(..)) => {
                    evidence.push((lambda, 1))
                }
                (None, Context::Returns(lambda)) if !is_open || ast.call(id).is_some() => {
                    let is_own = ast.call(id).and_then(|call| ast.callee(call)).is_some()
                        && !ast.never_returns(id, 0);
                    let is_single =
                        ast.has_one_value(id) || is_own && self.facts.counts(id).next().is_none();
                    evidence.extend(
                        self.facts.counts(id).chain(is_single.then_some(1)).map(|n| (lambda, n)),
                    )
                }
                _ => {}
            }
        }
        // To run out of clauses is most likely a slip, unless some caller has no use for the results.
        for lambda in fall_through {
            if dropped.iter().any(|other| classes.equiv(other.index(), lambda.index())) {
                evidence.push((lambda, 1));
            }
        }
        let (mut counts, mut are_mixed) = (FxHashMap::default(), false);
        for (lambda, n) in evidence {
            are_mixed |= *counts.entry(classes.find_mut(lambda.index())).or_insert(n) != n;
        }
        self.plan.packs_results = are_mixed;
        let mut results = |lambda: LambdaId| {
            counts
                .get(&classes.find_mut(lambda.index()))
                .copied()
                .filter(|_| !are_mixed)
                .unwrap_or(1)
        };
        for (id, context) in contexts {
            let want = match context {
                Context::Returns(_) if are_mixed => Want::List,
                Context::Returns(lambda) => Want::Results(results(lambda)),
                Context::Known(Want::Nothing(_)) => {
                    Want::Nothing(self.facts.counts(id).next().is_some())
                }
                Context::Known(want) => want,
            };
            self.plan.wants.insert(id, want);
        }
        for lambda in ast.lambdas.ids().filter(|&lambda| self.plan.serious.contains(lambda)) {
            self.plan.results.extend(Some((lambda, results(lambda))).filter(|entry| entry.1 != 1));
        }
    }

    /// Whether it is the void of a `cond` or a `case` in which no clause fits.
    fn falls_through(&self, id: ExprId) -> bool {
        let (nodes, expr) = (&self.ast.nodes, &self.ast.exprs[id]);
        matches!(expr.kind, Kind::Void) && nodes.head(expr.node) == "cond"
            || nodes.head(expr.node) == "void" && !nodes[expr.node].is_written
    }

    /// Some serious function that a step may call.
    fn callee(&self, id: ExprId) -> Option<LambdaId> {
        let call = self.ast.call(id).filter(|_| self.plan.steps.contains(id))?;
        self.ast
            .callee(call)
            .or_else(|| Some(self.plan.pools[*self.plan.pool_of_call.get(&id)?].members[0]))
    }

    /// Whether it calls a continuation and nothing else, and so does not return.
    fn only_escapes(&self, id: ExprId) -> bool {
        let pool = self.plan.pool_of_call.get(&id).map(|&pool| &self.plan.pools[pool]);
        let is_escape = |&member: &LambdaId| self.ast.lambdas[member].kind == LambdaKind::Escape;
        pool.is_some_and(|pool| !pool.is_open && pool.members.iter().all(is_escape))
    }
}
