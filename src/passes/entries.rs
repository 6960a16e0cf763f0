//! What the surrounding Racket sees: the entry points, and what changes for it.

use crate::ir::{Atom, Fun, FunId, Program, Symbols, Term};
use crate::naming::Names;
use crate::resolve::Module;
use crate::source::Diagnostic;
use crate::support::IdVec;

/// The definitions that stay. A function that `main` does not reach is an entry
/// point of its own if the surrounding Racket names it.
pub(crate) fn live_definitions<'m>(
    module: &'m Module,
    symbols: &mut Symbols,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<&'m Fun> {
    let defs = &module.program.defs;
    let mut unreached: IdVec<FunId, Option<&Fun>> = symbols.funs.table();
    defs.iter().for_each(|def| unreached[def.id] = Some(def));
    reach(&mut unreached, vec![module.main]);
    let named: Vec<FunId> = unreached
        .values()
        .flatten()
        .map(|def| def.id)
        .filter(|&fun| module.mention(fun, symbols).is_some())
        .collect();
    named.iter().for_each(|&fun| symbols.funs[fun].entry = true);
    reach(&mut unreached, named);
    warnings.extend(unreached.values().flatten().map(|def| {
        Diagnostic::warning(format!(
            "`{}` is dropped: `main` never reaches it",
            symbols.fun_name(def.id)
        ))
        .at(symbols.funs[def.id].place.span, "")
        .help("remove it, or name it in the surrounding Racket (a test or a `provide`) to keep it")
    }));
    defs.iter().filter(|def| unreached[def.id].is_none()).collect()
}

fn reach(unreached: &mut IdVec<FunId, Option<&Fun>>, mut pending: Vec<FunId>) {
    while let Some(fun) = pending.pop() {
        if let Some(def) = unreached[fun].take() {
            def.body.walk(&mut |term| {
                if let Term::Atom(Atom::Global(callee)) = term {
                    pending.push(*callee);
                }
            });
        }
    }
}

/// Warns where the surrounding Racket names a function that it can no longer call as it did.
pub(crate) fn changed_interfaces(
    program: &Program,
    names: &Names,
    module: &Module,
    symbols: &Symbols,
) -> Vec<Diagnostic> {
    let mut arities: IdVec<FunId, usize> = symbols.funs.table();
    module.program.defs.iter().for_each(|def| arities[def.id] = def.params.len());
    let warn = |def: &Fun| {
        let (mention, name) = (module.mention(def.id, symbols)?, symbols.fun_name(def.id));
        let (change, mend) = if names.displaced.contains(&def.id) {
            (
                "is renamed, since the output needs that keyword",
                "give the function another name".to_string(),
            )
        } else if def.params.len() != arities[def.id] {
            (
                "gets a continuation parameter",
                format!(
                    "go through `main`, or keep its parameters with `#:atomic` or `--atomic {name}`"
                ),
            )
        } else {
            return None;
        };
        let warning =
            Diagnostic::warning(format!("the surrounding Racket names `{name}`, which {change}"));
        Some(
            warning
                .at(mention, "named here")
                .at(symbols.funs[def.id].place.span, "defined here")
                .help(mend),
        )
    };
    program.defs.iter().filter_map(warn).collect()
}
