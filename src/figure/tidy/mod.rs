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
//! Nothing moves in a rule that has an effect. Elsewhere, a rule that fails in two ways may then
//! show the other one first.

mod aliases;
mod bindings;
mod selectors;

use aliases::{drop_aliases, narrow_exclusions};
use bindings::{join, substitute};
use selectors::{open_struct, test};

use super::rule::Rule;
use crate::rules::Definitions;

/// Each step looks at the whole rule, and one with more conditions than this is in no paper.
const MOST_CONDITIONS: usize = 60;

pub(super) fn tidy(rule: &mut Rule, racket: Option<&Definitions>) {
    if rule.conditions.len() > MOST_CONDITIONS {
        return;
    }
    loop {
        let mut places = 0..rule.conditions.len();
        let is_changed = places.any(|i| {
            join(rule, i)
                || substitute(rule, i)
                || racket.is_some_and(|racket| test(rule, i, racket))
        });
        if !is_changed && !racket.is_some_and(|racket| open_struct(rule, racket)) {
            break;
        }
    }
    narrow_exclusions(rule);
    drop_aliases(rule);
}
