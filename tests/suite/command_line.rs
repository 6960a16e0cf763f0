//! Files, streams and exit codes.

use crate::support::{Scratch, machine};
use crate::{corpus, generators};

const BROKEN: &str = "(def main (n) oops)";

fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.sh("semt init d").ok();
    scratch
}

#[test]
fn transform_prints_the_machine_of_a_file_or_of_standard_input() {
    let text = corpus::named("cek");
    let scratch = Scratch::with("cek.rkt", &text);
    assert_eq!(scratch.sh("semt transform cek.rkt").ok(), machine(&text));
    assert_eq!(scratch.sh("semt transform - < cek.rkt").ok(), machine(&text));
    assert_eq!(scratch.list("."), ["cek.rkt"]);
}

#[test]
fn the_classic_call_writes_to_a_folder() {
    let scratch = project();
    assert_eq!(scratch.sh("semt d/eval.rkt").ok(), "");
    assert_eq!(scratch.list("out"), ["eval.rkt"]);
    scratch.sh("semt -o all -i -d d/eval.rkt").ok();
    let stages = ["anf", "cps", "defun", "inline"]
        .iter()
        .flat_map(|stage| ["dbg", "rkt"].map(|extension| format!("eval-{stage}.{extension}")));
    assert_eq!(scratch.list("all"), stages.chain(["eval.rkt".into()]).collect::<Vec<_>>());
    assert!(scratch.read("all/eval-cps.dbg").contains("(def eval #|f"));
    assert!(!scratch.read("all/eval-cps.rkt").contains("#|"));
}

#[test]
fn a_relative_require_follows_the_output() {
    let scratch = project();
    let require = |arguments: &str, file: &str| {
        scratch.sh(&format!("semt transform {arguments}")).ok();
        scratch.read(file).lines().find(|line| line.starts_with("(require")).unwrap().to_string()
    };
    assert_eq!(require("d/eval.rkt -o d/out", "d/out/eval.rkt"), "(require \"../idl.rkt\")");
    assert_eq!(require("d/eval.rkt -o d/machine.rkt", "d/machine.rkt"), "(require \"idl.rkt\")");
    assert_eq!(
        require("d/out/eval.rkt -o d/other", "d/other/eval.rkt"),
        "(require \"../idl.rkt\")"
    );
    scratch.sh("mv d 'my d.1'").ok();
    assert_eq!(
        require("'my d.1/eval.rkt' -o .", "eval.rkt"),
        "(require (file \"my d.1/idl.rkt\"))"
    );
    assert_eq!(
        require("eval.rkt -o 'my d.1/back.rkt'", "my d.1/back.rkt"),
        "(require \"idl.rkt\")"
    );
}

#[test]
fn nothing_is_written_on_failure_or_over_the_input() {
    let scratch = project();
    scratch.write("bad.rkt", BROKEN);
    scratch.sh("semt bad.rkt -i").fails(1, "bad.rkt:1:15");
    let before = scratch.read("d/eval.rkt");
    scratch.sh("semt d/eval.rkt -i -o d/../d").fails(1, "is the input");
    scratch.sh("ln -s d/eval.rkt link.rkt && semt d/eval.rkt -o link.rkt").fails(1, "is the input");
    scratch.sh("mkdir -p taken/eval.rkt && semt d/eval.rkt -i -o taken").fails(1, "cannot write");
    assert_eq!(scratch.read("d/eval.rkt"), before);
    assert_eq!(scratch.list("."), ["bad.rkt", "d", "link.rkt", "taken"]);
    assert_eq!((scratch.list("d").len(), scratch.list("taken").len()), (2, 1));
}

#[test]
fn init_never_overwrites() {
    let scratch = Scratch::with("d/eval.rkt", "mine");
    scratch.sh("semt init d").fails(1, "exists already");
    assert_eq!((scratch.read("d/eval.rkt"), scratch.list("d").len()), ("mine".into(), 1));
}

#[test]
fn a_wrong_call_exits_2_and_a_fault_exits_1() {
    let scratch = project();
    scratch.sh("semt").fails(2, "Usage:");
    scratch.sh("semt transform").fails(2, "<FILE>");
    scratch
        .sh("semt transform d/eval.rkt --stage ssa")
        .fails(2, "anf, cps, defun, inline, machine");
    scratch.sh("semt trasform d/eval.rkt --stage cps").fails(2, "did you mean `semt transform`?");
    scratch.sh("semt trasform").fails(2, "did you mean `semt transform`?");
    scratch.sh("semt transform d/eval.rkt --atomic evl").fails(1, "did you mean `eval`?");
    assert!(scratch.sh("semt --help").ok().contains("Examples:"));
}

#[test]
fn unreadable_input_and_unwritable_output_end_cleanly() {
    let scratch = project();
    scratch.sh("semt transform missing.rkt").fails(1, "cannot read missing.rkt");
    scratch.sh("semt transform d").fails(1, "cannot read d");
    scratch.sh("semt transform d/eval.rkt -o d/idl.rkt/inside").fails(1, "cannot write");
    scratch.sh("semt transform d/eval.rkt > /dev/full").fails(1, "cannot write to standard output");
    scratch.write("wide.rkt", generators::wide_evaluator(2000));
    let ran = scratch.sh("semt transform wide.rkt | head -n 1");
    assert_eq!((ran.code, &ran.out[..], &ran.err[..]), (Some(0), "#lang racket\n", ""));
}

#[test]
fn bash_completes_commands_and_their_choices() {
    let complete = "source <(semt completions bash); COMP_WORDS=(semt tra); COMP_CWORD=1; _semt semt tra semt; echo ${COMPREPLY[*]}
                    COMP_WORDS=(semt transform --emit la); COMP_CWORD=3; _semt semt la --emit; echo ${COMPREPLY[*]}";
    assert_eq!(Scratch::new().sh(complete).ok(), "transform trace\nlatex\n");
}

#[test]
fn messages_have_no_colour_in_a_pipe() {
    let shown = Scratch::with("bad.rkt", BROKEN).sh("semt bad.rkt").err;
    assert!(!shown.contains('\x1b') && shown.contains("unbound name"), "{shown}");
}

#[test]
#[ignore = "needs script(1) for a terminal"]
fn messages_have_colour_on_a_terminal() {
    let shown = Scratch::with("bad.rkt", BROKEN)
        .sh("env -u NO_COLOR TERM=xterm script -qc 'semt bad.rkt' /dev/null")
        .out;
    assert!(shown.contains("\x1b[") && shown.contains("unbound name"), "{shown}");
}
