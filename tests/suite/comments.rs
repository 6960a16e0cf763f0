//! Comments stay with the code that they are about, and change nothing else.

use semt::{Output, Pass, ReverseOptions, ReverseStage, RewriteOptions, Stage};

use crate::support::{machine, source, stage};
use crate::{corpus, shape};

#[track_caller]
fn assert_keeps(text: &str, wanted: &[&str]) {
    let machine = machine(text);
    for kept in wanted {
        assert!(machine.contains(kept), "{kept} is not in\n{machine}");
    }
}

#[test]
fn comments_stay_with_their_code_and_untouched_definitions_are_copied() {
    let untouched = "(def   double #:atomic [n]   #| odd |#\n      (* n #x2)) ; beside";
    let text = format!(
        "(def-data Term Integer {{Add Term Term}})\n{untouched}\n\n;; Above eval.\n(def eval (t)\n  (match t\n    ([Integer n] (double n)) ; a leaf\n    \
         ;; Left first.\n    ({{Add a b}}\n     (let m (eval a))\n     ;; Then right.\n     (+ m (eval b)))))\n(def main ([Term t]) (eval t))\n"
    );
    assert_keeps(
        &text,
        &[
            untouched,
            ";; Above eval.\n(def eval",
            "; a leaf\n    ([Integer n]",
            ";; Left first.\n    ({Add a b}",
            ";; Then right.\n     (eval b",
        ],
    );
}

#[test]
fn comments_on_operands_and_arms_follow_them_into_frames() {
    assert_keeps(
        "(def-data Term Integer {Sub Term Term} {If Term Term Term})
         (def eval (t)
           (match t
             ([Integer n] n)
             ({Sub a b}
              (- (eval a)    ; minuend
                 (eval b)))  ; subtrahend
             ({If c yes no}
              (if (eq? (eval c) 0) ; zero is false
                  (eval no)        ; else
                  (eval yes)))))   ; then
         (def main ([Term t]) (eval t))",
        &[
            "; minuend\n     (eval a {Sub1 b k})",
            "; subtrahend\n     (eval b {Sub2 v k})",
            "; zero is false\n     (if (eq? v 0)\n         ; else\n         (eval no k)\n         ; then\n         (eval yes k))",
        ],
    );
}

/// The definitions of `text` with a numbered comment wherever `at` stood outside strings.
fn annotate(text: &str, at: &[char]) -> (String, usize) {
    annotate_where(text, |c, previous| at.contains(&c) && !previous.is_whitespace())
}

/// With one before each character for which `is_place` holds of it and the one before.
fn annotate_where(text: &str, mut is_place: impl FnMut(char, char) -> bool) -> (String, usize) {
    let region = corpus::region(text);
    let (mut out, mut count) = (String::new(), 0);
    let (mut closer, mut previous) = (None, ' ');
    for c in region.chars() {
        match (closer, previous, c) {
            (Some('"'), '\\', _) => {}
            (Some('"'), _, '"') | (Some('\n'), _, '\n') | (Some('#'), '|', '#') => closer = None,
            (Some(_), ..) | (_, '#', ';') => {}
            (_, _, '"') => closer = Some('"'),
            (_, _, ';') => closer = Some('\n'),
            (_, '#', '|') => closer = Some('#'),
            _ if is_place(c, previous) => {
                out += &format!(" ; <{count}>{}", if c == '\n' { "" } else { "\n" });
                count += 1;
            }
            _ => {}
        }
        out.push(c);
        previous = if previous == '\\' { '_' } else { c };
    }
    (text.replace(region, &out), count)
}

fn code(text: &str) -> Vec<shape::Form> {
    shape::read(corpus::region(text))
}

/// What each pass that accepts `text` makes of it.
fn outputs(text: &str) -> Vec<(String, String)> {
    let mut outputs: Vec<_> =
        Stage::ALL.iter().map(|&to| (to.to_string(), stage(text, to))).collect();
    for &stage in ReverseStage::ALL {
        let mut options = ReverseOptions::default();
        options.stage = stage;
        outputs.push((stage.name().into(), semt::reverse(&source(text), &options).unwrap().text));
    }
    let forms = code(text);
    let types = forms.iter().filter(|form| ["def-data", "def-codata"].contains(&form.head()));
    let transpositions = types.map(|form| (Pass::Transpose, vec![form.items()[1].atom().into()]));
    for (pass, types) in Pass::ALL.iter().map(|&pass| (pass, vec![])).chain(transpositions) {
        let mut options = RewriteOptions::default();
        options.types = types;
        if let Ok(output) = semt::rewrite(&source(text), pass, &options) {
            outputs.push((pass.name().into(), output.text));
        }
    }
    outputs
}

#[test]
fn every_pass_keeps_comments_at_random_places() {
    let (mut rng, mut passes) = (fastrand::Rng::with_seed(2026), std::collections::BTreeSet::new());
    for program in corpus::all() {
        let machine = machine(&program.text);
        // A machine may have a conflict that its evaluator has not.
        let is_accepted = semt::transform(&source(&machine), &Default::default()).is_ok();
        for text in [Some(program.text), is_accepted.then_some(machine)].iter().flatten() {
            let share = rng.f32();
            let (text, count) =
                annotate_where(text, |c, _| " \n)]}".contains(c) && rng.f32() < share);
            for (pass, output) in outputs(&text) {
                for comment in (0..count).map(|i| format!("; <{i}>")) {
                    assert!(
                        output.contains(&comment),
                        "{comment} of\n{text}\nis not in {pass}:\n{output}"
                    );
                }
                assert!(
                    semt::analyze(&source(&output), &Default::default(), Default::default())
                        .is_ok(),
                    "{pass}:\n{output}"
                );
                passes.insert(pass);
            }
        }
    }
    assert_eq!(passes.len(), Stage::ALL.len() + ReverseStage::ALL.len() + Pass::ALL.len());
}

#[test]
fn a_comment_outlives_its_code() {
    assert_keeps(
        "(def-codata Counter (peek))\n(def-object Counter {At n}\n  ((peek) n)\n  ;; Add a reset.\n  )
         ;; Unused.\n(def unused () 1) ; beside\n(def main ([Integer n]) (peek {At n}))",
        &[";; Add a reset.\n    ({At n} n)", ";; Unused.\n; beside\n"],
    );
}

#[test]
fn the_comments_of_a_record_and_its_consumer_follow_their_code() {
    let text = "(def-data Stack\n  {Bottom}\n  ;; The left factor.\n  {Times n rest})
        ;; Inside out.\n(def unwind (k v) (match k ({Bottom} v) ({Times n k} (unwind k (* n v)))))
        (def down (n k) (if (< n 1) (unwind k 1) (down (- n 1) {Times n k})))
        (def main ([Integer n]) (down n {Bottom}))";
    let back = semt::reverse(&source(text), &ReverseOptions::default()).unwrap().text;
    let scott = semt::rewrite(&source(text), Pass::Scott, &RewriteOptions::default()).unwrap().text;
    insta::assert_snapshot!(back + "\n" + &scott);
}

#[test]
fn comments_do_not_change_the_code_of_any_stage() {
    for program in corpus::all() {
        for at in [&['\n'][..], &['\n', ' ']] {
            let text = annotate(&program.text, at).0;
            for &to in Stage::ALL {
                let (with, without) = (stage(&text, to), stage(&program.text, to));
                assert!(code(&with) == code(&without), "{} at {to}:\n{with}", program.name);
            }
        }
    }
}

#[test]
fn comments_do_not_change_what_a_machine_is_turned_into() {
    let mut transposed = 0;
    for program in corpus::examples() {
        let plain = machine(&program.text);
        let versions = [&annotate(&plain, &['\n', ' ']).0, &plain].map(|text| source(text));
        let assert_same = |[with, without]: [Output; 2]| {
            assert!(code(&with.text) == code(&without.text), "{}:\n{}", program.name, with.text)
        };
        assert_same(
            versions
                .each_ref()
                .map(|source| semt::reverse(source, &ReverseOptions::default()).unwrap()),
        );
        for &pass in Pass::ALL.iter().filter(|&&pass| pass != Pass::Transpose) {
            assert_same(
                versions
                    .each_ref()
                    .map(|source| semt::rewrite(source, pass, &RewriteOptions::default()).unwrap()),
            );
        }
        for declaration in code(&plain).iter().filter(|form| form.head() == "def-data") {
            let mut options = RewriteOptions::default();
            options.types = vec![declaration.items()[1].atom().into()];
            match versions.each_ref().map(|source| semt::rewrite(source, Pass::Transpose, &options))
            {
                [Ok(with), Ok(without)] => {
                    assert_same([with, without]);
                    transposed += 1;
                }
                [with, without] => {
                    assert!(with.unwrap_err().messages().eq(without.unwrap_err().messages()))
                }
            }
        }
    }
    assert!(transposed > 30, "only {transposed} types were transposed");
}
