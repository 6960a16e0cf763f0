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
fn racket_reads_the_s_expression() {
    let script = "(write (for/list ([space (cdr (read))]) (map car (cdr (assq (quote members) (cdr space))))))";
    let members = Scratch::with("p.rkt", AWKWARD)
        .sh(&format!("semt analyze p.rkt --format sexp | racket -e '{script}'"))
        .ok();
    assert_eq!(members, r#"((|a "b" \ &lt; λ|) (main))"#);
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_names_as_text() {
    let svg =
        Scratch::with("p.rkt", AWKWARD).sh("semt analyze p.rkt --format dot | dot -Tsvg").ok();
    assert!(svg.contains(r">a &quot;b&quot; \ &amp;lt; λ</text>"), "{svg}");
}
