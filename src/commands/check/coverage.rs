//! Which arms have run, and what each case did.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::case::Case;
use super::outcome::Outcome;
use super::pool::Behaviour;
use super::subject::Subject;
use crate::eval::{Limits, Observer};

pub(super) struct Coverage {
    /// For each subject, the arms that have run.
    pub taken: Vec<FixedBitSet>,
    /// Numbers a subject, three arms in a row, roughly how often, and whether a value came of it.
    sequences: IndexSet<(usize, [usize; 3], u32, bool), FxBuildHasher>,
    /// For a subject and an arm, those that ran before it in some run that gave a value.
    pairs: FxHashMap<(usize, usize), FixedBitSet>,
    /// Of the runs of the current case.
    pub behaviour: Behaviour,
    path: Path,
}

#[derive(Default)]
struct Path {
    last: [usize; 3],
    steps: FxHashMap<[usize; 3], u32>,
    /// The arms in the order of their first use.
    order: Vec<usize>,
    seen: FixedBitSet,
}

impl Observer for Path {
    fn arm(&mut self, arm: usize) {
        self.last = [self.last[1], self.last[2], arm];
        *self.steps.entry(self.last).or_default() += 1;
        if !self.seen.put(arm) {
            self.order.push(arm);
        }
    }
}

impl Coverage {
    pub fn new(subjects: &[Subject]) -> Coverage {
        let (mut taken, mut path) = (vec![], Path::default());
        for subject in subjects {
            taken.push(FixedBitSet::with_capacity(subject.code.arms.len()));
            path.seen.grow(subject.code.arms.len());
        }
        Coverage {
            taken,
            sequences: IndexSet::default(),
            pairs: FxHashMap::default(),
            behaviour: Behaviour::default(),
            path,
        }
    }

    /// Runs subject number `index`. Only programs that the user wrote are watched.
    pub fn run(&mut self, index: usize, subject: &Subject, case: &Case, limits: Limits) -> Outcome {
        let Case { input, calls } = case;
        if subject.stage.is_some() {
            return subject.run_with(input, calls, limits, &subject.opaque, &mut ());
        }
        self.path.last = [usize::MAX; 3];
        let outcome = subject.run_with(input, calls, limits, &subject.opaque, &mut self.path);
        let gave_value = outcome.value().is_some();
        for (arms, times) in self.path.steps.drain().filter(|_| !outcome.is_silent()) {
            let sequence = (index, arms, times.ilog2().min(4), gave_value);
            self.behaviour.features.push(self.sequences.insert_full(sequence).0);
        }
        while let Some(arm) = self.path.order.pop() {
            self.taken[index].insert(arm);
            self.path.seen.remove(arm);
            if gave_value {
                let before = self.pairs.entry((index, arm)).or_default();
                self.behaviour.has_new_pair |= !self.path.seen.is_subset(before);
                before.union_with(&self.path.seen);
            }
        }
        outcome
    }
}
