//! `semt transform`: from an evaluator to its machine.

use super::output::{Output, output};
use crate::back::{Emit, module};
use crate::front::idl;
use crate::front::racket::{self, Request};
use crate::pipeline;
use crate::pipeline::{Options, Stage};
use crate::source::{Report, Source};
use crate::syntax::ordinary_racket;

/// Derives the machine, or an earlier stage, as the text of a file.
pub fn transform(source: &Source, options: &Options) -> Result<Output, Report> {
    output(source, |warnings| {
        if options.emit == Emit::Racket && source.is_ordinary_racket() {
            let request = Request {
                focus: &options.focus,
                atomic: &options.atomic,
                no_defun: &options.no_defun,
                adds_continuations: options.stage >= Stage::Cps,
                keeps_functions: options.stage < Stage::Defun,
                siblings: &options.siblings,
            };
            let unit = racket::load(source, &request, warnings)?;
            return Ok(module::file(
                &pipeline::derive_module(unit, options.stage, warnings)?,
                !request.adds_continuations,
            ));
        }
        let unit = idl::load(source, warnings)?;
        let named = pipeline::derive(unit, options, options.emit.view(), warnings)?;
        Ok(options.emit.write(named, options.labels, warnings))
    })
}

impl Source {
    /// Whether it is a module of ordinary Racket, and not IDL.
    pub fn is_ordinary_racket(&self) -> bool {
        ordinary_racket(self.text()).is_some()
    }
}
