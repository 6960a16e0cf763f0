//! `semt transform`: from an evaluator to its machine.

use super::output::{Output, output};
use crate::front::idl;
use crate::pipeline;
use crate::pipeline::Options;
use crate::source::{Report, Source};

/// Derives the machine, or an earlier stage, as the text of a file.
pub fn transform(source: &Source, options: &Options) -> Result<Output, Report> {
    output(source, |warnings| {
        let unit = idl::load(source, warnings)?;
        let named = pipeline::derive(unit, options, options.emit.view(), warnings)?;
        Ok(options.emit.write(named, options.labels, warnings))
    })
}
