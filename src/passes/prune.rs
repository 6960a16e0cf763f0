//! Empties the branches that no value takes, so that they link no function spaces.

use crate::ir::anf::{Command, Program, Statement};
use crate::ir::{Atom, Literal, Symbols};
use crate::source::{Diagnostic, Span};

/// Gives a warning for each branch at `dead`, whose body becomes an error.
pub(crate) fn prune(
    program: &mut Program,
    mut dead: Vec<Span>,
    symbols: &mut Symbols,
) -> Vec<Diagnostic> {
    dead.sort();
    let message = Atom::Literal(Literal::String(symbols.strings.intern("unreachable branch")));
    for def in &mut program.defs {
        def.body.rewrite(&mut |expr| {
            for command in expr
                .statements
                .iter_mut()
                .filter_map(Statement::value_mut)
                .chain([&mut expr.result])
            {
                if let Command::Match(site, _, branches) = command {
                    for branch in branches
                        .iter_mut()
                        .filter(|branch| dead.binary_search(&branch.span).is_ok())
                    {
                        branch.body = Command::Error(*site, [message].into()).into();
                    }
                }
            }
        });
    }
    let warn = |span| {
        Diagnostic::warning("no input takes this branch, so it becomes an error")
            .at(span, "")
            .note("with every branch in place, a function space would have a conflict")
            .help("remove the branch, or widen the types of `main` if an input should take it")
    };
    dead.into_iter().map(warn).collect()
}
