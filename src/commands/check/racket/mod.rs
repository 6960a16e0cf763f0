//! Modules of ordinary Racket, which Racket runs.
//!
//! `explore` and `conditions` follow the evaluator's paths, each of which leaves a `sketch` of its
//! `term`, and the `grammar` joins those. `entries` finds how to call the evaluator, and `pilot`
//! tries which calls work. `inputs` makes terms, and `shrink` smaller ones. A `subject` is one module.

mod conditions;
mod entries;
mod explore;
mod grammar;
mod inputs;
mod pilot;
mod shrink;
mod sketch;
mod subject;
mod term;

use std::rc::Rc;
use std::time::{Duration, Instant};

use inputs::{Generator, NAMES};
use rustc_hash::FxHashSet;
use subject::{Subject, atoms, observation};
use term::{Entry, Input};

use super::CheckOptions;
use super::case::Case;
use super::coverage::{Behaviour, Path};
use super::outcome::{Answer, Observation, Opaque, Outcome};
use super::programs::{Program, Programs};
use crate::bridge::{Driver, Marks, Racket};
use crate::commands::ordinary::{Machine, request, seconds};
use crate::eval::Observer;
use crate::front::racket::ast::{Ast, Declarations};
use crate::front::racket::{self, Survey};
use crate::pipeline::{Options, Stage};
use crate::source::{Diagnostic, Report, Source};
use crate::support::shell_word;
use crate::syntax::write_string;

/// Unless the user says how many cases to try, none starts after this time.
const BUDGET: Duration = Duration::from_secs(8);
/// But the search has this long, however slowly the modules load.
const LEAST: Duration = Duration::from_secs(2);
const SHRINKING: Duration = Duration::from_secs(2);
/// Fuel ends a case, unless it loops where no steps are counted. Then these seconds do.
const SECONDS_A_CASE: f64 = 0.3;
const MOST_SECONDS: f64 = 2.0;

pub(super) struct Modules<'r> {
    driver: Driver<'r>,
    subjects: Vec<Subject>,
    generator: Generator,
    examples: Vec<Input>,
    fuel: u64,
    loading: f64,
    /// The file has a `trace` of its evaluator, which prints other things for a machine.
    is_traced: bool,
    deadline: Option<Instant>,
    /// Why Racket can do no more.
    fault: Option<Diagnostic>,
}

/// The arms that matter are in the functions that lead to the evaluator, and all that those name.
fn marks<'a>(ast: &'a Ast, is_watched: &dyn Fn(&str) -> bool) -> Marks<'a> {
    let (mut marks, definitions) = (Marks::new(ast), ast.definitions());
    let named =
        ast.named_from(definitions.keys().copied().filter(|&binder| is_watched(ast.name(binder))));
    marks.count_calls();
    marks.watch_arms(
        definitions.into_iter().filter(|entry| named.contains(entry.0)).map(|entry| entry.1),
    );
    marks
}

impl<'r> Modules<'r> {
    pub fn load(
        source: &Source,
        options: &CheckOptions,
        racket: &'r mut dyn Racket,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self, Report> {
        let (deadline, report) =
            (options.cases.is_none().then(|| Instant::now() + BUDGET), |faults| {
                Report::new(source, faults)
            });
        let driver = Driver::start(racket, "check");
        // A file that is only compared need not be one that can be derived.
        let stage = if options.against.is_some() { Stage::Anf } else { Stage::Machine };
        let derivation = Options { stage, ..options.derivation.clone() };
        let (ast, survey) =
            racket::survey(source, &request(&derivation), warnings).map_err(report)?;
        let findings =
            entries::find(&ast, &survey, &Declarations::new(&ast), options.call.as_deref());
        let findings = findings.map_err(|fault| report(vec![fault]))?;
        let mut modules = Modules {
            driver,
            subjects: vec![],
            generator: Generator::new(findings.grammar, atoms(&ast), options.seed),
            examples: vec![],
            fuel: options.fuel,
            loading: seconds(options.timeout),
            is_traced: ast.traced.iter().any(|traced| {
                ast.known(traced.1).is_some_and(|lambda| survey.serious.contains(lambda))
            }),
            deadline,
            fault: None,
        };
        modules.add_all(source, &ast, &survey, options)?;
        let is_strict = options.against.is_some() || options.call.is_some();
        modules.choose_entries(findings.entries, is_strict).map_err(|fault| report(vec![fault]))?;
        modules
            .gather_examples(findings.calls, &findings.data, is_strict)
            .map_err(|fault| report(vec![fault]))?;
        modules.deadline = deadline.map(|deadline| deadline.max(Instant::now() + LEAST));
        Ok(modules)
    }

    fn add_all(
        &mut self,
        source: &Source,
        ast: &Ast,
        survey: &Survey,
        options: &CheckOptions,
    ) -> Result<(), Report> {
        let evaluators: Vec<&str> = survey.holders.iter().map(|&binder| ast.name(binder)).collect();
        self.add(source, None, ast, marks(ast, &|name| evaluators.contains(&name)))?;
        if let Some(other) = &options.against {
            let report = |faults| Report::new(other, faults);
            if !other.is_ordinary_racket() {
                let fault = Diagnostic::error(format!(
                    "this is no module of ordinary Racket, as {} is",
                    source.name()
                ));
                return Err(report(fault.with_help("compare two files in IDL, or two that start with `#lang` and have no IDL").into()));
            }
            let own = racket::read(other, &options.other.siblings).map_err(report)?;
            let is_entry = |name: &str| {
                ast.definitions()
                    .into_keys()
                    .any(|binder| survey.entries.contains(binder) && ast.name(binder) == name)
            };
            self.add(other, None, &own, marks(&own, &is_entry))?;
        }
        let mut stages: Vec<(Stage, Machine)> = vec![];
        for stage in options
            .derivation
            .stage
            .with_earlier()
            .into_iter()
            .filter(|_| options.against.is_none())
        {
            let machine =
                Machine::new(source, &Options { stage, ..options.derivation.clone() }, &mut vec![]);
            let machine = machine.map_err(|faults| Report::new(source, faults))?;
            // Loading takes long, so a text is loaded only as the last stage that has it.
            stages.pop_if(|last| {
                [source, &machine.source].iter().any(|same| same.text() == last.1.source.text())
            });
            stages.push((stage, machine));
        }
        for (stage, Machine { source, ast, .. }) in stages {
            self.add(
                &source,
                Some(stage),
                &ast,
                marks(&ast, &|name| stage == Stage::Machine && evaluators.contains(&name)),
            )?;
        }
        let (first, others) = self.subjects.split_at_mut(1);
        let list = |names: Vec<&String>| {
            format!(
                "({})",
                names.into_iter().map(|name| write_string(name)).collect::<Vec<_>>().join(" ")
            )
        };
        for other in others {
            // The symbols of an input are the first module's, or made up.
            let is_input =
                |tag: &&String| NAMES.iter().any(|name| tag.strip_prefix('\'') == Some(name));
            other.foreign =
                list(other.tags.difference(&first[0].tags).filter(|tag| !is_input(tag)).collect());
            first[0].foreign = list(
                first[0]
                    .tags
                    .difference(&other.tags)
                    .filter(|tag| !tag.starts_with('\''))
                    .collect(),
            );
        }
        Ok(())
    }

    fn add(
        &mut self,
        source: &Source,
        stage: Option<Stage>,
        ast: &Ast,
        marks: Marks,
    ) -> Result<(), Report> {
        let id = self.subjects.len();
        let shown = stage.map_or(source.clone(), |stage| {
            Source::decoded(&format!("{} ({stage})", source.name()), source.text().into())
        });
        let report = |fault| Report::new(&shown, vec![fault]);
        let failure =
            match self.driver.compile(id, source.name(), source, Some(&marks)).map_err(report)? {
                None => self.driver.instantiate(id, self.loading, true).map_err(report)?,
                failure => failure,
            };
        self.subjects.push(Subject::new(source, stage, ast, marks.arms));
        failure.map_or(Ok(()), |failure| Err(report(failure.of_loading(&shown))))
    }

    /// Where the inputs came from. An `Err` says why the check broke off.
    pub fn remarks(&mut self) -> Result<Vec<String>, Diagnostic> {
        self.fault.take().map_or(Ok(()), Err)?;
        let calls: Vec<String> =
            self.generator.entries.iter().map(|entry| entry.with("TERM")).collect();
        let own = self.examples.len();
        let mut remarks = vec![match &calls[..] {
            [] => format!(
                "inputs: {own} from the file, and no more, since the evaluator's patterns spell no terms"
            ),
            _ => format!("inputs: {own} from the file, then {}", calls.join(" and ")),
        }];
        remarks.extend(self.is_traced.then(|| {
            "not compared: the output, since `trace` prints each call of the evaluator".into()
        }));
        remarks.extend(
            self.is_over().then(|| "stopped for time; --cases N tries a fixed number".into()),
        );
        Ok(remarks)
    }
}

impl Programs for Modules<'_> {
    type Input = Input;

    fn list(&self) -> Vec<Program<'_>> {
        let mut programs = vec![];
        for Subject { source, stage, arms, .. } in &self.subjects {
            programs.push(Program { source, stage: *stage, arms, is_watched: !arms.is_empty() });
        }
        programs
    }

    fn examples(&self) -> Vec<Input> {
        self.examples.clone()
    }

    /// With no entry there is an example, whose repeats end the search.
    fn next(&mut self, done: usize) -> Input {
        self.generator.next(done).unwrap_or_else(|| self.examples[0].clone())
    }

    fn offer(&mut self, input: Input, behaviour: Behaviour, gave_value: bool) {
        if input.entry.shape.is_some() {
            self.generator.pool.offer(input, behaviour, gave_value);
        }
    }

    fn choose_functions(&mut self, count: usize) -> Vec<usize> {
        Vec::from_iter((count == 1).then_some(0))
    }

    /// Only a function that is all of its result can be called by an expression.
    fn arity(&self, [ours, theirs]: [&Answer; 2], index: usize) -> Option<usize> {
        match (ours.opaque[index], theirs.opaque[index]) {
            _ if !ours.is_opaque() => None,
            (Opaque::Variadic, Opaque::Variadic) => Some(1),
            (Opaque::Function(arity), Opaque::Variadic)
            | (Opaque::Variadic, Opaque::Function(arity)) => arity,
            _ => ours.common_arity(theirs, index),
        }
    }

    fn arguments(&mut self, arity: usize, _: &Case<Input>) -> Input {
        const ARGUMENTS: [&str; 10] =
            ["0", "0", "1", "2", "7", "#f", "'x", "'(1)", "(lambda (v) v)", "(lambda _ 3)"];
        let words = (0..arity)
            .map(|_| ARGUMENTS[self.generator.rng.usize(..ARGUMENTS.len())].into())
            .collect();
        Input { entry: Rc::new(Entry { words, hole: arity, shape: None }), term: vec![] }
    }

    fn run(
        &mut self,
        program: usize,
        case: &Case<Input>,
        patience: u64,
        path: Option<&mut Path>,
    ) -> Observation {
        let later: Vec<String> =
            case.calls.iter().map(|call| write_string(&call.arguments.write())).collect();
        let arguments = format!(
            "{program} {} ({}) {} {} {}",
            write_string(&case.input.write()),
            later.join(" "),
            self.fuel.saturating_mul(patience),
            if path.is_some() { "#t" } else { "#f" },
            self.subjects[program].foreign
        );
        let seconds = (SECONDS_A_CASE * patience as f64).min(MOST_SECONDS);
        let reply = match self.fault.take() {
            None => self.driver.request("try", seconds, &arguments, &mut |_| true),
            Some(fault) => Err(fault),
        };
        let Ok(reply) = reply.map_err(|fault| self.fault = Some(fault)) else {
            return Outcome::Unfit.into();
        };
        let (mut observation, arms) = observation(&reply, seconds);
        if self.is_traced {
            observation.output.clear();
        }
        if let Some(path) = path {
            arms.into_iter()
                .filter(|&arm| arm < self.subjects[program].arms.len())
                .for_each(|arm| path.arm(arm));
        }
        observation
    }

    fn agree(&self, other: usize, [ours, theirs]: [&Outcome; 2]) -> bool {
        self.subjects[0].agrees(ours, &self.subjects[other], theirs)
    }

    fn shrink(
        &mut self,
        mut input: Input,
        tries: usize,
        shows: &mut dyn FnMut(&mut Self, &Input) -> bool,
    ) -> Input {
        let (start, mut tried) = (Instant::now(), FxHashSet::default());
        self.deadline = None;
        while let Some(shape) = input.entry.shape {
            let terms = shrink::lighter(&input.term, shape, &mut self.generator).into_iter();
            let mut inputs = terms.map(|term| Input { term, entry: input.entry.clone() });
            let mut is_better = |input: &Input| {
                tried.len() < tries
                    && start.elapsed() < SHRINKING
                    && tried.insert(input.clone())
                    && shows(self, input)
            };
            let Some(better) = inputs.find(&mut is_better) else { break };
            input = better;
        }
        input
    }

    fn restart(&mut self) -> bool {
        for (id, subject) in self.subjects.iter().enumerate() {
            if self.fault.is_none() {
                let failure = self.driver.instantiate(id, self.loading, true);
                self.fault = failure.map_or_else(Some, |failure| {
                    Some(Diagnostic::error(format!(
                        "{} loads once, but not again: {}",
                        subject.source.name(),
                        failure?.of_run(0).message()
                    )))
                });
            }
        }
        true
    }

    fn is_over(&self) -> bool {
        self.fault.is_some() || self.deadline.is_some_and(|deadline| deadline < Instant::now())
    }

    fn command(
        &self,
        case: &Case<Input>,
        observations: &[Observation; 2],
    ) -> (String, Vec<String>) {
        let mut call = case.input.write();
        for later in &case.calls {
            let words = [&[call], &later.arguments.entry.words[..]].concat();
            call = format!("({})", words.join(" "));
        }
        let records = self.subjects.iter().flat_map(|subject| &subject.tags);
        let has_record =
            |answer: &Answer| records.clone().any(|tag| answer.text.contains(&format!("({tag} ")));
        let reveals = observations.iter().filter_map(|seen| seen.outcome.value()).any(has_record);
        (format!("{} {}", if reveals { " --reveal" } else { "" }, shell_word(&call)), vec![])
    }
}
