//! Every error and warning, beside the source that draws it.

use semt::{Severity, Source};

use crate::support::options;

fn report(bytes: &[u8], flags: &[&str]) -> String {
    let options =
        options(|options| options.atomic = flags.iter().map(|name| name.to_string()).collect());
    let report = Source::new("test.rkt", bytes)
        .and_then(|source| semt::transform(&source, &options))
        .map_or_else(|errors| errors, |output| output.warnings);
    assert!(!report.is_empty());
    assert!(
        report.diagnostics().iter().all(|one| one.help().is_some() || is_note(one)),
        "each needs its help: {report}"
    );
    format!("{}\n\n{report}", String::from_utf8_lossy(bytes).replace('\0', "␀"))
}

fn is_note(diagnostic: &semt::Diagnostic) -> bool {
    diagnostic.severity() == semt::Severity::Note
}

macro_rules! diagnostics {
    ($($name:ident: $source:expr $(, $flags:expr)?;)*) => {$(
        #[test]
        fn $name() {
            let flags: &[&[&str]] = &[$(&$flags)?];
            insta::assert_snapshot!(report($source.as_ref(), &flags.concat()));
        }
    )*};
}

diagnostics! {
    unclosed_bracket: "(def f (x) (+ x 1)\n(def main (n) (f n))";
    mismatched_bracket: "(def main (n)\n  (match n\n    [0 (+ 1 2))\n    [_ 3]))";
    stray_bracket: "(def main (n) n))";
    unclosed_string: "(def main (n) (error \"oops))";
    unclosed_comment: "; begin interpreter\n#| (def main (n) n)\n; end interpreter";
    dangling_datum_comment: "(def main (n) n #;)";
    foreign_literals: "(def main (n)\n  (+ 1.5 'a #\\a\n     #(1) \"\\q\" . n))";
    curly_quotes: "(def main (n) (error “no”))";
    pasted_minus: "(def main (n) (− n 1))";
    legacy_code_page: b"(def main (n)\n  (error \"caf\xe9\"))";
    utf16_without_a_mark: b"(\0d\0e\0f\0";
    no_markers: "#lang racket\n(def main (n) n)";
    no_begin_marker: "(def main (n) n)\n; end interpreter";
    no_end_marker: "; begin interpreter\n(def main (n) \"; end interpreter\")";
    markers_swapped: "; end interpreter\n(def main (n) n)\n; begin interpreter";
    marker_twice: "; begin interpreter\n; begin interpreter\n(def main (n) n)\n; end interpreter";
    no_main: "(def mian (n) n)";
    not_a_definition: "(define x 1)\n(def-dat T)\n(def)\n(def-data)\n(def-struct A B)\n(def def (x) x)\n(def main (n) n)";
    unbound_names: "(define outside 1)\n; begin interpreter\n(def main (term)\n  (+ trem nothing outside _\n     (lambda (x) x) if))\n; end interpreter";
    unknown_records: "(def-data Term {Lambda x})\n(def main (t)\n  (match t\n    ({Lamda x} {Pair x x})\n    (_ {Term})))";
    racket_habits: "(def-struct {P a b})\n(def f (x) #:atomic x)\n(def main (n)\n  (let E true)\n  (let loop (fun (i) (loop i)))\n  (+ (P-a n) (modulo n 2) (string=? n n) (car n)))";
    bare_tag_as_a_field: "(def-data L {Nil} {Cons Any Any})\n(def main (n) {Cons n Nil})";
    unknown_types: "(def-data Term Integr {App Trem Term})\n(def main ([Expr e]) e)";
    wrong_field_count: "(def-struct {Pair a b})\n(def main (t)\n  (match t ({Pair a} {Pair a a a})))";
    duplicates: "(def-data T {A x x})\n(def-data T {A})\n(def f (x x) x)\n(def f (y) y)\n(def main (n) n)";
    duplicate_names: "(def-struct {Taken})\n(def f #:name F (x) x)\n(def g #:name F #:apply f (x) x)\n(def main #:name Taken #:apply a #:apply b (n) n)";
    bad_annotations: "(def f #:atomc (x) x)\n(def g #:inline (x) (+ #:atomic x))\n(def h #:name lower #:apply (x) x)\n(def main #:name (n) n)";
    bad_declarations: "(def-data term)\n(def-struct {Integer})\n(def-struct {P (a b c)})\n(def Up (X) 1)\n(def pi 3)\n(def main (n))";
    bad_terms: "(def main (n)\n  (+ n 1)\n  (let n)\n  (+ () (if n 1) (error n)\n     (let m 1) (match) (match n 0)))";
    bad_patterns: "(def-struct {Nil})\n(def main (n)\n  (match n\n    (Nil 0)\n    ([Integer] 1)\n    ((cons a b) a)))";
    bad_codata: "(def-codata T (f x) (g) h)\n(def-object T {A}\n  ((f) 1)\n  ((f x) 2)\n  ((k) 3)\n  (g 4))\n(def-object Integer {B})\n(def-object T)\n(def-codata)\n(def main (n) (match n ({A} 0)))";
    flags_that_name_nothing: "(def extend (e) (fun (x) e))\n(def main (n) (extend n))", ["extnd", "extend#2", "lookup"];
    atomic_conflict: "(def init #:atomic (x) 0)\n(def extend (env)\n  (fun (x) (env x)))\n(def main (n)\n  (let env (extend init))\n  ((extend env) n))";
    no_defun_conflict: "(def-struct {Box f})\n(def open (box)\n  (match box ({Box f} (f 1))))\n(def main (n)\n  (+ (open {Box (fun #:no-defun (x) x)})\n     (open {Box (fun (x) n)})))";
    apply_conflict: "(def main (n)\n  ((if n\n       (fun #:apply one (x) x)\n       (fun #:apply two (x) n))\n   1))";
    apply_name_for_two_arities: "(def main (n)\n  (+ ((fun #:apply call (x) x) 1)\n     ((fun #:apply call () 1))))";
    entry_point_conflict: "(def other (n) n)\n(def main (n) ((if n main other) #f))";
    dropped_function: "(def unused (x) x)\n(def main (n) n)";
    a_function_as_a_constant: "(def get (fun (s) s)) (def main () (get))";
    a_call_as_a_constant: "(def two (+ 1 1)) (def main () (two))";
    changed_interface: "; begin interpreter\n(def size (n) (+ 1 (size n)))\n(def main (n) (size n))\n; end interpreter\n(size 3)";
    displaced_function: "; begin interpreter\n(def match #:atomic (n) n)\n(def f (n) (if n 0 (+ 1 (f (match n)))))\n(def main (n) (f n))\n; end interpreter\n(match 3)";
    failing_calls: "(def f (x) x)\n(def main ([Integer n])\n  (+ (n 1) (f) (not 1 2)))";
    impossible_branch: "(def main ([Integer n])\n  ((match n\n     ([String _] (fun #:atomic (x) 0))\n     (_ (fun (x) x)))\n   1))";
    identity_of_inputs: "(def-data T {Leaf} {Node T T})\n(def same (a b) (eq? a b))\n(def main ([T t])\n  (match t\n    ({Node {Node a _} b} (same a b))\n    (_ (eq? t {Leaf}))))";
    fragile_comparisons: "(def-struct {Box x})\n(def main (n)\n  (let box {Box (fun (x) x)})\n  (or (eq? box {Box n})\n      (equal? box box)\n      (eq? box 1)))";
}

#[test]
fn a_flood_of_errors_is_counted_not_shown() {
    let text = format!("(def main (n) (+ {}))", "oops ".repeat(500));
    let report = semt::transform(&crate::support::source(&text), &Default::default())
        .unwrap_err()
        .to_string();
    assert!(report.ends_with("... and 480 more\n"), "{report}");
}

#[test]
fn a_report_is_data() {
    let text = "(def-struct {Box x})\r\n(def main (λ)\r\n  (+ λ {Box\r\n    1 2}))";
    let source = Source::new("saved.rkt", text).unwrap();
    let report = semt::transform(&source, &Default::default()).unwrap_err();
    let [error] = report.diagnostics() else { panic!("{report}") };
    assert_eq!(
        (error.severity(), error.file(), error.message(), error.help()),
        (
            Severity::Error,
            "saved.rkt",
            "`Box` has 1 field, not 2",
            Some("remove 1 field, or change the declaration")
        )
    );
    let span = error.span().unwrap();
    assert_eq!([span.start, span.end].map(|at| (at.line, at.column)), [(3, 8), (4, 9)]);
    let labels: Vec<_> =
        error.labels().map(|(span, label)| (&source.text()[span.bytes], label)).collect();
    assert_eq!(labels, [("{Box\n    1 2}", ""), ("{Box x}", "declared here")]);
}

#[test]
fn warnings_notes_flags_and_values_have_their_severity_and_place() {
    let summary = |report: &semt::Report| {
        let first = &report.diagnostics()[0];
        (first.severity(), first.file().to_string(), first.span().map(|span| span.start.line))
    };
    let source =
        Source::new("p.rkt", "(def-struct {Box x})\n(def unused () 1)\n(def main ([Box b]) b)")
            .unwrap();
    let warnings = semt::transform(&source, &Default::default()).unwrap().warnings;
    assert_eq!(summary(&warnings), (Severity::Warning, "p.rkt".into(), Some(2)));
    let notes = semt::rewrite(&source, semt::Pass::Scott, &Default::default()).unwrap().warnings;
    assert_eq!(summary(&notes), (Severity::Note, "p.rkt".into(), Some(1)));
    let flag = semt::transform(&source, &options(|options| options.focus = vec!["nothing".into()]))
        .unwrap_err();
    assert_eq!(summary(&flag), (Severity::Error, "p.rkt".into(), None));
    let value = semt::run(&source, &["\n7"], &Default::default()).unwrap_err();
    assert_eq!(summary(&value), (Severity::Error, "<value 1>".into(), Some(2)));
}
