//! What one path through the evaluator has found out about its term.

use crate::front::racket::ast::{Atom, BinderId, LambdaId, kind_of};

/// The terms that a function takes as one of its parameters.
pub(super) type Sort = (LambdaId, usize);

/// The way from the root to a part, by the index of each.
pub(super) type Path = Vec<u8>;

#[derive(Clone, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Open,
    /// Some list.
    List,
    Atom(Atom),
    /// As a predicate of Racket's tells it, or that of a declared type.
    Kind(String),
    Pair,
    /// Any number of its first part, and then its second.
    Repeat,
    Record(String, usize),
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Sketch {
    pub form: Form,
    pub parts: Vec<Sketch>,
    /// Where it is passed, and the first variable that is bound to it.
    pub sorts: Vec<Sort>,
    pub name: Option<BinderId>,
}

impl Sketch {
    pub fn at(&mut self, path: &[u8]) -> &mut Sketch {
        path.iter().fold(self, |sketch, &index| &mut sketch.parts[usize::from(index)])
    }

    /// Adds that it has this `form`. False if it cannot.
    pub fn refine(&mut self, form: Form) -> bool {
        let is_list = self.form == Form::List;
        match (&self.form, &form) {
            (Form::Pair, Form::List) => return self.parts[1].refine(form),
            (Form::Atom(Atom::Null) | Form::Repeat, Form::List) => return true,
            (Form::Atom(atom), Form::Kind(kind)) => return atom.kind() == kind,
            (Form::Record(..), Form::Kind(kind)) => return kind_of(kind).is_none(),
            (Form::Kind(kind), Form::Atom(atom)) if atom.kind() == kind => {}
            (Form::Kind(kind), Form::Record(..)) if kind_of(kind).is_none() => {}
            (Form::Open, _) | (Form::List, Form::Pair | Form::Repeat | Form::Atom(Atom::Null)) => {}
            (old, new) => return old == new,
        }
        let count = match form {
            Form::Pair | Form::Repeat => 2,
            Form::Record(_, count) => count,
            Form::Open | Form::List | Form::Atom(_) | Form::Kind(_) => 0,
        };
        (self.form, self.parts) = (form, vec![Sketch::default(); count]);
        if is_list && count == 2 {
            self.parts[1].form = Form::List;
        }
        true
    }

    /// Whether they differ only in what is done with their parts.
    pub fn has_form_of(&self, other: &Sketch) -> bool {
        self.form == other.form
            && self.parts.iter().zip(&other.parts).all(|(this, that)| this.has_form_of(that))
    }
}
