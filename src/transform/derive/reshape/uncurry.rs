//! Uncurries the functions whose result is always called at once.
//!
//! ```text
//! (def f (x) e)   = (def f (x y) (e y))
//! ((f a) b)       = (f a b)
//! ```
//!
//! The combinators of a monad are inlined first. If `fuse` then finds one call that it cannot
//! join, the program stays as it was.

use super::beta::apply_ends;
use super::fuse::fuse;
use super::groups::{Group, called_results, groups};
use super::{Reshaper, terms};
use crate::analysis::{Analyzed, Signature, safe_calls};
use crate::ir::{Fun, FunId, Param, Program, Term, Var, VarId};
use crate::support::IdSet;

/// Each costs a few analyses of the whole program.
const MOST_ATTEMPTS: usize = 12;

impl Reshaper<'_> {
    pub fn uncurry(&mut self, analyzed: &mut Analyzed) {
        let mut refused = IdSet::default();
        for _ in 0..MOST_ATTEMPTS {
            let (mut open, called) = (groups(analyzed), called_results(analyzed));
            open.retain(|group| {
                let is_open =
                    |&fun: &FunId| !refused.contains(fun) && !self.symbols.funs[fun].entry;
                group.members.iter().all(is_open)
                    && group.results.iter().all(|result| !self.is_pinned(result.0))
                    && (group.members.len() > 1
                        || group.spaces.iter().any(|&space| called.contains(space)))
            });
            // An evaluator is in a larger group than a helper.
            let Some(group) = open.iter().rev().max_by_key(|group| group.results.len()) else {
                return;
            };
            match self.attempt(analyzed, group) {
                Some(uncurried) => *analyzed = uncurried,
                None => refused.extend(group.members.iter().copied()),
            }
        }
    }

    fn attempt(&mut self, before: &Analyzed, group: &Group) -> Option<Analyzed> {
        let mut program = terms(before);
        self.inline_monad(&mut program, before, group);
        self.reduce(&mut program, &IdSet::default());
        let analyzed = self.analyze(&mut program);
        let group = group.remainder(&analyzed);
        let added = group.added().filter(|&added| group.keeps_arities_apart(&analyzed, added))?;
        let is_fixed = |&fun: &FunId| {
            self.module.is_root(fun, self.symbols)
                || self.flags.pins_atomic(fun, self.symbols)
                || self.symbols.funs[fun].marks.no_defun
        };
        if group.members.iter().any(is_fixed) {
            return None;
        }
        let calls = group.spaces.iter().flat_map(|&space| &analyzed.spaces().all[space].calls);
        let calls: IdSet<_> = calls.map(|call| call.site).collect();
        if calls.is_empty() {
            return None;
        }
        let safe = safe_calls(analyzed.program(), self.symbols);
        self.add_parameters(&mut program, &group, added);
        self.reduce(&mut program, &IdSet::default());
        if !fuse(&mut program, &calls, &safe, added, self.symbols) {
            return None;
        }
        for &member in &group.members {
            self.symbols.note_uncurried(member);
        }
        Some(self.analyze(&mut program))
    }

    /// Inlines the combinators that make or run what `group` returns.
    fn inline_monad(&mut self, program: &mut Program, analyzed: &Analyzed, group: &Group) {
        let combinators = self.combinators(program);
        // With no evaluator among them, they are only curried helpers.
        let stays =
            |def: &Fun| group.members.contains(&def.id) && !combinators.contains_key(&def.id);
        let Some(arity) = group.added().filter(|_| program.defs.iter().any(stays)) else { return };
        let (flow, spaces) = (analyzed.flow(), analyzed.spaces());
        let signature = Signature { arity, cps: false };
        let results: IdSet<_> =
            group.results.iter().filter_map(|result| spaces.of_fun[result.0]).collect();
        let holds_result = |param: &Param| {
            let held = flow.held_by(param.var, signature).and_then(|fun| spaces.of_fun[fun]);
            held.is_some_and(|space| results.contains(space))
        };
        let chosen: IdSet<FunId> = (combinators.values())
            .filter(|def| group.members.contains(&def.id) || def.params.iter().any(holds_result))
            .map(|def| def.id)
            .collect();
        self.inline(program, |_, def, _| chosen.contains(def.id));
    }

    /// Makes each member call its own result.
    fn add_parameters(&mut self, program: &mut Program, group: &Group, added: usize) {
        let symbols = &mut *self.symbols;
        let is_named =
            |&var: &VarId| symbols.vars[var].word().is_some_and(|name| &symbols.words[name] != "_");
        let model = |i: usize| {
            let mut vars = group.results.iter().map(|result| result.1[i].var);
            vars.find(is_named).unwrap_or(group.results[0].1[i].var)
        };
        let models: Vec<VarId> = (0..added).map(model).collect();
        let members: IdSet<FunId> = group.members.iter().copied().collect();
        let mut extend = |fun: &mut Fun| {
            if members.contains(fun.id) {
                let mut operands = vec![];
                for &model in &models {
                    // In a frame, it stands after the parameters that were there before.
                    let last = fun.params.last().map_or(model, |param| param.var);
                    let binding = symbols.vars[last].binding;
                    let var = symbols.vars.push(Var { binding, ..symbols.vars[model] });
                    symbols.name_wildcard(var);
                    fun.params.push(var.into());
                    operands.push(Term::from(var));
                }
                let site = symbols.sites.push(symbols.funs[fun.id].place);
                apply_ends(&mut fun.body, site, &operands, symbols);
            }
        };
        for def in &mut program.defs {
            def.body.rewrite(&mut |term| {
                if let Term::Fun(fun) = term {
                    extend(fun);
                }
            });
            extend(def);
        }
    }
}
