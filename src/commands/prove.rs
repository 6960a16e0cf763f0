//! `--emit coq` and `semt check --prove`: a machine with the proof that it is right.

use std::fmt;

use super::ordinary::as_idl;
use crate::back::{Emit, View, coq};
use crate::front::idl;
use crate::ir::Fun;
use crate::naming;
use crate::pipeline::{self, Goal, History, Options, Phase, Stage, Version};
use crate::proof::{Chain, Change};
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::transform::anf::denormalize;

/// The search and Coq take more than linear time, so a larger evaluator is refused.
const MOST_TERMS: usize = 10_000;
/// How much of what Coq says is passed on.
const MOST_WORDS: usize = 60;

/// A file for Coq, which [`prove`] has written and Coq has yet to accept.
pub struct Proof {
    /// The file, as `--emit coq` gives it.
    pub text: String,
    /// Where the model of the file differs from Racket, for this program. Its header says so too.
    pub remarks: Vec<String>,
    /// What the user should know of the derivation.
    pub warnings: Report,
    source: Source,
    chain: Chain,
}

/// Derives a machine, and the proof that it agrees with the evaluator. `options.emit` plays no part.
pub fn prove(source: &Source, options: &Options) -> Result<Proof, Report> {
    let options =
        Options { emit: Emit::Coq, stage: options.stage.max(Stage::Defun), ..options.clone() };
    let mut warnings = vec![];
    let (chain, entry) = if source.is_ordinary_racket() {
        let job = |source: &Source, options: &Options| chain(source, options, &mut vec![]);
        as_idl(source, &options, &mut warnings, job).map(|(chain, entry)| (chain, Some(entry)))
    } else {
        chain(source, &options, &mut warnings).map(|chain| (chain, None))
    }
    .map_err(|faults| Report::new(source, faults))?;
    let stage = Some(options.stage).filter(|&stage| stage != Stage::Machine);
    let stage = stage.map(|stage| format!(" --stage {stage}")).unwrap_or_default();
    let command =
        format!("semt transform {} --emit coq{stage}{}", source.file_name(), options.flags());
    let remarks = coq::remarks(&chain, entry.as_deref());
    let (text, warnings) = (coq::file(&chain, &command, &remarks), Report::new(source, warnings));
    Ok(Proof { text, remarks, warnings, source: source.clone(), chain })
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Proof").field("remarks", &self.remarks).finish_non_exhaustive()
    }
}

impl Proof {
    /// Reads all that `coqc` has printed for this file, and whether it has ended with success.
    /// Unless that shows the theorems with no axiom, it says where the proof stops.
    pub fn verdict(&self, has_succeeded: bool, printed: &str) -> Result<(), Report> {
        if has_succeeded && coq::is_closed(printed) {
            return Ok(());
        }
        let said = Vec::from_iter(printed.split_whitespace().take(MOST_WORDS)).join(" ");
        let said = format!("`coqc` says: {}", if said.is_empty() { "nothing" } else { &said });
        let fault = match coq::unproved(&self.chain, printed) {
            Some(function) if !self.source.is_ordinary_racket() => {
                self.chain.stopped(Some(function), None, "Coq does not accept this")
            }
            _ => Diagnostic::error("Coq does not accept the proof").with_help(
                "use Coq 8.16; `semt transform --emit coq` writes the file that it was given",
            ),
        };
        Err(Report::new(&self.source, vec![fault.with_note(said)]))
    }
}

fn chain(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Chain, Faults> {
    let (mut unit, mut history) = (idl::load(source, warnings)?, vec![]);
    let size: usize = unit.program.defs.iter().map(|def| def.body.size()).sum();
    if size > MOST_TERMS {
        let largest = unit.program.defs.iter().max_by_key(|def| def.body.size()).map(|def| def.id);
        let place = unit.symbols.funs[largest.unwrap_or(unit.module.main)].place;
        let message =
            format!("the program has {size} terms, and a proof is for {MOST_TERMS} at most");
        let fault = Diagnostic::error(message).at(place.span, "the largest function");
        return Err(fault.with_help("prove a part of it, or test it with `semt check`").into());
    }
    let goal = Goal::new(options, View::Proof, &unit.symbols)?;
    pipeline::run(&mut unit, &goal, Phase::ALL, warnings, Some(&mut history))?;
    Ok(Chain::new(naming::name(unit, warnings), milestones(&history))?)
}

/// The versions at which the proof is cut into steps.
pub(crate) fn milestones(history: &History) -> Vec<(Change, Vec<Fun>)> {
    let (mut versions, mut unshaped) = (vec![], vec![]);
    for (pass, version) in history {
        match (*pass, version) {
            ("tables", Version::Anf(analyzed)) => unshaped = denormalize(analyzed.program()),
            ("uncurry", Version::Anf(analyzed)) => {
                let defs = denormalize(analyzed.program());
                if defs != unshaped {
                    versions.push((Change::Reshape, defs));
                }
            }
            ("defun", Version::Terms(program)) => {
                let applies = program.families.iter().flat_map(|family| {
                    family.tags.iter().filter_map(|&tag| Some((tag, family.apply?)))
                });
                versions.push((Change::Defunctionalize(applies.collect()), program.defs.clone()));
            }
            _ => {}
        }
    }
    versions
}
