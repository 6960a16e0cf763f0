//! Takes out of a rule the conditions that an author would not write.
//!
//! ```text
//! l ⇒ r  where x = e              =   l ⇒ r[e/x]              x is used once
//! l ⇒ r  where p = x              =   l[p/x] ⇒ r[p/x]
//! l ⇒ r  if number?(x)            =   l[x:Number/x] ⇒ r
//! l ⇒ r[car(x)]  if ¬null?(x)     =   l[a :: b/x] ⇒ r[a]      and so for the fields of a struct
//! l ⇒ r  if C(a, b) ≠ C(_, p)     =   l ⇒ r  if b ≠ p
//! ```
//!
//! Effects keep their order, and nothing is evaluated on the other side of one. Only a rule that
//! fails may seem to do so at another point.

mod aliases;
mod bindings;
mod exclusions;
mod selectors;

use aliases::drop_aliases;
use bindings::{join, substitute};
use exclusions::narrow_exclusions;
use selectors::{open_struct, test};

use super::rule::{Kind, Rule};
use super::term::{Head, Term};
use crate::rules::Definitions;

/// Each step looks at the whole rule, and one with more conditions than this is in no paper.
const MOST_CONDITIONS: usize = 60;

pub(super) fn tidy(
    rule: &mut Rule,
    racket: Option<&Definitions>,
    is_notated: &dyn Fn(&Term) -> bool,
) {
    if rule.conditions.len() > MOST_CONDITIONS {
        return;
    }
    narrow_exclusions(rule, is_notated);
    loop {
        let mut places = 0..rule.conditions.len();
        let is_changed = places.any(|i| {
            join(rule, i)
                || substitute(rule, i)
                || racket.is_some_and(|racket| test(rule, i, racket))
        });
        if !is_changed
            && !racket.is_some_and(|racket| open_struct(rule, racket))
            && !compare_with_false(rule)
        {
            break;
        }
    }
    narrow_exclusions(rule, is_notated);
    drop_aliases(rule);
}

/// Any value but `#f` passes a test, and a bare variable would not say so.
fn compare_with_false(rule: &mut Rule) -> bool {
    for condition in rule.conditions.iter_mut().filter(|one| one.kind == Kind::Test) {
        let (kind, value) = match condition.value.library() {
            Some(("not", [inner])) => (Kind::Matches, inner),
            _ => (Kind::Avoids, &condition.value),
        };
        if value.variable().is_some() {
            (condition.kind, condition.pattern, condition.value) =
                (kind, Head::Boolean(false).alone(), value.clone());
            return true;
        }
    }
    false
}
