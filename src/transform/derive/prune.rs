//! Empties the branches that no value takes, so that they link no function spaces.

use crate::analysis::{Analyzed, Detail, analyze};
use crate::ir::anf::{Command, Expr};
use crate::ir::{Atom, Symbols};
use crate::source::Diagnostic;

/// Gives a warning for each branch that no value takes, whose body becomes an error.
pub(super) fn prune(analyzed: &mut Analyzed, symbols: &mut Symbols) -> Vec<Diagnostic> {
    let mut dead = analyze(analyzed.program(), symbols, Detail::Branches).dead_branches;
    if dead.is_empty() {
        return vec![];
    }
    dead.sort();
    let message = Atom::string("unreachable branch", symbols);
    let mut empty = |expr: &mut Expr| {
        for command in expr.commands_mut() {
            let Command::Match(site, _, branches) = command else { continue };
            for branch in branches {
                if dead.binary_search(&branch.span).is_ok() {
                    branch.body = Command::Error(*site, [message].into()).into();
                }
            }
        }
    };
    analyzed.edit(symbols, |program, _, _| {
        for def in &mut program.defs {
            def.body.rewrite(&mut empty);
        }
    });
    let warn = |span| {
        Diagnostic::warning("no input takes this branch, so it becomes an error")
            .at(span, "")
            .with_note("with every branch in place, a function space would have a conflict")
            .with_help("remove the branch, or widen the types of `main` if an input should take it")
    };
    dead.into_iter().map(warn).collect()
}
