//! Terms and patterns as a reader sees them: with names, and nothing left to look up.
//!
//! `lower` is the one way from a term to an `expr`, and `print` the one way from there to
//! IDL, in a file or on one line. LaTeX and Redex render the same expressions.

mod expr;
mod lower;
mod print;

pub(crate) use expr::{Body, Clause, Expr, Heading, Line, Variable};
pub(crate) use lower::Lower;
pub(crate) use print::Printer;
