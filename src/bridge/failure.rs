//! Why the user's code gave no result, in words.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::Reply;
use crate::source::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cause {
    /// An exception, and whether its wording is Racket's.
    Raised(String, bool),
    Fuel,
    /// After so many seconds.
    Time(f64),
    Memory,
    Input,
    Exit,
    Killed,
    /// The call could not be built.
    Invalid,
    /// Whoever asked has had enough.
    Unwanted,
}

pub(crate) struct Failure {
    pub cause: Cause,
    /// The file, unless it is the module's own, and a position there that counts characters from 1.
    place: Option<(Option<String>, usize)>,
}

impl Failure {
    /// `None` if the request, which had so many `seconds`, is done.
    pub fn of(reply: &Reply, seconds: f64) -> Option<Failure> {
        let (cause, at) = match (&*reply.kind, reply.text(0)) {
            ("done", _) => return None,
            ("failed", whose) => (Cause::Raised(reply.text(1).into(), whose == "racket"), 2),
            (_, "fuel") => (Cause::Fuel, 1),
            (_, "time") => (Cause::Time(seconds), 1),
            (_, "memory") => (Cause::Memory, 1),
            (_, "input") => (Cause::Input, 1),
            (_, "exit") => (Cause::Exit, 1),
            (_, "invalid") => (Cause::Invalid, 1),
            (_, "unwanted") => (Cause::Unwanted, 1),
            _ => (Cause::Killed, 1),
        };
        let elsewhere = || {
            let mut items = reply.list(at);
            Some((Some(items.next()?.as_str()?.into()), items.next()?.as_u64()? as usize))
        };
        Some(Failure {
            cause,
            place: reply.number(at).map(|position| (None, position)).or_else(elsewhere),
        })
    }

    /// For a module that does not load.
    pub fn of_loading(&self, source: &Source) -> Diagnostic {
        let fault = if let Cause::Raised(message, _) = &self.cause {
            raised(&format!("the module fails to load: {message}"))
                .with_help("mend that first; `racket FILE` shows the same")
        } else {
            let fault =
                Diagnostic::error(format!("while it loads, the module {}", deed(&self.cause, 0)));
            fault.with_help(
                "move that code into `(module+ main ...)`, which only `racket FILE` runs",
            )
        };
        let is_own = |file: &Option<String>| {
            file.as_ref().is_none_or(|file| {
                Path::new(file).file_name() == Path::new(source.name()).file_name()
            })
        };
        let place = self.place.as_ref().filter(|place| is_own(&place.0));
        match place.and_then(|place| source.text().char_indices().nth(place.1.checked_sub(1)?)) {
            Some((at, c)) => fault.at(Span::new(at, at + c.len_utf8()), ""),
            None => fault,
        }
    }

    /// For a derived module that does not load, although its source does. Its places are in no
    /// file that the user has, so none is shown.
    pub fn of_stage(&self, stage: impl Display) -> Diagnostic {
        raised(&format!("the derived stage `{stage}` fails to load: {}", deed(&self.cause, 0)))
            .with_note("your file loads, so the derivation is at fault")
            .with_help(format!("`semt transform` prints that module with `--stage {stage}`"))
    }

    /// For a run that has taken so many `steps`.
    pub fn of_run(&self, steps: u64) -> Diagnostic {
        let help = match &self.cause {
            Cause::Raised(message, _) => return raised(message),
            Cause::Fuel | Cause::Unwanted => {
                return Diagnostic::error(deed(&self.cause, steps))
                    .with_help("if it does not loop, give it more with --fuel");
            }
            Cause::Time(_) => "if it does not loop, give it longer with --timeout",
            Cause::Memory => "see that its recursion ends",
            Cause::Input => {
                "give it a port, as with `(with-input-from-string \"...\" (λ () EXPR))`"
            }
            Cause::Exit | Cause::Killed | Cause::Invalid => {
                "let it return a value, or raise an error"
            }
        };
        Diagnostic::error(format!("the run {}", deed(&self.cause, steps))).with_help(help)
    }
}

/// The first line is the headline.
fn raised(message: &str) -> Diagnostic {
    let (first, rest) = message.split_once('\n').unwrap_or((message, ""));
    let fault = Diagnostic::error(first);
    let details: Vec<&str> = rest.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    if details.is_empty() { fault } else { fault.with_note(details.join("\n")) }
}

fn deed(cause: &Cause, steps: u64) -> String {
    match cause {
        Cause::Raised(message, _) => message.clone(),
        Cause::Fuel | Cause::Unwanted => format!("out of fuel after {steps} steps"),
        Cause::Time(seconds) => format!("does not end within {seconds} s"),
        Cause::Memory => "needs more than 1 GiB of memory".into(),
        Cause::Input => "reads standard input, which it does not have".into(),
        Cause::Exit => "calls `exit`".into(),
        Cause::Killed | Cause::Invalid => "kills its own thread".into(),
    }
}

/// No reply has come. `noise` is what Racket itself has printed.
pub(super) fn lost(error: &io::Error, noise: &[String]) -> Diagnostic {
    let fault = if error.kind() == ErrorKind::Interrupted {
        return Diagnostic::error("interrupted");
    } else if error.kind() == ErrorKind::TimedOut {
        Diagnostic::error("the run does not end, and Racket no longer answers")
            .with_help("look for a loop in one long operation, such as arithmetic on huge numbers")
    } else {
        Diagnostic::error("Racket has ended without an answer")
            .with_help("see that `racket FILE` works; `semt` needs Racket 8.0 or later")
    };
    if noise.is_empty() { fault } else { fault.with_note(noise[..noise.len().min(5)].join("\n")) }
}
