//! Finds the likes of `bind`, whose calls read better as what they do.

use super::Planner;
use crate::front::racket::ast::{Call, ExprId, LambdaId};
use crate::front::racket::resolve::{Combinator, Lessons};

/// In expressions.
const SMALL: usize = 60;

impl Planner<'_> {
    /// A combinator leaves the machine, so all its calls there go, or none. Gives whether any do.
    pub(super) fn learn_combinators(&self, evaluators: &[LambdaId], lessons: &mut Lessons) -> bool {
        let (ast, known) = (self.ast, lessons.inlined.len());
        for lambda in ast
            .lambdas
            .ids()
            .filter(|id| self.plan.serious.contains(*id) && !evaluators.contains(id))
        {
            let Some((combinator, count)) = self.combinator(lambda) else { continue };
            let mentions = ast.exprs.ids().filter(|&id| {
                ast.variable(id).and_then(|binder| ast.known(binder)) == Some(lambda)
            });
            let calls: Option<Vec<ExprId>> =
                mentions.map(|id| ast.exprs[id].parent.filter(|_| ast.is_operator(id))).collect();
            let Some(mut calls) = calls else { continue };
            calls.retain(|&id| self.plan.serious.contains(ast.exprs[id].owner));
            let fits = |&id: &ExprId| {
                let node = &ast.nodes[ast.exprs[id].node];
                // A macro's copy of a call has no id that lasts.
                node.is_written
                    && ast.forms.last().is_some_and(|last| ast.exprs[id].node <= last.node)
                    && node.file.is_main()
                    && ast.call(id).is_some_and(|call| self.passes_lambda(call, &combinator, count))
            };
            if calls.iter().all(fits) {
                lessons
                    .inlined
                    .extend(calls.iter().map(|&id| (ast.exprs[id].node, combinator.clone())));
            }
        }
        lessons.inlined.len() > known
    }

    /// If the one step that it takes is to call a parameter: with the number of arguments.
    fn combinator(&self, id: LambdaId) -> Option<(Combinator, usize)> {
        let (ast, lambda) = (self.ast, &self.ast.lambdas[id]);
        let (node, code) = (&ast.nodes[lambda.node], lambda.body?);
        let inside = || ast.within(code);
        let is_plain = ast.is_top_level(id)
            && node.is_written
            && node.file.is_main()
            && lambda.formals.is_simple()
            && lambda.contract.is_none()
            && inside().count() <= SMALL
            && inside().all(|inner| ast.exprs[inner].owner == id && ast.lambda(inner).is_none());
        let steps: Vec<ExprId> =
            inside().filter(|&inner| self.plan.steps.contains(inner)).collect();
        let ([step], true) = (&steps[..], is_plain) else { return None };
        let call = ast.call(*step).filter(|call| is_positional(call))?;
        let function = ast.variable(call.operator)?;
        let position = lambda.formals.binders().position(|param| param == function)?;
        let (body, mut mentions) = (ast.nodes.proper(lambda.node)?.get(2..)?.to_vec(), 0);
        for &form in &body {
            ast.nodes.for_each_symbol(form, |word, _| {
                mentions += usize::from(ast.nodes.word(word) == ast.name(function));
            });
        }
        let params = lambda.formals.binders().map(|param| ast.binders[param].node).collect();
        (mentions == 1).then_some((Combinator { params, body, position }, call.operands.len()))
    }

    /// Whether the function that it passes is written there, and takes `count` arguments.
    fn passes_lambda(&self, call: &Call, combinator: &Combinator, count: usize) -> bool {
        let ast = self.ast;
        is_positional(call)
            && call.operands.len() == combinator.params.len()
            && ast.lambda(call.operands[combinator.position].1).is_some_and(|lambda| {
                let formals = &ast.lambdas[lambda].formals;
                formals.is_simple() && formals.params.len() == count
            })
    }
}

pub(super) fn is_positional(call: &Call) -> bool {
    !call.spreads && call.operands.iter().all(|operand| operand.0.is_none())
}
