//! From a program back to a Racket file.
//!
//! `fates` says what becomes of each definition of the source, `placement` where the new
//! ones go, `forms` prints both, and `file` joins them with the text that is copied.
//! `comments` finds a place for those that all this would lose.

mod comments;
mod fates;
mod file;
mod forms;
mod placement;
mod requires;
mod terms;

pub(crate) use file::file;
pub use requires::Lookup;
pub(crate) use requires::relocate;
