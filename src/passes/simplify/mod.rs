//! Removes administrative transitions. It touches only what the derivation
//! made, so it leaves a machine as it is.

mod calls;
mod fold;
mod forward;
mod unwrap;

use super::inline::inline_lets;
use crate::ir::{FunId, Program, Symbols};
use crate::source::Span;

/// `movable` gives the comments about each function that may vanish into its apply function.
pub(crate) fn simplify<'c>(
    program: &mut Program,
    movable: &dyn Fn(FunId) -> Option<&'c [Span]>,
    symbols: &mut Symbols,
) {
    forward::merge_forwarders(program, symbols);
    calls::inline_calls(program, movable, symbols);
    unwrap::unwrap_lone_frames(program, symbols);
    let uses = inline_lets(program, symbols);
    fold::fold_matches(program, uses, symbols);
}
