//! Spells the variables of a rule with the letters of their types.

use std::mem::take;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Metavariables;
use crate::figure::names::{Names, Spelling, UNNAMED, stem};
use crate::figure::rule::Rule;
use crate::figure::sorts::{SortId, Sorts};
use crate::figure::term::{Head, Term, variable};
use crate::surface::Variable;

impl Metavariables {
    /// Its own spelling if that suits its type, or else the type's letter with no index yet.
    pub(in crate::figure) fn spelling(
        &self,
        id: Option<SortId>,
        name: &str,
        notation: &Names,
    ) -> Spelling {
        let own = Spelling::new(name, notation);
        let letter = match id.and_then(|id| self.shown.get(&id)) {
            Some(shown) if !shown.letters.contains(&own.letter) => &shown.letters[0],
            None if name.starts_with(UNNAMED) => "a",
            Some(_) | None => return own,
        };
        Spelling { letter: letter.into(), ..Spelling::default() }
    }

    /// A variable whose letter says its type needs no test for that.
    pub(in crate::figure) fn rename(
        &self,
        rule: &mut Rule,
        types: &IndexMap<Variable, SortId>,
        sorts: &Sorts,
        notation: &Names,
    ) {
        let sort = |one: &Variable| types.get(one).map(|&id| sorts.find(id));
        let mut groups = IndexMap::<String, IndexMap<Variable, Spelling>>::new();
        for term in rule.terms() {
            term.walk(&mut |part| {
                let Some(one) = part.variable() else { return };
                let name = one.name.clone() + &"′".repeat(one.primes.min(2));
                let spelling = self.spelling(sort(one), &name, notation);
                groups.entry(spelling.letter.clone()).or_default().insert(one.clone(), spelling);
            });
        }
        let mut names = FxHashMap::default();
        for (letter, group) in groups {
            for (old, index) in group.keys().zip(indices(&group)) {
                names.insert(old.clone(), format!("{letter}{index}"));
            }
        }
        let is_told = |term: &Term| {
            term.variable()
                .and_then(sort)
                .is_some_and(|id| self.shown.contains_key(&id) && sorts.get(id).is_base())
        };
        rule.rewrite(&mut |part| {
            if matches!(part.head, Head::Typed(_)) && is_told(&part.parts[0]) {
                *part = take(&mut part.parts[0]);
            }
        });
        rule.rewrite(&mut |part| {
            if let Some(old) = part.variable() {
                *part = variable(&names[old]);
            }
        });
    }
}

/// What tells apart the variables of one rule that have the same letter.
fn indices(group: &IndexMap<Variable, Spelling>) -> Vec<String> {
    let own: IndexSet<&str> =
        group.values().filter_map(|spelling| spelling.index.as_deref()).collect();
    let stems: FxHashSet<&str> = group.keys().map(|variable| stem(&variable.name)).collect();
    let has_digit = |index: &str| index.starts_with(|c: char| c.is_ascii_digit());
    // `t₀, t₁` and `ρ, ρ′` are in order, but `v, v₁` and a lone `v′` are not.
    let is_orderly = own.iter().all(|index| has_digit(index))
        || own.contains("") && own.iter().all(|index| matches!(*index, "" | "′"));
    if own.len() == group.len() && (is_orderly || group.values().all(|spelling| spelling.is_exact))
    {
        return own.into_iter().map(String::from).collect();
    } else if group.len() == 1 || group.len() == 2 && stems.len() == 1 {
        return (0..group.len()).map(|primes| "′".repeat(primes)).collect();
    }
    let (mut taken, mut indices) = (FxHashSet::default(), vec![]);
    for spelling in group.values() {
        let chosen = spelling.index.clone().filter(|index| spelling.is_exact && has_digit(index));
        indices.push(chosen.filter(|index| taken.insert(index.clone())));
    }
    let mut numbers = (0..).map(|n: usize| n.to_string()).filter(|number| !taken.contains(number));
    indices.into_iter().filter_map(|index| index.or_else(|| numbers.next())).collect()
}
