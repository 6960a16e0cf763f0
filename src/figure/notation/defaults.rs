//! The notation that needs no comment: for the library, and for lists, stacks and environments
//! that are made of records.

use rustc_hash::{FxHashMap, FxHashSet};

use super::read::equation;
use super::{Declared, Left, Notation};
use crate::figure::lower::Lower;
use crate::figure::names::{conventional_type, stem};
use crate::figure::rule::{Function, Kind, evaluator};
use crate::figure::sorts::Sorts;
use crate::figure::term::{Head, Term, variable};
use crate::rules::{Definitions, Role, RuleSet, Sort};

const LIBRARY: &str = include_str!("library.txt");

pub(super) fn notations(
    set: &RuleSet,
    functions: &[Function],
    declared: &[Declared],
) -> Vec<Notation> {
    let (nothing, mut all) = (Definitions::default(), vec![]);
    for line in distinctions(functions, declared).into_iter().chain(LIBRARY.lines()) {
        if let Ok((Left::Pattern(pattern), text)) = equation(line, Lower { racket: Some(&nothing) })
        {
            all.push(Notation { is_exact: true, ..Notation::new(pattern, text) });
        }
    }
    for list in set.lists() {
        all.push(record(list.nil, &[], "[]"));
        all.push(record(list.cons, &["a", "b"], "a :: b"));
    }
    for helper in functions.iter().filter(|function| function.role == Role::Helper) {
        all.extend(environment(helper).into_iter().flatten());
    }
    all
}

/// Other signs, where the usual ones would mean two things.
fn distinctions(functions: &[Function], declared: &[Declared]) -> Vec<&'static str> {
    let mut lines = vec![];
    if declared.iter().any(|one| one.text.split_whitespace().any(|word| word == "if")) {
        lines.push("(if a b c) = (a ? b : c)");
    }
    let terms =
        || functions.iter().flat_map(|function| &function.rules).flat_map(|rule| rule.terms());
    let calls = |name: &str| {
        terms().any(|term| term.any(&|part| part.library().is_some_and(|call| call.0 == name)))
    };
    if calls("equal?") && calls("eq?") {
        lines.extend(["(eq? a b) = a ≡ b", "(not (eq? a b)) = a ≢ b"]);
    }
    lines
}

fn record(name: &str, fields: &[&str], text: &str) -> Notation {
    Notation::new(
        Head::Record(name.into()).with(fields.iter().map(|field| variable(field)).collect()),
        text,
    )
}

/// If a helper looks a key up in a chain of records, the notation for it and for those.
fn environment(helper: &Function) -> Option<Vec<Notation>> {
    let is_record = |term: &Term| matches!(term.head, Head::Record(_));
    let found = helper.rules.iter().find(|rule| rule.right.variable().is_some())?;
    let at = found.left.parts.iter().position(is_record)?;
    let ([_, _], [test]) = (&found.left.parts[..], &found.conditions[..]) else { return None };
    let (link, wanted) = (&found.left.parts[at], &found.left.parts[1 - at]);
    let (Kind::Test, Some(("eq?" | "equal?" | "=", compared))) = (test.kind, test.value.library())
    else {
        return None;
    };
    let others = || helper.rules.iter().filter(|rule| !std::ptr::eq(*rule, found));
    let next =
        others().find(|rule| rule.left == found.left && rule.right.head == found.left.head)?;
    let role = |field: &Term| match field {
        _ if *field == found.right => "v",
        _ if compared.contains(field) && compared.contains(wanted) => "x",
        _ if next.right.parts.get(at) == Some(field)
            && next.right.parts.get(1 - at) == Some(wanted) =>
        {
            "r"
        }
        _ => "",
    };
    let fields: Vec<&str> = link.parts.iter().map(role).collect();
    if fields.len() != 3 || ["r", "x", "v"].iter().any(|role| !fields.contains(role)) {
        return None;
    }
    let call = record(&helper.name, if at == 0 { &["r", "x"] } else { &["x", "r"] }, "r(x)");
    let mut all = vec![call, record(link.head.name()?, &fields, "r[x ↦ v]")];
    for rule in others().filter(|rule| rule.right.is_error()) {
        let empty =
            rule.left.parts.get(at).filter(|empty| is_record(empty) && empty.parts.is_empty());
        all.extend(empty.and_then(|empty| empty.head.name()).map(|name| record(name, &[], "∅")));
    }
    Some(all)
}

/// `ρ ⊢ t`, for an evaluator that takes just a term and an environment.
pub(super) fn judgment(functions: &[Function], sorts: &Sorts) -> Option<Notation> {
    let evaluator = evaluator(functions)?;
    let is_environment = |i: usize| {
        matches!(conventional_type(stem(&evaluator.params[i])), Some("Env" | "Context"))
            || sorts
                .of_place(&evaluator.name, i)
                .and_then(|sort| sort.fixed.as_deref().or(sort.list_name.as_deref()))
                == Some("Env")
    };
    let at = (0..2).filter(|_| evaluator.params.len() == 2).find(|&i| is_environment(i))?;
    let params = if at == 0 { ["r", "t"] } else { ["t", "r"] };
    let pattern = Head::Mode(evaluator.name.clone()).with(params.map(variable).into());
    Some(Notation { is_exact: true, ..Notation::new(pattern, "r ⊢ t") })
}

/// The rest of a frame's stack is its last field that holds one of its own kind, or else of another.
pub(super) fn links(set: &RuleSet, sorts: &Sorts) -> FxHashMap<String, usize> {
    let stacks = || set.grammar.iter().filter(|production| production.is_continuation);
    let names: FxHashSet<&str> = stacks().map(|stack| &*stack.name).collect();
    let mut links = FxHashMap::default();
    for stack in stacks() {
        for frame in &stack.alternatives {
            let Sort::Record(name, fields) = frame else { continue };
            let held = |i| {
                let sort = sorts.of_place(name, i)?;
                let only = sort
                    .includes
                    .first()
                    .filter(|_| sort.includes.len() == 1)
                    .map(|&only| sorts.get(only));
                only.filter(|_| sort.fixed.is_none()).unwrap_or(sort).fixed.as_deref()
            };
            let types: Vec<&str> = (0..fields.len()).map(|i| held(i).unwrap_or_default()).collect();
            let own = types.iter().rposition(|ty| *ty == stack.name);
            let link = own.or_else(|| types.iter().rposition(|ty| names.contains(ty)));
            links.extend(link.map(|link| (name.clone(), link)));
        }
    }
    links
}
