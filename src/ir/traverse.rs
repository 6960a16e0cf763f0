//! Walks over terms, and the free variables that they find.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Block, Fun, FunId, Param, Pattern, Statement, Term, VarId};
use crate::support::deep;

/// What a term binds for one of the blocks inside it.
#[derive(Clone, Copy)]
pub(crate) enum Binders<'a> {
    None,
    Params(&'a [Param]),
    Pattern(&'a Pattern),
}

impl Binders<'_> {
    pub fn for_each_var(self, mut visit: impl FnMut(VarId)) {
        match self {
            Binders::None => {}
            Binders::Params(params) => {
                for param in params {
                    visit(param.var);
                }
            }
            Binders::Pattern(pattern) => pattern.for_each_binder(visit),
        }
    }
}

impl Term {
    /// The subterms that are always evaluated, in order, before the term's own step.
    pub fn operands(&self) -> &[Term] {
        match self {
            Term::Atom(_) | Term::Fun(_) => &[],
            Term::Call(_, parts) | Term::Record(_, parts) | Term::Error(_, parts) => parts,
            Term::Match(choice) => std::slice::from_ref(&choice.subject),
            Term::If(_, parts) => std::slice::from_ref(&parts.0),
            Term::Logic(_, _, parts) => std::slice::from_ref(&parts.0),
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Term] {
        match self {
            Term::Atom(_) | Term::Fun(_) => &mut [],
            Term::Call(_, parts) | Term::Record(_, parts) | Term::Error(_, parts) => parts,
            Term::Match(choice) => std::slice::from_mut(&mut choice.subject),
            Term::If(_, parts) => std::slice::from_mut(&mut parts.0),
            Term::Logic(_, _, parts) => std::slice::from_mut(&mut parts.0),
        }
    }

    /// Visits the blocks directly inside (branches, arms, a function's body), each with its binders.
    pub fn for_each_scope<'a>(&'a self, mut visit: impl FnMut(Binders<'a>, &'a Block)) {
        match self {
            Term::Fun(fun) => visit(Binders::Params(&fun.params), &fun.body),
            Term::Match(choice) => {
                for branch in &choice.branches {
                    visit(Binders::Pattern(&branch.pattern), &branch.body);
                }
            }
            Term::If(_, parts) => {
                for arm in &parts.1 {
                    visit(Binders::None, arm);
                }
            }
            Term::Logic(_, _, parts) => visit(Binders::None, &parts.1),
            Term::Atom(_) | Term::Call(..) | Term::Record(..) | Term::Error(..) => {}
        }
    }

    pub fn for_each_block<'a>(&'a self, mut visit: impl FnMut(&'a Block)) {
        self.for_each_scope(|_, block| visit(block));
    }

    pub fn for_each_block_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        match self {
            Term::Fun(fun) => visit(&mut fun.body),
            Term::Match(choice) => {
                for branch in &mut choice.branches {
                    visit(&mut branch.body);
                }
            }
            Term::If(_, parts) => {
                for arm in &mut parts.1 {
                    visit(arm);
                }
            }
            Term::Logic(_, _, parts) => visit(&mut parts.1),
            Term::Atom(_) | Term::Call(..) | Term::Record(..) | Term::Error(..) => {}
        }
    }

    /// Visits the term and then every term inside it, in the order written.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
        self.for_each_block(|block| deep(|| block.walk(visit)));
    }

    /// Visits every term inside and then the term, so a replacement is not visited.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.rewrite_inside(visit);
        visit(self);
    }

    fn rewrite_inside(&mut self, visit: &mut impl FnMut(&mut Term)) {
        for operand in self.operands_mut() {
            operand.rewrite(visit);
        }
        self.for_each_block_mut(|block| deep(|| block.rewrite(visit)));
    }
}

impl Block {
    /// The values of the statements, then the result.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.statements.iter().filter_map(Statement::value).chain([&self.result])
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.statements.iter_mut().filter_map(Statement::value_mut).chain([&mut self.result])
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        for term in self.terms() {
            term.walk(visit);
        }
    }

    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Term)) {
        for term in self.terms_mut() {
            term.rewrite(visit);
        }
    }

    /// Visits each pattern inside it, whole.
    pub fn for_each_pattern<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        self.for_each_statement(&mut |statement| {
            if let Statement::Let(_, pattern, _) = statement {
                visit(pattern);
            }
        });
        self.walk(&mut |term| {
            term.for_each_scope(|binders, _| {
                if let Binders::Pattern(pattern) = binders {
                    visit(pattern);
                }
            });
        });
    }

    /// Visits each part of each pattern inside it.
    pub fn rewrite_patterns(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        self.rewrite_statements(&mut |statement| {
            if let Statement::Let(_, pattern, _) = statement {
                pattern.rewrite(visit);
            }
        });
        self.rewrite(&mut |term| match term {
            Term::Match(choice) => {
                for branch in &mut choice.branches {
                    branch.pattern.rewrite(visit);
                }
            }
            Term::Atom(_)
            | Term::Call(..)
            | Term::Record(..)
            | Term::Error(..)
            | Term::Fun(_)
            | Term::If(..)
            | Term::Logic(..) => {}
        });
    }

    pub fn rewrite_statements(&mut self, visit: &mut impl FnMut(&mut Statement<Term>)) {
        for statement in &mut self.statements {
            visit(statement);
        }
        self.rewrite(&mut |term| {
            term.for_each_block_mut(|block| {
                for statement in &mut block.statements {
                    visit(statement);
                }
            })
        });
    }

    pub fn for_each_statement<'a>(&'a self, visit: &mut impl FnMut(&'a Statement<Term>)) {
        self.for_each_nested(&mut |block| {
            for statement in &block.statements {
                visit(statement);
            }
        });
    }

    /// Visits each mention of a top-level function, called or not.
    pub fn for_each_global(&self, mut visit: impl FnMut(FunId)) {
        self.walk(&mut |term| {
            if let Term::Atom(Atom::Global(fun)) = *term {
                visit(fun);
            }
        });
    }

    /// Visits itself and each block inside it.
    pub fn for_each_nested<'a>(&'a self, visit: &mut impl FnMut(&'a Block)) {
        visit(self);
        self.walk(&mut |term| term.for_each_block(&mut *visit));
    }

    /// Rewrites each block inside it, and then itself.
    pub fn rewrite_nested(&mut self, visit: &mut impl FnMut(&mut Block)) {
        self.rewrite(&mut |term| term.for_each_block_mut(&mut *visit));
        visit(self);
    }

    /// Visits the terms that may give its value: no `match`, `if` or error.
    pub fn for_each_end<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        if matches!(self.result, Term::Match(_) | Term::If(..)) {
            self.result.for_each_block(|arm| deep(|| arm.for_each_end(visit)));
        } else if !matches!(self.result, Term::Error(..)) {
            visit(&self.result);
        }
    }

    /// Visits the blocks whose results those are.
    pub fn for_each_end_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        if matches!(self.result, Term::Match(_) | Term::If(..)) {
            self.result.for_each_block_mut(|arm| deep(|| arm.for_each_end_mut(visit)));
        } else if !matches!(self.result, Term::Error(..)) {
            visit(self);
        }
    }

    /// Puts a copy of each term in place of its variable.
    pub fn substitute(&mut self, terms: &FxHashMap<VarId, Term>) {
        self.rewrite(&mut |term| {
            if let Some(replacement) = term.var().and_then(|var| terms.get(&var)) {
                *term = replacement.clone();
            }
        });
    }

    /// How many terms it has.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }

    /// The variables that it uses and does not bind, in the order of their binders.
    pub fn free_variables(&self) -> Vec<VarId> {
        let (mut used, mut bound) = (vec![], FxHashSet::default());
        self.for_each_statement(&mut |statement| {
            statement.for_each_binder(|var| _ = bound.insert(var))
        });
        self.walk(&mut |term| {
            term.for_each_scope(|binders, _| binders.for_each_var(|var| _ = bound.insert(var)));
            used.extend(term.var().filter(|var| !bound.contains(var)));
        });
        used.sort();
        used.dedup();
        used
    }
}

impl Fun {
    /// Visits itself, and then each function inside it.
    pub fn for_each_function<'a>(&'a self, mut visit: impl FnMut(&'a Fun)) {
        visit(self);
        self.body.walk(&mut |term| {
            if let Term::Fun(fun) = term {
                visit(fun);
            }
        });
    }

    /// Rewrites its body, and tells `visit` whether a term is all that the function does.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Term, bool)) {
        if self.body.as_term().is_some() {
            self.body.result.rewrite_inside(&mut |term| visit(term, false));
            visit(&mut self.body.result, true);
        } else {
            self.body.rewrite(&mut |term| visit(term, false));
        }
    }

    pub fn free_variables(&self) -> Vec<VarId> {
        let mut free = self.body.free_variables();
        free.retain(|&var| self.params.iter().all(|param| param.var != var));
        free
    }
}
