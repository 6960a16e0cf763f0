//! Which arms have run, and whether a case did anything that none before it did.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::subject::{Outcome, Subject};
use crate::eval::{Input, Limits, Observer};

pub(super) struct Coverage {
    /// For each subject, the arms that have run.
    pub taken: Vec<FixedBitSet>,
    /// A subject, three arms in a row, roughly how often, and whether a value came of it.
    features: FxHashSet<(usize, [usize; 3], u32, bool)>,
    is_new: bool,
    path: Path,
}

#[derive(Default)]
struct Path {
    last: [usize; 3],
    steps: FxHashMap<[usize; 3], u32>,
}

impl Observer for Path {
    fn arm(&mut self, arm: usize) {
        self.last = [self.last[1], self.last[2], arm];
        *self.steps.entry(self.last).or_default() += 1;
    }
}

impl Coverage {
    pub fn new(subjects: &[Subject]) -> Coverage {
        let taken = subjects
            .iter()
            .map(|subject| FixedBitSet::with_capacity(subject.code.arms.len()))
            .collect();
        Coverage { taken, features: FxHashSet::default(), is_new: false, path: Path::default() }
    }

    /// Runs subject number `index`. Only programs that the user wrote are watched.
    pub fn run(
        &mut self,
        index: usize,
        subject: &Subject,
        input: &Input,
        limits: Limits,
    ) -> Outcome {
        if subject.stage.is_some() {
            return subject.run(input, limits, &mut ());
        }
        self.path.last = [usize::MAX; 3];
        let outcome = subject.run(input, limits, &mut self.path);
        for (arms, times) in self.path.steps.drain() {
            self.taken[index].insert(arms[2]);
            if !outcome.is_silent() {
                self.is_new |= self.features.insert((
                    index,
                    arms,
                    times.ilog2().min(4),
                    matches!(outcome, Outcome::Value(_)),
                ));
            }
        }
        outcome
    }

    /// Whether the runs since the last call found something new.
    pub fn was_new(&mut self) -> bool {
        std::mem::take(&mut self.is_new)
    }
}
