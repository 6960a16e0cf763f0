//! Rules as clauses of a reduction relation or of a metafunction.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::sexp::Sexp::{
    Atom, Unquote, {self},
};
use super::sexp::list;
use crate::back::spellings::Spellings;
use crate::ir::{Base, Prim};
use crate::rules::{Condition, End, Function, Role, Rule, RuleSet};
use crate::support::deep;
use crate::surface::{Expr, Variable};
use crate::syntax::{write_string, write_symbol};

/// Redex has one namespace for literals, non-terminals and metafunctions.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Name {
    Tag(String),
    Type(String),
    Function(String),
    Variable(Variable),
}

const REDEX_WORDS: &str = "any number natural integer real string boolean variable variable-except variable-prefix variable-not-otherwise-mentioned \
    hole name in-hole hide-hole side-condition cross compatible-closure-context where where/error with fresh judgment-holds computed-name \
    --> ::= : -> or and unquote unquote-splicing quasiquote quote mf-apply redex-match? define-language reduction-relation module require provide \
    prefix-out rename-out entry-points configuration otherwise list substitute where/hidden \
    side-condition/hidden clause-name shortcut";

/// Writes rules, and remembers the names that Redex must be told of.
pub(super) struct Clauses {
    spellings: Spellings<Name>,
    /// The non-terminals that stand for variables.
    pub variables: IndexSet<String>,
    /// The variables of the current rule that a pattern binds with their type.
    typed: FxHashMap<Variable, Base>,
    anonymous: usize,
    /// The calls in its conditions, if other rules may make them too.
    shared: Vec<Expr>,
}

pub(super) fn base_pattern(base: Base) -> &'static str {
    match base {
        Base::Integer => "integer",
        Base::String => "string",
        Base::Boolean => "boolean",
    }
}

impl Clauses {
    /// The words of Redex and of the `runtime` are taken; the functions choose their names next.
    pub fn new(machine: &RuleSet, runtime: &str) -> Clauses {
        let code = runtime
            .lines()
            .filter(|line| !line.starts_with(';'))
            .flat_map(|line| line.split(|c: char| " ()[],'@".contains(c)));
        let reserved = code
            .chain(REDEX_WORDS.split_whitespace())
            .chain(Prim::ALL.iter().map(|prim| prim.name()));
        let spellings = Spellings::new(reserved, |name, n| {
            if n == 2 { format!("{name}*") } else { format!("{name}*{n}") }
        });
        let mut clauses = Clauses {
            spellings,
            variables: IndexSet::new(),
            typed: FxHashMap::default(),
            anonymous: 0,
            shared: vec![],
        };
        for function in &machine.functions {
            clauses.function(&function.name);
        }
        clauses
    }

    /// Without the underscores and dots that mean something to Redex, and not yet quoted.
    pub fn raw(&mut self, name: Name) -> String {
        let proposal = match &name {
            Name::Tag(text) | Name::Type(text) | Name::Function(text) => text.clone(),
            Name::Variable(variable) => variable.name.clone() + &"′".repeat(variable.primes),
        };
        self.spellings.get(name, || {
            if proposal.starts_with(['.', '#']) || proposal.is_empty() {
                format!("x{proposal}")
            } else {
                proposal
            }
            .replace('_', "-")
        })
    }

    pub fn symbol(&mut self, name: Name) -> Sexp {
        Atom(write_symbol(&self.raw(name)).into())
    }

    pub fn function(&mut self, name: &str) -> Sexp {
        self.symbol(Name::Function(name.into()))
    }

    /// One with a type is `integer_x`; any other is a non-terminal that matches anything.
    fn variable(&mut self, variable: &Variable) -> Sexp {
        let raw = self.raw(Name::Variable(variable.clone()));
        let text = match self.typed.get(variable) {
            Some(&base) => write_symbol(&format!("{}_{raw}", base_pattern(base))).into_owned(),
            None => write_symbol(&raw).into_owned(),
        };
        if !self.typed.contains_key(variable) {
            self.variables.insert(text.clone());
        }
        Atom(text)
    }

    fn form(&mut self, head: Sexp, parts: &[Expr]) -> Sexp {
        list([head].into_iter().chain(parts.iter().map(|part| self.expr(part))))
    }

    /// A term or a pattern. A configuration inside it is run to its result.
    fn expr(&mut self, expr: &Expr) -> Sexp {
        deep(|| match expr {
            Expr::Variable(variable) => self.variable(variable),
            Expr::Record(_, tag, fields) => {
                let tag = self.symbol(Name::Tag(tag.clone()));
                self.form(tag, fields)
            }
            Expr::Call(..) | Expr::Configuration(..) | Expr::Error(_) => {
                let call = self.call(expr);
                if self.shared.contains(expr) { Unquote("once", call) } else { list(call) }
            }
            Expr::Typed(base, inner) => self.typed_pattern(*base, inner),
            Expr::Named(variable, pattern) => {
                list(["name".into(), self.variable(variable), self.expr(pattern)])
            }
            Expr::Wildcard | Expr::Integer(_) | Expr::String(_) | Expr::Boolean(_) => {
                Atom(expr.to_string())
            }
            Expr::Function(_)
            | Expr::Prim(_)
            | Expr::Verbatim(_)
            | Expr::Struct(..)
            | Expr::List(..)
            | Expr::Prefixed(..)
            | Expr::Fun(_)
            | Expr::Match(..)
            | Expr::If(_)
            | Expr::Logic(..) => unreachable!(
                "functions are defunctionalized, and choices stand only in tail position"
            ),
        })
    }

    /// A primitive goes through `δ`, a helper is a metafunction, and `main` is a whole run.
    fn call(&mut self, expr: &Expr) -> Vec<Sexp> {
        let Expr::Call(callee, operands) = expr else {
            return vec!["run".into(), self.configuration(expr)];
        };
        let mut items = if let Expr::Prim(prim) = **callee {
            vec!["δ".into(), prim.name().into()]
        } else if let Expr::Function(name) = &**callee
            && name != "main"
        {
            vec![self.function(name)]
        } else {
            return vec!["run".into(), self.form("main".into(), operands)];
        };
        items.extend(operands.iter().map(|operand| self.expr(operand)));
        items
    }

    /// Redex has no conjunction of patterns, so each kind of `inner` has a spelling of its own.
    fn typed_pattern(&mut self, base: Base, inner: &Expr) -> Sexp {
        self.anonymous += 1;
        let test = Atom(format!("{}_{}", base_pattern(base), self.anonymous));
        let own_base = match inner {
            Expr::Wildcard => return test,
            Expr::Variable(variable) if self.typed.get(variable) == Some(&base) => {
                return self.variable(variable);
            }
            Expr::Variable(variable) => {
                return list(["name".into(), self.variable(variable), test]);
            }
            Expr::Named(variable, pattern) => {
                return list([
                    "name".into(),
                    self.variable(variable),
                    self.typed_pattern(base, pattern),
                ]);
            }
            Expr::Typed(own, _) => Some(*own),
            Expr::Integer(_) => Some(Base::Integer),
            Expr::String(_) => Some(Base::String),
            Expr::Boolean(_) => Some(Base::Boolean),
            Expr::Record(..) => None,
            Expr::Function(_)
            | Expr::Prim(_)
            | Expr::Verbatim(_)
            | Expr::Struct(..)
            | Expr::List(..)
            | Expr::Prefixed(..)
            | Expr::Call(..)
            | Expr::Configuration(..)
            | Expr::Error(_)
            | Expr::Fun(_)
            | Expr::Match(..)
            | Expr::If(_)
            | Expr::Logic(..) => unreachable!("these are no patterns"),
        };
        if own_base == Some(base) {
            self.expr(inner)
        } else {
            list(["side-condition".into(), self.expr(inner), "#f".into()])
        }
    }

    /// What the relation steps to: the next configuration, an error, or the result.
    fn configuration(&mut self, expr: &Expr) -> Sexp {
        if let Expr::Configuration(mode, parts) = expr {
            let mode = self.function(mode);
            self.form(mode, parts)
        } else if let Expr::Error(parts) = expr {
            self.form("error".into(), parts)
        } else {
            list(["result".into(), self.expr(expr)])
        }
    }

    /// The left side, the right side, and the conditions.
    pub fn rule(&mut self, function: &Function, rule: &Rule) -> Vec<Sexp> {
        self.anonymous = 0;
        self.typed.clear();
        self.shared = shared_calls(rule);
        let patterns = rule.conditions.iter().filter_map(|condition| match condition {
            Condition::Matches { pattern, .. } | Condition::Where { pattern, .. } => Some(pattern),
            Condition::Avoids { .. } | Condition::Test(..) | Condition::Effect(_) => None,
        });
        for pattern in rule.patterns.iter().chain(patterns) {
            pattern.walk(&mut |part| {
                if let Expr::Typed(base, inner) = part
                    && let Expr::Variable(variable) = &**inner
                {
                    self.typed.entry(variable.clone()).or_insert(*base);
                }
            });
        }
        let name = self.function(&function.name);
        let left = self.form(name, &rule.patterns);
        let right = match &rule.end {
            end if function.role == Role::Helper => self.expr(end.expr()),
            End::Transition(next) | End::Result(next) | End::Error(next) => {
                self.configuration(next)
            }
        };
        let conditions = rule.conditions.iter().map(|condition| self.condition(condition));
        [left, right].into_iter().chain(conditions).collect()
    }

    fn condition(&mut self, condition: &Condition) -> Sexp {
        let mut term = |expr: &Expr| list(["term".into(), self.expr(expr)]);
        match condition {
            Condition::Effect(_) => unreachable!("IDL has no effects"),
            Condition::Test(test, true) => list(["side-condition".into(), term(test)]),
            Condition::Test(test, false) => list(["where".into(), "#f".into(), self.expr(test)]),
            Condition::Avoids { value, pattern } => {
                let value = term(value);
                list([
                    "side-condition".into(),
                    list([
                        "not".into(),
                        list(["redex-match?".into(), "Machine".into(), self.expr(pattern), value]),
                    ]),
                ])
            }
            Condition::Matches { value, pattern } | Condition::Where { pattern, value } => {
                list(["where".into(), self.expr(pattern), self.expr(value)])
            }
        }
    }
}

/// The rules on either side of a test repeat the conditions up to it, and Redex tries them all.
fn shared_calls(rule: &Rule) -> Vec<Expr> {
    let mut calls = vec![];
    if rule.conditions.iter().all(|condition| matches!(condition, Condition::Where { .. })) {
        return calls;
    }
    for condition in &rule.conditions {
        condition.value().walk(&mut |part| {
            let is_helper =
                matches!(part, Expr::Call(callee, _) if !matches!(**callee, Expr::Prim(_)));
            if is_helper || matches!(part, Expr::Configuration(..)) {
                calls.push(part.clone());
            }
        });
    }
    calls
}

pub(super) fn rule_name(rule: &Rule) -> Sexp {
    Atom(write_string(&rule.name))
}
