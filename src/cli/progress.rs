//! One line on a terminal that shows how far a long job is.

use std::io::{IsTerminal, Write, stderr};
use std::time::{Duration, Instant};

/// Silent for the first second, and always if standard error is no terminal.
pub struct Progress {
    due: Option<Instant>,
    /// The length of the line that is shown.
    shown: usize,
}

impl Progress {
    pub fn new() -> Progress {
        let due = stderr().is_terminal().then(|| Instant::now() + Duration::from_secs(1));
        Progress { due, shown: 0 }
    }

    pub fn show(&mut self, line: impl FnOnce() -> String) {
        if self.due.is_some_and(|due| due <= Instant::now()) {
            let line = line();
            _ = write!(stderr(), "\r{line}");
            (self.due, self.shown) =
                (Some(Instant::now() + Duration::from_millis(100)), line.len());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown > 0 {
            _ = write!(stderr(), "\r{}\r", " ".repeat(self.shown));
        }
    }
}
