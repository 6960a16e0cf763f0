//! A file means to `semt` what it means to Racket, or is refused.

use crate::corpus::{self, Program};
use crate::support::{Scratch, machine, run, source};

fn module(language: &str, definitions: &str, epilogue: &str) -> String {
    format!(
        "#lang {language}\n(require \"idl.rkt\")\n; begin interpreter\n{definitions}\n; end interpreter\n{epilogue}"
    )
}

fn refusal(definitions: &str, epilogue: &str) -> Option<String> {
    let report =
        semt::transform(&source(&module("racket", definitions, epilogue)), &Default::default())
            .err()?;
    Some(report.messages().collect())
}

#[test]
fn racket_outside_the_markers_may_not_hide_what_idl_needs() {
    let program = "(def f (n) (if (< n 0) (error \"e\") ((fun (x) (neg (+ x 1))) n))) (def main (n) (* (g n) (f n)))
(def g (n) (if (< n 1) 0 (+ 1 (g (- n 1)))))";
    for (name, epilogue) in [
        ("neg", "(define (neg x) x)"),
        ("+", "(define + -)"),
        ("error", "(begin (define-values (a error) (values 1 2)))"),
        ("fun", "(struct fun (x))"),
        ("if", "(define-syntax-rule (if a b c) b)"),
        ("<", "(define ((< a) b) #t)"),
        // Only the machine has a `match`.
        ("match", "(define (match x) x)"),
    ] {
        assert_eq!(
            refusal(program, epilogue),
            Some(format!("this definition of `{name}` hides the one that IDL needs"))
        );
    }
    for harmless in [
        "(define (quotient a b) a)",
        "(module+ test (define (neg x) x))",
        "(define (h neg) (define + 1) +)",
        "#;(define + -)",
        "'(define + -)",
    ] {
        assert_eq!(refusal(program, harmless), None, "{harmless}");
    }
}

#[test]
fn no_name_may_be_defined_twice_in_racket() {
    for (name, definitions, epilogue) in [
        ("App-fun", "(def-struct {App [Any fun]}) (def-struct {App-fun})", ""),
        ("App?", "(def-struct {App}) (def-struct {App?})", ""),
        ("A-b-c", "(def-struct {A b-c}) (def-struct {A-b c})", ""),
        ("struct:A", "(def-struct {A}) (def struct:A () 1)", ""),
        ("A-x", "(def-struct {A x})", "(define (A-x a) a)"),
        ("main", "", "(define main 1)"),
    ] {
        assert_eq!(
            refusal(&format!("{definitions} (def main () 1)"), epilogue),
            Some(format!("Racket would define `{name}` twice"))
        );
    }
    let frames = "(def-data T Integer {A x1} {A-x T})
        (def f (t) (match t ({A-x t} (+ 1 (f t))) (_ 0))) (def main ([T t]) (f t))";
    assert!(!machine(frames).contains("{A-x1 "));
}

const SKIPPED: [&str; 19] = [
    "#rx\"b\"",
    "#px#\"b\"",
    "#\"b\"",
    "#(1 2)",
    "#3(1)",
    "#s(a 1)",
    "#hash((a . 1))",
    "#hasheq[]",
    "#&(1)",
    "#& 1",
    "#'(a)",
    "#`(a #,b #,@c)",
    "`(,@a)",
    ",@(a)",
    "''#(a)",
    "#ci A",
    "#\\(",
    "#;1 #(2)",
    "(#rx\"[(]\" #;#(a))",
];

fn with_skipped(datum: &str) -> String {
    format!("(def main () (string-append \"a\" #;{datum} \"c\"))")
}

#[test]
fn a_datum_comment_skips_one_whole_datum() {
    for datum in SKIPPED {
        assert_eq!(run(&with_skipped(datum), &[]), Ok("\"ac\"".into()), "{datum}");
    }
}

const AT_FORMS: &str = r#"(define a @string-append{e ::= x | (e e)})
(define b @string-append["x"]{ " ; @string-append{(} {|} })
(define c @string-append|<{ } @ |@ }>|) @;{ " ; end interpreter }
@; ( "
(module+ test (require rackunit) (check-equal? @helper[] 2) (check-equal? (main) 1))
"#;

#[test]
fn at_forms_are_racket_in_an_at_exp_file() {
    let text = module("at-exp racket", "(def helper #:atomic () 2) (def main () 1)", AT_FORMS);
    assert_eq!(machine(&text), text);
    let inside = semt::transform(
        &source(&module("at-exp racket", "(def main () @+[1])", "")),
        &Default::default(),
    );
    assert!(inside.unwrap_err().messages().eq(["IDL has no `@` forms"]));
    assert_eq!(run(&module("racket", "(def @f () 1) (def main () (@f))", ""), &[]), Ok("1".into()));
}

#[test]
#[ignore = "needs Racket"]
fn racket_agrees_on_datum_comments_and_at_forms() {
    let tests = "(module+ test (require rackunit) (check-equal? (main) \"ac\"))";
    let mut texts =
        SKIPPED.map(|datum| module("racket/base", &with_skipped(datum), tests)).to_vec();
    texts.push(module(
        "at-exp racket/base",
        "(def helper #:atomic () 2) (def main () 1)",
        AT_FORMS,
    ));
    corpus::racket(
        &texts
            .iter()
            .map(|text| Program { name: text.clone(), text: machine(text) })
            .collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "needs Racket"]
fn a_word_is_an_integer_or_a_name_exactly_if_it_is_one_to_racket() {
    let pieces =
        ["0", "1", "2", "4", "10", "#", ".", "/", "e", "s", "+", "-", "i", "@", "a", "+0i", "@0"];
    let (mut rng, mut words) = (fastrand::Rng::with_seed(2026), vec![]);
    words.extend(
        ["4/2", "#e1e3", "1#.#", "#e1.50e1", "#x#e10", "#e#b1e11", "1/0", "2+0i"].map(String::from),
    );
    for _ in 0..4000 {
        let prefix = ["", "", "", "#e", "#e", "#x", "#e#x"][rng.usize(..7)];
        let rest: String =
            (0..rng.usize(1..6)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        words.push(format!("{prefix}{rest}"));
    }
    // Racket takes long over a large exponent.
    words.retain(|word| {
        word.split(['e', 's']).skip(1).all(|part| part.len() < 5) || word == "#e1.50e1"
    });
    let scratch = Scratch::with("words", words.join("\n"));
    scratch.write(
        "judge.rkt",
        "#lang racket/base (for ([word (in-lines)])
           (define datum (with-handlers ([exn:fail? void]) (read (open-input-string word))))
           (displayln (cond [(exact-integer? datum) datum] [(symbol? datum) 'name] [else 'other])))",
    );
    let (judged, mut wrong) = (scratch.sh("racket judge.rkt < words").ok(), vec![]);
    assert_eq!(judged.lines().count(), words.len());
    for (word, theirs) in words.iter().zip(judged.lines()) {
        let ours = match semt::run::<&str>(
            &source(&format!("(def main () {word})")),
            &[],
            &Default::default(),
        ) {
            Ok(run) => run.result.unwrap().replace("#<function>", "name"),
            Err(report) if report.messages().all(|message| message.starts_with("unbound")) => {
                "name".into()
            }
            Err(_) => "other".into(),
        };
        if ours != theirs {
            wrong.push(format!("{word}: {ours}, not {theirs}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
