//! Marks the function spaces by the flags, and sees that the members of each agree.

use super::flags::Flags;
use super::prune::prune;
use super::reshape::copy_per_mention;
use crate::analysis::{Analyzed, Mark, conflicts, failing_calls, fragile_comparisons};
use crate::ir::{Fun, FunId, Program, Symbols};
use crate::source::{Diagnostic, Faults, Source};
use crate::support::IdSet;
use crate::transform::anf::{denormalize, normalize};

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
    Ok([failing_calls(analyzed, symbols), comparisons(analyzed, symbols), pruned].concat())
}

/// The analysis mixes the callers of a helper, so a warning must hold with a copy for each too.
fn comparisons(analyzed: &mut Analyzed, symbols: &mut Symbols) -> Vec<Diagnostic> {
    const SMALL: usize = 80;
    let mut warnings = fragile_comparisons(analyzed, symbols);
    if !warnings.is_empty() {
        let mut program = Program { defs: denormalize(analyzed.program()), ..Program::default() };
        let groups = program.recursive_groups().into_iter().filter(|group| group.len() > 1);
        let mutual: IdSet<FunId> = groups.flatten().collect();
        let is_helper = |def: &&Fun| def.body.size() <= SMALL && !mutual.contains(def.id);
        let helpers =
            program.defs.iter().filter(is_helper).map(|def| (def.id, def.clone())).collect();
        copy_per_mention(&mut program, &helpers, symbols);
        let apart = Analyzed::new(normalize(&program.defs, symbols), symbols);
        let confirmed = fragile_comparisons(&apart, symbols);
        warnings.retain(|(span, _)| confirmed.iter().any(|other| other.0 == *span));
        // Its tables must have room for the copies.
        analyzed.edit(symbols, |_, _, _| {});
    }
    warnings.into_iter().map(|warning| warning.1).collect()
}
