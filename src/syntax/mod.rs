//! From text to S-expressions, by Racket's lexical rules.

mod atom;
mod envelope;
mod lexer;
mod reader;
mod string;

pub(crate) use atom::write_symbol;
pub(crate) use envelope::{Envelope, forms, record_stems};
pub(crate) use reader::{Datum, Kind, Reading, read};
pub(crate) use string::write_string;
