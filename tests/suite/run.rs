//! `semt run`

use crate::corpus;
use crate::support::{Scratch, run};

const OMEGA: &str = r#"'{App {Lam "x" {App "x" "x"}} {Lam "x" {App "x" "x"}}}'"#;

#[test]
fn values_are_read_and_printed_as_in_idl() {
    let text = "(def-struct {Pair a b}) (def main (x y) {Pair x {Pair y main}})";
    let value =
        run(text, &["(Pair #true -340282366920938463463374607431768211457)", "\"a\\n\\u03bb\""]);
    assert_eq!(
        value.unwrap(),
        "{Pair {Pair #t -340282366920938463463374607431768211457} {Pair \"a\\nλ\" #<function>}}"
    );
    assert_eq!(
        Scratch::with("p.rkt", "(def main (n) (* n n))").sh("semt run p.rkt -4294967296").ok(),
        "18446744073709551616\n"
    );
}

#[test]
fn steps_are_counted_and_fuel_runs_out() {
    let scratch = Scratch::with("cek.rkt", corpus::named("cek"));
    let ran = scratch.sh("semt run cek.rkt --steps --fuel 2 7");
    assert_eq!((ran.code, &ran.out[..], &ran.err[..]), (Some(0), "7\n", "steps: 2\n"));
    scratch.sh("semt run cek.rkt --fuel 1 7").fails(1, "out of fuel after 1 step");
    scratch
        .sh(&format!("semt run cek.rkt --fuel 100000 --steps {OMEGA}"))
        .fails(1, "steps: 100000");
}

#[test]
fn values_survive_collections() {
    let text = "(def-data List {Nil} {Cons Any List})
                (def build (n all) (if (eq? n 0) all (build (- n 1) {Cons (let-go (number->string n) (* n 10000000000000000000)) all})))
                (def let-go (text big) (fun () (if (eq? text \"7\") 0 big)))
                (def sum (all) (match all ({Nil} 0) ({Cons f rest} (+ (f) (sum rest)))))
                (def main (n) (sum (build n {Nil})))";
    assert_eq!(
        run(text, &["50000"]).unwrap(),
        format!("{}0000000000000000000", 50_000u64 * 50_001 / 2 - 7)
    );
}

#[test]
fn equal_takes_shared_parts_once() {
    let text = "(def-struct {P a b}) (def tower (n t) (if (eq? n 0) t (tower (- n 1) {P t t}))) (def main (a b) (equal? (tower 200 a) (tower 200 b)))";
    assert_eq!(
        (run(text, &["1", "1"]).unwrap(), run(text, &["1", "2"]).unwrap()),
        ("#t".into(), "#f".into())
    );
}

#[test]
fn each_fault_has_its_place() {
    let scratch = Scratch::with("cek.rkt", corpus::region(&corpus::named("cek-evaluator")));
    scratch.write("p.rkt", "(def main ([Integer n])\n  (match n\n    (0 (quotient (/ 7 2) 1))\n    (1 (quotient n 0))\n    (2 (+ n \"a\"))\n    (3 (main))\n    (4 (error \"bad\" n \"s\"))))");
    let calls = [
        r#"cek.rkt '{App {Lam 1 "x"} {Lamb "y" #t}}'"#,
        r#"cek.rkt '{App {Lam "x"} x}'"#,
        r#"cek.rkt '{App 1'"#,
        r#"cek.rkt '1 2'"#,
        "cek.rkt",
        r#"cek.rkt '{App 1 2}'"#,
        r#"cek.rkt '"y"'"#,
        "p.rkt 0",
        "p.rkt 1",
        "p.rkt 2",
        "p.rkt 3",
        "p.rkt 4",
        "p.rkt 5",
    ];
    let shown = calls.map(|call| {
        let ran = scratch.sh(&format!("semt run {call}"));
        assert_eq!((ran.code, &ran.out[..]), (Some(1), ""));
        format!("$ semt run {call}\n{}", ran.err)
    });
    insta::assert_snapshot!(shown.join("\n"));
}
