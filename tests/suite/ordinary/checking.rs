//! `semt check`: what it finds, and what it does not claim.

use super::with_examples;
use crate::support::{Ran, Scratch};

fn module(code: &str) -> String {
    format!("#lang racket\n{code}\n")
}

/// Compares a module with itself, in which `old` has become `new`.
fn against(code: &str, [old, new]: [&str; 2], flags: &str) -> (Scratch, Ran) {
    assert!(code.contains(old));
    let scratch = Scratch::with("a.rkt", module(code));
    scratch.write("b.rkt", module(&code.replace(old, new)));
    let ran = scratch.sh(&format!("semt check a.rkt --against b.rkt {flags}"));
    (scratch, ran)
}

/// What the two commands of a difference print.
fn shown(scratch: &Scratch, ran: &Ran) -> [String; 2] {
    assert!(ran.code == Some(1) && ran.out.contains("found a difference"), "{ran:?}");
    let commands = ran.out.lines().filter(|line| line.starts_with("  semt "));
    let outputs: Vec<String> =
        commands.map(|command| scratch.sh(&format!("{command} 2>&1")).out).collect();
    let outputs: [String; 2] = outputs.try_into().unwrap();
    assert_ne!(outputs[0], outputs[1], "{ran:?}");
    outputs
}

#[test]
#[ignore = "needs Racket"]
fn every_stage_agrees_and_every_branch_runs() {
    let scratch = with_examples();
    for (name, branches) in [("amb", 9), ("boxes", 14), ("krivine", 4)] {
        let report = scratch.sh(&format!("semt check {name}.rkt --cases 150")).ok();
        assert!(report.contains("machine\n") && report.contains("\nno difference"), "{report}");
        assert!(report.contains(&format!("{branches} of {branches} branches ran")), "{report}");
    }
}

const SELECTORS: &str = "
    (define (form? e word size) (and (list? e) (= (length e) 3) (eq? (car e) 'let)))
    (define (operator? e) (and (pair? e) (memq (car e) '(+ -))))
    (define left cadr) (define (right e) (third e))
    (define (init-env) '((one . 1))) (define (end-cont v) v)
    (define (value-of e env k)
      (cond [(number? e) (k e)]
            [(symbol? e) (k (cdr (assq e env)))]
            [(operator? e) (value-of (cadr e) env (λ (a) (value-of (right e) env (λ (b) (k (if (eq? (car e) '+) (+ a b) (- a b)))))))]
            [(form? e 'let 3) (value-of (cadadr e) env (λ (v) (value-of (right e) (cons (cons (caadr e) v) env) k)))]))";

#[test]
#[ignore = "needs Racket"]
fn with_no_tests_terms_come_from_selectors_and_the_rest_from_names() {
    let (scratch, ran) = against(SELECTORS, ["(- a b)", "(- b a)"], "--cases 2000");
    assert!(
        ran.out.contains("0 from the file, then (value-of TERM (init-env) end-cont)"),
        "{ran:?}"
    );
    let mut values = shown(&scratch, &ran);
    values.sort();
    assert_eq!(values, ["-1\n", "1\n"], "it is shrunk: {ran:?}");
    let (scratch, ran) = against(
        SELECTORS,
        ["(caadr e) v)", "(caadr e) 0)"],
        "--cases 5000 --call \"(value-of _ '() values)\"",
    );
    assert!(ran.out.contains("(value-of '(let (") && ran.out.contains("'() values)"), "{ran:?}");
    shown(&scratch, &ran);
}

const EFFECTS: &str = "
    (struct pair (a b))
    (define (interp e)
      (match e
        [(? number?) e]
        [`(say ,a) (let ([v (interp a)]) (print v) (newline) v)]
        [`(pair ,a ,b) (pair (interp a) (interp b))]
        [`(fresh) (gensym)]
        [`(fail ,a) (error 'interp \"failed with ~a\" (interp a))]
        [`(add ,a) (let ([n (interp a)]) (λ (m) (+ n m)))]))";

#[test]
#[ignore = "needs Racket"]
fn values_output_errors_and_functions_are_compared() {
    for change in [
        ["(print v)", "(print 0)"],
        ["(pair (interp a) (interp b))", "(pair (interp a) (interp a))"],
        ["failed with", "failed at"],
        ["(+ n m)", "(- n m)"],
    ] {
        let (scratch, ran) = against(EFFECTS, change, "--cases 2000");
        shown(&scratch, &ran);
    }
    // Neither a symbol's number nor how a function prints is a difference.
    let report = against(
        EFFECTS,
        ["(λ (m) (+ n m))", "(let ([named (λ (m) (+ n m))]) named)"],
        "--cases 300",
    )
    .1
    .ok();
    assert!(!report.contains("differed") && report.contains("6 of 6 branches ran"), "{report}");
}

#[test]
#[ignore = "needs Racket"]
fn what_was_not_compared_does_not_count_as_agreement() {
    let ran =
        against(EFFECTS, ["[`(fresh) (gensym)]", "[`(fresh) (interp e)]"], "--cases 50 --fuel 100")
            .1;
    assert!(ran.code == Some(1) && ran.out.contains("only one of the two answers"), "{ran:?}");
    assert!(ran.out.contains("semt run --fuel 20000 b.rkt \"(interp '(fresh))\""), "{ran:?}");
    let clock = EFFECTS.replace("(gensym)", "(current-inexact-milliseconds)");
    let report = against(&clock, ["(print v)", "(print v)"], "--cases 60").1.ok();
    assert!(
        report.contains("differed, but not again") && report.contains("inconclusive"),
        "{report}"
    );
    let functions = "(define (interp e) (match e [`(λ ,body) (λ () (interp body))] [`(go ,a) (λ () ((interp a)))] [_ (λ () e)]))";
    let ran = against(
        functions,
        [functions, "(struct thunk (e)) (define (interp e) (thunk e))"],
        "--cases 10",
    )
    .1;
    assert_eq!(ran.code, Some(1));
    assert!(ran.out.contains("each a function that could not be called in both"), "{ran:?}");
}

#[test]
#[ignore = "needs Racket"]
fn each_module_has_its_own_state_and_that_of_its_siblings() {
    let scratch = Scratch::with(
        "dir/store.rkt",
        module("(provide next!) (define n 0) (define (next!) (set! n (add1 n)) n)"),
    );
    let code = "(require \"store.rkt\") (define (interp e) (match e ['next (next!)] [`(- ,a ,b) (- (interp a) (interp b))]))";
    scratch.write("dir/m.rkt", module(code));
    let report = scratch.sh("semt check dir/m.rkt --cases 40").ok();
    assert!(report.ends_with("no difference found\n"), "{report}");
}

#[test]
#[ignore = "needs Racket"]
fn files_that_cannot_be_compared_are_refused() {
    against(EFFECTS, ["interp", "evaluate"], "")
        .1
        .fails(1, "`(interp TERM)` cannot be evaluated in b.rkt");
    against(EFFECTS, ["(print v)", "(prnt v)"], "").1.fails(1, "b.rkt:7:");
    against(EFFECTS, ["", ""], "--call '(interp)'").1.fails(1, "no call with one `_`");
    let scratch = with_examples();
    scratch
        .sh("semt init . && semt check cek.rkt --against eval.rkt")
        .fails(1, "no module of ordinary Racket");
    scratch.sh("semt check eval.rkt --call '(main _)'").fails(2, "--call is for ordinary Racket");
    scratch.write("opaque.rkt", module("(define (interp e) (if (stop? e) 0 (interp (next e)))) (define stop? values) (define next not)"));
    scratch.sh("semt check opaque.rkt").fails(1, "found no way to make inputs");
}

#[test]
#[ignore = "needs Racket"]
fn closures_of_another_make_are_not_compared_but_other_records_differ() {
    let code = "(struct clo (body)) (struct yes ()) (struct no ())
        (define (interp e)
          (match e [(? number?) e] ['true (yes)] [`(delay ,a) (clo a)] [`(force ,a) (interp (clo-body (interp a)))]))";
    let lists =
        "(define (clo body) (list 'closure body)) (define/match (clo-body c) [(`(closure ,b)) b])";
    let report = against(code, ["(struct clo (body))", lists], "--cases 100").1.ok();
    assert!(report.contains("not compared: ") && report.contains("inconclusive"), "{report}");
    let ran = against(code, ["yes", "sure"], "--cases 100").1;
    assert!(
        ran.code == Some(1) && ran.out.contains("gives (yes)") && ran.out.contains("gives (sure)"),
        "{ran:?}"
    );
    let report = against(code, ["yes", "sure"], "--cases 100 --call '(number? (interp _))'").1.ok();
    assert!(report.ends_with("no difference found\n"), "{report}");
}

#[test]
#[ignore = "needs Racket"]
fn the_names_of_printed_functions_are_not_compared_but_what_stands_between_them_is() {
    let code = r#"(define (interp e)
        (match e [`(- ,a) (- (interp a))] [(? number?) e] ['show (printf "~a,~a one ~a" car car (λ () e)) 0]))"#;
    against(code, ["car car", "(λ () 1) cdr"], "--cases 40").1.ok();
    let (scratch, ran) = against(code, ["one", "two"], "--cases 40");
    assert!(shown(&scratch, &ran)[1].contains(" two "));
}

#[test]
#[ignore = "needs Racket"]
fn terms_are_followed_into_the_states_of_a_driver() {
    let records = "(struct Ev (e k)) (struct Co (k v))
        (define (step s)
          (match s
            [(Ev (? integer? n) k) (Co k n)]
            [(Ev `(suc ,e) k) (Ev e (cons 'suc k))]
            [(Co (cons 'suc k) v) (Co k (+ v 1))]))
        (define (loop s) (match s [(Co '() v) v] [_ (loop (step s))]))
        (define (inject e) (Ev e '()))
        (define (run e) (loop (inject e)))";
    let lists = "(define (step s)
          (match s
            [`(ev (suc ,e) ,k) `(ev ,e (suc . ,k))]
            [`(ev ,(? integer? n) ,k) (list 'co k n)]
            [`(co (suc . ,k) ,v) (list 'co k (+ v 1))]))
        (define (run e)
          (let loop ([s (list 'ev e '())]) (match s [`(co () ,v) v] [_ (loop (step s))])))";
    for code in [records, lists] {
        // It shows only under three forms.
        let wrong = "(+ v (if (= (length k) 2) 2 1))";
        let ran = against(code, ["(+ v 1)", wrong], "--cases 500 --call '(run _)'").1;
        assert!(ran.out.contains("b.rkt \"(run '(suc (suc (suc 0))))\"\n    gives 4"), "{ran:?}");
    }
}

#[test]
#[ignore = "needs Racket"]
fn failures_of_one_function_agree_only_if_their_messages_do() {
    let code = "(define (interp e)
        (match e
          [(? number?) e] ['true #t] ['false #f]
          [`(- ,a ,b) (let* ([l (add1 (interp a))] [r (add1 (interp b))]) (- l r))]))";
    let order = [
        "[l (add1 (interp a))] [r (add1 (interp b))]",
        "[r (add1 (interp b))] [l (add1 (interp a))]",
    ];
    let (scratch, ran) = against(code, order, "--cases 500");
    assert!(shown(&scratch, &ran).iter().all(|text| text.contains("add1: contract violation")));
    let report = against(code, ["add1", "sub1"], "--cases 60").1.ok();
    assert!(report.contains("not compared: the messages of "), "{report}");
}

#[test]
#[ignore = "needs Racket"]
fn how_a_stage_prints_a_closure_is_no_difference_and_macros_quote_no_marks() {
    let code = r#"(define-syntax-rule (must test) (unless test (error 'interp "failed: ~s" 'test)))
        (define (interp e)
          (match e
            [(? number?) e]
            [`(delay ,a) (λ () (interp a))]
            [`(force ,a) ((interp a))]
            [`(show ,a) (format "~a" (interp a))]
            [`(scale ,(? number? n) ,a) (must (positive? n)) (* n (interp a))]))"#;
    let scratch = Scratch::with("m.rkt", module(code));
    let report = scratch.sh("semt check m.rkt --cases 200").ok();
    assert!(report.contains("5 of 5 branches ran") && !report.contains("differed"), "{report}");
    let ran = scratch.sh("semt trace m.rkt \"(interp '(scale 0 1))\"");
    ran.fails(1, "interp: failed: (positive? n)\n");
}

#[test]
#[ignore = "needs Racket"]
fn a_string_in_angle_brackets_is_data() {
    let code = r##"(define (interp e) (match e [`(id ,a) (interp a)] ['true "#<true>"]))"##;
    let ran = against(code, ["#<true>", "#<false>"], "--cases 20").1;
    assert!(ran.code == Some(1) && ran.out.contains("gives \"#<false>\""), "{ran:?}");
}

#[test]
#[ignore = "needs Racket"]
fn a_difference_in_the_files_own_tests_is_never_set_aside() {
    let code = "(define n 0)
        (define (interp e) (match e [`(id ,a) (interp a)] ['tick (set! n (+ n 1)) 0] ['get n]))
        (module+ test (interp '(id tick)) (interp '(id get)))";
    let ran = against(code, ["(+ n 1)", "(+ n 2)"], "--cases 2").1;
    assert_eq!(ran.code, Some(1), "{ran:?}");
    assert!(ran.out.contains("b.rkt \"(interp '(id get))\"\n    gives 2"), "{ran:?}");
    assert!(ran.out.contains("earlier cases or chance"), "{ran:?}");
}

#[test]
#[ignore = "needs Racket"]
fn each_parameter_that_is_a_number_varies() {
    let code = "(define (power b n) (if (<= n 0) 1 (* b (power b (- n 1)))))";
    let ran = against(code, ["(* b", "(* (abs b)"], "--cases 300").1;
    assert!(ran.out.contains("b.rkt '(power -1 1)'\n    gives 1"), "{ran:?}");
}

#[test]
#[ignore = "needs Racket"]
fn a_stage_that_does_not_load_is_blamed() {
    let code = "(require syntax/location)
        (define (interp e) (match e [`(- ,a) (- (interp a))] [n n]))
        (unless (= (quote-line-number) 4) (error \"moved\"))";
    let scratch = Scratch::with("m.rkt", module(code));
    for command in ["check m.rkt", "trace m.rkt '(interp 1)'"] {
        let ran = scratch.sh(&format!("semt {command}"));
        ran.fails(1, "error: the derived stage `");
        assert!(ran.err.contains("fails to load: moved") && !ran.err.contains("m.rkt:"), "{ran:?}");
    }
}
