//! How many results each step of the machine gives. A frame takes them as so many arguments,
//! if the functions that return to the same frames agree. Otherwise all results go in lists.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Planner;
use super::counts::Counts;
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
        let mut contexts = FxHashMap::default();
        let mut evidence = vec![];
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
            let Context::Returns(lambda) = context else {
                if let (Some(callee), Context::Known(Want::Results(n))) = (self.callee(id), context)
                {
                    evidence.push((callee, Counts::exactly(n)));
                }
                evidence.extend(self.callee(id).map(|callee| (callee, self.given_by_others(id))));
                continue;
            };
            if let Some(callee) = self.callee(id) {
                classes.union(callee.index(), lambda.index());
                evidence.push((lambda, self.given_by_others(id)));
            } else if let Some((_, count)) = plan.tuples.constructor {
                evidence.push((lambda, Counts::exactly(count)));
            } else if is_open && matches!(kind, Kind::Logic(..)) {
                evidence.push((lambda, Counts::exactly(1)));
            } else if !is_open
                || matches!(
                    kind,
                    Kind::Call(_) | Kind::Build(_) | Kind::Assign(..) | Kind::Capture { .. }
                )
            {
                evidence.push((lambda, self.counts[id]));
            }
        }
        let mut counts = FxHashMap::<usize, Counts>::default();
        for (lambda, found) in evidence {
            counts.entry(classes.find_mut(lambda.index())).or_default().add(found);
        }
        let are_mixed = counts.values().any(|counts| counts.only().is_none());
        self.plan.packs_results = are_mixed;
        let mut results = |lambda: LambdaId| {
            counts
                .get(&classes.find_mut(lambda.index()))
                .and_then(|counts| counts.only())
                .filter(|_| !are_mixed)
                .unwrap_or(1)
        };
        for (id, context) in contexts {
            let want = match context {
                Context::Returns(_) if are_mixed => Want::List,
                Context::Returns(lambda) => Want::Results(results(lambda)),
                Context::Known(Want::Nothing(_)) => Want::Nothing(self.counts[id].has_several()),
                Context::Known(want) => want,
            };
            self.plan.wants.insert(id, want);
        }
        for lambda in ast.lambdas.ids().filter(|&lambda| self.plan.serious.contains(lambda)) {
            self.plan.results.extend(Some((lambda, results(lambda))).filter(|entry| entry.1 != 1));
        }
    }

    /// The results of a step that may also reach functions outside the machine.
    fn given_by_others(&self, id: ExprId) -> Counts {
        let pool = self.plan.pool_of_call.get(&id);
        let is_open = pool.is_some_and(|&pool| self.plan.pools[pool].is_open);
        if is_open { self.counts[id] } else { Counts::default() }
    }

    /// Some serious function that a step may call, and that returns.
    fn callee(&self, id: ExprId) -> Option<LambdaId> {
        let call =
            self.ast.call(id).filter(|_| self.plan.steps.contains(id) && !self.only_escapes(id))?;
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
