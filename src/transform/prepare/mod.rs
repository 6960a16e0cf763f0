//! Passes that keep what a program computes, and give it the shape that a back end needs.

pub(crate) mod choices;
pub(crate) mod depth;
pub(crate) mod ending;
pub(crate) mod extract;
pub(crate) mod legalize;
pub(crate) mod objects;
