//! Values that the user can see must look alike in both programs.

use std::collections::BTreeSet;

use crate::proof::sorts::{Grammar, Production, Sort};
use crate::proof::term::Term;

/// The holes that are not inside a function, if the terms look alike around those.
pub(super) fn visible_holes(left: &[Term], right: &[Term]) -> Option<Vec<usize>> {
    let (mut holes, mut pending) = (vec![], vec![(left, right)]);
    while let Some((left, right)) = pending.pop() {
        if left.len() != right.len() {
            return None;
        }
        for (l, r) in left.iter().zip(right) {
            match (l.head(), r.head()) {
                (None, None) if l == r => holes.extend(l.hole()),
                (Some(a), Some(b)) if a.is_function() && b.is_function() => {}
                (Some(a), Some(b)) if a == b => pending.push((l.fields(), r.fields())),
                _ => return None,
            }
        }
    }
    Some(holes)
}

/// The productions of the `shown` sorts and of their visible parts, if all look alike.
pub(super) fn closure(grammar: &Grammar, mut shown: Vec<Sort>) -> Option<Sort> {
    let mut plain = BTreeSet::new();
    while let Some(sort) = shown.pop() {
        for &id in sort.iter().filter(|&&id| plain.insert(id)) {
            match &grammar.productions[id] {
                Production::Anything => return None,
                Production::Other(_) => {}
                Production::Shape(sides, holes) => {
                    let visible = visible_holes(&sides[..1], &sides[1..])?;
                    shown.extend(visible.into_iter().map(|i| grammar.sorts[holes[i]].clone()));
                }
            }
        }
    }
    Some(plain.into())
}
