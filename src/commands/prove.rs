//! `--emit coq` and `semt check --prove`: a machine with the proof that it is right.

use super::transform::as_idl;
use crate::analysis::safe_calls;
use crate::back::{Emit, View, coq};
use crate::front::idl;
use crate::ir::{Fun, Symbols};
use crate::naming;
use crate::pipeline::{self, Goal, History, Options, Phase, Stage, Version};
use crate::proof::{Chain, Change};
use crate::source::{Diagnostic, Faults, Report, Source};
use crate::transform::anf::{denormalize, normalize};

/// A file for Coq, which [`prove`] has written and Coq has yet to accept.
#[non_exhaustive]
pub struct Proof {
    /// The file, as `--emit coq` gives it.
    pub text: String,
    /// What the user should know of the derivation.
    pub warnings: Report,
    source: Source,
    chain: Chain,
}

/// Derives a machine, and the proof that it agrees with the evaluator. `options.emit` plays no part.
pub fn prove(source: &Source, options: &Options) -> Result<Proof, Report> {
    let mut warnings = vec![];
    match derive(source, options, &mut warnings) {
        Ok((text, chain)) => Ok(Proof {
            text,
            warnings: Report::new(source, warnings),
            source: source.clone(),
            chain,
        }),
        Err(faults) => Err(Report::new(source, faults)),
    }
}

impl Proof {
    /// Reads all that `coqc` has printed for this file, and whether it has ended with success.
    /// Unless that shows the theorems with no axiom, it says where the proof stops.
    pub fn verdict(&self, has_succeeded: bool, printed: &str) -> Result<(), Report> {
        if has_succeeded && coq::is_closed(printed) {
            return Ok(());
        }
        let said: Vec<&str> = printed.split_whitespace().take(60).collect();
        let said = format!(
            "`coqc` says: {}",
            if said.is_empty() { "nothing".into() } else { said.join(" ") }
        );
        let fault = match coq::unproved(&self.chain, printed) {
            Some((function, place)) if !self.source.is_ordinary_racket() => {
                self.chain.stopped(function, place, "Coq does not accept this")
            }
            _ => Diagnostic::error("Coq does not accept the proof").with_help(
                "use Coq 8.16; `semt transform --emit coq` writes the file that it was given",
            ),
        };
        Err(Report::new(&self.source, vec![fault.with_note(said)]))
    }
}

pub(super) fn derive(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(String, Chain), Faults> {
    let options =
        Options { emit: Emit::Coq, stage: options.stage.max(Stage::Defun), ..options.clone() };
    let stage = if options.stage == Stage::Machine {
        String::new()
    } else {
        format!(" --stage {}", options.stage)
    };
    let name = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
    let origin =
        format!("The proof for the machine of: semt transform {name}{stage}{}", options.flags());
    let (chain, remarks) = if source.is_ordinary_racket() {
        let (chain, entry) = as_idl(source, &options, warnings, |source, options| {
            chain(source, options, &mut vec![])
        })?;
        let remark = format!(
            "The evaluator here is {entry} with all that it calls, translated from Racket: a symbol \
             is a string, a list is made of Cons and Nil, a hash of Entry and Empty, and a number \
             is an integer. The machine is derived from that. The translation is trusted."
        );
        (chain, vec![remark])
    } else {
        (chain(source, &options, warnings)?, vec![])
    };
    Ok((coq::file(&chain, &origin, &remarks), chain))
}

fn chain(
    source: &Source,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Chain, Faults> {
    let (mut unit, mut history) = (idl::load(source, warnings)?, vec![]);
    let goal = Goal::new(options, View::Proof, &unit.symbols)?;
    pipeline::run(&mut unit, &goal, Phase::ALL, warnings, Some(&mut history))?;
    let between = milestones(&history, &unit.module.written.defs, &mut unit.symbols);
    Ok(Chain::new(naming::name(unit, warnings), between)?)
}

/// The versions at which the proof is cut into steps.
fn milestones(history: &History, source: &[Fun], symbols: &mut Symbols) -> Vec<(Change, Vec<Fun>)> {
    let (mut versions, mut unshaped) = (vec![], vec![]);
    for (pass, version) in history {
        match (*pass, version) {
            ("tables", Version::Anf(analyzed)) => unshaped = denormalize(analyzed.program()),
            ("uncurry", Version::Anf(analyzed)) => {
                let defs = denormalize(analyzed.program());
                if defs != unshaped {
                    let safe = safe_calls(&normalize(source, symbols), symbols);
                    versions.push((Change::Reshape(safe), defs));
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
