//! The rules of a figure, while they are still terms.

use rustc_hash::FxHashSet;

use super::lower::{Lower, as_syntax};
use super::term::{Head, Term, library};
use crate::rules::{self, End, Role, RuleSet};
use crate::surface::Variable;

pub(crate) struct Function {
    pub name: String,
    pub role: Role,
    pub params: Vec<String>,
    pub rules: Vec<Rule>,
}

pub(crate) struct Rule {
    pub name: String,
    pub left: Term,
    pub conditions: Vec<Condition>,
    pub right: Term,
    /// Its right side is the result of the function.
    pub is_final: bool,
    pub has_effect: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Test,
    Matches,
    Avoids,
    Where,
    Effect,
    /// A premise of a natural semantics.
    Evaluates,
}

/// A test or an effect has a wildcard for its pattern.
pub(crate) struct Condition {
    pub kind: Kind,
    pub value: Term,
    pub pattern: Term,
}

impl Condition {
    pub fn binds(&self) -> bool {
        matches!(self.kind, Kind::Matches | Kind::Where | Kind::Evaluates)
    }
}

pub(super) fn functions(set: &RuleSet) -> Vec<Function> {
    let (lower, mut functions) = (Lower { racket: set.racket.as_ref() }, vec![]);
    for function in &set.functions {
        let mut rules: Vec<Rule> =
            function.rules.iter().map(|rule| Rule::new(function, rule, lower)).collect();
        for i in 0..function.params.len() {
            let is_syntax =
                |part: &Term| part.keyword().is_some() || matches!(part.head, Head::Typed(_));
            let is_for_terms = |rule: &Rule| rule.left.parts.get(i).is_some_and(is_syntax);
            if function.role == Role::Mode && rules.iter().any(is_for_terms) {
                rules.iter_mut().filter_map(|rule| rule.left.parts.get_mut(i)).for_each(as_syntax);
            }
        }
        let (name, params) = (function.name.clone(), function.params.clone());
        functions.push(Function { name, role: function.role, params, rules });
    }
    // `(cons 'x 1)` is a pair, unless some pattern knows `x` for a keyword.
    let keywords = keywords(&functions);
    for rule in functions.iter_mut().flat_map(|function| &mut function.rules) {
        rule.rewrite(&mut |part| {
            if part.keyword().is_some_and(|word| !keywords.contains(word))
                && let [_, Term { head: Head::Repeat, parts }] = &mut part.parts[..]
            {
                let rest = parts.remove(0);
                *part = library("cons", vec![part.parts.remove(0), rest]);
            }
        });
    }
    functions
}

/// The first mode.
pub(super) fn evaluator(functions: &[Function]) -> Option<&Function> {
    functions.iter().find(|function| function.role == Role::Mode)
}

/// The symbols that the patterns start with.
pub(super) fn keywords(functions: &[Function]) -> FxHashSet<String> {
    let mut found = FxHashSet::default();
    for rule in functions.iter().flat_map(|function| &function.rules) {
        for pattern in rule.conditions.iter().map(|one| &one.pattern).chain([&rule.left]) {
            pattern.walk(&mut |part| found.extend(part.keyword().map(String::from)));
        }
    }
    found
}

impl Rule {
    fn new(function: &rules::Function, rule: &rules::Rule, lower: Lower) -> Rule {
        let mut conditions = vec![];
        for condition in &rule.conditions {
            let mut value = lower.expr(condition.value());
            let pattern = condition.sides().get(1).map(|side| lower.expr(side)).unwrap_or_default();
            let kind = match condition {
                rules::Condition::Matches { .. } => Kind::Matches,
                rules::Condition::Avoids { .. } => Kind::Avoids,
                rules::Condition::Where { .. } => Kind::Where,
                rules::Condition::Effect(_) => Kind::Effect,
                rules::Condition::Test(_, true) => Kind::Test,
                rules::Condition::Test(_, false) => {
                    value = library("not", vec![value]);
                    Kind::Test
                }
            };
            conditions.push(Condition { kind, value, pattern });
        }
        Rule {
            name: rule.name.clone(),
            left: lower.expr(&function.left(rule)),
            conditions,
            right: lower.expr(rule.end.expr()),
            is_final: matches!(rule.end, End::Result(_)),
            has_effect: rule.has_effect,
        }
    }

    /// In the order in which they are read.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let sides = self.conditions.iter().flat_map(|one| [&one.value, &one.pattern]);
        [&self.left].into_iter().chain(sides).chain([&self.right])
    }

    pub fn rewrite(&mut self, edit: &mut impl FnMut(&mut Term)) {
        self.left.rewrite(edit);
        for condition in &mut self.conditions {
            condition.value.rewrite(edit);
            condition.pattern.rewrite(edit);
        }
        self.right.rewrite(edit);
    }

    pub fn replace(&mut self, old: &Term, new: &Term) {
        self.rewrite(&mut |part| {
            if part == old {
                *part = new.clone();
            }
        });
    }

    /// Whether a part of one of its terms passes `test`.
    pub fn has(&self, test: &impl Fn(&Term) -> bool) -> bool {
        self.terms().any(|term| term.any(test))
    }

    /// How often a term stands in it.
    pub fn occurrences(&self, term: &Term) -> usize {
        self.terms().map(|side| side.count(&|part| part == term)).sum()
    }

    pub(super) fn supply(&self) -> Supply {
        let mut taken = FxHashSet::default();
        for term in self.terms() {
            term.walk(&mut |part| taken.extend(part.variable().cloned()));
        }
        Supply { taken }
    }
}

/// Variables that a rule does not have yet.
pub(super) struct Supply {
    taken: FxHashSet<Variable>,
}

impl Supply {
    pub fn fresh(&mut self, name: &str) -> Term {
        // Counting on from the size keeps a long rule linear.
        let mut variable = Variable { name: name.into(), primes: 0 };
        while !self.taken.insert(variable.clone()) {
            variable.primes = (variable.primes + 1).max(self.taken.len().saturating_sub(32));
        }
        Head::Variable(variable).alone()
    }
}
