//! `;; notation:` comments.

use semt::Emit;

use super::{emit, figure, racket, shows, without_notation};
use crate::corpus;
use crate::support::{Scratch, machine};
use crate::trace::in_browser;

/// How `term` is shown.
fn shown(notation: &[&str], term: &str) -> String {
    let comments: String = notation.iter().map(|line| format!(";; notation: {line}\n")).collect();
    let text = format!(
        "{comments}(def-data T Integer {{Lam T T}} {{App T T}} {{Add T T}} {{Seq T T}} {{If T T T}} {{Box T}})
         (def main () {term})"
    );
    let rules = figure(&text);
    rules
        .lines()
        .find_map(|row| row.strip_prefix("| main | main() | ")?.strip_suffix(" |  |"))
        .unwrap()
        .into()
}

#[test]
fn operands_get_parentheses_where_they_could_be_misread() {
    let notation = [
        "{Lam x t} = λx. t",
        "{App a b} = a b",
        "{Add a b} = a + b",
        "{Seq a b} = a; b",
        "{If a b c} = if a then b else c",
        "{Box t} = ⟨t⟩",
    ];
    for (term, text) in [
        ("{App {Lam 1 2} 3}", "(λ1. 2) 3"),
        ("{Lam 1 {App 2 3}}", "λ1. 2 3"),
        ("{Lam 1 {Lam 2 3}}", "λ1. λ2. 3"),
        ("{App 1 {App 2 3}}", "1 (2 3)"),
        ("{App {App 1 2} 3}", "(1 2) 3"),
        ("{App 1 -2}", "1 (−2)"),
        ("{Add {App 1 2} {Add 3 4}}", "1 2 + (3 + 4)"),
        ("{Add {If 1 2 3} 4}", "(if 1 then 2 else 3) + 4"),
        (
            "{If {Add 1 2} {If 1 2 3} {If 4 5 6}}",
            "if 1 + 2 then (if 1 then 2 else 3) else if 4 then 5 else 6",
        ),
        ("{App {Box {Lam 1 2}} {Box {Seq 1 2}}}", "⟨λ1. 2⟩ ⟨(1; 2)⟩"),
        ("{Lam 1 {Seq 2 3}}", "λ1. (2; 3)"),
        ("{Seq {If 1 2 3} {Add 4 5}}", "(if 1 then 2 else 3); 4 + 5"),
        ("{Box (if {If 1 2 3} 4 5)}", "⟨((if 1 then 2 else 3) ? 4 : 5)⟩"),
    ] {
        assert_eq!(shown(&notation, term), text);
    }
    assert_eq!(
        shown(&["{Box t} = t", "{App a b} = a b"], "{App {Box {App 1 2}} {Box 3}}"),
        "(1 2) 3"
    );
    assert_eq!(shown(&["{Box t} = λt", "{App a b} = a b"], "{Box {App 1 2}}"), "λ(1 2)");
}

#[test]
fn a_field_is_a_whole_word_and_the_more_special_pattern_wins() {
    assert_eq!(shown(&["{If e t n} = let e in t then n"], "{If 1 2 3}"), "let 1 in 2 then 3");
    assert_eq!(shown(&["{App t t1} = t1·t"], "{App 1 2}"), "2·1");
    let both = ["{App a b} = a b", "{App {Lam x t} a} = let x = a in t"];
    assert_eq!(shown(&both, "{Box {App {Lam 1 2} {App 3 4}}}"), "Box(let 1 = 3 4 in 2)");
}

#[test]
fn every_notation_of_the_examples_is_used() {
    for program in corpus::examples().into_iter().chain(corpus::ordinary()) {
        for natural in [false, true] {
            let warnings =
                emit(&program.text, Emit::Latex, |figure| figure.natural = natural).warnings;
            assert!(
                !warnings
                    .messages()
                    .any(|message| message.contains("notation") || message.contains("fonts")),
                "{warnings}"
            );
        }
    }
}

#[test]
fn a_function_that_has_become_a_record_keeps_its_notation() {
    let text = without_notation(&corpus::named("curried"))
        + ";; notation: (extend r x v) = (x, v) · r\n;; notation: empty = ε\n;; notation: env = Γ";
    shows(&figure(&text), &["| Γ ∈ Env | ε, (x, v) · Γ |", "eval⟨t, (x, v) · Γ, k⟩"]);
    let text = "#lang racket
        ;; notation: (close x e r) = ⟪x, e, r⟫
        (struct Clo (env x body))
        (define (close x body env) (Clo env x body))
        (define (interp e env)
          (match e
            [(? symbol? x) (hash-ref env x)]
            [`(fn ,x ,b) (close x b env)]
            [`(,f ,a) (match (interp f env) [(Clo env2 x b) (interp b (hash-set env2 x (interp a env)))])]))";
    let rules = figure(text);
    assert!(
        rules.contains("⟪x, e, ρ⟫") && !rules.contains("Clo(") && !rules.contains("close("),
        "{rules}"
    );
}

#[test]
fn a_frame_may_have_its_stack_or_leave_it_out() {
    let cek = without_notation(&corpus::named("cek"));
    for line in ["{App1 t r} = [] (t, r)", "{App1 t r k} = [] (t, r) :: k"] {
        shows(&figure(&format!("{cek};; notation: {line}")), &["eval⟨t₀, ρ, [] (t₁, ρ) :: k⟩"]);
    }
    shows(&figure(&format!("{cek};; notation: {{App2 v k}} = k[v □]")), &["eval⟨t, ρ, k[v □]⟩"]);
    shows(&figure(&format!("{cek};; notation: {{App2 v}} = v + □")), &["eval⟨t, ρ, (v + □) :: k⟩"]);
}

#[test]
fn variables_and_modes_have_notation() {
    let cek = without_notation(&corpus::named("cek"));
    let lines = ";; notation: env = E\n;; notation: rator = M\n;; notation: rand = N\n;; notation: (eval t r k) = ⟨t | r | k⟩";
    shows(&figure(&format!("{cek}{lines}")), &["⟨App(M, N) \\| E \\| k⟩", "E ∈ Env"]);
}

#[test]
fn a_quasi_pattern_is_for_its_own_form_alone() {
    let text = racket("nbe") + ";; notation: `(,f ,a) = f a\n";
    shows(&figure(&text), &["| t ∈ Term | n, (λ t), t t |", "App₁(t₁, ρ) :: k⟩ |  |"]);
    shows(&figure(&racket("nbe")), &["App₁(t₁, ρ) :: k⟩ | if t₀ ≠ 'λ |"]);
    let text = racket("cek").replace("`(,rator ,rand)", "(list rator rand)")
        + ";; notation: `(,f ,a) = f a\n;; notation: (list '+ a b) = a ⊕ b";
    shows(&figure(&text), &["| e ∈ Term | n, x, e ⊕ e, (λ (x) e), e e |", "interp⟨e₀ e₁, ρ, k⟩"]);
    shows(&figure(&racket("letcc")), &["λxs. e", "e(es)", "| es ∈ Term* | [], e :: es |"]);
}

#[test]
fn a_wrong_notation_gets_a_located_warning_and_changes_nothing() {
    let cek = without_notation(&corpus::named("cek"));
    for (line, message) in [
        ("{Lamb x t} = λx. t", "did you mean `Lam`?"),
        ("enw = ρ", "did you mean `env`?"),
        ("`(foo ,a) = a", "names nothing"),
        ("{Lam t} = λt", "`Lam` has 2 fields, but this notation has 1"),
        ("(extend r x) = r[x]", "`extend` has 3 arguments"),
        ("{Lam x t} = λ. t", "drops `x`"),
        ("{App a b} = ab", "drops `a` and `b`"),
        ("{Lam _ t} = λt", "drops a field"),
        ("{App t t} = t t", "two fields called `t`"),
        ("{Lam x t = λx. t", "needs one name or pattern"),
        ("{Lam x t} =", "nothing after"),
        ("() = x", "no pattern"),
        ("", "needs one name or pattern"),
    ] {
        let output = emit(&format!("{cek};; notation: {line}\n"), Emit::Markdown, |_| ());
        let [warning] = output.warnings.diagnostics() else {
            panic!("{line}: {}", output.warnings)
        };
        assert!(
            output.warnings.to_string().contains(message) && warning.help().is_some(),
            "{}",
            output.warnings
        );
        assert_eq!(warning.span().unwrap().start.line, cek.lines().count() + 1);
        assert_eq!(output.text.replace('`', ""), figure(&cek));
    }
}

#[test]
fn a_comment_that_is_nearly_a_notation_is_not_lost_and_prose_is_left_alone() {
    let with = |comment: &str| {
        emit(
            &format!("{comment}\n(def-struct {{Box a}}) (def main () {{Box 1}})"),
            Emit::Markdown,
            |_| (),
        )
    };
    shows(&with("; Notation: {Box a} = ⟨a⟩").text, &["⟨1⟩"]);
    shows(&with(";; notation {Box a} = ⟨a⟩").warnings.to_string(), &["`;; notation: {Lam x t}"]);
    assert!(
        with(";; Notation: as in the paper.\n;; notation (see above) follows").warnings.is_empty()
    );
}

#[test]
fn only_comments_declare_notation_and_the_machine_keeps_them() {
    let text = "(def-struct {Box a}) (def main () {Box \"\n;; notation: {Box a} = a\"})";
    shows(&figure(text), &["Box("]);
    let cek = corpus::named("cek");
    let rules = |text: &str| figure(text).split_once("## Transitions").unwrap().1.to_string();
    assert_eq!(rules(&machine(&cek)), rules(&cek));
}

#[test]
fn any_comment_is_used_or_gets_a_warning() {
    let lefts = [
        "{Lam x t}",
        "{App1 x t}",
        "(eval x t k)",
        "`(,x ,t ...)",
        "(list)",
        "env",
        "'x",
        "#(x)",
        "{}",
        "`(. ,x)",
        "`,x",
        "(cons x . t)",
        "1",
        "`(...)",
        "`(,@x)",
        "(? x)",
    ];
    let pieces = [
        "x", "t", "k", " ", " ", "(", ")", "[", "⟩", ",", ".", ";", "::", "=", "λ", "if", "|", "₁",
        "é", "\\", "\"", "`", "\u{301}",
    ];
    let (mut random, cek) = (fastrand::Rng::with_seed(1), without_notation(&corpus::named("cek")));
    let mut used = 0;
    for _ in 0..600 {
        let right: String =
            (0..random.usize(1..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let line = format!("{} = {right}", lefts[random.usize(..lefts.len())]);
        let output = emit(&format!("{cek};; notation: {line}"), Emit::Markdown, |_| ());
        let is_used = output.text.replace('`', "") != figure(&cek);
        assert!(is_used == output.warnings.is_empty(), "{line}: {}", output.warnings);
        used += usize::from(is_used);
    }
    assert!(used > 20);
}

const MARKUP: &str = r#"</script><b>&amp; "q" \end{document} 50% #1 $ ~ ^ _ {{ `` |"#;

fn with_markup() -> Scratch {
    let notation = format!(
        ";; notation: {{Lam x t}} = x {MARKUP} t\n;; notation: env = {MARKUP}\n;; notation: eval = {MARKUP}\n"
    );
    Scratch::with("p.rkt", without_notation(&corpus::named("cek")) + &notation)
}

#[test]
#[ignore = "needs pdflatex, pdftotext, Graphviz and Chromium"]
fn notation_stays_text_in_every_form() {
    let scratch = with_markup();
    let text = scratch.sh("semt transform p.rkt --emit latex -o p.tex && pdflatex -halt-on-error p.tex > log && pdftotext p.pdf -").ok();
    shows(&text.replace([' ', '\n'], ""), &["</script><b>&amp;", "end{document}50%#1$"]);
    shows(
        &scratch.sh("semt transform p.rkt --emit dot | dot -Tsvg").ok(),
        &["&lt;/script&gt;&lt;b&gt;&amp;amp; &quot;q&quot; \\end{document}"],
    );
    let table = scratch
        .sh("semt transform p.rkt --emit markdown | sed -n '/^## Initial/,$p' | grep '^|'")
        .ok();
    assert!(table.lines().all(|row| row.replace("\\|", "").matches('|').count() == 5), "{table}");
    scratch.sh("semt trace p.rkt '{Lam \"x\" \"x\"}' --html -o trace.html").ok();
    let said = in_browser(
        &scratch,
        "say($('.value').textContent); say(document.querySelectorAll('b').length);",
        "",
    );
    assert_eq!(said, [format!("x {MARKUP} x"), "0".into()]);
}

const SELF_APPLICATION: &str = r#"'{App {Lam "x" {App "x" "x"}} {Lam "y" "y"}}'"#;

#[test]
fn a_trace_and_a_graph_show_the_notation() {
    let scratch = Scratch::with("p.rkt", corpus::named("cek"));
    let trace = scratch.sh(&format!("semt trace p.rkt {SELF_APPLICATION}")).ok();
    shows(
        &trace,
        &[
            "eval⟨(λx. x x) (λy. y), ∅, Halt⟩",
            "eval⟨x x, ∅[x ↦ (λy. y, ∅)], Halt⟩",
            "continue⟨[] (λy. y, ∅) :: Halt, (λx. x x, ∅)⟩",
        ],
    );
    let narrow = scratch.sh(&format!("semt trace p.rkt {SELF_APPLICATION} --width 50")).ok();
    assert!(
        narrow.lines().all(|line| line.chars().count() <= 50) && narrow.contains("…⟩"),
        "{narrow}"
    );
    shows(
        &scratch.sh(&format!("semt trace p.rkt {SELF_APPLICATION} --verbatim")).ok(),
        &["(eval {App {Lam \"x\""],
    );
    shows(
        &scratch.sh("semt transform p.rkt --emit dot").ok(),
        &["eval-App: eval⟨t₀ t₁, ρ, κ⟩ ⇒ eval⟨t₀, ρ, [] (t₁, ρ) :: κ⟩"],
    );
}

#[test]
#[ignore = "needs Racket and Chromium"]
fn a_trace_of_racket_and_its_page_tell_terms_from_lists() {
    let scratch = Scratch::with("p.rkt", racket("letcc"));
    let call = "\"(run '((lambda (x y) (- x y)) 5 3))\"";
    shows(
        &scratch.sh(&format!("semt trace p.rkt {call}")).ok(),
        &["apply⟨(λ[x, y]. x − y, ∅), [5, 3], Halt⟩"],
    );
    let cyclic = "semt trace p.rkt \"(run '(letrec ([f (lambda () 1)]) (f)))\" --width 120";
    shows(&scratch.sh(cyclic).ok(), &["letrec f = (λ[]. 1) in f([])", "∅[f ↦ box((λ[]. 1, ↺))]"]);
    scratch.sh(&format!("semt trace p.rkt {call} --html -o trace.html")).ok();
    let script = "press('ArrowRight'); say($('.value').textContent); say($('.frame').textContent); say($('.firing').textContent);
                  $('.frame button').click(); say($('.frame').textContent);";
    let expected = [
        "λ[x, y]. x − y",
        "App₁([5, 3], ∅) :: ↓",
        "interp-Lambdainterp⟨λxs. e, ρ, k⟩ ⇒ continue⟨k, (λxs. e, ρ)⟩",
        "App₁(…",
    ];
    assert_eq!(in_browser(&scratch, script, ""), expected);
}
