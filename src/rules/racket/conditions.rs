//! The steps of a path as side conditions, in which each effect stands once and in its order.

use rustc_hash::FxHashMap;

use super::Module;
use super::scope::{Scope, Written};
use crate::front::racket::ast::{Clause, ExprId, Item, Match, Target};
use crate::rules::Condition;
use crate::surface::Expr;

/// What a path has done so far.
#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Matches(&'a Match, &'a Clause),
    Avoids(&'a Match, &'a Clause),
    Test(ExprId, bool),
    Item(&'a Item),
}

pub(super) struct Writer<'a> {
    module: &'a Module<'a>,
    pub scope: Scope<'a>,
    pub conditions: Vec<Condition>,
    /// The subjects that have an effect, by their names.
    named: FxHashMap<ExprId, Expr>,
}

impl<'a> Writer<'a> {
    pub fn new(module: &'a Module<'a>, scope: Scope<'a>) -> Self {
        Writer { module, scope, conditions: vec![], named: FxHashMap::default() }
    }

    pub fn step(&mut self, step: Step<'a>) {
        match step {
            Step::Test(test, holds) => self.test(test, holds),
            Step::Matches(choice, clause) => self.matches(choice, clause),
            Step::Avoids(choice, clause) => self.avoids(choice, clause),
            Step::Item(item) => self.item(item),
        }
    }

    fn has_effect(&self, id: ExprId) -> bool {
        self.module.ast.has_effect(id, &self.module.effectful)
    }

    fn test(&mut self, test: ExprId, holds: bool) {
        let ast = self.module.ast;
        if let Some(call) = ast.call(test)
            && let (Some("not"), &[(_, inner)]) = (ast.library(call.operator), &call.operands[..])
        {
            return self.test(inner, !holds);
        }
        let value = self.subject(test);
        self.conditions.push(Condition::Test(value, holds));
    }

    /// The value of the test that has just held.
    pub fn last_test(&self) -> Expr {
        match self.conditions.last() {
            Some(Condition::Test(value, true)) => value.clone(),
            _ => Expr::Boolean(true),
        }
    }

    /// What several conditions may show, although it is evaluated once.
    fn subject(&mut self, id: ExprId) -> Expr {
        if !self.has_effect(id) {
            return self.scope.expr(id);
        }
        if !self.named.contains_key(&id) {
            let name = self.name(id);
            self.named.insert(id, name);
        }
        self.named[&id].clone()
    }

    fn name(&mut self, id: ExprId) -> Expr {
        let value = self.sequenced(id);
        let name = Expr::Variable(self.scope.fresh("v"));
        self.conditions.push(Condition::Where { pattern: name.clone(), value });
        name
    }

    /// Takes the effects out of the operands of a call, with all that is evaluated before them.
    pub fn sequenced(&mut self, id: ExprId) -> Expr {
        let ast = self.module.ast;
        let call = ast.call(id).filter(|call| {
            ast.is_application(id) && !call.spreads && ast.call(call.operator).is_none()
        });
        let last = call
            .and_then(|call| call.operands.iter().rposition(|operand| self.has_effect(operand.1)));
        let (Some(call), Some(last)) = (call, last) else { return self.scope.expr(id) };
        let mut operands = vec![];
        for (i, &(_, operand)) in call.operands.iter().enumerate() {
            let is_fixed =
                ast.variable(operand).map_or(ast.exprs[operand].first == operand, |binder| {
                    !ast.binders[binder].is_assigned
                });
            let only_wraps = ast
                .call(operand)
                .is_some_and(|inner| !self.has_effect(inner.operator) && !inner.spreads);
            operands.push(if i > last || is_fixed {
                self.scope.expr(operand)
            } else if i == last && only_wraps {
                self.sequenced(operand)
            } else {
                self.name(operand)
            });
        }
        self.scope.application(id, operands)
    }

    fn matches(&mut self, choice: &'a Match, clause: &'a Clause) {
        let trees = self.module.ast.trees(choice.keyword, clause);
        for (index, (&subject, tree)) in choice.subjects.iter().zip(trees).enumerate() {
            let value = self.subject(subject);
            let pattern = self.scope.pattern(Written { keyword: choice.keyword, clause, index });
            let is_known = matches!(value, Expr::Variable(_))
                || self.conditions.last().is_some_and(|last| *last.value() == value);
            match tree.is_irrefutable() {
                true if pattern == Expr::Wildcard && is_known => {}
                true => self.conditions.push(Condition::Where { pattern, value }),
                false => self.conditions.push(Condition::Matches { value, pattern }),
            }
        }
        if let Some(guard) = clause.guard {
            self.test(guard, true);
        }
    }

    fn avoids(&mut self, choice: &'a Match, clause: &'a Clause) {
        let trees = self.module.ast.trees(choice.keyword, clause);
        let mut values: Vec<Expr> =
            choice.subjects.iter().map(|&subject| self.subject(subject)).collect();
        if let Some(guard) = clause.guard.filter(|_| trees.iter().all(|tree| tree.is_irrefutable()))
        {
            let pairs = trees.iter().zip(&values);
            self.scope
                .aliases
                .extend(pairs.filter_map(|(tree, value)| Some((tree.variable()?, value.clone()))));
            return self.test(guard, false);
        }
        // Only the names that it repeats or tests matter.
        let pattern = &clause.pattern;
        let is_idle = |&binder: &_| {
            !self.scope.used.contains(binder)
                && pattern.occurrences.iter().filter(|place| place.1 == binder).count() == 1
        };
        let idle: Vec<_> = pattern.binders.iter().copied().filter(is_idle).collect();
        self.scope.hidden.extend(idle);
        let written = |index| Written { keyword: choice.keyword, clause, index };
        let mut patterns: Vec<Expr> =
            (0..values.len()).map(|index| self.scope.pattern(written(index))).collect();
        let (value, mut pattern) = match values.len() {
            1 => (values.remove(0), patterns.remove(0)),
            _ => (Expr::List(b'(', values), Expr::List(b'(', patterns)),
        };
        if let Some(guard) = clause.guard {
            pattern = Expr::List(
                b'[',
                vec![pattern, Expr::Verbatim("#:when".into()), self.scope.expr(guard)],
            );
        }
        self.conditions.push(Condition::Avoids { value, pattern });
    }

    fn item(&mut self, item: &Item) {
        let value = self.sequenced(item.value);
        let pattern = match &item.target {
            Target::Nothing | Target::Macro | Target::Declaration => {
                return self.conditions.push(Condition::Effect(value));
            }
            Target::Pattern(pattern) => self.scope.node(pattern.nodes[0]),
            Target::Values(binders) => {
                let mut names: Vec<Expr> =
                    binders.iter().map(|&binder| self.scope.binder(binder)).collect();
                match names.len() {
                    1 => names.remove(0),
                    _ => Expr::Call(Box::new(Expr::Function("values".into())), names),
                }
            }
        };
        self.conditions.push(Condition::Where { pattern, value });
    }
}
