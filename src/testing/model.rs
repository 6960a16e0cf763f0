//! The model in Coq is trusted, so it runs here against the built-in evaluator.

use bumpalo::Bump;
use indexmap::IndexSet;
use num_bigint::BigInt;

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

/// Writes values for the Coq `file` that declares their tags.
///
/// Coq is slow to read literals and to infer the type of a list. So each tag, string and number is
/// defined once, as `head'0` and so on, and lists are written with their types.
struct Writer<'a> {
    file: &'a str,
    heads: IndexSet<String>,
}

impl Writer<'_> {
    /// The list of some values that `semt run` has written.
    fn values(&mut self, text: &str) -> String {
        let text = text.replace(FUNCTION, "opaque");
        let arena = Bump::new();
        let reading = syntax::read(&text, Span::new(0, text.len()), usize::MAX, &arena).unwrap();
        self.list(&reading.data, &text)
    }

    fn list(&mut self, data: &[Datum], text: &str) -> String {
        let mut list = String::new();
        for datum in data {
            list += &format!("(@cons value {} ", self.value(datum, text));
        }
        list + "(@nil value)" + &")".repeat(data.len())
    }

    fn value(&mut self, datum: &Datum, text: &str) -> String {
        let (head, fields) = match datum.kind {
            Kind::Symbol(name) | Kind::Keyword(name) => return name.into(),
            Kind::Integer(_) => {
                // Coq takes seconds to read a decimal of 2,000 digits.
                let number: BigInt = text[datum.span.range()].parse().unwrap();
                (format!("Int ({number:#x})"), &[][..])
            }
            Kind::String(text) => (format!("Str {}", string(text)), &[][..]),
            Kind::Boolean(value) => (format!("Bool {value}"), &[][..]),
            Kind::List(_) => {
                let (tag, fields) = datum.form().unwrap();
                let spellings =
                    ["", "'", "''"].map(|primes| format!("Data \"{}{primes}\"", identifier(tag)));
                (spellings.into_iter().find(|tag| self.file.contains(tag)).unwrap(), fields)
            }
        };
        let (i, _) = self.heads.insert_full(head);
        format!("(Node head'{i} {})", self.list(fields, text))
    }
}

/// Has Coq show that the printed evaluator does on each input what `semt run` does. Gives the
/// number of runs that give a value, that raise an error, and that get stuck.
fn agree(cases: Vec<(String, Vec<Vec<String>>)>) -> [usize; 3] {
    let mut files = vec![];
    let mut counts = [0; 3];
    for (text, inputs) in &cases {
        let file = prove(&Source::new("test.rkt", text.clone()).unwrap(), &Options::default());
        let file = file.unwrap().text;
        let subject = load(text);
        let mut writer = Writer { file: &file, heads: IndexSet::new() };
        let mut runs = vec![];
        for texts in inputs {
            let input = read_arguments(&subject.unit.module, &subject.unit.symbols, texts).unwrap();
            let (kind, outcome) = match subject.run(&input, LIMITS, &mut ()) {
                Outcome::Value(answer) if is_fraction(&answer.text) => (2, "Err Stuck".into()),
                Outcome::Value(answer) => {
                    (0, format!("Val (hd opaque {})", writer.values(&answer.text)))
                }
                Outcome::Raised(text, answer) => {
                    (1, format!("Err (Raised {} {})", string(&text), writer.values(&answer.text)))
                }
                Outcome::NoMatch(_) | Outcome::Failed(_) => (2, "Err Stuck".into()),
                Outcome::Silent | Outcome::Unfit => continue,
            };
            counts[kind] += 1;
            runs.push(format!("expect {} ({outcome})", writer.values(&texts.join(" "))));
        }
        let mut checks = String::from(RUN);
        for (i, head) in writer.heads.iter().enumerate() {
            checks += &format!("Definition head'{i} := {head}.\n");
        }
        for (i, some) in runs.chunks(100).enumerate() {
            checks += &format!("Definition cases'{i} := [{}].\n", some.join(";\n"));
            checks +=
                &format!("Goal all_agree User.evaluator cases'{i}. Proof. by_running. Qed.\n");
        }
        files.push((text.clone(), coq::instead_of_proof(&file, &checks)));
    }
    let rejected = coq::rejected(&files);
    assert!(rejected.is_empty(), "{}", rejected.join("\n\n"));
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
fn a_wrong_outcome_is_caught() {
    let source = Source::new("test.rkt", "(def main () 1)").unwrap();
    let file = prove(&source, &Options::default()).unwrap().text;
    let claim = "Goal all_agree User.evaluator [expect [] (Err Stuck)]. Proof. by_running. Qed.";
    let said = coq::compile(&coq::instead_of_proof(&file, &format!("{RUN}{claim}"))).unwrap_err();
    assert!(said.contains("they differ"), "{said}");
}

#[test]
#[ignore = "needs Coq"]
fn the_model_agrees_with_run_on_every_primitive_and_on_random_programs() {
    let (program, inputs) = primitives(4);
    let mut cases = vec![(program.text, inputs)];
    cases.extend(sample_programs(20).into_iter().map(|text| (text.clone(), arguments(&text))));
    assert!(agree(cases).iter().all(|&count| count > 0));
}
