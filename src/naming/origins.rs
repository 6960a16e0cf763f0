//! What records and functions are both named by: the size of a family, and where code stands.

use std::cmp::Reverse;

use crate::ir::{FunId, Program, Symbols};

/// The indices of the families, largest first, since those get the plainest names.
pub(super) fn by_weight(program: &Program) -> Vec<usize> {
    let mut order: Vec<usize> = (0..program.families.len()).collect();
    order.sort_by_key(|&i| (Reverse(program.families[i].tags.len()), program.families[i].home));
    order
}

/// The name of the definition that `fun` stands in, or is.
pub(super) fn global_name(fun: FunId, symbols: &Symbols) -> String {
    let owner = &symbols.funs[symbols.funs[fun].place.owner];
    owner.written_name().map_or("", |name| &symbols.words[name]).into()
}
