//! A `racket` process, which never outlives the command.

use std::env;
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::console::Failure;
use crate::signals::{Signals, TICK};

/// How long Racket may take to end by itself.
const FAREWELL: Duration = Duration::from_millis(500);

pub struct Process {
    child: Child,
    lines: Receiver<String>,
    signals: Signals,
}

/// Runs `work` with a new process.
pub fn with_racket<T>(work: impl FnOnce(&mut Process) -> Result<T, Failure>) -> Result<T, Failure> {
    with_arguments(&[], work)
}

/// The same, with `arguments` on its command line.
pub fn with_arguments<T>(
    arguments: &[&Path],
    work: impl FnOnce(&mut Process) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut process = Process::start(arguments).map_err(|error| {
        let help = match error.kind() {
            ErrorKind::NotFound => "install Racket and put `racket` on your PATH; only `analyze`, and `transform` without -t, do not need it",
            _ => "check your Racket installation",
        };
        Failure::new(format!("cannot run `racket`: {error}"), help)
    })?;
    let result = work(&mut process);
    process.signals.or("Racket", result)
}

/// The folders into which Racket's installers for macOS and Windows put a folder of their own.
fn application_folders() -> Vec<PathBuf> {
    let mut folders = vec![PathBuf::from("/Applications")];
    folders.extend(env::home_dir().map(|home| home.join("Applications")));
    for variable in ["ProgramFiles", "ProgramFiles(x86)"] {
        folders.extend(env::var_os(variable).map(PathBuf::from));
    }
    folders
}

/// The newest Racket in these `folders`, such as `Racket v8.12/bin/racket` or `Racket/Racket.exe`.
fn installed(folders: &[PathBuf]) -> Option<PathBuf> {
    let mut found = vec![];
    for entry in folders.iter().flat_map(|folder| folder.read_dir()).flatten().flatten() {
        let name = entry.file_name();
        let Some(suffix) = name.to_str().and_then(|name| name.strip_prefix("Racket")) else {
            continue;
        };
        let digits = suffix.split(|c: char| !c.is_ascii_digit());
        let version: Vec<u32> = digits.filter_map(|digits| digits.parse().ok()).collect();
        for program in ["bin/racket", "Racket.exe"].map(|program| entry.path().join(program)) {
            if program.is_file() {
                // An installer's own choice on Windows is the name without a version.
                found.push((version.is_empty(), version.clone(), program));
            }
        }
    }
    found.into_iter().max().map(|newest| newest.2)
}

impl Process {
    /// Takes the `racket` on the PATH, or else one that is installed.
    fn start(arguments: &[&Path]) -> io::Result<Process> {
        Process::of(Path::new("racket"), arguments).or_else(|error| {
            let is_missing = error.kind() == ErrorKind::NotFound;
            let program = is_missing.then(|| installed(&application_folders())).flatten();
            Process::of(&program.ok_or(error)?, arguments)
        })
    }

    /// Once it has closed its output: whether it ends with success.
    pub fn succeeds(&mut self) -> bool {
        // `wait` would close its input, and so stop it.
        while matches!(self.child.try_wait(), Ok(None)) && !self.signals.has_come() {
            thread::sleep(Duration::from_millis(2));
        }
        matches!(self.child.try_wait(), Ok(Some(status)) if status.success())
    }

    fn of(program: &Path, arguments: &[&Path]) -> io::Result<Process> {
        let signals = Signals::watch()?;
        let (reader, writer) = io::pipe()?;
        let child = Command::new(program)
            .args(["-n", "-W", "none", "-l", "racket/base", "-e", "(eval (read))", "--"])
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        // Racket is never kept waiting, so a slow reader of ours uses up none of its time.
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            for line in BufReader::new(reader).split(b'\n').map_while(Result::ok) {
                _ = sender.send(String::from_utf8_lossy(&line).into_owned());
            }
        });
        Ok(Process { child, lines, signals })
    }
}

impl semt::Racket for Process {
    fn send(&mut self, text: &str) -> io::Result<()> {
        self.child.stdin.as_mut().ok_or(ErrorKind::BrokenPipe)?.write_all(text.as_bytes())
    }

    fn receive(&mut self, patience: Duration) -> io::Result<String> {
        let start = Instant::now();
        while !self.signals.has_come() {
            match self.lines.recv_timeout(TICK) {
                Ok(line) => return Ok(line),
                Err(RecvTimeoutError::Disconnected) => return Err(ErrorKind::UnexpectedEof.into()),
                Err(RecvTimeoutError::Timeout) if start.elapsed() > patience => {
                    return Err(ErrorKind::TimedOut.into());
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Err(ErrorKind::Interrupted.into())
    }
}

/// If it ends by itself, it also ends the processes that the user's code has started.
impl Drop for Process {
    fn drop(&mut self) {
        drop(self.child.stdin.take());
        let start = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < FAREWELL {
            thread::sleep(Duration::from_millis(2));
        }
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
