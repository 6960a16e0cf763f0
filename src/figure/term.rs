//! Terms, patterns and values of both languages as one kind of tree, on which notation can match.

use crate::support::deep;
use crate::surface::Variable;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    #[default]
    Wildcard,
    Variable(Variable),
    Number(String),
    String(String),
    Symbol(String),
    Boolean(bool),
    /// A global that is not called.
    Global(String),
    /// Text that is shown as it is written.
    Word(String),
    Record(String),
    /// A call of one of the user's functions, of a mode, or of what the language provides.
    Call(String),
    Mode(String),
    Library(String),
    /// A call of its first part.
    Apply,
    /// An S-expression with holes.
    Datum,
    /// Any number of items of a `Datum`.
    Repeat,
    /// A pattern for values of this base type.
    Typed(String),
    /// A variable, and the pattern for what it names.
    Named,
    /// Parameters and a body.
    Lambda,
    /// Patterns, each with its value, and then a body.
    Let,
    /// A subject, and then patterns, each with its body.
    Case,
    /// Any other form of Racket, with its opening bracket.
    Code(u8),
    /// Its one part is this node of a trace.
    Node(usize),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub head: Head,
    pub parts: Vec<Term>,
}

impl Head {
    pub fn with(self, parts: Vec<Term>) -> Term {
        Term { head: self, parts }
    }

    pub fn alone(self) -> Term {
        self.with(vec![])
    }

    /// With a wildcard for each part.
    pub fn blank(self, count: usize) -> Term {
        self.with(vec![Term::default(); count])
    }

    /// Of a record, or of the function that is called.
    pub fn name(&self) -> Option<&str> {
        if let Head::Record(name) | Head::Call(name) | Head::Mode(name) | Head::Library(name) = self
        {
            Some(name)
        } else {
            None
        }
    }
}

pub(crate) fn library(name: &str, parts: Vec<Term>) -> Term {
    Head::Library(name.into()).with(parts)
}

pub(super) fn variable(name: &str) -> Term {
    Head::Variable(Variable { name: name.into(), primes: 0 }).alone()
}

impl Term {
    pub fn variable(&self) -> Option<&Variable> {
        if let Head::Variable(variable) = &self.head { Some(variable) } else { None }
    }

    pub fn library(&self) -> Option<(&str, &[Term])> {
        if let Head::Library(name) = &self.head { Some((name, &self.parts)) } else { None }
    }

    pub fn is_wildcard(&self) -> bool {
        self.head == Head::Wildcard
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.head, Head::Number(_) | Head::String(_) | Head::Symbol(_) | Head::Boolean(_))
    }

    pub fn is_error(&self) -> bool {
        self.library().is_some_and(|(name, _)| name == "raise" || name.ends_with("error"))
    }

    /// Whether it builds data, as a pattern may too.
    pub fn is_constructor(&self) -> bool {
        matches!(self.head, Head::Record(_) | Head::Datum | Head::Repeat)
            || matches!(self.library(), Some(("cons" | "list" | "null" | "values", _)))
    }

    /// Whether it is made of constructors, literals and variables alone.
    pub fn is_data(&self) -> bool {
        self.all(&|part| part.is_constructor() || part.is_literal() || part.variable().is_some())
    }

    /// The symbol that an S-expression starts with.
    pub fn keyword(&self) -> Option<&str> {
        match (&self.head, &self.parts.first()?.head) {
            (Head::Datum, Head::Symbol(word) | Head::Word(word)) => Some(word),
            _ => None,
        }
    }

    /// How many of its first parts are evaluated just when it is.
    pub fn strict_parts(&self) -> usize {
        if matches!(self.head, Head::Lambda | Head::Let | Head::Code(_)) {
            0
        } else if self.head == Head::Case
            || matches!(self.library(), Some(("if" | "and" | "or", _)))
        {
            self.parts.len().min(1)
        } else {
            self.parts.len()
        }
    }

    /// Visits it, and then its parts.
    pub fn walk<'t>(&'t self, visit: &mut impl FnMut(&'t Term)) {
        visit(self);
        for part in &self.parts {
            deep(|| part.walk(visit));
        }
    }

    /// Edits its parts, and then it.
    pub fn rewrite(&mut self, edit: &mut impl FnMut(&mut Term)) {
        for part in &mut self.parts {
            deep(|| part.rewrite(edit));
        }
        edit(self);
    }

    pub fn count(&self, test: &impl Fn(&Term) -> bool) -> usize {
        let mut count = 0;
        self.walk(&mut |part| count += usize::from(test(part)));
        count
    }

    pub fn any(&self, test: &impl Fn(&Term) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| deep(|| part.any(test)))
    }

    pub fn all(&self, test: &impl Fn(&Term) -> bool) -> bool {
        !self.any(&|part| !test(part))
    }

    pub fn size(&self) -> usize {
        self.count(&|_| true)
    }
}
