//! `--natural`. That these rules compute what the evaluator does is tested in `src/testing/rules.rs`.

use semt::Emit;

use super::{emit, plain, racket, shows};
use crate::corpus;

fn natural(text: &str) -> String {
    plain(text, |figure| figure.natural = true)
}

#[test]
fn the_semantics_has_the_notation_and_the_closures_of_its_machine() {
    for name in ["cek", "sestoft"] {
        insta::assert_snapshot!(name, natural(&corpus::named(name)));
    }
    insta::assert_snapshot!("racket-boxes", natural(&racket("boxes")));
}

#[test]
fn a_call_that_several_clauses_look_at_is_one_premise() {
    let rules = natural(
        "(def-data Term Integer {If0 Term Term Term} {Twice Term})
         (def eval (t) (match t
           ([Integer n] n)
           ({If0 a b c} (match (eval a) (0 (eval b)) (_ (eval c))))
           ({Twice a} (+ (eval a) (eval a)))))
         (def main ([Term t]) (eval t))",
    );
    shows(
        &rules,
        &[
            "| eval⟨t₀⟩ ⇓ 0, eval⟨t₁⟩ ⇓ v |",
            "| eval⟨t₀⟩ ⇓ v, v ≠ 0, eval⟨t₂⟩ ⇓ v′ |",
            "| eval⟨t⟩ ⇓ v, eval⟨t⟩ ⇓ v′ |",
        ],
    );
}

#[test]
fn a_helper_in_tail_position_is_no_judgment() {
    shows(&natural(&corpus::named("nbe")), &["| eval-Integer |  | ρ ⊢ n ⇓ ρ(n) |", "## Auxiliary"]);
}

#[test]
fn the_user_may_choose_the_judgment() {
    let text = corpus::named("cek") + ";; notation: (eval t r) = ⟦t⟧r\n";
    shows(&natural(&text), &["⟦λx. t⟧ρ ⇓ (λx. t, ρ)"]);
    let machine = emit(&text, Emit::Markdown, |_| ());
    assert!(machine.warnings.is_empty() && !machine.text.contains('⟦'), "{}", machine.warnings);
}

#[test]
fn a_control_operator_stays_a_term_and_gets_a_note() {
    let output = emit(&racket("exceptions"), Emit::Markdown, |figure| figure.natural = true);
    let [note] = output.warnings.diagnostics() else { panic!("{}", output.warnings) };
    assert!(note.message().contains("control operator") && note.span().is_some());
    shows(&output.text, &["let/ec", "`interp⟨e₀ + e₁, ρ, h⟩ ⇓ v + v′`"]);
}

#[test]
fn an_or_evaluates_its_left_operand_once() {
    let rules = natural(
        "#lang racket\n(define (ev e) (match e [(? boolean? b) b] [`(or ,a ,b) (or (ev a) (ev b))]))",
    );
    shows(
        &rules,
        &["| ev⟨e₀⟩ ⇓ v, v ≠ false | ev⟨(or e₀ e₁)⟩ ⇓ v |", "| ev⟨e₀⟩ ⇓ false, ev⟨e₁⟩ ⇓ v |"],
    );
}

#[test]
fn a_declared_type_has_the_same_letter_at_both_ends() {
    for name in ["monadic", "nbe", "kn"] {
        let [ours, theirs] = [natural(&corpus::named(name)), super::figure(&corpus::named(name))];
        for ty in ["Term", "Result", "Neutral", "Suspension", "Env"] {
            let row = |text: &str| {
                Some(
                    text.lines()
                        .find_map(|row| row.split_once(&format!(" ∈ {ty} |")))?
                        .0
                        .to_string(),
                )
            };
            assert_eq!(row(&ours), row(&theirs), "{name}");
        }
    }
}
