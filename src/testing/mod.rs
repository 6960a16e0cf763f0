//! Property tests that need the crate's insides, and their generators.

mod c;
#[path = "../../tests/common/coq.rs"]
mod coq;
#[path = "../../tests/common/corpus.rs"]
mod corpus;
mod damage;
mod history;
mod model;
mod oracle;
mod programs;
mod proofs;
mod random;
mod rules;
#[path = "../../tests/common/shape.rs"]
mod shape;
mod stated;
mod styles;

use indexmap::IndexSet;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::Source;
use crate::commands::check::{Generator, Outcome, Subject};

fn load(text: &str) -> Subject {
    Subject::load(&Source::new("test.rkt", text).unwrap(), None, &mut vec![]).unwrap()
}

/// Random programs for a judge that is too slow to shrink with.
fn sample_programs(count: u32) -> Vec<String> {
    sample(&programs::programs(), count)
}

fn sample(strategy: &impl Strategy<Value = String>, count: u32) -> Vec<String> {
    let mut runner = TestRunner::new(seeded(count));
    (0..runner.config().cases).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Different generated arguments on which `main` ends: up to `count` that give a value, and half as many that fail.
fn answered_inputs(text: &str, count: usize) -> Vec<Vec<String>> {
    let subject = [load(text)];
    let mut generator = Generator::new(&subject, 1).unwrap();
    let (mut values, mut errors) = (IndexSet::new(), IndexSet::new());
    for done in 0..20 * count {
        let input = generator.next(500 + done);
        match subject[0].run(&input, random::LIMITS, &mut ()) {
            Outcome::Value(_) => values.insert(input),
            Outcome::Silent | Outcome::Unfit => false,
            Outcome::Raised(..) | Outcome::NoMatch(_) | Outcome::Failed(_) => errors.insert(input),
        };
    }
    values
        .iter()
        .take(count)
        .chain(errors.iter().take(count / 2))
        .map(|input| input.write(&subject[0].unit.symbols))
        .collect()
}

/// So many cases from a fixed seed, unless `PROPTEST_CASES` or `PROPTEST_RNG_SEED` says otherwise.
pub(crate) fn seeded(cases: u32) -> Config {
    let given = |name: &str| std::env::var_os(name).is_some();
    let default = Config::default();
    Config {
        cases: if given("PROPTEST_CASES") { default.cases } else { cases },
        rng_seed: if given("PROPTEST_RNG_SEED") { default.rng_seed } else { RngSeed::Fixed(2026) },
        failure_persistence: None,
        ..default
    }
}
