//! The names that the language provides: the one table of primitives, and the keywords.

use super::{Base, HostId, TagId};
use crate::support::count;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arity {
    Exactly(usize),
    AtLeast(usize),
    /// So many, and one that is optional.
    OrOneMore(usize),
}

impl Arity {
    pub fn accepts(self, arguments: usize) -> bool {
        match self {
            Arity::Exactly(n) => arguments == n,
            Arity::AtLeast(n) => arguments >= n,
            Arity::OrOneMore(n) => arguments == n || arguments == n + 1,
        }
    }
}

impl std::fmt::Display for Arity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Arity::Exactly(n) => f.write_str(&count(n, "argument")),
            Arity::AtLeast(n) => write!(f, "at least {}", Arity::Exactly(n)),
            Arity::OrOneMore(n) => write!(f, "{n} or {}", Arity::Exactly(n + 1)),
        }
    }
}

macro_rules! primitives {
    ($($prim:ident $name:literal $bound:ident($n:literal) -> $result:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Prim { $($prim),* }

        impl Prim {
            pub const ALL: &[Prim] = &[$(Prim::$prim),*];

            pub fn name(self) -> &'static str {
                match self { $(Prim::$prim => $name),* }
            }

            /// The tag of the record that stands for it when it is a value.
            pub fn tag(self) -> &'static str {
                match self { $(Prim::$prim => stringify!($prim)),* }
            }

            pub fn arity(self) -> Arity {
                match self { $(Prim::$prim => Arity::$bound($n)),* }
            }

            pub fn result(self) -> Base {
                match self { $(Prim::$prim => Base::$result),* }
            }
        }
    };
}

primitives! {
    Plus "+" AtLeast(0) -> Integer,
    Minus "-" AtLeast(1) -> Integer,
    Times "*" AtLeast(0) -> Integer,
    Divide "/" AtLeast(1) -> Integer,
    Negate "neg" Exactly(1) -> Integer,
    Quotient "quotient" Exactly(2) -> Integer,
    Remainder "remainder" Exactly(2) -> Integer,
    Not "not" Exactly(1) -> Boolean,
    Same "eq?" Exactly(2) -> Boolean,
    Equal "equal?" Exactly(2) -> Boolean,
    Less "<" AtLeast(1) -> Boolean,
    Greater ">" AtLeast(1) -> Boolean,
    AtMost "<=" AtLeast(1) -> Boolean,
    AtLeast ">=" AtLeast(1) -> Boolean,
    SameNumber "=" AtLeast(1) -> Boolean,
    Append "string-append" AtLeast(0) -> String,
    Show "number->string" OrOneMore(1) -> String,
}

impl Prim {
    /// The type of operand for which it always gives a result, if it has one such.
    pub fn safe_operands(self) -> Option<Base> {
        match self {
            Prim::Plus
            | Prim::Minus
            | Prim::Times
            | Prim::Negate
            | Prim::Less
            | Prim::Greater
            | Prim::AtMost
            | Prim::AtLeast
            | Prim::SameNumber => Some(Base::Integer),
            Prim::Append => Some(Base::String),
            Prim::Divide
            | Prim::Quotient
            | Prim::Remainder
            | Prim::Not
            | Prim::Same
            | Prim::Equal
            | Prim::Show => None,
        }
    }

    /// Whether it gives a result for operands of any type.
    pub fn is_total(self) -> bool {
        match self {
            Prim::Not | Prim::Same | Prim::Equal => true,
            Prim::Plus
            | Prim::Minus
            | Prim::Times
            | Prim::Divide
            | Prim::Negate
            | Prim::Quotient
            | Prim::Remainder
            | Prim::Less
            | Prim::Greater
            | Prim::AtMost
            | Prim::AtLeast
            | Prim::SameNumber
            | Prim::Append
            | Prim::Show => false,
        }
    }
}

/// A function that the language provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Builtin {
    Prim(Prim),
    Constructor(TagId),
    /// Only in a program that was read from ordinary Racket.
    Host(HostId),
}

/// The special forms. A program may bind their names like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    Fun,
    Match,
    Let,
    If,
    And,
    Or,
    Error,
}

impl Keyword {
    pub const ALL: [Keyword; 7] =
        [Self::Fun, Self::Match, Self::Let, Self::If, Self::And, Self::Or, Self::Error];

    pub fn name(self) -> &'static str {
        match self {
            Keyword::Fun => "fun",
            Keyword::Match => "match",
            Keyword::Let => "let",
            Keyword::If => "if",
            Keyword::And => "and",
            Keyword::Or => "or",
            Keyword::Error => "error",
        }
    }
}
