//! Moves what `main` does with the machine's answer into the final rules, for the view of
//! modes and rules. `main` then gives an initial configuration, and does not wait for a run.
//!
//! ```text
//! (def main (t) (let {Ans v s} (eval t {Halt})) v)   = (def main (t) (eval t {Halt}))
//! ({Halt} answer)                                    = ({Halt} (let {Ans v s} answer) v)
//! ```
//!
//! That is right only if this is the one way into those modes, and the rest of `main`
//! needs nothing but the answer.

use std::mem::{replace, take};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::modes;
use crate::ir::{Block, FunId, Instance, Module, Program, Symbols, Term, VarId};
use crate::support::{IdSet, deep};

/// Each final rule gets a copy of the rest of `main`.
const MOST_COPIES: usize = 4;

/// `None` if the program stays as it is.
pub(crate) fn move_ending(
    program: &mut Program,
    module: &Module,
    symbols: &mut Symbols,
) -> Option<()> {
    let modes = &modes::find(program, symbols, module.main);
    let main = program.defs.iter().position(|def| def.id == module.main)?;
    let answer = symbols.fresh_value(symbols.funs[module.main].place.span);
    let (start, rest) = split(program.defs[main].body.clone(), answer, modes)?;
    let mut has_function = false;
    rest.walk(&mut |term| has_function |= matches!(term, Term::Fun(_)));
    if has_function || rest.free_variables() != [answer] {
        return None;
    }
    let run = closed_modes(program, start.result.direct_call()?.0, modes)?;
    if run.iter().any(|&mode| module.is_root(mode, symbols)) {
        return None;
    }
    program.defs[main].body = start;
    for def in program.defs.iter_mut().filter(|def| run.contains(&def.id)) {
        def.body.for_each_end_mut(&mut |end| {
            if mode_called(&end.result, modes).is_none() {
                let (mut copy, mut result) = (rest.clone(), take(&mut end.result));
                Instance::new(symbols).block(&mut copy);
                // The answer is the first thing that the rest evaluates.
                copy.rewrite(&mut |term| {
                    if term.var() == Some(answer) {
                        *term = take(&mut result);
                    }
                });
                end.statements.append(&mut copy.statements);
                end.result = take(&mut copy.result);
            }
        });
    }
    Some(())
}

fn mode_called(term: &Term, modes: &IdSet<FunId>) -> Option<FunId> {
    term.direct_call().map(|call| call.0).filter(|&callee| modes.contains(callee))
}

/// The block up to the first run that it waits for, and the rest with `answer` for that run.
fn split(mut block: Block, answer: VarId, modes: &IdSet<FunId>) -> Option<(Block, Block)> {
    let take_run = |term: &mut Term| take_run(term, answer, modes);
    let in_statement = (block.statements.iter_mut().enumerate())
        .find_map(|(at, statement)| Some((at, take_run(statement.value_mut()?)?)));
    let (at, run) = in_statement.or_else(|| {
        let first = block.result.operands_mut().iter_mut().find(|part| !part.is_value())?;
        Some((block.statements.len(), take_run(first)?))
    })?;
    Some((Block { statements: block.statements.drain(..at).collect(), result: run }, block))
}

/// Takes out the call of a mode that is the first step of `term`.
fn take_run(term: &mut Term, answer: VarId, modes: &IdSet<FunId>) -> Option<Term> {
    if mode_called(term, modes).is_some() {
        return Some(replace(term, answer.into()));
    }
    let first = term.operands_mut().iter_mut().find(|part| !part.is_value())?;
    deep(|| take_run(first, answer, modes))
}

/// The modes that a run from `first` goes through, if it has few ends and nothing else enters them.
fn closed_modes(
    program: &mut Program,
    first: FunId,
    modes: &IdSet<FunId>,
) -> Option<FxHashSet<FunId>> {
    let mut unvisited: FxHashMap<FunId, &mut Block> =
        program.defs.iter_mut().map(|def| (def.id, &mut def.body)).collect();
    let (mut run, mut pending) = (FxHashSet::default(), vec![first]);
    let (mut entries, mut results, mut is_plain) = (0, 0, true);
    while let Some(mode) = pending.pop() {
        entries += 1;
        let Some(body) = unvisited.remove(&mode) else { continue };
        run.insert(mode);
        body.for_each_end_mut(&mut |end| match mode_called(&end.result, modes) {
            Some(next) => pending.push(next),
            None => {
                results += 1;
                // The call of a function that was kept is a transition.
                is_plain &= !end.result.calls_a_value();
            }
        });
    }
    let mut mentions = 0;
    for def in &program.defs {
        def.body.for_each_global(|fun| mentions += usize::from(run.contains(&fun)));
    }
    (is_plain && mentions == entries && (1..=MOST_COPIES).contains(&results)).then_some(run)
}
