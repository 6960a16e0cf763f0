//! The built-in evaluator against real Racket.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::corpus::{self, Program};
use super::programs::programs;
use super::random::{ARGUMENTS, LIMITS};
use super::{answered_inputs, seeded};
use crate::check::{Outcome, Subject};
use crate::eval::{Limits, read_arguments};
use crate::syntax::write_string;
use crate::{Options, Source, Stage, transform};

fn load(text: &str) -> Subject {
    Subject::load(&Source::new("test.rkt", text).unwrap(), None, &mut vec![]).unwrap()
}

/// The program with every call of `main` in its tests logged, and one more for each of `inputs`.
fn observed(program: &Program, inputs: &[Vec<String>]) -> Program {
    let (definitions, tests) = program.text.rsplit_once("\n; end interpreter").unwrap();
    let calls: String = inputs
        .iter()
        .map(|values| {
            format!(
                "(with-handlers ([exn:fail? void]) (void (observe main {})))\n",
                values.join(" ")
            )
        })
        .collect();
    let (observer, tests) = (
        corpus::root().join("tests/common/observe.rkt"),
        tests.replace("(main ", "(observe main "),
    );
    let text = format!(
        "{definitions}\n; end interpreter{tests}\n(module+ test (require (file {observer:?}))\n{calls})"
    );
    Program { name: program.name.clone(), text }
}

/// Replays each call that Racket logged, and gives their number.
fn replay(program: &Program, log: &str) -> usize {
    let subject = load(&program.text);
    for line in log.lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        let input = read_arguments(&subject.module, &subject.symbols, &fields[1..])
            .unwrap_or_else(|report| panic!("{}: {report}", program.name));
        let ours = subject.run(&input, Limits::with_fuel(Some(50_000_000)), &mut ());
        let agrees = match &ours {
            Outcome::Value(value) => value == fields[0],
            Outcome::Raised(text, _) => {
                fields[0].starts_with(format!("error {}", write_string(text)).trim_end_matches('"'))
            }
            Outcome::NoMatch(_) => {
                fields[0].starts_with("error ") && fields[0].contains("no matching clause")
            }
            Outcome::Failed(_) => {
                fields[0].starts_with("error ") && !fields[0].contains("no matching clause")
            }
            Outcome::Silent => false,
        };
        assert!(agrees, "{}: Racket says {line}, we say {ours:?}\n{}", program.name, program.text);
    }
    log.lines().count()
}

fn agree(cases: &[(Program, Vec<Vec<String>>)]) {
    let logs = corpus::racket(
        &cases.iter().map(|(program, inputs)| observed(program, inputs)).collect::<Vec<_>>(),
    );
    for ((program, inputs), log) in cases.iter().zip(logs) {
        assert!(
            replay(program, &log) >= inputs.len().max(1),
            "{}: calls are missing from the log",
            program.name
        );
    }
}

fn module(name: String, definitions: &str) -> Program {
    let tests = "(module+ test (require rackunit) (check-pred procedure? main))";
    Program {
        name,
        text: format!(
            "#lang racket/base\n(require \"idl.rkt\")\n; begin interpreter\n{definitions}\n; end interpreter\n{tests}"
        ),
    }
}

#[test]
#[ignore = "needs Racket"]
fn run_agrees_with_racket_on_the_tests_of_every_program_and_on_generated_inputs() {
    agree(
        &corpus::all()
            .into_iter()
            .map(|program| (program.clone(), answered_inputs(&program.text, 40)))
            .collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "needs Racket"]
fn run_agrees_with_racket_on_every_primitive() {
    let operands = [
        "0",
        "-7",
        "2",
        "16",
        "4611686018427387904",
        "-4611686018427387904",
        "\"a\"",
        "#f",
        "{Box 1}",
    ];
    let (mut branches, mut inputs) = (String::new(), vec![]);
    for (i, prim) in crate::ir::Prim::ALL.iter().map(|prim| prim.name()).enumerate() {
        branches += &format!(
            "({i} (match count (0 ({prim})) (1 ({prim} a)) (2 ({prim} a b)) (3 ((same {prim}) b a a))))\n"
        );
        let arguments = operands.iter().flat_map(|a| operands.map(|b| [*a, b]));
        inputs.extend(arguments.flat_map(|[a, b]| {
            (0..4).map(move |count| vec![i.to_string(), count.to_string(), a.into(), b.into()])
        }));
    }
    let program = module(
        "primitives".into(),
        &format!(
            "(def-struct {{Box Any}}) (def same (x) x) (def main (which count a b) (match which {branches}))"
        ),
    );
    let subject = load(&program.text);
    // A fraction is the one place where the two are meant to differ.
    inputs.retain(|values: &Vec<String>| {
        let outcome = subject.run(
            &read_arguments(&subject.module, &subject.symbols, values).unwrap(),
            LIMITS,
            &mut (),
        );
        !matches!(outcome, Outcome::Failed(message) if message.contains("use `quotient`"))
    });
    agree(&[(program, inputs)]);
}

#[test]
#[ignore = "needs Racket"]
fn random_programs_and_their_stages_run_in_racket_as_they_do_here() {
    let mut runner = TestRunner::new(seeded(60));
    let mut cases = vec![];
    for i in 0..runner.config().cases as usize {
        let program =
            module(format!("random {i}"), &programs().new_tree(&mut runner).unwrap().current());
        let (subject, stage) = (load(&program.text), Stage::ALL[i % Stage::ALL.len()]);
        let answers = |values: &[&str; 3]| {
            !subject
                .run(
                    &read_arguments(&subject.module, &subject.symbols, values).unwrap(),
                    LIMITS,
                    &mut (),
                )
                .is_silent()
        };
        let inputs: Vec<Vec<String>> = ARGUMENTS
            .into_iter()
            .filter(answers)
            .map(|values| values.map(String::from).into())
            .collect();
        if let (Ok(derived), false) = (
            transform(&subject.module.source, &Options { stage, ..Options::default() }),
            inputs.is_empty(),
        ) {
            cases.push((
                Program { name: format!("random {i} at {stage}"), text: derived.text },
                inputs.clone(),
            ));
            cases.push((program, inputs));
        }
    }
    assert!(cases.len() > runner.config().cases as usize);
    agree(&cases);
}
