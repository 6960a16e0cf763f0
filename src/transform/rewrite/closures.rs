//! Closure conversion, to flat closures that hold only what their code uses.
//!
//! ```text
//! (fun (x ...) e) = {Closure code {Env y ...}}     with (def code (env x ...) (let {Env y ...} env) e)
//! (f a ...)       = (let {Closure code env} f) (code env a ...)
//! ```
//!
//! A call of a top-level function by name stays. Primitives and constructors are
//! closed already and have no fixed arity, so they stay bare, and the calls that
//! the analysis shows them to reach test for a closure first.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lift::{code_name, hoist};
use crate::ir::{
    Atom, Block, Branch, Family, Fun, FunId, Marks, Param, Pattern, SiteId, Statement, Symbols,
    TagId, Term, Unit, VarId,
};
use crate::support::{camel, deep};
use crate::transform::matrix::flow_of;

pub(crate) fn convert_closures(unit: &mut Unit) {
    let flow = flow_of(unit);
    let reach_builtins = flow.calls.iter().filter(|call| flow.builtins(call).next().is_some());
    let bare = reach_builtins.map(|call| call.site).collect();
    let Unit { program, symbols, module } = unit;
    let signatures = program.defs.iter().map(|def| (def.id, def.params.clone())).collect();
    let mut pass = Converter {
        bare,
        signatures,
        wrappers: FxHashMap::default(),
        made: vec![],
        families: vec![],
        shared: [None; 2],
        owner: module.main,
        symbols,
    };
    for def in &mut program.defs {
        pass.owner = def.id;
        pass.block(&mut def.body);
    }
    program.defs.append(&mut pass.made);
    program.families.append(&mut pass.families);
}

struct Converter<'s> {
    /// The calls that a builtin may reach.
    bare: FxHashSet<SiteId>,
    signatures: FxHashMap<FunId, Vec<Param>>,
    /// The code of each top-level function that is used as a value.
    wrappers: FxHashMap<FunId, FunId>,
    made: Vec<Fun>,
    families: Vec<Family>,
    /// The tags of closures and of the empty environment, once they are needed.
    shared: [Option<TagId>; 2],
    owner: FunId,
    symbols: &'s mut Symbols,
}

impl Converter<'_> {
    fn record(&mut self, proposal: &str, fields: Vec<VarId>) -> TagId {
        let tag = self.symbols.fresh_record(proposal, fields.into());
        self.families.push(Family::plain(vec![tag], self.owner));
        tag
    }

    fn code_and_env(&mut self) -> [VarId; 2] {
        ["code", "env"].map(|name| self.symbols.fresh_named(name))
    }

    fn closure_tag(&mut self) -> TagId {
        let tag = self.shared[0].unwrap_or_else(|| {
            let fields = self.code_and_env().into();
            self.record("Closure", fields)
        });
        *self.shared[0].insert(tag)
    }

    fn closure(&mut self, code: FunId, env: Option<Term>) -> Term {
        let env = env.unwrap_or_else(|| {
            let tag = self.shared[1].unwrap_or_else(|| self.record("NoVariables", vec![]));
            Term::Record(*self.shared[1].insert(tag), [].into())
        });
        Term::Record(self.closure_tag(), [Term::Atom(Atom::Global(code)), env].into())
    }

    fn block(&mut self, block: &mut Block) {
        let mut done = vec![];
        for mut statement in take(&mut block.statements) {
            if let Some(value) = statement.value_mut() {
                self.term(value, &mut done);
            }
            done.push(statement);
        }
        self.term(&mut block.result, &mut done);
        block.statements = done;
    }

    fn term(&mut self, term: &mut Term, before: &mut Vec<Statement<Term>>) {
        term.for_each_block_mut(|block| deep(|| self.block(block)));
        let skipped = usize::from(matches!(term, Term::Call(..)));
        for operand in term.operands_mut()[skipped..].iter_mut() {
            self.term(operand, before);
        }
        match term {
            Term::Atom(Atom::Global(fun)) => *term = self.global(*fun),
            Term::Fun(fun) => *term = self.lambda(fun),
            Term::Call(site, parts) if parts[0].var().is_some() => {
                let (site, [code, env]) = (*site, self.code_and_env());
                let pattern = Pattern::Record(
                    self.closure_tag(),
                    [Pattern::Bind(code), Pattern::Bind(env)].into(),
                );
                let (callee, call) = (
                    parts[0].clone(),
                    Term::fresh_call(
                        site,
                        Atom::Var(code),
                        [env.into()].into_iter().chain(parts[1..].to_vec()),
                        self.symbols,
                    ),
                );
                if self.bare.contains(&site) {
                    let span = self.symbols.sites[site].span;
                    *term = Term::matching(
                        site,
                        callee,
                        vec![
                            Branch::new(span, pattern, call.into()),
                            Branch::new(span, Pattern::Wildcard, take(term).into()),
                        ],
                    );
                } else {
                    before.push(Statement::Let(site, pattern, callee));
                    *term = call;
                }
            }
            Term::Atom(_)
            | Term::Call(..)
            | Term::Record(..)
            | Term::Error(..)
            | Term::Match(_)
            | Term::If(..)
            | Term::Logic(..) => {}
        }
    }

    fn code(&mut self, proposal: &str, like: FunId, beside: FunId) -> FunId {
        let (id, function) =
            (self.symbols.fresh_global(proposal, beside, false), self.symbols.funs[like]);
        self.symbols
            .set_marks(id, Marks { atomic: function.is_atomic(), name: None, ..function.marks });
        id
    }

    /// Makes the code of `fun` a definition, and gives its closure.
    fn lambda(&mut self, fun: &mut Fun) -> Term {
        let (free, name, env) = (
            fun.free_variables(),
            code_name(fun.id, self.symbols),
            self.symbols.fresh_named("env"),
        );
        let (id, (captured, mut code)) =
            (self.code(&name, fun.id, self.owner), hoist(fun, &free, self.symbols));
        let record = (!free.is_empty()).then(|| {
            let tag = self.record(&(camel(&name) + "Env"), captured.clone());
            let site = self.symbols.sites.push(self.symbols.funs[fun.id].place);
            code.body.statements.insert(
                0,
                Statement::Let(
                    site,
                    Pattern::Record(tag, captured.into_iter().map(Pattern::Bind).collect()),
                    env.into(),
                ),
            );
            Term::Record(tag, free.into_iter().map(Term::from).collect())
        });
        self.made.push(Fun {
            id,
            params: [env.into()].into_iter().chain(code.params).collect(),
            body: code.body,
        });
        self.closure(id, record)
    }

    /// The closure of a top-level function, whose code ignores the environment.
    fn global(&mut self, fun: FunId) -> Term {
        if !self.wrappers.contains_key(&fun) {
            let id = self.code(&format!("{}-code", self.symbols.fun_name(fun)), fun, fun);
            let params: Vec<VarId> = self.signatures[&fun]
                .iter()
                .map(|param| self.symbols.copy_var(param.var))
                .collect();
            for &param in params.iter() {
                self.symbols.name_wildcard(param);
            }
            let (site, env) = (
                self.symbols.sites.push(self.symbols.funs[fun].place),
                self.symbols.fresh_named("env"),
            );
            let body =
                Term::call(site, Atom::Global(fun), params.iter().map(|&param| param.into()))
                    .into();
            self.made.push(Fun {
                id,
                params: [env].into_iter().chain(params).map(Param::from).collect(),
                body,
            });
            self.wrappers.insert(fun, id);
        }
        self.closure(self.wrappers[&fun], None)
    }
}
