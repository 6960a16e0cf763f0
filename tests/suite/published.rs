//! With no flag, a machine has the shape that one would publish.

use semt::Stage;

use crate::support::{Scratch, derive, machine, options, run, source, stage};
use crate::{corpus, shape};

#[track_caller]
fn has(text: &str, wanted: &[&str], unwanted: &[&str]) -> String {
    let machine = machine(text);
    let flat = machine.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in wanted {
        assert!(flat.contains(part), "{part} is not in\n{machine}");
    }
    for part in unwanted {
        assert!(!flat.contains(part), "{part} is in\n{machine}");
    }
    machine
}

/// The names of the modes, and those of the records of `Cont`.
fn modes_and_frames(text: &str) -> (String, String) {
    let forms = shape::read(corpus::region(text));
    let (mut modes, mut frames) = (vec![], vec![]);
    for form in &forms {
        match form.items() {
            [_, name, next, ..] if form.head() == "def" && next.atom() != "#:atomic" => {
                modes.push(name.atom())
            }
            [_, name, records @ ..] if name.atom() == "Cont" => {
                frames.extend(records.iter().map(shape::Form::head))
            }
            _ => {}
        }
    }
    (modes.join(" "), frames.join(" "))
}

#[test]
fn the_evaluators_of_the_literature_give_their_modes_and_frames() {
    for (name, modes, frames) in [
        ("curried", "eval continue main", "Halt App1 App2"),
        ("monadic", "eval continue main", "Halt App1 App2 Set1 Handle1"),
        ("cls", "run-t continue main", "Halt App1 App2"),
        ("sestoft", "eval continue main", "Halt App1 Var1"),
    ] {
        assert_eq!(modes_and_frames(&machine(&corpus::named(name))), (modes.into(), frames.into()));
    }
    let kn =
        has(&corpus::named("kn"), &["(def main ([Term t]) (eval t {Nil} {Main1}))"], &["Meta"]);
    assert_eq!(kn.matches("({Halt} ").count(), kn.matches("Halt} v)").count());
    assert_eq!(kn.matches("({Halt} ").count(), 1);
}

#[test]
fn no_transition_of_a_store_passing_machine_has_a_pair() {
    for name in ["cls", "sestoft"] {
        let rules = crate::support::verbatim(&corpus::named(name));
        let transitions = rules.split("## ").find(|part| part.starts_with("Transitions")).unwrap();
        assert!(transitions.contains("continue-App1") && !transitions.contains("Pair"), "{rules}");
    }
}

const LET: &str = r#"(def-data Term String Integer {Let String Term Term})
(def none (x) (error "unbound" x))
(def more (r x v) (fun (y) (if (eq? x y) v (r y))))
(def meaning (t r)
  (match t ([Integer n] n) ([String x] (r x)) ({Let x a b} (meaning b (more r x (meaning a r))))))
(def main ([Term t]) (meaning t none))"#;

#[test]
fn the_evaluator_is_found_unless_the_user_has_chosen() {
    let scratch = Scratch::with("let.rkt", LET);
    let found = scratch.sh("semt transform let.rkt");
    assert!(found.err.starts_with("note: took `meaning` for the evaluator"), "{found:?}");
    assert_eq!(modes_and_frames(&found.out), ("meaning continue main".into(), "Halt Let1".into()));
    for flag in ["--no-focus", "--atomic main", "--stage inline"] {
        let ran = scratch.sh(&format!("semt transform let.rkt {flag}"));
        assert!(ran.err.is_empty() && ran.out.contains("(def more (r x v k)"), "{ran:?}");
    }
    let annotated = LET.replace("(def more ", "(def more #:atomic ");
    assert!(!machine(&annotated).contains("#:atomic"));
    scratch.write("plain.rkt", "#lang racket\n(define (f n) (+ 1 (f n)))");
    scratch.sh("semt transform plain.rkt --no-focus").fails(1, "`--no-focus` is for IDL");
    scratch.sh("semt transform let.rkt --no-focus --focus meaning").fails(2, "cannot be used with");
}

#[test]
fn no_rule_of_the_evaluator_moves_into_a_helper() {
    let text = derive(LET, &options(|options| options.no_focus = true));
    let forms = shape::read(&text);
    let calls = shape::Form::List(shape::definition(&forms, "more").unwrap().body.to_vec());
    assert!(!calls.atoms().contains(&"meaning"), "{text}");
}

#[test]
fn an_environment_is_known_by_its_use() {
    has(LET, &["(def-data Env {None} {More r x v})", "(def lookup #:atomic (r y)"], &["(def more"]);
    has(&LET.replace("none", "lookup"), &["(def lookup-env #:atomic"], &[]);
}

#[test]
fn a_helper_with_two_purposes_gives_two_types_and_no_warning() {
    let text = corpus::named("sestoft");
    has(
        &text,
        &["(def-data Env {Empty} {Extend ", "(def-data Cells {CellsEmpty} {CellsExtend "],
        &[],
    );
    for &at in Stage::ALL {
        let output =
            semt::transform(&source(&text), &options(|options| options.stage = at)).unwrap();
        assert!(!output.warnings.to_string().contains("warning"), "{}", output.warnings);
    }
    let keyed_by_records = text
        .replace("(update heap p w)", "(update (update heap w w) p w)")
        .replace("(fetch heap p))", "(fetch heap {Clo e env}))");
    let warnings =
        semt::transform(&source(&keyed_by_records), &Default::default()).unwrap().warnings;
    assert!(warnings.messages().any(|message| message.contains("identity of records")));
}

fn curried(clauses: &str) -> String {
    format!(
        "(def-data Term {{Var}} {{Div Integer}} {{Let Term Term}})
(def eval (t) (match t ({{Var}} (fun (env) env)) {clauses}))
(def main ([Term t]) ((eval t) 1))"
    )
}

#[test]
fn a_first_stage_that_cannot_fail_may_wait_for_an_operand() {
    let late = "({Let a b} (fun (env) ((eval b) ((eval a) env))))";
    has(
        &curried(&format!("({{Div n}} (fun (env) (/ env n))) {late}")),
        &["(def eval (t env k)"],
        &["Closure"],
    );

    let text = curried(&format!(
        r#"({{Div n}} (if (= n 0) (error "early") (fun (env) (error "late")))) {late}"#
    ));
    let machine = has(&text, &["Closure"], &["(def eval (t env"]);
    assert_eq!(run(&machine, &["{Let {Div 1} {Div 0}}"]), Err("early".into()));
}

#[test]
fn a_result_that_is_kept_for_two_calls_stays_curried() {
    let staged = "({Div n} (fun (env) n)) ({Let a b} (let f (eval a)) (let g (eval b)) (fun (env) (g (f env))))";
    // `f` and `g` are called as soon as the function around them is, and neither can fail before.
    has(&curried(staged), &["(def eval (t env k)"], &[]);
    let kept = staged.replace("(g (f env))", "(g (f (f env)))");
    has(&curried(&kept), &["(def eval (t k)"], &[]);
}

#[test]
fn uncurrying_makes_no_wrong_call_right() {
    let text = r#"(def-data Term {One} {Two})
(def add (a) (fun (b) (+ a b)))
(def pick (t) (match t ({One} add) ({Two} (fun (a b) 0))))
(def main ([Term t] [Boolean curried?]) (let f (pick t)) (if curried? ((f 1) 2) (f 1 2)))"#;
    let machine = machine(text);
    for values in [["{One}", "#t"], ["{One}", "#f"], ["{Two}", "#t"], ["{Two}", "#f"]] {
        assert_eq!(run(&machine, &values).ok(), run(text, &values).ok(), "{values:?}");
    }
}

#[test]
fn a_bind_that_calls_its_function_at_once_leaves_no_record() {
    has(
        &corpus::named("exceptions-monadic"),
        &["({Returned m} (eval right env {Add2 m k}))"],
        &["(bind ", "AddClosure"],
    );
}

const COUNTER: &str = "(def-data Term {Tick} {Add Term Term})
(def-struct {Pair v s})
(def tick (s) (if (< s 9) {Pair s (+ s 1)} {Pair s 0}))
(def eval (t s)
  (match t
    ({Tick} (tick s))
    ({Add a b} (let {Pair m s} (eval a s)) (let {Pair n s} (eval b s)) {Pair (+ m n) s})))
(def main ([Term t]) (let {Pair v _} (eval t 0)) v)";

#[test]
fn a_tuple_goes_in_registers_if_every_caller_gives_one() {
    has(
        COUNTER,
        &["(def continue (k v s)", "({Halt} v)", "({Add2 m k} (continue k (+ m v) s))"],
        &[],
    );
    has(&COUNTER.replace("{Pair s 0}", "0"), &["(def continue (k v)"], &[]);
}

#[test]
fn what_main_does_with_an_answer_is_part_of_the_run() {
    let text = "(def-data Term Integer {Add Term Term})
(def-data Nat {Z} {S Nat})
(def eval (t) (match t ([Integer n] n) ({Add a b} (+ (eval a) (eval b)))))
(def reify (n) (if (< n 1) {Z} {S (reify (- n 1))}))
(def main ([Term t]) (reify (eval t)))";
    has(
        text,
        &["({Halt} (reify v))", "(def main ([Term t]) (eval t {Halt}))", "{Add2 left k}"],
        &[],
    );
    let modes = derive(text, &options(|options| options.no_focus = true));
    assert!(
        modes.contains("({Main1} (reify v {Halt}))") && modes.contains("(def continue-reify "),
        "{modes}"
    );
}

const TWINS: &str = "(def-data Term Integer {Succ Term} {Inc Term} {Abort Term})
(def eval (t k)
  (match t
    ([Integer n] (k n))
    ({Succ t} (eval t (fun (n) (k (+ n 1)))))
    ({Inc t} (eval t (fun (m) (k (+ m 1)))))
    ({Abort t} (eval t (fun (v) v)))))
(def main ([Term t]) (eval t (fun (v) v)))";

#[test]
fn twin_frames_are_one_unless_the_user_has_named_both() {
    assert_eq!(modes_and_frames(&machine(TWINS)).1, "Halt SuccInc1");
    let named = TWINS.replace("(fun (n)", "(fun #:name Up (n)");
    assert_eq!(modes_and_frames(&machine(&named)).1, "Halt Up");
    let both = named.replace("(fun (m)", "(fun #:name More (m)");
    assert_eq!(modes_and_frames(&machine(&both)).1, "Halt Up More");
    assert_eq!(
        modes_and_frames(&machine(&TWINS.replace("(+ m 1)", "(+ 1 m)"))).1,
        "Halt Succ1 Inc1"
    );
}

#[test]
fn a_function_that_only_builds_a_record_goes_and_a_named_apply_function_stays() {
    let text = "(def-data Term {Var} {Lit Integer} {Let Term Term})
(def delay #:atomic (t e) (fun #:apply force () (eval t e)))
(def eval (t e) (match t ({Lit n} n) ({Var} (e)) ({Let a b} (eval b (delay a e)))))
(def main ([Term t]) (eval t (delay {Lit 0} 0)))";
    has(text, &["(eval b {Delay a e})", "(def force "], &["(def delay"]);
    has(&text.replace("#:apply force ", ""), &["(let {Delay t e} e)"], &["apply"]);
}

#[test]
fn a_chain_of_patterns_is_one() {
    has(&corpus::named("cls"), &["(let {Cons v {Cons {Closure t e} s}} s)"], &[]);
}

#[test]
fn an_operand_is_named_only_if_it_may_fail() {
    let text = |ty: &str| {
        format!(
            "(def-data Term {{Leaf}} {{Node Term}})
(def size (t depth)
  (match t ({{Leaf}} 0) ({{Node t}} (* (+ depth 1) (size t (quotient depth 2))))))
(def main ([Term t] [{ty} n]) (size t n))"
        )
    };
    has(&text("Integer"), &["(size t (quotient depth 2) {Node1 (+ depth 1) k})"], &["(let "]);
    has(&text("Any"), &["(let v (+ depth 1))"], &[]);
}

#[test]
fn the_evaluators_stack_is_cont_however_large_a_helpers_is() {
    let text = "(def-data Term Integer {Or Term Term})
(def-data Stream {Nil} {One Any} {Two Any Stream} {Three Any Any Stream})
(def mplus (s t)
  (match s
    ({Nil} (eval t)) ({One a} {Two a (eval t)})
    ({Two a s} {Two a (mplus s t)}) ({Three a b s} {Three a b (mplus s t)})))
(def eval (t) (match t ([Integer n] {One n}) ({Or a b} (mplus (eval a) b))))
(def main ([Term t]) (eval t))";
    has(text, &["(def-data Cont", "(def continue "], &["continue-"]);
}

#[test]
fn frames_are_numbered_within_their_type() {
    let frames = [
        "{Abs1 k}",
        "{EvalAbs1 m k}",
        "{Neutral1 left m k}",
        "{ReifyNeutral1 m a k}",
        "{ReifyNeutral2 left k}",
    ];
    has(&corpus::named("kn"), &frames, &["Abs2", "Neutral3"]);
    assert!(stage(&corpus::named("kn"), Stage::Inline).contains("Abs2"));
}

#[test]
fn no_frame_looks_like_a_constructor() {
    let text = "#lang plai
(define-type Expr [num (n number?)] [add1 (e Expr?)] [add (l Expr?) (r Expr?)])
(define (interp e)
  (type-case Expr e [num (n) n] [add1 (e) (+ 1 (interp e))] [add (l r) (+ (interp l) (interp r))]))";
    has(text, &["[Add1_1 ", "[InterpAdd1 ", "[InterpAdd2 (left "], &["[Add1 "]);
}

#[test]
fn ordinary_racket_loses_its_bind_its_tuples_its_twins_and_its_second_run() {
    let read = |name: &str| {
        let text = std::fs::read_to_string(corpus::root().join("tests/programs/racket").join(name));
        text.unwrap().replace("(require \"lib/show.rkt\")", "")
    };
    has(
        &read("combinators.rkt"),
        &["(define (bind m f)", "[(Ok y) (continue k (Ok (+ x y)))]"],
        &["apply-function"],
    );
    let tuples = read("tuples.rkt");
    has(&tuples, &["(define (continue k v store)", "[(Halt) (Answer v store)]"], &[]);
    has(&tuples.replace("(Answer v v)", "v"), &["(define (continue k v)"], &[]);
    let runs = read("runs.rkt");
    has(&runs, &["(evaluate t '() (Normalize1 k))", "(struct AppForce1 "], &["(struct Force1 "]);
}

#[test]
fn a_substitution_is_a_helper_and_weak_head_reduction_is_a_mode() {
    let text = "(def-data Term {Var Integer} {Lam Term} {App Term Term})
(def replace (j s t)
  (match t ({Var n} (if (= n j) s t)) ({Lam b} {Lam (replace (+ j 1) s b)}) ({App a b} {App (replace j s a) (replace j s b)})))
(def weak (t) (match t ({App f a} (match (weak f) ({Lam b} (weak (replace 0 a b))) (f {App f a}))) (_ t)))
(def strong (t)
  (match t
    ({Var _} t)
    ({Lam b} {Lam (strong b)})
    ({App f a} (match (weak f) ({Lam b} (strong (replace 0 a b))) (f {App (strong f) (strong a)})))))
(def main ([Term t]) (strong t))";
    has(
        text,
        &[
            "(def replace #:atomic",
            "(def weak (t k)",
            "(def strong (t k)",
            "{WeakApp1 ",
            "{StrongApp1 ",
        ],
        &["*"],
    );
}

const READER: &str = "(def-data Term {Var} {Lam Term} {App Term Term} {Sum Terms})
(def-data Terms {None} {More Term Terms})
(def return (a) (fun (r) a))
(def bind (m k) (fun (r) ((k (m r)) r)))
(def local (f m) (fun (r) (m (f r))))
(def lift (m n) (bind m (fun (a) (bind n (fun (b) (return (+ a b)))))))
(def sum (f ts) (match ts ({None} (return 0)) ({More t ts} (lift (f t) (sum f ts)))))
(def interp (t)
  (match t
    ({Var} (fun (r) r))
    ({Lam b} (return (fun (a) (local (fun (_) a) (interp b)))))
    ({App t u} (bind (interp t) (fun (f) (bind (interp u) f))))
    ({Sum ts} (sum interp ts))))
(def main ([Term t]) ((interp t) 0))";

#[test]
fn a_monad_goes_although_it_has_local_and_a_map() {
    has(READER, &["(def interp (t r k)", "(def sum (f ts r k)"], &["Bind", "Return", "Local"]);
    // A cycle that need not end may not wait.
    has(
        &READER.replace("(sum interp ts)", "(sum interp {More {Sum ts} ts})"),
        &["(def interp (t k)"],
        &[],
    );
}

#[test]
fn the_frames_of_a_continuation_monad_are_numbered_as_they_are_pushed() {
    let text = "(def-data Term Integer {Add Term Term})
(def unit (a) (fun (c) (c a)))
(def bind (m f) (fun (c) (m (fun (a) ((f a) c)))))
(def eval (t e)
  (match t ([Integer n] (unit (* n e))) ({Add s t} (bind (eval s e) (fun (m) (bind (eval t e) (fun (n) (unit (+ m n)))))))))
(def main ([Term t]) ((eval t 1) (fun (v) v)))";
    has(text, &["(def-data Cont {Halt} {Add1 t e c} {Add2 m c})"], &["Meta"]);
}

#[test]
fn no_record_is_built_only_to_be_taken_apart() {
    let text = "(def-data Term Integer {Fail Term})
(def-data Outcome {Ok Any} {Err Any})
(def throw (v) {Err v})
(def eval (t) (match t ([Integer n] {Ok n}) ({Fail t} (match (throw (eval t)) ({Ok v} v) ({Err v} {Ok v})))))
(def main ([Term t]) (eval t))";
    has(text, &["({Fail1 k} (continue k {Ok v}))"], &["{Err v}"]);
}

#[test]
fn frames_that_differ_inside_the_vector_of_a_macro_are_no_twins() {
    let text = "#lang racket
(define-syntax-rule (tagged tag e) (let ([v e]) `#(tag ,v)))
(define (interp e)
  (match e [`(l ,a) (tagged left (interp a))] [`(r ,a) (tagged right (interp a))] [_ e]))";
    has(text, &["#(left ,v)", "#(right ,v)"], &[]);
}
