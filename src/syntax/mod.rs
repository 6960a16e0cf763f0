//! Racket's concrete syntax: from text to S-expressions, and how they are laid out again.

mod atom;
mod envelope;
mod layout;
mod lexer;
mod module;
mod nodes;
mod number;
mod reader;
mod string;
mod tree;

pub(crate) use atom::write_symbol;
pub(crate) use envelope::{Envelope, ordinary_racket, record_stems};
pub(crate) use layout::{Brackets, CURLY, Layout, Piece, ROUND, SQUARE, WIDTH};
pub(crate) use lexer::{find_outside_comments, line_comments};
pub(crate) use module::{ABBREVIATIONS, Header, header};
pub(crate) use nodes::{Identifier, Mark, Name, Node, NodeId, Nodes, Shape};
pub(crate) use reader::{Datum, Kind, MAX_DEPTH, Reading, closer, read};
pub(crate) use string::write_string;
pub(crate) use tree::{Form, Tree};
