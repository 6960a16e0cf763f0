//! Right or refused: programs that are aimed at what the front end assumes, and the table of the
//! library. Racket is the judge of both.

use std::process::Command;

use semt::{Options, Stage};

use super::{Module, modules, observe};
use crate::corpus::root;
use crate::support::{Scratch, options};

const FOLDER: &str = "tests/programs/awkward";

fn derive(module: &Module, stage: Stage) -> semt::Output {
    let options = options(|options| {
        options.stage = stage;
        options.focus = vec!["interp".into()];
    });
    module.derive(options).unwrap_or_else(|report| panic!("{}: {report}", module.name))
}

#[test]
#[ignore = "needs Racket"]
fn each_awkward_machine_does_what_its_source_does() {
    let scratch = Scratch::new();
    for library in modules(&format!("{FOLDER}/lib")) {
        scratch.write(&format!("lib/{}", library.name), library.text);
    }
    let all = modules(FOLDER);
    let mut texts = vec![];
    for module in &all {
        texts.extend([module.text.clone(), derive(module, Stage::Machine).text]);
    }
    let seen = observe(&scratch, &[], &texts);
    for (module, [want, got]) in all.iter().zip(seen.as_chunks().0) {
        assert!(!want.output.is_empty() && !want.output.contains("FAILED"), "{}", want.output);
        for (want, got) in want.output.lines().zip(got.output.lines()) {
            assert_eq!(got, want, "{}", module.name);
        }
        assert_eq!(got.output, want.output, "{}", module.name);
    }
}

#[test]
fn every_stage_of_those_reads_back() {
    for module in modules(FOLDER) {
        for &stage in &Stage::ALL[1..] {
            assert_ne!(derive(&module, stage).text, module.text);
        }
    }
}

#[test]
fn an_operator_stays_only_if_its_continuation_may_leave_its_run() {
    for module in modules(FOLDER).iter().filter(|module| module.name.starts_with("escape-")) {
        let output = derive(module, Stage::Machine);
        let is_said = output.warnings.messages().any(|said| said.contains("left to Racket"));
        let stays =
            ["(let/cc k", "(let/ec k"].iter().any(|operator| output.text.contains(operator));
        assert_eq!([is_said, stays], [module.name != "escape-frames.rkt"; 2], "{}", module.name);
    }
}

#[test]
fn the_forms_of_newer_versions_of_racket_are_known() {
    let machine = |code: &str| {
        let text = format!(
            "#lang racket (require racket/case racket/treelist)
             (define (interp e) (match e [`(neg ,a) (- (interp a))] [`(f ,key ,a) {code}]))"
        );
        semt::transform(&crate::support::source(&text), &Options::default())
            .map(|output| output.text)
            .map_err(|report| report.to_string())
    };
    for (code, frame) in [
        ("(match (interp a) [(hash key v #:open) v])", "(struct F1 (key k))"),
        ("(match (interp a) [(hash* ['x v #:default key]) v])", "(struct F1 (key k))"),
        ("(map (match-λ [x (- key (interp x))]) a)", "(interp x (F1 key (F2 "),
        ("(case-λ [() (interp a)] [(x) key])", "(struct Closure (key a)"),
    ] {
        assert!(machine(code).unwrap().contains(frame), "{}", machine(code).unwrap());
    }
    for form in ["(case/eq key [(x) (interp a)])", "(for/treelist ([x a]) (interp x))"] {
        assert!(machine(form).unwrap_err().contains("does not understand this"), "{form}");
    }
}

#[test]
#[ignore = "needs Racket"]
fn each_row_of_the_table_is_true_and_a_false_one_is_found() {
    let wrong = [
        ("1 total ignores 1 add1", "it raises"),
        ("1 raises ignores 1 not", "it returns"),
        ("2 fails ignores 1 vector-fill!", "it writes"),
        ("1 fails inspects 1 display", "it prints"),
        ("2 fails carries 1 map", "it calls an argument"),
        ("2 fails calls=2 1 filter", "it calls an argument"),
        ("1 fails ignores 1 car", "it returns a function"),
        ("1 fails carries 1 const", "it makes a function"),
        ("2 fails calls=1 1 partition", "it has another number of results"),
        ("1 total ignores 1 procedure?", "it tells a procedure from a record"),
        ("1-2 fails ignores 1 sub1", "it takes another number of arguments"),
        ("value total ignores 1 void", "it is a function"),
        ("1 fails ignores 1 no-such-name", "it is not defined"),
    ];
    let scratch = Scratch::with("wrong.txt", wrong.map(|row| row.0).join("\n"));
    let ran = Command::new("racket")
        .arg(root().join("tests/common/rows.rkt"))
        .args([scratch.path("wrong.txt"), root().join("src/front/racket/library/table.txt")])
        .output()
        .expect("Racket is installed");
    let said = String::from_utf8(ran.stdout).unwrap();
    let mut lines = said.lines();
    for (row, fault) in wrong {
        assert_eq!(lines.next().unwrap(), format!("{}: {fault}", row.rsplit(' ').next().unwrap()));
    }
    assert_eq!(lines.next().unwrap(), format!("{} rows", wrong.len()));
    let count = lines.next().and_then(|line| line.strip_suffix(" rows")?.parse::<usize>().ok());
    assert!(count.is_some_and(|count| count > 500), "{said}");
}
