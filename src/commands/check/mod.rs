//! Evidence that two programs agree: runs them on generated inputs.
//!
//! `examples` finds the inputs of the files' tests, `inputs` makes and mutates values
//! of `main`'s types, `coverage` keeps those that do something new, `subject` runs a
//! program and says what counts as the same answer, and `shrink` makes a difference small.

mod coverage;
mod examples;
mod inputs;
mod shrink;
mod subject;
mod verdict;

use coverage::Coverage;
pub(crate) use inputs::Generator;
use rustc_hash::FxHashSet;
pub(crate) use subject::{Outcome, Subject};
use verdict::Tally;
pub use verdict::Verdict;

use crate::back::racket;
use crate::eval::{Input, Limits};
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
    let mut checker = Checker {
        subjects: &subjects,
        limits: Limits { fuel: options.fuel, bytes: 1 << 20 },
        coverage: Coverage::new(&subjects),
    };
    let (tally, difference) = checker.search(
        generator,
        options.cases.unwrap_or(if options.against.is_some() { 50_000 } else { 10_000 }),
    );
    Ok(Verdict::new(
        &subjects,
        options,
        &tally,
        &checker.coverage,
        difference,
        Report::new(source, warnings),
    ))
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

/// An input on which the first subject and another part ways.
struct Difference {
    input: Input,
    other: usize,
    outcomes: [Outcome; 2],
}

struct Checker<'s> {
    subjects: &'s [Subject],
    limits: Limits,
    coverage: Coverage,
}

impl Checker<'_> {
    /// A program that gives no answer where the other does gets this much more time and room.
    const PATIENCE: u64 = 200;

    /// Stops at the first difference. A case that only one side answers is kept in reserve.
    fn search(&mut self, mut generator: Generator, cases: usize) -> (Tally, Option<Difference>) {
        /// So many repeats in a row mean that the types have run out of inputs.
        const MOST_REPEATS: usize = 2000;
        let (mut tally, mut tried, mut repeats) = (Tally::default(), FxHashSet::default(), 0);
        let mut one_sided: Option<Difference> = None;
        let mut examples = examples::examples(self.subjects).into_iter();
        while tried.len() < cases && repeats < MOST_REPEATS {
            let input = examples.next().unwrap_or_else(|| generator.next(tried.len()));
            if !tried.insert(input.clone()) {
                repeats += 1;
                continue;
            }
            repeats = 0;
            let outcome = self.coverage.run(0, &self.subjects[0], &input, self.limits);
            let mut answered = outcome.clone();
            for other in 1..self.subjects.len() {
                let second = self.coverage.run(other, &self.subjects[other], &input, self.limits);
                // One lasting silence is enough to report, and waiting for each would take long.
                let outcomes =
                    self.settle(other, &input, [outcome.clone(), second], one_sided.is_none());
                let (silent, agree) = (
                    outcomes.iter().filter(|outcome| outcome.is_silent()).count(),
                    self.agree(other, &outcomes),
                );
                answered = if silent > 0 || answered.is_silent() && other > 1 {
                    Outcome::Silent
                } else {
                    outcomes[0].clone()
                };
                let difference = Difference { input: input.clone(), other, outcomes };
                if silent == 0 && !agree {
                    tally.count(&answered);
                    return (tally, Some(self.shrunk(difference, &generator)));
                } else if silent == 1 {
                    one_sided.get_or_insert(difference);
                }
            }
            tally.count(&answered);
            if self.coverage.was_new() && !answered.is_silent() {
                generator.keep(input, matches!(answered, Outcome::Value(_)));
            }
        }
        (tally, one_sided.map(|difference| self.shrunk(difference, &generator)))
    }

    fn agree(&self, other: usize, [a, b]: &[Outcome; 2]) -> bool {
        self.subjects[0].agrees(a, &self.subjects[other], b)
    }

    /// Gives the one of two programs that has not answered a second, longer try.
    fn settle(
        &self,
        other: usize,
        input: &Input,
        mut outcomes: [Outcome; 2],
        is_patient: bool,
    ) -> [Outcome; 2] {
        if outcomes[0].is_silent() != outcomes[1].is_silent() {
            let (side, subject) = if outcomes[0].is_silent() { (0, 0) } else { (1, other) };
            let factor = if is_patient { Self::PATIENCE } else { 10 };
            let limits = Limits {
                fuel: self.limits.fuel.saturating_mul(factor),
                bytes: self.limits.bytes * factor as usize,
            };
            outcomes[side] = self.subjects[subject].run(input, limits, &mut ());
        }
        outcomes
    }

    /// A smaller input on which the same two subjects differ in the same way.
    fn shrunk(&self, mut difference: Difference, generator: &Generator) -> Difference {
        let (other, silence) =
            (difference.other, difference.outcomes.each_ref().map(Outcome::is_silent));
        let still_differs = |input: &Input, is_patient: bool| {
            let outcomes = self.settle(
                other,
                input,
                [0, other].map(|i| self.subjects[i].run(input, self.limits, &mut ())),
                is_patient,
            );
            (outcomes.each_ref().map(Outcome::is_silent) == silence
                && !self.agree(other, &outcomes))
            .then_some(outcomes)
        };
        let input = shrink::shrink(difference.input.clone(), generator, |input| {
            still_differs(input, false).is_some()
        });
        if let Some(outcomes) = still_differs(&input, true) {
            (difference.input, difference.outcomes) = (input, outcomes);
        }
        difference
    }
}
