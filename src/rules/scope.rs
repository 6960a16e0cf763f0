//! Turns the terms and patterns of one rule into what the rule shows.
//!
//! A rule is flat, so variables that shadow one another in the program get
//! primes. A variable that the left side takes apart is shown as its pattern.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Atom, Fun, FunId, Pattern, SiteId, Term, VarId};
use crate::naming::Named;
use crate::source::Span;
use crate::support::IdSet;
use crate::surface::{Expr, Heading, Lower, Variable};

pub(super) struct Scope<'p> {
    named: &'p Named,
    modes: &'p IdSet<FunId>,
    refined: &'p FxHashMap<VarId, &'p Pattern>,
    /// The variables that the rule reads.
    used: FxHashSet<VarId>,
    variables: FxHashMap<VarId, Variable>,
    namesakes: FxHashMap<&'p str, usize>,
}

impl<'p> Scope<'p> {
    /// `refined` has the pattern of each variable that the left side takes apart; `terms` are all
    /// that the rule evaluates.
    pub fn new(
        named: &'p Named,
        modes: &'p IdSet<FunId>,
        refined: &'p FxHashMap<VarId, &'p Pattern>,
        terms: impl Iterator<Item = &'p Term>,
    ) -> Self {
        let mut used = FxHashSet::default();
        for term in terms {
            term.walk(&mut |part| used.extend(part.var()));
        }
        Scope {
            named,
            modes,
            refined,
            used,
            variables: FxHashMap::default(),
            namesakes: FxHashMap::default(),
        }
    }

    /// Whether the pattern names every part of what it matches.
    fn is_complete(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Wildcard => false,
            Pattern::Bind(var) => {
                self.named.var(*var) != "_"
                    && self.refined.get(var).is_none_or(|inner| self.is_complete(inner))
            }
            Pattern::Repeat(_) | Pattern::Literal(_) | Pattern::Typed(..) | Pattern::Record(..) => {
                pattern.parts().iter().all(|part| self.is_complete(part))
            }
        }
    }

    /// A pattern that must not match: only the names that it repeats matter.
    pub fn excluded(&mut self, pattern: &Pattern) -> Expr {
        let repeated = pattern.repeated();
        self.pattern_with(pattern, &mut |scope, var| {
            if repeated.contains(&var) {
                Expr::Variable(scope.variable(var))
            } else {
                Expr::Wildcard
            }
        })
    }
}

impl<'p> Lower<'p> for Scope<'p> {
    fn named(&self) -> &'p Named {
        self.named
    }

    fn variable(&mut self, var: VarId) -> Variable {
        let name = self.named.var(var);
        let fresh = || Variable {
            name: name.into(),
            primes: *self.namesakes.entry(name).and_modify(|primes| *primes += 1).or_insert(0),
        };
        self.variables.entry(var).or_insert_with(fresh).clone()
    }

    fn binder(&mut self, var: VarId) -> Expr {
        match self.refined.get(&var) {
            Some(pattern) if self.used.contains(&var) && !self.is_complete(pattern) => {
                Expr::Named(self.variable(var), Box::new(self.pattern(pattern)))
            }
            Some(pattern) => self.pattern(pattern),
            None if self.named.var(var) == "_" => Expr::Wildcard,
            None => Expr::Variable(self.variable(var)),
        }
    }

    fn value(&mut self, var: VarId) -> Expr {
        match self.refined.get(&var) {
            Some(pattern) if self.is_complete(pattern) => {
                let mut untyped = (*pattern).clone();
                untyped.rewrite(&mut |part| {
                    if let Pattern::Typed(_, inner) = part {
                        *part = take(inner);
                    }
                });
                self.pattern_with(&untyped, &mut Self::value)
            }
            _ => Expr::Variable(self.variable(var)),
        }
    }

    fn call(&mut self, _: SiteId, operator: &Term, operands: &[Term]) -> Expr {
        if let Term::Atom(Atom::Global(mode)) = *operator
            && self.modes.contains(mode)
        {
            return Expr::Configuration(self.named.fun(mode).into(), self.terms(operands));
        }
        Expr::Call(Box::new(self.term(operator)), self.terms(operands))
    }

    fn heading(&mut self, fun: &Fun) -> Heading {
        Heading {
            params: fun.params.iter().map(|param| self.binder(param.var)).collect(),
            ..Heading::default()
        }
    }

    fn comment(&self, _: Span) -> Option<String> {
        None
    }
}
