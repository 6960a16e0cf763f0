//! Makes a premise of each call of a mode, in the order in which they are made.
//!
//! ```text
//! f(t) = g(a) + 1              =   g(a) ⇓ v  gives  f(t) ⇓ v + 1
//! f(t) = e  where p = g(a)     =   g(a) ⇓ p  gives  f(t) ⇓ e
//! ```

use std::mem::{replace, take};
use std::slice::from_mut;

use super::rule::{Condition, Kind, Rule, Supply};
use super::term::{Head, Term};
use crate::support::deep;

pub(super) fn find_premises(rule: &mut Rule) {
    let mut premises = Premises { supply: rule.supply(), conditions: vec![] };
    // The clauses of one match all show its subject, and an `or` gives what it has tested. Either is
    // evaluated once.
    let mut subject: Option<(Term, Term)> = None;
    for mut condition in take(&mut rule.conditions) {
        let written = condition.value.clone();
        match subject.take().filter(|known| known.0 == written) {
            Some((_, value)) => condition.value = value,
            None => premises.extract(&mut condition.value),
        }
        if matches!(condition.kind, Kind::Avoids | Kind::Test) {
            subject = Some((written, condition.value.clone()));
        }
        if condition.kind != Kind::Effect || condition.value.variable().is_none() {
            premises.conditions.push(condition);
        }
    }
    match subject.filter(|known| known.0 == rule.right) {
        Some((_, value)) => rule.right = value,
        None => premises.extract(&mut rule.right),
    }
    rule.conditions = premises.conditions;
    // Under a `λ` or a control operator, a mode is just a function.
    let others = rule.conditions.iter_mut().flat_map(|one| {
        if one.kind == Kind::Evaluates {
            &mut one.value.parts[..]
        } else {
            from_mut(&mut one.value)
        }
    });
    for term in others.chain([&mut rule.right]) {
        term.rewrite(&mut |part| {
            if let Head::Mode(name) = &mut part.head {
                part.head = Head::Call(take(name));
            }
        });
    }
}

struct Premises {
    supply: Supply,
    conditions: Vec<Condition>,
}

impl Premises {
    fn extract(&mut self, term: &mut Term) {
        let strict = term.strict_parts();
        for part in &mut term.parts[..strict] {
            deep(|| self.extract(part));
        }
        if let Head::Mode(_) = term.head {
            let pattern = self.supply.fresh("v");
            let value = replace(term, pattern.clone());
            self.conditions.push(Condition { kind: Kind::Evaluates, value, pattern });
        }
    }
}
