//! Random evaluators in the styles of the literature: curried, monadic and store-passing.
//!
//! Some clauses fail, or build a computation long before they run it. Each error has a text of
//! its own, so a pass that changes the order of two shows.

use proptest::prelude::*;
use proptest::sample::select;

const PRELUDE: &str = r#"
(def-data Term {Lit Integer} {Var String} {Lam String Term} {App Term Term} {Add Term Term}
  {Seq Term Term} {If Term Term Term} {Let String Term Term} {Tick} {Raise Integer}
  {Try Term Term} {Bad Integer})
(def-data Result {Ok Any} {Raised Any})
(def-data List {Nil} {Cons Any List})
(def-struct {Pair a s})
(def empty (x) (error "unbound" x))
(def extend (e x v) (fun (y) (if (eq? x y) v (e y))))
(def check (n) (if (eq? n 3) (error "three") n))
(def show (v) (match v ([Integer n] n) (_ "function")))
"#;

/// Each defines `unit`, `bind`, `tick`, `raise`, `try` and `run`.
const MONADS: &[&str] = &[
    r#"(def unit (a) (fun (s) a))
(def bind (m f) (fun (s) ((f (m s)) s)))
(def tick () (fun (s) s))
(def raise (n) (fun (_) (error "raised" n)))
(def try (m h) (fun (s) ((m) (+ s 1))))
(def run (m) (show (m 7)))"#,
    r#"(def unit (a) (fun (s) {Pair a s}))
(def bind (m f) (fun (s) (let {Pair a s} (m s)) ((f a) s)))
(def tick () (fun (s) {Pair s (+ s 1)}))
(def raise (n) (error "raised early" n))
(def try (m h) (fun (s) (let {Pair _ s} ((h) s)) ((m) s)))
(def run (m) (let {Pair v s} (m 0)) {Pair (show v) s})"#,
    r#"(def unit (a) (fun (s) {Pair {Ok a} s}))
(def bind (m f) (fun (s) (match (m s) ({Pair {Ok a} s} ((f a) s)) (other other))))
(def tick () (fun (s) {Pair {Ok s} (+ s 1)}))
(def raise (n) (fun (s) {Pair {Raised n} s}))
(def try (m h) (fun (s) (match ((m) s) ({Pair {Raised _} 2} ((h) s)) ({Pair {Raised _} s} ((h) s)) (r r))))
(def run (m) (match (m 0) ({Pair {Ok v} s} {Pair (show v) s}) ({Pair r _} r)))"#,
    r#"(def unit (a) (fun (k) (k a)))
(def bind (m f) (fun (k) (m (fun (a) ((f a) k)))))
(def tick () (fun (k) (+ 1 (k 0))))
(def raise (n) (fun (k) n))
(def try (m h) (fun (k) (k ((m) (fun (v) v)))))
(def run (m) (show (m (fun (v) v))))"#,
    r#"(def unit (a) (fun (s) (fun (k) (k a s))))
(def bind (m f) (fun (s) (fun (k) ((m s) (fun (a s) (((f a) s) k))))))
(def tick () (fun (s) (fun (k) (k s (+ s 1)))))
(def raise (n) (fun (s) (if (< s 1) (error "raised" n) (fun (k) n))))
(def try (m h) (h))
(def run (m) ((m 0) (fun (v s) {Pair (show v) s})))"#,
    r#"(def unit (a) {Ok a})
(def bind (m f) (match m ({Ok a} (f a)) (raised raised)))
(def tick () (unit 5))
(def raise (n) {Raised n})
(def try (m h) (match (m) ({Raised _} (h)) (ok ok)))
(def run (m) (bind m (fun (v) (show v))))"#,
];

const COMBINATORS: &str = "
(def then (m n) (bind m (fun (_) n)))
(def all (f ts) (match ts ({Nil} (unit 0)) ({Cons t ts} (lift + (f t) (all f ts)))))
(def both (a b e) (lift + (eval a e) (eval b e)))
(def lift (op m n) (bind m (fun (a) (bind n (fun (b) (unit (op a b)))))))";

/// For each kind of term, the usual clause and then some others.
const MONADIC: &[&[&str]] = &[
    &["({Lit n} (unit n))", "({Lit n} (unit (check n)))", "({Lit n} (bind (unit n) unit))"],
    &["({Var x} (unit (e x)))", "({Var x} (bind (unit x) (fun (x) (unit (e x)))))"],
    &["({Lam x b} (unit (fun (v) (eval b (extend e x v)))))", "({Lam x b} (unit unit))"],
    &[
        "({App a b} (bind (eval a e) (fun (f) (bind (eval b e) (fun (v) (f v))))))",
        "({App a b} (bind (eval b e) (fun (s) (bind (eval a e) (fun (a) (a s))))))",
        "({App a b} (bind (eval a e) (fun (f) (bind (eval b e) f))))",
        "({App a b} (bind (eval a e) (fun (f) (if (eq? f 0) (f 1) (unit (f 1 2))))))",
    ],
    &[
        "({Add a b} (bind (eval a e) (fun (m) (bind (eval b e) (fun (n) (unit (+ m n)))))))",
        "({Add a b} (lift + (eval a e) (eval b e)))",
        "({Add a b} (bind (all (fun (t) (eval t e)) {Cons a {Cons b {Nil}}}) (fun (n) (unit n))))",
        "({Add a b} (both a b e))",
        "({Add a b} (let m (eval a e)) (lift * m m))",
    ],
    &[
        "({Seq a b} (bind (eval a e) (fun (_) (eval b e))))",
        "({Seq a b} (then (eval a e) (eval b e)))",
        "({Seq a b} (let m (eval b e)) (let n (eval a e)) (bind n (fun (_) m)))",
    ],
    &[
        "({If c a b} (bind (eval c e) (fun (v) (if (eq? v 0) (eval a e) (eval b e)))))",
        "({If c a b} (let m (eval a e)) (bind (eval c e) (fun (v) (match v (0 m) (_ (eval b e))))))",
    ],
    &["({Let x a b} (bind (eval a e) (fun (v) (eval b (extend e x v)))))"],
    &["({Tick} (tick))", "({Tick} (then (tick) (tick)))"],
    &["({Raise n} (raise n))"],
    &["({Try a b} (try (fun () (eval a e)) (fun () (eval b e))))"],
    &[r#"({Bad n} (error "bad" n))"#, "({Bad n} (unit n))", "", "({Bad n} n)"],
];

const CURRIED: &[&[&str]] = &[
    &["({Lit n} (fun (e) n))", "({Lit n} (let n (check n)) (fun (_) n))"],
    &["({Var x} (fun (e) (e x)))"],
    &[
        "({Lam x b} (fun (e) (fun (v) ((eval b) (extend e x v)))))",
        "({Lam x b} (let d (eval b)) (fun (e) (fun (v) (d (extend e x v)))))",
    ],
    &["({App a b} (fun (e) (((eval a) e) ((eval b) e))))"],
    &[
        "({Add a b} (fun (e) (+ ((eval a) e) ((eval b) e))))",
        "({Add a b} (let m (eval a)) (let n (eval b)) (fun (e) (+ (m e) (n e))))",
    ],
    &["({Seq a b} (fun (e) (let _ ((eval a) e)) ((eval b) e)))", "({Seq a b} (eval b))"],
    &[
        "({If c a b} (fun (e) ((if (eq? ((eval c) e) 0) (eval a) (eval b)) e)))",
        "({If c a b} (let m (eval a)) (fun (e) (if (eq? ((eval c) e) 0) (m e) ((eval b) e))))",
    ],
    &[
        "({Let x a b} (fun (e) (let v ((eval a) e)) ((eval b) (extend e x v))))",
        "({Let x a b} (fun (e) ((eval b) (extend e x ((eval a) e)))))",
    ],
    &["({Tick} (fun (e) 1))", "({Tick} (fun (e k) 1))"],
    &[r#"({Raise n} (fun (e) (error "raised" n)))"#],
    &["({Try a b} (fun (e) ((eval a) e)))"],
    &["({Bad n} (fun (e) n))", r#"({Bad n} (error "bad" n))"#, ""],
];

const STORE_PASSING: &[&[&str]] = &[
    &["({Lit n} {Pair n s})", "({Lit n} (answer (check n) s))"],
    &["({Var x} {Pair (e x) s})"],
    &["({Lam x b} {Pair (fun (v s) (eval b (extend e x v) s)) s})"],
    &[
        "({App a b} (let {Pair f s} (eval a e s)) (let {Pair v s} (eval b e s)) (f v s))",
        "({App a b} (let {Pair v s} (eval b e s)) (match (eval a e s) ({Pair f s} (f v s))))",
    ],
    &[
        "({Add a b} (let {Pair m s} (eval a e s)) (let {Pair n s} (eval b e s)) {Pair (+ m n) s})",
        "({Add a b} (let r (eval a e s)) (let {Pair n s} (eval b e s)) (let {Pair m _} r) {Pair (+ m n) s})",
        "({Add a b} (let {Pair [Integer m] s} (eval a e s)) {Pair (+ (+ s 1) (value (eval b e s)) m) s})",
    ],
    &[
        "({Seq a b} (let {Pair _ s} (eval a e s)) (eval b e s))",
        "({Seq a b} (let {Pair s s} (eval a e s)) (eval b e s))",
    ],
    &[
        "({If c a b} (match (eval c e s) ({Pair 0 s} (eval a e s)) ({Pair _ s} (eval b e s))))",
        "({If c a b} (match (eval c e s) ({Pair 0 0} (eval a e s)) (r r)))",
    ],
    &["({Let x a b} (let {Pair v s} (eval a e s)) (eval b (extend e x v) s))"],
    &["({Tick} {Pair s (+ s 1)})", "({Tick} (tick s))"],
    &[r#"({Raise n} (error "raised" n))"#, "({Raise n} {Raised n})"],
    &["({Try a b} (match (eval a e s) ({Pair 1 s} (eval b e s)) (other other)))"],
    &[r#"({Bad n} (error "bad" n))"#, ""],
];

const STORE_HELPERS: &str = "
(def answer (v s) {Pair v s})
(def value (r) (let {Pair v _} r) v)
(def tick (s) (if (< s 2) {Pair s (+ s 1)} {Pair (check s) 3}))";

fn clauses(kinds: &'static [&'static [&'static str]]) -> impl Strategy<Value = String> {
    let clause = |all: &'static [&'static str]| prop_oneof![3 => Just(all[0]), 1 => select(all)];
    Vec::from_iter(kinds.iter().map(|&all| clause(all))).prop_map(|all| all.join("\n    "))
}

fn terms() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        6 => (0..4).prop_map(|n| format!("{{Lit {n}}}")),
        3 => Just("{Tick}".into()),
        2 => select(&["x", "y"][..]).prop_map(|x| format!("{{Var \"{x}\"}}")),
        1 => (0..4).prop_map(|n| format!("{{Raise {n}}}")),
        1 => (0..4).prop_map(|n| format!("{{Bad {n}}}")),
    ];
    leaf.prop_recursive(3, 12, 3, |term| {
        (0..7, term.clone(), term.clone(), term).prop_map(|(form, a, b, c)| match form {
            0 => format!("{{App {{Lam \"x\" {a}}} {b}}}"),
            1 => format!("{{App {a} {b}}}"),
            2 => format!("{{Add {a} {b}}}"),
            3 => format!("{{Seq {a} {b}}}"),
            4 => format!("{{If {a} {b} {c}}}"),
            5 => format!("{{Let \"x\" {a} {b}}}"),
            _ => format!("{{Try {a} {b}}}"),
        })
    })
}

/// Its `main` takes what that of any random program does, and picks a term by it.
pub(super) fn evaluators() -> impl Strategy<Value = String> {
    let monadic = (select(MONADS), clauses(MONADIC)).prop_map(|(monad, clauses)| {
        (
            format!("{monad}{COMBINATORS}\n(def eval (t e) (match t {clauses}))"),
            "(run (eval t empty))",
        )
    });
    let curried = clauses(CURRIED).prop_map(|clauses| {
        (format!("(def eval (t) (match t {clauses}))"), "(show ((eval t) empty))")
    });
    let store_passing = clauses(STORE_PASSING).prop_map(|clauses| {
        let start = "(let {Pair v s} (eval t empty 0)) {Pair (show v) s}";
        (format!("{STORE_HELPERS}\n(def eval (t e s) (match t {clauses}))"), start)
    });
    let evaluator = prop_oneof![4 => monadic, 1 => curried, 1 => store_passing];
    (evaluator, [terms(), terms(), terms(), terms()]).prop_map(
        |((evaluator, start), [a, b, c, d])| {
            format!(
                "{PRELUDE}{evaluator}
(def main ([Integer n] [Boolean b])
  (let t (match n (0 {a}) (3 {b}) (2 {c}) (_ {d})))
  {start})"
            )
        },
    )
}
