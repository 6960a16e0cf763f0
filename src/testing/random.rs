//! What must hold for every program: each stage and pass prints, reads back and behaves
//! as the source does, and the analysis predicts every call and the kind of every argument.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use rustc_hash::{FxHashMap, FxHashSet};

use super::programs::programs;
use super::{seeded, shape, styles};
use crate::analysis::{Detail, analyze};
use crate::commands::check::{Outcome, Subject, stage_of};
use crate::eval::{Cause, Heap, Input, Limits, Observer, Value, read_arguments};
use crate::ir::{Base, FunId, SiteId, Term, Type, Unit};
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
pub(super) const LIMITS: Limits = Limits::for_case(20_000);

/// Arguments for the `main` of a random program.
pub(super) fn arguments(text: &str) -> Vec<Vec<String>> {
    let count = if text.contains("[List xs]") { 3 } else { 2 };
    ARGUMENTS
        .iter()
        .map(|values| values[..count].iter().map(|value| value.to_string()).collect())
        .collect()
}

const PATIENT: Limits = LIMITS.times(100);

#[derive(Default)]
struct Calls {
    edges: FxHashSet<(SiteId, FunId)>,
    /// Each function and position, with the type of what was passed there; none for a function.
    arguments: FxHashSet<(FunId, usize, Option<Type>)>,
}

impl Observer for Calls {
    const SEES_CALLS: bool = true;

    fn enter(
        &mut self,
        site: Option<SiteId>,
        fun: FunId,
        arguments: &[Value],
        _: usize,
        _: &Heap,
    ) -> Result<(), Cause> {
        self.edges.extend(site.map(|site| (site, fun)));
        for (i, value) in arguments.iter().enumerate() {
            // The analysis counts a fraction among the integers.
            let base = value.base().unwrap_or(Base::Integer);
            let ty = value.tag().map_or(Type::Base(base), Type::Record);
            self.arguments.insert((fun, i, Some(ty).filter(|_| !value.is_function())));
        }
        Ok(())
    }
}

impl Calls {
    fn were_predicted(
        &self,
        Unit { symbols, program, .. }: &mut Unit,
    ) -> Result<(), TestCaseError> {
        let normal = normalize(&program.defs, symbols);
        let mut params = FxHashMap::default();
        for def in &program.defs {
            params.insert(def.id, &def.params);
            def.body.walk(&mut |term| {
                if let Term::Fun(fun) = term {
                    params.insert(fun.id, &fun.params);
                }
            });
        }
        for detail in [Detail::Functions, Detail::Records, Detail::Values, Detail::Branches] {
            let flow = analyze(&normal, symbols, detail);
            let predicted = flow.calls.iter().flat_map(|call| {
                flow.callees(call, call.signature).into_iter().map(|fun| (call.site, fun))
            });
            prop_assert!(self.edges.is_subset(&predicted.collect()), "the analysis missed a call");
            for &(fun, i, ty) in &self.arguments {
                let kinds = flow.kinds(params[&fun][i].var);
                let is_predicted = match ty {
                    None => kinds.functions,
                    Some(Type::Record(tag)) => {
                        detail < Detail::Records || kinds.tags.contains(&tag)
                    }
                    Some(ty) => {
                        detail < Detail::Values
                            || kinds.bases.iter().any(|&base| ty == Type::Base(base))
                    }
                };
                prop_assert!(
                    is_predicted,
                    "the analysis missed argument {i} of {}",
                    symbols.fun_name(fun)
                );
            }
        }
        Ok(())
    }
}

/// A random program, with what it does on each of the `ARGUMENTS`.
struct Sample {
    source: Source,
    subject: Subject,
    runs: Vec<(Input, Outcome)>,
    machine_is_refused: bool,
    /// The passes of `rewrite` that have changed it.
    rewritten_by: Vec<Pass>,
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
        calls.were_predicted(&mut subject.unit)?;
        Ok(Sample { source, subject, runs, machine_is_refused: false, rewritten_by: vec![] })
    }

    /// Only a result that differs from its input is worth comparing. Transposition goes there and back.
    fn rewrites_alike(&mut self, pass: Pass) -> Result<(), TestCaseError> {
        let (types, times) =
            if pass == Pass::Transpose { (vec!["List".into()], 2) } else { (vec![], 1) };
        let (options, mut source) =
            (RewriteOptions { types, ..RewriteOptions::default() }, self.source.clone());
        for time in 0..times {
            let text = match rewrite(&source, pass, &options) {
                Err(report)
                    if time == 0
                        && report
                            .messages()
                            .all(|message| message.contains("cannot become codata")) =>
                {
                    return Ok(());
                }
                result => result?.text,
            };
            if text == source.text() {
                return Ok(());
            }
            source = Source::new(pass.name(), text)?;
            self.behaves_as(Subject::load(&source, Some(Stage::Machine), &mut vec![])?)?;
        }
        self.rewritten_by.push(pass);
        Ok(())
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
    let unfocused = Options { no_focus: true, ..Options::default() };
    sample.behaves_as(stage_of(&sample.source, &unfocused, &mut vec![])?)?;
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
        sample.rewrites_alike(pass)?;
    }
    Ok(true)
}

/// What became of the programs of one run.
#[derive(Debug, Default)]
struct Tally {
    programs: usize,
    rejected: usize,
    machines_refused: usize,
    /// How many each pass of `rewrite` changed.
    rewritten: BTreeMap<&'static str, usize>,
}

#[test]
fn every_stage_of_a_random_program_behaves_as_its_source() {
    let tally = RefCell::new(Tally::default());
    let result = TestRunner::new(seeded(1000)).run(&programs(), |text| {
        let (mut sample, mut tally) = (Sample::new(&text)?, tally.borrow_mut());
        tally.programs += 1;
        tally.rejected += usize::from(!holds(&mut sample)?);
        tally.machines_refused += usize::from(sample.machine_is_refused);
        for pass in sample.rewritten_by {
            *tally.rewritten.entry(pass.name()).or_default() += 1;
        }
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(reason, text)) = &result {
        panic!("{reason}\nfor the program\n{text}");
    }
    result.unwrap();
    let tally = tally.into_inner();
    println!("{tally:?}");
    // The bounds lie far from the usual shares, and ask next to nothing of a very short run.
    assert!(
        tally.rejected + tally.machines_refused <= 3 + tally.programs / 50,
        "too few programs were compared"
    );
    for pass in Pass::ALL {
        let compared = tally.rewritten.get(pass.name()).copied().unwrap_or(0);
        assert!(
            compared >= tally.programs.saturating_sub(50) / 5,
            "`{}` was hardly tried",
            pass.name()
        );
    }
}

#[test]
fn every_stage_of_a_curried_monadic_or_store_passing_evaluator_behaves_as_its_source() {
    let (programs, uncurried, in_registers) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let result = TestRunner::new(seeded(200)).run(&styles::evaluators(), |text| {
        let mut sample = Sample::new(&text)?;
        prop_assert!(
            holds(&mut sample)? || text.contains("{Pair s s} (eval"),
            "it was not compared"
        );
        let machine = transform(&sample.source, &Options::default())?.text;
        let again = transform(&Source::new("machine.rkt", machine.clone())?, &Options::default())?;
        prop_assert_eq!(&again.text, &machine);
        let arity = |text: &str, name| {
            shape::definition(&shape::read(text), name).map(|def| def.params.len())
        };
        programs.update(|n| n + 1);
        // One parameter more is the continuation.
        uncurried.update(|n| {
            n + u32::from(arity(&machine, "eval") > arity(&text, "eval").map(|n| n + 1))
        });
        in_registers.update(|n| n + u32::from(arity(&machine, "continue") == Some(3)));
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(reason, text)) = &result {
        panic!("{reason}\nfor the program\n{text}");
    }
    result.unwrap();
    let [programs, uncurried, in_registers] =
        [programs, uncurried, in_registers].map(Cell::into_inner);
    println!("{programs} programs, {uncurried} uncurried, {in_registers} with registers");
    for count in [uncurried, in_registers, programs - uncurried] {
        assert!(count >= programs.saturating_sub(50) / 8, "the generator has lost its bite");
    }
}

/// About three runs in four give a value. The sample is so large that no seed brings that near the bounds.
#[test]
fn random_programs_give_mostly_values_and_many_errors() {
    let (mut runner, mut runs) = (TestRunner::new(seeded(1)), vec![]);
    for _ in 0..1000 {
        let text = programs().new_tree(&mut runner).unwrap().current();
        runs.extend(Sample::new(&text).unwrap().runs.into_iter().map(|run| run.1));
    }
    let values = runs.iter().filter(|outcome| matches!(outcome, Outcome::Value(_))).count();
    let errors = runs.iter().filter(|outcome| !outcome.is_silent()).count() - values;
    println!("{values} values and {errors} errors in {} runs", runs.len());
    assert!(values > errors && errors > runs.len() / 10, "the generator has lost its bite");
}
