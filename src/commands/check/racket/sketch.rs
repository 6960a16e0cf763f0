//! What one path through the evaluator has found out about its term.

use crate::front::racket::ast::{Atom, BinderId, LambdaId, kind_of};

/// The terms that a function takes as one of its parameters, or as one field of that.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Sort {
    pub function: LambdaId,
    pub parameter: usize,
    pub field: Option<Field>,
}

impl Sort {
    pub fn of(function: LambdaId, parameter: usize) -> Sort {
        Sort { function, parameter, field: None }
    }
}

/// A place in a record or a list, such as that of `e` in `(Ev e k)` or `(list 'ev e k)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Field {
    /// The record, the atom that the list starts with, or else a pair.
    pub holder: Form,
    pub path: Path,
}

/// The way from the root to a part, by the index of each.
pub(super) type Path = Vec<u8>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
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

    /// What it has in a `field`, if it has that.
    pub fn field(&self, Field { holder, path }: &Field) -> Option<&Sketch> {
        let is_tagged = self.form == Form::Pair && self.parts[0].form == *holder;
        let whole = (self.form == *holder || is_tagged).then_some(self)?;
        path.iter().try_fold(whole, |sketch, &index| sketch.parts.get(usize::from(index)))
    }

    /// Notes that it is passed to a function.
    pub fn add_sort(&mut self, sort: Sort) {
        if !self.sorts.contains(&sort) {
            self.sorts.push(sort);
        }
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
