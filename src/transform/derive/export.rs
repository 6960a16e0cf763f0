//! Keeps a `#:no-defun` function callable from Racket where an output has made a record of it.

use crate::ir::{FunId, Program, Symbols};

/// Marks the apply function of each space that the user wanted kept, in the file or by `flagged`.
/// One that takes a continuation is of no use outside, as in the Racket machine.
pub(crate) fn export_applies(program: &Program, flagged: &[FunId], symbols: &mut Symbols) {
    for family in &program.families {
        let mut members = family.tags.iter().filter_map(|&tag| symbols.tags[tag].function());
        let is_wanted =
            members.any(|fun| symbols.funs[fun].written.no_defun || flagged.contains(&fun));
        let apply = program.defs.iter().find(|def| is_wanted && Some(def.id) == family.apply);
        if let Some(apply) = apply.filter(|apply| apply.params.len() == family.arity + 1) {
            symbols.export(apply.id);
        }
    }
}
