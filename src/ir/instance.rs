//! Makes a copy of some code fit for a new place: fresh binders, arguments for
//! parameters, and no match on a record or literal that is known there.
//!
//! ```text
//! (match x ... ({T y ...} e) ...) = e[a .../y ...]      x is known to be {T a ...}
//! ```

use std::mem::take;

use rustc_hash::FxHashMap;

use super::{Atom, Block, Match, Pattern, Statement, Symbols, TagId, Term, VarId};
use crate::support::deep;

/// One copy in the making.
pub(crate) struct Instance<'s> {
    pub symbols: &'s mut Symbols,
    /// What replaces each variable: an atom or a record of no fields, which cost nothing to copy.
    pub replacements: FxHashMap<VarId, Term>,
    /// The records that variables of the new place are known to hold, with fields of that kind.
    pub known: FxHashMap<VarId, (TagId, Box<[Term]>)>,
}

impl<'s> Instance<'s> {
    /// Replaces each of the variables `old` by its counterpart in `new`.
    pub fn rename(&mut self, old: &[VarId], new: &[VarId]) {
        self.replacements.extend(old.iter().copied().zip(new.iter().copied().map(Term::from)));
    }

    pub fn new(symbols: &'s mut Symbols) -> Self {
        Instance { symbols, replacements: FxHashMap::default(), known: FxHashMap::default() }
    }

    /// Makes a binder a fresh one, which replaces it from now on.
    pub fn refresh(&mut self, var: &mut VarId) {
        let fresh = self.symbols.copy_var(*var);
        self.replacements.insert(std::mem::replace(var, fresh), fresh.into());
    }

    /// Gives the pattern fresh binders, which replace the old ones from now on.
    pub fn pattern(&mut self, pattern: &mut Pattern) {
        pattern.rewrite(&mut |part| match part {
            Pattern::Bind(var) => self.refresh(var),
            Pattern::Repeat(var) => {
                *var = self.replacements.get(var).and_then(Term::var).unwrap_or(*var)
            }
            Pattern::Wildcard | Pattern::Literal(_) | Pattern::Typed(..) | Pattern::Record(..) => {}
        });
    }

    /// Edits `block` in place. A choice whose outcome is known gives way to its arm.
    pub fn block(&mut self, block: &mut Block) {
        let mut rest = take(block);
        loop {
            for mut statement in take(&mut rest.statements) {
                let was_variable = statement.value().and_then(Term::var).is_some();
                if let Some(value) = statement.value_mut() {
                    self.term(value);
                }
                match &mut statement {
                    Statement::Let(_, pattern, value)
                        if was_variable && self.fits(pattern, value) == Some(true) =>
                    {
                        continue;
                    }
                    Statement::Let(_, pattern, _) => self.pattern(pattern),
                    Statement::Name(var, _) => self.refresh(var),
                    Statement::Comment(_) => {}
                }
                block.statements.push(statement);
            }
            block.result = take(&mut rest.result);
            if let Term::If(_, parts) = &mut block.result
                && let Some(Term::Atom(test @ Atom::Literal(_))) =
                    parts.0.var().and_then(|var| self.replacements.get(&var))
            {
                rest = take(&mut parts.1[usize::from(*test == Atom::FALSE)]);
                continue;
            }
            let Term::Match(choice) = &mut block.result else { break };
            let Some(taken) = self.choose(choice) else { break };
            let branch = choice.branches.swap_remove(taken);
            block.statements.extend(branch.comments.iter().copied().map(Statement::Comment));
            rest = branch.body;
        }
        self.term(&mut block.result);
    }

    fn term(&mut self, term: &mut Term) {
        if let Some(replacement) = term.var().and_then(|var| self.replacements.get(&var)) {
            *term = replacement.clone();
            return;
        }
        deep(|| {
            for operand in term.operands_mut() {
                self.term(operand);
            }
            match term {
                // The analysis tells calls apart by their sites.
                Term::Call(site, _) => *site = self.symbols.copy_site(*site),
                Term::Fun(fun) => {
                    fun.id = self.symbols.copy_fun(fun.id, |_| {});
                    for param in &mut fun.params {
                        self.refresh(&mut param.var);
                    }
                }
                Term::Match(choice) => {
                    for branch in &mut choice.branches {
                        self.pattern(&mut branch.pattern);
                    }
                }
                Term::Atom(_)
                | Term::Record(..)
                | Term::Error(..)
                | Term::If(..)
                | Term::Logic(..) => {}
            }
            term.for_each_block_mut(|block| self.block(block));
        });
    }

    /// The branch that is sure to be taken, with its variables replaced from now on.
    fn choose(&mut self, choice: &Match) -> Option<usize> {
        let subject = self.replacements.get(&choice.subject.var()?)?.clone();
        for (i, branch) in choice.branches.iter().enumerate() {
            if self.fits(&branch.pattern, &subject)? {
                return Some(i);
            }
        }
        None
    }

    /// Whether a literal or a known record matches, if that can be told. A match binds the fields.
    fn fits(&mut self, pattern: &Pattern, subject: &Term) -> Option<bool> {
        if pattern.tag().is_some_and(|tag| self.symbols.tags[tag].group().is_some()) {
            return None;
        }
        if let Term::Atom(Atom::Literal(literal)) = subject {
            return match pattern {
                Pattern::Literal(wanted) => Some(wanted == literal),
                Pattern::Typed(base, inner) if *base == literal.base() => self.fits(inner, subject),
                Pattern::Bind(var) => {
                    self.replacements.insert(*var, subject.clone());
                    Some(true)
                }
                Pattern::Wildcard => Some(true),
                Pattern::Repeat(_) | Pattern::Typed(..) | Pattern::Record(..) => Some(false),
            };
        }
        let (tag, fields): (TagId, &[Term]) = if let Term::Record(tag, fields) = subject
            && fields.is_empty()
        {
            (*tag, &[])
        } else {
            self.known.get(&subject.var()?).map(|(tag, fields)| (*tag, &fields[..]))?
        };
        let bindings = match pattern {
            Pattern::Record(wanted, parts) if *wanted == tag => parts
                .iter()
                .all(Pattern::is_irrefutable)
                .then(|| parts.iter().zip(fields).collect::<Vec<_>>())?,
            Pattern::Wildcard | Pattern::Bind(_) => vec![(pattern, subject)],
            Pattern::Repeat(_) | Pattern::Literal(_) | Pattern::Typed(..) | Pattern::Record(..) => {
                return Some(false);
            }
        };
        for (part, value) in bindings {
            part.for_each_binder(|var| _ = self.replacements.insert(var, value.clone()));
        }
        Some(true)
    }
}
