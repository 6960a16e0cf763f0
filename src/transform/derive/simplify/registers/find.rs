//! Finds the parameters for which every caller builds the same record.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Fun, FunId, Module, Program, Symbols, TagId, Term};
use crate::support::IdSet;

/// A parameter that always gets one kind of record.
#[derive(Clone, Copy)]
pub(super) struct Tuple {
    pub mode: FunId,
    pub position: usize,
    pub tag: TagId,
}

impl Tuple {
    pub fn argument<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        term.direct_call().filter(|call| call.0 == self.mode).map(|call| &call.1[self.position])
    }
}

/// With the index of its definition. A mode may also hand itself a variable, which `open` sees to.
pub(super) fn tuples(program: &Program, module: &Module, symbols: &Symbols) -> Vec<(usize, Tuple)> {
    let defs: FxHashMap<FunId, &Fun> = program.defs.iter().map(|def| (def.id, def)).collect();
    let mut passed = FxHashMap::<(FunId, usize), Vec<Option<TagId>>>::default();
    let mut fixed = program.used_as_values(symbols);
    for def in &program.defs {
        let mut ends = IdSet::default();
        def.body.for_each_nested(&mut |block| ends.extend(block.result.site()));
        def.body.walk(&mut |term| {
            let Some((callee, arguments)) = term.direct_call() else { return };
            if defs.get(&callee).is_none_or(|callee| callee.params.len() != arguments.len()) {
                fixed.insert(callee);
            }
            for (i, argument) in arguments.iter().enumerate() {
                // A `let` can go before the call only if nothing else runs first.
                let has_room = || {
                    arguments[..i].iter().all(Term::is_value)
                        && term.site().is_some_and(|site| ends.contains(site))
                };
                if callee != def.id || !matches!(argument, Term::Atom(_)) {
                    let fits = |_: &TagId| matches!(argument, Term::Record(..)) || has_room();
                    passed
                        .entry((callee, i))
                        .or_default()
                        .push(result_of(argument, &defs).filter(fits));
                }
            }
        });
    }
    let mut found = vec![];
    for (at, def) in program.defs.iter().enumerate() {
        if symbols.funs[def.id].is_atomic()
            || fixed.contains(def.id)
            || module.is_root(def.id, symbols)
        {
            continue;
        }
        for position in 0..def.params.len() {
            if let Some(tags) = passed.get(&(def.id, position))
                && let Some(Some(tag)) = unanimous(tags)
                && symbols.is_tuple(tag)
            {
                found.push((at, Tuple { mode: def.id, position, tag }));
            }
        }
    }
    found
}

/// The one kind of record that a term is, or that a call of a helper returns.
fn result_of(call: &Term, defs: &FxHashMap<FunId, &Fun>) -> Option<TagId> {
    let (mut pending, mut tags, mut seen) = (vec![call], vec![], FxHashSet::default());
    while let Some(term) = pending.pop() {
        if let Term::Record(tag, _) = term {
            tags.push(*tag);
            continue;
        }
        let callee = term.direct_call()?.0;
        if seen.insert(callee) {
            defs.get(&callee)?.body.for_each_end(&mut |end| pending.push(end));
        }
    }
    unanimous(&tags)
}

fn unanimous<T: Copy + PartialEq>(items: &[T]) -> Option<T> {
    items.first().copied().filter(|first| items.iter().all(|item| item == first))
}
