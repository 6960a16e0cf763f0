//! What is known of Racket's libraries. `exports` says which names each has, and which of those
//! are functions. `table` says what some of the functions do. Of any other, the worst is assumed.

mod exports;
mod table;

pub(crate) use exports::{Imported, Sort};
pub(super) use exports::{Library, home, is_function, is_in_a_language};
pub(crate) use table::{Effect, Functions, Results, Row, row};
