//! Folds a match on a just-bound variable into the pattern that bound it.
//!
//! ```text
//! ({F x y} (let p x) e)                   = ({F p y} e)
//! (let {F x y} a) (let p x) e             = (let {F p y} a) e
//! ({F x y} (match x (p e) (q d)))         = ({F p y} e) ({F q y} d)
//! (match x ... (_ (match x (p e) ...)))   = (match x ... (p e) ...)
//! ```
//!
//! `x` has no other use, and no later branch could take the same value, so one
//! that fits none of the patterns fails as before. One of the two matches is
//! generated: how the user nests their own is their business.

use std::mem::take;

use rustc_hash::FxHashSet;

use crate::ir::{
    Block, Branch, FunKind, Instance, Match, Pattern, Program, Statement, Symbols, Tag, Term, VarId,
};
use crate::support::IdVec;

pub(crate) fn fold_matches(program: &mut Program, symbols: &mut Symbols) {
    // A branch that is split has new variables, which the second round can fold.
    for _ in 0..2 {
        let mut folder = Folder { uses: program.uses(symbols), is_in_apply: false, symbols };
        for def in &mut program.defs {
            folder.is_in_apply = folder.symbols.funs[def.id].kind == FunKind::Apply;
            def.body.rewrite_nested(&mut |block| folder.chains(block));
            def.body.rewrite(&mut |term| {
                if let Term::Match(choice) = term {
                    folder.branches(choice);
                }
            });
        }
    }
}

struct Folder<'s> {
    uses: IdVec<VarId, u32>,
    /// There a `let` is folded whoever wrote it, since it has become part of a rule.
    is_in_apply: bool,
    symbols: &'s mut Symbols,
}

impl Folder<'_> {
    /// Goes from the last branch up, since a branch is folded only if no later one could take its
    /// values.
    fn branches(&mut self, choice: &mut Match) {
        let (mut later_tags, mut later_catches_all) = (FxHashSet::default(), false);
        let mut splits = vec![];
        for (later, branch) in choice.branches.iter_mut().rev().enumerate() {
            let has_new_tag = branch.pattern.tag().is_some_and(|tag| later_tags.insert(tag));
            let is_sealed = later == 0 || has_new_tag && !later_catches_all;
            later_catches_all |= branch.pattern.is_irrefutable();
            if is_sealed && let Some(parts) = self.fold(branch, choice.subject.var()) {
                splits.push((later, parts));
            }
        }
        if !splits.is_empty() {
            for (later, branch) in (0..choice.branches.len()).rev().zip(take(&mut choice.branches))
            {
                match splits.pop_if(|split| split.0 == later) {
                    Some((_, parts)) => choice.branches.extend(parts),
                    None => choice.branches.push(branch),
                }
            }
        }
    }

    /// Folds each `let` that takes a variable apart into the `let` that bound it.
    fn chains(&mut self, block: &mut Block) {
        // The first `let` after which nothing can fail but as a match does.
        let mut first = 0;
        for statement in take(&mut block.statements) {
            let Statement::Let(site, inner, value) = statement else {
                first = if statement.comment().is_some() { first } else { block.statements.len() };
                block.statements.push(statement);
                continue;
            };
            let var = value.var().filter(|&var| self.uses[var] == 1 && !inner.is_irrefutable());
            let outer = block.statements[first..].iter_mut().rev().find_map(|earlier| {
                let Statement::Let(_, outer, _) = earlier else { return None };
                let may_fold =
                    self.is_in_apply || self.is_generated(outer) || self.is_generated(&inner);
                (may_fold && binds_once(outer, var?)).then_some(outer)
            });
            if let (Some(outer), Some(var)) = (outer, var) {
                plug(outer, &Pattern::Bind(var), inner);
                continue;
            }
            first = if value.var().is_some() { first } else { block.statements.len() };
            block.statements.push(Statement::Let(site, inner, value));
        }
    }

    fn is_generated(&self, pattern: &Pattern) -> bool {
        pattern.tag().is_some_and(|tag| !matches!(self.symbols.tags[tag], Tag::Declared { .. }))
    }

    /// The part of `outer` that a match of `term` can replace, if that is due or `outer` generated.
    fn slot(
        &self,
        outer: &Pattern,
        subject: Option<VarId>,
        term: &Term,
        is_due: bool,
    ) -> Option<Pattern> {
        let var = term.var().filter(|_| is_due || self.is_generated(outer))?;
        if *outer == Pattern::Wildcard {
            return (subject == Some(var)).then_some(Pattern::Wildcard);
        }
        (binds_once(outer, var) && self.uses.get(var) == Some(&1)).then_some(Pattern::Bind(var))
    }

    /// Gives the branches that replace `outer`, if it is split.
    fn fold(
        &mut self,
        outer: &mut Branch<Block>,
        subject: Option<VarId>,
    ) -> Option<Vec<Branch<Block>>> {
        let mut passed = 0;
        while let Some(statement) = outer.body.statements.get_mut(passed) {
            match statement {
                // Such a `let` can only fail as a match does, so a later one may overtake it.
                Statement::Let(_, pattern, value)
                    if !pattern.is_irrefutable() && value.var().is_some() =>
                {
                    let is_due = self.is_in_apply || self.is_generated(pattern);
                    if let Some(slot) = self.slot(&outer.pattern, subject, value, is_due) {
                        plug(&mut outer.pattern, &slot, take(pattern));
                        outer.body.statements.remove(passed);
                        continue;
                    }
                }
                Statement::Comment(_) => {}
                Statement::Let(..) | Statement::Name(..) => return None,
            }
            passed += 1;
        }
        let Term::Match(inner) = &mut outer.body.result else { return None };
        let comments: Vec<_> =
            outer.body.statements.iter().map(Statement::comment).collect::<Option<_>>()?;
        let is_due = self.is_generated(&inner.branches.first()?.pattern);
        let slot = self.slot(&outer.pattern, subject, &inner.subject, is_due)?;
        inner.branches[0].comments =
            [&outer.comments, &comments[..], &inner.branches[0].comments].concat().into();
        for branch in &mut inner.branches {
            let part = std::mem::replace(&mut branch.pattern, outer.pattern.clone());
            plug(&mut branch.pattern, &slot, part);
            // Each new branch binds the rest of the outer pattern anew.
            let mut instance = Instance::new(self.symbols);
            instance.pattern(&mut branch.pattern);
            instance.block(&mut branch.body);
        }
        Some(take(&mut inner.branches))
    }
}

fn binds_once(pattern: &Pattern, var: VarId) -> bool {
    let mut binds = false;
    pattern.for_each_binder(|bound| binds |= bound == var);
    binds && !pattern.repeated().contains(&var)
}

fn plug(pattern: &mut Pattern, slot: &Pattern, mut inner: Pattern) {
    pattern.rewrite(&mut |part| {
        if part == slot {
            *part = take(&mut inner);
        }
    });
}
