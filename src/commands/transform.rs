//! `semt transform`: from an evaluator to its machine.

use super::figure::typeset;
use super::ordinary;
use super::output::{Output, output};
use crate::back::Emit;
use crate::front::{idl, racket};
use crate::pipeline::{self, Options};
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::syntax::ordinary_racket;

/// Derives the machine, or an earlier stage, as the text of a file.
pub fn transform(source: &Source, options: &Options) -> Result<Output, Report> {
    output(source, |warnings| {
        let unit = match options.emit {
            Emit::Latex | Emit::Markdown | Emit::Dot => return typeset(source, options, warnings),
            _ if !source.is_ordinary_racket() => idl::load(source, warnings)?,
            Emit::Racket => return Ok(ordinary::derive(source, options, warnings)?.0),
            Emit::Redex | Emit::C => return by_way_of_idl(source, options, warnings),
        };
        let named = pipeline::derive(unit, options, options.emit.view(), warnings)?;
        Ok(options.emit.write(named, options.labels))
    })
}

/// Writes the pure core of a module of ordinary Racket as IDL, and derives from that.
fn by_way_of_idl(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
) -> Result<String, Faults> {
    let mut planned = vec![];
    let (ast, survey) = racket::survey(source, &ordinary::request(options), &mut planned)?;
    let translation = racket::translate(&ast, &survey, options.emit.name())?;
    let options = Options {
        focus: translation.evaluators,
        emit: options.emit,
        stage: options.stage,
        ..Options::default()
    };
    // A place in the IDL is none in the source.
    let output = transform(
        &Source::decoded(&format!("{} as IDL", source.name()), translation.text),
        &options,
    )
    .map_err(|report| {
        let fault = Diagnostic::error(format!(
            "`--emit {}` cannot express this evaluator",
            options.emit.name()
        ));
        report
            .messages()
            .fold(fault, Diagnostic::with_note)
            .with_help("choose `racket`, `latex`, `markdown` or `dot`")
    })?;
    notes.append(&mut planned);
    notes.push(Diagnostic::note(format!(
        "`main` calls `{}`; write a symbol as a string, a list with `Cons` and `Nil`, and `sub-exp` as `SubExp`",
        translation.entry
    )));
    Ok(output.text)
}

impl Source {
    /// Whether it is a module of ordinary Racket, and not IDL.
    pub fn is_ordinary_racket(&self) -> bool {
        ordinary_racket(self.text()).is_some()
    }
}
