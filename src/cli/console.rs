//! Standard output and standard error, and how a command fails.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use semt::Report;

pub enum Failure {
    /// A fault in the input.
    Report(Report),
    /// A fault with no place in a source, and how to fix it.
    Other(String, String),
    /// A wrong call, and how to fix it.
    Usage(String, String),
    /// The output has said what failed.
    Explained,
    /// Whoever read the output has had enough.
    ClosedPipe,
    /// By this signal, while that program ran.
    Interrupted(u8, &'static str),
}

impl From<Report> for Failure {
    fn from(report: Report) -> Failure {
        Failure::Report(report)
    }
}

impl Failure {
    pub fn new(message: impl Display, help: impl Display) -> Failure {
        Failure::Other(message.to_string(), help.to_string())
    }

    pub fn of_stdout(error: std::io::Error) -> Failure {
        match error.kind() {
            ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::new(
                format!("cannot write to standard output: {error}"),
                "send the output somewhere else",
            ),
        }
    }

    pub fn report(self) -> ExitCode {
        match &self {
            Failure::Report(report) => show(report),
            Failure::Other(message, help) | Failure::Usage(message, help) => {
                note(format!("\x1b[1;91merror\x1b[0;1m: {message}\x1b[0m\n  = help: {help}"))
            }
            Failure::Explained => {}
            Failure::ClosedPipe => return ExitCode::SUCCESS,
            Failure::Interrupted(signal, program) => {
                note(format!(
                    "\x1b[1;91merror\x1b[0;1m: interrupted; {program} has been stopped\x1b[0m"
                ));
                return ExitCode::from(128 + signal);
            }
        }
        ExitCode::from(if matches!(self, Failure::Usage(..)) { 2 } else { 1 })
    }
}

pub fn print(text: &str) -> Result<(), Failure> {
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(Failure::of_stdout)
}

/// A line on standard error. The stream drops colours unless it is a terminal.
pub fn note(line: impl Display) {
    // If standard error is broken, there is nobody left to tell.
    _ = writeln!(anstream::stderr(), "{line}");
}

pub fn show(report: &Report) {
    if !report.is_empty() {
        note(report.colored().trim_end());
    }
}
