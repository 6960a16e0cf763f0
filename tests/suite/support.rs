//! Short ways to call the library and the binary.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use semt::{Emit, Options, RunOptions, Source, Stage};

pub const SEMT: &str = env!("CARGO_BIN_EXE_semt");

pub fn source(text: &str) -> Source {
    Source::new("test.rkt", text).unwrap()
}

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

pub fn derive(text: &str, options: &Options) -> String {
    semt::transform(&source(text), options).unwrap_or_else(|report| panic!("{report}")).text
}

/// The rules as code, in Markdown.
pub fn verbatim(text: &str) -> String {
    derive(
        text,
        &options(|options| (options.emit, options.figure.verbatim) = (Emit::Markdown, true)),
    )
}

pub fn stage(text: &str, stage: Stage) -> String {
    derive(text, &options(|options| options.stage = stage))
}

pub fn machine(text: &str) -> String {
    stage(text, Stage::Machine)
}

/// The value of `main`, or the headline of its error.
pub fn run(text: &str, values: &[&str]) -> Result<String, String> {
    let run = semt::run(&source(text), values, &RunOptions::default())
        .unwrap_or_else(|report| panic!("{report}"));
    run.result.map_err(|report| report.messages().collect())
}

/// A fresh folder to run commands in.
pub struct Scratch(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.err, self.out);
        self.out
    }

    #[track_caller]
    pub fn fails(&self, code: i32, message: &str) {
        assert_eq!(self.code, Some(code), "{self:?}");
        assert!(self.err.contains(message), "{}", self.err);
    }
}

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, text: impl AsRef<[u8]>) -> Scratch {
        let scratch = Scratch::new();
        scratch.write(name, text);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs a shell command with `semt` on the path.
    pub fn sh(&self, command: &str) -> Ran {
        let folder = PathBuf::from(SEMT).parent().unwrap().display().to_string();
        let mut child = Command::new("bash")
            .args(["-o", "pipefail", "-s"])
            .current_dir(self.0.path())
            .env("PATH", format!("{folder}:{}", std::env::var("PATH").unwrap()))
            .env_remove("CLICOLOR_FORCE")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        writeln!(child.stdin.take().unwrap(), "{{ {command}\n}} < /dev/null").unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Ran { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}
