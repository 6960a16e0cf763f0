//! Places in a source, as the library's users get them.

use std::ops::Range;

/// A stretch of a [`Source`](super::Source).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Offsets into [`Source::text`](super::Source::text), which is decoded and has `\n` line ends.
    pub bytes: Range<usize>,
    /// Where its first character is.
    pub start: LineColumn,
    /// Just past its last character.
    pub end: LineColumn,
}

/// A point in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    /// Counts from 1.
    pub line: usize,
    /// Counts characters, from 1.
    pub column: usize,
}
