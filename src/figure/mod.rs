//! Rules as a paper shows them, for every form that is meant to be read.
//!
//! `lower` makes a `term` of each side of a `rule`, `natural` finds the premises of a big-step
//! rule, and `tidy` shortens the conditions. `sorts` infers types, from which come the
//! `metavariables` and the `grammar`. `print` then applies the `notation`, and gives a `formula`.

mod formula;
mod grammar;
mod lower;
mod metavariables;
mod names;
mod natural;
mod notation;
mod options;
mod print;
mod rule;
mod semantics;
mod sorts;
mod term;
mod tidy;
mod verbatim;

pub(crate) use formula::{Formula, Style, is_whole_word};
pub(crate) use grammar::Production;
use lower::Lower;
pub use options::FigureOptions;
pub(crate) use print::Printer;
pub(crate) use rule::Kind;
use rustc_hash::FxHashMap;
pub(crate) use semantics::Semantics;
pub(crate) use sorts::Holds;
pub(crate) use term::{Head, Term, library};

use crate::rules::{Role, RuleSet};
use crate::source::{Diagnostic, Source};

#[derive(Default)]
pub(crate) struct Figure {
    pub title: String,
    pub grammar: Vec<Production>,
    /// `main`, the evaluator, and the others.
    pub functions: Vec<Function>,
    /// The source declares notation, and it is in use.
    pub has_notation: bool,
    /// For the values of a trace, with the parameters and fields that hold terms or their names.
    pub printer: Printer,
    pub syntax: FxHashMap<(String, usize), Holds>,
    pub result: Holds,
}

pub(crate) struct Function {
    pub name: String,
    /// The name as the notation has it.
    pub label: String,
    pub role: Role,
    pub params: Vec<String>,
    pub rules: Vec<Rule>,
}

pub(crate) struct Rule {
    pub name: String,
    pub label: String,
    pub left: Formula,
    pub conditions: Vec<Condition>,
    pub right: Formula,
    pub is_final: bool,
}

pub(crate) struct Condition {
    pub word: Word,
    pub formula: Formula,
    /// What the formula evaluates to, if this is a premise.
    pub result: Option<Formula>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Word {
    If,
    Where,
    Do,
}

impl Condition {
    /// On one line of text.
    pub fn text(&self) -> String {
        format!("{} {}", self.word.text(), self.formula)
    }
}

impl Word {
    pub fn text(self) -> &'static str {
        ["if", "where", "do"][self as usize]
    }
}

/// Some rules under one heading, in a group for each function.
pub(crate) struct Section<'f> {
    pub heading: &'static str,
    pub are_helpers: bool,
    pub groups: Vec<Vec<&'f Rule>>,
}

impl Figure {
    /// A notation may be meant for the evaluator's figure or the machine's. `other` gives the rules
    /// of the one that this is not, or `None` if no notation is to be called unused.
    pub fn new(
        set: &RuleSet,
        source: &Source,
        options: &FigureOptions,
        other: impl FnOnce() -> Option<RuleSet>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Figure {
        let title = set.title.clone();
        if options.verbatim {
            let (grammar, functions) = (verbatim::productions(set), verbatim::functions(set));
            return Figure { title, grammar, functions, ..Figure::default() };
        }
        let mut declared =
            notation::declarations(source, Lower { racket: set.racket.as_ref() }, warnings);
        let mut semantics = Semantics::new(set, &declared, options.natural);
        let unused = notation::unused(&declared, &semantics.notations, set, &semantics.functions);
        if unused.iter().any(Option::is_some)
            && let Some(others) = other()
        {
            let other = Semantics::new(&others, &declared, !options.natural);
            let there = notation::unused(&declared, &other.notations, &others, &other.functions);
            let mut pairs = unused.into_iter().zip(there);
            let before = declared.len();
            declared.retain(|_| {
                let Some((Some(here), Some(there))) = pairs.next() else { return true };
                // The machine has more names, so it explains a slip better.
                warnings.push(if options.natural { there } else { here });
                false
            });
            if declared.len() < before {
                semantics = Semantics::new(set, &declared, options.natural);
            }
        }
        let metavariables = semantics.rename();
        let Semantics { functions, sorts, notations, .. } = semantics;
        let printer = Printer { notations };
        let grammar = grammar::productions(set, &sorts, &metavariables, &printer);
        let mut syntax = sorts.places_of_syntax();
        for builder in &set.builders {
            for (i, &param) in builder.fields.iter().flatten().enumerate() {
                if let Some(&holds) = syntax.get(&(builder.function.clone(), param)) {
                    syntax.insert((builder.record.clone(), i), holds);
                }
            }
        }
        let result = functions
            .first()
            .and_then(|main| syntax.get(&(main.name.clone(), sorts::RESULT)).copied());
        let functions = functions.into_iter().map(|function| printed(function, &printer)).collect();
        Figure {
            title,
            grammar,
            functions,
            has_notation: !declared.is_empty(),
            printer,
            syntax,
            result: result.unwrap_or_default(),
        }
    }

    /// What the notation calls each function and each rule, by their names.
    pub fn labels(&self) -> FxHashMap<&str, &str> {
        let rules = self.functions.iter().flat_map(|function| &function.rules);
        let functions = self.functions.iter().map(|function| (&*function.name, &*function.label));
        rules.map(|rule| (&*rule.name, &*rule.label)).chain(functions).collect()
    }

    /// Whether the source has a comment for a figure.
    pub fn is_declared_in(source: &Source) -> bool {
        notation::comments(source).next().is_some()
    }

    pub fn sections(&self, is_natural: bool) -> Vec<Section<'_>> {
        let section = |heading, role: Role, wanted: Option<bool>| {
            let functions = self.functions.iter().filter(|function| function.role == role);
            let is_wanted = |rule: &&Rule| wanted.is_none_or(|wanted| wanted == rule.is_final);
            let groups =
                functions.map(|function| Vec::from_iter(function.rules.iter().filter(is_wanted)));
            let groups = groups.filter(|group| !group.is_empty()).collect();
            Section { heading, are_helpers: role == Role::Helper, groups }
        };
        let mut all = if is_natural {
            let mut rules = section("Evaluation", Role::Mode, None);
            rules.groups.append(&mut section("", Role::Main, None).groups);
            vec![rules]
        } else {
            vec![
                section("Initial configurations", Role::Main, None),
                section("Transitions", Role::Mode, Some(false)),
                section("Final configurations", Role::Mode, Some(true)),
            ]
        };
        all.push(section("Auxiliary functions", Role::Helper, None));
        all.retain(|section| !section.groups.is_empty());
        all
    }
}

fn printed(function: rule::Function, printer: &Printer) -> Function {
    let rule::Function { name, role, params, rules } = function;
    let label = printer.notations.names.get(&name).unwrap_or(&name).clone();
    let rule = |rule: rule::Rule| {
        let share = |this: &rule::Condition, that: &rule::Condition| {
            this.kind == Kind::Avoids && that.kind == Kind::Avoids && this.value == that.value
        };
        let mut conditions = vec![];
        for run in rule.conditions.chunk_by(share) {
            let word = match run[0].kind {
                Kind::Test | Kind::Matches | Kind::Avoids => Word::If,
                Kind::Where | Kind::Evaluates => Word::Where,
                Kind::Effect => Word::Do,
            };
            let (formula, result) = printer.condition(run);
            conditions.push(Condition { word, formula, result });
        }
        let side =
            |term| if role == Role::Helper { printer.side(term) } else { printer.formula(term) };
        let (left, right) = (side(&rule.left), side(&rule.right));
        let label = rule
            .name
            .strip_prefix(&name)
            .map_or(rule.name.clone(), |rest| format!("{label}{rest}"));
        Rule { name: rule.name, label, left, conditions, right, is_final: rule.is_final }
    };
    let mut rules: Vec<Rule> = rules.into_iter().map(rule).collect();
    // A helper that has the notation of its own result says nothing.
    let is_idle =
        |rule: &Rule| rule.conditions.is_empty() && rule.left.to_string() == rule.right.to_string();
    rules.retain(|rule| role != Role::Helper || !is_idle(rule));
    Function { name, label, role, params, rules }
}
