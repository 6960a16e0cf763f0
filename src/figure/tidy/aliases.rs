//! Makes `name@pattern` rare, and the exclusions that need it short.

use crate::figure::names::UNNAMED;
use crate::figure::rule::{Kind, Rule};
use crate::figure::term::{Head, Term};

/// Keeps of each exclusion only the part in which it asks for more than the rule's own pattern.
pub(super) fn narrow_exclusions(rule: &mut Rule) {
    let aliases = aliases(rule);
    for condition in rule.conditions.iter_mut().filter(|one| one.kind == Kind::Avoids) {
        let alias = aliases.iter().find(|alias| alias.parts[0] == condition.value);
        let (mut value, mut pattern) =
            (alias.map_or(&condition.value, |alias| &alias.parts[1]), &condition.pattern);
        while let Some(inner) = only_difference(value, pattern) {
            (value, pattern) = inner;
        }
        if value.variable().is_some() {
            (condition.value, condition.pattern) = (value.clone(), pattern.clone());
        }
    }
}

/// Each `name@pattern`.
fn aliases(rule: &Rule) -> Vec<Term> {
    let mut found = vec![];
    for term in rule.terms() {
        term.walk(&mut |part| found.extend((part.head == Head::Named).then(|| part.clone())));
    }
    found
}

/// A name that nothing uses goes, and so does one for a small record, which is then spelt out.
pub(super) fn drop_aliases(rule: &mut Rule) {
    for mut alias in aliases(rule) {
        let (mut pattern, name) = (alias.parts.remove(1), alias.parts.remove(0));
        let is_small = matches!(pattern.head, Head::Record(_)) && pattern.size() <= 3;
        let is_excluded =
            rule.conditions.iter().any(|one| one.kind == Kind::Avoids && one.value == name);
        let is_spelt = is_small
            && !rule.has_effect
            && !is_excluded
            && pattern.parts.iter().all(|part| part.is_wildcard() || part.is_data());
        if rule.occurrences(&name) > 1 {
            if !is_spelt {
                continue;
            }
            let mut supply = rule.supply();
            for part in pattern.parts.iter_mut().filter(|part| part.is_wildcard()) {
                *part = supply.fresh(UNNAMED);
            }
        }
        rule.rewrite(&mut |part| {
            if *part == name || part.head == Head::Named && part.parts[0] == pattern {
                *part = pattern.clone();
            }
        });
    }
}

/// The one pair of parts on which it depends whether data matches a pattern of its shape.
fn only_difference<'t>(value: &'t Term, pattern: &'t Term) -> Option<(&'t Term, &'t Term)> {
    let is_repeat = |part: &Term| part.head == Head::Repeat;
    let is_alike = value.head == pattern.head
        && value.is_constructor()
        && value.parts.len() == pattern.parts.len()
        && !value.parts.iter().chain(&pattern.parts).any(is_repeat)
        && value.all(&|part| {
            !matches!(part.head, Head::Call(_) | Head::Mode(_) | Head::Apply)
                && (part.library().is_none() || part.is_constructor())
        });
    let pairs = value.parts.iter().zip(&pattern.parts).filter(|_| is_alike);
    let mut open =
        pairs.filter(|(this, that)| !(that.is_wildcard() || that.is_literal() && this == that));
    open.next().filter(|_| open.next().is_none())
}
