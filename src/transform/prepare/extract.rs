//! Moves terms into top-level functions of their free variables.

use std::mem::take;

use crate::ir::{
    Atom, Block, Fun, FunId, FunKind, Function, Instance, Marks, Program, Statement, Symbols, Term,
};
use crate::support::deep;

/// The functions made from parts of one definition.
pub(super) struct Parts<'s> {
    pub owner: FunId,
    pub made: Vec<Fun>,
    pub symbols: &'s mut Symbols,
}

impl Parts<'_> {
    /// Replaces `term` by a call of a new function that evaluates it.
    pub fn extract(&mut self, term: &mut Term, atomic: bool) {
        let mut body = Block::from(take(term));
        let free = body.free_variables();
        let params: Vec<_> = free.iter().map(|&var| self.symbols.copy_var(var)).collect();
        let mut instance = Instance::new(self.symbols);
        instance.rename(&free, &params);
        instance.block(&mut body);
        let place = self.symbols.funs[self.owner].place;
        let id = self.symbols.funs.push(Function::new(
            FunKind::Rest,
            place,
            Marks { atomic, ..Marks::default() },
        ));
        self.made.push(Fun { id, params: params.into_iter().map(Into::into).collect(), body });
        *term = Term::call(
            self.symbols.sites.push(place),
            Atom::Global(id),
            free.into_iter().map(Term::from),
        );
    }

    /// `choices` have been made on the way to `term`, since the last cut.
    fn long_paths(&mut self, term: &mut Term, choices: usize) {
        /// So many choices may lead to one rule.
        const MOST: usize = 100;
        if term.choice().is_some() {
            let inner = choices % MOST + 1;
            term.for_each_block_mut(|arm| deep(|| self.long_paths(&mut arm.result, inner)));
            if choices == MOST {
                self.extract(term, self.symbols.funs[self.owner].is_atomic());
            }
        }
    }

    fn inner_choices(&mut self, block: &mut Block) {
        for value in block.statements.iter_mut().filter_map(Statement::value_mut) {
            self.choices(value, false);
        }
        self.choices(&mut block.result, true);
    }

    fn choices(&mut self, term: &mut Term, is_tail: bool) {
        deep(|| {
            for operand in term.operands_mut() {
                self.choices(operand, false);
            }
            term.for_each_block_mut(|block| self.inner_choices(block));
        });
        if !is_tail && term.choice().is_some() {
            self.extract(term, true);
        }
    }
}

/// Leaves `match`, `if`, `and` and `or` only in tail position, where rules can express them.
pub(crate) fn extract_inner_choices(program: &mut Program, symbols: &mut Symbols) {
    extract_each(program, symbols, |parts, body| parts.inner_choices(body));
}

/// Cuts long chains of choices. A rule repeats every test on its way, so their rules would be quadratic.
pub(crate) fn extract_long_paths(program: &mut Program, symbols: &mut Symbols) {
    extract_each(program, symbols, |parts, body| parts.long_paths(&mut body.result, 0));
}

fn extract_each(program: &mut Program, symbols: &mut Symbols, cut: fn(&mut Parts, &mut Block)) {
    let mut made = vec![];
    for def in &mut program.defs {
        let mut parts = Parts { owner: def.id, made: vec![], symbols };
        cut(&mut parts, &mut def.body);
        made.append(&mut parts.made);
    }
    program.defs.extend(made);
}
