//! What to derive, and how far.

use super::Stage;
use crate::back::Emit;
use crate::support::shell_word;

/// The choices of a derivation. Start from `Options::default()`.
///
/// A function is named as `eval`, or as `eval#2` for the second `fun` inside `eval`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where to stop.
    pub stage: Stage,
    /// What to write.
    pub emit: Emit,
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
        given.map(|(flag, names)| format!(" {flag} {}", shell_word(&names.join(",")))).collect()
    }
}
