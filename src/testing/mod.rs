//! Property tests that need the crate's insides, and their generators.

use proptest::test_runner::{Config, RngSeed};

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
