//! `semt analyze`

use crate::corpus;
use crate::support::Scratch;

const AWKWARD: &str =
    r#"(def |a "b" \ &lt; λ| (x) x) (def main (c) ((if c + |a "b" \ &lt; λ|) 1))"#;

#[test]
fn the_spaces_of_the_cek_evaluator_in_each_format() {
    let scratch = Scratch::with("cek.rkt", corpus::named("cek-evaluator"));
    insta::assert_snapshot!(
        scratch
            .sh("for format in text sexp dot; do semt analyze cek.rkt --format $format; echo; done")
            .ok()
    );
}

#[test]
fn a_conflict_is_shown_with_the_spaces_and_the_suggested_flag_mends_it() {
    let scratch =
        Scratch::with("cek.rkt", corpus::named("cek-evaluator").replace("(fun #:atomic", "(fun"));
    let ran = scratch.sh("semt analyze cek.rkt");
    ran.fails(1, "`--atomic 'extend#1'` marks the whole space");
    assert!(ran.out.contains("CONFLICT: partly atomic"), "{}", ran.out);
    assert!(!scratch.sh("semt analyze cek.rkt --atomic 'extend#1'").ok().contains("CONFLICT"));
}

#[test]
#[ignore = "needs Racket"]
fn racket_reads_every_name_in_the_s_expression() {
    let names = [
        "a b", "a|b", "a\\b", "a\"b", "a;b", "(a)", "[a]", "{a}", "'a", "`a", ",a", "a\nb", "a\tb",
        "a\u{a0}b", "", ".", "...", "12", "-1/2", "1e3", "+i", "+inf.0", "1+", "#t", "#:key", "#a",
        "#%a", "a#", "#|a", "#;a", "#\\a", "λ", "“a”", "日本", "members", "calls", "conflict",
    ];
    let quoted = names.map(|name| format!("|{}|", name.replace('|', "|\\||")));
    let definitions: String =
        quoted.iter().map(|name| format!("(def {name} () (end))\n")).collect();
    let calls: String = quoted.iter().map(|name| format!("({name})")).collect();
    let scratch =
        Scratch::with("p.rkt", format!("{definitions}(def end () 0) (def main () (+ {calls}))"));
    scratch.write("names.rkt", r#"#lang racket
  (define spaces (map cdr (cdr (read))))
  (define (names key space) (map car (cdr (assq key space))))
  (for ([name (append (append-map (curry names 'members) spaces) (names 'calls (list-ref spaces (- (length spaces) 2))))])
    (printf "~a\0" name))"#);
    let read = scratch.sh("semt analyze p.rkt --format sexp | racket names.rkt").ok();
    assert_eq!(
        read.split_terminator('\0').collect::<Vec<_>>(),
        [&names[..], &["end", "main"], &names].concat()
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_names_as_text() {
    let svg =
        Scratch::with("p.rkt", AWKWARD).sh("semt analyze p.rkt --format dot | dot -Tsvg").ok();
    assert!(svg.contains(r">a &quot;b&quot; \ &amp;lt; λ</text>"), "{svg}");
}
