//! Reads a term by the grammar: which shape each of its places has.

use super::grammar::{Grammar, Shape, ShapeId};
use super::term::{Node, children};
use crate::front::racket::ast::Atom;
use crate::support::deep;

impl Grammar {
    /// Whether a part has the outline of a shape. What stands for a nonterminal inside it is not asked.
    fn has_outline(&self, term: &[Node], at: usize, shape: ShapeId) -> bool {
        let all = |shapes: &[ShapeId]| {
            children(term, at)
                .into_iter()
                .zip(shapes)
                .all(|(part, &shape)| deep(|| self.has_outline(term, part, shape)))
        };
        match (&self.shapes[shape], &term[at]) {
            (Shape::Choice(_) | Shape::Guess(_), _) | (Shape::Procedure, Node::Code(_)) => true,
            (Shape::Atom(wanted), Node::Atom(atom)) => wanted == atom,
            (Shape::Kind(kind), Node::Atom(atom)) => atom.kind() == *kind,
            (Shape::Name { .. } | Shape::Word, Node::Atom(Atom::Symbol(_))) => true,
            (Shape::Pair(parts), Node::Pair) => all(parts),
            (Shape::Repeat([item, tail]), node) => {
                *node == Node::Pair && all(&[*item, shape]) || self.has_outline(term, at, *tail)
            }
            (Shape::Record(wanted, fields), Node::Record(name, count)) => {
                wanted == name && fields.len() == *count && all(fields)
            }
            _ => false,
        }
    }

    /// The alternative of a shape that a part has.
    pub fn alternative(&self, term: &[Node], at: usize, shape: ShapeId) -> Option<ShapeId> {
        if let Shape::Guess(likely) = self.shapes[shape] {
            return [likely]
                .iter()
                .chain(&self.anything)
                .find_map(|&shape| self.alternative(term, at, shape));
        }
        let own = [shape];
        let all = if let Shape::Choice(all) = &self.shapes[shape] { &all[..] } else { &own };
        all.iter().copied().find(|&shape| self.has_outline(term, at, shape))
    }

    /// Whether a part is what a shape most likely stands for.
    pub fn suits(&self, term: &[Node], at: usize, shape: ShapeId) -> bool {
        let likely = if let Shape::Guess(likely) = self.shapes[shape] { likely } else { shape };
        self.alternative(term, at, likely).is_some()
    }

    /// The shape that the place of each node has, as far as the term keeps to the grammar.
    fn places(&self, term: &[Node], root: ShapeId) -> Vec<Option<ShapeId>> {
        let mut places = vec![None; term.len()];
        places[0] = Some(root);
        for at in 0..term.len() {
            let Some(mut shape) = places[at].and_then(|shape| self.alternative(term, at, shape))
            else {
                continue;
            };
            if let Shape::Repeat([_, tail]) = self.shapes[shape]
                && self.has_outline(term, at, tail)
            {
                shape = tail;
            }
            let inner = match &self.shapes[shape] {
                Shape::Pair(parts) => parts.to_vec(),
                Shape::Repeat([item, _]) => vec![*item, shape],
                Shape::Record(_, fields) => fields.clone(),
                Shape::Atom(_)
                | Shape::Kind(_)
                | Shape::Name { .. }
                | Shape::Word
                | Shape::Procedure
                | Shape::Choice(_)
                | Shape::Guess(_) => vec![],
            };
            for (part, shape) in children(term, at).into_iter().zip(inner) {
                places[part] = Some(shape);
            }
        }
        places
    }

    /// The places at which the grammar leaves a choice.
    pub fn choices(&self, term: &[Node], root: ShapeId) -> Vec<(usize, ShapeId)> {
        let places = self
            .places(term, root)
            .into_iter()
            .enumerate()
            .filter_map(|(at, shape)| Some((at, shape?)));
        places
            .filter(|place| !matches!(self.shapes[place.1], Shape::Atom(_) | Shape::Pair(_)))
            .collect()
    }
}
