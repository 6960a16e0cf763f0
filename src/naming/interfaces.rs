//! Warnings for the surrounding Racket, where a function that it names has changed.

use super::Names;
use crate::ir::{Fun, FunId, Module, Program, Symbols};
use crate::source::Diagnostic;
use crate::support::IdVec;

/// Warns where the surrounding Racket names a function that it can no longer call as it did.
pub(super) fn changed_interfaces(
    program: &Program,
    names: &Names,
    module: &Module,
    symbols: &Symbols,
) -> Vec<Diagnostic> {
    let mut arities: IdVec<FunId, usize> = symbols.funs.table();
    for def in &module.written.defs {
        arities[def.id] = def.params.len();
    }
    let warn = |def: &Fun| {
        let (mention, name) = (module.mention(def.id, symbols)?, symbols.fun_name(def.id));
        let (change, help) = if names.displaced.contains(&def.id) {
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
                .with_help(help),
        )
    };
    program.defs.iter().filter_map(warn).collect()
}
