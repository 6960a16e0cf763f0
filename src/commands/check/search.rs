//! Tries one case after another, until two programs part ways.

use rustc_hash::FxHashSet;

use super::case::{Call, Case};
use super::coverage::Coverage;
use super::outcome::{Answer, Observation, Outcome};
use super::programs::Programs;

/// A program that gives no answer where the other does gets this much more time and room.
pub(super) const PATIENCE: u64 = 200;

/// A case on which the first subject and another part ways.
#[derive(Clone)]
pub(super) struct Difference<Input> {
    pub case: Case<Input>,
    pub other: usize,
    pub observations: [Observation; 2],
    /// It has not shown again, in programs that had just started.
    pub is_unsteady: bool,
}

impl<Input: Clone> Difference<Input> {
    fn new(case: &Case<Input>, other: usize, observations: [Observation; 2]) -> Self {
        Difference { case: case.clone(), other, observations, is_unsteady: false }
    }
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
    /// Of the errors, those whose messages differ in a way that may be mere wording.
    pub reworded: usize,
    /// The inputs that only the first program can be given.
    pub unfit: usize,
    /// The differences that did not show again, in programs that had just started.
    pub unsteady: usize,
}

/// How much was compared in a case on which no difference shows, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Unfit,
    Silence,
    OpaqueValue,
    PartOfValue,
    RewordedError,
    Error,
    Value,
}

pub(super) struct Search<P: Programs> {
    pub programs: P,
    pub coverage: Coverage,
    pub tally: Tally,
    /// The first case that only one side answered, however long the other was given.
    one_sided: Option<Difference<P::Input>>,
    /// The current input is one of the files' own.
    is_example: bool,
}

type Compared<Input> = Result<Evidence, Box<Difference<Input>>>;

fn silence(observations: &[Observation; 2]) -> [bool; 2] {
    observations.each_ref().map(|observation| observation.outcome.is_silent())
}

impl<P: Programs> Search<P> {
    pub fn new(programs: P) -> Self {
        Search {
            coverage: Coverage::new(&programs.list()),
            programs,
            tally: Tally::default(),
            one_sided: None,
            is_example: false,
        }
    }

    /// Stops at the first difference. After a case that only one side answers, it goes on for a
    /// short while, since a difference between two answers says more.
    pub fn run(
        &mut self,
        cases: usize,
        progress: &mut dyn FnMut(usize, usize),
    ) -> Option<Difference<P::Input>> {
        /// So many repeats in a row mean that the types have run out of inputs.
        const MOST_REPEATS: usize = 2000;
        /// Only the cases without an answer take long.
        const MOST_SILENT_AFTER: usize = 200;
        let (mut tried, mut repeats, mut silent_before) = (FxHashSet::default(), 0, 0);
        let mut examples = self.programs.examples().into_iter();
        while tried.len() < cases
            && repeats < MOST_REPEATS
            && self.tally.silent < silent_before + MOST_SILENT_AFTER
            && !self.programs.is_over()
        {
            self.is_example = examples.len() > 0;
            let input = examples.next().unwrap_or_else(|| self.programs.next(tried.len()));
            if !tried.insert(input.clone()) {
                repeats += 1;
                continue;
            }
            repeats = 0;
            if let Err(mut difference) = self.try_input(input) {
                if !self.confirm(&mut difference) {
                    self.tally.unsteady += 1;
                    continue;
                }
                let gave_value = difference.observations[0].outcome.value().is_some();
                self.tally.count(if gave_value { Evidence::Value } else { Evidence::Error });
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
    fn try_input(&mut self, input: P::Input) -> Result<(), Box<Difference<P::Input>>> {
        let case = Case { input, calls: vec![] };
        let ours = self.coverage.run(&mut self.programs, 0, &case);
        let mut weakest = Evidence::Unfit;
        if ours.outcome != Outcome::Unfit {
            // All take their turn first, so that their states keep in step.
            let others = 1..self.coverage.taken.len();
            let theirs: Vec<_> =
                others.map(|other| self.coverage.run(&mut self.programs, other, &case)).collect();
            weakest = Evidence::Value;
            for (other, theirs) in (1..).zip(theirs) {
                weakest = weakest.min(self.compare(&case, other, [ours.clone(), theirs])?);
            }
            self.tally.count(weakest);
        }
        let behaviour = std::mem::take(&mut self.coverage.behaviour);
        if weakest > Evidence::Silence {
            let has_failed = matches!(weakest, Evidence::Error | Evidence::RewordedError);
            self.programs.offer(case.input, behaviour, !has_failed);
        }
        Ok(())
    }

    fn compare(
        &mut self,
        case: &Case<P::Input>,
        other: usize,
        mut observations: [Observation; 2],
    ) -> Compared<P::Input> {
        if self.one_sided.is_none() {
            settle(&mut self.programs, case, other, &mut observations, PATIENCE);
        }
        match observations.each_ref().map(|observation| &observation.outcome) {
            [Outcome::Unfit, _] | [_, Outcome::Unfit] => Ok(Evidence::Unfit),
            [Outcome::Silent, Outcome::Silent] => Ok(Evidence::Silence),
            [Outcome::Silent, _] | [_, Outcome::Silent] => {
                let mut difference = Difference::new(case, other, observations);
                if self.one_sided.is_none() && self.confirm(&mut difference) {
                    self.one_sided = Some(difference);
                }
                Ok(Evidence::Silence)
            }
            _ if !agree(&self.programs, other, &observations) => {
                Err(Box::new(Difference::new(case, other, observations)))
            }
            [Outcome::Value(ours), Outcome::Value(theirs)] => {
                self.apply(case, other, [ours, theirs])
            }
            // A call that fails for its arguments tells nothing of the function.
            [Outcome::Failed(_) | Outcome::NoMatch(_), _] if !case.calls.is_empty() => {
                Ok(Evidence::Silence)
            }
            [Outcome::Raised(..), Outcome::Raised(..)] => Ok(Evidence::Error),
            [ours, theirs] if ours == theirs => Ok(Evidence::Error),
            _ => Ok(Evidence::RewordedError),
        }
    }

    /// Compares the functions in two values that look alike, by calling them.
    fn apply(
        &mut self,
        case: &Case<P::Input>,
        other: usize,
        answers: [&Answer; 2],
    ) -> Compared<P::Input> {
        const MOST_CALLS_IN_A_ROW: usize = 4;
        let (ours, tries, mut compared) =
            (answers[0], if case.calls.is_empty() { 3 } else { 1 }, 0);
        let count = if case.calls.len() < MOST_CALLS_IN_A_ROW { ours.opaque.len() } else { 0 };
        for function in self.programs.choose_functions(count) {
            let Some(arity) = self.programs.arity(answers, function) else { continue };
            for attempt in 0..tries {
                let mut longer = case.clone();
                let arguments = self.programs.arguments(arity, case, attempt);
                longer.calls.push(Call { function, arity, arguments });
                let observations =
                    [0, other].map(|i| self.coverage.run(&mut self.programs, i, &longer));
                if self.compare(&longer, other, observations)? > Evidence::OpaqueValue {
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

    /// Whether a difference is to be reported. One in the files' own inputs always is.
    fn confirm(&mut self, difference: &mut Difference<P::Input>) -> bool {
        difference.is_unsteady = !self.shows_afresh(difference);
        self.is_example || !difference.is_unsteady
    }

    /// Whether a difference is not due to earlier cases, nor to chance.
    fn shows_afresh(
        &mut self,
        Difference { case, other, observations, .. }: &Difference<P::Input>,
    ) -> bool {
        if !self.programs.restart() {
            return true;
        }
        let first = observe(&mut self.programs, case, *other, PATIENCE);
        self.programs.restart();
        let again = observe(&mut self.programs, case, *other, PATIENCE);
        self.programs.restart();
        first == again && differs_like(&self.programs, *other, &first, observations)
    }

    /// A smaller case on which the same two subjects differ in the same way, with all records shown.
    fn shrunk(&mut self, mut difference: Difference<P::Input>) -> Difference<P::Input> {
        if difference.is_unsteady {
            return difference;
        }
        let Difference { case, other, observations, .. } = difference.clone();
        let still_differs = |programs: &mut P, input: &P::Input, patience: u64| {
            let seen = observe(
                programs,
                &Case { input: input.clone(), calls: case.calls.clone() },
                other,
                patience,
            );
            differs_like(programs, other, &seen, &observations)
        };
        // Each try of a loop uses up its fuel.
        let tries = if silence(&observations).contains(&true) { 400 } else { 20_000 };
        let input = self.programs.shrink(case.input.clone(), tries, &mut |programs, input| {
            still_differs(programs, input, 10)
        });
        self.programs.restart();
        if input != case.input && still_differs(&mut self.programs, &input, PATIENCE) {
            difference.case.input = input;
        }
        self.programs.restart();
        for (observation, i) in difference.observations.iter_mut().zip([0, other]) {
            if !observation.outcome.is_silent() {
                let revealed = self.programs.reveal(i, &difference.case, PATIENCE);
                *observation = revealed
                    .unwrap_or_else(|| self.programs.run(i, &difference.case, PATIENCE, None));
            }
        }
        difference
    }
}

fn agree<P: Programs>(programs: &P, other: usize, [ours, theirs]: &[Observation; 2]) -> bool {
    ours.output == theirs.output && programs.agree(other, [&ours.outcome, &theirs.outcome])
}

/// Whether `seen` is a difference, and has no answer just where `like` has none.
fn differs_like<P: Programs>(
    programs: &P,
    other: usize,
    seen: &[Observation; 2],
    like: &[Observation; 2],
) -> bool {
    let fit = seen.iter().all(|observation| observation.outcome != Outcome::Unfit);
    fit && silence(seen) == silence(like) && !agree(programs, other, seen)
}

fn observe<P: Programs>(
    programs: &mut P,
    case: &Case<P::Input>,
    other: usize,
    patience: u64,
) -> [Observation; 2] {
    let mut observations = [0, other].map(|i| programs.run(i, case, 1, None));
    settle(programs, case, other, &mut observations, patience);
    observations
}

/// Gives the one of two programs that has not answered a second try, `patience` times as long.
fn settle<P: Programs>(
    programs: &mut P,
    case: &Case<P::Input>,
    other: usize,
    observations: &mut [Observation; 2],
    patience: u64,
) {
    match silence(observations) {
        [true, false] => observations[0] = programs.run(0, case, patience, None),
        [false, true] => observations[1] = programs.run(other, case, patience, None),
        _ => {}
    }
}

impl Tally {
    fn count(&mut self, evidence: Evidence) {
        match evidence {
            Evidence::Unfit => self.unfit += 1,
            Evidence::Silence => self.silent += 1,
            Evidence::Error | Evidence::RewordedError => self.errors += 1,
            Evidence::OpaqueValue | Evidence::PartOfValue | Evidence::Value => self.values += 1,
        }
        self.reworded += usize::from(evidence == Evidence::RewordedError);
        self.uncompared += usize::from(evidence == Evidence::OpaqueValue);
        self.partly_compared += usize::from(evidence == Evidence::PartOfValue);
    }
}
