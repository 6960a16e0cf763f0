//! `analyze`, and the outputs other than Racket.

use semt::{Emit, Format, Options};

use super::{modules, with_examples};
use crate::shape;
use crate::support::{Scratch, options, source, verbatim};

fn markdown(code: &str) -> String {
    verbatim(&format!("#lang racket\n{code}"))
}

#[test]
fn the_rules_of_the_examples_read_as_they_did() {
    for module in modules("examples") {
        if ["amb.rkt", "letcc.rkt", "procedures.rkt"].contains(&&*module.name) {
            let as_code =
                options(|options| (options.emit, options.figure.verbatim) = (Emit::Markdown, true));
            insta::assert_snapshot!(
                format!("rules-{}", module.name),
                module.derive(as_code).unwrap().text
            );
        }
    }
}

#[test]
fn effects_are_conditions_in_their_order() {
    let rules = markdown(
        "(define (bump! cell) (set-box! cell (add1 (unbox cell))) (unbox cell))
         (define (interp e cell)
           (match e
             [`(log ,a) (let ([v (interp a cell)]) (display v) (newline) (list (unbox cell) (bump! cell) v))]
             [`(flip ,a) (match (bump! cell) [1 0] [(? odd?) 1] [_ (interp a cell)])]))",
    );
    let in_order = "| `(continue k (list v′ v′′ v))` | do `(display v)`, do `(newline)`, \
                    where `v′ = (unbox cell)`, where `v′′ = (bump! cell)` |";
    assert!(rules.contains(in_order), "{rules}");
    assert!(rules.contains("where `v = (bump! cell)`, if `v ≠ 1`, if `v ≠ (? odd?)` |"), "{rules}");
}

#[test]
fn a_rule_avoids_just_the_earlier_clauses_that_could_take_its_term() {
    let rules = markdown(
        "(define (interp e)
           (match e
             [`,n #:when (number? n) n]
             [`(- ,a) (- (interp a))]
             [`(,op ,a ,a) 0]
             [x #:when (special? x) 1]
             [(list op args ...) (case op [(+ plus) (interp (car args))] [else e])]))
         (define special? vector?)",
    );
    let row = |name: &str| {
        rules
            .lines()
            .find(|line| line.starts_with(&format!("| `{name}`")))
            .unwrap_or_else(|| panic!("{rules}"))
    };
    assert!(row("interp-Sub").ends_with("|  |"), "{rules}");
    let avoided = "if `` e ≠ `(- ,_) ``, if `` e ≠ `(,_ ,a ,a) ``, if `(not (special? e))` |";
    assert!(
        row("interp-Op-Add").contains("e@(list (or '+ 'plus) args ...)")
            && row("interp-Op-Add").ends_with(avoided),
        "{rules}"
    );
}

#[test]
#[ignore = "needs pdflatex and Graphviz"]
fn every_figure_compiles() {
    let scratch = Scratch::new();
    for module in modules("examples").into_iter().chain(modules("tests/programs/racket")) {
        for emit in [Emit::Latex, Emit::Dot] {
            let figure = module.derive(options(|options| options.emit = emit)).unwrap();
            scratch.write(&format!("m.{}", emit.extension()), figure.text);
        }
        let ran = scratch.sh(
            "dot -Tsvg m.dot > m.svg && pdflatex -halt-on-error -interaction=nonstopmode m.tex",
        );
        assert!(
            ran.code == Some(0) && !ran.out.contains("Missing character"),
            "{}: {ran:?}",
            module.name
        );
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn symbols_and_strings_stay_text_in_latex() {
    let code = r#"(define (interp e) (match e [`(|\end{document}| ,a) (list "50% & $x_#" #\} '#(~ ^) (interp a))] ['() 0]))"#;
    let scratch = Scratch::with("m.rkt", format!("#lang racket\n{code}"));
    let text = scratch.sh("semt transform m.rkt --emit latex -o m.tex && pdflatex -halt-on-error m.tex > log && pdftotext m.pdf -").ok();
    assert!(
        text.contains("50%") && text.contains("end{document}") && text.contains("interp"),
        "{text}"
    );
}

#[test]
fn the_spaces_are_those_of_the_machine() {
    let text = modules("examples")
        .into_iter()
        .find(|module| module.name == "coroutines.rkt")
        .unwrap()
        .text;
    let report = |format| semt::analyze(&source(&text), &Options::default(), format).unwrap().text;
    insta::assert_snapshot!(report(Format::Text));
    assert!(report(Format::Sexp).contains("(continuation 24 15)"));
    assert!(report(Format::Dot).starts_with("digraph"));
}

const PURE: &str = "#lang racket
    (struct Closure (x body env)) (define start '((ten . 10)))
    (define (lookup X env) (let ([found (assq X env)]) (if found (cdr found) (error 'lookup \"unbound\" X))))
    (define (interp e env)
      (match e
        [n #:when (number? n) n]
        [(? symbol?) (lookup e env)]
        [`(empty? ,a) (if (eq? (interp a env) '()) 1 0)]
        [`(λ ,x ,body) (Closure x body env)]
        [`(swap ,a ,b) (let ([a (interp b env)] [b (interp a env)]) `(,a . ,b))]
        ['() e]
        [(list f a) (define fun (interp f env))
                    (interp (Closure-body fun) (cons (cons (Closure-x fun) (interp a env)) (Closure-env fun)))]))
    (define (run e) (interp e start))";

/// An S-expression of symbols and numbers as records, in curly or in round brackets.
fn records(form: &shape::Form, [open, close]: [char; 2]) -> String {
    match form.atom() {
        "" => form.items().iter().rfold(format!("{open}Nil{close}"), |rest, item| {
            format!("{open}Cons {} {rest}{close}", records(item, [open, close]))
        }),
        number if number.parse::<i32>().is_ok() => number.into(),
        symbol => format!("\"{symbol}\""),
    }
}

#[test]
#[ignore = "needs Racket and gcc"]
fn a_pure_evaluator_becomes_c_and_redex() {
    let scratch = Scratch::with("m.rkt", PURE);
    scratch.sh("semt transform m.rkt --emit c -o m.c && gcc -std=c11 m.c -o m && semt transform m.rkt --emit redex -o model.rkt").ok();
    let cases = [
        ("((λ x x) ten)", "10"),
        ("(empty? ())", "1"),
        ("(empty? 5)", "0"),
        ("(swap 1 2)", "{Cons 2 1}"),
    ];
    let mut calls = String::new();
    for (term, value) in cases {
        let form = &shape::read(term)[0];
        assert_eq!(scratch.sh(&format!("./m '{}'", records(form, ['{', '}']))).ok().trim(), value);
        calls += &format!(
            "(writeln (apply-reduction-relation* machine '(main {})))",
            records(form, ['(', ')'])
        );
    }
    scratch.sh("./m '\"y\"'").fails(1, "lookup: unbound");
    scratch.write(
        "use.rkt",
        format!(
            "#lang racket (require redex/reduction-semantics (submod \"model.rkt\" model)) {calls}"
        ),
    );
    assert_eq!(
        scratch.sh("racket use.rkt").ok(),
        "((result 10))\n((result 1))\n((result 0))\n((result (Cons 2 1)))\n"
    );
}

#[test]
fn c_and_redex_name_the_first_form_that_they_cannot_express() {
    let scratch = with_examples();
    for (name, emit, form, place) in [
        ("amb", "c", "`shift`", "15:14"),
        ("coroutines", "redex", "`set!`", "10:3"),
        ("letcc", "redex", "`unbox`", "5:4"),
    ] {
        let ran = scratch.sh(&format!("semt transform {name}.rkt --emit {emit} -o out"));
        ran.fails(1, &format!("`--emit {emit}` cannot express {form}\n"));
        assert!(ran.err.contains(&format!("{name}.rkt:{place}")) && !scratch.path("out").exists());
    }
}

#[test]
#[ignore = "needs gcc"]
fn assq_finds_the_empty_list_in_c_too() {
    let text = "#lang racket
        (define (run e) (if (pair? e) (+ 1 (run (car e))) (cdr (assq e (list (cons '() 7))))))";
    let command = "semt transform p.rkt --emit c -o p.c && gcc p.c -o p && ./p '{Nil}'";
    assert_eq!(crate::support::Scratch::with("p.rkt", text).sh(command).ok(), "7\n");
}

#[test]
fn later_clauses_that_stay_one_term_are_shown_alone() {
    let rules = markdown(
        "(define (lookup x env) (cond [(null? env) 0] [(assq x env) => cdr] [else 1]))
         (define (interp e env) (if (symbol? e) (lookup e env) (- (interp (car e) env))))",
    );
    assert!(rules.contains("| `(cond [(assq x env) => cdr] [else 1])` |"), "{rules}");
}

#[test]
#[ignore = "needs Racket and gcc"]
fn the_functions_on_numbers_mean_in_c_what_they_do_in_racket() {
    let all = "(list (modulo n 3) (modulo n -3) (abs n) (if (even? n) (add1 n) (sub1 n)) (odd? n) (positive? n) (negative? n))";
    let code = format!(
        "#lang racket\n(define (interp n) (if (< 4 n) '() (append {all} (interp (add1 n)))))"
    );
    let scratch = Scratch::with("m.rkt", code);
    let theirs = scratch.sh("semt run m.rkt '(interp -4)'").ok();
    let ours = scratch.sh("semt transform m.rkt --emit c -o m.c && gcc m.c -o m && ./m -4").ok();
    let words = |text: &str| {
        Vec::from_iter(
            text.split(|c| " '(){}\n".contains(c))
                .filter(|word| !matches!(*word, "" | "Cons" | "Nil"))
                .map(String::from),
        )
    };
    assert_eq!(words(&ours), words(&theirs));
}
