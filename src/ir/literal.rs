//! The base types, and their literals.

use super::{IntegerId, StringId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Base {
    Integer,
    String,
    Boolean,
}

impl Base {
    pub const ALL: [Base; 3] = [Base::Integer, Base::String, Base::Boolean];

    pub fn name(self) -> &'static str {
        match self {
            Base::Integer => "Integer",
            Base::String => "String",
            Base::Boolean => "Boolean",
        }
    }

    pub fn named(name: &str) -> Option<Base> {
        Base::ALL.into_iter().find(|base| base.name() == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Integer(IntegerId),
    String(StringId),
    Boolean(bool),
}

impl Literal {
    pub fn base(self) -> Base {
        match self {
            Literal::Integer(_) => Base::Integer,
            Literal::String(_) => Base::String,
            Literal::Boolean(_) => Base::Boolean,
        }
    }
}
