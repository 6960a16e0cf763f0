//! The inputs that are worth mutating, and which of them to take next.

use fastrand::Rng;

use super::path::Behaviour;

pub(super) struct Pool<Input> {
    /// The number of nodes of an input.
    size: fn(&Input) -> usize,
    /// Those that failed, and those that gave a value.
    entries: [Vec<Entry<Input>>; 2],
    /// For each feature, how many cases had it.
    cases: Vec<usize>,
    /// Where the entry is that the current case is a mutant of.
    parent: Option<(usize, usize)>,
}

struct Entry<Input> {
    input: Input,
    features: Vec<usize>,
    /// How often it has been taken.
    uses: usize,
}

impl<Input: Clone> Pool<Input> {
    pub fn new(size: fn(&Input) -> usize) -> Self {
        Pool { size, entries: [vec![], vec![]], cases: vec![], parent: None }
    }

    /// Ends a case. Its input is kept if it did something new. If it only did what is rarest in
    /// its parent, it takes the parent's place: so changes that show only together can gather.
    pub fn offer(
        &mut self,
        input: Input,
        Behaviour { features, has_new_pair }: Behaviour,
        gave_value: bool,
    ) {
        const LARGEST_HEIR: usize = 80;
        let (parent, mut is_new) = (self.parent.take(), has_new_pair);
        for &feature in &features {
            self.cases.resize(self.cases.len().max(feature + 1), 0);
            is_new |= self.cases[feature] == 0;
            self.cases[feature] += 1;
        }
        if is_new {
            self.entries[usize::from(gave_value)].push(Entry { input, features, uses: 0 });
        } else if let Some((kind, index)) = parent {
            let parent = &mut self.entries[kind][index];
            let rarest = parent.features.iter().min_by_key(|&&feature| self.cases[feature]);
            if rarest.is_some_and(|feature| features.contains(feature))
                && ((self.size)(&parent.input)..=LARGEST_HEIR).contains(&(self.size)(&input))
            {
                (parent.input, parent.features) = (input, features);
            }
        }
    }

    /// Starts a case, with the input to mutate if it is to have one.
    pub fn start(&mut self, mutates: bool, rng: &mut Rng) -> Option<Input> {
        self.parent = mutates.then(|| self.choose(rng)).flatten();
        let entry = self.parent.map(|(kind, index)| &mut self.entries[kind][index])?;
        entry.uses += 1;
        Some(entry.input.clone())
    }

    /// An input to take parts from.
    pub fn donor(&self, rng: &mut Rng) -> Option<Input> {
        self.choose(rng).map(|(kind, index)| self.entries[kind][index].input.clone())
    }

    /// The best of a few: small, seldom taken, and doing what few cases do (as in AFLFast, by
    /// Böhme et al.). Mostly one that gave a value, since a failure hides all that would follow.
    fn choose(&self, rng: &mut Rng) -> Option<(usize, usize)> {
        let kind = usize::from(rng.u8(..4) > 0 && !self.entries[1].is_empty());
        let cost = |entry: &Entry<Input>| {
            let rarest = entry.features.iter().map(|&feature| self.cases[feature]).min();
            (rarest.unwrap_or(0) + entry.uses) * ((self.size)(&entry.input) + 5)
        };
        let few = (0..4).filter_map(|_| rng.choice(0..self.entries[kind].len()));
        few.min_by_key(|&index| cost(&self.entries[kind][index])).map(|index| (kind, index))
    }
}
