//! What the commands share for ordinary Racket: its machine, and expressions in its module.

use crate::back::module;
use crate::front::racket::ast::{Ast, LambdaId};
use crate::front::racket::{self, Request};
use crate::pipeline::{self, Options, Stage};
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
        adds_continuations: options.stage >= Stage::Cps,
        keeps_functions: options.stage < Stage::Defun,
        simplifies: options.stage == Stage::Machine,
        siblings: &options.siblings,
    }
}

/// The text of a stage, and the names of the functions that are not atomic.
pub(super) fn derive(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(String, Vec<String>), Faults> {
    let unit = racket::load(source, &request(options), warnings)?;
    let named = pipeline::derive_module(unit, options.stage, warnings)?;
    let symbols = &named.unit.symbols;
    let mut modes = vec![];
    for (id, function) in symbols.funs.iter().filter(|entry| !entry.1.is_atomic()) {
        let written = function.written_name().map(|name| &symbols.words[name]);
        modes.extend(named.names.fun(id).or(written).map(String::from));
    }
    Ok((module::file(&named, options.stage < Stage::Cps), modes))
}

/// A stage as it is printed and read back. It has the name of its source, and so its siblings.
pub(super) struct Machine {
    pub source: Source,
    pub ast: Ast,
    pub modes: Vec<LambdaId>,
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
        Ok(Machine { source, ast, modes })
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
