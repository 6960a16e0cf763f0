//! Tries one case after another, until two programs part ways.

use rustc_hash::FxHashSet;

use super::case::{Call, Case};
use super::coverage::Coverage;
use super::examples::examples;
use super::inputs::Generator;
use super::outcome::{Answer, Outcome};
use super::shrink::shrink;
use super::subject::Subject;
use crate::eval::{Input, Limits};
use crate::support::IdSet;

/// A program that gives no answer where the other does gets this much more time and room.
pub(super) const PATIENCE: u64 = 200;

/// A case on which the first subject and another part ways.
pub(super) struct Difference {
    pub case: Case,
    pub other: usize,
    pub outcomes: [Outcome; 2],
}

/// How the cases ended.
#[derive(Default)]
pub(super) struct Tally {
    pub values: usize,
    pub errors: usize,
    pub silent: usize,
    /// Of the values, the functions that could not be compared,
    pub uncompared: usize,
    /// and those that were compared but for a function inside.
    pub partly_compared: usize,
}

/// How much was compared in a case on which no difference shows, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Silence,
    OpaqueValue,
    PartOfValue,
    Error,
    Value,
}

pub(super) struct Search<'s> {
    pub subjects: &'s [Subject],
    pub generator: Generator<'s>,
    pub limits: Limits,
    pub coverage: Coverage,
    pub tally: Tally,
    /// The first case that only one side answered, however long the other was given.
    pub one_sided: Option<Difference>,
}

impl Search<'_> {
    /// Stops at the first difference. After a case that only one side answers, it goes on for a
    /// short while, since a difference between two answers says more.
    pub fn run(
        &mut self,
        cases: usize,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Option<Difference> {
        /// So many repeats in a row mean that the types have run out of inputs.
        const MOST_REPEATS: usize = 2000;
        /// Only the cases without an answer take long.
        const MOST_SILENT_AFTER: usize = 200;
        let (mut tried, mut repeats, mut silent_before) = (FxHashSet::default(), 0, 0);
        let mut examples = examples(self.subjects).into_iter();
        while tried.len() < cases
            && repeats < MOST_REPEATS
            && self.tally.silent < silent_before + MOST_SILENT_AFTER
        {
            let input = examples.next().unwrap_or_else(|| self.generator.next(tried.len()));
            if !tried.insert(input.clone()) {
                repeats += 1;
                continue;
            }
            repeats = 0;
            if let Err(difference) = self.try_input(input) {
                self.tally.count(if difference.outcomes[0].value().is_some() {
                    Evidence::Value
                } else {
                    Evidence::Error
                });
                return Some(self.shrunk(*difference));
            }
            if self.one_sided.is_none() {
                silent_before = self.tally.silent;
            }
            progress(tried.len(), cases);
        }
        self.one_sided.take().map(|difference| self.shrunk(difference))
    }

    /// Compares the first subject with each other one, and counts the weakest evidence.
    fn try_input(&mut self, input: Input) -> Result<(), Box<Difference>> {
        let case = Case { input, calls: vec![] };
        let ours = self.coverage.run(0, &self.subjects[0], &case, self.limits);
        let mut weakest = Evidence::Value;
        for other in 1..self.subjects.len() {
            let theirs = self.coverage.run(other, &self.subjects[other], &case, self.limits);
            weakest = weakest.min(self.compare(&case, other, [ours.clone(), theirs])?);
        }
        self.tally.count(weakest);

        let behaviour = std::mem::take(&mut self.coverage.behaviour);
        if weakest != Evidence::Silence {
            self.generator.pool.offer(case.input, behaviour, weakest != Evidence::Error);
        }
        Ok(())
    }

    fn compare(
        &mut self,
        case: &Case,
        other: usize,
        outcomes: [Outcome; 2],
    ) -> Result<Evidence, Box<Difference>> {
        let outcomes = if self.one_sided.is_none() {
            self.settle(case, other, outcomes, PATIENCE)
        } else {
            outcomes
        };
        match &outcomes {
            [Outcome::Silent, Outcome::Silent] => Ok(Evidence::Silence),
            [Outcome::Silent, _] | [_, Outcome::Silent] => {
                self.one_sided.get_or_insert(Difference { case: case.clone(), other, outcomes });
                Ok(Evidence::Silence)
            }
            _ if !self.agree(other, &outcomes) => {
                Err(Box::new(Difference { case: case.clone(), other, outcomes }))
            }
            [Outcome::Value(ours), Outcome::Value(theirs)] => {
                self.apply(case, other, [ours, theirs])
            }
            // A call that fails for its arguments tells nothing of the function.
            [Outcome::Failed(_) | Outcome::NoMatch(_), _] if !case.calls.is_empty() => {
                Ok(Evidence::Silence)
            }
            _ => Ok(Evidence::Error),
        }
    }

    /// Compares the functions in two values that look alike, by calling them.
    fn apply(
        &mut self,
        case: &Case,
        other: usize,
        [ours, theirs]: [&Answer; 2],
    ) -> Result<Evidence, Box<Difference>> {
        const MOST_FUNCTIONS: usize = 3;
        const MOST_CALLS_IN_A_ROW: usize = 4;
        let (tries, mut compared) = (if case.calls.is_empty() { 3 } else { 1 }, 0);
        let count = if case.calls.len() < MOST_CALLS_IN_A_ROW { ours.opaque.len() } else { 0 };
        for function in self.generator.some_of(count, MOST_FUNCTIONS) {
            let Some(arity) = ours.common_arity(theirs, function) else { continue };
            for _ in 0..tries {
                let mut longer = case.clone();
                let arguments = self.generator.arguments(arity, case);
                longer.calls.push(Call { function, arity, arguments });
                let outcomes = [0, other]
                    .map(|i| self.coverage.run(i, &self.subjects[i], &longer, self.limits));
                if self.compare(&longer, other, outcomes)? > Evidence::OpaqueValue {
                    compared += 1;
                    break;
                }
            }
        }
        Ok(match compared == ours.opaque.len() {
            true => Evidence::Value,
            false if ours.is_opaque() => Evidence::OpaqueValue,
            false => Evidence::PartOfValue,
        })
    }

    fn agree(&self, other: usize, [ours, theirs]: &[Outcome; 2]) -> bool {
        self.subjects[0].agrees(ours, &self.subjects[other], theirs)
    }

    fn outcome(&self, subject: usize, case: &Case, limits: Limits) -> Outcome {
        let subject = &self.subjects[subject];
        subject.run_with(&case.input, &case.calls, limits, &subject.opaque, &mut ())
    }

    /// Gives the one of two programs that has not answered a second try, `factor` times as long.
    fn settle(
        &self,
        case: &Case,
        other: usize,
        mut outcomes: [Outcome; 2],
        factor: u64,
    ) -> [Outcome; 2] {
        if outcomes[0].is_silent() != outcomes[1].is_silent() {
            let (side, subject) = if outcomes[0].is_silent() { (0, 0) } else { (1, other) };
            outcomes[side] = self.outcome(subject, case, self.limits.times(factor));
        }
        outcomes
    }

    /// A smaller case on which the same two subjects differ in the same way, with all records shown.
    fn shrunk(&self, Difference { mut case, other, mut outcomes }: Difference) -> Difference {
        let silence = outcomes.each_ref().map(Outcome::is_silent);
        let still_differs = |input: &Input, patience: u64| {
            let case = Case { input: input.clone(), calls: case.calls.clone() };
            let outcomes = [0, other].map(|i| self.outcome(i, &case, self.limits));
            let outcomes = self.settle(&case, other, outcomes, patience);
            outcomes.each_ref().map(Outcome::is_silent) == silence && !self.agree(other, &outcomes)
        };
        // Each try of a loop uses up its fuel.
        let tries = if silence.contains(&true) { 400 } else { 20_000 };
        let input =
            shrink(case.input.clone(), &self.generator, tries, |input| still_differs(input, 10));
        if input != case.input && still_differs(&input, PATIENCE) {
            case.input = input;
        }
        let limits = self.limits.times(PATIENCE);
        for (outcome, i) in outcomes.iter_mut().zip([0, other]).filter(|side| !side.0.is_silent()) {
            *outcome = self.subjects[i].run_with(
                &case.input,
                &case.calls,
                limits,
                &IdSet::default(),
                &mut (),
            );
            if outcome.is_silent() {
                *outcome = self.outcome(i, &case, limits);
            }
        }
        Difference { case, other, outcomes }
    }
}

impl Tally {
    fn count(&mut self, evidence: Evidence) {
        match evidence {
            Evidence::Silence => self.silent += 1,
            Evidence::Error => self.errors += 1,
            Evidence::OpaqueValue | Evidence::PartOfValue | Evidence::Value => self.values += 1,
        }
        self.uncompared += usize::from(evidence == Evidence::OpaqueValue);
        self.partly_compared += usize::from(evidence == Evidence::PartOfValue);
    }
}
