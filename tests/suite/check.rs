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
    insta::assert_snapshot!(finds(&[("(- left v)", "(- v left)")]));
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

#[track_caller]
fn differs(ours: &str, theirs: &str) -> String {
    let verdict = check(ours, Some(theirs), |_| {});
    assert!(!verdict.passed && verdict.text.contains("found a difference"), "{}", verdict.text);
    verdict.text
}

#[test]
fn a_record_is_opaque_only_where_the_other_program_has_a_function() {
    let giving = |record: &str, value: &str| {
        format!("(def-struct {{Box Any}}) (def-struct {record}) (def main ([Integer n]) {value})")
    };
    let text = differs(&giving("{Found n}", "{Found n}"), &giving("{Hit n}", "{Hit n}"));
    assert!(text.contains("gives {Found 0}") && text.contains("gives {Hit 0}"), "{text}");
    differs(&giving("{Found n}", "{Box {Found n}}"), &giving("{Found}", "{Box {Found}}"));
    differs(&giving("{A}", "(error \"e\" {A})"), &giving("{B}", "(error \"e\" {B})"));
    let (function, record) =
        (giving("{A}", "{Box (fun () n)}"), giving("{Thunk n}", "{Box {Thunk n}}"));
    let partly = check(&function, Some(&record), |options| options.cases = Some(50));
    assert!(
        partly.passed && partly.text.contains("but for a function inside: 50 values"),
        "{}",
        partly.text
    );
}

#[test]
fn functions_in_a_result_are_called() {
    let giving = |value: &str| {
        format!("(def-struct {{Two a b}}) (def main ([String s] [Integer n]) {value})")
    };
    for value in [
        "(fun (x) (if (eq? x s) HERE 0))",
        "{Two neg (fun () HERE)}",
        "(fun (a) (fun (b) (+ a b HERE)))",
    ] {
        let [ours, theirs] = ["n", "(+ n 1)"].map(|here| giving(&value.replace("HERE", here)));
        assert!(differs(&ours, &theirs).contains("with f for its function number"));
        assert!(check(&ours, Some(&ours), |options| options.cases = Some(200)).passed);
    }
}

#[test]
fn a_check_that_compares_nothing_does_not_pass() {
    let function = "(def main ([Integer n]) (fun (f) (f n)))";
    // Its machine gives a record, and no argument that can be made is a function.
    for against in [None, Some(&machine(function)[..]), Some(&function.replace("(f n)", "(f 0)"))] {
        let Verdict { passed, text, .. } =
            check(function, against, |options| options.cases = Some(100));
        assert!(
            !passed
                && text.contains("not compared: ")
                && text.contains("every result is a function"),
            "{text}"
        );
    }
}

#[test]
fn values_that_were_not_compared_are_counted() {
    let text = check("(def main ([Boolean b]) (if b 1 (fun () 1)))", None, |_| {}).text;
    assert!(text.ends_with("no difference in the 1 case compared; 1 is inconclusive\n"), "{text}");
}

#[test]
fn fractions_are_compared() {
    let text = differs(
        "(def main ([Integer n]) (/ (+ n n 1) 2))",
        "(def main ([Integer n]) (/ (+ n n 3) 2))",
    );
    assert!(text.contains("gives 1/2") && text.contains("gives 3/2"), "{text}");
}

#[test]
fn runs_that_are_given_up_are_inconclusive() {
    for grows in ["(* a a)", "(+ a a)", "(+ 1 (/ 1 a))"] {
        let text = format!("(def go (a) (go {grows})) (def main ([Boolean b]) (go 2))");
        let Verdict { passed, text, .. } = check(&text, Some(&text), |_| {});
        assert!(!passed && text.contains("0 gave a value, 0 an error, 2 no answer"), "{text}");
    }
}

#[test]
fn a_loop_soon_ends_the_search_and_is_shrunk() {
    let sum = "(def-data Tree Integer {Pair Tree Tree})
        (def main ([Tree t]) (match t ([Integer n] n) ({Pair l r} (+ (main l) (main r)))))";
    let (mut options, mut cases) = (CheckOptions::default(), 0);
    options.against = Some(source(&sum.replace("(main l)", "(main t)")));
    let verdict =
        semt::check_with_progress(&source(sum), &options, &mut |done, _| cases = done).unwrap();
    assert!(
        !verdict.passed && verdict.text.contains("'{Pair 0 0}'\n    gives no answer"),
        "{}",
        verdict.text
    );
    assert!(cases < 1000, "{cases}");
}

#[test]
fn integers_shrink_to_the_boundary() {
    // The boundary is no literal of either program.
    for (test, boundary) in
        [("(> n (* 99991 99991))", " 9998200082\n"), ("(< n (* -77 77))", " -5930\n")]
    {
        let text =
            differs("(def main ([Integer n]) #f)", &format!("(def main ([Integer n]) {test})"));
        assert!(text.contains(boundary), "{text}");
    }
}

#[test]
fn finds_faults_that_need_several_forms_to_meet() {
    for (name, old, new) in [
        ("slots", "{Slot new rest}", "{Slot new {End}}"),
        ("classes", "(join (fields rest super) own)", "(join own (fields rest super))"),
    ] {
        let evaluator = corpus::region(&corpus::named(name)).to_string();
        assert!(evaluator.contains(old));
        differs(&evaluator, &evaluator.replace(old, new));
    }
}

#[test]
fn finds_a_fault_in_a_helper_whose_result_seldom_shows() {
    let evaluator = include_str!("../programs/check/featherweight.rkt");
    let joined = "(append (fields classes super) own)";
    assert!(evaluator.contains(joined));
    let swapped = evaluator.replace(joined, "(append own (fields classes super))");
    // A class that extends itself uses up all the fuel, so there is little.
    let verdict = check(evaluator, Some(&swapped), |options| options.fuel = 150);
    assert!(verdict.text.contains("found a difference"), "{}", verdict.text);
}

#[test]
fn errors_alone_are_no_pass() {
    let Verdict { passed, text, .. } = check("(def main ([Boolean b]) (+ b 1))", None, |_| {});
    assert!(!passed && text.contains("inconclusive: no case gave a value"), "{text}");
}

#[test]
#[ignore = "needs script"]
fn a_long_check_shows_progress_only_on_a_terminal() {
    let scratch =
        Scratch::with("p.rkt", "(def-data T Integer {P T T}) (def main ([T t]) (main t))");
    let command = "timeout 3 semt check p.rkt --cases 100000000";
    assert!(scratch.sh(&format!("script -qc '{command}' /dev/null")).out.contains("\rchecking: "));
    assert_eq!(scratch.sh(command).err, "");
}
