//! The way back, from a machine to an evaluator: `families` finds the records
//! that can be functions, `refun` makes them so, and `direct` removes the
//! continuations that `continuations` finds. `beta` tidies up after each.

mod beta;
mod continuations;
mod direct;
mod families;
mod refun;

use crate::matrix::Draft;
use crate::source::{Report, Source};
use crate::{Output, command};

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

/// The choices of [`reverse`]. Start from `ReverseOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReverseOptions {
    /// Where to stop.
    pub stage: ReverseStage,
    /// Data types or tags to turn into functions. If empty, all that the outside cannot see.
    pub types: Vec<String>,
}

/// Turns a machine back into an evaluator, as far as it can. Its warnings say what stayed, and why.
pub fn reverse(source: &Source, options: &ReverseOptions) -> Result<Output, Report> {
    /// Removing one layer of continuations may uncover the next.
    const MOST_LAYERS: usize = 8;
    command(source, |notes| {
        let mut draft = Draft::open(source, notes)?;
        let used = beta::referenced(&draft);
        let families = families::choose(&mut draft, &options.types, notes)?;
        refun::refunctionalize(&mut draft, &families);
        families::merge_variants(&mut draft);
        beta::reduce(&mut draft);
        for _ in (0..MOST_LAYERS).filter(|_| options.stage == ReverseStage::Direct) {
            let plan = draft.with_flow(continuations::plan);
            if plan.parameters.is_empty() && plan.joins.is_empty() {
                notes.extend(plan.notes);
                break;
            }
            direct::to_direct_style(&mut draft, plan);
            beta::reduce(&mut draft);
        }
        beta::restore_lets(&mut draft);
        beta::drop_orphans(&mut draft, &used);
        Ok(draft.close(notes).racket(false))
    })
}
