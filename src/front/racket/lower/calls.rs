//! Calls. Those of the machine's functions pass one argument for each parameter.

use std::mem::replace;

use super::{Lowering, Statements};
use crate::front::racket::ast::{Call, ExprId, LambdaId};
use crate::front::racket::plan::Want;
use crate::ir::host::Host;
use crate::ir::{Atom, Binding, Hint, PoolId, Statement, Term};
use crate::syntax::Name;

pub(super) type Arguments = Vec<(Option<Name>, Term)>;

impl Lowering<'_> {
    pub(super) fn call(&mut self, id: ExprId, call: &Call, out: &mut Statements) -> Term {
        let (ast, plan) = (self.ast, self.plan);
        let pool =
            plan.pool_of_call.get(&id).copied().filter(|&pool| !plan.pools[pool].is_untouched);
        let is_direct = |&callee: &LambdaId| {
            plan.lifted.contains(callee) || plan.passes_continuations && plan.steps.contains(id)
        };
        let (term, callee) = if let Some(pool) = pool {
            let mut operator = self.atom(call.operator, Hint::Function, out);
            // A call of anything but a variable is taken for that of a primitive.
            if operator.var().is_none() {
                let var = self.fresh(Hint::Function);
                out.push(Statement::Name(var, replace(&mut operator, var.into())));
            }
            let mut operands: Vec<Term> =
                self.arguments(id, call, out).into_iter().map(|argument| argument.1).collect();
            if plan.pools[pool].arity.is_none() && !(call.spreads && operands.len() == 1) {
                let list = self.library(if call.spreads { "list*" } else { "list" }, operands);
                operands = vec![self.name(list, Hint::Value, out)];
            }
            (self.invoke(pool, operator, operands), plan.pools[pool].members[0])
        } else if let Some(callee) = ast.callee(call).filter(is_direct) {
            let arguments = self.arguments(id, call, out);
            let is_outside = !ast.ancestors(ast.exprs[id].owner).any(|outer| outer == callee);
            (self.direct(callee, arguments, is_outside, out), callee)
        } else {
            let parts: Vec<ExprId> = std::iter::once(call.operator)
                .chain(call.operands.iter().map(|operand| operand.1))
                .collect();
            return self.operation(id, &parts, out);
        };
        match (plan.wants.get(&id), plan.results.get(&callee)) {
            (Some(&Want::Results(count)), _) if plan.packs_results => {
                let vars = self.fresh_values(count);
                self.take_apart(term, &vars, false, out);
                self.values(vars.into_iter().map(Term::from).collect())
            }
            (Some(Want::Nothing(_)), Some(&count)) => {
                self.spread(term, count, out);
                self.library("void", vec![])
            }
            _ => term,
        }
    }

    fn arguments(&mut self, id: ExprId, call: &Call, out: &mut Statements) -> Arguments {
        let mut arguments = vec![];
        for &(keyword, operand) in &call.operands {
            let hint = self.hint_for(id, operand);
            arguments.push((keyword, self.atom(operand, hint, out)));
        }
        arguments
    }

    /// Calls a value that may be a member of `pool`.
    pub(super) fn invoke(&mut self, pool: PoolId, operator: Term, mut operands: Vec<Term>) -> Term {
        operands.insert(0, operator);
        match self.dispatchers.get(&pool).copied() {
            Some(dispatcher) => {
                Term::call(self.site(self.here.span), Atom::Global(dispatcher), operands)
            }
            None => self.call_member(pool, operands),
        }
    }

    pub(super) fn call_member(&mut self, pool: PoolId, parts: Vec<Term>) -> Term {
        let site = self.site(self.here.span);
        self.symbols.host.pool_of_site.insert(site, pool);
        Term::Call(site, parts.into())
    }

    /// Calls a function by its name. A call from outside its body must keep to its contract.
    pub(super) fn direct(
        &mut self,
        callee: LambdaId,
        arguments: Arguments,
        is_outside: bool,
        out: &mut Statements,
    ) -> Term {
        let ast = self.ast;
        let Some(mut operands) = self.operands(callee, &arguments, out) else {
            let formals = &ast.lambdas[callee].formals;
            if formals.accepts(arguments.iter().filter(|argument| argument.0.is_none()).count()) {
                let name = ast.lambda_name(callee).unwrap_or("loop");
                let message = Atom::string(
                    "a keyword argument is missing, or not expected",
                    &mut self.symbols,
                );
                return self.failure("raise-arguments-error", name, vec![Term::Atom(message)]);
            }
            let needed = formals
                .params
                .iter()
                .filter(|param| param.default.is_none() && param.keyword.is_none());
            let given = arguments.into_iter().map(|argument| argument.1).collect();
            return self.arity_error(
                ast.lambda_name(callee).unwrap_or("loop"),
                needed.count(),
                given,
            );
        };
        let contract = ast.lambdas[callee]
            .contract
            .filter(|_| is_outside)
            .and_then(|contract| ast.arrow(contract));
        let Some([domain @ .., range]) = contract else {
            return self.call_worker(callee, operands);
        };
        for (operand, &contract) in operands.iter_mut().zip(domain) {
            let checked = self.check(contract, std::mem::take(operand), out);
            *operand = self.name(checked, Hint::Value, out);
        }
        let result = self.call_worker(callee, operands);
        self.check(*range, result, out)
    }

    /// What Racket raises if the function `name` gets `given` in place of `count` arguments.
    pub(super) fn arity_error(&mut self, name: &str, count: usize, given: Vec<Term>) -> Term {
        let count = Term::Atom(Atom::Literal(self.symbols.intern_integer(count.into())));
        self.failure("raise-arity-error", name, [count].into_iter().chain(given).collect())
    }

    /// `(raise 'name detail ...)`
    fn failure(&mut self, raise: &'static str, name: &str, details: Vec<Term>) -> Term {
        let name = Host::Symbol(self.symbols.words.intern(name));
        let start = [self.host(Host::Library(raise)), self.host(name)].map(Term::Atom);
        Term::Error(self.site(self.here.span), start.into_iter().chain(details).collect())
    }

    fn check(&mut self, contract: ExprId, value: Term, out: &mut Statements) -> Term {
        if matches!(self.ast.library(contract), Some("any" | "any/c")) {
            return value;
        }
        let value = self.name(value, Hint::Value, out);
        let operands = vec![self.atom(contract, Hint::Value, out), value];
        self.library("invariant-assertion", operands)
    }

    /// A function that was local also gets its free variables.
    pub(super) fn call_worker(&mut self, callee: LambdaId, mut operands: Vec<Term>) -> Term {
        let free = self.plan.free.get(&callee).into_iter().flatten();
        operands.extend(free.map(|&binder| Term::from(self.var(binder))));
        Term::call(self.site(self.here.span), Atom::Global(self.workers[&callee]), operands)
    }

    /// One atom for each parameter, unless the arguments do not fit.
    fn operands(
        &mut self,
        callee: LambdaId,
        arguments: &Arguments,
        out: &mut Statements,
    ) -> Option<Vec<Term>> {
        let formals = &self.ast.lambdas[callee].formals;
        let given = |keyword| {
            arguments
                .iter()
                .filter(move |argument| argument.0 == keyword)
                .map(|argument| argument.1.clone())
        };
        let is_known = |keyword| formals.params.iter().any(|param| param.keyword == keyword);
        let mut plain = given(None);
        let found: Vec<Option<Term>> =
            formals
                .params
                .iter()
                .map(|param| {
                    if param.keyword.is_some() { given(param.keyword).next() } else { plain.next() }
                })
                .collect();
        let more: Vec<Term> = plain.collect();
        if formals
            .params
            .iter()
            .zip(&found)
            .any(|(param, found)| found.is_none() && param.default.is_none())
            || formals.rest.is_none() && !more.is_empty()
            || arguments.iter().any(|argument| argument.0.is_some() && !is_known(argument.0))
        {
            return None;
        }
        // A default sees the parameters before it.
        let outer: Vec<_> = formals.params.iter().map(|param| self.vars[param.binder]).collect();
        let mut operands = vec![];
        for (param, found) in formals.params.iter().zip(found) {
            let mut operand =
                found.or_else(|| Some(self.atom(param.default?, Hint::Value, out)))?;
            let is_seen = |default| {
                self.ast.within(default).any(|id| self.ast.variable(id) == Some(param.binder))
            };
            if let Some(var) = operand.var() {
                self.vars[param.binder] = Some(var);
            } else if formals.params.iter().filter_map(|later| later.default).any(is_seen) {
                let var = self.bind(param.binder, Binding::Let);
                out.push(Statement::Name(var, replace(&mut operand, var.into())));
            }
            operands.push(operand);
        }
        for (param, var) in formals.params.iter().zip(outer) {
            self.vars[param.binder] = var;
        }
        if formals.rest.is_some() {
            let list = self.library("list", more);
            operands.push(self.name(list, Hint::Value, out));
        }
        Some(operands)
    }
}
