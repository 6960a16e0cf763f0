//! Makes `name@pattern` rare.

use crate::figure::names::UNNAMED;
use crate::figure::rule::{Kind, Rule};
use crate::figure::term::{Head, Term};

/// Each `name@pattern`.
pub(super) fn aliases(rule: &Rule) -> Vec<Term> {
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
