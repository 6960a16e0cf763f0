//! The speed targets, each a ratio of two measurements taken in this run.
//!
//! `cargo bench` runs them all; `cargo bench -- scaling` those whose name contains the word.
//! It needs `racket`, `gcc`, `coqc` and GNU `time`, and fails if a target is missed.

#[path = "../tests/common/coping.rs"]
mod coping;
#[path = "../tests/common/coq.rs"]
mod coq;
#[path = "../tests/common/generators.rs"]
mod generators;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const SEMT: &str = env!("CARGO_BIN_EXE_semt");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn main() -> ExitCode {
    let scratch = tempfile::tempdir().expect("a scratch folder");
    std::env::set_current_dir(scratch.path()).expect("the scratch folder exists");
    fs::copy(Path::new(ROOT).join("racket-lib/idl.rkt"), "idl.rkt").expect("the Racket library");
    let filter: String =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut table = Table { missed: 0 };
    let benchmarks: [(&str, Benchmark); 7] = [
        ("scaling", scaling),
        ("limits", limits),
        ("start-up", start_up),
        ("ordinary", ordinary),
        ("run", run),
        ("compiled", compiled),
        ("proofs", proofs),
    ];
    for (name, benchmark) in benchmarks.into_iter().filter(|(name, _)| name.contains(&filter)) {
        println!("\n{name}");
        benchmark(&mut table);
    }
    if table.missed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

type Benchmark = fn(&mut Table);

struct Table {
    missed: usize,
}

impl Table {
    fn row(&mut self, what: &str, [measured, baseline]: [f64; 2], unit: &str, most: f64) {
        let ratio = measured / baseline;
        self.missed += usize::from(ratio > most);
        let verdict = if ratio > most { "MISSED" } else { "ok" };
        println!(
            "  {what:<44} {measured:>8.1} / {baseline:>7.1} {unit} = {ratio:>5.2}  (at most {most}) {verdict}"
        );
    }
}

fn write(name: &str, text: &str) {
    fs::write(name, text).expect("the scratch folder is writable");
}

fn example(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/idl-examples/{name}.rkt"))
        .expect("an example")
        .replace("../racket-lib/", "")
}

fn output(command: &[&str]) -> String {
    let output = Command::new(command[0])
        .args(&command[1..])
        .output()
        .unwrap_or_else(|error| panic!("{}: {error}", command[0]));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// The shortest wall time of each command, in milliseconds. They take turns, so that all meet the same noise.
fn times<const N: usize>(rounds: usize, commands: [&[&str]; N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (command, best) in commands.iter().zip(&mut best) {
            let start = Instant::now();
            let status = Command::new(command[0])
                .args(&command[1..])
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status();
            assert!(status.is_ok_and(|status| status.success()), "{} failed", command[0]);
            *best = best.min(start.elapsed().as_secs_f64() * 1000.0);
        }
    }
    best
}

/// In megabytes.
fn peak_memory(command: &[&str]) -> f64 {
    output(&[&["time", "-o", "peak", "-f", "%M"], command].concat());
    fs::read_to_string("peak")
        .ok()
        .and_then(|kilobytes| kilobytes.trim().parse::<f64>().ok())
        .expect("GNU time reports")
        / 1024.0
}

fn scaling(table: &mut Table) {
    type Generator = fn(usize) -> String;
    let shapes: [(&str, Generator, usize); 3] = [
        ("term forms", generators::wide_evaluator, 2000),
        ("serious lets", generators::long_block, 1000),
        ("chained helpers", generators::helper_chain, 2000),
    ];
    for (name, generate, n) in shapes {
        write("small.rkt", &generate(n));
        write("large.rkt", &generate(10 * n));
        let commands = ["large.rkt", "small.rkt"].map(|file| [SEMT, "transform", file]);
        table.row(
            &format!("time, {} / {n} {name}", 10 * n),
            times(25, [&commands[0], &commands[1]]),
            "ms",
            15.0,
        );
        table.row(
            &format!("memory, {} / {n} {name}", 10 * n),
            commands.map(|command| peak_memory(&command)),
            "MB",
            13.0,
        );
    }
}

/// No time is measured: each command must give its answer, on a small stack and in bounded memory.
fn limits(_: &mut Table) {
    let folder = Path::new(SEMT).parent().expect("the folder of the binary");
    let bash = |command: &str| {
        let script = format!("PATH=$1:$PATH; {command}");
        output(&["bash", "-o", "pipefail", "-c", &script, "bash", &folder.to_string_lossy()])
    };
    for (name, program, argument, value) in [
        ("10000 serious lets", generators::long_block(10_000), "5", "10005"),
        ("20000 term forms", generators::wide_evaluator(20_000), "{F19999 {F2 \"it\" 10} 1}", "21"),
        ("10000 chained helpers", generators::helper_chain(10_000), "0", "10000"),
        ("10000 operands of `and`", generators::long_and(10_000), "3", "3"),
    ] {
        write("p.rkt", &program);
        coping::every_command_copes(bash, argument, value);
        println!("  every command copes with {name}");
    }
}

fn examples() -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(format!("{ROOT}/idl-examples"))
        .expect("the examples")
        .flatten()
        .map(|entry| entry.path())
        .collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rkt"));
    files.sort();
    files
}

fn start_up(table: &mut Table) {
    for file in examples() {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        table.row(
            &format!("transform {name} / --version"),
            times(200, [&[SEMT, "transform", &file.to_string_lossy()], &[SEMT, "--version"]]),
            "ms",
            2.0,
        );
    }
}

/// Evaluators in ordinary Racket.
fn ordinary(table: &mut Table) {
    write("small.rkt", &generators::racket_evaluator(400));
    write("large.rkt", &generators::racket_evaluator(4000));
    let [large, small] = ["large.rkt", "small.rkt"].map(|file| [SEMT, "transform", file]);
    table.row(
        "transform 400 lines / --version",
        times(200, [&small, &[SEMT, "--version"]]),
        "ms",
        3.0,
    );
    table.row("time, 4000 / 400 lines", times(50, [&large, &small]), "ms", 15.0);
    let two = "(λ (f) (λ (x) (f (f x))))";
    let twenty = format!("(λ (f) (λ (x) {}x{}))", "(f ".repeat(20), ")".repeat(20));
    let indices = |n: usize| format!("(λ (λ {}0{}))", "(1 ".repeat(n), ")".repeat(n));
    let records =
        |n: usize| format!("(Lam (Lam {}(Var 0){}))", "(App (Var 1) ".repeat(n), ")".repeat(n));
    let sums = "(for/fold ([e (open-box (new-box (num 1)))]) ([_ 16]) (add e e))";
    let fibonacci = "(fun fib (n) ifz n then 0 else ifz -(n, 1) then 1 else -((fib -(n, 1)), -(0, (fib -(n, 2)))) 24)";
    for (name, call, term) in [
        ("cek", "run", format!("'((({twenty} {two}) (λ (n) (+ n 1))) 0)")),
        (
            "krivine",
            "(λ (term) (interp term '()))",
            format!("(App (App (App {} {}) (Lam (Var 0))) (Num 0))", records(21), records(2)),
        ),
        ("nbe", "normalize", format!("'((({} {}) (λ 0)) (λ 0))", indices(21), indices(2))),
        ("boxes", "run", sums.into()),
        ("procedures", "run", format!("{fibonacci:?}")),
    ] {
        let file = format!("{ROOT}/examples/{name}.rkt");
        let texts =
            [output(&[SEMT, "transform", &file]), fs::read_to_string(&file).expect("an example")];
        let timer = "(require (only-in racket/base module+ void current-inexact-milliseconds))";
        let times =
            texts.map(|text| racket_time(&format!("{text}\n{timer}\n(define main {call})"), &term));
        table.row(&format!("machine / evaluator in Racket, {name}"), times, "ms", 2.0);
    }
}

/// The shortest time that compiled Racket spends in `main`, which leaves start-up aside.
fn racket_time(program: &str, argument: &str) -> f64 {
    let timed = format!(
        "(define term {argument}) (define start (current-inexact-milliseconds)) (void (main term)) (display (- (current-inexact-milliseconds) start))"
    );
    write("timed.rkt", &format!("{program}\n(module+ main {timed})"));
    output(&["raco", "make", "timed.rkt"]);
    (0..5)
        .map(|_| output(&["racket", "timed.rkt"]).trim().parse().expect("a time"))
        .fold(f64::INFINITY, f64::min)
}

fn run(table: &mut Table) {
    let (cek, [long, short]) = (example("cek"), [20, 16].map(generators::church_power));
    write("cek.rkt", &cek);
    let [busy, idle] = times(9, [&[SEMT, "run", "cek.rkt", &long], &[SEMT, "run", "cek.rkt", "0"]]);
    table.row("run / Racket, CEK evaluator", [busy - idle, racket_time(&cek, &long)], "ms", 5.0);
    let machine = output(&[SEMT, "transform", "cek.rkt"]);
    write("machine.rkt", &machine);
    let [busy] = times(9, [&[SEMT, "run", "machine.rkt", &long]]);
    table.row("run / Racket, CEK machine", [busy - idle, racket_time(&machine, &long)], "ms", 5.0);
    table.row(
        "memory, a loop 16 times as long",
        [&long, &short].map(|term| peak_memory(&[SEMT, "run", "machine.rkt", term])),
        "MB",
        1.1,
    );
}

/// The Church numeral `n` with de Bruijn indices.
fn numeral(n: usize) -> String {
    format!("{{Lam {{Lam {}0{}}}}}", "{App 1 ".repeat(n), "}".repeat(n))
}

fn compiled(table: &mut Table) {
    // The identity, applied to itself two to the power of `twos` times.
    let power = |twos: usize| {
        format!("{{App {{App {{App {} {}}} {{Lam 0}}}} {{Lam 0}}}}", numeral(twos), numeral(2))
    };
    // A normal form of 2^22 applications, so that much is live. Only C pays for printing it.
    let large = format!("{{App {} {}}}", numeral(22), numeral(2));
    for (name, what, term) in [
        ("cek", "", generators::church_power(23)),
        ("krivine", "", power(23)),
        ("nbe", "", power(23)),
        ("nbe", ", large result", large),
    ] {
        write("evaluator.rkt", &example(name));
        write("machine.c", &output(&[SEMT, "transform", "evaluator.rkt", "--emit", "c"]));
        output(&["gcc", "-std=c11", "-O2", "machine.c", "-o", "machine"]);
        let [c] = times(5, [&["./machine", &term]]);
        table.row(
            &format!("C / Racket, {name} machine{what}"),
            [c, racket_time(&output(&[SEMT, "transform", "evaluator.rkt"]), &term)],
            "ms",
            0.5,
        );
    }
}

fn proofs(table: &mut Table) {
    let proof = |name: &str, program: &str| {
        write("evaluator.rkt", program);
        let file = output(&[SEMT, "transform", "evaluator.rkt", "--emit", "coq"]);
        write(name, &file);
        file
    };
    write("Library.v", &coq::library(&proof("Small.v", &example("cek"))));
    let [library] = times(5, [&["coqc", "Library.v"]]);
    for file in examples() {
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        proof("Small.v", &example(&name));
        let [time] = times(1, [&["coqc", "Small.v"]]);
        table.row(&format!("coqc, {name} / the library"), [time, library], "ms", 5.0);
    }
    type Generator = fn(usize) -> String;
    let shapes: [(&str, Generator, usize); 2] = [
        ("term forms", generators::wide_evaluator, 20),
        ("conditionals", generators::conditionals, 10),
    ];
    for (name, generate, n) in shapes {
        proof("Small.v", &generate(n));
        proof("Large.v", &generate(10 * n));
        let times = times(2, [&["coqc", "Large.v"], &["coqc", "Small.v"]]);
        table.row(&format!("coqc, {} / {n} {name}", 10 * n), times, "ms", 20.0);
    }
}
