//! Derives the abstract machine that corresponds to an evaluator.
//!
//! The evaluator is a module of ordinary Racket, or is written in IDL, a small language
//! embedded in Racket. The machine comes back in the same language. The library does no I/O.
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
// So that the compiler lists every place that a new form of term, pattern or primitive must go.
#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod analysis;
mod back;
mod bridge;
mod commands;
mod eval;
mod figure;
mod front;
mod ir;
mod naming;
mod pipeline;
mod proof;
mod rules;
mod source;
mod support;
mod surface;
mod syntax;
#[cfg(test)]
mod testing;
mod transform;

pub use back::Emit;
pub use back::racket::Lookup;
pub use bridge::Racket;
pub use commands::analyze::{Analysis, Format, analyze};
pub use commands::check::{CheckOptions, Verdict, check, check_in_racket, check_with_progress};
pub use commands::output::Output;
pub use commands::prove::{Proof, prove};
pub use commands::reverse::{ReverseOptions, reverse};
pub use commands::rewrite::{Pass, RewriteOptions, rewrite};
pub use commands::run::{Run, RunOptions, Stream, run, run_in_racket};
pub use commands::trace::{TraceOptions, trace, trace_in_racket};
pub use commands::transform::transform;
pub use figure::FigureOptions;
pub use pipeline::{Options, Stage};
pub use source::{Diagnostic, LineColumn, Location, Report, Severity, Source};
pub use transform::reverse::ReverseStage;
