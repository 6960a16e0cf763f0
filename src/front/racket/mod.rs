//! Reads the evaluator out of a module of ordinary Racket, and leaves the rest to Racket.
//!
//! `resolve` makes the `ast` of the whole module, the `model` finds its flow, the `plan` says
//! what belongs to the machine, and `lower` makes a program of that.

pub(crate) mod ast;
mod language;
mod library;
mod lower;
mod model;
mod plan;
mod pure;
mod resolve;

use ast::Ast;
use plan::Plan;
pub(crate) use plan::{Space, Survey, may_assign, title, waiting_calls};
pub(crate) use pure::translate;
use resolve::{Lessons, Resolved, required_paths, resolve};

use crate::ir::Unit;
use crate::source::{Diagnostic, Faults, Source};

/// The flags of a derivation, as far as they decide what is read.
pub(crate) struct Request<'a> {
    pub focus: &'a [String],
    pub is_unfocused: bool,
    pub atomic: &'a [String],
    pub no_defun: &'a [String],
    /// What the stage does.
    pub adds_continuations: bool,
    pub keeps_functions: bool,
    pub simplifies: bool,
    pub siblings: &'a [(String, Source)],
}

pub(crate) fn load(
    source: &Source,
    request: &Request,
    notes: &mut Vec<Diagnostic>,
) -> Result<Unit, Faults> {
    let (resolved, plan) = planned(source, request, notes)?;
    Ok(lower::lower(source, resolved, &plan))
}

/// What a derivation would go by.
pub(crate) fn survey(
    source: &Source,
    request: &Request,
    notes: &mut Vec<Diagnostic>,
) -> Result<(Ast, Survey), Faults> {
    let (resolved, plan) = planned(source, request, notes)?;
    let survey = Survey::new(&resolved.ast, plan);
    Ok((resolved.ast, survey))
}

fn planned(
    source: &Source,
    request: &Request,
    notes: &mut Vec<Diagnostic>,
) -> Result<(Resolved, Plan), Faults> {
    let mut lessons = Lessons::default();
    loop {
        let resolved = resolve(source, request.siblings, &lessons)?;
        if let Some(plan) = plan::plan(&resolved, request, &mut lessons, notes)? {
            return Ok((resolved, plan));
        }
    }
}

/// The module with its names resolved, whether or not it has an evaluator.
pub(crate) fn read(source: &Source, siblings: &[(String, Source)]) -> Result<Ast, Faults> {
    Ok(resolve(source, siblings, &Lessons::default())?.ast)
}

/// The files that `source` requires, and those that they do, as far as `read` has them.
pub(crate) fn siblings(
    source: &Source,
    mut read: impl FnMut(&str) -> Option<Source>,
) -> Vec<(String, Source)> {
    /// A link to a folder above makes one file appear under ever longer paths.
    const MOST_COPIES: usize = 8;
    let mut found = Vec::<(String, Source)>::new();
    let mut pending = required_paths(source, "");
    while let Some(path) = pending.pop() {
        if found.iter().all(|known| known.0 != path)
            && let Some(sibling) = read(&path)
        {
            let copies = found.iter().filter(|known| known.1.text() == sibling.text()).count();
            if copies < MOST_COPIES {
                pending.extend(required_paths(&sibling, &path));
            }
            found.push((path, sibling));
        }
    }
    found
}
