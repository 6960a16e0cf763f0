//! What to derive, and how far.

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

/// The choices of a derivation. Start from `Options::default()`.
///
/// A function is named as `eval`, or as `eval#2` for the second `fun` inside `eval`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where to stop.
    pub stage: Stage,
    /// Functions whose whole spaces count as `#:atomic`.
    pub atomic: Vec<String>,
    /// Functions whose whole spaces count as `#:no-defun`.
    pub no_defun: Vec<String>,
    /// If not empty, whatever cannot lead to a call of these counts as `#:atomic`.
    pub focus: Vec<String>,
    /// Whether the output shows the label of each function and call, in comments.
    pub labels: bool,
}

impl Options {
    /// The flags that ask for these marks, each after a space.
    pub(crate) fn flags(&self) -> String {
        let flags =
            [("--atomic", &self.atomic), ("--no-defun", &self.no_defun), ("--focus", &self.focus)];
        let given = flags.into_iter().filter(|(_, names)| !names.is_empty());
        given
            .map(|(flag, names)| {
                format!(" {flag} {}", crate::support::shell_word(&names.join(",")))
            })
            .collect()
    }
}
