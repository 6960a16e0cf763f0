//! The commands, as functions from a source and options to text and reports.

pub(crate) mod analyze;
pub(crate) mod check;
mod figure;
mod ordinary;
pub(crate) mod output;
pub(crate) mod prove;
pub(crate) mod reverse;
pub(crate) mod rewrite;
pub(crate) mod run;
pub(crate) mod trace;
pub(crate) mod transform;
