//! The model in Coq is trusted, so it runs here against the built-in evaluator.

use bumpalo::Bump;

use super::oracle::primitives;
use super::random::{LIMITS, arguments};
use super::{answered_inputs, coq, corpus, load, sample_programs};
use crate::back::coq::{identifier, string};
use crate::commands::check::{Outcome, examples};
use crate::eval::{FUNCTION, read_arguments};
use crate::source::Span;
use crate::syntax::{self, Datum, Kind};
use crate::{Options, Source, prove};

const RUN: &str = include_str!("../../tests/common/run.v");

/// Some values as `semt run` writes them, for the Coq `file` that declares their tags.
fn values(text: &str, file: &str) -> String {
    let (text, arena) = (text.replace(FUNCTION, "opaque"), Bump::new());
    let reading = syntax::read(&text, Span::new(0, text.len()), usize::MAX, &arena).unwrap();
    list(&reading.data, &text, file)
}

fn list(data: &[Datum], text: &str, file: &str) -> String {
    let value = |datum: &Datum| match datum.kind {
        Kind::Symbol(name) | Kind::Keyword(name) => name.into(),
        Kind::Integer(_) => format!("Node (Int ({})) []", &text[datum.span.range()]),
        Kind::String(text) => format!("Node (Str {}) []", string(text)),
        Kind::Boolean(value) => format!("Node (Bool {value}) []"),
        Kind::List(_) => {
            let (tag, fields) = datum.form().unwrap();
            let spellings =
                ["", "'", "''"].map(|primes| format!("Data \"{}{primes}\"", identifier(tag)));
            let tag = spellings.iter().find(|&tag| file.contains(tag)).unwrap();
            format!("Node ({tag}) {}", list(fields, text, file))
        }
    };
    format!("[{}]", Vec::from_iter(data.iter().map(value)).join("; "))
}

/// Has Coq show that the printed evaluator does on each input what `semt run` does. Gives the
/// number of runs that give a value, that raise an error, and that get stuck.
fn agree(cases: Vec<(String, Vec<Vec<String>>)>) -> [usize; 3] {
    let (mut files, mut counts) = (vec![], [0; 3]);
    for (text, inputs) in &cases {
        let file = prove(&Source::new("test.rkt", text.clone()).unwrap(), &Options::default());
        let (file, subject, mut runs) = (file.unwrap().text, load(text), vec![]);
        for texts in inputs {
            let input = read_arguments(&subject.unit.module, &subject.unit.symbols, texts).unwrap();
            let (kind, outcome) = match subject.run(&input, LIMITS, &mut ()) {
                Outcome::Value(answer) if is_fraction(&answer.text) => (2, "Err Stuck".into()),
                Outcome::Value(answer) => {
                    (0, format!("Val (hd opaque {})", values(&answer.text, &file)))
                }
                Outcome::Raised(text, answer) => {
                    (1, format!("Err (Raised {} {})", string(&text), values(&answer.text, &file)))
                }
                Outcome::NoMatch(_) | Outcome::Failed(_) => (2, "Err Stuck".into()),
                Outcome::Silent | Outcome::Unfit => continue,
            };
            counts[kind] += 1;
            runs.push(format!("({}, {outcome})", values(&texts.join(" "), &file)));
        }
        let mut checks = String::from(RUN);
        for some in runs.chunks(100) {
            checks += &format!(
                "Goal all_agree User.evaluator [{}]. Proof. by_running. Qed.\n",
                some.join(";\n")
            );
        }
        files.push(coq::instead_of_proof(&file, &checks));
    }
    for ((text, _), result) in cases.iter().zip(coq::compile(&files)) {
        assert!(result.is_ok(), "{result:?}\n{text}");
    }
    println!("values, errors and stuck runs: {counts:?}");
    counts
}

/// The model fails on these, as the header of a file says.
fn is_fraction(text: &str) -> bool {
    text.contains('/') && text.chars().all(|c| c.is_ascii_digit() || "-/".contains(c))
}

#[test]
#[ignore = "needs Coq"]
fn the_model_agrees_with_run_on_the_tests_of_every_program_and_on_generated_inputs() {
    let mut cases = vec![];
    for program in corpus::all().into_iter().chain([corpus::awkward()]) {
        let (subject, mut inputs) = ([load(&program.text)], answered_inputs(&program.text, 20));
        inputs.extend(examples(&subject).iter().map(|input| input.write(&subject[0].unit.symbols)));
        cases.push((program.text, inputs));
    }
    assert!(agree(cases).iter().all(|&count| count > 100));
}

#[test]
#[ignore = "needs Coq"]
fn the_model_agrees_with_run_on_every_primitive_and_on_random_programs() {
    let (program, inputs) = primitives(4);
    let mut cases = vec![(program.text, inputs)];
    cases.extend(sample_programs(20).into_iter().map(|text| (text.clone(), arguments(&text))));
    assert!(agree(cases).iter().all(|&count| count > 0));
}
