//! How many planted faults `semt check` finds, at its default settings and without the
//! evaluators' tests. It fails below 99%. `cargo bench --bench mutants -- WORD` takes only the
//! evaluators whose name contains the word.
//!
//! A mutant is a derived machine with one token changed. It is known to differ if that check
//! finds it, or else one that has the tests, another seed and `LONGER` times as many cases.

#[path = "../tests/common/corpus.rs"]
mod corpus;

use std::ops::Range;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Instant;

use corpus::Program;
use semt::{CheckOptions, Options, Source};

const MUTANTS_PER_PROGRAM: usize = 30;
const LONGER: usize = 5;
const TARGET: f64 = 0.99;

#[derive(Default)]
struct Score {
    mutants: usize,
    missed: usize,
    /// The seconds that it took to find each of the others that differ.
    times: Vec<f64>,
}

fn main() -> ExitCode {
    let filter: String = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let programs =
        corpus::evaluators().into_iter().filter(|program| program.name.contains(&filter));
    let (programs, score) = (Mutex::new(programs), Mutex::new(Score::default()));
    let next = || programs.lock().expect("no thread has failed").next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(program) = next() {
                    try_mutants(&program, &score);
                }
            });
        }
    });
    let Score { mutants, missed, mut times } = score.into_inner().expect("no thread has failed");
    times.sort_by(f64::total_cmp);
    let (found, differ) = (times.len(), times.len() + missed);
    let share = found as f64 / differ as f64;
    println!(
        "{mutants} mutants, of which {differ} differ; {found} found, or {:.1}%",
        100.0 * share
    );
    if let Some(longest) = times.last() {
        println!("seconds to find one: median {:.3}, longest {longest:.2}", times[found / 2]);
    }
    if share >= TARGET { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn source(text: &str) -> Source {
    Source::new("mutant.rkt", text).expect("the text is UTF-8")
}

fn try_mutants(program: &Program, score: &Mutex<Score>) {
    let (whole, untested) = (source(&program.text), source(corpus::region(&program.text)));
    let machine = semt::transform(&untested, &Options::default()).expect("it has a machine").text;
    let (tokens, mut rng, mut tried) = (tokens(&machine), fastrand::Rng::with_seed(2026), vec![]);
    let mut options = CheckOptions::default();
    options.against = Some(source(&machine));
    // Otherwise every mutant would count as found.
    assert!(
        semt::check(&untested, &options).is_ok_and(|verdict| verdict.passed),
        "{}",
        program.name
    );
    for _ in 0..100 * MUTANTS_PER_PROGRAM {
        let (at, new) = mutation(&machine, &tokens, &mut rng);
        let mutant = [&machine[..at.start], &new, &machine[at.end..]].concat();
        if mutant == machine || tried.contains(&mutant) || tried.len() == MUTANTS_PER_PROGRAM {
            continue;
        }
        let (mut options, start) = (CheckOptions::default(), Instant::now());
        options.against = Some(source(&mutant));
        // One that is no valid program does not count.
        let Ok(verdict) = semt::check(&untested, &options) else { continue };
        let seconds = start.elapsed().as_secs_f64();
        (options.seed, options.cases) = (1, Some(LONGER * 50_000));
        let is_missed =
            verdict.passed && semt::check(&whole, &options).is_ok_and(|verdict| !verdict.passed);
        if is_missed {
            let line = machine[..at.start].lines().count();
            println!("missed in {}, line {line}: `{new}` for `{}`", program.name, &machine[at]);
        }
        tried.push(mutant);
        let mut score = score.lock().expect("no thread has failed");
        score.mutants += 1;
        score.missed += usize::from(is_missed);
        score.times.extend((!verdict.passed).then_some(seconds));
    }
}

/// The words of each function, without its comments and strings.
fn tokens(machine: &str) -> Vec<Vec<Range<usize>>> {
    let (mut functions, mut at, mut is_function) = (Vec::<Vec<_>>::new(), 0, false);
    for line in machine.split_inclusive('\n') {
        if line.starts_with('(') {
            is_function = line.starts_with("(def ");
            functions.extend(is_function.then(Vec::new));
        }
        let (mut start, mut in_string) = (at, false);
        for piece in line.split_inclusive(|c: char| c.is_whitespace() || "()[]{}\";".contains(c)) {
            let word = start..start + piece.len() - 1;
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
