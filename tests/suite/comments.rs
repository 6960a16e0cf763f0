//! Comments stay with the code that they are about, and change nothing else.

use semt::{Output, Pass, ReverseOptions, RewriteOptions, Stage};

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
            _ if at.contains(&c) && !previous.is_whitespace() => {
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

#[test]
fn comments_anywhere_are_kept() {
    for program in corpus::examples() {
        for at in [&['\n'][..], &['\n', ' ']] {
            let (text, count) = annotate(&program.text, at);
            assert!(count > 3, "{} got no comments", program.name);
            let machine = machine(&text);
            for comment in (0..count).map(|i| format!("; <{i}>")) {
                assert!(machine.contains(&comment), "{comment} of\n{text}\nis not in\n{machine}");
            }
        }
    }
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
