//! The grammar of a figure, in which each field is the metavariable of its type.

use std::mem::take;

use super::formula::{Formula, Style, operator, separated};
use super::metavariables::Metavariables;
use super::names::Spelling;
use super::print::Printer;
use super::sorts::{SortId, Sorts};
use super::term::{Head, Term, library, variable};
use crate::rules::RuleSet;

/// `t ∈ Term ::= x | λx. t`. A base type has no alternatives, and one of functions a `definition`.
pub(crate) struct Production {
    pub letters: Formula,
    pub name: Formula,
    pub alternatives: Vec<Formula>,
    pub definition: Option<Formula>,
    /// It has values of which nothing is known.
    pub is_open: bool,
}

struct Grammar<'a> {
    sorts: &'a Sorts,
    metavariables: &'a Metavariables,
    printer: &'a Printer,
}

/// The base types, the terms, the other data, and last the continuations.
pub(super) fn productions(
    set: &RuleSet,
    sorts: &Sorts,
    metavariables: &Metavariables,
    printer: &Printer,
) -> Vec<Production> {
    let (grammar, mut all) = (Grammar { sorts, metavariables, printer }, vec![]);
    for (&id, shown) in &metavariables.shown {
        let sort = sorts.get(id);
        let mut includes: Vec<SortId> =
            sort.includes.iter().map(|&other| sorts.find(other)).collect();
        includes.sort_by_key(|&other| !sorts.get(other).is_atomic());
        let mut forms: Vec<_> = sort.shown_forms().collect();
        if sort.fixed.is_none() {
            forms.sort_by_key(|form| !form.1.is_empty());
        }
        let mut terms: Vec<Term> =
            includes.into_iter().map(|other| grammar.field(other, 0)).collect();
        terms.extend(forms.iter().map(|&(form, parts)| grammar.form(id, form, parts, 0)));
        let is_container = |term: &Term| {
            matches!(term.library(), Some(("null" | "cons" | "hash" | "hash-set" | "box", _)))
        };
        let mut production = Production {
            letters: separated(
                shown.letters.iter().map(|letter| Formula::Name(Style::Variable, letter.clone())),
                &Formula::Comma,
            ),
            name: printer.name(Style::Type, &shown.name),
            alternatives: terms.iter().map(|term| printer.formula(term)).collect(),
            definition: None,
            is_open: sort.is_open && !terms.iter().all(is_container),
        };
        if let Some((form, parts)) =
            sort.only_form().filter(|form| matches!(form.0.library(), Some(("->", _))))
            && let Some(definition) = grammar.function_type(form, parts)
        {
            production = Production {
                alternatives: vec![],
                definition: Some(definition),
                is_open: false,
                ..production
            };
        }
        let declared =
            set.grammar.iter().position(|production| sort.fixed.as_ref() == Some(&production.name));
        let is_continuation = declared.is_some_and(|i| set.grammar[i].is_continuation);
        all.push((
            (!sort.is_atomic(), is_continuation, declared.unwrap_or(usize::MAX)),
            production,
        ));
    }
    all.sort_by_key(|entry| entry.0);
    all.into_iter().map(|entry| entry.1).collect()
}

impl Grammar<'_> {
    fn field(&self, id: SortId, depth: usize) -> Term {
        const DEEPEST: usize = 8;
        let id = self.sorts.find(id);
        match (self.metavariables.shown.get(&id), self.sorts.get(id).only_form()) {
            (Some(shown), _) => variable(&shown.letters[0]),
            (None, Some((form, parts))) if depth < DEEPEST => self.form(id, form, parts, depth + 1),
            (None, _) => Term::default(),
        }
    }

    /// Of the letters of its type, the one that the nth field of a record is called by.
    fn own_letter(&self, form: &Term, i: usize, id: SortId) -> Option<Term> {
        let hint = self.sorts.hints.get(&(form.head.name()?.to_string(), i))?;
        let own = Spelling::new(hint, &self.printer.notations.names);
        let shown = self.metavariables.shown.get(&self.sorts.find(id))?;
        (own.is_short() && shown.letters.contains(&own.letter)).then(|| variable(&own.letter))
    }

    fn form(&self, id: SortId, form: &Term, parts: &[SortId], depth: usize) -> Term {
        let (mut term, mut parts) = (form.clone(), parts.iter().enumerate());
        term.rewrite(&mut |part| {
            if part.is_wildcard()
                && let Some((i, &field)) = parts.next()
            {
                *part = self.own_letter(form, i, field).unwrap_or_else(|| self.field(field, depth));
            }
        });
        // A list of a known length.
        if let Some(("cons", [_, rest])) = term.library()
            && matches!(rest.library(), Some(("null" | "list", _)))
        {
            let rest = term.parts.pop().unwrap_or_default();
            term = library("list", [term.parts, rest.parts].concat());
        }
        if self.sorts.get(id).is_table {
            as_update(&mut term);
        }
        term
    }

    /// `Symbol → Value`
    fn function_type(&self, form: &Term, parts: &[SortId]) -> Option<Formula> {
        let name = |&id: &SortId| {
            Some(
                self.printer
                    .name(Style::Type, &self.metavariables.shown.get(&self.sorts.find(id))?.name),
            )
        };
        let mut types = parts.iter().map(name).collect::<Option<Vec<_>>>()?;
        let result = types.pop().filter(|_| form.parts.len() > 1)?;
        Some(Formula::Row(vec![separated(types, &operator("×")), operator("→"), result]))
    }
}

/// `(x :: v) :: ρ` as the update of an association list.
pub(super) fn as_update(term: &mut Term) {
    if let Some(("cons", [entry, _])) = term.library()
        && entry.parts.len() == 2
        && (entry.head == Head::Datum || matches!(entry.library(), Some(("cons" | "list", _))))
    {
        let (table, entry) = (take(&mut term.parts[1]), take(&mut term.parts[0].parts));
        *term = library("hash-set", [vec![table], entry].concat());
    }
}
