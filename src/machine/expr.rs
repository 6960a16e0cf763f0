//! Terms and patterns as a rule shows them: with names, and nothing left to look up.

use std::fmt::{
    Display, Formatter, {self},
};

use crate::ir::{Base, Connective, Prim, TagId};
use crate::support::deep;
use crate::syntax::{write_string, write_symbol};

/// Primes tell apart the variables of one rule that have the same name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Variable {
    pub name: String,
    pub primes: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Expr {
    #[default]
    Wildcard,
    Variable(Variable),
    /// In decimal.
    Integer(String),
    String(String),
    Boolean(bool),
    /// A top-level function, or a constructor that is not applied.
    Function(String),
    Prim(Prim),
    Record(TagId, String, Vec<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// A mode and its arguments.
    Configuration(String, Vec<Expr>),
    Error(Vec<Expr>),
    Typed(Base, Box<Expr>),
    /// A pattern, and a name for all that it matches.
    Named(Variable, Box<Expr>),
    Fun(Vec<Expr>, Nested),
    /// Patterns and values in turn, then the body.
    Let(Vec<Expr>, Nested),
    /// The subject, then patterns and bodies in turn.
    Match(Nested, Vec<Nested>),
    If([Nested; 3]),
    Logic(Connective, [Nested; 2]),
}

/// A part that may nest without bound.
#[derive(Debug, PartialEq)]
pub(crate) struct Nested(pub Box<Expr>);

impl Clone for Nested {
    fn clone(&self) -> Self {
        Nested(deep(|| self.0.clone()))
    }
}

impl Drop for Nested {
    fn drop(&mut self) {
        deep(|| drop(std::mem::take(&mut *self.0)));
    }
}

impl From<Expr> for Nested {
    fn from(expr: Expr) -> Nested {
        Nested(Box::new(expr))
    }
}

impl Expr {
    /// Visits it and the operands and fields inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match self {
            Expr::Record(.., parts)
            | Expr::Call(_, parts)
            | Expr::Configuration(_, parts)
            | Expr::Error(parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
            Expr::Typed(_, inner) | Expr::Named(_, inner) => inner.walk(visit),
            _ => {}
        }
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", write_symbol(&self.name), "′".repeat(self.primes))
    }
}

/// In the syntax of IDL, on one line.
impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        fn spaced<'a>(parts: impl IntoIterator<Item = &'a Expr>) -> String {
            parts.into_iter().map(|part| format!(" {part}")).collect()
        }
        fn nested(parts: &[Nested]) -> String {
            spaced(parts.iter().map(|part| &*part.0))
        }
        deep(|| match self {
            Expr::Wildcard => f.write_str("_"),
            Expr::Variable(variable) => variable.fmt(f),
            Expr::Integer(digits) => f.write_str(digits),
            Expr::String(text) => f.write_str(&write_string(text)),
            Expr::Boolean(value) => f.write_str(if *value { "#t" } else { "#f" }),
            Expr::Function(name) => f.write_str(&write_symbol(name)),
            Expr::Prim(prim) => f.write_str(prim.name()),
            Expr::Record(_, tag, fields) => {
                write!(f, "{{{}{}}}", write_symbol(tag), spaced(fields))
            }
            Expr::Call(operator, operands) => write!(f, "({operator}{})", spaced(operands)),
            Expr::Configuration(mode, parts) => {
                write!(f, "({}{})", write_symbol(mode), spaced(parts))
            }
            Expr::Error(parts) => write!(f, "(error{})", spaced(parts)),
            Expr::Typed(base, inner) => write!(f, "[{} {inner}]", base.name()),
            Expr::Named(variable, pattern) => write!(f, "{variable}@{pattern}"),
            Expr::Fun(params, body) => {
                write!(f, "(fun ({}) {})", spaced(params).trim_start(), body.0)
            }
            Expr::Let(bindings, body) => {
                bindings
                    .chunks(2)
                    .try_for_each(|binding| write!(f, "(let{}) ", spaced(binding)))?;
                body.0.fmt(f)
            }
            Expr::Match(subject, branches) => {
                let branches: String = branches
                    .chunks(2)
                    .map(|branch| format!(" ({})", nested(branch).trim_start()))
                    .collect();
                write!(f, "(match {}{branches})", subject.0)
            }
            Expr::If(parts) => write!(f, "(if{})", nested(parts)),
            Expr::Logic(connective, parts) => write!(
                f,
                "({}{})",
                if *connective == Connective::And { "and" } else { "or" },
                nested(parts)
            ),
        })
    }
}
