//! The arms that one run takes, and what is kept of them for a case.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::eval::Observer;

#[derive(Default)]
pub(super) struct Path {
    pub last: [usize; 3],
    pub steps: FxHashMap<[usize; 3], u32>,
    /// The arms in the order of their first use.
    pub order: Vec<usize>,
    pub seen: FixedBitSet,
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

/// What a case did.
#[derive(Default)]
pub(super) struct Behaviour {
    /// The numbers of its sequences of arms.
    pub features: Vec<usize>,
    /// Two arms met that never had.
    pub has_new_pair: bool,
}
