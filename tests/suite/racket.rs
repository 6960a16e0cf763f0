//! Real Racket judges every stage, the library and the classic call.

use semt::Stage;

use crate::corpus::{self, Program};
use crate::support::{Scratch, stage};

fn passes_its_own_tests(change: impl Fn(&str) -> String) {
    let programs: Vec<Program> = corpus::all()
        .into_iter()
        .map(|program| Program { text: change(&program.text), ..program })
        .collect();
    assert!(corpus::racket(&programs).iter().all(String::is_empty));
}

macro_rules! stages {
    ($($name:ident: $stage:ident,)*) => {$(
        #[test]
        #[ignore = "needs Racket"]
        fn $name() {
            passes_its_own_tests(|text| stage(text, Stage::$stage));
        }
    )*};
}

stages! {
    every_anf_stage_passes_its_tests: Anf,
    every_cps_stage_passes_its_tests: Cps,
    every_defun_stage_passes_its_tests: Defun,
    every_inline_stage_passes_its_tests: Inline,
    every_machine_passes_its_tests: Machine,
}

#[test]
#[ignore = "needs Racket"]
#[should_panic(expected = "fails in Racket")]
fn a_wrong_machine_is_caught() {
    corpus::racket(&[Program {
        name: "wrong".into(),
        text: corpus::named("cek-machine").replace("(continue k n)", "(continue k 0)"),
    }]);
}

#[test]
#[ignore = "needs Racket"]
fn the_library_passes_its_tests() {
    assert!(
        Scratch::new()
            .sh(&format!("raco test {:?}", corpus::root().join("racket-lib/tests")))
            .ok()
            .contains("tests passed")
    );
}

#[test]
#[ignore = "needs Racket"]
fn the_library_works_as_a_package() {
    let scratch = Scratch::with(
        "p.rkt",
        corpus::named("cek").replace("\"../racket-lib/idl.rkt\"", "semt/idl"),
    );
    let install = format!(
        "raco pkg install --name semt --copy --no-docs --deps fail {:?}",
        corpus::root().join("racket-lib")
    );
    assert!(
        scratch
            .sh(&format!("export PLTUSERHOME=$PWD; {install} && semt p.rkt && raco test out/p.rkt"))
            .ok()
            .contains("tests passed")
    );
}

#[test]
#[ignore = "needs Racket"]
fn init_and_self_test_need_only_the_binary() {
    let scratch = Scratch::new();
    let ran = scratch.sh("semt init d && raco make d/idl.rkt && semt d/eval.rkt -t");
    assert_eq!((ran.code, ran.err.matches("3 tests passed").count()), (Some(0), 6), "{}", ran.err);
    scratch
        .sh("sed -i 's/ 42)/ 43)/' d/eval.rkt && semt transform d/eval.rkt --stage anf -t")
        .fails(1, "tests fail in d/eval.rkt");
}
