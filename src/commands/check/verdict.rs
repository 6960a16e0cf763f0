//! What a check found, as text.

use fixedbitset::FixedBitSet;

use super::coverage::Coverage;
use super::subject::{Outcome, Subject};
use super::{CheckOptions, Checker, Difference};
use crate::source::Report;
use crate::support::{count, shell_word};

/// The result of [`check`](crate::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Some case gave an answer, and none told the programs apart.
    pub passed: bool,
    /// The counts, the branches that never ran, and any difference.
    pub text: String,
    /// What the user should know about the file.
    pub warnings: Report,
}

#[derive(Default)]
pub(super) struct Tally {
    values: usize,
    errors: usize,
    silent: usize,
}

impl Tally {
    pub fn count(&mut self, outcome: &Outcome) {
        *match outcome {
            Outcome::Value(_) => &mut self.values,
            Outcome::Silent => &mut self.silent,
            Outcome::Raised(..) | Outcome::NoMatch(_) | Outcome::Failed(_) => &mut self.errors,
        } += 1;
    }
}

impl Verdict {
    pub(super) fn new(
        subjects: &[Subject],
        options: &CheckOptions,
        tally: &Tally,
        coverage: &Coverage,
        difference: Option<Difference>,
        warnings: Report,
    ) -> Verdict {
        let (Tally { values, errors, silent }, answered) = (tally, tally.values + tally.errors);
        let others: Vec<&str> = subjects[1..]
            .iter()
            .map(|other| other.stage.map_or(other.unit.module.source.name(), |stage| stage.name()))
            .collect();
        let mut lines = vec![
            format!("{} against {}", subjects[0].unit.module.source.name(), others.join(", ")),
            format!(
                "{} (seed {}): {values} gave a value, {errors} an error, {silent} no answer",
                count(answered + silent, "case"),
                options.seed
            ),
        ];
        for (subject, taken) in subjects
            .iter()
            .zip(&coverage.taken)
            .filter(|(subject, _)| subject.stage.is_none() && difference.is_none())
        {
            lines.extend(unused_arms(subject, taken));
        }
        match &difference {
            Some(difference) => lines.extend(describe(difference, subjects, options)),
            None if answered == 0 => lines.push(format!(
                "inconclusive: no case gave an answer in {} steps; try a larger --fuel",
                options.fuel
            )),
            None if *silent > 0 => lines.push(format!(
                "no difference in the {} with an answer; the other {silent} are inconclusive",
                count(answered, "case")
            )),
            None => lines.push("no difference found".into()),
        }
        Verdict {
            passed: difference.is_none() && answered > 0,
            text: lines.join("\n") + "\n",
            warnings,
        }
    }
}

/// How many of a subject's branches ran, and the first of those that did not.
fn unused_arms(subject: &Subject, taken: &FixedBitSet) -> Vec<String> {
    const MOST_SHOWN: usize = 20;
    let source = &subject.unit.module.source;
    let mut unused: Vec<_> = taken.zeroes().map(|arm| &subject.code.arms[arm]).collect();
    unused.sort_by_key(|arm| arm.span);
    let ran = format!(
        "{}: {} of {} ran",
        source.name(),
        taken.len() - unused.len(),
        count(taken.len(), "branch")
    );
    let mut lines = vec![if unused.is_empty() { ran } else { ran + "; these never did:" }];
    for arm in unused.iter().take(MOST_SHOWN) {
        let excerpt = source.excerpt(arm.span);
        lines.push(format!(
            "  {}:{}: {} {excerpt}",
            source.name(),
            source.position(arm.span),
            arm.what
        ));
    }
    if unused.len() > MOST_SHOWN {
        lines.push(format!("  ... and {} more", unused.len() - MOST_SHOWN));
    }
    lines
}

/// For each side, a command that shows the difference, and what it gives.
fn describe(difference: &Difference, subjects: &[Subject], options: &CheckOptions) -> Vec<String> {
    let values: String = difference
        .input
        .write(&subjects[0].unit.symbols)
        .iter()
        .map(|value| format!(" {}", shell_word(value)))
        .collect();
    let fuel = options.fuel.saturating_mul(Checker::PATIENCE);
    let is_one_sided = difference.outcomes.iter().any(Outcome::is_silent);
    let mut lines = vec![
        if is_one_sided {
            "inconclusive: only one of the two answers"
        } else {
            "found a difference"
        }
        .to_string()
            + ":",
    ];
    for (subject, outcome) in
        [0, difference.other].map(|i| &subjects[i]).into_iter().zip(&difference.outcomes)
    {
        let run =
            if outcome.is_silent() { format!("semt run --fuel {fuel}") } else { "semt run".into() };
        lines.push(match subject.stage {
            None => format!("  {run} {}{values}", shell_word(subject.unit.module.source.name())),
            Some(stage) => {
                let file = shell_word(subjects[0].unit.module.source.name());
                format!(
                    "  semt transform {file} --stage {stage}{} | {run} -{values}",
                    options.derivation.flags()
                )
            }
        });
        lines.push(match outcome {
            Outcome::Value(value) => format!("    gives {value}"),
            Outcome::Raised(text, values) => format!("    fails: {text}{values}"),
            Outcome::NoMatch(message) | Outcome::Failed(message) => format!("    fails: {message}"),
            Outcome::Silent => "    gives no answer".into(),
        });
    }
    lines
}
