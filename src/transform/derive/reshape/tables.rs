//! Gives a helper a copy for each purpose. An `extend` that builds both environments and heaps
//! would put them in one space, and so in one type.

use rustc_hash::FxHashMap;

use super::{Reshaper, terms};
use crate::analysis::{Analyzed, SpaceId, environments};
use crate::ir::{Atom, Block, Fun, FunId, FunKind, Instance, Program, Symbols, Term};

impl Reshaper<'_> {
    pub fn split_tables(&mut self, analyzed: &mut Analyzed) {
        let lookups = environments(analyzed.program(), analyzed.spaces());
        if lookups.is_empty() {
            return;
        }
        let mut program = terms(analyzed);
        let mut makers = self.combinators(&program);
        makers.retain(|_, def| table(def, analyzed).is_some_and(|space| lookups.contains(space)));
        let mut before: Vec<_> = makers.values().map(|def| table(def, analyzed)).collect();
        before.sort();
        before.dedup();
        let originals = copy_per_mention(&mut program, &makers, self.symbols);
        let split = self.analyze(&mut program);

        // The copies that turn out to serve one space are one function again.
        let (mut purposes, mut kept) =
            (FxHashMap::<FunId, Vec<_>>::default(), FxHashMap::default());
        let mut after = vec![];
        for def in &program.defs {
            let Some(&original) = originals.get(&def.id) else { continue };
            let is_used = |&space: &SpaceId| !split.spaces().all[space].calls.is_empty();
            let Some(space) = table(def, &split).filter(is_used) else {
                kept.insert(def.id, original);
                continue;
            };
            let known = purposes.entry(original).or_default();
            let same = known.iter().find(|(other, _)| *other == space).map(|purpose| purpose.1);
            let fun = same.unwrap_or(if known.is_empty() { original } else { def.id });
            known.push((space, fun));
            kept.insert(def.id, fun);
            after.push(space);
        }
        after.sort();
        after.dedup();
        if after.len() <= before.len() {
            return;
        }
        makers.retain(|&fun, _| program.defs.iter().all(|def| def.id != fun));
        program.defs.extend(makers.into_values());
        program.defs.sort_by_key(|def| def.id);
        for def in &mut program.defs {
            def.body.rewrite(&mut |term| {
                if let Term::Atom(Atom::Global(fun)) = term {
                    *fun = kept.get(fun).copied().unwrap_or(*fun);
                }
            });
        }
        *analyzed = self.analyze(&mut program);
    }
}

/// The space of the function that `def` returns, or else its own.
fn table(def: &Fun, analyzed: &Analyzed) -> Option<SpaceId> {
    let fun = if let Term::Fun(result) = &def.body.result { result.id } else { def.id };
    analyzed.spaces().of_fun[fun]
}

/// Lets each mention of one of `helpers` have a copy of its own, in the copies too. Gives the
/// original of each copy.
pub(in crate::transform::derive) fn copy_per_mention(
    program: &mut Program,
    helpers: &FxHashMap<FunId, Fun>,
    symbols: &mut Symbols,
) -> FxHashMap<FunId, FunId> {
    const MOST_COPIES: usize = 1000;
    let (mut originals, mut next) = (FxHashMap::default(), 0);
    while let Some(Fun { id: owner, body, .. }) = program.defs.get_mut(next) {
        let mut copies = vec![];
        body.rewrite(&mut |term| {
            if let Term::Atom(Atom::Global(fun)) = term
                && let Some(helper) = helpers.get(fun).filter(|_| fun != owner)
                && originals.len() < MOST_COPIES
            {
                let def = copy(helper, symbols);
                originals.insert(def.id, std::mem::replace(fun, def.id));
                copies.push(def);
            }
        });
        program.defs.append(&mut copies);
        next += 1;
    }
    originals
}

fn copy(def: &Fun, symbols: &mut Symbols) -> Fun {
    let name = symbols.fun_name(def.id);
    let kind = FunKind::Made(symbols.proposals.intern(&name));
    let id = symbols.copy_fun(def.id, |copy| (copy.kind, copy.entry) = (kind, false));
    let (mut body, mut params): (Block, _) = (def.body.clone(), def.params.clone());
    let mut instance = Instance::new(symbols);
    for param in &mut params {
        instance.refresh(&mut param.var);
    }
    instance.block(&mut body);
    body.rewrite(&mut |term| {
        if *term == Term::Atom(Atom::Global(def.id)) {
            *term = Term::Atom(Atom::Global(id));
        }
    });
    Fun { id, params, body }
}
