//! The driver: folds the list of `passes` over a program.

mod goal;
mod options;
mod pass;
mod passes;
mod stage;

use std::mem::take;

pub(crate) use goal::Goal;
pub use options::Options;
pub(crate) use pass::Phase;
use pass::{Action, Context, Language, Pass};
use passes::PASSES;
pub use stage::Stage;

use crate::analysis::Analyzed;
use crate::back::View;
use crate::front::idl::refuse_shadowed;
use crate::ir::{Program, Unit};
use crate::naming;
use crate::naming::Named;
use crate::source::{Diagnostic, Faults};

/// A program between two passes.
#[derive(Clone)]
pub(crate) enum Version {
    Terms(Program),
    /// With the flow facts that the next pass goes by.
    Anf(Box<Analyzed>),
}

/// The name of each pass that ran, and what it left. All share the unit's `Symbols`.
pub(crate) type History = Vec<(&'static str, Version)>;

/// Derives the stage that `options` asks for, in the shape of `view`, and names it.
pub(crate) fn derive(
    mut unit: Unit,
    options: &Options,
    view: View,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Named, Faults> {
    let goal = Goal::new(options, view, &unit.symbols)?;
    run(&mut unit, &goal, Phase::ALL, warnings, None)?;
    if view == View::Source {
        // The passes write keywords that the source may not have used.
        refuse_shadowed(&unit)?;
    }
    Ok(naming::name(unit, warnings))
}

/// Derives a stage of ordinary Racket, whose front end has seen to the flags, and names it.
pub(crate) fn derive_module(
    mut unit: Unit,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Named, Faults> {
    let mut goal = Goal { stage: options.stage, ..Goal::default() };
    goal.flags.is_direct = options.is_natural();
    run(&mut unit, &goal, Phase::ALL, warnings, None)?;
    Ok(naming::name(unit, warnings))
}

/// Prepares the result of any other transformation to be printed as source, and names it.
pub(crate) fn finish(mut unit: Unit, warnings: &mut Vec<Diagnostic>) -> Result<Named, Faults> {
    run(&mut unit, &Goal::default(), &[Phase::Prepare], warnings, None)?;
    refuse_shadowed(&unit)?;
    Ok(naming::name(unit, warnings))
}

/// Runs the passes of these `phases` that serve `goal`. The unit gets the result if that is
/// not in ANF. A `history` gets every version, also the one on which a pass fails.
pub(crate) fn run(
    unit: &mut Unit,
    goal: &Goal,
    phases: &[Phase],
    warnings: &mut Vec<Diagnostic>,
    mut history: Option<&mut History>,
) -> Result<(), Faults> {
    let Unit { module, symbols, program } = unit;
    let language = if module.host.is_some() { Language::Racket } else { Language::Idl };
    let passes = PASSES.iter().filter(|pass| pass.serves(goal.stage, goal.view, language));
    let marks = passes.clone().flat_map(|pass| pass.marks).copied().collect();
    let mut context = Context { module, symbols, flags: &goal.flags, marks, warnings };
    let mut version = Version::Terms(take(program));
    for pass in passes.filter(|pass| phases.contains(&pass.phase)) {
        let outcome = version.apply(pass, &mut context);
        if let Some(history) = &mut history {
            history.push((pass.name, version.clone()));
        }
        outcome?;
    }
    if let Version::Terms(result) = version {
        *program = result;
    }
    Ok(())
}

impl Version {
    fn apply(&mut self, pass: &Pass, context: &mut Context) -> Result<(), Faults> {
        match (pass.action, &mut *self) {
            (Action::Terms(run), Version::Terms(program)) => run(program, context),
            (Action::IntoAnf(run), Version::Terms(program)) => {
                *self =
                    Version::Anf(Box::new(Analyzed::new(run(program, context), context.symbols)));
            }
            (Action::Anf(run), Version::Anf(program)) => run(program, context)?,
            (Action::FromAnf(run), Version::Anf(program)) => {
                *self = Version::Terms(run(program, context))
            }
            _ => unreachable!("the list gives `{}` a form that it does not take", pass.name),
        }
        Ok(())
    }
}
