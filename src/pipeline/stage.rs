//! The points at which a derivation can stop.

use std::fmt;

/// A point of the derivation. Each is a valid IDL program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Administrative normal form: every intermediate result has a name.
    Anf,
    /// Functions that are not atomic take a continuation.
    Cps,
    /// Functions have become records, and calls have become calls of apply functions.
    Defun,
    /// The names that the derivation made up are inlined: the paper's result.
    Inline,
    /// Administrative transitions are gone as well.
    #[default]
    Machine,
}

impl Stage {
    /// All the stages, in order.
    pub const ALL: &[Stage] =
        &[Stage::Anf, Stage::Cps, Stage::Defun, Stage::Inline, Stage::Machine];

    /// The name that `--stage` knows it by.
    pub fn name(self) -> &'static str {
        ["anf", "cps", "defun", "inline", "machine"][self as usize]
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
