//! What the commands share for ordinary Racket: its machine, and expressions in its module.

use crate::back::module;
use crate::front::racket::ast::{Ast, LambdaId};
use crate::front::racket::{self, Request};
use crate::ir::{FunId, Symbols};
use crate::pipeline::{self, Options, Stage};
use crate::rules::{self, Frames, RuleSet};
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::syntax::Nodes;

/// The seconds that a module may take to load, and an expression to run, unless the user says.
const DEFAULT_TIMEOUT: u64 = 10;

pub(super) fn seconds(timeout: Option<u64>) -> f64 {
    timeout.unwrap_or(DEFAULT_TIMEOUT) as f64
}

pub(super) fn request(options: &Options) -> Request<'_> {
    Request {
        focus: &options.focus,
        is_unfocused: options.no_focus,
        atomic: &options.atomic,
        no_defun: &options.no_defun,
        adds_continuations: options.stage >= Stage::Cps && !options.is_natural(),
        keeps_functions: options.stage < Stage::Defun,
        simplifies: options.stage == Stage::Machine,
        siblings: &options.siblings,
    }
}

/// The text of a stage, and the names of the functions that are not atomic, the evaluator's first.
pub(super) fn derive(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(String, Vec<String>), Faults> {
    let (request, mut notes) = (request(options), vec![]);
    let unit = racket::load(source, &request, &mut notes)?;
    if options.is_natural()
        && let Some(site) = unit.symbols.host.first_capture()
    {
        let note = Diagnostic::note(
            "a control operator has no big-step rule, so it is shown as a term, and so are closures",
        );
        warnings.push(note.at(unit.symbols.sites[site].span, ""));
        return Ok((source.text().into(), modes(&unit.symbols, |_| None)));
    }
    warnings.append(&mut notes);
    let named = pipeline::derive_module(unit, options, warnings)?;
    let modes = modes(&named.unit.symbols, |id| named.names.fun(id));
    Ok((module::file(&named, !request.adds_continuations), modes))
}

fn modes<'s>(symbols: &'s Symbols, name: impl Fn(FunId) -> Option<&'s str>) -> Vec<String> {
    let others = symbols.funs.ids().filter(|&id| Some(id) != symbols.host.evaluator);
    let ids = symbols
        .host
        .evaluator
        .into_iter()
        .chain(others)
        .filter(|&id| !symbols.funs[id].is_atomic());
    let written = |id: FunId| symbols.funs[id].written_name().map(|name| &symbols.words[name]);
    ids.filter_map(|id| name(id).or(written(id))).map(String::from).collect()
}

/// Does a `job` on the pure core of a module of ordinary Racket, written as IDL. Also gives the
/// name of the function that its `main` calls.
pub(super) fn as_idl<T>(
    source: &Source,
    options: &Options,
    notes: &mut Vec<Diagnostic>,
    job: impl FnOnce(&Source, &Options) -> Result<T, Faults>,
) -> Result<(T, String), Faults> {
    let (ast, survey) = racket::survey(source, &request(options), notes)?;
    let translation = racket::translate(&ast, &survey, options.emit.name())?;
    let options = Options {
        focus: translation.evaluators,
        emit: options.emit,
        stage: options.stage,
        ..Options::default()
    };
    let idl = Source::decoded(&format!("{} as IDL", source.name()), translation.text);
    // A place in the IDL is none in the source.
    let result = job(&idl, &options).map_err(|faults| {
        let message = format!("`--emit {}` cannot express this evaluator", options.emit.name());
        let faults = faults.iter().map(Diagnostic::message);
        faults
            .fold(Diagnostic::error(message), Diagnostic::with_note)
            .with_help("choose `racket`, `latex`, `markdown` or `dot`")
    })?;
    Ok((result, translation.entry))
}

/// A stage as it is printed and read back. It has the name of its source, and so its siblings.
pub(super) struct Machine {
    pub source: Source,
    pub ast: Ast,
    pub modes: Vec<LambdaId>,
    evaluator: Option<String>,
}

impl Machine {
    pub fn new(
        source: &Source,
        options: &Options,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Machine, Faults> {
        let (text, names) = derive(source, options, warnings)?;
        let source = Source::decoded(source.name(), text.replace("\r\n", "\n"));
        // A place in the machine's text is none in the source.
        let ast = racket::read(&source, &options.siblings).map_err(|faults| {
            Diagnostic::error(format!(
                "the derived module cannot be read back: {}",
                faults[0].message()
            ))
            .with_help("move deeply nested code to functions of its own")
        })?;
        let is_mode = |entry: &(&str, LambdaId)| names.iter().any(|name| name == entry.0);
        let modes = ast.functions().into_iter().filter(is_mode).map(|entry| entry.1).collect();
        Ok(Machine { source, ast, modes, evaluator: names.into_iter().next() })
    }

    pub fn rules(&self) -> (RuleSet, Frames) {
        rules::of_module(&self.source, &self.ast, &self.modes, self.evaluator.as_deref())
    }
}

/// Fails unless `text` is one S-expression.
pub(super) fn check_expression(text: &str) -> Result<(), Report> {
    let (source, mut nodes) = (Source::new("<expression>", text)?, Nodes::default());
    let help = "write one Racket expression, in quotes for the shell: \"(run '(+ 1 2))\"";
    let fault = match nodes.read(&source, 0).as_deref() {
        Ok([_]) => return Ok(()),
        Ok([]) => Diagnostic::error("the expression is empty").with_help(help),
        Ok([_, second, ..]) => Diagnostic::error("a second expression follows the first")
            .at(nodes[*second].span, "")
            .with_help(help),
        Err(fault) => fault.clone(),
    };
    Err(Report::new(&source, vec![fault]))
}
