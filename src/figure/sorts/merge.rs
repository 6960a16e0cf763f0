//! Makes one of the types that a reader would take for the same.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Sort, SortId, Sorts, pair_form};
use crate::figure::term::Head;

impl Sorts {
    /// Types for which `own_letter` differs stay apart.
    pub(in crate::figure) fn merge(
        &mut self,
        own_letter: impl Fn(SortId, &Sort) -> Option<String>,
    ) {
        let roots: Vec<SortId> = self.all.ids().filter(|&id| self.root(id) == id).collect();
        let roots: Vec<_> =
            roots.into_iter().map(|id| (id, own_letter(id, &self.all[id]))).collect();
        for (id, letter) in
            roots.iter().filter(|root| self.all[root.0].fixed.is_none()).collect::<Vec<_>>()
        {
            self.drop_implied(*id);
            let sort = &self.all[*id];
            let may_be_more = sort.is_open && (sort.is_tested || letter.as_deref() == Some("v"));
            if sort.includes.len() == 1 && sort.shown_forms().next().is_none() && !may_be_more {
                self.all[*id].parent = Some(sort.includes[0]);
            }
        }
        for &(id, _) in &roots {
            self.absorb_fields(id);
            self.join_list(id);
        }
        // Twice, for lists of lists.
        self.merge_alike(&roots);
        self.merge_alike(&roots);
    }

    /// `Integer` says nothing beside a `Term` that may be one, nor a symbol beside `Symbol`.
    fn drop_implied(&mut self, id: SortId) {
        let mut includes = take(&mut self.all[id].includes);
        let inner = includes.iter().flat_map(|&other| &self.get(other).includes);
        let implied: FxHashSet<SortId> =
            inner.copied().filter(|&own| self.get(own).is_atomic()).collect();
        if includes
            .iter()
            .chain(&implied)
            .any(|&other| self.get(other).fixed.as_deref() == Some("Symbol"))
        {
            self.all[id].forms.retain(|form, _| !matches!(form.head, Head::Symbol(_)));
        }
        includes.retain(|other| !implied.contains(other));
        self.all[id].includes = includes;
    }

    /// Subterms that are terms or else of a base type are just terms, of which the evaluator's own
    /// patterns then have not shown all: one that substitutes has no case for a variable.
    fn absorb_fields(&mut self, id: SortId) {
        if self.all[id].fixed.is_none() {
            return;
        }
        let fields: Vec<SortId> = self.all[id].forms.values().flatten().copied().collect();
        for field in fields {
            let (field, sort) = (self.find(field), self.get(field));
            let mut others = sort.includes.iter().filter(|&&other| other != id);
            let is_plain =
                sort.fixed.is_none() && sort.forms.is_empty() && sort.includes.contains(&id);
            if is_plain && others.all(|&other| self.get(other).is_base()) {
                let includes = take(&mut self.all[field].includes);
                self.all[id].includes.extend(includes.into_iter().filter(|&other| other != id));
                self.all[field].parent = Some(id);
            }
        }
    }

    /// A pair that only ever extends a list is of that list's type.
    fn join_list(&mut self, id: SortId) {
        let pair = pair_form();
        let parts = |id: SortId| {
            self.get(id).forms.get(&pair).map(|parts| [0, 1].map(|i| self.find(parts[i])))
        };
        if let Some([item, list]) = parts(id).filter(|_| self.get(id).only_form().is_some())
            && parts(list) == Some([item, list])
        {
            self.unify(id, list);
        }
    }

    fn merge_alike(&mut self, roots: &[(SortId, Option<String>)]) {
        let mut seen = FxHashMap::default();
        for (id, letter) in roots {
            let (sort, mut forms) = (&self.all[*id], vec![]);
            if sort.parent.is_some() || sort.fixed.is_some() {
                continue;
            }
            for (form, parts) in &sort.forms {
                let parts =
                    parts.iter().map(|&part| Some(self.find(part)).filter(|part| part != id));
                forms.push((form.clone(), Vec::from_iter(parts)));
            }
            forms.sort_by_key(|form| form.1.len());
            let first =
                *seen.entry((letter, forms, Vec::from_iter(sort.includes.clone()))).or_insert(*id);
            self.unify(first, *id);
        }
    }

    /// Takes a type of which nothing is known for Racket's symbols.
    pub(in crate::figure) fn assume_symbols(&mut self, id: SortId) {
        let id = self.find(id);
        if self.all[id].is_atomic() && self.all[id].fixed.is_none() {
            let known = self
                .all
                .iter()
                .find(|entry| entry.1.fixed.as_deref() == Some("Symbol"))
                .map(|entry| entry.0);
            self.all[id].parent = known;
            self.all[id].fixed = known.is_none().then(|| "Symbol".into());
        }
    }
}
