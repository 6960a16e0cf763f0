//! Source text, places in it, and messages about those places.

mod decode;
mod diagnostic;
mod report;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use diagnostic::{Diagnostic, Faults};
pub use report::Report;

/// The text of an IDL file, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<String>,
}

impl Source {
    /// The size of the largest file that is accepted.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Decodes a file: UTF-8, or UTF-16 or UTF-32 with a byte-order mark, with
    /// any kind of line end. A `&str` or `String` will do as well as bytes.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Source, Report> {
        let (text, fault) = decode::decode(bytes.into());
        let source = Source::decoded(name, text);
        match fault {
            None => Ok(source),
            Some(fault) => Err(Report::new(&source, vec![fault])),
        }
    }

    pub(crate) fn decoded(name: &str, text: String) -> Source {
        Source { name: name.into(), text: Arc::new(text) }
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, with `\n` line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// `line:column`, both from 1.
    pub(crate) fn position(&self, span: Span) -> String {
        let before = &self.text[..span.start()];
        let line = before.rsplit('\n').next().unwrap_or_default();
        format!("{}:{}", before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub fn to(self, other: Span) -> Span {
        Span { start: self.start, end: other.end }
    }
}
