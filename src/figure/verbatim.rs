//! A figure whose formulas are the code of the rules, with no notation.

use super::formula::{Formula, Style};
use super::grammar::Production;
use super::{Condition, Function, Rule, Word};
use crate::rules::{self, End, RuleSet, Sort};
use crate::syntax::write_symbol;

fn code(text: impl ToString) -> Formula {
    Formula::Name(Style::Literal, text.to_string())
}

pub(super) fn functions(set: &RuleSet) -> Vec<Function> {
    let mut functions = vec![];
    for function in &set.functions {
        let rule = |rule: &rules::Rule| Rule {
            name: rule.name.clone(),
            label: rule.name.clone(),
            left: code(function.left(rule)),
            conditions: rule.conditions.iter().map(condition).collect(),
            right: code(rule.end.expr()),
            is_final: matches!(rule.end, End::Result(_)),
        };
        let (name, params) = (function.name.clone(), function.params.clone());
        functions.push(Function {
            label: name.clone(),
            name,
            role: function.role,
            params,
            rules: function.rules.iter().map(rule).collect(),
        });
    }
    functions
}

fn condition(condition: &rules::Condition) -> Condition {
    let (word, text) = match condition {
        rules::Condition::Matches { value, pattern } => (Word::If, format!("{value} = {pattern}")),
        rules::Condition::Avoids { value, pattern } => (Word::If, format!("{value} ≠ {pattern}")),
        rules::Condition::Effect(effect) => (Word::Do, effect.to_string()),
        rules::Condition::Test(test, true) => (Word::If, test.to_string()),
        rules::Condition::Test(test, false) => (Word::If, format!("(not {test})")),
        rules::Condition::Where { pattern, value } => (Word::Where, format!("{pattern} = {value}")),
    };
    Condition { word, formula: code(text), result: None }
}

pub(super) fn productions(set: &RuleSet) -> Vec<Production> {
    let brackets = if set.racket.is_some() { ['(', ')'] } else { ['{', '}'] };
    let production = |production: &rules::Production| Production {
        letters: Formula::Row(vec![]),
        name: code(&production.name),
        alternatives: production
            .alternatives
            .iter()
            .map(|form| code(sort(form, brackets)))
            .collect(),
        definition: None,
        is_open: production.is_open,
    };
    set.grammar.iter().map(production).collect()
}

fn sort(alternative: &Sort, [open, close]: [char; 2]) -> String {
    match alternative {
        Sort::Any | Sort::List(_) => "Any".into(),
        Sort::Form(form) => form.to_string(),
        Sort::Base(base) => base.name().into(),
        Sort::Named(name) => write_symbol(name).into(),
        Sort::Record(tag, fields) => {
            let mut text = format!("{open}{}", write_symbol(tag));
            for field in fields {
                let name = field.name.as_deref().map(|name| write_symbol(name).into());
                text += &format!(" {}", name.unwrap_or_else(|| sort(&field.sort, [open, close])));
            }
            format!("{text}{close}")
        }
    }
}
