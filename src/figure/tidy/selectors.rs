//! Racket's tests and selectors, such as `null?` and `car`, as patterns.

use super::bindings::{is_bound, refine, strict_uses};
use crate::figure::rule::{Condition, Kind, Rule};
use crate::figure::term::{Head, Term, library};
use crate::rules::{Definitions, base_type};

/// A test of ordinary Racket for the kind of a variable becomes a pattern.
pub(super) fn test(rule: &mut Rule, i: usize, racket: &Definitions) -> bool {
    let condition = &mut rule.conditions[i];
    let (test, holds) = match condition.value.library() {
        _ if condition.kind != Kind::Test => return false,
        Some(("not", [_])) => (&mut condition.value.parts[0], false),
        _ => (&mut condition.value, true),
    };
    if let Some(("assq", [key, table])) = test.library() {
        *test = library("assq?", vec![key.clone(), table.clone()]);
    }
    let (Some(name), [subject]) = (test.head.name().map(String::from), &test.parts[..]) else {
        return false;
    };
    let (is_library, subject) = (test.library().is_some(), subject.clone());
    let record = name.strip_suffix('?').filter(|&record| is_plain_struct(racket, record));
    // A later test has made a pattern of the subject, which answers this one.
    let is_other_kind = record.map_or(is_library && base_type(&name).is_some(), |record| {
        subject.head.name() != Some(record)
    });
    if !holds && is_other_kind && matches!(subject.head, Head::Record(_)) && subject.is_data() {
        rule.conditions.remove(i);
        return true;
    } else if rule.has_effect && i > 0 || !is_bound(rule, &subject, i) {
        return false;
    }
    let mut supply = rule.supply();
    let (pattern, selectors) = match (base_type(&name), &*name, holds) {
        (Some(ty), _, true) if is_library => (Head::Typed(ty).with(vec![Term::default()]), vec![]),
        (_, "null?", true) if is_library => (library("null", vec![]), vec![]),
        (_, "null?", false) if is_library => {
            let selectors = [("car", 0), ("first", 0), ("cdr", 1), ("rest", 1)];
            let selectors = selectors.map(|(name, i)| (library(name, vec![subject.clone()]), i));
            let goes_deeper = |part: &Term| {
                part.parts == [subject.clone()]
                    && part.library().is_some_and(|(name, _)| {
                        name.len() > 3 && name.starts_with('c') && name.ends_with('r')
                            || name == "second"
                    })
            };
            if selectors.iter().all(|selector| rule.occurrences(&selector.0) == 0)
                || rule.has(&goes_deeper)
            {
                return false;
            }
            (library("cons", vec![supply.fresh("first"), supply.fresh("rest")]), selectors.to_vec())
        }
        (_, _, true) if let Some(record) = record => {
            rule.conditions.remove(i);
            take_apart(rule, &subject, record, racket);
            return true;
        }
        _ => return false,
    };
    let test = rule.conditions.remove(i).value;
    if rule.right == test {
        rule.right = Head::Boolean(true).alone();
    }
    select(rule, &subject, pattern, &selectors);
    true
}

/// One whose fields are its own and never change.
fn is_plain_struct(racket: &Definitions, record: &str) -> bool {
    racket.records.get(record).is_some_and(|entry| entry.is_plain)
}

/// A variable of which the rule is sure to read a field becomes a pattern.
pub(super) fn open_struct(rule: &mut Rule, racket: &Definitions) -> bool {
    let mut found = None;
    let values = || rule.conditions.iter().map(|one| &one.value).chain([&rule.right]);
    for value in values() {
        value.walk(&mut |part| {
            if let (Some(name), [subject], None) = (part.head.name(), &part.parts[..], &found)
                && let Some((record, _)) = racket.field(name)
                && is_plain_struct(racket, record)
                && is_bound(rule, subject, rule.conditions.len())
                && values().any(|value| strict_uses(value, part) > 0)
            {
                found = Some((subject.clone(), record));
            }
        });
    }
    let Some((subject, record)) = found else { return false };
    take_apart(rule, &subject, record, racket);
    true
}

fn take_apart(rule: &mut Rule, subject: &Term, record: &str, racket: &Definitions) {
    let (mut supply, mut fields, mut selectors) = (rule.supply(), vec![], vec![]);
    for (i, field) in racket.records[record].fields.iter().enumerate() {
        fields.push(supply.fresh(field));
        selectors.push((Head::Call(format!("{record}-{field}")).with(vec![subject.clone()]), i));
    }
    select(rule, subject, Head::Record(record.into()).with(fields), &selectors);
}

/// Puts `pattern` for `subject`, and its nth part for each of the `selectors`.
fn select(rule: &mut Rule, subject: &Term, mut pattern: Term, selectors: &[(Term, usize)]) {
    // Where the user names a part, the pattern does so.
    for (selector, field) in selectors {
        let names = |one: &Condition| {
            one.kind == Kind::Where && one.value == *selector && one.pattern.variable().is_some()
        };
        if let Some(at) = rule.conditions.iter().position(names)
            && selectors
                .iter()
                .filter(|other| other.1 == *field)
                .all(|other| other.0 == *selector || rule.occurrences(&other.0) == 0)
        {
            pattern.parts[*field] = rule.conditions.remove(at).pattern;
        }
    }
    rule.rewrite(&mut |part| {
        if let Some((_, field)) = selectors.iter().find(|selector| selector.0 == *part) {
            *part = pattern.parts[*field].clone();
        }
    });
    refine(rule, subject, pattern);
}
