//! Lets real Racket run a module of ordinary Racket.
//!
//! The files in `driver` are sent to a `racket` process as its first input, so nothing is written
//! to disk. After that each line is a request, and each line that comes back is a reply.

mod failure;
mod marks;

use std::io;
use std::time::Duration;

pub(crate) use failure::{Cause, Failure};
use lexpr::Value;
pub(crate) use marks::Marks;

use crate::source::{Diagnostic, Source};
use crate::syntax::write_string;

/// A `racket` process that was started with the arguments `-n -W none -l racket/base -e
/// '(eval (read))'`. It ends when its input is closed.
pub trait Racket {
    /// Writes to its standard input.
    fn send(&mut self, text: &str) -> io::Result<()>;

    /// The next line of its standard output. The error is `TimedOut` if none has come within
    /// `patience`, `UnexpectedEof` if the process has ended, and `Interrupted` if the user gives up.
    fn receive(&mut self, patience: Duration) -> io::Result<String>;
}

macro_rules! parts {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("driver/", $name, ".rkt")))),*] };
}

/// Each requires only earlier ones.
const PARTS: [(&str, &str); 7] = parts!("jobs" "marks" "modules" "values" "run" "trace" "check");
/// The seconds for compiling a module, and those that Racket may take to notice a limit.
const COMPILING: f64 = 60.0;
const GRACE: f64 = 10.0;

pub(crate) struct Driver<'r> {
    racket: &'r mut dyn Racket,
    has_loaded: bool,
}

/// One line from the driver: a word, and its details.
pub(crate) struct Reply {
    pub kind: String,
    pub items: Vec<Value>,
}

impl Reply {
    pub fn text(&self, index: usize) -> &str {
        self.items.get(index).and_then(Value::as_name).unwrap_or_default()
    }

    pub fn number(&self, index: usize) -> Option<usize> {
        Some(self.items.get(index)?.as_u64()? as usize)
    }

    pub fn list(&self, index: usize) -> impl Iterator<Item = &Value> {
        self.items.get(index).and_then(Value::list_iter).into_iter().flatten()
    }

    pub fn numbers(&self, index: usize) -> Vec<usize> {
        self.list(index).filter_map(|item| Some(item.as_u64()? as usize)).collect()
    }

    fn parse(line: &str) -> Option<Reply> {
        let mut items = lexpr::from_str(line).ok()?.to_vec()?.into_iter();
        Some(Reply { kind: items.next()?.as_symbol()?.into(), items: items.collect() })
    }
}

pub(crate) fn boolean(value: bool) -> &'static str {
    if value { "#t" } else { "#f" }
}

/// A number, or `#f`.
pub(crate) fn optional(number: Option<u64>) -> String {
    number.map_or("#f".into(), |number| number.to_string())
}

impl<'r> Driver<'r> {
    /// Sends the part that is named after the `command`, with those that it requires.
    pub fn start(racket: &'r mut dyn Racket, command: &str) -> Driver<'r> {
        let (mut program, mut needed) =
            (format!("((dynamic-require ''semt-{command} 'main)))\n"), vec![command]);
        for (name, text) in PARTS.into_iter().rev() {
            if needed.contains(&name) {
                let mut text = text.trim_start_matches("#lang racket/base").replace("\r\n", "\n");
                for (other, _) in PARTS {
                    let path = format!("\"{other}.rkt\"");
                    needed.extend(text.contains(&path).then_some(other));
                    text = text.replace(&path, &format!("'semt-{other}"));
                }
                program.insert_str(0, &format!("(module semt-{name} racket/base{text})\n"));
            }
        }
        // If Racket is gone, the first request says so.
        _ = racket.send(&format!("(begin {program}"));
        Driver { racket, has_loaded: false }
    }

    /// Gives the last reply. `listen` gets the earlier ones, and may end the request with `false`,
    /// after which no other can be made. Zero `seconds` are no limit.
    pub fn request(
        &mut self,
        name: &str,
        seconds: f64,
        arguments: &str,
        listen: &mut dyn FnMut(Reply) -> bool,
    ) -> Result<Reply, Diagnostic> {
        let patience = Duration::try_from_secs_f64(seconds + GRACE).ok().filter(|_| seconds > 0.0);
        let mut noise = vec![];
        _ = self.racket.send(&format!("({name} {seconds} {arguments})\n"));
        loop {
            let line = self.racket.receive(patience.unwrap_or(Duration::MAX));
            let line = line.map_err(|error| failure::lost(&error, &noise))?;
            match Reply::parse(&line) {
                Some(reply) if matches!(&*reply.kind, "done" | "failed" | "stopped") => {
                    return Ok(reply);
                }
                Some(reply) => {
                    if !listen(reply) {
                        return Ok(Reply {
                            kind: "stopped".into(),
                            items: vec![Value::symbol("unwanted")],
                        });
                    }
                }
                None => noise.push(line),
            }
        }
    }

    /// Makes a module known by `id`. Its `path` says where it looks for other files.
    pub fn compile(
        &mut self,
        id: usize,
        path: &str,
        source: &Source,
        marks: Option<&Marks>,
    ) -> Result<Option<Failure>, Diagnostic> {
        let marks = marks.map_or("#f".into(), |marks| marks.write(source));
        let arguments =
            format!("{id} {} {} {marks}", write_string(path), write_string(source.saved_text()));
        Ok(Failure::of(&self.request("compile", COMPILING, &arguments, &mut |_| true)?, COMPILING))
    }

    /// Runs the top level of a module. If `is_isolated`, the files that it requires start afresh too.
    pub fn instantiate(
        &mut self,
        id: usize,
        seconds: f64,
        is_isolated: bool,
    ) -> Result<Option<Failure>, Diagnostic> {
        let arguments = format!("{id} {}", boolean(is_isolated));
        Ok(Failure::of(&self.request("start", seconds, &arguments, &mut |_| true)?, seconds))
    }

    /// Both, for the only module of a command.
    pub fn load(
        &mut self,
        source: &Source,
        marks: Option<&Marks>,
        seconds: f64,
    ) -> Result<Option<Failure>, Diagnostic> {
        let is_again = std::mem::replace(&mut self.has_loaded, true);
        match self.compile(0, source.name(), source, marks)? {
            None => self.instantiate(0, seconds, is_again),
            failure => Ok(failure),
        }
    }
}
