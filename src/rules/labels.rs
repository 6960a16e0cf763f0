//! Names for rules: the mode, and a word for each choice on the way, as in `eval-App`.

use rustc_hash::FxHashMap;

use super::Function;
use crate::ir::{Literal, Match, Pattern};
use crate::naming::Named;

/// Keeps the start and the end of a long path.
pub(super) fn join(labels: &[String]) -> String {
    const MOST: usize = 5;
    match labels.split_at_checked(MOST - 1) {
        Some((start, [_, .., last])) => format!("{}-{last}", start.join("-")),
        _ => labels.join("-"),
    }
}

/// A match of one branch tells nothing apart, so it is named only as the first choice.
pub(super) fn of_branches(choice: &Match, is_first: bool, named: &Named) -> Vec<String> {
    let mut words: Vec<Vec<String>> =
        choice.branches.iter().map(|branch| words(&branch.pattern, named)).collect();
    if let [only] = &words[..] {
        return vec![only.first().filter(|_| is_first).cloned().unwrap_or_default()];
    }
    // The tag of a tuple is the same in every branch.
    let first = words.first().and_then(|words| words.first()).cloned();
    if words.iter().filter(|words| !words.is_empty()).count() > 1
        && words.iter().all(|words| words.is_empty() || words.first() == first.as_ref())
    {
        for words in words.iter_mut().filter(|words| !words.is_empty()) {
            words.remove(0);
        }
    }
    let mut counts = FxHashMap::<Option<&String>, usize>::default();
    for words in words.iter() {
        *counts.entry(words.first()).or_default() += 1;
    }
    let label = |words: &Vec<String>| match words.first() {
        None => "else".into(),
        Some(first) if counts[&Some(first)] == 1 => first.clone(),
        Some(_) => words[..words.len().min(3)].join("-"),
    };
    words.iter().map(label).collect()
}

/// What a pattern tests for, left to right.
fn words(pattern: &Pattern, named: &Named) -> Vec<String> {
    let symbols = &named.unit.symbols;
    let mut words = vec![];
    pattern.walk(&mut |part| {
        words.extend(match *part {
            Pattern::Record(tag, _) => Some(named.tag(tag).to_string()),
            Pattern::Typed(base, _) => Some(base.name().into()),
            Pattern::Literal(Literal::Boolean(value)) => Some(value.to_string()),
            Pattern::Literal(Literal::Integer(id)) => {
                Some(symbols.integer(id).to_string().chars().take(12).collect())
            }
            Pattern::Literal(Literal::String(id)) => {
                let word: String = symbols.strings[id]
                    .chars()
                    .filter(|c| !c.is_whitespace() && !c.is_control())
                    .take(12)
                    .collect();
                Some(if word.is_empty() { "blank".into() } else { word })
            }
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Repeat(_) => None,
        });
    });
    words
}

/// Numbers the rules that would share a name.
pub(super) fn make_unique(functions: &mut [Function]) {
    let mut counts = FxHashMap::<String, usize>::default();
    for rule in functions.iter().flat_map(|function| &function.rules) {
        *counts.entry(rule.name.clone()).or_default() += 1;
    }
    let mut numbers = FxHashMap::<String, usize>::default();
    for rule in functions.iter_mut().flat_map(|function| &mut function.rules) {
        if counts[&rule.name] > 1 {
            let (stem, number) = (rule.name.clone(), numbers.entry(rule.name.clone()).or_default());
            while counts.contains_key(&rule.name) {
                *number += 1;
                rule.name = format!("{stem}-{number}");
            }
            counts.insert(rule.name.clone(), 1);
        }
    }
}
