//! Which arms have run, and what is new in a case.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::case::Case;
use super::outcome::Observation;
use super::path::{Behaviour, Path};
use super::programs::{Program, Programs};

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
    is_watched: Vec<bool>,
}

impl Coverage {
    pub fn new(subjects: &[Program]) -> Coverage {
        let (mut taken, mut path) = (vec![], Path::default());
        for subject in subjects {
            taken.push(FixedBitSet::with_capacity(subject.arms.len()));
            path.seen.grow(subject.arms.len());
        }
        Coverage {
            taken,
            sequences: IndexSet::default(),
            pairs: FxHashMap::default(),
            behaviour: Behaviour::default(),
            path,
            is_watched: subjects.iter().map(|subject| subject.is_watched).collect(),
        }
    }

    /// Runs subject number `index`.
    pub fn run<P: Programs>(
        &mut self,
        programs: &mut P,
        index: usize,
        case: &Case<P::Input>,
    ) -> Observation {
        if !self.is_watched[index] {
            return programs.run(index, case, 1, None);
        }
        self.path.last = [usize::MAX; 3];
        let observation = programs.run(index, case, 1, Some(&mut self.path));
        let outcome = &observation.outcome;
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
        observation
    }
}
