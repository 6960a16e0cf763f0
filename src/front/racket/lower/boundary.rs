//! Where the machine meets the rest of Racket: functions that come in, and records that leave.

use super::{Lowering, Statements};
use crate::front::racket::ast::LambdaId;
use crate::ir::host::{Host, Pool, Role};
use crate::ir::{Block, Branch, Fun, FunId, Hint, Pattern, PoolId, Position, Tag, Term, VarId};

impl Lowering<'_> {
    /// Functions that stay functions, and yet are called in a new way, get a mark if they may
    /// meet others. Their calls then go through a function that looks for it.
    pub(super) fn declare_pools(&mut self) {
        for (id, pool) in self.plan.pools.iter() {
            let has_global = pool.members.iter().any(|&member| self.ast.is_top_level(member));
            let is_marked =
                pool.is_kept && !pool.is_untouched && (pool.is_open || pool.leaves || has_global);
            let wrapper = is_marked.then(|| {
                let dispatcher =
                    self.symbols.fresh_global("apply-function", self.here.owner, false);
                self.note_results(dispatcher, pool.members[0]);
                self.dispatchers.insert(id, dispatcher);
                let code = self.symbols.fresh_named("code");
                self.symbols.fresh_record("Function", [code].into())
            });
            let address = self.fresh(Hint::Value);
            let (is_continuation, takes_list) = (pool.is_continuation, pool.arity.is_none());
            self.symbols.host.pools.push(Pool {
                address,
                is_continuation,
                takes_list,
                entry: None,
                wrapper,
            });
        }
    }

    /// Adds what each pool needs. `registry` builds the members that stand for no `lambda`.
    pub(super) fn boundary(&mut self, registry: FunId) {
        let mut members = vec![];
        for (id, pool) in self.plan.pools.iter().filter(|pool| !pool.1.is_untouched) {
            let owner = self
                .symbols
                .host
                .pool_of_fun
                .iter()
                .filter(|entry| *entry.1 == id)
                .map(|entry| *entry.0)
                .min();
            let owner = owner.map_or(registry, |member| self.symbols.funs[member].place.owner);
            self.at(owner, |this| {
                if let Some(&dispatcher) = this.dispatchers.get(&id) {
                    this.dispatcher(id, dispatcher);
                } else if !pool.is_kept {
                    this.guests(id, &mut members);
                }
                if pool.leaves {
                    this.entry(id);
                }
            });
        }
        self.defs.push(Fun {
            id: registry,
            params: vec![],
            body: Block { statements: members, result: Term::default() },
        });
    }

    fn pool_parameters(&mut self, pool: PoolId) -> Vec<VarId> {
        match self.plan.pools[pool].arity {
            Some(count) => self.fresh_values(count),
            None => vec![self.symbols.fresh_named("args")],
        }
    }

    /// The top-level functions of a pool that the machine can call itself, and whether a call
    /// may reach any function besides those and the closures.
    fn globals(&self, id: PoolId) -> (Vec<LambdaId>, bool) {
        let (ast, pool) = (self.ast, &self.plan.pools[id]);
        let all = || pool.members.iter().copied().filter(|&member| ast.is_top_level(member));
        let fits = |&member: &LambdaId| {
            let lambda = &ast.lambdas[member];
            self.plan.passes_continuations
                && lambda.contract.is_none()
                && (pool.arity.is_some()
                    || !lambda.formals.has_defaults() && !lambda.formals.has_keywords())
        };
        (all().filter(fits).collect(), pool.is_open || !all().all(|member| fits(&member)))
    }

    /// The member for a top-level function, and the code that calls it.
    fn global_case(&mut self, pool: PoolId, lambda: LambdaId, params: &[VarId]) -> (FunId, Block) {
        let (id, mut body) = (self.member(pool, Position::Elsewhere), Block::default());
        let name = self.symbols.words.intern(self.ast.lambda_name(lambda).unwrap_or_default());
        self.symbols.host.roles.insert(id, Role::Global(name));
        body.result = if self.plan.pools[pool].arity.is_some() {
            let arguments = params.iter().map(|&param| (None, param.into())).collect();
            self.direct(lambda, arguments, true, &mut body.statements)
        } else {
            let formals = &self.ast.lambdas[lambda].formals;
            let vars = self.parameters(formals.binders());
            self.take_apart(params[0].into(), &vars, formals.rest.is_some(), &mut body.statements);
            self.call_worker(lambda, vars.into_iter().map(Term::from).collect())
        };
        (id, body)
    }

    /// The code that calls a function from outside.
    fn foreign_case(&mut self, pool: PoolId, function: VarId, params: &[VarId]) -> Block {
        let (plan, mut body) = (self.plan, Block::default());
        let operands = [function].iter().chain(params).map(|&var| Term::from(var)).collect();
        let call = match plan.pools[pool].arity {
            Some(_) => Term::call(self.site(self.here.span), self.host(Host::Call), operands),
            None => self.library("apply", operands),
        };
        let count = plan.results.get(&plan.pools[pool].members[0]).copied().unwrap_or(1);
        body.result = if plan.packs_results {
            self.pack(call, &mut body.statements)
        } else {
            self.spread(call, count, &mut body.statements)
        };
        body
    }

    /// Makes members of them, so that the apply function gets their cases.
    fn guests(&mut self, pool: PoolId, out: &mut Statements) {
        let (globals, is_open) = self.globals(pool);
        for lambda in globals.into_iter().map(Some).chain(is_open.then_some(None)) {
            let params = self.pool_parameters(pool);
            let (id, body) =
                lambda.map(|lambda| self.global_case(pool, lambda, &params)).unwrap_or_else(|| {
                    let (id, itself) =
                        (self.member(pool, Position::Elsewhere), self.fresh(Hint::Function));
                    self.symbols.host.roles.insert(id, Role::Foreign);
                    self.symbols.host.selves.insert(id, itself);
                    (id, self.foreign_case(pool, itself, &params))
                });
            self.effect(
                Term::Fun(Box::new(Fun {
                    id,
                    params: params.into_iter().map(Into::into).collect(),
                    body,
                })),
                out,
            );
        }
    }

    fn dispatcher(&mut self, pool: PoolId, id: FunId) {
        let (function, params, span) =
            (self.fresh(Hint::Function), self.pool_parameters(pool), self.here.span);
        let (mut cases, code) = (vec![], self.symbols.fresh_named("code"));
        if let Some(tag) = self.symbols.host.pools[pool].wrapper {
            let call = self.call_member(
                pool,
                [code].iter().chain(&params).map(|&var| Term::from(var)).collect(),
            );

            if self.symbols.host.pool_of_fun.values().any(|&other| other == pool) {
                cases.push(Branch::new(
                    span,
                    Pattern::Record(tag, [Pattern::Bind(code)].into()),
                    call.into(),
                ));
            }
        }
        for lambda in self.globals(pool).0 {
            let (fun, body) = self.global_case(pool, lambda, &params);
            let tag = self.symbols.tags.push(Tag::Function { fun, fields: [].into() });
            cases.push(Branch::new(span, Pattern::Record(tag, [].into()), body));
        }
        cases.push(Branch::new(
            span,
            Pattern::Wildcard,
            self.foreign_case(pool, function, &params),
        ));
        let body = Term::matching(self.site(span), function.into(), cases).into();
        self.defs.push(Fun {
            id,
            params: [function].into_iter().chain(params).map(Into::into).collect(),
            body,
        });
    }

    /// What `prop:procedure` does with a record: it starts a run.
    fn entry(&mut self, pool: PoolId) {
        let id = self.root("main", self.here.span);
        let (function, mut params) = (self.fresh(Hint::Function), self.pool_parameters(pool));
        let (ast, plan) = (self.ast, &self.plan.pools[pool]);
        let mut all = plan.members.iter().map(|&member| &ast.lambdas[member].formals);
        if let Some(formals) =
            all.find(|formals| formals.is_simple() && Some(formals.params.len()) == plan.arity)
            && !plan.is_continuation
            && formals.binders().all(|binder| ast.name(binder) != "_")
        {
            params = self.parameters(formals.binders());
        }
        let body = self
            .invoke(pool, function.into(), params.iter().map(|&param| param.into()).collect())
            .into();
        self.symbols.host.pools[pool].entry = Some(id);
        self.defs.push(Fun {
            id,
            params: [function].into_iter().chain(params).map(Into::into).collect(),
            body,
        });
    }
}
