//! Coq as the judge of many files. Its fixed library is compiled once for them all.
#![allow(dead_code, reason = "each test crate uses a part")]

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::thread;

const SYNTAX: &str = include_str!("../../src/back/coq/library/syntax.v");
const IMPORTS: &str =
    "From Coq Require Import ZArith String List. Import ListNotations. Require Import Syntax.\n";
/// What stands before and after the rest of the library in a file.
const BEFORE: &str = "\nEnd User.\n";
const AFTER: &str = "\n(** * The programs on the way";

/// What stands before the library, the library, and what stands after it.
fn parts(file: &str) -> [&str; 3] {
    let (start, end) = (file.find(BEFORE).unwrap() + BEFORE.len(), file.find(AFTER).unwrap());
    [&file[..start], &file[start..end], &file[end..]]
}

/// The fixed text of a file.
pub fn library(file: &str) -> String {
    [SYNTAX, parts(file)[1]].concat()
}

/// The file with something else in the place of its proof.
pub fn instead_of_proof(file: &str, text: &str) -> String {
    let [start, library, _] = parts(file);
    format!("{start}{library}{AFTER} *)\n{text}")
}

fn coqc(folder: &Path, name: &str, text: &str) -> Result<String, String> {
    fs::write(folder.join(name), text).unwrap();
    let output = Command::new("coqc").args(["-q", name]).current_dir(folder).output();
    let output = output.expect("Coq is installed");
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if output.status.success() && err.is_empty() { Ok(out.into()) } else { Err(err.into()) }
}

/// For each file: what Coq has printed, or else its error or warning.
pub fn compile(files: &[String]) -> Vec<Result<String, String>> {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, library) = (scratch.path(), parts(&files[0])[1]);
    coqc(folder, "Syntax.v", SYNTAX).unwrap();
    coqc(folder, "Library.v", &format!("{IMPORTS}{library}")).unwrap();
    let (pending, results) = (Mutex::new(files.iter().enumerate()), Mutex::new(vec![]));
    let next = || pending.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some((i, file)) = next() {
                    let [start, own, end] = parts(file);
                    assert!(own == library && start.contains(SYNTAX), "the library is not fixed");
                    let text = start.replace(SYNTAX, IMPORTS) + "Require Import Library." + end;
                    let result = coqc(folder, &format!("File{i}.v"), &text);
                    results.lock().unwrap().push((i, result));
                }
            });
        }
    });
    let mut results = results.into_inner().unwrap();
    results.sort();
    results.into_iter().map(|result| result.1).collect()
}

/// The names of the files whose two theorems Coq does not accept with no axiom, each with the reason.
pub fn unproved(files: Vec<(String, String)>) -> Vec<String> {
    let (names, files): (Vec<_>, Vec<_>) = files.into_iter().unzip();
    let closed = Ok("Closed under the global context\n".repeat(2));
    let failed = names.iter().zip(compile(&files)).filter(|result| result.1 != closed);
    failed.map(|(name, result)| format!("{name}: {result:?}")).collect()
}
