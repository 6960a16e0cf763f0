//! `semt transform`: from an evaluator to its machine.

use super::ordinary::{self, Machine};
use super::output::{Output, output};
use crate::back::Emit;
use crate::front::idl;
use crate::pipeline::{self, Options};
use crate::rules;
use crate::source::{Report, Source};
use crate::syntax::ordinary_racket;

/// Derives the machine, or an earlier stage, as the text of a file.
pub fn transform(source: &Source, options: &Options) -> Result<Output, Report> {
    output(source, |warnings| {
        let unit = match options.emit {
            _ if !source.is_ordinary_racket() => idl::load(source, warnings)?,
            Emit::Racket => return Ok(ordinary::derive(source, options, warnings)?.0),
            Emit::Latex | Emit::Markdown | Emit::Dot => {
                let machine = Machine::new(source, options, warnings)?;
                let (rules, _) = rules::of_module(source, &machine.ast, &machine.modes);
                return Ok(options.emit.typeset(&rules, &|c| source.find(c), warnings));
            }
            Emit::Redex | Emit::C => idl::load(source, warnings)?,
        };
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
