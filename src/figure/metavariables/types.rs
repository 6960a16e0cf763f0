//! Names for the types that the source does not declare.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::usage::Usages;
use crate::figure::names::conventional_type;
use crate::figure::sorts::{Sort, SortId, Sorts};
use crate::support::camel;

pub(super) fn names(
    ids: &IndexSet<SortId>,
    sorts: &Sorts,
    usages: &Usages,
    answer: Option<SortId>,
) -> IndexMap<SortId, String> {
    let mut names: IndexMap<SortId, String> =
        ids.iter().map(|&id| (id, sorts.get(id).fixed.clone().unwrap_or_default())).collect();
    let mut taken: FxHashSet<String> = names.values().cloned().collect();
    let lists: Vec<&String> =
        ids.iter().filter_map(|&id| sorts.get(id).list_name.as_ref()).collect();
    let mut order: Vec<SortId> = ids.iter().copied().filter(|id| names[id].is_empty()).collect();
    order.sort_by_key(|&id| conventional_type(usages.of(id).usual()).is_none());
    let mut plain_lists = vec![];
    for id in order {
        let (sort, usual) = (sorts.get(id), usages.of(id).usual());
        let is_unique = |name: &&String| lists.iter().filter(|other| *other == name).count() == 1;
        let own = sort.list_name.as_ref().filter(is_unique).map(String::as_str);
        let suggested = own.or(conventional_type(usual)).map(String::from);
        if let (None, Some(item)) = (&suggested, sorts.item_of(id)) {
            plain_lists.push((id, item));
            continue;
        }
        let wishes = if Some(id) == answer && usual.is_empty() {
            vec!["Answer".into()]
        } else {
            wishes(sort, usual)
        };
        let last = wishes[wishes.len() - 1].clone();
        let mut wishes =
            suggested.into_iter().chain(wishes).chain((1..).map(|n| format!("{last}{n}")));
        names[&id] = wishes.find(|name| taken.insert(name.clone())).unwrap_or_default();
    }
    // A list is named after its items, which may be lists.
    for _ in 0..3 {
        for &(id, item) in &plain_lists {
            let item = names.get(&item).filter(|name| !name.is_empty() && item != id);
            names[&id] = item.map_or(String::new(), |item| format!("{item}*"));
        }
    }
    for name in names.values_mut().filter(|name| name.is_empty()) {
        let mut wishes = (0..).map(|n| if n == 0 { "List".into() } else { format!("List{n}") });
        *name = wishes.find(|name| taken.insert(name.clone())).unwrap_or_default();
    }
    names
}

/// After its only record, after its variables, or after its kind.
fn wishes(sort: &Sort, usual: &str) -> Vec<String> {
    let mut wishes = vec![];
    let record = sort.only_form().and_then(|form| form.0.head.name());
    wishes.extend(
        record.filter(|name| name.starts_with(char::is_alphabetic) && *name != "cons").map(camel),
    );
    match conventional_type(usual) {
        Some("Value") => wishes.push("Val".into()),
        None if usual.chars().count() > 1 => wishes.push(camel(usual)),
        Some(_) | None => {}
    }
    let is_function = sort.has_function && sort.forms.len() == 1;
    let kind = if sort.is_atomic() {
        "Any"
    } else if is_function {
        "Function"
    } else {
        "Data"
    };
    wishes.push(kind.into());
    wishes
}
