//! The data that a machine works on, and which of it is the continuation.

use rustc_hash::FxHashSet;

use super::{End, Expr, Function, Role};
use crate::derive::Derived;
use crate::ir::{Base, TagId, Type};
use crate::support::IdVec;

pub(crate) struct Production {
    pub name: String,
    /// Values have more forms than the records that are listed.
    pub is_open: bool,
    pub alternatives: Vec<Sort>,
}

pub(crate) enum Sort {
    Any,
    Base(Base),
    /// The name of another production.
    Named(String),
    Record(TagId, String, Vec<Field>),
}

pub(crate) struct Field {
    pub name: Option<String>,
    /// The type, or for a record its tag alone.
    pub sort: Sort,
}

/// The types of the source, then the other values, then the continuations; and which records are frames.
pub(super) fn productions(
    derived: &Derived,
    functions: &[Function],
) -> (Vec<Production>, IdVec<TagId, bool>) {
    let Derived { symbols, names, program, .. } = derived;
    let speller = derived.speller();
    let tag_name = |tag: TagId| names.tags[tag].map_or("", |name| &symbols.words[name]).to_string();
    let record = |tag: TagId| {
        let sort = |ty: Option<&Type>| match ty {
            Some(&Type::Base(base)) => Sort::Base(base),
            Some(&ty @ Type::Data(_)) => Sort::Named(symbols.type_name(ty)),
            Some(&Type::Record(tag)) => Sort::Named(tag_name(tag)),
            _ => Sort::Any,
        };
        let fields = speller.field_names(tag).into_iter().enumerate().map(|(i, name)| Field {
            name: name.map(String::from),
            sort: sort(symbols.tags[tag].types().get(i)),
        });
        Sort::Record(tag, tag_name(tag), fields.collect())
    };
    let (inputs, halts) =
        (symbols.records_under(derived.module.parameter_types()), halting_records(functions));
    let (mut listed, mut is_frame): (IdVec<TagId, bool>, IdVec<TagId, bool>) =
        (symbols.tags.table(), symbols.tags.table());
    let (mut productions, mut continuations) = (vec![], vec![]);
    let mut add = |name: Option<String>, types: Vec<Type>, is_continuation: bool| {
        let tags = || {
            types.iter().filter_map(|ty| if let Type::Record(tag) = ty { Some(*tag) } else { None })
        };
        // Of a machine written by hand we know only what it does, and what its author called things.
        let is_so_called = name.as_ref().is_some_and(|name| {
            ["Cont", "Kont", "Continuation"].iter().any(|end| name.ends_with(end))
        });
        let is_continuation = is_continuation
            || (is_so_called || tags().any(|tag| halts.contains(&tag)))
                && !tags().any(|tag| inputs.contains(&tag));
        tags().for_each(|tag| is_frame[tag] |= is_continuation);
        let Some(name) = name.or_else(|| {
            tags().next().filter(|_| is_continuation).map(|tag| tag_name(tag) + "Cont")
        }) else {
            return;
        };
        tags().for_each(|tag| listed[tag] = true);
        let alternatives = types.iter().map(|&ty| match ty {
            Type::Any => Sort::Any,
            Type::Base(base) => Sort::Base(base),
            Type::Data(_) => Sort::Named(symbols.type_name(ty)),
            Type::Record(tag) => record(tag),
        });
        if is_continuation { &mut continuations } else { &mut productions }.push(Production {
            name,
            is_open: false,
            alternatives: alternatives.collect(),
        });
    };
    for data in symbols.data.values() {
        let mut alternatives = data.alternatives.clone();
        alternatives.sort_by_key(|ty| matches!(ty, Type::Record(_)));
        add(Some(symbols.words[data.name].into()), alternatives, false);
    }
    for (family, name) in program.families.iter().zip(&names.families) {
        add(
            name.map(|name| symbols.words[name].into()),
            family.tags.iter().copied().map(Type::Record).collect(),
            family.is_continuation,
        );
    }
    let others: Vec<Sort> = symbols
        .tags
        .ids()
        .filter(|&tag| !listed[tag] && names.tags[tag].is_some())
        .map(record)
        .collect();
    // Beside the user's own type of values, these are just what else `Any` stands for.
    let has_values = productions.iter().any(|production| production.name.starts_with("Val"));
    productions.extend((!others.is_empty()).then(|| Production {
        name: if has_values { "Any" } else { "Value" }.into(),
        is_open: true,
        alternatives: others,
    }));
    productions.append(&mut continuations);
    (productions, is_frame)
}

/// The empty records on which a mode gives the final result.
fn halting_records(functions: &[Function]) -> FxHashSet<TagId> {
    let rules = functions
        .iter()
        .filter(|function| function.role == Role::Mode)
        .flat_map(|function| &function.rules);
    let patterns =
        rules.filter(|rule| matches!(rule.end, End::Result(_))).flat_map(|rule| &rule.patterns);
    patterns
        .filter_map(|pattern| {
            if let Expr::Record(tag, _, fields) = pattern {
                fields.is_empty().then_some(*tag)
            } else {
                None
            }
        })
        .collect()
}
