//! The inputs on which two programs agree, although they pass different arguments to a function
//! that both have.
//!
//! A fault may spoil a value long before a result shows it. Say that one program joins a class's
//! fields to its parent's in the wrong order. Its `select` gets another list of names as soon as
//! both classes have a field. But the results differ only if the object is also built of the
//! right number of values, those differ, and one is read. The search gets there in small steps
//! if it stays near the inputs that have come part of the way.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use fastrand::Rng;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use super::subject::Subject;
use crate::commands::check::path::Path;
use crate::eval::{Cause, Heap, Input, Observer, Value, ValuePrinter};
use crate::ir::{Base, FunId, SiteId};

/// Only so many calls of a run are looked at, and so many parts of each argument.
const MOST_CALLS: usize = 100;
const MOST_PARTS: usize = 12;

#[derive(Default)]
pub(super) struct Leads {
    /// For each of the two programs, a common number for each function that both have.
    shared: [FxHashMap<FunId, usize>; 2],
    /// For each program and shared function, a hash of the arguments in the current case.
    hashes: [Vec<u64>; 2],
    /// How often the first program has taken each arm in the current case.
    arms: BTreeMap<usize, u32>,
    /// By the shared function whose arguments have differed.
    groups: IndexMap<usize, Group>,
}

#[derive(Default)]
struct Group {
    /// In how many cases the arguments have differed.
    cases: usize,
    /// The best of those cases for each arm, and for each small number of times that it has run.
    leads: IndexMap<(usize, u32), Lead, FxBuildHasher>,
}

struct Lead {
    input: Rc<Input>,
    gave_value: bool,
    uses: usize,
}

impl Leads {
    /// Only if the user has written both programs: a stage seldom has a fault.
    pub fn new(subjects: &[Subject]) -> Option<Leads> {
        let [first, second @ Subject { stage: None, .. }] = subjects else { return None };
        let mut leads = Leads::default();
        let others = functions(second);
        for (signature, function) in functions(first) {
            if let Some(&other) = others.get(&signature) {
                let number = leads.shared[0].len();
                leads.shared[0].insert(function, number);
                leads.shared[1].insert(other, number);
            }
        }
        Some(leads)
    }

    /// What watches a run of a `subject`, which is `program` number 0 or 1, and fills its `path`.
    pub fn watcher<'a>(
        &'a mut self,
        program: usize,
        subject: &'a Subject,
        path: &'a mut Path,
    ) -> Watcher<'a> {
        let shared = &self.shared[program];
        self.hashes[program] = vec![0; shared.len()];
        if program == 0 {
            self.arms.clear();
        }
        let arms = (program == 0).then_some(&mut self.arms);
        Watcher { subject, shared, hashes: &mut self.hashes[program], arms, path, calls: 0 }
    }

    /// Ends the case of an input on which the programs agree.
    pub fn offer(&mut self, input: &Input, gave_value: bool) {
        /// Up to this size the newer of two inputs wins, so that changes can gather in a lead.
        const SMALL: usize = 45;
        let [ours, theirs] = &self.hashes;
        let mut copy = None;
        for function in (0..ours.len().min(theirs.len())).filter(|&i| ours[i] != theirs[i]) {
            let input = copy.get_or_insert_with(|| Rc::new(input.clone()));
            let group = self.groups.entry(function).or_default();
            group.cases += 1;
            for (&arm, &times) in &self.arms {
                let new = || Lead { input: input.clone(), gave_value, uses: 0 };
                let lead = group.leads.entry((arm, times.min(3))).or_insert_with(new);
                if gave_value && !lead.gave_value {
                    *lead = new();
                } else if gave_value == lead.gave_value
                    && input.nodes.len() <= lead.input.nodes.len().max(SMALL)
                {
                    lead.input = input.clone();
                }
            }
        }
    }

    /// An input to change: one that has seldom been taken, for a function that seldom differs.
    pub fn choose(&mut self, rng: &mut Rng) -> Option<Input> {
        let few = (0..4).filter_map(|_| rng.choice(0..self.groups.len()));
        let group = few.min_by_key(|&index| self.groups[index].cases)?;
        let leads = &mut self.groups[group].leads;
        let cost = |lead: &Lead| (lead.uses + 1) * if lead.gave_value { 1 } else { 2 };
        let few = (0..4).filter_map(|_| rng.choice(0..leads.len()));
        let index = few.min_by_key(|&index| cost(&leads[index]))?;
        leads[index].uses += 1;
        Some(Input::clone(&leads[index].input))
    }
}

/// The functions at the top level, by their names and numbers of parameters.
fn functions(subject: &Subject) -> IndexMap<(String, usize), FunId> {
    let mut functions = IndexMap::new();
    for def in &subject.unit.program.defs {
        functions.insert((subject.unit.symbols.fun_name(def.id), def.params.len()), def.id);
    }
    functions
}

pub(super) struct Watcher<'a> {
    subject: &'a Subject,
    shared: &'a FxHashMap<FunId, usize>,
    hashes: &'a mut [u64],
    arms: Option<&'a mut BTreeMap<usize, u32>>,
    path: &'a mut Path,
    calls: usize,
}

impl Watcher<'_> {
    /// Hashes the first parts of a value, as long as the `budget` lasts. All records look alike
    /// but for their fields, and so do all functions and what stands for them.
    fn hash(
        &self,
        value: Value,
        printer: &ValuePrinter,
        budget: &mut usize,
        hasher: &mut FxHasher,
    ) {
        let Some(rest) = budget.checked_sub(1) else { return };
        *budget = rest;
        match (value.tag(), value.base()) {
            (Some(tag), _) if !self.subject.opaque.contains(tag) => {
                printer.fields(value).len().hash(hasher);
                for &field in printer.fields(value) {
                    self.hash(field, printer, budget, hasher);
                }
            }
            (_, Some(Base::String)) => printer.text(value).hash(hasher),
            (_, Some(_)) => printer.start(value).hash(hasher),
            (_, None) => {}
        }
    }
}

impl Observer for Watcher<'_> {
    const SEES_CALLS: bool = true;

    fn enter(
        &mut self,
        _: Option<SiteId>,
        function: FunId,
        arguments: &[Value],
        _: usize,
        heap: &Heap,
    ) -> Result<(), Cause> {
        if self.calls < MOST_CALLS
            && let Some(&number) = self.shared.get(&function)
        {
            self.calls += 1;
            let printer = ValuePrinter::new(heap, &self.subject.unit.symbols);
            let mut hasher = FxHasher::default();
            self.hashes[number].hash(&mut hasher);
            for &argument in arguments {
                self.hash(argument, &printer, &mut { MOST_PARTS }, &mut hasher);
            }
            self.hashes[number] = hasher.finish();
        }
        Ok(())
    }

    fn arm(&mut self, arm: usize) {
        self.path.arm(arm);
        if let Some(arms) = &mut self.arms
            && self.calls < MOST_CALLS
        {
            *arms.entry(arm).or_default() += 1;
        }
    }
}
