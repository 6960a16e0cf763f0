//! `semt check --prove`: runs `coqc` in a folder that is removed afterwards.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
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
