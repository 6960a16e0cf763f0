//! Turns the terms and patterns of one rule into what the rule shows.
//!
//! A rule is flat, so variables that shadow one another in the program get
//! primes. A variable that the left side takes apart is shown as its pattern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expr::{Expr, Variable};
use crate::derive::Derived;
use crate::ir::{Atom, Block, Builtin, FunId, Literal, Pattern, Statement, Term, VarId, Word};
use crate::support::{IdVec, deep};

pub(super) struct Scope<'p> {
    derived: &'p Derived,
    is_mode: &'p IdVec<FunId, bool>,
    refined: &'p FxHashMap<VarId, &'p Pattern>,
    /// The variables that the rule reads.
    used: FxHashSet<VarId>,
    variables: FxHashMap<VarId, Variable>,
    namesakes: FxHashMap<&'p str, usize>,
}

impl<'p> Scope<'p> {
    pub fn new(
        derived: &'p Derived,
        is_mode: &'p IdVec<FunId, bool>,
        refined: &'p FxHashMap<VarId, &'p Pattern>,
        terms: impl Iterator<Item = &'p Term>,
    ) -> Self {
        let mut used = FxHashSet::default();
        terms.for_each(|term| term.walk(&mut |part| used.extend(part.var())));
        Scope {
            derived,
            is_mode,
            refined,
            used,
            variables: FxHashMap::default(),
            namesakes: FxHashMap::default(),
        }
    }

    fn word(&self, word: Option<Word>) -> &'p str {
        word.map_or("", |word| &self.derived.symbols.words[word])
    }

    fn variable(&mut self, var: VarId) -> Variable {
        let name = self.word(self.derived.names.vars[var]);
        let fresh = || Variable {
            name: name.into(),
            primes: *self.namesakes.entry(name).and_modify(|primes| *primes += 1).or_insert(0),
        };
        self.variables.entry(var).or_insert_with(fresh).clone()
    }

    /// Whether the pattern names every part of what it matches.
    fn is_complete(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Wildcard => false,
            Pattern::Bind(var) => {
                self.word(self.derived.names.vars[*var]) != "_"
                    && self.refined.get(var).is_none_or(|inner| self.is_complete(inner))
            }
            _ => pattern.parts().iter().all(|part| self.is_complete(part)),
        }
    }

    pub fn binder(&mut self, var: VarId) -> Expr {
        match self.refined.get(&var) {
            Some(pattern) if self.used.contains(&var) && !self.is_complete(pattern) => {
                Expr::Named(self.variable(var), Box::new(self.pattern(pattern)))
            }
            Some(pattern) => self.pattern(pattern),
            None if self.word(self.derived.names.vars[var]) == "_" => Expr::Wildcard,
            None => Expr::Variable(self.variable(var)),
        }
    }

    pub fn pattern(&mut self, pattern: &Pattern) -> Expr {
        self.pattern_with(pattern, &mut Self::binder, true)
    }

    /// A pattern that must not match: only the names that it repeats matter.
    pub fn excluded(&mut self, pattern: &Pattern) -> Expr {
        let repeated = pattern.repeated();
        self.pattern_with(
            pattern,
            &mut |scope, var| {
                if repeated.contains(&var) {
                    Expr::Variable(scope.variable(var))
                } else {
                    Expr::Wildcard
                }
            },
            true,
        )
    }

    fn pattern_with(
        &mut self,
        pattern: &Pattern,
        binder: &mut dyn FnMut(&mut Self, VarId) -> Expr,
        shows_types: bool,
    ) -> Expr {
        deep(|| match pattern {
            Pattern::Wildcard => Expr::Wildcard,
            Pattern::Bind(var) => binder(self, *var),
            Pattern::Repeat(var) => Expr::Variable(self.variable(*var)),
            Pattern::Literal(literal) => self.atom(Atom::Literal(*literal)),
            Pattern::Typed(base, inner) if shows_types => {
                Expr::Typed(*base, Box::new(self.pattern_with(inner, binder, true)))
            }
            Pattern::Typed(_, inner) => self.pattern_with(inner, binder, false),
            Pattern::Record(tag, fields) => {
                let fields = fields
                    .iter()
                    .map(|field| self.pattern_with(field, binder, shows_types))
                    .collect();
                Expr::Record(*tag, self.word(self.derived.names.tags[*tag]).into(), fields)
            }
        })
    }

    fn value_of(&mut self, var: VarId) -> Expr {
        match self.refined.get(&var) {
            Some(pattern) if self.is_complete(pattern) => {
                self.pattern_with(pattern, &mut Self::value_of, false)
            }
            _ => Expr::Variable(self.variable(var)),
        }
    }

    pub fn atom(&mut self, atom: Atom) -> Expr {
        let Derived { symbols, names, .. } = self.derived;
        match atom {
            Atom::Var(var) => self.value_of(var),
            Atom::Literal(Literal::Integer(id)) => Expr::Integer(symbols.integer(id).to_string()),
            Atom::Literal(Literal::String(id)) => Expr::String(symbols.strings[id].into()),
            Atom::Literal(Literal::Boolean(value)) => Expr::Boolean(value),
            Atom::Global(fun) => Expr::Function(self.word(names.funs[fun]).into()),
            Atom::Builtin(Builtin::Constructor(tag)) => {
                Expr::Function(self.word(names.tags[tag]).into())
            }
            Atom::Builtin(Builtin::Prim(prim)) => Expr::Prim(prim),
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&mut self, term: &Term) -> Expr {
        deep(|| match term {
            Term::Atom(atom) => self.atom(*atom),
            Term::Call(_, parts) => match term.direct_call() {
                Some((mode, operands)) if self.is_mode[mode] => Expr::Configuration(
                    self.word(self.derived.names.funs[mode]).into(),
                    self.terms(operands),
                ),
                _ => Expr::Call(Box::new(self.term(&parts[0])), self.terms(&parts[1..])),
            },
            Term::Record(tag, fields) => Expr::Record(
                *tag,
                self.word(self.derived.names.tags[*tag]).into(),
                self.terms(fields),
            ),
            Term::Error(_, parts) => Expr::Error(self.terms(parts)),
            Term::Fun(fun) => Expr::Fun(
                fun.params.iter().map(|param| self.binder(param.var)).collect(),
                self.block(&fun.body).into(),
            ),
            Term::Match(choice) => {
                let subject = self.term(&choice.subject).into();
                Expr::Match(
                    subject,
                    choice
                        .branches
                        .iter()
                        .flat_map(|branch| {
                            [self.pattern(&branch.pattern).into(), self.block(&branch.body).into()]
                        })
                        .collect(),
                )
            }
            Term::If(_, parts) => Expr::If(
                [self.term(&parts.0), self.block(&parts.1[0]), self.block(&parts.1[1])]
                    .map(Into::into),
            ),
            Term::Logic(_, connective, parts) => Expr::Logic(
                *connective,
                [self.term(&parts.0), self.block(&parts.1)].map(Into::into),
            ),
        })
    }

    fn block(&mut self, block: &Block) -> Expr {
        let mut bindings = vec![];
        for statement in &block.statements {
            match statement {
                Statement::Let(_, pattern, value) => {
                    bindings.extend([self.pattern(pattern), self.term(value)])
                }
                Statement::Name(var, value) => {
                    bindings.extend([self.binder(*var), self.term(value)])
                }
                Statement::Comment(_) => {}
            }
        }
        let result = self.term(&block.result);
        if bindings.is_empty() { result } else { Expr::Let(bindings, result.into()) }
    }
}
