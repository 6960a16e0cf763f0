//! Source text, places in it, and messages about those places.

mod decode;
mod diagnostic;
mod location;
mod report;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use decode::LineEnd;
pub(crate) use diagnostic::Faults;
pub use diagnostic::{Diagnostic, Severity};
pub use location::{LineColumn, Location};
pub use report::Report;

/// The text of a file, with the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    contents: Arc<Contents>,
}

#[derive(Debug, Default)]
struct Contents {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
    /// The text with its own line ends, unless those are all `\n`.
    saved: Option<String>,
    /// Most of its lines ended in CR LF.
    has_crlf: bool,
    /// The line ends that `restore_line_ends` would not give back, by their offsets in `text`.
    odd_ends: Vec<(usize, LineEnd)>,
}

impl Source {
    /// The size of the largest file that is accepted.
    pub const MAX_BYTES: usize = 64 << 20;

    /// Decodes a file: UTF-8, or UTF-16 or UTF-32 with a byte-order mark, with
    /// any kind of line end. A `&str` or `String` will do as well as bytes.
    pub fn new(name: &str, bytes: impl Into<Vec<u8>>) -> Result<Source, Report> {
        let (text, fault) = decode::decode(bytes.into());
        let source = Source::from_saved(name, text);
        match fault {
            None => Ok(source),
            Some(fault) => Err(Report::new(&source, vec![fault])),
        }
    }

    /// Of a `text` whose lines end in `\n`.
    pub(crate) fn decoded(name: &str, text: String) -> Source {
        Source { contents: Arc::new(Contents { name: name.into(), text, ..Contents::default() }) }
    }

    fn from_saved(name: &str, saved: String) -> Source {
        if !saved.contains('\r') {
            return Source::decoded(name, saved);
        }
        let mut ends = decode::line_ends(&saved);
        let has_crlf = 2 * ends.iter().filter(|end| end.1 == LineEnd::CrLf).count() > ends.len();
        ends.retain(|end| end.1 != if has_crlf { LineEnd::CrLf } else { LineEnd::Lf });
        let contents = Contents {
            name: name.into(),
            text: decode::unified(&saved),
            line_starts: OnceLock::new(),
            saved: Some(saved),
            has_crlf,
            odd_ends: ends,
        };
        Source { contents: Arc::new(contents) }
    }

    /// `text` with the line ends that this file had.
    pub(crate) fn restore_line_ends(&self, text: String) -> String {
        if self.contents.has_crlf { text.replace('\n', "\r\n") } else { text }
    }

    /// A module that is derived from this file, as `transform` would save it.
    pub(crate) fn saved_alike(&self, derived: &Source) -> Source {
        Source::from_saved(derived.name(), self.restore_line_ends(derived.text().into()))
    }

    /// The text with its own line ends, which Racket keeps inside a string.
    pub(crate) fn saved_text(&self) -> &str {
        self.contents.saved.as_deref().unwrap_or(self.text())
    }

    /// The first line end in a `range` of the text that a derived module would not have.
    pub(crate) fn odd_line_end(&self, range: Range<usize>) -> Option<LineEnd> {
        let ends = &self.contents.odd_ends;
        let &(at, end) = ends.get(ends.partition_point(|end| end.0 < range.start))?;
        range.contains(&at).then_some(end)
    }

    /// The name given to [`Source::new`].
    pub fn name(&self) -> &str {
        &self.contents.name
    }

    /// Its name without the folder.
    pub(crate) fn file_name(&self) -> &str {
        self.name().rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The decoded text, with `\n` line ends.
    pub fn text(&self) -> &str {
        &self.contents.text
    }

    /// Of the byte at `offset`.
    pub(crate) fn line_and_column(&self, offset: usize) -> LineColumn {
        let text = self.text();
        let starts = self.contents.line_starts.get_or_init(|| {
            [0].into_iter().chain(text.match_indices('\n').map(|found| found.0 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        LineColumn { line, column: text[starts[line - 1]..offset].chars().count() + 1 }
    }

    /// `line:column`
    pub(crate) fn position(&self, span: Span) -> String {
        let LineColumn { line, column } = self.line_and_column(span.start());
        format!("{line}:{column}")
    }

    /// The start of a form, short enough for a listing.
    pub(crate) fn excerpt(&self, span: Span) -> String {
        const LONGEST: usize = 40;
        let whole = self.slice(span);
        let start: String = whole.chars().take_while(|&c| c != '\n').take(LONGEST).collect();
        if start.len() < whole.len() { start + " ..." } else { start }
    }

    pub(crate) fn find(&self, c: char) -> Option<Span> {
        self.text().find(c).map(|at| Span::new(at, at + c.len_utf8()))
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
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
