//! Infers a type for each variable and field of the rules, from how values flow between them.
//!
//! A base type or a type of the grammar is *fixed*. A place that only one fixed type flows into has
//! that type, and so has an input that flows into one. All other places that exchange values are
//! unified, and their type is the union of what reaches them. Lists, tables and functions are
//! compared by their structure, so one kind of list may be an environment here and a stack there.

mod declared;
mod flow;
mod library;
mod merge;
mod solve;
mod terms;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

pub(super) use terms::infer;

use super::term::{Head, Term};
use crate::support::{IdVec, deep, ids};
use crate::surface::Variable;

ids! { SortId }

/// The place of a function's result, among those of its parameters.
pub(super) const RESULT: usize = usize::MAX;

/// What a trace must know of a place, since a list in Racket may be a term or just a list.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Holds {
    /// A term of the language, or a name.
    Syntax,
    SyntaxList,
    #[default]
    Other,
}

#[derive(Default)]
pub(super) struct Sort {
    /// The name of a fixed type.
    pub fixed: Option<String>,
    /// The name that the source has for a list of this kind.
    pub list_name: Option<String>,
    /// Its alternatives: fixed types, and terms with a type for each of their wildcards.
    pub includes: IndexSet<SortId>,
    pub forms: IndexMap<Term, Vec<SortId>>,
    /// It gets values of which nothing is known.
    pub is_open: bool,
    /// It holds a function, and is not only called.
    pub has_function: bool,
    /// A rule tests its values for a type, so they need not all have that.
    is_tested: bool,
    /// It is an association list.
    pub is_table: bool,
    /// Its values come by unification, so none may seem to flow in.
    is_part: bool,
    /// The type that it has become one with.
    parent: Option<SortId>,
}

#[derive(Default)]
pub(super) struct Sorts {
    all: IdVec<SortId, Sort>,
    /// The variables of each rule of each function.
    pub variables: Vec<Vec<IndexMap<Variable, SortId>>>,
    /// The parameters of each function, and the fields of each record.
    pub places: FxHashMap<(String, usize), SortId>,
    /// The names that the source gives to fields.
    pub hints: IndexMap<(String, usize), String>,
}

impl Sorts {
    pub fn find(&self, mut id: SortId) -> SortId {
        while let Some(parent) = self.all[id].parent {
            id = parent;
        }
        id
    }

    pub fn get(&self, id: SortId) -> &Sort {
        &self.all[self.find(id)]
    }

    /// The type of the nth parameter or field.
    pub fn id_of_place(&self, name: &str, i: usize) -> Option<SortId> {
        self.places.get(&(name.into(), i)).map(|&id| self.find(id))
    }

    pub fn of_place(&self, name: &str, i: usize) -> Option<&Sort> {
        self.id_of_place(name, i).map(|id| self.get(id))
    }

    /// The type of the items, if it is a type of lists and nothing else.
    pub fn item_of(&self, id: SortId) -> Option<SortId> {
        let sort = self.get(id);
        let [first, second] = Vec::from_iter(&sort.forms).try_into().ok()?;
        let (nil, (cons, parts)) =
            if first.1.is_empty() { (first, second) } else { (second, first) };
        let is_pair = sort.list_name.is_some() || matches!(cons.library(), Some(("cons", _)));
        let is_list =
            is_pair && nil.1.is_empty() && sort.includes.is_empty() && sort.fixed.is_none();
        (is_list && self.find(*parts.get(1)?) == id).then(|| self.find(parts[0]))
    }

    /// The parameters and fields that hold syntax.
    pub fn places_of_syntax(&self) -> FxHashMap<(String, usize), Holds> {
        let is_syntax = |id: SortId| {
            let sort = self.get(id);
            let has_forms = sort.forms.keys().any(|form| form.head == Head::Datum);
            sort.fixed
                .as_ref()
                .is_some_and(|name| has_forms || matches!(&**name, "Term" | "String" | "Symbol"))
        };
        let mut found = FxHashMap::default();
        for (place, &id) in &self.places {
            let pair = self.get(id).forms.get(&pair_form());
            if is_syntax(id) {
                found.insert(place.clone(), Holds::Syntax);
            } else if pair.is_some_and(|pair| is_syntax(pair[0])) {
                found.insert(place.clone(), Holds::SyntaxList);
            }
        }
        found
    }
}

impl Sort {
    /// A type with no alternatives to show: `Integer`, or one of which nothing is known.
    pub fn is_atomic(&self) -> bool {
        self.includes.is_empty() && self.forms.is_empty()
    }

    pub fn is_base(&self) -> bool {
        self.is_atomic() && self.fixed.is_some()
    }

    /// Of a type that the source does not declare, if it has just one.
    pub fn only_form(&self) -> Option<(&Term, &Vec<SortId>)> {
        self.forms
            .first()
            .filter(|_| self.forms.len() == 1 && self.includes.is_empty() && self.fixed.is_none())
    }

    /// The forms that its values may have.
    pub fn shown_forms(&self) -> impl Iterator<Item = (&Term, &Vec<SortId>)> {
        let is_alone = self.includes.is_empty() && self.forms.len() == 1;
        let is_called = |form: &Term| matches!(form.library(), Some(("->", _)));
        self.forms.iter().filter(move |form| self.has_function || is_alone || !is_called(form.0))
    }
}

/// A record or an S-expression with a wildcard in each hole. `holes` gets what stood there, and
/// whether that is repeated.
fn skeleton<'t>(term: &'t Term, holes: &mut Vec<(&'t Term, bool)>) -> Term {
    if let Head::Record(_) = term.head {
        holes.extend(term.parts.iter().map(|part| (part, false)));
        return term.head.clone().blank(term.parts.len());
    }
    datum_skeleton(term, false, holes)
}

fn datum_skeleton<'t>(
    term: &'t Term,
    is_repeated: bool,
    holes: &mut Vec<(&'t Term, bool)>,
) -> Term {
    if matches!(term.head, Head::Datum | Head::Repeat) {
        let is_repeated = is_repeated || term.head == Head::Repeat;
        let parts = term.parts.iter().map(|part| deep(|| datum_skeleton(part, is_repeated, holes)));
        term.head.clone().with(parts.collect())
    } else if term.is_literal() || matches!(term.library(), Some(("null", _))) {
        term.clone()
    } else {
        holes.push((term, is_repeated));
        Term::default()
    }
}

fn pair_form() -> Term {
    Head::Library("cons".into()).blank(2)
}
