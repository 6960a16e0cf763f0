//! What `transform` says about a module: which evaluator it takes, and what it refuses.

use crate::generators;
use semt::Options;

use super::{modules, with_examples};
use crate::support::{Scratch, derive, machine, options, source};

const PARSER: &str = "(define (parse s) (match s [(? number?) (num s)] [`(+ ,a ,b) (add (parse a) (parse b))] [`(- ,a ,b) (sub (parse a) (parse b))]))";
const TYPES: &str = "#lang racket\n(struct num (n)) (struct add (a b)) (struct sub (a b))";

/// A module whose evaluator has this code in one clause.
fn evaluator(prologue: &str, code: &str) -> String {
    format!(
        "#lang racket\n{prologue}\n(define (interp e env)\n  (match e\n    [(? number?) e]\n    [`(+ ,a ,b) (+ (interp a env) (interp b env))]\n    [`(f ,a) {code}]))\n"
    )
}

fn notes(text: &str, options: &Options) -> Vec<String> {
    semt::transform(&source(text), options).unwrap().warnings.messages().map(String::from).collect()
}

fn focus(name: &str) -> Options {
    options(|options| options.focus = vec![name.into()])
}

#[test]
fn the_evaluator_is_found_by_its_shape_and_named() {
    let text = format!(
        "{TYPES}\n{}\n(define (go t) (match t [(num n) n] [(add a b) (+ (go a) (go b))] [(sub a b) (- (go a) (go b))]))",
        PARSER.replace("parse", "front")
    );
    assert_eq!(
        notes(&text, &Options::default()),
        ["took `go` for the evaluator; `--focus front` takes that function"]
    );
    assert!(derive(&text, &focus("front")).contains("(define (front s [k (Halt)])"));
    assert!(notes(&text, &focus("go")).is_empty());
}

#[test]
fn focus_may_name_a_local_function_or_one_that_holds_or_calls_it() {
    let text = "#lang racket\n(define (depth t)\n  (define (measure t) (if (pair? t) (add1 (measure (car t))) 0))\n  (measure t))\n(define (main) (depth '((1))))";
    let machine = derive(text, &focus("measure"));
    assert!(machine.contains("(define (depth t)\n  (measure t (Halt)))"), "{machine}");
    assert_eq!(derive(text, &focus("depth")), machine);
    assert_eq!(derive(text, &focus("main")), machine);
}

#[test]
fn an_evaluator_in_cps_is_only_defunctionalized() {
    let module = modules("tests/programs/racket")
        .into_iter()
        .find(|module| module.name == "continuation-passing.rkt");
    let machine = module.unwrap().derive(Options::default()).unwrap().text;
    assert!(
        machine.contains("(define (interp e env k)\n") && !machine.contains("Halt"),
        "{machine}"
    );
    assert!(machine.contains("(define (continue k v)"), "{machine}");
}

#[test]
fn control_operators_become_frames_unless_a_run_is_nested() {
    let has_operator = |name: &str| {
        let module = modules("tests/programs/racket")
            .into_iter()
            .find(|module| module.name == name)
            .unwrap();
        let text = module.derive(Options::default()).unwrap().text;
        ["(let/cc k", "(let/ec return", "(call-with-current"]
            .iter()
            .any(|operator| text.contains(operator))
    };
    assert!(!has_operator("continuations.rkt"));
    assert!(has_operator("dynamic.rkt"));
}

#[test]
fn a_continuation_that_may_outlive_its_run_is_left_to_racket() {
    for saved in ["k", "(λ () (k 1))"] {
        let code = format!("(let/cc k (set! saved {saved}) (interp a env))");
        let text = evaluator("(define saved #f)", &code);
        assert!(derive(&text, &focus("interp")).contains("(let/cc k"));
        let reset = format!("{text}(define (run e) (set! saved #f) (interp e 0))");
        assert!(!derive(&reset, &focus("interp")).contains("(let/cc k"));
        assert!(
            derive(&format!("{reset}(provide interp)"), &focus("interp")).contains("(let/cc k")
        );
    }
}

#[test]
fn a_continuation_that_a_function_from_outside_may_call_gets_a_note() {
    let text = evaluator("", "(let/cc k ((interp a env) k))");
    assert_eq!(
        notes(&text, &focus("interp")),
        ["a function from outside this file cannot leave through a continuation of the machine"]
    );
}

#[test]
fn a_trace_of_the_evaluator_gets_a_warning() {
    let text = evaluator("(require racket/trace)", "0") + "(trace interp)";
    assert_eq!(
        notes(&text, &focus("interp")),
        ["the trace of `interp` now shows the steps of the machine"]
    );
}

#[test]
fn the_boundary_is_left_out_where_no_function_can_cross_it() {
    let closed = machine(&evaluator(
        "",
        "(let ([f (if (pair? a) (λ () (interp a env)) (λ () (interp 0 env)))]) (+ (f) (f)))",
    ));
    assert!(!closed.contains("prop:procedure") && !closed.contains("[_ "), "{closed}");
    assert!(machine(&evaluator("", "(λ () (interp a env))")).contains("prop:procedure"));
}

#[test]
fn atomic_and_no_defun_keep_functions_as_they_are() {
    let text = evaluator(
        "(define (twice a env) (* 2 (interp a env)))",
        "((λ (f) (f (twice a env))) (values (λ (v) (interp v env))))",
    );
    let atomic = options(|options| options.atomic = vec!["twice".into()]);
    assert!(derive(&text, &atomic).contains("(define (twice a env) (* 2 (interp a env)))"));
    assert!(
        notes(&text, &atomic).contains(&"the machine has a nested run inside `twice`".to_string())
    );
    assert!(!machine(&text).contains("(λ (v k"));
    let kept = derive(&text, &options(|options| options.no_defun = vec!["interp#1".into()]));
    assert!(kept.contains("(λ (v k) (interp v env k))"), "{kept}");
}

#[test]
fn what_cannot_be_handled_is_refused_with_its_place_and_a_mend() {
    let procedural = "(define-syntax (twice stx) (syntax-case stx () [(_ e) #'(+ e e)]))";
    let cases = [
        (evaluator(procedural, "(twice (interp a env))"), "this `twice`", "(twice (interp"),
        (
            evaluator("(define-syntax (again stx) #'(interp 0 0))", "(again)"),
            "this `again`",
            "(again)",
        ),
        (
            evaluator("(define-syntax (it stx) (datum->syntax stx 'a))", "(+ (interp a env) (it))"),
            "macro `it` makes up names",
            "(it)",
        ),
        (
            evaluator("", "(for/lists (vs) ([x a]) (interp x env))"),
            "this `for/lists`",
            "(for/lists",
        ),
        (
            evaluator("", "(for ([x a] #:break (null? x)) (interp x env))"),
            "this `for` with `#:break`",
            "(for (",
        ),
        (evaluator("", "(send env go (interp a env))"), "this `send`", "(send"),
        (
            evaluator("", "(match a [x (=> skip) (interp x env)])"),
            "this `match` with `=>`",
            "(match a",
        ),
        (evaluator("", "(if a (failure-cont) 0)"), "`failure-cont`", "(failure-cont"),
        (
            evaluator("(require some/library)", "(mystery (interp a env))"),
            "`mystery` is a function or a macro",
            "(mystery",
        ),
        (
            evaluator("(require \"absent.rkt\")", "(mystery (interp a env))"),
            "`mystery` is a function or a macro",
            "(mystery",
        ),
        (
            evaluator("", "(let () (struct s (x)) (s (interp a env)))"),
            "this `struct` is local",
            "(struct s",
        ),
        (evaluator("", "(λ (#:x x) (interp x env))"), "keyword arguments", "(λ (#:x"),
        (
            evaluator("(define (h a [v (interp a 0)]) (interp v 0))", "(h a)"),
            "default argument",
            "(interp a 0)",
        ),
        (
            evaluator("(define/contract (h a) (->* (any/c) any) (interp a 0))", "(h a)"),
            "knows only `->`",
            "(->*",
        ),
        (
            evaluator("(define-syntax-rule (m x) (m (x)))", "(m (interp a env))"),
            "does not end",
            "(m (interp",
        ),
        (
            evaluator("(define-syntax-rule (m x) (+ 1 (m (list x x))))", "(m (interp a env))"),
            "or is too large",
            "(m (interp",
        ),
        (
            evaluator("(define-logger l)", "(log-l-debug (interp a env))"),
            "this `log-l-debug`",
            "(log-l",
        ),
        (
            evaluator("(require racket/fixnum)", "(for/fxvector ([x a]) (interp x env))"),
            "this `for/fxvector`",
            "(for/fx",
        ),
        (
            evaluator("", "(let () (match-define-values (x) a) (interp x env))"),
            "this `match-define-values` is local",
            "(match-define-values",
        ),
        (
            evaluator("(require some/library)", "(let ([n (interp a env)]) (bump! n) (list n))"),
            "`bump!` may be a macro that assigns `n`",
            "(bump!",
        ),
        (evaluator("", "(match (interp a env) [(mystery env) 1])"), "does with `env`", "env"),
        (
            evaluator("", "(match a [(list _ ... x _ ...) #:when (interp x env) x])"),
            "this `#:when` calls the evaluator",
            "(interp x",
        ),
        (
            evaluator("", "(for/fold ([v (interp a env)]) ([x (interp e env)]) (interp x v))"),
            "versions of Racket",
            "(for/fold",
        ),
        (
            evaluator("", "(for ([x (in-port read env)] [y a]) (interp y env))"),
            "this `for`",
            "(for (",
        ),
        (
            evaluator("", "(continuation-mark-set->list (current-continuation-marks) a)"),
            "would see that the machine has no calls that wait",
            "continuation-mark-set",
        ),
        (
            evaluator("", "(object-name (λ () (interp a env)))"),
            "would see that a function has become a record",
            "object-name",
        ),
        (
            evaluator("(define-match-expander it (λ (s) (datum->syntax s 'x)))", "(match (interp a env) [(it) 1])"),
            "does with `it`",
            "it",
        ),
        (evaluator("", "(match (interp a env) [(list a (== a)) 1])"), "does with `a`", "a"),
        (
            evaluator("", "(define x (g a)) (define (g a) (interp a env)) x"),
            "`g` may be called before it is defined",
            "(g a)",
        ),
        (evaluator("(include \"absent.rktl\")", "0"), "this `include` brings in", "(include"),
        (
            evaluator("(require racket/generic) (define-generics functor (map f functor))", "(map (λ (x) (interp x env)) a)"),
            "this `map`",
            "(map (",
        ),
        (
            evaluator("(require racket/lazy-require) (lazy-require [\"a.rkt\" (andmap)])", "(andmap (λ (x) (interp x env)) a)"),
            "this `andmap`",
            "(andmap (",
        ),
        (
            evaluator("", "(set! a (interp a env)) (#%variable-reference a)"),
            "this `#%variable-reference`",
            "(#%variable",
        ),
        (evaluator("", "`#3(,(interp a env))"), "this `quasiquote`", "`#3("),
        (
            "#lang racket (define-syntax-rule (make f) (begin (define list 1) (define (f e) (- list (f e))))) (make eval)".into(),
            "its `list` would mean something else",
            "(make eval",
        ),
        (evaluator("(define-syntax-rule (#%app f x ...) 0)", "0"), "`#%app` of its own", "#%app"),
        (
            "#lang plait\n(define (f [x : Number]) (f x))".into(),
            "`plait` is a typed language",
            "plait",
        ),
        ("#lang typed/racket\n".into(), "`typed/racket` is a typed language", "typed/racket"),
        (
            "#lang scribble/manual\n@title{It's (not Racket}".into(),
            "does not read the language `scribble/manual`",
            "scribble",
        ),
        (
            ";; A teaching language\n#reader(lib \"htdp-beginner-reader.ss\" \"lang\")".into(),
            "teaching languages",
            "#reader",
        ),
        ("(module m mzscheme (define (f) (f)))".into(), "the language `mzscheme`", "mzscheme"),
        ("#lang racket\n(define (f x) (f x)".into(), "never closed", "("),
        ("#lang racket\n(define (f x) (f x])".into(), "closed by `]`", "("),
        ("#lang racket\n(f . . x)".into(), "misplaced `.`", "("),
    ];
    for (text, message, place) in cases {
        let report = semt::transform(&source(&text), &Options::default()).expect_err(&text);
        let fault = &report.diagnostics()[0];
        assert!(fault.message().contains(message) && fault.help().is_some(), "{report}");
        assert!(text[fault.span().unwrap().bytes].starts_with(place), "{report}");
    }
}

#[test]
fn a_file_with_no_evaluator_and_a_flag_that_names_none_are_refused() {
    let headline = |text: &str, options: &Options| {
        semt::transform(&source(text), options).unwrap_err().to_string()
    };
    assert!(
        headline("#lang racket\n(define (f x) x)", &Options::default())
            .contains("no function of this file is recursive")
    );
    assert!(headline(&evaluator("", "0"), &focus("intrep")).contains("did you mean `interp`?"));
    assert!(
        headline(&evaluator("(define (id x) x)", "0"), &focus("id"))
            .contains("`id` is not recursive")
    );
}

#[test]
fn host_code_is_copied_byte_for_byte_with_its_line_ends() {
    let host = "(define  (lookup x\tenv)   ; odd  spacing \n\n\t(cdr (assq x env)) )";
    let text = evaluator(host, "(lookup a env)").replace('\n', "\r\n");
    let derived = machine(&text);
    assert!(derived.contains(&host.replace('\n', "\r\n")));
    assert_eq!(derived.matches('\n').count(), derived.matches("\r\n").count());
}

#[test]
fn a_long_evaluator_gets_a_frame_for_each_call_that_waits() {
    let text = generators::racket_evaluator(4000);
    assert!((4000..4100).contains(&text.lines().count()));
    // The frames that call the left operand are twins.
    assert_eq!(machine(&text).matches("(struct Op").count(), 2 * 200 + 1);
}

#[test]
fn no_damage_to_a_module_makes_a_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for module in modules("examples").into_iter().chain(modules("tests/programs/racket")) {
        let words: Vec<&str> = module.text.split_inclusive([' ', '(', ')', '[', ']']).collect();
        let is_word = |word: &&str| word.ends_with(' ') && !word.trim().is_empty();
        let places: Vec<usize> = (2..words.len()).filter(|&i| is_word(&words[i])).collect();
        for _ in 0..60 {
            let mut damaged = words.clone();
            for _ in 0..3 {
                let [to, from] = [(); 2].map(|_| places[rng.usize(..places.len())]);
                damaged[to] = ["", "() ", words[from], words[from]][rng.usize(..4)];
            }
            let (text, stage) = (damaged.concat(), semt::Stage::ALL[rng.usize(..5)]);
            let damaged =
                super::Module { name: module.name.clone(), text, folder: module.folder.clone() };
            let outcome = std::panic::catch_unwind(|| {
                damaged.derive(options(|options| options.stage = stage)).is_ok()
            });
            assert!(outcome.is_ok(), "{stage}: {}", damaged.text);
        }
    }
}

#[test]
#[ignore = "needs Racket"]
fn stages_are_written_to_another_folder_and_tested() {
    let scratch = Scratch::with(
        "lib/env.scm",
        "#lang racket/base\n(provide one)\n(define-syntax-rule (one e) (+ 1 e))",
    );
    let text = evaluator("(require rackunit \"lib/env.scm\")", "(one (interp a env))")
        + "(check-equal? (interp '(f 1) 0) 2)";
    scratch.write("eval.scm", text);
    scratch.sh("semt transform eval.scm -o out -i -t").ok();
    assert_eq!(
        scratch.list("out"),
        ["eval-anf.rkt", "eval-cps.rkt", "eval-defun.rkt", "eval-inline.rkt", "eval.scm"]
    );
    assert!(scratch.read("out/eval.scm").contains("\"../lib/env.scm\""));
}

#[test]
#[ignore = "needs Racket"]
fn a_failed_test_of_plai_fails_the_run() {
    let text = evaluator("", "0").replace("#lang racket", "#lang plai");
    let run = |test: &str| {
        Scratch::with("eval.rkt", format!("{text}{test}"))
            .sh("semt transform eval.rkt --stage anf -t")
    };
    run("(test (interp '(+ 1 2) 0) 3)").ok();
    run("(test (interp '(+ 1 2) 0) 4)").fails(1, "tests fail in eval.rkt");
    run("(test (interp 'x 0) 4)").fails(1, "tests fail in eval.rkt");
}

#[test]
fn the_commands_for_idl_say_so() {
    let scratch = with_examples();
    for command in ["reverse cek.rkt", "rewrite lift cek.rkt"] {
        scratch.sh(&format!("semt {command}")).fails(1, "needs IDL");
    }
}

#[test]
fn shift_and_reset_become_a_meta_continuation_unless_racket_would_see_them() {
    let machine = |rest: &str| {
        let text = format!(
            "#lang racket (require racket/control)
             (define (interp e) (match e [`(- ,a) (- (interp a))] [`(twice ,a) (shift k (k (k (interp a))))] {rest}"
        );
        derive(&text, &Options::default())
    };
    for rest in [
        "[`(new ,a) (reset (interp a))]))",
        "[n n])) (define (run e) (list (reset (- (interp e)))))",
    ] {
        let text = machine(rest);
        assert!(
            text.contains("[mk (MetaHalt)]")
                && !text.contains("(shift")
                && !text.contains("(reset"),
            "{text}"
        );
    }
    for rest in [
        "[`(new ,a) (prompt (interp a))]))",
        "[`(try ,a) (with-handlers ([void void]) (interp a))]))",
        "[`(leave ,a) (let/ec out (out (interp a)))]))",
        "[`(two ,a) (let-values ([(x y) (reset (values (interp a) 1))]) x)]))",
        "[`(both ,a) (reset (interp a) (shift k (k 1 2)))]))",
        "[`(jump ,a) (let/cc out (reset (out (interp a))))]))",
        "[n n])) (module+ test (reset (- (interp 1))))",
    ] {
        assert!(machine(rest).contains("(shift k"), "{rest}");
    }
}
