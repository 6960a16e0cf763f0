//! Evidence that two programs agree: runs them on generated inputs.
//!
//! `search` tries one `case` after another. `examples` finds the inputs of the files' tests,
//! `inputs` makes and mutates values of `main`'s types, and the `pool` keeps those in which
//! `coverage` sees something new.
//! `subject` runs a program and says which `outcome`s count as the same,
//! `shrink` makes a difference small, and `verdict` puts it all into words.

mod case;
mod coverage;
mod examples;
mod inputs;
mod outcome;
mod pool;
mod search;
mod shrink;
mod subject;
mod verdict;

use coverage::Coverage;
pub(crate) use inputs::Generator;
#[cfg(test)]
pub(crate) use outcome::Outcome;
use search::{Search, Tally};
pub(crate) use subject::Subject;
pub use verdict::Verdict;

use crate::back::racket;
use crate::eval::Limits;
use crate::front::idl;
use crate::source::{Diagnostic, Report, Source};
use crate::{Options, pipeline};

/// The choices of [`check`]. Start from `CheckOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// How to derive the stages; all up to `stage` are compared.
    pub derivation: Options,
    /// A program to compare with, in place of the stages.
    pub against: Option<Source>,
    /// How many different inputs to try, at most. By default 10,000, or 50,000 against another program.
    pub cases: Option<usize>,
    /// The same seed gives the same inputs.
    pub seed: u64,
    /// How many steps a case may take before it counts as giving no answer.
    pub fuel: u64,
}

impl Default for CheckOptions {
    fn default() -> Self {
        CheckOptions {
            derivation: Options::default(),
            against: None,
            cases: None,
            seed: 0,
            fuel: 10_000,
        }
    }
}

/// Compares an evaluator with each of its stages, or with another program.
/// An `Err` means that they could not be compared.
pub fn check(source: &Source, options: &CheckOptions) -> Result<Verdict, Report> {
    check_with_progress(source, options, &mut |_, _| {})
}

/// As [`check`]. After each case, `progress` gets the number tried and the most that will be.
pub fn check_with_progress(
    source: &Source,
    options: &CheckOptions,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Verdict, Report> {
    let mut warnings = vec![];
    let mut subjects = vec![Subject::load(source, None, &mut warnings)?];
    match &options.against {
        Some(other) => subjects.push(Subject::load(other, None, &mut vec![])?),
        None => {
            for stage in options.derivation.stage.with_earlier() {
                subjects.push(stage_of(
                    source,
                    &Options { stage, ..options.derivation.clone() },
                    &mut warnings,
                )?);
            }
        }
    }
    let (first, others) = subjects.split_at_mut(1);
    others.iter_mut().try_for_each(|other| other.relate(&mut first[0]))?;
    let generator =
        Generator::new(&subjects, options.seed).map_err(|faults| Report::new(source, faults))?;
    let mut search = Search {
        subjects: &subjects,
        generator,
        limits: Limits::for_case(options.fuel),
        coverage: Coverage::new(&subjects),
        tally: Tally::default(),
        one_sided: None,
    };
    let cases = options.cases.unwrap_or(if options.against.is_some() { 50_000 } else { 10_000 });
    let difference = search.run(cases, progress);
    Ok(Verdict::new(&search, options, difference, Report::new(source, warnings)))
}

/// A stage as it is printed and read back, so that naming and printing are checked too.
pub(crate) fn stage_of(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Subject, Report> {
    let named = idl::load(source, warnings)
        .and_then(|unit| pipeline::derive(unit, options, options.emit.view(), warnings));
    let text = racket::file(&named.map_err(|faults| Report::new(source, faults))?, false);
    Subject::load(
        &Source::decoded(&format!("{} ({})", source.name(), options.stage), text),
        Some(options.stage),
        &mut vec![],
    )
}
