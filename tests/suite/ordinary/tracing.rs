//! `semt trace`, as text and as a page.

use super::with_examples;
use crate::support::Scratch;
use crate::trace::in_browser;

const RECURSION: &str = r#""(run '(letrec ([f (lambda () 1)]) (f)))""#;

#[test]
#[ignore = "needs Racket"]
fn each_step_shows_its_rule_its_stack_and_its_values() {
    let scratch = with_examples();
    let ran = scratch.sh("semt trace cek.rkt");
    assert!(
        ran.err.contains("traced the file's first own call") && ran.err.contains("cek.rkt:18:17")
    );
    let others = [
        &format!("letcc.rkt --verbatim {RECURSION}"),
        r#"amb.rkt "(run '(amb 1 (fail)))""#,
        r#"coroutines.rkt "(run '(say hello))""#,
        r#"procedures.rkt '(run "-(5, 3)")'"#,
    ];
    let others = others.map(|call| scratch.sh(&format!("semt trace {call}")).ok());
    insta::assert_snapshot!(format!("{}\n{}", ran.ok(), others.join("\n")));
    let narrow = scratch.sh("semt trace boxes.rkt --width 60").ok();
    assert!(narrow.lines().all(|line| line.chars().count() <= 60) && narrow.contains('…'));
}

#[test]
#[ignore = "needs Racket"]
fn a_machine_by_hand_shows_the_functions_that_it_holds_and_its_nested_runs() {
    let scratch = Scratch::with(
        "m.rkt",
        "#lang racket
         (struct done ()) (struct negate (k))
         (define (extend env x v) (lambda (y) (if (eq? x y) v (env y))))
         (define/match (go e env k)
           [((? symbol?) _ _) (back k (env e))]
           [(`(- ,a) _ _) (go a env (negate k))]
           [(`(safely ,a) _ _) (back k (with-handlers ([exn:fail? (λ (_) 0)]) (go a env (done))))])
         (define (back k v) (cond [(done? k) v] [else (if (zero? v) (go 'x (extend #f 'x 1) k) (back (negate-k k) (- v)))]))
         (module+ test (define term '(- (safely x))) (go term (extend car 'x 2) (done)))",
    );
    insta::assert_snapshot!(scratch.sh("semt trace m.rkt").ok());
}

#[test]
#[ignore = "needs Racket"]
fn a_trace_ends_at_its_fuel_at_an_error_or_with_its_reader() {
    let (scratch, omega) = (with_examples(), r#"cek.rkt "(run '((λ (x) (x x)) (λ (x) (x x))))""#);
    let ran = scratch.sh(&format!("semt trace {omega} --fuel 25"));
    ran.fails(1, "out of fuel after 25 steps");
    assert_eq!(ran.out.lines().count(), 25);
    let endless = format!("semt trace {omega} --fuel 1000000000 --timeout 0 | head -n 3");
    assert_eq!(scratch.sh(&endless).ok().lines().count(), 3);
    let ran = scratch.sh(r#"semt trace cek.rkt "(run '())""#);
    ran.fails(1, "no matching clause");
    assert!(ran.out.contains("interp-…"));
    assert!(scratch.sh("semt trace cek.rkt 5").err.contains("takes no step"));
    scratch
        .sh("sed '/module+/,$d' cek.rkt > bare.rkt; semt trace bare.rkt")
        .fails(1, "no call of its evaluator");
    scratch.sh("echo '(exit)' >> bare.rkt; semt trace bare.rkt 1").fails(1, "bare.rkt:16:1");
}

#[test]
#[ignore = "needs Racket and Chromium"]
fn the_page_shows_a_stack_a_mutation_and_a_cycle_and_folds_them() {
    let scratch = with_examples();
    scratch.sh(&format!("semt trace letcc.rkt --verbatim {RECURSION} --html -o trace.html")).ok();
    let script = "
        const all = (query) => say([...document.querySelectorAll(query)].map((part) => part.textContent).join(' / '));
        press('ArrowRight'); say($('.firing').textContent); all('.value'); all('.frame');
        press('ArrowRight'); press('ArrowRight'); all('.value');
        document.querySelectorAll('.value')[1].querySelector('button').click(); all('.value');
        press('Home'); $('.value button').click(); say($('.value').textContent);
        press('ArrowRight'); all('.value'); press('End'); say($('#state').textContent);";
    let before = "'(lambda () 1) / {f ↦ (box 'unassigned)}";
    let expected = [
        "interp-Lambda(interp `(lambda (,xs ...) ,body) env k) ⇒ (continue k (Closure xs body env))",
        before,
        "(Letrec1 {f ↦ (box 'unassigned)} (box 'unassigned) '(f) ↓) / (Halt)",
        "'(f) / {f ↦ (box (Closure '() 1 ↺))}",
        "'(f) / {…}",
        "'(…)",
        before,
        "result1",
    ];
    assert_eq!(in_browser(&scratch, script, ""), expected);
}

#[test]
#[ignore = "needs Racket and Chromium"]
fn symbols_and_output_stay_text_in_the_page() {
    let scratch = with_examples();
    scratch
        .sh(r#"semt trace coroutines.rkt "(run '(say </script><b>bold))" --html > trace.html"#)
        .ok();
    let script =
        "say($('.value').textContent); press('End'); say($('#state').textContent); say($('b'))";
    let expected = ["'(say </script><b>bold)", "result0printed so far</script><b>bold ", "null"];
    assert_eq!(in_browser(&scratch, script, ""), expected);
}

#[test]
#[ignore = "needs Racket"]
fn a_captured_continuation_is_a_field_and_no_part_of_the_stack() {
    let scratch = Scratch::with(
        "m.rkt",
        "#lang racket (require racket/control)
         (define (interp e) (match e [`(- ,a) (- (interp a))] ['both (shift k (list (k 1) (k 2)))]))",
    );
    let trace = scratch.sh(r#"semt trace m.rkt "(interp '(- both))""#).ok();
    assert!(trace.contains("[(Both1 (Continuation [(Sub1) :: (Halt)])) :: (Halt)]"), "{trace}");
}
