//! `semt rewrite`

use semt::{Pass, RewriteOptions, RunOptions};

use crate::corpus::{self, Program, region};
use crate::shape::{self, Form};
use crate::support::{Scratch, machine, run, source};

fn rewrite(text: &str, pass: Pass, types: &[&str]) -> String {
    let mut options = RewriteOptions::default();
    options.types = types.iter().map(|name| name.to_string()).collect();
    semt::rewrite(&source(text), pass, &options).unwrap_or_else(|report| panic!("{report}")).text
}

fn transpose(text: &str, ty: &str) -> String {
    rewrite(text, Pass::Transpose, &[ty])
}

#[test]
fn the_derived_examples_are_what_their_headers_say() {
    let [meta_codata, meta_data, data, codata] =
        ["meta-codata", "meta-data", "reify-data", "reify-codata"].map(corpus::named);
    for (from, to) in
        [(&meta_codata, &meta_data), (&meta_data, &meta_codata), (&data, &codata), (&codata, &data)]
    {
        assert_eq!(region(&transpose(from, "Val")), region(to));
    }
    assert_eq!(region(&machine(&corpus::named("ski"))), region(&corpus::named("ski-machine")));
}

const TANGLED: &str = "\
(def-data Shape {Dot} {Line Integer} {Both Shape Shape})
(def-struct {Tagged label shape})

;; The shape is not the first argument.
(def size (scale shape)
  (match shape
    ;; A dot beside anything is free.
    ({Both {Dot} other} (size scale other))
    ({Both a b} (+ (size scale a) (size scale b)))
    ({Line n} (* scale n))
    (_ scale)))

(def first-part (tagged)
  (match tagged
    ({Tagged 0 {Both a _}} a)
    ({Tagged _ whole} whole)))

(def main ([Integer label] [Shape shape])
  (size (+ label 2) (first-part {Tagged label shape})))
";

#[test]
fn transposition_disentangles_first_and_then_is_its_own_inverse() {
    let codata = transpose(TANGLED, "Shape");
    insta::assert_snapshot!(codata);
    let mut options = semt::CheckOptions::default();
    (options.against, options.cases) = (Some(source(&codata)), Some(2000));
    assert!(semt::check(&source(TANGLED), &options).unwrap().passed);
    let data = transpose(&codata, "Shape");
    assert_eq!(transpose(&transpose(&data, "Shape"), "Shape"), data);
}

#[test]
fn all_commands_accept_codata() {
    let scratch = Scratch::with("p.rkt", corpus::named("reify-codata"));
    let commands = "set -e; term='{Lam {App {Lam {Var 0}} {Var 0}}}'; semt run p.rkt \"$term\"; {
        semt trace p.rkt \"$term\"; semt check p.rkt --cases 50; semt analyze p.rkt; semt reverse p.rkt
        for form in latex markdown dot redex c; do semt transform p.rkt --emit $form; done
        for pass in lift closures step scott; do semt rewrite $pass p.rkt; done
    } > /dev/null";
    assert_eq!(scratch.sh(commands).ok(), "{Lam {Var 0}}\n");
    assert!(scratch.sh("semt transform p.rkt --stage cps").ok().contains("(reify level k)"));
}

#[test]
fn each_pass_on_a_small_evaluator() {
    let cek = corpus::named("cek-evaluator");
    for pass in [Pass::Lift, Pass::Closures, Pass::Step] {
        insta::assert_snapshot!(pass.name(), region(&rewrite(&cek, pass, &[])));
    }
    for pass in [Pass::Scott, Pass::Church, Pass::Parigot] {
        insta::assert_snapshot!(pass.name(), rewrite(LISTS, pass, &[]));
    }
}

fn lambdas(form: &Form) -> Vec<&Form> {
    (form.head() == "fun")
        .then_some(form)
        .into_iter()
        .chain(form.items().iter().flat_map(lambdas))
        .collect()
}

#[test]
fn lifting_leaves_only_partial_applications_and_closure_conversion_no_fun() {
    let mut partial_applications = 0;
    for program in corpus::all() {
        let lifted = rewrite(&program.text, Pass::Lift, &[]);
        let forms = shape::read(region(&lifted));
        for fun in forms.iter().flat_map(lambdas).map(shape::Function::new) {
            partial_applications += 1;
            let parts: Vec<&str> = fun.body[0].items().iter().map(Form::atom).collect();
            assert!(
                fun.body.len() == 1
                    && shape::definition(&forms, parts[0]).is_some()
                    && parts.ends_with(&fun.params)
                    && !parts.contains(&""),
                "{lifted}"
            );
        }
        assert_eq!(rewrite(&lifted, Pass::Lift, &[]), lifted);
        assert!(
            shape::read(region(&rewrite(&program.text, Pass::Closures, &[])))
                .iter()
                .flat_map(lambdas)
                .next()
                .is_none(),
            "{}",
            program.name
        );
    }
    assert!(partial_applications > 20, "only {partial_applications} functions were left");
}

/// Builds a list, and takes its tail if asked.
const LISTS: &str = "\
(def-data List {Nil} {Cons Integer List})
(def up-to (n) (if (eq? n 0) {Nil} {Cons n (up-to (- n 1))}))
(def tail (xs) (match xs ({Nil} (error \"empty\")) ({Cons _ rest} rest)))

(def main ([Integer n] [Boolean shorten])
  (let xs (up-to n))
  (let _ (if shorten (tail xs) xs))
  n)
";

#[test]
fn a_tail_is_constant_for_scott_and_parigot_and_linear_for_church() {
    let costs = |pass: Pass| {
        let encoded = rewrite(LISTS, pass, &["List"]);
        assert_eq!(
            (run(&encoded, &["3", "#t"]), run(&encoded, &["0", "#t"])),
            (Ok("3".into()), Err("empty".into()))
        );
        let steps = |n: &str, shorten: &str| {
            semt::run(&source(&encoded), &[n, shorten], &RunOptions::default()).unwrap().steps
        };
        ["10", "100", "1000"].map(|n| steps(n, "#t") - steps(n, "#f"))
    };
    assert_eq!(
        [Pass::Scott, Pass::Parigot, Pass::Church].map(costs),
        [[3, 3, 3], [3, 3, 3], [46, 406, 4006]]
    );
}

#[test]
fn what_cannot_be_rewritten_is_skipped_or_refused_by_name() {
    let scratch = Scratch::with(
        "p.rkt",
        "(def-data T Integer {A})\n(def-data Box {Box n})\n(def open (x) (match x ({Box n} n) (_ 0)))\n(def main ([T t]) (+ (open t) (open {Box 1})))",
    );
    let calls = [
        "scott p.rkt",
        "church p.rkt --type T,Box",
        "transpose p.rkt --type T",
        "transpose p.rkt --type Box",
        "transpose p.rkt",
        "lift p.rkt --type T",
    ];
    let shown = calls.map(|arguments| {
        let ran = scratch.sh(&format!("semt rewrite {arguments}"));
        assert_eq!(ran.out.is_empty(), ran.code != Some(0));
        format!("$ semt rewrite {arguments}\n{}exit {}\n", ran.err, ran.code.unwrap())
    });
    insta::assert_snapshot!(shown.join("\n"));
}

macro_rules! passes {
    ($($name:ident: $pass:ident,)*) => {$(
        #[test]
        #[ignore = "needs Racket"]
        fn $name() {
            let changed = |program: Program| Some(rewrite(&program.text, Pass::$pass, &[])).filter(|text| *text != program.text).map(|text| Program { text, ..program });
            assert!(corpus::racket(&corpus::all().into_iter().filter_map(changed).collect::<Vec<_>>()).len() > 8);
        }
    )*};
}

passes! {
    lifted_programs_pass_their_tests: Lift,
    closure_converted_programs_pass_their_tests: Closures,
    explicit_machines_pass_their_tests: Step,
    scott_encodings_pass_their_tests: Scott,
    church_encodings_pass_their_tests: Church,
    parigot_encodings_pass_their_tests: Parigot,
}

#[test]
#[ignore = "needs Racket"]
fn transposed_programs_pass_their_tests() {
    let cases = [
        ("bidirectional-stlc", "Type"),
        ("callcc", "Term"),
        ("coroutines", "Step"),
        ("deep-handlers", "Tree"),
        ("regex-matcher", "Word"),
        ("cek-machine", "Cont"),
        ("secd", "Stack"),
    ];
    corpus::racket(&cases.map(|(name, ty)| Program {
        name: name.into(),
        text: transpose(&corpus::named(name), ty),
    }));
}
