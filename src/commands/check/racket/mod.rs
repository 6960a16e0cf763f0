//! Modules of ordinary Racket, which Racket runs.
//!
//! `explore`, `conditions`, `calls` and `states` follow the evaluator's paths, each of which leaves a `sketch`
//! of its `term`, and the `grammar` joins those. `entries` finds how to call the evaluator, and
//! `pilot` tries which calls work. `inputs` makes terms and changes their `places`, and `shrink`
//! makes smaller ones. A `subject` is one module, and `load` gives them all to Racket.

mod calls;
mod conditions;
mod entries;
mod explore;
mod grammar;
mod inputs;
mod load;
mod pilot;
mod places;
mod shrink;
mod sketch;
mod states;
mod subject;
mod term;

use std::hash::BuildHasher;
use std::rc::Rc;
use std::time::{Duration, Instant};

use fastrand::Rng;
use inputs::Generator;
use rustc_hash::{FxBuildHasher, FxHashSet};
use subject::{Subject, observation};
use term::{Entry, Input};

use super::case::Case;
use super::outcome::{Answer, Observation, Opaque, Outcome};
use super::path::{Behaviour, Path};
use super::programs::{Program, Programs};
use crate::bridge::{Driver, boolean};
use crate::eval::Observer;
use crate::source::Diagnostic;
use crate::support::shell_word;
use crate::syntax::write_string;

const SHRINKING: Duration = Duration::from_secs(2);
/// Fuel ends a case, unless it loops where no steps are counted. Then these seconds do.
const SECONDS_A_CASE: f64 = 0.3;
const MOST_SECONDS: f64 = 2.0;

pub(super) struct Modules<'r> {
    driver: Driver<'r>,
    subjects: Vec<Subject>,
    /// The records that only some of the subjects have.
    unshared: Vec<String>,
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

fn strings(texts: &[String]) -> String {
    texts.iter().map(|text| write_string(text)).collect::<Vec<_>>().join(" ")
}

impl Modules<'_> {
    /// Where the inputs came from. An `Err` says why the check broke off.
    pub fn remarks(&mut self) -> Result<Vec<String>, Diagnostic> {
        self.fault.take().map_or(Ok(()), Err)?;
        let calls: Vec<String> =
            self.generator.entries.iter().map(|entry| entry.outline()).collect();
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

    /// Numbers first. Every stage gets the same.
    fn arguments(&mut self, arity: usize, case: &Case<Input>, attempt: usize) -> Input {
        const ARGUMENTS: [&[&str]; 3] = [
            &["0", "1", "2", "7"],
            &["(lambda (v) v)", "(lambda _ 3)", "1"],
            &["#f", "'x", "'(1)", "'(2 3)"],
        ];
        let mut rng = Rng::with_seed(FxBuildHasher.hash_one((&case.input.term, case.calls.len())));
        let words = (0..arity)
            .filter_map(|_| rng.choice(ARGUMENTS[attempt % 3]))
            .map(|&word| word.into())
            .collect();
        Input { entry: Rc::new(Entry { words, hole: arity, width: 1, shape: None }), term: vec![] }
    }

    fn reveal(&mut self, program: usize, case: &Case<Input>, patience: u64) -> Option<Observation> {
        let foreign = std::mem::take(&mut self.subjects[program].foreign);
        let observation = self.run(program, case, patience, None);
        self.subjects[program].foreign = foreign;
        Some(observation).filter(|seen| !matches!(seen.outcome, Outcome::Silent | Outcome::Unfit))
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
            "{program} {} ({}) {} {} ({}) ({})",
            write_string(&case.input.write()),
            later.join(" "),
            self.fuel.saturating_mul(patience),
            boolean(path.is_some()),
            strings(&self.subjects[program].foreign),
            strings(&self.unshared),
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
