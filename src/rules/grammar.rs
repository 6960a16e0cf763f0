//! The data that a machine works on, and which of it is the continuation.

use rustc_hash::FxHashSet;

use super::{End, Function, Role};
use crate::ir::{Base, TagId, Type, Unit};
use crate::naming::Named;
use crate::support::IdSet;
use crate::surface::Expr;

/// One line of the grammar.
pub(crate) struct Production {
    pub name: String,
    /// Values have more forms than the records that are listed.
    pub is_open: bool,
    pub is_continuation: bool,
    pub alternatives: Vec<Sort>,
}

pub(crate) enum Sort {
    Any,
    Base(Base),
    /// The name of another production or of a record, or a type of Racket's such as `Symbol`.
    Named(String),
    Record(String, Vec<Field>),
    /// These two are of ordinary Racket: a list, and a pattern.
    List(Box<Sort>),
    Form(Expr),
}

pub(crate) struct Field {
    pub name: Option<String>,
    /// The type, or for a record its tag alone.
    pub sort: Sort,
}

/// A type of two records, of which one is empty, and the other holds an item and more of the type.
#[derive(Clone, Copy)]
pub(crate) struct List<'a> {
    pub name: &'a str,
    pub nil: &'a str,
    pub cons: &'a str,
    pub item: &'a Sort,
}

impl Sort {
    pub fn fields_of(&self, record: &str) -> Option<&[Field]> {
        let Sort::Record(name, fields) = self else { return None };
        (name == record).then_some(fields)
    }
}

impl Production {
    /// Records that are called `Nil` and `Cons` are taken at their word, also among other values.
    pub(super) fn as_list(&self) -> Option<List<'_>> {
        let is_whole = self.alternatives.len() == 2 && !self.is_open;
        let (mut nil, mut cons) = (None, None);
        for alternative in &self.alternatives {
            let Sort::Record(name, fields) = alternative else { continue };
            let is_called = |word: &str| name == word && (is_whole || self.is_open);
            match &fields[..] {
                [] if is_whole || is_called("Nil") => nil = Some(&**name),
                [item, rest]
                    if is_called("Cons")
                        || is_whole
                            && !self.is_continuation
                            && matches!(&rest.sort, Sort::Named(ty) if *ty == self.name) =>
                {
                    cons = Some((&**name, &item.sort))
                }
                _ => {}
            }
        }
        let (cons, item) =
            cons.filter(|cons| !matches!(cons.1, Sort::Named(ty) if *ty == self.name))?;
        Some(List { name: if self.is_open { "List" } else { &self.name }, nil: nil?, cons, item })
    }
}

/// The types of the source, then the other values, then the continuations; and the records that are frames.
pub(super) fn productions(
    named: &Named,
    functions: &[Function],
) -> (Vec<Production>, IdSet<TagId>) {
    let Unit { symbols, module, .. } = &named.unit;
    let (inputs, halts) =
        (symbols.records_under(module.parameter_types()), halting_records(functions));
    let (mut listed, mut frames) = (IdSet::default(), IdSet::default());
    let (mut productions, mut continuations) = (vec![], vec![]);
    // Of a machine written by hand we know only what its author called things, or else what it does.
    let is_so_called = |name: Option<&str>| {
        name.is_some_and(|name| {
            ["Cont", "Kont", "Continuation"].iter().any(|end| name.ends_with(end))
        })
    };
    let all = types(named);
    let must_guess = !all.iter().any(|(name, _, is_known)| *is_known || is_so_called(*name));
    for (name, types, is_known_continuation) in all {
        let tags: Vec<TagId> = types.iter().filter_map(|ty| ty.record()).collect();
        let is_continuation = is_known_continuation
            || (is_so_called(name) || must_guess && tags.iter().any(|tag| halts.contains(tag)))
                && !tags.iter().any(|tag| inputs.contains(tag));
        let name = match (name, tags.first()) {
            (Some(name), _) => name.to_string(),
            (None, Some(&only)) if is_continuation => format!("{}Cont", named.tag(only)),
            (None, _) => continue,
        };
        let alternatives = types.iter().map(|&ty| alternative(ty, named)).collect();
        let production = Production { name, is_open: false, is_continuation, alternatives };
        listed.extend(tags.iter().copied());
        if is_continuation {
            frames.extend(tags);
            continuations.push(production);
        } else {
            productions.push(production);
        }
    }
    let others =
        symbols.tags.ids().filter(|&tag| !listed.contains(tag) && named.names.tag(tag).is_some());
    let alternatives: Vec<Sort> = others.map(|tag| alternative(Type::Record(tag), named)).collect();
    if !alternatives.is_empty() {
        // Beside the user's own type of values, these are just what else `Any` stands for.
        let has_values = productions.iter().any(|production| production.name.starts_with("Val"));
        let name = if has_values { "Any" } else { "Value" }.into();
        productions.push(Production { name, is_open: true, is_continuation: false, alternatives });
    }
    productions.append(&mut continuations);
    (productions, frames)
}

/// The name and alternatives of each declared type and each family, and whether the derivation knows it for a continuation.
fn types(named: &Named) -> Vec<(Option<&str>, Vec<Type>, bool)> {
    let (Unit { symbols, program, .. }, mut types) = (&named.unit, vec![]);
    for data in symbols.data.values() {
        let mut alternatives = data.alternatives.clone();
        alternatives.sort_by_key(|ty| ty.record().is_some());
        types.push((Some(&symbols.words[data.name]), alternatives, false));
    }
    for (i, family) in program.families.iter().enumerate() {
        let alternatives = family.tags.iter().copied().map(Type::Record).collect();
        types.push((named.names.family(i), alternatives, family.is_continuation));
    }
    types
}

/// A type by its name alone.
pub(super) fn reference(ty: Type, named: &Named) -> Sort {
    match ty {
        Type::Any => Sort::Any,
        Type::Base(base) => Sort::Base(base),
        Type::Data(_) => Sort::Named(named.unit.symbols.type_name(ty)),
        Type::Record(tag) => Sort::Named(named.tag(tag).into()),
    }
}

/// As a form of a production, where a record shows its fields.
fn alternative(ty: Type, named: &Named) -> Sort {
    let Type::Record(tag) = ty else { return reference(ty, named) };
    let (types, mut fields) = (named.unit.symbols.tags[tag].types(), vec![]);
    for (i, name) in named.field_names(tag).into_iter().enumerate() {
        fields
            .push(Field { name, sort: types.get(i).map_or(Sort::Any, |&ty| reference(ty, named)) });
    }
    Sort::Record(named.tag(tag).into(), fields)
}

/// The empty records on which a mode gives the final result.
fn halting_records(functions: &[Function]) -> FxHashSet<TagId> {
    let mut found = FxHashSet::default();
    for mode in functions.iter().filter(|function| function.role == Role::Mode) {
        for rule in mode.rules.iter().filter(|rule| matches!(rule.end, End::Result(_))) {
            for pattern in &rule.patterns {
                if let Expr::Record(tag, _, fields) = pattern
                    && fields.is_empty()
                {
                    found.insert(*tag);
                }
            }
        }
    }
    found
}
