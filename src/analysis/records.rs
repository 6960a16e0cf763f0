//! Where records go, for the passes that change how data is represented.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Flow;
use super::flow::Inspection;
use super::sets::{Element, Set, SetId, View};
use super::store::Address;
use super::values::{
    Kind, Origin, {self},
};
use crate::ir::{Base, FunId, Symbols, TagId, VarId};
use crate::source::Span;

/// What a variable or a field may hold.
#[derive(Default)]
pub(crate) struct Kinds {
    pub bases: Vec<Base>,
    pub tags: Vec<TagId>,
    pub functions: bool,
}

impl Flow {
    /// The tags of the records in `set`, found without visiting each record.
    fn tags(&self, set: Set) -> Vec<TagId> {
        let (sets, mut tags) = (&self.store.sets, vec![]);
        let mut pending = Vec::from_iter(Kind::Record.within(sets, set));
        while let Some(set) = pending.pop() {
            let first = sets.first(set);
            match sets.view(set) {
                View::Halves(left, right)
                    if sets.within(Some(set), first.group, 0) != Some(set) =>
                {
                    pending.extend([right, left])
                }
                View::Few(_) | View::Halves(..) => tags.push(values::tag(first)),
            }
        }
        tags
    }

    fn kinds_in(&self, set: Set) -> Kinds {
        let sets = &self.store.sets;
        let bases =
            Base::ALL.into_iter().filter(|&base| sets.contains(set, values::base(base))).collect();
        Kinds {
            bases,
            tags: self.tags(set),
            functions: [Kind::Function, Kind::Builtin]
                .into_iter()
                .any(|kind| kind.within(sets, set).is_some()),
        }
    }

    pub fn kinds(&self, var: VarId) -> Kinds {
        self.kinds_in(self.store.get(Address::of_var(var)))
    }

    /// What each field of the records of `tags` may hold, for each place that builds one.
    pub fn field_kinds(
        &self,
        tags: &FxHashSet<TagId>,
    ) -> impl Iterator<Item = (TagId, usize, Kinds)> {
        let records = self.values.records().filter(|record| tags.contains(&record.tag));
        records.flat_map(|record| {
            record
                .fields
                .iter()
                .enumerate()
                .map(|(i, &field)| (record.tag, i, self.kinds_in(self.store.get(field))))
        })
    }

    /// Each record that may lie anywhere inside the values at `roots`.
    fn inside(&self, roots: impl IntoIterator<Item = Address>) -> Vec<Element> {
        let sets = &self.store.sets;
        let records = |address: Address| Kind::Record.within(sets, self.store.get(address));
        let (mut pending, mut seen, mut found): (Vec<SetId>, _, _) =
            (roots.into_iter().filter_map(records).collect(), FxHashSet::default(), vec![]);
        while let Some(set) = pending.pop() {
            match sets.view(set) {
                _ if !seen.insert(set) => {}
                View::Halves(left, right) => pending.extend([left, right]),
                View::Few(few) => {
                    pending.extend(
                        few.iter()
                            .flat_map(|&record| self.values.fields(record))
                            .filter_map(|&field| records(field)),
                    );
                    found.extend(few);
                }
            }
        }
        found
    }

    /// The tags of the records that the program builds and that `entries` return or an error shows.
    pub fn shown(&self, entries: impl Iterator<Item = FunId>) -> FxHashSet<TagId> {
        let roots =
            entries.map(|entry| self.store.result_of(entry)).chain(self.raised.iter().copied());
        self.inside(roots)
            .into_iter()
            .filter(|&record| self.values.origin(record) != Origin::Input)
            .map(values::tag)
            .collect()
    }

    /// The tags of the records of the input that some pattern takes apart.
    pub fn inspected_inputs(&self) -> FxHashSet<TagId> {
        // The input's records are made first, so they come first in their group.
        let is_input = |inspection: &&Inspection| {
            self.candidates(inspection)
                .is_some_and(|set| self.values.origin(self.store.sets.first(set)) == Origin::Input)
        };
        self.inspections.iter().filter(is_input).map(|inspection| inspection.tag).collect()
    }

    /// The tags of records that may be compared with one of their kind, each with a place.
    pub fn compared(&self, symbols: &Symbols) -> FxHashMap<TagId, Span> {
        let mut compared = FxHashMap::default();
        for comparison in &self.comparisons {
            let [these, those] = comparison.operands.map(|operand| -> FxHashSet<TagId> {
                if comparison.by_identity {
                    self.tags(self.store.get(operand)).into_iter().collect()
                } else {
                    self.inside([operand]).into_iter().map(values::tag).collect()
                }
            });
            for (these, those) in [(&these, &those), (&those, &these)] {
                let kinds: FxHashSet<TagId> =
                    those.iter().map(|&tag| symbols.original(tag)).collect();
                compared.extend(
                    these
                        .iter()
                        .filter(|&&tag| kinds.contains(&symbols.original(tag)))
                        .map(|&tag| (tag, comparison.span)),
                );
            }
        }
        compared
    }

    /// The tags of records that may be called, each with an index into `calls`.
    pub fn called(&self) -> FxHashMap<TagId, usize> {
        let mut seen = FxHashSet::default();
        let calls =
            self.calls.iter().enumerate().filter(|(_, call)| seen.insert(self.operators(call)));
        calls
            .flat_map(|(i, call)| {
                self.tags(self.operators(call)).into_iter().map(move |tag| (tag, i))
            })
            .collect()
    }

    fn candidates(&self, inspection: &Inspection) -> Set {
        self.store.sets.within(
            self.store.get(inspection.subject),
            values::record_group(inspection.tag),
            0,
        )
    }

    /// Pairs of the tag of a pattern and all the tags that come to it. A set of values is listed once.
    pub fn encounters(&self) -> Vec<(Vec<TagId>, Vec<TagId>)> {
        let mut patterns = indexmap::IndexMap::<Set, Vec<TagId>>::new();
        for inspection in &self.inspections {
            patterns.entry(self.store.get(inspection.subject)).or_default().push(inspection.tag);
        }
        patterns.into_iter().map(|(set, patterns)| (patterns, self.tags(set))).collect()
    }

    /// Gives the occurrences that meet the same class. The classes that the input or a
    /// constructor used as a value belongs to are left out.
    pub fn occurrence_classes(&self) -> FxHashMap<TagId, usize> {
        let (sets, records) = (&self.store.sets, self.values.records().count());
        let (mut classes, mut patterns, mut linked) =
            (UnionFind::<usize>::new(records), FxHashMap::default(), FxHashSet::default());
        for inspection in &self.inspections {
            let node = *patterns.entry(inspection.written).or_insert_with(|| classes.new_set());
            let mut pending = Vec::from_iter(self.candidates(inspection));
            while let Some(set) = pending.pop() {
                classes.union(node, sets.first(set).index as usize);
                match sets.view(set) {
                    _ if !linked.insert(set) => {}
                    View::Halves(left, right) => pending.extend([left, right]),
                    View::Few(few) => {
                        for record in few {
                            classes.union(node, record.index as usize);
                        }
                    }
                }
            }
        }
        let (mut fixed, mut members) =
            (FixedBitSet::with_capacity(classes.len()), Vec::from_iter(patterns));
        for (node, record) in self.values.records().enumerate() {
            match record.origin {
                Origin::Input | Origin::Constructor => fixed.insert(classes.find(node)),
                Origin::Written(occurrence) => members.push((occurrence, node)),
            }
        }
        let members =
            members.into_iter().map(|(occurrence, node)| (occurrence, classes.find(node)));
        members.filter(|&(_, class)| !fixed[class]).collect()
    }
}
