//! Knows an environment by its use, whatever it is called.

use super::{SpaceId, Spaces};
use crate::ir::Atom;
use crate::ir::anf::{Command, Fun, Program};
use crate::support::IdSet;

/// The spaces in which some function either gives a value that it holds, or asks another of the
/// space: `(fun (y) (if (eq? x y) v (env y)))`.
pub(crate) fn environments(program: &Program, spaces: &Spaces) -> IdSet<SpaceId> {
    let mut found = IdSet::default();
    for def in &program.defs {
        def.for_each_function(|fun| {
            found.extend(spaces.of_fun[fun.id].filter(|&space| looks_up(fun, space, spaces)));
        });
    }
    found
}

fn looks_up(fun: &Fun, space: SpaceId, spaces: &Spaces) -> bool {
    let mut own: Vec<_> = fun.all_params().map(|param| param.var).collect();
    own.extend(fun.body.statements.iter().filter_map(|statement| statement.var()));
    let is_held = |atom: Atom| matches!(atom, Atom::Var(var) if !own.contains(&var));
    let (mut gives, mut asks) = (false, false);
    fun.body.for_each_end(&mut |end| {
        if let Command::Call(call) = end {
            asks |= is_held(call.operator) && spaces.of_site[call.site] == Some(space);
            gives |= fun.continuation.map(Atom::Var) == Some(call.operator)
                && matches!(call.operands[..], [value] if is_held(value));
        } else {
            gives |= matches!(end, Command::Atom(value) if is_held(*value));
        }
    });
    gives && asks && !fun.params.is_empty()
}
