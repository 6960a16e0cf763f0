//! Joins a loop with what follows it (contification), so that it needs no frame to return to.
//!
//! ```text
//! (let p (loop a ...)) e      = (loop a ... y ...)       y ... are the variables of e
//! loop's one exit, r          = (let p r) e
//! ```
//!
//! A loop is a function that was local, with one caller besides its own tail calls.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::ir::{Atom, Block, Fun, FunId, Param, Program, Statement, Symbols, Term, VarId};
use crate::support::{IdVec, deep};

pub(crate) fn join_loops(program: &mut Program, symbols: &mut Symbols) {
    let mut mentions: IdVec<FunId, usize> = symbols.funs.table();
    for def in &program.defs {
        def.body.for_each_global(|fun| mentions[fun] += 1);
    }
    let order: Vec<FunId> = program.defs.iter().map(|def| def.id).collect();
    let mut joiner = Joiner { loops: FxHashMap::default(), pending: vec![], symbols };
    for mut def in take(&mut program.defs) {
        if joiner.symbols.host.lifted.contains(def.id) && joiner.is_loop(&mut def, &mentions) {
            joiner.loops.insert(def.id, def);
        } else {
            joiner.pending.push(def);
        }
    }
    let mut done = FxHashMap::default();
    // A loop is visited once its caller has been, or at the end if that call is a tail call.
    let mut rest = order.iter();
    while let Some(mut def) =
        joiner.pending.pop().or_else(|| rest.find_map(|fun| joiner.loops.remove(fun)))
    {
        joiner.function(&mut def);
        done.insert(def.id, def);
    }
    program.defs = order.iter().filter_map(|fun| done.remove(fun)).collect();
}

struct Joiner<'s> {
    loops: FxHashMap<FunId, Fun>,
    pending: Vec<Fun>,
    symbols: &'s mut Symbols,
}

/// Visits the blocks whose result is that of `block`, and is no choice.
fn for_each_end(block: &mut Block, symbols: &Symbols, visit: &mut impl FnMut(&mut Block)) {
    let is_choice = matches!(block.result, Term::If(..) | Term::Match(_));
    if is_choice && !block.result.choice().is_some_and(|site| symbols.host.is_capture(site)) {
        block.result.for_each_block_mut(|arm| deep(|| for_each_end(arm, symbols, visit)));
    } else if !matches!(block.result, Term::Error(..)) {
        visit(block);
    }
}

fn calls(term: &Term, fun: FunId) -> Option<&[Term]> {
    term.direct_call().filter(|call| call.0 == fun).map(|call| call.1)
}

impl Joiner<'_> {
    fn is_loop(&self, def: &mut Fun, mentions: &IdVec<FunId, usize>) -> bool {
        let (mut repeats, mut exits) = (0, 0);
        for_each_end(&mut def.body, self.symbols, &mut |end| match calls(&end.result, def.id) {
            Some(arguments) if arguments.len() == def.params.len() => repeats += 1,
            _ => exits += 1,
        });
        let mut own = 0;
        def.body.for_each_global(|fun| own += usize::from(fun == def.id));
        exits == 1 && repeats > 0 && own == repeats && mentions[def.id] == repeats + 1
    }

    fn function(&mut self, fun: &mut Fun) {
        let is_serious = !self.symbols.funs[fun.id].is_atomic();
        self.block(&mut fun.body, is_serious);
    }

    fn block(&mut self, block: &mut Block, is_serious: bool) {
        let entered = |statement: &Statement<Term>| {
            let (fun, arguments) = statement.value()?.direct_call()?;
            (self.loops.get(&fun)?.params.len() == arguments.len()).then_some(fun)
        };
        let mut statements = block.statements.iter().enumerate().filter(|_| is_serious);
        if let Some((at, fun)) = statements.find_map(|(at, first)| Some((at, entered(first)?)))
            && let Some(def) = self.loops.remove(&fun)
        {
            let rest = Block {
                statements: block.statements.split_off(at),
                result: take(&mut block.result),
            };
            block.result = self.join(def, rest);
        }
        for term in block.terms_mut() {
            if let Term::Fun(fun) = term {
                deep(|| self.function(fun));
            } else {
                term.for_each_block_mut(|arm| deep(|| self.block(arm, is_serious)));
            }
        }
    }

    /// Moves `rest`, whose first statement calls the loop, to its exit. Gives the new call.
    fn join(&mut self, mut def: Fun, mut rest: Block) -> Term {
        let mut call = rest.statements[0].value_mut().map(take).unwrap_or_default();
        let mut is_kept = vec![true; def.params.len()];
        for_each_end(&mut def.body, self.symbols, &mut |end| {
            for (i, argument) in calls(&end.result, def.id).unwrap_or_default().iter().enumerate() {
                is_kept[i] &= argument.var() == Some(def.params[i].var);
            }
        });
        let (mut inside, mut added) = (FxHashMap::default(), vec![]);
        let mut free = rest.free_variables();
        rest.walk(&mut |term| {
            if let Term::Fun(fun) = term {
                free.retain(|var| self.symbols.host.selves.get(&fun.id) != Some(var));
            }
        });
        for var in free {
            let mut passed = call.operands()[1..].iter().zip(&is_kept);
            let param =
                match passed.position(|(argument, &kept)| kept && argument.var() == Some(var)) {
                    Some(i) => def.params[i].var,
                    None => self.symbols.copy_var(var),
                };
            if def.params.iter().all(|old| old.var != param) {
                added.push((var, param));
            }
            inside.insert(var, param);
        }
        rest.rewrite(&mut |term| {
            if let Some(&param) = term.var().and_then(|var| inside.get(&var)) {
                *term = Term::Atom(Atom::Var(param));
            }
        });
        let (outer, params): (Vec<VarId>, Vec<VarId>) = added.into_iter().unzip();
        def.params.extend(params.iter().map(|&param| Param::from(param)));
        for_each_end(&mut def.body, self.symbols, &mut |end| {
            if calls(&end.result, def.id).is_some() {
                return pass_more(&mut end.result, &params);
            }
            if let Some(value) = rest.statements[0].value_mut() {
                *value = std::mem::replace(&mut end.result, take(&mut rest.result));
            }
            let is_idle = !rest.statements[0].binds()
                && rest.statements[0].value().is_some_and(|value| self.symbols.host.is_void(value));
            end.statements.extend(rest.statements.drain(..).skip(usize::from(is_idle)));
        });
        pass_more(&mut call, &outer);
        self.pending.push(def);
        call
    }
}

fn pass_more(call: &mut Term, vars: &[VarId]) {
    if let Term::Call(_, parts) = call {
        *parts = take(parts).into_iter().chain(vars.iter().copied().map(Term::from)).collect();
    }
}
