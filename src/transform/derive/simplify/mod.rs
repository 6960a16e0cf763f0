//! Removes administrative transitions. It touches only what the derivation
//! made, so it leaves a machine as it is.

mod calls;
mod fold;
mod forward;
mod kinds;
mod known;
mod registers;
mod shared;
mod twins;
mod unwrap;

pub(crate) use fold::fold_matches;
pub(crate) use registers::pass_in_registers;

use crate::ir::{Module, Program, Symbols};
use crate::transform::inline::{inline_lets, inline_safe_operands};

pub(crate) fn simplify(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    twins::merge_twins(program, module, symbols);
    forward::merge_forwarders(program, symbols);
    calls::inline_calls(program, module, symbols);
    known::use_known_fields(program, symbols);
    unwrap::unwrap_lone_frames(program, symbols);
    inline_lets(program, symbols);
    if module.host.is_none() {
        inline_safe_operands(program, symbols);
    }
    shared::unshare_frames(program, symbols);
}
