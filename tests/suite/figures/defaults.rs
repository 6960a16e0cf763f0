//! A figure of a file that declares no notation.

use super::{figure, plain, racket, shows, without_notation};
use crate::corpus;
use crate::support::Scratch;

fn example(name: &str) -> String {
    figure(&without_notation(&corpus::named(name)))
}

#[test]
fn the_machines_of_the_literature_read_as_in_a_paper() {
    for name in ["cls", "curried", "monadic", "sestoft"] {
        insta::assert_snapshot!(name, example(name));
    }
    insta::assert_snapshot!("racket-cek", figure(&racket("cek")));
}

#[test]
fn no_grammar_of_idl_is_left_open_or_names_a_type_among_its_fields() {
    for program in corpus::evaluators() {
        let grammar =
            plain(&without_notation(&program.text), |figure| figure.only = vec!["grammar".into()]);
        let forms = grammar
            .lines()
            .filter(|row| row.contains('∈'))
            .map(|row| row.split(" | ").nth(1).unwrap());
        for forms in forms.filter(|forms| !forms.contains('→')) {
            let is_wrong = ["others", "(Any", "(Integer", "(String", "(Term", "_"]
                .iter()
                .any(|word| forms.contains(word));
            assert!(!is_wrong, "{}: {grammar}", program.name);
        }
    }
}

#[test]
fn one_type_of_list_gets_a_type_for_each_use() {
    shows(
        &example("cls"),
        &[
            "| e ∈ Value* | [], v :: e |",
            "| l ∈ Value** | [], e :: l |",
            "| s ∈ Value* | [], v :: s |",
        ],
    );
}

#[test]
fn a_frame_may_stand_on_a_stack_of_another_kind() {
    shows(
        &example("nbe"),
        &["EvalReify₁(n) :: K, Main₁", "| K ∈ ReifyCont | Halt, Stuck₁(v, n) :: K"],
    );
}

#[test]
fn a_term_that_a_mode_returns_is_no_value() {
    shows(&example("kn"), &["| t ∈ Term |", "continue-reify⟨Halt, t⟩"]);
}

#[test]
fn association_lists_are_environments_and_other_lists_of_pairs_are_not() {
    for (extend, lookup) in [
        ("(cons (cons x v) env)", "(cdr (assq e env))"),
        ("`((,x . ,v) . ,env)", "(cond [(assv e env) => cdr] [else (error \"unbound\")])"),
        ("(cons (list x v) env)", "(cadr (assoc e env))"),
    ] {
        let rules = figure(&format!(
            "#lang racket
             (define (interp e env log)
               (match e
                 [(? symbol?) {lookup}]
                 [(? number?) e]
                 [`(let ,x ,a ,b) (let ([v (interp a env log)]) (interp b {extend} (cons (cons x v) log)))]))
             (define (run e) (interp e '() '()))"
        ));
        shows(&rules, &["continue⟨k, ρ(x)⟩", "interp⟨e, ρ[x ↦ v], (x :: v) :: "]);
    }
}

#[test]
fn a_function_of_the_users_is_not_taken_for_the_librarys() {
    let rules = figure(
        "#lang racket
         (define (hash-ref table key) (vector-ref table key))
         (define (interp e env) (match e [(? number? n) (hash-ref env n)] [`(- ,a) (- (interp a env))]))",
    );
    shows(&rules, &["continue⟨k, hash-ref(ρ, n)⟩"]);
}

#[test]
fn tests_and_selectors_join_the_pattern() {
    let rules = figure(
        "#lang racket
         (struct Neg (operand)) (struct Sum (terms))
         (define (interp e)
           (cond [(number? e) e]
                 [(Neg? e) (- (interp (Neg-operand e)))]
                 [else (total (Sum-terms e))]))
         (define (total es) (if (null? es) 0 (+ (interp (car es)) (total (cdr es)))))",
    );
    shows(
        &rules,
        &[
            "| interp⟨n, k⟩ |",
            "| interp⟨Neg(e), k⟩ |",
            "| interp⟨Sum(es), k⟩ |",
            "| total⟨[], k⟩ |",
            "| total⟨e :: es, k⟩ |",
        ],
    );
}

#[test]
fn a_binding_is_substituted_only_where_it_is_sure_to_be_evaluated_once() {
    let rules = |body: &str| figure(&format!("(def main ([Integer n]) (let m (/ 1 n)) {body})"));
    shows(&rules("(+ m 1)"), &["| (1 / n) + 1 |  |"]);
    for body in ["(+ m m)", "(+ 1 (if (< n 0) m 0))", "n"] {
        shows(&rules(body), &["where m = 1 / n"]);
    }
}

#[test]
fn nothing_moves_past_an_effect() {
    let rules = figure(
        "#lang racket
         (define (interp e cell)
           (match e
             [`(swap ,a) (let* ([new (interp a cell)] [old (unbox cell)]) (set-box! cell new) old)]
             [(? number? n) n]))",
    );
    let rule = rules.lines().find(|row| row.contains("set-box!")).unwrap();
    assert!(rule.find("= unbox(").unwrap() < rule.find("do set-box!").unwrap(), "{rule}");
}

#[test]
fn a_variable_that_is_assigned_stays_a_variable() {
    let rules = figure(
        "#lang racket
         (define (interp e log)
           (cond [(null? log) (set! log (list e)) log]
                 [else (- (interp e (cdr log)))]))",
    );
    assert!(rules.contains("= [], do") && !rules.contains("[] :="), "{rules}");
}

#[test]
fn a_value_that_is_tested_for_a_type_does_not_get_the_letter_of_that() {
    let rules = figure(
        "(def go (a) (match a ([Integer n] (go \"s\")) (other other))) (def main (a) (go a))",
    );
    shows(&rules, &["| go⟨n⟩ |", "| go⟨a⟩ | a | if a ∉ Integer |"]);
}

#[test]
fn the_rule_for_other_functions_stays_only_if_there_are_any() {
    let closed = racket("cek");
    assert!(!figure(&closed).contains("apply-function-else"));
    shows(
        &figure(&closed.replace("(hash)", "(hash 'inc add1)")),
        &["apply-function-else", "and others"],
    );
}

#[test]
fn the_evaluator_comes_first() {
    let rules = figure(
        "(def-data Term Integer {Add Term Term} {Sub Term Term})
         (def both (a b) (if (eq? a 0) (eval b) (+ (eval a) (eval b))))
         (def eval (t) (match t ([Integer n] n) ({Add a b} (both a b)) ({Sub a b} (- (both a b)))))
         (def main ([Term t]) (both t t))",
    );
    assert!(rules.find("| eval-").unwrap() < rules.find("| both-").unwrap(), "{rules}");
}

#[test]
fn the_parts_of_a_figure_make_up_the_whole() {
    let text = corpus::named("nbe");
    let rows = |only: &[&str]| {
        let part =
            plain(&text, |figure| figure.only = only.iter().map(|&name| name.into()).collect());
        let is_row = |row: &&str| {
            row.starts_with('|')
                && !["| rule ", "| type ", "| ---"].iter().any(|start| row.starts_with(start))
        };
        Vec::from_iter(part.lines().filter(is_row).map(String::from))
    };
    let mut parts = [
        rows(&["grammar", "main"]),
        rows(&["eval", "continue"]),
        rows(&["reify", "continue-reify", "helpers"]),
    ]
    .concat();
    let mut whole = rows(&[]);
    parts.sort();
    whole.sort();
    assert_eq!(parts, whole);
}

#[test]
fn flags_leave_out_helpers_and_names_and_are_checked() {
    let scratch = Scratch::with("p.rkt", corpus::named("cek"));
    let bare = scratch.sh("semt transform p.rkt --emit markdown --no-helpers --no-rule-names").ok();
    assert!(
        bare.contains("| from | to |") && !bare.contains("Auxiliary") && !bare.contains("eval-App"),
        "{bare}"
    );
    scratch
        .sh("semt transform p.rkt --emit latex --only evl -o p.tex")
        .fails(1, "did you mean `eval`?");
    assert!(!scratch.path("p.tex").exists());
    scratch.sh("semt transform p.rkt --natural").fails(2, "add `--emit latex`");
    scratch.sh("semt transform p.rkt --emit latex --natural --stage cps").fails(2, "--stage");
}

#[test]
fn a_name_does_not_decide_a_type_that_the_rules_know() {
    let rules = figure(
        "#lang racket
         (define (size a) (match a [(? number? n) n] [`(+ ,x ,y) (+ (size x) (size y))]))
         (define (interp e env)
           (match e
             [(? symbol? x) (hash-ref env x)]
             [`(size ,a) (size a)]
             [`(let ,n ,a ,b) (interp b (hash-set env n (interp a env)))]))",
    );
    shows(&rules, &["(let x e e)", "size((+ a₀ a₁))"]);
}

#[test]
fn an_evaluator_that_substitutes_has_one_type_of_terms() {
    let rules = figure(
        "#lang racket
         (define (subst e x v)
           (match e
             [(? symbol? y) (if (eq? x y) v y)]
             [`(λ ,y ,b) (if (eq? x y) e `(λ ,y ,(subst b x v)))]
             [`(,f ,a) `(,(subst f x v) ,(subst a x v))]))
         (define (interp e)
           (match e
             [`(λ ,x ,b) e]
             [`(let ,x ,a ,b) (interp `((λ ,x ,b) ,a))]
             [`(,f ,a) (match (interp f) [`(λ ,x ,b) (interp (subst b x (interp a)))])]))",
    );
    shows(&rules, &["∈ Term | x, (λ x e), (let x e e), (e e) |"]);
}

#[test]
fn a_guard_that_failed_and_a_test_of_a_value_read_as_mathematics() {
    let rules = figure(
        "#lang racket
         (struct Var (name))
         (define (interp e env)
           (match e
             [(Var x) #:when (assq x env) (cdr (assq x env))]
             [(Var x) (if (equal? x env) (eq? x env) (cons 'free x))]
             [`(,(or 'and 'both) ,a ,b) (if (interp a env) (interp b env) 0)]
             [`(,op ,a ,b) (interp b env)]))",
    );
    shows(
        &rules,
        &[
            "| if x ∉ dom(ρ) |",
            "| 'and, 'both, and others |",
            "x ≡ ρ",
            "'free :: x",
            "∉ {'and, 'both}",
            "if v ≠ false",
            ":: k, false⟩",
        ],
    );
}

#[test]
fn a_store_in_a_register_is_a_store() {
    let rules = figure(
        "#lang racket
         (define (interp e store)
           (match e
             [(? number? n) (values n store)]
             [`(put ,a) (let-values ([(n s) (interp a store)]) (values n (hash-set s 0 n)))]))
         (define (run e) (let-values ([(n s) (interp e (hash))]) n))",
    );
    shows(&rules, &["| σ ∈ Store | ∅, σ[n ↦ n] |"]);
}

#[test]
fn a_test_for_a_type_stays_in_the_pattern_that_it_joins() {
    let rules = figure(
        "(def-struct {Box a})
         (def unbox #:atomic (b) (let c b) (let {Box [Integer n]} c) (let [Integer m] n) {Box c})
         (def main (b) {Box (unbox b)})",
    );
    shows(&rules, &["| m ∈ Integer |", "| unbox⟨Box(m)⟩ | Box(Box(Box(m))) |  |"]);
}

#[test]
fn every_spelling_of_an_ellipsis_is_a_repetition() {
    for ellipsis in ["...", "___", "..1", "__1", "..300"] {
        let rules = figure(&format!(
            "#lang racket
             (define (interp e)
               (match e
                 [(? number? n) n]
                 [`(first ,es {ellipsis}) (- (interp (car es)))]))"
        ));
        shows(&rules, &["interp⟨(first . es), k⟩", "es ∈ Term*"]);
    }
}
