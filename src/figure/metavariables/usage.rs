//! What the source calls the values of each type.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::figure::names::{Names, UNNAMED, conventional_type, stem};
use crate::figure::rule::{Function, evaluator};
use crate::figure::sorts::{SortId, Sorts};
use crate::rules::Role;

/// What the modes and `main` call things counts far more than what helpers do.
const IN_MODE: usize = 100;

#[derive(Default)]
pub(super) struct Usage {
    /// By the names without their indices. One that only a declaration has counts nothing.
    pub counts: IndexMap<String, usize>,
    parameters: FxHashSet<String>,
    is_declared: bool,
}

impl Usage {
    pub fn is_parameter(&self, name: &str) -> bool {
        self.parameters.contains(name)
    }

    pub fn is_in_mode(&self, name: &str) -> bool {
        self.counts[name] >= IN_MODE
    }

    pub fn is_frequent(&self, name: &str) -> bool {
        self.counts[name] >= 3 * IN_MODE
    }

    /// Whether a mode has the name, and it says what it holds, as `env` does.
    pub fn is_telling(&self, name: &str) -> bool {
        conventional_type(name).is_some() && self.is_in_mode(name)
    }

    /// What a machine returns is a value, whatever else it may be. Else a telling name goes before
    /// a frequent one.
    pub fn usual(&self) -> &str {
        let rank = |&(name, &count): &(&String, &usize)| {
            let (is_value, is_telling) = (name == "v", self.is_telling(name));
            (
                is_value && self.is_parameter(name),
                is_telling && !is_value,
                is_telling && !self.is_declared,
                count,
            )
        };
        self.counts.iter().rev().max_by_key(rank).map_or("", |entry| entry.0)
    }
}

pub(super) struct Usages {
    all: IndexMap<SortId, Usage>,
    none: Usage,
}

impl Usages {
    pub fn new(sorts: &Sorts, functions: &[Function], notation: &Names) -> Usages {
        let mut all = IndexMap::<SortId, Usage>::new();
        let mut add = |id: SortId, name: &str, weight: usize, is_parameter: bool| {
            let usage = all.entry(sorts.find(id)).or_default();
            let name = if notation.contains_key(name) { name } else { stem(name) };
            usage.is_declared = sorts.get(id).fixed.is_some();
            *usage.counts.entry(name.into()).or_default() += weight;
            usage.parameters.extend(is_parameter.then(|| name.into()));
        };
        // Of the modes that have a `v`, the first has the say.
        let mut parameters = FxHashSet::default();
        let evaluator = evaluator(functions).map(|mode| &mode.name);
        // In other modes than the evaluator, a lone letter is mostly one that a pattern had.
        let is_prominent = |function: &Function, name: &str| {
            let is_stray = name.chars().count() == 1
                && !matches!(name, "v" | "f" | "k")
                && Some(&function.name) != evaluator;
            function.role == Role::Mode && stem(name) == name && !is_stray
        };
        for (function, rules) in functions.iter().zip(&sorts.variables) {
            let weight = if function.role == Role::Helper { 1 } else { IN_MODE };
            for (i, name) in function.params.iter().enumerate() {
                if let Some(&id) = sorts.places.get(&(function.name.clone(), i)) {
                    add(
                        id,
                        name,
                        weight * rules.len(),
                        is_prominent(function, name) && parameters.insert(name),
                    );
                }
            }
            for (variable, &id) in rules.iter().flatten().filter(|entry| entry.0.name != UNNAMED) {
                add(id, &variable.name, weight, false);
            }
        }
        for (place, name) in &sorts.hints {
            add(sorts.places[place], name, 0, false);
        }
        Usages { all, none: Usage::default() }
    }

    pub fn ids(&self) -> Vec<SortId> {
        self.all.keys().copied().collect()
    }

    pub fn of(&self, id: SortId) -> &Usage {
        self.all.get(&id).unwrap_or(&self.none)
    }
}
