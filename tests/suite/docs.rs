//! The manual's commands run and print what it says, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::Scratch;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(ROOT);
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    [root.join("README.md"), root.join("idl-examples/README.md")]
        .into_iter()
        .chain(docs.filter(|path| path.extension().is_some_and(|extension| extension == "md")))
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// Whether `actual` is `shown`, in which `...` stands for any lines.
fn fits(shown: &[&str], actual: &[&str]) -> bool {
    match shown {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skip| fits(rest, &actual[skip..])),
        [line, rest @ ..] => actual.first() == Some(line) && fits(rest, &actual[1..]),
    }
}

fn replay(scratch: &Scratch, transcript: &str) -> usize {
    let commands = format!("\n{transcript}");
    for command in commands.split("\n$ ").skip(1) {
        let lines: Vec<&str> = command.lines().collect();
        let actual = scratch.sh(&format!("{{ {}; }} 2>&1", lines[0])).ok();
        let actual_lines: Vec<&str> = actual.lines().collect();
        assert!(fits(&lines[1..], &actual_lines), "$ {command}\n\nbut it printed\n\n{actual}");
    }
    commands.matches("\n$ ").count()
}

#[test]
#[ignore = "needs Racket, Coq, pdflatex and gcc"]
fn commands_and_listings_are_true() {
    let mut commands = 0;
    for (path, text) in pages() {
        let scratch = Scratch::new();
        scratch
            .sh(&format!("cp -r '{ROOT}/examples' '{ROOT}/idl-examples'  '{ROOT}/racket-lib' ."))
            .ok();
        let parts: Vec<&str> = text.split("\n```").collect();
        for [before, block] in parts.as_chunks().0 {
            let (language, listing) = block.split_once('\n').unwrap();
            let directive = |name: &str| {
                before.lines().last()?.strip_prefix(&format!("<!-- {name}: "))?.strip_suffix(" -->")
            };
            if let Some(name) = directive("file") {
                scratch.write(name, listing);
            } else if let Some(command) = directive("from") {
                assert!(scratch.sh(command).ok().contains(listing), "{command}:\n{listing}");
            } else if language == "console" {
                commands += replay(&scratch, listing);
            } else {
                assert_ne!(language, "racket", "an unchecked listing in {}", path.display());
            }
        }
    }
    assert!(commands > 20, "only {commands} commands were found");
}

#[test]
fn links_lead_to_files_and_headings() {
    for (path, text) in pages() {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        let pictures = text.split("src=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
        for link in links.chain(pictures) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let content = fs::read(target).unwrap_or_else(|_| panic!("{link} is missing"));
            let heading = format!("# {}\n", anchor.replace('-', " "));
            let content = String::from_utf8_lossy(&content).to_lowercase();
            assert!(anchor.is_empty() || content.contains(&heading), "{link} has no heading");
        }
    }
}

#[test]
fn the_index_lists_every_example() {
    let folder = Path::new(ROOT).join("idl-examples");
    let index = fs::read_to_string(folder.join("README.md")).unwrap();
    for entry in fs::read_dir(folder).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(!name.ends_with(".rkt") || index.contains(&format!("]({name})")), "{name}");
    }
}
