//! What must hold for every program: each stage and pass prints, reads back and behaves
//! as the source does, and the analysis predicts every call.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use rustc_hash::FxHashSet;

use super::programs::programs;
use super::{seeded, shape};
use crate::analysis::{Detail, analyze};
use crate::commands::check::{Outcome, Subject, stage_of};
use crate::eval::{Cause, Heap, Input, Limits, Observer, Value, read_arguments};
use crate::ir::{FunId, SiteId, Unit};
use crate::support::IdSet;
use crate::transform::anf::normalize;
use crate::{
    Emit, Options, Pass, Report, ReverseOptions, RewriteOptions, Source, Stage, reverse, rewrite,
    transform,
};

const ARGUMENTS: [[&str; 3]; 4] = [
    ["0", "#f", "{Halt}"],
    ["3", "#t", "{Cons 1 {Halt}}"],
    ["2", "#f", "{Cons 0 {Cons 2 {Halt}}}"],
    ["-1", "#t", "{Cons 7 {Cons 1 {Cons 1 {Halt}}}}"],
];
pub(super) const LIMITS: Limits = Limits { fuel: 20_000, bytes: 1 << 20 };

/// Arguments for the `main` of a random program.
pub(super) fn arguments(text: &str) -> Vec<Vec<String>> {
    let count = if text.contains("[List xs]") { 3 } else { 2 };
    ARGUMENTS
        .iter()
        .map(|values| values[..count].iter().map(|value| value.to_string()).collect())
        .collect()
}

const PATIENT: Limits = Limits { fuel: 100 * LIMITS.fuel, bytes: 100 * LIMITS.bytes };

#[derive(Default)]
struct Calls(FxHashSet<(SiteId, FunId)>);

impl Observer for Calls {
    const SEES_CALLS: bool = true;

    fn enter(
        &mut self,
        site: Option<SiteId>,
        fun: FunId,
        _: &[Value],
        _: usize,
        _: &Heap,
    ) -> Result<(), Cause> {
        self.0.extend(site.map(|site| (site, fun)));
        Ok(())
    }
}

/// A random program, with what it does on each of the `ARGUMENTS`.
struct Sample {
    source: Source,
    subject: Subject,
    runs: Vec<(Input, Outcome)>,
    machine_is_refused: bool,
}

impl Sample {
    fn new(text: &str) -> Result<Sample, TestCaseError> {
        let source = Source::new("random.rkt", text)?;
        let mut subject = Subject::load(&source, None, &mut vec![])?;
        let (mut calls, mut runs) = (Calls::default(), vec![]);
        for values in arguments(text) {
            let input = read_arguments(&subject.unit.module, &subject.unit.symbols, &values)?;
            runs.push((input.clone(), subject.run(&input, LIMITS, &mut calls)));
        }
        let Unit { symbols, program, .. } = &mut subject.unit;
        let normal = normalize(&program.defs, symbols);
        for detail in [Detail::Functions, Detail::Records, Detail::Branches] {
            let flow = analyze(&normal, symbols, detail);
            let predicted = flow.calls.iter().flat_map(|call| {
                flow.callees(call, call.signature).into_iter().map(|fun| (call.site, fun))
            });
            prop_assert!(calls.0.is_subset(&predicted.collect()), "the analysis missed a call");
        }
        Ok(Sample { source, subject, runs, machine_is_refused: false })
    }

    fn behaves_as(&mut self, mut other: Subject) -> Result<(), TestCaseError> {
        self.subject.opaque = IdSet::default();
        other.relate(&mut self.subject)?;
        for (input, ours) in self.runs.iter().filter(|run| !run.1.is_silent()) {
            let (theirs, result) = (other.run(input, PATIENT, &mut ()), &other.unit.module.source);
            let values = input.write(&self.subject.unit.symbols);
            prop_assert!(
                self.subject.agrees(ours, &other, &theirs),
                "on {values:?}: {ours:?}, but {theirs:?} in {}:\n{}",
                result.name(),
                result.text()
            );
        }
        Ok(())
    }
}

fn is_conflict(report: &Report) -> Result<bool, TestCaseError> {
    prop_assert!(
        report.messages().all(|message| message.starts_with("one ")),
        "refused for more than a conflict: {report}"
    );
    Ok(true)
}

/// False if the program is refused, or if it draws the warning that its stages may differ.
fn holds(sample: &mut Sample) -> Result<bool, TestCaseError> {
    let machine = match transform(&sample.source, &Options::default()) {
        Ok(machine)
            if machine.warnings.messages().any(|message| message.contains("comparison")) =>
        {
            return Ok(false);
        }
        Ok(machine) => machine.text,
        Err(report) => return is_conflict(&report).map(|_| false),
    };
    for &stage in Stage::ALL {
        let subject =
            stage_of(&sample.source, &Options { stage, ..Options::default() }, &mut vec![])?;
        let mut faults = if stage >= Stage::Defun {
            shape::faults(subject.unit.module.source.text())
        } else {
            vec![]
        };
        // The call of a kept function stays even if the function itself goes as dead code.
        if sample.source.text().contains("#:no-defun") {
            faults.retain(|fault| !fault.starts_with("a value is called"));
        }
        prop_assert!(
            faults.is_empty(),
            "{faults:?} in {stage}:\n{}",
            subject.unit.module.source.text()
        );
        sample.behaves_as(subject)?;
    }
    let focused = Options { focus: vec!["main".into()], ..Options::default() };
    sample.behaves_as(stage_of(&sample.source, &focused, &mut vec![])?)?;
    let as_rules = Options { emit: Emit::Markdown, ..Options::default() };
    sample.behaves_as(stage_of(&sample.source, &as_rules, &mut vec![])?)?;
    let machine = Source::new("machine.rkt", machine)?;
    match stage_of(&machine, &Options::default(), &mut vec![]) {
        Ok(again) => sample.behaves_as(again)?,
        // A machine's `continue` returns the answers of all its callers, which the analysis then mixes.
        Err(report) => sample.machine_is_refused = is_conflict(&report)?,
    }
    let inline = Source::new(
        "inline.rkt",
        transform(&sample.source, &Options { stage: Stage::Inline, ..Options::default() })?.text,
    )?;
    for start in [sample.source.clone(), inline, machine] {
        // A match on what has become a function may now fail as a call does, so these are no stages.
        let back = reverse(&start, &ReverseOptions::default())?.text;
        sample.behaves_as(Subject::load(
            &Source::new(&format!("reverse of\n{}", start.text()), back)?,
            None,
            &mut vec![],
        )?)?;
    }
    for &pass in Pass::ALL {
        let mut source = sample.source.clone();
        let types = if pass == Pass::Transpose { vec!["List".into()] } else { vec![] };
        for _ in 0..if pass == Pass::Transpose { 2 } else { 1 } {
            match rewrite(
                &source,
                pass,
                &RewriteOptions { types: types.clone(), ..RewriteOptions::default() },
            ) {
                Ok(output) => source = Source::new(pass.name(), output.text)?,
                Err(report) => prop_assert!(
                    report.messages().all(|message| message.contains("cannot become codata")),
                    "{report}"
                ),
            }
            sample.behaves_as(Subject::load(&source, Some(Stage::Machine), &mut vec![])?)?;
        }
    }
    Ok(true)
}

#[test]
fn every_stage_of_a_random_program_behaves_as_its_source() {
    let counts = [0; 6].map(Cell::new);
    let [total, rejected, refused, values, errors, silent] = &counts;
    let result = TestRunner::new(seeded(600)).run(&programs(), |text| {
        let mut sample = Sample::new(&text)?;
        let count = |counter: &Cell<u32>| counter.set(counter.get() + 1);
        count(total);
        if !holds(&mut sample)? {
            count(rejected);
            return Ok(());
        }
        if sample.machine_is_refused {
            count(refused);
        }
        for (_, outcome) in &sample.runs {
            count(match outcome {
                Outcome::Value(_) => values,
                Outcome::Silent => silent,
                Outcome::Raised(..) | Outcome::NoMatch(_) | Outcome::Failed(_) => errors,
            });
        }
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(reason, text)) = &result {
        panic!("{reason}\nfor the program\n{text}");
    }
    result.unwrap();
    let [total, rejected, refused, values, errors, silent] = counts.map(Cell::into_inner);
    println!(
        "{total} programs, {rejected} rejected, {refused} with a machine that is refused as input; runs: {values} gave a value, {errors} an error, {silent} no answer"
    );
    assert!(
        rejected + refused < total / 50 && values > errors && errors > total / 10,
        "the generator has lost its bite"
    );
}
