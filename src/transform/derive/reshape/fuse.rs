//! Joins each call of an uncurried function with the call of its result.
//!
//! ```text
//! (let m (f a)) s ... (m b)   = s ... (f a b)
//! ```
//!
//! The first call now runs later. So either it cannot fail or loop, or none of `s ...` can, and
//! the second call is sure to follow.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::beta::{called_once, is_harmless, operator};
use crate::ir::{Block, Program, SiteId, Statement, Symbols, Term, VarId};
use crate::support::{IdSet, deep};

/// Whether all the `calls` could get their `added` arguments. If not, the program is of no use.
pub(super) fn fuse(
    program: &mut Program,
    calls: &IdSet<SiteId>,
    safe: &IdSet<SiteId>,
    added: usize,
    symbols: &Symbols,
) -> bool {
    let mut called = called_once(program, symbols);
    called.retain(|_, count| *count == added);
    let mut fuser = Fuser { calls, safe, called, waiting: FxHashMap::default(), fits: true };
    for def in &mut program.defs {
        fuser.function(&mut def.body);
    }
    fuser.fits
}

struct Fuser<'a> {
    calls: &'a IdSet<SiteId>,
    safe: &'a IdSet<SiteId>,
    called: FxHashMap<VarId, usize>,
    /// The first calls, by the names of their results.
    waiting: FxHashMap<VarId, (SiteId, Box<[Term]>)>,
    fits: bool,
}

impl Fuser<'_> {
    /// A result that a function keeps for later is not called at once.
    fn function(&mut self, body: &mut Block) {
        let outer = take(&mut self.waiting);
        self.block(body);
        self.fits &= std::mem::replace(&mut self.waiting, outer).is_empty();
    }

    fn block(&mut self, block: &mut Block) {
        // The result of a call that may fail, which the next step must call.
        let mut due = None;
        for mut statement in take(&mut block.statements) {
            let var = statement.var();
            if !is_harmless(&statement) && !self.is_safe(&statement) {
                self.fits &=
                    due.take().is_none_or(|due| statement.value().and_then(operator) == Some(due));
            }
            if let Some(Term::Call(site, parts)) = statement.value_mut()
                && let Some(var) = var.filter(|var| self.called.contains_key(var))
                && self.calls.contains(*site)
            {
                due = if self.safe.contains(*site) { due } else { Some(var) };
                self.waiting.insert(var, (*site, take(parts)));
                continue;
            }
            if let Some(value) = statement.value_mut() {
                self.term(value);
            }
            block.statements.push(statement);
        }
        self.fits &= due.is_none_or(|due| operator(&block.result) == Some(due));
        self.term(&mut block.result);
    }

    fn is_safe(&self, statement: &Statement<Term>) -> bool {
        statement.var().is_some()
            && matches!(statement.value(), Some(Term::Call(site, _)) if self.safe.contains(*site))
    }

    fn term(&mut self, term: &mut Term) {
        if let Term::Fun(fun) = term {
            deep(|| self.function(&mut fun.body));
        } else if let Term::Call(site, parts) = term {
            self.fits &= !self.calls.contains(*site);
            if let Some((first, given)) = parts[0].var().and_then(|var| self.waiting.remove(&var)) {
                let more = take(parts).into_iter().skip(1);
                *term = Term::Call(first, given.into_iter().chain(more).collect());
            }
        } else {
            term.for_each_block_mut(|arm| deep(|| self.block(arm)));
        }
    }
}
