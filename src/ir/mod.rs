//! Programs as data: the trees, and the side tables that their ids index.

pub(crate) mod anf;
mod pattern;

mod prim;
mod program;
mod symbols;
mod term;
mod traverse;
mod words;

pub(crate) use pattern::{Base, Pattern};
pub(crate) use prim::{Arity, Keyword, Prim};
pub(crate) use program::*;
pub(crate) use symbols::*;
pub(crate) use term::*;
pub(crate) use words::{Word, Words};
