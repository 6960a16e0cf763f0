//! Marks the function spaces by the flags, and sees that the members of each agree.

use super::flags::Flags;
use super::prune::prune;
use crate::analysis::{Analyzed, Mark, conflicts, lints};
use crate::ir::Symbols;
use crate::source::{Diagnostic, Faults, Source};

/// Refuses a space whose members differ in one of `marks`. Gives the warnings that the flow shows.
pub(crate) fn settle_spaces(
    analyzed: &mut Analyzed,
    flags: &Flags,
    marks: &[Mark],
    source: &Source,
    symbols: &mut Symbols,
) -> Result<Vec<Diagnostic>, Faults> {
    let attempt = |analyzed: &Analyzed, symbols: &mut Symbols| {
        flags.apply(analyzed.spaces(), symbols);
        conflicts(analyzed.flow(), analyzed.spaces(), symbols, source, marks)
    };
    let (mut faults, mut pruned) = (attempt(analyzed, symbols), vec![]);
    if !faults.is_empty() {
        // A conflict that arises only in branches that nothing takes is no conflict.
        pruned = prune(analyzed, symbols);
        faults = attempt(analyzed, symbols);
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    Ok([lints(analyzed.program(), analyzed.flow(), analyzed.spaces(), symbols), pruned].concat())
}
