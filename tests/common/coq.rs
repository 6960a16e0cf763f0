//! Coq as the judge of many files.
//!
//! Most of the time of a whole file goes to its fixed library, to starting Coq, and to searching
//! the library for axioms. So the library is compiled once and kept under `target`, and files
//! that ought to pass are checked together, each as a module of one large file.
#![allow(dead_code, reason = "each test crate uses a part")]

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

const SYNTAX: &str = include_str!("../../src/back/coq/library/syntax.v");
const REQUIRES: &str =
    "From Coq Require Import ZArith String List. Import ListNotations. Require Import Syntax.\n";
/// What stands before and after the rest of the library in a file.
const BEFORE: &str = "\nEnd User.\n";
const AFTER: &str = "\n(** * The programs on the way";
/// The end of a file, and what Coq prints for each of its lines if there is no axiom.
const ASSUMPTIONS: &str =
    "Print Assumptions machine_deterministic.\nPrint Assumptions machine_correct.\n";
const CLOSED: &str = "Closed under the global context\n";
/// How many files one Coq checks.
const BATCH: usize = 40;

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

/// What Coq has printed, or else its error or warning.
fn coqc(library: &Path, file: &Path, text: &str) -> Result<String, String> {
    fs::write(file, text).unwrap();
    let mut command = Command::new("coqc");
    command.args(["-q", "-noglob", "-Q"]).arg(library).arg("").arg(file);
    // The tactic `lia` leaves a cache in the current folder.
    let output = command.current_dir(file.parent().unwrap()).output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if output.status.success() && err.is_empty() { Ok(out.into()) } else { Err(err.into()) }
}

/// The folder with the compiled library of this file. All test programs share it.
fn compiled_library(file: &str) -> PathBuf {
    let library = format!("{REQUIRES}{}", parts(file)[1]);
    let version = Command::new("coqc").arg("--version").output().expect("Coq is installed");
    let mut hasher = DefaultHasher::new();
    (SYNTAX, &library, version.stdout).hash(&mut hasher);
    let name = format!("coq-{:x}", hasher.finish());
    let folder = std::env::current_exe().unwrap().with_file_name(name);
    fs::create_dir_all(&folder).unwrap();
    let lock = fs::File::create(folder.join("lock")).unwrap();
    lock.lock().unwrap();
    if !folder.join("done").exists() {
        coqc(&folder, &folder.join("Syntax.v"), SYNTAX).unwrap();
        coqc(&folder, &folder.join("Library.v"), &library).unwrap();
        fs::write(folder.join("done"), "").unwrap();
    }
    folder
}

/// Compiles a text that requires the library of `file`.
fn with_library_of(file: &str, text: &str) -> Result<String, String> {
    let scratch = tempfile::tempdir().unwrap();
    coqc(&compiled_library(file), &scratch.path().join("File.v"), text)
}

/// The file with `syntax` and `library` in the places of its two fixed parts.
fn shortened(file: &str, syntax: &str, library: &str) -> String {
    let [start, _, end] = parts(file);
    assert!(start.contains(SYNTAX), "the syntax is not fixed");
    start.replace(SYNTAX, syntax) + library + end
}

/// Compiles one file. Gives what Coq has printed, or else its error or warning.
pub fn compile(file: &str) -> Result<String, String> {
    with_library_of(file, &shortened(file, REQUIRES, "Require Import Library."))
}

/// The text of the module `File{i}`, for a Coq that has required the library.
fn module(files: &[impl AsRef<str>], i: usize) -> String {
    let file = files[i].as_ref();
    assert!(parts(file)[1] == parts(files[0].as_ref())[1], "the library is not fixed");
    format!("Module File{i}.\n{}\nEnd File{i}.\n", shortened(file, "", "Import Library."))
}

/// The error that Coq gives for each file, which is empty if there is none.
/// Unlike `coqc`, `coqtop` goes on after an error, so one process does for all.
pub fn errors(files: &[String]) -> Vec<String> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    fs::write(folder.join("Imports.v"), format!("{REQUIRES}Require Library.\n")).unwrap();
    let mut script = String::from("Load Imports.\n");
    for i in 0..files.len() {
        fs::write(folder.join(format!("File{i}.v")), module(files, i)).unwrap();
        script += &format!("Load File{i}.\n");
    }
    fs::write(folder.join("script"), script).unwrap();
    let mut command = Command::new("coqtop");
    command.args(["-q", "-Q"]).arg(compiled_library(&files[0])).arg("");
    command.stdin(fs::File::open(folder.join("script")).unwrap());
    let output = command.current_dir(folder).output().expect("Coq is installed");
    // A prompt stands before each command, and after the last.
    let said = String::from_utf8_lossy(&output.stderr);
    let answers = Vec::from_iter(said.split("Coq < ").map(|answer| answer.trim().to_string()));
    assert_eq!(answers.len(), files.len() + 3, "{said}");
    assert_eq!(answers[1], "", "the library does not load");
    answers[2..][..files.len()].to_vec()
}

/// Compiles the files as the modules `File0`, `File1` and so on, followed by `end`.
fn compile_together(files: &[&str], end: &str) -> Result<String, String> {
    let mut text = format!("{REQUIRES}Require Library.\n");
    for i in 0..files.len() {
        text += &module(files, i);
    }
    with_library_of(files[0], &(text + end))
}

/// The names of the files for which Coq does not print `expected`, each with the reason. The files of
/// a batch are compiled one by one only if `all_pass` says that one of them is at fault.
fn failures(
    files: &[(String, String)],
    expected: &str,
    all_pass: impl Fn(&[&str]) -> bool,
) -> Vec<String> {
    let mut failed = vec![];
    for batch in files.chunks(BATCH) {
        let texts = Vec::from_iter(batch.iter().map(|(_, file)| file.as_str()));
        if batch.len() > 1 && all_pass(&texts) {
            continue;
        }
        let before = failed.len();
        for (name, file) in batch {
            let result = compile(file);
            if result.as_deref() != Ok(expected) {
                failed.push(format!("{name}: {result:?}"));
            }
        }
        assert!(batch.len() == 1 || failed.len() > before, "the files pass only one by one");
    }
    failed
}

/// The names of the files that Coq does not accept in silence, each with the reason.
pub fn rejected(files: &[(String, String)]) -> Vec<String> {
    failures(files, "", |batch| compile_together(batch, "").as_deref() == Ok(""))
}

/// The names of the files whose two theorems Coq does not accept with no axiom, each with the reason.
pub fn unproved(files: &[(String, String)]) -> Vec<String> {
    failures(files, &CLOSED.repeat(2), |batch| {
        // One definition mentions all the theorems, so it has the assumptions of them all.
        let mut end = String::from("Definition all :=\n");
        let mut proofs = vec![];
        for (i, file) in batch.iter().enumerate() {
            proofs.push(file.strip_suffix(ASSUMPTIONS).expect("it prints its assumptions"));
            end += &format!("let _ := File{i}.machine_correct in\n");
            end += &format!("let _ := File{i}.machine_deterministic in\n");
        }
        end += "tt.\nPrint Assumptions all.\n";
        compile_together(&proofs, &end).as_deref() == Ok(CLOSED)
    })
}
