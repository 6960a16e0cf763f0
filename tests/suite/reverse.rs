//! `semt reverse`

use semt::{Output, ReverseOptions, ReverseStage, Stage};

use crate::corpus::{self, Program};
use crate::shape;
use crate::support::{Scratch, machine, run, source, stage};

fn reverse_to(text: &str, types: &[&str], stage: ReverseStage) -> Output {
    let mut options = ReverseOptions::default();
    (options.stage, options.types) = (stage, types.iter().map(|name| name.to_string()).collect());
    semt::reverse(&source(text), &options).unwrap_or_else(|report| panic!("{report}"))
}

fn reverse(text: &str, types: &[&str]) -> Output {
    reverse_to(text, types, ReverseStage::Direct)
}

fn shown(output: &Output) -> String {
    format!("{}\n{}", corpus::region(&output.text), output.warnings)
}

#[test]
fn the_cek_machine_goes_back_to_its_evaluator() {
    let cek = corpus::named("cek-machine");
    assert_eq!(
        reverse(&cek, &["Cont", "Closure"]).text,
        corpus::named("cek-evaluator").replace("arg", "v")
    );
    insta::assert_snapshot!(shown(&reverse_to(&cek, &["Halt", "Closure"], ReverseStage::Refun)));
}

#[test]
fn machines_written_by_hand_go_back() {
    let cases: [(&str, &[&str]); 4] =
        [("krivine-machine", &["Cont", "Thunk"]), ("cek-frames", &[]), ("ck", &[]), ("secd", &[])];
    for (name, types) in cases {
        insta::assert_snapshot!(name, shown(&reverse(&corpus::named(name), types)));
    }
}

#[test]
fn first_class_control_stays_in_cps_with_a_note() {
    let outputs = [("callcc", ["Cont", "Value"]), ("exceptions-cps", ["ReturnCont", "ThrowCont"])]
        .map(|(name, types)| reverse(&machine(&corpus::named(name)), &types));
    insta::assert_snapshot!(outputs.map(|output| output.warnings.to_string()).join("\n"));
}

/// The functions of `original` that have more parameters in `result`.
fn with_continuations(original: &str, result: &str) -> Vec<String> {
    let [before, after] = [original, result].map(|text| shape::read(corpus::region(text)));
    let names =
        before.iter().filter(|form| form.head() == "def").map(|form| form.items()[1].atom());
    let arity = |forms: &[shape::Form], name: &str| {
        shape::definition(forms, name).map(|function| function.params.len())
    };
    let mut found: Vec<String> =
        names.filter(|name| arity(&after, name) > arity(&before, name)).map(String::from).collect();
    found.extend(
        corpus::region(result)
            .contains("Halt}")
            .then(|| "Halt".into())
            .filter(|_| !original.contains("Halt}")),
    );
    found
}

#[test]
fn every_continuation_that_the_papers_pipeline_adds_goes_again() {
    for program in corpus::all() {
        assert_eq!(
            with_continuations(
                &program.text,
                &reverse(&stage(&program.text, Stage::Inline), &[]).text
            ),
            [""; 0],
            "{}",
            program.name
        );
    }
}

#[test]
fn so_do_those_of_the_simplified_machine_but_what_is_uncurried_stays_so() {
    let keeps = |program: &Program| {
        !with_continuations(&program.text, &reverse(&machine(&program.text), &[]).text).is_empty()
    };
    assert_eq!(
        corpus::all().into_iter().filter(keeps).map(|program| program.name).collect::<Vec<_>>(),
        ["curried", "monadic", "shadowed-global"]
    );
}

#[test]
fn a_record_that_its_own_case_builds_gets_a_function_that_makes_it() {
    let text = "(def-data Loop {Done} {Again n k})
                (def resume (k v) (match k ({Done} v) ({Again n next} (if (< v n) (resume k (* v 2)) (resume next v)))))
                (def main ([Integer v]) (resume {Again 100 {Done}} v))";
    let result = reverse(text, &[]).text;
    assert!(result.contains("(def make-again ") && !result.contains("def-data"), "{result}");
    assert_eq!(run(&result, &["3"]).unwrap(), "192");
}

#[test]
fn overlapping_patterns_on_several_fields_keep_their_order() {
    let text = "(def-data K {Stop} {Two a b k})
                (def go (k) (match k ({Two 0 1 _} \"first\") ({Two _ 1 k} (go k)) ({Two 0 b _} b) (_ \"other\")))
                (def main ([Integer a] [Integer b]) (go {Two a b {Stop}}))";
    let result = reverse(text, &[]).text;
    assert!(!result.contains("{Two"), "{result}");
    for (values, expected) in [
        (["0", "1"], "\"first\""),
        (["2", "1"], "\"other\""),
        (["0", "5"], "5"),
        (["2", "5"], "\"other\""),
    ] {
        assert_eq!(run(&result, &values).unwrap(), expected);
    }
}

#[test]
fn what_cannot_become_functions_is_left_or_refused_with_its_reason() {
    let scratch = Scratch::with("cek.rkt", corpus::region(&corpus::named("cek-machine")));
    scratch.write("shared.rkt", "(def-struct {Box n})\n(def open (x) (match x ({Box n} n) (_ 0)))\n(def main ([Boolean b]) (open (if b {Box 1} b)))");
    scratch.write("compared.rkt", "(def-struct {Box n})\n(def open (x) (match x ({Box n} n)))\n(def main ([Integer n])\n  (let box {Box n})\n  (if (equal? box {Box 1}) 0 (open box)))");
    let shown =
        ["cek.rkt --type Term", "cek.rkt --type Kont", "shared.rkt", "compared.rkt --type Box"]
            .map(|arguments| {
                let ran = scratch.sh(&format!("semt reverse {arguments}"));
                format!("$ semt reverse {arguments}\n{}exit {}\n", ran.err, ran.code.unwrap())
            });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
#[ignore = "needs Racket"]
fn there_and_back_passes_the_tests_of_every_program() {
    let both = |program: Program| {
        [Stage::Inline, Stage::Machine].map(|at| Program {
            text: reverse(&stage(&program.text, at), &[]).text,
            ..program.clone()
        })
    };
    let mut programs: Vec<Program> = corpus::all().into_iter().flat_map(both).collect();
    programs.dedup_by(|a, b| a.text == b.text);
    programs.push(Program {
        name: "krivine".into(),
        text: reverse(&corpus::named("krivine-machine"), &["Cont", "Thunk"]).text,
    });
    corpus::racket(&programs);
}

#[test]
fn every_note_has_a_place_in_the_definitions() {
    let mut notes = 0;
    for program in corpus::all() {
        let text = machine(&program.text);
        let start = text.find(corpus::region(&text)).unwrap();
        for note in reverse(&text, &[]).warnings.diagnostics() {
            let span = note.span().unwrap().bytes;
            assert!(
                !span.is_empty() && span.start >= start,
                "{}: {}",
                program.name,
                note.message()
            );
            notes += 1;
        }
    }
    assert!(notes > 10, "only {notes} notes were seen");
}

#[test]
fn a_type_that_stays_by_default_is_named() {
    let notes = reverse(&corpus::named("cek-machine"), &[]).warnings.to_string();
    assert!(notes.contains("`Closure` stays data") && notes.contains("`--type`"), "{notes}");
}

#[test]
fn a_computed_continuation_goes_or_draws_a_note() {
    let reversed = |next: &str, first: &str| {
        let text = format!(
            "(def add (m k) (fun (v) (k (+ v m))))
             (def count (n k) (if (< n 1) (k 0) (count (- n 1) {next})))
             (def main ([Integer n]) (count n {first}))"
        );
        semt::reverse(&source(&text), &ReverseOptions::default()).unwrap()
    };
    for next in [
        "(if (= n 2) (fun (v) (k (+ v 10))) k)",
        "(match n (2 k) (_ (fun (v) (k n))))",
        "(add n k)",
    ] {
        let notes = reversed(next, "(fun (v) v)").warnings;
        assert!(
            notes
                .messages()
                .any(|note| note
                    .starts_with("`count` stays in CPS, since its continuation is computed")),
            "{next}: {notes}"
        );
    }
    for first in ["(if (< n 5) (fun (v) v) (fun (v) n))", "(add n (fun (v) v))"] {
        let text = reversed("k", first).text;
        assert!(text.contains("(def count (n)"), "{text}");
    }
}

#[test]
fn an_environment_is_not_taken_for_a_computed_continuation() {
    for program in corpus::evaluators() {
        let notes = reverse(&program.text, &[]).warnings;
        assert!(!notes.messages().any(|note| note.contains("is computed")), "{notes}");
    }
}

#[test]
fn a_fraction_does_not_take_the_branch_for_integers() {
    let text = "(def-struct {Box n})
        (def open (x) (match x ([Integer n] n) ({Box n} n) (_ -1)))
        (def main ([Integer n]) (+ (open {Box 5}) (open (/ n 2))))";
    let back = semt::reverse(&source(text), &ReverseOptions::default()).unwrap().text;
    assert_eq!([run(text, &["1"]), run(&back, &["1"])], [Ok("4".into()), Ok("4".into())]);
}
