//! Finds the comments whose notation would show nowhere.

use std::collections::BTreeSet;

use super::{Declared, Left, Notations};
use crate::figure::names::stem;
use crate::figure::rule::Function;
use crate::figure::term::{Head, Term};
use crate::rules::{RuleSet, Sort};
use crate::source::Diagnostic;
use crate::support::{closest, count};

/// A warning for each of the `declared` that shows neither in these rules nor in their grammar.
pub(in crate::figure) fn unused(
    declared: &[Declared],
    notations: &Notations,
    set: &RuleSet,
    functions: &[Function],
) -> Vec<Option<Diagnostic>> {
    if declared.is_empty() {
        return vec![];
    }
    let mut records = vec![];
    for alternative in set.grammar.iter().flat_map(|production| &production.alternatives) {
        if let Sort::Record(name, fields) = alternative {
            records.push(Head::Record(name.clone()).blank(fields.len()));
        }
    }
    let mut terms = vec![];
    let rules = functions.iter().flat_map(|function| &function.rules);
    for term in rules.flat_map(|rule| rule.terms()).chain(&records) {
        term.walk(&mut |part| terms.push(part));
    }
    let mut names: BTreeSet<&str> =
        set.grammar.iter().map(|production| &*production.name).collect();
    names.extend(functions.iter().flat_map(|function| &function.params).map(String::as_str));
    for term in &terms {
        names.extend(term.head.name());
        names.extend(term.variable().into_iter().flat_map(|one| [&one.name, stem(&one.name)]));
        if let Head::Global(name) | Head::Typed(name) = &term.head {
            names.insert(name);
        }
    }
    let warning = |one: &Declared| {
        let meanings = notations.meanings(one, set);
        let shows = |term: &&Term| {
            meanings.iter().any(|meaning| notations.operands(meaning, term).is_some())
        };
        let is_known = matches!(&one.left, Left::Name(name) if names.contains(&**name));
        (!is_known && !terms.iter().any(shows))
            .then(|| explain(&one.left, &names, &terms).at(one.span, ""))
    };
    declared.iter().map(warning).collect()
}

fn explain(left: &Left, names: &BTreeSet<&str>, terms: &[&Term]) -> Diagnostic {
    const LOOK: &str = "`--emit markdown --verbatim` shows the names and patterns of the machine";
    let (name, fields) = match left {
        Left::Name(name) => (Some(&**name), 0),
        Left::Pattern(pattern) => (pattern.head.name(), pattern.parts.len()),
    };
    let real = terms.iter().find(|term| name.is_some() && term.head.name() == name);
    match (name, real) {
        (Some(name), Some(real)) if real.parts.len() != fields => {
            let noun = if let Head::Record(_) = real.head { "field" } else { "argument" };
            let has = count(real.parts.len(), noun);
            Diagnostic::warning(format!("`{name}` has {has}, but this notation has {fields}"))
                .with_help(format!("give each {noun} a name on the left, and show it on the right"))
        }
        (Some(name), None) => {
            let help =
                closest(name, names.iter().copied()).map(|near| format!("did you mean `{near}`?"));
            Diagnostic::warning(format!("this notation names nothing: no rule has `{name}`"))
                .with_help(help.unwrap_or(LOOK.into()))
        }
        _ => Diagnostic::warning("this notation names nothing: no term of a rule has its shape")
            .with_help(LOOK),
    }
}
