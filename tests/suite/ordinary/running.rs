//! `semt run`, and how each command that starts Racket ends.

use super::with_examples;
use crate::support::{SEMT, Scratch};

const OMEGA: &str = r#""(run '((λ (x) (x x)) (λ (x) (x x))))""#;

fn module(code: &str) -> Scratch {
    Scratch::with("m.rkt", format!("#lang racket\n{code}\n"))
}

#[test]
#[ignore = "needs Racket"]
fn an_expression_sees_the_module_and_shows_its_output_and_values() {
    let scratch = module(
        "(displayln \"loading\") (eprintf \"loading\") (struct point (x y))
         (define level (make-parameter 0)) (level 7)
         (define (hidden x) (display \"λ\\t\\\"\") (eprintf \"oh\") (values (point x (level)) (void) '(a \"b\")))",
    );
    let ran = scratch.sh("semt run m.rkt '(hidden 1)' --steps");
    assert_eq!(ran.err, "ohsteps: 1\n");
    assert_eq!(ran.ok(), "λ\t\"\n#<point>\n'(a \"b\")\n");
    assert!(scratch.sh("semt run - '(hidden 1)' --reveal < m.rkt").ok().contains("(point 1 7)"));
    scratch.sh("semt run m.rkt '(car 1)'").fails(1, "car: contract violation");
    scratch.sh("semt run m.rkt '(raise 5)'").fails(1, "uncaught exception: 5");
}

#[test]
#[ignore = "needs Racket"]
fn each_language_runs_and_finds_its_siblings_from_any_folder() {
    let scratch = with_examples();
    assert_eq!(scratch.sh("semt run boxes.rkt '(run (add (num 1) (num 2)))'").ok(), "3\n");
    assert_eq!(scratch.sh("semt run procedures.rkt '(run \"-(5, 3)\")'").ok(), "2\n");
    scratch.write("a b/m.scm", "(module m racket/base (require \"n.ss\") (define y (+ x 1)))");
    scratch.write("a b/n.rkt", "#lang racket/base (provide x) (define x 1)");
    assert_eq!(scratch.sh("semt run 'a b/m.scm' y").ok(), "2\n");
    scratch.write("lazy.rkt", "#lang lazy\n(define (f x) 4)");
    assert_eq!(scratch.sh("semt run lazy.rkt '(! (f (/ 1 0)))'").ok(), "4\n");
}

#[test]
#[ignore = "needs Racket"]
fn a_module_that_does_not_load_is_refused_at_its_place() {
    for (code, message) in [
        ("(define x 1)\n(car x)", "the module fails to load: car: contract violation"),
        ("(define x 1)\nunknown", "unknown: unbound identifier"),
        ("(define x 1)\n(define y (read))", "the module reads standard input"),
        ("(define x 1)\n(with-handlers ([void void]) (exit 0))", "the module calls `exit`"),
        ("(define x 1)\n(let loop () (loop))", "the module does not end within 1 s"),
    ] {
        let ran = module(code).sh("semt run m.rkt 1 --timeout 1");
        ran.fails(1, message);
        assert!(ran.err.contains("m.rkt:3:1") && ran.out.is_empty(), "{ran:?}");
    }
}

#[test]
#[ignore = "needs Racket"]
fn a_run_that_does_not_end_well_has_its_cause_named() {
    let scratch = with_examples();
    scratch
        .sh(&format!("semt run cek.rkt {OMEGA} --fuel 50"))
        .fails(1, "out of fuel after 50 steps");
    scratch
        .sh(&format!("semt run cek.rkt {OMEGA} --timeout 1"))
        .fails(1, "does not end within 1 s");
    for (expression, cause) in [
        (
            "(let grow ([all null]) (grow (cons (make-bytes 1000000) all)))",
            "more than 1 GiB of memory",
        ),
        ("(make-vector 10000000000)", "more than 1 GiB of memory"),
        ("(read-line)", "reads standard input"),
        ("(exit 0)", "calls `exit`"),
        ("(kill-thread (current-thread))", "kills its own thread"),
    ] {
        scratch.sh(&format!("semt run cek.rkt '{expression}' --timeout 0")).fails(1, cause);
    }
    let endless = "semt run cek.rkt '(let loop () (displayln 1) (loop))' --timeout 0 | head -n 2";
    assert_eq!(scratch.sh(endless).ok(), "1\n1\n");
}

#[test]
#[ignore = "needs Racket"]
fn a_signal_leaves_no_process_and_no_file() {
    let scratch = module("(define (spin) (display \"!\") (let loop () (loop)))");
    // The shell gives the process of Racket its own number.
    scratch.write("bin/racket", "#!/bin/sh\necho $$ > pid\nPATH=$REAL exec racket \"$@\"\n");
    for (signal, status) in [("INT", 130), ("TERM", 143), ("KILL", 137)] {
        let ran = scratch.sh(&format!(
            "chmod +x bin/racket; mkdir -p tmp; rm -f out; set -m
             REAL=$PATH PATH=$PWD/bin:$PATH TMPDIR=$PWD/tmp semt run m.rkt '(spin)' --timeout 0 > out &
             until [ -s out ]; do sleep 0.1; done; kill -{signal} $!; wait $!; echo $?
             for _ in $(seq 300); do grep -qs 'State:.[RS]' /proc/$(cat pid)/status || exit 0; sleep 0.1; done; exit 9"
        ));
        assert_eq!(ran.err.contains("interrupted"), signal != "KILL", "{ran:?}");
        assert_eq!(ran.ok().trim(), status.to_string());
        assert!(scratch.list("tmp").is_empty());
    }
    assert_eq!(scratch.list(""), ["bin", "m.rkt", "out", "pid", "tmp"]);
}

#[test]
fn a_missing_or_broken_racket_is_named() {
    let scratch = with_examples();
    // On other systems, Racket is also found where it is not on the PATH.
    let commands = ["run cek.rkt 1", "trace cek.rkt", "check cek.rkt", "cek.rkt -t"];
    for command in commands.into_iter().filter(|_| cfg!(target_os = "linux")) {
        scratch.sh(&format!("PATH=/nowhere '{SEMT}' {command}")).fails(1, "install Racket");
    }
    scratch.write("bin/racket", "#!/bin/sh\necho cannot start >&2\n");
    let ran = scratch.sh("chmod +x bin/racket; PATH=$PWD/bin:$PATH semt run cek.rkt 1");
    ran.fails(1, "Racket has ended without an answer");
    assert!(ran.err.contains("cannot start"));
    scratch.sh(&format!("PATH=/nowhere '{SEMT}' analyze cek.rkt")).ok();
}

#[test]
#[ignore = "needs Racket"]
fn the_expression_must_be_one_whole_datum() {
    let scratch = with_examples();
    scratch.sh("semt run cek.rkt").fails(2, "no expression follows");
    scratch.sh("semt trace cek.rkt run 1").fails(2, "more than one expression");
    scratch.sh("semt run cek.rkt '(run 1'").fails(1, "never closed");
    scratch.sh("semt run cek.rkt 'run 1'").fails(1, "a second expression");
    scratch.sh("semt run cek.rkt ''").fails(1, "the expression is empty");
}

#[test]
#[cfg(target_os = "linux")]
fn racket_is_found_where_its_installers_put_it() {
    let scratch = module("");
    for (program, is_newest) in [
        ("Program Files/Racket-8.2/Racket.exe", true),
        ("Applications/Racket v8.10/bin/racket", true),
        ("Applications/Racket v8.9/bin/racket", false),
        ("bin/racket", true),
    ] {
        scratch.write(program, format!("#!/bin/sh\necho 'this is {program}'\n"));
        let variables = "PATH=$PWD/bin HOME=$PWD ProgramFiles=$PWD/'Program Files'";
        let ran = scratch.sh(&format!("chmod +x '{program}'; {variables} '{SEMT}' run m.rkt 1"));
        ran.fails(1, "this is ");
        assert_eq!(ran.err.contains(program), is_newest, "{ran:?}");
    }
}

const NEGATE: &str = "(define (interp e) (if (pair? e) (- (interp (cadr e))) e))";

#[test]
#[ignore = "needs Racket"]
fn the_tests_that_plai_and_check_expect_record_are_counted() {
    let plai = "#lang plai\n(abridged-test-output #t) (test (interp 1) 1) (test (interp '(- 1)) 5)";
    let engine = "#lang racket/base\n(require test-engine/racket-tests)
        (check-expect (interp 1) 1) (check-expect (interp '(- 1)) 5)";
    for head in [plai, engine] {
        let (language, tests) = head.split_once('\n').unwrap();
        let scratch = Scratch::with("m.rkt", format!("{language}\n{NEGATE}\n{tests}"));
        let ran = scratch.sh("semt transform - --stage anf -t < m.rkt");
        ran.fails(1, "1/2 test failures");
    }
}

#[test]
#[ignore = "needs Racket"]
#[cfg(target_os = "linux")]
fn a_signal_ends_the_tests() {
    let waits = "(require racket/os)
        (module+ test (with-output-to-file \"pid\" (λ () (write (getpid)))) (sleep 100))";
    let scratch = Scratch::with("m.rkt", format!("#lang racket/base\n{NEGATE}\n{waits}"));
    let ran = scratch.sh("semt m.rkt -t & until [ -s pid ] || ! kill -0 $!; do sleep 0.05; done
         kill -TERM $!; wait $!; echo $?; [ -s pid ] && ! [ -e /proc/$(cat pid) ]");
    assert_eq!(ran.ok(), "143\n");
}

#[test]
#[ignore = "needs Racket"]
fn a_string_keeps_the_line_ends_of_its_file() {
    let code = "#lang racket/base
        (define (interp e) (if (pair? e) (string-length (interp (cadr e))) \"a\nb\"))
        (interp '(length s))\n";
    let scratch = Scratch::with("crlf.rkt", code.replace('\n', "\r\n"));
    scratch.write("mixed.rkt", code.replace("a\nb", "a\r\nb"));
    for file in ["crlf.rkt", "mixed.rkt"] {
        assert_eq!(scratch.sh(&format!("semt run {file} \"(interp '(length s))\"")).ok(), "4\n");
    }
    assert!(scratch.sh("semt trace crlf.rkt").ok().ends_with(" 4\n"));
    let report = scratch.sh("semt check crlf.rkt --cases 5").ok();
    assert!(report.ends_with("no difference found\n") && !report.contains("differed"), "{report}");
}

#[test]
fn a_line_end_that_a_machine_would_lose_is_refused_at_its_place() {
    for (usual, code, message) in [
        ("\n", "\"a\r\nb\"", "this literal holds"),
        ("\n", "\"a\rb\"", "this literal holds"),
        ("\r\n", "\"a\nb\"", "this literal holds"),
        ("\n", "; a\r1", "a lone CR follows this comment"),
    ] {
        let text = ["#lang racket", NEGATE, code, ""].join(usual);
        let ran = Scratch::with("m.rkt", text).sh("semt transform m.rkt");
        ran.fails(1, message);
        assert!(ran.err.contains("m.rkt:3:1"), "{ran:?}");
    }
    Scratch::with("m.rkt", format!("#lang racket\r\n{NEGATE}\r; a\r\n\"a\nb\"\n\n\n"))
        .sh("semt transform m.rkt")
        .ok();
}
