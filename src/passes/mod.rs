//! The transformations. `derive` says in which order they run.

pub(crate) mod anf;
pub(crate) mod cps;
pub(crate) mod defun;
pub(crate) mod ending;
pub(crate) mod entries;
pub(crate) mod flags;
pub(crate) mod inline;
pub(crate) mod instance;
pub(crate) mod legalize;
pub(crate) mod objects;
pub(crate) mod outline;
pub(crate) mod prune;
pub(crate) mod shallow;
pub(crate) mod simplify;
pub(crate) mod sweep;
