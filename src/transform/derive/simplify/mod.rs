//! Removes administrative transitions. It touches only what the derivation
//! made, so it leaves a machine as it is.

mod calls;
mod fold;
mod forward;
mod unwrap;

pub(crate) use fold::fold_matches;

use crate::ir::{Module, Program, Symbols};
use crate::transform::inline::inline_lets;

pub(crate) fn simplify(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    forward::merge_forwarders(program, symbols);
    calls::inline_calls(program, module, symbols);
    unwrap::unwrap_lone_frames(program, symbols);
    inline_lets(program, symbols);
}
