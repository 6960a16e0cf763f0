//! What the grammar of the source says of types.

use indexmap::IndexMap;

use super::flow::Flow;
use super::{SortId, skeleton};
use crate::figure::lower::{Lower, as_syntax};
use crate::figure::rule::{Function, evaluator};
use crate::figure::term::{Head, Term};
use crate::rules::{self, List};

impl Flow<'_> {
    /// A new list of one of the source's types, and the type of its items.
    pub fn own_list(&mut self, list: List) -> (SortId, SortId) {
        let (id, item) = (self.fresh(), self.part());
        self.add_form(id, Head::Record(list.nil.into()), vec![]);
        self.add_form(id, Head::Record(list.cons.into()), vec![item, id]);
        self.sorts.all[id].list_name = Some(list.name.into());
        if let rules::Sort::Named(name) = list.item
            && self.lists.contains_key(&**name)
        {
            return (id, item);
        }
        let declared = self.declared(list.item);
        self.constraints.flows.extend(declared.map(|declared| (declared, item)));
        (id, item)
    }

    /// `None` for `Any`.
    pub fn declared(&mut self, ty: &rules::Sort) -> Option<SortId> {
        match ty {
            rules::Sort::Base(base) => Some(self.fixed(base.name())),
            rules::Sort::Named(name) if let Some(&list) = self.lists.get(&**name) => {
                Some(self.own_list(list).0)
            }
            rules::Sort::Named(name)
                if self.set.racket.is_some() || self.fixed.contains_key(name) =>
            {
                Some(self.fixed(name))
            }
            rules::Sort::Named(name) => {
                let mut all =
                    self.set.grammar.iter().flat_map(|production| &production.alternatives);
                let count = all.find_map(|form| form.fields_of(name))?.len();
                Some(self.nominal(Head::Record(name.clone()).blank(count), None).0)
            }
            rules::Sort::List(ty) => {
                let ((list, item), declared) = (self.list(), self.declared(ty));
                self.constraints.flows.extend(declared.map(|declared| (declared, item)));
                Some(list)
            }
            rules::Sort::Any | rules::Sort::Record(..) | rules::Sort::Form(_) => None,
        }
    }

    pub fn grammar(&mut self) {
        let (set, mut all) = (self.set, vec![]);
        for production in &set.grammar {
            let is_fixed = !production.is_open && !self.lists.contains_key(&*production.name);
            let owner = is_fixed.then(|| self.fixed(&production.name));
            all.extend(production.alternatives.iter().map(|alternative| (owner, alternative)));
        }
        for (owner, alternative) in all {
            if let rules::Sort::Record(name, fields) = alternative {
                if self.lists.contains_key(&**name) {
                    continue;
                }
                for (i, field) in fields.iter().enumerate() {
                    let place = self.declared(&field.sort).unwrap_or_else(|| self.place(name, i));
                    self.sorts.places.insert((name.clone(), i), place);
                    self.sorts.hints.extend(field.name.clone().map(|own| ((name.clone(), i), own)));
                }
                let (id, parts) =
                    self.nominal(Head::Record(name.clone()).blank(fields.len()), owner);
                // Another type may have named the record before its fields were known.
                let places = (0..parts.len()).map(|i| self.place(name, i)).collect();
                self.add_form(id, Head::Record(name.clone()), places);
            } else if let (Some(owner), rules::Sort::Form(form)) = (owner, alternative) {
                let mut form = Lower { racket: set.racket.as_ref() }.expr(form);
                as_syntax(&mut form);
                self.alternative(owner, &form);
            } else if let (Some(owner), Some(other)) = (owner, self.declared(alternative)) {
                self.sorts.all[owner].includes.insert(other);
            }
        }
    }

    /// A pattern by which the evaluator tells a form of its terms.
    fn alternative(&mut self, owner: SortId, form: &Term) {
        match (&form.head, form.library()) {
            (Head::Typed(ty), _) => {
                let base = self.fixed(ty);
                self.sorts.all[owner].includes.insert(base);
            }
            (_, Some(("or" | "and", parts))) => {
                parts.iter().for_each(|part| self.alternative(owner, part))
            }
            _ if form.head == Head::Datum || form.is_literal() || form.is_constructor() => {
                self.nominal(skeleton(form, &mut vec![]), Some(owner));
            }
            _ => self.sorts.all[owner].is_open |= form.variable().is_none(),
        }
    }

    /// In ordinary Racket nothing declares what the evaluator takes, so its parameter is fixed here:
    /// the one that it matches as a term, or else the one that its conditions ask most about.
    pub fn terms_of(&mut self, functions: &[Function]) {
        let evaluator = evaluator(functions);
        let Some(evaluator) = evaluator.filter(|_| self.set.racket.is_some()) else { return };
        let is_stack = |name: &String| {
            self.set.grammar.iter().any(|one| one.is_continuation && one.name == *name)
        };
        let mut votes = IndexMap::<(usize, Option<SortId>), usize>::new();
        for rule in &evaluator.rules {
            for (i, part) in rule.left.parts.iter().enumerate() {
                let form = skeleton(part, &mut vec![]);
                let owner = self.owners.get(&form).copied().filter(|&id| {
                    self.sorts.all[id].fixed.as_ref().is_some_and(|name| !is_stack(name))
                });
                let owner = owner.or(self
                    .fixed
                    .get("Term")
                    .copied()
                    .filter(|_| matches!(part.head, Head::Typed(_))));
                let is_asked = |test: &Term| {
                    test.parts.contains(part)
                        && test.head.name().is_some_and(|name| {
                            name.ends_with('?') && !matches!(name, "eq?" | "equal?" | "zero?")
                        })
                };
                let asks = rule.conditions.iter().any(|condition| condition.value.any(&is_asked));
                *votes.entry((i, owner)).or_default() +=
                    if owner.is_some() { 2 } else { usize::from(asks) };
            }
        }
        if let Some(((i, owner), _)) =
            votes.into_iter().rev().filter(|vote| vote.1 > 1).max_by_key(|vote| vote.1)
        {
            let terms = owner.unwrap_or_else(|| self.fixed("Term"));
            self.sorts.places.insert((evaluator.name.clone(), i), terms);
        }
    }
}
