//! Keeps of each exclusion only what it asks beyond the rule's own pattern.

use std::mem::take;

use super::aliases::aliases;
use crate::figure::rule::{Condition, Kind, Rule};
use crate::figure::term::{Head, Term, library};
use crate::support::deep;

/// `is_notated` tells the patterns without a keyword that have notation, such as an application.
/// That sets them apart from the forms that have one.
pub(super) fn narrow_exclusions(rule: &mut Rule, is_notated: &dyn Fn(&Term) -> bool) {
    let aliases = aliases(rule);
    for mut condition in take(&mut rule.conditions) {
        if condition.kind != Kind::Avoids {
            rule.conditions.push(condition);
            continue;
        }
        let mut known = condition.value.clone();
        known.rewrite(&mut |part| {
            if let Some(alias) = aliases.iter().find(|alias| alias.parts[0] == *part) {
                *part = alias.parts[1].clone();
            }
        });
        if condition.pattern.keyword().is_some() && is_notated(&known) {
            continue;
        } else if let Some(guard) = failed_guard(&known, &condition.pattern) {
            rule.conditions.push(Condition {
                kind: Kind::Test,
                value: guard,
                pattern: Term::default(),
            });
            continue;
        }
        let (mut value, mut pattern) = (&known, &condition.pattern);
        while let Some(inner) = only_difference(value, pattern) {
            (value, pattern) = inner;
        }
        if value.variable().is_some() {
            (condition.value, condition.pattern) = (value.clone(), pattern.clone());
        }
        let is_choice = matches!(condition.pattern.library(), Some(("or", _)));
        for pattern in if is_choice { condition.pattern.parts } else { vec![condition.pattern] } {
            rule.conditions.push(Condition {
                kind: Kind::Avoids,
                value: condition.value.clone(),
                pattern,
            });
        }
    }
}

/// The negated guard of `[pattern #:when guard]`, if `value` is sure to match the pattern.
fn failed_guard(value: &Term, clause: &Term) -> Option<Term> {
    let (Head::Code(b'['), [pattern, _, guard]) = (&clause.head, &clause.parts[..]) else {
        return None;
    };
    let (mut bound, mut guard) = (vec![], guard.clone());
    if !binds(pattern, value, &mut bound) {
        return None;
    }
    guard.rewrite(&mut |part| {
        if let Some((_, value)) = bound.iter().find(|pair| *pair.0 == *part) {
            *part = (*value).clone();
        }
    });
    let is_negated = matches!(guard.library(), Some(("not", [_])));
    Some(if is_negated { guard.parts.remove(0) } else { library("not", vec![guard]) })
}

fn binds<'t>(pattern: &'t Term, value: &'t Term, bound: &mut Vec<(&'t Term, &'t Term)>) -> bool {
    if pattern.variable().is_some() {
        let is_new = bound.iter().all(|pair| pair.0 != pattern);
        bound.push((pattern, value));
        return is_new && value.is_data();
    }
    let is_plain =
        is_shape(pattern) || pattern.is_literal() || matches!(pattern.head, Head::Typed(_));
    let is_alike =
        is_plain && pattern.head == value.head && pattern.parts.len() == value.parts.len();
    let mut pairs = pattern.parts.iter().zip(&value.parts);
    pattern.is_wildcard() || is_alike && pairs.all(|(this, that)| deep(|| binds(this, that, bound)))
}

/// A constructor, or the subjects of a `match*`.
fn is_shape(term: &Term) -> bool {
    term.is_constructor() && term.head != Head::Repeat || term.head == Head::Code(b'(')
}

/// The one pair of parts on which it depends whether data matches a pattern of its shape.
fn only_difference<'t>(value: &'t Term, pattern: &'t Term) -> Option<(&'t Term, &'t Term)> {
    let is_call = |part: &Term| {
        matches!(part.head, Head::Call(_) | Head::Mode(_) | Head::Apply)
            || part.library().is_some() && !part.is_constructor()
    };
    let is_alike = value.head == pattern.head
        && is_shape(value)
        && value.parts.len() == pattern.parts.len()
        && value.parts.iter().chain(&pattern.parts).all(|part| part.head != Head::Repeat)
        && value.count(&is_call) == 0;
    let pairs = value.parts.iter().zip(&pattern.parts).filter(|_| is_alike);
    let mut open =
        pairs.filter(|(this, that)| !(that.is_wildcard() || that.is_literal() && this == that));
    open.next().filter(|_| open.next().is_none())
}
