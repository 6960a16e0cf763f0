//! What the surrounding Racket can call, and what nothing can.

use crate::ir::{Fun, FunId, Module, Program, Symbols};
use crate::source::Diagnostic;
use crate::support::IdVec;

/// Gives the definitions that nothing reaches. A function that `main` does not reach
/// becomes an entry point of its own if the surrounding Racket names it.
pub(crate) fn find_entries(module: &Module, symbols: &mut Symbols) -> Vec<FunId> {
    let mut unreached: IdVec<FunId, Option<&Fun>> = symbols.funs.table();
    for def in &module.written.defs {
        unreached[def.id] = Some(def);
    }
    reach(&mut unreached, vec![module.main]);
    let mut named = vec![];
    for def in unreached.values().flatten() {
        if module.mention(def.id, symbols).is_some() {
            symbols.make_entry(def.id);
            named.push(def.id);
        }
    }
    reach(&mut unreached, named);
    unreached.values().flatten().map(|def| def.id).collect()
}

/// Gives a warning for each definition that goes.
pub(crate) fn drop_unreached(
    program: &mut Program,
    module: &Module,
    symbols: &mut Symbols,
) -> Vec<Diagnostic> {
    let unreached = find_entries(module, symbols);
    program.defs.retain(|def| unreached.binary_search(&def.id).is_err());
    let warn = |fun| {
        Diagnostic::warning(format!(
            "`{}` is dropped: `main` never reaches it",
            symbols.fun_name(fun)
        ))
        .at(symbols.funs[fun].place.span, "")
        .with_help(
            "remove it, or name it in the surrounding Racket (a test or a `provide`) to keep it",
        )
    };
    unreached.into_iter().map(warn).collect()
}

fn reach(unreached: &mut IdVec<FunId, Option<&Fun>>, mut pending: Vec<FunId>) {
    while let Some(fun) = pending.pop() {
        if let Some(def) = unreached[fun].take() {
            def.body.for_each_global(|callee| pending.push(callee));
        }
    }
}
