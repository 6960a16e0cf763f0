//! What `coqc` needs of a file, and `semt check --prove`, which runs it in a temporary folder.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;

use semt::{Options, Source};

use crate::console::{self, Failure};
use crate::signals::{Signals, TICK};

const FILE: &str = "Machine.v";

pub fn prove(source: &Source, options: &Options) -> Result<(), Failure> {
    let proof = semt::prove(source, options)?;
    console::show(&proof.warnings);
    let no_room = |error: io::Error| {
        let help = "set TMPDIR to a folder that you may write to";
        Failure::new(format!("cannot write the file for Coq: {error}"), help)
    };
    let (signals, folder) =
        (Signals::watch().map_err(cannot_run)?, tempfile::tempdir().map_err(no_room)?);
    fs::write(folder.path().join(FILE), &proof.text).map_err(no_room)?;
    let (has_succeeded, printed) =
        signals.or("Coq", coqc(folder.path(), &signals).map_err(cannot_run))?;
    proof.verdict(has_succeeded, &printed)?;
    console::print("proved: the evaluator and its machine agree on every input\n")?;
    for remark in &proof.remarks {
        console::print(&format!("{remark}\n"))?;
    }
    Ok(())
}

/// `coqc` takes only a file whose name is an identifier. One that the user has `given` stays.
pub fn destination(path: PathBuf, given: &Path) -> PathBuf {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|c: char| c.is_ascii_digit()) {
        name.insert(0, '_');
    }
    if path != given {
        return path.with_file_name(name + ".v");
    }
    if name != stem {
        console::note(format!("`coqc` may refuse the name {stem}.v; it takes {name}.v"));
    }
    path
}

/// Whether it has succeeded, and what it has printed.
fn coqc(folder: &Path, signals: &Signals) -> io::Result<(bool, String)> {
    let path = folder.join("log");
    let log = File::create(&path)?;
    let mut command = Command::new("coqc");
    command.args(["-q", FILE]).current_dir(folder).stdin(Stdio::null());
    let mut child = command.stdout(log.try_clone()?).stderr(log).spawn()?;
    while child.try_wait()?.is_none() {
        if signals.has_come() {
            child.kill()?;
        }
        thread::sleep(TICK);
    }
    Ok((child.wait()?.success(), String::from_utf8_lossy(&fs::read(path)?).into_owned()))
}

fn cannot_run(error: io::Error) -> Failure {
    let help = match error.kind() {
        ErrorKind::NotFound => "install Coq 8.16 (`coq` in Debian) and put `coqc` on your PATH",
        _ => "check your Coq installation",
    };
    Failure::new(format!("cannot run `coqc`: {error}"), help)
}
