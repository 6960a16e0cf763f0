//! Which function `transform` takes for the evaluator, and what it says if the result is no machine.

use semt::{Options, Output, Report, Source};

use crate::support::options;

fn transform(text: &str, focus: &[&str]) -> Result<Output, Report> {
    let source = Source::new("test.rkt", format!("#lang racket\n{text}"))?;
    let mut options: Options =
        options(|options| options.focus = Vec::from_iter(focus.iter().map(|&name| name.into())));
    options.read_siblings(&source, |path| {
        let fold = "#lang racket (provide on-term)
                    (define ((on-term leaf add) t) (if (number? t) (leaf t) (add (car t) (cdr t))))";
        (path == "fold.rkt").then(|| fold.into())
    });
    semt::transform(&source, &options)
}

fn said(text: &str, focus: &[&str]) -> String {
    transform(text, focus).unwrap().warnings.to_string()
}

/// An evaluator of sums, with this many more clauses.
fn sums(name: &str, clauses: usize) -> String {
    let more = String::from_iter((0..clauses).map(|i| format!("[`(op{i} ,a) (- ({name} a))]")));
    format!("(define ({name} e) (match e [`(+ ,a ,b) (+ ({name} a) ({name} b))] {more} [n n]))\n")
}

#[test]
fn of_several_evaluators_the_one_that_is_provided_or_tested_is_taken() {
    let both = format!("{}{}{}", sums("size", 3), sums("eval-old", 2), sums("eval-new", 1));
    assert!(said(&both, &[]).contains("took `eval-old`"));
    for usage in [
        "(provide run) (define (run e) (eval-new e))",
        "(provide (all-defined-out)) (module+ test (eval-new 1))",
        "(require rackunit) (check-equal? (eval-new 1) (size 1))",
    ] {
        let note = said(&format!("{both}{usage}"), &[]);
        assert!(
            note.contains("took `eval-new`") && note.contains("`eval-old` and `size`"),
            "{note}"
        );
    }
}

#[test]
fn a_substitution_and_a_consumer_of_results_are_no_evaluators() {
    let substitution = "
        (define (replace e x v)
          (match e
            [(== x) v]
            [`(λ ,(== x) ,_) e]
            [`(λ ,y ,b) `(λ ,y ,(replace b x v))]
            [`(if ,c ,a ,b) `(if ,(replace c x v) ,(replace a x v) ,(replace b x v))]
            [`(,f ,a) `(,(replace f x v) ,(replace a x v))]
            [_ e]))
        (define (whnf e) (match e [`((λ ,x ,b) ,a) (whnf (replace b x a))] [_ e]))";
    assert!(said(substitution, &[]).contains("took `whnf`"));
    let consumer = "
        (define (step t)
          (match t [(list (? number? a) (? number? b)) (+ a b)] [(list a b) (list (step a) b)]))
        (define (history t) (if (number? t) (list 'done t) (list 'then (history (step t)))))
        (define (eval-history h) (match h [(list 'done _) 0] [(list 'then h) (add1 (eval-history h))]))";
    assert!(said(consumer, &[]).contains("took `step`"));
}

#[test]
fn a_method_that_looks_like_the_evaluator_is_named() {
    let class = "(define sums% (class object% (super-new)
                   (define/public (interp t) (if (pair? t) (+ (interp (car t)) (interp (cdr t))) t))))";
    for text in [class.into(), format!("{class}{}", sums("size", 0))] {
        let report = transform(&text, &[]).unwrap_err().to_string();
        assert!(
            report.contains("the method `interp`") && report.contains("test.rkt:3:"),
            "{report}"
        );
    }
    assert!(
        said(&format!("{class}{}", sums("eval", 0)), &[])
            .contains("this method looks like one too")
    );
}

#[test]
fn a_result_that_is_no_machine_gets_a_warning_with_its_place() {
    let monad = "(define ((return a) s) (cons a s))
                 (define ((bind m f) s) (match (m s) [(cons a s) ((f a) s)]))
                 (define (eval e)
                   (if (pair? e) (bind (eval (car e)) (λ (n) (eval (cdr e)))) (return e)))
                 (define (run e) ((eval e) 0))";
    let fold = "(require \"fold.rkt\")
                (define (interp t) ((on-term values (λ (a b) (+ (interp a) (interp b)))) t))";
    let table = "(define rules '())
                 (define (add-rule! rule) (set! rules (cons rule rules)))
                 (define (interp t [rules rules]) (if ((caar rules) t) ((cdar rules) t) (interp t (cdr rules))))";
    for (text, place) in [(monad, "(m s)"), (fold, "(+ (interp a)"), (table, "((cdar rules) t)")] {
        let output = transform(text, &[]).unwrap();
        let mut all = output.warnings.diagnostics().iter();
        let warning = all.find(|said| said.message().contains("is no machine")).expect(text);
        let start = warning.span().unwrap().bytes.start - "#lang racket\n".len();
        assert!(text[start..].starts_with(place), "{}", output.warnings);
    }
    assert!(said(monad, &[]).contains("`--focus 'eval,bind#1'` gives a machine"));
    assert!(!said(monad, &["eval", "bind#1"]).contains("warning"));
}

#[test]
fn the_machines_of_the_examples_get_no_warning() {
    for module in super::modules("examples") {
        let said = module.derive(Options::default()).unwrap().warnings.to_string();
        assert!(!said.contains("warning"), "{said}");
    }
}

#[test]
fn any_number_of_siblings_is_read() {
    let text = "#lang racket (require \"0.rkt\") (define (interp e) (if (pair? e) (neg (interp (car e))) e))";
    let source = Source::new("test.rkt", text).unwrap();
    let mut options = Options::default();
    options.read_siblings(&source, |path| {
        let next = path.strip_suffix(".rkt")?.parse::<usize>().ok()? + 1;
        let neg =
            if next < 500 { format!("(require \"{next}.rkt\")") } else { "(define neg -)".into() };
        Some(format!("#lang racket/base {neg} (provide neg)").into())
    });
    assert!(semt::transform(&source, &options).unwrap().text.contains("(continue k (neg v))"));
    // Two links to the folder itself.
    options
        .read_siblings(&source, |_| Some("#lang racket (require \"a/0.rkt\" \"b/0.rkt\")".into()));
    assert!(semt::transform(&source, &options).unwrap_err().to_string().contains("this `neg`"));
}
