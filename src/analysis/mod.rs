//! Control-flow analysis: which functions may each call reach?
//!
//! The `interpreter` runs a program abstractly over the `store`, whose `sets` hold the
//! `values`, and gives its `flow`. `spaces` groups the functions by that; `conflicts`
//! and `lints` tell the user what it shows. `evaluator` and `environments` find what the
//! functions are for, and `totality` which calls cannot fail. `modes` needs no flow.

mod conflicts;
mod environments;
pub(crate) mod evaluator;
mod flow;
mod interpreter;
mod lints;
pub(crate) mod modes;
mod records;
mod sets;
mod spaces;
mod store;
mod totality;
mod values;

pub(crate) use conflicts::{Mark, conflicts};
pub(crate) use environments::environments;
pub(crate) use flow::{Call, Flow};
pub(crate) use interpreter::{Detail, analyze};
pub(crate) use lints::{failing_calls, fragile_comparisons};
pub(crate) use sets::Set;
pub(crate) use spaces::{Space, SpaceId, Spaces};
pub(crate) use totality::safe_calls;
pub(crate) use values::Signature;

use crate::ir::{Symbols, anf};

/// A program with its flow facts, which follow every edit.
#[derive(Clone)]
pub(crate) struct Analyzed {
    program: anf::Program,
    flow: Flow,
    spaces: Spaces,
}

impl Analyzed {
    pub fn new(program: anf::Program, symbols: &Symbols) -> Analyzed {
        let flow = analyze(&program, symbols, Detail::Functions);
        Analyzed { spaces: Spaces::new(&flow, symbols), program, flow }
    }

    pub fn program(&self) -> &anf::Program {
        &self.program
    }

    pub fn flow(&self) -> &Flow {
        &self.flow
    }

    pub fn spaces(&self) -> &Spaces {
        &self.spaces
    }

    /// Changes the program by what its spaces are, and analyzes it again.
    pub fn edit(
        &mut self,
        symbols: &mut Symbols,
        change: impl FnOnce(&mut anf::Program, &Spaces, &mut Symbols),
    ) {
        change(&mut self.program, &self.spaces, symbols);
        *self = Analyzed::new(std::mem::take(&mut self.program), symbols);
    }
}
