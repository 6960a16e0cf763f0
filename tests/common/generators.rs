//! Programs of any size, for the tests of limits and for the benchmarks.
#![allow(dead_code, reason = "the tests and the benchmarks each use a part")]

fn module(definitions: &str) -> String {
    format!(
        "#lang racket\n(require \"idl.rkt\")\n\n; begin interpreter\n{definitions}; end interpreter\n"
    )
}

/// A call-by-value evaluator with `n` more term forms. A quarter of them make
/// closures, and a quarter call a helper of their own.
pub fn wide_evaluator(n: usize) -> String {
    let branch = |i: usize| match i % 4 {
        0 => format!("(+ {i} (+ (eval env a) (eval env b)))"),
        1 => format!("(match (eval env a) (0 (eval env b)) (n (helper{i} n (eval env b))))"),
        2 => "(fun (v) (+ (eval (extend env \"it\" v) a) (eval env b)))".into(),
        _ => "(let f (eval env a)) (let x (eval env b)) (f (f x))".into(),
    };
    let forms: String = (0..n).map(|i| format!("\n  {{F{i} Term Term}}")).collect();
    let helpers: String =
        (1..n).step_by(4).map(|i| format!("(def helper{i} (n m) (* n (+ m {i})))\n")).collect();
    let branches: String = (0..n).map(|i| format!("\n    ({{F{i} a b}} {})", branch(i))).collect();
    module(&format!(
        "(def-data Term Integer String{forms})\n\n\
         (def init #:atomic (x) (error \"unbound variable\"))\n\
         (def extend #:atomic (env y v) (fun #:atomic (x) (if (eq? x y) v (env x))))\n{helpers}\n\
         (def eval (env term)\n  (match term\n    ([Integer n] n)\n    ([String x] (env x)){branches}))\n\n\
         (def main ([Term term]) (eval init term))\n"
    ))
}

/// One block of `n` serious `let`s. `main` adds `n` to its argument.
pub fn long_block(n: usize) -> String {
    let lets: String = (0..n).map(|i| format!("  (let x{} (next x{i}))\n", i + 1)).collect();
    module(&format!(
        "(def next (n) (+ n 1))\n(def run (x0)\n{lets}  x{n})\n(def main ([Integer n]) (run n))\n"
    ))
}

/// `n` helpers, each calling the next both in tail position and not, so that the
/// continuations that reach a helper grow along the chain. `main` gives `n` for 0.
pub fn helper_chain(n: usize) -> String {
    let helpers: String = (0..n)
        .map(|i| format!("(def step{i} (n) (if (< n 0) (step{0} n) (+ 1 (step{0} n))))\n", i + 1))
        .collect();
    module(&format!("{helpers}(def step{n} (n) n)\n(def main ([Integer n]) (step0 n))\n"))
}

/// An argument for the CEK example that takes some millions of steps when `twos` is
/// 20 or so: the identity, applied to 7 two to the power of `twos` times.
pub fn church_power(twos: usize) -> String {
    let numeral = |n: usize| {
        format!("{{Lam \"f\" {{Lam \"x\" {}\"x\"{}}}}}", "{App \"f\" ".repeat(n), "}".repeat(n))
    };
    format!("{{App {{App {{App {} {}}} {{Lam \"y\" \"y\"}}}} 7}}", numeral(twos), numeral(2))
}
