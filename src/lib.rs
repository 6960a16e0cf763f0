//! Derives the abstract machine that corresponds to an evaluator.
//!
//! The evaluator is written in IDL, a small language embedded in Racket, and
//! the machine comes back as IDL too. The library does no I/O.
//!
//! ```
//! let source = semt::Source::new(
//!     "factorial.rkt",
//!     "(def fact (n) (if (< 0 n) (* n (fact (- n 1))) 1))
//!      (def main ([Integer n]) (fact n))",
//! )?;
//! let machine = semt::transform(&source, &semt::Options::default())?;
//! assert!(machine.text.contains("({Fact1 n k} (continue k (* n v)))"));
//! assert!(machine.warnings.is_empty());
//! # Ok::<(), semt::Report>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod check;
mod derive;
mod emit;
mod eval;
mod explain;
mod ir;
mod machine;
mod matrix;
mod naming;
mod options;
mod passes;
mod print;
mod resolve;
mod reverse;
mod rewrite;
mod source;
mod support;
mod syntax;
#[cfg(test)]
mod testing;
mod trace;

pub use check::{CheckOptions, Verdict, check};
pub use eval::{Run, RunOptions, run};
pub use explain::{Analysis, Format, analyze};
pub use options::{Emit, Options, Stage};
pub use reverse::{ReverseOptions, ReverseStage, reverse};
pub use rewrite::{Pass, RewriteOptions, rewrite};
use source::{Diagnostic, Faults};
pub use source::{Report, Source};
pub use trace::{TraceOptions, trace};

/// The text that a command produced, and its warnings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// The result.
    pub text: String,
    /// What the user should know although the command succeeded.
    pub warnings: Report,
}

impl Output {
    /// The text of a Racket file as it must read in another folder. `new_path`
    /// sees each path that the file `require`s, and may give a replacement.
    pub fn relocated(&self, new_path: impl FnMut(&str) -> Option<String>) -> String {
        print::relocate(&self.text, new_path)
    }
}

/// Derives the machine, or an earlier stage, as the text of a file.
pub fn transform(source: &Source, options: &Options) -> Result<Output, Report> {
    command(source, |warnings| Ok(emit::emit(&derive::derive(source, options, warnings)?, options)))
}

fn command(
    source: &Source,
    job: impl FnOnce(&mut Vec<Diagnostic>) -> Result<String, Faults>,
) -> Result<Output, Report> {
    let mut warnings = vec![];
    match job(&mut warnings) {
        Ok(text) => Ok(Output { text, warnings: Report::new(source, warnings) }),
        Err(faults) => Err(Report::new(source, faults)),
    }
}
