//! A machine reads as if derived by hand.

use semt::Stage;
use std::collections::BTreeSet;

use crate::support::{derive, machine, options, stage};
use crate::{corpus, shape};

fn parameters(text: &str, name: &str) -> Vec<String> {
    shape::definition(&shape::read(corpus::region(text)), name)
        .unwrap()
        .params
        .into_iter()
        .map(String::from)
        .collect()
}

fn unfocused(text: &str) -> String {
    derive(text, &options(|options| options.no_focus = true))
}

#[test]
fn the_textbook_machines_come_out_byte_for_byte() {
    for name in ["cek", "krivine"] {
        assert_eq!(
            machine(&corpus::named(&format!("{name}-evaluator"))),
            corpus::named(&format!("{name}-machine"))
        );
    }
}

#[test]
fn the_inline_stage_keeps_the_papers_administrative_transitions() {
    let text = stage(&corpus::named("cek-evaluator"), Stage::Inline);
    assert!(text.contains("({App2 v1 k} (apply-closure v1 v k))"), "{text}");
}

#[test]
fn transforming_a_machine_gives_the_same_machine() {
    for program in corpus::all() {
        let once = machine(&program.text);
        assert_eq!(machine(&once), once, "{}", program.name);
    }
}

#[test]
fn an_evaluator_in_cps_gets_no_second_continuation() {
    let text = unfocused(&corpus::named("callcc").replace("#:atomic ", ""));
    assert_eq!(parameters(&text, "eval"), ["t", "env", "k"]);
    assert!(text.contains("({Var i} (fetch i env k))") && !text.contains("Halt"), "{text}");
}

#[test]
fn generated_lines_fit_80_columns() {
    for program in corpus::all() {
        for &at in Stage::ALL {
            let text = stage(&program.text, at);
            for line in
                corpus::region(&text).lines().filter(|line| !program.text.contains(line.trim()))
            {
                assert!(line.chars().count() <= 80, "{} at {at}: {line}", program.name);
            }
        }
    }
}

/// Temporaries and continuations are numbered. A function is only once its roles have run out,
/// as in `shadowed-global`, where one definition has many stacks.
#[test]
fn functions_are_named_by_role_and_not_by_a_counter() {
    let mut numbered = BTreeSet::new();
    for program in corpus::all() {
        let written = shape::Form::List(shape::read(corpus::region(&program.text)));
        for &at in Stage::ALL {
            let forms = shape::Form::List(shape::read(corpus::region(&stage(&program.text, at))));
            for name in
                forms.atoms().into_iter().filter(|name| name.starts_with(char::is_lowercase))
            {
                let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
                if stem != name && !written.atoms().contains(&name) {
                    numbered.insert(stem.to_string());
                }
            }
        }
    }
    assert_eq!(Vec::from_iter(numbered), ["continue-run-meta*", "k", "v"]);
}

#[test]
fn adding_a_branch_changes_only_its_own_rules_and_frames() {
    let before = corpus::named("cek-integers");
    let branches = [
        "({Let k v body} (eval body (extend env k (eval v env))))",
        "({Let x e body} (let v1 (eval e env)) (+ v1 (eval e env) (eval body env)))",
        "({Let x e body} (fun (y) (+ (eval e env) y)))",
    ];
    for branch in branches {
        let after = before
            .replace("  {Add Term Term}", "  {Let String Term Term}\n  {Add Term Term}")
            .replace("    ({Add left", &format!("    {branch}\n    ({{Add left"));
        let (old, new) = (machine(&before), machine(&after));
        // A second kind of closure turns the `def-struct` into a `def-data`.
        let lost: Vec<&str> = old
            .lines()
            .filter(|line| {
                !new.lines().any(|kept| kept == *line) && !line.starts_with("(def-struct")
            })
            .collect();
        assert_eq!(lost, [""; 0], "{new}");
        assert!(new.contains("{Let1 "), "{new}");
    }
}

#[test]
fn generated_names_avoid_what_records_and_the_surrounding_racket_define() {
    let text = corpus::named("cek-evaluator").replace(
        "; begin interpreter",
        "(define (Halt? continue) 'Closure-env)\n; begin interpreter",
    );
    let machine = machine(&text);
    for wanted in ["{EvalHalt}", "(def continue-eval ", "{LamClosure x body env}"] {
        assert!(machine.contains(wanted), "{machine}");
    }
}

#[test]
fn two_kinds_of_continuation_are_named_by_role() {
    let text = machine(&corpus::named("nbe"));
    for wanted in
        ["(def-data Cont", "(def-data ReifyCont", "(def continue ", "(def continue-reify "]
    {
        assert!(text.contains(wanted), "{text}");
    }
}

#[test]
fn focus_keeps_environments_out_of_the_transitions() {
    let unannotated =
        corpus::named("cek-evaluator").replace("#:atomic ", "").replace("#:no-defun ", "");
    assert_eq!(parameters(&unfocused(&unannotated), "extend"), ["env", "name", "value", "k"]);
    let focused = derive(&unannotated, &options(|options| options.focus = vec!["eval".into()]));
    assert_eq!(machine(&unannotated), focused);
    insta::assert_snapshot!(corpus::region(&focused));
}

#[test]
fn a_run_starts_with_halt_even_if_another_continuation_is_the_identity() {
    let text = stage(
        "(def-data Term Integer {Succ Term} {Abort Term})
         (def eval (t k)
           (match t
             ([Integer n] (k n))
             ({Succ e} (eval e (fun (n) (k (+ n 1)))))
             ({Abort e} (eval e (fun (v) v)))))
         (def main ([Term t]) (eval t (fun (v) v)))",
        Stage::Inline,
    );
    assert!(text.contains("(eval t {Halt} ") && text.contains("(eval e {Abort1} "), "{text}");
}

#[test]
fn a_lone_frame_around_a_continuation_goes() {
    let source = "(def-data Term Integer {Sign Term})
         (def sign (e) (if (< (eval e) 0) -1 1))
         (def eval (t)
           (match t
             ([Integer n] n)
             ({Sign e} (* 2 (sign e)))))
         (def main ([Term t]) (eval t))";
    let text = machine(source);
    assert!(text.contains("(if (< v 0) (continue k (* 2 -1)) (continue k (* 2 1)))"), "{text}");
    assert!(stage(source, Stage::Inline).contains("{EvalSign1 k}") && !text.contains("EvalSign1"));
}

#[test]
fn the_layer_under_the_users_continuations_is_the_meta_continuation() {
    let text = machine(
        "(def-data Term Integer {Succ Term} {Reset Term} {Twice Term} {Abort})
         (def eval (t k)
           (match t
             ([Integer n] (k n))
             ({Succ e} (eval e (fun (n) (k (+ n 1)))))
             ({Reset e} (k (eval e (fun (v) v))))
             ({Twice e} (eval e (fun (v) (k (k v)))))
             ({Abort} 0)))
         (def main ([Term t]) (eval t (fun (v) v)))",
    );
    for wanted in [
        "(def-data Cont",
        "(def continue (k v k1)",
        "(def-data MetaCont",
        "(def continue-meta (k1 v)",
    ] {
        assert!(text.contains(wanted), "{wanted} is not in\n{text}");
    }
}

#[test]
fn an_apply_function_takes_no_name_that_fits_only_some_of_its_functions() {
    let text = machine(
        "(def twice (g n) (g (g n)))
         (def pick (n)
           (match n (0 (fun (a) (+ a 1))) (1 (fun (b) (* b 2))) (_ (fun (c) (- c)))))
         (def main ([Integer n]) (let h (pick n)) (twice h (h n)))",
    );
    assert_eq!(parameters(&text, "apply-function"), ["f", "v", "k"]);
}

#[test]
fn success_and_failure_continuations_are_named_as_the_user_calls_them() {
    let text = machine(
        r#"(def-data Term Integer {Succ Term} {Or Term Term} {Fail})
         (def eval (t sk fk)
           (match t
             ([Integer n] (sk n fk))
             ({Fail} (fk))
             ({Or a b} (eval a sk (fun () (eval b sk fk))))
             ({Succ a} (eval a (fun (n fk) (sk (+ n 1) fk)) fk))))
         (def main ([Term t]) (eval t (fun (v fk) v) (fun () "none")))"#,
    );
    for wanted in ["(def-data FkCont\n  {Or1 ", "(def-data SkCont\n  {Succ1 ", "(def continue-sk "]
    {
        assert!(text.contains(wanted), "{wanted} is not in\n{text}");
    }
}

#[test]
fn a_record_does_not_repeat_its_kind() {
    let text = machine(
        "(def-data Term {Pure Integer} {Thunk Term} {Force Term})
         (def eval (t)
           (match t
             ({Pure n} (fun () n))
             ({Thunk e} (fun () (eval e)))
             ({Force e} ((eval e)))))
         (def main ([Term t]) (eval t))",
    );
    assert!(text.contains("{PureThunk n}") && text.contains("{ThunkFun e}"), "{text}");
}

#[test]
fn a_definition_that_only_becomes_atomic_keeps_its_layout_where_that_holds() {
    let source = "
(def plus (a b)   ; adds
  (+ a
     b))
(def minus (a) (- 0
                  a))
(def eval (n) (if (< n 0) n (plus (minus n) (eval (- n 1)))))
(def main ([Integer n]) (eval n))";
    let text = derive(source, &options(|options| options.focus = vec!["eval".into()]));
    for wanted in
        ["(def plus #:atomic (a b)   ; adds\n  (+ a\n     b))", "(def minus #:atomic (a) (- 0 a))"]
    {
        assert!(text.contains(wanted), "{wanted} is not in\n{text}");
    }
}

#[test]
fn an_environment_written_in_main_is_the_initial_one() {
    let text = machine(
        r#"(def-data Term String {Lam String Term} {App Term Term})
         (def extend (env x v) (fun (y) (if (eq? x y) v (env y))))
         (def eval (t env)
           (match t
             ([String x] (env x))
             ({Lam x body} (fun (v) (eval body (extend env x v))))
             ({App f a} ((eval f env) (eval a env)))))
         (def main ([Term t]) (eval t (fun (x) (error "unbound"))))"#,
    );
    for wanted in ["(eval t {Empty} {Halt})", "{Closure x body env}"] {
        assert!(text.contains(wanted), "{wanted} is not in\n{text}");
    }
}
