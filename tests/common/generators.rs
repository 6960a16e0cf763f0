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

/// An `and` of `n` operands, half of which are serious. `main` gives a positive argument back.
pub fn long_and(n: usize) -> String {
    let operands = "(< 0 n) ".repeat(n / 2) + &"(same n) ".repeat(n / 2);
    format!(
        "(def same (n) n) (def all (n) (and {operands})) (def main ([Integer n]) (same (all n)))"
    )
}

/// An argument for the CEK example that takes some millions of steps when `twos` is
/// 20 or so: the identity, applied to 7 two to the power of `twos` times.
pub fn church_power(twos: usize) -> String {
    let numeral = |n: usize| {
        format!("{{Lam \"f\" {{Lam \"x\" {}\"x\"{}}}}}", "{App \"f\" ".repeat(n), "}".repeat(n))
    };
    format!("{{App {{App {{App {} {}}} {{Lam \"y\" \"y\"}}}} 7}}", numeral(twos), numeral(2))
}

/// A module of ordinary Racket with about so many lines. As in a course's file, a quarter of
/// them are the evaluator, and the rest are helpers, comments and tests.
pub fn racket_evaluator(lines: usize) -> String {
    let (mut helpers, mut clauses, mut tests) = (String::new(), String::new(), String::new());
    for i in 0..lines / 20 {
        helpers += &format!(
            "\n;; Combines the values of an `op{i}`.\n(define (combine{i} a b)\n  (cond\n    [(and (number? a) (number? b)) (+ a b {i})]\n    \
             [(null? b) a]\n    [else (error 'combine{i} \"bad operands: ~s\" (list a b))]))\n\n\
             (define (free{i} e)\n  (remove-duplicates (filter symbol? (flatten e))))\n"
        );
        clauses += &format!(
            "    [`(op{i} ,a ,b)\n     (let ([left (interp a env)])\n       (if (procedure? left)\n           (left (interp b env))\n           \
             (combine{i} left (interp b env))))]\n"
        );
        tests += &format!(
            "\n  (check-equal? (interp '(op{i} 1 2) '())\n                {})\n  (check-equal? (free{i} '(x 1)) '(x))\n  (check-exn exn:fail? (λ () (interp '(op{i} 1 y) '())))\n",
            i + 3
        );
    }
    format!(
        "#lang racket\n{helpers}\n(define (interp e env)\n  (match e\n    [(? number?) e]\n    [(? symbol?) (cdr (assq e env))]\n\
         {clauses}    [`(λ (,xs ...) ,body) (λ vs (interp body (append (map cons xs vs) env)))]\n    \
         [`(,f ,es ...) (apply (interp f env) (map (λ (e) (interp e env)) es))]))\n\n(module+ test\n  (require rackunit){tests})\n"
    )
}

/// A function with `n` conditionals in sequence, some of which call it, so that it has 2^n paths.
pub fn conditionals(n: usize) -> String {
    let step = |i: usize| {
        let call = if i.is_multiple_of(2) { format!("(f (- x{i} 1))") } else { format!("x{i}") };
        format!("  (let x{} (if (< x{i} {i}) {call} (+ x{i} 1)))\n", i + 1)
    };
    let lets: String = (0..n).map(step).collect();
    module(&format!("(def f (x0)\n{lets}  x{n})\n(def main ([Integer n]) (f n))\n"))
}
