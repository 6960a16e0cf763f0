//! Finds the evaluator. Where the user has not said what is atomic, all that cannot lead to it is.

use super::flags::{Flags, out_of_focus};
use crate::analysis::evaluator::{candidates, note};
use crate::analysis::{Analyzed, Spaces};
use crate::ir::{Focus, FunId, Marks, Symbols};
use crate::source::Diagnostic;
use crate::support::IdSet;

/// Gives a note if it has chosen what is atomic.
pub(crate) fn find_focus(
    analyzed: &Analyzed,
    flags: &Flags,
    symbols: &mut Symbols,
) -> Option<Diagnostic> {
    if symbols.host.records.is_some() {
        symbols.focus = Some(Focus { evaluator: symbols.host.evaluator, ..Focus::default() });
        return None;
    }
    let spaces = analyzed.spaces();
    if !flags.focus.is_empty() {
        // Inlining and uncurrying have changed what leads where.
        mark_atomic(&helpers_of(&flags.focus, spaces), flags, symbols);
    }
    let mut found = candidates(analyzed, symbols);
    found.retain(|candidate| candidate.parts.iter().any(|&part| !symbols.funs[part].marks.atomic));
    let best = found.iter().find(|best| flags.focus.contains(&best.def)).or(found.first());
    let strategies = found.iter().filter(|other| other.is_strategy);
    let parts: Vec<FunId> =
        best.into_iter().chain(strategies).flat_map(|one| one.parts.clone()).collect();
    let helpers = if parts.is_empty() { IdSet::default() } else { helpers_of(&parts, spaces) };
    let guesses = flags.may_guess
        && symbols.funs.values().all(|function| !function.written.atomic)
        && !is_machine(spaces, symbols);
    if guesses {
        mark_atomic(&helpers, flags, symbols);
    }
    symbols.focus = Some(Focus { evaluator: best.map(|best| best.def), helpers });
    let others = found.iter().skip(1).map(|other| symbols.fun_name(other.def));
    // Beside `main`, a single function leaves nothing to choose.
    let is_choice = spaces.all.values().map(|space| space.members.len()).sum::<usize>() > 2;
    best.filter(|_| guesses && is_choice).map(|best| note(&symbols.fun_name(best.def), others))
}

fn helpers_of(focus: &[FunId], spaces: &Spaces) -> IdSet<FunId> {
    let outside =
        out_of_focus(spaces, focus.iter().filter_map(|&fun| spaces.of_fun[fun]).collect());
    outside.into_iter().flat_map(|space| spaces.all[space].members.iter().copied()).collect()
}

fn mark_atomic(helpers: &IdSet<FunId>, flags: &Flags, symbols: &mut Symbols) {
    for fun in symbols.funs.ids() {
        let function = symbols.funs[fun];
        let atomic = flags.pins_atomic(fun, symbols) || helpers.contains(fun) && !function.entry;
        symbols.set_marks(fun, Marks { atomic, ..function.marks });
    }
}

/// Whether no call waits for another, and no function is to become a record.
fn is_machine(spaces: &Spaces, symbols: &Symbols) -> bool {
    spaces.all.values().all(|space| {
        let is_kept = space.is_kept(symbols);
        space.calls.iter().all(|call| {
            (call.is_tail || symbols.funs[call.caller].entry) && (call.is_direct() || is_kept)
        })
    })
}
