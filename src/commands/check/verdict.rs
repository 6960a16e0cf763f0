//! What a check found, as text.

use fixedbitset::FixedBitSet;

use super::CheckOptions;
use super::outcome::{Observation, Outcome};
use super::programs::{Program, Programs};
use super::search::{Difference, PATIENCE, Search, Tally};

use crate::source::Report;
use crate::support::{count, shell_word};
use crate::syntax::write_string;

/// The result of [`check`](crate::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// Some case gave a value, something was compared, and no case told the programs apart.
    pub passed: bool,
    /// The counts, the branches that never ran, and any difference.
    pub text: String,
    /// What the user should know about the file.
    pub warnings: Report,
}

impl Verdict {
    /// The `remarks` say where the inputs came from.
    pub(super) fn new<P: Programs>(
        Search { programs, tally, coverage, .. }: &Search<P>,
        options: &CheckOptions,
        remarks: &[String],
        difference: Option<Difference<P::Input>>,
        warnings: Report,
    ) -> Verdict {
        let subjects = programs.list();
        let (Tally { values, errors, silent, .. }, answered) = (tally, tally.values + tally.errors);
        let others: Vec<&str> = subjects[1..]
            .iter()
            .map(|other| other.stage.map_or(other.source.name(), |stage| stage.name()))
            .collect();
        let mut lines = vec![
            format!("{} against {}", subjects[0].source.name(), others.join(", ")),
            format!(
                "{} (seed {}): {values} gave a value, {errors} an error, {silent} no answer",
                count(answered + silent, "case"),
                options.seed
            ),
        ];
        lines.splice(1..1, remarks.iter().cloned());
        for (subject, taken) in subjects
            .iter()
            .zip(&coverage.taken)
            .filter(|(subject, _)| subject.stage.is_none() && difference.is_none())
        {
            lines.extend(unused_arms(subject, taken));
        }
        let (passed, ending) = match &difference {
            Some(difference) => (false, describe(difference, programs, options)),
            None => conclude(tally, subjects[0].source.is_ordinary_racket(), options),
        };
        lines.extend(ending);
        Verdict { passed, text: lines.join("\n") + "\n", warnings }
    }
}

/// Whether a check that found no difference passes, and the lines that say what it left open.
fn conclude(tally: &Tally, is_racket: bool, options: &CheckOptions) -> (bool, Vec<String>) {
    let Tally { values, errors, silent, uncompared, partly_compared, reworded, unfit, unsteady } =
        *tally;
    let (compared, open, mut lines) =
        (values + errors - uncompared, silent + uncompared + unfit + unsteady, vec![]);
    if unfit > 0 {
        lines.push(format!(
            "not compared: {} that the other file does not take",
            count(unfit, "more input")
        ));
    }
    if unsteady > 0 {
        lines.push(format!(
            "not compared: {} that differed, but not again in modules that had just been loaded",
            count(unsteady, "more input")
        ));
    }
    if uncompared > 0 {
        lines.push(format!(
            "not compared: {}, each a function that could not be called in both{}",
            count(uncompared, "value"),
            if is_racket { " without an error of Racket's" } else { "" }
        ));
    }
    if partly_compared > 0 {
        lines.push(format!(
            "compared but for a function inside: {}",
            count(partly_compared, "value")
        ));
    }
    if reworded > 0 {
        lines.push(format!(
            "not compared: the messages of {}, where both fail but in other words",
            count(reworded, "error")
        ));
    }
    let passed = compared > 0 && values > 0;
    lines.push(match passed {
        false if values > 0 && is_racket => {
            "inconclusive: every result is a function; name with --call one that applies it".into()
        }
        false if values > 0 => {
            "inconclusive: every result is a function; let `main` apply it, and return data".into()
        }
        false if errors > 0 && is_racket => {
            "inconclusive: no case gave a value; say with --call what to pass".into()
        }
        false if errors > 0 => {
            "inconclusive: no case gave a value; add a test whose call of `main` gives one".into()
        }
        false if silent == 0 => {
            "inconclusive: no input could be given to both; say with --call how to call them".into()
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
fn unused_arms(subject: &Program, taken: &FixedBitSet) -> Vec<String> {
    const MOST_SHOWN: usize = 20;
    let source = subject.source;
    let mut unused: Vec<_> = taken.zeroes().map(|arm| &subject.arms[arm]).collect();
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
fn describe<P: Programs>(
    difference: &Difference<P::Input>,
    programs: &P,
    options: &CheckOptions,
) -> Vec<String> {
    let (subjects, fuel) = (programs.list(), options.fuel.saturating_mul(PATIENCE));
    let (values, explanation) = programs.command(&difference.case, &difference.observations);
    let is_one_sided = difference.observations.iter().any(|seen| seen.outcome.is_silent());
    let mut lines = vec![
        if is_one_sided {
            "inconclusive: only one of the two answers:"
        } else {
            "found a difference:"
        }
        .to_string(),
    ];
    for (i, Observation { outcome, output }) in
        [0, difference.other].into_iter().zip(&difference.observations)
    {
        let run =
            if outcome.is_silent() { format!("semt run --fuel {fuel}") } else { "semt run".into() };
        let (name, flags) = (subjects[0].source.name(), options.derivation.flags());
        let (file, base) = (shell_word(name), name.rsplit(['/', '\\']).next().unwrap_or(name));
        lines.push(match subjects[i].stage {
            None => format!("  {run} {}{values}", shell_word(subjects[i].source.name())),
            Some(stage) if options.derivation.siblings.is_empty() => {
                format!("  semt transform {file} --stage {stage}{flags} | {run} -{values}")
            }
            // Only a file can find its siblings.
            Some(stage) => format!(
                "  semt transform {file} --stage {stage}{flags} -o out && {run} {}{values}",
                shell_word(&format!("out/{base}"))
            ),
        });
        lines.extend(explanation.iter().map(|line| format!("    {line}")));
        if !output.is_empty() {
            lines.push(format!("    prints {}", write_string(output)));
        }
        lines.push(match outcome {
            Outcome::Value(value) => format!("    gives {}", value.text),
            Outcome::Raised(text, values) => format!("    fails: {text}{}", values.text),
            Outcome::NoMatch(message) | Outcome::Failed(message) => format!("    fails: {message}"),
            Outcome::Silent | Outcome::Unfit => "    gives no answer".into(),
        });
    }
    if difference.is_unsteady {
        lines.push("this input is the file's own; in modules that have just been loaded it goes otherwise, so earlier cases or chance play a part".into());
    }
    let has_record = |seen: &Observation| {
        seen.outcome.value().is_some_and(|value| value.text.to_lowercase().contains("(clo"))
    };
    if subjects[0].source.is_ordinary_racket() && subjects[difference.other].stage.is_some() {
        lines.push("the manual lists how a machine may differ from its evaluator; any other way is a fault of semt".into());
    } else if subjects[0].source.is_ordinary_racket()
        && difference.observations.iter().all(has_record)
    {
        lines.push("records of one name are compared field by field; closures with names of their own are not".into());
    }
    lines
}
