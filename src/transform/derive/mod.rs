//! From an evaluator to its machine (Buszka and Biernacki).

mod calls;
pub(crate) mod cps;
pub(crate) mod defun;
pub(crate) mod entries;
pub(crate) mod export;
pub(crate) mod flags;
pub(crate) mod focus;
pub(crate) mod hints;
pub(crate) mod leave_anf;
pub(crate) mod loops;
mod prune;
pub(crate) mod reshape;
pub(crate) mod simplify;
pub(crate) mod spaces;
pub(crate) mod wrong_calls;
