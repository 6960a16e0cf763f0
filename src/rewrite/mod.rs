//! The classic transformations beside the functional correspondence, each from IDL to IDL.

mod closures;
mod encode;
mod lift;
mod step;
mod transpose;

use encode::Encoding;

use crate::matrix::Draft;
use crate::source::{Report, Source};
use crate::{Options, Output, command};

/// A transformation for [`rewrite`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Data and its consumers to codata and its objects, or back.
    Transpose,
    /// Lambda lifting.
    Lift,
    /// Closure conversion.
    Closures,
    /// The machine as a `step` function on a type of states.
    Step,
    /// Data as functions that choose a case.
    Scott,
    /// Data as functions that fold.
    Church,
    /// Data as functions that do both.
    Parigot,
}

impl Pass {
    /// All the passes.
    pub const ALL: &[Pass] = &[
        Pass::Transpose,
        Pass::Lift,
        Pass::Closures,
        Pass::Step,
        Pass::Scott,
        Pass::Church,
        Pass::Parigot,
    ];

    /// The name that `semt rewrite` knows it by.
    pub fn name(self) -> &'static str {
        ["transpose", "lift", "closures", "step", "scott", "church", "parigot"][self as usize]
    }

    /// Whether it works on the types in [`RewriteOptions::types`].
    pub fn takes_types(self) -> bool {
        !matches!(self, Pass::Lift | Pass::Closures | Pass::Step)
    }
}

/// The choices of [`rewrite`]. Start from `RewriteOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RewriteOptions {
    /// The data types to work on, each by its name or by one of its tags. An encoding
    /// takes all that it can if there are none.
    pub types: Vec<String>,
    /// How [`Pass::Step`] derives its machine.
    pub derivation: Options,
}

/// Applies one transformation.
pub fn rewrite(source: &Source, pass: Pass, options: &RewriteOptions) -> Result<Output, Report> {
    command(source, |notes| {
        if pass == Pass::Step {
            return Ok(step::explicit_machine(source, &options.derivation, notes)?.racket(false));
        }
        let (mut draft, types) = (Draft::open(source, notes)?, &options.types);
        match pass {
            Pass::Transpose => transpose::transpose(&mut draft, types)?,
            Pass::Lift => lift::lift(&mut draft),
            Pass::Closures => closures::convert(&mut draft),
            Pass::Scott => encode::encode(&mut draft, Encoding::Scott, types, notes)?,
            Pass::Church => encode::encode(&mut draft, Encoding::Church, types, notes)?,
            Pass::Parigot => encode::encode(&mut draft, Encoding::Parigot, types, notes)?,
            Pass::Step => {}
        }
        Ok(draft.close(notes).racket(false))
    })
}
