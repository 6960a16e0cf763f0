//! Gives each type of the grammar a name and some letters, and each variable a letter of its type.
//! All go by the `usage` of the source.

mod letters;
mod rename;
mod types;
mod usage;

use indexmap::{IndexMap, IndexSet};
use usage::Usages;

use super::names::{Names, Spelling, conventional_type};
use super::rule::{Function, evaluator};
use super::sorts::{RESULT, SortId, Sorts};
use crate::rules::Role;

/// A type that the grammar shows.
pub(crate) struct Shown {
    pub name: String,
    /// The first is the one for its fields.
    pub letters: Vec<String>,
}

pub(crate) struct Metavariables {
    pub shown: IndexMap<SortId, Shown>,
}

impl Metavariables {
    pub(super) fn new(
        sorts: &mut Sorts,
        functions: &[Function],
        notation: &Names,
        is_racket: bool,
    ) -> Self {
        if is_racket {
            let usages = Usages::new(sorts, functions, notation);
            find_names(sorts, &usages);
        }
        // An environment and a stack stay two types, although both are lists of values.
        let before = Usages::new(sorts, functions, notation);
        sorts.merge(|id, sort| {
            let (usage, usual) = (before.of(id), before.of(id).usual());
            let spelling = Spelling::new(usual, notation);
            let is_own =
                if spelling.is_short() { usage.is_parameter(usual) } else { sort.is_atomic() };
            (is_own || spelling.is_declared || conventional_type(usual).is_some())
                .then_some(spelling.letter)
        });
        let usages = Usages::new(sorts, functions, notation);
        let evaluator = evaluator(functions);
        let answer = evaluator.and_then(|mode| sorts.id_of_place(&mode.name, RESULT));
        let answer = answer.filter(|&id| !sorts.get(id).is_atomic());
        let mut ids = reachable(sorts, functions, answer);
        ids.retain(|&id| Some(id) == answer || !is_inlined(id, sorts, &usages));
        let names = types::names(&ids, sorts, &usages, answer);
        let shown = names.into_iter().map(|(id, name)| (id, Shown { name, letters: vec![] }));
        let mut shown = shown.collect();
        letters::choose(&mut shown, sorts, &usages, notation);
        Metavariables { shown }
    }
}

/// An input that the rules only pass on is a name, or a list of names, if the source calls it so.
fn find_names(sorts: &mut Sorts, usages: &Usages) {
    for id in usages.ids() {
        match (usages.of(id).usual(), sorts.item_of(id)) {
            ("x" | "var" | "id" | "name" | "param", _) => sorts.assume_symbols(id),
            ("xs" | "vars" | "ids" | "names" | "params" | "formals", Some(item)) => {
                sorts.assume_symbols(item)
            }
            _ => {}
        }
    }
}

/// The types of the modes' parameters and variables, and all that those are made of.
fn reachable(sorts: &Sorts, functions: &[Function], answer: Option<SortId>) -> IndexSet<SortId> {
    let mut seen = IndexSet::new();
    for mode in functions.iter().filter(|function| function.role == Role::Mode) {
        seen.extend((0..mode.params.len()).filter_map(|i| sorts.id_of_place(&mode.name, i)));
    }
    for (function, rules) in functions.iter().zip(&sorts.variables) {
        for &id in rules.iter().flat_map(IndexMap::values).filter(|_| function.role != Role::Helper)
        {
            let is_known = sorts.get(id).fixed.is_some() || !sorts.get(id).is_atomic();
            seen.extend(is_known.then(|| sorts.find(id)));
        }
    }
    seen.extend(answer);
    let mut next = 0;
    while let Some(sort) = seen.get_index(next).map(|&id| sorts.get(id)) {
        let parts = sort.includes.iter().chain(sort.shown_forms().flat_map(|form| form.1));
        seen.extend(parts.map(|&id| sorts.find(id)));
        next += 1;
    }
    seen
}

/// A type of one form that no variable has is shown as that form.
fn is_inlined(id: SortId, sorts: &Sorts, usages: &Usages) -> bool {
    let Some((_, parts)) = sorts.get(id).only_form() else { return false };
    usages.of(id).counts.values().all(|&count| count == 0)
        && parts.iter().all(|&part| sorts.find(part) != id)
}
