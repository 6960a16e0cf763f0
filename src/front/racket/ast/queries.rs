//! What can be told of an expression or a function without its flow.

use super::{Ast, BinderId, Call, ExprId, Kind, LambdaId, Nesting};
use crate::front::racket::library::{Effect, Functions, Results, Row, row};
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

    /// The standard name that it stands for.
    pub fn library(&self, id: ExprId) -> Option<&'static str> {
        if let Kind::Library(imported) = self.exprs[id].kind { imported.name } else { None }
    }

    /// What the table says of a call, if that is of a library's function.
    pub fn row(&self, call: &Call) -> Option<Row> {
        let Kind::Library(imported) = self.exprs[call.operator].kind else { return None };
        let count = call.operands.iter().filter(|operand| operand.0.is_none()).count();
        Some(row(imported, (!call.spreads).then_some(count)))
    }

    /// The contracts of the arguments and of the result, if it is a `->`.
    pub fn arrow(&self, id: ExprId) -> Option<&[ExprId]> {
        let Kind::Nested { parts, .. } = &self.exprs[id].kind else { return None };
        (self.exprs[id].form == "->").then_some(parts)
    }

    /// Whether it is a form that is not understood.
    pub fn is_opaque(&self, id: ExprId) -> bool {
        matches!(self.exprs[id].kind, Kind::Nested { nesting: Nesting::Opaque, .. })
    }

    /// Whether it is such a form, or a call of a library's function that may do anything.
    pub fn is_unknown(&self, id: ExprId) -> bool {
        let row = self.call(id).and_then(|call| self.row(call));
        self.is_opaque(id) || row.is_some_and(|row| row.functions == Functions::Any)
    }

    /// It, and the expressions around it.
    pub fn around(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(id), |&inner| self.exprs[inner].parent)
    }

    /// Whether `inner` is `outer`, or a part of it.
    pub fn holds(&self, outer: ExprId, inner: ExprId) -> bool {
        self.exprs[outer].first <= inner && inner <= outer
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

    /// The operands that the library function of a call may call.
    pub fn function_operands(&self, call: &Call) -> Vec<ExprId> {
        let Some(row) = self.row(call) else { return vec![] };
        let mut called = vec![];
        let mut position = 0;
        for &(keyword, operand) in &call.operands {
            let is_called = match row.functions {
                Functions::Calls(Some(index)) => index == position || call.spreads,
                Functions::Calls(None) | Functions::Wraps | Functions::Any => true,
                Functions::Ignores
                | Functions::Inspects
                | Functions::Measures
                | Functions::Carries
                | Functions::Allocates
                | Functions::Holds
                | Functions::Stores => false,
            };
            called.extend((is_called || keyword.is_some()).then_some(operand));
            position += usize::from(keyword.is_none());
        }
        called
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

    /// Whether it calls what is none of the machine's records, as in `(match f ... [_ (f v)])`.
    pub fn is_boundary(&self, id: ExprId) -> bool {
        let Some(function) = self.call(id).and_then(|call| self.variable(call.operator)) else {
            return false;
        };
        self.around(id).any(|outer| {
            let Kind::Match(choice) = &self.exprs[outer].kind else { return false };
            let ([subject], [_, .., last]) = (&choice.subjects[..], &choice.clauses[..]) else {
                return false;
            };
            self.variable(*subject) == Some(function)
                && self.nodes.word(last.pattern.nodes[0]) == "_"
                && self.holds(last.body, id)
        })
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
        self.row(call).is_some_and(|row| row.effect == Effect::Raises)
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
        matches!(self.exprs[call.operator].kind, Kind::Member(_))
            || self.row(call).is_some_and(|row| row.results == Results::Exactly(1))
    }

    /// The function in which a local variable is bound.
    pub fn home(&self, binder: BinderId) -> Option<LambdaId> {
        let by = &self.exprs[self.binders[binder].bound_by?];
        Some(if let Kind::Lambda(lambda) = by.kind { lambda } else { by.owner })
    }

    pub fn is_parameter(&self, binder: BinderId) -> bool {
        self.binders[binder]
            .bound_by
            .is_some_and(|by| matches!(self.exprs[by].kind, Kind::Lambda(_)))
    }

    /// The expressions that a body evaluates one after another.
    pub fn statements(&self, body: ExprId) -> Vec<ExprId> {
        let Kind::Block(block) = &self.exprs[body].kind else { return vec![body] };
        block.items.iter().map(|item| item.value).chain([block.result]).collect()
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
