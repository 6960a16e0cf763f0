//! `-t`: runs the tests of the source and of each stage.

use std::path::{Path, PathBuf};
use std::time::Duration;

use semt::Racket;

use crate::console::{Failure, note};
use crate::racket::with_arguments;

/// Runs `raco test` on every file, and fails at the end if any did. `silence` is what to say of a
/// file in which no test was counted.
pub fn self_test(paths: impl Iterator<Item = PathBuf>, silence: &str) -> Result<(), Failure> {
    let mut failed = vec![];
    for path in paths {
        let (has_passed, lines) = raco_test(&path)?;
        if has_passed {
            let count = lines.last().map(String::as_str).filter(|line| line.ends_with(" passed"));
            note(format!("{}: {}", path.display(), count.unwrap_or(silence)));
        } else {
            note(format!("{}: FAILED\n{}", path.display(), lines.join("\n").trim_end()));
            failed.push(path.display().to_string());
        }
    }
    match failed.first() {
        None => Ok(()),
        Some(first) => Err(Failure::new(
            format!("tests fail in {}", failed.join(", ")),
            format!("start with {first}, the earliest to fail"),
        )),
    }
}

/// Whether the tests of a file pass, and the lines that they print.
fn raco_test(path: &Path) -> Result<(bool, Vec<String>), Failure> {
    // A leading `./` keeps a name that starts with a dash from being an option.
    with_arguments(&[&Path::new(".").join(path)], |racket| {
        // If Racket is gone, its exit code says so.
        _ = racket.send(include_str!("self_test.rkt"));
        let mut lines = vec![];
        while let Ok(line) = racket.receive(Duration::MAX) {
            lines.push(line);
        }
        Ok((racket.succeeds(), lines))
    })
}
