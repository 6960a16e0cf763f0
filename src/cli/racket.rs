//! The one `racket` process of a command, which never outlives it.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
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
    let mut process = Process::start().map_err(|error| {
        let help = match error.kind() {
            ErrorKind::NotFound => "install Racket and put `racket` on your PATH; only `transform` and `analyze` work without it",
            _ => "check your Racket installation",
        };
        Failure::new(format!("cannot run `racket`: {error}"), help)
    })?;
    let result = work(&mut process);
    process.signals.or("Racket", result)
}

impl Process {
    fn start() -> io::Result<Process> {
        let signals = Signals::watch()?;
        let (reader, writer) = io::pipe()?;
        let child = Command::new("racket")
            .args(["-n", "-W", "none", "-l", "racket/base", "-e", "(eval (read))"])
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
