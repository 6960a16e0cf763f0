//! Patterns, which every stage shares.

use super::{Base, Literal, TagId, VarId};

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
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Repeat(_) | Pattern::Literal(_) => &[],
        }
    }

    /// Visits the pattern and all its parts, left to right.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        for part in self.parts() {
            part.walk(visit);
        }
    }

    /// Visits the parts and then the pattern, so a replacement is not visited.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        match self {
            Pattern::Typed(_, inner) => inner.rewrite(visit),
            Pattern::Record(_, fields) => {
                for field in fields.iter_mut() {
                    field.rewrite(visit);
                }
            }
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Repeat(_) | Pattern::Literal(_) => {}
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

    /// The variables that it names more than once.
    pub fn repeated(&self) -> Vec<VarId> {
        let mut repeated = vec![];
        self.walk(&mut |part| {
            if let Pattern::Repeat(var) = part {
                repeated.push(*var);
            }
        });
        repeated
    }

    /// Whether some value may match both patterns.
    pub fn overlaps(&self, other: &Pattern) -> bool {
        use Pattern::{Bind, Literal, Record, Repeat, Typed, Wildcard};
        match (self, other) {
            (Record(a, these), Record(b, those)) => {
                a == b && these.iter().zip(those).all(|(this, that)| this.overlaps(that))
            }
            (Record(..), Literal(_) | Typed(..)) | (Literal(_) | Typed(..), Record(..)) => false,
            (Literal(a), Literal(b)) => a == b,
            (Typed(a, this), Typed(b, that)) => a == b && this.overlaps(that),
            (Typed(base, inner), literal @ Literal(value))
            | (literal @ Literal(value), Typed(base, inner)) => {
                *base == value.base() && inner.overlaps(literal)
            }
            (Wildcard | Bind(_) | Repeat(_), _) | (_, Wildcard | Bind(_) | Repeat(_)) => true,
        }
    }

    pub fn is_irrefutable(&self) -> bool {
        matches!(self, Pattern::Wildcard | Pattern::Bind(_))
    }

    pub fn tag(&self) -> Option<TagId> {
        if let Pattern::Record(tag, _) = *self { Some(tag) } else { None }
    }

    /// Visits each tag in it, left to right.
    pub fn for_each_tag(&self, mut visit: impl FnMut(TagId)) {
        self.walk(&mut |part| {
            if let Some(tag) = part.tag() {
                visit(tag);
            }
        });
    }
}
