//! Random programs behave as their machines do, in real Racket.

use semt::{Emit, Stage};

use super::{generator, has_nested_run, observe, tuples};
use crate::support::{Scratch, options, source};

/// A long run has batches of this many programs, each in a Racket of its own.
const BATCH: u64 = 100;

fn program(seed: u64) -> String {
    if seed % 8 == 5 { tuples::program(seed) } else { generator::program(seed) }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// The machine of each program, and for every other one an earlier stage.
fn stages(seed: u64) -> Vec<Stage> {
    [Stage::Machine].into_iter().chain(Stage::ALL[..4].get(seed as usize % 8).copied()).collect()
}

#[test]
#[ignore = "needs Racket"]
fn random_programs_behave_as_their_machines() {
    let (first, count) = (setting("FIRST_SEED", 0), setting("PROGRAMS", 150));
    let (mut values, mut errors, mut nested, mut faults) = (0, 0, 0, vec![]);
    for start in (first..first + count).step_by(BATCH as usize) {
        let (mut texts, mut cases) = (vec![], vec![]);
        for seed in start..(start + BATCH).min(first + count) {
            let at = texts.len();
            texts.push(program(seed));
            for stage in stages(seed) {
                let options = options(|options| {
                    (options.stage, options.focus) = (stage, vec!["interp".into()])
                });
                match semt::transform(&source(&texts[at]), &options) {
                    Ok(output) => {
                        cases.push((seed, stage, at, texts.len(), has_nested_run(&output)));
                        texts.push(output.text);
                    }
                    Err(report) => faults.push(format!("seed {seed} is refused:\n{report}")),
                }
            }
        }
        let seen = observe(&Scratch::new(), &["--bodies"], &texts);
        for (seed, stage, at, derived, is_noted) in cases {
            let (want, got) = (&seen[at], &seen[derived]);
            let is_flat = got.is_flat || is_noted || stage == Stage::Anf;
            if want.output != got.output || want.output.contains("LOAD FAILED") || !is_flat {
                faults.push(format!(
                    "seed {seed}, {stage}:\n{want:?}\n{got:?}\n{}\n{}",
                    texts[at], texts[derived]
                ));
            }
            if stage == Stage::Machine {
                values += want.output.matches("value:").count();
                errors += want.output.matches("error:").count();
                nested += usize::from(is_noted);
            }
        }
    }
    println!(
        "{count} programs, {nested} with nested runs: {values} values, {errors} errors, {} faults",
        faults.len()
    );
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{}", faults[..faults.len().min(5)].join("\n\n"));
    assert!(values > 3 * errors && errors > 0);
}

#[test]
fn random_programs_give_the_same_text_each_time_and_keep_their_host_code() {
    for seed in 0..100 {
        let text = program(seed);
        let options = options(|options| options.focus = vec!["interp".into()]);
        let derive = || semt::transform(&source(&text), &options).unwrap().text;
        let machine = derive();
        assert_eq!(machine, derive());
        let mut last = text[text.rfind("(for ([n").unwrap()..].to_string();
        // Only a `reset` changes there, and only if the machine has frames for it.
        if machine.contains("(struct MetaHalt ") {
            let start = "(interp n acc (Main1 (Halt)) (MetaHalt))";
            last = last.replace("(reset (+ 1000 (interp n acc)))", start);
        }
        assert!(machine.ends_with(&last), "seed {seed}:\n{machine}");
    }
}

#[test]
fn random_tuples_go_in_registers_unless_they_must_stay_whole() {
    let programs = Vec::from_iter((0..100).map(tuples::program));
    for text in &programs {
        let machine = semt::transform(&source(text), &Default::default()).unwrap().text;
        // The last frame gives back a whole record as it is, or else builds it from the registers.
        let (_, result) = machine.split_once("[(Halt)").unwrap();
        let is_whole = !result.trim_start().starts_with('(');
        assert_eq!(is_whole, tuples::must_stay_whole(text), "{text}\n{machine}");
    }
    assert!(programs.iter().any(|text| tuples::must_stay_whole(text)));
    assert!(programs.iter().any(|text| !tuples::must_stay_whole(text)));
}

#[test]
fn random_programs_have_both_figures() {
    let first = setting("FIRST_SEED", 0);
    for seed in first..first + setting("PROGRAMS", 150) {
        for natural in [false, true] {
            let options = options(|options| {
                (options.emit, options.focus) = (Emit::Latex, vec!["interp".into()]);
                options.figure.natural = natural;
            });
            let figure = semt::transform(&source(&program(seed)), &options);
            let text = figure.unwrap_or_else(|report| panic!("seed {seed}: {report}")).text;
            assert!(
                text.contains(if natural { "\\SemtInference{" } else { "\\SemtRule{" }),
                "seed {seed}"
            );
        }
    }
}
