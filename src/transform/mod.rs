//! Passes from one program to another. `pipeline` says which run, and in which order.
//!
//! `derive` leads from an evaluator to its machine, and `reverse` leads back. `rewrite`
//! has the classic transformations beside that path, and shares `matrix` with `reverse`.
//! `prepare` fits any result to a back end. The three files here serve several of those.

pub(crate) mod anf;
pub(crate) mod derive;
pub(crate) mod inline;
pub(crate) mod matrix;
pub(crate) mod prepare;
pub(crate) mod reverse;
pub(crate) mod rewrite;
pub(crate) mod sweep;
