//! How many planted faults `semt check` finds, at its default settings and without the
//! evaluators' tests. It fails below 99% for IDL, and 95% for ordinary Racket. `cargo bench --bench
//! mutants -- WORD` takes only the evaluators whose name, such as `racket/cek`, contains the word.
//!
//! A mutant is a derived machine with one token changed. It is known to differ if that check
//! finds it, or else one that has the tests, another seed and `LONGER` times as many cases.

#[path = "../tests/common/corpus.rs"]
mod corpus;

use std::ops::Range;
use std::process::{Command, ExitCode};
use std::sync::Mutex;
use std::time::Instant;

use corpus::Program;
use semt::{Options, Source};

const MUTANTS_PER_PROGRAM: usize = 30;
const LONGER: usize = 5;

struct Language {
    name: &'static str,
    programs: fn() -> Vec<Program>,
    without_tests: fn(&str) -> &str,
    /// About as many as a check tries by default.
    cases: usize,
    target: f64,
}

const LANGUAGES: [Language; 2] = [
    Language {
        name: "idl",
        programs: corpus::evaluators,
        without_tests: corpus::region,
        cases: 50_000,
        target: 0.99,
    },
    Language {
        name: "racket",
        programs: corpus::ordinary,
        without_tests: before_tests,
        cases: 8_000,
        target: 0.95,
    },
];

fn before_tests(text: &str) -> &str {
    let starts = ["\n(module+ test", "\n(test ", "\n(require rackunit)"];
    &text[..starts.iter().filter_map(|start| text.find(start)).min().unwrap_or(text.len())]
}

#[derive(Default)]
struct Score {
    mutants: usize,
    missed: usize,
    /// The seconds that it took to find each of the others that differ.
    times: Vec<f64>,
}

fn main() -> ExitCode {
    let filter: String = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut is_met = true;
    for language in &LANGUAGES {
        let mut programs = (language.programs)();
        programs.retain(|program| format!("{}/{}", language.name, program.name).contains(&filter));
        is_met &= programs.is_empty() || share_found(language, programs) >= language.target;
    }
    if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn share_found(language: &Language, programs: Vec<Program>) -> f64 {
    let (programs, score) = (Mutex::new(programs.into_iter()), Mutex::new(Score::default()));
    let next = || programs.lock().expect("no thread has failed").next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(program) = next() {
                    try_mutants(language, &program, &score);
                }
            });
        }
    });
    let Score { mutants, missed, mut times } = score.into_inner().expect("no thread has failed");
    times.sort_by(f64::total_cmp);
    let (found, differ) = (times.len(), times.len() + missed);
    let share = found as f64 / differ as f64;
    println!(
        "{}: {mutants} mutants, of which {differ} differ; {found} found, or {:.1}%",
        language.name,
        100.0 * share
    );
    if let Some(longest) = times.last() {
        println!("seconds to find one: median {:.3}, longest {longest:.2}", times[found / 2]);
    }
    share
}

/// Whether the check passes. `None` if the other file is no valid program.
fn check(text: &str, other: &str, flags: &[&str]) -> Option<bool> {
    let folder = tempfile::tempdir().expect("there is room for a folder");
    for (name, text) in [("a.rkt", text), ("b.rkt", other)] {
        std::fs::write(folder.path().join(name), text).expect("there is room for a file");
    }
    let mut semt = Command::new(env!("CARGO_BIN_EXE_semt"));
    let ran = semt
        .current_dir(&folder)
        .args(["check", "a.rkt", "--against", "b.rkt"])
        .args(flags)
        .output();
    let ran = ran.expect("semt has been built");
    (!ran.stdout.is_empty()).then_some(ran.status.success())
}

fn try_mutants(language: &Language, program: &Program, score: &Mutex<Score>) {
    let untested = (language.without_tests)(&program.text);
    let source = Source::new("a.rkt", untested).expect("the text is UTF-8");
    let machine = semt::transform(&source, &Options::default()).expect("it has a machine").text;
    let (tokens, mut rng, mut tried) =
        (tokens(&machine, untested), fastrand::Rng::with_seed(2026), vec![]);
    // Otherwise every mutant would count as found.
    assert_eq!(check(untested, &machine, &[]), Some(true), "{}", program.name);
    for _ in 0..100 * MUTANTS_PER_PROGRAM {
        let (at, new) = mutation(&machine, &tokens, &mut rng);
        let mutant = [&machine[..at.start], &new, &machine[at.end..]].concat();
        if mutant == machine || tried.contains(&mutant) || tried.len() == MUTANTS_PER_PROGRAM {
            continue;
        }
        let start = Instant::now();
        // One that is no valid program does not count.
        let Some(passed) = check(untested, &mutant, &[]) else { continue };
        let seconds = start.elapsed().as_secs_f64();
        let longer = ["--seed", "1", "--cases", &(LONGER * language.cases).to_string()];
        let is_missed = passed && check(&program.text, &mutant, &longer) == Some(false);
        if is_missed {
            let line = machine[..at.start].lines().count();
            println!("missed in {}, line {line}: `{new}` for `{}`", program.name, &machine[at]);
        }
        tried.push(mutant);
        let mut score = score.lock().expect("no thread has failed");
        score.mutants += 1;
        score.missed += usize::from(is_missed);
        score.times.extend((!passed).then_some(seconds));
    }
}

/// The words of each function, without its comments and strings. Of ordinary Racket, only those
/// that are not in the `source` count.
fn tokens(machine: &str, source: &str) -> Vec<Vec<Range<usize>>> {
    let (mut functions, mut at, mut is_function) = (Vec::<Vec<_>>::new(), 0, false);
    for line in machine.split_inclusive('\n') {
        if line.starts_with('(') {
            let form = machine[at..].split("\n\n").next().unwrap_or_default();
            is_function = line.starts_with("(def ")
                || line.starts_with("(define ") && !source.contains(form.trim_end());
            functions.extend(is_function.then(Vec::new));
        }
        let (mut start, mut in_string) = (at, false);
        for piece in line.split_inclusive(|c: char| c.is_whitespace() || "()[]{}\";".contains(c)) {
            let word = start + piece.len() - piece.trim_start_matches(['`', ',', '\'']).len()
                ..start + piece.len() - 1;
            if let Some(words) = functions.last_mut()
                && is_function
                && !in_string
                && !word.is_empty()
                && !piece.starts_with("#:")
            {
                words.push(word);
            }
            start += piece.len();
            in_string ^= piece.ends_with('"');
            if piece.ends_with(';') && !in_string {
                break;
            }
        }
        at += line.len();
    }
    functions
}

/// A token, and a slip for it: a neighbouring constant or operator, or a name that stands nearby.
fn mutation(
    machine: &str,
    functions: &[Vec<Range<usize>>],
    rng: &mut fastrand::Rng,
) -> (Range<usize>, String) {
    const NEAR: usize = 25;
    const PAIRS: [[&str; 2]; 7] = [
        ["+", "-"],
        ["*", "+"],
        ["<", "<="],
        [">", ">="],
        ["#t", "#f"],
        ["and", "or"],
        ["quotient", "remainder"],
    ];
    let places: Vec<_> =
        functions.iter().flat_map(|words| (0..words.len()).map(move |i| (words, i))).collect();
    let (words, i) = places[rng.usize(..places.len())];
    let old = &machine[words[i].clone()];
    let new = if let Ok(n) = old.parse::<i64>() {
        (n + [-1, 1][rng.usize(..2)]).to_string()
    } else if let Some(pair) = PAIRS.iter().find(|pair| pair.contains(&old)) {
        pair[usize::from(pair[0] == old)].into()
    } else {
        machine[words[rng.usize(i.saturating_sub(NEAR)..words.len().min(i + NEAR))].clone()].into()
    };
    (words[i].clone(), new)
}
