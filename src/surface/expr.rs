//! The tree of what is shown. Terms and patterns share it.

use std::fmt::{
    Display, Formatter, {self},
};
use std::mem::take;

use crate::ir::{Base, Connective, Prim, TagId};
use crate::support::deep;
use crate::syntax::write_symbol;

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
    /// Racket text: a label, a parameter with its type, or a quoted word.
    Verbatim(String),
    Record(TagId, String, Vec<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// A mode and its arguments.
    Configuration(String, Vec<Expr>),
    Error(Vec<Expr>),
    Typed(Base, Box<Expr>),
    /// A pattern, and a name for all that it matches.
    Named(Variable, Box<Expr>),
    Fun(Box<(Heading, Body)>),
    Match(Box<Expr>, Vec<Clause>),
    If(Box<(Expr, [Body; 2])>),
    Logic(Connective, Box<(Expr, Body)>),
    /// Ordinary Racket has these three: a record, any other list with its opening bracket, and
    /// a datum behind a mark such as a quote.
    Struct(String, Vec<Expr>),
    List(u8, Vec<Expr>),
    Prefixed(String, Box<Expr>),
}

/// What stands between `fun`, or the name of a `def`, and the body.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Heading {
    /// The word for it, if not `fun`.
    pub keyword: Option<String>,
    pub label: Option<String>,
    pub annotations: Vec<String>,
    pub params: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clause {
    pub comments: Vec<String>,
    pub pattern: Expr,
    pub body: Body,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Body {
    pub lines: Vec<Line>,
    pub result: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Line {
    /// A pattern and its value.
    Let(Expr, Expr),
    Comment(String),
}

// Bodies nest without bound.

impl Clone for Body {
    fn clone(&self) -> Body {
        deep(|| Body { lines: self.lines.clone(), result: self.result.clone() })
    }
}

impl Drop for Body {
    fn drop(&mut self) {
        deep(|| drop((take(&mut self.lines), take(&mut self.result))));
    }
}

impl Expr {
    /// Its operands or fields, or the pattern inside it.
    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Record(.., parts)
            | Expr::Call(_, parts)
            | Expr::Configuration(_, parts)
            | Expr::Struct(_, parts)
            | Expr::List(_, parts)
            | Expr::Error(parts) => parts,
            Expr::Typed(_, inner) | Expr::Named(_, inner) | Expr::Prefixed(_, inner) => {
                std::slice::from_ref(inner)
            }
            Expr::Wildcard
            | Expr::Variable(_)
            | Expr::Integer(_)
            | Expr::String(_)
            | Expr::Boolean(_)
            | Expr::Function(_)
            | Expr::Prim(_)
            | Expr::Verbatim(_)
            | Expr::Fun(_)
            | Expr::Match(..)
            | Expr::If(_)
            | Expr::Logic(..) => &[],
        }
    }

    /// Visits it and all its parts.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", write_symbol(&self.name), "′".repeat(self.primes))
    }
}
