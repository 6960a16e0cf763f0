//! Small tools that know nothing of IDL.

mod dot;
mod id;
mod wording;

pub(crate) use dot::{Look, dot};
pub(crate) use id::{Id, IdVec, ids};
pub(crate) use wording::{closest, count, list, shell_word};

/// Frees `value` without making the caller wait, if a thread can be had.
pub(crate) fn discard(value: impl Send + 'static) {
    _ = std::thread::Builder::new().spawn(move || drop(value));
}

/// Both results, on two threads if `in_parallel` and a thread can be had.
pub(crate) fn both<A: Send, B>(
    in_parallel: bool,
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    std::thread::scope(|scope| {
        let helper = in_parallel
            .then(|| std::thread::Builder::new().spawn_scoped(scope, &first).ok())
            .flatten();
        let second = second();
        (helper.and_then(|helper| helper.join().ok()).unwrap_or_else(&first), second)
    })
}

/// Runs `work` with room on the stack. Every recursion into a block goes
/// through here, so no input decides whether the stack overflows.
pub(crate) fn deep<T>(work: impl FnOnce() -> T) -> T {
    // The reserve covers light walks over operands and patterns, whose depth the reader limits.
    const RESERVE: usize = 1 << 20;
    stacker::maybe_grow(RESERVE, 8 * RESERVE, work)
}
