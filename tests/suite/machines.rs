//! Derived machines: their text, their shape, and the awkward cases of each pass.

use semt::Stage;

use crate::support::{derive, machine, options, run, source, stage};
use crate::{corpus, shape};

#[test]
fn each_example_gives_its_machine() {
    for example in corpus::examples() {
        let output = semt::transform(&source(&example.text), &Default::default()).unwrap();
        let is_the_guess = |message: &str| message.starts_with("took `");
        assert!(output.warnings.messages().all(is_the_guess), "{}", output.warnings);
        insta::assert_snapshot!(example.name, corpus::region(&output.text));
    }
}

#[test]
fn the_stages_of_factorial() {
    let text = corpus::named("factorial");
    let stages: String = Stage::ALL
        .iter()
        .map(|&at| format!(";;;; {at}\n{}\n", corpus::region(&stage(&text, at))))
        .collect();
    insta::assert_snapshot!(stages);
}

#[test]
fn machines_are_first_order_and_tail_recursive() {
    for program in corpus::all() {
        for at in [Stage::Defun, Stage::Inline, Stage::Machine] {
            assert_eq!(
                shape::faults(corpus::region(&stage(&program.text, at))),
                [""; 0],
                "{} at {at}",
                program.name
            );
        }
    }
}

#[test]
fn the_judge_of_shapes_finds_each_kind_of_fault() {
    let faults = shape::faults("(def f (g) (+ 1 (f (g (fun (x) f)))))").join("; ");
    for fault in ["non-tail", "a value is called", "`fun` is left", "used as a value"] {
        assert!(faults.contains(fault), "{faults}");
    }
}

#[test]
fn every_stage_is_an_input_for_the_whole_derivation() {
    for program in corpus::all() {
        for &at in Stage::ALL {
            assert_eq!(
                shape::faults(corpus::region(&machine(&stage(&program.text, at)))),
                [""; 0],
                "{} from {at}",
                program.name
            );
        }
    }
}

/// Every stage gives the value, or fails with a message that contains one of the texts.
#[track_caller]
fn always(text: &str, values: &[&str], expected: Result<&str, &[&str]>) {
    for program in Stage::ALL.iter().map(|&at| stage(text, at)).chain([text.into()]) {
        match (run(&program, values), expected) {
            (Ok(value), Ok(wanted)) if value == wanted => {}
            (Err(message), Err(wanted)) if wanted.iter().any(|text| message.contains(text)) => {}
            (got, _) => panic!("{got:?}, not {expected:?}, from\n{program}"),
        }
    }
}

#[test]
fn a_call_with_the_wrong_number_of_arguments_still_fails() {
    // In CPS the first function has two parameters, as the atomic one has.
    let text = "(def pick (n) (if (eq? n 0) (fun #:no-defun (x) (+ 1 (same x))) (fun #:atomic #:no-defun (x y) 5)))
                (def same (x) x)
                (def one (f) (+ 1 (f 1)))
                (def main (n m) (if (eq? m 1) (one (pick n)) ((pick n) 1 (fun #:atomic #:no-defun (v) v))))";
    always(text, &["0", "1"], Ok("3"));
    always(text, &["1", "2"], Ok("5"));
    always(
        text,
        &["0", "2"],
        Err(&["`pick#1` takes 1 argument, not 2", "`pick#1` takes 3 arguments, not 2"]),
    );
    always(text, &["1", "1"], Err(&["takes 2 arguments, not 1", "takes 2 arguments, not 3"]));
    always(
        "(def f (x) x) (def main () (f 1 (error \"operands first\")))",
        &[],
        Err(&["operands first"]),
    );
}

#[test]
fn a_builtin_works_at_calls_of_every_convention_and_arity() {
    let text = "(def-struct {Out a b c d})
                (def either #:atomic (c a b) (if c a b))
                (def main (c)
                  {Out ((if c - (fun (x) 0)) 5)
                       ((if c - (fun #:atomic (x y) 0)) 5 1)
                       ((if c - (fun #:no-defun (x y z) 0)) 5 1 1)
                       ((either c Out +) 1 2 3 4)})";
    always(text, &["#t"], Ok("{Out -5 4 3 {Out 1 2 3 4}}"));
    always(text, &["#f"], Ok("{Out 0 0 0 10}"));
    always(
        "(def f (g) (+ 1 (g))) (def main (c) (f (if c not (fun #:no-defun () 1))))",
        &["#t"],
        Err(&["`not` takes 1 argument, not 0", "not a function: {Not}"]),
    );
}

#[test]
fn what_can_fail_is_neither_dropped_nor_reordered() {
    always(
        "(def f (x) x) (def main () (let unused (quotient 1 0)) (f 1))",
        &[],
        Err(&["division by zero"]),
    );
    always(
        "(def f (x) (error \"second\")) (def g (x) (+ (neg x) (f x))) (def main () (g \"a\"))",
        &[],
        Err(&["`neg`"]),
    );
    always(
        "(def-struct {P a}) (def f (x) x) (def g (x) (let {P _} (f x)) (error \"late\")) (def main () (g 1))",
        &[],
        Err(&["no matching clause"]),
    );
}

#[test]
fn keywords_may_be_bound_like_any_name() {
    let text = "(def-data Term Integer {App fun arg})
                (def and (let) (+ let 1))
                (def eval (t) (match t ([Integer if] (and if)) ({App fun match} (+ (eval fun) (eval match)))))
                (def main ([Term t]) (eval t))";
    always(text, &["{App 1 {App 2 3}}"], Ok("9"));
    always(
        "(def match (n) (if (< n 1) 0 (+ 2 (match (- n 1))))) (def main (n) (match n))",
        &["4"],
        Ok("8"),
    );
}

#[test]
fn a_conflict_that_needs_an_impossible_branch_is_none() {
    let text = "(def main ([Integer n]) ((match n ([String _] (fun #:atomic (x) 0)) (_ (fun (x) (+ x n)))) 1))";
    always(text, &["2"], Ok("3"));
    let report = semt::transform(&source(&text.replace("[Integer n]", "n")), &Default::default())
        .unwrap_err();
    assert!(report.messages().eq(["one call reaches atomic and non-atomic functions"]), "{report}");
}

#[test]
fn the_second_analysis_joins_no_spaces_that_the_first_kept_apart() {
    let text = "(def zero () 0)
                (def kept (c) (if c (fun #:no-defun (x) 1) (zero)))
                (def plain (c) (if c (fun (x) 2) (zero)))
                (def sum (c) (+ ((kept c) 0) ((plain c) 0)))
                (def main (c) (+ (sum c) ((kept c) 0) ((plain c) 0)))";
    always(text, &["#t"], Ok("6"));
    assert_eq!(machine(text).matches("(fun ").count(), 1);
}

#[test]
fn a_flag_covers_the_whole_space() {
    let text = "(def init (x) 0) (def extend (env) (fun (x) (env x))) (def main (n) ((extend (extend init)) n))";
    let marked = derive(
        text,
        &options(|options| {
            (options.atomic, options.no_defun) = (vec!["init".into()], vec!["extend#1".into()])
        }),
    );
    assert!(
        marked.contains("(def init #:atomic #:no-defun (x) 0)")
            && marked.contains("(fun #:atomic #:no-defun (x) (env x))"),
        "{marked}"
    );
}

#[test]
fn a_function_that_only_racket_names_keeps_its_interface() {
    let text = "; begin interpreter\n(def size (n) (if (< n 1) 0 (+ 1 (size (- n 1)))))\n(def twice (n) (* 2 (size n)))\n(def main (n) (size n))\n; end interpreter\n";
    assert!(
        machine(&format!("{text}(provide twice)"))
            .contains("(def twice (n) (* 2 (size n {Halt})))")
    );
    assert!(
        !corpus::region(&machine(&format!("{text}; twice\n\"twice\" #;(twice 1)")))
            .contains("twice")
    );
}
