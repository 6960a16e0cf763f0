//! The classic transformations beside the functional correspondence, each from IDL to IDL.

mod closures;
mod encode;
mod lift;
mod step;
mod transpose;

pub(crate) use closures::convert_closures;
pub(crate) use encode::{Encoding, encode};
pub(crate) use lift::lift;
pub(crate) use step::make_steps_explicit;
pub(crate) use transpose::transpose;
