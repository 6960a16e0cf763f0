//! Tells the modes of a machine from its helpers.

use crate::ir::{Atom, Block, FunId, Program, Symbols, Term};
use crate::support::{IdSet, IdVec, deep};

/// The modes: the functions that are not atomic, and the atomic ones that are only ever
/// tail-called from `main` or a mode.
pub(crate) fn find(program: &Program, symbols: &Symbols, main: FunId) -> IdSet<FunId> {
    let modes = find_with(program, symbols, main, false);
    // A `main` that unwraps the answer of an all-atomic machine still starts a machine.
    if modes.is_empty() { find_with(program, symbols, main, true) } else { modes }
}

/// `trusts_main`: every call in `main` counts as a tail call.
fn find_with(program: &Program, symbols: &Symbols, main: FunId, trusts_main: bool) -> IdSet<FunId> {
    let mut uses =
        Uses { symbols, other: symbols.funs.table(), tail_callees: symbols.funs.table() };
    for def in &program.defs {
        uses.block(&def.body, def.id);
        def.body.walk(&mut |term| match (term, term.direct_call()) {
            (Term::Atom(Atom::Global(fun)), _) => uses.other[*fun] += 1,
            (Term::Fun(fun), _) => uses.block(&fun.body, fun.id),
            (_, Some((callee, _))) if trusts_main && def.id == main => uses.other[callee] -= 1,
            _ => {}
        });
    }
    let is_mode = |&fun: &FunId| {
        !symbols.funs[fun].is_atomic() || uses.other[fun] <= 0 && !symbols.funs[fun].entry
    };
    let mut modes: IdSet<FunId> = program.defs.iter().map(|def| def.id).filter(is_mode).collect();
    // What a helper calls is a helper too.
    let mut helpers: Vec<FunId> = symbols
        .funs
        .ids()
        .filter(|&fun| fun != main && symbols.funs[fun].is_atomic() && !modes.contains(fun))
        .collect();
    while let Some(helper) = helpers.pop() {
        for &callee in
            uses.tail_callees[helper].iter().filter(|&&callee| symbols.funs[callee].is_atomic())
        {
            if modes.remove(callee) {
                helpers.push(callee);
            }
        }
    }
    modes
}

struct Uses<'s> {
    symbols: &'s Symbols,
    /// How often each function is mentioned other than as the operator of a tail call.
    other: IdVec<FunId, i32>,
    tail_callees: IdVec<FunId, Vec<FunId>>,
}

impl Uses<'_> {
    /// Discounts the tail calls of atomic functions.
    fn block(&mut self, block: &Block, caller: FunId) {
        match (&block.result, block.result.direct_call()) {
            (_, Some((callee, _))) if self.symbols.funs[callee].is_atomic() => {
                self.other[callee] -= 1;
                self.tail_callees[caller].push(callee);
            }
            (Term::Fun(_), _) => {}
            (term, _) => term.for_each_block(|arm| deep(|| self.block(arm, caller))),
        }
    }
}
