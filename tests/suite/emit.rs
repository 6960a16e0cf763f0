//! Each form of `--emit`, judged by the program that consumes it. C is in `src/testing`.

use semt::Emit;

use crate::corpus::{self, Program};
use crate::shape;
use crate::support::{Scratch, derive, options, verbatim};

fn emit(text: &str, emit: Emit) -> String {
    derive(text, &options(|options| options.emit = emit))
}

/// A folder with one file for each program, the one with awkward text included.
fn emitted(form: Emit) -> Scratch {
    let scratch = Scratch::new();
    for program in corpus::all().into_iter().chain([corpus::awkward()]) {
        scratch.write(&format!("{}.{}", program.name, form.extension()), emit(&program.text, form));
    }
    scratch
}

#[test]
fn the_cek_machine_in_each_form() {
    for form in [Emit::Latex, Emit::Markdown, Emit::Dot, Emit::Redex] {
        insta::assert_snapshot!(form.name(), emit(&corpus::named("cek-evaluator"), form));
    }
}

#[test]
fn a_machine_written_by_hand_has_the_rules_of_the_derived_one() {
    let rules =
        |name: &str| verbatim(&corpus::named(name)).split_once("## Initial").unwrap().1.to_string();
    assert_eq!(rules("cek-machine"), rules("cek-evaluator"));
    assert_eq!(rules("krivine-machine"), rules("krivine-evaluator"));
    insta::assert_snapshot!(rules("krivine-machine"));
}

#[test]
fn an_all_atomic_machine_has_modes_and_helpers() {
    let text = verbatim(&corpus::named("callcc"));
    let (modes, helpers) = text.split_once("## Auxiliary").unwrap();
    assert!(
        ["`eval-App`", "`resume-Call`", "`call-else`", "`apply-value-Escape`"]
            .iter()
            .all(|rule| modes.contains(rule)),
        "{text}"
    );
    assert!(helpers.contains("`fetch-Empty`"), "{text}");
}

#[test]
fn what_main_does_with_the_answer_goes_to_the_final_rules() {
    let rules = |main: &str| {
        let count = "(def-data Answer {Ok Integer} {Fail})
            (def count (n) (if (< n 1) {Ok 0} (match (count (- n 1)) ({Ok m} {Ok (+ m 1)}))))";
        verbatim(&format!("{count} (def main ([Integer n]) {main})"))
    };
    let moved = rules("(match (count n) ({Ok m} m) ({Fail} -1))");
    assert!(moved.contains("| `(main n)` | `(count n {Halt})` |  |"), "{moved}");
    assert!(moved.contains("| `(continue {Halt} {Ok m})` | `m` |  |"), "{moved}");
    assert!(moved.contains("| `(continue {Halt} {Fail})` | `-1` |  |"), "{moved}");
    let kept = rules("(let {Ok m} (count n)) (+ m n)");
    assert!(kept.contains("| `(continue {Halt n} {Ok m})` | `(+ m n)` |  |"), "{kept}");

    // In a machine written by hand, a final rule knows neither `main`'s variables, nor which of two runs it ends.
    let by_hand = |main: &str| {
        let down = "(def-struct {Ok m}) (def down (n) (if (< n 1) {Ok n} (down (- n 1))))";
        verbatim(&format!("{down} (def main ([Integer n]) (let {{Ok m}} (down n)) {main})"))
    };
    assert!(by_hand("m").contains("| `(main n)` | `(down n)` |  |"), "{}", by_hand("m"));
    for main in ["(+ m n)", "(down m)"] {
        assert!(by_hand(main).contains("where `{Ok m} = (down n)`"), "{}", by_hand(main));
    }
}

#[test]
fn conditions_on_booleans_read_as_tests() {
    let text = verbatim("(def main (a b) (match (eq? a b) (#t 0) (#f (if (not (< a b)) 1 2))))");
    assert!(text.contains("| `0` | if `(eq? a b)` |"), "{text}");
    assert!(text.contains("if `(< a b)` |") && !text.contains("(not (not"), "{text}");
}

#[test]
fn many_rules_between_two_modes_share_an_edge() {
    let graph = emit(&crate::generators::wide_evaluator(20), Emit::Dot);
    assert_eq!(graph.matches(" 1 -> 1 ").count(), 1, "{graph}");
    assert!((0..20).all(|i| graph.contains(&format!("eval-F{i}"))), "{graph}");
}

#[test]
fn markdown_cells_hold_any_text() {
    let text = verbatim(&corpus::awkward().text);
    let rows =
        text.split_once("## Initial").unwrap().1.lines().filter(|line| line.starts_with('|'));
    let bars: Vec<usize> = rows.map(|row| row.replace("\\|", "").matches('|').count()).collect();
    assert!(bars.len() > 10 && bars.iter().all(|&bars| bars == 5), "{text}");
    assert!(text.contains(r#"`` (|run"#.replace('|', "\\|").as_str()), "{text}");
}

#[test]
fn output_files_take_the_extension_of_their_form() {
    let scratch = Scratch::with("cek.rkt", corpus::named("cek"));
    scratch.sh("for form in latex markdown dot redex c; do semt transform cek.rkt --emit $form -o out || exit; done").ok();
    assert_eq!(scratch.list("out"), ["cek.c", "cek.dot", "cek.md", "cek.rkt", "cek.tex"]);
    let ran = scratch.sh("semt transform cek.rkt --emit latex -o cek.pdf");
    assert_eq!(ran.err, "wrote cek.pdf/cek.tex: -o names a folder unless it ends in .tex\n");
    scratch.sh("semt transform cek.rkt --emit c --stage cps").fails(2, "first-order");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_machine() {
    let scratch = emitted(Emit::Dot);
    let ran = scratch.sh("dot -Tsvg -O *.dot");
    assert_eq!((ran.code, &ran.err[..]), (Some(0), ""));
    assert!(
        scratch.read("awkward.dot.svg").contains(r">run_% # \ &quot; &lt;/script&gt; */ λ</text>")
    );
}

/// The models also stop with an error wherever two rules apply.
fn redex_models_pass_their_tests(half: usize) {
    let programs = corpus::all().into_iter().chain([corpus::awkward()]).skip(half).step_by(2);
    corpus::racket(
        &programs
            .map(|program| Program { text: emit(&program.text, Emit::Redex), ..program })
            .collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "needs Racket"]
fn redex_models_pass_the_tests_of_their_evaluators() {
    std::thread::scope(|scope| {
        for half in 0..2 {
            scope.spawn(move || redex_models_pass_their_tests(half));
        }
    });
}

#[test]
#[ignore = "needs Racket and Xvfb"]
fn redex_draws_the_traces_of_a_model() {
    let scratch =
        Scratch::with("model.rkt", emit(corpus::region(&corpus::named("cek")), Emit::Redex));
    scratch.write(
        "draw.rkt",
        "#lang racket/gui\n(require redex (submod \"model.rkt\" model))\n(define start '(main (App (Lam \"x\" \"x\") 7)))\n\
         (traces/ps machine start \"traces.ps\")\n(stepper machine start)\n\
         (write (list (redex-match? Machine configuration start) (apply-reduction-relation* machine start)))\n(exit)",
    );
    assert_eq!(scratch.sh("xvfb-run -a racket draw.rkt").ok(), "(#t ((result 7)))");
    assert!(scratch.read("traces.ps").starts_with("%!PS"));
}

#[test]
fn a_generated_prime_never_meets_one_of_the_users() {
    let text = verbatim(
        "(def next #:atomic (s) (+ s 1)) (def main (σ σ′) (let σ (next σ)) (let next (next σ)) (- σ σ′ next))",
    );
    assert!(
        text.contains("`(- σ′′ σ′ next′)` | where `σ′′ = (next σ)`, where `next′ = (next σ′′)`"),
        "{text}"
    );
}

fn in_redex(definitions: &str, tests: &str) {
    let text = format!(
        "#lang racket/base\n(require \"idl.rkt\")\n; begin interpreter\n{definitions}\n; end interpreter\n(module+ test (require rackunit) {tests})"
    );
    corpus::racket(&[Program { name: "model".into(), text: emit(&text, Emit::Redex) }]);
}

#[test]
#[ignore = "needs Racket"]
fn a_redex_model_makes_each_call_once() {
    let definitions = "(def-data Option {None} {Some Integer})
        (def depth #:atomic (n) (if (< n 1) {Some 0} (match (depth (- n 1)) ({None} {None}) ({Some i} {Some (+ i 1)}))))
        (def first #:atomic (n) (if (< n 1) 7 (or (first (- n 1)) 0)))
        (def nested (n) (if (< n 1) 0 (if (< (again (- n 1)) 0) -1 n)))
        (def again #:atomic (n) (nested n))
        (def main ([Integer n]) (let {Some d} (depth n)) (+ d (first n) (nested n)))";
    let tests = "(require redex/reduction-semantics racket/port)
        (define log (with-output-to-string (lambda ()
          (parameterize ([current-traced-metafunctions '(depth first again)]) (check-equal? (main 6) 19)))))
        (check-equal? (for/list ([name '(\"[(]depth\" \"[(]first\" \"[(]again\")]) (length (regexp-match* name log))) '(7 7 6))";
    in_redex(definitions, tests);
}

#[test]
#[ignore = "needs Racket"]
fn a_function_that_a_redex_model_gives_can_be_called() {
    let definitions = "(def-struct {Two a b})
        (def count (n) (if (< n 1) 0 (+ 1 (count (- n 1)))))
        (def twice #:atomic #:no-defun (f) (fun #:atomic #:no-defun (x y) (+ x y f)))
        (def main ([Integer n]) (let m (count n)) {Two (fun #:atomic #:no-defun (x) (+ (count x) m)) twice})";
    in_redex(
        definitions,
        "(check-equal? ((Two-a (main 1)) 2) 3) (check-equal? (((Two-b (main 0)) 1) 2 3) 6)",
    );
}

#[test]
#[ignore = "needs Racket"]
fn a_redex_model_respells_every_name_that_it_needs() {
    let sample = emit(corpus::region(&corpus::named("cek")), Emit::Redex);
    let forms = shape::read(
        &sample[sample.find("(module model").unwrap()..sample.find("(require (only-in").unwrap()],
    );
    let mut names: Vec<&str> =
        forms[0].atoms().into_iter().chain(["substitute", "in-hole", "hole"]).collect();
    names.retain(|name| {
        name.starts_with(|c: char| c.is_ascii_lowercase())
            && !["main", "match", "if", "let", "require"].contains(name)
    });
    names.sort();
    names.dedup();
    // Each is a helper once, and a mode once. The last of them is called first.
    for mark in ["#:atomic", ""] {
        let (mut definitions, mut last) = (String::new(), "-");
        for name in &names {
            definitions += &format!("(def {name} {mark} (n%) (if (< n% 0) 0 ({last} n%)))\n");
            last = name;
        }
        // Calls in other than tail position keep the atomic ones helpers.
        definitions +=
            &format!("(def go% (n%) (* 2 ({last} n%))) (def main ([Integer n%]) (go% n%))");
        in_redex(&definitions, "(check-equal? (main 2) -4)");
    }
}
