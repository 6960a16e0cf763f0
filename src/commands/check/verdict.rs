//! What a check found, as text.

use fixedbitset::FixedBitSet;

use super::CheckOptions;
use super::outcome::Outcome;
use super::search::{Difference, PATIENCE, Search, Tally};
use super::subject::Subject;
use crate::source::Report;
use crate::support::{count, shell_word};

/// The result of [`check`](crate::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Something was compared, and no case told the programs apart.
    pub passed: bool,
    /// The counts, the branches that never ran, and any difference.
    pub text: String,
    /// What the user should know about the file.
    pub warnings: Report,
}

impl Verdict {
    pub(super) fn new(
        Search { subjects, tally, coverage, .. }: &Search,
        options: &CheckOptions,
        difference: Option<Difference>,
        warnings: Report,
    ) -> Verdict {
        let (Tally { values, errors, silent, .. }, answered) = (tally, tally.values + tally.errors);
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
        let (passed, ending) = match &difference {
            Some(difference) => (false, describe(difference, subjects, options)),
            None => conclude(tally, options),
        };
        lines.extend(ending);
        Verdict { passed, text: lines.join("\n") + "\n", warnings }
    }
}

/// Whether a check that found no difference passes, and the lines that say what it left open.
fn conclude(tally: &Tally, options: &CheckOptions) -> (bool, Vec<String>) {
    let Tally { values, errors, silent, uncompared, partly_compared } = *tally;
    let (compared, open, mut lines) = (values + errors - uncompared, silent + uncompared, vec![]);
    if uncompared > 0 {
        lines.push(format!(
            "not compared: {}, each a function that could not be called in both",
            count(uncompared, "value")
        ));
    }
    if partly_compared > 0 {
        lines.push(format!(
            "compared but for a function inside: {}",
            count(partly_compared, "value")
        ));
    }
    let passed = compared > 0;
    lines.push(match passed {
        false if values > 0 => {
            "inconclusive: every result is a function; let `main` apply it, and return data".into()
        }
        false => format!(
            "inconclusive: no case gave an answer in {} steps; try a larger --fuel",
            options.fuel
        ),
        true if open > 0 => format!(
            "no difference in the {} compared; {} inconclusive",
            count(compared, "case"),
            if open == 1 { "1 is".into() } else { format!("the other {open} are") }
        ),
        true => "no difference found".into(),
    });
    (passed, lines)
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
        .case
        .input
        .write(&subjects[0].unit.symbols)
        .iter()
        .map(|value| format!(" {}", shell_word(value)))
        .collect();
    let fuel = options.fuel.saturating_mul(PATIENCE);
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
        for call in &difference.case.calls {
            let arguments: String = call
                .arguments
                .write(&subjects[0].unit.symbols)
                .iter()
                .map(|value| format!(" {value}"))
                .collect();
            lines.push(format!(
                "    gives a value; with f for its function number {}, (f{arguments})",
                call.function + 1
            ));
        }
        lines.push(match outcome {
            Outcome::Value(value) => format!("    gives {}", value.text),
            Outcome::Raised(text, values) => format!("    fails: {text}{}", values.text),
            Outcome::NoMatch(message) | Outcome::Failed(message) => format!("    fails: {message}"),
            Outcome::Silent => "    gives no answer".into(),
        });
    }
    lines
}
