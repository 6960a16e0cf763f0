//! Damaged files get a message or a machine, never a panic.

use proptest::prelude::*;
use proptest::sample::Index;

use super::{corpus, seeded};
use crate::{Options, Source, transform};

const SCRAPS: [&str; 34] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "\\",
    "|",
    "#",
    "#;",
    "#|",
    "|#",
    ";",
    "\n",
    "\r",
    " ",
    "'",
    "λ",
    "“",
    "\u{feff}",
    "\0",
    "#:name ",
    "#:apply ",
    "#:atomic ",
    "1.5",
    "_",
    "\\u",
    "#\\",
    "#<<",
    "(fun ",
    "(let x ",
    "Any",
    "\n; end interpreter\n",
];

/// Whatever the library accepts, it can read back.
fn survives(bytes: Vec<u8>) -> Result<(), TestCaseError> {
    match Source::new("damaged.rkt", bytes)
        .and_then(|source| transform(&source, &Options::default()))
    {
        Ok(machine) => {
            machine.warnings.to_string();
            transform(&Source::new("machine.rkt", machine.text)?, &Options::default())?;
        }
        Err(report) => prop_assert!(report.to_string().contains("help: "), "no help in {report}"),
    }
    Ok(())
}

#[test]
fn every_truncation_of_a_file_is_handled() {
    let surface = corpus::named("surface");
    for text in
        [surface.as_str(), corpus::region(&surface), corpus::region(&corpus::named("literals"))]
    {
        for end in 0..text.len() {
            survives(text.as_bytes()[..end].to_vec()).unwrap();
        }
    }
}

#[test]
fn mutated_files_are_handled() {
    let files = corpus::all();
    let edits = prop::collection::vec((any::<Index>(), 0..12usize, 0..3u8, any::<Index>()), 1..4);
    proptest!(seeded(3000), |(file in any::<Index>(), edits in edits)| {
        let mut bytes = file.get(&files).text.clone().into_bytes();
        for (at, length, kind, other) in edits {
            let (at, from) = (at.index(bytes.len()), other.index(bytes.len()));
            let end = bytes.len().min(at + length);
            match kind {
                0 => drop(bytes.drain(at..end)),
                1 => drop(bytes.splice(at..at, other.get(&SCRAPS).bytes())),
                _ => drop(bytes.splice(at..end, bytes[from..].iter().copied().take(length).collect::<Vec<_>>())),
            }
        }
        survives(bytes)?;
    });
}
