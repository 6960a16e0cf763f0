//! Let-inlining: removes the `let`s that earlier passes made up. The user's stay.
//!
//! ```text
//! (let x v) e       = e[v/x]     v is a value, and e uses x once at most
//! (let x c) E[x]    = E[c]       x is used once, and E[x] reaches it before any other step
//! ```
//!
//! So nothing that can fail or loop is moved past another such step, dropped or copied.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::anf::normalize;
use crate::analysis::safe_calls;
use crate::ir::{Block, Hint, Program, SiteId, Statement, Symbols, Term, VarId};
use crate::support::{IdSet, IdVec, deep};

/// Gives the number of uses that each variable had.
pub(crate) fn inline_lets(program: &mut Program, symbols: &Symbols) -> IdVec<VarId, u32> {
    inline(program, &IdSet::default(), symbols)
}

/// Also takes for a value each call that, as the analysis shows, can neither fail nor loop.
pub(crate) fn inline_safe_operands(program: &mut Program, symbols: &mut Symbols) {
    let mut names_a_call = false;
    for def in &program.defs {
        def.body.for_each_statement(&mut |statement| {
            names_a_call |= matches!(statement, Statement::Name(_, value) if !value.is_value());
        });
    }
    if names_a_call {
        inline(program, &safe_calls(&normalize(&program.defs, symbols), symbols), symbols);
    }
}

fn inline(program: &mut Program, safe: &IdSet<SiteId>, symbols: &Symbols) -> IdVec<VarId, u32> {
    let (uses, values, mut captured) =
        (program.uses(symbols), FxHashMap::default(), IdSet::default());
    for def in program.defs.iter().filter(|_| !safe.is_empty()) {
        def.body.walk(&mut |term| {
            if let Term::Fun(fun) = term {
                captured.extend(fun.free_variables());
            }
        });
    }
    let mut inliner = Inliner { uses, values, safe, captured, symbols };
    for def in &mut program.defs {
        inliner.block(&mut def.body);
    }
    inliner.uses
}

/// Only puts back what Racket cannot name: the code in the hole of a text, and a group.
pub(crate) fn fill_holes(program: &mut Program, symbols: &Symbols) {
    let mut values = FxHashMap::default();
    for def in &mut program.defs {
        fill(&mut def.body, &mut values, symbols);
    }
}

fn fill(block: &mut Block, values: &mut FxHashMap<VarId, Term>, symbols: &Symbols) {
    fn visit(term: &mut Term, values: &mut FxHashMap<VarId, Term>, symbols: &Symbols) {
        if let Some(value) = term.var().and_then(|var| values.remove(&var)) {
            *term = value;
            return;
        }
        for operand in term.operands_mut() {
            visit(operand, values, symbols);
        }
        term.for_each_block_mut(|block| deep(|| fill(block, values, symbols)));
    }
    block.statements.retain_mut(|statement| {
        let hole = statement.var().filter(|&var| symbols.vars[var].hint == Hint::Hole);
        if let Some(value) = statement.value_mut() {
            visit(value, values, symbols);
            values.extend(hole.map(|var| (var, take(value))));
        }
        hole.is_none()
    });
    visit(&mut block.result, values, symbols);
}

struct Inliner<'s> {
    symbols: &'s Symbols,
    uses: IdVec<VarId, u32>,
    safe: &'s IdSet<SiteId>,
    /// A call stays out of a `fun`, which would make it again at each of its own calls.
    captured: IdSet<VarId>,
    /// Values on their way to their one use.
    values: FxHashMap<VarId, Term>,
}

impl Inliner<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut kept = vec![];
        for mut statement in take(&mut block.statements) {
            if let Some(value) = statement.value_mut() {
                self.term(value);
            }
            if let Statement::Name(var, value) = &mut statement
                && self.uses[*var] <= 1
                && is_value(value, self.safe)
                && (value.is_value() || !self.captured.contains(*var))
            {
                self.values.insert(*var, take(value));
                continue;
            }
            if let Some(value) = statement.value_mut() {
                self.absorb(value, &mut kept);
            }
            kept.push(statement);
        }
        self.term(&mut block.result);
        self.absorb(&mut block.result, &mut kept);
        block.statements = kept;
    }

    fn term(&mut self, term: &mut Term) {
        if let Some(value) = term.var().and_then(|var| self.values.remove(&var)) {
            *term = value;
            return;
        }
        for operand in term.operands_mut() {
            self.term(operand);
        }
        term.for_each_block_mut(|block| deep(|| self.block(block)));
    }

    /// Moves the last statements of `before` into `term`, as long as they still run first and in order.
    fn absorb(&self, term: &mut Term, before: &mut Vec<Statement<Term>>) {
        let last = |before: &[Statement<Term>]| {
            // In ordinary Racket a test stays with its `if`, past the frame that the arms share.
            let is_frame = |statement: &Statement<Term>| {
                self.symbols.host.records.is_some()
                    && matches!(statement, Statement::Name(var, value) if value.is_value() && self.symbols.vars[*var].hint == Hint::Continuation)
            };
            let at = before
                .iter()
                .rposition(|statement| statement.comment().is_none() && !is_frame(statement))?;
            if let Statement::Name(var, _) = before[at] { Some((at, var)) } else { None }
        };
        if last(before).is_none() {
            return;
        }
        let mut slots = vec![];
        leading_variables(term, self.safe, &mut slots);
        for slot in slots.into_iter().rev() {
            if let Some((at, var)) = last(before)
                && slot.var() == Some(var)
                && self.uses[var] == 1
                && let Statement::Name(_, value) = before.remove(at)
            {
                *slot = value;
            }
        }
    }
}

/// Collects the variables that `term` reads before its first step that can fail.
/// False if it has such a step.
fn leading_variables<'t>(
    term: &'t mut Term,
    safe: &IdSet<SiteId>,
    slots: &mut Vec<&'t mut Term>,
) -> bool {
    if term.var().is_some() {
        slots.push(term);
        return true;
    }
    let is_safe = is_safe_step(term, safe);
    term.operands_mut().iter_mut().all(|operand| leading_variables(operand, safe, slots)) && is_safe
}

fn is_value(term: &Term, safe: &IdSet<SiteId>) -> bool {
    is_safe_step(term, safe) && term.operands().iter().all(|operand| is_value(operand, safe))
}

/// Whether the step that it takes after its operands always gives a value.
fn is_safe_step(term: &Term, safe: &IdSet<SiteId>) -> bool {
    match term {
        Term::Atom(_) | Term::Record(..) | Term::Fun(_) => true,
        Term::Call(site, _) => safe.contains(*site),
        Term::Error(..) | Term::Match(_) | Term::If(..) | Term::Logic(..) => false,
    }
}
