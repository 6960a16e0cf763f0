//! The programs that tests run on, and real Racket as their judge.
#![allow(dead_code, reason = "each test crate uses a part")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[derive(Clone)]
pub struct Program {
    pub name: String,
    pub text: String,
}

fn folder(path: &str) -> Vec<Program> {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(root().join(path)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rkt"));
    paths.sort();
    assert!(!paths.is_empty(), "no programs in {path}");
    let load = |path: &PathBuf| Program {
        name: path.file_stem().unwrap().to_string_lossy().into(),
        text: fs::read_to_string(path).unwrap(),
    };
    paths.iter().map(load).collect()
}

pub fn examples() -> Vec<Program> {
    folder("idl-examples")
}

/// The examples, and the realistic programs of `tests/programs`.
pub fn evaluators() -> Vec<Program> {
    [examples(), folder("tests/programs/evaluators")].concat()
}

/// The examples, and the realistic and awkward programs of `tests/programs`.
pub fn all() -> Vec<Program> {
    ["idl-examples", "tests/programs/evaluators", "tests/programs/edges", "tests/programs/textbook"]
        .into_iter()
        .flat_map(folder)
        .collect()
}

/// The examples in ordinary Racket.
pub fn ordinary() -> Vec<Program> {
    folder("examples")
}

/// A program whose names and strings mean something in every output format.
pub fn awkward() -> Program {
    folder("tests/programs/text").remove(0)
}

pub fn named(name: &str) -> String {
    all()
        .into_iter()
        .find(|program| program.name == name)
        .unwrap_or_else(|| panic!("no program {name}"))
        .text
}

/// The definitions between the markers.
pub fn region(text: &str) -> &str {
    let start =
        text.find("\n; begin interpreter\n").map_or(0, |at| at + "\n; begin interpreter\n".len());
    &text[start..text.rfind("\n; end interpreter").map_or(text.len(), |at| at + 1)]
}

/// Runs the `test` submodule of each program in real Racket, and gives what each printed.
/// Panics if a check fails, or if a program has none.
pub fn racket(programs: &[Program]) -> Vec<String> {
    static COMPILE: Once = Once::new();
    let (library, runner) =
        (root().join("racket-lib/idl.rkt"), root().join("tests/common/run-tests.rkt"));
    COMPILE.call_once(|| {
        assert!(
            Command::new("raco")
                .arg("make")
                .args([&library, &runner])
                .status()
                .expect("Racket is installed")
                .success()
        )
    });
    let scratch = tempfile::tempdir().unwrap();
    let write = |(i, program): (usize, &Program)| {
        let path = scratch.path().join(format!("{i}.rkt"));
        let quoted = program
            .text
            .split('"')
            .find(|part| part.ends_with("idl.rkt"))
            .map(|path| format!("\"{path}\""));
        let text = quoted.map_or(program.text.clone(), |quoted| {
            program.text.replacen(&quoted, &format!("(file {library:?})"), 1)
        });
        fs::write(&path, text).unwrap();
        path
    };
    let paths: Vec<PathBuf> = programs.iter().enumerate().map(write).collect();
    let mut racket = Command::new("racket");
    // Making machine code takes longer than a program's tests do, unless Redex runs them.
    if !programs.iter().any(|program| program.text.contains("(require redex/")) {
        racket.env("PLT_CS_INTERP", "1");
    }
    assert!(racket.arg(&runner).args(&paths).status().unwrap().success());
    let said = |(program, path): (&Program, &PathBuf)| {
        let said = fs::read_to_string(path.with_extension("out")).unwrap();
        let said = said.strip_suffix("passed\n").unwrap_or_else(|| {
            panic!("{} fails in Racket:\n{said}\n{}", program.name, program.text)
        });
        said.to_string()
    };
    programs.iter().zip(&paths).map(said).collect()
}
