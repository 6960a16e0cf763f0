//! The types that a pass can be asked to change.

use fixedbitset::FixedBitSet;

use crate::ir::{Data, Defined, TagId, Type, Unit};
use crate::source::{Diagnostic, Faults, Span};
use crate::support::{IdSet, closest, list};

/// A data type or a record that the user has named.
pub(crate) struct Choice {
    pub name: String,
    pub ty: Type,
    pub span: Span,
    pub tags: Vec<TagId>,
}

/// Each `def-data`, and each record that is in none.
pub(crate) fn all_types(unit: &Unit) -> Vec<Choice> {
    let symbols = &unit.symbols;
    let data =
        symbols.data.iter().map(|(id, data)| (Type::Data(id), data.span, data.records().collect()));
    let listed: IdSet<TagId> = symbols.data.values().flat_map(Data::records).collect();
    let lone = unit.module.outline.items.iter().filter_map(|item| {
        let Defined::Record(tag) = item.defined else { return None };
        (!listed.contains(tag)).then(|| (Type::Record(tag), symbols.tags[tag].span(), vec![tag]))
    });
    data.chain(lone)
        .map(|(ty, span, tags)| Choice { name: symbols.type_name(ty), ty, span, tags })
        .collect()
}

/// The types that `--type` names, each by itself or by one of its tags.
pub(crate) fn chosen_types(unit: &Unit, names: &[String]) -> Result<Vec<Choice>, Faults> {
    let types = all_types(unit);
    let tags = || {
        types.iter().enumerate().flat_map(|(i, choice)| {
            choice.tags.iter().map(move |&tag| (unit.symbols.tag_name(tag), i))
        })
    };
    let known: Vec<(String, usize)> =
        types.iter().map(|choice| choice.name.clone()).zip(0..).chain(tags()).collect();
    let (mut wanted, mut faults) = (FixedBitSet::with_capacity(types.len()), vec![]);
    for name in names {
        match known.iter().find(|known| known.0 == *name) {
            Some(&(_, i)) => wanted.insert(i),
            None => {
                let near = closest(name, known.iter().map(|known| known.0.as_str()))
                    .map(|near| format!("did you mean `{near}`?"));
                let help = near.unwrap_or_else(|| {
                    format!(
                        "the types of this file are {}",
                        list(types.iter().map(|choice| &choice.name))
                    )
                });
                faults.push(
                    Diagnostic::error(format!("`--type {name}` names no type or record"))
                        .with_help(help),
                );
            }
        }
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    Ok(types
        .into_iter()
        .enumerate()
        .filter(|(i, _)| wanted[*i])
        .map(|(_, choice)| choice)
        .collect())
}
