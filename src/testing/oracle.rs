//! The built-in evaluator against real Racket.

use super::corpus::{
    Program, {self},
};
use super::random::{LIMITS, arguments};
use super::{answered_inputs, load, sample_programs};
use crate::commands::check::Outcome;
use crate::eval::{Limits, read_arguments};
use crate::ir::Prim;
use crate::syntax::write_string;
use crate::{Emit, Options, Source, Stage, transform};

/// The program with every call of `main` in its tests logged, and one more for each of `inputs`.
fn observed(program: &Program, inputs: &[Vec<String>]) -> Program {
    let (definitions, tests) = program.text.rsplit_once("\n; end interpreter").unwrap();
    let mut calls = String::new();
    for values in inputs {
        calls += &format!("(observe-only main {})\n", values.join(" "));
    }
    let (observer, tests) = (
        corpus::root().join("tests/common/observe.rkt"),
        tests.replace("(main ", "(observe main "),
    );
    let text = format!(
        "{definitions}\n; end interpreter{tests}\n(module+ test (require (file {observer:?}))\n(void {calls}))"
    );
    Program { name: program.name.clone(), text }
}

/// Replays each call that Racket logged, and gives their number.
fn replay(program: &Program, log: &str) -> usize {
    let subject = load(&program.text);
    for line in log.lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        let input = read_arguments(&subject.unit.module, &subject.unit.symbols, &fields[1..])
            .unwrap_or_else(|report| panic!("{}: {report}", program.name));
        let ours = subject.run(&input, Limits::with_fuel(Some(50_000_000)), &mut ());
        let agrees = match &ours {
            Outcome::Value(value) => value.text == fields[0],
            Outcome::Raised(text, _) => {
                fields[0].starts_with(format!("error {}", write_string(text)).trim_end_matches('"'))
            }
            Outcome::NoMatch(_) => {
                fields[0].starts_with("error ") && fields[0].contains("no matching clause")
            }
            Outcome::Failed(_) => {
                fields[0].starts_with("error ") && !fields[0].contains("no matching clause")
            }
            Outcome::Silent | Outcome::Unfit => false,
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

/// A program that calls each primitive in `ways` ways, with inputs for all. The last two make fractions.
pub(super) fn primitives(ways: usize) -> (Program, Vec<Vec<String>>) {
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
    for (i, prim) in Prim::ALL.iter().map(|prim| prim.name()).enumerate() {
        branches += &format!(
            "({i} (match count (0 ({prim})) (1 ({prim} a)) (2 ({prim} a b)) (3 ((same {prim}) b a a))
(4 ({prim} (/ a 6) b)) (5 ({prim} (/ a 6) (/ b 6)))))\n"
        );
        let arguments = operands.iter().flat_map(|a| operands.map(|b| [*a, b]));
        inputs.extend(arguments.flat_map(|[a, b]| {
            (0..ways).map(move |count| vec![i.to_string(), count.to_string(), a.into(), b.into()])
        }));
    }
    let program = module(
        "primitives".into(),
        &format!(
            "(def-struct {{Box Any}}) (def same (x) x) (def main (which count a b) (match which {branches}))"
        ),
    );
    (program, inputs)
}

#[test]
#[ignore = "needs Racket"]
fn run_agrees_with_racket_on_every_primitive() {
    agree(&[primitives(6)]);
}

/// Random programs in modules, each with the arguments on which it ends.
fn sample(count: u32) -> impl Iterator<Item = (Program, Vec<Vec<String>>)> {
    sample_programs(count).into_iter().enumerate().map(|(i, text)| {
        let subject = load(&text);
        let answers = |values: &Vec<String>| {
            !subject
                .run(
                    &read_arguments(&subject.unit.module, &subject.unit.symbols, values).unwrap(),
                    LIMITS,
                    &mut (),
                )
                .is_silent()
        };
        (
            module(format!("random {i}"), &text),
            arguments(&text).into_iter().filter(answers).collect(),
        )
    })
}

fn derived(program: &Program, options: &Options) -> Option<Program> {
    let text =
        transform(&Source::new("test.rkt", program.text.clone()).unwrap(), options).ok()?.text;
    Some(Program { name: format!("{} at {}", program.name, options.stage), text })
}

#[test]
#[ignore = "needs Racket"]
fn random_programs_and_their_stages_run_in_racket_as_they_do_here() {
    let mut cases = vec![];
    for ((program, inputs), &stage) in sample(60).zip(Stage::ALL.iter().cycle()) {
        cases.extend(
            derived(&program, &Options { stage, ..Options::default() })
                .map(|derived| (derived, inputs.clone())),
        );
        cases.push((program, inputs));
    }
    assert!(cases.len() > 100);
    agree(&cases);
}

#[test]
#[ignore = "needs Racket"]
fn redex_models_of_random_programs_give_the_answers_of_their_machines() {
    let (mut models, mut machines) = (vec![], vec![]);
    for (program, inputs) in sample(16) {
        // With no function kept, the machine has the model's records.
        let program = Program { text: program.text.replace("#:no-defun", ""), ..program };
        if let [Some(model), Some(machine)] = [Emit::Redex, Emit::Racket]
            .map(|emit| derived(&program, &Options { emit, ..Options::default() }))
        {
            models.push(observed(&model, &inputs));
            machines.push(machine);
        }
    }
    assert!(
        machines
            .iter()
            .zip(corpus::racket(&models))
            .map(|(machine, log)| replay(machine, &log))
            .sum::<usize>()
            > 40
    );
}
