//! Evidence that two programs agree: runs them on generated inputs.
//!
//! `search` tries one `case` after another on some `programs`, which are in `idl` or in ordinary
//! `racket`, and compares their `outcome`s. The `pool` keeps the inputs in which `coverage` sees
//! a new `path`, and `verdict` puts it all into words.

mod case;
mod coverage;
mod idl;
mod outcome;
mod path;
mod pool;
mod programs;
mod racket;
mod search;
mod verdict;

use idl::Idl;
#[cfg(test)]
pub(crate) use idl::{Generator, Subject, examples, stage_of};
#[cfg(test)]
pub(crate) use outcome::Outcome;
use search::Search;
pub use verdict::Verdict;

use crate::Options;
use crate::bridge::Racket;
use crate::eval::Limits;
use crate::source::{Diagnostic, Report, Source};

/// The choices of [`check`]. Start from `CheckOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// How to derive the stages; all up to `stage` are compared.
    pub derivation: Options,
    /// A program to compare with, in place of the stages.
    pub against: Option<Source>,
    /// How many different inputs to try, at most. By default 10,000, or 50,000 against another program;
    /// and for Racket, no more than take 8 s in all.
    pub cases: Option<usize>,
    /// The same seed gives the same inputs.
    pub seed: u64,
    /// How many steps a case may take before it counts as giving no answer.
    pub fuel: u64,
    /// For Racket: a call of the evaluator, with `_` for the term. By default, as the file shows.
    pub call: Option<String>,
    /// For Racket: the seconds that a module may take to load. By default 10, and 0 is no limit.
    pub timeout: Option<u64>,
    /// What `against` requires.
    other: Options,
}

impl CheckOptions {
    /// As [`Options::read_siblings`], for the program of `against`.
    pub fn read_siblings_of_other(&mut self, read: impl FnMut(&str) -> Option<Vec<u8>>) {
        if let Some(other) = &self.against {
            self.other.read_siblings(other, read);
        }
    }

    fn most_cases(&self) -> usize {
        self.cases.unwrap_or(if self.against.is_some() { 50_000 } else { 10_000 })
    }
}

impl Default for CheckOptions {
    fn default() -> Self {
        CheckOptions {
            derivation: Options::default(),
            against: None,
            cases: None,
            seed: 0,
            fuel: 10_000,
            call: None,
            timeout: None,
            other: Options::default(),
        }
    }
}

/// Compares an evaluator in IDL with each of its stages, or with another program.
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
    let subjects =
        idl::subjects(source, options.against.as_ref(), &options.derivation, &mut warnings)?;
    let generator = idl::Generator::new(&subjects, options.seed)
        .map_err(|faults| Report::new(source, faults))?;
    let mut search =
        Search::new(Idl { subjects: &subjects, generator, limits: Limits::for_case(options.fuel) });
    let difference = search.run(options.most_cases(), progress);
    Ok(Verdict::new(&search, options, &[], difference, Report::new(source, warnings)))
}

/// As [`check_with_progress`] for modules of ordinary Racket, which Racket runs.
pub fn check_in_racket(
    source: &Source,
    options: &CheckOptions,
    racket: &mut dyn Racket,
    progress: &mut dyn FnMut(usize, usize),
) -> Result<Verdict, Report> {
    let (mut warnings, report) = (vec![], |fault: Diagnostic| Report::new(source, vec![fault]));
    let mut search = Search::new(racket::Modules::load(source, options, racket, &mut warnings)?);
    let difference = search.run(options.most_cases(), progress);
    let remarks = search.programs.remarks().map_err(report)?;
    Ok(Verdict::new(&search, options, &remarks, difference, Report::new(source, warnings)))
}
