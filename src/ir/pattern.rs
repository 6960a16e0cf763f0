//! Patterns, which every stage shares.

use super::{Literal, TagId, VarId};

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

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Pattern {
    #[default]
    Wildcard,
    Bind(VarId),
    /// A later occurrence of a name that this pattern binds further left.
    Repeat(VarId),
    Literal(Literal),
    Typed(Base, Box<Pattern>),
    Record(TagId, Box<[Pattern]>),
}

impl Pattern {
    pub fn parts(&self) -> &[Pattern] {
        match self {
            Pattern::Typed(_, inner) => std::slice::from_ref(inner),
            Pattern::Record(_, fields) => fields,
            _ => &[],
        }
    }

    /// Visits the pattern and all its parts, left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    /// Visits the parts and then the pattern, so a replacement is not visited.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        match self {
            Pattern::Typed(_, inner) => inner.rewrite(visit),
            Pattern::Record(_, fields) => fields.iter_mut().for_each(|field| field.rewrite(visit)),
            _ => {}
        }
        visit(self);
    }

    pub fn for_each_binder(&self, mut visit: impl FnMut(VarId)) {
        self.walk(&mut |part| {
            if let Pattern::Bind(var) = part {
                visit(*var);
            }
        });
    }

    pub fn is_irrefutable(&self) -> bool {
        matches!(self, Pattern::Wildcard | Pattern::Bind(_))
    }

    pub fn tag(&self) -> Option<TagId> {
        match self {
            Pattern::Record(tag, _) => Some(*tag),
            _ => None,
        }
    }
}
