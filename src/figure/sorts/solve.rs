//! Finds the types, once it is known where values flow.

use std::mem::{replace, take};

use super::{Sort, SortId, Sorts, pair_form};
use crate::support::{Id, IdSet, IdVec};

#[derive(Default)]
pub(super) struct Constraints {
    /// Values go from the first place to the second.
    pub flows: Vec<(SortId, SortId)>,
    /// A place is taken apart as if it had the second type.
    pub witnesses: Vec<(SortId, SortId)>,
    /// The places that a pattern reads, and those of them that are said to hold this type of number.
    pub inputs: Vec<SortId>,
    pub numerals: Vec<(SortId, SortId)>,
    /// A rule is for the values at these places that some pattern does not match.
    pub excluded: Vec<SortId>,
    /// If the first holds pairs, the third holds their nth parts. Of other values we know no parts.
    pub selections: Vec<(SortId, usize, SortId)>,
}

/// What flows into a place.
#[derive(Clone, Copy, Default, PartialEq)]
enum Inflow {
    #[default]
    Nothing,
    Fixed(SortId),
    Various,
}

impl Sorts {
    pub(super) fn solve(&mut self, constraints: Constraints) {
        let inflows = self.inflows(&constraints);
        let Constraints { flows, witnesses, mut inputs, excluded, mut selections, .. } =
            constraints;
        let fed: IdSet<SortId> = flows.iter().map(|flow| flow.1).collect();
        inputs.retain(|&input| !fed.contains(input) && !self.all[input].is_part);
        for (id, inflow) in inflows.iter() {
            if let Inflow::Fixed(fixed) = *inflow {
                self.all[id].parent = Some(fixed).filter(|&fixed| fixed != id);
            }
        }
        for (from, to) in flows.into_iter().filter(|flow| inflows[flow.0] != Inflow::Nothing) {
            self.unify(from, to);
        }
        for (place, witness) in witnesses {
            if self.get(place).fixed.is_none() {
                self.unify(place, witness);
            }
        }
        let pair = pair_form();
        loop {
            let before = selections.len();
            selections.retain(|&(whole, i, part)| {
                let Some(own) = self.get(whole).forms.get(&pair).map(|parts| parts[i]) else {
                    return true;
                };
                self.unify(own, part);
                false
            });
            if selections.len() == before {
                break;
            }
        }
        for (_, _, part) in selections {
            let part = self.find(part);
            self.all[part].is_open |= self.all[part].fixed.is_none();
        }
        // The patterns for an input are not all its forms, if a rule takes the others.
        let inputs: IdSet<SortId> = inputs.into_iter().map(|input| self.find(input)).collect();
        for id in excluded {
            let id = self.find(id);
            self.all[id].is_open |= inputs.contains(id) && self.all[id].fixed.is_none();
        }
        self.open_parts();
    }

    /// A list or a table from an unknown place may hold anything.
    fn open_parts(&mut self) {
        let mut pending: Vec<SortId> = self.all.ids().filter(|&id| self.all[id].is_open).collect();
        while let Some(id) = pending.pop() {
            let containers = self.all[id]
                .forms
                .iter()
                .filter(|form| matches!(form.0.library(), Some(("cons" | "hash-set" | "box", _))));
            let parts: Vec<SortId> =
                containers.flat_map(|form| form.1).map(|&part| self.find(part)).collect();
            for part in parts {
                if self.all[part].fixed.is_none() && !replace(&mut self.all[part].is_open, true) {
                    pending.push(part);
                }
            }
        }
    }

    fn inflows(&self, constraints: &Constraints) -> IdVec<SortId, Inflow> {
        let Constraints { flows, inputs, numerals, .. } = constraints;
        let (mut targets, mut sources) =
            (self.all.table::<Vec<SortId>>(), self.all.table::<Vec<SortId>>());
        for &(from, to) in flows {
            targets[from].push(to);
            sources[to].push(from);
        }
        let mut inflows: IdVec<SortId, Inflow> = self.all.table();
        for (id, sort) in self.all.iter() {
            if sort.fixed.is_some() {
                inflows[id] = Inflow::Fixed(id);
            } else if sort.is_open || sort.is_part || !sort.forms.is_empty() {
                inflows[id] = Inflow::Various;
            }
        }
        let forward = |inflows: &mut IdVec<SortId, Inflow>| {
            let mut pending: Vec<SortId> =
                self.all.ids().filter(|&id| inflows[id] != Inflow::Nothing).collect();
            while let Some(from) = pending.pop() {
                for &to in targets[from].iter().filter(|&&to| self.all[to].fixed.is_none()) {
                    let is_new = inflows[to] == Inflow::Nothing;
                    if inflows[to] != inflows[from] && inflows[to] != Inflow::Various {
                        inflows[to] = if is_new { inflows[from] } else { Inflow::Various };
                        pending.push(to);
                    }
                }
            }
        };
        forward(&mut inflows);
        // An input is what it is used as, and a type of the grammar says more than a base type.
        let mut fixed: Vec<SortId> =
            self.all.ids().filter(|&id| self.all[id].fixed.is_some()).collect();
        fixed.sort_by_key(|&id| self.all[id].is_atomic());
        let mut pending: Vec<SortId> =
            inputs.iter().copied().filter(|&input| sources[input].is_empty()).collect();
        let (mut fed, mut seen) = (IdSet::default(), IdSet::default());
        while let Some(from) = pending.pop() {
            pending.extend(targets[from].iter().filter(|_| !fed.contains(from)));
            fed.insert(from);
        }
        for ty in fixed {
            let mut pending = vec![ty];
            while let Some(to) = pending.pop() {
                for &from in &sources[to] {
                    let is_free = inflows[from] == Inflow::Nothing && fed.contains(from);
                    let is_narrow = inflows[from] == Inflow::Fixed(ty) && !self.all[ty].is_atomic();
                    if (is_free || is_narrow) && seen.insert(from) {
                        inflows[from] = Inflow::Fixed(ty);
                        pending.push(from);
                    }
                }
            }
        }
        // Any other input may be anything, unless its name says what.
        let numerals = numerals.iter().map(|&(input, number)| (input, Inflow::Fixed(number)));
        for (input, inflow) in numerals.chain(inputs.iter().map(|&input| (input, Inflow::Various)))
        {
            if inflows[input] == Inflow::Nothing && sources[input].is_empty() {
                inflows[input] = inflow;
            }
        }
        forward(&mut inflows);
        inflows
    }

    /// A fixed type stays as it is, and becomes an alternative of the other.
    pub(super) fn unify(&mut self, this: SortId, that: SortId) {
        let mut pending = vec![(this, that)];
        while let Some((this, that)) = pending.pop() {
            let [mut this, mut that] = [this, that].map(|id| self.root(id));
            let weight = |sort: &Sort| (sort.fixed.is_none(), sort.forms.len());
            if (weight(&self.all[this]), that.index()) < (weight(&self.all[that]), this.index()) {
                (this, that) = (that, this);
            }
            if this == that || self.all[this].fixed.is_some() {
                continue;
            } else if self.all[that].fixed.is_some() {
                self.all[this].includes.insert(that);
                continue;
            }
            let (old, new) = (take(&mut self.all[that]), &mut self.all[this]);
            new.includes.extend(old.includes);
            new.list_name = new.list_name.take().or(old.list_name);
            new.is_open |= old.is_open;
            new.has_function |= old.has_function;
            new.is_tested |= old.is_tested;
            new.is_table |= old.is_table;
            for (form, parts) in old.forms {
                let own = new.forms.entry(form).or_insert_with(|| parts.clone());
                pending.extend(own.iter().copied().zip(parts));
            }
            self.all[that].parent = Some(this);
        }
    }

    /// As `find`, and shortens the way.
    pub(super) fn root(&mut self, mut id: SortId) -> SortId {
        let root = self.find(id);
        while let Some(parent) = self.all[id].parent {
            self.all[id].parent = Some(root);
            id = parent;
        }
        root
    }
}
