//! `--emit coq` and `check --prove`, with Coq as the judge.

use std::collections::BTreeSet;

use semt::{Emit, Options, Stage};

use crate::generators::conditionals;
use crate::support::{Scratch, derive, options, source};
use crate::{coq, corpus};

fn proof_with(text: &str, change: impl FnOnce(&mut Options)) -> String {
    let mut options = options(change);
    options.emit = Emit::Coq;
    derive(text, &options)
}

fn proof(text: &str) -> String {
    proof_with(text, |_| {})
}

fn header(file: &str) -> String {
    Vec::from_iter(file[..file.find("*)").unwrap()].split_whitespace()).join(" ")
}

fn assert_proved(files: Vec<(String, String)>) {
    assert_eq!(coq::unproved(&files), Vec::<String>::new());
}

#[test]
#[ignore = "needs Coq"]
fn every_program_is_proved() {
    let mut programs = corpus::all();
    let is_pure = |name: &str| ["cek", "krivine"].contains(&name);
    programs.extend(corpus::ordinary().into_iter().filter(|program| is_pure(&program.name)));
    programs.push(corpus::awkward());
    assert_proved(
        programs.iter().map(|program| (program.name.clone(), proof(&program.text))).collect(),
    );
}

#[test]
#[ignore = "needs Coq"]
fn earlier_stages_and_flags_are_proved() {
    type Change = fn(&mut Options);
    let variants: [(&str, Change); 12] = [
        ("cek", |options| options.stage = Stage::Defun),
        ("dead-code", |options| options.stage = Stage::Defun),
        ("meta-codata", |options| options.stage = Stage::Defun),
        ("monadic", |options| options.stage = Stage::Inline),
        ("no-defun-mix", |options| options.stage = Stage::Inline),
        ("shift-reset", |options| options.stage = Stage::Inline),
        ("imperative", |options| options.no_focus = true),
        ("monadic", |options| options.no_focus = true),
        ("imperative", |options| options.focus = vec!["eval".into()]),
        ("imperative", |options| options.atomic = vec!["eval".into()]),
        ("cek", |options| options.no_defun = vec!["eval#1".into()]),
        ("nbe", |options| options.atomic = vec!["reify".into()]),
    ];
    let file = |(name, change)| (String::from(name), proof_with(&corpus::named(name), change));
    assert_proved(variants.map(file).into());
}

/// Each needs a rule of the checker, or a guess of the search, that the examples do without.
const AWKWARD: [&str; 9] = [
    // A function whose result takes no argument is uncurried.
    "(def f (n) (fun () (if (< n 1) n ((f (- n 1)))))) (def main ([Integer n]) ((f n)))",
    // The same call waits twice for its arguments.
    "(def f (n) (fun (x) x)) (def main ([Integer n]) ((f n) ((f n) (quotient 1 n))))",
    // Two calls look alike, and the first is dropped.
    "(def second #:atomic (a b) {Pair b b}) (def-struct {Pair a b})
     (def main ([Integer n]) (second (* n n) (* n n)))",
    // A recursive call that cannot fail is made later.
    "(def-data List {Nil} {Cons Integer List})
     (def size (l) (match l ({Nil} 0) ({Cons _ l} (+ 1 (size l)))))
     (def sum (l) (match l ({Nil} 0) ({Cons n l} (+ (quotient 1 n) (size l) (sum l)))))
     (def main ([List l]) (sum l))",
    // A branch that no input takes becomes an error.
    "(def-data T {A} {B}) (def id #:atomic (x) x) (def twice (x) (+ x x))
     (def main ([Integer n]) (+ (twice n) ((match {A} ({A} id) ({B} twice)) n)))",
    // A pattern repeats a name, and a constructor is a value.
    "(def-struct {Pair a b}) (def call (f a b) (f a b))
     (def main (x y) (match (call Pair x y) ({Pair a a} 1) (_ (error \"differ\" x main))))",
    // A function that is applied to itself is inlined and uncurried, past another call.
    "(def id (x) x) (def eval (ev) (fun (t r) (fun #:no-defun () r)))
     (def z (f) ((fun (x) (x x)) (fun (x) (f 0)))) (def main (t) ((z eval) t (id 1)))",
    // An uncurried function gets the wrong number of arguments.
    "(def eval (ev) (fun (t r) 0)) (def z (f) (fun (x) (f 0))) (def main (t) ((z eval) t 0))",
    "(def loop () (loop)) (def main () (loop))",
];

#[test]
#[ignore = "needs Coq"]
fn moved_calls_dead_code_and_many_paths_are_proved() {
    let programs = AWKWARD.map(String::from).into_iter().chain([conditionals(40)]);
    assert_proved(programs.map(|text| (text.clone(), proof(&text))).collect());
}

#[test]
#[ignore = "needs Coq"]
fn an_axiom_is_found_among_files_that_are_checked_together() {
    let right = proof("(def main () 1)");
    let wrong = right.replace("apply every_machine_is_deterministic. Qed.", "Admitted.");
    let failed = coq::unproved(&[("right".into(), right), ("wrong".into(), wrong)]);
    assert!(failed.len() == 1 && failed[0].starts_with("wrong: Ok(\"Axioms:"), "{failed:?}");
}

#[test]
fn a_proof_grows_with_the_conditionals_and_not_with_the_paths() {
    let size = |n| {
        let file = proof(&conditionals(n));
        file.len() - coq::library(&file).len()
    };
    assert!(size(40) < 5 * size(10));
}

#[test]
#[ignore = "needs Coq"]
fn a_fault_planted_in_the_printed_machine_makes_coq_fail() {
    let faults = [
        ("factorial", "continue(k, 1)", "continue(k, 0)"),
        ("factorial", "n * v", "n + v"),
        ("factorial", "n < 0", "n <= 0"),
        ("factorial", "\"negative argument\"(n)", "\"negative\"(n)"),
        ("factorial", "\"negative argument\"(n)", "\"negative argument\"(0)"),
        ("factorial", "error \"negative argument\"(n)", "stuck"),
        ("factorial", "Factorial1[n, k])", "k)"),
        // These two machines loop where the evaluator ends, and are otherwise right.
        ("factorial", "continue(k, 1)", "factorial(n, k)"),
        ("factorial", "(* continue-Halt *) v", "continue(k, v)"),
        ("cek-integers", "left - v", "v - left"),
        (
            "cek-integers",
            "eval(left, env, Add1[right, env, k])",
            "eval(right, env, Add1[left, env, k])",
        ),
        ("cek-integers", "eval(no, env, k)", "eval(yes, env, k)"),
        ("cek-integers", "extend(env, x, v)", "env"),
        ("cek-integers", "Closure[x, body, env])", "Closure[x, body, empty_env])"),
        ("cek-integers", "| n : Integer", "| n"),
        ("cek-integers", "| Sub2[left, k]", "| Add2[left, k]"),
        ("cek-integers", "then value else env(x)", "then value else value"),
        ("monadic", "continue(k, Res[s], v)", "continue(k, Res[s], s)"),
        ("monadic", "$(-1)", "1"),
        ("imperative", "SeqWhile1[statement, k]", "k"),
    ];
    let plant = |(name, right, wrong): (&str, &str, &str)| {
        let file = proof(&corpus::named(name));
        let (before, machine) = file.split_once("Definition machine").unwrap();
        assert!(machine.find(right).unwrap() < machine.find("End User.").unwrap(), "{right}");
        format!("{before}Definition machine{}", machine.replacen(right, wrong, 1))
    };
    for (fault, error) in faults.iter().zip(coq::errors(&faults.map(plant))) {
        assert!(error.contains("has flaws"), "{fault:?}: {error}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn names_and_strings_stay_text_whatever_they_spell() {
    let library = proof("(def main () 1)");
    let keywords =
        "by cofix exists2 for mod using where Axiom Eval Parameter Prop SProp Set Type IF";
    let words = library.split(|c: char| !c.is_ascii_alphabetic()).chain(keywords.split(' '));
    let is_free = |word: &&str| !["", "main", "Integer", "String", "Boolean", "Any"].contains(word);
    let words: BTreeSet<&str> = words.filter(is_free).collect();
    let (tags, names): (Vec<&str>, Vec<&str>) =
        words.iter().partition(|word| word.starts_with(char::is_uppercase));
    let tags = String::from_iter(tags.iter().map(|tag| format!("{{{tag}}} ")));
    let odd = "|*)| |(*| |a\"b| |x y| x-y x_y |x'| |1| é 日本 λ";
    let text = r#"*) \" (* Axiom no : False. (*\n\r\t é"#;
    let program = format!(
        "(def-data Tag* {tags} {{|Rule*)\"| Tag*}})
         (def all* ({} {odd}) |*)|)
         (def |*) f| (t*) (match t* ({{|Rule*)\"| t*}} (not (|*) f| t*))) (\"{text}\" all*) (_ (error \"{text}\" \"\"))))
         (def main ([Tag* outcome] runs [String user] |end|) (|*) f| runs))",
        names.join(" ")
    );
    let mut options = Options::default();
    options.emit = Emit::Coq;
    let source = semt::Source::new("*) \" (*.rkt", program).unwrap();
    let file = semt::transform(&source, &options).unwrap_or_else(|report| panic!("{report}")).text;
    assert_proved(vec![("words".into(), file)]);
}

#[test]
fn a_file_starts_with_the_claim_and_the_programs_and_ends_with_the_assumptions() {
    let file = proof(&corpus::named("cek"));
    let user = &file[file.find("Module User.").unwrap()..file.find("End User.").unwrap()];
    let theorems = &file[file.find("(** * The theorems").unwrap()..];
    insta::assert_snapshot!(format!(
        "{}*)\n\n{user}\n{theorems}",
        &file[..file.find("*)").unwrap()]
    ));
    assert!(file.find("End User.") < file.find("(** * The model"));
}

#[test]
fn the_rules_have_the_names_that_the_figure_gives_them() {
    for name in ["cek-integers", "imperative", "short-circuit"] {
        let text = corpus::named(name);
        let (file, figure) = (proof(&text), crate::support::verbatim(&text));
        let rows = figure.split("## Transitions").nth(1).unwrap().split("\n## ").next().unwrap();
        let rules = Vec::from_iter(
            rows.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()),
        );
        assert!(!rules.is_empty());
        for rule in rules {
            assert!(file.contains(&format!("(* {rule} *)")), "{name}: {rule}");
        }
    }
}

#[test]
fn the_header_says_where_the_model_differs_if_the_program_can_tell() {
    let of =
        |body: &str| header(&proof(&format!("(def-struct {{P a b}}) (def main (a b) {body})")));
    assert!(!of("(+ a b)").contains("unlike in Racket"));
    assert!(of("(/ a b)").contains("a division that leaves a fraction fails"));
    assert!(of("((if a eq? +) a b)").contains("eq? is false on records"));
    assert!(of("(match {P a b} ({P x x} x))").contains("no function is equal to itself"));
    let cek = corpus::ordinary().into_iter().find(|program| program.name == "cek").unwrap();
    assert!(header(&proof(&cek.text)).contains("translated into IDL"));
}

#[test]
fn the_header_says_if_the_theorem_says_little() {
    let of = |data: &str, body: &str| {
        header(&proof(&format!("(def-data T {{Two T T}} {data}) (def main ([T t]) {body})")))
    };
    assert!(of("", "1").contains("The theorem says nothing: `T` has no finite value"));
    assert!(of("Integer", "(fun () t)").contains("`main` gives only functions"));
    let plain = of("{Leaf}", "(match t ({Leaf} 1) (_ main))");
    assert!(!plain.contains("says nothing"), "{plain}");
}

#[test]
fn what_the_translation_of_racket_would_change_is_refused() {
    let refusal = |options: &str, value: &str| {
        let text = format!(
            "#lang racket\n(struct p {options})\n\
             (define (run e) (match e [`(f ,a) (+ 1 (run a))] [_ {value}]))"
        );
        semt::prove(&source(&text), &Options::default()).err().map(|report| report.to_string())
    };
    for (options, named) in [
        ("(x) #:guard (λ (x name) (+ x 1))", "`#:guard`"),
        ("(x) #:transparent #:property prop:procedure 0", "`#:property`"),
        ("(x [y #:auto])", "`#:auto`"),
    ] {
        assert!(refusal(options, "(p-x (p e))").unwrap().contains(named), "{options}");
        assert_eq!(refusal(options, "e"), None);
    }
    assert_eq!(refusal("(x) #:property prop:custom-write void", "(p-x (p e))"), None);
    assert!(refusal("(x)", "(symbol? (number->string e))").unwrap().contains("side by side"));
}

#[test]
fn ordinary_racket_outside_the_model_is_refused_at_its_first_such_form() {
    let text = "#lang racket\n(define (run e)\n  (match e\n    [(list a b) (begin (displayln a) (+ (run a) (run b)))]\n    [n (vector n)]))";
    let report = semt::prove(&source(text), &Options::default()).err().unwrap().to_string();
    assert!(report.contains("`--emit coq` cannot express `displayln`"), "{report}");
    assert!(report.contains("test.rkt:4:"), "{report}");
}

#[test]
#[ignore = "needs Coq"]
fn check_proves_with_coqc_and_leaves_nothing_behind() {
    let scratch = Scratch::with("my-cek.rkt", corpus::named("cek"));
    // This `coqc` calls the real one, and keeps the file and the answer.
    let spy = r#"cp "$2" "$HERE/given.v" && "$COQC" "$@" > "$HERE/said" && cat "$HERE/said""#;
    scratch.write("bin/coqc", format!("#!/bin/sh\n{spy}\n"));
    let setup = "chmod +x bin/coqc; mkdir tmp; export HERE=$PWD COQC=$(command -v coqc)";
    let check = "PATH=$PWD/bin:$PATH TMPDIR=tmp semt check my-cek.rkt --prove";
    let said = scratch.sh(&format!("{setup}; {check}")).ok();
    assert!(said.starts_with("proved: ") && said.contains("eq? is false on records"), "{said}");
    assert!(scratch.list("tmp").is_empty());
    assert_eq!(scratch.read("said"), "Closed under the global context\n".repeat(2));
    // `transform` writes the text that Coq has just accepted, under a name that Coq takes.
    scratch.sh("semt transform my-cek.rkt --emit coq -o out && diff given.v out/my_cek.v").ok();
    scratch.sh("echo > out/my_cek.v && coqc out/my_cek.v").ok();
}

#[test]
fn check_believes_only_a_coqc_that_has_closed_both_theorems() {
    let scratch = Scratch::with("p.rkt", corpus::named("factorial"));
    let with = |script: &str| {
        scratch.write("bin/coqc", format!("#!/bin/sh\n{script}\n"));
        scratch.sh("chmod +x bin/coqc; PATH=$PWD/bin:$PATH semt check p.rkt --prove")
    };
    with("true").fails(1, "Coq does not accept the proof");
    with("echo Axioms: magic; echo Closed under the global context")
        .fails(1, "`coqc` says: Axioms: magic");
    let ran =
        with("echo 'Error: Tactic failure: step 2 has flaws: [Unproved 2 None].' >&2; exit 1");
    ran.fails(1, "the proof stops at the rules of `factorial`");
    ran.fails(1, "p.rkt:");
    with("kill -TERM $PPID; exec sleep 60").fails(143, "Coq has been stopped");
    scratch
        .sh("semt=$(command -v semt); PATH=/nowhere $semt check p.rkt --prove")
        .fails(1, "cannot run `coqc`");
}

#[test]
#[ignore = "needs Coq"]
fn what_coq_says_of_a_flaw_leads_to_its_function() {
    let proof = semt::prove(&source(&corpus::named("factorial")), &Options::default()).unwrap();
    let wrong = proof.text.replacen("continue(k, n * v)", "continue(k, v)", 1);
    let said = coq::compile(&wrong).unwrap_err();
    let report = proof.verdict(false, &said).unwrap_err().to_string();
    assert!(report.contains("the proof stops at the rules of `continue`"), "{report}");
}

#[test]
fn wrong_calls_are_refused() {
    let scratch = Scratch::with("p.rkt", corpus::named("factorial"));
    scratch.sh("semt transform p.rkt --emit coq --stage cps").fails(2, "needs a machine");
    scratch.sh("semt check p.rkt --prove --against p.rkt").fails(2, "cannot be used with");
    scratch.sh("semt transform p.rkt --emit coq -o my-proof.v").fails(0, "it takes my_proof.v");
}
