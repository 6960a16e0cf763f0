//! `transform` on modules of ordinary Racket.

mod awkward;
mod behaviour;
mod checking;
mod figures;
mod generator;
mod interface;
mod judging;
mod random;
mod running;
mod tracing;
mod tuples;

use std::path::PathBuf;
use std::process::Command;

use semt::{Options, Output, Report, Source};

use crate::corpus::root;
use crate::support::Scratch;

/// A file of the project, with the files that it requires.
struct Module {
    name: String,
    text: String,
    folder: PathBuf,
}

fn modules(folder: &str) -> Vec<Module> {
    let folder = root().join(folder);
    let mut found = vec![];
    for entry in std::fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            let name = path.file_name().unwrap().to_str().unwrap().into();
            found.push(Module {
                name,
                text: std::fs::read_to_string(path).unwrap(),
                folder: folder.clone(),
            });
        }
    }
    found.sort_by(|a, b| a.name.cmp(&b.name));
    assert!(!found.is_empty());
    found
}

impl Module {
    fn derive(&self, mut options: Options) -> Result<Output, Report> {
        let source = Source::new(&self.name, &*self.text)?;
        options.read_siblings(&source, |path| std::fs::read(self.folder.join(path)).ok());
        semt::transform(&source, &options)
    }
}

/// What a module does in Racket.
#[derive(Debug)]
struct Behaviour {
    /// Its `interp` never waited for itself.
    is_flat: bool,
    output: String,
}

/// Loads all the texts in one Racket, as files of `scratch`.
fn observe(scratch: &Scratch, flags: &[&str], texts: &[String]) -> Vec<Behaviour> {
    let mut racket = Command::new("racket");
    racket.arg(root().join("tests/common/modules.rkt")).args(flags);
    for (i, text) in texts.iter().enumerate() {
        scratch.write(&format!("{i}.rkt"), text);
        racket.arg(scratch.path(&format!("{i}.rkt")));
    }
    let ran = racket.output().expect("Racket is installed");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    let behaviour = |line: &str| {
        let (shape, output) = line.split_once(' ').unwrap();
        Behaviour { is_flat: shape == "flat", output: output.replace('⏎', "\n") }
    };
    let all: Vec<_> = String::from_utf8(ran.stdout).unwrap().lines().map(behaviour).collect();
    assert_eq!(all.len(), texts.len());
    all
}

fn has_nested_run(output: &Output) -> bool {
    output.warnings.messages().any(|message| message.contains("nested run"))
}

/// A folder with a copy of each example.
fn with_examples() -> Scratch {
    let scratch = Scratch::new();
    for module in modules("examples") {
        scratch.write(&module.name, module.text);
    }
    scratch
}
