//! Turns the terms and patterns of one rule into what the rule shows.
//!
//! A rule is flat, so a variable gets primes until it looks like no other variable or function
//! of the rule. A variable that the left side takes apart is shown as its pattern.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Atom, Builtin, Fun, FunId, Pattern, Prim, SiteId, Term, VarId};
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
    /// How the names so far look, and those that the user's own variables may need.
    shown: FxHashSet<String>,
    written: FxHashSet<String>,
    /// For each name, the fewest primes that may still be free.
    primes: FxHashMap<&'p str, usize>,
}

impl<'p> Scope<'p> {
    /// `refined` has the pattern of each variable that the left side takes apart; `terms` are all
    /// that this rule of `fun` evaluates.
    pub fn new(
        fun: &Fun,
        named: &'p Named,
        modes: &'p IdSet<FunId>,
        refined: &'p FxHashMap<VarId, &'p Pattern>,
        terms: impl Iterator<Item = &'p Term>,
    ) -> Self {
        let mut used = FxHashSet::default();
        // A failed test is shown with `not`.
        let mut shown = FxHashSet::from_iter([Prim::Not.name().to_string()]);
        shown.extend(named.names.fun(fun.id).map(look));
        for term in terms {
            term.walk(&mut |part| {
                used.extend(part.var());
                shown.extend(part.keyword().map(|keyword| keyword.name().into()));
                if let Term::Atom(Atom::Global(global)) = *part {
                    shown.insert(look(named.fun(global)));
                } else if let Term::Atom(Atom::Builtin(Builtin::Prim(prim))) = *part {
                    shown.insert(prim.name().into());
                }
            });
        }
        let vars = fun.params.iter().map(|param| param.var).chain(used.iter().copied());
        let written = vars.map(|var| look(named.var(var))).collect();
        Scope {
            named,
            modes,
            refined,
            used,
            variables: FxHashMap::default(),
            shown,
            written,
            primes: FxHashMap::default(),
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
        if let Some(known) = self.variables.get(&var) {
            return known.clone();
        }
        let name = self.named.var(var);
        let primes = self.primes.entry(name).or_default();
        loop {
            let text = look(name) + &"′".repeat(*primes);
            if (*primes == 0 || !self.written.contains(&text)) && self.shown.insert(text) {
                break;
            }
            *primes += 1;
        }
        self.variables.entry(var).or_insert(Variable { name: name.into(), primes: *primes }).clone()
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

/// A name with every kind of prime written alike.
fn look(name: &str) -> String {
    name.replace(['’', '\'', 'ʹ'], "′").replace('″', "′′").replace('‴', "′′′")
}
