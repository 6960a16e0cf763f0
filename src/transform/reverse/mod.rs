//! The way back, from a machine to an evaluator: `candidates` finds the records
//! that can be functions, `refun` makes them so, and `direct` removes the
//! continuations that `continuations` finds. `beta` tidies up after each.

mod beta;
mod candidates;
mod continuations;
mod direct;

mod refun;
mod variants;

use crate::ir::Unit;
use crate::source::{Diagnostic, Faults};
use crate::transform::matrix;

/// A point on the way back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReverseStage {
    /// Records have become functions.
    Refun,
    /// Continuations are gone as well.
    #[default]
    Direct,
}

impl ReverseStage {
    /// Both stages, in order.
    pub const ALL: &[ReverseStage] = &[ReverseStage::Refun, ReverseStage::Direct];

    /// The name that `--stage` knows it by.
    pub fn name(self) -> &'static str {
        ["refun", "direct"][self as usize]
    }
}

/// `types` names those to turn into functions. The `notes` say what stayed, and why.
pub(crate) fn reverse(
    unit: &mut Unit,
    stage: ReverseStage,
    types: &[String],
    notes: &mut Vec<Diagnostic>,
) -> Result<(), Faults> {
    matrix::open(unit);
    let used = beta::referenced(unit);
    let groups = candidates::choose(unit, types, notes)?;
    refun::refunctionalize(unit, &groups);
    variants::merge_variants(unit);
    beta::reduce(unit);
    if stage == ReverseStage::Direct {
        remove_continuations(unit, notes);
    }
    beta::restore_lets(unit);
    beta::drop_orphans(unit, &used);
    matrix::close(unit);
    Ok(())
}

fn remove_continuations(unit: &mut Unit, notes: &mut Vec<Diagnostic>) {
    /// Removing one layer of continuations may uncover the next.
    const MOST_LAYERS: usize = 8;
    for _ in 0..MOST_LAYERS {
        let flow = matrix::flow_of(unit);
        let plan = continuations::plan(&flow, unit);
        if plan.parameters.is_empty() && plan.joins.is_empty() {
            return notes.extend(plan.notes);
        }
        direct::to_direct_style(unit, plan);
        beta::reduce(unit);
    }
}
