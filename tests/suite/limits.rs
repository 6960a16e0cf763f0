//! Past a limit, a refusal; below it, no overflow of the stack in any command.

#[path = "../common/coping.rs"]
mod coping;

use self::coping::CONFINED;
use crate::generators::{helper_chain, long_and, long_block, wide_evaluator};
use crate::support::Scratch;

fn every_command_copes(program: &str, argument: &str, value: &str) {
    let scratch = Scratch::with("p.rkt", program);
    coping::every_command_copes(|command| scratch.sh(command).ok(), argument, value);
}

// The benchmark `limits` has these four programs at a larger size. Here the block and the
// `and` still have more calls in a row than the 2,000 levels to which a file may nest.

#[test]
fn a_block_of_2_100_lets() {
    every_command_copes(&long_block(2100), "5", "2105");
}

#[test]
fn a_match_of_2_000_branches() {
    every_command_copes(&wide_evaluator(2000), "{F1999 {F2 \"it\" 10} 1}", "21");
}

#[test]
fn a_chain_of_1_000_helpers() {
    every_command_copes(&helper_chain(1000), "0", "1000");
}

#[test]
fn an_and_of_4_200_operands() {
    every_command_copes(&long_and(4200), "3", "3");
}

/// `(def f (n) ...)` with `open` and `close` around `n` as often as 2,000 levels allow.
fn nested(open: &str, close: &str, levels_each: usize) -> String {
    let times = 1998 / levels_each;
    format!(
        "(def-struct {{Box Any}}) (def same (n) n) (def f (n) {}(same n){}) (def main ([Integer n]) (let _ (f n)) (same n))",
        open.repeat(times),
        close.repeat(times)
    )
}

#[test]
fn a_proof_is_written_for_a_deep_program_and_refused_for_a_huge_one() {
    let emit = |program: String| {
        let command = format!("{CONFINED}; semt transform p.rkt --emit coq | tail -n 1");
        Scratch::with("p.rkt", program).sh(&command)
    };
    for (open, close) in [("(- ", ")"), ("{Box ", "}")] {
        assert_eq!(emit(nested(open, close, 1)).ok(), "Print Assumptions machine_correct.\n");
    }
    emit(long_block(10_000)).fails(1, "a proof is for 10000 at most");
}

#[test]
fn every_form_nested_to_the_limit() {
    let forms = [
        ("(same ", ")", 1),
        ("(- ", ")", 1),
        ("{Box ", "}", 1),
        ("(if n ", " 0)", 1),
        ("(match (same n) (m ", "))", 2),
        ("((fun (m) ", ") n)", 2),
        ("(match n (_ (let m ", ") (same m)))", 3),
    ];
    for (open, close, levels) in forms {
        every_command_copes(&nested(open, close, levels), "4", "4");
    }
    let pattern = format!("{}m{}", "{Box ".repeat(1997), "}".repeat(1997));
    every_command_copes(
        &format!(
            "(def-struct {{Box Any}}) (def f (n) (match n ({pattern} (- (f m))) (_ n))) (def main (n) (f n))"
        ),
        "4",
        "4",
    );
}

#[test]
fn recursion_and_values_a_million_deep() {
    let scratch = Scratch::with(
        "p.rkt",
        "(def-data Nat {Z} {S Nat})
         (def build (n) (if (eq? n 0) {Z} {S (build (- n 1))}))
         (def main ([Integer n]) (if (equal? (build n) (build n)) (build n) #f))",
    );
    for command in ["semt run p.rkt 1000000", "semt transform p.rkt | semt run - 1000000"] {
        assert!(
            scratch.sh(&format!("{CONFINED}; {command}")).ok()
                == format!("{}{{Z}}{}\n", "{S ".repeat(1_000_000), "}".repeat(1_000_000))
        );
    }
}

#[test]
fn a_loop_runs_in_constant_memory_and_endless_growth_is_an_error() {
    let scratch = Scratch::with(
        "p.rkt",
        "(def-struct {Pair a b})
         (def loop (n garbage) (if (eq? n 0) \"done\" (loop (- n 1) {Pair (number->string n) (* n 99999999999999999999)})))
         (def grow (n) (+ 1 (grow n)))
         (def hoard (all) (hoard {Pair all all}))
         (def double (text) (double (string-append text text)))
         (def main (n) (match n (-1 (grow 0)) (-2 (hoard 0)) (-3 (double \"x\")) (_ (loop n 0))))",
    );
    assert_eq!(scratch.sh("ulimit -v 60000; semt run p.rkt 2000000").ok(), "\"done\"\n");
    for n in [-1, -2, -3] {
        scratch.sh(&format!("ulimit -v 200000; semt run p.rkt {n}")).fails(1, "out of memory");
    }
}

#[test]
fn past_a_limit_the_file_is_refused() {
    let scratch =
        Scratch::with("deep.rkt", nested("(- ", ")", 1).replace("(same n)", "(- (same n))"));
    scratch.sh("semt transform deep.rkt").fails(1, "deeper than the limit of 2000");
    scratch
        .sh(&format!(
            "{CONFINED}; head -c 9000000 /dev/zero | tr '\\0' '(' > open.rkt; semt run open.rkt"
        ))
        .fails(1, "deeper than the limit");
    scratch
        .sh(&format!("{CONFINED}; semt transform - < /dev/zero"))
        .fails(1, "larger than the limit of 64 MiB");
}

#[test]
#[ignore = "needs gcc"]
fn a_compiled_loop_runs_in_bounded_memory_and_endless_growth_is_an_error() {
    let scratch = Scratch::with(
        "p.rkt",
        "(def-struct {Pair a b})
         (def loop (n garbage) (if (eq? n 0) \"done\" (loop (- n 1) {Pair (number->string n) n})))
         (def grow #:atomic (n) (+ 1 (grow n)))
         (def hoard (all) (hoard {Pair all all}))
         (def main (n) (match n (-1 (grow 0)) (-2 (hoard 0)) (_ (loop n 0))))",
    );
    assert_eq!(scratch.sh("semt transform p.rkt --emit c -o p.c && gcc -O2 p.c -o p && ulimit -v 20000 && ./p 20000000").ok(), "\"done\"\n");
    for n in [-1, -2] {
        scratch.sh(&format!("ulimit -v 100000; ./p {n}")).fails(1, "out of memory");
    }
}
