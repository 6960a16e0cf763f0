//! Front ends: each turns the S-expressions of one language into a `Unit`.

pub(crate) mod idl;

pub(crate) mod racket;
