//! Functions: those that move to the top level, and those that are values.

use std::cmp::Reverse;
use std::mem::replace;

use rustc_hash::FxHashSet;

use super::{Lowering, Statements};
use crate::front::racket::ast::{BinderId, ExprId, Kind, LambdaId, LambdaKind};
use crate::front::racket::library::is_in_a_language;
use crate::front::racket::plan::Want;
use crate::ir::host::{Group, Role, Written};
use crate::ir::{
    Binding, Block, Fun, FunId, FunKind, Function, Hint, Marks, Place, PoolId, Position, Statement,
    Term, VarId,
};
use crate::source::Span;
use crate::support::Id;
use crate::syntax::NodeId;

/// It stays a function in direct style.
const PLAIN: Marks = Marks { atomic: true, no_defun: true, name: None, apply: None };

impl Lowering<'_> {
    /// A top-level function that is its own owner.
    pub(super) fn global(&mut self, name: &str, span: Span, marks: Marks) -> FunId {
        let place = Place { span, owner: FunId::new(self.symbols.funs.len()), branch: None };
        let kind = FunKind::Global(self.symbols.words.intern(name));
        self.symbols.funs.push(Function::new(kind, place, marks))
    }

    /// A definition that stays, whatever calls it.
    pub(super) fn root(&mut self, name: &str, span: Span) -> FunId {
        let id = self.global(name, span, PLAIN);
        self.symbols.export(id);
        id
    }

    /// Whether the machine's version of a top-level function cannot have the user's interface.
    pub(super) fn needs_wrapper(&self, lambda: LambdaId) -> bool {
        let is_wrapped = self.plan.wrapped.contains(lambda);
        let lambda = &self.ast.lambdas[lambda];
        self.plan.passes_continuations
            && (is_wrapped
                || lambda.formals.rest.is_some()
                || lambda.formals.has_keywords()
                || lambda.contract.is_some())
    }

    /// Names the functions that are called directly.
    pub(super) fn declare_functions(&mut self, defined: &FxHashSet<String>) {
        let (ast, plan, mut taken) = (self.ast, self.plan, FxHashSet::default());
        let mut imports = FxHashSet::default();
        for expr in ast.exprs.values() {
            let word = expr.kind.imported().map(|_| expr.node).or(expr.keyword);
            imports.extend(word.map(|word| ast.nodes.word(word)));
        }
        for lambda in ast.lambdas.ids().filter(|&lambda| {
            plan.lifted.contains(lambda)
                || plan.serious.contains(lambda) && ast.is_top_level(lambda)
        }) {
            let own = ast.lambdas[lambda].binder.map_or("", |binder| ast.name(binder));
            let is_free = |name: &String| {
                !defined.contains(name)
                    && !taken.contains(name)
                    && !is_in_a_language(name)
                    && !imports.contains(&**name)
            };
            let name = match ast.is_top_level(lambda) {
                true if !self.needs_wrapper(lambda) => own.to_string(),
                is_top_level => {
                    let mut names = if is_top_level {
                        vec![format!("{own}/k")]
                    } else {
                        self.names_for(lambda)
                    };
                    let last = names.last().cloned().unwrap_or_default();
                    names.extend((2..).map(|n| format!("{last}{n}")).find(is_free));
                    names.into_iter().find(is_free).unwrap_or(last)
                }
            };
            let id =
                self.global(&name, ast.nodes[ast.lambdas[lambda].node].place, Marks::default());
            if ast.is_top_level(lambda) {
                self.symbols.export(id);
            }
            self.note_results(id, lambda);
            self.workers.insert(lambda, id);
            taken.insert(name);
        }
    }

    pub(super) fn note_results(&mut self, id: FunId, like: LambdaId) {
        if let Some(&count) = self.plan.results.get(&like) {
            let tag = self.group(Group::Values, count);
            self.symbols.host.results.insert(id, tag);
        }
    }

    /// Runs `work` on a function's code, in which the `outer` variables are bound anew.
    fn inside<T>(&mut self, outer: &[BinderId], work: impl FnOnce(&mut Self) -> T) -> T {
        let (saved, here): (Vec<_>, _) =
            (outer.iter().map(|&binder| self.vars[binder]).collect(), self.here);
        self.depth = self.depth.saturating_add(1);
        let result = work(self);
        for (&binder, var) in outer.iter().zip(saved) {
            self.vars[binder] = var;
        }
        (self.here, self.depth) = (here, self.depth.saturating_sub(1));
        result
    }

    pub(super) fn parameters(&mut self, binders: impl IntoIterator<Item = BinderId>) -> Vec<VarId> {
        binders
            .into_iter()
            .map(|binder| self.bind(binder, Binding::Parameter(Reverse(self.depth))))
            .collect()
    }

    /// The text of parameters that are more than names, and of a contract.
    pub(super) fn header(&mut self, id: LambdaId, out: &mut Statements) {
        let lambda = &self.ast.lambdas[id];
        if !lambda.formals.is_simple() || lambda.contract.is_some() {
            let mut nodes = lambda.formals.nodes.clone();
            nodes.extend(lambda.contract.map(|contract| self.ast.exprs[contract].node));
            let written = Written::Header {
                is_dotted: lambda.formals.rest.is_some(),
                has_contract: lambda.contract.is_some(),
            };
            self.text_statement(lambda.node, written, &nodes, out, |text| text.formals(id));
        }
    }

    /// The body of a function whose parameters are bound.
    fn body(&mut self, id: LambdaId, mut out: Statements) -> Block {
        let (ast, lambda) = (self.ast, &self.ast.lambdas[id]);
        for &node in ast.nodes.items(lambda.node).iter().take(2).chain(&lambda.formals.nodes) {
            self.comment(node, &mut out);
        }
        self.box_all(&Vec::from_iter(lambda.formals.binders()), &mut out);
        lambda.body.map(|body| self.block_after(out, body)).unwrap_or_default()
    }

    /// With `has_header`, Racket passes the arguments, and otherwise there is one for each parameter.
    pub(super) fn function(&mut self, id: FunId, lambda: LambdaId, has_header: bool) -> Fun {
        let free = self.plan.free.get(&lambda).map_or(&[][..], Vec::as_slice);
        self.inside(free, |this| {
            let (mut params, mut out) =
                (this.parameters(this.ast.lambdas[lambda].formals.binders()), vec![]);
            for &binder in free {
                let hint = this.vars[binder].map(|var| this.symbols.vars[var].hint);
                params.extend(this.parameters([binder]));
                hint.inspect(|&hint| this.symbols.set_hint(this.var(binder), hint));
            }
            if has_header {
                this.header(lambda, &mut out);
            }
            Fun {
                id,
                params: params.into_iter().map(Into::into).collect(),
                body: this.body(lambda, out),
            }
        })
    }

    /// Makes a top-level function of a local one. `start` may be its first call.
    pub(super) fn lift(&mut self, lambda: LambdaId, definition: NodeId, start: ExprId) {
        let (ast, id, outer) = (self.ast, self.workers[&lambda], self.here);
        if let Some((binder, list)) = self.list_of_loop(lambda, start) {
            let name = self.word(ast.binders[list].node);
            self.hints.extend(ast.nodes.identifier(ast.binders[binder].node).map(|id| (id, name)));
        }
        if self.has_telling_name(lambda) {
            self.here = self.symbols.funs[id].place;
        }
        self.symbols.host.lifted.insert(id);
        let mut comments = vec![];
        self.comment(definition, &mut comments);
        self.lifted.push((id, comments.iter().filter_map(Statement::comment).collect()));
        let def = self.function(id, lambda, false);
        self.defs.push(def);
        self.here = outer;
    }

    fn anonymous(&mut self, position: Position, marks: Marks) -> FunId {
        self.symbols.funs.push(Function::new(FunKind::Lambda(0, position), self.here, marks))
    }

    pub(super) fn plain_lambda(&mut self, params: Vec<VarId>, body: Block) -> Term {
        let id = self.anonymous(Position::Elsewhere, PLAIN);
        Term::Fun(Box::new(Fun { id, params: params.into_iter().map(Into::into).collect(), body }))
    }

    /// A new member of a pool.
    pub(super) fn member(&mut self, pool: PoolId, position: Position) -> FunId {
        let id = self.anonymous(
            position,
            Marks { no_defun: self.plan.pools[pool].is_kept, ..Marks::default() },
        );
        self.symbols.host.pool_of_fun.insert(id, pool);
        self.note_results(id, self.plan.pools[pool].members[0]);
        id
    }

    /// The value for a member, which is marked if Racket could not tell how to call it.
    fn member_value(&mut self, pool: PoolId, fun: Fun, out: &mut Statements) -> Term {
        let fun = Term::Fun(Box::new(fun));
        match self.symbols.host.pools[pool].wrapper {
            Some(tag) => Term::Record(tag, [self.name(fun, Hint::Hole, out)].into()),
            None => fun,
        }
    }

    fn position(&mut self, lambda: LambdaId) -> Position {
        let (ast, Some(mut id)) = (self.ast, self.ast.lambdas[lambda].expr) else {
            return Position::Elsewhere;
        };
        if let Some(name) = ast.lambda_name(lambda) {
            return Position::Bound(self.symbols.words.intern(name));
        }
        let is_data = |outer: &ExprId| match ast.call(*outer) {
            Some(call) => matches!(ast.exprs[call.operator].kind, Kind::Member(_)),
            None => matches!(ast.exprs[*outer].kind, Kind::Expanded(_)),
        };
        while let Some(outer) = ast.exprs[id].parent.filter(is_data) {
            id = outer;
        }
        if ast.is_tail(id) { Position::Result } else { Position::Elsewhere }
    }

    /// The variables of parameters that a pool passes as one list, and that list.
    pub(super) fn unpack(
        &mut self,
        vars: &[VarId],
        is_dotted: bool,
        out: &mut Statements,
    ) -> VarId {
        if let ([all], true) = (vars, is_dotted) {
            return *all;
        }
        let list = self.symbols.fresh_named("args");
        self.take_apart(list.into(), vars, is_dotted, out);
        list
    }

    pub(super) fn take_apart(
        &mut self,
        list: Term,
        vars: &[VarId],
        is_dotted: bool,
        out: &mut Statements,
    ) {
        let pattern = self.pattern_of(Group::List { is_dotted }, vars);
        out.push(Statement::Let(self.site(self.here.span), pattern, list));
    }

    /// A function as a value.
    pub(super) fn lambda(&mut self, lambda: LambdaId, out: &mut Statements) -> Term {
        let (ast, plan) = (self.ast, self.plan);
        let pool = plan
            .pool_of_lambda
            .get(&lambda)
            .copied()
            .filter(|&pool| !plan.pools[pool].is_untouched);
        let position = self.position(lambda);
        let id = match pool {
            Some(pool) => self.member(pool, position),
            None => self.anonymous(position, PLAIN),
        };
        let is_record = pool.is_some_and(|pool| !plan.pools[pool].is_kept);
        let itself =
            ast.binder_of(lambda).filter(|&binder| is_record && !plan.boxed.contains(binder));
        let formals = &ast.lambdas[lambda].formals;
        let fun = self.inside(itself.as_slice(), |this| {
            if let Some(binder) = itself {
                let var = this.bind(binder, Binding::Let);
                this.symbols.host.selves.insert(id, var);
            }
            let (vars, mut out) = (this.parameters(formals.binders()), vec![]);
            let params = match pool.map(|pool| plan.pools[pool].arity) {
                Some(None) => vec![this.unpack(&vars, formals.rest.is_some(), &mut out)],
                Some(Some(_)) => vars.clone(),
                None => {
                    this.header(lambda, &mut out);
                    vars.clone()
                }
            };
            let body = match plan.lifted.contains(lambda) {
                true => Block {
                    statements: out,
                    result: this.call_worker(lambda, vars.into_iter().map(Term::from).collect()),
                },
                false => this.body(lambda, out),
            };
            Fun { id, params: params.into_iter().map(Into::into).collect(), body }
        });
        match pool {
            Some(pool) => self.member_value(pool, fun, out),
            None => Term::Fun(Box::new(fun)),
        }
    }

    /// A continuation as a function. It gives its arguments, which CPS then hands to the frames.
    pub(super) fn escape(
        &mut self,
        lambda: LambdaId,
        want: Option<Want>,
        out: &mut Statements,
    ) -> Term {
        let pool = self.plan.pool_of_lambda[&lambda];
        let arity = self.plan.pools[pool].arity;
        let (id, count) = (
            self.member(pool, Position::Elsewhere),
            match want {
                Some(Want::Results(count)) => Some(count),
                Some(Want::Nothing(_) | Want::List) => None,
                None => Some(1),
            },
        );
        let returns = self.ast.lambdas[lambda].kind == LambdaKind::Shift;
        self.symbols.host.roles.insert(id, if returns { Role::Resume } else { Role::Escape });
        let (vars, mut body) = (self.fresh_values(arity.or(count).unwrap_or(1)), Block::default());
        let params = if arity.is_none() && count.is_some() {
            vec![self.unpack(&vars, false, &mut body.statements)]
        } else {
            vars.clone()
        };
        body.result = match count {
            None if want == Some(Want::List) && arity.is_none() => vars[0].into(),
            None if want == Some(Want::List) => {
                self.library("list", vars.into_iter().map(Term::from).collect())
            }
            None => self.library("void", vec![]),
            Some(count) if count == vars.len() => {
                self.values(vars.into_iter().map(Term::from).collect())
            }
            Some(count) => {
                self.arity_error("continuation", count, vars.into_iter().map(Term::from).collect())
            }
        };
        self.member_value(
            pool,
            Fun { id, params: params.into_iter().map(Into::into).collect(), body },
            out,
        )
    }

    /// Runs `work` with `owner` as the place of what it makes.
    pub(super) fn at<T>(&mut self, owner: FunId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = replace(&mut self.here, self.symbols.funs[owner].place);
        let result = work(self);
        self.here = outer;
        result
    }
}
