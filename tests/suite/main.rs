//! Tests of the product from outside: its public API and its binary.
//!
//! Those that need another program are ignored by default; `tests/run` runs them all.

#[path = "../common/coq.rs"]
mod coq;
#[path = "../common/corpus.rs"]
mod corpus;
#[path = "../common/generators.rs"]
mod generators;
#[path = "../common/shape.rs"]
mod shape;

mod analyze;
mod check;
mod command_line;
mod comments;
mod diagnostics;
mod docs;
mod emit;
mod encodings;
mod figures;
mod layers;
mod limits;
mod machines;
mod moving;
mod ordinary;
mod proofs;
mod published;
mod racket;
mod readability;
mod reading;
mod reverse;
mod rewrite;
mod run;
mod support;
mod trace;
