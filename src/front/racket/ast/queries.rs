//! What can be told of an expression or a function without its flow.

use super::{Ast, BinderId, Call, ExprId, Kind, LambdaId};
use crate::front::racket::library::{Effect, effect};
use crate::source::Span;

impl Ast {
    pub fn place(&self, id: ExprId) -> Span {
        self.nodes[self.exprs[id].node].place
    }

    pub fn variable(&self, id: ExprId) -> Option<BinderId> {
        if let Kind::Variable(binder) = self.exprs[id].kind { Some(binder) } else { None }
    }

    pub fn call(&self, id: ExprId) -> Option<&Call> {
        if let Kind::Call(call) = &self.exprs[id].kind { Some(call) } else { None }
    }

    pub fn library(&self, id: ExprId) -> Option<&str> {
        if let Kind::Library(name) = self.exprs[id].kind {
            Some(self.nodes.spelling(name))
        } else {
            None
        }
    }

    /// The contracts of the arguments and of the result, if it is a `->`.
    pub fn arrow(&self, id: ExprId) -> Option<&[ExprId]> {
        let Kind::Nested { parts, .. } = &self.exprs[id].kind else { return None };
        (self.nodes.head(self.exprs[id].node) == "->").then_some(parts)
    }

    /// The function that it is, also if a macro has made that.
    pub fn lambda(&self, id: ExprId) -> Option<LambdaId> {
        if let Kind::Expanded(expansion) = &self.exprs[id].kind {
            return self.lambda(expansion.inner);
        }
        if let Kind::Lambda(lambda) = self.exprs[id].kind { Some(lambda) } else { None }
    }

    /// The function that a variable holds for good.
    pub fn known(&self, binder: BinderId) -> Option<LambdaId> {
        self.binders[binder].lambda.filter(|_| !self.binders[binder].is_assigned)
    }

    /// The function that a call names.
    pub fn callee(&self, call: &Call) -> Option<LambdaId> {
        self.known(self.variable(call.operator)?).filter(|_| !call.spreads)
    }

    /// The variable that holds a function for good.
    pub fn binder_of(&self, lambda: LambdaId) -> Option<BinderId> {
        self.lambdas[lambda].binder.filter(|&binder| !self.binders[binder].is_assigned)
    }

    pub fn is_top_level(&self, lambda: LambdaId) -> bool {
        self.binder_of(lambda).is_some_and(|binder| self.binders[binder].is_global)
    }

    /// The operands that a higher-order library function may call.
    pub fn function_operands(&self, call: &Call) -> Vec<ExprId> {
        let all = call.operands.iter().map(|operand| operand.1);
        match self.library(call.operator) {
            Some(
                "map" | "for-each" | "andmap" | "ormap" | "filter" | "foldl" | "foldr"
                | "append-map" | "filter-map" | "findf" | "count",
            ) if !call.spreads => all.take(1).collect(),
            Some("sort") if !call.spreads => all.skip(1).collect(),
            _ => all.collect(),
        }
    }

    /// Whether it is a `lambda`, or names one.
    pub fn is_function(&self, id: ExprId) -> bool {
        self.lambda(id).or_else(|| self.known(self.variable(id)?)).is_some()
    }

    /// Whether it names the function of a direct call.
    pub fn is_operator(&self, id: ExprId) -> bool {
        let call = self.exprs[id].parent.and_then(|parent| self.call(parent));
        call.is_some_and(|call| call.operator == id && self.callee(call).is_some())
    }

    /// Whether it only raises. `depth` counts the helpers that have been looked into.
    pub fn never_returns(&self, id: ExprId, depth: usize) -> bool {
        /// Helpers that only raise are looked for this many calls deep.
        const DEEPEST: usize = 3;

        if let Kind::Block(block) = &self.exprs[id].kind {
            return self.never_returns(block.result, depth)
                && block.items.iter().all(|item| item.target.binders().is_empty());
        }
        let Some(call) = self.call(id).filter(|_| depth < DEEPEST) else { return false };
        let body = self.callee(call).and_then(|callee| self.lambdas[callee].body);
        self.library(call.operator).map(effect) == Some(Effect::Raises)
            || body.is_some_and(|body| self.never_returns(body, depth + 1))
    }

    /// Whether it is plain to see that it gives exactly one value.
    pub fn has_one_value(&self, id: ExprId) -> bool {
        let Some(call) = self.call(id) else {
            return matches!(
                self.exprs[id].kind,
                Kind::Constant
                    | Kind::Void
                    | Kind::Variable(_)
                    | Kind::Library(_)
                    | Kind::Member(_)
                    | Kind::Assign(..)
                    | Kind::Lambda(_)
                    | Kind::Build(_)
            );
        };
        let is_plain = |name| {
            name != "values"
                && matches!(
                    effect(name),
                    Effect::Ignores | Effect::Carries | Effect::Inspects | Effect::Allocates
                )
        };
        matches!(self.exprs[call.operator].kind, Kind::Member(_))
            || self.library(call.operator).is_some_and(is_plain)
    }

    pub fn name(&self, binder: BinderId) -> &str {
        self.nodes.word(self.binders[binder].node)
    }

    /// Whether the user has written the name.
    pub fn is_users(&self, binder: BinderId) -> bool {
        let node = &self.nodes[self.binders[binder].node];
        node.file.is_main() && node.is_written
    }

    /// The name that the user gave to a function.
    pub fn lambda_name(&self, lambda: LambdaId) -> Option<&str> {
        self.lambdas[lambda]
            .binder
            .filter(|&binder| self.is_users(binder))
            .map(|binder| self.name(binder))
    }

    /// It, and the functions around it.
    pub fn ancestors(&self, lambda: LambdaId) -> impl Iterator<Item = LambdaId> {
        std::iter::successors(Some(lambda), |&inner| self.lambdas[inner].parent)
    }
}
