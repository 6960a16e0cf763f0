//! What to derive, and how far.

use std::fmt;

use crate::support::shell_word;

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

/// The form in which a machine is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emit {
    /// IDL in its Racket module.
    #[default]
    Racket,
    /// A document with the figure that a paper would print.
    Latex,
    /// The rules as tables.
    Markdown,
    /// A Graphviz graph of the modes and rules.
    Dot,
    /// A PLT Redex model.
    Redex,
    /// A C11 program.
    C,
}

impl Emit {
    /// All the forms.
    pub const ALL: &[Emit] =
        &[Emit::Racket, Emit::Latex, Emit::Markdown, Emit::Dot, Emit::Redex, Emit::C];

    /// The name that `--emit` knows it by.
    pub fn name(self) -> &'static str {
        ["racket", "latex", "markdown", "dot", "redex", "c"][self as usize]
    }

    /// The usual extension of such a file.
    pub fn extension(self) -> &'static str {
        ["rkt", "tex", "md", "dot", "rkt", "c"][self as usize]
    }

    /// Whether it has no functions as values. Such a form ignores `#:no-defun`,
    /// and takes a stage before `defun` to mean that one.
    pub fn is_first_order(self) -> bool {
        matches!(self, Emit::Redex | Emit::C)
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
