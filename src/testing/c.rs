//! Compiled machines against the built-in evaluator.

use std::path::PathBuf;
use std::process::Command;

use super::random::arguments;
use super::{answered_inputs, corpus, load, sample_programs};
use crate::commands::check::Outcome;
use crate::eval::{Limits, read_arguments};
use crate::ir::Prim;
use crate::{Emit, Options, Report, RunOptions, Source, run, transform};

struct Compiled {
    _folder: tempfile::TempDir,
    program: PathBuf,
    text: String,
}

impl Compiled {
    /// `None` if the program has a conflict.
    fn new(text: &str, optimization: &str) -> Option<Compiled> {
        let code = transform(
            &Source::new("test.rkt", text).unwrap(),
            &Options { emit: Emit::C, ..Options::default() },
        )
        .ok()?
        .text;
        let folder = tempfile::tempdir().unwrap();
        let (file, program) = (folder.path().join("machine.c"), folder.path().join("machine"));
        std::fs::write(&file, &code).unwrap();
        let flags = [
            "-std=c11",
            "-Wall",
            "-Wextra",
            "-Wpedantic",
            "-Werror",
            "-fsanitize=address,undefined",
            "-fno-sanitize-recover=all",
            // Each of the thousands of runs starts sooner if it need not load these.
            "-static-libasan",
            "-static-libubsan",
            optimization,
            "-o",
        ];
        let gcc = Command::new("gcc")
            .args(flags)
            .args([&program, &file])
            .output()
            .expect("gcc is installed");
        assert!(gcc.status.success(), "{}\n{text}", String::from_utf8_lossy(&gcc.stderr));
        Some(Compiled { _folder: folder, program, text: text.into() })
    }

    /// What it prints, or the message that it fails with. The stack is far too small for recursion.
    fn run(&self, values: &[impl AsRef<str>]) -> Result<String, String> {
        let mut command = Command::new("sh");
        command
            .args(["-c", "ulimit -s 512; exec \"$@\"", "sh"])
            .arg(&self.program)
            .args(values.iter().map(AsRef::as_ref));
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        match output.status.code() {
            Some(0) if err.is_empty() => Ok(out.strip_suffix('\n').unwrap().into()),
            Some(1)
                if out.is_empty() && err.starts_with("error: ") && !err.contains("Sanitizer") =>
            {
                Err(err["error: ".len()..].into())
            }
            _ => panic!("{}\n{err}\n{}", output.status, self.text),
        }
    }

    /// Gives the number of inputs on which C had the numbers that it needed.
    fn agrees(&self, inputs: &[Vec<String>]) -> usize {
        let subject = load(&self.text);
        let compare = |values: &&Vec<String>| {
            let ours = subject.run(
                &read_arguments(&subject.unit.module, &subject.unit.symbols, values).unwrap(),
                Limits::with_fuel(Some(1_000_000)),
                &mut (),
            );
            if ours.is_silent() {
                return false;
            }
            let theirs = self.run(values);
            let agrees = match (&ours, &theirs) {
                (_, Err(message)) if is_beyond_c(message) => return false,
                (Outcome::Value(ours), Ok(theirs)) => ours.text == *theirs,
                (Outcome::Raised(text, values), Err(message)) => message.starts_with(&format!(
                    "{text}{}",
                    if values.text.len() < 200 { &values.text } else { "" }
                )),
                (Outcome::NoMatch(ours) | Outcome::Failed(ours), Err(theirs)) => {
                    theirs.lines().next() == Some(ours)
                }
                _ => false,
            };
            assert!(agrees, "on {values:?}: {ours:?}, but C says {theirs:?}\n{}", self.text);
            true
        };
        inputs.iter().filter(compare).count()
    }
}

/// C has neither big integers nor fractions.
fn is_beyond_c(message: &str) -> bool {
    message.starts_with("integer overflow") || message.contains("is no integer: use `quotient`")
}

#[test]
#[ignore = "needs gcc"]
fn every_machine_agrees_with_run_on_generated_inputs() {
    for (i, program) in corpus::all().into_iter().chain([corpus::awkward()]).enumerate() {
        let inputs = answered_inputs(&program.text, 30);
        let compared = Compiled::new(&program.text, if i % 4 == 0 { "-O2" } else { "-O0" })
            .unwrap()
            .agrees(&inputs);
        assert!(compared > inputs.len() / 2, "{}: {compared} of {}", program.name, inputs.len());
    }
}

#[test]
#[ignore = "needs gcc"]
fn random_programs_agree_with_run() {
    let programs = sample_programs(30);
    assert!(
        programs
            .iter()
            .filter_map(|text| Compiled::new(text, "-O0"))
            .map(|compiled| compiled.agrees(&arguments(&compiled.text)))
            .sum::<usize>()
            > 2 * programs.len()
    );
}

#[test]
#[ignore = "needs gcc"]
fn primitives_and_arguments_give_the_values_and_messages_of_run() {
    let branches = Prim::ALL.iter().map(|prim| prim.name()).map(|prim| {
        format!(
            "(\"{prim} 1\" ({prim} a)) (\"{prim} 2\" ({prim} a b)) (\"{prim} 3\" ({prim} a b a))"
        )
    });
    let text = format!(
        "(def-struct {{Box Integer}}) (def main ([String op] a b) (match op (\"same\" a) {}))",
        branches.collect::<String>()
    );
    let (compiled, source) =
        (Compiled::new(&text, "-O1").unwrap(), Source::new("test.rkt", text.clone()).unwrap());
    let check = |values: &[&str]| {
        let headline = |report: Report| report.messages().next().unwrap().to_string();
        let ours = run(&source, values, &RunOptions::default())
            .and_then(|run| run.result)
            .map_err(headline);
        let theirs =
            compiled.run(values).map_err(|message| message.lines().next().unwrap().to_string());
        match &ours {
            Ok(value) if value.parse::<i128>().is_ok_and(|n| !(-1 << 62..1 << 62).contains(&n)) => {
                assert!(theirs.unwrap_err().starts_with("integer overflow"))
            }
            Ok(value) if values[0].starts_with("\"/") && value.contains('/') => {
                assert!(theirs.unwrap_err().ends_with("is no integer: use `quotient`"))
            }
            _ => assert_eq!(ours, theirs, "{values:?}"),
        }
    };
    let pairs = [
        ["6", "-2"],
        ["-7", "2"],
        ["1", "0"],
        ["255", "16"],
        ["\"a\"", "\"a\""],
        ["{Box 1}", "{Box 1}"],
        ["#f", "3"],
    ];
    for prim in Prim::ALL.iter().map(|prim| prim.name()) {
        for count in 1..=3 {
            for [a, b] in pairs.iter() {
                check(&[&format!("\"{prim} {count}\""), a, b]);
            }
        }
        for [a, b] in [
            ["4611686018427387903", "1"],
            ["-4611686018427387904", "-1"],
            ["2147483648", "-2147483648"],
            ["3037000500", "3037000500"],
        ] {
            check(&[&format!("\"{prim} 2\""), a, b]);
        }
    }
    let values = [
        "( Box #| c |# #x-1F ) ; c",
        "#true",
        "4611686018427387904",
        r#""\101\x41g\u3bb\U1F642\uD83D\uDE42\e\'\0\u85\u2028""#,
        r#""\q""#,
        "\"open",
        "{Box}",
        "{Box 1 2}",
        "{Box #t}",
        "{Bin 1}",
        "{Box 1)",
        "{Box 1",
        "}",
        "x",
        "-",
        "",
        "{}",
    ];
    for value in values.iter() {
        check(&["\"same\"", value, "0"]);
    }
    check(&["1", "2", "3"]);
    check(&[]);
}

#[test]
#[ignore = "needs gcc"]
fn no_depth_overflows_the_stack_and_the_collector_keeps_what_is_live() {
    let text = "(def-data List {Nil} {Cons Any List})
                (def build #:atomic (n) (if (eq? n 0) {Nil} {Cons (number->string n) (build (- n 1))}))
                (def main ([Integer n]) (let all (build n)) (if (equal? all (build n)) all #f))";
    let expected: String =
        (1..=1_000_000).rev().map(|n| format!("{{Cons \"{n}\" ")).collect::<String>()
            + "{Nil}"
            + &"}".repeat(1_000_000);
    assert!(Compiled::new(text, "-O1").unwrap().run(&["1000000"]) == Ok(expected));
    let nested = "{Cons 1 ".repeat(12_000) + "{Nil}" + &"}".repeat(12_000);
    assert!(
        Compiled::new("(def-data List {Nil} {Cons Any List}) (def main (x) x)", "-O0")
            .unwrap()
            .run(&[&nested])
            == Ok(nested.clone())
    );
}

#[test]
#[ignore = "needs gcc"]
fn a_wrong_call_fails_with_the_message_of_run() {
    let text = "(def-struct {Box Any})
        (def two (a b) a)
        (def pick (n x) (match n (0 two) (1 (fun (y) (+ y 1))) (2 quotient) (3 Box) (4 (fun () x)) (_ x)))
        (def main ([Integer how] [Integer n] x)
          (match how (0 ((pick n x) 1)) (1 (+ 1 ((pick n x) 1 2))) (2 ((pick n x) 1 2 3)) (3 (n x)) (4 (two x)) (_ (7 x))))";
    let mut inputs = vec![];
    for (how, n) in (0..6).flat_map(|how| (0..6).map(move |n| (how, n))) {
        inputs.extend(["3", "{Box \"a\"}"].map(|x| vec![how.to_string(), n.to_string(), x.into()]));
    }
    assert_eq!(Compiled::new(text, "-O0").unwrap().agrees(&inputs), inputs.len());
}
