//! The printed rules are the machine: read back from Markdown, they run as it does. So do the
//! tidied rules of a figure, and those of the natural semantics.

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::programs::programs;
use super::random::{LIMITS, arguments};
use super::shape::{
    Form, {self},
};
use super::{answered_inputs, corpus, load, seeded, stated};
use crate::back::View;
use crate::commands::check::{Outcome, Subject, stage_of};
use crate::eval::read_arguments;
use crate::front::idl;
use crate::pipeline::derive;
use crate::rules::RuleSet;
use crate::{Emit, Options, Source, transform};

/// One row of a table. A condition is a test, or a term and a pattern around `=` or `≠`.
struct Rule {
    left: Form,
    right: Form,
    conditions: Vec<Vec<Form>>,
}

/// The code spans of a cell, each with the text before it.
fn spans(mut cell: &str) -> Vec<(&str, Vec<Form>)> {
    let mut spans = vec![];
    while let Some(start) = cell.find('`') {
        let code = cell[start..].trim_start_matches('`');
        let (code, rest) = code.split_once(&cell[start..cell.len() - code.len()]).unwrap();
        let forms = shape::read(&format!("({})", code.replace("\\|", "|"))).remove(0);
        spans.push((&cell[..start], join_names(forms).items().to_vec()));
        cell = rest;
    }
    spans
}

/// `x@pattern` as `(@ x pattern)`.
fn join_names(form: Form) -> Form {
    let Form::List(items) = form else { return form };
    let mut joined = vec![];
    for item in items.into_iter().rev() {
        match item.atom().strip_suffix('@') {
            Some(names) => {
                for name in names.rsplit('@') {
                    let pattern = joined.pop().unwrap();
                    joined.push(Form::List(vec![
                        Form::Atom("@".into()),
                        Form::Atom(name.into()),
                        pattern,
                    ]));
                }
            }
            None => joined.push(join_names(item)),
        }
    }
    joined.reverse();
    Form::List(joined)
}

fn read_rules(markdown: &str) -> Vec<Rule> {
    let rows =
        markdown.split_once("## Initial").unwrap().1.lines().filter(|row| row.starts_with("| `"));
    let rule = |row: &str| {
        let cells: Vec<&str> = row.split(" | ").collect();
        let [left, right] = [cells[1], cells[2]].map(|cell| spans(cell).remove(0).1.remove(0));
        let mut conditions = vec![];
        for (word, mut forms) in spans(cells[3]) {
            if word.ends_with("where ") {
                forms.reverse();
            }
            conditions.push(forms);
        }
        Rule { left, right, conditions }
    };
    rows.map(rule).collect()
}

fn variables(pattern: &Form) -> Vec<&str> {
    let is_variable = |atom: &&str| {
        let is_literal = atom.starts_with(['"', '#']) || atom.parse::<num_bigint::BigInt>().is_ok();
        !(is_literal
            || atom.starts_with(|c: char| c.is_ascii_uppercase())
            || ["_", "@"].contains(atom))
    };
    pattern.atoms().into_iter().filter(is_variable).collect()
}

/// Writes rules as IDL. The names that they bind or define get a prefix, and so hide no keyword.
struct Writer<'a> {
    own: Vec<&'a str>,
}

impl Writer<'_> {
    /// Of the `x@pattern`s, only that called `kept` is its name; the others are their patterns.
    fn text(&self, form: &Form, kept: &str) -> String {
        match form.items() {
            [at, name, pattern] if at.atom() == "@" => {
                self.text(if name.atom() == kept { name } else { pattern }, kept)
            }
            items if matches!(form, Form::List(_)) => {
                format!(
                    "({})",
                    items.iter().map(|item| self.text(item, kept)).collect::<Vec<_>>().join(" ")
                )
            }
            _ if form.atom() == "match%" => "match".into(),
            _ if self.own.contains(&form.atom()) => format!("%{}", form.atom()),
            _ => form.atom().into(),
        }
    }

    fn matching(&self, subject: &str, pattern: &Form, yes: &str, no: &str) -> String {
        let atoms = pattern.atoms();
        let names = atoms.windows(2).filter(|pair| pair[0] == "@").map(|pair| pair[1]);
        let lets: String =
            names.map(|name| format!("(let {} subject%) ", self.text(pattern, name))).collect();
        format!(
            "(match {subject} (subject% (match subject% ({} {lets}{yes}) (_ {no}))))",
            self.text(pattern, "")
        )
    }
}

/// The body of a function that tries `rule` on `input%`, and else does `next`.
fn attempt(rule: &Rule, functions: &[&str], next: &str) -> String {
    let mut left = rule.left.items().to_vec();
    left[0] = Form::Atom(format!("Input%{}", left.len() - 1));
    let left = Form::List(left);
    let mut writer = Writer { own: [functions, &variables(&left)].concat() };
    let mut earlier = rule.left.atoms();
    for condition in &rule.conditions {
        earlier.extend(condition[0].atoms());
        for name in condition.iter().skip(2).flat_map(variables) {
            assert!(
                !earlier.contains(&name),
                "`{name}` means two things in a rule for {:?}",
                rule.left
            );
            writer.own.push(name);
        }
        earlier.extend(condition.iter().skip(2).flat_map(variables));
    }
    let mut body = writer.text(&rule.right, "");
    for condition in rule.conditions.iter().rev() {
        let term = writer.text(&condition[0], "");
        body = match &condition[1..] {
            [] => format!("(match {term} (#f {next}) (_ {body}))"),
            [sign, pattern] if sign.atom() == "=" => writer.matching(&term, pattern, &body, next),
            [_, pattern] => writer.matching(&term, pattern, next, &body),
            _ => panic!("no condition: {condition:?}"),
        };
    }
    writer.matching("input%", &left, &body, next)
}

/// The rules as a program. It tries them from the last up, since their order must not matter.
fn program(rules: &[Rule], machine: &str) -> String {
    let (forms, plain) = (shape::read(corpus::region(machine)), Writer { own: vec![] });
    let (defs, declarations): (Vec<&Form>, Vec<&Form>) =
        forms.iter().partition(|form| form.head() == "def");
    let functions: Vec<&str> = defs.iter().map(|def| def.items()[1].atom()).collect();
    let mut text: String = declarations.iter().map(|form| plain.text(form, "") + "\n").collect();
    let mut arities = std::collections::BTreeSet::new();
    for (name, def) in functions.iter().zip(defs) {
        let arity = shape::Function::new(def).params.len();
        let params: String = (0..arity).map(|i| format!(" a{i}")).collect();
        if arities.insert(arity) {
            text += &format!("(def-struct {{Input%{arity}{params}}})\n");
        }
        let mut next = "(match input%)".to_string();
        for (i, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.left.head() == *name) {
            text += &format!("(def rule%{i} (input%) {})\n", attempt(rule, &functions, &next));
            next = format!("(rule%{i} input%)");
        }
        text +=
            &format!("(def %{name} ({params}) (let input% {{Input%{arity}{params}}}) {next})\n");
        if *name == "main" {
            text += &format!("(def main ({params}) (%main{params}))\n");
        }
    }
    text
}

/// Which rules to read back.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Verbatim,
    /// `is_typed`: with the letters of the grammar, each of which then matches only its type.
    Stated {
        natural: bool,
        is_typed: bool,
    },
}

/// The rules as a table of code, and the program whose declarations they need.
fn table(source: &Source, reading: Reading) -> Option<(String, Subject)> {
    let mut options = Options { emit: Emit::Markdown, ..Options::default() };
    let Reading::Stated { natural, is_typed } = reading else {
        options.figure.verbatim = true;
        let markdown = transform(source, &options).ok()?.text;
        return Some((markdown, stage_of(source, &options, &mut vec![]).unwrap()));
    };
    options.figure.natural = natural;
    let named =
        derive(idl::load(source, &mut vec![]).ok()?, &options, View::Rules, &mut vec![]).ok()?;
    let set = if natural { RuleSet::natural(&named) } else { RuleSet::new(&named) };
    Some((stated::table(&set, natural, is_typed), stage_of(source, &options, &mut vec![]).unwrap()))
}

/// Gives the number of inputs on which both answered, and alike.
fn compare(text: &str, inputs: &[Vec<String>], reading: Reading) -> usize {
    let Some((markdown, machine)) = table(&Source::new("test.rkt", text).unwrap(), reading) else {
        return 0;
    };
    let rules = load(&program(&read_rules(&markdown), machine.unit.module.source.text()));
    let mut compared = 0;
    for values in inputs {
        let [ours, theirs] = [(&machine, 1), (&rules, 20)].map(|(subject, patience)| {
            let input =
                read_arguments(&subject.unit.module, &subject.unit.symbols, values).unwrap();
            subject.run(&input, LIMITS.times(patience), &mut ())
        });
        // Each rule evaluates its conditions anew, which may take exponential time.
        if !ours.is_silent() && !theirs.is_silent() {
            // A figure does not say which of two failures comes first.
            let both_fail =
                [&ours, &theirs].iter().all(|outcome| !matches!(outcome, Outcome::Value(_)));
            assert!(
                machine.agrees(&ours, &rules, &theirs) || both_fail && reading != Reading::Verbatim,
                "on {values:?}: {ours:?}, but {theirs:?} by\n{markdown}\nof\n{text}"
            );
            compared += 1;
        }
    }
    compared
}

fn readings(is_typed: bool) -> [Reading; 3] {
    let [machine, natural] = [false, true].map(|natural| Reading::Stated { natural, is_typed });
    [Reading::Verbatim, machine, natural]
}

#[test]
fn the_rules_of_every_program_run_as_its_machine() {
    for program in corpus::all() {
        let inputs = answered_inputs(&program.text, 20);
        for reading in readings(true) {
            assert!(
                compare(&program.text, &inputs, reading) > inputs.len() / 2,
                "{}",
                program.name
            );
        }
    }
}

#[test]
fn the_rules_of_a_random_program_run_as_its_machine() {
    let (programs_tried, compared) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let result = TestRunner::new(seeded(300)).run(&programs(), |text| {
        // Names with primes of their own, which those of the rules could meet.
        let text = text.replace("x*", "x′").replace("v1", "v′").replace("k1", "x′′");
        programs_tried.set(programs_tried.get() + 1);
        // These programs do not keep to the types that they declare.
        for reading in readings(false) {
            compared.set(compared.get() + compare(&text, &arguments(&text), reading));
        }
        Ok::<(), TestCaseError>(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(compared.get() > 6 * programs_tried.get(), "too few runs were compared");
}
