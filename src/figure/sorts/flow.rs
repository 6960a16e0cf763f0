//! The places of a machine, and the flows between them, while they are being collected.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::solve::Constraints;
use super::{Sort, SortId, Sorts};
use crate::figure::term::{Head, Term};
use crate::rules::{List, RuleSet};
use crate::surface::Variable;

pub(super) struct Flow<'a> {
    pub set: &'a RuleSet,
    pub sorts: Sorts,
    pub constraints: Constraints,
    pub fixed: FxHashMap<String, SortId>,
    /// The type of each record and piece of syntax, wherever it stands.
    pub owners: IndexMap<Term, SortId>,
    /// The types of list that are made of records, by their names and by those of their records.
    pub lists: FxHashMap<&'a str, List<'a>>,
    pub arities: FxHashMap<&'a str, usize>,
    pub variables: IndexMap<Variable, SortId>,
}

impl Flow<'_> {
    pub fn fresh(&mut self) -> SortId {
        self.sorts.all.push(Sort::default())
    }

    pub fn unknown(&mut self) -> SortId {
        self.sorts.all.push(Sort { is_open: true, ..Sort::default() })
    }

    /// A place inside a list, a table or a function.
    pub fn part(&mut self) -> SortId {
        self.sorts.all.push(Sort { is_part: true, ..Sort::default() })
    }

    pub fn fixed(&mut self, name: &str) -> SortId {
        let sort = || Sort { fixed: Some(name.into()), ..Sort::default() };
        *self.fixed.entry(name.into()).or_insert_with(|| self.sorts.all.push(sort()))
    }

    pub fn flow(&mut self, from: SortId, to: SortId) {
        self.constraints.flows.push((from, to));
    }

    pub fn add_form(&mut self, id: SortId, head: Head, parts: Vec<SortId>) -> SortId {
        self.sorts.all[id].forms.insert(head.blank(parts.len()), parts);
        id
    }

    /// A value that is built of `values`.
    pub fn built(&mut self, head: Head, values: &[SortId]) -> SortId {
        let (id, parts) = (self.fresh(), Vec::from_iter(values.iter().map(|_| self.part())));
        self.constraints.flows.extend(values.iter().copied().zip(parts.iter().copied()));
        self.add_form(id, head, parts)
    }

    pub fn place(&mut self, name: &str, i: usize) -> SortId {
        *self
            .sorts
            .places
            .entry((name.into(), i))
            .or_insert_with(|| self.sorts.all.push(Sort::default()))
    }

    pub fn send(&mut self, from: SortId, name: &str, i: usize) {
        let to = self.place(name, i);
        self.flow(from, to);
    }

    /// The type of a record or a piece of syntax, with those of its holes. `owner` declares it.
    pub fn nominal(&mut self, form: Term, owner: Option<SortId>) -> (SortId, Vec<SortId>) {
        let id = owner.or(self.owners.get(&form).copied()).unwrap_or_else(|| self.fresh());
        self.owners.entry(form.clone()).or_insert(id);
        if !self.sorts.all[id].forms.contains_key(&form) {
            let parts = (0..form.count(&Term::is_wildcard)).map(|i| match form.head.name() {
                Some(name) => self.place(name, i),
                None => self.fresh(),
            });
            let parts = parts.collect();
            self.sorts.all[id].forms.insert(form.clone(), parts);
        }
        (id, self.sorts.all[id].forms[&form].clone())
    }

    /// The numbers of IDL are integers. A Racket evaluator may ask for that too.
    pub fn number(&mut self) -> SortId {
        let is_integer = self.set.racket.is_none()
            || self.fixed.contains_key("Integer") && !self.fixed.contains_key("Number");
        self.fixed(if is_integer { "Integer" } else { "Number" })
    }
}
