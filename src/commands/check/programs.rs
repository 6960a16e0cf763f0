//! What a search needs of the programs that it compares, whatever their language.

use std::hash::Hash;

use super::case::Case;
use super::outcome::{Answer, Observation, Outcome};
use super::path::{Behaviour, Path};
use crate::eval::Arm;
use crate::pipeline::Stage;
use crate::source::Source;

/// One of them. Only a program that the user wrote has no stage.
pub(super) struct Program<'a> {
    pub source: &'a Source,
    pub stage: Option<Stage>,
    pub arms: &'a [Arm],
    /// Whether its arms guide the search.
    pub is_watched: bool,
}

/// The first is compared with each of the others.
pub(super) trait Programs {
    type Input: Clone + Eq + Hash;

    fn list(&self) -> Vec<Program<'_>>;

    /// The inputs that the files' own tests give.
    fn examples(&self) -> Vec<Self::Input>;

    /// An input to try after `done` others.
    fn next(&mut self, done: usize) -> Self::Input;

    /// Ends the case of the last input, which may be kept to mutate.
    fn offer(&mut self, input: Self::Input, behaviour: Behaviour, gave_value: bool);

    /// Which of `count` functions in a result to call.
    fn choose_functions(&mut self, count: usize) -> Vec<usize>;

    /// The number of arguments on which to call opaque part `index` of both, if any.
    fn arity(&self, answers: [&Answer; 2], index: usize) -> Option<usize>;

    /// For the nth `attempt` to call it.
    fn arguments(&mut self, arity: usize, case: &Case<Self::Input>, attempt: usize) -> Self::Input;

    /// With `patience` times the limits of a case.
    fn run(
        &mut self,
        program: usize,
        case: &Case<Self::Input>,
        patience: u64,
        path: Option<&mut Path>,
    ) -> Observation;

    /// The same for a report, in which no record is opaque. `None` if a run shows no more.
    fn reveal(
        &mut self,
        _program: usize,
        _case: &Case<Self::Input>,
        _patience: u64,
    ) -> Option<Observation> {
        None
    }

    fn agree(&self, other: usize, outcomes: [&Outcome; 2]) -> bool;

    /// A smaller input for which `shows` still holds, in at most so many `tries`.
    fn shrink(
        &mut self,
        input: Self::Input,
        tries: usize,
        shows: &mut dyn FnMut(&mut Self, &Self::Input) -> bool,
    ) -> Self::Input;

    /// Makes every program forget its runs. False if they have no state.
    fn restart(&mut self) -> bool {
        false
    }

    /// Whether no more cases are to be tried.
    fn is_over(&self) -> bool {
        false
    }

    /// What follows the file in the `semt run` that shows a case, and lines that explain it.
    fn command(
        &self,
        case: &Case<Self::Input>,
        observations: &[Observation; 2],
    ) -> (String, Vec<String>);
}
