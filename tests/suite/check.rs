//! `semt check`

use semt::{CheckOptions, Source, Verdict};

use crate::corpus;
use crate::support::{Scratch, machine, source};

fn check(text: &str, against: Option<&str>, change: impl FnOnce(&mut CheckOptions)) -> Verdict {
    let mut options = CheckOptions::default();
    options.against = against.map(|text| Source::new("other.rkt", text).unwrap());
    change(&mut options);
    semt::check(&source(text), &options).unwrap_or_else(|report| panic!("{report}"))
}

#[test]
fn every_program_agrees_with_its_stages() {
    for program in corpus::all() {
        let verdict = check(&program.text, None, |options| options.cases = Some(300));
        assert!(verdict.passed, "{}: {}", program.name, verdict.text);
    }
}

/// Plants a fault in the CEK machine, and expects it to be found from any seed, and shown.
fn finds(edits: &[(&str, &str)]) -> String {
    let evaluator =
        corpus::named("cek-integers").replace("\"unbound variable\" x", "\"unbound variable\"");
    // Without its tests, whose inputs would be a head start.
    let evaluator = evaluator.split_once("(module+ test").unwrap().0.to_string();
    let mut wrong = machine(&evaluator);
    for (old, new) in edits {
        assert!(wrong.contains(old), "{old}");
        wrong = wrong.replace(old, new);
    }
    for seed in 1..10 {
        assert!(
            check(&evaluator, Some(&wrong), |options| options.seed = seed)
                .text
                .contains("found a difference"),
            "seed {seed}"
        );
    }
    let scratch = Scratch::with("eval.rkt", &evaluator);
    scratch.write("wrong.rkt", &wrong);
    let ran = scratch.sh("semt check eval.rkt --against wrong.rkt");
    assert_eq!(ran.code, Some(1));
    let headline = |command: &str| scratch.sh(&format!("{command} 2>&1 | head -n 1")).out;
    let shown: Vec<String> =
        ran.out.lines().filter(|line| line.starts_with("  semt run")).map(headline).collect();
    assert!(shown.len() == 2 && shown[0] != shown[1], "{shown:?}");
    ran.out
}

#[test]
fn finds_dynamic_scope() {
    insta::assert_snapshot!(finds(&[
        ("  {App2 v k}\n", "  {App2 v env k}\n"),
        ("{App2 v k}", "{App2 v env k}"),
        ("{App2 {Closure x body env} k}", "{App2 {Closure x body _} env k}")
    ]));
}

#[test]
fn finds_swapped_operands() {
    insta::assert_snapshot!(finds(&[("(- v1 v)", "(- v v1)")]));
}

#[test]
fn finds_right_to_left_evaluation() {
    insta::assert_snapshot!(finds(&[(
        "(eval left env {Add1 right env k})",
        "(eval right env {Add1 left env k})"
    )]));
}

#[test]
fn finds_a_frame_that_restores_the_wrong_environment() {
    let wrong =
        "({App1 rand env k} (eval rand (match v ({Closure _ _ inner} inner) (_ env)) {App2 v k}))";
    insta::assert_snapshot!(finds(&[("({App1 rand env k} (eval rand env {App2 v k}))", wrong)]));
}

#[test]
fn a_correct_machine_by_another_hand_passes() {
    for name in ["cek", "krivine"] {
        let verdict = check(
            &corpus::named(&format!("{name}-evaluator")),
            Some(&corpus::named(&format!("{name}-machine"))),
            |options| options.cases = Some(2000),
        );
        assert!(verdict.passed, "{}", verdict.text);
    }
}

#[test]
fn extreme_integers_and_the_programs_own_literals_are_tried() {
    let same = "(def main ([Integer n] [String s]) n)";
    for condition in
        ["(> n 9223372036854775807)", "(< n -2147483648)", "(and (eq? n 31337) (eq? s \"secret\"))"]
    {
        let verdict =
            check(same, Some(&same.replace(" n)", &format!(" (if {condition} 0 n))"))), |_| {});
        assert!(!verdict.passed && verdict.text.contains("found a difference"), "{condition}");
    }
}

#[test]
fn no_answer_is_never_a_pass() {
    let (answers, loops) =
        ("(def main ([Boolean b]) b)", "(def main ([Boolean b]) (if b (main b) b))");
    let one_sided = check(answers, Some(loops), |_| {});
    assert!(
        !one_sided.passed && one_sided.text.contains("only one of the two answers"),
        "{}",
        one_sided.text
    );
    let silent = check("(def main ([Boolean b]) (main b))", None, |_| {});
    assert!(
        !silent.passed && silent.text.contains("0 gave a value, 0 an error, 2 no answer"),
        "{}",
        silent.text
    );
}

#[test]
fn the_report_counts_outcomes_and_names_branches_that_never_ran() {
    let text = "(def-data T {A} {B} {C})\n(def main ([T t])\n  (match t\n    ({A} (if #t 1 2))\n    ({B} (error \"b\"))\n    ({C} (main t))\n    (_ 3)))";
    insta::assert_snapshot!(check(text, None, |_| {}).text);
}

#[test]
fn a_stage_that_differs_is_shown_with_the_commands_for_it() {
    let scratch = Scratch::with("p.rkt", "(def same (x) x) (def main () (eq? same same))");
    let ran = scratch.sh("semt check p.rkt --atomic same");
    ran.fails(1, "equality of functions");
    assert!(
        ran.out.contains(
            "semt transform p.rkt --stage defun --atomic same | semt run -\n    gives #f"
        ),
        "{}",
        ran.out
    );
}

#[test]
fn programs_that_cannot_be_compared_are_refused() {
    let scratch = Scratch::with(
        "stream.rkt",
        "(def-data Stream {More Integer Stream})\n(def main ([Stream s]) s)",
    );
    scratch.write("box.rkt", "(def-struct {Box Integer})\n(def main ([Box b]) b)");
    scratch.write("none.rkt", "(def main () 1)");
    let shown = ["stream.rkt", "box.rkt --against stream.rkt", "box.rkt --against none.rkt"].map(
        |arguments| {
            let ran = scratch.sh(&format!("semt check {arguments}"));
            ran.fails(1, "help: ");
            ran.err
        },
    );
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn the_inputs_of_the_tests_are_tried_and_mutated() {
    let file = |fault: &str, tests: &str| {
        format!(
            "; begin interpreter\n(def-struct {{Key Integer Integer}})\n\
             (def main ([Key key]) (let {{Key a b}} key) (if (= (* a a) 15241578750190521) {fault} 0))\n\
             ; end interpreter\n{tests}"
        )
    };
    let differs = |tests: &str| {
        !check(&file("0", ""), Some(&file("b", tests)), |options| options.cases = Some(500)).passed
    };
    assert!(!differs("(check-equal? (main {Key unknown 1}) '|)|)"));
    assert!(differs("(check-equal? (main {Key 123456789 1}) 1)"));
    assert!(differs("(define key {Key 123456789 0})"));
}
