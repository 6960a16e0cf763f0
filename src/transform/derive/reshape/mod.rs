//! Takes the traces of a style out of an evaluator, before CPS would make transitions of them.
//!
//! `tables` gives each use of an environment its own functions, `combinators` inlines the likes
//! of `bind`, and `uncurry` joins a call with the call of its result. `beta` tidies up. They
//! work on terms whose operands are atoms, and leave alone what the user has marked.

mod beta;
mod combinators;
mod fuse;
mod groups;
mod tables;
mod uncurry;

pub(super) use tables::copy_per_mention;

use super::flags::Flags;
use crate::analysis::Analyzed;
use crate::ir::{FunId, Marks, Module, Program, Symbols};
use crate::transform::anf::{denormalize, normalize};
use crate::transform::sweep::sweep;

pub(crate) struct Reshaper<'a> {
    pub module: &'a Module,
    pub flags: &'a Flags,
    pub symbols: &'a mut Symbols,
}

impl Reshaper<'_> {
    /// Whether the user has said what it is to be in the machine.
    fn is_named(&self, fun: FunId) -> bool {
        let marks = self.symbols.funs[fun].marks;
        Marks { atomic: false, ..marks } != Marks::default()
    }

    /// That, or said where it is to run.
    fn is_pinned(&self, fun: FunId) -> bool {
        self.is_named(fun) || self.flags.pins(fun, self.symbols)
    }

    /// Drops what has become dead, and finds the flow of the rest.
    fn analyze(&mut self, program: &mut Program) -> Analyzed {
        sweep(program, |fun| self.module.is_root(fun, self.symbols), self.symbols);
        Analyzed::new(normalize(&program.defs, self.symbols), self.symbols)
    }
}

fn terms(analyzed: &Analyzed) -> Program {
    Program { defs: denormalize(analyzed.program()), ..Program::default() }
}
