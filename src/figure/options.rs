//! What a figure shows.

/// The choices for LaTeX and Markdown. Start from `FigureOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FigureOptions {
    /// Whether to show the evaluator as a big-step semantics, in place of any stage of the machine.
    pub natural: bool,
    /// If not empty, the parts to show: `grammar`, `helpers`, or the name of a function.
    pub only: Vec<String>,
    /// Whether to leave out the auxiliary functions.
    pub no_helpers: bool,
    /// Whether to leave out the names of the rules.
    pub no_rule_names: bool,
    /// Whether to show code, with no notation. This holds for DOT and for a trace too.
    pub verbatim: bool,
}
