//! Inlines small functions that are not recursive, where they only pass control to a function
//! that is written at their call.
//!
//! ```text
//! (def bind (m f) (match m ({Ok v} (f v)) (error error)))
//! (bind a (fun (x) e))   = (match a ({Ok x} e) (error error))
//! ```

use std::mem::take;

use rustc_hash::FxHashMap;

use super::beta::operator;
use super::{Reshaper, terms};
use crate::analysis::Analyzed;
use crate::ir::{
    Atom, Block, Fun, FunId, Instance, Program, SiteId, Statement, Symbols, Term, VarId,
};
use crate::support::IdSet;

/// In terms, of which ANF has about two for each that is written.
const SMALL: usize = 80;
/// Combinators may be made of combinators so many times over.
const MOST_ROUNDS: usize = 8;
/// Inlining stops once the program has grown so many times.
const MOST_GROWTH: usize = 16;

impl Reshaper<'_> {
    pub fn inline_combinators(&mut self, analyzed: &mut Analyzed) {
        if !may_have_combinators(analyzed) {
            return;
        }
        let mut program = terms(analyzed);
        let is_worthwhile = |this: &Self, def: &Fun, written: &[Option<FunId>]| {
            let mut functions = def.params.iter().zip(written);
            !this.is_pinned(def.id)
                && functions.any(|(param, fun)| {
                    fun.is_some_and(|fun| !this.is_pinned(fun)) && only_calls(def, param.var)
                })
        };
        if self.inline(&mut program, is_worthwhile) {
            *analyzed = self.analyze(&mut program);
        }
    }

    /// The definitions that may be copied to their calls.
    pub(super) fn combinators(&self, program: &Program) -> FxHashMap<FunId, Fun> {
        let recursive: IdSet<FunId> = program.recursive_groups().into_iter().flatten().collect();
        let may_go = |def: &&Fun| {
            let mut may_go = !recursive.contains(def.id) && !self.symbols.funs[def.id].entry;
            def.for_each_function(|fun| {
                may_go &= !self.is_named(fun.id) && !self.flags.focus.contains(&fun.id);
            });
            may_go && def.body.size() <= SMALL
        };
        program.defs.iter().filter(may_go).map(|def| (def.id, def.clone())).collect()
    }

    /// Inlines the calls that `wanted` picks, given the function that each argument is written as.
    /// Gives whether there were any.
    pub(super) fn inline(
        &mut self,
        program: &mut Program,
        wanted: impl Fn(&Self, &Fun, &[Option<FunId>]) -> bool,
    ) -> bool {
        let size =
            |program: &Program| program.defs.iter().map(|def| def.body.size()).sum::<usize>();
        let (mut borrowed, limit) = (IdSet::default(), MOST_GROWTH * size(program));
        for round in 0..MOST_ROUNDS {
            let (combinators, lambdas) = (self.combinators(program), lambdas(program));
            let (first, mut has_changed) = (self.symbols.vars.len(), false);
            let mut expand = |term: &mut Term| {
                let (callee, arguments) = term.direct_call()?;
                let def =
                    combinators.get(&callee).filter(|def| def.params.len() == arguments.len())?;
                let written: Vec<_> =
                    arguments.iter().map(|term| function(term, &lambdas)).collect();
                let (Term::Call(site, _), true) = (&*term, wanted(self, def, &written)) else {
                    return None;
                };
                let mut body = instantiate(def, *site, arguments, self.symbols);
                *term = take(&mut body.result);
                has_changed = true;
                Some(take(&mut body.statements))
            };
            for def in &mut program.defs {
                def.body.rewrite_nested(&mut |block| block.expand(&mut expand));
            }
            if !has_changed {
                return round > 0;
            }
            borrowed.extend(self.symbols.vars.ids().skip(first));
            self.reduce(program, &borrowed);
            if size(program) > limit {
                break;
            }
        }
        true
    }
}

/// Whether a definition that does not call itself calls one of its parameters.
fn may_have_combinators(analyzed: &Analyzed) -> bool {
    let params = analyzed
        .program()
        .defs
        .iter()
        .flat_map(|def| def.params.iter().map(|param| (param.var, def.id)));
    let (params, calls): (FxHashMap<_, _>, _) = (params.collect(), &analyzed.flow().calls);
    let recursive = calls.iter().filter(|call| call.operator == Atom::Global(call.caller));
    let recursive: IdSet<FunId> = recursive.map(|call| call.caller).collect();
    calls.iter().any(|call| {
        matches!(call.operator, Atom::Var(var) if params.get(&var) == Some(&call.caller))
            && !recursive.contains(call.caller)
    })
}

/// The function that each variable was made to name.
fn lambdas(program: &Program) -> FxHashMap<VarId, FunId> {
    let mut found = FxHashMap::default();
    for def in &program.defs {
        def.body.for_each_statement(&mut |statement| {
            if let Statement::Name(var, Term::Fun(fun)) = statement {
                found.insert(*var, fun.id);
            }
        });
    }
    found
}

fn function(argument: &Term, lambdas: &FxHashMap<VarId, FunId>) -> Option<FunId> {
    if let Term::Atom(Atom::Global(fun)) = *argument {
        return Some(fun);
    }
    lambdas.get(&argument.var()?).copied()
}

/// Whether the one thing that `def` does with `param` is to call it, before it returns.
fn only_calls(def: &Fun, param: VarId) -> bool {
    let (mut uses, mut calls) = (0, 0);
    def.body.walk(&mut |term| {
        uses += usize::from(term.var() == Some(param));
        calls += usize::from(operator(term) == Some(param));
        if let Term::Fun(fun) = term {
            uses += usize::from(fun.free_variables().contains(&param));
        }
    });
    (uses, calls) == (1, 1)
}

/// A copy of the body that stands at `site`, so that its frames are named after that place.
fn instantiate(def: &Fun, site: SiteId, arguments: &[Term], symbols: &mut Symbols) -> Block {
    let (mut body, mut instance) = (def.body.clone(), Instance::new(symbols));
    instance.replacements.extend(def.params.iter().map(|param| param.var).zip(arguments.to_vec()));
    instance.block(&mut body);
    let place = symbols.sites[site];
    body.rewrite(&mut |term| match term {
        Term::Call(own, _) | Term::If(own, _) | Term::Logic(own, ..) => {
            *own = symbols.sites.push(place)
        }
        Term::Match(choice) => {
            choice.site = symbols.sites.push(place);
            for branch in &mut choice.branches {
                branch.comments = Box::default();
            }
        }
        Term::Fun(fun) => fun.id = symbols.copy_fun(fun.id, |copy| copy.place = place),
        Term::Atom(_) | Term::Record(..) | Term::Error(..) => {}
    });
    body.rewrite_nested(&mut |block| {
        block.statements.retain(|statement| statement.comment().is_none())
    });
    body
}
