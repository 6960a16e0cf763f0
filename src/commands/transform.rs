//! `semt transform`: from an evaluator to its machine.

use super::figure::typeset;
use super::output::{Output, output};
use super::{ordinary, prove};
use crate::back::Emit;
use crate::front::idl;
use crate::pipeline::{self, Options};
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::syntax::ordinary_racket;

/// Derives the machine, or an earlier stage, as the text of a file.
pub fn transform(source: &Source, options: &Options) -> Result<Output, Report> {
    if options.emit == Emit::Coq {
        let proof = prove::prove(source, options)?;
        return Ok(Output { text: proof.text, warnings: proof.warnings });
    }
    output(source, |warnings| {
        let unit = match options.emit {
            Emit::Latex | Emit::Markdown | Emit::Dot => return typeset(source, options, warnings),
            _ if !source.is_ordinary_racket() => idl::load(source, warnings)?,
            Emit::Racket => return ordinary::derive(source, options, warnings),
            Emit::Redex | Emit::C | Emit::Coq => return by_way_of_idl(source, options, warnings),
        };
        let named = pipeline::derive(unit, options, options.emit.view(), warnings)?;
        Ok(options.emit.write(named, options.labels))
    })
}

fn by_way_of_idl(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<String, Faults> {
    let (text, entry) = ordinary::as_idl(source, options, notes, |source, options| {
        let unit = idl::load(source, &mut vec![])?;
        let named = pipeline::derive(unit, options, options.emit.view(), &mut vec![])?;
        Ok(options.emit.write(named, false))
    })?;
    notes.push(Diagnostic::note(format!(
        "`main` calls `{entry}`; write a symbol as a string, a list with `Cons` and `Nil`, and `sub-exp` as `SubExp`"
    )));
    Ok(text)
}

impl Source {
    /// Whether it is a module of ordinary Racket, and not IDL.
    pub fn is_ordinary_racket(&self) -> bool {
        ordinary_racket(self.text()).is_some()
    }
}
