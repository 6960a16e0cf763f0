//! The direct-style transformation (Danvy), the inverse of `cps`.
//!
//! ```text
//! (k v)                        = v                       k is the current continuation
//! (f a k)                      = (f a)
//! (f a c)                      = (let v (f a)) (c v)     c is any other
//! (let j (fun (v) e)) d        = (let v d) e             j is the continuation of d
//! ```
//!
//! A continuation of several values, or of none, gets them in a record.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::continuations::{Plan, Removal};
use crate::ir::{
    Atom, Binding, Block, Family, Fun, FunId, Hint, Pattern, SiteId, Statement, Symbols, TagId,
    Term, Unit, VarId,
};
use crate::support::deep;

pub(super) fn to_direct_style(Unit { program, symbols, .. }: &mut Unit, plan: Plan) {
    let identities = program
        .defs
        .iter()
        .filter(
            |def| matches!(&def.params[..], [only] if def.body.as_term() == Some(&only.var.into())),
        )
        .map(|def| def.id)
        .collect();
    let mut pass =
        Direct { plan, identities, records: FxHashMap::default(), families: vec![], symbols };
    for def in &program.defs {
        def.body.for_each_nested(&mut |block| pass.find_records(block));
    }
    for def in &mut program.defs {
        pass.function(def);
    }
    // A record that was retired may be in use again.
    for record in pass.records.values() {
        program.retired.remove(&record.tag);
    }
    program.families.append(&mut pass.families);
}

/// The record for several values, and which of them each field holds.
#[derive(Clone)]
struct Carrier {
    tag: TagId,
    order: Vec<usize>,
}

struct Direct<'s> {
    plan: Plan,
    identities: Vec<FunId>,
    records: FxHashMap<usize, Carrier>,
    families: Vec<Family>,
    symbols: &'s mut Symbols,
}

/// The record that a function does nothing but put its parameters in.
fn wraps(fun: &Fun) -> Option<Carrier> {
    let Term::Record(tag, fields) = fun.body.as_term()? else { return None };
    let order: Vec<usize> = fields
        .iter()
        .map(|field| fun.params.iter().position(|param| Some(param.var) == field.var()))
        .collect::<Option<_>>()?;
    (order.len() == fun.params.len() && (0..order.len()).all(|i| order.contains(&i)))
        .then_some(Carrier { tag: *tag, order })
}

impl Direct<'_> {
    /// If some continuation only makes a record of its values, that record will do for all of its class.
    fn find_records(&mut self, block: &Block) {
        let mut last = None;
        for (var, term) in block
            .statements
            .iter()
            .filter_map(|statement| Some((statement.var(), statement.value()?)))
            .chain([(None, &block.result)])
        {
            if let Term::Fun(fun) = term {
                last = var.zip(wraps(fun));
            }
            let Term::Call(site, parts) = term else { continue };
            if let Some((var, record)) = last.take()
                && let Some(removal) = self.plan.calls.get(site)
                && removal.values != 1
                && parts[removal.position + 1].var() == Some(var)
                && record.order.len() == removal.values
            {
                self.records.entry(removal.class).or_insert(record);
            }
        }
    }

    /// The record for the values of a class of continuations, made on first use.
    fn carrier(&mut self, removal: Removal, site: SiteId, values: &[Option<VarId>]) -> Carrier {
        let make = || {
            let fields = values
                .iter()
                .map(|&var| var.unwrap_or_else(|| self.symbols.fresh_value(Default::default())))
                .collect();
            let tag = self
                .symbols
                .fresh_record(if values.is_empty() { "Unit" } else { "Result" }, fields);
            self.families.push(Family::plain(vec![tag], self.symbols.sites[site].owner));
            Carrier { tag, order: (0..values.len()).collect() }
        };
        self.records.entry(removal.class).or_insert_with(make).clone()
    }

    fn function(&mut self, fun: &mut Fun) {
        let k = self
            .plan
            .parameters
            .get(&fun.id)
            .map(|&removal| (fun.params.remove(removal.position).var, removal));
        self.block(&mut fun.body, k);
    }

    /// A statement that binds `vars` to what `value` returns.
    fn receive(
        &mut self,
        vars: &[VarId],
        value: Term,
        removal: Removal,
        site: SiteId,
    ) -> Statement<Term> {
        if let [only] = vars {
            return Statement::Name(*only, value);
        }
        let Carrier { tag, order } =
            self.carrier(removal, site, &vars.iter().copied().map(Some).collect::<Vec<_>>());
        Statement::Let(
            site,
            Pattern::Record(tag, order.iter().map(|&i| Pattern::Bind(vars[i])).collect()),
            value,
        )
    }

    /// `k` is the continuation that the block returns to, if it is one that goes.
    fn block(&mut self, block: &mut Block, k: Option<(VarId, Removal)>) {
        let (mut rest, mut done) = (take(&mut block.statements).into_iter(), vec![]);
        while let Some(mut statement) = rest.next() {
            let join = statement.var().and_then(|var| Some((var, *self.plan.joins.get(&var)?)));
            let (Some(join), Some(Term::Fun(fun))) = (join, statement.value_mut()) else {
                if let Some(value) = statement.value_mut() {
                    self.term(value, None, &mut done);
                }
                done.push(statement);
                continue;
            };
            let mut first = Block { statements: rest.collect(), result: take(&mut block.result) };
            deep(|| self.block(&mut first, Some(join)));
            done.append(&mut first.statements);
            if join.1.values != 1
                && wraps(fun)
                    .zip(self.records.get(&join.1.class))
                    .is_some_and(|(own, used)| own.tag == used.tag && own.order == used.order)
            {
                block.result = take(&mut first.result);
                block.statements = done;
                return;
            }
            let vars: Vec<VarId> = fun.params.iter().map(|param| param.var).collect();
            if let [only] = vars[..]
                && self.symbols.vars[only].binding != Binding::Match
            {
                self.symbols.set_hint(only, Hint::Value);
            }
            let site = self.symbols.sites.push(self.symbols.funs[fun.id].place);
            done.push(self.receive(&vars, take(&mut first.result), join.1, site));
            (rest, block.result) =
                (take(&mut fun.body.statements).into_iter(), take(&mut fun.body.result));
        }
        self.term(&mut block.result, k, &mut done);
        block.statements = done;
    }

    /// `k` is the current continuation if the term is in tail position.
    fn term(
        &mut self,
        term: &mut Term,
        k: Option<(VarId, Removal)>,
        before: &mut Vec<Statement<Term>>,
    ) {
        let Term::Call(site, parts) = term else {
            return deep(|| match term {
                Term::Fun(fun) => self.function(fun),
                Term::Atom(_)
                | Term::Call(..)
                | Term::Record(..)
                | Term::Error(..)
                | Term::Match(_)
                | Term::If(..)
                | Term::Logic(..) => term.for_each_block_mut(|block| self.block(block, k)),
            });
        };
        let (site, mut parts) = (*site, take(parts).into_vec());
        *term = match (k, self.plan.calls.get(&site).copied()) {
            (Some((k, _)), _) if parts[0].var() == Some(k) && parts.len() == 2 => {
                parts.swap_remove(1)
            }
            (Some((k, removal)), _) if parts[0].var() == Some(k) => {
                let Carrier { tag, order } = self.carrier(
                    removal,
                    site,
                    &parts[1..].iter().map(Term::var).collect::<Vec<_>>(),
                );
                Term::Record(tag, order.iter().map(|&i| parts[i + 1].clone()).collect())
            }
            (_, None) => Term::Call(site, parts.into()),
            (_, Some(removal)) => {
                let (next, call) =
                    (parts.remove(removal.position + 1), Term::Call(site, parts.into()));
                let is_identity = removal.values == 1
                    && matches!(next, Term::Atom(Atom::Global(fun)) if self.identities.contains(&fun));
                if is_identity || next.var().is_some() && next.var() == k.map(|k| k.0) {
                    call
                } else {
                    let vars: Vec<VarId> = (0..removal.values)
                        .map(|_| self.symbols.fresh_value(Default::default()))
                        .collect();
                    before.push(self.receive(&vars, call, removal, site));
                    Term::Call(
                        self.symbols.copy_site(site),
                        [next].into_iter().chain(vars.into_iter().map(Term::from)).collect(),
                    )
                }
            }
        };
    }
}
