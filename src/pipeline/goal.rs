//! The user's options, resolved against one file.

use super::{Options, Stage};
use crate::back::View;
use crate::ir::Symbols;
use crate::source::Faults;
use crate::transform::derive::flags::{Flags, find_function};

/// What a derivation is for. The default is a machine as source, with no flags.
#[derive(Default)]
pub(crate) struct Goal {
    pub stage: Stage,
    pub view: View,
    pub(super) flags: Flags,
}

impl Goal {
    /// Fails if a flag names no function.
    pub fn new(options: &Options, view: View, symbols: &Symbols) -> Result<Goal, Faults> {
        let mut faults = vec![];
        let mut find_all = |flag: &str, names: &[String]| {
            let mut found = vec![];
            for name in names {
                match find_function(flag, name, symbols) {
                    Ok(fun) => found.push(fun),
                    Err(fault) => faults.push(fault),
                }
            }
            found
        };
        let flags = Flags {
            atomic: find_all("--atomic", &options.atomic),
            no_defun: find_all("--no-defun", &options.no_defun),
            focus: find_all("--focus", &options.focus),
            may_guess: options.flags().is_empty(),
            is_first_order: view.is_first_order(),
            is_direct: options.is_natural(),
        };
        let stage =
            if view.is_first_order() { options.stage.max(Stage::Defun) } else { options.stage };
        if faults.is_empty() { Ok(Goal { stage, view, flags }) } else { Err(faults) }
    }
}
