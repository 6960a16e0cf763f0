//! `semt reverse`: from a machine back to an evaluator.

use super::output::{Output, output};
use crate::back::racket;
use crate::front::idl;
use crate::pipeline;
use crate::source::{Report, Source};
use crate::transform::reverse::{
    ReverseStage, {self},
};

/// The choices of [`reverse`]. Start from `ReverseOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReverseOptions {
    /// Where to stop.
    pub stage: ReverseStage,
    /// Data types or tags to turn into functions. If empty, all that the outside cannot see.
    pub types: Vec<String>,
}

/// Turns a machine back into an evaluator, as far as it can. Its warnings say what stayed, and why.
pub fn reverse(source: &Source, options: &ReverseOptions) -> Result<Output, Report> {
    output(source, |notes| {
        let mut unit = idl::load(source, notes)?;
        reverse::reverse(&mut unit, options.stage, &options.types, notes)?;
        Ok(racket::file(&pipeline::finish(unit, notes)?, false))
    })
}
