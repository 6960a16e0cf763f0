//! A type takes the letters by which the source mostly calls its values, and no two types share one.
//! A number that is part of a configuration keeps its word, since `depth` says more than `n₁`.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Shown;
use super::usage::{Usage, Usages};
use crate::figure::names::{Names, Spelling, conventional_letter, conventional_type, stem};
use crate::figure::sorts::{Sort, SortId, Sorts};

const SPARE: &str = "uwabcdfgjlopqrsyzUWABCDFGJLPQRSYZ";

pub(super) fn choose(
    all: &mut IndexMap<SortId, Shown>,
    sorts: &Sorts,
    usages: &Usages,
    notation: &Names,
) {
    let mut claims = vec![];
    for (&id, shown) in all.iter() {
        for (name, &count) in &usages.of(id).counts {
            let (spelling, is_apt) = (Spelling::new(name, notation), is_apt(name, &shown.name));
            if may_stay(name, &spelling, is_apt, sorts.get(id), usages.of(id)) {
                let rank = (spelling.is_short(), is_apt, spelling.is_declared, count);
                claims.push((Reverse(rank), id, spelling.letter));
            } else if let Some(usual) =
                conventional_letter(&shown.name).filter(|_| sorts.get(id).is_base() && count > 0)
            {
                claims.push((
                    Reverse((true, true, false, 0)),
                    id,
                    Spelling::new(usual, notation).letter,
                ));
            }
        }
    }
    claims.sort();
    let mut taken = FxHashSet::default();
    for (_, id, letter) in claims {
        all[&id].letters.extend(taken.insert(letter.clone()).then_some(letter));
    }
    // Lists come last, since they go by the letter of their items.
    let mut order: Vec<SortId> = all.keys().copied().collect();
    order.sort_by_key(|id| all[id].name.matches('*').count());
    for id in order {
        // A base type needs a letter for the grammar, and `v` is too vague for that.
        let is_fit = |first: &String| {
            let is_declared = notation.values().any(|text| stem(text) == first);
            !sorts.get(id).is_base() || is_declared || first.chars().count() == 1 && first != "v"
        };
        if !all[&id].letters.first().is_some_and(is_fit) {
            let usual = Spelling::new(usages.of(id).usual(), notation).letter;
            let spare = SPARE.chars().map(String::from).chain((1..).map(|n| format!("a{n}a")));
            let mut wishes = wishes(id, &usual, all, sorts).into_iter().chain(spare);
            let letter = wishes.find(|letter| taken.insert(letter.clone()));
            all[&id].letters.insert(0, letter.unwrap_or_default());
        }
    }
}

/// Whether a paper would call a value of this type so.
fn is_apt(name: &str, ty: &str) -> bool {
    conventional_type(name).is_some_and(|own| ty.starts_with(&own[..3]))
        || conventional_letter(ty) == Some(name)
}

fn may_stay(name: &str, spelling: &Spelling, is_apt: bool, sort: &Sort, usage: &Usage) -> bool {
    let (is_usual, is_value) = (name == usage.usual(), name == "v");
    if !spelling.is_short() {
        return if sort.is_base() {
            usage.is_parameter(name)
        } else {
            sort.is_atomic() && is_usual
        };
    }
    let says_enough = match usage.is_in_mode(name) {
        true => is_apt || sort.is_atomic() || usage.is_telling(name) && !is_value,
        false => sort.is_atomic() && usage.counts[name] > 0 && !is_value,
    };
    // A declared type goes by its name rather than by a stray variable, which only the evaluator or
    // only its machine may have.
    let is_settled = sort.fixed.is_none() || usage.is_frequent(name);
    spelling.is_declared || usage.is_parameter(name) || is_usual && is_settled || says_enough
}

/// For a type that has got no letter from the source.
fn wishes(id: SortId, usual: &str, all: &IndexMap<SortId, Shown>, sorts: &Sorts) -> Vec<String> {
    let initial = |word: &str| {
        word.chars().next().filter(|c| c.is_alphabetic()).map(|c| c.to_lowercase().to_string())
    };
    let item = sorts.item_of(id).and_then(|item| all.get(&item)?.letters.first());
    let wishes = [
        conventional_letter(&all[&id].name).map(String::from),
        matches!(usual, "k" | "κ").then(|| "K".into()),
        item.map(|item| format!("{item}s")),
        initial(usual).filter(|_| sorts.get(id).fixed.is_none()),
        initial(&all[&id].name),
        initial(usual).filter(|_| !sorts.get(id).is_base()),
    ];
    wishes.into_iter().flatten().collect()
}
