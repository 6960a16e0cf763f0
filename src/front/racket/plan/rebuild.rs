//! Finds the expressions that must change, and the variables that need a box.

use super::{Plan, Planner};
use crate::front::racket::ast::{
    BinderId, Block, Expander, Expansion, Expr, ExprId, Item, Kind, LambdaId, Origin, Target,
};
use crate::ir::PoolId;
use crate::support::{Id, IdSet};

impl Planner<'_> {
    pub(super) fn find_rebuilt(&mut self) {
        self.find_free_variables();
        // A box changes the code around it, which may call for more boxes.
        loop {
            let is_cause = self.mark();
            if !self.find_boxes() {
                return self.fold(&is_cause);
            }
        }
    }

    /// The local variables that evaluating `id`, or calling it, may use.
    pub(super) fn for_each_use(&self, id: ExprId, mut visit: impl FnMut(ExprId, BinderId)) {
        let ast = self.ast;
        for inner in ast.within(id) {
            let Some(binder) = ast.variable(inner).filter(|&binder| !ast.binders[binder].is_global)
            else {
                continue;
            };
            match ast.known(binder).and_then(|lambda| self.plan.free.get(&lambda)) {
                Some(needed) if ast.is_operator(inner) => {
                    needed.iter().for_each(|&needed| visit(inner, needed))
                }
                _ => visit(inner, binder),
            }
        }
    }

    /// Lambda lifting (Johnsson): a function needs its variables, and those of the ones it calls.
    fn find_free_variables(&mut self) {
        let ast = self.ast;
        let lifted: Vec<LambdaId> =
            ast.lambdas.ids().filter(|&lambda| self.plan.lifted.contains(lambda)).collect();
        self.plan.free = lifted.iter().map(|&lambda| (lambda, vec![])).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &lambda in &lifted {
                let (mut free, first) = (vec![], ast.lambdas[lambda].first_binder);
                if let Some(expr) = ast.lambdas[lambda].expr {
                    self.for_each_use(expr, |_, binder| {
                        free.extend((binder.index() < first).then_some(binder))
                    });
                }
                // As in a frame, the term comes before the environment.
                free.sort_by_key(|&binder| {
                    (
                        std::cmp::Reverse(
                            ast.binders[binder].bound_by.map(|by| ast.exprs[by].first),
                        ),
                        binder,
                    )
                });
                free.dedup();
                has_grown |= self.plan.free.insert(lambda, free.clone()) != Some(free);
            }
        }
    }

    pub(super) fn is_step(&self, id: ExprId) -> bool {
        let expr = &self.ast.exprs[id];
        let captures = matches!(expr.kind, Kind::Capture { escape, .. } if self.plan.serious.contains(escape) && self.plan.serious.contains(expr.owner));
        self.plan.has_frames && (captures || self.plan.steps.contains(id))
    }

    /// Whether an expression must change for its own sake.
    fn is_cause(&self, id: ExprId) -> bool {
        let (ast, plan) = (self.ast, &self.plan);
        let is_touched =
            |pool: Option<&_>| pool.is_some_and(|&pool: &PoolId| !plan.pools[pool].is_untouched);
        let mut binds = false;
        ast.for_each_binder(&ast.exprs[id].kind, |binder| {
            binds |= plan.boxed.contains(binder)
                || ast.known(binder).is_some_and(|lambda| plan.lifted.contains(lambda))
        });
        let is_boxed = |id: ExprId| {
            ast.variable(id).is_some_and(|binder| plan.boxed.contains(binder))
                && !self.is_aliased(id)
        };
        binds
            || self.is_step(id)
            || plan.tuples.results.contains(id)
            || match &ast.exprs[id].kind {
                Kind::Variable(_) => is_boxed(id),
                Kind::Assign(target, _) => is_boxed(*target),
                Kind::Lambda(lambda) => {
                    plan.serious.contains(*lambda)
                        && (plan.has_frames
                            || plan.lifted.contains(*lambda)
                            || !ast.is_top_level(*lambda)
                                && is_touched(plan.pool_of_lambda.get(lambda)))
                }
                // Outside the machine, a `reset` starts a run.
                Kind::Capture { escape, .. } => plan.serious.contains(*escape),
                Kind::Call(call) => {
                    is_touched(plan.pool_of_call.get(&id))
                        || ast.callee(call).is_some_and(|callee| plan.lifted.contains(callee))
                }
                Kind::Constant
                | Kind::Void
                | Kind::Library(_)
                | Kind::Member(_)
                | Kind::Build(_)
                | Kind::If(..)
                | Kind::Logic(..)
                | Kind::Match(_)
                | Kind::Block(_)
                | Kind::Nested { .. }
                | Kind::Expanded(_) => false,
            }
    }

    /// Gives the causes.
    fn mark(&mut self) -> IdSet<ExprId> {
        let ast = self.ast;
        let mut causes: IdSet<ExprId> = ast.exprs.ids().filter(|&id| self.is_cause(id)).collect();
        // A local macro sees variables that may move or be renamed, so none stays in changed code.
        for item in ast.forms.iter().flat_map(|form| &form.items) {
            if ast.within(item.value).any(|id| causes.contains(id)) {
                causes.extend(ast.within(item.value).filter(|&id| {
let kind = &ast.exprs[id].kind;
matches!(kind, Kind::Expanded(expansion) if expansion.by == Expander::LocalMacro)
|| matches!(kind, Kind::Block(block) if block.items.iter().any(|item| matches!(item.target, Target::Macro)))
}));
            }
        }
        // As text, a combinator would still call the function that it was given.
        for (id, expr) in ast.exprs.iter() {
            if let Kind::Expanded(Expansion { by: Expander::Combinator, made, .. }) = expr.kind
                && ast.within(id).any(|inner| causes.contains(inner))
            {
                causes.extend(ast.within(id).filter(|&inner| {
                    let Expr { node, kind, owner, .. } = &ast.exprs[inner];
                    *node >= made
                        && *owner == expr.owner
                        && matches!(kind, Kind::If(..) | Kind::Match(_) | Kind::Block(_))
                }));
            }
        }
        let (mut stepping, mut rebuilt, mut changed) =
            (IdSet::default(), causes.clone(), causes.clone());
        for (id, expr) in ast.exprs.iter() {
            if self.is_step(id) {
                stepping.insert(id);
            }
            if changed.contains(id) && matches!(expr.kind, Kind::Expanded(_)) {
                rebuilt.insert(id);
            }
            let Some(parent) = expr.parent.filter(|_| changed.contains(id)) else { continue };
            let outer = &ast.exprs[parent];
            changed.insert(parent);
            if stepping.contains(id) && outer.owner == expr.owner {
                stepping.insert(parent);
            }
            // In the machine, a call around a closure is laid out anew.
            let is_operand = matches!(outer.kind, Kind::Call(_) | Kind::Build(_))
                && self.plan.serious.contains(outer.owner);
            if stepping.contains(parent)
                || rebuilt.contains(id) && (expr.origin != Origin::Whole || is_operand)
            {
                rebuilt.insert(parent);
            }
        }
        (self.plan.stepping, self.plan.rebuilt, self.plan.changed) = (stepping, rebuilt, changed);
        causes
    }

    /// Keeps each `map` or loop as written whose own work stays outside the machine.
    fn fold(&mut self, causes: &IdSet<ExprId>) {
        let ast = self.ast;
        for (id, expr) in ast.exprs.iter().filter(|expr| self.plan.changed.contains(expr.0)) {
            let Kind::Expanded(expansion) = &expr.kind else { continue };
            let is_given = |inner: ExprId| {
                ast.exprs[inner].node < expansion.made && ast.exprs[inner].origin == Origin::Whole
            };
            let functions: Vec<_> = ast
                .nodes
                .items(expr.node)
                .iter()
                .filter(|&&item| {
                    matches!(ast.nodes.head(item), "lambda" | "λ" | "thunk" | "match-lambda")
                })
                .collect();
            let is_in_function = |inner: ExprId| {
                functions.iter().any(|&&function| {
                    let mut is_inside = false;
                    ast.nodes
                        .for_each_node(function, |node| is_inside |= node == ast.exprs[inner].node);
                    is_inside
                })
            };
            let (mut operands, mut pending, mut is_needed) =
                (vec![], vec![expansion.inner], expansion.by != Expander::Library);
            while let Some(inner) = pending.pop().filter(|_| !is_needed) {
                if is_given(inner) && ast.exprs[inner].owner == expr.owner && !is_in_function(inner)
                {
                    let is_fixed =
                        ast.variable(inner).is_some_and(|binder| !ast.binders[binder].is_assigned);
                    operands.extend((!is_fixed).then_some(inner));
                } else if is_given(inner) {
                    is_needed = self.plan.stepping.contains(inner);
                } else {
                    is_needed = causes.contains(inner);
                    ast.for_each_child(&ast.exprs[inner].kind, |child| pending.push(child));
                }
            }
            if !is_needed {
                operands.sort_by_key(|&operand| {
                    ast.nodes
                        .items(expr.node)
                        .iter()
                        .position(|&item| item == ast.exprs[operand].node)
                        .ok_or(operand)
                });
                operands.dedup_by_key(|operand| ast.exprs[*operand].node);
                operands.retain(|_| self.plan.stepping.contains(id));
                self.plan.folded.insert(id, operands);
            }
        }
    }

    /// Gives whether it has found more.
    fn find_boxes(&mut self) -> bool {
        let (ast, mut found) = (self.ast, vec![]);
        for (id, binder) in ast.binders.iter().filter(|binder| binder.1.is_assigned) {
            found.extend(binder.bound_by.filter(|&by| self.plan.changed.contains(by)).map(|_| id));
        }
        for (id, expr) in ast.exprs.iter() {
            if let Kind::Block(block) = &expr.kind
                && block.is_recursive()
                && self.plan.changed.contains(id)
            {
                let early = self.used_early(block);
                self.plan.early.extend(early.iter().copied());
                found.extend(early);
            }
        }
        found.into_iter().filter(|&binder| self.plan.boxed.insert(binder)).count() > 0
    }

    /// The variables that a record or a frame would hold before they have a value.
    fn used_early(&self, block: &Block) -> Vec<BinderId> {
        let (ast, plan, mut early) = (self.ast, &self.plan, vec![]);
        let is_function = |item: usize| ast.lambda(block.items[item].value).is_some();
        for (i, item) in block.items.iter().enumerate() {
            let lambda = ast.lambda(item.value).filter(|&lambda| plan.serious.contains(lambda));
            if lambda.is_some_and(|lambda| !plan.closures.contains(lambda)) {
                continue;
            }
            let pool = lambda.and_then(|lambda| plan.pool_of_lambda.get(&lambda));
            let is_record = pool.is_some_and(|&pool| !plan.pools[pool].is_kept)
                && lambda.and_then(|lambda| ast.binder_of(lambda)).is_some();
            self.for_each_use(item.value, |user, binder| {
                let Some(j) = (i..block.items.len())
                    .find(|&j| block.items[j].target.binders().contains(&binder))
                else {
                    return;
                };
                let mut around = std::iter::successors(Some(user), |&inner| {
                    ast.exprs[inner].parent.filter(|_| inner != item.value)
                });
                let is_held = around.any(|outer| plan.rebuilt.contains(outer));
                let is_text = (i..=j).all(|between| plan.is_text(&block.items[between]));
                let is_safe =
                    is_text && (!is_held || (i..=j).all(is_function)) || i == j && is_record;
                early.extend((!is_safe).then_some(binder));
            });
        }
        early
    }
}

impl Plan {
    /// Whether a definition stays as the user wrote it, but for its holes.
    pub fn is_text(&self, item: &Item) -> bool {
        !self.rebuilt.contains(item.value)
            && !item.target.binders().iter().any(|&binder| self.boxed.contains(binder))
    }
}
