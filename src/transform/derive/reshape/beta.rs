//! Removes a function that is made only to be called.
//!
//! ```text
//! (let f (fun (x ...) e)) ... (f a ...)    = ... e[a .../x ...]        f has no other use
//! (let f (match y (p e) ...)) (f a ...)    = (match y (p (e a ...)) ...)
//! ```

use std::mem::take;

use rustc_hash::FxHashMap;

use super::Reshaper;
use crate::ir::{Block, Fun, Hint, Program, SiteId, Statement, Symbols, Term, VarId};
use crate::support::{IdSet, deep};

impl Reshaper<'_> {
    /// The variables in `borrowed` are a combinator's, and take the names of the parameters that
    /// they are passed to.
    pub(super) fn reduce(&mut self, program: &mut Program, borrowed: &IdSet<VarId>) {
        loop {
            let mut reducer = Reducer {
                called_once: called_once(program, self.symbols),
                waiting: FxHashMap::default(),
                replacements: FxHashMap::default(),
                has_changed: false,
                borrowed,
                reshaper: self,
            };
            for def in &mut program.defs {
                reducer.block(&mut def.body);
            }
            if !reducer.has_changed {
                return;
            }
        }
    }
}

/// The variables whose one use is to be called, with the number of arguments.
pub(super) fn called_once(program: &Program, symbols: &Symbols) -> FxHashMap<VarId, usize> {
    let (uses, mut found) = (program.uses(symbols), FxHashMap::default());
    for def in &program.defs {
        def.body.walk(&mut |term| {
            let var = operator(term).filter(|&var| uses[var] == 1);
            found.extend(var.map(|var| (var, term.operands().len() - 1)));
        });
    }
    found
}

pub(super) fn operator(term: &Term) -> Option<VarId> {
    if let Term::Call(_, parts) = term { parts[0].var() } else { None }
}

/// Calls whatever `block` gives, where it gives it.
pub(super) fn apply_ends(
    block: &mut Block,
    site: SiteId,
    operands: &[Term],
    symbols: &mut Symbols,
) {
    block.for_each_end_mut(&mut |end| {
        let mut function = take(&mut end.result);
        if !matches!(function, Term::Atom(_)) {
            let var = symbols.fresh_value(Default::default());
            end.statements.push(Statement::Name(var, std::mem::replace(&mut function, var.into())));
        }
        let parts = [function].into_iter().chain(operands.iter().cloned());
        end.result = Term::Call(symbols.copy_site(site), parts.collect());
    });
}

struct Reducer<'r, 'a> {
    reshaper: &'r mut Reshaper<'a>,
    borrowed: &'r IdSet<VarId>,
    called_once: FxHashMap<VarId, usize>,
    /// Functions on their way to their call.
    waiting: FxHashMap<VarId, Box<Fun>>,
    replacements: FxHashMap<VarId, Term>,
    has_changed: bool,
}

impl Reducer<'_, '_> {
    fn block(&mut self, block: &mut Block) {
        self.distribute(block);
        let mut done = vec![];
        for statement in take(&mut block.statements) {
            let mut statement = match statement {
                Statement::Name(var, Term::Fun(fun))
                    if self.called_once.get(&var) == Some(&fun.params.len())
                        && !self.reshaper.is_pinned(fun.id) =>
                {
                    self.waiting.insert(var, fun);
                    continue;
                }
                other @ (Statement::Name(..) | Statement::Let(..) | Statement::Comment(_)) => other,
            };
            if let Some(value) = statement.value_mut() {
                self.term(value, &mut done);
            }
            if let Statement::Name(var, atom @ Term::Atom(_)) = statement {
                self.replacements.insert(var, atom);
                self.has_changed = true;
            } else {
                done.push(statement);
            }
        }
        self.term(&mut block.result, &mut done);
        block.statements = done;
    }

    fn term(&mut self, term: &mut Term, before: &mut Vec<Statement<Term>>) {
        self.replace(term);
        for operand in term.operands_mut() {
            self.replace(operand);
        }
        let Some(mut fun) = operator(term).and_then(|var| self.waiting.remove(&var)) else {
            return term.for_each_block_mut(|block| deep(|| self.block(block)));
        };
        for (param, argument) in fun.params.iter().zip(&term.operands()[1..]) {
            self.pass_name(param.var, argument);
            self.replacements.insert(param.var, argument.clone());
        }
        deep(|| self.block(&mut fun.body));
        before.append(&mut fun.body.statements);
        *term = take(&mut fun.body.result);
        self.has_changed = true;
    }

    fn replace(&self, term: &mut Term) {
        if let Some(atom) = term.var().and_then(|var| self.replacements.get(&var)) {
            *term = atom.clone();
        }
    }

    fn pass_name(&mut self, param: VarId, argument: &Term) {
        let symbols = &mut *self.reshaper.symbols;
        if let (Some(var), Some(name)) = (argument.var(), symbols.vars[param].word())
            && &symbols.words[name] != "_"
            && !self.borrowed.contains(param)
            && (self.borrowed.contains(var) || symbols.vars[var].hint == Hint::Value)
        {
            symbols.set_hint(var, Hint::Written(name));
        }
    }

    /// Moves the call of a choice's result into its arms, past the values that are made between.
    fn distribute(&mut self, block: &mut Block) {
        for at in (0..block.statements.len()).rev() {
            let (before, after) = block.statements.split_at_mut(at + 1);
            let Statement::Name(var, choice @ (Term::Match(_) | Term::If(..))) = &mut before[at]
            else {
                continue;
            };
            let next = after.iter_mut().find(|statement| !is_harmless(statement));
            let next = next.and_then(Statement::value_mut).unwrap_or(&mut block.result);
            if let Term::Call(site, parts) = next
                && parts[0].var() == Some(*var)
                && self.called_once.contains_key(var)
            {
                let mut arms = Block::from(take(choice));
                apply_ends(&mut arms, *site, &parts[1..], self.reshaper.symbols);
                *next = take(&mut arms.result);
                block.statements.remove(at);
                self.has_changed = true;
            }
        }
    }
}

/// Whether it only names a value.
pub(super) fn is_harmless(statement: &Statement<Term>) -> bool {
    statement.value().is_none_or(|value| value.is_value() && statement.var().is_some())
}
