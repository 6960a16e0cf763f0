//! Small tools that know nothing of IDL.

mod case;
mod cycles;
mod dot;
mod id;
mod interner;
mod wording;

pub(crate) use case::{camel, kebab};
pub(crate) use cycles::cycles;
pub(crate) use dot::{Look, dot};
pub(crate) use id::{Id, IdSet, IdVec, ids};
pub(crate) use interner::Interner;
pub(crate) use wording::{closest, count, list, shell_word};

/// Runs `work` with room on the stack. Every recursion into a block goes
/// through here, so no input decides whether the stack overflows.
pub(crate) fn deep<T>(work: impl FnOnce() -> T) -> T {
    // The reserve covers light walks over operands and patterns, whose depth the reader limits.
    const RESERVE: usize = 1 << 20;
    stacker::maybe_grow(RESERVE, 8 * RESERVE, work)
}
