//! Conditions that only bind: they join a pattern, or are substituted.

use std::mem::take;
use std::slice::from_ref;

use crate::figure::lower::named;
use crate::figure::rule::{Kind, Rule};
use crate::figure::term::{Head, Term};
use crate::support::deep;

/// A larger term is easier to read under its name.
const LARGEST_VALUE: usize = 40;

/// Whether a pattern before condition `end` binds it, once, and outside any repetition.
pub(super) fn is_bound(rule: &Rule, name: &Term, end: usize) -> bool {
    fn count(pattern: &Term, name: &Term) -> usize {
        let is_plain = pattern.head != Head::Repeat && pattern.is_constructor()
            || matches!(pattern.head, Head::Mode(_) | Head::Call(_));
        match is_plain {
            true => pattern.parts.iter().map(|part| deep(|| count(part, name))).sum(),
            false if pattern == name => 1,
            false => 2 * pattern.count(&|part| part == name),
        }
    }
    let patterns = rule.conditions[..end].iter().filter(|one| one.binds()).map(|one| &one.pattern);
    name.variable().is_some()
        && !is_assigned(rule, name)
        && patterns.chain([&rule.left]).map(|pattern| count(pattern, name)).sum::<usize>() == 1
}

/// Whether the rule has a `set!` of a variable of `pattern`, if only in a closure.
fn is_assigned(rule: &Rule, pattern: &Term) -> bool {
    let assigns = |part: &Term| matches!(part.library(), Some(("set!", [target, _])) if pattern.any(&|own| own == target));
    rule.has(&assigns)
}

/// Puts `pattern` where `name` is bound.
pub(super) fn refine(rule: &mut Rule, name: &Term, pattern: Term) {
    let mut untyped = pattern.clone();
    untyped.rewrite(&mut |part| {
        if let Head::Typed(_) = part.head {
            *part = part.parts.remove(0);
        }
    });
    let value = if untyped.is_data() { untyped } else { name.clone() };
    let is_needed = value == *name && rule.occurrences(name) > 1;
    let mut binder = Some(if is_needed { named(name.clone(), pattern) } else { pattern });
    rule.rewrite(&mut |part| {
        if part == name {
            *part = binder.take().unwrap_or_else(|| value.clone());
        }
    });
}

/// A condition that only takes a variable apart joins the pattern that binds it.
pub(super) fn join(rule: &mut Rule, i: usize) -> bool {
    let condition = &rule.conditions[i];
    let is_last_premise = i > 0 && rule.conditions[i - 1].pattern == condition.value;
    let may_move =
        !rule.has_effect || is_last_premise || i == 0 && condition.pattern.variable().is_none();
    if !matches!(condition.kind, Kind::Matches | Kind::Where)
        || !may_move
        || !is_bound(rule, &condition.value, i)
        || is_assigned(rule, &condition.pattern)
    {
        return false;
    }
    let mut condition = rule.conditions.remove(i);
    // A parameter keeps its name, and a premise takes the user's.
    if condition.pattern.variable().is_some() && !is_last_premise {
        rule.replace(&condition.pattern, &condition.value);
    } else if !condition.pattern.is_wildcard() {
        refine(rule, &condition.value, take(&mut condition.pattern));
    }
    true
}

/// How often `term` evaluates `name` for certain.
pub(super) fn strict_uses(term: &Term, name: &Term) -> usize {
    let parts = term.parts[..term.strict_parts()].iter();
    usize::from(term == name) + parts.map(|part| deep(|| strict_uses(part, name))).sum::<usize>()
}

pub(super) fn substitute(rule: &mut Rule, i: usize) -> bool {
    let (name, value) = (&rule.conditions[i].pattern, &rule.conditions[i].value);
    if rule.conditions[i].kind != Kind::Where || name.variable().is_none() {
        return false;
    }
    let later = || rule.conditions[i + 1..].iter().map(|one| &one.value).chain([&rule.right]);
    let (uses, strict) =
        (rule.occurrences(name) - 1, later().map(|term| strict_uses(term, name)).sum::<usize>());
    let is_last = i + 1 == rule.conditions.len();
    let is_tested = later()
        .next()
        .is_some_and(|next| next == name || next.library() == Some(("not", from_ref(name))));
    let may_move = !rule.has_effect || if is_last { value.is_data() } else { is_tested };
    // The entry of an association list has a notation only together with its use.
    let is_entry = matches!(value.library(), Some(("assq", _)));
    if !may_move
        || strict != uses
        || uses == 0
        || uses > 1 && !is_entry
        || value.size() > LARGEST_VALUE
    {
        return false;
    }
    let condition = rule.conditions.remove(i);
    rule.replace(&condition.pattern, &condition.value);
    true
}
