//! `semt rewrite`: one classic transformation.

use super::output::{Output, output};
use crate::back::racket;
use crate::front::idl;
use crate::ir::Unit;
use crate::pipeline;
use crate::pipeline::Options;
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::transform::matrix;
use crate::transform::rewrite::{
    Encoding, convert_closures, encode, lift, make_steps_explicit, transpose,
};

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
    output(source, |notes| {
        let mut unit = idl::load(source, notes)?;
        if pass != Pass::Step {
            matrix::open(&mut unit);
        }
        match pass {
            Pass::Step => return explicit_machine(unit, &options.derivation, notes),
            Pass::Transpose => transpose(&mut unit, &options.types)?,
            Pass::Lift => lift(&mut unit),
            Pass::Closures => convert_closures(&mut unit),
            Pass::Scott => encode(&mut unit, Encoding::Scott, &options.types, notes)?,
            Pass::Church => encode(&mut unit, Encoding::Church, &options.types, notes)?,
            Pass::Parigot => encode(&mut unit, Encoding::Parigot, &options.types, notes)?,
        }
        matrix::close(&mut unit);
        Ok(racket::file(&pipeline::finish(unit, notes)?, false))
    })
}

fn explicit_machine(
    unit: Unit,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Faults> {
    let machine = pipeline::derive(unit, options, options.emit.view(), warnings)?;
    // Read back, so that the machine's own definitions keep their text and place.
    let machine = Source::decoded(machine.unit.module.source.name(), racket::file(&machine, false));
    let mut unit = idl::load(&machine, &mut vec![])?;
    make_steps_explicit(&mut unit);
    Ok(racket::file(&pipeline::finish(unit, &mut vec![])?, false))
}
