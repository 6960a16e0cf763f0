//! The rules as an author would state them, before they are printed.

use indexmap::IndexMap;

use super::grammar::as_update;
use super::metavariables::Metavariables;
use super::natural::find_premises;
use super::notation::{Declared, Notations};
use super::rule::{self, Function, Kind, Rule};
use super::sorts::{self, SortId, Sorts};
use super::term::{Head, Term};
use super::tidy::tidy;
use crate::rules::{Role, RuleSet};
use crate::surface::Variable;

pub(crate) struct Semantics {
    pub functions: Vec<Function>,
    pub(super) sorts: Sorts,
    pub(super) notations: Notations,
    is_racket: bool,
}

impl Semantics {
    pub fn new(set: &RuleSet, declared: &[Declared], is_natural: bool) -> Semantics {
        let mut functions = rule::functions(set);
        for function in &mut functions {
            for rule in &mut function.rules {
                if is_natural && function.role != Role::Helper {
                    find_premises(rule);
                }
                tidy(rule, set.racket.as_ref(), &|term| {
                    declared.iter().any(|one| one.is_for_application(term))
                });
            }
        }
        let mut sorts = sorts::infer(set, &functions);
        let mut variables = std::mem::take(&mut sorts.variables);
        for (function, types) in functions.iter_mut().zip(&mut variables) {
            let rules = function.rules.drain(..).zip(types.drain(..));
            (function.rules, *types) =
                rules.filter(|(rule, types)| !is_stuck(rule, types, &sorts)).unzip();
            for (rule, types) in function.rules.iter_mut().zip(&*types) {
                let is_table = |term: &Term| {
                    matches!(term.library(), Some(("hash-set", _)))
                        || term
                            .variable()
                            .and_then(|one| types.get(one))
                            .is_some_and(|&id| sorts.get(id).is_table)
                };
                rule.rewrite(&mut |part| {
                    if part.parts.last().is_some_and(is_table) {
                        as_update(part);
                    }
                });
            }
        }
        sorts.variables = variables;
        let notations = Notations::new(declared, set, &functions, &sorts, is_natural);
        Semantics { functions, sorts, notations, is_racket: set.racket.is_some() }
    }

    /// Gives each variable the letter of its type.
    pub fn rename(&mut self) -> Metavariables {
        let (sorts, names) = (&mut self.sorts, &self.notations.names);
        let metavariables = Metavariables::new(sorts, &self.functions, names, self.is_racket);
        for (function, types) in self.functions.iter_mut().zip(&sorts.variables) {
            for (rule, types) in function.rules.iter_mut().zip(types) {
                metavariables.rename(rule, types, sorts, names);
            }
            for (i, name) in function.params.iter_mut().enumerate() {
                let spelling =
                    metavariables.spelling(sorts.id_of_place(&function.name, i), name, names);
                *name = spelling.letter + &spelling.index.unwrap_or_default();
            }
        }
        metavariables
    }
}

/// A machine in Racket leaves it to Racket to call what is none of its closures. Where no other
/// function can come, that only fails, and a figure shows no rule for a stuck state.
fn is_stuck(rule: &Rule, types: &IndexMap<Variable, SortId>, sorts: &Sorts) -> bool {
    let Some(subject) = rule.conditions.first().map(|first| &first.value) else { return false };
    let sort = subject.variable().and_then(|one| types.get(one)).map(|&id| sorts.get(id));
    let calls_it = |term: &Term| term.head == Head::Apply && term.parts[0] == *subject;
    rule.conditions.iter().all(|one| one.kind == Kind::Avoids && one.value == *subject)
        && rule.right.parts.iter().chain([&rule.right]).any(calls_it)
        && sort.is_some_and(|sort| !sort.is_open && !sort.has_function && !sort.is_atomic())
}
